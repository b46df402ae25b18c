//! Results: the HDF5 file, checkpoints, the summary, and what is exported from them.

mod destination;
pub mod export;
mod hdf;
pub mod picture;
mod read;
pub mod summary;
mod waveform;
mod write;

pub use destination::{Destination, write_atomically};
pub use read::Stored;
pub use summary::Summary;
pub use write::Run;

/// The version of the result file's layout, which checkpoints share.
const FORMAT_VERSION: u64 = 1;

/// Why a result cannot be read or written. It starts with the file's name.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ResultError(pub String);

impl ResultError {
    pub fn at(path: &std::path::Path, cause: impl std::fmt::Display) -> Self {
        Self(format!("{}: {cause}", path.display()))
    }
}
