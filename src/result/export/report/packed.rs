//! Arrays in a form that is small in a page and quick for a script to read.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

/// Little-endian words of 32 bits, in Base64.
#[derive(Serialize)]
pub struct Packed(String);

impl Packed {
    pub fn floats(values: &[f64]) -> Self {
        Self::words(values.iter().map(|&value| (value as f32).to_bits()))
    }

    pub fn indices(values: &[usize]) -> Self {
        Self::words(values.iter().map(|&value| value as u32))
    }

    fn words(words: impl Iterator<Item = u32>) -> Self {
        Self(BASE64_STANDARD.encode(words.flat_map(u32::to_le_bytes).collect::<Vec<_>>()))
    }
}

/// A part of a curve: value `k` lies at `start + k step`.
#[derive(Serialize)]
pub struct Stretch {
    start: f64,
    step: f64,
    values: Packed,
}

impl Stretch {
    pub fn new(start: f64, step: f64, values: &[f64]) -> Self {
        Self { start, step, values: Packed::floats(values) }
    }
}
