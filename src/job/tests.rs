//! Whatever a job says, it is built or refused, and nothing panics. Jobs may share a device.

use super::keys::flatten;
use super::*;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

const JOBS: [&str; 4] = [
    "tests/reference/cage.toml",
    "tests/data/small_magnet_motor.toml",
    "tests/data/small_transformer.toml",
    "jobs/rl_circuit.toml",
];

#[rustfmt::skip]
const VALUES: [&str; 28] = [
    "0", "1", "2", "-1", "3", "1e-18", "1e15", "-1e15", "1e308", "nan", "inf", "9223372036854775807", "0.5", "true",
    "[]", "[[]]", "[1, 2]", "{}", "\"\"", "rim", "bars", "stator edge", "rotor edge", "stator air", "[\"rim\"]",
    "[\"stator iron\", \"rotor iron\"]", "[[\"rim\", \"rim\"]]", "auto",
];

fn read(job: &str, settings: &[String]) -> Result<Sources, JobError> {
    Sources::read(&std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(job), &[], settings)
        .map(|(sources, _)| sources)
}

/// What is accepted can also be stored and read back as the same job.
fn build(sources: Sources) {
    let Ok(mut job) = Job::new(sources) else { return };
    let Ok(schedule) = job.schedule() else { return };
    let mut stored =
        Job::new(Sources { job: job.to_toml(&schedule), ..job.sources.clone() }).unwrap();
    let stored_schedule = stored.schedule().unwrap();
    assert_eq!(stored_schedule.describe(), schedule.describe());
    assert_eq!(stored.identity(&stored_schedule), job.identity(&schedule));
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_value_of_any_key(job in select(&JOBS[..]), changes in prop::collection::vec((any::<Index>(), select(&VALUES[..])), 1..3)) {
        let keys = flatten(&read(job, &[]).unwrap().job);
        let settings: Vec<String> = changes.iter().map(|(key, value)| format!("{}={value}", key.get(&keys).0)).collect();
        match read(job, &settings) {
            Ok(sources) => build(sources),
            Err(error) => prop_assert!(error.0.contains(job)),
        }
    }

    #[test]
    fn any_change_of_the_text(job in select(&JOBS[..]), start in any::<Index>(), length in 0..40usize, filler in "[ -~\n]{0,3}") {
        let mut sources = read(job, &[]).unwrap();
        let start = start.index(sources.job.len());
        sources.job.replace_range(start..(start + length).min(sources.job.len()), &filler);
        build(sources);
    }
}

#[test]
fn one_machine_runs_at_several_speeds_and_supplies_with_the_bits_of_separate_runs() {
    let sources = |settings: &[&str]| {
        let short = ["solver.method=transient", "solver.duration=1e-3", "solver.fine_step=5e-5"];
        let settings: Vec<_> = short.iter().chain(settings).map(|it| it.to_string()).collect();
        read("tests/reference/cage.toml", &settings).unwrap()
    };
    let solve = |job: &mut Job| {
        crate::Solver::new(job.settings.clone()).solve(job.problem.propagator()).unwrap()
    };
    let shares =
        |a: &Job, b: &Job| std::ptr::eq(a.problem.model().unwrap(), b.problem.model().unwrap());
    let mut first = Job::new(sources(&[])).unwrap();
    let first_solution = solve(&mut first);
    for settings in [
        &["model.rotor.rpm=0"][..],
        &["model.rotor.rpm=-700", "supply.amplitude=100"],
        &["supply.frequency=80", "supply.waveform=step", "model.winding.1.phase_degrees=-110"],
    ] {
        let mut sharing = Job::beside(sources(settings), first.discretised.as_ref()).unwrap();
        assert!(shares(&sharing, &first));
        let solution = solve(&mut sharing);
        assert!(solution == solve(&mut Job::new(sources(settings)).unwrap()), "{settings:?}");
        assert!(solution != first_solution);
    }
    assert!(!shares(
        &Job::beside(sources(&["model.length=0.2"]), first.discretised.as_ref()).unwrap(),
        &first
    ));
}
