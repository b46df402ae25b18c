//! Any bytes give a message, or a mesh that keeps the promises of `Mesh`.

#![no_main]

#[path = "../../src/mesh/mod.rs"]
mod mesh;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match mesh::Mesh::parse(bytes) {
        Ok(mesh) => check(&mesh),
        Err(error) => assert!(!error.to_string().contains('\n')),
    }
});

fn check(mesh: &mesh::Mesh) {
    assert!(mesh.nodes.as_flattened().iter().all(|c| c.is_finite()));
    assert!(mesh.triangles.is_sorted_by(|a, b| a < b));
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(|node| mesh.nodes[node]);
        assert!((b[0] - a[0]) * (c[1] - a[1]) >= (b[1] - a[1]) * (c[0] - a[0]));
    }
    for surface in &mesh.surfaces {
        assert!(surface.members.is_sorted_by(|a, b| a < b));
        assert!(surface.members.iter().all(|&t| t < mesh.triangles.len()));
    }
    for line in &mesh.lines {
        assert!(line.members.iter().all(|&[a, b]| a < b && b < mesh.nodes.len()));
    }
    assert!(mesh.boundary_edges().len() >= 3);
}
