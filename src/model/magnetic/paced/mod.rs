//! A device in steps of its own choice.

mod adaptive;
mod courses;
mod feeding;
mod figures;
mod modes;
mod ripple;

pub use feeding::Feeding;

use super::Magnetic;
use super::device::Feed;
use super::flux_tally::FluxTally;
use super::propagator::FOR_EVER;
use crate::Error;
use crate::propagator::{Adaptive, Pace, Span, Step, TICKS_PER_PERIOD, Trace, View};
use crate::stepper::{Cut, Driven, Ledger, March, Stride, cuts};
use crate::supply::{Split, Wave};
use courses::Reader;
use ripple::Ripple;
use std::sync::{Arc, OnceLock};

/// Of the field at rest from which an iteration starts.
const ROUGH: f64 = 1e-2;

#[derive(Clone, Default)]
pub struct Paced {
    /// Each winding's source, once it is needed.
    splits: Arc<OnceLock<Vec<Option<Arc<Split>>>>>,
    march: March,
}

impl Magnetic {
    pub fn splits(&self) -> &[Option<Arc<Split>>] {
        let split = |source: &Option<_>| source.as_ref().map(|it| Arc::new(Split::new(it)));
        self.paced.splits.get_or_init(|| self.operation.sources.iter().map(split).collect())
    }

    /// Does some work with the rotor where it stands in a pace's strip.
    fn in_strip<T>(&mut self, pace: &Pace, work: impl FnOnce(&mut Self) -> T) -> T {
        let slip = (pace.strip > 0).then(|| self.repetition().ok()?.slip.as_ref()).flatten();
        let ahead = slip.map_or(0.0, |slip| {
            slip.pitch * pace.strip as f64 / pace.cover.strips as f64 / self.operation.speed
        });
        self.equations.advance = ahead - pace.origin() as f64 * self.operation.fine_step;
        let outcome = work(self);
        self.equations.advance = 0.0;
        outcome
    }

    pub(super) fn march(
        &mut self,
        span: &Span,
        pace: &Pace,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<(), Error> {
        let times = [0, span.ticks].map(|ticks| pace.periods((span.first_tick + ticks) as f64));
        let wave = |split: &Arc<Split>| Wave::new(split, pace, times, self.operation.period);
        let waves = self.splits().iter().map(|split| split.as_ref().map(wave)).collect();
        self.equations.feeding = Feeding::new(waves, *pace, trace.wants_signals());
        self.in_strip(pace, |own| match pace.view {
            View::AtRest => own.come_to_rest(span, state, trace),
            _ => own.cross(span, pace, state, trace),
        })
    }

    fn come_to_rest(
        &mut self,
        span: &Span,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<(), Error> {
        let step = Step {
            ticks: FOR_EVER / span.fine_step,
            ..Step::fine(span.first_tick, span.fine_step)
        };
        let no_voltages = vec![0.0; self.equations.inputs()];
        self.equations.begin_stage(&step, state, &no_voltages);
        self.stepper.solve_begun(&mut self.equations, &step, ROUGH, state, trace)?;
        state[self.model.layout.potentials.count..].fill(0.0);
        Ok(())
    }

    fn cross(
        &mut self,
        span: &Span,
        pace: &Pace,
        state: &mut [f64],
        trace: &mut Trace,
    ) -> Result<(), Error> {
        let (model, period) = (self.model.clone(), self.operation.period);
        let is_sudden = self.has_quick_modes();
        let edges = self.equations.feeding.waves().flat_map(|(w, wave)| {
            let restarts = model.device.windings[w].feed == Feed::Current;
            wave.edges()
                .into_iter()
                .map(move |time| Cut { is_sudden, ..Cut::at(pace, time, restarts) })
        });
        let cuts = cuts(span, pace, edges);
        let mut ledger = Ledger::new(span, pace, &model.signals());
        let mut ripple =
            (pace.view == View::Linearised).then(|| Ripple::new(self, span, pace, &ledger));
        let (mut reader, mut iron) = (Reader::new(&model, period), Tallier::default());
        let measure = |equations: &mut super::equations::FieldEquations,
                       stride: &Stride,
                       trace: &mut Trace| {
            let Some(record) = trace.record.as_mut().filter(|_| !ledger.is_opening(stride)) else {
                return Ok(());
            };
            let courses = reader.read(&equations.feeding, stride);
            ledger.enter([stride.start, stride.end], courses, Some(record));
            if ledger.is_tallied && ledger.meters(stride.start) {
                let length = (stride.end - stride.start) * span.fine_step;
                iron.add(&model, || stride.state(0), length * Stride::MIDDLE, stride.state(1));
                iron.add(
                    &model,
                    || stride.state(1),
                    length * (1.0 - Stride::MIDDLE),
                    stride.state(2),
                );
            }
            if let Some(ripple) = &mut ripple {
                let solves = ripple.follow(stride, courses);
                trace.count_solves(solves);
            }
            Ok(())
        };
        self.paced.march.cross(&mut self.equations, (span, pace), &cuts, state, trace, measure)?;
        if let Some(record) = &mut trace.record {
            ledger.close(record);
            iron.finish(&model, period, record);
            ripple.into_iter().for_each(|ripple| ripple.close(record));
        }
        Ok(())
    }
}

/// A flux tally that starts with the first step that it is given.
#[derive(Default)]
struct Tallier(Option<FluxTally>);

impl Tallier {
    fn add<'a>(
        &mut self,
        model: &super::Model,
        before: impl FnOnce() -> &'a [f64],
        seconds: f64,
        state: &[f64],
    ) {
        let tally = self.0.get_or_insert_with(|| {
            let mut tally = FluxTally::default();
            tally.start(model, before());
            tally
        });
        tally.add(model, seconds, state);
    }

    fn finish(self, model: &super::Model, period: f64, record: &mut crate::propagator::Record) {
        if let Some(mut tally) = self.0 {
            tally.finish(model, period, &mut record.tally);
        }
    }
}

/// A length of time in periods, in ticks.
fn ticks(periods: f64) -> f64 {
    periods * TICKS_PER_PERIOD as f64
}
