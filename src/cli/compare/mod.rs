//! `parapulse compare`

mod chart;

use super::monitor::Monitor;
use super::plot::Plot;
use super::run::load_start;
use super::session::{Session, ThreadArguments};
use super::{Failure, JobArguments, Status, console};
use crate::job::Job;
use crate::method::{Method, Schedule, Settings, Solution};
use crate::result::summary::Section;
use serde::Serialize;
use std::path::PathBuf;
use std::time::Instant;

const EXAMPLES: &str = "\
Examples:
  parapulse compare job.toml --plot work.svg
  mpirun -n 20 parapulse compare job.toml --methods sequential,pp-ic --json";

const METHODS: [Method; 6] =
    [Method::Sequential, Method::Parareal, Method::PpIc, Method::PpPc, Method::TpEec, Method::Auto];

/// Solve one job by each method, and compare their work and their answers
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    job: JobArguments,
    /// Only these, of sequential, parareal, pp-ic, pp-pc, tp-eec and auto
    #[arg(long, value_name = "LIST", value_delimiter = ',', num_args = 1.., value_parser = parse_method)]
    methods: Vec<Method>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Draw a bar chart of the effective linear solves
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    threads: ThreadArguments,
}

#[derive(Serialize)]
struct Comparison {
    tolerance: f64,
    /// The method against whose answer the differences are taken: the first.
    reference: Option<&'static str>,
    methods: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    method: &'static str,
    converged: bool,
    iterations: usize,
    fine_steps: u64,
    effective_linear_solves: u64,
    wall_seconds: f64,
    /// Sequential stepping's effective linear solves over this method's.
    ratio_to_sequential: Option<f64>,
    /// The largest difference in a current, the torque or the conductors' loss, relative to that signal's peak.
    difference: f64,
}

fn parse_method(name: &str) -> Result<Method, String> {
    let names = || METHODS.map(Method::name).join(", ");
    Method::named(name.trim())
        .filter(|method| METHODS.contains(method))
        .ok_or_else(|| format!("the methods are {}", names()))
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    Session::run(&arguments.threads, None, |session| {
        let plot = Plot::claim(&arguments.plot)?;
        // The job is built for a steady state, whatever method it names.
        let set = [&arguments.job.set[..], &["solver.method=auto".into()]].concat();
        let (mut job, places) = JobArguments { job: arguments.job.job.clone(), set }.load()?;
        load_start(&mut job, &places)?;
        job.schedule()?;
        job.warnings.iter().for_each(console::warning);
        let comparison = compare(session, &job, &arguments.methods)?;
        let json =
            || serde_json::to_string_pretty(&comparison).expect("a comparison is plain data");
        console::print(if arguments.json { json() } else { comparison.table().to_string() })?;
        plot.write(|| chart::draw(&comparison))?;
        let is_whole =
            session.alarm.cause().is_none() && comparison.methods.iter().all(|row| row.converged);
        Ok(if is_whole { Status::Done } else { Status::NotConverged })
    })
}

fn compare(session: &Session, job: &Job, picked: &[Method]) -> Result<Comparison, Failure> {
    let is_picked = |method: Method| picked.is_empty() || picked.contains(&method);
    let mut problem = job.problem.clone();
    let mut comparison =
        Comparison { tolerance: job.settings.tolerance, reference: None, methods: Vec::new() };
    let (mut reference, mut sequential) = (None::<Solution>, None::<(f64, u64)>);
    for method in METHODS {
        // Parareal runs for as long as sequential stepping needed.
        if !(is_picked(method) || method == Method::Sequential && is_picked(Method::Parareal)) {
            continue;
        }
        let mut settings = Settings {
            method,
            frames: 0,
            duration: sequential.map(|(duration, _)| duration),
            ..job.settings.clone()
        };
        if method == Method::Parareal {
            // The same coarse propagator as PP-IC's.
            let pp_ic = Schedule::new(
                &Settings { method: Method::PpIc, ..settings.clone() },
                problem.propagator(),
                job.problem.unknowns(),
            )?;
            settings.coarse_step = Some(pp_ic.coarse_step);
        }
        let schedule = match Schedule::new(&settings, problem.propagator(), job.problem.unknowns())
        {
            Err(cause) if picked.is_empty() => {
                console::warning(format!("{} is left out: {cause}", method.name()));
                continue;
            }
            schedule => schedule?,
        };
        let (mut monitor, start) =
            (Monitor::new(session.alarm.clone(), &schedule, 0), Instant::now());
        let solution = match session
            .solver(job, settings)
            .observer(&mut monitor)
            .solve(problem.propagator())
        {
            Ok(Some(solution)) if session.alarm.cause().is_none() => solution,
            Ok(_) | Err(crate::Error::Stopped) => break,
            Err(error) => return Err(Failure::failed(format!("{}: {error}", method.name()))),
        };
        let solves = solution.work.effective_linear_solves;
        if method == Method::Sequential {
            sequential = Some((
                (solution.iterations() * solution.periods) as f64 * job.settings.period,
                solves,
            ));
        }
        if is_picked(method) {
            comparison.reference.get_or_insert(method.name());
            comparison.methods.push(Row {
                method: method.name(),
                converged: solution.converged,
                iterations: solution.iterations(),
                fine_steps: solution.work.fine_steps,
                effective_linear_solves: solves,
                wall_seconds: start.elapsed().as_secs_f64(),
                ratio_to_sequential: sequential
                    .map(|(_, sequential)| sequential as f64 / solves as f64),
                difference: reference
                    .as_ref()
                    .map_or(0.0, |reference| difference(reference, &solution)),
            });
            reference.get_or_insert(solution);
        }
    }
    Ok(comparison)
}

/// Over the window, which for a run from rest is its end.
fn difference(reference: &Solution, other: &Solution) -> f64 {
    let is_compared = |name: &str| {
        name.starts_with("current_") || ["torque", "conductor_loss", "flux"].contains(&name)
    };
    let mut worst = 0.0;
    for ((signal, expected), (_, values)) in reference.signals.iter().zip(&other.signals) {
        let pairs = || expected.iter().rev().zip(values.iter().rev());
        let peak = pairs().map(|(expected, _)| expected.abs()).fold(0.0, f64::max);
        if is_compared(&signal.name) && peak > 0.0 {
            worst = pairs()
                .map(|(expected, value)| (expected - value).abs() / peak)
                .fold(worst, f64::max);
        }
    }
    worst
}

impl Comparison {
    fn table(&self) -> Section {
        let title = format!(
            "At tolerance {:e}; differences are from {}",
            self.tolerance,
            self.reference.unwrap_or("nothing")
        );
        let header = [
            "method",
            "iterations",
            "fine steps",
            "effective solves",
            "wall time",
            "ratio to sequential",
            "difference",
        ];
        let mut table = Section::new(title, &header);
        for row in &self.methods {
            table.rows.push(vec![
                row.method.into(),
                format!(
                    "{}{}",
                    if row.converged { "" } else { "not converged in " },
                    row.iterations
                ),
                row.fine_steps.to_string(),
                row.effective_linear_solves.to_string(),
                format!("{:.2} s", row.wall_seconds),
                row.ratio_to_sequential.map_or("-".into(), |ratio| format!("{ratio:.1}")),
                format!("{:.1e}", row.difference),
            ]);
        }
        table
    }
}
