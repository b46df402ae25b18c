//! Runs PP-IC on ever more subintervals, and measures its error against the periodic solution.

use super::theory::Theory;
use super::{Measured, Row, Study};
use crate::Error;
use crate::method::{CoarseInput, Method, Observer, Settings, Solution, Solver, Start};
use crate::model::RlCircuit;
use std::sync::Mutex;

const MAX_POWER: u32 = 17;
/// The iterations that a slow circuit may take, unless the job allows more.
const MAX_ITERATIONS: usize = 1000;

/// The periodic fine solution at every step from `t = 0` on. The circuit is linear, so the ends
/// of two periods give it.
fn periodic_flux(circuit: &RlCircuit, settings: &Settings) -> Result<Vec<f64>, Error> {
    let period_from = |flux: f64| -> Result<Vec<f64>, Error> {
        let start = Some(Start::States(vec![(0.0, vec![flux])]));
        let settings =
            Settings { method: Method::Sequential, max_iterations: 1, start, ..settings.clone() };
        let solution = Solver::new(settings).solve(&mut circuit.clone())?;
        Ok([
            &[flux],
            solution.as_ref().and_then(|solution| solution.signal("flux")).unwrap_or_default(),
        ]
        .concat())
    };
    let end = |flux: f64| period_from(flux).map(|fluxes| fluxes[fluxes.len() - 1]);
    let forced = end(0.0)?;
    period_from(forced / (1.0 - (end(1.0)? - forced)))
}

pub struct Experiment<'a> {
    circuit: &'a RlCircuit,
    settings: Settings,
    periodic: Vec<f64>,
    target: f64,
}

impl<'a> Experiment<'a> {
    /// Each run ends once its error is at most `target`.
    pub fn new(circuit: &'a RlCircuit, job: &Settings, target: f64) -> Result<Self, Error> {
        let max_iterations = job.max_iterations.max(MAX_ITERATIONS);
        let settings = Settings { max_iterations, ..Settings::new(job.period, job.fine_step) };
        Ok(Self { circuit, periodic: periodic_flux(circuit, &settings)?, settings, target })
    }

    /// The coarse sweep is serial, so threads do best on a row each.
    pub fn run(&self, threads: usize) -> Result<Study, Error> {
        let powers = Mutex::new((1..=MAX_POWER.min((self.periodic.len() - 1).ilog2())).rev());
        let next = || powers.lock().expect("nothing panics under this lock").next();
        let mut rows: Vec<Row> = std::thread::scope(|scope| {
            let workers: Vec<_> = (0..threads)
                .map(|_| {
                    scope
                        .spawn(|| std::iter::from_fn(next).map(|p| self.row(p)).collect::<Vec<_>>())
                })
                .collect();
            workers
                .into_iter()
                .flat_map(|worker| worker.join().expect("the solver catches panics"))
                .collect::<Result<_, _>>()
        })?;
        rows.sort_by_key(|row| row.p);
        Ok(Study { periodic_flux: self.periodic[0], rows })
    }

    fn row(&self, p: u32) -> Result<Row, Error> {
        let subintervals = 1 << p;
        let coarse_step = self.settings.period / subintervals as f64;
        let theory = Theory::new(subintervals, self.circuit.decay_rate() * coarse_step);
        Ok(Row {
            p,
            subintervals,
            coarse_step,
            bound: theory.bound(),
            asymptotic_factor: theory.asymptotic_factor(),
            sine: self.measure(subintervals, CoarseInput::Sine)?,
            step: self.measure(subintervals, CoarseInput::Step)?,
        })
    }

    fn measure(&self, subintervals: usize, coarse_input: CoarseInput) -> Result<Measured, Error> {
        let (method, tolerance, subintervals) =
            (Method::PpIc, f64::MIN_POSITIVE, Some(subintervals));
        let settings = Settings {
            method,
            subintervals,
            coarse_input,
            tolerance,
            signals: false,
            ..self.settings.clone()
        };
        let mut errors = Errors { experiment: self, errors: Vec::new() };
        Solver::new(settings).observer(&mut errors).solve(&mut self.circuit.clone())?;
        let (iterations, first, last) =
            (errors.errors.len() - 1, errors.errors[0], errors.errors[errors.errors.len() - 1]);
        let factor = if first > 0.0 { (last / first).powf(1.0 / iterations as f64) } else { 0.0 };
        Ok(Measured {
            iterations: (last <= self.target).then_some(iterations),
            initial_error: first,
            factor,
        })
    }
}

/// `‖e_0‖, ‖e_1‖, …`: the largest error at the synchronisation points.
struct Errors<'a> {
    experiment: &'a Experiment<'a>,
    errors: Vec<f64>,
}

impl Observer for Errors<'_> {
    fn iteration(&mut self, solution: &Solution) {
        let error = |fluxes: &[f64]| {
            let exact = solution
                .states
                .ticks
                .iter()
                .chain([&solution.steps])
                .map(|&tick| self.experiment.periodic[tick as usize]);
            exact.zip(fluxes).map(|(exact, flux)| (exact - flux).abs()).fold(0.0, f64::max)
        };
        if self.errors.is_empty() {
            self.errors.push(error(solution.states.states.values()));
        }
        self.errors.push(error(solution.next.values()));
    }

    fn should_stop(&mut self) -> bool {
        self.errors.last().is_some_and(|&error| error <= self.experiment.target)
    }
}
