//! The periodic coarse problem `V_n = G(V_{n−1}) + b_n`, `V_0 = V_N`, by Newton-Krylov.
//!
//! Each Newton step solves for `V_0` by GMRES on the coarse steps' own factorisations. Its cost
//! depends on how many slow modes there are, and not on how slow they are.

use super::Method;
use super::engine::Engine;
use super::gmres::gmres;
use super::norm::{Norm, add};
use crate::Error;
use crate::propagator::{States, Tangent};

/// A PP-PC correction this small needs no second Newton step: its square is lost in the
/// difference between `F` and `G`.
const LINEAR_CORRECTION: f64 = 2e-2;
/// `G` only steers here, and `F` decides the answer, so its steps may be this much less accurate.
const LAXITY: f64 = 100.0;
const MAX_NEWTON_STEPS: usize = 40;
/// A Newton step moves the start by at most this many times the largest state.
const LONGEST_LEAP: f64 = 2.0;
/// Beyond this many coarse steps in a period, their factorisations would take too much memory.
const MAX_KEPT_STEPS: u64 = 256;
/// For finite differences: the relative size of the nudge, and the accuracy that it needs.
const NUDGE: f64 = 1e-6;
const NUDGE_ACCURACY: f64 = 1e-12;

/// The periodic solution under the coarse input, as `V_0 … V_N`.
pub fn coarse_solution(engine: &mut Engine) -> Result<States, Error> {
    let defects = States::repeat(&vec![0.0; engine.rest.len()], engine.subintervals());
    let from_rest = Sweep::shoot(engine, &engine.rest.clone(), &defects)?;
    // The last step is linear, so it leaves about its square. PP-PC solves this problem again in
    // each iteration, and needs it no better than `G` resembles `F`.
    let error =
        if engine.schedule.method == Method::PpPc { 1e-2 } else { engine.schedule.tolerance };
    newton(engine, from_rest, &defects, error.min(1e-2).sqrt())
}

/// PP-PC's `U'`: the solution for `b_n = F(U_{n−1}) − G(U_{n−1})`.
pub fn correct(engine: &mut Engine, starts: &States, fine_ends: &States) -> Result<States, Error> {
    let mut sweep = Sweep::default();
    let mut defects = fine_ends.clone();
    for n in 0..engine.subintervals() {
        let coarse = sweep.push(engine, &starts[n])?;
        add(&mut defects[n], -1.0, &coarse);
    }
    sweep.ends = fine_ends.clone();
    newton(engine, sweep, &defects, LINEAR_CORRECTION)
}

fn newton(
    engine: &mut Engine,
    mut sweep: Sweep,
    defects: &States,
    small: f64,
) -> Result<States, Error> {
    let (mut trust, mut last_leap) = (1.0, vec![0.0; engine.rest.len()]);
    for _ in 0..MAX_NEWTON_STEPS {
        let norm = engine.norm(&sweep.ends);
        let corrected = sweep.solve_linearized(engine, &norm)?;
        if norm.largest_distance(corrected.iter(), sweep.starts.iter()) <= small {
            return Ok(corrected);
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
        // Its factorisations make room for the next sweep's.
        drop(sweep);
        sweep = Sweep::shoot(engine, &start, defects)?;
    }
    Err(Error::Coarse)
}

/// `G` at a row of states, with its derivatives.
#[derive(Default)]
struct Sweep {
    starts: States,
    /// `G(V_{n−1}) + b_n`
    ends: States,
    derivatives: Vec<Derivative>,
}

enum Derivative {
    Tangent(Tangent),
    /// Finite differences against this `G(V_{n−1})`.
    Difference(Vec<f64>),
}

impl Sweep {
    /// Each subinterval starts where the one before has ended.
    fn shoot(engine: &mut Engine, start: &[f64], defects: &States) -> Result<Self, Error> {
        let (mut sweep, mut state) = (Self::default(), start.to_vec());
        for defect in defects.iter() {
            state = sweep.push(engine, &state)?;
            add(&mut state, 1.0, defect);
            sweep.ends.push(&state);
        }
        Ok(sweep)
    }

    /// Adds the next subinterval, and gives `G` of its start.
    fn push(&mut self, engine: &mut Engine, start: &[f64]) -> Result<Vec<f64>, Error> {
        let (n, mut end, schedule) = (self.derivatives.len(), start.to_vec(), &engine.schedule);
        let steps = schedule.coarse_span(0, 0.0).count * engine.subintervals() as u64;
        let can_keep = steps <= MAX_KEPT_STEPS * schedule.periods as u64 || start.len() < 100;
        let tangent = if can_keep {
            engine.linearize(n, schedule.accuracy * LAXITY, &mut end)?
        } else {
            None
        };
        self.starts.push(start);
        self.derivatives.push(match tangent {
            Some(tangent) => Derivative::Tangent(tangent),
            None => {
                engine.coarse(n, NUDGE_ACCURACY, &mut end)?;
                Derivative::Difference(end.clone())
            }
        });
        Ok(end)
    }

    /// Carries a deviation from `V_n` across its subinterval.
    fn carry(
        &mut self,
        engine: &mut Engine,
        norm: &Norm,
        n: usize,
        deviation: &mut [f64],
    ) -> Result<(), Error> {
        match &mut self.derivatives[n] {
            Derivative::Tangent(tangent) => {
                tangent(deviation);
                let steps = engine.schedule.coarse_span(n, 0.0).count;
                engine.work.add_serial(steps, steps);
                engine.check_stop()?;
            }
            Derivative::Difference(end) => {
                let size = norm.length(deviation) / NUDGE;
                let mut nudged = self.starts[n].to_vec();
                if size > 0.0 {
                    add(&mut nudged, 1.0 / size, deviation);
                    engine.coarse(n, NUDGE_ACCURACY, &mut nudged)?;
                }
                for ((deviation, nudged), end) in deviation.iter_mut().zip(nudged).zip(end) {
                    *deviation = (nudged - *end) * size;
                }
            }
        }
        Ok(())
    }

    /// `V_0 … V_N` under the linearised `G`, from a given `V_0`.
    fn follow(&mut self, engine: &mut Engine, norm: &Norm, start: &[f64]) -> Result<States, Error> {
        let mut states = States::repeat(start, self.ends.count() + 1);
        for n in 0..self.ends.count() {
            let (start, end) = states.and_next(n);
            end.copy_from_slice(start);
            add(end, -1.0, &self.starts[n]);
            self.carry(engine, norm, n, end)?;
            add(end, 1.0, &self.ends[n]);
        }
        Ok(states)
    }

    /// The periodic solution under the linearised `G`.
    fn solve_linearized(&mut self, engine: &mut Engine, norm: &Norm) -> Result<States, Error> {
        let (mut start, last) = (self.starts[0].to_vec(), self.ends.count());
        let end = &self.follow(engine, norm, &start)?[last];
        let mut mismatch = engine.wrapped(end);
        add(&mut mismatch, -1.0, &start);
        let correction = gmres(norm, &mismatch, |deviation| {
            let mut carried = deviation.to_vec();
            (0..last).try_for_each(|n| self.carry(engine, norm, n, &mut carried))?;
            engine.wrap(&mut carried);
            Ok(deviation
                .iter()
                .zip(carried)
                .map(|(deviation, carried)| deviation - carried)
                .collect())
        })?;
        add(&mut start, 1.0, &correction);
        self.follow(engine, norm, &start)
    }
}
