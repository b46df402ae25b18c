//! What was stored with a released version opens, whole, and goes on.

use crate::support::{Answer, Scratch, misfit, project, read_table, solve};

const VERSIONS: [&str; 2] = ["v1", "v2"];

#[test]
fn a_stored_result_or_checkpoint_shows_and_exports_what_it_holds() {
    let names = |version| ["result.h5", "result.h5.checkpoint"].map(|name| (version, name));
    for (version, name) in VERSIONS.into_iter().flat_map(names) {
        let (scratch, path) = (Scratch::new(), project(&format!("tests/formats/{version}/{name}")));
        let (stored, shown) = (
            Answer::read(path.as_ref()),
            scratch.parapulse(&["show", &path, "--json"]).expect(0).json(),
        );
        for figure in
            ["/iterations", "/torque/mean", "/power/ring_loss", "/power/iron_loss/hysteresis"]
        {
            let value = shown.pointer(figure).unwrap().as_f64().unwrap();
            assert!((value / stored.figure(figure) - 1.0).abs() < 1e-9, "{figure}");
        }
        for export in ["signals.csv", "fields.vtkhdf", "report.html"] {
            scratch.parapulse(&["export", &path, "-o", export]).expect(0);
        }
        let (_, columns) = read_table(scratch.path("signals.csv").to_str().unwrap());
        assert!(stored.signals.values().all(|values| columns.contains(values)));
    }
}

#[test]
fn a_stored_result_or_checkpoint_resumes() {
    for version in VERSIONS {
        let stored = |name: &str| project(&format!("tests/formats/{version}/{name}"));
        let fresh = solve(&stored("job.toml"), &[]);
        for name in ["result.h5", "result.h5.checkpoint"] {
            let scratch = Scratch::new();
            scratch.write(name, std::fs::read(stored(name)).unwrap());
            scratch
                .parapulse(&["run", &stored("job.toml"), "-o", "result.h5", "--resume"])
                .expect(0)
                .says(&["after iteration 1"]);
            let resumed = Answer::read(&scratch.path("result.h5"));
            // States that were read in a wrong order would act like a start from nothing.
            if version == "v1" {
                assert!(misfit(&resumed.signals["torque"], &fresh.signals["torque"]) < 1e-3);
                assert!(resumed.jumps[1] < resumed.jumps[0]);
            } else {
                let [ours, theirs] = [&resumed, &fresh].map(|it| it.figure("/torque/mean"));
                assert!((ours / theirs - 1.0).abs() < 1e-3);
                assert!(resumed.jumps.len() <= fresh.jumps.len());
            }
        }
    }
}

#[test]
fn an_unfinished_result_in_more_subintervals_than_are_now_chosen_resumes() {
    let (scratch, job) = (Scratch::new(), project("jobs/rl_circuit.toml"));
    let stored = project("tests/formats/v2/circuit_in_12_subintervals.h5");
    scratch.write("out.h5", std::fs::read(stored).unwrap());
    scratch
        .parapulse(&["run", &job, "--set", "solver={}", "-o", "out.h5", "--resume"])
        .expect(0)
        .says(&["after iteration 1", "of other subintervals"]);
    let fresh = solve(&job, &["solver={}"]);
    assert_eq!(Answer::read(&scratch.path("out.h5")).signals, fresh.signals);
}

#[test]
fn a_stored_map_or_sweep_shows_what_it_holds_and_needs_no_run_again() {
    let map = ["map", "tests/formats/v2/map.toml", "--quiet"];
    let sweep = ["sweep", "tests/formats/v2/map.toml", "--vary=operating_point.torque=5,10"];
    for [verb, job, more] in [map, sweep] {
        let (scratch, path) = (Scratch::new(), project(&format!("tests/formats/v2/{verb}.h5")));
        let stored = hdf5::File::open(&path).unwrap();
        let stored: Vec<f64> =
            stored.dataset(&format!("{verb}/efficiency")).unwrap().read_raw().unwrap();
        scratch.write("out.h5", std::fs::read(&path).unwrap());
        let resume = [verb, &project(job), more, "-o", "out.h5", "--resume", "--time-limit=0"];
        scratch.parapulse(&resume).expect(0);
        for result in [&path[..], "out.h5"] {
            scratch.parapulse(&["export", result, "-o", "report.html"]).expect(0);
            scratch.parapulse(&["export", result, "-o", "points.csv"]).expect(0);
            let table = std::fs::read_to_string(scratch.path("points.csv")).unwrap();
            assert!(stored.iter().all(|it| table.contains(&it.to_string())), "{table}");
        }
    }
}
