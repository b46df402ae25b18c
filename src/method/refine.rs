//! Shorter steps, until the figures stop changing by more than the accuracy allows.
//!
//! A few rough passes find the steady state's neighbourhood. Then each step is split into 1, 2, or
//! as many parts as the error's order asks for, and the iteration goes on from where it was.

use super::engine::Engine;
use super::{Method, Ripple, Schedule, Settings, Solution};
use crate::Error;
use crate::propagator::{Cover, Figure, Measured, Pace, States, TICKS_PER_PERIOD, View};

/// The error is taken to fall with this power of the step. It is 2 in the end, and less before.
const ORDER: f64 = 1.7;
/// For a figure that is slow, and for all where steps end on switchings: the eddy currents that
/// follow each begin in a skin, which no step resolves.
const SLOW_ORDER: f64 = 1.2;
/// Shares of the allowance: for a new number of splits, and for what the iteration leaves.
const AIM: f64 = 0.6;
const UNSETTLED: f64 = 0.3;
/// The splits grow by a factor within these bounds, and end at the last.
const GROWTH: [f64; 2] = [1.5, 4.0];
const MOST_SPLITS: u32 = 256;
/// The rough passes: their steps in a period, what Newton's iteration may leave in one, and the
/// correction that ends them.
const ROUGH_STEPS: f64 = 12.0;
const ROUGH_NEWTON: f64 = 1e-4;
const ROUGH_CORRECTION: f64 = 0.08;
/// Below this, corrections that stop shrinking are their noise.
const NOISY: f64 = 0.2;
/// They take one of so many strips.
const ROUGH_THINNING: usize = 3;
/// A figure is taken to change by at least this many times a correction: without switchings, and with.
const LEAST_SENSITIVITY: [f64; 2] = [1.0, 3.0];
/// Shares of the accuracy: for Newton's iteration, and the tolerances of a shooting and of the rest.
const NEWTON: f64 = 1e-3;
const SHOOTING_TOLERANCE: f64 = 0.5;
const TOLERANCE: f64 = 0.01;

/// How far a solve to an accuracy has come.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Refinement {
    /// The error, as a share like the accuracy.
    pub estimated: Option<f64>,
    /// These two are for the next pass. No splits stands for a rough one.
    pub linearised: bool,
    pub splits: u32,
    /// The most that a figure has changed for each unit of a correction.
    pub sensitivity: f64,
    /// The figures of the last pass, if it had these splits.
    pub last: Vec<f64>,
    /// Those that fewer splits settled on.
    pub coarser: Vec<f64>,
    pub coarser_splits: u32,
    /// What the iteration had left in them.
    pub coarser_unsettled: f64,
}

impl Refinement {
    pub fn new(schedule: &Schedule) -> Option<Self> {
        let linearised = schedule.target?.linearised;
        Some(Self { linearised, splits: u32::from(!schedule.is_auto), ..Self::default() })
    }
}

/// Whether the passes are to be those of [`Shooting`](super::shooting::Shooting).
pub fn shoots(schedule: &Schedule, solution: &Solution) -> bool {
    let has_failed = !solution.history.fallbacks.is_empty();
    schedule.is_auto && schedule.target.is_some() && !(has_failed && schedule.is_plain())
}

/// Sets the schedule for the next pass.
pub fn prepare(engine: &mut Engine, solution: &mut Solution) -> Result<(), Error> {
    let Some(refinement) = solution.uneven.as_ref().map(|it| &it.refinement) else { return Ok(()) };
    if engine.schedule.target.is_some_and(|target| target.linearised && !refinement.linearised) {
        let settings = Settings { ripple: Ripple::Resolved, ..engine.settings.clone() };
        let resolved = Schedule::new(&settings, engine.propagator, engine.rest.len())?;
        engine.schedule = Schedule { method: engine.schedule.method, ..resolved };
    }
    let schedule = &mut engine.schedule;
    let Some((target, pace)) = schedule.target.zip(schedule.grid.pace) else { return Ok(()) };
    let (shoots, splits) = (shoots(schedule, solution), refinement.splits);
    let share = if shoots { SHOOTING_TOLERANCE } else { TOLERANCE };
    schedule.tolerance = engine.settings.tolerance.min(share * target.accuracy);
    let newton = (NEWTON * target.accuracy).min(schedule.tolerance / 100.0).max(1e-12);
    let view = match target.linearised {
        // Only a pass that may be the last pays for the ripple.
        true if refinement.coarser.is_empty() => View::Smooth,
        true => View::Linearised,
        false if splits == 0 && target.starts_smooth => View::Smooth,
        false => View::Resolved,
    };
    let longest = if splits == 0 { TICKS_PER_PERIOD as f64 / ROUGH_STEPS } else { target.longest };
    schedule.accuracy = if splits == 0 { ROUGH_NEWTON } else { newton };
    let strips = if splits == 0 { target.strips.div_ceil(ROUGH_THINNING) } else { target.strips };
    let cover = Cover { strips, ..pace.cover };
    schedule.grid.pace = Some(Pace { longest, splits: splits.max(1), view, cover, ..pace });
    // A job leaves this number to the program, whose earlier builds chose more.
    if schedule.is_auto && !solution.converged && solution.next.count() > schedule.grid.spans() + 1
    {
        engine
            .observer
            .notice("its states are of other subintervals, so the iteration starts afresh");
        (solution.next, solution.history.corrections) = Default::default();
    } else if schedule.slips() && (1..schedule.grid.spans()).contains(&solution.next.count()) {
        solution.next = spread(engine, &solution.next);
    }
    Ok(())
}

/// The starts of all strips, from those of fewer.
fn spread(engine: &mut Engine, few: &States) -> States {
    let (grid, mut all) = (engine.schedule.grid, States::default());
    let Some(adaptive) = engine.propagator.adaptive() else { return all };
    for n in 0..grid.spans() {
        let family = few.every(n % grid.subintervals, grid.subintervals);
        all.push(&adaptive.between_strips(
            &family,
            (n / grid.subintervals) as f64 / grid.strips() as f64,
            0.0,
        ));
    }
    all
}

/// After a pass: says whether the solution has converged, and else what the next pass is to be.
/// `converged` comes in as the method's own verdict on the iteration.
pub fn judge(engine: &mut Engine, solution: &mut Solution, states: &States) {
    let Some(target) = engine.schedule.target else { return };
    let shoots = shoots(&engine.schedule, solution);
    let Some(Reading { figures, of_ripple }) = Reading::new(engine, solution, states) else {
        return;
    };
    let Solution { uneven: Some(uneven), history, converged, next, .. } = solution else { return };
    let (refinement, is_settled) = (&mut uneven.refinement, std::mem::take(converged));
    let correction = history.corrections.last().copied().unwrap_or(0.0);
    let last = std::mem::replace(&mut refinement.last, figures.iter().map(|it| it.value).collect());
    let unsettled = match history.corrections[..] {
        _ if !shoots => is_settled.then_some(0.0),
        [.., before, _]
            if refinement.splits == 0 && correction > before / 2.0 && correction < NOISY =>
        {
            Some(0.0)
        }
        _ if refinement.splits == 0 => (correction <= ROUGH_CORRECTION).then_some(0.0),
        _ if correction > engine.schedule.tolerance && last.is_empty() => None,
        // The last change of the figures was that of the correction before.
        [.., before, _] if !last.is_empty() && before > 0.0 => {
            refinement.sensitivity = change(&figures, &last) / before;
            let shrinkage = (correction / before).min(0.8);
            (correction <= engine.schedule.tolerance)
                .then(|| refinement.sensitivity * correction / (1.0 - shrinkage))
        }
        // Only a nearby problem's solve can have told the sensitivity by now.
        _ if refinement.coarser.is_empty() && refinement.sensitivity == 0.0 && correction > 0.0 => {
            None
        }
        _ => {
            let least = LEAST_SENSITIVITY[usize::from(target.resolves())];
            Some(refinement.sensitivity.max(least) * correction)
        }
    };
    let order = if target.resolves() { SLOW_ORDER } else { ORDER };
    // The first figures only serve for a comparison, which takes a share of their change as error.
    let lenience = if refinement.coarser.is_empty() { order.exp2() - 1.0 } else { 1.0 };
    let is_calm = |unsettled: &f64| {
        *unsettled <= lenience * UNSETTLED * target.accuracy
            || correction <= engine.schedule.accuracy
    };
    let Some(unsettled) = unsettled.filter(is_calm) else { return };

    let mut splits = refinement.splits + 1;
    if !refinement.coarser.is_empty() {
        let Some(of_ripple) = of_ripple.or((!target.linearised).then_some(0.0)) else { return };
        let ratio = f64::from(refinement.splits) / f64::from(refinement.coarser_splits);
        let error = |(figure, &coarser): (&Figure, &f64)| {
            let own = if figure.is_slow { SLOW_ORDER } else { order };
            figure.change_from(coarser) / (ratio.powf(own) - 1.0)
        };
        let errors = figures.iter().zip(&refinement.coarser).map(error);
        // What was left in the coarser figures may hide a part of their change.
        let hidden = refinement.coarser_unsettled / (ratio.powf(order) - 1.0);
        let of_steps = errors.fold(0.0, super::norm::worse).hypot(hidden);
        let estimated = of_steps.hypot(unsettled).hypot(of_ripple);
        refinement.estimated = Some(estimated);
        let is_too_rough =
            estimated > target.accuracy && of_ripple > (1.0 - UNSETTLED) * target.accuracy;
        if is_too_rough && target.may_resolve {
            engine.observer.notice(&format!(
                "linearising may cost {of_ripple:.1e} of a figure, so auto resolves the ripple"
            ));
            *refinement = Refinement { splits: u32::from(!shoots), ..Refinement::default() };
            (*next, history.corrections) = Default::default();
            return;
        }
        let can_gain =
            refinement.splits < MOST_SPLITS && !(is_too_rough && of_steps <= target.accuracy);
        let is_met = estimated <= target.accuracy && refinement.splits >= target.least_splits;
        if is_met || !can_gain {
            if estimated > target.accuracy {
                let cause = match is_too_rough {
                    true => {
                        "the ripple is too large to be linearised; solver.ripple = \"auto\" resolves it"
                    }
                    false => "shorter steps gain too little, as where an input jumps between them",
                };
                engine.observer.warning(&format!(
                    "the error may be {estimated:.1e}, above the accuracy of {}: {cause}",
                    target.accuracy
                ));
            }
            *converged = true;
            return;
        }
        let room = (target.accuracy.powi(2) - of_ripple.powi(2))
            .max((AIM * target.accuracy).powi(2))
            .sqrt();
        let growth = (of_steps / (AIM * room)).sqrt().clamp(GROWTH[0], GROWTH[1]);
        splits = ((growth * f64::from(refinement.splits)).ceil() as u32)
            .clamp(target.least_splits, MOST_SPLITS);
    }
    let settled = std::mem::take(&mut refinement.last);
    if refinement.splits > 0 {
        (refinement.coarser, refinement.coarser_splits) = (settled, refinement.splits);
        refinement.coarser_unsettled = unsettled;
    }
    refinement.splits = splits;
    history.corrections.clear();
}

/// The largest change of a figure, as a share of its scale.
fn change(figures: &[Figure], earlier: &[f64]) -> f64 {
    let changes = figures.iter().zip(earlier).map(|(figure, &earlier)| figure.change_from(earlier));
    changes.fold(0.0, super::norm::worse)
}

struct Reading {
    /// Without linearised ripple, so that all passes compare, but on the scales with it.
    figures: Vec<Figure>,
    /// The error of that ripple, if the pass had it.
    of_ripple: Option<f64>,
}

impl Reading {
    fn new(engine: &mut Engine, solution: &Solution, states: &States) -> Option<Self> {
        let (uneven, signals) = (solution.uneven.as_ref()?, engine.propagator.signals());
        let (adaptive, half_wave) = (engine.propagator.adaptive()?, solution.half_wave);
        let whole = Measured {
            moments: &uneven.integrals.means(&signals, half_wave),
            tally: &solution.tally,
            periods: solution.periods,
            half_wave,
            states,
            is_steady: !matches!(solution.method, Method::Parareal | Method::Transient),
        };
        let figures = adaptive.figures(&whole);
        let Some((integrals, tally)) = &uneven.smooth else {
            return Some(Self { figures, of_ripple: None });
        };
        let smooth = adaptive.figures(&Measured {
            moments: &integrals.means(&signals, half_wave),
            tally,
            ..whole
        });
        let values: Vec<f64> = smooth.iter().map(|figure| figure.value).collect();
        let of_ripple = Some(adaptive.ripple_error(&whole, change(&figures, &values)));
        let figures =
            figures.iter().zip(values).map(|(whole, value)| Figure { value, ..*whole }).collect();
        Some(Self { figures, of_ripple })
    }
}
