//! A stretch of fine steps, cut into subintervals that differ by at most one step.

use super::{Input, Span};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Grid {
    pub ticks: u64,
    pub subintervals: usize,
    pub fine_step: f64,
}

impl Grid {
    /// Synchronisation point `n`, in fine steps.
    #[inline]
    pub fn point(&self, n: usize) -> u64 {
        self.ticks * n as u64 / self.subintervals as u64
    }

    /// The subinterval from point `n`, in fine steps with the true input.
    #[inline]
    pub fn span(&self, n: usize, accuracy: f64) -> Span {
        let first_tick = self.point(n);
        let ticks = self.point(n + 1) - first_tick;
        Span {
            first_tick,
            ticks,
            count: ticks,
            fine_step: self.fine_step,
            input: Input::True,
            accuracy,
        }
    }

    /// In s.
    pub fn duration(&self) -> f64 {
        self.ticks as f64 * self.fine_step
    }
}
