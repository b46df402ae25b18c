//! The loop that all iterative methods share.

use super::auto::accuracy_for_signals;
use super::engine::Engine;
use super::pp_ic::PpIc;
use super::pp_pc::PpPc;
use super::sequential::Sequential;
use super::shooting::Shooting;
use super::{Method, Snapshots, Solution, Start, refine, uneven};
use crate::Error;
use crate::propagator::{Record, States};

/// What sets one method apart from another.
pub trait Scheme {
    /// The states from which the first iteration starts.
    fn start(&mut self, engine: &mut Engine) -> Result<States, Error>;

    /// Rebuilds whatever an iteration that ended with these states would have left behind.
    fn resume(&mut self, _engine: &mut Engine, _starts: &States) -> Result<(), Error> {
        Ok(())
    }

    fn iterate(&mut self, engine: &mut Engine, starts: &States) -> Result<Iteration, Error>;
}

pub struct Iteration {
    /// Where the fine propagator started and ended, and what it recorded.
    pub starts: States,
    pub ends: States,
    pub record: Record,
    pub next: States,
    /// The size of a correction that reaches to the steady state.
    pub correction: Option<f64>,
}

/// Iterates until the solution has converged, the iterations have run out, or `give_up` says so.
pub fn iterate(
    engine: &mut Engine,
    solution: &mut Solution,
    give_up: impl Fn(&Solution) -> bool,
) -> Result<(), Error> {
    refine::prepare(engine, solution)?;
    let shoots = refine::shoots(&engine.schedule, solution);
    let mut scheme: Box<dyn Scheme> = match engine.schedule.method {
        _ if shoots => Box::new(Shooting::after(&solution.history)),
        Method::PpIc | Method::Parareal => Box::new(PpIc::default()),
        Method::PpPc => Box::new(PpPc::after(&solution.history)),
        _ => Box::new(Sequential::new(engine)),
    };
    let schedule = &engine.schedule;
    if !shoots && (schedule.method == Method::PpPc || schedule.start == Start::CoarsePeriodic) {
        engine.try_tangents()?;
    }
    let (mut is_ready, accuracy) = (false, engine.schedule.accuracy);
    if solution.uneven.is_none() {
        solution.converged = solution.history.is_converged(&engine.schedule);
    }
    while !solution.converged
        && solution.iterations() < engine.schedule.max_iterations
        && !give_up(solution)
    {
        if engine.observer.should_stop() {
            return Err(Error::Stopped);
        }
        refine::prepare(engine, solution)?;
        if solution.next.count() == 0 {
            solution.next = scheme.start(engine)?;
        } else if !is_ready {
            // An unbroken run would not have done this work.
            let work = engine.work;
            scheme.resume(engine, &solution.next)?;
            engine.work = work;
        }
        is_ready = true;
        if solution.uneven.is_none() {
            engine.schedule.accuracy =
                accuracy.min(accuracy_for_signals(&engine.schedule, &solution.history));
        }
        let iteration = scheme.iterate(engine, &solution.next)?;
        accept(engine, solution, iteration)?;
        engine.observer.iteration(solution);
    }
    Ok(())
}

fn accept(engine: &mut Engine, solution: &mut Solution, iteration: Iteration) -> Result<(), Error> {
    let Iteration { starts, ends, mut record, next, correction } = iteration;
    let mut new =
        Solution { next, ..solution.successor(&engine.schedule, engine.propagator.signals()) };
    new.history.jumps.push(engine.jump(&starts, &ends));
    new.history.corrections.extend(correction);
    new.converged = new.history.is_converged(&engine.schedule);
    if new.uneven.is_some() {
        uneven::measure(engine, &mut new, &mut record);
        // An error in a start may have died away by the end, and yet shows in the signals.
        let mut states = ends.clone();
        if engine.schedule.is_auto {
            states.append(&starts.part(0..ends.count()));
        }
        refine::judge(engine, &mut new, &states);
        uneven::show(engine, &mut new, record, &starts, &ends)?;
    } else {
        show(engine, &mut new, record, &starts, &ends)?;
    }
    *solution = Solution { work: engine.work, ..new };
    Ok(())
}

/// Fills in the signals, states and frames of a pass in equal steps.
fn show(
    engine: &mut Engine,
    new: &mut Solution,
    record: Record,
    starts: &States,
    ends: &States,
) -> Result<(), Error> {
    let grid = engine.schedule.grid;
    new.append_signals(grid.ticks, &record.values)?;
    new.states.ticks = (0..grid.subintervals).map(|n| grid.point(n)).collect();
    new.states.states = starts.part(0..grid.subintervals);
    new.frames = Snapshots { ticks: record.frame_ticks, states: record.frames };
    if !engine.schedule.method.is_periodic() {
        new.states.push(grid.ticks, &ends[grid.subintervals - 1]);
    }
    if engine.schedule.half_wave {
        add_second_half(engine, new);
    }
    new.tally = engine.schedule.joined(record.tally);
    Ok(())
}

fn add_second_half(engine: &mut Engine, solution: &mut Solution) {
    for (signal, values) in &mut solution.signals {
        let first_half = values.len();
        values.extend_from_within(..);
        if signal.odd {
            // Unlike a plain negation, this leaves zero without a sign.
            values[first_half..].iter_mut().for_each(|value| *value = 0.0 - *value);
        }
    }
    for snapshots in [&mut solution.states, &mut solution.frames] {
        for k in 0..snapshots.ticks.len() {
            let mut state = snapshots.states[k].to_vec();
            engine.unwrap(&mut state);
            snapshots.push(snapshots.ticks[k] + solution.steps, &state);
        }
    }
    solution.steps *= 2;
}
