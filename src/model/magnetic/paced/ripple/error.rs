//! What linearising the ripple may cost a figure. The factors are fitted to resolved runs of motors
//! and transformers, from 20 to 400 carrier periods in a period.

use crate::model::magnetic::{Magnetic, Quantity};
use crate::propagator::{Adaptive, Measured, Moment};

/// Shares of what the ripple adds to a figure: from its few modes; over the carriers in a period,
/// from holding the smooth input through a pulse; over their square, from holding the rotor.
const REDUCTION: f64 = 0.003;
const HELD_INPUT: f64 = 2.0;
const HELD_ROTOR: f64 = 5.0;
/// The slots and the iron mix some of the ripple into the fundamental. These times the ripple's share
/// of the field's energy bound that: at any load, and besides at none.
const MIXED: [f64; 2] = [1.5, 3.0];
/// The mean of what the iron rectifies, over that at the ripple's peaks.
const RECTIFIED: f64 = 0.5;

/// Over the square of the carriers in a period, how much of the ripple's eddy currents may be in step
/// with the slots'.
const IN_STEP: f64 = 65.0;

/// For a ripple that adds at most this share to a figure.
pub fn error(magnetic: &Magnetic, measured: &Measured, added: f64) -> f64 {
    let (model, operation) = (magnetic.model(), magnetic.operation());
    let moment = |quantity| {
        model.place_of(quantity).map_or(Moment::default(), |k| measured.moments.signals[k])
    };
    let share = |quantity, whole: f64| moment(quantity).mean / whole.max(f64::MIN_POSITIVE);
    let linkage =
        |w| (moment(Quantity::Flux(w)).square * moment(Quantity::Current(w)).square).sqrt();
    let field = (0..model.device.windings.len()).map(linkage).sum::<f64>() / model.device.depth();

    let (held, mixed) = if operation.is_turning() {
        let turns = operation.speed * operation.period / std::f64::consts::TAU;
        let load = (turns * share(Quantity::Torque, field * model.device.depth())).abs().min(1.0);
        let factor = MIXED[0] + MIXED[1] * (1.0 - load).powi(2);
        (HELD_ROTOR / magnetic.carriers().powi(2), factor * share(Quantity::RippleEnergy, field))
    } else {
        (HELD_INPUT / magnetic.carriers(), 0.0)
    };
    let secant = share(Quantity::RippleEnergyError, moment(Quantity::RippleEnergy).mean);
    let rectified = RECTIFIED * share(Quantity::RippleRectified, field);
    (added * (REDUCTION + held + secant))
        .hypot(mixed)
        .hypot(rectified)
        .hypot(interference(magnetic, added))
}

/// The losses of two eddy currents add up only if their frequencies differ. A rotor sees the slots at
/// multiples of six times the supply's, and the first sidebands three to either side of the carrier.
fn interference(magnetic: &Magnetic, added: f64) -> f64 {
    let (carriers, added) = (magnetic.carriers(), added.min(0.9));
    let has_eddies = magnetic.operation().is_turning() && magnetic.has_quick_modes();
    let coincide = has_eddies && (carriers % 6.0 - 3.0).abs() < 1e-6;
    if coincide { 2.0 * (added * (1.0 - added)).sqrt() * IN_STEP / carriers.powi(2) } else { 0.0 }
}
