//! `parapulse show`

use super::{Failure, Status, console};
use crate::result::{Stored, Summary};
use std::path::PathBuf;

/// Print the summary of a result
#[derive(clap::Args)]
#[command(after_help = "Example:\n  parapulse show job.h5 --json | jq .torque.mean")]
pub struct Arguments {
    /// A result, or a checkpoint
    #[arg(value_name = "OUT.h5")]
    result: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let summary = Summary::new(Stored::read(&arguments.result)?.run());
    console::print(if arguments.json { summary.to_json() } else { summary.to_string() })?;
    Ok(Status::Done)
}
