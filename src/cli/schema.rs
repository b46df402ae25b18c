//! `parapulse schema`

use super::{Failure, Status, console};
use crate::job::JobFile;
use schemars::generate::SchemaSettings;

const EXAMPLES: &str = "\
Example:
  parapulse schema > job.schema.json

An editor that uses Taplo then completes and checks a job whose first line is
  #:schema job.schema.json";

/// Print the JSON Schema of a job file, for editors
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {}

pub fn run(_: &Arguments) -> Result<Status, Failure> {
    // Editors know this draft better than the later ones.
    let mut schema = SchemaSettings::draft07().into_generator().into_root_schema_for::<JobFile>();
    schema.insert("title".into(), "parapulse job".into());
    console::print(format!("{:#}", schema.as_value()))?;
    Ok(Status::Done)
}
