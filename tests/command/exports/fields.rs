//! The VTKHDF file, in VTK's own reader.

use super::{TRANSFORMER, check_in_python};
use crate::support::{SMALL_MACHINE, Scratch};

fn check(scratch: &Scratch, options: &[&str], copies: usize, frames: usize) {
    scratch.parapulse(&[&["export", "out.h5", "-o", "out.vtkhdf"], options].concat()).expect(0);
    let arguments = ["out.h5", "out.vtkhdf", &copies.to_string(), &frames.to_string()];
    check_in_python(scratch, "check_vtkhdf.py", &arguments);
}

#[test]
fn a_sector_turns_and_unfolds_with_alternating_sign() {
    let scratch = Scratch::new();
    // Steps 0, 100, 200 and 300 are synchronisation points, and 80, 160 … 400 the further frames.
    let settings = ["solver.subintervals=4", "solver.half_wave=false", "output.frames=5"];
    scratch.solve(SMALL_MACHINE, &settings);
    check(&scratch, &[], 1, 9);
    check(&scratch, &["--unfold"], 4, 9);
}

#[test]
fn an_outer_rotor_from_rest_has_each_frame_once() {
    let scratch = Scratch::new();
    let from_rest = ["solver.method=transient", "solver.duration=3e-3", "model.rotor.rpm=-1234"];
    // Steps 0, 60 and 120, and then 30, 60, 90 and 120.
    let frames = ["solver.subintervals=2", "output.frames=4"];
    scratch.solve("tests/data/small_outer_rotor.toml", &[&from_rest[..], &frames].concat());
    check(&scratch, &["--unfold"], 4, 5);
}

#[test]
fn a_device_without_a_rotor_stands_still() {
    let scratch = Scratch::new();
    scratch.solve(TRANSFORMER, &["solver.subintervals=3"]);
    check(&scratch, &["--unfold"], 1, 6);
}
