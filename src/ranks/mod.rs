//! Who steps which subinterval. Rank 0 leads, and hands the others their shares of each pass.

mod crew;
mod launcher;
mod link;
mod team;
mod transfer;
mod watch;

pub use crew::{Crew, Pass, Task, catch_panic};
pub use launcher::Launch;
pub use link::Link;
pub use mpi::traits::Communicator;
pub use team::{Supervisor, Team, serve};
