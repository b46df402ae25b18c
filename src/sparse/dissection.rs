//! Nested dissection by coordinates: separators that cut a graph into ever smaller parts.

/// Parts up to this size are left to the minimum degree.
const LARGEST_PART: usize = 100;
/// The smaller side of a cut has at least this share.
const LEAST_SHARE: f64 = 0.25;

/// Each unknown's rank in the elimination: 0 within a part, and greater for the earlier cuts.
/// `axes` gives each unknown's coordinate along every direction that may be cut across.
pub fn ranks(neighbours: &[Vec<u32>], axes: &[Vec<f64>]) -> Vec<u32> {
    let size = axes.first().map_or(0, Vec::len);
    let sorted = |axis: &Vec<f64>| {
        let mut order: Vec<u32> = (0..size as u32).collect();
        order.sort_by(|&a, &b| axis[a as usize].total_cmp(&axis[b as usize]));
        order
    };
    let mut ranks = vec![0; neighbours.len()];
    let mut cutter = Cutter { neighbours, positions: vec![0; neighbours.len()] };
    let mut is_before = vec![false; size];
    // Each part as its unknowns in the order of each axis.
    let mut parts: Vec<(u32, Vec<Vec<u32>>)> = vec![(u32::MAX, axes.iter().map(sorted).collect())];
    while let Some((rank, orders)) = parts.pop() {
        let large = orders.iter().filter(|order| order.len() > LARGEST_PART);
        let cuts = large.map(|order| (order, cutter.best_cut(order)));
        let Some((order, cut)) = cuts.min_by(|a, b| a.1.cost.total_cmp(&b.1.cost)) else {
            continue;
        };
        for (position, &unknown) in order.iter().enumerate() {
            is_before[unknown as usize] = position < cut.position;
        }
        cut.separator.iter().for_each(|&unknown| ranks[unknown as usize] = rank);
        for side in [true, false] {
            let is_in = |&k: &u32| is_before[k as usize] == side && ranks[k as usize] == 0;
            let orders = orders.iter().map(|order| order.iter().copied().filter(is_in).collect());
            parts.push((rank - 1, orders.collect()));
        }
    }
    ranks
}

struct Cutter<'a> {
    neighbours: &'a [Vec<u32>],
    /// In the order that is being tried, and 0 outside it.
    positions: Vec<u32>,
}

struct Cut {
    /// The first unknown of the far side.
    position: usize,
    /// Those of the near side that have a neighbour on the far one.
    separator: Vec<u32>,
    cost: f64,
}

impl Cutter<'_> {
    /// The cut across an order with the smallest separator for the sides that it parts.
    fn best_cut(&mut self, order: &[u32]) -> Cut {
        for (position, &unknown) in (0..).zip(order) {
            self.positions[unknown as usize] = position;
        }
        let farthest_neighbour = |(position, &unknown): (u32, &u32)| {
            let neighbours = self.neighbours[unknown as usize].iter();
            neighbours.map(|&other| self.positions[other as usize]).fold(position, u32::max)
                as usize
        };
        let reaches: Vec<usize> = (0..).zip(order).map(farthest_neighbour).collect();
        order.iter().for_each(|&unknown| self.positions[unknown as usize] = 0);

        let mut ending = vec![0; order.len()];
        reaches.iter().for_each(|&reach| ending[reach] += 1);
        let (mut cost, mut position, mut crossing) = (f64::INFINITY, 0, 0);
        for near in 1..order.len() {
            crossing = crossing + 1 - ending[near - 1];
            let share = near as f64 / order.len() as f64;
            let own_cost = f64::from(crossing) / (share * (1.0 - share));
            if share.min(1.0 - share) >= LEAST_SHARE && own_cost < cost {
                (cost, position) = (own_cost, near);
            }
        }
        let near = order[..position].iter().zip(reaches);
        let separator = near.filter(|(_, reach)| *reach >= position).map(|(&k, _)| k).collect();
        Cut { position, separator, cost }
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
        let next_to = |a| nodes().filter(|&b| are_next(a, b)).map(|b| b as u32).collect();
        let axes = [1, 0].map(|axis| nodes().map(|k| place(k)[axis] as f64).collect());
        let ranks = ranks(&nodes().map(next_to).collect::<Vec<_>>(), &axes);
        let last: Vec<_> = nodes().filter(|&k| ranks[k] == u32::MAX).map(|k| place(k)[0]).collect();
        assert_eq!(last, [19; 11]);
    }
}
