//! Two-dimensional eddy currents in the axial vector potential, coupled to circuits.

mod assembly;
mod circuit;
pub mod device;
mod equations;
mod field;
mod flux_tally;
mod held;

mod losses;
mod material;
mod motion;
mod operation;
mod paced;
mod precision;
mod propagator;
mod quantity;
mod signals;
mod skew;
#[cfg(test)]
mod tests;
pub mod triangle;

pub use assembly::joins::Joins;
pub use assembly::unknowns::place;
pub use circuit::conductors::pieces;
pub use field::Field;
pub use held::{HeldField, HeldSystem, WindingValues};

pub use losses::{Demagnetisation, IronElement, Tallied};
pub use material::bh_curve::BhCurve;
pub use material::law::{AIR_RELUCTIVITY, Law, Saturation};
pub use material::overrun::Overrun;
pub use motion::rim::ROUNDNESS;
pub use operation::Operation;
pub use propagator::Magnetic;
pub use quantity::Quantity;

use crate::sparse::{DegreeOrder, Plan};
use assembly::forms::Forms;
use assembly::layout::Layout;
use assembly::linear::LinearPart;
use assembly::pattern::Pattern;
use assembly::stencil::Stencil;
use device::{Device, DeviceError};
use losses::Gauges;
use material::iron::Iron;
use motion::band::{Band, BandPattern, STANDSTILL, Springs};
use motion::torque::Torque;

use std::sync::{Arc, OnceLock};

/// A device, discretised. It does not change, and threads share it.
pub struct Model {
    pub device: Device,
    pub layout: Layout,
    pub band: Option<Band>,
    pub torque: Option<Torque>,
    pub gauges: Gauges,
    /// In each triangle, in T.
    pub remanence: Vec<[f64; 2]>,
    linear: LinearPart,
    stencil: Stencil,
    iron: Iron,
    forms: Forms,
    pattern: Pattern,
    /// For each range of the rotor's angle and for its standstill, once it is needed.
    plans: [OnceLock<(Plan, Option<BandPattern>)>; STANDSTILL + 1],
    /// What all the plans start from.
    order: OnceLock<DegreeOrder>,
    /// The rotor's, once it is needed.
    pitch: OnceLock<Option<f64>>,
    section: Option<Arc<Model>>,
}

impl Model {
    pub fn new(device: Device) -> Result<Self, DeviceError> {
        let layout = Layout::new(&device)?;
        let band = device
            .rotor
            .as_ref()
            .map(|rotor| Band::new(&device, rotor, &layout.potentials))
            .transpose()?;
        let torque = (device.rotor.as_ref().zip(band.as_ref()))
            .map(|(rotor, band)| Torque::new(&device, rotor, band, &layout))
            .transpose()?;
        let forms = Forms::new(&device, &layout);
        let turning = band.as_ref().map(|band| &band.turning[..]);
        let remanence = material::magnets::remanence(&device, turning);
        let linear = LinearPart::new(&device, &layout, &remanence);
        let mut pattern = Pattern::default();
        linear.claim_entries(&mut pattern);
        let iron = Iron::new(&device, &layout, &mut pattern);
        let stencil = linear.stencil(&layout, &pattern);
        let gauges = Gauges::new(&device, &layout, turning, &remanence);

        Ok(Self {
            device,
            layout,
            band,
            torque,
            gauges,
            remanence,
            linear,
            stencil,
            iron,
            forms,
            pattern,
            plans: Default::default(),
            order: OnceLock::new(),
            pitch: OnceLock::new(),
            section: None,
        })
    }

    fn plan(&self, range: usize) -> &(Plan, Option<BandPattern>) {
        self.plans[range].get_or_init(|| {
            let order = self.order.get_or_init(|| {
                let (size, potentials) = (self.layout.size, self.layout.potentials.count);
                DegreeOrder::new(size, size - potentials, &self.entries(STANDSTILL).0)
            });
            let (entries, band) = self.entries(range);
            (Plan::dissected(order, &entries, &motion::axes::axes(self, range)), band)
        })
    }

    /// The Jacobian's, for a range of the rotor's angle.
    fn entries(&self, range: usize) -> (Vec<[u32; 2]>, Option<BandPattern>) {
        let band = self.band.as_ref().map(|band| band.pattern(range));
        let in_band = band.as_ref().map_or(&[][..], |band| &band.entries);
        ([&self.pattern.entries, in_band].concat(), band)
    }

    /// In N m, with the band's springs at the state's time.
    fn torque_of(&self, springs: &Springs, state: &[f64]) -> f64 {
        let parts = self.torque.as_ref().zip(self.band.as_ref());
        parts.map_or(0.0, |(torque, band)| torque.of(band, springs, state))
    }

    /// What a winding links within the slots, in Wb.
    fn flux(&self, winding: usize, state: &[f64]) -> f64 {
        let turns = self.linear.coupling.row(winding);
        let terms = turns.col_indices().iter().zip(turns.values());
        self.device.depth() * terms.map(|(&k, turns)| turns * state[k]).sum::<f64>()
    }

    /// The least turn after which the rotor looks the same, unless it always does.
    pub fn rotor_pitch(&self) -> Option<f64> {
        motion::pitch::RotorShape::new(self, &self.band.as_ref()?.turning).pitch()
    }

    /// Whether a node is the rotor's.
    pub fn turns(&self, node: usize) -> bool {
        self.band.as_ref().is_some_and(|band| band.turning[node])
    }

    /// A state's potential at each node.
    pub fn potential(&self, state: &[f64]) -> Vec<f64> {
        self.layout.potentials.of_node.iter().map(|dof| dof.of(state)).collect()
    }
}
