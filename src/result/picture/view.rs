//! From a device's metres to a sheet's pixels.

use super::shape::{self, Edge};
use crate::model::magnetic::device::Device;
use crate::model::magnetic::triangle::Point;
use std::collections::BTreeSet;

/// A rectangle of the device's plane, in m.
#[derive(Clone, Copy)]
pub struct Window {
    centre: Point,
    extent: Point,
}

impl Window {
    pub fn around(points: &[Point]) -> Self {
        let along = |axis: usize| points.iter().map(move |point| point[axis]);
        let low = [0, 1].map(|axis| along(axis).fold(f64::MAX, f64::min));
        let high = [0, 1].map(|axis| along(axis).fold(f64::MIN, f64::max));
        let centre = [0, 1].map(|axis| (low[axis] + high[axis]) / 2.0);
        Self { centre, extent: [0, 1].map(|axis| high[axis] - low[axis]) }
    }

    pub fn longer_side(&self) -> f64 {
        self.extent[0].max(self.extent[1])
    }

    pub fn with_margin(self) -> Self {
        Self { extent: self.extent.map(|side| side + 0.15 * self.longer_side()), ..self }
    }
}

pub struct View<'a> {
    pub device: &'a Device,
    top_left: Point,
    /// Pixels to a metre.
    pub scale: f64,
    /// In pixels.
    pub size: Point,
}

impl<'a> View<'a> {
    /// The window's longer side takes so many pixels.
    pub fn new(device: &'a Device, window: Window, pixels: f64) -> Self {
        let (Window { centre: [x, y], extent }, scale) = (window, pixels / window.longer_side());
        let top_left = [x - extent[0] / 2.0, y + extent[1] / 2.0];
        Self { device, top_left, scale, size: extent.map(|side| side * scale) }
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
