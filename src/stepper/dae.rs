//! A user's differential-algebraic equations, with a sparse LU.

use super::{Cut, Driven, Equations, Ledger, March, Stepper, Stride, cuts};
use crate::Error;
use crate::propagator::{
    Adaptive, Cover, Figure, Measured, Pace, Parabola, Propagator, Signal, Span, Step, Symmetry,
    Tangent, Trace,
};
use crate::sparse::dot;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};
use std::sync::Arc;

/// Equations `M u' + r(t, u) = 0`, where the constant matrix `M` may be singular.
///
/// [`BackwardEuler`] makes a [`Propagator`] of them. Scale the unknowns to like magnitudes: they
/// are measured together.
pub trait Dae: Send + Sync + 'static {
    /// The number of unknowns.
    fn size(&self) -> usize;

    /// Writes `r` at the step's end, with the input that the step is to see.
    fn residual(&self, step: &Step, state: &[f64], residual: &mut [f64]);

    /// Adds the entries of `∂r/∂u`.
    fn jacobian(&self, step: &Step, state: &[f64], jacobian: &mut Entries);

    /// Adds the entries of `M`. By default it is the identity.
    fn mass(&self, mass: &mut Entries) {
        (0..self.size()).for_each(|k| mass.add(k, k, 1.0));
    }

    /// The state at `t = 0` of a run from rest. By default it is zero.
    fn rest(&self) -> Vec<f64> {
        vec![0.0; self.size()]
    }

    /// Whether `r(t + T/2, −u) = −r(t, u)`, for the true input and its stand-in. By default not.
    fn has_half_wave_symmetry(&self) -> bool {
        false
    }

    /// The instants between two times, in s, at which the true input jumps or has a corner. Steps
    /// that are chosen for an [accuracy](crate::Settings::with_accuracy) end on them, and need many
    /// more for any that are left out. By default there are none.
    fn switchings(&self, start: f64, end: f64) -> Vec<f64> {
        let _ = (start, end);
        Vec::new()
    }

    /// Names what [`observe`](Self::observe) gives. By default there are no signals.
    fn signals(&self) -> Vec<Signal> {
        Vec::new()
    }

    /// Appends a value for each signal.
    fn observe(&self, step: &Step, state: &[f64], signals: &mut Vec<f64>) {
        let _ = (step, state, signals);
    }
}

/// The entries of a sparse matrix.
#[derive(Clone, Debug, Default)]
pub struct Entries(Vec<Triplet<usize, usize, f64>>);

impl Entries {
    /// Adds to an entry.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.0.push(Triplet::new(row, column, value));
    }

    fn check(&self, name: &str, size: usize) -> Result<(), Error> {
        match self.0.iter().find(|entry| entry.row.max(entry.col) >= size) {
            None => Ok(()),
            Some(entry) => Err(Error::Propagator(format!(
                "the {name} has an entry at ({}, {}), but there are only {size} unknowns",
                entry.row, entry.col
            ))),
        }
    }

    fn add_product(&self, factor: f64, vector: impl Fn(usize) -> f64, sum: &mut [f64]) {
        for entry in &self.0 {
            sum[entry.row] += factor * entry.val * vector(entry.col);
        }
    }
}

/// Backward Euler with Newton's iteration, as a [`Propagator`] for a [`Dae`].
///
/// Asked for an [accuracy](crate::Settings::with_accuracy), it takes steps of second order, each
/// made of two Backward Euler solves. The equations then see each of those as a very short
/// [`Step`] that ends just before the instant in question.
pub struct BackwardEuler<D> {
    stepper: Stepper,
    march: March,
    equations: DaeEquations<D>,
}

impl<D: Dae> BackwardEuler<D> {
    /// Wraps the equations.
    pub fn new(dae: D) -> Self {
        let mut mass = Entries::default();
        dae.mass(&mut mass);
        Self::sharing(Arc::new(dae), Arc::new(mass))
    }

    fn sharing(dae: Arc<D>, mass: Arc<Entries>) -> Self {
        let equations = DaeEquations {
            dae,
            mass,
            step: None,
            length: 0.0,
            previous: Vec::new(),
            lu: None,
            fault: None,
        };
        Self { stepper: Stepper::default(), march: March::default(), equations }
    }

    fn march(
        &mut self,
        span: &Span,
        pace: &Pace,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<(), Error> {
        let dae = self.equations.dae.clone();
        let switchings =
            dae.switchings(span.start(), span.start() + span.ticks as f64 * span.fine_step);
        let cut = |time: f64| Cut { restarts: true, ..Cut::plain(time / span.fine_step) };
        let cuts = cuts(span, pace, switchings.into_iter().map(cut));
        let signals = dae.signals();
        let mut ledger = Ledger::new(span, pace, &signals);
        let measure = |_: &mut DaeEquations<D>, stride: &Stride, trace: &mut Trace| {
            let Some(record) = trace.record.as_mut().filter(|_| !stride.is_restart) else {
                return Ok(());
            };
            let values = [(0, 0.0), (1, Stride::MIDDLE), (2, 1.0)].map(|(point, x)| {
                let (tick, mut values) =
                    (stride.start + x * (stride.end - stride.start), Vec::new());
                let step = Step {
                    tick,
                    ticks: stride.end - stride.start,
                    ..Step::fine(0, span.fine_step)
                };
                dae.observe(&instant(&step), stride.state(point), &mut values);
                values
            });
            if let Some(wrong) = values.iter().find(|values| values.len() != signals.len()) {
                let (given, named) = (wrong.len(), signals.len());
                return Err(Error::Propagator(format!(
                    "observe gave {given} values, but {named} signals are named"
                )));
            }
            let course =
                |k: usize| Parabola::through(values.each_ref().map(|it| it[k]), Stride::MIDDLE);
            let courses: Vec<_> = (0..signals.len()).map(course).collect();
            ledger.enter([stride.start, stride.end], &courses, Some(record));
            Ok(())
        };
        self.march.cross(&mut self.equations, (span, pace), &cuts, state, trace, measure)?;
        trace.record.iter_mut().for_each(|record| ledger.clone().close(record));
        Ok(())
    }

    /// Newton fails on a malformed Jacobian, but that is not the cause to report.
    fn with_cause<T>(&mut self, outcome: Result<T, Error>) -> Result<T, Error> {
        self.equations.fault.take().map_or(outcome, Err)
    }
}

impl<D: Dae> Propagator for BackwardEuler<D> {
    fn rest(&mut self) -> Result<Vec<f64>, Error> {
        let (rest, size) = (self.equations.dae.rest(), self.equations.dae.size());
        self.equations.mass.check("mass matrix", size)?;
        if rest.len() != size {
            return Err(Error::Propagator(format!(
                "the state at rest has {} of {size} unknowns",
                rest.len()
            )));
        }
        Ok(rest)
    }

    fn propagate(
        &mut self,
        span: &Span,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<(), Error> {
        let outcome = match &span.pace {
            Some(pace) if pace.view == crate::propagator::View::AtRest => Ok(()),
            Some(pace) => self.march(span, pace, state, trace),
            None => self.stepper.cross(&mut self.equations, span, state, trace),
        };
        self.with_cause(outcome)
    }

    fn linearize(&mut self, step: &Step, end: &[f64]) -> Result<Option<Tangent>, Error> {
        let tangent = self.equations.linearize(step, end);
        self.with_cause(Ok(Some(tangent)))
    }

    fn signals(&self) -> Vec<Signal> {
        self.equations.dae.signals()
    }

    fn symmetry(&self) -> Result<Symmetry, Error> {
        Ok(Symmetry::new(1, self.equations.dae.has_half_wave_symmetry()))
    }

    fn fork(&self) -> Option<Box<dyn Propagator + Send>> {
        Some(Box::new(Self::sharing(self.equations.dae.clone(), self.equations.mass.clone())))
    }

    fn adaptive(&mut self) -> Option<&mut dyn Adaptive> {
        Some(self)
    }
}

impl<D: Dae> Adaptive for BackwardEuler<D> {
    fn cover(&self, _: bool) -> Result<Cover, Error> {
        Ok(Cover { half_wave: self.equations.dae.has_half_wave_symmetry(), ..Cover::PLAIN })
    }

    fn figures(&self, measured: &Measured) -> Vec<Figure> {
        measured.plain_figures()
    }
}

/// A step's end as the equations see it: on this side of a switching, whether they take their
/// input at a step's end, in its middle or as its mean.
fn instant(step: &Step) -> Step {
    let ticks = step.ticks.min(1.0) / 2.0;
    Step { tick: step.tick - ticks / 8.0, ticks, ..*step }
}

impl<D: Dae> Driven for DaeEquations<D> {
    fn begin_stage(&mut self, step: &Step, previous: &[f64], _: &[f64]) {
        self.begin(step, previous);
        self.step = Some(instant(step));
    }
}

struct DaeEquations<D> {
    dae: Arc<D>,
    mass: Arc<Entries>,
    step: Option<Step>,
    /// In s.
    length: f64,
    previous: Vec<f64>,
    /// Absent if the Jacobian was singular.
    lu: Option<Arc<Lu<usize, f64>>>,
    fault: Option<Error>,
}

impl<D> DaeEquations<D> {
    fn step(&self) -> Step {
        self.step.expect("the stepper begins a step first")
    }
}

impl<D: Dae> Equations for DaeEquations<D> {
    fn measured(&self) -> usize {
        self.previous.len()
    }

    fn begin(&mut self, step: &Step, previous: &[f64]) {
        (self.step, self.length) = (Some(*step), step.size());
        previous.clone_into(&mut self.previous);
    }

    fn residual(&mut self, state: &[f64], residual: &mut Vec<f64>) {
        residual.fill(0.0);
        self.dae.residual(&self.step(), state, residual);
        self.mass.add_product(1.0 / self.length, |k| state[k] - self.previous[k], residual);
    }

    fn factorize(&mut self, _: &Step, state: &[f64]) {
        let (step, size) = (self.step(), state.len());
        let mut jacobian = Entries::default();
        self.dae.jacobian(&step, state, &mut jacobian);
        self.fault = self.fault.take().or(jacobian.check("Jacobian", size).err());
        for entry in &self.mass.0 {
            jacobian.add(entry.row, entry.col, entry.val / self.length);
        }
        let matrix = SparseColMat::try_new_from_triplets(size, size, &jacobian.0).ok();
        let is_finite = jacobian.0.iter().all(|entry| entry.val.is_finite());
        self.lu = matrix.filter(|_| is_finite).and_then(|matrix| matrix.sp_lu().ok()).map(Arc::new);
    }

    fn solve(&mut self, residual: &[f64], update: &mut [f64]) {
        update.copy_from_slice(residual);
        solve_in_place(self.lu.as_deref(), update);
    }

    /// There is no energy to search on, so the residual must merely not grow.
    fn overshoot(&self, _: &[f64], before: &[f64], after: &[f64]) -> f64 {
        if dot(after, after) <= dot(before, before) { 0.0 } else { 1.0 }
    }

    fn tangent(&mut self) -> Tangent {
        let (mass, lu, size) = (self.mass.clone(), self.lu.clone(), self.length);
        Box::new(move |deviation| {
            let start = deviation.to_vec();
            deviation.fill(0.0);
            mass.add_product(1.0 / size, |k| start[k], deviation);
            solve_in_place(lu.as_deref(), deviation);
        })
    }

    fn observe(&mut self, step: &Step, _: &[f64], state: &[f64], signals: &mut Vec<f64>) {
        self.dae.observe(step, state, signals);
    }
}

fn solve_in_place(lu: Option<&Lu<usize, f64>>, vector: &mut [f64]) {
    match lu {
        Some(lu) => lu.solve_in_place(faer::ColMut::from_slice_mut(vector)),
        None => vector.fill(f64::NAN),
    }
}
