//! Plain stepping from rest.

use super::Solution;
use super::engine::Engine;
use crate::Error;
use crate::propagator::{Record, Span, States};

/// The stepper starts afresh at least this often, so that a checkpoint can resume bit for bit.
const STRETCH: u64 = 5000;

pub fn step(engine: &mut Engine, solution: &mut Solution) -> Result<(), Error> {
    let (grid, accuracy) = (engine.schedule.grid, engine.schedule.accuracy);
    if solution.steps == 0 {
        solution.states.push(0, &engine.rest);
        solution.next = States::repeat(&engine.rest, 1);
    }
    while solution.steps < grid.ticks {
        if engine.observer.should_stop() {
            return Err(Error::Stopped);
        }
        let point = grid.point(solution.states.ticks.len());
        let ticks = STRETCH.min(point - solution.steps);
        let span =
            Span { first_tick: solution.steps, ticks, count: ticks, ..grid.span(0, accuracy) };
        let (mut state, mut record) = (solution.next[0].to_vec(), Record::default());
        engine.fine(&span, &mut state, &mut record)?;

        solution.append_signals(ticks, &record.values)?;
        solution.frames.ticks.extend(record.frame_ticks);
        solution.frames.states.append(&record.frames);
        if solution.steps == point {
            solution.states.push(point, &state);
        }
        solution.next = States::repeat(&state, 1);
        // One pass, without joins.
        solution.history.jumps = vec![0.0];
        (solution.work, solution.converged) = (engine.work, solution.steps == grid.ticks);
        engine.observer.iteration(solution);
    }
    Ok(())
}
