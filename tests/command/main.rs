//! The `parapulse` command, run as a user would run it.

mod from_rest;
mod support;
