//! What is printed where: on terminals, into logs and into closed pipes.

use crate::support::{BINARY, Finished, Scratch, project, run_arguments};
use std::process::{Command, Stdio};

const ESCAPE: char = '\x1b';

fn short_run() -> Vec<String> {
    run_arguments("jobs/rl_circuit.toml", &["solver.fine_step=1e-5"], "out.h5")
}

/// Long enough for the solver to report its progress.
fn longer_run() -> Vec<String> {
    let settings = ["solver.method=transient", "solver.duration=0.2"];
    run_arguments("tests/data/small_transformer.toml", &settings, "out.h5")
}

/// Both streams come back as standard output.
fn on_terminal(arguments: &[String], variables: &[(&str, &str)]) -> Finished {
    let scratch = Scratch::new();
    let words = [BINARY].into_iter().chain(arguments.iter().map(String::as_str));
    let line: String = words.map(|word| format!("'{}' ", word.replace('\'', r"'\''"))).collect();
    let mut script = Command::new("script");
    script.args(["--quiet", "--return", "--command", &line, "/dev/null"]);
    script.env("TERM", "xterm").env_remove("NO_COLOR").envs(variables.iter().copied());
    script.current_dir(scratch.path("")).stdin(Stdio::null()).output().unwrap().into()
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let (scratch, job) = (Scratch::new(), project("jobs/rl_circuit.toml"));
    let run = short_run();
    let commands: [&[&str]; 9] = [
        &Vec::from_iter(run.iter().map(String::as_str)),
        &["show", "out.h5"],
        &["check", &job],
        &["study", &job, "--set", "solver.fine_step=1e-4"],
        &["compare", &job, "--set", "solver.fine_step=1e-5", "--methods", "auto"],
        &["init"],
        &["schema"],
        &["completions", "bash"],
        &["--help"],
    ];
    for arguments in commands {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = scratch.command(None);
        command.args(arguments).stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(0), "{arguments:?}");
    }
}

#[test]
fn a_log_gets_plain_lines() {
    let scratch = Scratch::new();
    for ranks in [None, Some(2)] {
        let run = Finished::from(scratch.command(ranks).args(short_run()).output().unwrap());
        let run = run.expect(0);
        assert_eq!(run.stderr.matches("iteration   1 ").count(), 1, "{run:?}");
        assert!(!(run.stderr + &run.stdout).contains([ESCAPE, '\r']));
    }
}

#[test]
fn quiet_leaves_results_and_errors() {
    let scratch = Scratch::new();
    let settings = ["solver.fine_step=1e-5", "solver.method=auto"];
    let mut arguments = run_arguments("jobs/rl_circuit.toml", &settings, "out.h5");
    arguments.push("--quiet".into());
    let run = scratch.parapulse(&arguments).expect(0);
    assert!(run.stderr.is_empty() && run.stdout.contains("flux"), "{run:?}");
    scratch.parapulse(&["-q", "run", "missing.toml"]).expect(2).says(&["error", "missing.toml"]);
}

#[test]
fn a_terminal_gets_a_bar_unless_it_is_dumb_or_the_run_quiet() {
    let has_bar = |run: Finished| run.expect(0).stdout.contains("transient [");
    assert!(has_bar(on_terminal(&longer_run(), &[])));
    assert!(!has_bar(on_terminal(&longer_run(), &[("TERM", "dumb")])));
    assert!(!has_bar(on_terminal(&[longer_run(), vec!["--quiet".into()]].concat(), &[])));
}

#[test]
fn no_color_takes_the_colours_off_a_terminal() {
    for mistake in [["check", "missing.toml"], ["check", "--unknown"]] {
        let is_coloured = |variables: &[(&str, &str)]| {
            on_terminal(&mistake.map(String::from), variables).expect(2).stdout.contains(ESCAPE)
        };
        assert!(is_coloured(&[]) && !is_coloured(&[("NO_COLOR", "1")]), "{mistake:?}");
    }
}
