//! The propagators `F` and `G` and the periodic condition, with the work that they cost.

use super::norm::{Norm, add};

use super::{Method, Observer, Origin, Schedule, Settings, Work};
use crate::Error;
use crate::propagator::{Input, Pace, Propagator, Record, Span, States, Step, Trace, View};
use crate::ranks::{Pass, Task, Team, Watch};
use crate::stepper::STAGE;
use std::ops::Range;

/// More in a period would take too much memory, unless the state is small.
const MAX_TANGENTS: u64 = 256;
const SMALL_STATE: usize = 100;
/// In a period, and at least one in a subinterval.
const SHOOTING_TANGENTS: f64 = 24.0;

pub struct Engine<'a, 'link> {
    pub propagator: &'a mut dyn Propagator,
    pub team: &'a mut Team<'link>,
    pub observer: &'a mut dyn Observer,
    pub settings: &'a Settings,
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
        settings: &'a Settings,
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
            settings,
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
        self.run(0, starts.part(0..self.subintervals()), None, false)
    }

    /// The same from subinterval `first` on, in another view if one is given.
    pub fn run(
        &mut self,
        first: usize,
        starts: States,
        view: Option<View>,
        with_tangents: bool,
    ) -> Result<Pass, Error> {
        let Schedule { method, mut grid, accuracy, frame_ticks, coarse_step, .. } = self.schedule;
        grid.pace = grid.pace.map(|pace| Pace { view: view.unwrap_or(pace.view), ..pace });
        let waypoint_step = match with_tangents {
            true => Some(self.tangent_step()),
            false => (method == Method::PpPc && self.keeps_tangents).then_some(coarse_step),
        };
        let task = Task {
            grid,
            accuracy,
            wants_signals: self.measures(),
            frame_ticks,
            waypoint_step,
            tangent_share: with_tangents.then_some(STAGE),
            first,
            starts,
        };
        let pass =
            self.team.run(self.propagator, &task, |done| look_up(self.observer, Some(done)))?;
        self.work.fine_steps += pass.steps;
        self.work.linear_solves += pass.solves;
        self.work.effective_linear_solves += pass.most_solves;
        self.work.effective_steps += pass.most_steps;
        Ok(pass)
    }

    /// The time that one of a shooting's tangents spans, in s.
    pub fn tangent_step(&self) -> f64 {
        self.settings.coarse_step.unwrap_or(self.settings.period / SHOOTING_TANGENTS)
    }

    /// An accuracy is judged by the signals, even if nobody wants them.
    fn measures(&self) -> bool {
        self.schedule.signals || self.schedule.target.is_some()
    }

    /// `F` on this rank alone. It adds to `record`, but only if it succeeds.
    pub fn fine(
        &mut self,
        span: &Span,
        state: &mut [f64],
        record: &mut Record,
    ) -> Result<(), Error> {
        let (signals, frame_ticks) = (self.measures(), self.schedule.frame_ticks);
        let (own, steps) = self.alone(span, |propagator, trace| {
            (trace.record, trace.frame_ticks) = (signals.then(Record::default), frame_ticks);
            trace.follow(propagator, span, state)?;
            Ok((trace.record.take().unwrap_or_default(), trace.taken))
        })?;
        record.append(own);
        self.work.fine_steps += steps;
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
        self.work.add_serial(trace.taken, trace.solves);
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

    /// The same for the ends of all strips.
    pub fn close(&mut self, ends: &States) -> States {
        let mut starts = States::default();
        for strip in 0..ends.count() {
            starts.push(&self.across(ends, strip, -1.0));
        }
        starts
    }

    /// From all strips' states at one time, a strip's state a pass later or, with −1, earlier.
    pub fn across(&mut self, family: &States, strip: usize, direction: f64) -> Vec<f64> {
        let (time, mut state) = (direction * self.schedule.grid.duration(), family[strip].to_vec());
        match self.propagator.adaptive().filter(|_| self.schedule.slips()) {
            Some(adaptive) => {
                let sign = if self.schedule.half_wave { -1.0 } else { 1.0 };
                state = adaptive.between_strips(family, strip as f64 / family.count() as f64, time);
                state.iter_mut().for_each(|value| *value *= sign);
            }
            None => self.turn(-direction, &mut state),
        }
        state
    }

    /// `F(U_{n−1}) − U_n` for each subinterval's start, with the periodic condition at a strip's.
    pub fn gaps(&mut self, starts: &States, ends: &States) -> States {
        let (subintervals, mut gaps) = (self.subintervals(), States::default());
        let closed = self.close(&ends.every(subintervals - 1, subintervals));
        for n in 0..ends.count() {
            gaps.push(if n % subintervals == 0 { &closed[n / subintervals] } else { &ends[n - 1] });
            add(&mut gaps[n], -1.0, &starts[n]);
        }
        gaps
    }

    /// `max ‖F(U_{n−1}) − U_n‖ / max ‖F(U_{n−1})‖`, with `U_0` for `U_N` if the method is periodic.
    pub fn jump(&mut self, starts: &States, ends: &States) -> f64 {
        let norm = self.norm(ends);
        match self.schedule.method.is_periodic() {
            true => self
                .gaps(starts, ends)
                .iter()
                .map(|gap| norm.size(gap))
                .fold(0.0, super::norm::worse),
            false => norm.largest_distance(ends.iter(), starts.iter().skip(1)),
        }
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
