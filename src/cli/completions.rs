//! `parapulse completions`

use super::{Cli, Failure, Status, console};
use clap::CommandFactory;
use clap_complete::Shell;

const EXAMPLES: &str = "\
Examples:
  source <(parapulse completions bash)
  parapulse completions zsh > ~/.zfunc/_parapulse
  parapulse completions fish > ~/.config/fish/completions/parapulse.fish";

/// Print a script that lets a shell complete this command
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The shell that is to read the script
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    // The generator would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "parapulse", &mut script);
    console::print(String::from_utf8_lossy(&script))?;
    Ok(Status::Done)
}
