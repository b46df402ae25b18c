//! From a device's metres to a sheet's pixels.

use super::shape::{self, Edge};
use crate::model::magnetic::device::Device;
use crate::model::magnetic::triangle::Point;
use std::collections::BTreeSet;

/// The longer side of the drawing, in pixels.
const SIZE: f64 = 800.0;

pub struct View<'a> {
    device: &'a Device,
    top_left: Point,
    /// Pixels to a metre.
    pub scale: f64,
    /// In pixels.
    pub size: Point,
}

impl<'a> View<'a> {
    pub fn new(device: &'a Device) -> Self {
        let along = |axis: usize| device.nodes.iter().map(move |node| node[axis]);
        let [left, bottom] = [0, 1].map(|axis| along(axis).fold(f64::MAX, f64::min));
        let [right, top] = [0, 1].map(|axis| along(axis).fold(f64::MIN, f64::max));
        let extent = [right - left, top - bottom];
        let scale = SIZE / extent[0].max(extent[1]);
        Self { device, top_left: [left, top], scale, size: extent.map(|side| side * scale) }
    }

    pub fn pixel(&self, [x, y]: Point) -> Point {
        [(x - self.top_left[0]) * self.scale, (self.top_left[1] - y) * self.scale]
    }

    /// The SVG path round some triangles. Holes run the other way, and so stay unfilled.
    pub fn region(&self, triangles: &[usize]) -> String {
        self.edges(shape::outline(self.device, triangles))
    }

    /// The SVG path along the line that holds these nodes.
    pub fn line(&self, nodes: &[usize]) -> String {
        self.edges(shape::line_through(self.device, nodes))
    }

    pub fn polyline(&self, points: impl Iterator<Item = Point>) -> String {
        let pixels = points.map(|point| self.pixel(point));
        let mut pairs: Vec<_> = pixels.map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        pairs.dedup();
        format!("M{}", pairs.join(" "))
    }

    fn edges(&self, edges: BTreeSet<Edge>) -> String {
        let path = |chain: &Vec<usize>| self.polyline(chain.iter().map(|&k| self.device.nodes[k]));
        shape::chains(edges).iter().map(path).collect()
    }
}
