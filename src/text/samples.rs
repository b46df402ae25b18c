//! One period of a supply, as samples.

use super::error::{Problem, TextError};
use super::label::Quantity::{Signal, Time};
use super::label::Unit;
use super::table::{Column, Table};

const UNITS: &[Unit] = &[
    Unit::new(&["s", "sec", "second", "seconds"], Time, 1.0),
    Unit::new(&["ms", "msec", "milliseconds"], Time, 1e-3),
    Unit::new(&["us", "usec", "microseconds"], Time, 1e-6),
    Unit::new(&["ns", "nsec", "nanoseconds"], Time, 1e-9),
    Unit::new(&["V", "volt", "volts"], Signal, 1.0),
    Unit::new(&["kV"], Signal, 1e3),
    Unit::new(&["mV"], Signal, 1e-3),
    Unit::new(&["A", "amp", "amps", "ampere", "amperes"], Signal, 1.0),
    Unit::new(&["kA"], Signal, 1e3),
    Unit::new(&["mA"], Signal, 1e-3),
];

const TIME_NAMES: [&str; 6] = ["t", "time", "zeit", "temps", "tiempo", "tempo"];
const COUNTER_NAMES: [&str; 9] = ["", "#", "n", "no", "no.", "nr", "index", "row", "sample"];

/// Samples of one or more voltages or currents.
#[derive(Clone, Debug, PartialEq)]
pub struct SampleTable {
    /// In seconds, strictly rising. Without them the samples are equally spaced.
    pub times: Option<Vec<f64>>,
    /// At least one, in the file's order.
    pub columns: Vec<SampleColumn>,
}

/// The samples of one voltage or current.
#[derive(Clone, Debug, PartialEq)]
pub struct SampleColumn {
    /// The column's header without its unit.
    pub name: Option<String>,
    /// In V or A; at least two.
    pub values: Vec<f64>,
}

impl SampleTable {
    /// Reads a column of equally spaced values, or a column of times with columns of values.
    pub fn parse(bytes: &[u8]) -> Result<SampleTable, TextError> {
        let mut table = Table::read(bytes, UNITS, true)?;
        if table.lines.len() < 2 {
            return Err(Problem::TooShort("two rows of numbers").into());
        }
        if table.columns.iter().any(|c| !c.label.text.is_empty()) {
            table.columns.retain(|column| !counts_rows(column));
        }
        let time = time_column(&table)?.map(|index| table.columns.remove(index));
        if table.columns.is_empty() {
            return Err(Problem::TooShort("one column of voltages or currents").into());
        }
        let in_si = |column: &Column| -> Result<Vec<f64>, TextError> {
            let scale = column.label.scale(UNITS);
            let scale = scale.map_err(|problem| problem.at(table.top_line))?;
            Ok(column.values.iter().map(|value| value * scale).collect())
        };
        let mut times = None;
        if let Some(time) = time {
            let seconds = times.insert(in_si(&time)?);
            if let Some(row) = first_fall(seconds) {
                return Err(time_falls(&time, row, &table));
            }
        }
        let signal = |column: &Column| -> Result<SampleColumn, TextError> {
            Ok(SampleColumn {
                name: Some(column.label.name.clone()).filter(|name| !name.is_empty()),
                values: in_si(column)?,
            })
        };
        let columns = table.columns.iter().map(signal).collect::<Result<_, _>>()?;
        Ok(SampleTable { times, columns })
    }
}

/// Whether a column only numbers the rows, as the index of a data frame does.
fn counts_rows(column: &Column) -> bool {
    COUNTER_NAMES.contains(&column.label.text.to_lowercase().as_str())
        && column.values.is_sorted_by(|a, b| a + 1.0 == *b)
}

/// The first row whose value is not above the one before.
fn first_fall(values: &[f64]) -> Option<usize> {
    (1..values.len()).find(|&row| values[row] <= values[row - 1])
}

fn time_falls(time: &Column, row: usize, table: &Table) -> TextError {
    Problem::TimeFalls(time.values[row - 1], time.values[row]).at(table.lines[row])
}

/// The column with a unit of time, or else with its name, or else the only one that rises.
fn time_column(table: &Table) -> Result<Option<usize>, TextError> {
    let columns = &table.columns;
    let has_unit = |column: &Column| column.label.quantity() == Some(Time);
    let has_name = |column: &Column| {
        let name = column.label.words().next().unwrap_or_default();
        column.label.unit.is_none() && TIME_NAMES.contains(&name.as_str())
    };
    let rises = |column: &Column| {
        columns.len() > 1 && column.label.unit.is_none() && first_fall(&column.values).is_none()
    };
    let has_name_and_rises = |column: &Column| has_name(column) && rises(column);
    let tests: [&dyn Fn(&Column) -> bool; 4] = [&has_unit, &has_name_and_rises, &has_name, &rises];
    for test in tests {
        let mut found = (0..columns.len()).filter(|&index| test(&columns[index]));
        match (found.next(), found.next()) {
            (None, _) => {}
            (only, None) => return Ok(only),
            _ => return Err(Problem::WhichIsTime.at(table.top_line)),
        }
    }
    if let [Column { label, values }] = &columns[..]
        && label.text.is_empty()
        && values.len() > 3
        && values[0] >= 0.0
        && first_fall(values).is_none()
    {
        return Err(Problem::OnlyTimes.at(table.top_line));
    }
    if columns.len() < 2 || columns.iter().all(|column| column.label.unit.is_some()) {
        return Ok(None);
    }
    // A first column that nearly always rises is a time with a slip in it.
    let first = &columns[0].values;
    let falls = first.windows(2).filter(|pair| pair[1] <= pair[0]).count();
    Err(match first_fall(first) {
        Some(row) if 4 * falls <= first.len() => time_falls(&columns[0], row, table),
        _ => Problem::WhichIsTime.at(table.top_line),
    })
}
