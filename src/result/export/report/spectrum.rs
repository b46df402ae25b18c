//! A signal's amplitudes over frequency.

use super::packed::Stretch;
use rustfft::{FftPlanner, num_complex::Complex};

/// So many lines are kept singly. The rest form at most as many groups, each with its tallest.
const LINES: usize = 10_000;

/// The peak amplitudes of the sines in the values, from one period in all of them upwards.
pub fn spectrum(values: &[f64], fine_step: f64, planner: &mut FftPlanner<f64>) -> Vec<Stretch> {
    let count = values.len();
    let mut terms: Vec<_> = values.iter().map(Complex::from).collect();
    planner.plan_fft_forward(count).process(&mut terms);
    // Each line has a mirror image, but for one at half the sampling rate.
    let amplitude =
        |k: usize| terms[k].norm() / count as f64 * if 2 * k == count { 1. } else { 2. };
    let amplitudes: Vec<f64> = (1..=count / 2).map(amplitude).collect();

    let spacing = 1.0 / (count as f64 * fine_step);
    let (single, rest) = amplitudes.split_at(LINES.min(amplitudes.len()));
    let mut stretches = vec![Stretch::new(spacing, spacing, single)];
    if !rest.is_empty() {
        let size = rest.len().div_ceil(LINES);
        let tallest: Vec<f64> =
            rest.chunks(size).map(|group| group.iter().copied().fold(0.0, f64::max)).collect();
        let middle = LINES as f64 + (size + 1) as f64 / 2.0;
        stretches.push(Stretch::new(middle * spacing, size as f64 * spacing, &tallest));
    }
    stretches
}
