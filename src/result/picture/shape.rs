//! A region's outline, and the places inside it that have room for a sign.

use crate::model::magnetic::device::Device;
use crate::model::magnetic::triangle::{Point, distance};
use std::collections::{BTreeSet, HashSet};

pub type Edge = [usize; 2];

/// So many of a region's triangles are tried for a place.
const TRIED_TRIANGLES: usize = 300;
/// A place with this share of the most room is good enough.
const ENOUGH_ROOM: f64 = 0.8;

fn sides([a, b, c]: [usize; 3]) -> [Edge; 3] {
    [[a, b], [b, c], [c, a]]
}

/// The edges that have the region on their left only.
pub fn outline(device: &Device, region: &[usize]) -> BTreeSet<Edge> {
    let all: HashSet<Edge> = region.iter().flat_map(|&k| sides(device.triangles[k])).collect();
    all.iter().copied().filter(|&[tail, head]| !all.contains(&[head, tail])).collect()
}

/// The edges of a line of which only the nodes are known, sorted.
pub fn line_through(device: &Device, nodes: &[usize]) -> BTreeSet<Edge> {
    let is_on_line = |edge: &Edge| edge.iter().all(|node| nodes.binary_search(node).is_ok());
    let mut edges: BTreeSet<Edge> = device.outline.iter().copied().filter(is_on_line).collect();
    // An inner edge between two nodes of the mesh's outline only cuts a corner.
    let outer: HashSet<usize> = edges.iter().flatten().copied().collect();
    let is_inner =
        |[tail, head]: &Edge| tail < head && !(outer.contains(tail) && outer.contains(head));
    edges.extend(
        device.triangles.iter().copied().flat_map(sides).filter(is_on_line).filter(is_inner),
    );
    edges
}

/// Joins edges head to tail. Those of an outline give closed loops.
pub fn chains(mut edges: BTreeSet<Edge>) -> Vec<Vec<usize>> {
    let heads: HashSet<usize> = edges.iter().map(|[_, head]| *head).collect();
    let mut loose_ends: Vec<Edge> =
        edges.iter().copied().filter(|[tail, _]| !heads.contains(tail)).collect();
    let mut chains = Vec::new();
    while let Some([mut node, _]) = loose_ends.pop().or(edges.first().copied()) {
        let mut chain = vec![node];
        while let Some(&edge) = edges.range([node, 0]..[node + 1, 0]).next() {
            edges.remove(&edge);
            node = edge[1];
            chain.push(node);
        }
        chains.push(chain);
    }
    chains
}

#[derive(Clone, Copy)]
pub struct Place {
    pub point: Point,
    pub triangle: usize,
    /// The distance to the region's outline, in m.
    pub room: f64,
}

/// Places deep inside a region and at least `spacing` apart, the most central first.
pub fn places(device: &Device, region: &[usize], spacing: f64) -> Vec<Place> {
    let outline: Vec<[Point; 2]> =
        outline(device, region).iter().map(|edge| edge.map(|node| device.nodes[node])).collect();
    let place = |triangle: usize, point: Point| {
        let room = outline.iter().map(|&edge| distance_to(edge, point)).fold(f64::MAX, f64::min);
        Place { point, triangle, room }
    };
    // The centroid of a bent region may lie outside it.
    let centre = device.centroid(region);
    let holds_centre =
        |&&k: &&usize| device.triangle(k).hats(centre).iter().all(|&hat| hat > -1e-9);
    let mut tried = Vec::from_iter(region.iter().find(holds_centre).map(|&k| place(k, centre)));
    for &k in region.iter().step_by(1 + region.len() / TRIED_TRIANGLES) {
        let midpoints = sides(device.triangles[k])
            .map(|[a, b]| between([device.nodes[a], device.nodes[b]], 0.5));
        tried.push(place(k, device.triangle(k).centroid()));
        tried.extend(midpoints.map(|point| place(k, point)));
    }
    let most_room = tried.iter().map(|place| place.room).fold(0.0, f64::max);
    tried.retain(|place| place.room >= ENOUGH_ROOM * most_room);
    tried.sort_by(|a, b| distance(a.point, centre).total_cmp(&distance(b.point, centre)));
    let mut places = Vec::<Place>::new();
    for place in tried {
        if places.iter().all(|other| distance(other.point, place.point) >= spacing) {
            places.push(place);
        }
    }
    places
}

fn between([a, b]: [Point; 2], share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))
}

fn distance_to([a, b]: [Point; 2], point: Point) -> f64 {
    let along: f64 = (0..2).map(|axis| (point[axis] - a[axis]) * (b[axis] - a[axis])).sum();
    distance(point, between([a, b], (along / distance(a, b).powi(2)).clamp(0.0, 1.0)))
}
