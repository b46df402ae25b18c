//! What can go wrong in a solve.

/// Why a solve gave no result.
#[derive(Clone, Debug, thiserror::Error, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Error {
    /// The settings contradict each other or the problem. Nothing was solved.
    #[error("{0}")]
    Settings(String),
    /// Newton's iteration found no solution for a step.
    #[error(
        "Newton's iteration did not converge in the step to t = {time:.6e} s (residual {residual:.3e}); \
         a shorter step may help"
    )]
    Newton {
        /// The end of the step, in s.
        time: f64,
        /// The 2-norm of the last residual.
        residual: f64,
    },
    /// The periodic coarse problem has no solution that could be found.
    #[error(
        "the periodic coarse problem did not converge; a shorter coarse step or another method may help"
    )]
    Coarse,
    /// A propagator gave a state that is infinite or not a number.
    #[error("the subinterval from t = {time:.6e} s ended in a state that is not finite")]
    NotFinite {
        /// The start of the subinterval, in s.
        time: f64,
    },
    /// A propagator failed or panicked, for the reason given.
    #[error("{0}")]
    Propagator(String),
    /// Another rank failed.
    #[error("on rank {rank}: {cause}")]
    Rank {
        /// Its number in the communicator.
        rank: usize,
        /// Its error.
        cause: Box<Error>,
    },
    /// The solve was told to stop before it had anything to give.
    #[error("stopped before the first iteration ended")]
    Stopped,
}

impl Error {
    /// As rank 0 tells of another rank's error.
    pub(crate) fn on_rank(self, rank: usize) -> Self {
        match self {
            Self::Stopped => self,
            cause => Self::Rank { rank, cause: Box::new(cause) },
        }
    }

    /// Whether another method, or another start, might do better.
    pub(crate) fn is_numerical(&self) -> bool {
        match self {
            Self::Newton { .. } | Self::Coarse | Self::NotFinite { .. } => true,
            Self::Rank { cause, .. } => cause.is_numerical(),
            Self::Settings(_) | Self::Propagator(_) | Self::Stopped => false,
        }
    }
}
