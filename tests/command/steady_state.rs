//! Steady states of small devices: the same by every method, on any ranks, and at the end of a long run.

use crate::support::{
    Answer, Finished, SMALL_MACHINE, Scratch, misfit, project, run_arguments, solve,
};

const MAGNET_MOTOR: &str = "tests/data/small_magnet_motor.toml";
const TRANSFORMER: &str = "tests/data/small_transformer.toml";

/// Every signal of a steady state against the end of another answer.
#[track_caller]
fn assert_ends_in(other: &Answer, steady: &Answer, tolerance: f64) {
    for (name, values) in steady.signals.iter().filter(|(name, _)| *name != "numerical_loss") {
        let expected = &other.signals[name];
        let misfit = misfit(values, &expected[expected.len() - values.len()..]);
        assert!(misfit < tolerance, "{name} of {} is off by {misfit:e}", steady.summary["method"]);
    }
}

/// The methods' steady state, over a window of `periods`, against a run from rest.
#[track_caller]
fn is_the_end_of_a_long_run(
    job: &str,
    settings: &[&str],
    duration: f64,
    periods: f64,
    methods: &[&str],
) {
    let with = |more: &[&str]| solve(job, &[settings, more].concat());
    let long_run = with(&["solver.method=transient", &format!("solver.duration={duration}")]);
    let period = long_run.figure("/interval/1") - long_run.figure("/interval/0");
    for method in methods {
        let steady = with(&[&format!("solver.method={method}"), "solver.tolerance=1e-5"]);
        assert!((steady.time.last().unwrap() / period - periods).abs() < 1e-9);
        assert_ends_in(&long_run, &steady, 1e-3);
    }
}

const EVERY_METHOD: [&str; 5] = ["auto", "pp-pc", "pp-ic", "tp-eec", "sequential"];
const WITHOUT_TP_EEC: [&str; 3] = ["auto", "pp-ic", "sequential"];

#[test]
fn an_idling_induction_machine() {
    is_the_end_of_a_long_run(SMALL_MACHINE, &["solver.fine_step=2e-4"], 0.6, 1.0, &EVERY_METHOD);
}

#[test]
fn an_induction_machine_that_slips_by_a_pitch_in_two_periods() {
    is_the_end_of_a_long_run(
        SMALL_MACHINE,
        &["solver.fine_step=2e-4", "model.rotor.rpm=1453.125"],
        0.6,
        2.0,
        &WITHOUT_TP_EEC,
    );
}

#[test]
fn an_induction_machine_in_star_with_end_rings_that_slips_by_two_pitches_a_period() {
    let cage = "model.cage={ bars = ['bars'], ring_resistance = 2e-6, ring_inductance = 5e-9 }";
    let settings =
        ["solver.fine_step=2e-4", "model.rotor.rpm=1312.5", "model.connection=star", cage];
    is_the_end_of_a_long_run(SMALL_MACHINE, &settings, 0.5, 1.0, &["auto", "tp-eec"]);
}

#[test]
fn an_induction_machine_that_is_driven_backwards() {
    let settings = ["solver.fine_step=2e-4", "model.rotor.rpm=-656.25", "supply.amplitude=100"];
    is_the_end_of_a_long_run(SMALL_MACHINE, &settings, 1.0, 1.0, &["auto"]);
}

#[test]
fn a_magnet_motor() {
    is_the_end_of_a_long_run(MAGNET_MOTOR, &["solver.fine_step=1e-4"], 0.15, 1.0, &WITHOUT_TP_EEC);
    is_the_end_of_a_long_run(
        MAGNET_MOTOR,
        &["solver.fine_step=1e-4", "supply.waveform=sine"],
        0.15,
        1.0,
        &["auto", "tp-eec"],
    );
}

#[test]
fn an_outer_rotor_in_a_periodic_sector() {
    is_the_end_of_a_long_run(
        "tests/data/small_outer_rotor.toml",
        &["solver.fine_step=1e-4"],
        0.15,
        1.0,
        &["auto"],
    );
}

#[test]
fn a_transformer() {
    let settings = [
        "solver.fine_step=2e-4",
        "model.winding.0.resistance=40",
        "model.winding.1.load_resistance=250",
    ];
    is_the_end_of_a_long_run(TRANSFORMER, &settings, 1.0, 1.0, &EVERY_METHOD);
}

#[test]
fn a_transient_of_thousands_of_periods_needs_no_symmetry() {
    let with =
        |more: &[&str]| solve(TRANSFORMER, &[&["model.winding.0.resistance=0.02"], more].concat());
    // Half-wave symmetry leaves no slow mode, so that answer does not rest on resolving one.
    let (by_symmetry, whole) =
        (with(&["solver.tolerance=1e-6"]), with(&["solver.half_wave=false"]));
    assert!(whole.summary["method"] == "pp-pc" && whole.jumps.len() <= 6, "{:?}", whole.jumps);
    assert_ends_in(&by_symmetry, &whole, 1e-3);
}

#[test]
fn a_loaded_transformer_with_a_very_permeable_core_keeps_no_offset() {
    let scratch = Scratch::new();
    scratch.write("sharp.csv", "B,H\n0.3,4\n0.8,8\n1.2,12\n1.55,20\n1.72,35\n1.84,100\n1.93,800\n");
    let linear = "model.material.0={ regions = ['core'], relative_permeability = 2e4 }";
    let same_slots =
        ["model.winding.1.positive=['primary+']", "model.winding.1.negative=['primary-']"];
    let cases: [&[&str]; 3] = [
        &[linear],
        &[linear, same_slots[0], same_slots[1]],
        &["model.material.0.bh_curve=sharp.csv"],
    ];
    for case in cases {
        let slow = [
            "model.winding.0.resistance=0.02",
            "model.winding.1.load_resistance=2.6",
            "solver.half_wave=false",
        ];
        let answer = scratch.solve(TRANSFORMER, &[&slow, case].concat());
        // The supply changes its sign after half a period, and so does the one steady state.
        let (first, second) = answer.signals["flux_primary"].split_at(answer.time.len() / 2);
        let negated: Vec<f64> = first.iter().map(|flux| -flux).collect();
        assert!(misfit(second, &negated) < 3e-4, "{case:?}: {}", misfit(second, &negated));
        assert!(answer.summary["method"] == "pp-pc" && answer.jumps.len() <= 8, "{case:?}");
    }
}

#[test]
fn a_supply_without_half_wave_symmetry() {
    let (scratch, two_level) = (Scratch::new(), "supply.waveform=pwm-two-level");
    let answer = scratch.solve(SMALL_MACHINE, &[two_level]);
    assert!(answer.summary["half_wave"] == false && answer.jumps.len() <= 5, "{:?}", answer.jumps);
    let refused = scratch.parapulse(&run_arguments(
        SMALL_MACHINE,
        &[two_level, "solver.method=tp-eec"],
        "other.h5",
    ));
    refused.expect(2).says(&["tp-eec", "half-wave symmetry"]);
}

#[test]
fn an_earlier_result_is_a_better_start() {
    let scratch = Scratch::new();
    let first = scratch.solve(SMALL_MACHINE, &["solver.tolerance=1e-6"]);
    std::fs::rename(scratch.path("out.h5"), scratch.path("earlier.h5")).unwrap();
    for method in EVERY_METHOD {
        let again = scratch
            .solve(SMALL_MACHINE, &["solver.start=earlier.h5", &format!("solver.method={method}")]);
        assert!(again.jumps.len() <= 2, "{method}: {:?}", again.jumps);
        assert_ends_in(&first, &again, 1e-3);
    }
    let other_mesh =
        scratch.parapulse(&run_arguments(TRANSFORMER, &["solver.start=earlier.h5"], "other.h5"));
    other_mesh.expect(2).says(&["solver.start", "another mesh"]);
}

#[test]
fn a_result_for_another_supply_is_adapted_and_saves_work() {
    let scratch = Scratch::new();
    scratch.solve(SMALL_MACHINE, &[]);
    std::fs::rename(scratch.path("out.h5"), scratch.path("earlier.h5")).unwrap();
    for change in ["supply.amplitude=300", "supply.carrier=2000"] {
        let cold = scratch.solve(SMALL_MACHINE, &[change]);
        let warm = scratch.solve(SMALL_MACHINE, &[change, "solver.start=earlier.h5"]);
        assert_ends_in(&cold, &warm, 3e-3);
        let [cold, warm] = [cold, warm].map(|answer| answer.figure("/linear_solves"));
        assert!(warm < cold, "{change}: {warm} against {cold}");
    }
}

#[test]
fn pitches_that_are_not_meshed_alike_are_interpolated_with_a_warning() {
    // Nodes inside surfaces move by a few micrometres, each differently.
    let (mesh, mut in_surface) =
        (std::fs::read_to_string(project("tests/data/small_machine.msh")).unwrap(), false);
    let (head, rest) = mesh.split_once("$Nodes").unwrap();
    let (nodes, tail) = rest.split_once("$EndNodes").unwrap();
    let jiggle = |(k, line): (usize, &str)| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [x, y, z] if in_surface => {
            format!("{} {y} {z}\n", x.parse::<f64>().unwrap() + 1e-5 * (k as f64).sin())
        }
        [dimension, _, _, _] => (in_surface = dimension == "2", format!("{line}\n")).1,
        _ => format!("{line}\n"),
    };
    let scratch = Scratch::new();
    scratch.write(
        "uneven.msh",
        format!(
            "{head}$Nodes{}$EndNodes{tail}",
            nodes.lines().enumerate().map(jiggle).collect::<String>()
        ),
    );
    let slip = ["solver.fine_step=2e-4", "model.rotor.rpm=1406.25"];
    let arguments =
        run_arguments(SMALL_MACHINE, &[slip[0], slip[1], "model.mesh=uneven.msh"], "out.h5");
    scratch.parapulse(&arguments).expect(0).says(&["warning", "interpolation"]);
    let (uneven, even) = (Answer::read(&scratch.path("out.h5")), solve(SMALL_MACHINE, &slip));
    assert!(misfit(&uneven.signals["current_a"], &even.signals["current_a"]) < 5e-3);
}

#[test]
fn a_speed_that_does_not_fit_is_refused_with_those_that_do() {
    let check = |settings: &[&str]| {
        let mut arguments = vec!["check".to_string(), project(SMALL_MACHINE)];
        arguments.extend(settings.iter().map(|setting| format!("--set={setting}")));
        Scratch::new().parapulse(&arguments)
    };
    check(&["model.rotor.rpm=1449"]).expect(2).says(&[
        "model.rotor.rpm = 1449",
        "1406.25 (k = 1)",
        "1453.125 (k = 2)",
    ]);
    check(&["model.rotor.rpm=1449", "solver.method=transient", "solver.duration=1"]).expect(0);
    // 31 pitches of 11.25° in two periods, and 251 in sixteen.
    assert!(check(&["model.rotor.rpm=1453.125"]).expect(0).stdout.contains("2 periods"));
    assert!(check(&["model.rotor.rpm=1470.703125"]).expect(0).stdout.contains("16 periods"));
}

#[test]
fn any_number_of_ranks_or_threads_gives_one_answer() {
    let iron_loss = "model.material.0.iron_loss={ hysteresis = 150, eddy = 0.4, excess = 2 }";
    for method in ["solver.method=pp-ic", "solver.method=auto"] {
        let settings = [
            method,
            iron_loss,
            "solver.subintervals=7",
            "solver.fine_step=2e-4",
            "solver.tolerance=1e-3",
        ];
        let run = |ranks: Option<usize>, threads: &str| {
            let scratch = Scratch::new();
            let output = scratch
                .command(ranks)
                .args(run_arguments(SMALL_MACHINE, &settings, "out.h5"))
                .args(["--threads", threads])
                .output();
            let stderr = Finished::from(output.unwrap()).expect(0).stderr;
            assert_eq!(
                stderr.matches("the spare ones wait").count(),
                usize::from(ranks == Some(9)),
                "{stderr}"
            );
            Answer::read(&scratch.path("out.h5"))
        };
        let alone = run(Some(1), "1");
        for (ranks, threads) in [(Some(3), "1"), (Some(9), "1"), (Some(2), "2"), (None, "3")] {
            let other = run(ranks, threads);
            other.assert_identical(&alone);
            assert_eq!(other.summary["power"], alone.summary["power"]);
            assert_eq!(other.figure("/ranks"), ranks.unwrap_or(1) as f64);
        }
    }
}

#[test]
fn compare_runs_every_method_to_one_answer() {
    let (scratch, job) = (Scratch::new(), project(SMALL_MACHINE));
    let arguments = [
        "compare",
        &job,
        "--set",
        "solver.fine_step=2e-4",
        "--set",
        "solver.subintervals=10",
        "--json",
    ];
    let comparison =
        Finished::from(scratch.command(Some(2)).args(arguments).output().unwrap()).expect(0).json();
    let rows = comparison["methods"].as_array().unwrap();
    let methods: Vec<_> = rows.iter().map(|row| row["method"].as_str().unwrap()).collect();
    assert_eq!(methods, ["sequential", "parareal", "pp-ic", "pp-pc", "tp-eec", "auto"]);
    assert!(
        rows.iter()
            .all(|row| row["converged"] == true && row["difference"].as_f64().unwrap() < 3e-3),
        "{comparison}"
    );
    let count = |row: usize, key: &str| rows[row][key].as_u64().unwrap();
    assert_eq!(count(1, "fine_steps"), count(1, "iterations") * count(0, "fine_steps"));
}
