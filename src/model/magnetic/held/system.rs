//! A model's equations, with the current of every winding imposed unless a load closes it.

use super::WindingValues;
use crate::model::magnetic::Model;
use crate::model::magnetic::device::Feed;
use crate::model::magnetic::motion::band::Springs;
use crate::sparse::{Factor, Fronts, Precision, SlicedMatrix};
use nalgebra_sparse::CsrMatrix;
use std::sync::Arc;

/// In 1/s. A step this slow leaves no current in any conductor.
pub const LEAST_SHIFT: f64 = 1e-9;

pub struct HeldSystem {
    pub model: Arc<Model>,
    mass: SlicedMatrix,
    stiffness: SlicedMatrix,
    /// Their lower triangles: each entry's place in the pattern, its row and its value.
    mass_entries: Vec<(usize, usize, f64)>,
    stiffness_entries: Vec<(usize, usize, f64)>,
}

impl HeldSystem {
    pub fn new(model: Arc<Model>) -> Self {
        let Model { device, layout, linear, pattern, .. } = &*model;
        // The loops that a source drives keep only their diagonal, and so stay at zero.
        let mut is_cut = vec![false; layout.size];
        for (winding, loops) in device.windings.iter().zip(&layout.circuit.loops_of) {
            loops.iter().for_each(|dof| is_cut[dof.unknown] = winding.feed == Feed::Voltage);
        }
        let [mass, stiffness] = [&linear.mass, &linear.stiffness].map(|matrix| {
            matrix.filter(|row, column, _| row == column || !(is_cut[row] || is_cut[column]))
        });
        let entries = |matrix: &CsrMatrix<f64>| {
            let lower = matrix.triplet_iter().filter(|(row, column, _)| row >= column);
            lower.map(|(row, column, &value)| (pattern.find(row, column), row, value)).collect()
        };
        Self {
            mass_entries: entries(&mass),
            stiffness_entries: entries(&stiffness),
            mass: SlicedMatrix::new(&mass),
            stiffness: SlicedMatrix::new(&stiffness),
            model,
        }
    }

    pub(super) fn size(&self) -> usize {
        self.model.layout.size
    }

    pub(super) fn springs(&self, angle: f64) -> Springs {
        let mut springs = Springs::default();
        // As for a turning rotor, whose symbolic factorisations the run needs anyway.
        self.model.band.iter().for_each(|band| band.fill(1.0, angle, &mut springs));
        springs
    }

    /// Without the windings' currents and the conductors' induction.
    pub(super) fn static_residual(&self, springs: &Springs, state: &[f64]) -> Vec<f64> {
        let model = &self.model;
        let mut residual = model.linear.magnets.iter().map(|current| -current).collect();
        model.iron.add_residual(state, &mut Vec::new(), &mut residual);
        self.stiffness.add_product(state, &mut residual);
        model.band.iter().for_each(|band| band.add_residual(springs, state, &mut residual));
        residual
    }

    pub(super) fn add_currents(&self, currents: &WindingValues, factor: f64, sums: &mut [f64]) {
        for (currents, sum) in currents.iter().zip(sums.chunks_mut(self.size())) {
            for (winding, potential, turns) in self.model.linear.coupling.triplet_iter() {
                sum[potential] += factor * turns * currents[winding];
            }
        }
    }

    /// Adds `M (u' + shift · u)` at both instants of an alternating field.
    pub(super) fn add_induction(
        &self,
        states: &[f64],
        frequency: f64,
        shift: f64,
        sums: &mut [f64],
    ) {
        let (first, second) = states.split_at(self.size());
        if second.is_empty() {
            return;
        }
        let weights = [[shift, frequency], [-frequency, shift]];
        for ([a, b], sum) in weights.into_iter().zip(sums.chunks_mut(self.size())) {
            let rate: Vec<f64> = first.iter().zip(second).map(|(x, y)| a * x + b * y).collect();
            self.mass.add_product(&rate, sum);
        }
    }

    /// With that of the windings' ends.
    pub(super) fn linkages(&self, states: &[f64], currents: &WindingValues) -> WindingValues {
        let Model { device, linear, .. } = &*self.model;
        let of_instant = |(state, currents): (&[f64], &Vec<f64>)| {
            let ends = device.windings.iter().zip(currents);
            let mut fluxes: Vec<f64> = ends.map(|(w, current)| w.inductance * current).collect();
            for (winding, potential, turns) in linear.coupling.triplet_iter() {
                fluxes[winding] += device.depth() * turns * state[potential];
            }
            fluxes
        };
        states.chunks(self.size()).zip(currents).map(of_instant).collect()
    }

    /// The Jacobian of a step of `1 / shift`, in the memory of `old`.
    pub(super) fn factorize(
        &self,
        springs: &Springs,
        state: &[f64],
        shift: f64,
        old: Option<Factor>,
        fronts: &mut Fronts,
    ) -> Factor {
        let model = &*self.model;
        let mut values = vec![0.0; model.pattern.entries.len()];
        for (entries, factor) in [(&self.mass_entries, shift), (&self.stiffness_entries, 1.0)] {
            for &(place, row, value) in entries {
                values[place] += model.layout.row_weight(row, 1.0 / shift) * factor * value;
            }
        }
        model.iron.add_jacobian(state, &mut Vec::new(), &mut values);
        model.pattern.apply_weights(&mut values);
        let (plan, band_pattern) = model.plan(springs.range);
        if let (Some(band), Some(pattern)) = (&model.band, band_pattern) {
            let fixed = values.len();
            values.resize(fixed + pattern.entries.len(), 0.0);
            band.add_jacobian(springs, pattern, &mut values[fixed..]);
        }
        Factor::new(plan, &values, Precision::Double, old, fronts)
    }

    pub(super) fn solve(&self, factor: &mut Factor, shift: f64, right: &[f64]) -> Vec<f64> {
        let (layout, mut right) = (&self.model.layout, right.to_vec());
        for (row, value) in right.iter_mut().enumerate().skip(layout.potentials.count) {
            *value *= layout.row_weight(row, 1.0 / shift);
        }
        let mut solution = vec![0.0; right.len()];
        factor.solve(&right, &mut solution);
        solution
    }
}
