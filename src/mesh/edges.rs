//! How triangles meet at their edges.

use super::Mesh;
use super::error::Problem;

/// The sides of all triangles, each directed with its triangle on the left, sorted.
struct Sides {
    /// The sides that leave node `n` end at `heads[starts[n]..starts[n + 1]]`.
    starts: Vec<usize>,
    heads: Vec<usize>,
}

impl Sides {
    /// A counting sort by tail: a node has only a few sides, so the rest is cheap.
    fn of(mesh: &Mesh) -> Sides {
        let mut starts = vec![0; mesh.nodes.len() + 1];
        for &node in mesh.triangles.as_flattened() {
            starts[node] += 1;
        }
        for node in 1..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut heads = vec![0; 3 * mesh.triangles.len()];
        for &[a, b, c] in &mesh.triangles {
            for (tail, head) in [(a, b), (b, c), (c, a)] {
                starts[tail] -= 1;
                heads[starts[tail]] = head;
            }
        }
        for range in starts.windows(2) {
            heads[range[0]..range[1]].sort_unstable();
        }
        Sides { starts, heads }
    }

    fn leaving(&self, tail: usize) -> &[usize] {
        &self.heads[self.starts[tail]..self.starts[tail + 1]]
    }

    fn iter(&self) -> impl Iterator<Item = [usize; 2]> {
        let tails = 0..self.starts.len() - 1;
        tails.flat_map(|tail| self.leaving(tail).iter().map(move |&head| [tail, head]))
    }
}

/// The sides that no triangle runs along the other way.
pub(super) fn boundary(mesh: &Mesh) -> Vec<[usize; 2]> {
    let sides = Sides::of(mesh);
    let is_alone = |&[tail, head]: &[usize; 2]| sides.leaving(head).binary_search(&tail).is_err();
    sides.iter().filter(is_alone).collect()
}

/// Refuses two triangles on the same side of an edge, and so also any edge with more than two.
pub(super) fn check_unfolded(mesh: &Mesh) -> Result<(), Problem> {
    let sides = Sides::of(mesh);
    let mut previous = None;
    match sides.iter().find(|&s| previous.replace(s) == Some(s)) {
        Some([tail, head]) => Err(Problem::Overlap(mesh.nodes[tail], mesh.nodes[head])),
        None => Ok(()),
    }
}
