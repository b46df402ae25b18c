//! Progress, checkpoints and stopping, apart from the algorithms.

use super::Solution;
use crate::Error;

/// Follows a solve. All but [`should_stop`](Self::should_stop) are called on rank 0 alone.
pub trait Observer {
    /// An iteration, a period or a stretch of a transient has ended, with this as the answer so far.
    fn iteration(&mut self, solution: &Solution) {
        let _ = solution;
    }

    /// This share of the present pass, or of the transient, is done.
    fn progress(&mut self, done: f64) {
        let _ = done;
    }

    /// Takes the place of [`progress`](Self::progress) while rank 0 is at its coarse steps.
    fn coarse_work(&mut self) {}

    /// The solver has made a choice that a user should know of.
    fn notice(&mut self, text: &str) {
        let _ = text;
    }

    /// Something may make the answer less than it seems, or the run slower.
    fn warning(&mut self, text: &str) {
        let _ = text;
    }

    /// Asked some hundred times a second. Once it says yes, the solve ends with the last
    /// iteration that is complete.
    fn should_stop(&mut self) -> bool {
        false
    }

    /// The solve has ended. The other ranks wait until this returns, so it is the place to save.
    fn finished(&mut self, outcome: Result<&Solution, &Error>) {
        let _ = outcome;
    }
}

impl Observer for () {}
