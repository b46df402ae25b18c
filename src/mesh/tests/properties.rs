use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::*;

prop_compose! {
    /// A grid that is turned, with its nodes moved a little.
    fn grids()(
        columns in 2..6usize,
        rows in 1..5usize,
        angle in 0.0..7.0f64,
        moves in prop::collection::vec(-0.2..0.2f64, 60),
    ) -> Sketch {
        let mut sketch = grid(columns, rows);
        let (sin, cos) = angle.sin_cos();
        for ((_, position), by) in sketch.nodes.iter_mut().zip(moves.chunks(2)) {
            let (x, y) = (position[0] + by[0], position[1] + by[1]);
            *position = [cos * x - sin * y, sin * x + cos * y, 0.0];
        }
        sketch
    }
}

/// The same mesh with other tags, in another order, and with other orientations.
fn relisted(mut sketch: Sketch, keys: &[u16]) -> Sketch {
    let last = sketch.nodes.len() - 1;
    sketch.nodes.reverse();
    for ((tag, _), &key) in sketch.nodes.iter_mut().zip(keys) {
        *tag += 100 * u64::from(key);
    }
    sketch.blocks.rotate_left(usize::from(keys[0] % 3));
    for block in &mut sketch.blocks {
        block.groups[0] *= -1;
        block.elements.push(block.elements[0].clone());
        for (element, key) in block.elements.iter_mut().zip(keys.iter().cycle()) {
            element.iter_mut().for_each(|node| *node = last - *node);
            element.rotate_left(usize::from(key % 2));
            element.swap(0, usize::from(key / 2 % 2));
        }
        block.elements.reverse();
    }
    sketch
}

/// Two triangles are apart if a side of one has all of the other beyond it.
fn are_apart(first: &[Point], second: &[Point]) -> bool {
    let has_side = |t: &[Point], other: &[Point]| {
        let sign = turn(t[0], t[1], t[2]);
        (0..3).any(|k| other.iter().all(|&p| sign * turn(t[k], t[(k + 1) % 3], p) < 0.0))
    };
    has_side(first, second) || has_side(second, first)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn neither_format_nor_listing_matters(
        sketch in grids(),
        format in select(Format::all()),
        keys in prop::collection::vec(any::<u16>(), 30),
    ) {
        let expected = parse(&sketch);
        prop_assert_eq!(Mesh::parse(&relisted(sketch, &keys).write(format))?, expected);
    }

    #[test]
    fn holes_are_accepted_and_bounded(mut sketch in grids(), holes: u64) {
        let mut bits = (0..64).map(|bit| holes >> bit & 1 == 1);
        sketch.blocks[1].elements.retain(|_| bits.next() == Some(true));
        let mesh = parse(&sketch);
        let sum: f64 = (0..mesh.triangles.len()).map(|triangle| area(&mesh, triangle)).sum();
        prop_assert!((enclosed_area(&mesh) - sum).abs() < 1e-12);
    }

    #[test]
    fn the_sweep_agrees_with_comparing_all_pairs(
        scattered in prop::collection::vec(
            ([0.0..3.0f64, 0.0..3.0], prop::array::uniform3([-1.0..1.0f64, -1.0..1.0])),
            2..7,
        ),
    ) {
        let placed = scattered.iter().map(|(at, t)| t.map(|p| [at[0] + p[0], at[1] + p[1]]));
        let all: Vec<[Point; 3]> = placed.collect();
        let corners: Vec<_> = (0..all.len()).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]).collect();
        let apart = (0..all.len()).all(|i| (0..i).all(|j| are_apart(&all[i], &all[j])));
        let file = triangles(all.as_flattened(), &corners).write(Format::TEXT_2);
        prop_assert_eq!(Mesh::parse(&file).is_ok(), apart);
    }

    #[test]
    fn damage_causes_no_panic(
        sketch in grids(),
        format in select(Format::all()),
        damage in prop::collection::vec((any::<Index>(), select(&b"0129-.e \n$\0\x01\xFF"[..])), 1..4),
    ) {
        let mut file = sketch.write(format);
        for (place, byte) in damage {
            *place.get_mut(&mut file) = byte;
        }
        if let Ok(mesh) = Mesh::parse(&file) {
            prop_assert!((0..mesh.triangles.len()).all(|triangle| area(&mesh, triangle) > 0.0));
        }
    }
}
