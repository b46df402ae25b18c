//! `parapulse study`: PP-IC's measured convergence on the RL circuit, beside the theory.

mod theory;

use super::session::ThreadArguments;
use super::{Failure, JobArguments, Status, console};
use crate::job::Problem;
use crate::method::{CoarseInput, Method, Observer, Settings, Solution, Solver, Start};
use crate::model::RlCircuit;
use crate::result::summary::Section;
use serde::Serialize;
use std::sync::Mutex;
use theory::Theory;

const MAX_POWER: u32 = 17;
/// The iterations that a slow circuit may take, unless the job allows more.
const MAX_ITERATIONS: usize = 1000;

/// Measure PP-IC's convergence factors on an RL circuit, for 2 to 131,072 subintervals
#[derive(clap::Args)]
#[command(after_help = "Example:\n  parapulse study jobs/rl_circuit.toml --json")]
pub struct Arguments {
    #[command(flatten)]
    job: JobArguments,
    /// K is the first iteration whose error in the flux is at most this, in Wb
    #[arg(long, value_name = "FLUX", default_value_t = 1e-7)]
    error: f64,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: ThreadArguments,
}

#[derive(Serialize)]
struct Study {
    /// The periodic fine solution at `t = 0`, in Wb.
    periodic_flux: f64,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    p: u32,
    subintervals: usize,
    /// `ΔT`, in s.
    coarse_step: f64,
    /// `x_256`
    bound: Option<f64>,
    asymptotic_factor: f64,
    sine: Measured,
    step: Measured,
}

#[derive(Serialize)]
struct Measured {
    /// `K`, unless the iterations ran out.
    iterations: Option<usize>,
    /// `‖e_0‖`, in Wb.
    initial_error: f64,
    /// `ρ_num = (‖e_K‖ / ‖e_0‖)^(1/K)`
    factor: f64,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let set = [&arguments.job.set[..], &["solver.method=pp-ic".into()]].concat();
    let (mut job, _) = JobArguments { job: arguments.job.job.clone(), set }.load()?;
    job.schedule()?;
    let Problem::RlCircuit(circuit) = &job.problem else {
        return Err(Failure::bad_input(format!(
            "{}: model.kind: the study is of an \"rl-circuit\"",
            job.sources.name
        )));
    };
    if !(arguments.error > 0.0 && arguments.error.is_finite()) {
        return Err(Failure::bad_input(format!(
            "--error {}: it must be positive and finite",
            arguments.error
        )));
    }
    let max_iterations = job.settings.max_iterations.max(MAX_ITERATIONS);
    let settings =
        Settings { max_iterations, ..Settings::new(job.settings.period, job.settings.fine_step) };
    let experiment = Experiment {
        circuit,
        periodic: periodic_flux(circuit, &settings)?,
        settings,
        target: arguments.error,
    };
    let study = Study {
        periodic_flux: experiment.periodic[0],
        rows: experiment.rows(arguments.threads.count(false))?,
    };
    let json = || serde_json::to_string_pretty(&study).expect("a study is plain data");
    console::print(if arguments.json { json() } else { study.table().to_string() })?;
    let is_whole =
        study.rows.iter().all(|row| row.sine.iterations.and(row.step.iterations).is_some());
    Ok(if is_whole { Status::Done } else { Status::NotConverged })
}

/// The periodic fine solution at every step from `t = 0` on. The circuit is linear, so the ends
/// of two periods give it.
fn periodic_flux(circuit: &RlCircuit, settings: &Settings) -> Result<Vec<f64>, Failure> {
    let period_from = |flux: f64| -> Result<Vec<f64>, Failure> {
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

struct Experiment<'a> {
    circuit: &'a RlCircuit,
    settings: Settings,
    periodic: Vec<f64>,
    target: f64,
}

impl Experiment<'_> {
    /// The coarse sweep is serial, so threads do best on a row each.
    fn rows(&self, threads: usize) -> Result<Vec<Row>, Failure> {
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
        Ok(rows)
    }

    fn row(&self, p: u32) -> Result<Row, crate::Error> {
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

    fn measure(
        &self,
        subintervals: usize,
        coarse_input: CoarseInput,
    ) -> Result<Measured, crate::Error> {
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

impl Study {
    fn table(&self) -> Section {
        let title = format!(
            "PP-IC on N = 2^p subintervals; the periodic flux at t = 0 is {:.8e} Wb",
            self.periodic_flux
        );
        let header = [
            "p",
            "N",
            "x_256",
            "true factor",
            "sine: K",
            "‖e_0‖",
            "ρ_num",
            "step: K",
            "‖e_0‖",
            "ρ_num",
        ];
        let mut table = Section::new(title, &header);
        for row in &self.rows {
            let bound = row.bound.map_or("-".into(), |bound| format!("{bound:.6}"));
            let mut cells = vec![
                row.p.to_string(),
                row.subintervals.to_string(),
                bound,
                format!("{:.6}", row.asymptotic_factor),
            ];
            for measured in [&row.sine, &row.step] {
                let iterations =
                    measured.iterations.map_or("-".into(), |iterations| iterations.to_string());
                cells.extend([
                    iterations,
                    format!("{:.4e}", measured.initial_error),
                    format!("{:.6}", measured.factor),
                ]);
            }
            table.rows.push(cells);
        }
        table
    }
}
