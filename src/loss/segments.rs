//! The ends of a conductor that is cut into insulated segments along the axis.
//!
//! Split the induced field over its cross-section into the modes of the Laplacian with a free
//! edge. A mode of wave number `k` must close its currents at a segment's ends, and in a segment
//! of length `l` keeps `1 − tanh(k l / 2) / (k l / 2)` of its current and of its loss.
//!
//! That is exact for any cross-section while resistance limits the currents. For a plate in a
//! uniform field it sums to the known series, and a slot's short wave keeps more than a long one.
//! Where the currents shield the conductor, their own field is taken to be two-dimensional.

use crate::sparse::{Factor, Fronts, Plan, Precision, add_multiple, dot};
use nalgebra_sparse::CsrMatrix;
use nalgebra_sparse::na::DMatrix;

/// The longest waves that have a mode of their own, the constant among them.
const WAVES: usize = 8;
const ITERATIONS: usize = 12;

pub struct Mode {
    /// At the nodes. Its square integrates to 1.
    pub shape: Vec<f64>,
    /// In 1/m.
    pub wave_number: f64,
}

/// What a mode keeps in a segment of this length.
pub fn kept_share(wave_number: f64, length: f64) -> f64 {
    match wave_number * length / 2.0 {
        x if x < 1e-3 => x * x / 3.0,
        x => 1.0 - x.tanh() / x,
    }
}

/// The longest waves of a cross-section, from its matrices, and as many more as hold `fields`
/// exactly. They come by rising wave number.
pub fn modes(stiffness: &CsrMatrix<f64>, mass: &CsrMatrix<f64>, fields: &[Vec<f64>]) -> Vec<Mode> {
    let (size, area) = (mass.nrows(), mass.values().iter().map(|it| it.abs()).sum::<f64>());
    let shifted = stiffness + mass * area.recip();
    let lower = shifted.triplet_iter().filter(|entry| entry.0 >= entry.1);
    let (entries, values): (Vec<_>, Vec<_>) =
        lower.map(|(i, j, &it)| ([i as u32, j as u32], it)).unzip();
    let plan = &Plan::new(size, 0, &entries);
    let mut factor = Factor::new(plan, &values, Precision::Double, None, &mut Fronts::default());

    // Any start will do that has a part of every wave.
    let start = |k: usize| {
        (0..size).map(|node| ((node * node + 1) as f64 * (k as f64 + 0.7)).sin()).collect()
    };
    let mut waves: Vec<Vec<f64>> = (0..WAVES).map(start).collect();
    for _ in 0..ITERATIONS {
        waves = orthonormal(mass, &waves);
        waves.iter_mut().for_each(|wave| factor.solve(&times(mass, wave), wave));
    }
    let basis = orthonormal(mass, &[fields, &waves].concat());
    let images: Vec<_> = basis.iter().map(|vector| times(stiffness, vector)).collect();
    let projected = DMatrix::from_fn(basis.len(), basis.len(), |i, j| dot(&basis[i], &images[j]));
    let eigen = projected.symmetric_eigen();
    let mode = |k: usize| {
        let mut shape = vec![0.0; size];
        let shares = basis.iter().zip(eigen.eigenvectors.column(k).into_iter().copied());
        shares.for_each(|(vector, share)| add_multiple(&mut shape, share, vector));
        Mode { shape, wave_number: eigen.eigenvalues[k].max(0.0).sqrt() }
    };
    let mut modes: Vec<Mode> = (0..basis.len()).map(mode).collect();
    modes.sort_by(|a, b| a.wave_number.total_cmp(&b.wave_number));
    modes
}

fn times(matrix: &CsrMatrix<f64>, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; vector.len()];
    matrix.triplet_iter().for_each(|(row, column, value)| product[row] += value * vector[column]);
    product
}

/// It leaves out what the earlier vectors hold already.
fn orthonormal(mass: &CsrMatrix<f64>, vectors: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for mut vector in vectors.iter().cloned() {
        let whole = dot(&vector, &times(mass, &vector));
        for _ in 0..2 {
            let dual = times(mass, &vector);
            basis
                .iter()
                .for_each(|earlier| add_multiple(&mut vector, -dot(earlier, &dual), earlier));
        }
        let left = dot(&vector, &times(mass, &vector));
        if left > 1e-12 * whole {
            basis.push(vector.iter().map(|value| value / left.sqrt()).collect());
        }
    }
    basis
}
