//! The command line.

mod allocator;
mod build;
mod check;
mod check_drive;
mod check_losses;
mod compare;
mod completions;
mod console;
mod cycle;
mod export;
mod init;
mod many;
mod monitor;
mod narrator;
mod plot;
mod run;
mod schema;
mod session;
mod show;
mod study;

pub use allocator::Allocator;

use crate::job::{Job, JobError, Places, Sources};
use crate::ranks::{Launch, catch_panic};
use crate::result::ResultError;
use crate::run::RunError;
use clap::{Args, Parser, Subcommand};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  parapulse init induction-machine motor      write an example into the folder motor
  parapulse check motor/job.toml              see how it is understood
  parapulse run motor/job.toml                solve it on this machine's cores
  mpirun -n 20 parapulse run motor/job.toml   or on MPI ranks
  parapulse export job.h5 -o report.html      look at the result
  parapulse map motor/job.toml                efficiency over the speeds and torques of [map]

Exit status: 0 done; 1 the run failed; 2 bad input; 3 not converged, but saved;
4 the operating point is out of reach.";

/// Finds the periodic steady state of electric machines on PWM inverters, parallel in time.
#[derive(Parser)]
#[command(name = "parapulse", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print no progress; results, warnings and errors remain
    #[arg(long, short, global = true)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Arguments),
    Build(build::Arguments),
    Run(run::Arguments),
    Map(many::MapArguments),
    Sweep(many::SweepArguments),
    Cycle(cycle::Arguments),
    Check(check::Arguments),
    Show(show::Arguments),
    Export(export::Arguments),
    Compare(compare::Arguments),
    Study(study::Arguments),
    Materials(build::MaterialArguments),
    Schema(schema::Arguments),
    Completions(completions::Arguments),
}

#[derive(Args)]
struct JobArguments {
    /// The job file
    #[arg(value_name = "JOB.toml")]
    job: PathBuf,
    /// Change a key of the job, as in solver.tolerance=1e-5 or model.winding.0.resistance=2.2
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Remove a key or a table from the job, before any --set, as in supply.ramp or model.cage
    #[arg(long, value_name = "KEY")]
    unset: Vec<String>,
}

impl JobArguments {
    fn load(&self) -> Result<(Job, Places), Failure> {
        let (sources, places) = Sources::read(&self.job, &self.unset, &self.set)?;
        Ok((Job::new(sources)?, places))
    }

    /// The job as that method needs it, whichever the file names.
    fn load_for(&self, method: crate::Method) -> Result<(Job, Places), Failure> {
        let set = [&self.set[..], &[format!("solver.method={}", method.name())]].concat();
        Self { job: self.job.clone(), set, unset: self.unset.clone() }.load()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    NotConverged = 3,
    OutOfReach = 4,
}

#[derive(Debug)]
struct Failure {
    status: Status,
    message: String,
}

impl Failure {
    fn bad_input(cause: impl ToString) -> Self {
        Self { status: Status::BadInput, message: cause.to_string() }
    }

    fn failed(cause: impl ToString) -> Self {
        Self { status: Status::Failed, message: cause.to_string() }
    }

    fn report(self) -> Status {
        console::error(&self.message);
        self.status
    }
}

impl From<JobError> for Failure {
    fn from(error: JobError) -> Self {
        Self::bad_input(error)
    }
}

/// For a result that cannot be read or placed. One that cannot be written is [`Failure::failed`].
impl From<ResultError> for Failure {
    fn from(error: ResultError) -> Self {
        Self::bad_input(error)
    }
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        let status = match error {
            RunError::BadInput(_) => Status::BadInput,
            RunError::Failed(_) => Status::Failed,
            RunError::OutOfReach(_) => Status::OutOfReach,
            RunError::Stopped(_) => Status::NotConverged,
        };
        Self { status, message: error.to_string() }
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        let status = match error {
            crate::Error::Settings(_) => Status::BadInput,
            crate::Error::Stopped => Status::NotConverged,
            _ => Status::Failed,
        };
        Self { status, message: error.to_string() }
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    ExitCode::from(main_with(std::env::args_os().collect()))
}

/// Runs a command line, whose first word is the program, and gives the exit status.
pub fn main_with(arguments: Vec<OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) if Launch::is_first_copy() => error.exit(),
        // A launcher would end the first copy, which is speaking, as soon as another one failed.
        Err(_) => return Status::Done as u8,
    };
    console::set_quiet(cli.quiet);
    allocator::keep_freed_pages();
    // A panic becomes an error, which rank 0 reports once.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let outcome = catch_panic(|| {
        Ok(match cli.command {
            Command::Init(arguments) => init::run(&arguments),
            Command::Build(arguments) => build::run(&arguments),
            Command::Materials(arguments) => build::materials(&arguments),
            Command::Run(arguments) => run::run(&arguments),
            Command::Map(arguments) => many::map(&arguments),
            Command::Sweep(arguments) => many::sweep(&arguments),
            Command::Cycle(arguments) => cycle::run(&arguments),
            Command::Check(arguments) => check::run(&arguments),
            Command::Show(arguments) => show::run(&arguments),
            Command::Export(arguments) => export::run(&arguments),
            Command::Compare(arguments) => compare::run(&arguments),
            Command::Study(arguments) => study::run(&arguments),
            Command::Schema(arguments) => schema::run(&arguments),
            Command::Completions(arguments) => completions::run(&arguments),
        })
    });
    outcome.map_err(Failure::from).flatten().unwrap_or_else(Failure::report) as u8
}
