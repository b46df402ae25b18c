//! The first-order triangle.

pub type Point = [f64; 2];

pub fn rotate([x, y]: Point, angle: f64) -> Point {
    let (sin, cos) = angle.sin_cos();
    [cos * x - sin * y, sin * x + cos * y]
}

pub fn radius([x, y]: Point) -> f64 {
    x.hypot(y)
}

pub fn angle([x, y]: Point) -> f64 {
    y.atan2(x)
}

pub fn distance(a: Point, b: Point) -> f64 {
    radius([a[0] - b[0], a[1] - b[1]])
}

pub struct Triangle {
    pub corners: [Point; 3],
    pub area: f64,
    /// Of each corner's hat function `φ`.
    pub gradients: [Point; 3],
}

impl Triangle {
    pub fn new(corners: [Point; 3]) -> Self {
        let [a, b, c] = corners;
        let twice_area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
        let gradient = |from: Point, to: Point| {
            [(from[1] - to[1]) / twice_area, (to[0] - from[0]) / twice_area]
        };
        Self {
            corners,
            area: twice_area.abs() / 2.0,
            gradients: [gradient(b, c), gradient(c, a), gradient(a, b)],
        }
    }

    pub fn centroid(&self) -> Point {
        [0, 1].map(|axis| self.corners.iter().map(|corner| corner[axis] / 3.0).sum())
    }

    /// `∫ ∇φ_i · ∇φ_j`
    pub fn stiffness(&self, i: usize, j: usize) -> f64 {
        let (a, b) = (self.gradients[i], self.gradients[j]);
        self.area * (a[0] * b[0] + a[1] * b[1])
    }

    /// `∫ φ_i φ_j`
    pub fn mass(&self, i: usize, j: usize) -> f64 {
        self.area / if i == j { 6.0 } else { 12.0 }
    }

    /// The flux density of `φ_i`: `B = (∂a/∂y, −∂a/∂x)`.
    pub fn curl(&self, i: usize) -> Point {
        [self.gradients[i][1], -self.gradients[i][0]]
    }

    /// `B` for the potentials at its corners.
    pub fn flux_density(&self, potentials: [f64; 3]) -> Point {
        [0, 1].map(|axis| (0..3).map(|k| self.curl(k)[axis] * potentials[k]).sum())
    }

    /// The hat functions at a point. Outside the triangle one of them is negative.
    pub fn hats(&self, point: Point) -> [f64; 3] {
        let centre = self.centroid();
        self.gradients
            .map(|[x, y]| 1.0 / 3.0 + x * (point[0] - centre[0]) + y * (point[1] - centre[1]))
    }

    /// Integrates a quadratic function exactly, from the edges' midpoints.
    pub fn integrate(&self, function: impl Fn(Point) -> f64) -> f64 {
        let midpoint = |k: usize| {
            [0, 1].map(|axis| (self.corners[k][axis] + self.corners[(k + 1) % 3][axis]) / 2.0)
        };
        (0..3).map(|k| function(midpoint(k))).sum::<f64>() * self.area / 3.0
    }
}
