//! `[model]` and its mesh into a device.

use super::file::{ConnectionKey, FeedKey, MagneticKeys, MeshUnit};
use super::supply::Supply;
use super::{JobError, Sources, groups, materials, refuse};
use crate::mesh::{Group, Mesh};
use crate::model::magnetic::device::{Cage, Connection, Cut, Device, Feed, Rotor, Sector, Winding};
use std::slice::from_ref;

const MAX_COPIES: usize = 1000;
const MAX_WINDINGS: usize = 1000;

pub fn build(
    keys: &MagneticKeys,
    sources: &Sources,
    supply: &Supply,
    warnings: &mut Vec<String>,
) -> Result<(Device, Vec<u64>), JobError> {
    let mesh = Mesh::parse(sources.file(&keys.mesh))
        .map_err(|error| JobError(format!("model.mesh: {}: {error}", keys.mesh)))?;
    let nodes = nodes_in_metres(keys, &mesh, warnings);
    let (sector, cuts) = symmetry(keys, &mesh)?;
    let (materials, material_of) = materials::build(&keys.material, &mesh, sources, warnings)?;
    let windings = windings(keys, &mesh, supply)?;
    let cage = keys.cage.as_ref().map(|cage| {
        let bars = groups::surfaces(&mesh, "model.cage.bars", &cage.bars)?;
        Ok(Cage {
            bars,
            ring_resistance: cage.ring_resistance.0,
            ring_inductance: cage.ring_inductance.0,
        })
    });
    let regions = groups::regions(&mesh);
    let device = Device {
        nodes,
        outline: mesh.boundary_edges(),
        length: keys.length.0,
        zero_potential: groups::nodes_on(&mesh, "model.zero_potential", &keys.zero_potential)?,
        sector,
        cuts,
        materials,
        material_of,
        connection: connection(keys, &windings)?,
        windings,
        rotor: rotor(keys, &mesh)?,
        cage: cage.transpose()?,
        period: supply.period,
        fine_step: supply.fine_step,
        triangles: mesh.triangles,
    };
    for (k, winding) in device.windings.iter().enumerate() {
        if device.turn_density(winding).any(|(triangle, _)| device.conductivity(triangle) > 0.0) {
            warnings.push(format!(
                "model.winding.{k} lies in a material with a conductivity, so it carries eddy currents as a solid, \
                 short-circuited conductor would; a winding's own loss is that of its resistance"
            ));
        }
    }
    Ok((device, regions))
}

/// The surfaces that are air because the job has no word for them.
pub fn unnamed_surfaces(mesh: &Mesh, device: &Device) -> Vec<String> {
    let mut is_named: Vec<bool> = device.material_of.iter().map(Option::is_some).collect();
    let wound = device.windings.iter().flat_map(|winding| device.turn_density(winding));
    wound.for_each(|(triangle, _)| is_named[triangle] = true);
    let is_air = |group: &&Group<usize>| !group.members.iter().any(|&triangle| is_named[triangle]);
    mesh.surfaces.iter().filter(is_air).map(groups::describe).collect()
}

fn nodes_in_metres(keys: &MagneticKeys, mesh: &Mesh, warnings: &mut Vec<String>) -> Vec<[f64; 2]> {
    let (per_metre, name) = match keys.mesh_unit {
        MeshUnit::M => (1.0, "m"),
        MeshUnit::Cm => (1e2, "cm"),
        MeshUnit::Mm => (1e3, "mm"),
    };
    let nodes: Vec<[f64; 2]> = mesh.nodes.iter().map(|node| node.map(|x| x / per_metre)).collect();
    let extent = |axis: usize| {
        let along = || nodes.iter().map(|node| node[axis]);
        along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)
    };
    let size = extent(0).max(extent(1));
    if !(2e-3..=15.0).contains(&size) || !(2e-3..=200.0).contains(&(size / keys.length.0)) {
        warnings.push(format!(
            "with model.mesh_unit = \"{name}\" the mesh is {size:.3e} m across, and model.length is {} m; are their units right?",
            keys.length.0
        ));
    }
    nodes
}

fn symmetry(keys: &MagneticKeys, mesh: &Mesh) -> Result<(Sector, Vec<Cut>), JobError> {
    let Some(symmetry) = &keys.symmetry else {
        return Ok((Sector { copies: 1, sign: 1.0 }, Vec::new()));
    };
    let copies = symmetry.copies;
    if !(1..=MAX_COPIES).contains(&copies) {
        return refuse(format!(
            "model.symmetry.copies = {copies}: it must be from 1 to {MAX_COPIES}"
        ));
    }
    if symmetry.cuts.is_none() && copies > 1 {
        return refuse("model.symmetry: the key `cuts` is missing; it pairs the sector's edges, or is [] for mirror images".into());
    }
    let mut cuts = Vec::new();
    for (k, pair) in symmetry.cuts.iter().flatten().enumerate() {
        let key = format!("model.symmetry.cuts.{k}");
        let [first, second] = &pair[..] else {
            return refuse(format!("{key}: it names {} lines, and must name two", pair.len()));
        };
        let lines = [
            groups::nodes_on(mesh, &key, from_ref(first))?,
            groups::nodes_on(mesh, &key, from_ref(second))?,
        ];
        cuts.push(Cut { name: format!("{first} and {second}"), lines });
    }
    if symmetry.antiperiodic && copies % 2 == 1 {
        return refuse(format!(
            "model.symmetry.copies = {copies} does not fit: antiperiodic sectors come in an even number"
        ));
    }
    Ok((Sector { copies, sign: if symmetry.antiperiodic { -1.0 } else { 1.0 } }, cuts))
}

fn rotor(keys: &MagneticKeys, mesh: &Mesh) -> Result<Option<Rotor>, JobError> {
    let Some(rotor) = &keys.rotor else { return Ok(None) };
    Ok(Some(Rotor {
        speed: rotor.rpm.0 * std::f64::consts::PI / 30.0,
        stator_edge: groups::lines(mesh, "model.rotor.stator_edge", from_ref(&rotor.stator_edge))?,
        rotor_edge: groups::lines(mesh, "model.rotor.rotor_edge", from_ref(&rotor.rotor_edge))?,
        torque_region: groups::surfaces(
            mesh,
            "model.rotor.torque_region",
            from_ref(&rotor.torque_region),
        )?,
    }))
}

fn windings(keys: &MagneticKeys, mesh: &Mesh, supply: &Supply) -> Result<Vec<Winding>, JobError> {
    if keys.winding.len() > MAX_WINDINGS {
        return refuse(format!(
            "model.winding: there are {}, and the limit is {MAX_WINDINGS}",
            keys.winding.len()
        ));
    }
    let mut windings: Vec<Winding> = Vec::new();
    for (k, winding) in keys.winding.iter().enumerate() {
        let (key, name) = (format!("model.winding.{k}"), &winding.name);
        // The name becomes part of a path in the result file.
        if name.is_empty()
            || name.len() > 200
            || name.contains(|c: char| c == '/' || c.is_control())
        {
            return refuse(format!(
                "{key}.name = {name:?}: it must have 1 to 200 bytes, and no / or control character"
            ));
        }
        if windings.iter().any(|earlier| earlier.name == *name) {
            return refuse(format!("{key}.name = {name:?}: an earlier winding has that name"));
        }
        let positive = groups::surfaces(mesh, &format!("{key}.positive"), &winding.positive)?;
        let negative = groups::surfaces(mesh, &format!("{key}.negative"), &winding.negative)?;
        if positive.is_empty() && negative.is_empty() {
            return refuse(format!("{key}: it needs `positive` or `negative` surfaces"));
        }
        if positive.iter().any(|triangle| negative.binary_search(triangle).is_ok()) {
            return refuse(format!("{key}: its `positive` and `negative` surfaces overlap"));
        }
        let resistance = winding.resistance.unwrap_or_default().0;
        let feed = match (winding.feed, winding.load_resistance) {
            (FeedKey::Load, Some(load)) if resistance + load.0 > 0.0 => Feed::Load {
                resistance: load.0,
                inductance: winding.load_inductance.unwrap_or_default().0,
            },
            (FeedKey::Load, _) => {
                return refuse(format!(
                    "{key}.load_resistance: a load needs one, and the circuit's must be positive"
                ));
            }
            (_, Some(_)) => {
                return refuse(format!(
                    "{key}.load_resistance: a winding that a load closes needs feed = \"load\""
                ));
            }
            (FeedKey::Current, None) => Feed::Current(supply.for_winding(&keys.winding, k)?),
            (FeedKey::Voltage, None) if resistance > 0.0 => {
                Feed::Voltage(supply.for_winding(&keys.winding, k)?)
            }
            (FeedKey::Voltage, None) => {
                return refuse(format!(
                    "{key}.resistance is 0 or missing: it must be positive, or no transient would die away"
                ));
            }
        };
        let (turns, inductance) = (winding.turns.0, winding.inductance.0);
        windings.push(Winding {
            name: name.clone(),
            positive,
            negative,
            turns,
            resistance,
            inductance,
            feed,
        });
    }
    Ok(windings)
}

fn connection(keys: &MagneticKeys, windings: &[Winding]) -> Result<Connection, JobError> {
    let (connection, fewest) = match keys.connection {
        ConnectionKey::Separate => (Connection::Separate, 0),
        ConnectionKey::Star => (Connection::Star, 2),
        ConnectionKey::Delta => (Connection::Delta, 3),
    };
    match windings.iter().filter(|winding| matches!(winding.feed, Feed::Voltage(_))).count() {
        phases if phases < fewest => refuse(format!(
            "model.connection: it needs {fewest} or more windings that are fed by voltage, and there are {phases}"
        )),
        _ => Ok(connection),
    }
}
