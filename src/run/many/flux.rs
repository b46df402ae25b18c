//! The flux-linkage map of the synchronous machine that a result holds.

use super::errand::drive_of;
use crate::drive::{Drive, FluxMap};
use crate::job::{Job, MapJob};
use crate::result::many::{Collection, Content, Figure};
use crate::run::RunError;

/// Without a current limit, the map reaches this many times as far as the result's currents.
const MARGIN: f64 = 1.25;

impl Collection {
    /// Its machine, and the highest rms current of its points.
    pub fn drive(&self) -> Result<(Drive, f64), RunError> {
        match (&self.content, MapJob::new(&self.sources)?) {
            (Content::Map(map), Some(job)) => {
                let currents = map.figures.iter().map(|figures| figures[Figure::RmsCurrent]);
                Ok((drive_of(Job::new(job.gentlest())?).1, currents.fold(0.0, f64::max)))
            }
            _ => Err(RunError::BadInput(
                "a sweep may be of many machines; a flux map comes from a map or a single run"
                    .into(),
            )),
        }
    }
}

impl Job {
    /// The same of a single run.
    pub fn drive_and_current(&self) -> Result<(Drive, f64), RunError> {
        let current = self.driven.as_ref().map(|it| it.point.current).map(|[d, q]| d.hypot(q));
        let cause = "a flux map needs a job with an [inverter], which gives the d and q axes";
        self.drive()?
            .zip(current.map(|peak| peak / 2f64.sqrt()))
            .ok_or(RunError::BadInput(cause.into()))
    }
}

/// As far as the inverter's current limit, or else somewhat past a winding's rms current.
pub fn flux_map((drive, current): (Drive, f64)) -> Result<FluxMap, RunError> {
    let limit = drive.inverter.max_current.map(|line| line / drive.machine.terminals.ratio());
    Ok(drive.flux_map(2f64.sqrt() * limit.unwrap_or(MARGIN * current))?)
}
