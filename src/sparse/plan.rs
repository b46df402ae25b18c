//! The symbolic factorisation: where each number goes, worked out once for a pattern.
//!
//! An unknown is *live* from the first panel that touches it until its own. Only live unknowns
//! have a slot in the work arrays, which are therefore small enough for the first-level cache.

use super::graph::Graph;
use super::lanes::WIDTH;
use super::ordering::{self, DegreeOrder};
use bytemuck::{Pod, Zeroable};
use std::ops::Range;
use std::sync::Arc;

/// A panel's rows are padded to a multiple of this, so that the solves need no tail loop.
pub(super) const UNROLL: usize = 4;
/// The slot of padding. It never holds anything that counts.
pub(super) const SPARE_SLOT: u32 = 0;

#[derive(Default)]
pub struct Plan {
    pub(super) shape: Arc<Shape>,
    pub(super) runs: Vec<Run>,
    pub(super) sources: Vec<Source>,
    pub(super) steps: Vec<Elimination>,
    pub(super) fronts: usize,
}

/// All that the solves need. Invariant, on which they rely: every slot is below `slots`.
#[derive(Default)]
pub(super) struct Shape {
    pub panels: Vec<Panel>,
    /// The slot of each row below the diagonal blocks, panel by panel.
    pub row_slots: Vec<u32>,
    /// Each unknown's place among the panels' lanes.
    pub places: Vec<u32>,
    pub slots: usize,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Panel {
    pub slots: [u32; WIDTH],
    pub padded_rows: u32,
}

/// What the factorisation needs besides.
pub(super) struct Elimination {
    /// The work array in which earlier panels have left their updates for this one.
    pub front: usize,
    pub rows: usize,
    pub runs: Range<usize>,
    pub sources: Range<usize>,
}

/// Consecutive rows of a panel that are columns of one later panel.
pub(super) struct Run {
    pub front: u32,
    pub rows: u32,
    /// The row that is each of that panel's columns, or else one past the last row of all.
    pub row_in_lane: [u32; WIDTH],
}

/// Entry `value` of the matrix belongs at `place` in its panel's front.
pub(super) struct Source {
    pub place: u32,
    pub value: u32,
}

impl Plan {
    /// `entries` holds the row and column of each value of one triangle; repeated ones add up.
    /// The matrix must be definite but for its last `trailing` unknowns, which may have either sign.
    pub fn new(size: usize, trailing: usize, entries: &[[u32; 2]]) -> Self {
        Self::dissected(&DegreeOrder::new(size, trailing, entries), entries, &[])
    }

    /// The same with less work in a factorisation, from coordinates of the definite unknowns.
    pub fn dissected(order: &DegreeOrder, entries: &[[u32; 2]], axes: &[Vec<f64>]) -> Self {
        let size = order.size;
        let columns = ordering::panels(&Graph::new(size, entries), order, axes);
        let mut places = vec![0; size];
        for (panel, unknowns) in columns.iter().enumerate() {
            for (lane, &unknown) in unknowns.iter().enumerate() {
                places[unknown as usize] = (panel * WIDTH + lane) as u32;
            }
        }
        // From here on an unknown is named by its place.
        let owner = |entry: &[u32; 2]| entry.map(|it| places[it as usize] as usize / WIDTH);
        let mut counts = vec![0; columns.len()];
        entries.iter().map(owner).for_each(|[a, b]| counts[a.min(b)] += 1);
        let mut owned: Vec<_> = counts.into_iter().map(Vec::with_capacity).collect();
        for (value, entry) in entries.iter().enumerate() {
            let [a, b] = entry.map(|unknown| places[unknown as usize] as usize);
            owned[a.min(b) / WIDTH].push((a.max(b), a.min(b), value as u32));
        }

        let mut shape = Shape { places, ..Shape::default() };
        let mut plan = Self::default();
        let mut slots = Lender::new(columns.len() * WIDTH, SPARE_SLOT + 1);
        let mut fronts = Lender::new(columns.len(), 0);
        let mut inherited = vec![Vec::new(); columns.len()];
        for (panel, entries) in owned.iter().enumerate() {
            let mut rows: Vec<usize> = std::mem::take(&mut inherited[panel]);
            rows.extend(entries.iter().map(|&(row, ..)| row));
            rows.retain(|row| row / WIDTH > panel);
            rows.sort_unstable();
            rows.dedup();
            if let Some(first) = rows.first() {
                inherited[first / WIDTH].extend(&rows);
            }
            let own = panel * WIDTH..panel * WIDTH + columns[panel].len();
            plan.push_panel(&mut shape, own.clone(), &rows, entries, &mut slots, &mut fronts);
            own.for_each(|column| slots.take_back(column));
            fronts.take_back(panel);
        }
        let shape = Arc::new(Shape { slots: slots.issued as usize, ..shape });
        Self { shape, fronts: fronts.issued as usize, ..plan }
    }

    fn push_panel(
        &mut self,
        shape: &mut Shape,
        own: Range<usize>,
        rows: &[usize],
        entries: &[(usize, usize, u32)],
        slots: &mut Lender,
        fronts: &mut Lender,
    ) {
        let (first_run, first_source) = (self.runs.len(), self.sources.len());
        let mut panel = Panel { slots: [SPARE_SLOT; WIDTH], padded_rows: 0 };
        for column in own.clone() {
            panel.slots[column % WIDTH] = slots.lend(column);
        }
        shape.row_slots.extend(rows.iter().map(|&row| slots.lend(row)));
        shape.row_slots.resize(shape.row_slots.len().next_multiple_of(UNROLL), SPARE_SLOT);
        panel.padded_rows = rows.len().next_multiple_of(UNROLL) as u32;
        let mut positions = 0..;
        for run in rows.chunk_by(|a, b| a / WIDTH == b / WIDTH) {
            let mut row_in_lane = [rows.len() as u32; WIDTH];
            run.iter().zip(&mut positions).for_each(|(row, at)| row_in_lane[row % WIDTH] = at);
            self.runs.push(Run {
                front: fronts.lend(run[0] / WIDTH),
                rows: run.len() as u32,
                row_in_lane,
            });
        }
        for &(row, column, value) in entries {
            let mut add = |row: usize, column: usize| {
                let place = slots.lend(row) * WIDTH as u32 + (column % WIDTH) as u32;
                self.sources.push(Source { place, value });
            };
            add(row, column);
            if row != column && own.contains(&row) {
                add(column, row);
            }
        }
        shape.panels.push(panel);
        self.steps.push(Elimination {
            front: fronts.lend(own.start / WIDTH) as usize,
            rows: rows.len(),
            runs: first_run..self.runs.len(),
            sources: first_source..self.sources.len(),
        });
    }
}

/// Lends numbers, the most recently returned first, since its memory is still in the cache.
struct Lender {
    loans: Vec<Option<u32>>,
    returned: Vec<u32>,
    issued: u32,
}

impl Lender {
    fn new(borrowers: usize, first: u32) -> Self {
        Self { loans: vec![None; borrowers], returned: Vec::new(), issued: first }
    }

    fn lend(&mut self, borrower: usize) -> u32 {
        *self.loans[borrower].get_or_insert_with(|| {
            self.returned.pop().unwrap_or_else(|| {
                self.issued += 1;
                self.issued - 1
            })
        })
    }

    fn take_back(&mut self, borrower: usize) {
        self.returned.extend(self.loans[borrower].take());
    }
}
