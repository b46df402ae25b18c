/// What is wrong with a job or one of its files.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct JobError(pub String);

pub fn refuse<T>(cause: String) -> Result<T, JobError> {
    Err(JobError(cause))
}
