//! What any rank can do for a map or a sweep, knowing nothing but the errand.

use super::sketch::Sketch;
use crate::drive::{Control, Drive, Request};
use crate::job::{Job, Places, Sources};
use crate::method::{Observer, Schedule};
use crate::ranks::{Group, Worker, catch_panic};
use crate::result::many::{Figures, Mark, State};
use crate::result::{Stored, Summary};
use crate::run::search::IdealRuns;
use crate::run::shelf::Shelf;
use crate::run::{Alarm, Conclusion, RunError, RunObserver, Session, solve_point};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

#[derive(Serialize, Deserialize)]
pub enum Errand {
    /// A single run, with what `solver.start` names.
    Summary(Sources, PathBuf),
    Figures(Sources),
    /// Speeds and torques from held fields, each search starting from the last.
    Sketches(Sources, Vec<[f64; 2]>),
    /// The most torque of a sign at a speed, from steady states.
    MostTorque(Sources, [f64; 2]),
    /// Its job could not be read, for this cause.
    Refusal(String),
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// The JSON, and whether the run has converged.
    Summary(String, bool),
    /// With the run's warnings.
    Figures(Figures, Vec<String>),
    Sketches(Vec<Result<Sketch, Mark>>),
    MostTorque(f64),
    None(Mark),
}

impl Reply {
    /// Of one that is not what was asked for.
    pub fn mark(self) -> Mark {
        match self {
            Self::None(mark) => mark,
            _ => State::Failed.because("the journal holds another kind of reply"),
        }
    }
}

pub struct Runner {
    pub alarm: Alarm,
    pub shelf: Shelf,
}

impl Worker for Runner {
    type Order = Errand;
    type Reply = Reply;

    fn lead(&self, errand: Errand, group: Group, should_stop: &mut dyn FnMut() -> bool) -> Reply {
        let session = Session::of(group, self.alarm.without_limit(), self.shelf.clone());
        match catch_panic(|| Ok(errand.run(&session, &mut Silent(should_stop)))) {
            Ok(Ok(reply)) => reply,
            Ok(Err(RunError::Stopped(_))) => Reply::None(Mark::default()),
            Ok(Err(RunError::OutOfReach(cause))) => Reply::None(State::OutOfReach.because(cause)),
            Ok(Err(error)) => Reply::None(State::Failed.because(error)),
            Err(panic) => Reply::None(State::Failed.because(panic)),
        }
    }

    fn follow(&self, group: Group) {
        Session::of(group, self.alarm.clone(), self.shelf.clone()).follow();
    }
}

impl Errand {
    fn run(self, session: &Session, observer: &mut Silent) -> Result<Reply, RunError> {
        match self {
            Self::Refusal(cause) => Err(RunError::BadInput(cause)),
            Self::Summary(sources, start) => {
                let stored = single_run(session, sources, start, observer)?;
                let mut summary = serde_json::json!(Summary::new(stored.run()));
                // They would tell one way of starting from another.
                (summary["ranks"], summary["wall_seconds"]) = Default::default();
                Ok(Reply::Summary(summary.to_string(), stored.solution.converged()))
            }
            Self::Figures(sources) => {
                let stored = single_run(session, sources, PathBuf::new(), observer)?;
                let summary = Summary::new(stored.run());
                let figures = stored.job.driven.as_ref().and_then(|it| Figures::of(&summary, it));
                match figures.filter(|_| summary.converged && summary.steady_state) {
                    Some(figures) => Ok(Reply::Figures(figures, summary.warnings)),
                    None => Err(RunError::Failed(summary.verdict())),
                }
            }
            Self::Sketches(sources, points) => {
                let (_, mut drive, control) = drive_of(session.shelf.job(sources)?);
                let mut sketches = Vec::new();
                for point in points {
                    check_stop(session, observer)?;
                    sketches.push(Sketch::aim(&mut drive, point, control));
                }
                Ok(Reply::Sketches(sketches))
            }
            Self::MostTorque(sources, [rpm, sign]) => {
                let (job, mut drive, _) = drive_of(session.shelf.job(sources)?);
                let mut runs = IdealRuns::new(session, &job, observer);
                let most = drive.most_torque(rpm, sign, &mut |point| runs.at(point))?;
                Ok(Reply::MostTorque(most.map_or(0.0, |point| point.torque)))
            }
        }
    }
}

/// Of a job at one of a map's points.
pub fn drive_of(mut job: Job) -> (Job, Drive, Control) {
    match job.driven.as_mut().map(|driven| (driven.drive.take(), driven.request)) {
        Some((Some(drive), Request::Torque { control, .. })) => (job, drive, control),
        _ => unreachable!("a map's job asks an inverter for a torque"),
    }
}

fn single_run(
    session: &Session,
    sources: Sources,
    start: PathBuf,
    observer: &mut Silent,
) -> Result<Stored, RunError> {
    let places = Places { inputs: Vec::new(), start };
    let mut stored = solve_point(session, session.shelf.job(sources)?, &places, None, observer)?;
    if !stored.solution.converged() {
        check_stop(session, observer)?;
    }
    stored.warnings.retain(|warning| !warning.ends_with("the spare ones wait"));
    Ok(stored)
}

fn check_stop(session: &Session, observer: &mut Silent) -> Result<(), RunError> {
    match session.alarm.cause().or(observer.should_stop().then_some("the caller")) {
        Some(cause) => Err(RunError::Stopped(cause)),
        None => Ok(()),
    }
}

struct Silent<'a>(&'a mut dyn FnMut() -> bool);

impl Observer for Silent<'_> {
    fn should_stop(&mut self) -> bool {
        self.0()
    }
}

impl RunObserver for Silent<'_> {
    fn begun(&mut self, _: &Schedule, _: usize) {}

    fn concluded(&mut self, _: Result<Conclusion, &RunError>) {}
}
