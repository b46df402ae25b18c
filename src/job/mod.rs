//! A job file and the files that it names, into a checked model and settings.
//!
//! Rank 0 gathers the [`Sources`]. Every rank builds the same [`Job`] from them.

mod bounds;
mod device;
mod discretised;
mod doubts;
mod drive_keys;
mod driven;
mod error;
mod file;
#[cfg(fuzzing)]
pub mod fuzzing;
mod gap;
mod groups;
pub mod keys;
mod loss_keys;
mod losses;
mod map_keys;
mod materials;
mod operation;
mod origin;
pub mod overrides;
mod samples;
mod settled;
mod skew;
mod solver;
mod sources;
pub mod suggest;
mod supply;
#[cfg(test)]
mod tests;
mod windings;

pub use bounds::{Finite, NonNegative, Positive};
pub use discretised::Discretised;
pub use driven::Driven;
pub use error::JobError;
pub use file::{JobFile, ModelKeys};
pub use map_keys::{MAX_POINTS, MapJob, evenly};
pub use sources::{JobText, Places, Sources, read as read_file};

use crate::method::{Schedule, Settings};
use crate::model::RlCircuit;
use crate::model::magnetic::{Magnetic, Model};
use crate::propagator::Propagator;
use error::refuse;
use std::sync::Arc;

pub struct Job {
    pub file: JobFile,
    pub sources: Sources,
    pub problem: Problem,
    /// Where an inverter feeds it.
    pub driven: Option<Driven>,
    /// The start is left to the caller where it names an earlier result.
    pub settings: Settings,
    warnings: Vec<String>,
    pub discretised: Option<Arc<Discretised>>,
}

#[derive(Clone)]
pub enum Problem {
    RlCircuit(Box<RlCircuit>),
    /// With each triangle's physical surface, for pictures.
    Magnetic {
        magnetic: Box<Magnetic>,
        regions: Vec<u64>,
    },
}

impl Problem {
    pub fn propagator(&mut self) -> &mut dyn Propagator {
        match self {
            Self::RlCircuit(circuit) => &mut **circuit,
            Self::Magnetic { magnetic, .. } => &mut **magnetic,
        }
    }

    pub fn magnetic(&self) -> Option<&Magnetic> {
        match self {
            Self::RlCircuit(_) => None,
            Self::Magnetic { magnetic, .. } => Some(magnetic),
        }
    }

    pub fn model(&self) -> Option<&Model> {
        self.magnetic().map(|magnetic| &**magnetic.model())
    }

    pub fn unknowns(&self) -> usize {
        self.model().map_or(1, |model| model.layout.size)
    }
}

impl Job {
    pub fn new(sources: Sources) -> Result<Self, JobError> {
        Self::beside(sources, None)
    }

    /// Shares another job's device, if it describes the same one.
    pub fn beside(sources: Sources, other: Option<&Arc<Discretised>>) -> Result<Self, JobError> {
        let name = sources.name.clone();
        Self::build(sources, other).map_err(|error| JobError(format!("{name}: {error}")))
    }

    fn build(mut sources: Sources, other: Option<&Arc<Discretised>>) -> Result<Self, JobError> {
        let mut file = JobFile::parse(&sources.job)?;
        file.solver.check()?;
        if file.inverter.is_some() && file.operating_point.is_none() {
            return refuse(
                "[map] is for `parapulse map`; a single run needs an [operating_point], such as rpm and torque".into(),
            );
        }
        let supply = file
            .supply
            .as_ref()
            .map(|keys| supply::Supply::new(keys, &file, &sources))
            .transpose()?;

        let sampled = supply.iter().filter_map(|supply| supply.sampled());
        let warnings = sampled.flat_map(|sampled| sampled.doubts.clone()).collect();
        let supply = || supply.as_ref().expect("a job without an inverter has a supply");

        let (mut driven, mut discretised) = (None, None);
        let problem = match &file.model {
            ModelKeys::RlCircuit(keys) => {
                let source = supply().for_circuit()?;
                Problem::RlCircuit(Box::new(RlCircuit::new(
                    keys.resistance.0,
                    keys.inductance.0,
                    source,
                )))
            }
            ModelKeys::Magnetic(keys) => {
                let device = discretised.insert(Discretised::of((&file, keys), &sources, other)?);
                let (model, regions) = (device.model.clone(), device.regions.clone());
                driven = Driven::new(&file, keys, &model)?;
                let operation = match &driven {
                    Some(driven) => driven.operation(&file, keys, &model)?,
                    None => operation::build(keys, supply())?,
                };
                let magnetic = Magnetic::new(model, operation);
                Problem::Magnetic { magnetic: Box::new(magnetic), regions }
            }
        };
        let period = problem.magnetic().map_or_else(|| supply().period, |it| it.operation().period);
        let settings = solver::settings(&file, period);
        if let Some((keys, driven)) = file.operating_point.as_mut().zip(driven.as_ref())
            && keys.found.replace(driven.point).is_none()
        {
            sources.job = file.to_toml();
        }
        Ok(Self { file, sources, problem, driven, settings, warnings, discretised })
    }

    /// Checks the settings against the problem.
    pub fn schedule(&mut self) -> Result<Schedule, JobError> {
        let size = self.problem.unknowns();
        let schedule =
            Schedule::new(&self.settings, self.problem.propagator(), size).map_err(|error| {
                let table = if error.to_string().starts_with("model.") { "" } else { "solver." };
                JobError(format!("{}: {table}{error}", self.sources.name))
            })?;
        if let Problem::Magnetic { magnetic, .. } = &mut self.problem {
            let period = (self.settings.period / schedule.grid.fine_step).round() as u64;
            let is_periodic = schedule.method.is_periodic();
            magnetic.tally_from(if is_periodic {
                0
            } else {
                schedule.grid.ticks.saturating_sub(period)
            });
        }
        Ok(schedule)
    }

    /// What is allowed, but may not be what its author meant.
    pub fn warnings(&self, schedule: &Schedule) -> impl Iterator<Item = String> {
        let periodic = self.problem.magnetic().filter(|_| schedule.method.is_periodic());
        let repetition = periodic.and_then(|magnetic| magnetic.repetition().ok());
        let interpolation = repetition.filter(|it| it.interpolates(schedule.half_wave)).map(|it| {
            let parts = if it.window.pitch.is_some() { "pitches" } else { "start and end positions" };
            format!(
                "the rotor's {parts} are not meshed alike, so the periodic condition shifts its field by \
                 interpolation, which adds an error like that of the mesh; Gmsh's Periodic Surface meshes them alike"
            )
        });
        let start = self.file.solver.start.as_ref().filter(|start| *start != "rest");
        let unused_start = start.filter(|_| !schedule.method.is_periodic()).map(|start| {
            format!(
                "solver.start = {start:?} is ignored, since method \"{}\" always starts from rest; \
                 remove the key, or go on from there with \"sequential\", which steps period by period",
                schedule.method.name()
            )
        });
        self.warnings
            .iter()
            .chain(self.discretised.iter().flat_map(|device| &device.warnings))
            .cloned()
            .chain(self.doubts())
            .chain(interpolation)
            .chain(unused_start)
            .chain(self.file.solver.doubt(schedule))
    }

    /// How a table of samples was understood: what part of it is used, and which column feeds what.
    pub fn samples_reading(&self) -> Vec<String> {
        let keys = self.file.supply.as_ref().filter(|it| it.waveform == file::WaveformKey::Samples);
        let sampled = keys.map(|keys| samples::Sampled::new(keys, &self.file, &self.sources).ok());
        sampled.flatten().map_or(Vec::new(), |sampled| sampled.reading)
    }

    /// The fine steps in a tooth of the carrier, if the supply is PWM.
    pub fn steps_per_tooth(&self) -> Option<f64> {
        let carrier = self.file.carrier()?;
        self.file.solver.fine_step.map(|step| 1.0 / (carrier * step.0))
    }

    /// The mesh's surfaces that have neither a material nor a winding.
    pub fn air(&self) -> Vec<String> {
        let (ModelKeys::Magnetic(keys), Some(model)) = (&self.file.model, self.problem.model())
        else {
            return Vec::new();
        };
        let (mesh, _) =
            device::mesh_and_rotor(keys, &self.sources).expect("it has been read before");
        device::unnamed_surfaces(&mesh, &model.section().device)
    }

    /// The earlier result that the job starts from, if it names one.
    pub fn start_path(&self) -> Option<&str> {
        let names_path = self.settings.start.is_none() && self.settings.method.is_periodic();
        self.file.solver.start.as_deref().filter(|_| names_path)
    }
}
