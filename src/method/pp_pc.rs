//! PP-PC: the same correction as PP-IC's, but with a periodic coarse problem.
//!
//! ```text
//! U_n' = F(U_{n−1}) + G(U_{n−1}') − G(U_{n−1}),   U_0' = U_N'
//! ```

use super::engine::Engine;
use super::iteration::{Iteration, Scheme};
use super::{History, periodic, start};
use crate::Error;
use crate::propagator::States;

pub struct PpPc {
    last_correction: f64,
}

impl PpPc {
    pub fn after(history: &History) -> Self {
        Self { last_correction: history.corrections.last().copied().unwrap_or(f64::INFINITY) }
    }
}

impl Scheme for PpPc {
    fn start(&mut self, engine: &mut Engine) -> Result<States, Error> {
        start::at_every_point(engine)
    }

    fn iterate(&mut self, engine: &mut Engine, starts: &States) -> Result<Iteration, Error> {
        let fine = engine.fine_at_once(starts)?;
        let next = periodic::correct(engine, starts, &fine, self.last_correction)?;
        let starts = starts.part(0..engine.subintervals());
        let correction = engine.norm(&fine.ends).largest_distance(starts.iter(), next.iter());
        self.last_correction = correction;
        Ok(Iteration {
            starts,
            ends: fine.ends,
            record: fine.record,
            next,
            correction: Some(correction),
        })
    }
}
