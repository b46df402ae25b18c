//! How a propagator that chooses its own steps is to cross a span.

use serde::{Deserialize, Serialize};

/// The unit of time where there is no fine step. Most numbers of subintervals and frames divide it.
pub const TICKS_PER_PERIOD: u64 = 4_838_400;

/// What the steps see of a switching input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum View {
    /// No steps are taken: the state becomes the one at rest at the span's start.
    AtRest,
    /// The input's low harmonics.
    Smooth,
    /// The same, with the linearised ripple recorded on top.
    Linearised,
    /// The input itself.
    Resolved,
}

/// What a pass has to cover for the long-time means of a steady state.
///
/// A state that never repeats is a function of the rotor's angle at the start of a period. Strips
/// that start at angles spread over a pitch sample it. A carrier that does not repeat is averaged
/// over a long strip, at whose ends the ripple fades.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cover {
    /// In a strip, or in two where the steady state has half-wave symmetry.
    pub periods: usize,
    pub half_wave: bool,
    pub strips: usize,
    /// The periods before `t = 0` of a strip that fades, which is three times as long; else 0.
    pub lead: usize,
}

impl Cover {
    pub const PLAIN: Self = Self { periods: 1, half_wave: false, strips: 1, lead: 0 };

    /// The share of the ripple at a time in periods: it is whole wherever anything is measured.
    pub fn fade(&self, time: f64) -> f64 {
        if self.lead == 0 {
            return 1.0;
        }
        let from_end = 1.5 - (time / self.lead as f64 - 0.5).abs();
        (std::f64::consts::PI * from_end.clamp(0.0, 0.5)).sin().powi(2)
    }

    /// What a subinterval counts for, by its middle in periods. Weights `lead` periods apart add
    /// up to one, so whatever does repeat is averaged exactly.
    pub fn weight(&self, time: f64) -> f64 {
        if self.lead == 0 {
            return 1.0;
        }
        let from_middle = (time / self.lead as f64 - 0.5).abs().min(1.0);
        (std::f64::consts::FRAC_PI_2 * from_middle).cos().powi(2)
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Pace {
    /// The time between two switchings is cut into equal parts no longer than this, in ticks,
    pub longest: f64,
    /// and each part into so many steps. They are equal, unless the part follows a sudden cut.
    pub splits: u32,
    pub view: View,
    pub cover: Cover,
    pub strip: usize,
    /// The tick from which on the means are taken.
    pub metered_from: u64,
}

impl Pace {
    /// The tick at `t = 0`.
    pub fn origin(&self) -> u64 {
        self.cover.lead as u64 * TICKS_PER_PERIOD
    }

    /// A tick as a time in periods.
    pub fn periods(&self, tick: f64) -> f64 {
        (tick - self.origin() as f64) / TICKS_PER_PERIOD as f64
    }

    /// Whether a time in periods lies in the stretch whose signals are shown.
    pub fn shows(&self, time: f64) -> bool {
        self.strip == 0 && self.tallies(time)
    }

    /// A tally has no weights, so it takes one period of a strip that fades.
    pub fn tallies(&self, time: f64) -> bool {
        self.cover.lead == 0 || (time > 0.0 && time <= 1.0)
    }
}
