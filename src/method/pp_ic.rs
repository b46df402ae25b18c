//! PP-IC, and Parareal, which is the same with `U_0` held at rest.
//!
//! ```text
//! start:      U_0 = 0,   U_n = G(U_{n−1})
//! iteration:  U_0' = U_N
//!             U_n' = F(U_{n−1}) + G(U_{n−1}') − G(U_{n−1})
//! ```

use super::engine::Engine;
use super::iteration::{Iteration, Scheme};
use super::{Start, start};
use crate::Error;
use crate::propagator::States;

#[derive(Default)]
pub struct PpIc {
    /// `G(U_{n−1})`, kept from the sweep before.
    coarse: States,
}

impl Scheme for PpIc {
    fn start(&mut self, engine: &mut Engine) -> Result<States, Error> {
        let starts = start::at_every_point(engine)?;
        if engine.schedule.start == Start::Rest {
            self.coarse = starts.part(1..starts.count());
        } else {
            self.resume(engine, &starts)?;
        }
        Ok(starts)
    }

    fn resume(&mut self, engine: &mut Engine, starts: &States) -> Result<(), Error> {
        self.coarse = starts.part(0..engine.subintervals());
        (0..engine.subintervals())
            .try_for_each(|n| engine.coarse(n, engine.schedule.accuracy, &mut self.coarse[n]))
    }

    fn iterate(&mut self, engine: &mut Engine, starts: &States) -> Result<Iteration, Error> {
        let fine = engine.fine_at_once(starts)?;
        let mut next = starts.clone();
        if engine.schedule.method.is_periodic() {
            next[0].copy_from_slice(&engine.wrapped(&starts[engine.subintervals()]));
        }
        for n in 0..engine.subintervals() {
            let (start, end) = next.and_next(n);
            end.copy_from_slice(start);
            engine.coarse(n, engine.schedule.accuracy, end)?;
            for ((end, old_coarse), fine) in
                end.iter_mut().zip(&mut self.coarse[n]).zip(&fine.ends[n])
            {
                (*old_coarse, *end) = (*end, fine + (*end - *old_coarse));
            }
        }
        Ok(Iteration {
            starts: starts.clone(),
            ends: fine.ends,
            record: fine.record,
            next,
            correction: None,
        })
    }
}
