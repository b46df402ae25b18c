//! What the methods need of a problem to solve it to an accuracy, without a fine step.

use super::{Cover, Moments, States, Step, Tally, Tangent};
use crate::Error;

/// A propagator that follows a [`Pace`](super::Pace), in steps of second order.
pub trait Adaptive {
    /// For a steady state, with the ripple linearised or resolved.
    fn cover(&self, linearised: bool) -> Result<Cover, Error>;

    /// So many steps in a period give a first idea of the error.
    fn steps_per_period(&self) -> f64 {
        32.0
    }

    fn switches(&self) -> bool {
        true
    }

    /// Whether a switching may set off something far quicker than a step, as an eddy current is.
    fn has_quick_modes(&self) -> bool {
        false
    }

    /// Whether there is ripple that can be linearised, and whether that is likely to serve.
    fn can_linearise(&self, _if_promising: bool) -> bool {
        false
    }

    /// The error of linearising a ripple that adds at most this share to a figure.
    fn ripple_error(&self, _measured: &Measured, _added: f64) -> f64 {
        0.0
    }

    /// From the states of evenly spread strips, all at one phase of the input, the state at that
    /// phase of another. It starts where one at this share of the spread would be `time` later.
    fn between_strips(&mut self, family: &States, _share: f64, _time: f64) -> Vec<f64> {
        family[0].to_vec()
    }

    /// The figures whose error is to be within the accuracy.
    fn figures(&self, measured: &Measured) -> Vec<Figure>;

    /// A step's tangent at a strip's angle, in a form that can be sent to another rank.
    fn pack_tangent(&mut self, _step: &Step, _at: &[f64], _pace: &super::Pace) -> Option<Packed> {
        None
    }

    fn unpack_tangent(&mut self, _step: &Step, _packed: Packed) -> Option<Tangent> {
        None
    }
}

/// An unknown is measured against at least this share of the largest: it may be nothing but error.
const FAINT: f64 = 1e-3;

pub type Packed = serde_bytes::ByteBuf;

/// What a pass has measured.
#[derive(Clone, Copy)]
pub struct Measured<'a> {
    pub moments: &'a Moments,
    pub tally: &'a Tally,
    /// In the window, of which the tally may hold the first half.
    pub periods: usize,
    pub half_wave: bool,
    /// At the ends of the subintervals, and for `auto` at their starts too.
    pub states: &'a States,
    pub is_steady: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Figure {
    pub value: f64,
    /// Its error is a share of this.
    pub scale: f64,
    /// Whether its error falls at little more than first order, until the steps are very short.
    pub is_slow: bool,
}

impl Measured<'_> {
    /// For a problem that has no figures of its own: the signals' rms, and the states.
    pub fn plain_figures(&self) -> Vec<Figure> {
        let rms = self.moments.signals.iter().map(|moment| moment.square.sqrt());
        let signals = rms.map(|rms| Figure::new(rms, rms));
        // Each unknown may have a unit of its own.
        let least = FAINT * self.states.values().iter().fold(0.0, |most, it| it.abs().max(most));
        let size = self.states.iter().next().map_or(0, <[f64]>::len);
        let unknowns =
            (0..size).flat_map(|k| Figure::alike(self.states.iter().map(move |it| it[k])));
        signals.chain(unknowns.map(|it| Figure { scale: it.scale.max(least), ..it })).collect()
    }
}

impl Figure {
    pub fn new(value: f64, scale: f64) -> Self {
        Self { value, scale, is_slow: false }
    }

    /// As a share of its scale.
    pub fn change_from(&self, earlier: f64) -> f64 {
        match (self.value - earlier).abs() {
            0.0 => 0.0,
            change => change / self.scale.max(change),
        }
    }

    /// Values that are measured against the largest of them.
    pub fn alike(values: impl Iterator<Item = f64> + Clone) -> impl Iterator<Item = Self> {
        let scale = values.clone().map(f64::abs).fold(0.0, f64::max);
        values.map(move |value| Self::new(value, scale))
    }
}
