//! The periodic coarse problem `V_n = G(V_{n−1}) + b_n`, `V_0 = V_N`, by Newton's method.

use super::Method;
use super::engine::Engine;
use super::norm::{Norm, add};
use super::sweep::Sweep;
use crate::Error;
use crate::propagator::States;
use crate::ranks::Pass;

/// A PP-PC correction this small needs no second Newton step: its square is lost in the
/// difference between `F` and `G`.
const LINEAR_CORRECTION: f64 = 0.1;
/// On the way out of saturation, corrections are small long before the solution is near. They give
/// themselves away by being more than this share of the one before.
const CREEPING: f64 = 0.3;
const MAX_NEWTON_STEPS: usize = 40;
/// A Newton step moves the start by at most this many times the largest state.
const LONGEST_LEAP: f64 = 2.0;
/// A leap swings if it takes back more than this share of the one before.
const SWING: f64 = 0.7;

/// The periodic solution under the coarse input, as `V_0 … V_N`.
pub fn coarse_solution(engine: &mut Engine) -> Result<States, Error> {
    solution_from(engine, &engine.rest.clone(), None)
}

/// The same from a guess at `V_0`, and with defects if there are any.
pub fn solution_from(
    engine: &mut Engine,
    guess: &[f64],
    defects: Option<States>,
) -> Result<States, Error> {
    let none = || States::repeat(&vec![0.0; guess.len()], engine.subintervals());
    let defects = defects.unwrap_or_else(none);
    let first = Sweep::shoot(engine, guess, &defects)?;
    // The last step is linear, so it leaves about its square. PP-PC solves this problem again in
    // each iteration, and needs it no better than `G` resembles `F`.
    let error =
        if engine.schedule.method == Method::PpPc { 1e-2 } else { engine.schedule.tolerance };
    newton(engine, first, Some(defects), error.min(1e-2).sqrt(), f64::INFINITY)
}

/// PP-PC's `U'`: the solution for `b_n = F(U_{n−1}) − G(U_{n−1})`.
pub fn correct(
    engine: &mut Engine,
    starts: &States,
    fine: &Pass,
    last_correction: f64,
) -> Result<States, Error> {
    let sweep = Sweep::along(engine, starts, fine)?;
    newton(engine, sweep, None, LINEAR_CORRECTION, last_correction)
}

/// Defects that are not given are those of the first sweep, and are worked out if they are needed.
fn newton(
    engine: &mut Engine,
    mut sweep: Sweep,
    mut defects: Option<States>,
    small: f64,
    mut last_correction: f64,
) -> Result<States, Error> {
    let mut trust = Trust { share: 1.0, last_leap: vec![0.0; engine.rest.len()] };
    for steps_left in (0..MAX_NEWTON_STEPS).rev() {
        let norm = engine.norm(&sweep.ends);
        let corrected = sweep.solve(engine, &norm)?;
        let correction = norm.largest_distance(corrected.iter(), sweep.starts.iter());
        let creeps = correction > (CREEPING * last_correction).max(small * small);
        last_correction = correction;
        if correction <= small && (!creeps || steps_left == 0) {
            return Ok(corrected);
        } else if correction.is_infinite() {
            break;
        }
        let stepped = engine.wrapped(&sweep.ends[engine.subintervals() - 1]);
        let start = trust.next_start(&norm, stepped, &corrected[0]);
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

/// Far from the solution the linearisation is trusted for `V_0` alone, and less if it swings to
/// and fro. What is not trusted is left to one more period of stepping.
struct Trust {
    share: f64,
    last_leap: Vec<f64>,
}

impl Trust {
    /// Between where the period has ended and where the linearisation would have it start.
    fn next_start(&mut self, norm: &Norm, mut stepped: Vec<f64>, linearized: &[f64]) -> Vec<f64> {
        let mut leap = linearized.to_vec();
        add(&mut leap, -1.0, &stepped);
        let taken_back = -norm.dot(&leap, &self.last_leap);
        let swings = taken_back > SWING * norm.dot(&self.last_leap, &self.last_leap);
        self.share = if swings { self.share / 2.0 } else { f64::min(2.0 * self.share, 1.0) };
        add(&mut stepped, self.share.min(LONGEST_LEAP / norm.length(&leap)), &leap);
        self.last_leap = leap;
        stepped
    }
}
