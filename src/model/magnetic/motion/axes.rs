//! The directions across which a factorisation's ordering may cut the mesh.

use super::band::{RANGES, STANDSTILL};
use crate::model::magnetic::Model;
use crate::model::magnetic::triangle::{Point, angle, radius, rotate};

/// A sector closes on itself, so where its angles start is a second cut. These are tried.
const FIRST_ANGLES: [f64; 3] = [0.03, 0.37, 0.7];

/// Coordinates of the potentials, with the rotor in the middle of a range of its angles.
pub fn axes(model: &Model, range: usize) -> Vec<Vec<f64>> {
    let (sector, potentials) = (model.device.sector.angle(), &model.layout.potentials);
    let turn =
        if range == STANDSTILL { 0.0 } else { (range as f64 + 0.5) / RANGES as f64 * sector };
    let mut points = vec![[0.0; 2]; potentials.count];
    let mut slices = vec![0.0; potentials.count];
    for (node, dof) in potentials.of_node.iter().enumerate().filter(|(_, dof)| dof.sign != 0.0) {
        let turn = if model.turns(node) { turn } else { 0.0 };
        slices[dof.unknown] = model.device.slice_of_node(node) as f64;
        points[dof.unknown] = rotate(model.device.nodes[node], turn);
    }
    let along = |axis: fn(Point) -> f64| points.iter().copied().map(axis).collect::<Vec<f64>>();
    let angles = along(angle);
    let from = |first: f64| {
        angles.iter().map(|angle| angle / sector + first).map(|it| it - it.floor()).collect()
    };
    let straight = [along(|[x, _]| x), along(|[_, y]| y), along(radius)];
    let slices = (model.device.skew.len() > 1).then_some(slices);
    slices.into_iter().chain(straight).chain(FIRST_ANGLES.map(from)).collect()
}
