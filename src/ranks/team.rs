//! The protocol between the ranks. Each task gets exactly one reply, even when it is cancelled, so
//! that a failure anywhere ends with every rank leaving in order.

use super::board::Board;
use super::watch::Watch;
use super::{Crew, Link, Pass, Task};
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

/// Is asked now and then whether to stop, and told the share of the pass that is done, if known.
pub trait Supervisor {
    fn should_stop(&mut self, done: Option<f64>) -> bool;
}

/// Rank 0's hold on all the ranks.
pub struct Team<'a> {
    crew: Crew,
    link: Option<&'a Link>,
    /// The ranks that owe a reply, each with the first subinterval of its task.
    busy: BTreeMap<usize, usize>,
    watch: Watch,
}

impl<'a> Team<'a> {
    pub fn new(link: Option<&'a Link>, crew: Crew) -> Self {
        Self { crew, link, busy: BTreeMap::new(), watch: Watch::new() }
    }

    pub fn size(&self) -> usize {
        self.link.map_or(1, Link::size)
    }

    /// For work that rank 0 does alone.
    #[inline]
    pub fn should_stop(&mut self, supervisor: &mut dyn Supervisor, done: Option<f64>) -> bool {
        self.watch.is_due() && supervisor.should_stop(done)
    }

    /// Runs a task. Between its own steps, rank 0 deals more of it to each rank that has replied.
    pub fn run(
        &mut self,
        propagator: &mut dyn Propagator,
        task: &Task,
        supervisor: &mut dyn Supervisor,
    ) -> Reply {
        let board = Board::new(task, self.size() * self.crew.threads());
        let ranks = self.size().min(board.batches());
        let batches = self.crew.threads().min(board.batches() / ranks);
        let mut free: Vec<usize> = (1..ranks).collect();
        let mut deal = || {
            let Some(link) = self.link else { return };
            while let Some((rank, reply)) = link.try_receive::<Reply>() {
                let first = self.busy.remove(&rank).expect("only a task gets a reply");
                board.hand_in(first, reply.map_err(|cause| cause.on_rank(rank)));
                free.push(rank);
            }
            link.send(free.drain(..).filter_map(|rank| {
                let task = board.take(batches)?;
                self.busy.insert(rank, task.first);
                Some((rank, Order::Run(task)))
            }));
        };
        deal();
        self.crew.work(propagator, &board, || {
            deal();
            supervisor.should_stop(Some(board.share_done()))
        });
        board.collect()
    }

    /// Calls off what is left of a task that has failed.
    pub fn cancel(&mut self) {
        let Some(link) = self.link else { return };
        link.send(self.busy.keys().map(|&rank| (rank, Order::Cancel)));
        for _ in std::mem::take(&mut self.busy) {
            let _ = link.receive::<Reply>();
        }
    }

    /// Lets the other ranks return, with the error if there was one.
    pub fn dismiss(mut self, error: Option<&Error>) {
        self.cancel();
        if let Some(link) = self.link {
            link.send((1..link.size()).map(|rank| (rank, Order::Leave(error.cloned()))));
        }
    }
}

/// What every rank but 0 does, until it is dismissed.
pub fn serve(
    link: &Link,
    mut crew: Crew,
    propagator: &mut dyn Propagator,
    supervisor: &mut dyn Supervisor,
) -> Result<(), Error> {
    loop {
        match link.receive().1 {
            Order::Run(task) => {
                let board = Board::new(&task, crew.threads());
                // A signal may have come while this rank was idle.
                if supervisor.should_stop(None) {
                    board.stop();
                }
                crew.work(propagator, &board, || {
                    link.has_message() || supervisor.should_stop(None)
                });
                link.send([(0, board.collect())]);
            }
            Order::Cancel => {}
            Order::Leave(error) => return error.map_or(Ok(()), Err),
        }
    }
}
