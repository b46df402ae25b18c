//! Deals a task out in batches to whichever thread or rank is free, and puts the results in order.

use super::{Pass, Task};
use crate::Error;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// So many that all finish together, however their speeds and their subintervals' costs differ.
const BATCHES_PER_THREAD: usize = 16;

pub struct Board<'a> {
    task: &'a Task,
    threads: usize,
    /// Whether other ranks have a part in it.
    is_shared: bool,
    /// These count subintervals.
    batch: usize,
    left: Mutex<Range<usize>>,
    done: AtomicUsize,
    is_stopped: AtomicBool,
    /// Each with its first subinterval.
    outcomes: Mutex<Vec<(usize, Result<Pass, Error>)>>,
}

impl<'a> Board<'a> {
    pub fn new(task: &'a Task, ranks: usize, threads: usize) -> Self {
        let (threads, is_shared) = (ranks * threads, ranks > 1);
        let batch = task.starts.count().div_ceil(BATCHES_PER_THREAD * threads);
        let (left, (done, is_stopped, outcomes)) =
            (Mutex::new(0..task.starts.count()), Default::default());
        Self { task, threads, is_shared, batch, left, done, is_stopped, outcomes }
    }

    pub fn batches(&self) -> usize {
        self.task.starts.count().div_ceil(self.batch)
    }

    /// The first batches that are left as one task, if any are.
    pub fn take_first(&self, batches: usize) -> Option<Task> {
        self.take(|left| {
            let first = left.start;
            left.start = (first + batches * self.batch).min(left.end);
            first..left.start
        })
    }

    /// A batch for this rank, from the end that the others do not take from. So each keeps to its
    /// own angles of the rotor, and has fewer orderings to make.
    pub fn take_own(&self) -> Option<Task> {
        if !self.is_shared {
            return self.take_first(1);
        }
        self.take(|left| {
            let end = left.end;
            left.end = end.saturating_sub(self.batch).max(left.start);
            left.end..end
        })
    }

    fn take(&self, cut_off: impl FnOnce(&mut Range<usize>) -> Range<usize>) -> Option<Task> {
        let range = cut_off(&mut self.left.lock().expect("nothing panics under this lock"));
        (!range.is_empty() && !self.is_stopped()).then(|| self.task.part(range))
    }

    /// Takes what came of the task from subinterval `first` on. A failure stops all others.
    pub fn hand_in(&self, first: usize, outcome: Result<Pass, Error>) {
        match &outcome {
            Ok(pass) => drop(self.done.fetch_add(pass.ends.count(), Relaxed)),
            Err(_) => self.stop(),
        }
        self.outcomes.lock().expect("nothing panics under this lock").push((first, outcome));
    }

    /// Where each thread has just one subinterval, only the steps of one of them tell.
    pub fn share_done(&self, own_steps: u64) -> f64 {
        let (count, grid) = (self.task.starts.count(), self.task.grid);
        let handed_in = self.done.load(Relaxed) as f64 / count as f64;
        let own_share = own_steps as f64 / grid.ticks.div_ceil(grid.subintervals as u64) as f64;
        handed_in.max(own_share / count.div_ceil(self.threads) as f64)
    }

    pub fn is_done(&self) -> bool {
        self.done.load(Relaxed) == self.task.starts.count()
    }

    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }

    pub fn collect(self) -> Result<Pass, Error> {
        let is_done = self.is_done();
        let mut outcomes = self.outcomes.into_inner().expect("nothing panics under this lock");
        // A failure comes before the stops that it caused.
        outcomes.sort_by_key(|(first, outcome)| (matches!(outcome, Err(Error::Stopped)), *first));
        let mut pass = Pass::default();
        for (_, outcome) in outcomes {
            pass.append(outcome?);
        }
        if is_done { Ok(pass) } else { Err(Error::Stopped) }
    }
}
