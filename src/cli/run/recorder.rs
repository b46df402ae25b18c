//! Saves checkpoints and the result, and reports how the run ended.

use crate::cli::monitor::Monitor;
use crate::cli::{Failure, Status, console};
use crate::job::Job;
use crate::method::{Observer, Schedule, Solution};
use crate::result::{Destination, ResultError, Run, Summary};
use crate::{Error, Method};
use std::time::{Duration, Instant};

/// A checkpoint is skipped if checkpoints would then have taken more than this share of the run.
const CHECKPOINT_SHARE: f64 = 0.04;

pub struct Recorder<'a> {
    job: &'a Job,
    settings: String,
    destination: Destination,
    monitor: Monitor,
    ranks: usize,
    seconds_before: f64,
    /// The time that the last checkpoint took, and that all of them did.
    last_cost: Duration,
    total_cost: Duration,
    disk_error: Option<ResultError>,
    status: Option<Status>,
}

impl<'a> Recorder<'a> {
    pub fn new(
        job: &'a Job,
        schedule: &Schedule,
        destination: Destination,
        monitor: Monitor,
        ranks: usize,
        seconds_before: f64,
    ) -> Self {
        Self {
            job,
            settings: job.to_toml(schedule),
            destination,
            monitor,
            ranks,
            seconds_before,
            last_cost: Duration::ZERO,
            total_cost: Duration::ZERO,
            disk_error: None,
            status: None,
        }
    }

    /// Once the solve has finished.
    pub fn status(&self) -> Option<Status> {
        self.status
    }

    fn run<'b>(&'b self, solution: &'b Solution) -> Run<'b> {
        let wall_seconds = self.seconds_before + self.monitor.alarm.start.elapsed().as_secs_f64();
        Run { job: self.job, settings: &self.settings, solution, ranks: self.ranks, wall_seconds }
    }

    fn conclude(&mut self, outcome: Result<&Solution, &Error>) -> Result<Status, Failure> {
        if let Some(error) = self.disk_error.take() {
            return Err(Failure::failed(error));
        }
        let stopped_by = self.monitor.alarm.cause();
        let solution = outcome.map_err(|error| match error {
            Error::Stopped => Failure {
                status: Status::NotConverged,
                message: format!(
                    "stopped by {} before the first iteration ended; there is no result",
                    stopped_by.unwrap_or(ELSEWHERE)
                ),
            },
            _ => error.clone().into(),
        })?;
        let run = self.run(solution);
        self.destination.save_result(run).map_err(Failure::failed)?;
        let path = self.destination.path().display();
        console::print(format!("{}\nThe result is in {path}.", Summary::new(run)))?;
        if solution.converged {
            return Ok(Status::Done);
        }
        let max_iterations = self.job.settings.max_iterations;
        console::warning(
            if solution.method != Method::Transient && solution.iterations() >= max_iterations {
                format!(
                    "not converged within solver.max_iterations = {max_iterations}; raise that, and --resume goes on from {path}"
                )
            } else {
                format!(
                    "stopped by {}; --resume goes on from {path}",
                    stopped_by.unwrap_or(ELSEWHERE)
                )
            },
        );
        Ok(Status::NotConverged)
    }
}

const ELSEWHERE: &str = "a signal to another rank";

impl Observer for Recorder<'_> {
    fn iteration(&mut self, solution: &Solution) {
        let allowed = self.monitor.alarm.start.elapsed().mul_f64(CHECKPOINT_SHARE);
        // The result is about to be written anyway if the run is at its end.
        if self.total_cost + self.last_cost <= allowed && !solution.converged && !self.should_stop()
        {
            let start = Instant::now();
            self.disk_error = self.destination.save_checkpoint(self.run(solution)).err();
            self.last_cost = start.elapsed();
            self.total_cost += self.last_cost;
        }
        self.monitor.iteration(solution);
    }

    fn progress(&mut self, done: f64) {
        self.monitor.progress(done);
    }

    fn coarse_work(&mut self) {
        self.monitor.coarse_work();
    }

    fn notice(&mut self, text: &str) {
        self.monitor.notice(text);
    }

    fn warning(&mut self, text: &str) {
        self.monitor.warning(text);
    }

    fn should_stop(&mut self) -> bool {
        self.disk_error.is_some() || self.monitor.should_stop()
    }

    /// All is said here, since a rank that has died would keep the solver from returning.
    fn finished(&mut self, outcome: Result<&Solution, &Error>) {
        self.monitor.clear();
        self.status = Some(self.conclude(outcome).unwrap_or_else(Failure::report));
    }
}
