//! The states from which a method starts.

use super::engine::Engine;
use super::{Start, periodic};
use crate::Error;
use crate::propagator::States;

pub fn at_zero(engine: &mut Engine) -> Result<Vec<f64>, Error> {
    match &engine.schedule.start {
        Start::Rest => Ok(engine.rest.clone()),
        Start::CoarsePeriodic => Ok(periodic::coarse_solution(engine)?[0].to_vec()),
        Start::States(given) => Ok(given[0].1.clone()),
    }
}

/// `U_0 … U_N`. The coarse propagator fills in what is not given.
pub fn at_every_point(engine: &mut Engine) -> Result<States, Error> {
    let given = match &engine.schedule.start {
        Start::CoarsePeriodic => return periodic::coarse_solution(engine),
        Start::Rest => Vec::new(),
        Start::States(given) => given.clone(),
    };
    let grid = engine.schedule.grid;
    let mut states = States::repeat(&at_zero(engine)?, grid.subintervals + 1);
    for n in 0..grid.subintervals {
        let (start, end) = states.and_next(n);
        let point = grid.point(n + 1) as f64;
        if let Some((_, state)) =
            given.iter().find(|(time, _)| (time / grid.fine_step - point).abs() < 1e-3)
        {
            end.copy_from_slice(state);
        } else if n + 1 == grid.subintervals && !given.is_empty() {
            engine.unwrap(end);
        } else {
            end.copy_from_slice(start);
            engine.coarse(n, engine.schedule.accuracy, end)?;
        }
    }
    Ok(states)
}
