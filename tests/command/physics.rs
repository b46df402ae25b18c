//! Closed forms, and the balance of energy.

use crate::support::{Answer, Scratch, misfit, solve};
use std::f64::consts::{PI, TAU};
use std::fmt::Write;

const MU0: f64 = 4e-7 * PI;
const FREQUENCY: f64 = 50.0;
/// The slab's thickness and height, in m.
const SIDE: f64 = 0.02;

/// A slab in `0 < x < SIDE` with `a = 0` behind it, and a winding of one turn in front of it.
/// The winding's current `I` sets the field at the slab's face to `I / SIDE`.
fn slab_mesh(layers: usize) -> String {
    let mut text = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", 2 * layers + 4);
    for node in 0..2 * layers + 4 {
        writeln!(
            text,
            "{} {} {} 0",
            node + 1,
            SIDE * (node / 2) as f64 / layers as f64,
            SIDE * (node % 2) as f64
        )
        .unwrap();
    }
    write!(text, "$EndNodes\n$Elements\n{}\n1 1 2 3 3 1 2\n", 2 * layers + 3).unwrap();
    for triangle in 0..2 * layers + 2 {
        let group = if triangle < 2 * layers { 1 } else { 2 };
        writeln!(
            text,
            "{} 2 2 {group} {group} {} {} {}",
            triangle + 2,
            triangle + 1,
            triangle + 2,
            triangle + 3
        )
        .unwrap();
    }
    text + "$EndElements\n"
}

fn solve_slab(
    scratch: &Scratch,
    layers: usize,
    steps: usize,
    material: &str,
    supply: &str,
) -> Answer {
    scratch.write("slab.msh", slab_mesh(layers));
    let job = format!(
        "[model]\nkind = 'magnetic'\nmesh = 'slab.msh'\nlength = 1\nzero_potential = [3]\n\
         material = [{{ regions = [1], {material} }}]\n\
         winding = [{{ name = 'coil', positive = [2], turns = 1, feed = 'current' }}]\n\
         [supply]\nfrequency = {FREQUENCY}\n{supply}\n\
         [solver]\nfine_step = {:e}\ntolerance = 1e-8\n",
        1.0 / (FREQUENCY * steps as f64)
    );
    scratch.solve(&scratch.write("slab.toml", job), &[])
}

const CONDUCTIVITY: f64 = 5e7;

/// `a = μ0 H sinh(k x) / (k cosh(k d))`, where `k² = μ0 σ s` and `s` stands for `d/dt`.
fn exact_loss(s_size: f64, s_angle: f64) -> f64 {
    let k = (MU0 * CONDUCTIVITY * s_size).sqrt();
    let (p, q) = (k * (s_angle / 2.0).cos(), k * (s_angle / 2.0).sin());
    let integral = (2.0 * p * SIDE).sinh() / (2.0 * p) - (2.0 * q * SIDE).sin() / (2.0 * q);
    let at_face = (2.0 * p * SIDE).cosh() + (2.0 * q * SIDE).cos();
    SIDE * CONDUCTIVITY * (s_size * MU0 * 100.0 / SIDE / k).powi(2) * integral / at_face / 2.0
}

fn eddy_loss(layers: usize, steps: usize) -> f64 {
    let material = format!("conductivity = {CONDUCTIVITY:e}");
    solve_slab(&Scratch::new(), layers, steps, &material, "waveform = 'sine'\namplitude = 100")
        .figure("/power/conductor_loss")
}

#[track_caller]
fn assert_order(errors: [f64; 3], order: f64) {
    for pair in errors.windows(2) {
        assert!(((pair[0] / pair[1]).log2() - order).abs() < 0.1, "errors {errors:?}");
    }
}

#[test]
fn eddy_currents_converge_at_second_order_in_space() {
    // Backward Euler has `s = (1 − exp(−iωh)) / h`, which leaves the mesh's error alone.
    let half_step = PI / 100.0;
    let exact = exact_loss(2.0 * half_step.sin() * 100.0 * FREQUENCY, PI / 2.0 - half_step);
    let errors = [16, 32, 64].map(|layers| eddy_loss(layers, 100) / exact - 1.0);
    assert_order(errors, 2.0);
    assert!(errors[2].abs() < 2e-4, "{errors:?}");
}

#[test]
fn eddy_currents_converge_at_first_order_in_time() {
    let errors = [100, 200, 400]
        .map(|steps| eddy_loss(400, steps) / exact_loss(TAU * FREQUENCY, PI / 2.0) - 1.0);
    assert_order(errors, 1.0);
    assert!(errors[2].abs() < 1e-2, "{errors:?}");
}

#[test]
fn a_coils_voltage_leads_its_current_by_a_quarter_less_half_a_step() {
    let supply = "waveform = 'sine'\namplitude = 2\nphase_degrees = 40";
    let answer = solve_slab(&Scratch::new(), 2, 360, "relative_permeability = 1000", supply);
    let figure = |name: &str| answer.figure(&format!("/windings/0/{name}"));
    assert!((figure("current_phase_degrees") - 40.0).abs() < 1e-6);
    assert!((figure("voltage_phase_degrees") - 129.5).abs() < 1e-4);
    // The air of the winding itself adds a six-thousandth.
    let voltage = TAU * FREQUENCY * 1000.0 * MU0 * 2f64.sqrt();
    assert!((figure("fundamental_voltage") / voltage - 1.0).abs() < 3e-4);
}

const LOSSY_IRON: &str =
    "relative_permeability = 1000, iron_loss = { hysteresis = 150, eddy = 0.4, excess = 2 }";
/// The current that gives the slab 1 T.
const AMPERES_PER_TESLA: f64 = SIDE / (1000.0 * MU0);

#[track_caller]
fn assert_iron_loss(answer: &Answer, term: &str, density: f64) {
    let (loss, expected) =
        (answer.figure(&format!("/power/iron_loss/{term}")), density * SIDE * SIDE);
    assert!((loss / expected - 1.0).abs() < 1e-3, "{term}: {loss} W against {expected} W");
}

#[test]
fn the_iron_loss_of_a_sine_is_the_formulas() {
    let supply = format!("waveform = 'sine'\namplitude = {}", 1.5 * AMPERES_PER_TESLA);
    let answer = solve_slab(&Scratch::new(), 2, 1000, LOSSY_IRON, &supply);
    assert_iron_loss(&answer, "hysteresis", 150.0 * FREQUENCY * 1.5 * 1.5);
    assert_iron_loss(&answer, "eddy", 0.4 * (FREQUENCY * 1.5).powi(2));
    assert_iron_loss(&answer, "excess", 2.0 * (FREQUENCY * 1.5).powf(1.5));
}

#[test]
fn the_iron_loss_of_a_sine_with_ripple_counts_the_ripple() {
    // Both waves peak at a quarter of the period. The second makes 41 minor loops.
    let (ripple, order, scratch) = (0.05, 41.0, Scratch::new());
    let samples: String = (0..8000)
        .map(|k| TAU * f64::from(k) / 8000.0)
        .map(|x| format!("{}\n", AMPERES_PER_TESLA * (x.sin() + ripple * (order * x).sin())))
        .collect();
    scratch.write("current.csv", samples);
    let answer = solve_slab(
        &scratch,
        2,
        8000,
        LOSSY_IRON,
        "waveform = 'samples'\nsamples = 'current.csv'\nsampling = 'point'",
    );

    let slope = |k: i32| TAU * (f64::from(k) + 0.5) / 1e6;
    let mean = |power: f64| {
        (0..1_000_000)
            .map(slope)
            .map(|x| (x.cos() + ripple * order * (order * x).cos()).abs().powf(power))
            .sum::<f64>()
            / 1e6
    };
    let of_sine = |power: f64| {
        (0..1_000_000).map(slope).map(|x| x.cos().abs().powf(power)).sum::<f64>() / 1e6
    };
    assert_iron_loss(&answer, "eddy", 0.4 * FREQUENCY.powi(2) * (1.0 + (ripple * order).powi(2)));
    assert_iron_loss(&answer, "excess", 2.0 * FREQUENCY.powf(1.5) * mean(1.5) / of_sine(1.5));
    assert_iron_loss(
        &answer,
        "hysteresis",
        150.0 * FREQUENCY * (1.0 + ripple) * mean(1.0) / of_sine(1.0),
    );
    assert!((answer.figure("/windings/0/thd") - ripple).abs() < 1e-9);
    assert!(
        (answer.figure("/windings/0/fundamental_current") * 2_f64.sqrt() / AMPERES_PER_TESLA - 1.0)
            .abs()
            < 1e-9
    );
}

/// The remainder of the balance of power, and Backward Euler's own loss, as shares of the input.
fn balance(answer: &Answer) -> (f64, f64) {
    let input = answer.figure("/power/input");
    (
        answer.figure("/power/remainder").abs() / input,
        answer.figure("/power/numerical_loss") / input,
    )
}

#[test]
fn energy_is_balanced_without_motion() {
    let slab = solve_slab(
        &Scratch::new(),
        16,
        200,
        "conductivity = 5e7",
        "waveform = 'sine'\namplitude = 100",
    );
    let transformer = solve("tests/data/small_transformer.toml", &["solver.tolerance=1e-7"]);
    for (remainder, numerical) in [balance(&slab), balance(&transformer)] {
        assert!(
            numerical > 1e-3 && remainder < 0.02 * numerical,
            "{remainder:e} beside {numerical:e}"
        );
    }
}

/// The torque comes from the stress in the gap, so its share of the balance needs a full mesh.
fn assert_motor_is_balanced(job: &str, settings: &[&str]) {
    let sine = ["solver.fine_step=5e-5", "inverter.modulation=ideal", "solver.tolerance=1e-3"];
    let answer = solve(job, &[settings, &sine].concat());
    assert!(balance(&answer).0 < 0.005, "{job}: {}", answer.summary["power"]);
    assert!(answer.figure("/power/mechanical") > 0.5 * answer.figure("/power/input"));
    assert!((0.5..1.0).contains(&answer.figure("/power/efficiency")));
}

#[test]
fn energy_is_balanced_in_magnet_motors() {
    assert_motor_is_balanced("jobs/magnet_motor.toml", &[]);
    assert_motor_is_balanced("jobs/outer_rotor_motor.toml", &[]);
}

#[test]
#[ignore = "it takes ten seconds or more; CI runs it"]
fn energy_is_balanced_in_an_induction_motor_under_load() {
    assert_motor_is_balanced(
        "jobs/induction_machine_loaded.toml",
        &["operating_point.rpm=1406.25"],
    );
}

#[test]
fn a_winding_with_unequal_sides_is_two_windings_in_series() {
    let side =
        |name: &str, sides: &str| format!("{{ name = '{name}', feed = 'current', {sides} }}");
    let flux = |windings: &[String]| {
        let windings = format!("model.winding=[{}]", windings.join(", "));
        let supply = ["supply.waveform=sine", "supply.amplitude=0.5"];
        let run = ["solver.method=transient", "solver.duration=2e-3", &windings];
        solve("tests/data/small_transformer.toml", &[&supply[..], &run].concat()).signals
    };
    let (go, back) = ("positive = ['primary+'], turns = 90", "negative = ['primary-']");
    let one = flux(&[side("both", &format!("{go}, {back}, negative_turns = 30"))]);
    let two = flux(&[side("go", go), side("back", &format!("{back}, turns = 30"))]);
    let sum: Vec<f64> = two["flux_go"].iter().zip(&two["flux_back"]).map(|(a, b)| a + b).collect();
    assert!(misfit(&one["flux_both"], &sum) < 1e-6);
}

/// Each subinterval starts with an instant in which such a magnet's level is all but free.
#[test]
fn an_iron_loss_changes_nothing_for_insulated_magnets_in_short_steps() {
    let magnets = [1, 2].map(|k| {
        [
            format!("model.material.{k}.conductivity=0.7e6"),
            format!("model.material.{k}.net_current='zero'"),
        ]
    });
    let mut settings: Vec<&str> = magnets.as_flattened().iter().map(String::as_str).collect();
    settings.extend(["solver={ tolerance = 1e-5, fine_step = 5e-7 }", "supply.sampling=average"]);
    let plain = solve("tests/reference/outer_rotor.toml", &settings);
    settings.push("model.material.0.iron_loss={ hysteresis = 190, eddy = 1.3, excess = 3 }");
    let lossy = solve("tests/reference/outer_rotor.toml", &settings);
    for figure in ["/power/conductor_loss", "/torque/mean"] {
        assert!((lossy.figure(figure) / plain.figure(figure) - 1.0).abs() < 1e-4, "{figure}");
    }
}
