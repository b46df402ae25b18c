//! A magnetisation curve.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use super::error::{Problem, TextError};
use super::label::Quantity::{FieldStrength, FluxDensity};
use super::label::{Label, Unit};
use super::table::{Column, Table};

const MU_0: f64 = 4e-7 * PI;
const OERSTED: f64 = 1e3 / (4.0 * PI);

const UNITS: &[Unit] = &[
    Unit::new(&["A/m", "A m", "Am", "At/m", "A/meter"], FieldStrength, 1.0),
    Unit::new(&["kA/m", "kA m", "kAm", "kAt/m"], FieldStrength, 1e3),
    Unit::new(&["A/cm", "A cm"], FieldStrength, 1e2),
    Unit::new(&["A/mm"], FieldStrength, 1e3),
    Unit::new(&["Oe", "oersted", "oersteds"], FieldStrength, OERSTED),
    Unit::new(&["kOe"], FieldStrength, 1e3 * OERSTED),
    Unit::new(&["T", "tesla", "Wb/m2", "Wb/m²", "Vs/m2", "Vs/m²"], FluxDensity, 1.0),
    Unit::new(&["mT", "millitesla"], FluxDensity, 1e-3),
    Unit::new(&["G", "Gs", "gauss"], FluxDensity, 1e-4),
    Unit::new(&["kG", "kGs", "kgauss", "kilogauss"], FluxDensity, 0.1),
];

/// The peak of the relative permeability, from air to the best alloys, with a margin.
const POSSIBLE: RangeInclusive<f64> = 0.5..=1e7;
/// The same where a unit is only assumed: steel with H in Oe or kA/m would seem to lie above.
const USUAL: RangeInclusive<f64> = 0.5..=1e5;
/// No material's polarisation B − μ0 H reaches this, in T; steel with B in mT or kG would seem to.
const SATURATION: f64 = 3.0;

/// A B-H curve as measured points.
#[derive(Clone, Debug, PartialEq)]
pub struct BhTable {
    /// The origin and at least two more points, strictly rising in both B and H.
    pub points: Vec<BhPoint>,
}

/// A point of a B-H curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BhPoint {
    /// The flux density in T.
    pub b: f64,
    /// The field strength in A/m.
    pub h: f64,
}

impl BhTable {
    /// Reads a table of B, or of the polarisation J, against H.
    pub fn parse(bytes: &[u8]) -> Result<BhTable, TextError> {
        let table = Table::read(bytes, UNITS, false)?;
        if table.columns.len() < 2 {
            return Err(Problem::TooShort("two columns of numbers, H and B").into());
        }
        let curve = interpret(&table.columns).map_err(|problem| problem.at(table.top_line))?;
        let points = curve.rising_points(&table.lines)?;
        if points.len() < 3 {
            return Err(Problem::TooShort("two points besides H = 0, B = 0").into());
        }
        Ok(BhTable { points })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    H,
    B,
    /// The polarisation, B − μ0 H.
    J,
    /// Something else that data sheets list.
    Other,
    Unknown,
}

impl Role {
    fn of(label: &Label) -> Role {
        let words: Vec<String> = label.words().collect();
        let has = |names: &[&str]| words.iter().any(|word| names.contains(&word.as_str()));
        let has_part = |parts: &[&str]| words.iter().any(|w| parts.iter().any(|p| w.contains(p)));
        let is_squared = label.name.contains('²') || label.name.contains("^2");
        if is_squared || has(&["mu", "mur", "nu", "b2"]) || has_part(&["µ", "μ", "perm", "reluct"])
        {
            return Role::Other;
        }
        // In `B(H)` the first symbol counts.
        let symbol = words.iter().find_map(|word| match word.as_str() {
            "h" | "hmax" | "hpeak" => Some(Role::H),
            "b" | "bmax" | "bpeak" => Some(Role::B),
            "j" | "jmax" | "jpeak" => Some(Role::J),
            "m" => Some(Role::Other),
            _ => None,
        });
        match (symbol, label.quantity()) {
            (Some(role), _) => role,
            _ if has_part(&["polari"]) => Role::J,
            _ if has(&["magnetization", "magnetisation"]) && label.unit.is_some() => Role::Other,
            (_, Some(FieldStrength)) => Role::H,
            (_, Some(_)) => Role::B,
            _ if has_part(&["flux", "fluss", "induct", "indukt"]) => Role::B,
            _ if has_part(&["strength", "intensity", "feldst"]) => Role::H,
            _ => Role::Unknown,
        }
    }
}

/// Two columns, read as H and B.
struct Curve<'a> {
    h: &'a Column,
    b: &'a Column,
    /// In SI, row by row.
    points: Vec<BhPoint>,
}

/// Decides which columns are H and B: by the header, or else by their magnitudes.
fn interpret(columns: &[Column]) -> Result<Curve<'_>, Problem> {
    let roles: Vec<Role> = columns.iter().map(|c| Role::of(&c.label)).collect();
    let with = |role| -> Vec<&Column> {
        let columns = columns.iter().zip(&roles);
        columns.filter(|(_, r)| **r == role).map(|(c, _)| c).collect()
    };
    let (h, unknown) = (with(Role::H), with(Role::Unknown));
    let flux = if roles.contains(&Role::B) { Role::B } else { Role::J };
    match (&h[..], &with(flux)[..], &unknown[..], columns.len()) {
        (&[h], &[b], _, _) | (&[h], [], &[b], 2) | ([], &[b], &[h], 2) => Curve::new(h, b),
        ([], [], &[first, second], 2) => {
            match (Curve::new(first, second), Curve::new(second, first)) {
                (Ok(curve), Err(_)) | (Err(_), Ok(curve)) => Ok(curve),
                (Err(problem), Err(_)) => Err(problem),
                (Ok(_), Ok(_)) => Err(ambiguous_units(first, second)),
            }
        }
        _ => Err(Problem::WhichAreBh(columns.len())),
    }
}

fn ambiguous_units(first: &Column, second: &Column) -> Problem {
    let largest = |column: &Column| column.values.iter().copied().fold(f64::MIN, f64::max);
    Problem::AmbiguousUnits(largest(first), largest(second))
}

impl<'a> Curve<'a> {
    /// Converts to SI, and refuses what cannot be a material's curve in these units.
    fn new(h: &'a Column, b: &'a Column) -> Result<Self, Problem> {
        for (label, wrong) in [(&h.label, FluxDensity), (&b.label, FieldStrength)] {
            if label.quantity() == Some(wrong) {
                return Err(Problem::WrongUnit(label.text.clone()));
            }
        }
        let (h_scale, b_scale) = (h.label.scale(UNITS)?, b.label.scale(UNITS)?);
        let vacuum = if Role::of(&b.label) == Role::J { MU_0 } else { 0.0 };
        let point = |(h, b): (&f64, &f64)| BhPoint {
            b: b * b_scale + vacuum * h * h_scale,
            h: h * h_scale,
        };
        let points: Vec<BhPoint> = h.values.iter().zip(&b.values).map(point).collect();

        let magnetised = points.iter().filter(|p| p.h > 0.0);
        let peak = |f: fn(&BhPoint) -> f64| magnetised.clone().map(f).reduce(f64::max);
        if let Some(permeability) = peak(|p| p.b / (MU_0 * p.h)) {
            let doubt_h = h.label.unit.is_none() && !USUAL.contains(&permeability);
            let doubt_b = b.label.unit.is_none() && peak(|p| p.b - MU_0 * p.h) > Some(SATURATION);
            if doubt_h || doubt_b {
                return Err(ambiguous_units(h, b));
            }
            if !POSSIBLE.contains(&permeability) {
                return Err(Problem::Implausible(permeability));
            }
        }
        Ok(Curve { h, b, points })
    }

    /// The points from the origin upwards. A row that repeats the one before counts once.
    fn rising_points(&self, lines: &[usize]) -> Result<Vec<BhPoint>, TextError> {
        let mut rows: Vec<usize> = (0..self.points.len()).collect();
        if self.points.is_sorted_by(|p, q| p.h >= q.h && p.b >= q.b) {
            rows.reverse();
        }
        let mut last = BhPoint { b: 0.0, h: 0.0 };
        let mut last_row = None;
        let mut points = vec![last];
        for row in rows {
            let point = self.points[row];
            if point == last {
                continue;
            }
            for (quantity, column, rises) in
                [("H", self.h, point.h > last.h), ("B", self.b, point.b > last.b)]
            {
                if !rises {
                    let from = last_row.map_or(0.0, |row: usize| column.values[row]);
                    let to = column.values[row];
                    return Err(Problem::CurveFalls { quantity, from, to }.at(lines[row]));
                }
            }
            points.push(point);
            (last, last_row) = (point, Some(row));
        }
        Ok(points)
    }
}
