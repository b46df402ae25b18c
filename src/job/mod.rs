//! A job file and the files that it names, into a checked model and settings.
//!
//! Rank 0 gathers the [`Sources`]. Every rank builds the same [`Job`] from them.

mod bounds;
mod device;
mod error;
mod file;
mod groups;
mod keys;
mod materials;
mod overrides;
mod sources;
mod supply;
#[cfg(test)]
mod tests;

pub use error::JobError;
pub use file::{JobFile, ModelKeys};
pub use groups::Regions;
pub use sources::{Places, Sources};

use crate::method::{Schedule, Settings, Start};
use crate::model::RlCircuit;
use crate::model::magnetic::Magnetic;
use crate::propagator::Propagator;
use error::refuse;
use sha2::{Digest, Sha256};

pub struct Job {
    pub file: JobFile,
    pub sources: Sources,
    pub problem: Problem,
    /// The start is left to the caller where it names an earlier result.
    pub settings: Settings,
    pub warnings: Vec<String>,
}

#[derive(Clone)]
pub enum Problem {
    RlCircuit(Box<RlCircuit>),
    Magnetic { magnetic: Box<Magnetic>, regions: Regions },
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

    pub fn regions(&self) -> Option<&Regions> {
        match self {
            Self::RlCircuit(_) => None,
            Self::Magnetic { regions, .. } => Some(regions),
        }
    }

    pub fn unknowns(&self) -> usize {
        self.magnetic().map_or(1, |magnetic| magnetic.model().layout.size)
    }
}

impl Job {
    pub fn new(sources: Sources) -> Result<Self, JobError> {
        let name = sources.name.clone();
        Self::build(sources).map_err(|error| JobError(format!("{name}: {error}")))
    }

    fn build(sources: Sources) -> Result<Self, JobError> {
        let file = JobFile::parse(&sources.job)?;
        let (settings, mut warnings) = (settings(&file), Vec::new());
        let supply = supply::Supply::new(&file, &sources)?;
        let problem = match &file.model {
            ModelKeys::RlCircuit(keys) => {
                let source = supply.for_circuit()?;
                Problem::RlCircuit(Box::new(RlCircuit::new(
                    keys.resistance.0,
                    keys.inductance.0,
                    source,
                    supply.fine_step,
                )))
            }
            ModelKeys::Magnetic(keys) => {
                let (device, regions) = device::build(keys, &sources, &supply, &mut warnings)?;
                let magnetic = Magnetic::new(device).map_err(|error| JobError(error.0))?;
                Problem::Magnetic { magnetic: Box::new(magnetic), regions }
            }
        };
        Ok(Self { file, sources, problem, settings, warnings })
    }

    /// Checks the settings against the problem, and adds the warnings that they give.
    pub fn schedule(&mut self) -> Result<Schedule, JobError> {
        let size = self.problem.unknowns();
        let schedule =
            Schedule::new(&self.settings, self.problem.propagator(), size).map_err(|error| {
                let table = if error.to_string().starts_with("model.") { "" } else { "solver." };
                JobError(format!("{}: {table}{error}", self.sources.name))
            })?;
        let repetition = self
            .problem
            .magnetic()
            .filter(|_| schedule.method.is_periodic())
            .map(|m| m.model().repetition());
        if let Some(Ok(repetition)) = repetition
            && repetition.interpolates(schedule.half_wave)
        {
            let part = if repetition.window.pitch.is_some() {
                "pitches are"
            } else {
                "start and end positions are"
            };
            self.warnings.push(format!(
                "the rotor's {part} not meshed alike, so the periodic condition shifts its field by interpolation, \
                 which adds an error like that of the mesh"
            ));
        }
        Ok(schedule)
    }

    /// The earlier result that the job starts from, if it names one.
    pub fn start_path(&self) -> Option<&str> {
        let names_path = self.settings.start.is_none() && self.settings.method.is_periodic();
        self.file.solver.start.as_deref().filter(|_| names_path)
    }

    /// The job with its defaults filled in.
    pub fn to_toml(&self, schedule: &Schedule) -> String {
        let mut file = self.file.clone();
        let solver = &mut file.solver;
        if schedule.method != crate::Method::TpEec {
            solver.subintervals.get_or_insert(schedule.grid.subintervals);
        }
        solver.coarse_step.get_or_insert(bounds::Positive(schedule.coarse_step));
        solver.half_wave.get_or_insert(schedule.method == crate::Method::PpPc);
        let start =
            if schedule.start == Start::CoarsePeriodic { "coarse-periodic" } else { "rest" };
        solver.start.get_or_insert(start.into());
        solver.subintervals.get_or_insert(20);
        file.to_toml()
    }

    /// What must be the same for a run to go on from a checkpoint, as named parts. Files count by
    /// their content.
    pub fn identity(&self, schedule: &Schedule) -> Vec<(String, String)> {
        let mut file =
            JobFile::parse(&self.to_toml(schedule)).unwrap_or_else(|_| self.file.clone());
        let mut parts = Vec::new();
        for (key, path) in file.paths() {
            let digest = Sha256::digest(self.sources.file(path));
            parts.push((
                format!("the content of {key}"),
                digest.iter().map(|byte| format!("{byte:02x}")).collect(),
            ));
            path.clear();
        }
        let defaults = Settings::new(0.0, 0.0);
        (file.solver.tolerance.0, file.solver.max_iterations) =
            (defaults.tolerance, defaults.max_iterations);
        file.output = Default::default();
        parts.extend(keys::flatten(&file.to_toml()));
        parts
    }
}

fn settings(file: &JobFile) -> Settings {
    let solver = &file.solver;
    Settings {
        method: solver.method,
        subintervals: solver.subintervals,
        coarse_step: solver.coarse_step.map(|step| step.0),
        coarse_input: solver.coarse_input,
        tolerance: solver.tolerance.0,
        max_iterations: solver.max_iterations,
        duration: solver.duration.map(|duration| duration.0),
        half_wave: solver.half_wave,
        start: match solver.start.as_deref() {
            Some("rest") => Some(Start::Rest),
            Some("coarse-periodic") => Some(Start::CoarsePeriodic),
            _ => None,
        },
        frames: file.output.frames,
        ..Settings::new(1.0 / file.supply.frequency.0, solver.fine_step.0)
    }
}
