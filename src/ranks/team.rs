//! The protocol between the ranks. Each task gets exactly one reply, even when it is cancelled, so
//! that a failure anywhere ends with every rank leaving in order.

use super::board::Board;
use super::{Crew, Link, Pass, Task, catch_panic};
use crate::Error;
use crate::propagator::Propagator;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Serialize, Deserialize)]
enum Order {
    Run(Task),
    Cancel,
    Leave(Option<Error>),
}

type Reply = Result<Pass, Error>;

/// Rank 0's hold on all the ranks.
pub struct Team<'a> {
    crew: Crew,
    others: Option<Others<'a>>,
}

struct Others<'a> {
    link: &'a Link,
    /// The ranks that owe a reply, each with the first subinterval of its task.
    busy: BTreeMap<usize, usize>,
}

impl<'a> Team<'a> {
    pub fn new(link: Option<&'a Link>, crew: Crew) -> Self {
        Self { crew, others: link.map(|link| Others { link, busy: BTreeMap::new() }) }
    }

    pub fn size(&self) -> usize {
        self.others.as_ref().map_or(1, |others| others.link.size())
    }

    /// Runs a task. Between its own steps, rank 0 deals more of it to each rank that has replied,
    /// and tells `should_stop` the share that is done.
    pub fn run(
        &mut self,
        propagator: &mut dyn Propagator,
        task: &Task,
        mut should_stop: impl FnMut(f64) -> bool,
    ) -> Reply {
        let board = Board::new(task, self.size(), self.crew.threads());
        let ranks = self.size().min(board.batches());
        let batches_per_task = self.crew.threads().min(board.batches().div_ceil(ranks));
        // Subintervals in steps of their own choice are so short that a wait for the next would tell.
        let tasks =
            if task.grid.pace.is_some() { board.batches() / (ranks * batches_per_task) } else { 1 };
        if let Some(others) = &mut self.others {
            others.deal(1..ranks, &board, (tasks - tasks / 4).max(1) * batches_per_task);
        }
        self.crew.work(propagator, &board, |done| {
            if let Some(others) = &mut self.others {
                let free = others.collect_replies(&board);
                others.deal(free, &board, batches_per_task);
            }
            should_stop(done)
        });
        board.collect()
    }

    /// Calls off what is left of a task that has failed.
    pub fn cancel(&mut self) {
        let Some(Others { link, busy }) = &mut self.others else { return };
        link.send(busy.keys().map(|&rank| (rank, Order::Cancel)));
        for _ in std::mem::take(busy) {
            let _ = link.receive::<Reply>();
        }
    }

    /// Lets the other ranks return, with the error if there was one.
    pub fn dismiss(mut self, error: Option<&Error>) {
        self.cancel();
        if let Some(Others { link, .. }) = self.others {
            link.send((1..link.size()).map(|rank| (rank, Order::Leave(error.cloned()))));
        }
    }
}

impl Others<'_> {
    fn deal(&mut self, ranks: impl IntoIterator<Item = usize>, board: &Board, batches: usize) {
        let tasks: Vec<_> =
            ranks.into_iter().map_while(|rank| Some((rank, board.take_first(batches)?))).collect();
        self.busy.extend(tasks.iter().map(|(rank, task)| (*rank, task.first)));
        self.link.send(tasks.into_iter().map(|(rank, task)| (rank, Order::Run(task))));
    }

    /// Gives the ranks that are free again.
    fn collect_replies(&mut self, board: &Board) -> Vec<usize> {
        let mut free = Vec::new();
        while let Some((rank, reply)) = self.link.try_receive::<Reply>() {
            let first = self.busy.remove(&rank).expect("only a task gets a reply");
            board.hand_in(first, reply.map_err(|cause| cause.on_rank(rank)));
            free.push(rank);
        }
        free
    }
}

/// What every rank but 0 does, until it is dismissed.
pub fn serve(
    link: &Link,
    mut crew: Crew,
    propagator: &mut dyn Propagator,
    mut should_stop: impl FnMut() -> bool,
) -> Result<(), Error> {
    let mut run = |task: Task| {
        // A signal may have come while this rank was idle.
        if should_stop() {
            return Err(Error::Stopped);
        }
        let board = Board::new(&task, 1, crew.threads());
        crew.work(propagator, &board, |_| link.has_message() || should_stop());
        board.collect()
    };
    loop {
        match link.receive().1 {
            Order::Run(task) => link.send([(0, catch_panic(|| run(task)))]),
            Order::Cancel => {}
            Order::Leave(error) => return error.map_or(Ok(()), Err),
        }
    }
}
