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

/// `√2 rms · sin(ω t + phase)`
#[derive(Clone, Copy)]
pub struct Sine {
    pub rms: f64,
    pub phase_degrees: f64,
}

/// The sine that has so many periods in the values, which are those from step `first + 1` on.
pub fn fundamental(values: &[f64], periods: usize, first: usize) -> Sine {
    let (mut sine, mut cosine) = (0.0, 0.0);
    for (step, value) in (first + 1..).zip(values) {
        let (sin, cos) = (TAU * (step * periods) as f64 / values.len() as f64).sin_cos();
        (sine, cosine) = (sine + value * sin, cosine + value * cos);
    }
    Sine {
        rms: std::f64::consts::SQRT_2 * f64::hypot(sine, cosine) / values.len() as f64,
        phase_degrees: cosine.atan2(sine).to_degrees(),
    }
}
