//! The published test problem: `φ'/R + φ/L = f(t)`, a coil and a resistor across a current source.

use crate::Error;
use crate::propagator::{Input, Propagator, Signal, Span, Step, Symmetry, Tangent, Trace};
use crate::stepper::{Equations, Stepper};
use crate::supply::Source;
use std::sync::Arc;

const MAX_TABLE: u64 = 1 << 20;

#[derive(Clone)]
pub struct RlCircuit {
    stepper: Stepper,
    equations: RlEquations,
}

#[derive(Clone)]
struct RlEquations {
    resistance: f64,
    inductance: f64,
    source: Source,
    /// The source in the first period's fine steps, by their ends: working it out would take most
    /// of a step's time.
    table: Arc<[f64]>,
    /// `1 / (R h)`
    inertia: f64,
    inverse_jacobian: f64,
    previous: f64,
    current: f64,
}

impl RlCircuit {
    pub fn new(resistance: f64, inductance: f64, source: Source, fine_step: f64) -> Self {
        let equations = RlEquations {
            resistance,
            inductance,
            table: (0..=MAX_TABLE.min(source.ticks_per_period as u64))
                .map(|tick| source.value(&Step::fine(tick, fine_step)))
                .collect(),
            source,
            inertia: 0.0,
            inverse_jacobian: 0.0,
            previous: 0.0,
            current: 0.0,
        };
        Self { stepper: Stepper::default(), equations }
    }

    /// `κ = R / L`, in 1/s.
    pub fn decay_rate(&self) -> f64 {
        self.equations.resistance / self.equations.inductance
    }

    pub fn source(&self) -> &Source {
        &self.equations.source
    }
}

impl Propagator for RlCircuit {
    fn rest(&mut self) -> Result<Vec<f64>, Error> {
        Ok(vec![0.0])
    }

    fn propagate(
        &mut self,
        span: &Span,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<(), Error> {
        self.stepper.cross(&mut self.equations, span, state, trace)
    }

    fn linearize(&mut self, step: &Step, end: &[f64]) -> Result<Option<Tangent>, Error> {
        Ok(Some(self.equations.linearize(step, end)))
    }

    fn signals(&self) -> Vec<Signal> {
        vec![Signal::odd("flux", "Wb"), Signal::odd("source", "A")]
    }

    fn symmetry(&self) -> Result<Symmetry, Error> {
        Ok(Symmetry::new(1, self.source().has_half_wave_symmetry()))
    }

    fn fork(&self) -> Option<Box<dyn Propagator + Send>> {
        Some(Box::new(self.clone()))
    }
}

impl RlEquations {
    #[inline]
    fn tabulated(&self, fine: &Step) -> f64 {
        self.table.get(fine.tick as usize).copied().unwrap_or_else(|| self.source.value(fine))
    }
}

impl Equations for RlEquations {
    const EXACT_SOLVE: bool = true;

    fn measured(&self) -> usize {
        1
    }

    fn begin(&mut self, step: &Step, previous: &[f64]) {
        self.current = match step.input {
            Input::True => self.tabulated(step),
            Input::Mean => step.mean_of(|fine| self.tabulated(fine)),
            _ => self.source.value(step),
        };
        (self.previous, self.inertia) = (previous[0], 1.0 / (self.resistance * step.size()));
    }

    fn residual(&mut self, flux: &[f64], residual: &mut Vec<f64>) {
        residual[0] =
            self.inertia * (flux[0] - self.previous) + flux[0] / self.inductance - self.current;
    }

    fn factorize(&mut self, _: &Step, _: &[f64]) {
        self.inverse_jacobian = 1.0 / (self.inertia + 1.0 / self.inductance);
    }

    fn solve(&mut self, residual: &[f64], update: &mut [f64]) {
        update[0] = residual[0] * self.inverse_jacobian;
    }

    fn overshoot(&self, _: &[f64], before: &[f64], after: &[f64]) -> f64 {
        -after[0] / before[0]
    }

    fn tangent(&mut self) -> Tangent {
        let factor = self.inertia * self.inverse_jacobian;
        Box::new(move |deviation| deviation[0] *= factor)
    }

    fn observe(&mut self, _: &Step, _: &[f64], flux: &[f64], signals: &mut Vec<f64>) {
        signals.extend([flux[0], self.current]);
    }
}
