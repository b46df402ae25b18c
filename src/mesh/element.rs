//! Gmsh's element types.

use super::cursor::Cursor;
use super::error::{MeshError, Problem};

/// The types that a plane first-order mesh is made of.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Point,
    Segment,
    Triangle,
}

impl Shape {
    /// Reads an element type, and refuses any other than these with its reason.
    pub fn read(cursor: &mut Cursor) -> Result<Shape, MeshError> {
        let problem = match cursor.int("an element type")? {
            15 => return Ok(Shape::Point),
            1 => return Ok(Shape::Segment),
            2 => return Ok(Shape::Triangle),
            code @ 3 => Problem::Quadrangle(code),
            code @ (4..=7 | 11..=14 | 17..=19 | 29..=33) => Problem::Solid(code),
            code @ (8..=10 | 16 | 20..=28 | 36..=66) => Problem::HighOrder(code),
            code => Problem::UnknownElement(code),
        };
        Err(cursor.error(problem))
    }
}
