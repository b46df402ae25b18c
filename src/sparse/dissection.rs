//! Nested dissection by coordinates: separators that cut a graph into ever smaller parts.

use super::graph::Graph;

/// Parts up to this size are left to the minimum degree.
const LARGEST_PART: usize = 100;
/// The smaller side of a cut has at least this share.
const LEAST_SHARE: f64 = 0.25;

/// Each unknown's rank in the elimination: 0 within a part, and greater for the earlier cuts.
/// `axes` gives each unknown's coordinate along every direction that may be cut across.
pub fn ranks(graph: &Graph, axes: &[Vec<f64>]) -> Vec<u32> {
    let mut ranks = vec![0; graph.size()];
    let mut cutter = Cutter { graph, positions: vec![0; graph.size()], ending: Vec::new() };
    let mut sides = vec![Side::Near; graph.size()];
    // Each part as its unknowns in the order of each axis.
    let mut parts = vec![(u32::MAX, axes.iter().map(|axis| sorted(axis)).collect::<Vec<_>>())];
    while let Some((rank, orders)) = parts.pop() {
        let large = orders.iter().filter(|order| order.len() > LARGEST_PART);
        let cuts = large.map(|order| (order, cutter.best_cut(order)));
        let Some((order, cut)) = cuts.min_by(|a, b| a.1.cost.total_cmp(&b.1.cost)) else {
            continue;
        };
        for (position, (&unknown, &reach)) in (0..).zip(order.iter().zip(&cut.reaches)) {
            sides[unknown as usize] = match (position < cut.position, reach < cut.position) {
                (false, _) => Side::Far,
                (true, true) => Side::Near,
                (true, false) => {
                    ranks[unknown as usize] = rank;
                    Side::Separator
                }
            };
        }
        for side in [Side::Near, Side::Far] {
            let orders = orders.iter().map(|order| on_side(order, &sides, side));
            parts.push((rank - 1, orders.collect()));
        }
    }
    ranks
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Near,
    /// Those of the near side that have a neighbour on the far one.
    Separator,
    Far,
}

fn sorted(axis: &[f64]) -> Vec<u32> {
    let low = axis.iter().copied().fold(f64::INFINITY, f64::min);
    // Whole numbers sort fastest, and those of positive floats are in the floats' order.
    let key = |(k, value): (u64, &f64)| u64::from(((value - low) as f32).to_bits()) << 32 | k;
    let mut keys: Vec<u64> = (0..).zip(axis).map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u32).collect()
}

/// A filter without a branch, which would go either way at random.
fn on_side(order: &[u32], sides: &[Side], side: Side) -> Vec<u32> {
    let (mut kept, mut count) = (vec![0; order.len()], 0);
    for &unknown in order {
        kept[count] = unknown;
        count += usize::from(sides[unknown as usize] == side);
    }
    kept.truncate(count);
    kept
}

struct Cutter<'a> {
    graph: &'a Graph,
    /// In the order that is being tried, and 0 outside it.
    positions: Vec<u32>,
    /// How many unknowns reach just so far.
    ending: Vec<u32>,
}

struct Cut {
    /// The first unknown of the far side.
    position: u32,
    /// The position of each unknown's farthest neighbour.
    reaches: Vec<u32>,
    cost: f64,
}

impl Cutter<'_> {
    /// The cut across an order with the smallest separator for the sides that it parts.
    fn best_cut(&mut self, order: &[u32]) -> Cut {
        for (position, &unknown) in (0..).zip(order) {
            self.positions[unknown as usize] = position;
        }
        let farthest_neighbour = |(position, &unknown): (u32, &u32)| {
            let neighbours = self.graph.neighbours(unknown).iter();
            neighbours.map(|&other| self.positions[other as usize]).fold(position, u32::max)
        };
        let reaches: Vec<u32> = (0..).zip(order).map(farthest_neighbour).collect();
        order.iter().for_each(|&unknown| self.positions[unknown as usize] = 0);

        self.ending.clear();
        self.ending.resize(order.len(), 0);
        reaches.iter().for_each(|&reach| self.ending[reach as usize] += 1);
        let (mut cost, mut position, mut crossing) = (f64::INFINITY, 0, 0);
        for near in 1..order.len() {
            crossing = crossing + 1 - self.ending[near - 1];
            let share = near as f64 / order.len() as f64;
            let own_cost = f64::from(crossing) / (share * (1.0 - share));
            if share.min(1.0 - share) >= LEAST_SHARE && own_cost < cost {
                (cost, position) = (own_cost, near as u32);
            }
        }
        Cut { position, reaches, cost }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_is_first_cut_across_its_short_side_in_the_middle() {
        let (width, height) = (40, 11);
        let place = |k: usize| [k / height, k % height];
        let are_next = |a: usize, b: usize| {
            place(a)[0].abs_diff(place(b)[0]) + place(a)[1].abs_diff(place(b)[1]) == 1
        };
        let nodes = || 0..width * height;
        let pairs = nodes().flat_map(|a| (0..a).map(move |b| [a, b]));
        let entries: Vec<_> =
            pairs.filter(|&[a, b]| are_next(a, b)).map(|it| it.map(|k| k as u32)).collect();
        let axes = [1, 0].map(|axis| nodes().map(|k| place(k)[axis] as f64).collect());
        let ranks = ranks(&Graph::new(width * height, &entries), &axes);
        let last: Vec<_> = nodes().filter(|&k| ranks[k] == u32::MAX).map(|k| place(k)[0]).collect();
        assert_eq!(last, [19; 11]);
    }
}
