//! Finds the rotor's triangle at a point, in whichever sector the point lies.

use super::squares::Squares;
use crate::model::magnetic::device::Device;
use crate::model::magnetic::triangle::{Point, Triangle, rotate};

pub struct Locator {
    triangles: Vec<(usize, Triangle)>,
    squares: Squares,
    /// Each sector's turn, that turn's sine and cosine, and the potential's factor.
    copies: Vec<(f64, (f64, f64), f64)>,
    /// Each slice's turn against the first, and its first triangle.
    slices: Vec<(f64, usize)>,
}

/// A point lies in this triangle once it is turned by a whole number of sectors.
#[derive(Clone, Copy)]
pub struct Location {
    pub triangle: usize,
    pub hats: [f64; 3],
    pub turn: f64,
    /// The potential's factor across those sectors.
    pub sign: f64,
}

impl Locator {
    /// The region lies in the first slice.
    pub fn new(device: &Device, region: &[usize]) -> Self {
        let triangles: Vec<_> =
            region.iter().map(|&index| (index, device.triangle(index))).collect();
        let around = |(_, triangle): &(usize, Triangle)| {
            // The margin catches points on an arc, which lie just outside the polygon.
            let ([a, b, c], margin) = (triangle.corners, 0.25 * triangle.area.sqrt());
            [
                [0, 1].map(|k| a[k].min(b[k]).min(c[k]) - margin),
                [0, 1].map(|k| a[k].max(b[k]).max(c[k]) + margin),
            ]
        };
        let squares = Squares::new(&triangles.iter().map(around).collect::<Vec<_>>());
        let sector = device.sector;
        let copies = (0..sector.copies)
            .map(|k| (k as f64 * sector.angle(), sector.sign_after(k as i64)))
            .map(|(turn, sign)| (turn, turn.sin_cos(), sign))
            .collect();
        let slice = |(k, angle): (usize, &f64)| (angle - device.skew[0], k * device.slice_size());
        Self {
            triangles,
            squares,
            copies,
            slices: device.skew.iter().enumerate().map(slice).collect(),
        }
    }

    /// As [`find`](Self::find), in any slice.
    pub fn find_in(&self, slice: usize, point: Point) -> Option<Location> {
        let (turn, first) = self.slices[slice];
        let found = self.find(rotate(point, -turn))?;
        Some(Location { triangle: first + found.triangle, ..found })
    }

    /// The triangle that holds the point or, failing that, one that nearly does.
    pub fn find(&self, point: Point) -> Option<Location> {
        let (mut best, mut best_depth) = (None, -1.0);
        for &(turn, (sin, cos), sign) in &self.copies {
            let point = [cos * point[0] - sin * point[1], sin * point[0] + cos * point[1]];
            for &position in self.squares.near(point) {
                let (triangle, shape) = &self.triangles[position];
                let hats = shape.hats(point);
                let depth = hats[0].min(hats[1]).min(hats[2]);
                if depth > best_depth {
                    (best, best_depth) =
                        (Some(Location { triangle: *triangle, hats, turn, sign }), depth);
                }
                if depth >= 0.0 {
                    return best;
                }
            }
        }
        best
    }
}
