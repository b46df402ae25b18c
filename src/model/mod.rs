//! The problems that a job can describe.

pub mod magnetic;
mod rl_circuit;

pub use rl_circuit::RlCircuit;
