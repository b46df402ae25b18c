//! What it costs to hand a subinterval to another rank and to take its result back. The propagator
//! does nothing, and has a state and signals as large as the published machine's.

use parapulse::mpi::traits::Communicator;
use parapulse::{Error, Method, Propagator, Settings, Signal, Solver, Span, Trace, mpi};
use std::time::Instant;

const UNKNOWNS: usize = 4380;
const SIGNALS: usize = 12;
/// Of more, rank 0 would be quick enough to take most itself.
const SUBINTERVALS: usize = 2;
const STEPS: usize = 100;
const ITERATIONS: usize = 5000;

struct Idle;

impl Propagator for Idle {
    fn rest(&mut self) -> Result<Vec<f64>, Error> {
        Ok(vec![0.0; UNKNOWNS])
    }

    fn propagate(
        &mut self,
        span: &Span,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<(), Error> {
        // A drift keeps the iteration from converging.
        state[0] += 1.0;
        span.steps().try_for_each(|_| trace.record(state, &[0.0; SIGNALS]))
    }

    fn signals(&self) -> Vec<Signal> {
        (0..SIGNALS).map(|k| Signal::odd(k.to_string(), "1")).collect()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let universe = mpi::initialize().ok_or("MPI did not start")?;
    let mut settings = Settings::new((SUBINTERVALS * STEPS) as f64, 1.0);
    (settings.method, settings.subintervals, settings.max_iterations) =
        (Method::PpIc, Some(SUBINTERVALS), ITERATIONS);
    let (start, world) = (Instant::now(), universe.world());
    if let Some(solution) = Solver::new(settings).on(&world).solve(&mut Idle)? {
        let each = start.elapsed().as_secs_f64() / solution.iterations() as f64;
        println!("two idle subintervals on {} ranks take {:.0} µs", world.size(), 1e6 * each);
    }
    Ok(())
}
