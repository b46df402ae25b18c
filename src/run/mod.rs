//! Runs jobs, for the command line and for any other caller. Nothing here prints: progress,
//! warnings and the outcome go to a [`RunObserver`].

mod alarm;
mod earlier;
mod error;
mod export;
pub mod many;
mod memory;
mod mesh_error;
mod observer;
mod point;
mod recorder;
mod search;
mod session;
mod shelf;
mod shortfall;

pub use alarm::Alarm;
pub use earlier::load_start;
pub use error::RunError;
pub use export::Export;
pub use memory::check_memory;
pub use mesh_error::{mesh_error, refined};
pub use observer::{Conclusion, Ending, RunObserver};
pub use point::{Output, solve_point};
pub use search::Search;
pub use session::{MAX_THREADS, Session, cores};
