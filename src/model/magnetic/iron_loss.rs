//! Iron loss from the flux density of every fine step. It does not act back on the field.
//!
//! The eddy and excess terms are means of `|B'|²` and `|B'|^1.5`. For hysteresis, each component
//! of `B` with amplitude `A` and total variation `V` loses `hysteresis · A V / 4`. That is
//! `hysteresis · A²` for each plain loop, and adds minor loops in proportion to their size.

use super::device::{Device, LossCoefficients};
use super::layout::Layout;
use super::triangle::Point;
use crate::propagator::Tally;
use std::f64::consts::PI;

/// The mean of `|B'|^1.5` for a sine, over `(f B)^1.5`: `(2π)^1.5 Γ(5/4) / (√π Γ(7/4))`.
const EXCESS_OF_SINE: f64 = 8.763_364_804_397_917;
/// Sums over a triangle's steps: `|ΔB_x|`, `|ΔB_y|`, and `|ΔB|²` and `|ΔB|^1.5` with `ΔB` as a
/// share of the step's part of a period.
const SUMS: usize = 4;

/// The triangles whose material has loss coefficients.
pub struct LossyIron {
    elements: Vec<Element>,
    /// The fine step over the period.
    step_share: f64,
    period: f64,
}

struct Element {
    unknowns: [usize; 3],
    /// `B` for a unit of each of them.
    curls: [Point; 3],
    /// In the whole machine, in m³.
    volume: f64,
    coefficients: LossCoefficients,
    /// Whether `B` changes its sign here after half a period, where that symmetry holds.
    alternates: bool,
}

/// Mean losses in the whole machine, in W.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub struct IronLoss {
    pub hysteresis: f64,
    pub eddy: f64,
    pub excess: f64,
}

impl IronLoss {
    pub fn total(self) -> f64 {
        self.hysteresis + self.eddy + self.excess
    }
}

impl Element {
    #[inline]
    fn flux_density(&self, state: &[f64]) -> Point {
        let a = self.unknowns.map(|unknown| state[unknown]);
        [0, 1].map(|axis| (0..3).map(|k| self.curls[k][axis] * a[k]).sum())
    }
}

impl LossyIron {
    /// `turning` marks the nodes of a rotor that moves.
    pub fn new(device: &Device, layout: &Layout, turning: Option<&[bool]>) -> Self {
        let element = |index: usize| {
            let coefficients = device.material(index)?.iron_loss?;
            let (triangle, corners) = (device.triangle(index), device.triangles[index]);
            let dofs = layout.potentials.of_corners(corners);
            Some(Element {
                unknowns: dofs.map(|dof| dof.unknown),
                curls: [0, 1, 2].map(|k| triangle.curl(k).map(|b| b * dofs[k].sign)),
                volume: triangle.area * device.depth(),
                coefficients,
                alternates: !turning.is_some_and(|turning| turning[corners[0]]),
            })
        };
        let elements = (0..device.triangles.len()).filter_map(element).collect();
        Self { elements, step_share: device.fine_step / device.period, period: device.period }
    }

    /// The mean loss over a tally of so many periods, which may be half of a half-wave window.
    pub fn mean(&self, tally: &Tally, periods: f64, half_wave: bool) -> Option<IronLoss> {
        let mut loss = IronLoss::default();
        let (peaks, sums) = (tally.peaks.as_chunks::<4>().0, tally.sums.as_chunks::<SUMS>().0);
        let frequency = 1.0 / self.period;
        for ((element, peaks), sums) in self.elements.iter().zip(peaks).zip(sums) {
            let amplitude = |axis: usize| {
                let (highest, lowest) = (peaks[axis], -peaks[axis + 2]);
                if half_wave && element.alternates {
                    highest.max(-lowest)
                } else {
                    (highest - lowest) / 2.0
                }
            };
            let (k, share) = (element.coefficients, element.volume / periods);
            loss.hysteresis += share
                * k.hysteresis
                * frequency
                * (amplitude(0) * sums[0] + amplitude(1) * sums[1])
                / 4.0;
            loss.eddy += share * k.eddy * frequency.powi(2) * sums[2] / (2.0 * PI * PI);
            loss.excess += share * k.excess * frequency.powf(1.5) * sums[3] / EXCESS_OF_SINE;
        }
        (!self.elements.is_empty()).then_some(loss)
    }
}

/// One span's share: for each triangle the last `B`, the peaks of `±B`, and the sums.
#[derive(Clone, Default)]
pub struct LossTally {
    last: Vec<Point>,
    peaks: Vec<[f64; 4]>,
    sums: Vec<[f64; SUMS]>,
}

impl LossTally {
    pub fn start(&mut self, iron: &LossyIron, state: &[f64]) {
        self.last = iron.elements.iter().map(|element| element.flux_density(state)).collect();
        self.peaks = self.last.iter().map(|&[x, y]| [x, y, -x, -y]).collect();
        self.sums = vec![[0.0; SUMS]; self.last.len()];
    }

    pub fn add(&mut self, iron: &LossyIron, state: &[f64]) {
        let (eddy_weight, excess_weight) = (1.0 / iron.step_share, 1.0 / iron.step_share.sqrt());
        for (((element, last), peaks), sums) in
            iron.elements.iter().zip(&mut self.last).zip(&mut self.peaks).zip(&mut self.sums)
        {
            let [x, y] = element.flux_density(state);
            let (dx, dy) = (x - last[0], y - last[1]);
            *last = [x, y];
            let square = dx * dx + dy * dy;
            // Single precision is plenty for this term, and its roots take half the time.
            let length = (square as f32).sqrt();
            let terms = [
                dx.abs(),
                dy.abs(),
                square * eddy_weight,
                f64::from(length * length.sqrt()) * excess_weight,
            ];
            for (k, value) in [x, y, -x, -y].into_iter().enumerate() {
                peaks[k] = if value > peaks[k] { value } else { peaks[k] };
                sums[k] += terms[k];
            }
        }
    }

    pub fn merge_into(&self, tally: &mut Tally) {
        tally.merge(self.peaks.as_flattened(), self.sums.as_flattened());
    }
}
