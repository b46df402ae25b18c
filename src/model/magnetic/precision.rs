//! Which precision the elimination of a span's Jacobians needs.
//!
//! Air within iron, or a conductor in a short step, holds a level potential only weakly, and two
//! windings with little leakage hardly tell their currents apart. Rounding shows there first. So a
//! factorisation in single precision will do if it finds a level potential, and level currents.

use super::AIR_RELUCTIVITY;
use crate::sparse::{Factor, Precision};
use std::collections::BTreeMap;
use std::ops::Range;

/// Newton's iteration does not notice a factorisation that is off by this share.
const HARMLESS: f64 = 1e-3;
/// A guess may drive a formula's iron far stiffer than air. Rounding would pin that spot down, and
/// the small updates would pass for convergence. No trial at another state can foresee it.
const STIFFEST: f64 = 20.0 * AIR_RELUCTIVITY;

/// What has served for each octave of a step's length. Nothing in it may outlive a span, or the
/// answer would depend on who had stepped what.
#[derive(Clone, Default)]
pub struct Precisions(BTreeMap<i32, Precision>);

impl Precisions {
    /// For a step whose iron has this greatest `dH/dB`. None until one like it has been
    /// [judged](Self::judge).
    pub fn of(&self, step: f64, stiffest: f64) -> Option<Precision> {
        if stiffest > STIFFEST {
            Some(Precision::Double)
        } else {
            self.0.get(&octave(step)).copied()
        }
    }

    /// Takes a step's factorisation in single precision.
    pub fn judge(&mut self, step: f64, factor: &mut Factor, trial: &Trial) -> Precision {
        let precision = if trial.passes(factor) { Precision::Single } else { Precision::Double };
        self.0.insert(octave(step), precision);
        precision
    }
}

/// Blocks of unknowns, each with the right side whose solution is 1 in it, and 0 elsewhere.
pub struct Trial([(Range<usize>, Vec<f64>); 2]);

impl Trial {
    /// For a symmetric matrix that is given by one triangle.
    pub fn new(
        entries: impl Iterator<Item = ([u32; 2], f64)>,
        blocks: [Range<usize>; 2],
        size: usize,
    ) -> Self {
        let mut trials = blocks.map(|block| (block, vec![0.0; size]));
        entries.for_each(|(entry, value)| {
            let [row, column] = [entry[0] as usize, entry[1] as usize];
            for (block, right) in &mut trials {
                if block.contains(&column) {
                    right[row] += value;
                }
                if block.contains(&row) && row != column {
                    right[column] += value;
                }
            }
        });
        Self(trials)
    }

    fn passes(&self, factor: &mut Factor) -> bool {
        self.0.iter().all(|(block, right)| {
            let mut level = vec![0.0; right.len()];
            factor.solve(right, &mut level);
            level[block.clone()].iter().all(|value| (value - 1.0).abs() <= HARMLESS)
        })
    }
}

fn octave(step: f64) -> i32 {
    step.log2().floor() as i32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::{Fronts, Plan};

    /// For a chain of springs whose first node is tied down, and two windings on its last.
    fn verdict(tie: f64, leakage: f64) -> Precision {
        let (mut entries, mut values) = (vec![[0, 0]], vec![tie]);
        for node in 1..10 {
            let stiffness = 1.0 + f64::from(node).sqrt();
            entries.extend([[node, node], [node - 1, node - 1], [node, node - 1]]);
            values.extend([stiffness, stiffness, -stiffness]);
        }
        entries.extend([[10, 9], [11, 9], [10, 10], [11, 11]]);
        values.extend([-0.7, -1.3, -leakage, -leakage]);
        let plan = &Plan::new(12, 2, &entries);
        let mut factor =
            Factor::new(plan, &values, Precision::Single, None, &mut Fronts::default());
        let trial = Trial::new(entries.into_iter().zip(values), [0..10, 10..12], 12);
        Precisions::default().judge(1e-6, &mut factor, &trial)
    }

    #[test]
    fn a_verdict_does_not_hold_for_iron_far_stiffer_than_air() {
        let precisions = Precisions([(octave(1e-6), Precision::Single)].into());
        assert_eq!(precisions.of(1e-6, AIR_RELUCTIVITY), Some(Precision::Single));
        assert_eq!(precisions.of(1e-6, 1e4 * AIR_RELUCTIVITY), Some(Precision::Double));
    }

    #[test]
    fn single_precision_is_refused_where_its_rounding_outweighs_a_tie_or_a_leakage() {
        assert_eq!(verdict(1.0, 1.0), Precision::Single);
        assert_eq!(verdict(1e-7, 1e9), Precision::Double);
        assert_eq!(verdict(1.0, 1e-7), Precision::Double);
    }
}
