//! A Backward Euler step of the field and its circuits.

use super::assembly::stencil::StepMatrices;
use super::device::Feed;
use super::motion::band::Springs;
use super::paced::Feeding;
use super::precision::{Precisions, Trial};
use super::signals::Meter;
use super::{Model, Operation};
use crate::propagator::{Step, Tangent};
use crate::sparse::{Factor, Fronts, Precision, dot};
use crate::stepper::Equations;
use std::sync::Arc;

/// Fine and coarse steps, of two lengths where subintervals differ, and the one that settles.
const KEPT_STEP_SIZES: usize = 6;

#[derive(Clone)]
pub struct FieldEquations {
    pub model: Arc<Model>,
    operation: Arc<Operation>,
    pub meter: Meter,
    /// Takes the place of the sources and the meter where the steps are uneven.
    pub feeding: Feeding,
    /// Makes the step one of a field at rest: no voltage drives it, and imposed currents are
    /// those of this step.
    pub held_at: Option<Step>,
    /// The rotor stands where it would so much later, in s.
    pub advance: f64,
    /// Without them, every elimination is in double precision.
    pub precisions: Option<Precisions>,
    /// The present step's come first.
    matrices: Vec<Arc<StepMatrices>>,
    /// Each winding's source in this step.
    pub drives: Vec<f64>,
    /// The part of the residual that does not depend on the state.
    constant: Vec<f64>,
    springs: Springs,
    factor: Option<Factor>,
    scratch: Scratch,
}

#[derive(Clone, Default)]
struct Scratch {
    padded: Vec<f64>,
    springs: Springs,
    values: Vec<f64>,
    fronts: Fronts,
}

impl FieldEquations {
    pub fn new(model: Arc<Model>, operation: Arc<Operation>) -> Self {
        Self {
            model,
            operation,
            meter: Meter::default(),
            feeding: Feeding::default(),
            held_at: None,
            advance: 0.0,
            precisions: None,
            matrices: Vec::new(),
            drives: Vec::new(),
            constant: Vec::new(),
            springs: Springs::default(),
            factor: None,
            scratch: Scratch::default(),
        }
    }

    fn choose_matrices(&mut self, size: f64) {
        let Model { stencil, layout, .. } = &*self.model;
        match self.matrices.iter().position(|matrices| matrices.size == size) {
            Some(position) => self.matrices[..=position].rotate_right(1),
            None => {
                self.matrices.truncate(KEPT_STEP_SIZES - 1);
                self.matrices.insert(0, Arc::new(stencil.for_step(layout, size)));
            }
        }
    }
}

impl FieldEquations {
    /// As [`Equations::begin`], once the drives are set.
    pub fn begin_driven(&mut self, step: &Step, previous: &[f64]) {
        self.choose_matrices(step.size());
        let Model { device, layout, linear, band, .. } = &*self.model;
        if let Some(band) = band {
            band.fill(self.operation.speed, step.end() + self.advance, &mut self.springs);
        }
        self.constant.clear();
        self.constant.extend(linear.magnets.iter().map(|current| -current));
        self.matrices[0].past.add_product(previous, &mut self.constant);
        for (w, (winding, drive)) in device.windings.iter().zip(&self.drives).enumerate() {
            if winding.feed == Feed::Current {
                let turns = linear.coupling.row(w);
                for (&potential, turns) in turns.col_indices().iter().zip(turns.values()) {
                    self.constant[potential] -= turns * drive;
                }
            } else if self.held_at.is_none() {
                for current in &layout.circuit.loops_of[w] {
                    self.constant[current.unknown] +=
                        current.sign * step.size() * drive / device.depth();
                }
            }
        }
    }

    /// With the rotor where it is in the present step.
    pub fn torque(&self, state: &[f64]) -> f64 {
        self.model.torque_of(&self.springs, state)
    }

    /// The entries of the Jacobian that was factorised last, in one of its triangles.
    pub fn jacobian(&self) -> impl Iterator<Item = ([u32; 2], f64)> {
        let band = self.model.plan(self.scratch.springs.range).1.iter().flat_map(|it| &it.entries);
        self.model
            .pattern
            .entries
            .iter()
            .chain(band)
            .copied()
            .zip(self.scratch.values.iter().copied())
    }

    /// Of the Jacobian that was assembled last.
    fn eliminate(&mut self, precision: Precision) {
        let Scratch { values, fronts, springs, .. } = &mut self.scratch;
        let plan = &self.model.plan(springs.range).0;
        self.factor = Some(Factor::new(plan, values, precision, self.factor.take(), fronts));
    }

    fn judge_single(&mut self) -> Precision {
        let (step, layout) = (self.matrices[0].size, &self.model.layout);
        let trial = Trial::new(
            self.jacobian(),
            [0..layout.potentials.count, layout.currents()],
            layout.size,
        );
        let parts = self.precisions.as_mut().zip(self.factor.as_mut());
        parts.map_or(Precision::Double, |(it, factor)| it.judge(step, factor, &trial))
    }

    pub fn pack_factor(&self) -> Option<Vec<u8>> {
        self.factor.as_ref().map(Factor::to_bytes)
    }

    pub fn unpack_factor(&mut self, step: &Step, bytes: &[u8]) -> Option<()> {
        self.choose_matrices(step.size());
        self.factor = Some(Factor::from_bytes(bytes)?);
        Some(())
    }
}

impl Equations for FieldEquations {
    fn measured(&self) -> usize {
        self.model.layout.potentials.count
    }

    fn begin(&mut self, step: &Step, previous: &[f64]) {
        let (Model { device, layout, .. }, driving) =
            (&*self.model, self.held_at.as_ref().unwrap_or(step));
        layout.circuit.drive(device, &self.operation.sources, driving, &mut self.drives);
        self.begin_driven(step, previous);
    }

    fn residual(&mut self, state: &[f64], residual: &mut Vec<f64>) {
        residual.clone_from(&self.constant);
        self.model.iron.add_residual(state, &mut self.scratch.padded, residual);
        self.matrices[0].present.add_product(state, residual);
        if let Some(band) = &self.model.band {
            band.add_residual(&self.springs, state, residual);
        }
    }

    fn factorize(&mut self, step: &Step, state: &[f64]) {
        let (model, scratch) = (&*self.model, &mut self.scratch);

        scratch.values.clone_from(&self.matrices[0].values);
        let stiffest = model.iron.add_jacobian(state, &mut scratch.padded, &mut scratch.values);
        model.pattern.apply_weights(&mut scratch.values);
        if let Some(band) = &model.band {
            band.fill(self.operation.speed, step.end() + self.advance, &mut scratch.springs);
        }
        let (_, band_pattern) = model.plan(scratch.springs.range);
        if let (Some(band), Some(pattern)) = (&model.band, band_pattern) {
            let fixed = scratch.values.len();
            scratch.values.resize(fixed + pattern.entries.len(), 0.0);
            band.add_jacobian(&scratch.springs, pattern, &mut scratch.values[fixed..]);
        }
        let precision = match &self.precisions {
            Some(precisions) => precisions.of(self.matrices[0].size, stiffest),
            None => Some(Precision::Double),
        };
        self.eliminate(precision.unwrap_or(Precision::Single));
        if precision.is_none() && self.judge_single() == Precision::Double {
            self.eliminate(Precision::Double);
        }
    }

    fn take_care(&mut self) {
        self.precisions = None;
    }

    fn solve(&mut self, residual: &[f64], update: &mut [f64]) {
        self.factor.as_mut().expect("the stepper factorises first").solve(residual, update);
    }

    fn polish(&mut self, state: &mut [f64]) {
        self.matrices[0].balance.restore(&self.constant, state);
    }

    fn lifetime(&self, step: &Step) -> usize {
        self.model.band.as_ref().map_or(usize::MAX, |band| {
            ((band.lifetime(self.operation.speed) / step.size()) as usize).max(1)
        })
    }

    /// The slope of the step's convex energy along the update, over its slope at the start.
    fn overshoot(&self, update: &[f64], before: &[f64], after: &[f64]) -> f64 {
        let (field, circuit) = update.split_at(self.model.layout.currents().start);
        let descent = |residual: &[f64]| {
            dot(field, &residual[..field.len()]) - dot(circuit, &residual[field.len()..])
        };
        let at_start = descent(before);
        // An old factorisation may point uphill.
        if at_start > 0.0 { -descent(after) / at_start } else { f64::NAN }
    }

    fn tangent(&mut self) -> Tangent {
        let matrices = self.matrices[0].clone();
        let mut factor = self.factor.take().expect("the stepper factorises first");
        Box::new(move |deviation| {
            let mut constant = vec![0.0; deviation.len()];
            matrices.past.add_product(deviation, &mut constant);
            factor.solve(&constant, deviation);
            deviation.iter_mut().for_each(|value| *value = -*value);
            matrices.balance.restore(&constant, deviation);
        })
    }

    fn observe(&mut self, step: &Step, previous: &[f64], state: &[f64], signals: &mut Vec<f64>) {
        self.meter.torque = self.torque(state);
        self.meter.read(&self.model, step.size(), &self.drives, previous, state, signals);
        if step.tick == self.meter.tallied_from as f64 {
            self.meter.flux.start(&self.model, state);
        }
    }
}
