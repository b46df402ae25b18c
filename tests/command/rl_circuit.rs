//! The RL circuit against its periodic solution, worked out here, and against the published study.

use crate::support::{Scratch, misfit, project, shared, solve};
use std::f64::consts::TAU;

const JOB: &str = "jobs/rl_circuit.toml";
const PERIOD: f64 = 0.02;

/// Backward Euler's periodic flux under point-sampled PWM, from `φ_T = a^steps φ_0 + forced`.
fn periodic_flux(resistance: f64, inductance: f64, teeth: u64, steps: u64, levels: u8) -> Vec<f64> {
    let step = PERIOD / steps as f64;
    let decay = 1.0 / (1.0 + step * resistance / inductance);
    let source = |n: u64| {
        let (wanted, saw) =
            ((TAU * n as f64 / steps as f64).sin(), (n * teeth % steps) as f64 / steps as f64);
        match levels {
            3 => f64::from(saw < wanted.abs() - 1e-12) * wanted.signum(),
            _ => 2.0 * f64::from(2.0 * saw - 1.0 < wanted - 1e-12) - 1.0,
        }
    };
    let from = |start: f64| {
        (1..=steps).scan(start, move |flux, n| {
            *flux = decay * (*flux + step * resistance * source(n));
            Some(*flux)
        })
    };
    let lost_in_a_period = -(-(steps as f64) * (step * resistance / inductance).ln_1p()).exp_m1();
    from(from(0.0).last().unwrap() / lost_in_a_period).collect()
}

fn flux_misfit(
    resistance: f64,
    inductance: f64,
    teeth: u64,
    steps: u64,
    levels: u8,
    more: &[&str],
) -> f64 {
    let settings = [
        format!("model.resistance={resistance:e}"),
        format!("model.inductance={inductance:e}"),
        format!("supply.carrier={}", 50 * teeth),
        format!("supply.waveform=pwm-{}-level", if levels == 3 { "three" } else { "two" }),
        format!("solver.fine_step={:e}", PERIOD / steps as f64),
    ];
    let settings: Vec<&str> =
        settings.iter().map(String::as_str).chain(more.iter().copied()).collect();
    misfit(
        &solve(JOB, &settings).signals["flux"],
        &periodic_flux(resistance, inductance, teeth, steps, levels),
    )
}

#[test]
fn the_published_job_gives_the_periodic_flux() {
    let expected = periodic_flux(0.01, 0.001, 400, 1 << 18, 3);
    assert!((expected.last().unwrap() + 3.180_096_20e-5).abs() < 1e-13);
    for job in [project(JOB)].into_iter().chain(shared("jobs/rl_circuit.toml")) {
        assert!(misfit(&solve(&job, &[]).signals["flux"], &expected) < 5e-5);
    }
}

#[test]
fn so_do_other_circuits_carriers_steps_and_coarse_inputs() {
    for (resistance, inductance, teeth, steps, levels) in
        [(0.5, 2e-3, 30, 3000, 3), (0.01, 4e-3, 77, 10_001, 2), (3.0, 1e-4, 5, 50, 3)]
    {
        for input in ["sine", "step", "fine"] {
            let settings = [&format!("solver.coarse_input={input}"), "solver.max_iterations=1000"];
            let misfit = flux_misfit(resistance, inductance, teeth, steps, levels, &settings);
            assert!(misfit < 5e-5, "R = {resistance} with {input}: {misfit:e}");
        }
    }
}

#[test]
fn a_time_constant_of_thousands_of_periods_ends_within_the_tolerance() {
    for (method, levels) in [("auto", 3), ("auto", 2), ("pp-pc", 2)] {
        let settings =
            [&format!("solver.method={method}"), "solver.tolerance=1e-6", "solver.start=rest"];
        let misfit = flux_misfit(0.01, 1.0, 100, 10_000, levels, &settings);
        assert!(misfit < 1e-6, "{method}: {misfit:e}");
    }
}

#[test]
fn the_study_gives_the_published_table() {
    /// p and x_256; then K, ‖e_0‖ and ρ_num for the sine and for the step.
    type Row = (usize, f64, [(u64, f64, f64); 2]);
    const TABLE: [Row; 4] = [
        (1, 0.835726, [(30, 3.180e-5, 0.822862), (28, 5.911e-5, 0.796075)]),
        (4, 0.820985, [(29, 3.589e-5, 0.815301), (29, 6.280e-5, 0.795909)]),
        (10, 0.956751, [(29, 3.180e-5, 0.818730), (29, 6.335e-5, 0.795783)]),
        (17, 0.999610, [(29, 3.180e-5, 0.818731), (29, 6.336e-5, 0.795781)]),
    ];
    let study = Scratch::new().parapulse(&["study", &project(JOB), "--json"]).expect(0).json();
    let number = |value: &serde_json::Value| value.as_f64().unwrap();
    for (p, bound, measured) in TABLE {
        let row = &study["rows"][p - 1];
        assert!((number(&row["bound"]) - bound).abs() < 1e-6, "{row}");
        for (input, (iterations, initial_error, factor)) in
            ["sine", "step"].into_iter().zip(measured)
        {
            assert_eq!(row[input]["iterations"], iterations);
            assert!((number(&row[input]["initial_error"]) - initial_error).abs() < 5.1e-9, "{row}");
            assert!((number(&row[input]["factor"]) - factor).abs() < 1e-6, "{row}");
        }
    }
    let rows = study["rows"].as_array().unwrap();
    assert!(
        rows.len() == 17
            && rows.iter().all(|row| number(&row["asymptotic_factor"]) < number(&row["bound"]))
    );
}
