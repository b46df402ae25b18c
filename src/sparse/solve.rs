//! Forward and backward substitution.

use super::factor::Factor;
use super::lanes::{Single, WIDTH, narrow};
use super::plan::UNROLL;
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;
use std::mem::take;

impl Factor {
    /// Solves `A solution = right`, to single precision.
    pub fn solve(&mut self, right: &[f64], solution: &mut [f64]) {
        substitute(self, right, solution);
    }
}

#[pulp::with_simd(substitute = narrow())]
#[inline(always)]
pub(super) fn substitute_with<S: Simd>(
    simd: S,
    factor: &mut Factor,
    right: &[f64],
    solution: &mut [f64],
) {
    factor.vector.fill(Single::default());
    let vector: &mut [f32] = cast_slice_mut(&mut factor.vector);
    for (&place, &value) in factor.shape.places.iter().zip(right) {
        vector[place as usize] = value as f32;
    }
    forward(simd, factor);
    backward(simd, factor);
    let vector: &[f32] = cast_slice(&factor.vector);
    for (&place, value) in factor.shape.places.iter().zip(solution) {
        *value = vector[place as usize].into();
    }
}

/// `y = L⁻¹ b`. A row's products are summed across the lanes only once, when its turn comes.
#[inline(always)]
fn forward<S: Simd>(simd: S, factor: &mut Factor) {
    let (shape, sums) = (&*factor.shape, &mut factor.sums[..factor.shape.slots]);
    sums.fill(Single::default());
    let mut rows = factor.rows.as_chunks::<UNROLL>().0;
    let mut slots = shape.row_slots.as_chunks::<UNROLL>().0;
    for (panel, part) in shape.panels.iter().zip(&mut factor.vector) {
        let mut own = [Single::default(); WIDTH];
        for (own, &slot) in own.iter_mut().zip(&panel.slots) {
            // SAFETY: the shape's slots are below `shape.slots`, the length of `sums`.
            *own = take(unsafe { sums.get_unchecked_mut(slot as usize) });
        }
        let solved = part.add(simd, Single::sums(simd, own));
        *part = solved;
        let count = panel.padded_rows as usize / UNROLL;
        for (rows, slots) in rows[..count].iter().zip(&slots[..count]) {
            for (row, &slot) in rows.iter().zip(slots) {
                // SAFETY: as above.
                let sum = unsafe { sums.get_unchecked_mut(slot as usize) };
                *sum = row.mul_add(simd, solved, *sum);
            }
        }
        (rows, slots) = (&rows[count..], &slots[count..]);
    }
}

/// `x = L⁻ᵀ D⁻¹ y`
#[inline(always)]
fn backward<S: Simd>(simd: S, factor: &mut Factor) {
    let shape = &*factor.shape;
    let known = &mut cast_slice_mut::<Single, f32>(&mut factor.sums)[..shape.slots];
    let mut rows = factor.rows.as_chunks::<UNROLL>().0;
    let mut slots = shape.row_slots.as_chunks::<UNROLL>().0;
    for ((panel, inverse), part) in
        shape.panels.iter().zip(&factor.inverses).zip(&mut factor.vector).rev()
    {
        let mut sums = [Single::default(); UNROLL];
        for (lane, row) in inverse.iter().enumerate() {
            sums[lane % UNROLL] =
                row.mul_add(simd, Single::splat(part.0[lane]), sums[lane % UNROLL]);
        }
        let first = rows.len() - panel.padded_rows as usize / UNROLL;
        for (rows, slots) in rows[first..].iter().zip(&slots[first..]).rev() {
            for ((sum, row), &slot) in sums.iter_mut().zip(rows).zip(slots) {
                // SAFETY: the shape's slots are below `shape.slots`, the length of `known`.
                let value = unsafe { *known.get_unchecked(slot as usize) };
                *sum = row.mul_add(simd, Single::splat(value), *sum);
            }
        }
        (rows, slots) = (&rows[..first], &slots[..first]);
        *part = sums[0].add(simd, sums[1]).add(simd, sums[2].add(simd, sums[3]));
        for (&slot, &value) in panel.slots.iter().zip(&part.0) {
            // SAFETY: as above.
            unsafe { *known.get_unchecked_mut(slot as usize) = value };
        }
    }
}
