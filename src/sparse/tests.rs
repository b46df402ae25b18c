//! The kernels against faer's LU and against plain loops, on each instruction set at hand.

use super::factor::{Work, eliminate};
use super::solve::substitute_with;
use super::*;
use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use nalgebra_sparse::{CooMatrix, CsrMatrix};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Springs between random pairs of unknowns, and then `trailing` constraints of the other sign.
fn quasi_definite(
    size: usize,
    trailing: usize,
    springs: &[(usize, usize, f64)],
) -> (Vec<[u32; 2]>, Vec<f64>) {
    let sign = |k: usize| if k < size { 1.0 } else { -1.0 };
    let mut entries: Vec<_> = (0..size + trailing).map(|k| (k, k, sign(k))).collect();
    for &(a, b, stiffness) in springs {
        match (a % (size + trailing), b % size) {
            (a, b) if a >= size => entries.push((a, b, stiffness)),
            (a, b) if a != b => {
                entries.extend([(a, a, stiffness), (b, b, stiffness), (a, b, -stiffness)])
            }
            _ => {}
        }
    }
    entries.into_iter().map(|(row, column, value)| ([row as u32, column as u32], value)).unzip()
}

fn by_faer(entries: &[[u32; 2]], values: &[f64], right: &[f64]) -> Vec<f64> {
    let mut triplets = Vec::new();
    for (entry, &value) in entries.iter().zip(values) {
        let [row, column] = entry.map(|index| index as usize);
        triplets.push(Triplet::new(row, column, value));
        triplets.extend((row != column).then(|| Triplet::new(column, row, value)));
    }
    let matrix =
        SparseColMat::<usize, f64>::try_new_from_triplets(right.len(), right.len(), &triplets)
            .unwrap();
    let mut solution = right.to_vec();
    matrix.sp_lu().unwrap().solve_in_place(faer::ColMut::from_slice_mut(&mut solution));
    solution
}

fn relative_error(values: &[f64], expected: &[f64]) -> f64 {
    let error: Vec<f64> =
        values.iter().zip(expected).map(|(value, expected)| value - expected).collect();
    (dot(&error, &error) / dot(expected, expected)).sqrt()
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_factor_solves_as_faer_does(
        size in 1..300usize,
        trailing in 0..12usize,
        springs in prop::collection::vec((0..1000usize, 0..1000usize, 0.1..10.0), 0..900),
    ) {
        let (entries, values) = quasi_definite(size, trailing, &springs);
        let right: Vec<f64> = (0..size + trailing).map(|k| (k as f64).cos()).collect();
        let (expected, mut solution) = (by_faer(&entries, &values, &right), vec![0.0; right.len()]);
        let (axes, order) = ([right[..size].to_vec()], DegreeOrder::new(right.len(), trailing, &entries));
        let (plan, mut fronts) = (&Plan::dissected(&order, &entries, &axes), Fronts::default());
        let mut factor = Factor::new(plan, &values, Precision::Double, None, &mut fronts);
        factor.solve(&right, &mut solution);
        prop_assert!(relative_error(&solution, &expected) < 1e-4);

        let bytes = factor.to_bytes();
        solution.fill(0.0);
        Factor::from_bytes(&bytes).unwrap().solve(&right, &mut solution);
        prop_assert!(relative_error(&solution, &expected) < 1e-4);
        prop_assert!(Factor::from_bytes(&bytes[..bytes.len() - 1]).is_none());

        // The same memory again, without vector instructions, and then with the narrower ones.
        let mut work = Work::<Double>::default();
        eliminate(pulp::Scalar::new(), plan, &mut factor, &values, &mut work);
        substitute_with(pulp::Scalar::new(), &mut factor, &right, &mut solution);
        prop_assert!(relative_error(&solution, &expected) < 1e-4);
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            eliminate(avx2, plan, &mut factor, &values, &mut work);
            factor.solve(&right, &mut solution);
            prop_assert!(relative_error(&solution, &expected) < 1e-4);
        }
    }

    #[test]
    fn single_precision_does_too_where_the_matrix_is_well_conditioned(
        size in 20..300usize,
        springs in prop::collection::vec((0..1000usize, 0..1000usize, 0.1..1.0), 0..900),
    ) {
        let (entries, values) = quasi_definite(size, 0, &springs);
        let right: Vec<f64> = (0..size).map(|k| (k as f64).cos()).collect();
        let (expected, mut solution) = (by_faer(&entries, &values, &right), vec![0.0; size]);
        let plan = &Plan::new(size, 0, &entries);
        let mut factor = Factor::new(plan, &values, Precision::Single, None, &mut Fronts::default());
        factor.solve(&right, &mut solution);
        prop_assert!(relative_error(&solution, &expected) < 1e-4);
        eliminate(pulp::Scalar::new(), plan, &mut factor, &values, &mut Work::<Single>::default());
        factor.solve(&right, &mut solution);
        prop_assert!(relative_error(&solution, &expected) < 1e-4);
    }

    #[test]
    fn a_sliced_product_is_the_plain_one(entries in prop::collection::vec((0..37usize, 0..37usize, -1.0..1.0), 1..300)) {
        let vector: Vec<f64> = (0..37).map(|k| f64::from(k).sin()).collect();
        let (mut matrix, mut expected, mut sum) = (CooMatrix::new(37, 37), vec![1.0; 37], vec![1.0; 37]);
        let mut form = 0.0;
        for (row, column, value) in entries {
            matrix.push(row, column, value);
            expected[row] += value * vector[column];
            form += vector[row] * value * vector[column];
        }
        let sliced = SlicedMatrix::new(&CsrMatrix::from(&matrix));
        sliced.add_product(&vector, &mut sum);
        prop_assert!(relative_error(&sum, &expected) < 1e-14);
        prop_assert!((sliced.quadratic_form(&vector) - form).abs() < 1e-12);
    }
}

#[test]
fn a_singular_matrix_gives_no_finite_solution_and_spoils_nothing() {
    let (plan, mut fronts) = (&Plan::new(2, 0, &[[0, 0], [1, 0], [1, 1]]), Fronts::default());
    let (mut factor, mut solution) =
        (Factor::new(plan, &[1.0, -1.0, 1.0], Precision::Double, None, &mut fronts), [0.0; 2]);
    factor.solve(&[1.0, 0.0], &mut solution);
    assert!(!solution[0].is_finite());
    Factor::new(plan, &[2.0, -1.0, 1.0], Precision::Double, Some(factor), &mut fronts)
        .solve(&[1.0, 0.0], &mut solution);
    assert_eq!(solution, [1.0, 1.0]);
}

#[test]
fn the_exponential_is_the_standard_one() {
    for k in 0..7000 {
        let x = f64::from(k) * 0.099_731;
        let value = Double::splat(x).exp(pulp::Scalar::new()).0[3];
        assert!((value / x.exp() - 1.0).abs() < 2e-13, "at {x}");
    }
    assert!(Double::splat(1e300).exp(pulp::Scalar::new()).0[0].is_finite());
}
