//! Points in the plane.

pub(super) type Point = [f64; 2];

/// Twice the area of a triangle; positive if `p` lies to the left of the line from `a` to `b`.
pub(super) fn turn(a: Point, b: Point, p: Point) -> f64 {
    (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])
}

pub(super) fn distance_squared(a: Point, b: Point) -> f64 {
    (b[0] - a[0]).powi(2) + (b[1] - a[1]).powi(2)
}

/// The least and the greatest of some values.
pub(super) fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let empty = (f64::INFINITY, f64::NEG_INFINITY);
    values.fold(empty, |(low, high), v| (low.min(v), high.max(v)))
}

/// The longer side of the box around some points.
pub(super) fn extent(points: impl Iterator<Item = Point> + Clone) -> f64 {
    let (left, right) = range(points.clone().map(|p| p[0]));
    let (bottom, top) = range(points.map(|p| p[1]));
    (right - left).max(top - bottom)
}
