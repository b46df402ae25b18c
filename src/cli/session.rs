//! What `run` and `compare` share: ranks, threads, and the reasons to stop.

use super::{Failure, Status};
use crate::job::{Job, Sources};
use crate::ranks::{Launch, catch_panic};
use crate::{Observer, Settings, Solver};
use clap::Args;
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

const STOP_SIGNALS: [(i32, &str); 3] =
    [(SIGTERM, "SIGTERM"), (SIGINT, "SIGINT"), (SIGUSR1, "SIGUSR1")];

#[derive(Args)]
pub struct ThreadArguments {
    /// Threads for each rank [default: one under a launcher, and else one for each core]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl ThreadArguments {
    pub fn count(&self, is_launched: bool) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.threads.map_or_else(|| if is_launched { 1 } else { cores() }, usize::from)
    }
}

/// The signals and the clock.
#[derive(Clone)]
pub struct Alarm {
    /// The place in [`STOP_SIGNALS`] of the last one caught, counted from 1.
    signal: Arc<AtomicUsize>,
    pub start: Instant,
    limit: Option<Duration>,
}

impl Alarm {
    /// Why the run is to stop, if it is.
    pub fn cause(&self) -> Option<&'static str> {
        match self.signal.load(Relaxed).checked_sub(1) {
            Some(signal) => Some(STOP_SIGNALS[signal].1),
            None => {
                self.limit.filter(|&limit| self.start.elapsed() >= limit).map(|_| "the time limit")
            }
        }
    }
}

impl Observer for Alarm {
    fn should_stop(&mut self) -> bool {
        self.cause().is_some()
    }
}

pub struct Session {
    launch: Launch,
    threads: usize,
    pub alarm: Alarm,
}

impl Session {
    /// Runs `lead` on rank 0. The other ranks step what it hands them, until it returns.
    pub fn run(
        threads: &ThreadArguments,
        limit: Option<Duration>,
        lead: impl FnOnce(&Self) -> Result<Status, Failure>,
    ) -> Result<Status, Failure> {
        let alarm = Alarm { signal: Arc::default(), start: Instant::now(), limit };
        for (k, (signal, _)) in STOP_SIGNALS.into_iter().enumerate() {
            signal_hook::flag::register_usize(signal, alarm.signal.clone(), k + 1)
                .map_err(Failure::failed)?;
        }
        // A limit on the size of files then fails the write, as a full disk does, and does not kill.
        signal_hook::flag::register(SIGXFSZ, Arc::default()).map_err(Failure::failed)?;
        let launch = match Launch::join() {
            Ok(launch) => launch,
            Err(advice) if Launch::is_first_copy() => return Err(Failure::bad_input(advice)),
            Err(_) => return Ok(Status::Done),
        };
        let session = Self { threads: threads.count(launch.link().is_some()), launch, alarm };
        if !session.launch.is_root() {
            // Rank 0 has all that there is to say, the exit status too.
            session.follow();
            return Ok(Status::Done);
        }
        let outcome = catch_panic(|| Ok(lead(&session))).map_err(Failure::from).flatten();
        let status = outcome.unwrap_or_else(Failure::report);
        session.launch.share(|| None::<Sources>);
        Ok(status)
    }

    pub fn ranks(&self) -> usize {
        self.launch.size()
    }

    /// Sends the other ranks a job, and gives rank 0's solver for it, which must then be run.
    pub fn solver<'a>(&self, job: &Job, settings: Settings) -> Solver<'a> {
        self.launch.share(|| Some(job.sources.clone()));
        Solver::new(settings).on_link(self.launch.link()).threads(self.threads)
    }

    fn follow(&self) {
        while let Some(sources) = self.launch.share(|| None::<Sources>) {
            // Rank 0 has built this job, so only the machine can be at fault.
            let built = catch_panic(|| {
                Job::new(sources).map_err(|error| crate::Error::Propagator(error.0))
            });
            let mut job = built.unwrap_or_else(|error| self.launch.abort(&error.to_string()));
            // Rank 0's clock alone decides on the time limit.
            let mut alarm = Alarm { limit: None, ..self.alarm.clone() };
            let solver =
                Solver::new(job.settings.clone()).on_link(self.launch.link()).threads(self.threads);
            let _ = solver.observer(&mut alarm).solve(job.problem.propagator());
        }
    }
}
