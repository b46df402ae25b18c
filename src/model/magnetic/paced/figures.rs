//! The figures of a device that `accuracy` speaks of, each with what its error is a share of.

use crate::model::magnetic::device::Feed;
use crate::model::magnetic::{Magnetic, Quantity};
use crate::propagator::{Figure, Measured, Moment};
use std::f64::consts::TAU;

/// A torque is measured against at least this share of the apparent power, and a loss against at
/// least this share of all losses.
const TENTH: f64 = 0.1;
/// THD, torque ripple and iron loss may be off by so many times the accuracy.
const LENIENCE: f64 = 3.0;
/// A distortion or a ripple below this share counts as this much: it may be nothing but error.
const FAINT: f64 = 0.01;
/// A current below this share of the largest is rounding.
const NO_CURRENT: f64 = 1e-6;

pub fn of(magnetic: &Magnetic, measured: &Measured) -> Vec<Figure> {
    let (model, operation) = (magnetic.model(), magnetic.operation());
    let quantities = model.quantities();
    let moments = || quantities.iter().zip(&measured.moments.signals);
    let moment =
        |wanted| moments().find(|it| *it.0 == wanted).map_or(Moment::default(), |it| *it.1);
    let currents: Vec<Moment> =
        (0..model.device.windings.len()).map(|w| moment(Quantity::Current(w))).collect();
    let least_square = NO_CURRENT.powi(2) * currents.iter().map(|it| it.square).fold(0.0, f64::max);

    let (mut figures, mut apparent, mut winding_loss) = (Vec::new(), 0.0, 0.0);
    for (w, (winding, current)) in model.device.windings.iter().zip(&currents).enumerate() {
        let square = current.square.max(least_square);
        figures.push(Figure::new(current.square.sqrt(), square.sqrt()));
        // As a square, since that is what the ripple adds to.
        let distortion = current.distortion().max(FAINT * FAINT * square);
        figures.push(Figure::new(current.distortion(), 2.0 * LENIENCE * distortion));
        winding_loss += winding.resistance * current.square;
        let voltage = moment(Quantity::Voltage(w));
        if winding.feed == Feed::Voltage {
            apparent += (current.square * voltage.square).sqrt();
        } else {
            // What a current leaves open. Its rms would not do: a jump has an impulse.
            let fundamental = voltage.fundamental_square().sqrt();
            figures.push(Figure::new(fundamental, fundamental.max(TENTH * voltage.square.sqrt())));
            apparent += if winding.feed == Feed::Current {
                current.square.sqrt() * fundamental
            } else {
                0.0
            };
        }
    }

    let torque = moment(Quantity::Torque);
    let speed = if operation.is_turning() { operation.speed.abs() } else { TAU / operation.period };
    let (ripple, mean) = (torque.max - torque.min, torque.mean.abs());
    let scale = mean.max(TENTH * if apparent > 0.0 { apparent / speed } else { 5.0 * ripple });
    figures.push(Figure::new(torque.mean, scale));
    figures.push(Figure::new(ripple, LENIENCE * ripple.max(FAINT * scale)));

    let all = winding_loss + moment(Quantity::ConductorLoss).mean + moment(Quantity::RingLoss).mean;
    let is_loss = |it: &Quantity| {
        matches!(it, Quantity::ConductorLoss | Quantity::MaterialLoss(_) | Quantity::RingLoss)
    };
    let losses = moments().filter(|it| is_loss(it.0)).map(|it| it.1.mean).chain([winding_loss]);
    figures.extend(losses.map(|value| Figure::new(value, value.max(TENTH * all))));

    if model.gauges.probes.count() > 0 {
        let tallied = magnetic.tallied(measured.tally, None, measured.half_wave);
        let (iron, wires) = (tallied.iron_loss(&model.device), tallied.wire_loss(&model.device));
        // A tooth's tip saturates within a small part of a step.
        figures.push(Figure { is_slow: true, ..Figure::new(iron, LENIENCE * iron) });
        figures.push(Figure::new(wires, wires.max(TENTH * (all + wires))));
    }
    if !measured.is_steady {
        let loops = model.layout.circuit.loops.clone();
        let on_the_way: Vec<f64> =
            measured.states.iter().flat_map(|state| &state[loops.clone()]).copied().collect();
        figures.extend(Figure::alike(on_the_way.iter().copied()));
    }
    figures
}
