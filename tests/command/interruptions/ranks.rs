//! Many ranks, ranks without the job's files, and ranks that fail.

use super::running::{Running, signal};
use super::{CIRCUIT, ENDLESS, TRANSFORMER, answer, assert_whole_iterations_saved, files_in, run};
use crate::support::{BINARY, SMALL_MACHINE, Scratch, mpirun, project, solve};
use parapulse::mpi::traits::Communicator;
use parapulse::{Error, Propagator, Settings, Solver, Span, Trace};
use std::fs;

#[test]
fn sixty_four_ranks_give_the_one_rank_answer() {
    let (scratch, settings) = (Scratch::new(), ["solver.subintervals=64"]);
    Running::start(&mut run(&scratch, Some(64), TRANSFORMER, &settings)).finish().expect(0);
    assert_eq!(answer(&scratch).figure("/ranks"), 64.0);
    answer(&scratch).assert_identical(&Scratch::new().solve_on(Some(1), TRANSFORMER, &settings));
}

#[test]
fn only_rank_0_needs_the_files() {
    let (scratch, elsewhere) = (Scratch::new(), Scratch::new());
    for (name, file) in [
        ("job.toml", TRANSFORMER),
        ("small_transformer.msh", "tests/data/small_transformer.msh"),
        ("steel.csv", "jobs/steel.csv"),
    ] {
        scratch.write(name, fs::read_to_string(project(file)).unwrap().replace("../../jobs/", ""));
    }
    let arguments = ["run", "job.toml", "-o", "out.h5"];
    let mut command = scratch.command(Some(1));
    command.args(arguments).args([":", "-n", "2", "--wdir"]).arg(elsewhere.path(""));
    Running::start(command.arg(BINARY).args(arguments)).finish().expect(0);
    assert_eq!(answer(&scratch).figure("/ranks"), 3.0);
    answer(&scratch).assert_identical(&solve(TRANSFORMER, &[]));
    assert_eq!(files_in(&elsewhere.path("")), [""; 0]);
}

#[test]
fn newton_failing_on_other_ranks_ends_all_with_one_message() {
    let scratch = Scratch::new();
    // In no phase does the spike touch a coarse step's end, or the last quarter, rank 0's.
    scratch.write("spike.csv", "t,v\n0,0\n1.15e-3,0\n1.2e-3,1e30\n1.25e-3,0\n0.02,0\n");
    let settings = [
        "supply.waveform=samples",
        "supply.samples=spike.csv",
        "supply.amplitude=1e15",
        "solver.method=pp-ic",
        "solver.subintervals=4",
        "solver.coarse_input=fine",
    ];
    let failed = Running::start(&mut run(&scratch, Some(4), SMALL_MACHINE, &settings)).finish();
    let failed = failed.expect(1).says(&["error: on rank "]);
    assert_eq!(failed.stderr.matches("error: ").count(), 1, "{}", failed.stderr);
    assert_eq!(files_in(&scratch.path("")), ["spike.csv"]);
}

#[test]
fn when_another_rank_dies_rank_0_saves_and_speaks_once() {
    let scratch = Scratch::new();
    let mut running = Running::start(&mut run(&scratch, Some(3), CIRCUIT, &ENDLESS));
    running.wait_for("iteration   3");
    signal("KILL", running.ranks()[2]);
    let ended = running.finish().expect(128 + 9);
    let messages = ["error: ", "warning: "].map(|kind| ended.stderr.matches(kind).count());
    assert_eq!(messages, [0, 1], "{}", ended.stderr);
    assert_whole_iterations_saved(&scratch);
}

/// A frozen rank is to the others like a dead one, but lets the test choose when they are stopped.
#[test]
fn a_message_that_cannot_be_delivered_does_not_keep_rank_0_from_saving() {
    let scratch = Scratch::new();
    // So many start states are too long to be sent unless their receiver takes part.
    let settings = [&ENDLESS[..], &["solver.subintervals=20000"]].concat();
    for _ in 0..3 {
        let mut running = Running::start(&mut run(&scratch, Some(2), CIRCUIT, &settings));
        running.wait_for("iteration   2");
        let ranks = running.ranks();
        signal("STOP", ranks[1]);
        // Not needed to pass, but it lets rank 0 get as far as it can.
        std::thread::sleep(std::time::Duration::from_millis(100));
        signal("USR1", ranks[0]);
        running.wait_for("stopped by SIGUSR1");
        signal("CONT", ranks[1]);
        running.finish().expect(3);
    }
}

/// Panics on rank 2.
struct Brittle(i32);

impl Propagator for Brittle {
    fn rest(&mut self) -> Result<Vec<f64>, Error> {
        Ok(vec![1.0])
    }

    fn propagate(&mut self, _: &Span, state: &mut [f64], _: &mut Trace) -> Result<(), Error> {
        assert!(self.0 != 2, "it broke");
        state[0] /= 2.0;
        Ok(())
    }
}

/// No job makes the command panic, so this test starts itself under `mpirun` as a library's user.
#[test]
fn a_panic_on_another_rank_is_an_error_on_all() {
    if std::env::var_os("OMPI_COMM_WORLD_RANK").is_some() {
        let universe = parapulse::mpi::initialize().unwrap();
        let solver = Solver::new(Settings::new(1.0, 1e-3)).on(&universe.world());
        let error = solver.solve(&mut Brittle(universe.world().rank())).unwrap_err();
        return assert_eq!(error.to_string(), "on rank 2: panic: it broke");
    }
    let (scratch, mut command) = (Scratch::new(), mpirun(3));
    command.env("OMPI_MCA_orte_tmpdir_base", scratch.path(""));
    command.arg(std::env::current_exe().unwrap()).arg("a_panic_on_another_rank");
    let ranks = Running::start(&mut command).finish().expect(0);
    assert_eq!(ranks.stdout.matches("1 passed").count(), 3, "{}", ranks.stdout);
}
