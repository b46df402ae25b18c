//! Finds surfaces that touch or overlap without sharing nodes, from the boundary alone.
//!
//! A line sweeps over the boundary edges (the method of Shamos and Hoey). Edges that touch or cross
//! become neighbours on it before it passes that place. And since every edge has its triangle on
//! the left, the line must enter and leave the mesh by turns, or some area is covered twice.

use super::MAX_BOUNDARY_EDGES;
use super::error::Problem;
use super::geometry::{Point, distance_squared, extent, turn};

/// Nodes coincide within this share of the mesh's extent, which is Gmsh's own default tolerance.
const SAME_PLACE: f64 = 1e-8;
/// A node lies on an edge within this share of the edge's length: far less than any air gap.
const ON_EDGE: f64 = 1e-6;
/// The sweep's direction, (cos 1, sin 1). Drawings have no edges at right angles to it; two such
/// edges could lie side by side and never be on the sweep line together.
const DIRECTION: Point = [0.540_302_305_868_139_8, 0.841_470_984_807_896_5];

/// A boundary edge, by the order in which the sweep meets its ends.
#[derive(Clone, Copy)]
struct Edge {
    first: u32,
    last: u32,
    mesh_on_left: bool,
}

/// The boundary's nodes in the order of the sweep.
struct Outline(Vec<Point>);

pub(super) fn check(nodes: &[Point], boundary: &[[usize; 2]]) -> Result<(), Problem> {
    Problem::limit("boundary edges", boundary.len() as u64, MAX_BOUNDARY_EDGES)?;
    let mut order: Vec<usize> = boundary.iter().map(|&[tail, _]| tail).collect();
    order.dedup();
    order.sort_by(|&a, &b| progress(nodes[a]).total_cmp(&progress(nodes[b])));
    let mut rank = vec![0; nodes.len()];
    for (place, &node) in (0..).zip(&order) {
        rank[node] = place;
    }
    let mut starting = vec![Vec::new(); order.len()];
    for edge in boundary {
        let [tail, head] = edge.map(|node| rank[node]);
        starting[tail.min(head) as usize].push(Edge {
            first: tail.min(head),
            last: tail.max(head),
            mesh_on_left: tail < head,
        });
    }
    let outline = Outline(order.iter().map(|&node| nodes[node]).collect());
    outline.check_distinct()?;
    outline.sweep(starting)
}

/// How far the sweep has come at `p`.
fn progress(p: Point) -> f64 {
    DIRECTION[0] * p[0] + DIRECTION[1] * p[1]
}

impl Outline {
    fn ends(&self, edge: Edge) -> [Point; 2] {
        [edge.first, edge.last].map(|rank| self.0[rank as usize])
    }

    /// Coincident nodes follow each other in the sweep, with hardly ever another between them.
    fn check_distinct(&self) -> Result<(), Problem> {
        let reach = SAME_PLACE * extent(self.0.iter().copied());
        for (rank, &p) in self.0.iter().enumerate() {
            let mut following = self.0[rank + 1..].iter().take(8);
            if following.any(|&q| distance_squared(p, q) <= reach * reach) {
                return Err(Problem::CoincidentNodes(p));
            }
        }
        Ok(())
    }

    /// `starting` has the edges that begin at each node.
    fn sweep(&self, starting: Vec<Vec<Edge>>) -> Result<(), Problem> {
        // The edges on the sweep line, from right to left.
        let mut active: Vec<Edge> = Vec::new();
        for ((rank, &p), mut edges) in (0..).zip(&self.0).zip(starting) {
            let place = active.partition_point(|&edge| {
                let [a, b] = self.ends(edge);
                edge.last != rank && turn(a, b, p) > 0.0
            });
            let ending = active[place..].iter().take_while(|edge| edge.last == rank);
            let (ending, begun) = (ending.count(), edges.len());
            edges.sort_by(|&a, &b| self.heading(a).total_cmp(&self.heading(b)));
            active.splice(place..place + ending, edges);
            let changed = place.saturating_sub(1)..active.len().min(place + begun + 1);
            self.check_neighbours(&active[changed])?;
        }
        Ok(())
    }

    /// The angle of an edge from the sweep's direction.
    fn heading(&self, edge: Edge) -> f64 {
        let [a, b] = self.ends(edge);
        let step = [b[0] - a[0], b[1] - a[1]];
        turn([0.0; 2], DIRECTION, step).atan2(progress(step))
    }

    fn check_neighbours(&self, edges: &[Edge]) -> Result<(), Problem> {
        let pairs = || edges.windows(2).map(|pair| (pair[0], pair[1]));
        // Hanging nodes come first, because rounding can make them look like an overlap.
        for (right, left) in pairs() {
            self.check_clear(right, left)?;
            self.check_clear(left, right)?;
        }
        for (right, left) in pairs() {
            let cross = self.separates(right, left) && self.separates(left, right);
            if cross || right.mesh_on_left == left.mesh_on_left {
                let [a, b] = self.ends(left);
                return Err(Problem::Overlap(a, b));
            }
        }
        Ok(())
    }

    /// Refuses an end of `other` that lies on `edge`, between its ends.
    fn check_clear(&self, edge: Edge, other: Edge) -> Result<(), Problem> {
        let [a, b] = self.ends(edge);
        let length_squared = distance_squared(a, b);
        let lies_on_edge = |&p: &Point| {
            distance_squared(a, p).max(distance_squared(b, p)) < length_squared
                && turn(a, b, p).abs() <= ON_EDGE * length_squared
        };
        match self.ends(other).into_iter().find(lies_on_edge) {
            Some(p) => Err(Problem::HangingNode(p)),
            None => Ok(()),
        }
    }

    /// Whether the ends of `other` lie clearly on opposite sides of the line through `edge`.
    fn separates(&self, edge: Edge, other: Edge) -> bool {
        let [a, b] = self.ends(edge);
        let [p, q] = self.ends(other).map(|end| turn(a, b, end));
        p * q < 0.0 && p.abs().min(q.abs()) > ON_EDGE * distance_squared(a, b)
    }
}
