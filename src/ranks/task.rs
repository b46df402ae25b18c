//! Subintervals to be crossed with fine steps, and what comes of it.

use crate::Error;
use crate::propagator::{Grid, Propagator, Record, States, Trace};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Serialize, Deserialize)]
pub struct Task {
    pub grid: Grid,
    pub accuracy: f64,
    pub wants_signals: bool,
    pub frame_ticks: Option<u64>,
    /// Keep the state wherever a coarse step of this length would end.
    pub waypoint_step: Option<f64>,
    /// The first subinterval, and the start state of each from there on.
    pub first: usize,
    pub starts: States,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Pass {
    pub ends: States,
    pub waypoints: States,
    pub record: Record,
    pub solves: u64,
    /// In the costliest subinterval.
    pub most_solves: u64,
}

impl Task {
    pub(super) fn part(&self, range: Range<usize>) -> Self {
        Self { first: self.first + range.start, starts: self.starts.part(range), ..*self }
    }

    /// `should_stop` is told the steps that are done of the present subinterval.
    pub(super) fn run(
        self,
        propagator: &mut dyn Propagator,
        should_stop: &mut dyn FnMut(u64) -> bool,
    ) -> Result<Pass, Error> {
        let mut trace = Trace::new(should_stop);
        trace.record = self.wants_signals.then(Record::default);
        trace.frame_ticks = self.frame_ticks;
        let mut pass = Pass { ends: self.starts, ..Pass::default() };
        for k in 0..pass.ends.count() {
            let span = self.grid.span(self.first + k, self.accuracy);
            trace.waypoints_wanted = self.waypoint_step.map_or(0, |step| span.steps_of(step));
            let solves = trace.follow(propagator, &span, &mut pass.ends[k])?;
            pass.solves += solves;
            pass.most_solves = pass.most_solves.max(solves);
        }
        (pass.record, pass.waypoints) = (trace.record.unwrap_or_default(), trace.waypoints);
        Ok(pass)
    }
}

impl Pass {
    pub(super) fn append(&mut self, later: &Self) {
        self.ends.append(&later.ends);
        self.waypoints.append(&later.waypoints);
        self.record.append(&later.record);
        self.solves += later.solves;
        self.most_solves = self.most_solves.max(later.most_solves);
    }
}
