//! `parapulse export`

use super::{Failure, Status};
use crate::result::{Stored, export, write_atomically};
use std::path::PathBuf;

/// Write a result's signals as a table
#[derive(clap::Args)]
pub struct Arguments {
    /// A result
    #[arg(value_name = "OUT.h5")]
    result: PathBuf,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let stored = Stored::read(&arguments.result)?;
    write_atomically(&arguments.output, export::csv(&stored).as_bytes()).map_err(Failure::failed)?;
    Ok(Status::Done)
}
