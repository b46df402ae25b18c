//! The RL circuit's diagram.

use super::sheet::{Sheet, Style};
use crate::model::RlCircuit;
use crate::result::summary::significant;

const WIRES: &str = "M40 80V10H320V60m0 80v50H40V120M180 10V65m0 70v55";
const SOURCE: &str = "M40 80a20 20 0 0 0 0 40a20 20 0 0 0 0-40m0 32V89m-6 8l6-8l6 8";
const RESISTOR: &str = "M168 65h24v70h-24z";
const COIL: &str = "M320 60a12 10 0 0 1 0 20a12 10 0 0 1 0 20a12 10 0 0 1 0 20a12 10 0 0 1 0 20";

pub fn draw(circuit: &RlCircuit) -> Sheet {
    let mut sheet = Sheet::new([350.0, 200.0]);
    let (amplitude, time_constant) = (circuit.source().amplitude, 1.0 / circuit.decay_rate());
    sheet.path(WIRES, &Style::line("#222", 2.0));
    for (path, colour, label) in [
        (SOURCE, "#d55e00", format!("current source, {} A", significant(amplitude))),
        (RESISTOR, "#009e73", "resistor R".into()),
        (COIL, "#0072b2", format!("coil L, with L / R = {} s", significant(time_constant))),
    ] {
        sheet.layer(path, &Style::line(colour, 2.5), &label);
    }
    sheet
}
