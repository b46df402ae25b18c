//! Two-dimensional eddy currents in the axial vector potential, coupled to circuits.

mod axes;
mod band;
mod bh_curve;
mod circuit;
mod conductors;
pub mod device;
mod equations;
mod field;
mod flux_balance;
mod flux_tally;
mod forms;
mod iron;
mod iron_loss;
mod joins;
mod law;
mod layout;
mod linear;
mod locate;
mod magnets;
mod pattern;
mod pitch;
mod propagator;
mod repetition;
mod rim;
mod shift;
mod signals;
#[cfg(test)]
mod tests;
pub mod triangle;
mod turning;
mod unknowns;

pub use bh_curve::BhCurve;
pub use conductors::pieces;
pub use field::Field;
pub use iron_loss::IronLoss;
pub use law::{AIR_RELUCTIVITY, Law, Saturation};
pub use propagator::Magnetic;

use crate::Error;
use crate::sparse::Plan;
use band::{Band, BandPattern, RANGES};
use device::{Device, DeviceError};
use forms::Forms;
use iron::Iron;
use iron_loss::LossyIron;
use layout::Layout;
use linear::LinearPart;
use pattern::Pattern;
use repetition::Repetition;
use std::sync::{Arc, OnceLock};

/// A device, discretised. It does not change, and threads share it.
pub struct Model {
    pub device: Device,
    pub layout: Layout,
    pub band: Option<Band>,
    pub iron_loss: LossyIron,
    /// In each triangle, in T.
    pub remanence: Vec<[f64; 2]>,
    linear: LinearPart,
    iron: Iron,
    forms: Forms,
    pattern: Pattern,
    /// For each range of the rotor's angle, once it is needed.
    plans: [OnceLock<(Arc<Plan>, Option<BandPattern>)>; RANGES],
    repetition: OnceLock<Result<Repetition, String>>,
}

impl Model {
    fn new(device: Device) -> Result<Self, DeviceError> {
        let layout = Layout::new(&device)?;
        let band = device
            .rotor
            .as_ref()
            .map(|rotor| Band::new(&device, rotor, &layout.potentials))
            .transpose()?;
        let forms = Forms::new(&device, &layout, band.as_ref())?;
        let remanence = magnets::remanence(&device);
        let linear = LinearPart::new(&device, &layout, &remanence);
        let mut pattern = Pattern::default();
        linear.claim_entries(&mut pattern);
        let iron = Iron::new(&device, &layout, &mut pattern);
        let turning = band.as_ref().filter(|band| band.speed != 0.0).map(|band| &band.turning[..]);
        let iron_loss = LossyIron::new(&device, &layout, turning);
        let (plans, repetition) = Default::default();
        Ok(Self {
            device,
            layout,
            band,
            iron_loss,
            remanence,
            linear,
            iron,
            forms,
            pattern,
            plans,
            repetition,
        })
    }

    fn plan(&self, range: usize) -> &(Arc<Plan>, Option<BandPattern>) {
        self.plans[range].get_or_init(|| {
            let band = self.band.as_ref().map(|band| band.pattern(range));
            let entries =
                [&self.pattern.entries[..], band.as_ref().map_or(&[], |band| &band.entries)]
                    .concat();
            let size = self.layout.size;
            let trailing = size - self.layout.potentials.count;
            (Arc::new(Plan::new(size, trailing, &entries, &axes::axes(self, range))), band)
        })
    }

    /// The rotor's, in rad/s, or 0 without one.
    pub fn speed(&self) -> f64 {
        self.band.as_ref().map_or(0.0, |band| band.speed)
    }

    /// Whether a node is the rotor's.
    pub fn turns(&self, node: usize) -> bool {
        self.band.as_ref().is_some_and(|band| band.turning[node])
    }

    /// A state's potential at each node.
    pub fn potential(&self, state: &[f64]) -> Vec<f64> {
        self.layout.potentials.of_node.iter().map(|dof| dof.of(state)).collect()
    }

    pub fn repetition(&self) -> Result<&Repetition, Error> {
        self.repetition
            .get_or_init(|| Repetition::new(self))
            .as_ref()
            .map_err(|cause| Error::Settings(cause.clone()))
    }
}
