//! The numerical factorisation, panel by panel.

use super::lanes::{Double, Single, WIDTH, narrow, prefetch, widest};
use super::plan::{Plan, SPARE_SLOT, Shape};
use super::precision::Row;
use pulp::Simd;
use std::mem::take;
use std::sync::Arc;

/// `A = L D Lᵀ`, where `D` has one block for each panel.
#[derive(Clone)]
pub struct Factor {
    pub(super) shape: Arc<Shape>,
    /// The rows of `−L` below the diagonal blocks, in step with the shape's `row_slots`.
    pub(super) rows: Vec<Single>,
    /// The inverse of each block of `D`.
    pub(super) inverses: Vec<[Single; WIDTH]>,
    /// The solves' vector, panel by panel.
    pub(super) vector: Vec<Single>,
    /// The solves' partial sums, slot by slot.
    pub(super) sums: Vec<Single>,
}

/// That of the elimination. Single takes about half the time, but not every matrix bears it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Single,
    Double,
}

/// The factorisation's work arrays, for each precision.
#[derive(Clone, Default)]
pub struct Fronts(Work<Single>, Work<Double>);

#[derive(Clone, Default)]
pub(super) struct Work<R> {
    /// One row for each front and slot. All zero between factorisations.
    pending: Vec<R>,
    columns: Vec<R>,
    multipliers: Vec<R>,
}

impl Factor {
    /// Factorises the matrix with these values at the plan's entries, in the memory of `old`.
    /// A singular matrix gives solutions that are not finite.
    pub fn new(
        plan: &Plan,
        values: &[f64],
        precision: Precision,
        old: Option<Self>,
        fronts: &mut Fronts,
    ) -> Self {
        let (rows, inverses, vector, sums) =
            old.map(|old| (old.rows, old.inverses, old.vector, old.sums)).unwrap_or_default();
        let mut factor = Self::of_parts(plan.shape.clone(), rows, inverses, [vector, sums]);
        match precision {
            Precision::Single => eliminate_single(plan, &mut factor, values, &mut fronts.0),
            Precision::Double => eliminate_double(plan, &mut factor, values, &mut fronts.1),
        }
        factor
    }

    /// Brings each part to the size that the shape asks for.
    pub(super) fn of_parts(
        shape: Arc<Shape>,
        mut rows: Vec<Single>,
        mut inverses: Vec<[Single; WIDTH]>,
        [mut vector, mut sums]: [Vec<Single>; 2],
    ) -> Self {
        rows.resize(shape.row_slots.len(), Single::default());
        inverses.resize(shape.panels.len(), Default::default());
        vector.resize(shape.panels.len(), Single::default());
        sums.resize(shape.slots, Single::default());
        Self { shape, rows, inverses, vector, sums }
    }
}

#[pulp::with_simd(eliminate_single = narrow())]
#[inline(always)]
fn eliminate_single_with<S: Simd>(
    simd: S,
    plan: &Plan,
    factor: &mut Factor,
    values: &[f64],
    fronts: &mut Work<Single>,
) {
    eliminate(simd, plan, factor, values, fronts);
}

#[pulp::with_simd(eliminate_double = widest())]
#[inline(always)]
fn eliminate_double_with<S: Simd>(
    simd: S,
    plan: &Plan,
    factor: &mut Factor,
    values: &[f64],
    fronts: &mut Work<Double>,
) {
    eliminate(simd, plan, factor, values, fronts);
}

#[inline(always)]
pub(super) fn eliminate<S: Simd, R: Row>(
    simd: S,
    plan: &Plan,
    factor: &mut Factor,
    values: &[f64],
    fronts: &mut Work<R>,
) {
    let shape = &*plan.shape;
    fronts.pending.resize(fronts.pending.len().max(plan.fronts * shape.slots), R::default());
    fronts.columns.resize(shape.slots, R::default());
    fronts.multipliers.resize(shape.slots, R::default());
    let mut first_row = 0;
    for ((panel, step), inverse) in shape.panels.iter().zip(&plan.steps).zip(&mut factor.inverses) {
        let front = &mut fronts.pending[step.front * shape.slots..][..shape.slots];
        let numbers: &mut [R::Number] = bytemuck::cast_slice_mut(front);
        for source in &plan.sources[step.sources.clone()] {
            numbers[source.place as usize] += R::number(values[source.value as usize]);
        }
        let mut block = [R::default(); WIDTH];
        for (lane, (row, &slot)) in block.iter_mut().zip(&panel.slots).enumerate() {
            *row = if slot == SPARE_SLOT { R::UNIT[lane] } else { take(&mut front[slot as usize]) };
        }
        negate_and_invert(simd, &mut block);
        for (stored, row) in inverse.iter_mut().zip(&block) {
            *stored = row.mul(simd, R::splat(R::number(-1.0))).stored();
        }

        let slots = &shape.row_slots[first_row..][..step.rows];

        let stored = &mut factor.rows[first_row..][..panel.padded_rows as usize];
        let (columns, multipliers) =
            (&mut fronts.columns[..=step.rows], &mut fronts.multipliers[..step.rows]);
        for (row, &slot) in slots.iter().enumerate() {
            let pending = &mut front[slot as usize];
            multipliers[row] = product(simd, pending, &block);
            columns[row] = take(pending);
            stored[row] = multipliers[row].stored();
        }
        stored[step.rows..].fill(Single::default());
        columns[step.rows] = R::default();

        let (runs, mut start) = (&plan.runs[step.runs.clone()], 0);
        for (k, run) in runs.iter().enumerate() {
            let end = start + run.rows as usize;
            let in_lanes = std::array::from_fn(|lane| columns[run.row_in_lane[lane] as usize]);
            let transposed = R::transposed(simd, &in_lanes);
            // The next run has nearly the same slots, in a front that may have left the cache.
            let next = runs.get(k + 1).unwrap_or(run).front as usize * shape.slots;
            let next = fronts.pending[next..].as_ptr();
            let target = &mut fronts.pending[run.front as usize * shape.slots..][..shape.slots];
            for (multiplier, &slot) in multipliers[start..].iter().zip(&slots[start..]) {
                prefetch(next.wrapping_add(slot as usize));
                let pending = &mut target[slot as usize];
                *pending = pending.add(simd, product(simd, multiplier, &transposed));
            }
            start = end;
        }
        first_row += panel.padded_rows as usize;
    }
}

/// `row · matrix`
#[inline(always)]
fn product<S: Simd, R: Row>(simd: S, row: &R, matrix: &[R; WIDTH]) -> R {
    let mut sum = R::default();
    for (&weight, matrix_row) in row.lanes().iter().zip(matrix) {
        sum = matrix_row.mul_add(simd, R::splat(weight), sum);
    }
    sum
}

/// Gauss-Jordan elimination in place. A quasi-definite block needs no pivoting.
#[inline(always)]
fn negate_and_invert<S: Simd, R: Row>(simd: S, block: &mut [R; WIDTH]) {
    // Unrolled, the block stays in registers.
    macro_rules! pivots {
        ($($k:literal)*) => { $(pivot(simd, block, $k);)* };
    }
    pivots!(0 1 2 3 4 5 6 7);
}

/// Column `k` is cleared, and the inverse's takes its place.
#[inline(always)]
fn pivot<S: Simd, R: Row>(simd: S, block: &mut [R; WIDTH], k: usize) {
    let (one, unit) = (R::number(1.0), R::UNIT[k]);
    let others = R::splat(one).sub(simd, unit);
    let pivot_row = block[k].mul(simd, others).sub(simd, unit);
    let scaled = pivot_row.mul(simd, R::splat(one / block[k].lanes()[k]));
    for row in &mut *block {
        *row = scaled.mul_add(simd, R::splat(-row.lanes()[k]), row.mul(simd, others));
    }
    block[k] = scaled;
}
