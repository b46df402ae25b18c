//! Saves checkpoints and the result, and tells how the run ended.

use super::{Conclusion, Ending, RunError, RunObserver, Search, Session};
use crate::job::Job;
use crate::method::{Observer, Solution};
use crate::result::summary::overruns;
use crate::result::{Destination, ResultError, Run};
use crate::{Error, Method};
use std::time::{Duration, Instant};

/// A checkpoint is skipped if checkpoints would then have taken more than this share of the run.
const CHECKPOINT_SHARE: f64 = 0.02;
/// What the first is taken to cost without a fine step, where a whole run may be over in a moment.
const FIRST_COST: Duration = Duration::from_millis(10);

pub struct Recorder<'a> {
    session: &'a Session,
    job: &'a Job,
    settings: &'a str,
    destination: Option<&'a Destination>,
    /// Judges the steady state before it is saved.
    search: Option<&'a mut Search>,
    observer: &'a mut dyn RunObserver,
    seconds_before: f64,
    /// Those told so far, which the result keeps.
    warnings: Vec<String>,
    /// The time that the last checkpoint took, and that all of them did.
    last_cost: Duration,
    total_cost: Duration,
    disk_error: Option<ResultError>,
    /// The wall time that was recorded, once the solve has finished.
    outcome: Option<Result<f64, RunError>>,
}

impl<'a> Recorder<'a> {
    pub fn new(
        session: &'a Session,
        job: &'a Job,
        settings: &'a str,
        destination: Option<&'a Destination>,
        seconds_before: f64,
        warnings: Vec<String>,
        observer: &'a mut dyn RunObserver,
    ) -> Self {
        Self {
            session,
            job,
            settings,
            destination,
            search: None,
            observer,
            seconds_before,
            warnings,
            last_cost: job.settings.accuracy.map_or(Duration::ZERO, |_| FIRST_COST),
            total_cost: Duration::ZERO,
            disk_error: None,
            outcome: None,
        }
    }

    pub fn judged_by(self, search: Option<&'a mut Search>) -> Self {
        Self { search, ..self }
    }

    /// The solver's answer as it was recorded, with its wall time and its warnings.
    pub fn finish(
        mut self,
        solved: Result<Option<Solution>, Error>,
    ) -> Result<(Solution, f64, Vec<String>), RunError> {
        let wall_seconds = self.outcome.take().transpose()?;
        let solution = solved.map_err(|error| self.explain(&error))?;
        let (solution, wall_seconds) =
            solution.zip(wall_seconds).expect("rank 0's solver tells its observer of the end");
        Ok((solution, wall_seconds, self.warnings))
    }

    fn run<'b>(&self, solution: &'b Solution, warnings: &'b [String]) -> Run<'b>
    where
        'a: 'b,
    {
        let Self { session, job, settings, .. } = *self;
        let wall_seconds = self.seconds_before + session.alarm.start.elapsed().as_secs_f64();
        Run { job, settings, solution, ranks: session.ranks(), wall_seconds, warnings }
    }

    fn stopped_by(&mut self) -> &'static str {
        match self.session.alarm.cause() {
            Some(cause) => cause,
            None if self.observer.should_stop() => "the caller",
            None => "a signal to another rank",
        }
    }

    fn explain(&mut self, error: &Error) -> RunError {
        match error {
            Error::Stopped => RunError::Stopped(self.stopped_by()),
            Error::Settings(cause) => RunError::BadInput(cause.clone()),
            _ => RunError::Failed(error.to_string()),
        }
    }

    fn ending(&mut self, solution: &Solution) -> Ending {
        let is_out = solution.iterations() >= self.job.settings.max_iterations;
        match solution.method {
            _ if solution.converged => Ending::Converged,
            method if method != Method::Transient && is_out => Ending::OutOfIterations,
            _ => Ending::StoppedBy(self.stopped_by()),
        }
    }

    fn conclude(&mut self, outcome: Result<&Solution, &Error>) -> Result<f64, RunError> {
        if let Some(error) = self.disk_error.take() {
            return Err(RunError::Failed(error.0));
        }
        let solution = outcome.map_err(|error| self.explain(error))?;
        if let Some(search) = self.search.take() {
            let doubt = search.judge(self.run(solution, &[]));
            doubt.iter().for_each(|doubt| self.warning(doubt));
            if search.goes_on() {
                return Ok(self.run(solution, &[]).wall_seconds);
            }
        }
        let overruns = overruns(self.run(solution, &[]));
        overruns.iter().filter_map(|it| it.warning()).for_each(|text| self.warning(&text));
        let (ending, run) = (self.ending(solution), self.run(solution, &self.warnings));
        if let Some(destination) = &self.destination {
            destination.save_result(run).map_err(|error| RunError::Failed(error.0))?;
        }
        let saved_in = self.destination.map(Destination::path);
        self.observer.concluded(Ok(Conclusion { run, ending, saved_in }));
        Ok(run.wall_seconds)
    }
}

impl Observer for Recorder<'_> {
    fn iteration(&mut self, solution: &Solution) {
        let allowed = self.session.alarm.start.elapsed().mul_f64(CHECKPOINT_SHARE);
        // The result is about to be written anyway if the run is at its end.
        if self.total_cost + self.last_cost <= allowed
            && !solution.converged
            && !self.should_stop()
            && let Some(destination) = &self.destination
        {
            let start = Instant::now();
            self.disk_error = destination.save_checkpoint(self.run(solution, &self.warnings)).err();
            self.last_cost = start.elapsed();
            self.total_cost += self.last_cost;
        }
        self.observer.iteration(solution);
    }

    fn progress(&mut self, done: f64) {
        self.observer.progress(done);
    }

    fn coarse_work(&mut self) {
        self.observer.coarse_work();
    }

    fn notice(&mut self, text: &str) {
        self.observer.notice(text);
    }

    fn warning(&mut self, text: &str) {
        self.warnings.push(text.into());
        self.observer.warning(text);
    }

    fn should_stop(&mut self) -> bool {
        self.disk_error.is_some()
            || self.session.alarm.cause().is_some()
            || self.observer.should_stop()
    }

    fn finished(&mut self, outcome: Result<&Solution, &Error>) {
        let outcome = self.conclude(outcome);
        if let Err(error) = &outcome {
            self.observer.concluded(Err(error));
        }
        self.outcome = Some(outcome);
    }
}
