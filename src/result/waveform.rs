//! Figures of one signal.

use serde::Serialize;
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Statistics {
    pub mean: f64,
    pub rms: f64,
    pub min: f64,
    pub max: f64,
}

impl Statistics {
    pub fn of(values: &[f64]) -> Self {
        Self {
            mean: values.iter().sum::<f64>() / values.len() as f64,
            rms: mean_product(values, values).sqrt(),
            min: values.iter().copied().fold(f64::INFINITY, f64::min),
            max: values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        }
    }
}

pub fn mean_product(a: &[f64], b: &[f64]) -> f64 {
    crate::sparse::dot(a, b) / a.len() as f64
}

/// The rms of the sine that has so many periods in the values.
pub fn fundamental(values: &[f64], periods: usize) -> f64 {
    let (mut sine, mut cosine) = (0.0, 0.0);
    for (k, value) in values.iter().enumerate() {
        let (sin, cos) = (TAU * (k * periods) as f64 / values.len() as f64).sin_cos();
        (sine, cosine) = (sine + value * sin, cosine + value * cos);
    }
    std::f64::consts::SQRT_2 * f64::hypot(sine, cosine) / values.len() as f64
}
