//! A model as the methods see it.

use super::device::Feed;
use super::equations::FieldEquations;
use super::motion::repetition::Repetition;
use super::paced::Paced;
use super::precision::Precisions;
use super::{Model, Operation, signals};
use crate::Error;
use crate::propagator::{
    Adaptive, Input, Propagator, Signal, Span, Step, Symmetry, Tangent, Trace,
};
use crate::stepper::{Equations, Stepper};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A step this long, in s, leaves no current in any conductor.
pub(super) const FOR_EVER: f64 = 1e12;
/// A step this short, in fine steps, changes only what the algebraic equations decide. The
/// longer ones serve where rounding then loses the level of an insulated conductor's potential.
const INSTANTS: [f64; 3] = [1e-4, 1e-2, 0.3];

/// A model in one operation.
#[derive(Clone)]
pub struct Magnetic {
    pub(super) model: Arc<Model>,
    pub(super) operation: Arc<Operation>,
    repetition: Arc<OnceLock<Result<Repetition, String>>>,
    pub(super) paced: Paced,
    pub(super) stepper: Stepper,
    pub(super) equations: FieldEquations,
}

impl Magnetic {
    pub fn new(model: Arc<Model>, operation: Operation) -> Self {
        let operation = Arc::new(operation);
        Self {
            equations: FieldEquations::new(model.clone(), operation.clone()),
            model,
            operation,
            repetition: Arc::default(),
            paced: Paced::default(),
            stepper: Stepper::default(),
        }
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// Leaves the equal steps up to a tick out of the tally, as a run from rest does before its last period.
    pub fn tally_from(&mut self, tick: u64) {
        self.equations.meter.tallied_from = tick;
    }

    pub fn operation(&self) -> &Operation {
        &self.operation
    }

    pub fn repetition(&self) -> Result<&Repetition, Error> {
        self.repetition
            .get_or_init(|| Repetition::new(&self.model, &self.operation, self.operation.may_slip))
            .as_ref()
            .map_err(|cause| Error::Settings(cause.clone()))
    }

    /// The fine step that ends at a tick. Nothing precedes the start, so it has no mean.
    pub(super) fn step_to(&self, tick: u64) -> Step {
        let input = if tick == 0 { Input::Sampled } else { Input::True };
        Step { input, ..Step::fine(tick, self.operation.fine_step) }
    }

    fn imposes_current(&self) -> bool {
        self.model.device.windings.iter().any(|winding| winding.feed == Feed::Current)
    }

    /// Lets the field settle for so many fine steps while time stands still, without voltages.
    fn settle(
        &mut self,
        tick: u64,
        ticks: f64,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<(), Error> {
        let now = self.step_to(tick);
        self.equations.held_at = Some(now);
        let outcome = self.stepper.solve_step(
            &mut self.equations,
            &Step { ticks, ..now },
            1e-10,
            state,
            trace,
        );
        self.equations.held_at = None;
        outcome
    }

    fn made_consistent(
        &mut self,
        tick: u64,
        state: &[f64],
        trace: &mut Trace,
    ) -> Result<Vec<f64>, Error> {
        let mut after = |instant: f64| {
            let mut settled = state.to_vec();
            self.settle(tick, instant, &mut settled, trace).map(|()| settled)
        };
        let [first, longer @ ..] = INSTANTS;
        longer.into_iter().fold(after(first), |outcome, instant| match outcome {
            Err(Error::Newton { .. }) => after(instant),
            other => other,
        })
    }

    /// A corrected state is off the algebraic equations, which a difference across the join
    /// would magnify. So the meter starts from a consistent one wherever it takes such differences.
    fn start_meter(&mut self, span: &Span, state: &[f64], trace: &mut Trace) -> Result<(), Error> {
        let (model, mut state) = (self.model.clone(), state.to_vec());
        let device = &model.device;
        if (0..device.windings.len()).any(|w| signals::has_derived_voltage(device, w))
            || model.gauges.probes.count() > 0
        {
            state = self.made_consistent(span.first_tick, &state, trace)?;
        }
        let mut drives = Vec::new();
        model.layout.circuit.drive(
            device,
            &self.operation.sources,
            &self.step_to(span.first_tick),
            &mut drives,
        );
        self.equations.meter.start(&model, &drives, &state);
        Ok(())
    }

    fn step_evenly(
        &mut self,
        span: &Span,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<(), Error> {
        let Some(first_value) = trace.record.as_ref().map(|record| record.values.len()) else {
            return self.stepper.cross(&mut self.equations, span, state, trace);
        };
        self.start_meter(span, state, trace)?;
        self.stepper.cross(&mut self.equations, span, state, trace)?;
        if let Some(record) = &mut trace.record {
            // The first step's numerical loss, its last signal, borrows the term that it lacks.
            let signals = (record.values.len() - first_value) / span.count as usize;
            record.values[first_value + signals - 1] += self.equations.meter.early_conductor_term;
            if span.first_tick + span.ticks > self.equations.meter.tallied_from {
                self.equations.meter.flux.finish(
                    &self.model,
                    self.operation.period,
                    &mut record.tally,
                );
            }
        }
        Ok(())
    }
}

impl Propagator for Magnetic {
    /// The magnetostatic field of the magnets and the imposed currents.
    fn rest(&mut self) -> Result<Vec<f64>, Error> {
        let mut state = vec![0.0; self.model.layout.size];
        if !self.imposes_current() && self.model.remanence.iter().all(|&it| it == [0.0; 2]) {
            return Ok(state);
        }
        let ticks = FOR_EVER / self.operation.fine_step;
        self.settle(0, ticks, &mut state, &mut Trace::new(&mut |_| false))?;
        state[self.model.layout.potentials.count..].fill(0.0);
        Ok(state)
    }

    fn propagate(
        &mut self,
        span: &Span,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<(), Error> {
        // The voltage of an imposed current is a difference of fluxes, which magnifies their error.

        let span = Span {
            accuracy: span.accuracy * if self.imposes_current() { 0.1 } else { 1.0 },
            ..*span
        };
        self.equations.precisions = Some(Precisions::default());
        let outcome = match span.pace {
            Some(pace) => self.march(&span, &pace, state, trace),
            None => self.step_evenly(&span, state, trace),
        };
        self.equations.precisions = None;
        outcome
    }

    fn linearize(&mut self, step: &Step, end: &[f64]) -> Result<Option<Tangent>, Error> {
        Ok(Some(self.equations.linearize(step, end)))
    }

    fn signals(&self) -> Vec<Signal> {
        self.model.signals()
    }

    fn blocks(&self, _: usize) -> Vec<Range<usize>> {
        vec![0..self.model.layout.potentials.count, self.model.layout.currents()]
    }

    fn symmetry(&self) -> Result<Symmetry, Error> {
        let window = self.repetition()?.window;
        let mut sources = self.operation.sources.iter().flatten();
        let half_wave = window.half_wave && sources.all(|source| source.has_half_wave_symmetry());
        Ok(Symmetry::new(window.periods, half_wave))
    }

    fn shift(&mut self, time: f64, state: &mut [f64]) {
        if let Ok(repetition) = self.repetition() {
            repetition.shift(time, state);
        }
    }

    fn fork(&self) -> Option<Box<dyn Propagator + Send>> {
        Some(Box::new(self.clone()))
    }

    fn adaptive(&mut self) -> Option<&mut dyn Adaptive> {
        Some(self)
    }
}
