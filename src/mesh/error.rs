//! What can be wrong with a mesh file, and how to put it right.

use std::fmt;

use super::geometry::Point;

/// Why a mesh is refused. The message names the place in the file or in the plane, not the file.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{place}{problem}")]
pub struct MeshError {
    pub(super) place: Place,
    pub(super) problem: Problem,
}

impl From<Problem> for MeshError {
    fn from(problem: Problem) -> Self {
        let place = Place::WholeFile;
        MeshError { place, problem }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    WholeFile,
    Line(usize),
    Byte(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Place::WholeFile => Ok(()),
            Place::Line(line) => write!(f, "line {line}: "),
            Place::Byte(offset) => write!(f, "byte {offset}: "),
        }
    }
}

const SAVE_AS: &str = "save it with `-format msh41` (Mesh.MshFileVersion = 4.1)";
const JOIN: &str = "let neighbouring surfaces share their curves (`Coherence;`, or \
                    `BooleanFragments` with OpenCASCADE)";

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum Problem {
    #[error(
        "no $MeshFormat section comes first, so this is no Gmsh mesh; \
         make one with `gmsh -2 FILE.geo`"
    )]
    NotAMesh,
    #[error("the mesh is in format {0}, which is not read; {SAVE_AS}")]
    Version(String),
    #[error(
        "the mesh is partitioned; save it in one piece, without `-part` (Mesh.NbPartitions = 1)"
    )]
    Partitioned,
    #[error("expected {expected}, found `{found}`")]
    Unexpected { expected: String, found: String },
    #[error("the file ends where {0} should follow; it is cut short, so save or copy it again")]
    Truncated(String),
    #[error("{count} {what} are more than the limit of {limit}")]
    TooMany { what: &'static str, count: u64, limit: u64 },
    #[error("a coordinate is {0:?}; it must be finite, and at most 1e12 in size")]
    Coordinate(f64),
    #[error("node {0} is defined again, at another place; each node needs a tag of its own")]
    RepeatedNode(u64),
    #[error("an element uses node {0}, which no $Nodes section above it defines")]
    UndefinedNode(u64),
    #[error(
        "element type {0} is of second or higher order, and only first-order triangles are \
         solved; mesh with `-order 1` (Mesh.ElementOrder = 1)"
    )]
    HighOrder(i64),
    #[error(
        "element type {0} is a quadrangle, and only triangles are solved; remove `Recombine` \
         from the geometry and set Mesh.RecombineAll = 0"
    )]
    Quadrangle(i64),
    #[error("element type {0} is a 3-D element; mesh a plane cross-section with `gmsh -2`")]
    Solid(i64),
    #[error(
        "element type {0} is not a point (15), a line (1) or a triangle (2); \
         mesh with `gmsh -2 -order 1`"
    )]
    UnknownElement(i64),
    #[error(
        "the mesh has no triangles; mesh with `gmsh -2`, and put each surface in a \
         `Physical Surface`, for Gmsh saves only the elements of physical groups"
    )]
    NoTriangles,
    #[error(
        "physical surfaces are named, but no triangle is in any; \
         save without `-save_all` (Mesh.SaveAll = 0), which loses the groups in format 2.2"
    )]
    GroupsLost,
    #[error(
        "z runs from {0:?} to {1:?}, so the mesh is 3-D or tilted; \
         draw the cross-section in the plane z = 0 and mesh it with `gmsh -2`"
    )]
    NotPlanar(f64, f64),
    #[error(
        "the triangle with corners {:?}, {:?} and {:?} has no area; look there for doubled \
         points or curves (`Coherence;` merges them) and mesh again",
        .0[0], .0[1], .0[2]
    )]
    Degenerate([Point; 3]),
    #[error(
        "triangles overlap at the edge from {0:?} to {1:?}; mesh each area once: give a surface \
         a hole for each surface inside it, and {JOIN}"
    )]
    Overlap(Point, Point),
    #[error("surfaces touch without sharing nodes: two nodes lie at {0:?}; {JOIN}")]
    CoincidentNodes(Point),
    #[error(
        "surfaces touch without sharing nodes: the node at {0:?} lies in the middle of an edge; \
         {JOIN}"
    )]
    HangingNode(Point),
}

impl Problem {
    /// Passes on a `count` that is within its `limit`.
    pub(super) fn limit(what: &'static str, count: u64, limit: usize) -> Result<usize, Problem> {
        let limit = limit as u64;
        if count > limit {
            return Err(Problem::TooMany { what, count, limit });
        }
        Ok(count as usize)
    }
}
