//! The library: its examples under `mpirun`, and its errors.

use crate::support::{BINARY, Finished, Scratch, mpirun};
use parapulse::{BackwardEuler, Dae, Entries, Method, Settings, Solver, Step};
use std::path::Path;

/// The example's lines as words. One rank and three must print the same.
fn run(example: &str) -> Vec<Vec<String>> {
    let (program, scratch) =
        (Path::new(BINARY).with_file_name("examples").join(example), Scratch::new());
    assert!(
        program.exists(),
        "{example} is built by a plain `cargo test`, or by `cargo build --examples`"
    );
    let [alone, together] = [1, 3].map(|ranks| {
        let output =
            mpirun(ranks).arg(&program).env("OMPI_MCA_orte_tmpdir_base", scratch.path("")).output();
        Finished::from(output.unwrap()).expect(0).stdout
    });
    assert_eq!(alone, together);
    alone.lines().map(|line| line.split(' ').map(String::from).collect()).collect()
}

#[test]
fn the_inductors_flux_is_the_integral_of_its_voltage() {
    let words = &run("saturating_inductor")[0];
    assert_eq!(words[1], "true");
    assert!(words[3].parse::<u32>().unwrap() <= 5);
    // The ripple adds a quarter of a tooth's volt-seconds.
    let expected = 1.0 / std::f64::consts::TAU + 0.25 / 125.0;
    assert!((words[5].parse::<f64>().unwrap() - expected).abs() < 5e-4, "{words:?}");
}

#[test]
fn the_rods_mean_temperature_is_the_parabolas() {
    let lines = run("heated_rod");
    assert_eq!(lines.len(), 3);
    for words in lines {
        assert!((words[6].parse::<f64>().unwrap() - 1.25).abs() < 1e-5, "{words:?}");
    }
}

/// `0 = u² + t − 0.45` has no solution from `t = 0.45` on.
struct Fold;

impl Dae for Fold {
    fn size(&self) -> usize {
        1
    }

    fn residual(&self, step: &Step, u: &[f64], residual: &mut [f64]) {
        residual[0] = u[0] * u[0] + step.end() - 0.45;
    }

    fn jacobian(&self, _: &Step, u: &[f64], jacobian: &mut Entries) {
        jacobian.add(0, 0, 2.0 * u[0]);
    }

    fn mass(&self, _: &mut Entries) {}

    fn rest(&self) -> Vec<f64> {
        vec![1.0]
    }
}

#[test]
fn a_step_without_a_solution_is_an_error_with_its_time_and_residual() {
    let mut settings = Settings::new(1.0, 0.1);
    (settings.method, settings.duration) = (Method::Transient, Some(1.0));
    let error = Solver::new(settings).solve(&mut BackwardEuler::new(Fold)).unwrap_err().to_string();
    assert!(
        error.contains("Newton") && error.contains("t = 5.000000e-1 s (residual 5.000e-2)"),
        "{error}"
    );
}
