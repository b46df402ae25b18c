//! Chooses which unknowns are eliminated together, and in what order.

use super::dissection;
use super::graph::Graph;
use super::lanes::WIDTH;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

/// What a panel costs in a solve besides its rows, counted in rows.
const PANEL_OVERHEAD: u64 = 24;

/// The unknowns by minimum degree. It also serves for patterns that are much like its own.
pub struct DegreeOrder {
    leading: Vec<u32>,
    pub(super) size: usize,
}

impl DegreeOrder {
    /// The last `trailing` unknowns stay last.
    pub fn new(size: usize, trailing: usize, entries: &[[u32; 2]]) -> Self {
        Self { leading: minimum_degree(&Graph::new(size, entries), size - trailing), size }
    }
}

/// Panels of at most [`WIDTH`] unknowns, in the order of their elimination.
pub fn panels(graph: &Graph, by_degree: &DegreeOrder, axes: &[Vec<f64>]) -> Vec<Vec<u32>> {
    let mut order = by_degree.leading.clone();
    // On fine meshes, putting separators last halves the work that the minimum degree alone leaves.
    let ranks = dissection::ranks(graph, axes);
    order.sort_by_key(|&unknown| ranks[unknown as usize]);
    order.extend(order.len() as u32..graph.size() as u32);
    let tree = EliminationTree::new(graph, &order);
    let mut groups = tree.cheapest_partition();
    merge_siblings(&mut groups);
    postorder(&groups)
        .map(|group| groups[group].columns.iter().map(|&column| order[column]).collect())
        .collect()
}

fn minimum_degree(graph: &Graph, leading: usize) -> Vec<u32> {
    let (mut starts, mut rows) = (vec![0], Vec::new());
    for column in 0..leading as u32 {
        rows.extend(graph.neighbours(column).iter().filter(|&&row| row < column));
        starts.push(rows.len() as u32);
    }
    let pattern =
        SymbolicSparseColMatRef::new_unsorted_checked(leading, leading, &starts, None, &rows);
    let (mut order, mut inverse) = (vec![0; leading], vec![0; leading]);
    let mut memory = MemBuffer::new(amd::order_maybe_unsorted_scratch::<u32>(leading, rows.len()));
    let stack = MemStack::new(&mut memory);
    amd::order_maybe_unsorted(&mut order, &mut inverse, pattern, amd::Control::default(), stack)
        .expect("the limits on a mesh keep indices within 32 bits");

    order
}

struct EliminationTree {
    parent: Vec<Option<usize>>,
    /// The entries below the diagonal in each column of the factor.
    height: Vec<u64>,
}

#[derive(Default)]
struct Group {
    columns: Vec<usize>,
    children: Vec<usize>,
}

impl EliminationTree {
    fn new(graph: &Graph, order: &[u32]) -> Self {
        let size = order.len();
        let mut position = vec![0; size];
        for (column, &unknown) in order.iter().enumerate() {
            position[unknown as usize] = column;
        }
        let mut tree = Self { parent: vec![None; size], height: vec![0; size] };
        let mut last_row = vec![usize::MAX; size];
        for (row, &unknown) in order.iter().enumerate() {
            for &neighbour in graph.neighbours(unknown) {
                let mut column = position[neighbour as usize];
                while column < row && last_row[column] != row {
                    last_row[column] = row;
                    tree.height[column] += 1;
                    column = *tree.parent[column].get_or_insert(row);
                }
            }
        }
        tree
    }

    /// Cuts the tree into connected groups with the fewest rows in all, by dynamic programming.
    /// Group 0 is empty, and holds the roots.
    fn cheapest_partition(&self) -> Vec<Group> {
        let (size, choices) = (self.parent.len(), self.choices());
        let mut groups = vec![Group::default()];
        // The columns that a column's group is still to get from it and its subtree.
        let (mut group_of, mut wanted) = (vec![0; size], vec![0; size]);
        for (column, (&parent, choice)) in self.parent.iter().zip(&choices).enumerate().rev() {
            let mut group = parent.map_or(0, |parent| group_of[parent]);
            wanted[column] = parent.map_or(0, |parent| choice.joining[wanted[parent]]);
            match parent {
                Some(parent) if wanted[column] > 0 => wanted[parent] -= wanted[column],
                _ => {
                    wanted[column] = choice.best_width();
                    let new = groups.len();
                    groups[group].children.push(new);
                    groups.push(Group::default());
                    group = new;
                }
            }
            group_of[column] = group;
            groups[group].columns.insert(0, column);
        }
        groups
    }

    /// From the leaves up. A group has as many rows as its last column.
    fn choices(&self) -> Vec<Choice> {
        const IMPOSSIBLE: u64 = u64::MAX / 4;
        let cost = std::array::from_fn(|width| if width == 1 { 0 } else { IMPOSSIBLE });
        let mut choices = vec![Choice { cost, joining: [0; WIDTH + 1] }; self.parent.len()];
        for (column, parent) in self.parent.iter().enumerate() {
            let Some(parent) = *parent else { continue };
            let (own, before) = (choices[column], choices[parent].cost);
            let apart = own.cost[own.best_width()] + self.height[column] + PANEL_OVERHEAD;
            let bringing = |columns: usize| if columns == 0 { apart } else { own.cost[columns] };
            for width in 1..=WIDTH {
                let total = |columns: usize| before[width - columns] + bringing(columns);
                let best = (0..width).min_by_key(|&columns| total(columns)).unwrap_or(0);
                choices[column].joining[width] = best;
                choices[parent].cost[width] = total(best).min(IMPOSSIBLE);
            }
        }
        choices
    }
}

/// The best ways to cut a column's subtree, by the width of a group.
#[derive(Clone, Copy)]
struct Choice {
    /// Of the subtree, if the column's own group, which is not yet counted, is so wide.
    cost: [u64; WIDTH + 1],
    /// The columns that it brings to its parent's group, if that is then so wide.
    joining: [usize; WIDTH + 1],
}

impl Choice {
    fn best_width(&self) -> usize {
        (1..=WIDTH).min_by_key(|&width| self.cost[width]).unwrap_or(1)
    }
}

/// Small groups with one parent have many rows in common, so they share a panel.
fn merge_siblings(groups: &mut [Group]) {
    let mut pending = vec![0];
    while let Some(parent) = pending.pop() {
        let mut children = std::mem::take(&mut groups[parent].children);
        children.sort_by_key(|&child| WIDTH - groups[child].columns.len());
        let mut kept: Vec<usize> = Vec::new();
        for child in children {
            let room = WIDTH - groups[child].columns.len();
            match kept.iter().copied().find(|&host| groups[host].columns.len() <= room) {
                Some(host) => {
                    let guest = std::mem::take(&mut groups[child]);
                    groups[host].columns.extend(guest.columns);
                    groups[host].children.extend(guest.children);
                }
                None => kept.push(child),
            }
        }
        pending.extend(&kept);
        groups[parent].children = kept;
    }
}

/// Children before their parent, subtree by subtree, so that few unknowns are in use at a time.
fn postorder(groups: &[Group]) -> impl Iterator<Item = usize> {
    let (mut pending, mut preorder) = (groups[0].children.clone(), Vec::new());
    while let Some(group) = pending.pop() {
        preorder.push(group);
        pending.extend(&groups[group].children);
    }
    preorder.into_iter().rev()
}
