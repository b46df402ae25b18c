//! One rank's share of a pass, spread over its threads.

use super::watch::Watch;
use crate::Error;
use crate::propagator::{Grid, Propagator, Record, States, Trace};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Threads take subintervals in batches, so many to a thread that they finish together.
const BATCHES_PER_THREAD: usize = 16;

/// Consecutive subintervals to be crossed with fine steps.
#[derive(Clone, Serialize, Deserialize)]
pub struct Task {
    pub grid: Grid,
    pub accuracy: f64,
    pub wants_signals: bool,
    pub frame_ticks: Option<u64>,
    /// The first subinterval, and the start state of each.
    pub first: usize,
    pub starts: States,
}

/// What came of a task.
#[derive(Default, Serialize, Deserialize)]
pub struct Pass {
    pub ends: States,
    pub record: Record,
    pub solves: u64,
    /// In the costliest subinterval.
    pub most_solves: u64,
}

impl Task {
    pub(super) fn part(&self, range: Range<usize>) -> Self {
        Self { first: self.first + range.start, starts: self.starts.part(range), ..*self }
    }

    fn run(
        self,
        propagator: &mut dyn Propagator,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<Pass, Error> {
        let mut trace = Trace::new(should_stop);
        (trace.record, trace.frame_ticks) =
            (self.wants_signals.then(Record::default), self.frame_ticks);
        let mut pass = Pass { ends: self.starts, ..Pass::default() };
        for n in 0..pass.ends.count() {
            let solves = trace.follow(
                propagator,
                &self.grid.span(self.first + n, self.accuracy),
                &mut pass.ends[n],
            )?;
            pass.solves += solves;
            pass.most_solves = pass.most_solves.max(solves);
        }
        pass.record = trace.record.unwrap_or_default();
        Ok(pass)
    }
}

impl Pass {
    pub(super) fn append(&mut self, later: &Self) {
        self.ends.append(&later.ends);
        self.record.append(&later.record);
        self.solves += later.solves;
        self.most_solves = self.most_solves.max(later.most_solves);
    }
}

/// The propagators of a rank's threads, besides the main thread's.
pub struct Crew(Vec<Box<dyn Propagator + Send>>);

impl Crew {
    pub fn new(propagator: &dyn Propagator, threads: usize) -> Self {
        Self((1..threads).map_while(|_| propagator.fork()).collect())
    }

    /// `look_up` runs on this thread now and then, with the share that is done. It may stop the task.
    pub(super) fn run(
        &mut self,
        propagator: &mut dyn Propagator,
        task: &Task,
        look_up: &mut dyn FnMut(f64) -> bool,
    ) -> Result<Pass, Error> {
        let batch = task.starts.count().div_ceil(BATCHES_PER_THREAD * (self.0.len() + 1)).max(1);
        let board = Board {
            task,
            batch,
            taken: 0.into(),
            done: 0.into(),
            stop: false.into(),
            results: Mutex::default(),
        };
        let mut watch = Watch::new();
        let mut should_stop = || {
            if watch.is_due()
                && look_up(board.done.load(Relaxed) as f64 / task.starts.count() as f64)
            {
                board.stop.store(true, Relaxed);
            }
            board.stop.load(Relaxed)
        };
        std::thread::scope(|scope| {
            let board = &board;
            let helpers: Vec<_> = (self.0.iter_mut().take(task.starts.count() - 1))
                .map(|fork| {
                    scope.spawn(move || board.work(&mut **fork, &mut || board.stop.load(Relaxed)))
                })
                .collect();
            board.work(propagator, &mut should_stop);
            super::link::wait_for(|| {
                (should_stop() || helpers.iter().all(|helper| helper.is_finished())).then_some(())
            });
        });
        board.collect()
    }
}

/// What the threads share.
struct Board<'a> {
    task: &'a Task,
    batch: usize,
    taken: AtomicUsize,
    done: AtomicUsize,
    stop: AtomicBool,
    results: Mutex<Vec<(usize, Result<Pass, Error>)>>,
}

impl Board<'_> {
    fn work(&self, propagator: &mut dyn Propagator, should_stop: &mut dyn FnMut() -> bool) {
        loop {
            let first = self.taken.fetch_add(self.batch, Relaxed);
            let range = first..(first + self.batch).min(self.task.starts.count());
            if range.is_empty() {
                return;
            }
            let outcome =
                catch_panic(|| self.task.part(range.clone()).run(propagator, should_stop));
            let has_failed = outcome.is_err();
            self.results.lock().expect("nothing panics under this lock").push((first, outcome));
            if has_failed {
                return self.stop.store(true, Relaxed);
            }
            self.done.fetch_add(range.len(), Relaxed);
        }
    }

    fn collect(self) -> Result<Pass, Error> {
        let mut results = self.results.into_inner().expect("nothing panics under this lock");
        // A failure comes before the stops that it caused.
        results.sort_by_key(|(first, outcome)| (matches!(outcome, Err(Error::Stopped)), *first));
        let mut pass = Pass::default();
        for (_, outcome) in results {
            pass.append(&outcome?);
        }
        Ok(pass)
    }
}

/// Makes an error of a panic, which would otherwise leave the other ranks waiting for ever.
pub fn catch_panic<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Error::Propagator(format!("panic: {}", text.unwrap_or("no message"))))
    })
}
