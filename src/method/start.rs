//! The states from which a method starts.

use super::engine::Engine;
use super::norm::add;
use super::{Start, periodic, sweep};
use crate::Error;
use crate::propagator::{Propagator, States, Trace};

/// The problem that given states solve, if it is not the present one. `auto` then adapts them.
pub enum Origin {
    /// One with the same ripple, so that its `F − G` is nearly the present one's.
    Alike(Box<dyn Propagator + Send>),
    Unlike,
}

pub fn at_zero(engine: &mut Engine) -> Result<Vec<f64>, Error> {
    match &engine.schedule.start {
        Start::Rest => Ok(engine.rest.clone()),
        Start::CoarsePeriodic => Ok(periodic::coarse_solution(engine)?[0].to_vec()),
        Start::States(given) => Ok(given[0].1.clone()),
    }
}

/// `U_0 … U_N`. The coarse propagator fills in what is not given.
pub fn at_every_point(engine: &mut Engine) -> Result<States, Error> {
    if engine.schedule.start == Start::CoarsePeriodic {
        return periodic::coarse_solution(engine);
    }
    let given = given_states(engine);
    let mut states = States::repeat(&at_zero(engine)?, given.len() + 1);
    if engine.schedule.is_auto && engine.origin.is_some() {
        let defects = defects_of_origin(engine, &states[0], &given)?;
        return periodic::solution_from(engine, &states[0], defects);
    }
    for (n, given) in given.iter().enumerate() {
        let (start, end) = states.and_next(n);
        end.copy_from_slice(given.as_deref().unwrap_or(start));
        if given.is_none() {
            engine.coarse(n, engine.schedule.accuracy, end)?;
        }
    }
    Ok(states)
}

/// Those of `U_1 … U_N` that the start holds.
fn given_states(engine: &mut Engine) -> Vec<Option<Vec<f64>>> {
    let grid = engine.schedule.grid;
    let Start::States(given) = &engine.schedule.start else { return vec![None; grid.subintervals] };
    let at_point = |n: usize| {
        let is_there = |time: f64| (time / grid.fine_step - grid.point(n) as f64).abs() < 1e-3;
        given.iter().find(|(time, _)| is_there(*time)).map(|(_, state)| state.clone())
    };
    let (mut states, mut first): (Vec<_>, _) =
        ((1..=grid.subintervals).map(at_point).collect(), given[0].1.clone());
    engine.unwrap(&mut first);
    states[grid.subintervals - 1].get_or_insert(first);
    states
}

/// `F − G` of an origin that is alike and whose states are all there. In its steady state,
/// `F` of one state is the next.
fn defects_of_origin(
    engine: &mut Engine,
    first: &[f64],
    given: &[Option<Vec<f64>>],
) -> Result<Option<States>, Error> {
    let ends: Option<Vec<&[f64]>> = given.iter().map(Option::as_deref).collect();
    let Some(ends) = ends else { return Ok(None) };
    let mut defects = States::default();
    for (n, (start, end)) in [first].iter().chain(&ends).zip(&ends).enumerate() {
        let span = engine.schedule.coarse_span(n, sweep::accuracy(engine));
        let Some(Origin::Alike(origin)) = &mut engine.origin else { return Ok(None) };
        let mut coarse = start.to_vec();
        let solves = Trace::new(&mut |_| false).follow(&mut **origin, &span, &mut coarse)?;
        engine.work.add_serial(span.count, solves);
        engine.check_stop()?;
        defects.push(end);
        add(&mut defects[n], -1.0, &coarse);
    }
    Ok(Some(defects))
}
