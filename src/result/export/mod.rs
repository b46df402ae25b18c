//! A result in other programs' formats.

use super::Stored;

pub fn csv(stored: &Stored) -> String {
    let (solution, mut text) = (&stored.solution, String::from("time"));
    solution.signals.iter().for_each(|(signal, _)| text += &format!(",{}", signal.name));
    for (k, time) in solution.times().enumerate() {
        text += &format!("\n{time}");
        solution.signals.iter().for_each(|(_, values)| text += &format!(",{}", values[k]));
    }
    text
}
