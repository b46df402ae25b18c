//! The `parapulse` command, run as a user would run it.

mod everyday;
mod exports;
mod from_rest;
mod interruptions;
mod pictures;
mod support;
