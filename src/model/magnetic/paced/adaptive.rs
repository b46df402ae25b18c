//! What the methods ask of a device to solve it to an accuracy.

use super::{figures, ripple};
use crate::Error;
use crate::model::magnetic::Magnetic;
use crate::model::magnetic::device::{Connection, Feed};
use crate::propagator::{Adaptive, Cover, Figure, Measured, Pace, Packed, States, Step, Tangent};
use crate::stepper::{Driven, Equations};
use crate::supply::{self, Series};
use std::f64::consts::PI;

/// A first idea of the slots' ripple takes a step for so many edges of the band that pass.
const EDGES_PER_STEP: f64 = 2.4;
/// A finer mesh has the same slots, so the most is some nine steps for each of a usual machine's.
const STEPS_PER_PERIOD: [f64; 2] = [48.0, 168.0];
/// In a period, the fewest of the carrier for which linearising is possible, and promising.
const FEWEST_CARRIERS: [f64; 2] = [3.0, 16.0];

impl Magnetic {
    /// Whether the smooth input is what an ideal supply would give.
    pub fn has_sinusoidal_input(&self) -> bool {
        let (device, ground) = (&self.model.device, Series::default());
        let sources = device.windings.iter().zip(self.splits()).filter_map(|(winding, split)| {
            let floats = winding.is_phase && device.connection != Connection::Separate;
            Some((floats, &split.as_ref()?.smooth))
        });
        // What all phases have in common drives no current.
        let common = sources.clone().find(|it| it.0).map_or(&ground, |it| it.1);
        sources
            .into_iter()
            .all(|(floats, it)| it.is_sinusoidal(if floats { common } else { &ground }))
    }

    /// Of the slowest carrier in a period; infinite if nothing switches.
    pub fn carriers(&self) -> f64 {
        let carriers = self.splits().iter().flatten().map(|split| split.carriers);
        carriers.filter(|&carriers| carriers > 0.0).fold(f64::INFINITY, f64::min)
    }
}

impl Adaptive for Magnetic {
    fn cover(&self, linearised: bool) -> Result<Cover, Error> {
        let supply =
            supply::cover(self.splits().iter().flatten().map(|split| &**split), linearised);
        let repetition = self.repetition()?;
        let window = repetition.window;
        // A strip that fades must be of whole windows.
        let lead = supply.lead.next_multiple_of(window.periods);
        Ok(Cover {
            periods: window.periods.max(3 * lead),
            half_wave: supply.half_wave && window.half_wave,
            strips: repetition.slip.as_ref().map_or(1, |slip| slip.strips),
            lead,
        })
    }

    fn steps_per_period(&self) -> f64 {
        let turn = (self.operation.speed * self.operation.period).abs();
        let edges = self.model.band.as_ref().map_or(0.0, |band| turn / band.edge_angle());
        // Beyond a four-pole machine's half turn, more slots pass in a period.
        let most = STEPS_PER_PERIOD[1] * (turn / PI).max(1.0);
        (edges / EDGES_PER_STEP).clamp(STEPS_PER_PERIOD[0], most)
    }

    fn switches(&self) -> bool {
        self.carriers().is_finite()
    }

    fn has_quick_modes(&self) -> bool {
        self.model.layout.potentials.conducting > 0
    }

    fn can_linearise(&self, if_promising: bool) -> bool {
        let windings = self.model.device.windings.iter().zip(self.splits());
        let mut switching =
            windings.filter(|(_, split)| split.as_ref().is_some_and(|it| it.carriers > 0.0));
        (FEWEST_CARRIERS[usize::from(if_promising)]..f64::INFINITY).contains(&self.carriers())
            && switching.all(|(winding, _)| winding.feed == Feed::Voltage)
    }

    fn ripple_error(&self, measured: &Measured, added: f64) -> f64 {
        ripple::error(self, measured, added)
    }

    fn between_strips(&mut self, family: &States, share: f64, time: f64) -> Vec<f64> {
        match self.repetition().ok().and_then(|repetition| repetition.slip.as_ref()) {
            Some(slip) => {
                slip.state_at(&self.model, family, share * slip.pitch + self.operation.speed * time)
            }
            None => family[0].to_vec(),
        }
    }

    fn figures(&self, measured: &Measured) -> Vec<Figure> {
        figures::of(self, measured)
    }

    fn pack_tangent(&mut self, step: &Step, at: &[f64], pace: &Pace) -> Option<Packed> {
        self.in_strip(pace, |own| {
            own.equations.begin_stage(step, at, &vec![0.0; own.equations.inputs()]);
            own.equations.factorize(step, at);
            own.equations.pack_factor().map(Packed::from)
        })
    }

    fn unpack_tangent(&mut self, step: &Step, packed: Packed) -> Option<Tangent> {
        self.equations.unpack_factor(step, &packed)?;
        Some(self.equations.tangent())
    }
}
