//! A table of text, and the numbers in it.

use std::fmt;

/// A titled table. The first cell of a row is its label.
pub struct Section {
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<&'static str>,
}

impl Section {
    pub fn new(title: impl Into<String>, header: &[&str]) -> Self {
        Self {
            title: title.into(),
            header: header.iter().map(|cell| cell.to_string()).collect(),
            rows: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// A row of a label and a value, if there is one.
    pub fn line(&mut self, label: &str, value: impl Into<Option<String>>) {
        self.rows.extend(value.into().map(|value| vec![label.into(), value]));
    }
}

impl fmt::Display for Section {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let rows = || [&self.header].into_iter().chain(&self.rows).filter(|row| !row.is_empty());
        let width = |column: usize| {
            rows()
                .filter_map(|row| row.get(column))
                .map(|cell| cell.chars().count())
                .max()
                .unwrap_or(0)
        };
        writeln!(formatter, "{}", self.title)?;
        for row in rows() {
            write!(formatter, "  {:1$}", row[0], width(0))?;
            for (column, cell) in row.iter().enumerate().skip(1) {
                write!(formatter, "   {cell:>0$}", width(column))?;
            }
            writeln!(formatter)?;
        }
        self.notes.iter().try_for_each(|note| writeln!(formatter, "  {note}"))
    }
}

/// Five digits, without an exponent where that reads well.
pub fn significant(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size if (1e-3..1e7).contains(&size) => {
            format!("{value:.*}", (4.0 - size.log10().floor()).max(0.0) as usize)
        }
        _ => format!("{value:.4e}"),
    }
}
