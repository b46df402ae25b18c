//! What an earlier job's result is worth as another's start.

use super::{Job, JobFile, Sources};
use crate::method::Origin;

impl Job {
    /// None if both are of one problem, whose states then need no adapting.
    pub fn as_origin_of(&self, later: &Job) -> Option<Origin> {
        let (solver, output) = (later.file.solver.clone(), later.file.output.clone());
        let job = JobFile { solver, output, ..self.file.clone() }.to_toml();
        if job == later.file.to_toml() && self.sources.files == later.sources.files {
            return None;
        }
        if !self.settings.method.is_periodic() || self.rhythm() != later.rhythm() {
            return Some(Origin::Unlike);
        }
        let with_later_steps =
            Job::beside(Sources { job, ..self.sources.clone() }, self.discretised.as_ref());
        let propagator = with_later_steps.ok().and_then(|mut job| job.problem.propagator().fork());
        Some(propagator.map_or(Origin::Unlike, Origin::Alike))
    }

    /// What decides when the ripple of the supply and of the slots comes.
    fn rhythm(&self) -> impl PartialEq + use<> {
        let waveform = self.file.supply.as_ref().map(|keys| keys.waveform);
        let modulation = self.file.inverter.as_ref().map(|keys| (keys.modulation, keys.levels));
        let speed = self.problem.magnetic().map(|magnetic| magnetic.operation().speed);
        (waveform, modulation, self.settings.period, self.file.carrier(), speed)
    }
}
