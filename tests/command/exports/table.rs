//! The CSV file, and the result file that it mirrors.

use super::{RL_CIRCUIT, SINE, TRANSFORMER, check_in_python, export_text};
use crate::support::{Scratch, read_table};

#[test]
fn h5py_reads_the_closed_form_from_a_result() {
    let scratch = Scratch::new();
    scratch.solve(RL_CIRCUIT, &SINE);
    check_in_python(&scratch, "check_result.py", &["out.h5"]);
}

#[test]
fn the_table_has_units_and_the_exact_numbers() {
    let scratch = Scratch::new();
    let answer = scratch.solve(RL_CIRCUIT, &SINE);
    assert!(export_text(&scratch, "out.CSV").ends_with('\n'));
    let (names, columns) = read_table(scratch.path("out.CSV").to_str().unwrap());
    assert_eq!(names, ["time [s]", "flux [Wb]", "source [A]"]);
    assert_eq!(columns[0], answer.time);
    assert_eq!(columns[1], answer.signals["flux"]);
    assert_eq!(columns[2], answer.signals["source"]);
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let scratch = Scratch::new();
    let names = [r#"model.winding.0.name='=1+1,"ä"'"#, "model.winding.1.name='b;=2+2;c'"];
    scratch.solve(TRANSFORMER, &names);
    let table = export_text(&scratch, "out.csv");
    let header = table.lines().next().unwrap();
    assert!(header.starts_with(r#"time [s],"current_=1+1,""ä"" [A]","voltage_"#), "{header}");
    assert!(header.contains(r#","current_b;'=2+2;c [A]","#), "{header}");
    assert!(header.contains(",torque [N m],conductor_loss [W]"), "{header}");
}
