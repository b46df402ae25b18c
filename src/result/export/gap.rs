//! Triangles for the unmeshed ring between stator and rotor, so that a picture has no hole.

use crate::model::magnetic::device::Device;
use crate::model::magnetic::triangle::{angle, radius};
use std::f64::consts::TAU;

/// The edges of both rims around the whole machine, by rising angle.
pub struct Gap {
    stator: Vec<Edge>,
    rotor: Vec<Edge>,
    copies: usize,
    is_outer_rotor: bool,
}

struct Edge {
    /// Counter-clockwise. Node `n` of copy `c` has the number `c × nodes + n`.
    ends: [usize; 2],
    /// The midpoint's angle, from 0 to 2π.
    middle: f64,
}

impl Gap {
    /// None for a device without a rotor.
    pub fn of(device: &Device) -> Option<Self> {
        let rotor = device.rotor.as_ref()?;
        let radius_of = |edges: &[[usize; 2]]| radius(device.nodes[edges[0][0]]);
        Some(Self {
            stator: rim(device, &rotor.stator_edge),
            rotor: rim(device, &rotor.rotor_edge),
            copies: device.sector.copies,
            is_outer_rotor: radius_of(&rotor.rotor_edge) > radius_of(&rotor.stator_edge),
        })
    }

    /// Counter-clockwise triangles, whose copies close the ring. Like the solver's band, it takes
    /// the edges of both rims in the order of their midpoints.
    pub fn fill_sector(&self, rotor_angle: f64) -> Vec<[usize; 3]> {
        let start = self.stator[0].middle;
        let stator: Vec<_> = self.stator.iter().map(|edge| (edge.middle - start, edge)).collect();
        let turned = |edge: &Edge| (edge.middle + rotor_angle - start).rem_euclid(TAU);
        let mut rotor: Vec<_> = self.rotor.iter().map(|edge| (turned(edge), edge)).collect();
        rotor.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut reached = [stator[0].1.ends[0], rotor[0].1.ends[0]];
        let mut edges = Vec::new();
        for (side, rim) in [stator, rotor].iter().enumerate() {
            let sector = &rim[..rim.len() / self.copies];
            edges.extend(sector.iter().map(|&(middle, edge)| (middle, side, edge.ends)));
        }
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));
        let outer_side = usize::from(self.is_outer_rotor);
        let triangle = |(_, side, [from, to]): (f64, usize, [usize; 2])| {
            reached[side] = to;
            let apex = reached[1 - side];
            if side == outer_side { [from, to, apex] } else { [to, from, apex] }
        };
        edges.into_iter().map(triangle).collect()
    }
}

fn rim(device: &Device, edges: &[[usize; 2]]) -> Vec<Edge> {
    let mut rim = Vec::new();
    for &[a, b] in edges {
        let (p, q) = (device.nodes[a], device.nodes[b]);
        let ends = if p[0] * q[1] > p[1] * q[0] { [a, b] } else { [b, a] };
        let middle = angle([p[0] + q[0], p[1] + q[1]]);
        rim.extend((0..device.sector.copies).map(|copy| Edge {
            ends: ends.map(|node| copy * device.nodes.len() + node),
            middle: (middle + copy as f64 * device.sector.angle()).rem_euclid(TAU),
        }));
    }
    rim.sort_by(|a, b| a.middle.total_cmp(&b.middle));
    rim
}
