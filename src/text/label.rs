//! The head of a column: a name, and perhaps a unit.

use super::error::{Problem, excerpt};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    FieldStrength,
    FluxDensity,
    Time,
    /// A voltage or a current.
    Signal,
}

pub(super) struct Unit {
    /// The symbol, and then other spellings.
    pub spellings: &'static [&'static str],
    pub quantity: Quantity,
    /// The unit's size in SI.
    pub size: f64,
}

impl Unit {
    pub const fn new(spellings: &'static [&'static str], quantity: Quantity, size: f64) -> Unit {
        Unit { spellings, quantity, size }
    }

    /// The unit that `text` spells, with or without brackets.
    pub fn find(text: &str, units: &'static [Unit]) -> Option<&'static Unit> {
        if text.len() > LONGEST_UNIT {
            return None;
        }
        let is_bracketed = text.ends_with(']');
        let text = text
            .trim_matches(|c| c == ' ' || OPENING.contains(&c) || CLOSING.contains(&c))
            .replace(['µ', 'μ', 'Μ'], "u")
            .replace(['_', '·', '*'], " ")
            .replace('^', "")
            .replace("⁻¹", "-1")
            .replace("m-1", "/m")
            .replace(" per ", "/")
            .replace(" /", "/")
            .replace("/ ", "/");
        // Case tells milli from mega, and a variable such as the `t` of `u(t)` from a unit.
        let is_mega = text.starts_with("MV") || text.starts_with("MA");
        let case_matters = is_mega || (text.len() == 1 && !is_bracketed);
        let spells = |s: &&str| *s == text || (!case_matters && s.eq_ignore_ascii_case(&text));
        units.iter().find(|unit| unit.spellings.iter().any(spells))
    }
}

/// No unit takes more bytes than this, with its brackets.
const LONGEST_UNIT: usize = 32;
const OPENING: [char; 3] = ['[', '(', '{'];
const CLOSING: [char; 3] = [']', ')', '}'];

#[derive(Clone, Default)]
pub(super) struct Label {
    /// As in the file, for messages.
    pub text: String,
    pub name: String,
    pub unit: Option<&'static Unit>,
    /// Whether something stands in the place of a unit that is not one of those known.
    has_unknown_unit: bool,
}

impl Label {
    /// Reads `H [A/m]`, `H (A/m)`, `H in A/m`, `H/(A/m)`, `H_A_per_m`, `A/m`, `H` and the like.
    pub fn parse(text: &str, units: &'static [Unit]) -> Label {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let has_factor = ["10^", "x10", "x 10", "×", "*10"].map(|factor| text.contains(factor));
        let has_factor = has_factor.contains(&true);
        let (name, unit) = match trailing_unit(&text, units).or_else(|| inner_unit(&text, units)) {
            Some((name, unit)) if !has_factor => (name, Some(unit)),
            _ => (text.clone(), None),
        };
        Label {
            has_unknown_unit: has_factor || (unit.is_none() && seems_to_have_unit(&text)),
            text: excerpt(&text),
            name,
            unit,
        }
    }

    /// The words of the name, in lower case.
    pub fn words(&self) -> impl Iterator<Item = String> {
        let words = self.name.split(|c: char| !c.is_alphanumeric());
        words.filter(|word| !word.is_empty()).map(str::to_lowercase)
    }

    pub fn quantity(&self) -> Option<Quantity> {
        self.unit.map(|unit| unit.quantity)
    }

    /// What brings the column's values to SI. `units` are offered if its own is unknown.
    pub fn scale(&self, units: &[Unit]) -> Result<f64, Problem> {
        if self.has_unknown_unit {
            let symbols: Vec<_> = units.iter().map(|unit| unit.spellings[0]).collect();
            return Err(Problem::UnknownUnit {
                label: self.text.clone(),
                known: symbols.join(", "),
            });
        }
        Ok(self.unit.map_or(1.0, |unit| unit.size))
    }
}

/// Splits off the longest ending that is a unit.
fn trailing_unit(text: &str, units: &'static [Unit]) -> Option<(String, &'static Unit)> {
    let cuts = text.match_indices(['[', '(', '{', '/', ' ', '_', ',', '-']);
    let cuts = cuts.map(|(at, cut)| (&text[..at], cut, &text[at + 1..]));
    std::iter::once(("", "", text)).chain(cuts).find_map(|(name, cut, ending)| {
        let unit = Unit::find(ending, units)?;
        let is_in_brackets = name.matches(OPENING).count() > name.matches(CLOSING).count();
        let before_in = [" in", " IN", "_in"].iter().find_map(|s| name.strip_suffix(s));
        // In `u_A`, `phase V` and `u_s` the letter is an index.
        let is_index = matches!(ending, "A" | "V" | "s")
            && matches!(cut, "" | " " | "_" | "-")
            && before_in.is_none()
            && !name.ends_with(['/', ',']);
        let name = before_in.unwrap_or(name).trim_end_matches([' ', '/', ',']);
        (!is_in_brackets && !is_index).then(|| (name.to_owned(), unit))
    })
}

/// Takes the unit out of `u [V] measured`.
fn inner_unit(text: &str, units: &'static [Unit]) -> Option<(String, &'static Unit)> {
    let (before, rest) = text.split_once(OPENING)?;
    let (inside, after) = rest.split_once(CLOSING)?;
    let name = format!("{}{after}", before.trim_end());
    Some((name, Unit::find(inside, units)?))
}

/// `u(t)`, `B(H)` and a circuit simulator's `V(out)` or `I(R1)` are names.
fn seems_to_have_unit(text: &str) -> bool {
    let is_function = ["(t)", "(H)", "(B)"].iter().any(|end| text.ends_with(end))
        || ["V(", "I(", "v(", "i("].iter().any(|s| text.starts_with(s));
    !is_function && (text.contains(OPENING) || text.contains('/') || text.contains(" in "))
}
