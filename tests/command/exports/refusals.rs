//! What cannot be exported leaves every file as it was.

use super::{RL_CIRCUIT, SINE};
use crate::support::Scratch;
use std::fs;

#[test]
fn a_bad_request_writes_nothing() {
    let scratch = Scratch::new();
    scratch.solve(RL_CIRCUIT, &SINE);
    let result = fs::read(scratch.path("out.h5")).unwrap();
    std::os::unix::fs::symlink("out.h5", scratch.path("link.csv")).unwrap();
    fs::create_dir(scratch.path("folder.csv")).unwrap();
    scratch.write("text.h5", "no result");
    let files = || fs::read_dir(scratch.path("")).unwrap().flatten();
    let count = || files().filter(|entry| !entry.path().is_dir()).count();
    let before = count();

    for (arguments, cause) in [
        ("out.h5 -o out.vtkhdf", "an RL circuit has no field"),
        ("out.h5 -o out.pdf", "must be .csv, .vtkhdf or .html"),
        ("out.h5 -o out", "must be .csv, .vtkhdf or .html"),
        ("out.h5 -o out.csv --unfold", "no field to unfold"),
        ("out.h5 -o ./out.h5", "overwrite the result"),
        ("out.h5 -o link.csv", "overwrite the result"),
        ("out.h5 -o folder.csv", "is a folder"),
        ("out.h5 -o missing/out.csv", "folder does not exist"),
        ("missing.h5 -o out.csv", "cannot be read"),
        ("text.h5 -o out.html", "no HDF5 file"),
    ] {
        let arguments: Vec<_> = ["export"].into_iter().chain(arguments.split(' ')).collect();
        scratch.parapulse(&arguments).expect(2).says(&[cause]);
    }
    assert_eq!(count(), before);
    assert!(fs::read(scratch.path("out.h5")).unwrap() == result);
}
