//! Results go to standard output, and everything else to standard error.

use super::Failure;
use std::fmt::Display;
use std::io::{ErrorKind, IsTerminal, Write, stderr, stdout};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static QUIET: AtomicBool = AtomicBool::new(false);

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Relaxed);
}

/// Whether progress can be drawn over itself.
pub fn is_live() -> bool {
    !QUIET.load(Relaxed) && understands_escapes()
}

fn understands_escapes() -> bool {
    stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// A reader that has gone away is no error.
pub fn print(result: impl Display) -> Result<(), Failure> {
    match stdout().write_all(format!("{}\n", result.to_string().trim_end()).as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::failed(format!("standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(result: &impl serde::Serialize) -> Result<(), Failure> {
    print(serde_json::to_string_pretty(result).expect("results are plain data"))
}

pub fn note(text: impl Display) {
    if !QUIET.load(Relaxed) {
        write_line(&text.to_string());
    }
}

pub fn warning(text: impl Display) {
    write_line(&format!("{}: {text}", coloured("warning", 33)));
}

pub fn error(text: impl Display) {
    write_line(&format!("{}: {text}", coloured("error", 31)));
}

fn coloured(word: &str, colour: u8) -> String {
    let is_wanted =
        understands_escapes() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if is_wanted { format!("\x1b[1;{colour}m{word}\x1b[0m") } else { word.into() }
}

/// In one piece, so that a launcher does not mix it with its own lines.
fn write_line(line: &str) {
    let _ = stderr().write_all(format!("{line}\n").as_bytes());
}
