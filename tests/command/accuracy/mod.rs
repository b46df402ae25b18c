//! Runs without a fine step, against fixed steps and closed forms.

mod any_speed;
mod equations;
mod repeatable;

use crate::support::{Answer, solve};

/// Takes a job's fine step away.
const CHOSEN: &str = "solver={}";
const MAGNET_MOTOR: &str = "tests/reference/magnet_motor.toml";
const CAGE: &str = "tests/reference/cage.toml";
const TRANSFORMER: &str = "tests/data/small_transformer.toml";

/// Each figure with what the manual takes its error as a share of.
fn figures(answer: &Answer) -> Vec<(String, f64, f64)> {
    let losses = ["winding", "conductor", "ring"].map(|part| format!("/power/{part}_loss"));
    let all: f64 = losses.iter().map(|loss| answer.figure(loss)).sum();
    let mut figures = Vec::from(losses.map(|loss| (loss, 1.0, all / 10.0)));
    for w in 0..answer.summary["windings"].as_array().unwrap().len() {
        figures.push((format!("/windings/{w}/rms_current"), 1.0, 0.0));
        figures.push((format!("/windings/{w}/thd"), 3.0, 0.0));
    }
    figures.extend(
        [("/torque/mean", 1.0), ("/torque/ripple", 3.0), ("/power/iron_loss/total", 3.0)]
            .map(|(name, times)| (name.into(), times, 0.0)),
    );
    let scaled = |(name, times, least): (String, f64, f64)| {
        let value = answer.summary.pointer(&name)?.as_f64()?;
        Some((name, value, times * value.abs().max(least)))
    };
    figures.into_iter().filter_map(scaled).collect()
}

/// Backward Euler at a step and at half of it, extrapolated to none.
fn assert_meets_fixed_steps(job: &str, settings: &[&str], step: f64, ripple: &str) {
    let [coarse, fine] = [step, step / 2.0].map(|step| {
        let step = format!("solver.fine_step={step}");
        solve(job, &[settings, &[CHOSEN, &step, "supply.sampling=average"]].concat())
    });
    let answer = solve(job, &[settings, &[CHOSEN]].concat());
    assert_eq!(answer.summary["ripple"], ripple);
    assert!(
        answer.figure("/accuracy/estimated") <= 0.01 && answer.figure("/accuracy/asked") == 0.01
    );
    for (name, value, scale) in figures(&answer) {
        let limit = 2.0 * fine.figure(&name) - coarse.figure(&name);
        assert!((value - limit).abs() <= 0.01 * scale, "{name}: {value} against {limit}");
    }
    assert!(answer.time.is_sorted_by(|a, b| a < b));
    assert!((answer.time.last().unwrap() / fine.time.last().unwrap() - 1.0).abs() < 1e-9);
}

#[test]
fn a_slow_carrier_is_resolved() {
    assert_meets_fixed_steps(MAGNET_MOTOR, &[], 2e-6, "resolved");
}

/// Equal steps of two lengths agree here on a loss in the magnets that is 1.7 % too high.
#[test]
fn eddy_currents_that_set_in_within_a_step_are_followed() {
    let settings = ["supply.carrier=3000", "supply.depth=0.7"];
    assert_meets_fixed_steps(MAGNET_MOTOR, &settings, 1e-6, "resolved");
}

#[test]
fn a_fast_carrier_is_linearised() {
    assert_meets_fixed_steps(MAGNET_MOTOR, &["supply.carrier=5000"], 1e-6, "linearised");
}

/// Linearised, the magnets' loss would be 1.3 % too high.
#[test]
fn a_carrier_whose_sidebands_meet_the_slots_harmonics_is_resolved() {
    let settings = ["supply.carrier=6300", "supply.depth=0.91", "supply.phase_degrees=-18"];
    assert_meets_fixed_steps(MAGNET_MOTOR, &settings, 5e-7, "resolved");
}

/// At a large slip it converges far more slowly than the other figures.
#[test]
fn a_cage_motors_iron_loss() {
    let loss = "model.material.0.iron_loss={ hysteresis = 190, eddy = 1.3, excess = 3 }";
    let settings =
        [loss, "supply.carrier=4950", "supply.amplitude=299", "model.rotor.rpm=1312.5", CHOSEN];
    let iron_loss =
        |more: &[&str]| solve(CAGE, &[&settings, more].concat()).figure("/power/iron_loss/total");
    let [coarse, fine] = ["solver.fine_step=2e-6", "solver.fine_step=1e-6"]
        .map(|step| iron_loss(&[step, "supply.sampling=average"]));
    for accuracy in [0.02, 0.002] {
        let error =
            iron_loss(&[&format!("solver.accuracy={accuracy}")]) / (2.0 * fine - coarse) - 1.0;
        assert!(error.abs() < 3.0 * accuracy, "{error} at {accuracy}");
    }
}

#[test]
fn a_saturating_transformer() {
    assert_meets_fixed_steps(TRANSFORMER, &["supply.carrier=500"], 4e-6, "resolved");
}

#[test]
fn a_run_from_rest_is_the_same_by_both_methods_and_by_fixed_steps() {
    let from_rest = |more: &[&str]| solve(TRANSFORMER, &[more, &["solver.duration=0.03"]].concat());
    let fixed =
        from_rest(&["solver.method=transient", "solver.fine_step=1e-6", "supply.sampling=average"]);
    for method in ["solver.method=transient", "solver.method=parareal"] {
        let answer = from_rest(&[CHOSEN, method]);
        for figure in
            ["/windings/0/rms_current", "/windings/1/rms_current", "/signals/current_primary/max"]
        {
            let (ours, theirs) = (answer.figure(figure), fixed.figure(figure));
            assert!(
                (ours / theirs - 1.0).abs() < 0.01,
                "{method} {figure}: {ours} against {theirs}"
            );
        }
    }
}

#[test]
fn every_steady_state_method_meets_the_accuracy() {
    let damped = ["supply.waveform=step", "supply.amplitude=200"];
    let fixed = solve(
        MAGNET_MOTOR,
        &[&damped[..], &[CHOSEN, "solver.fine_step=2e-6", "supply.sampling=average"]].concat(),
    );
    for method in ["auto", "pp-pc", "pp-ic", "sequential", "tp-eec"] {
        let answer = solve(
            MAGNET_MOTOR,
            &[&damped[..], &[CHOSEN, &format!("solver.method={method}")]].concat(),
        );
        for figure in ["/windings/0/rms_current", "/torque/mean"] {
            let (ours, theirs) = (answer.figure(figure), fixed.figure(figure));
            assert!(
                (ours / theirs - 1.0).abs() < 0.01,
                "{method} {figure}: {ours} against {theirs}"
            );
        }
    }
}

#[test]
fn pwm_is_charged_with_what_an_ideal_supply_would_save() {
    let inverter = ["inverter.carrier=5000", "inverter.dead_time=0", "inverter.dead_time=4e-6"];
    let motor = |more: &[&str]| {
        let mesh = format!(
            "model.mesh='{}'",
            crate::support::project("tests/data/small_magnet_motor.msh")
        );
        solve("jobs/magnet_motor.toml", &[&[&mesh[..], inverter[0]], more].concat())
    };
    let ideal = motor(&["inverter.modulation=ideal"]);
    assert_eq!(ideal.figure("/power/pwm_loss"), 0.0);
    for answer in [motor(&[inverter[1]]), motor(&[inverter[2]])] {
        let saved = answer.figure("/power/total_loss") - ideal.figure("/power/total_loss");
        assert!(saved > 10.0 && (answer.figure("/power/pwm_loss") / saved - 1.0).abs() < 0.03);
    }
}

#[test]
fn contradictory_keys_are_refused() {
    let check = |settings: &[&str]| {
        let job = crate::support::project(TRANSFORMER);
        let flags = settings.iter().flat_map(|setting| ["--set", setting]);
        crate::support::Scratch::new()
            .parapulse(&["check", &job].into_iter().chain(flags).collect::<Vec<_>>())
    };
    check(&["solver.accuracy=0.01"])
        .expect(2)
        .says(&["solver.accuracy", "--unset solver.fine_step"]);
    check(&[CHOSEN, "solver.accuracy=1"]).expect(2).says(&["solver.accuracy = 1", "0.01 is 1 %"]);
    check(&[CHOSEN, "solver.method=pp-ic", "supply.carrier=1010"])
        .expect(2)
        .says(&["takes any carrier"]);
    check(&[CHOSEN, "solver.method=pp-ic", "solver.ripple=linearised"])
        .expect(0)
        .says(&["resolved instead"]);
}
