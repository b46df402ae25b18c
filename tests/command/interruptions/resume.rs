//! What `--resume` goes on from, and what it refuses.

use super::running::{Running, signal};
use super::{CHECKPOINT, CIRCUIT, ENDLESS, QUICK, RESULT, TRANSFORMER};
use super::{answer, files_in, resume, run};
use crate::support::{Finished, Scratch, project, solve};
use std::fs;

/// A folder in which a run was killed after its first checkpoint.
fn with_checkpoint(job: &str, settings: &[&str]) -> Scratch {
    let attempt = |_| {
        let scratch = Scratch::new();
        let mut running = Running::start(run(&scratch, None, job, settings).arg("--threads=1"));
        running.wait_until(|_| scratch.path(CHECKPOINT).exists());
        if !running.has_ended() {
            signal("KILL", running.id());
        }
        running.finish();
        // On a busy machine the run may have ended first.
        (scratch.path(CHECKPOINT).exists() && !scratch.path(RESULT).exists()).then_some(scratch)
    };
    (0..10).find_map(attempt).expect("no run has left a checkpoint")
}

fn resumed(scratch: &Scratch, job: &str, settings: &[&str]) -> Finished {
    Running::start(&mut resume(scratch, None, job, settings)).finish()
}

fn resumes_to_the_unbroken_answer(method: &str) {
    let method = format!("solver.method={}", method.replace('_', "-"));
    let settings = [&method, "solver.duration=0.06"];
    let scratch = with_checkpoint(TRANSFORMER, &settings);
    Running::start(&mut resume(&scratch, Some(3), TRANSFORMER, &settings))
        .finish()
        .expect(0)
        .says(&["resuming from out.h5.checkpoint after"]);
    answer(&scratch).assert_identical(&solve(TRANSFORMER, &settings));
    assert_eq!(files_in(&scratch.path("")), [RESULT]);
}

macro_rules! methods {
    ($($method:ident),*) => {$(
        #[test]
        fn $method() {
            resumes_to_the_unbroken_answer(stringify!($method));
        }
    )*};
}

methods!(auto, pp_ic, pp_pc, tp_eec, sequential, parareal, transient);

#[test]
fn a_result_that_ran_out_of_iterations_goes_on() {
    let scratch = Scratch::new();
    resumed(&scratch, TRANSFORMER, &["solver.max_iterations=2"])
        .expect(3)
        .says(&["solver.max_iterations = 2", "--resume"]);
    let rest = resumed(&scratch, TRANSFORMER, &[]).expect(0).says(&["out.h5 after iteration 2"]);
    assert!(!rest.stderr.contains("iteration   2"), "{}", rest.stderr);
    answer(&scratch).assert_identical(&solve(TRANSFORMER, &[]));
}

#[test]
fn with_nothing_to_resume_it_starts_afresh_and_a_finished_run_stays_as_it_is() {
    let (scratch, unbroken) = (Scratch::new(), solve(CIRCUIT, &[QUICK]));
    for phrase in ["nothing to resume at out.h5; starting afresh", "resuming from out.h5"] {
        resumed(&scratch, CIRCUIT, &[QUICK]).expect(0).says(&[phrase]);
        answer(&scratch).assert_identical(&unbroken);
    }
}

#[test]
fn the_tolerance_and_the_output_may_differ() {
    let scratch = Scratch::new();
    scratch.solve(CIRCUIT, &[QUICK, "solver.tolerance=1e-2"]);
    resumed(&scratch, CIRCUIT, &[QUICK, "output.frames=3"]).expect(0).says(&["resuming from"]);
    answer(&scratch).assert_identical(&solve(CIRCUIT, &[QUICK]));
}

#[test]
fn the_result_that_a_job_started_from_may_be_gone() {
    let scratch = Scratch::new();
    scratch.solve(CIRCUIT, &[QUICK, "solver.tolerance=1e-2"]);
    fs::rename(scratch.path(RESULT), scratch.path("start.h5")).unwrap();
    let settings = [QUICK, "solver.start=start.h5", "solver.max_iterations=2"];
    let unbroken = scratch.solve(CIRCUIT, &settings[..2]);
    Running::start(&mut run(&scratch, None, CIRCUIT, &settings)).finish().expect(3);
    fs::remove_file(scratch.path("start.h5")).unwrap();
    resumed(&scratch, CIRCUIT, &settings[..2]).expect(0);
    answer(&scratch).assert_identical(&unbroken);
}

#[test]
fn another_jobs_checkpoint_is_refused_and_kept() {
    let scratch = with_checkpoint(CIRCUIT, &ENDLESS);
    let checkpoint = fs::read(scratch.path(CHECKPOINT)).unwrap();
    for change in ["model.resistance=0.02", "solver.subintervals=8", "solver.method=pp-pc"] {
        resumed(&scratch, CIRCUIT, &[&ENDLESS[..], &[change]].concat())
            .expect(2)
            .says(&["out.h5.checkpoint is of another job"]);
    }
    resumed(&scratch, CIRCUIT, &[QUICK]).expect(2).says(&["model.inductance is 100"]);
    assert!(fs::read(scratch.path(CHECKPOINT)).unwrap() == checkpoint);
}

#[test]
fn a_truncated_or_damaged_checkpoint_is_refused() {
    let scratch = with_checkpoint(CIRCUIT, &ENDLESS);
    let whole = fs::read(scratch.path(CHECKPOINT)).unwrap();
    let truncated = [0, 20, whole.len() / 2, whole.len() - 1].map(|end| whole[..end].to_vec());
    let damaged = [0, whole.len() / 2, whole.len() - 1].map(|place| {
        let mut bytes = whole.clone();
        bytes[place] ^= 1;
        bytes
    });
    for bytes in truncated.into_iter().chain(damaged) {
        scratch.write(CHECKPOINT, bytes);
        resumed(&scratch, CIRCUIT, &ENDLESS)
            .expect(2)
            .says(&["out.h5.checkpoint", "damaged or cut short"]);
        assert_eq!(files_in(&scratch.path("")), [CHECKPOINT]);
    }
}

#[test]
fn meshes_and_tables_are_compared_by_content() {
    let scratch = Scratch::new();
    let once = "solver.max_iterations=1";
    resumed(&scratch, TRANSFORMER, &[once]).expect(3);
    for (key, file) in [
        ("model.mesh", "tests/data/small_transformer.msh"),
        ("model.material.0.bh_curve", "jobs/steel.csv"),
    ] {
        let content = fs::read_to_string(project(file)).unwrap();
        let moved = format!("{key}={}", scratch.write(key, &content));
        resumed(&scratch, TRANSFORMER, &[once, &moved]).expect(3).says(&["resuming from"]);
        scratch.write(key, content + "\n");
        resumed(&scratch, TRANSFORMER, &[once, &moved])
            .expect(2)
            .says(&["another job", &format!("the content of {key}")]);
    }
}
