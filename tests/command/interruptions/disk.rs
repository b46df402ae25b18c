//! Folders that are missing, read-only, full, shared with another run, or without locks.

use super::running::{Running, signal};
use super::{CHECKPOINT, CIRCUIT, ENDLESS, QUICK, RESULT};
use super::{answer, assert_whole_iterations_saved, files_in, resume, run};
use crate::support::{Answer, BINARY, Finished, Scratch, run_arguments, skip, solve};
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::Command;

/// Runs the circuit behind a command that changes its surroundings.
fn run_behind(wrapper: &[&str], scratch: &Scratch, settings: &[&str], output: &str) -> Finished {
    let mut command = Command::new(wrapper[0]);
    command.args(&wrapper[1..]).arg(BINARY).args(run_arguments(CIRCUIT, settings, output));
    Running::start(command.current_dir(scratch.path(""))).finish()
}

#[test]
fn a_missing_or_read_only_folder_fails_before_any_solving() {
    let scratch = Scratch::new();
    let closed = scratch.path("closed");
    fs::create_dir(&closed).unwrap();
    fs::set_permissions(&closed, fs::Permissions::from_mode(0o555)).unwrap();
    let is_root = closed.metadata().unwrap().uid() == 0;
    let as_anyone: &[&str] =
        if is_root { &["setpriv", "--bounding-set=-dac_override"] } else { &["env"] };
    for (output, cause) in [("missing/out.h5", "not found"), ("closed/out.h5", "denied")] {
        let refused = run_behind(as_anyone, &scratch, &ENDLESS, output).expect(2);
        let refused = refused.says(&[output, "cannot be written", cause]);
        assert_eq!(refused.stderr.lines().count(), 1, "{}", refused.stderr);
    }
}

#[test]
fn a_full_disk_keeps_the_earlier_file() {
    const PRIVATE: [&str; 3] = ["unshare", "--map-root-user", "--mount"];
    // The disk has room for the earlier result and half of another, and goes with the shell.
    const ON_A_SMALL_DISK: &str = r#"
        mkdir -p disk && mount -t tmpfs -o size=$(($(wc -c <out.h5) * 3 / 2)) tmpfs disk || exit 99
        cp out.h5 disk && "$@"
        status=$?
        cp -r disk/. afterwards && exit $status"#;
    let mut probe = Command::new(PRIVATE[0]);
    if !probe.args(&PRIVATE[1..]).arg("true").output().is_ok_and(|probe| probe.status.success()) {
        return skip("mount namespaces are not allowed here");
    }
    let wrapper = [&PRIVATE[..], &["sh", "-c", ON_A_SMALL_DISK, "sh"]].concat();
    let at_once = [QUICK, "solver.tolerance=10"];
    for (settings, file) in [(&ENDLESS[..], CHECKPOINT), (&at_once, RESULT)] {
        let scratch = Scratch::new();
        let earlier = scratch.solve(CIRCUIT, &[QUICK]);
        run_behind(&wrapper, &scratch, settings, "disk/out.h5")
            .expect(1)
            .says(&[&format!("disk/{file}: it cannot be written: No space left")]);
        assert_eq!(files_in(&scratch.path("afterwards")), [RESULT]);
        Answer::read(&scratch.path("afterwards/out.h5")).assert_identical(&earlier);
    }
}

#[test]
fn a_limit_on_the_size_of_files_keeps_the_earlier_file() {
    let scratch = Scratch::new();
    let earlier = scratch.solve(CIRCUIT, &[QUICK]);
    run_behind(&["prlimit", "--fsize=20000"], &scratch, &ENDLESS, RESULT)
        .expect(1)
        .says(&["it cannot be written: File too large"]);
    assert_eq!(files_in(&scratch.path("")), [RESULT]);
    answer(&scratch).assert_identical(&earlier);
}

#[test]
fn a_second_run_on_one_output_is_refused() {
    let scratch = Scratch::new();
    let mut first = Running::start(&mut run(&scratch, None, CIRCUIT, &ENDLESS));
    first.wait_for("iteration   1");
    // Twice, since a refused run must not take the lock away with it.
    for _ in 0..2 {
        let second = Running::start(&mut run(&scratch, None, CIRCUIT, &[QUICK]));
        second.finish().expect(2).says(&["another run is writing this result"]);
    }
    signal("TERM", first.id());
    first.finish().expect(3);
    assert_whole_iterations_saved(&scratch);
}

#[test]
fn the_half_written_files_of_a_killed_run_are_cleared_away() {
    let scratch = Scratch::new();
    let of_another_run = ".out.h5.2~aaaaaa.partial";
    for name in [".out.h5~aaaaaa.partial", ".out.h5.checkpoint~aaaaaa.partial", of_another_run] {
        scratch.write(name, "half");
    }
    scratch.solve(CIRCUIT, &[QUICK]);
    assert_eq!(files_in(&scratch.path("")), [of_another_run, RESULT]);
}

/// A library to preload, with which `flock` fails as it does on NFS without a lock service.
fn without_locks(scratch: &Scratch) -> std::path::PathBuf {
    let source = "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }";
    let (source, library) = (scratch.write("no_locks.c", source), scratch.path("no_locks.so"));
    let mut compile = Command::new("cc");
    Running::start(compile.args(["-shared", "-fPIC", &source, "-o"]).arg(&library))
        .finish()
        .expect(0);
    library
}

#[test]
fn without_locks_runs_resume_and_two_at_once_leave_a_whole_file() {
    let scratch = Scratch::new();
    let library = without_locks(&scratch);
    let start = |mut command: Command| Running::start(command.env("LD_PRELOAD", &library));

    start(run(&scratch, None, CIRCUIT, &[QUICK, "solver.max_iterations=2"])).finish().expect(3);
    start(resume(&scratch, None, CIRCUIT, &[QUICK])).finish().expect(0).says(&["resuming from"]);
    let unbroken = solve(CIRCUIT, &[QUICK]);
    answer(&scratch).assert_identical(&unbroken);

    let mut first = start(run(&scratch, None, CIRCUIT, &ENDLESS));
    first.wait_for("iteration   1");
    start(run(&scratch, None, CIRCUIT, &[QUICK])).finish().expect(0);
    answer(&scratch).assert_identical(&unbroken);
    signal("TERM", first.id());
    first.finish().expect(3);
    assert_whole_iterations_saved(&scratch);
}
