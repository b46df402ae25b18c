//! A result in other programs' formats, which `docs/exports.md` describes.

mod csv;
mod gap;
mod machine;
mod report;
mod vtkhdf;

pub use csv::csv;
pub use machine::{Extent, Machine};
pub use report::report;
pub use vtkhdf::vtkhdf;

use crate::method::Solution;
use std::collections::BTreeMap;

/// Every state that a solution keeps, by rising tick, and each tick once.
fn frames(solution: &Solution) -> Vec<(u64, &[f64])> {
    // Of two at one tick the later stays: the stepped state, rather than the corrected one.
    let mut by_tick = BTreeMap::new();
    by_tick.extend(solution.states.iter().chain(solution.frames.iter()));
    by_tick.into_iter().collect()
}
