//! How this process was started.

use super::Link;
use mpi::environment::Universe;

/// MPI, if a launcher started this process. Dropping it waits for the other ranks.
pub struct Launch {
    // Dropped in this order: the communicator must go before MPI does.
    link: Option<Link>,
    _universe: Option<Universe>,
}

/// One of these is set by Open MPI's and MPICH's `mpirun`, and by `srun --mpi=…`.
const LAUNCHER_VARIABLES: [&str; 4] =
    ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "MV2_COMM_WORLD_RANK"];

fn number(variable: &str) -> Option<usize> {
    std::env::var(variable).ok()?.parse().ok()
}

impl Launch {
    /// Joins the other ranks. Without a launcher MPI is not even started.
    ///
    /// The error is the advice for a launch that left the copies unconnected.
    pub fn join() -> Result<Self, String> {
        let is_launched = LAUNCHER_VARIABLES.into_iter().any(|variable| number(variable).is_some());
        // Only the main thread calls MPI.
        let started = is_launched.then(|| mpi::initialize_with_threading(mpi::Threading::Funneled));
        let universe = started.flatten().map(|(universe, _)| universe);
        let link = universe.as_ref().map(|universe| Link::new(&universe.world()));
        let copies = match number("OMPI_COMM_WORLD_SIZE").or(number("PMI_SIZE")) {
            Some(copies) => copies,
            // In the shell of `srun --pty`, a command runs once whatever the step's size.
            None if number("SLURM_PTY_PORT").is_some() => 1,
            None => number("SLURM_STEP_NUM_TASKS").unwrap_or(1),
        };
        if copies > 1 && link.as_ref().is_none_or(|link| link.size() == 1) {
            return Err(format!(
                "{copies} copies were started that MPI does not connect, and each would write the same result. \
                 Under SLURM type `srun --mpi=pmix parapulse …` (`srun --mpi=list` shows the choices); \
                 elsewhere use the mpirun of the MPI library that parapulse was built with"
            ));
        }
        Ok(Self { link, _universe: universe })
    }

    /// Whether this is the one copy that speaks, as far as the launcher's variables tell.
    pub fn is_first_copy() -> bool {
        LAUNCHER_VARIABLES.into_iter().chain(["SLURM_PROCID"]).find_map(number).unwrap_or(0) == 0
    }

    pub fn link(&self) -> Option<&Link> {
        self.link.as_ref()
    }

    pub fn size(&self) -> usize {
        self.link().map_or(1, Link::size)
    }

    pub fn is_root(&self) -> bool {
        self.link().is_none_or(|link| link.rank() == 0)
    }

    /// Ends all ranks at once, where one cannot take part any more.
    pub fn abort(&self, cause: &str) -> ! {
        eprintln!("error: on rank {}: {cause}", self.link().map_or(0, Link::rank));
        self.link().map_or_else(|| std::process::exit(1), |link| link.abort())
    }

    /// Gives every rank the value that rank 0 makes.
    pub fn share<T: serde::Serialize + serde::de::DeserializeOwned>(
        &self,
        make: impl FnOnce() -> T,
    ) -> T {
        match self.link() {
            Some(link) => link.share(make),
            None => make(),
        }
    }
}
