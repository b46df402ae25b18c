//! One rank's threads.

use super::board::Board;
use super::wait::wait_for;
use super::watch::Watch;
use crate::Error;
use crate::propagator::Propagator;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The propagators of a rank's threads, besides the main thread's.
pub struct Crew(Vec<Box<dyn Propagator + Send>>);

impl Crew {
    pub fn new(propagator: &dyn Propagator, threads: usize) -> Self {
        Self((1..threads).map_while(|_| propagator.fork()).collect())
    }

    pub(super) fn threads(&self) -> usize {
        self.0.len() + 1
    }

    /// Takes batches until the board is done or stopped. `look_up` runs on this thread now and
    /// then, with the share that is done, and says whether to stop.
    pub(super) fn work(
        &mut self,
        propagator: &mut dyn Propagator,
        board: &Board,
        mut look_up: impl FnMut(f64) -> bool,
    ) {
        let mut done = 0.0;
        let mut should_stop = |is_due: bool, own_steps: u64| {
            if is_due {
                done = board.share_done(own_steps).max(done);
                if look_up(done) {
                    board.stop();
                }
            }
            board.is_stopped()
        };
        std::thread::scope(|scope| {
            for fork in self.0.iter_mut().take(board.batches() - 1) {
                scope.spawn(|| take_batches(&mut **fork, board, &mut |_| board.is_stopped()));
            }
            let mut watch = Watch::new();
            take_batches(propagator, board, &mut |steps| should_stop(watch.is_due(), steps));

            wait_for(|| (board.is_done() || should_stop(true, 0)).then_some(()));
        });
    }
}

fn take_batches(
    propagator: &mut dyn Propagator,
    board: &Board,
    should_stop: &mut dyn FnMut(u64) -> bool,
) {
    while let Some(task) = board.take_own() {
        board.hand_in(task.first, catch_panic(|| task.run(propagator, should_stop)));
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
