//! PP-IC's convergence on the RL circuit, in theory (Gander, Kulchytska-Ruchka and Schöps).

use std::f64::consts::PI;

pub struct Theory {
    subintervals: f64,
    /// The coarse propagator's factor, `1 / (1 + κ ΔT)`.
    g: f64,
    /// How far the exact one, `exp(−κ ΔT)`, falls short of that.
    d: f64,
}

impl Theory {
    /// For `N` subintervals, each `κ ΔT` time constants long.
    pub fn new(subintervals: usize, length: f64) -> Self {
        let g = 1.0 / (1.0 + length);
        Self { subintervals: subintervals as f64, g, d: -g * (length.ln_1p() - length).exp_m1() }
    }

    /// `x_256`, of `x_l = (g x_{l−1} + d)^(N/(N+1))`, which bounds the factor if `g + d < 1`.
    pub fn bound(&self) -> Option<f64> {
        let Self { subintervals: n, g, d } = *self;
        (g + d < 1.0).then(|| (0..256).fold(1.0, |x: f64, _| (g * x + d).powf(n / (n + 1.0))))
    }

    /// The largest root of `λ^(N+1) = (g λ − d)^N`.
    ///
    /// With `λ = μ^N` that is `μ^N (g − μ) = d`, whose largest root is the one nearest to `g`. It is
    /// real if `d` is small. If not, `0`, `g` and `μ` form a triangle with the angles `θ` and `N θ`.
    pub fn asymptotic_factor(&self) -> f64 {
        let Self { subintervals: n, g, d } = *self;
        let excess = |(size, gap): (f64, f64)| n * size.ln() + gap.ln() - d.ln();
        let real = |gap: f64| (g - gap, gap);
        let complex = |theta: f64| {
            let scale = g / ((n + 1.0) * theta).sin();
            (scale * (n * theta).sin(), scale * theta.sin())
        };
        let (size, _) = if excess(real(g / (n + 1.0))) >= 0.0 {
            real(bisect(|gap| excess(real(gap)), g / (n + 1.0)))
        } else {
            complex(bisect(|theta| excess(complex(theta)), PI / (n + 1.0)))
        };
        size.powf(n)
    }
}

/// The zero of a rising function between 0 and `high`.
fn bisect(function: impl Fn(f64) -> f64, mut high: f64) -> f64 {
    let mut low = 0.0;
    for _ in 0..100 {
        let middle = (low + high) / 2.0;
        if function(middle) < 0.0 { low = middle } else { high = middle }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::Theory;

    #[test]
    fn one_subinterval_gives_the_roots_of_a_quadratic() {
        // λ² − g λ + d = 0
        for length in [0.2, 1.0, 3.0, 10.0] {
            let (theory, g) = (Theory::new(1, length), 1.0 / (1.0 + length));
            let d = g - f64::exp(-length);
            let discriminant = g * g - 4.0 * d;
            let expected =
                if discriminant > 0.0 { (g + discriminant.sqrt()) / 2.0 } else { d.sqrt() };
            assert!((theory.asymptotic_factor() - expected).abs() < 1e-12, "at κΔT = {length}");
        }
    }

    #[test]
    fn many_subintervals_contract_like_a_period_of_stepping() {
        let theory = Theory::new(1 << 17, 0.2 / f64::from(1 << 17));
        assert!((theory.asymptotic_factor() - f64::exp(-0.2)).abs() < 1e-7);
    }
}
