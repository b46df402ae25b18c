//! The `--plot` of `check`, `study` and `compare`.

use crate::support::{Finished, SMALL_MACHINE, Scratch, project};

const RL_CIRCUIT: &str = "jobs/rl_circuit.toml";
const TRANSFORMER: &str = "tests/data/small_transformer.toml";

struct Picture(String);

impl Picture {
    fn of(subcommand: &str, job: &str, settings: &[&str]) -> Self {
        let scratch = Scratch::new();
        let mut command = scratch.command(None);
        command.args([subcommand, &project(job), "--plot", "plot.svg"]);
        command.args(settings.iter().flat_map(|setting| ["--set", setting]));
        Finished::from(command.output().unwrap()).expect(0);
        Self::read(&scratch)
    }

    fn read(scratch: &Scratch) -> Self {
        let svg = std::fs::read_to_string(scratch.path("plot.svg")).unwrap();
        assert!(svg.starts_with("<svg") && svg.trim_end().ends_with("</svg>"));
        assert!(!svg.contains("NaN") && svg.len() < 150_000, "{} bytes", svg.len());
        Self(svg)
    }

    #[track_caller]
    fn shows(&self, phrases: &[&str]) {
        for phrase in phrases {
            assert!(self.0.contains(phrase), "{phrase:?} is not in the picture");
        }
    }

    /// The x and the clockwise angle of each symbol, outside the legend, whose SVG holds `mark`.
    fn symbols(&self, mark: &str) -> Vec<(f64, f64)> {
        let after = |line: &str, name: &str| -> Option<f64> {
            line.split_once(name)?.1.split([' ', ')']).next()?.parse().ok()
        };
        let lines = self.0.lines().filter(|line| line.contains(mark));
        lines.filter_map(|line| after(line, "translate(").zip(after(line, "rotate("))).collect()
    }
}

#[test]
fn every_bundled_job_has_a_small_picture() {
    for entry in std::fs::read_dir(project("jobs")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name.ends_with(".toml") {
            Picture::of("check", &format!("jobs/{name}"), &[]).shows(&[&name]);
        }
    }
}

#[test]
fn a_machines_legend_names_its_parts() {
    Picture::of("check", SMALL_MACHINE, &[]).shows(&[
        ">iron<",
        "aluminium, conducting",
        "winding c, fed by voltage",
        "turns counter-clockwise at 1500",
        "zero potential",
        r#"cuts "rotor cut start" and "rotor cut end""#,
        "one of 4 antiperiodic sectors",
        " mm<",
    ]);
    Picture::of("check", SMALL_MACHINE, &["model.rotor.rpm=-1500"]).shows(&["turns clockwise"]);
}

#[test]
fn only_a_device_that_its_air_dwarfs_gets_a_close_up() {
    Picture::of("check", "jobs/team30_three_phase.toml", &[]).shows(&["close-up"]);
    assert!(!Picture::of("check", TRANSFORMER, &[]).0.contains("close-up"));
}

#[test]
fn the_signs_stand_on_their_sides_of_the_coils() {
    let picture = Picture::of("check", TRANSFORMER, &[]);
    let (dots, crosses) = (picture.symbols(r#"r="2.5""#), picture.symbols("M-5-5L5 5"));
    assert_eq!((dots.len(), crosses.len()), (2, 2));
    assert!(dots.iter().all(|dot| dot.0 < 400.0) && crosses.iter().all(|cross| cross.0 > 400.0));
}

#[test]
fn arrows_follow_the_magnetisation() {
    for (remanence, clockwise) in [(1.2, -30.0), (-1.2, 150.0)] {
        let magnet = format!(
            "model.material.1.magnet={{ remanence = {remanence}, magnetization = 'parallel', direction_degrees = 30 }}"
        );
        let at_rest = ["model.rotor.rpm=0", &magnet];
        let picture = Picture::of("check", "tests/data/small_magnet_motor.toml", &at_rest);
        let arrows = picture.symbols("l8 4l-8 4");
        assert!(
            !arrows.is_empty() && arrows.iter().all(|arrow| arrow.1 == clockwise),
            "{arrows:?}"
        );
    }
}

#[test]
fn names_stay_text() {
    let names = [r#"model.material.0.name="</text><b>&\u0001""#, "model.winding.0.name='<i>'"];
    let picture = Picture::of("check", TRANSFORMER, &names);
    picture.shows(&["&lt;/text&gt;&lt;b&gt;&amp;\u{fffd}", "winding &lt;i&gt;"]);
}

#[test]
fn the_study_has_its_two_panels() {
    let picture = Picture::of("study", RL_CIRCUIT, &["solver.fine_step=9.765625e-6"]);
    picture.shows(&["Inputs", "in place of 400", "coarse input: step", "ΔT in s", "bound x_256"]);
    // One for each N up to the 2^11 steps, and one in the legend.
    assert_eq!(picture.0.matches("<circle").count(), 12);
}

#[test]
fn the_comparison_has_a_bar_for_each_method() {
    let (scratch, job) = (Scratch::new(), project(RL_CIRCUIT));
    let mut command = scratch.command(Some(2));
    command.args([
        "compare",
        &job,
        "--set",
        "solver.fine_step=1e-5",
        "--json",
        "--plot",
        "plot.svg",
    ]);
    let comparison = Finished::from(command.output().unwrap()).expect(0).json();
    let without_commas = Picture(Picture::read(&scratch).0.replace(',', ""));
    for row in comparison["methods"].as_array().unwrap() {
        let method = row["method"].as_str().unwrap();
        without_commas.shows(&[&format!("{method}: {}", row["effective_linear_solves"])]);
    }
}

#[test]
fn a_bad_place_is_refused_before_any_work() {
    let (scratch, job) = (Scratch::new(), project(RL_CIRCUIT));
    std::fs::create_dir(scratch.path("folder.svg")).unwrap();
    for subcommand in ["check", "study", "compare"] {
        for (path, cause) in
            [("plot.png", "end in .svg"), ("no/plot.svg", "its folder"), ("folder.svg", "a folder")]
        {
            let refused = scratch.parapulse(&[subcommand, &job, "--plot", path]);
            let refused = refused.expect(2).says(&[path, cause]);
            assert!(refused.stdout.is_empty() && refused.stderr.lines().count() == 1);
        }
    }
}
