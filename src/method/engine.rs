//! The propagators `F` and `G` and the periodic condition, with the work that they cost.

use super::norm::Norm;
use super::{Method, Observer, Origin, Schedule, Settings, Work};
use crate::Error;
use crate::propagator::{Input, Propagator, Record, Span, States, Step, Trace};
use crate::ranks::{Pass, Task, Team, Watch};
use std::ops::Range;

/// More in a period would take too much memory, unless the state is small.
const MAX_TANGENTS: u64 = 256;
const SMALL_STATE: usize = 100;

pub struct Engine<'a, 'link> {
    pub propagator: &'a mut dyn Propagator,
    pub team: &'a mut Team<'link>,
    pub observer: &'a mut dyn Observer,
    pub schedule: Schedule,
    pub origin: Option<Origin>,
    pub rest: Vec<f64>,
    blocks: Vec<Range<usize>>,
    /// Whether coarse steps are linearised by the propagator, and not by finite differences.
    pub keeps_tangents: bool,
    pub work: Work,
    watch: Watch,
}

impl<'a, 'link> Engine<'a, 'link> {
    pub fn new(
        settings: &Settings,
        origin: Option<Origin>,
        propagator: &'a mut dyn Propagator,
        team: &'a mut Team<'link>,
        observer: &'a mut dyn Observer,
    ) -> Result<Self, Error> {
        let rest = propagator.rest()?;
        let schedule = Schedule::new(settings, propagator, rest.len())?;
        let blocks = propagator.blocks(rest.len());
        let (keeps_tangents, work, watch) = (false, Work::default(), Watch::new());
        Ok(Self {
            propagator,
            team,
            observer,
            schedule,
            origin,
            rest,
            blocks,
            keeps_tangents,
            work,
            watch,
        })
    }

    /// Finds out whether the propagator has tangents, and whether there is room for them.
    pub fn try_tangents(&mut self) -> Result<(), Error> {
        let has_room = self.rest.len() < SMALL_STATE
            || self.schedule.coarse_steps() <= MAX_TANGENTS * self.schedule.periods as u64;
        let step = Step::fine(1, self.schedule.grid.fine_step);
        self.keeps_tangents = has_room && self.propagator.linearize(&step, &self.rest)?.is_some();
        Ok(())
    }

    pub fn subintervals(&self) -> usize {
        self.schedule.grid.subintervals
    }

    pub fn norm(&self, states: &States) -> Norm {
        Norm::new(&self.blocks, states)
    }

    /// `F` on all subintervals at once, each from its own start.
    pub fn fine_at_once(&mut self, starts: &States) -> Result<Pass, Error> {
        let Schedule { method, grid, accuracy, frame_ticks, coarse_step, .. } = self.schedule;
        let task = Task {
            grid,
            accuracy,
            wants_signals: self.schedule.signals,
            frame_ticks,
            waypoint_step: (method == Method::PpPc && self.keeps_tangents).then_some(coarse_step),
            first: 0,
            starts: starts.part(0..grid.subintervals),
        };
        let pass =
            self.team.run(self.propagator, &task, |done| look_up(self.observer, Some(done)))?;
        self.work.fine_steps += grid.ticks;
        self.work.linear_solves += pass.solves;
        self.work.effective_linear_solves += pass.most_solves;
        self.work.effective_steps += grid.ticks.div_ceil(grid.subintervals as u64);
        Ok(pass)
    }

    /// `F` on this rank alone. It adds to `record`, but only if it succeeds.
    pub fn fine(
        &mut self,
        span: &Span,
        state: &mut [f64],
        record: &mut Record,
    ) -> Result<(), Error> {
        let Schedule { signals, frame_ticks, .. } = self.schedule;
        let own = self.alone(span, |propagator, trace| {
            (trace.record, trace.frame_ticks) = (signals.then(Record::default), frame_ticks);
            trace.follow(propagator, span, state)?;
            Ok(trace.record.take().unwrap_or_default())
        })?;
        record.append(&own);
        self.work.fine_steps += span.count;
        Ok(())
    }

    /// `G` on subinterval `n`.
    #[inline]
    pub fn coarse(&mut self, n: usize, accuracy: f64, state: &mut [f64]) -> Result<(), Error> {
        let span = self.schedule.coarse_span(n, accuracy);
        self.alone(&span, |propagator, trace| trace.follow(propagator, &span, state).map(drop))
    }

    /// The same. Where tangents are kept, it gives the state after each step.
    pub fn coarse_by_steps(
        &mut self,
        n: usize,
        accuracy: f64,
        state: &mut [f64],
    ) -> Result<States, Error> {
        let span = &self.schedule.coarse_span(n, accuracy);
        let wanted = if self.keeps_tangents { span.count } else { 0 };
        self.alone(span, |propagator, trace| {
            trace.waypoints_wanted = wanted;
            trace.follow(propagator, span, state)?;
            Ok(std::mem::take(&mut trace.waypoints))
        })
    }

    /// For coarse work that goes past the propagator.
    pub fn check_stop(&mut self) -> Result<(), Error> {
        let should_stop = self.watch.is_due() && look_up(self.observer, None);
        if should_stop { Err(Error::Stopped) } else { Ok(()) }
    }

    /// Work that all the other ranks wait for.
    #[inline]
    fn alone<T>(
        &mut self,
        span: &Span,
        work: impl FnOnce(&mut dyn Propagator, &mut Trace) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let ticks = self.schedule.grid.ticks;
        let done = |steps: u64| (span.first_tick + steps) as f64 / ticks as f64;
        let mut should_stop = |steps| {
            self.watch.is_due()
                && look_up(self.observer, (span.input == Input::True).then(|| done(steps)))
        };
        let mut trace = Trace::new(&mut should_stop);
        let value = work(self.propagator, &mut trace)?;
        self.work.add_serial(span.count, trace.solves);
        Ok(value)
    }

    /// Takes a state at the end of a pass to the one at its start that the periodic condition asks for.
    pub fn wrap(&mut self, state: &mut [f64]) {
        self.turn(1.0, state);
    }

    /// The inverse of [`wrap`](Self::wrap).
    pub fn unwrap(&mut self, state: &mut [f64]) {
        self.turn(-1.0, state);
    }

    fn turn(&mut self, direction: f64, state: &mut [f64]) {
        self.propagator.shift(direction * self.schedule.grid.duration(), state);
        if self.schedule.half_wave {
            state.iter_mut().for_each(|value| *value = -*value);
        }
    }

    pub fn wrapped(&mut self, state: &[f64]) -> Vec<f64> {
        let mut state = state.to_vec();
        self.wrap(&mut state);
        state
    }

    /// `max ‖F(U_{n−1}) − U_n‖ / max ‖F(U_{n−1})‖`, with `U_0` for `U_N` if the method is periodic.
    pub fn jump(&mut self, starts: &States, ends: &States) -> f64 {
        let (norm, last) = (self.norm(ends), self.subintervals() - 1);
        let closing = match self.schedule.method.is_periodic() {
            true => norm.distance(&self.wrapped(&ends[last]), &starts[0]),
            false => norm.distance(&ends[last], &starts[last + 1]),
        };
        super::norm::worse(
            closing,
            norm.largest_distance(ends.iter().take(last), starts.iter().skip(1)),
        )
    }
}

/// Tells the share of the fine steps that is done, if it is those that run, and asks whether to stop.
fn look_up(observer: &mut dyn Observer, done: Option<f64>) -> bool {
    match done {
        Some(done) => observer.progress(done),
        None => observer.coarse_work(),
    }
    observer.should_stop()
}
