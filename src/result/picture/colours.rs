//! Colours that tell what a region is: grey iron, sandy conductors, violet magnets, bright windings.

use crate::model::magnetic::device::Material;
use crate::model::magnetic::{AIR_RELUCTIVITY, Law};

pub const AIR: &str = "#eef6fc";
pub const TORQUE_REGION: &str = "#35d0d6";
pub const INK: &str = "#222";
pub const ZERO_POTENTIAL: &str = "#d7191c";

const IRON: &[&str] = &["#c3c7cc", "#969ca4", "#dcdee1", "#7b838d"];
const CONDUCTORS: &[&str] = &["#e6cf8b", "#c2a15f", "#f3e6bd", "#a08247"];
const MAGNETS: &[&str] = &["#c9a3e0", "#f2b0d2", "#a58ae0", "#e2d0f2"];
const OTHERS: &[&str] = &["#dcefd5", "#d3e8e6", "#f1f3d2"];
const WINDINGS: &[&str] = &["#5b9fe3", "#f28e4b", "#5fbf77", "#e8718d", "#f2d53c", "#a9743f"];
const CUTS: &[&str] = &["#1437c9", "#00803c", "#a1159e"];

/// Materials of one kind take its shades in turn.
pub fn materials(materials: &[Material]) -> Vec<&'static str> {
    let colour = |(index, material): (usize, &Material)| {
        let shades = shades(material);
        let earlier = materials[..index].iter().filter(|other| self::shades(other) == shades);
        shades[earlier.count() % shades.len()]
    };
    materials.iter().enumerate().map(colour).collect()
}

fn shades(material: &Material) -> &'static [&'static str] {
    match material.law {
        _ if material.magnet.is_some() => MAGNETS,
        Law::Saturating(_) => IRON,
        Law::Linear { reluctivity } if reluctivity < AIR_RELUCTIVITY / 2.0 => IRON,
        _ if material.conductivity > 0.0 => CONDUCTORS,
        _ => OTHERS,
    }
}

pub fn winding(index: usize) -> &'static str {
    WINDINGS[index % WINDINGS.len()]
}

pub fn cut(index: usize) -> &'static str {
    CUTS[index % CUTS.len()]
}
