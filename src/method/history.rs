//! How an iteration has gone, and what that says of the distance to the steady state.

use super::{Method, Schedule};

/// Until two corrections have been seen, the next is taken to be this share of the last.
const UNKNOWN_CONTRACTION: f64 = 0.9;
/// Corrections that rounding keeps from shrinking still bound the distance.
const WORST_CONTRACTION: f64 = 0.99;
/// `auto` steps only where the coarse problem has failed, so nothing tells it of a slow mode under a
/// fast one's jumps. It goes on until one of a thousand periods would have shown.
const HIDDEN_CONTRACTION: f64 = 0.999;
/// A jump of more tolerances belies a small correction, which a wrong derivative can give too.
const PLAUSIBLE_JUMP: f64 = 10.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct History {
    pub jumps: Vec<f64>,
    /// PP-PC's corrections, since the last fallback.
    pub corrections: Vec<f64>,
    /// The iterations that were done before each of `auto`'s fallbacks.
    pub fallbacks: Vec<u64>,
}

impl History {
    /// The jumps since the last fallback.
    pub fn recent_jumps(&self) -> &[f64] {
        &self.jumps[self.fallbacks.last().map_or(0, |&first| first as usize)..]
    }

    /// What shrinks by `ρ` in an iteration is still `1 / (1 − ρ)` times its last change away.
    pub fn distance(&self) -> Option<f64> {
        match (&self.corrections[..], self.recent_jumps()) {
            ([.., 0.0], _) | ([], [.., 0.0]) => Some(0.0),
            ([last], _) => Some(last / (1.0 - UNKNOWN_CONTRACTION)),
            ([.., before, last], _) => Some(last / (1.0 - (last / before).min(WORST_CONTRACTION))),
            // A start's first jump is mostly that of the modes that die within a period.
            ([], [_, .., before, last]) => Some(last / (1.0 - last / before).max(0.0)),
            ([], _) => None,
        }
    }

    pub fn is_converged(&self, schedule: &Schedule) -> bool {
        let is_within = |measure: Option<f64>, tolerances: f64| {
            measure.is_some_and(|measure| measure <= tolerances * schedule.tolerance)
        };
        let jump = self.jumps.last().copied();
        match schedule.method {
            Method::PpPc => is_within(self.distance(), 1.0) && is_within(jump, PLAUSIBLE_JUMP),
            _ if schedule.is_auto => {
                is_within(self.distance(), 1.0) && is_within(jump, 1.0 - HIDDEN_CONTRACTION)
            }
            _ => is_within(jump, 1.0),
        }
    }
}
