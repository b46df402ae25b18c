//! The periodic coarse problem `V_n = G(V_{n−1}) + b_n`, `V_0 = V_N`, by Newton's method.

use super::Method;
use super::engine::Engine;
use super::norm::add;
use super::sweep::Sweep;
use crate::Error;
use crate::propagator::States;
use crate::ranks::Pass;

/// A PP-PC correction this small needs no second Newton step: its square is lost in the
/// difference between `F` and `G`.
const LINEAR_CORRECTION: f64 = 0.1;
const MAX_NEWTON_STEPS: usize = 40;
/// A Newton step moves the start by at most this many times the largest state.
const LONGEST_LEAP: f64 = 2.0;

/// The periodic solution under the coarse input, as `V_0 … V_N`.
pub fn coarse_solution(engine: &mut Engine) -> Result<States, Error> {
    let defects = States::repeat(&vec![0.0; engine.rest.len()], engine.subintervals());
    let from_rest = Sweep::shoot(engine, &engine.rest.clone(), &defects)?;
    // The last step is linear, so it leaves about its square. PP-PC solves this problem again in
    // each iteration, and needs it no better than `G` resembles `F`.
    let error =
        if engine.schedule.method == Method::PpPc { 1e-2 } else { engine.schedule.tolerance };
    newton(engine, from_rest, Some(defects), error.min(1e-2).sqrt())
}

/// PP-PC's `U'`: the solution for `b_n = F(U_{n−1}) − G(U_{n−1})`.
pub fn correct(engine: &mut Engine, starts: &States, fine: &Pass) -> Result<States, Error> {
    let sweep = Sweep::along(engine, starts, fine)?;
    newton(engine, sweep, None, LINEAR_CORRECTION)
}

/// Defects that are not given are those of the first sweep, and are worked out if they are needed.
fn newton(
    engine: &mut Engine,
    mut sweep: Sweep,
    mut defects: Option<States>,
    small: f64,
) -> Result<States, Error> {
    let (mut trust, mut last_leap) = (1.0, vec![0.0; engine.rest.len()]);
    for _ in 0..MAX_NEWTON_STEPS {
        let norm = engine.norm(&sweep.ends);
        let corrected = sweep.solve(engine, &norm)?;
        match norm.largest_distance(corrected.iter(), sweep.starts.iter()) {
            correction if correction <= small => return Ok(corrected),
            f64::INFINITY => break,
            _ => {}
        }
        // Far from the solution the linearisation is trusted for `V_0` alone, and less if it swings
        // to and fro. What is not trusted is left to one more period of stepping.
        let mut start = engine.wrapped(&sweep.ends[engine.subintervals() - 1]);
        let mut leap = corrected[0].to_vec();
        add(&mut leap, -1.0, &start);
        let swings = norm.dot(&leap, &last_leap) < -0.7 * norm.dot(&last_leap, &last_leap);
        trust = if swings { trust / 2.0 } else { f64::min(2.0 * trust, 1.0) };
        add(&mut start, trust.min(LONGEST_LEAP / norm.length(&leap)), &leap);
        last_leap = leap;
        let defects = match &defects {
            Some(defects) => defects,
            None => defects.insert(sweep.defects(engine)?),
        };
        // Its factorisations make room for the next sweep's.
        drop(sweep);
        sweep = Sweep::shoot(engine, &start, defects)?;
    }
    Err(Error::Coarse)
}
