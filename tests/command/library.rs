//! The library's examples, under `mpirun`.

use crate::support::{BINARY, Finished, Scratch, mpirun};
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
    let expected = 1.0 / std::f64::consts::TAU + 0.25 / 100.0;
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
