//! Signals and the time limit.

use super::running::{Running, signal};
use super::{CIRCUIT, ENDLESS, TRANSFORMER, assert_whole_iterations_saved, files_in, resume, run};
use crate::support::{Finished, Scratch};

fn signalled(name: &str, ranks: Option<usize>) -> Finished {
    let scratch = Scratch::new();
    let mut running = Running::start(&mut run(&scratch, ranks, CIRCUIT, &ENDLESS));
    running.wait_for("iteration   3");
    signal(name, running.id());
    let finished = running.finish();
    assert_eq!(finished.stderr.matches("stopped by").count(), 1, "{}", finished.stderr);
    assert_whole_iterations_saved(&scratch);
    finished
}

#[test]
fn each_signal_stops_a_lone_process() {
    for name in ["TERM", "INT", "USR1"] {
        signalled(name, None).expect(3).says(&[&format!("stopped by SIG{name}; --resume")]);
    }
}

/// `mpirun` sends SIGTERM for either, kills a second later, and has a status of its own.
#[test]
fn the_result_is_saved_before_mpirun_kills() {
    for name in ["TERM", "INT"] {
        signalled(name, Some(3)).expect(1);
    }
}

#[test]
fn mpirun_passes_on_sigusr1_and_the_status() {
    signalled("USR1", Some(3)).expect(3);
}

#[test]
fn the_time_limit_stops_a_run() {
    for ranks in [None, Some(3)] {
        // However slow the machine is, there is then an iteration to save.
        let (scratch, once) = (Scratch::new(), ["solver.max_iterations=1"]);
        let settings = [&ENDLESS[..3], &once].concat();
        Running::start(&mut run(&scratch, None, CIRCUIT, &settings)).finish().expect(3);

        Running::start(resume(&scratch, ranks, CIRCUIT, &ENDLESS).arg("--time-limit=0.6s"))
            .finish()
            .expect(3)
            .says(&["stopped by the time limit"]);
        assert_whole_iterations_saved(&scratch);
    }
}

/// The iteration would outlast the test's patience, so the stop comes from within it.
#[test]
fn a_stop_within_the_first_iteration_leaves_no_result() {
    let settings = ["solver.method=pp-ic", "solver.fine_step=1e-9"];
    for ranks in [None, Some(3)] {
        let scratch = Scratch::new();
        let mut running = Running::start(&mut run(&scratch, ranks, TRANSFORMER, &settings));
        running.wait_for("pp-ic over a period");
        // Not needed to pass, but it lets the fine steps begin.
        std::thread::sleep(std::time::Duration::from_millis(300));
        signal("USR1", running.id());
        running.finish().expect(3).says(&["before the first iteration ended; there is no result"]);
        assert_eq!(files_in(&scratch.path("")), [""; 0]);
    }
}
