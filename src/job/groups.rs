//! A job's names for the mesh's physical groups.

use super::{JobError, refuse};
use crate::mesh::{Group, Mesh};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A physical group's number or its name.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a physical group's number, or its name in quotes")]
pub enum GroupName {
    Number(i64),
    Name(String),
}

impl fmt::Display for GroupName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(formatter, "{number}"),
            Self::Name(name) => write!(formatter, "{name:?}"),
        }
    }
}

/// The triangles of these surfaces, sorted and each once.
pub fn surfaces(mesh: &Mesh, key: &str, names: &[GroupName]) -> Result<Vec<usize>, JobError> {
    members(&mesh.surfaces, "surface", key, names)
}

pub fn lines(mesh: &Mesh, key: &str, names: &[GroupName]) -> Result<Vec<[usize; 2]>, JobError> {
    members(&mesh.lines, "line", key, names)
}

pub fn nodes_on(mesh: &Mesh, key: &str, names: &[GroupName]) -> Result<Vec<usize>, JobError> {
    Ok(sorted(lines(mesh, key, names)?.into_flattened()))
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}

fn members<T: Ord + Copy>(
    groups: &[Group<T>],
    kind: &str,
    key: &str,
    names: &[GroupName],
) -> Result<Vec<T>, JobError> {
    let mut members = Vec::new();
    for name in names {
        let is_named = |group: &&Group<T>| match name {
            GroupName::Number(number) => group.number == number.unsigned_abs(),
            GroupName::Name(name) => group.name.as_ref() == Some(name),
        };
        if !groups.iter().any(|group| is_named(&group)) {
            let known: Vec<String> = groups.iter().take(200).map(describe).collect();
            let known = if known.is_empty() {
                "none; define physical groups in Gmsh".into()
            } else {
                known.join(", ")
            };
            return refuse(format!(
                "{key}: the mesh has no {kind} {name}. Its {kind}s are {known}"
            ));
        }
        let before = members.len();
        members.extend(groups.iter().filter(is_named).flat_map(|group| &group.members));
        if members.len() == before {
            return refuse(format!(
                "{key}: the {kind} {name} has no part in any triangle; it is empty, or its surface is in no physical group"
            ));
        }
    }
    Ok(sorted(members))
}

pub fn describe<T>(group: &Group<T>) -> String {
    group
        .name
        .as_ref()
        .map_or(group.number.to_string(), |name| format!("{} {name:?}", group.number))
}

/// Each triangle's physical surface: the smallest that holds it, or 0.
pub fn regions(mesh: &Mesh) -> Vec<u64> {
    let mut by_size: Vec<_> = mesh.surfaces.iter().collect();
    by_size.sort_by_key(|group| std::cmp::Reverse(group.members.len()));
    let mut number_of = vec![0; mesh.triangles.len()];
    for group in by_size {
        group.members.iter().for_each(|&triangle| number_of[triangle] = group.number);
    }
    number_of
}
