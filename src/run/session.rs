//! The ranks and threads that jobs run on.

use super::many::Runner;
use super::shelf::Shelf;
use super::{Alarm, RunError};
use crate::job::{Job, Sources};
use crate::ranks::{Dealer, Group, Launch, Pool, catch_panic, copies_started};
use crate::{Settings, Solver};

pub const MAX_THREADS: usize = 4096;

/// Those that this process may use.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// What rank 0 asks of the others.
#[derive(serde::Serialize, serde::Deserialize)]
enum Call {
    /// A job of this device is to come.
    Expect(Sources),
    Solve(Sources),
    Errands(usize),
    Leave,
}

/// Dropping rank 0's lets the other ranks go, and waits for them.
pub struct Session {
    launch: Launch,
    threads: usize,
    /// The fewest cores of a rank that has more threads than cores.
    too_few_cores: Option<usize>,
    pub alarm: Alarm,
    pub(super) shelf: Shelf,
}

impl Session {
    /// Gives rank 0 its session. The other ranks step what it hands them, and get `None` at the end:
    /// rank 0 has all that there is to say.
    ///
    /// By default a rank has one thread under a launcher, and else one for each core.
    pub fn join(threads: Option<usize>, alarm: Alarm) -> Result<Option<Self>, RunError> {
        let launch = match Launch::join() {
            Ok(launch) => launch,
            Err(advice) if Launch::is_first_copy() => return Err(RunError::BadInput(advice)),
            Err(_) => return Ok(None),
        };
        let threads = threads.unwrap_or_else(|| if launch.link().is_some() { 1 } else { cores() });
        let too_few_cores = launch.least(Some(cores()).filter(|&cores| cores < threads));
        let session = Self { launch, threads, too_few_cores, alarm, shelf: Shelf::default() };
        if session.launch.is_root() {
            return Ok(Some(session));
        }
        session.follow();
        Ok(None)
    }

    /// On this process's threads, for a caller whose process it is. MPI is not touched.
    pub fn alone(threads: Option<usize>, alarm: Alarm) -> Result<Self, RunError> {
        let copies = copies_started();
        let threads = match threads {
            Some(threads @ 1..=MAX_THREADS) => threads,
            Some(threads) => {
                let cause = format!("threads: it must be from 1 to {MAX_THREADS}, not {threads}");
                return Err(RunError::BadInput(cause));
            }
            None if copies > 1 => {
                return Err(RunError::BadInput(format!(
                    "{copies} copies were started, but a call from a program does not use MPI, and each would do all the work. \
                     Start it once, and it uses that machine's cores; or give `threads`, if each copy has work of its own"
                )));
            }
            None => cores(),
        };
        let too_few_cores = Some(cores()).filter(|&cores| cores < threads);
        Ok(Self { launch: Launch::alone(), threads, too_few_cores, alarm, shelf: Shelf::default() })
    }

    /// Of the ranks that share one errand.
    pub(super) fn of(Group { launch, threads }: Group, alarm: Alarm, shelf: Shelf) -> Self {
        Self { launch, threads, too_few_cores: None, alarm, shelf }
    }

    /// Has so many errands done, by all ranks and threads.
    pub(super) fn deal(&self, count: usize, dealer: &mut impl Dealer<Runner>) {
        self.launch.share(|| Call::Errands(count));
        self.pool(&self.runner(), count).deal(dealer);
    }

    fn runner(&self) -> Runner {
        Runner { alarm: self.alarm.clone(), shelf: self.shelf.clone() }
    }

    fn pool<'a>(&'a self, worker: &'a Runner, count: usize) -> Pool<'a, Runner> {
        Pool { launch: &self.launch, threads: self.threads, worker, count }
    }

    pub fn ranks(&self) -> usize {
        self.launch.size()
    }

    /// What makes this way of starting slower than its author meant it to be.
    pub fn warning(&self) -> Option<String> {
        let (threads, cores) = (self.threads, self.too_few_cores?);
        let shared = if cores == 1 { "one core".into() } else { format!("{cores} cores") };
        Some(match self.launch.link() {
            None => format!(
                "--threads {threads}: the threads share {shared}, since this process may use no more; ask for fewer"
            ),
            Some(_) => format!(
                "--threads {threads}: a rank's threads share {shared}, since it may use no more; start it with \
                 `mpirun --map-by slot:PE={threads}`, `mpirun --bind-to none` or `srun --cpus-per-task={threads}`"
            ),
        })
    }

    /// Lets the other ranks build a job's device while rank 0 gets ready.
    pub(super) fn announce(&self, job: &Job) {
        self.launch.share(|| Call::Expect(job.sources.clone()));
    }

    /// Sends the other ranks a job, and gives rank 0's solver for it, which must then be run.
    pub fn solver<'a>(&self, job: &Job, settings: Settings) -> Solver<'a> {
        self.launch.share(|| Call::Solve(job.sources.clone()));
        Solver::new(settings).on_link(self.launch.link()).threads(self.threads)
    }

    /// Rank 0 has built this job, so only the machine can be at fault.
    fn build(&self, sources: Sources) -> Job {
        let built = catch_panic(|| {
            self.shelf.job(sources).map_err(|error| crate::Error::Propagator(error.0))
        });
        built.unwrap_or_else(|error| self.launch.abort(&error.to_string()))
    }

    pub(super) fn follow(&self) {
        loop {
            let sources = match self.launch.share(|| Call::Leave) {
                Call::Expect(sources) => {
                    self.build(sources);
                    continue;
                }
                Call::Solve(sources) => sources,
                Call::Errands(count) => {
                    self.pool(&self.runner(), count).serve();
                    continue;
                }
                Call::Leave => return,
            };
            let mut job = self.build(sources);
            // Rank 0's clock alone decides on the time limit.
            let mut alarm = self.alarm.without_limit();
            let solver =
                Solver::new(job.settings.clone()).on_link(self.launch.link()).threads(self.threads);
            // Rank 0 tells of an error, but would wait for ever for a rank that has left by a panic.
            let served =
                catch_panic(|| Ok(solver.observer(&mut alarm).solve(job.problem.propagator())));
            if let Err(panic) = served {
                self.launch.abort(&panic.to_string());
            }
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if self.launch.is_root() {
            self.launch.share(|| Call::Leave);
        }
    }
}
