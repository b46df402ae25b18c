//! Files as people save them give the clean file's answer.

use crate::from_rest::SINE_RAMP;
use crate::support::{
    Answer, SMALL_MACHINE, Scratch, misfit, project, run_arguments, shared, solve,
};
use std::f64::consts::TAU;
use std::process::Command;

const BRIEFLY: [&str; 3] =
    ["solver.method=transient", "solver.duration=2e-3", "solver.subintervals=1"];

fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

fn gmsh(scratch: &Scratch, mesh: &str, options: &str) {
    let mut command = Command::new("gmsh");
    command
        .args([mesh, "-o", "converted.msh"])
        .args(options.split(' '))
        .current_dir(scratch.path(""));
    assert!(command.output().expect("this test needs gmsh").status.success());
}

fn conversions_give_one_answer(job: &str, mesh: &str, settings: &[&str]) {
    let (scratch, settings) = (Scratch::new(), [&BRIEFLY, settings].concat());
    let original = scratch.solve(job, &settings);
    for format in ["msh22", "msh22 -bin", "msh40", "msh41", "msh41 -bin"] {
        gmsh(&scratch, mesh, &format!("-save -format {format}"));
        scratch
            .solve(job, &[&settings[..], &["model.mesh=converted.msh"]].concat())
            .assert_identical(&original);
    }
}

#[test]
fn gmshs_conversions_of_our_mesh() {
    conversions_give_one_answer(SMALL_MACHINE, &project("tests/data/small_machine.msh"), &[]);
}

#[test]
fn gmshs_conversions_of_the_published_mesh() {
    let Some(job) = shared("jobs/study_pp_ic.toml") else { return };
    conversions_give_one_answer(
        &job,
        &shared("meshes/im3kw_4400.msh").unwrap(),
        &["solver.duration=5e-5"],
    );
}

#[test]
fn a_mesh_in_millimetres() {
    let (scratch, tight) = (Scratch::new(), [&BRIEFLY[..], &["solver.tolerance=1e-8"]].concat());
    let script = scratch.write(
        "scale.geo",
        format!(
            "Merge \"{}\"; Mesh.ScalingFactor = 1000;\n",
            project("tests/data/small_machine.msh")
        ),
    );
    gmsh(&scratch, &script, "-save");
    let scaled = scratch.solve(
        SMALL_MACHINE,
        &[&tight[..], &["model.mesh=converted.msh", "model.mesh_unit=mm"]].concat(),
    );
    assert!(
        misfit(&scaled.signals["torque"], &solve(SMALL_MACHINE, &tight).signals["torque"]) < 1e-6
    );
    for wrong in ["model.mesh=converted.msh", "model.mesh_unit=mm"] {
        scratch
            .parapulse(&["check", &project(SMALL_MACHINE), "--set", wrong])
            .expect(0)
            .says(&["warning", "mesh_unit"]);
    }
}

#[test]
fn a_job_from_a_windows_editor() {
    let (scratch, text) =
        (Scratch::new(), std::fs::read_to_string(project("jobs/rl_circuit.toml")).unwrap());
    let (settings, windows) = (["solver.fine_step=1e-5"], text.replace('\n', "\r\n"));
    let clean = scratch.solve("jobs/rl_circuit.toml", &settings);
    for bytes in [format!("\u{feff}{windows}").into_bytes(), utf16(&windows)] {
        scratch.solve(&scratch.write("job.toml", bytes), &settings).assert_identical(&clean);
    }
}

/// The study's iron from 0 to `last` T, each row made by `row(B, H)`.
fn iron_table(spacing: f64, last: f64, row: impl Fn(f64, f64) -> String) -> String {
    let points = (0..=(last / spacing).round() as i32).map(|k| f64::from(k) * spacing);
    points.map(|b| row(b, b * (123.0 + 0.0596 * (3.504 * b * b).exp()))).collect()
}

fn tabulated(
    scratch: &Scratch,
    job: &str,
    regions: &str,
    settings: &[&str],
    table: impl AsRef<[u8]>,
) -> (Answer, String) {
    scratch.write("iron.csv", table);
    let material = format!("model.material.0={{ regions = {regions}, bh_curve = 'iron.csv' }}");
    let finished = scratch
        .parapulse(&run_arguments(job, &[settings, &[&material]].concat(), "out.h5"))
        .expect(0);
    (Answer::read(&scratch.path("out.h5")), finished.stderr)
}

#[test]
fn the_studys_iron_as_a_table_agrees_with_getdp() {
    let Some(job) = shared("jobs/study_pp_ic.toml") else { return };
    let table = iron_table(0.025, 2.3, |b, h| format!("{b},{h}\n"));
    let (answer, _) = tabulated(&Scratch::new(), &job, "[10000, 20000]", &SINE_RAMP, table);
    let misfit = answer.misfit(&shared("reference/getdp_sine_ramp.csv").unwrap());
    assert!(misfit < 2e-3, "{misfit:e}");
}

const IRON: &str = "['stator iron', 'rotor iron']";

#[test]
fn a_table_in_any_form_gives_the_formulas_answer() {
    let (scratch, settings) =
        (Scratch::new(), [&SINE_RAMP[..], &["solver.fine_step=4e-4"]].concat());
    let formula = scratch.solve(SMALL_MACHINE, &settings);
    let rows = |row: &dyn Fn(f64, f64) -> String| iron_table(0.025, 2.3, row);
    let forms = [
        rows(&|b, h| format!("{h} {b}\n")).into_bytes(),
        format!(
            "M800 steel\r\n\r\nH/(kA/m);B in mT\r\n{}",
            rows(&|b, h| format!("{};{}\r\n", h / 1e3, b * 1e3).replace('.', ","))
        )
        .into_bytes(),
        utf16(&format!(
            "B [G]\tH [Oe]\n{}",
            rows(&|b, h| format!("{}\t{}\n", b * 1e4, h * 2e-3 * TAU))
        )),
    ];
    for form in forms {
        let (answer, stderr) = tabulated(&scratch, SMALL_MACHINE, IRON, &settings, form);
        assert!(stderr.contains("stiffer than air"));
        assert!(misfit(&answer.signals["current_a"], &formula.signals["current_a"]) < 2e-3);
    }
}

#[test]
fn newton_converges_on_a_coarse_table_and_on_a_short_one() {
    for (spacing, last) in [(0.5, 2.0), (0.1, 1.5)] {
        let (scratch, table) =
            (Scratch::new(), iron_table(spacing, last, |b, h| format!("{b},{h}\n")));
        let with = |settings: &[&str]| {
            tabulated(
                &scratch,
                SMALL_MACHINE,
                IRON,
                &[&["solver.fine_step=2e-4"], settings].concat(),
                &table,
            )
            .0
        };
        let (auto, pp_ic) = (with(&[]), with(&["solver.method=pp-ic"]));
        assert!(misfit(&auto.signals["current_a"], &pp_ic.signals["current_a"]) < 3e-3);
    }
}

#[test]
fn samples_of_a_sine_give_the_sines_answer() {
    let (scratch, tight) = (
        Scratch::new(),
        ["solver.fine_step=2e-4", "solver.tolerance=1e-6", "supply.sampling=point"],
    );
    let with = |more: &[&str]| scratch.solve(SMALL_MACHINE, &[&tight, more].concat());
    let sine = with(&["supply.waveform=sine"]);
    let wave = |k: i32, lag: f64| (TAU * (f64::from(k) / 300.0 - lag)).sin();
    let one_column: String = (0..300).map(|k| format!("{}\n", wave(k, 0.0))).collect();
    let row = |k: i32| {
        format!(
            "{};{};{};{}\n",
            f64::from(k) / 15.0,
            wave(k, 2.0 / 3.0),
            wave(k, 0.0),
            wave(k, 1.0 / 3.0)
        )
    };
    for table in [one_column, format!("t [ms];c;a;b\n{}", (0..=300).map(row).collect::<String>())] {
        scratch.write("supply.csv", table);
        let sampled = with(&["supply.waveform=samples", "supply.samples=supply.csv"]);
        assert!(misfit(&sampled.signals["current_b"], &sine.signals["current_b"]) < 1e-5);
        assert_eq!(sampled.jumps.len(), sine.jumps.len());
    }
}
