//! TR-BDF2: a step of second order that is L-stable and stiffly accurate, as two Backward Euler
//! solves of one length `d h`, with `d = 1 − 1/√2`.
//!
//! ```text
//! u(2dh) from  u(0) + d h u'(0)
//! u(h)   from  w u(2dh) + (1 − w) u(0),   w = (1 + √2) / 2
//! ```
//!
//! An input that drives a rate, as a voltage does, is fed as the rate that the same formulas make
//! of its exact integral. No volt-second is then lost, and a switching needs no restart.

use super::newton::Newton;
use super::{Cut, Equations};
use crate::Error;
use crate::propagator::{Input, Pace, Parabola, Span, Step, TICKS_PER_PERIOD, Trace};
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// `d`
pub const STAGE: f64 = 1.0 - FRAC_1_SQRT_2;
const WEIGHT: f64 = (1.0 + SQRT_2) / 2.0;
/// A restart is a Backward Euler step of this share of the next. It brings the state onto its
/// algebraic equations, and gives its rate.
const RESTART: f64 = 1e-3;

/// In ticks. Over a longer step the last state is a better guess than a trend that overshoots.
const LONGEST_TREND: f64 = TICKS_PER_PERIOD as f64 / 250.0;

/// Equations whose input can be integrated.
pub trait Driven: Equations {
    fn inputs(&self) -> usize {
        0
    }

    /// Adds each input's integral between two ticks.
    fn integrate_inputs(&self, _from: f64, _to: f64, _integrals: &mut [f64]) {}

    /// As [`begin`](Equations::begin), with the values that stand for the integrated inputs.
    fn begin_stage(&mut self, step: &Step, previous: &[f64], inputs: &[f64]);

    /// A stage has been solved.
    fn end_stage(&mut self, _state: &[f64]) {}
}

/// A finished step.
#[derive(Clone, Default)]
pub struct Stride {
    pub start: f64,
    pub end: f64,
    /// The state, and then the inputs' integrals: at the start, at [`Self::MIDDLE`] and at the end.
    pub points: [Vec<f64>; 3],
    pub size: usize,
    /// Whether it is a restart, which is straight and has one stage.
    pub is_restart: bool,
}

impl Stride {
    pub const MIDDLE: f64 = 2.0 * STAGE;

    pub fn state(&self, point: usize) -> &[f64] {
        &self.points[point][..self.size]
    }

    /// The course of something that is read off each point.
    pub fn course(&self, read: impl Fn(&[f64]) -> f64) -> Parabola {
        Parabola::through([0, 1, 2].map(|k| read(&self.points[k])), Self::MIDDLE)
    }

    /// An integrated input's course.
    pub fn input(&self, k: usize) -> Parabola {
        self.course(|point| point[self.size + k]).rate(self.end - self.start)
    }

    /// The course of each point's weight in the state.
    pub fn weights() -> [Parabola; 3] {
        [0, 1, 2].map(|k| Parabola::through([0, 1, 2].map(|j| f64::from(j == k)), Self::MIDDLE))
    }

    pub fn combine(&self, [a, b, c]: [f64; 3], sum: &mut [f64]) {
        let [first, second, third] = &self.points;
        for (((sum, first), second), third) in sum.iter_mut().zip(first).zip(second).zip(third) {
            *sum = a * first + b * second + c * third;
        }
    }

    pub fn state_at(&self, tick: f64) -> Vec<f64> {
        let (x, mut state) = ((tick - self.start) / (self.end - self.start), vec![0.0; self.size]);
        self.combine(Self::weights().map(|weight| weight.at(x)), &mut state);
        state
    }
}

/// Work arrays. Nothing in them outlives a span.
#[derive(Clone, Default)]
pub struct March {
    newton: Newton,
    stride: Stride,
    /// At the last step's end, per tick. Only its product with the mass matrix means anything.
    rate: Vec<f64>,
    /// What the guesses follow, per tick.
    trend: Vec<f64>,
    previous: Vec<f64>,
    inputs: Vec<f64>,
}

impl March {
    /// Carries `state` across a span in steps that end on the cuts, and hands each to `measure`.
    pub fn cross<E: Driven>(
        &mut self,
        equations: &mut E,
        (span, pace): (&Span, &Pace),
        cuts: &[Cut],
        state: &mut [f64],
        trace: &mut Trace,
        mut measure: impl FnMut(&mut E, &Stride, &mut Trace) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.start(state, equations.inputs(), span.first_tick as f64);
        let mut finish = |stride: &Stride, equations: &mut E, trace: &mut Trace| {
            measure(equations, stride, trace)?;
            trace.pass(span, stride.end, |tick| stride.state_at(tick))
        };
        let (mut restarts, mut is_sudden) = (true, false);
        for cut in cuts {
            let length = cut.tick - self.stride.end;
            let steps = (length / pace.longest - 1e-3).ceil().max(1.0) * f64::from(pace.splits);
            if restarts {
                let is_first = self.stride.end == span.first_tick as f64;
                self.restart(equations, span, RESTART * length / steps, is_first, trace)?;
                finish(&self.stride, equations, trace)?;
            }
            let graded = if is_sudden { pace.splits } else { 0 };
            for (size, end) in sizes_and_ends([self.stride.end, cut.tick], steps, graded) {
                self.step(equations, span, size, end, trace)?;
                finish(&self.stride, equations, trace)?;
            }
            (restarts, is_sudden) = (cut.restarts, cut.is_sudden);
        }
        state.copy_from_slice(self.stride.state(2));
        Ok(())
    }

    fn start(&mut self, state: &[f64], inputs: usize, tick: f64) {
        self.newton.reset(state.len());
        let point = [state, &vec![0.0; inputs]].concat();
        for vector in [&mut self.rate, &mut self.trend, &mut self.previous] {
            vector.clone_from(&point);
        }
        self.stride.points.iter_mut().for_each(|own| own.clone_from(&point));
        (self.stride.size, self.stride.end) = (state.len(), tick);
    }

    fn restart<E: Driven>(
        &mut self,
        equations: &mut E,
        span: &Span,
        size: f64,
        is_first: bool,
        trace: &mut Trace,
    ) -> Result<(), Error> {
        let stride = &mut self.stride;
        stride.points.swap(0, 2);
        (stride.start, stride.end, stride.is_restart) = (stride.end, stride.end + size, true);
        let [start, _, end] = &mut stride.points;
        end.clone_from(start);
        self.previous.clone_from(start);
        let guess = if is_first { Guess::Doubtful } else { Guess::Near };
        self.solve(equations, span, 2, [self.stride.start, self.stride.end, size], guess, trace)?;
        let [start, middle, end] = &mut self.stride.points;
        mix(&mut self.rate, [1.0 / size, -1.0 / size], end, start);
        mix(middle, [Stride::MIDDLE, 1.0 - Stride::MIDDLE], end, start);
        self.trend.fill(0.0);
        Ok(())
    }

    fn step<E: Driven>(
        &mut self,
        equations: &mut E,
        span: &Span,
        size: f64,
        end: f64,
        trace: &mut Trace,
    ) -> Result<(), Error> {
        let (start, stage) = (self.stride.end, STAGE * size);
        let (middle, heed) = (start + 2.0 * stage, f64::from(size <= LONGEST_TREND));
        self.stride.points.swap(0, 2);
        (self.stride.start, self.stride.end, self.stride.is_restart) = (start, end, false);

        let [first, second, _] = &mut self.stride.points;
        mix(&mut self.previous, [1.0, stage], first, &self.rate);
        mix(second, [1.0, 2.0 * stage * heed], first, &self.trend);
        self.solve(equations, span, 1, [start, middle, stage], Guess::After(0), trace)?;

        let [first, second, third] = &mut self.stride.points;
        mix(&mut self.previous, [WEIGHT, 1.0 - WEIGHT], second, first);
        mix(
            third,
            [1.0 + heed * (1.0 / Stride::MIDDLE - 1.0), heed * (1.0 - 1.0 / Stride::MIDDLE)],
            second,
            first,
        );
        self.solve(equations, span, 2, [middle, end, stage], Guess::After(1), trace)?;

        let [_, second, third] = &self.stride.points;
        mix(&mut self.rate, [1.0 / stage, -1.0 / stage], third, &self.previous);
        mix(&mut self.trend, [1.0, -1.0].map(|sign| sign / (end - middle)), third, second);
        Ok(())
    }

    /// Solves for a point at the tick `end`, where the one before it is at `from`.
    fn solve<E: Driven>(
        &mut self,
        equations: &mut E,
        span: &Span,
        point: usize,
        [from, end, ticks]: [f64; 3],
        guess: Guess,
        trace: &mut Trace,
    ) -> Result<(), Error> {
        let size = self.stride.size;
        let (earlier, later) = self.stride.points.split_at_mut(point);
        let before = &earlier[if let Guess::After(point) = guess { point } else { 0 }];
        let (state, integrals) = later[0].split_at_mut(size);
        integrals.copy_from_slice(&before[size..]);
        equations.integrate_inputs(from, end, integrals);
        let rates =
            integrals.iter().zip(&self.previous[size..]).map(|(now, then)| (now - then) / ticks);
        self.inputs.clear();
        self.inputs.extend(rates);

        let step = Step { tick: end, ticks, fine_step: span.fine_step, input: Input::True };
        equations.begin_stage(&step, &self.previous[..size], &self.inputs);
        match guess {
            _ if E::EXACT_SOLVE => {}
            Guess::Doubtful => self.newton.temper(equations, None, state),
            Guess::After(_) if self.newton.has_struggled() => {
                self.newton.temper(equations, Some(&before[..size]), state);
            }
            _ => {}
        }
        let [first, second] =
            [Stride::MIDDLE, 1.0 - Stride::MIDDLE].map(|share| share * ticks / STAGE);
        let gaps = match guess {
            Guess::After(0) => [second, first],
            Guess::After(_) => [first, second],
            Guess::Doubtful | Guess::Near => [f64::INFINITY; 2],
        };
        self.newton.solve_stage(equations, (&step, gaps), span.accuracy, state, trace)?;
        equations.end_stage(state);
        Ok(())
    }
}

/// Of so many equal steps between two ticks, but that the first `graded` of them end at squares.
/// Equal ones could all pass over a quick change alike, and so agree on a wrong loss.
fn sizes_and_ends(
    [start, end]: [f64; 2],
    steps: f64,
    graded: u32,
) -> impl Iterator<Item = (f64, f64)> {
    let (size, graded) = ((end - start) / steps, f64::from(graded));
    (1..=steps as u64).map(move |k| match k as f64 {
        k if k <= graded => {
            (size * (2.0 * k - 1.0) / graded, end - (steps - k * k / graded) * size)
        }
        k => (size, end - (steps - k) * size),
    })
}

#[derive(Clone, Copy)]
enum Guess {
    /// A corrected state, which may lie deep in saturation.
    Doubtful,
    Near,
    /// Extrapolated from this point.
    After(usize),
}

/// `sum = a · first + b · second`
fn mix(sum: &mut [f64], [a, b]: [f64; 2], first: &[f64], second: &[f64]) {
    for ((sum, first), second) in sum.iter_mut().zip(first).zip(second) {
        *sum = a * first + b * second;
    }
}
