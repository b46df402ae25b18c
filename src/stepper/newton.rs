//! Newton's iteration with a line search, and a factorisation that serves as long as it can.

use super::Equations;
use crate::Error;
use crate::propagator::{Step, Trace};
use crate::sparse::{dot, widest};

pub fn knob(i: usize, default: f64) -> f64 {
    static K: std::sync::OnceLock<Vec<Option<f64>>> = std::sync::OnceLock::new();
    K.get_or_init(|| {
        (0..10).map(|i| std::env::var(format!("K{i}")).ok().map(|v| v.parse().unwrap())).collect()
    })[i]
        .unwrap_or(default)
}

const MAX_ITERATIONS: usize = 150;
/// An update this small is rounding.
const NEGLIGIBLE: f64 = 1e-12;
/// The line search ends where the overshoot lies between these.
const ACCEPTED_OVERSHOOT: (f64, f64) = (-0.4, 0.4);
const MAX_HALVINGS: usize = 40;

#[derive(Clone, Default)]
pub struct Newton {
    residual: Vec<f64>,
    trial_residual: Vec<f64>,
    update: Vec<f64>,
    /// The steps that the factorisation may still serve.
    life_left: usize,
    /// The largest state so far: one that passes through zero is no measure of an update.
    scale: f64,
}

impl Newton {
    #[inline]
    pub fn reset(&mut self, size: usize) {
        for vector in [&mut self.residual, &mut self.trial_residual, &mut self.update] {
            vector.resize(size, 0.0);
        }
        (self.life_left, self.scale) = (0, 0.0);
    }

    /// Turns a guess into the step's solution, with an error below `accuracy` of the state.
    #[inline]
    pub fn solve<E: Equations>(
        &mut self,
        equations: &mut E,
        step: &Step,
        accuracy: f64,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<(), Error> {
        if self.iterate(equations, step, accuracy, state, trace)? {
            self.life_left = self.life_left.saturating_sub(1);
            return Ok(());
        }
        // A guess may lie deep in saturation, from where there is no way back. Zero does not.
        state.fill(0.0);
        self.reset(state.len());
        if self.iterate(equations, step, accuracy, state, trace)? {
            return Ok(());
        }
        Err(Error::Newton {
            time: step.end(),
            residual: dot(&self.residual, &self.residual).sqrt(),
        })
    }

    /// Whether the iteration converged.
    #[inline]
    fn iterate<E: Equations>(
        &mut self,
        equations: &mut E,
        step: &Step,
        accuracy: f64,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<bool, Error> {
        equations.residual(state, &mut self.residual);
        let mut last_size = None;
        for iteration in 0..MAX_ITERATIONS {
            if self.life_left == 0 {
                self.life_left = equations.lifetime(step);
                // What moves is best placed in the middle of the factorisation's life.
                let ahead = if iteration < knob(4, 3.0) as usize {
                    (self.life_left.min(1000) - 1) as f64 * knob(5, 0.5)
                } else {
                    0.0
                };
                if ahead == 0.0 && iteration > 0 {
                    self.life_left = self.life_left.div_ceil(2);
                }
                equations.factorize(&step.later(ahead), state);
                last_size = None;
            }
            equations.solve(&self.residual, &mut self.update);
            trace.count_solves(1);
            if E::EXACT_SOLVE {
                state.iter_mut().zip(&self.update).for_each(|(value, update)| *value -= update);
                return Ok(state.iter().all(|value| value.is_finite()));
            }
            subtract(state, 1.0, &self.update);
            let measured = ..equations.measured();
            let scale = self.scale.max(dot(&state[measured], &state[measured]).sqrt());
            let length = dot(&self.update[measured], &self.update[measured]).sqrt();
            if !(length.is_finite() && state[measured.end..].iter().all(|value| value.is_finite()))
            {
                return Ok(false);
            }
            let rate = last_size.map(|last: f64| length / last);
            let remaining = match rate {
                None => length * knob(0, 0.1),
                Some(rate) if rate < 1.0 => length * (rate / (1.0 - rate)).max(knob(1, 0.1)),
                Some(_) => length,
            };
            let converged = remaining <= accuracy * scale || length <= NEGLIGIBLE * scale;
            if rate.is_some_and(|rate| rate > knob(2, 0.3)) && (!converged || knob(3, 0.0) > 0.0) {
                self.life_left = 0;
            }
            if converged {
                self.scale = scale;
                return Ok(true);
            }
            if !self.search_line(equations, state) {
                self.life_left = 0;
            }
            last_size = Some(length);
            trace.check_stop()?;
        }
        Ok(false)
    }

    /// Takes back as much of the update as went too far, and leaves the new state's residual.
    /// Whether the whole update stands.
    fn search_line<E: Equations>(&mut self, equations: &mut E, state: &mut [f64]) -> bool {
        let (mut short, mut long, mut share) = (0.0, 1.0, 1.0);
        for halvings in 0..=MAX_HALVINGS {
            equations.residual(state, &mut self.trial_residual);
            let overshoot = equations.overshoot(&self.update, &self.residual, &self.trial_residual);
            if overshoot > ACCEPTED_OVERSHOOT.1 || overshoot.is_nan() {
                long = share;
            } else if overshoot < ACCEPTED_OVERSHOOT.0 && long - share > 0.1 * share {
                short = share;
            } else {
                break;
            }
            if halvings < MAX_HALVINGS {
                let middle = (short + long) / 2.0;
                subtract(state, middle - share, &self.update);
                share = middle;
            }
        }
        std::mem::swap(&mut self.residual, &mut self.trial_residual);
        share == 1.0
    }
}

fn subtract(state: &mut [f64], share: f64, update: &[f64]) {
    widest().dispatch(
        #[inline(always)]
        || state.iter_mut().zip(update).for_each(|(value, update)| *value -= share * update),
    );
}
