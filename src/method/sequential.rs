//! Stepping period after period, and simplified TP-EEC, which corrects it after each half period.

use super::engine::Engine;
use super::iteration::{Iteration, Scheme};
use super::{Method, start};
use crate::Error;
use crate::propagator::{Record, States};

pub struct Sequential {
    /// For TP-EEC, the unknowns that change their sign in half a period.
    alternating: Vec<usize>,
}

impl Sequential {
    pub fn new(engine: &mut Engine) -> Self {
        let probe: Vec<f64> = (1..=engine.rest.len()).map(|k| k as f64).collect();
        let wrapped = engine.wrapped(&probe);
        let is_corrected = engine.schedule.method == Method::TpEec;
        Self {
            alternating: (0..probe.len())
                .filter(|&k| is_corrected && wrapped[k] == -probe[k])
                .collect(),
        }
    }

    fn pass(&self, engine: &mut Engine, start: &[f64]) -> Result<Iteration, Error> {
        let (mut starts, mut record) =
            (States::repeat(start, engine.subintervals() + 1), Record::default());
        for n in 0..engine.subintervals() {
            let (start, end) = starts.and_next(n);
            end.copy_from_slice(start);
            engine.fine(
                &engine.schedule.grid.span(n, engine.schedule.accuracy),
                end,
                &mut record,
            )?;
        }
        let mut next = engine.wrapped(&starts[engine.subintervals()]);
        for &k in &self.alternating {
            // `(u(t) − u(t − T/2)) / 2`, wrapped.
            next[k] = (next[k] + start[k]) / 2.0;
        }
        let ends = starts.part(1..starts.count());
        Ok(Iteration { starts, ends, record, next: States::repeat(&next, 1), correction: None })
    }
}

impl Scheme for Sequential {
    fn start(&mut self, engine: &mut Engine) -> Result<States, Error> {
        Ok(States::repeat(&start::at_zero(engine)?, 1))
    }

    fn iterate(&mut self, engine: &mut Engine, starts: &States) -> Result<Iteration, Error> {
        let first = self.pass(engine, &starts[0])?;
        // An iteration is a whole period either way.
        if engine.schedule.half_wave { self.pass(engine, &first.next[0]) } else { Ok(first) }
    }
}
