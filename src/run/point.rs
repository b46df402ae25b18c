//! One job at one operating point.

use super::earlier::{find_unfinished, load_start};
use super::recorder::Recorder;
use super::{RunError, RunObserver, Search, Session, check_memory};
use crate::job::{Job, Places};
use crate::result::{Destination, Stored};
use std::path::Path;

/// Where the result and its checkpoints go.
#[derive(Clone, Copy)]
pub struct Output<'a> {
    pub path: &'a Path,
    /// Whether to go on from what is there.
    pub resume: bool,
}

/// Solves a job. A result that has not converged is given, and saved, too.
pub fn solve_point(
    session: &Session,
    mut job: Job,
    places: &Places,
    output: Option<Output>,
    observer: &mut dyn RunObserver,
) -> Result<Stored, RunError> {
    session.announce(&job);
    let schedule = job.schedule()?;
    check_memory(&mut job, &schedule)?;
    let destination =
        output.map(|output| Destination::claim(output.path, &places.inputs)).transpose()?;
    let mut earlier = match destination.as_ref().filter(|_| output.is_some_and(|it| it.resume)) {
        Some(destination) => find_unfinished(destination, &job, &schedule, observer)?,
        None => None,
    };
    // A faulty start is told before the search. A resumed run can do without its start.
    if earlier.is_none() && job.driven.is_some() {
        load_start(&mut job, places)?;
    }
    let mut search = Search::settle(session, &mut job, observer)?;
    let warnings: Vec<_> = job.warnings(&schedule).chain(session.warning()).collect();
    warnings.iter().for_each(|warning| observer.warning(warning));
    let mut solved_before = None;
    loop {
        // The search takes the same way again, and so comes to the earlier run's point.
        let resumed = earlier.take_if(|earlier| earlier.job.is_at_point_of(&job));
        // A resumed run needs its start only if `auto` falls back, and can do without.
        let origin = match load_start(&mut job, places) {
            Err(_) if resumed.is_some() || earlier.is_some() => None,
            loaded => loaded?,
        };
        let schedule = job.schedule()?;
        let (solution, seconds_before, warnings) = match (solved_before.take(), resumed) {
            (Some((solution, seconds, warnings)), _) => (Some(solution), seconds, warnings),
            (None, Some(earlier)) => {
                (Some(earlier.solution), earlier.wall_seconds, warnings.clone())
            }
            (None, None) => (None, 0.0, warnings.clone()),
        };
        observer.begun(&schedule, solution.as_ref().map_or(0, |it| it.iterations()));
        let solution = solution.or_else(|| search.as_mut()?.start(&mut job, &schedule));
        let settings = job.to_toml(&schedule);
        let mut recorder = Recorder::new(
            session,
            &job,
            &settings,
            destination.as_ref(),
            seconds_before,
            warnings,
            observer,
        )
        .judged_by(search.as_mut());
        let solver = session.solver(&job, job.settings.clone()).origin(origin).resume(solution);
        let solved = solver.observer(&mut recorder).solve(job.problem.clone().propagator());
        let (solution, wall_seconds, warnings) = recorder.finish(solved)?;
        if let Some(search) = search.as_mut().filter(|it| it.lacks_ideal_loss == Some(true)) {
            search.add_ideal_loss(session, &mut job, observer);
            solved_before = Some((solution, seconds_before, warnings));
            continue;
        }
        let Some(point) = search.as_mut().and_then(|search| search.next.take()) else {
            job.sources.job = settings;
            return Ok(Stored { job, solution, ranks: session.ranks(), wall_seconds, warnings });
        };
        observer.notice("the ripple has moved the operating point; correcting the voltage");
        job = job.at(&point)?;
    }
}
