//! The turning rotor: its air gap, and after how long it looks the same.

pub mod axes;
pub mod band;
mod layer;
pub mod locate;
pub mod pitch;
pub mod repetition;
pub mod rim;
pub mod shift;
pub mod slip;
mod squares;
pub mod torque;
pub mod turning;
