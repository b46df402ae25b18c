use std::f64::consts::TAU;

use super::*;

#[test]
fn a_grid_has_its_areas_groups_and_boundary() {
    let mesh = parse(&grid(3, 2));
    assert_eq!((mesh.nodes.len(), mesh.triangles.len()), (12, 12));
    assert!(mesh.nodes.is_sorted());
    assert!((0..12).all(|triangle| area(&mesh, triangle) == 0.5));
    let [all, column] = &mesh.surfaces[..] else { panic!("{:?}", mesh.surfaces) };
    assert_eq!((all.number, all.name.as_deref()), (1, Some("Stator iron")));
    assert_eq!(all.members, Vec::from_iter(0..12));
    assert_eq!((column.number, &column.name), (2, &None));
    assert_eq!(column.members, [0, 1, 2, 3]);
    assert_eq!(mesh.lines[0].members, [[0, 3], [3, 6], [6, 9]]);
    assert_eq!(mesh.boundary_edges().len(), 10);
    assert_eq!(enclosed_area(&mesh), 6.0);
}

#[test]
fn a_file_in_gmshs_own_layout_is_read() {
    let file = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n\
        $Entities\n1 1 1 0\n1 0 0 0 0 \n\
        1 0 0 0 1 0 0 1 -7 2 1 -2 \n1 0 0 0 1 1 0 2 5 -6 1 1 \n$EndEntities\n\
        $Nodes\n2 3 1 3\n0 1 0 1\n1\n0 0 0\n1 1 1 2\n2\n3\n1 0 0 0.5\n0 1 0 0.75\n$EndNodes\n\
        $Elements\n2 2 1 2\n1 1 1 1\n1 2 1 \n2 1 2 1\n2 1 2 3 \n$EndElements\n";
    let mesh = Mesh::parse(file.as_bytes()).unwrap();
    assert_eq!(mesh.nodes, [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0]]);
    assert_eq!(mesh.triangles, [[0, 2, 1]]);
    assert_eq!(Vec::from_iter(mesh.surfaces.iter().map(|s| s.number)), [5, 6]);
    assert_eq!((mesh.lines[0].number, mesh.lines[0].members[0]), (7, [0, 2]));
}

#[test]
fn editors_and_extra_sections_change_nothing() {
    let sketch = grid(3, 2);
    for format in Format::all().into_iter().filter(|f| f.storage == writer::Storage::Text) {
        let text = String::from_utf8(sketch.write(format)).unwrap();
        let marked = format!("\u{FEFF}{text}");
        let comments = "$Comments\n$Nodes\n$EndComments\n";
        for bytes in [
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.trim_end().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.into_bytes(),
            encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            format!("{comments}{text}\nstray\n$NodeData\n1\n$EndNodeData").into_bytes(),
        ] {
            assert_eq!(Mesh::parse(&bytes), Ok(parse(&sketch)), "{format:?}");
        }
    }
}

#[test]
fn what_belongs_to_no_triangle_is_dropped() {
    let mut sketch = grid(2, 1);
    sketch.nodes.push((50, [9.0, 9.0, 9.0]));
    sketch.blocks.push(Block::new(1, &[8], vec![vec![0, 6]]));
    sketch.blocks.push(Block::new(15, &[9], vec![vec![6]]));
    sketch.blocks[1].groups.clear();
    for format in Format::all() {
        let mesh = Mesh::parse(&sketch.write(format)).unwrap();
        assert_eq!((mesh.nodes.len(), mesh.triangles.len()), (6, 4));
        assert_eq!(mesh.surfaces[0].members, [0, 1]);
        assert_eq!((mesh.lines[1].number, mesh.lines[1].members.len()), (8, 0));
    }
}

#[test]
fn the_order_ignores_the_last_digit_and_the_unit() {
    let clean = grid(3, 3);
    let mut noisy = clean.clone();
    for (tag, position) in &mut noisy.nodes {
        *position = position.map(|c| 1e-3 * c - 1e-18 * *tag as f64);
    }
    assert_eq!(parse(&noisy).triangles, parse(&clean).triangles);
}

#[test]
fn a_thin_gap_between_two_rings_is_no_contact() {
    let n = 360;
    // The gap is a hundredth of an edge wide, and the nodes on its two sides are staggered.
    let circles = [(0.9, 0.0), (1.0, 0.0), (1.000_2, 0.5), (1.1, 0.5)];
    let (mut points, mut corners) = (Vec::new(), Vec::new());
    for (radius, shift) in circles {
        let angles = (0..n).map(|k| TAU * (k as f64 + shift) / n as f64);
        points.extend(angles.map(|angle| [radius * angle.cos(), radius * angle.sin()]));
    }
    for (inner, k) in [0, 2 * n].into_iter().flat_map(|i| (0..n).map(move |k| (i, k))) {
        let (a, b) = (inner + k, inner + (k + 1) % n);
        corners.extend([[a, b, b + n], [a, b + n, a + n]]);
    }
    let mesh = parse(&triangles(&points, &corners));
    let [a, b, c, d] = circles.map(|(r, _)| n as f64 / 2.0 * r * r * (TAU / n as f64).sin());
    assert_eq!(mesh.boundary_edges().len(), 4 * n);
    assert!((enclosed_area(&mesh) - (b - a + d - c)).abs() < 1e-12);
}
