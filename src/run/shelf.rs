//! The device of the last job that a process has built, with the orderings that it has gained since.
//! A search and a map run one device many times.

use crate::job::{Discretised, Job, JobError, Sources};
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Default)]
pub struct Shelf(Arc<Mutex<Option<Arc<Discretised>>>>);

impl Shelf {
    /// As [`Job::new`].
    pub fn job(&self, sources: Sources) -> Result<Job, JobError> {
        let last = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let other = last().clone();
        let job = Job::beside(sources, other.as_ref())?;
        last().clone_from(&job.discretised);
        Ok(job)
    }
}
