//! The protocol between the ranks. Each task gets exactly one reply, even when it is cancelled, so
//! that a failure anywhere ends with every rank leaving in order.

use super::crew::{Crew, Pass, Task};
use super::link::{Link, wait_for};
use super::watch::Watch;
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
    inbox: Inbox<'a>,
    watch: Watch,
}

struct Inbox<'a> {
    link: Option<&'a Link>,
    awaited: usize,
    passes: BTreeMap<usize, Pass>,
    failure: Option<Error>,
}

impl<'a> Team<'a> {
    pub fn new(link: Option<&'a Link>, crew: Crew) -> Self {
        Self {
            crew,
            inbox: Inbox { link, awaited: 0, passes: BTreeMap::new(), failure: None },
            watch: Watch::new(),
        }
    }

    pub fn size(&self) -> usize {
        self.inbox.link.map_or(1, Link::size)
    }

    /// For work that rank 0 does alone.
    #[inline]
    pub fn should_stop(&mut self, supervisor: &mut dyn Supervisor, done: Option<f64>) -> bool {
        self.watch.is_due() && supervisor.should_stop(done)
    }

    /// Runs a task, each rank a consecutive share of it.
    pub fn run(
        &mut self,
        propagator: &mut dyn Propagator,
        task: &Task,
        supervisor: &mut dyn Supervisor,
    ) -> Reply {
        let (count, ranks) = (task.starts.count(), self.size().min(task.starts.count()));
        let share = |rank: usize| task.part(count * rank / ranks..count * (rank + 1) / ranks);
        let inbox = &mut self.inbox;
        if let Some(link) = inbox.link {
            link.send((1..ranks).map(|rank| (rank, Order::Run(share(rank)))));
            inbox.awaited = ranks - 1;
        }
        let own = self.crew.run(propagator, &share(0), &mut |done| {
            inbox.has_failure() || supervisor.should_stop(Some(done))
        });
        let outcome = own.and_then(|mut pass| {
            wait_for(|| {
                match inbox.has_failure() || (inbox.awaited > 0 && supervisor.should_stop(None)) {
                    true => Some(Err(Error::Stopped)),
                    false => (inbox.awaited == 0).then_some(Ok(())),
                }
            })?;
            std::mem::take(&mut inbox.passes).values().for_each(|later| pass.append(later));
            Ok(pass)
        });
        outcome.map_err(|error| inbox.failure.take().unwrap_or(error))
    }

    /// Calls off what is left of a task that has failed.
    pub fn cancel(&mut self) {
        let Some(link) = self.inbox.link.filter(|_| self.inbox.awaited > 0) else {
            return self.inbox.passes.clear();
        };
        link.send((1..link.size()).map(|rank| (rank, Order::Cancel)));
        for _ in 0..std::mem::take(&mut self.inbox.awaited) {
            let _ = link.receive::<Reply>();
        }
        self.inbox.passes.clear();
    }

    /// Lets the other ranks return, with the error if there was one.
    pub fn dismiss(mut self, error: Option<&Error>) {
        self.cancel();
        if let Some(link) = self.inbox.link {
            link.send((1..link.size()).map(|rank| (rank, Order::Leave(error.cloned()))));
        }
    }
}

impl Inbox<'_> {
    /// Takes in the replies that have come.
    fn has_failure(&mut self) -> bool {
        while let Some((rank, reply)) = self.link.and_then(Link::try_receive::<Reply>) {
            self.awaited -= 1;
            match reply {
                Ok(pass) => drop(self.passes.insert(rank, pass)),
                Err(_) if self.failure.is_some() => {}
                Err(Error::Stopped) => self.failure = Some(Error::Stopped),
                Err(cause) => self.failure = Some(Error::Rank { rank, cause: Box::new(cause) }),
            }
        }
        self.failure.is_some()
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
                let reply: Reply = crew.run(propagator, &task, &mut |_| {
                    link.has_message() || supervisor.should_stop(None)
                });
                link.send([(0, reply)]);
            }
            Order::Cancel => {}
            Order::Leave(error) => return error.map_or(Ok(()), Err),
        }
    }
}
