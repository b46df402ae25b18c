//! Sparse linear algebra for one pattern that is factorised often and solved far more often.
//!
//! A symmetric matrix is factorised as `L D Lᵀ` in panels of eight columns, so that a row of a
//! panel is one vector register. The elimination is in either precision. The factor is kept and
//! applied in single precision: it then stays in the cache, and Newton's iteration makes good
//! the digits that it lacks.

mod dissection;
mod factor;
mod graph;
mod lanes;
mod ordering;
mod packing;
mod plan;
mod precision;
mod sliced;
mod solve;
#[cfg(test)]
mod tests;

pub use factor::{Factor, Fronts, Precision};
pub use lanes::{Double, Single, WIDTH, add_multiple, dot, narrow, widest};
pub use ordering::DegreeOrder;
pub use plan::Plan;
pub use sliced::SlicedMatrix;
