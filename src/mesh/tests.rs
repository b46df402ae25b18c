mod formats;
mod properties;
mod refusals;
mod writer;

use super::Mesh;
use super::geometry::{Point, turn};
use writer::{Block, Format, Sketch};

/// A rectangle of `columns` by `rows` unit squares, each cut in two. Surface 1 has all triangles,
/// surface 2 those of the first column, and line 7 is the lower side.
fn grid(columns: usize, rows: usize) -> Sketch {
    let node = |i: usize, j: usize| j * (columns + 1) + i;
    let triangles = |range: std::ops::Range<usize>| {
        let squares = range.flat_map(|i| (0..rows).map(move |j| (i, j)));
        let halves = squares.flat_map(|(i, j)| {
            let [a, b, c, d] = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
            [vec![a, b, c], vec![a, c, d]]
        });
        halves.collect()
    };
    let points = (0..=rows).flat_map(|j| (0..=columns).map(move |i| [i as f64, j as f64, 0.0]));
    let lower_side = (0..columns).map(|i| vec![i, i + 1]).collect();
    Sketch {
        nodes: (1..).zip(points).collect(),
        blocks: vec![
            Block::new(2, &[1, 2], triangles(0..1)),
            Block::new(2, &[1], triangles(1..columns)),
            Block::new(1, &[7], lower_side),
        ],
        names: vec![(2, 1, "Stator iron".into()), (1, 7, "côté".into())],
    }
}

/// Triangles in no group, by their corners.
fn triangles(points: &[Point], corners: &[[usize; 3]]) -> Sketch {
    Sketch {
        nodes: (1..).zip(points.iter().map(|&[x, y]| [x, y, 0.0])).collect(),
        blocks: vec![Block::new(2, &[], corners.iter().map(Vec::from).collect())],
        names: Vec::new(),
    }
}

fn parse(sketch: &Sketch) -> Mesh {
    Mesh::parse(&sketch.write(Format::TEXT_2)).unwrap()
}

fn area(mesh: &Mesh, triangle: usize) -> f64 {
    let [a, b, c] = mesh.triangles[triangle].map(|node| mesh.nodes[node]);
    turn(a, b, c) / 2.0
}

/// The area within the boundary, by Green's theorem.
fn enclosed_area(mesh: &Mesh) -> f64 {
    let sector = |[a, b]: [usize; 2]| turn([0.0; 2], mesh.nodes[a], mesh.nodes[b]) / 2.0;
    mesh.boundary_edges().into_iter().map(sector).sum()
}
