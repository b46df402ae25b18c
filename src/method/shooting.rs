//! PP-PC with a coarse propagator that is the fine one's tangent: multiple shooting.
//!
//! ```text
//! U_n' = F(U_{n−1}) + T_n (U_{n−1}' − U_{n−1}),   U_0' = U_N'
//! ```
//!
//! No step is taken on rank 0 alone, and each `T_n` is factorised where its subinterval is stepped.

use super::engine::Engine;
use super::gmres::gmres;
use super::iteration::{Iteration, Scheme};
use super::norm::add;
use super::stages::Stages;
use super::{History, Start};
use crate::Error;
use crate::propagator::{States, Step, View};
use crate::ranks::Pass;
use crate::stepper::STAGE;

/// The tangents are not this good, but a slow mode magnifies what GMRES leaves.
const REDUCTION: f64 = 5e-4;
/// A correction moves no state by more than this many times the largest.
const LONGEST_LEAP: f64 = 1.5;

pub struct Shooting {
    /// Of each correction, where whole ones have failed.
    share: f64,
}

impl Shooting {
    pub fn after(history: &History) -> Self {
        Self { share: if history.fallbacks.is_empty() { 1.0 } else { 0.5 } }
    }
}

impl Scheme for Shooting {
    fn start(&mut self, engine: &mut Engine) -> Result<States, Error> {
        let grid = engine.schedule.grid;
        let mut starts = States::repeat(&engine.rest, grid.spans());
        let fades = grid.pace.is_some_and(|pace| pace.cover.lead > 0);
        if let (Start::States(given), false) = (&engine.schedule.start, fades) {
            for n in 0..grid.spans() {
                let off = |given: &&(f64, _)| {
                    (given.0 - grid.point(n % grid.subintervals) as f64 * grid.fine_step).abs()
                };
                let nearest = given.iter().min_by(|a, b| off(a).total_cmp(&off(b)));
                nearest.into_iter().for_each(|(_, state)| starts[n].copy_from_slice(state));
            }
        } else if engine.rest.iter().any(|&value| value != 0.0) {
            // Magnets and imposed currents have another field in each subinterval.
            starts = engine.run(0, starts, Some(View::AtRest), false)?.ends;
        }
        Ok(starts)
    }

    fn iterate(&mut self, engine: &mut Engine, starts: &States) -> Result<Iteration, Error> {
        let mut fine = engine.run(0, starts.clone(), None, true)?;
        let mut tangents = Tangents::new(engine, &mut fine)?;
        let norm = engine.norm(&fine.ends);
        let gaps = engine.gaps(starts, &fine.ends);

        let unmoved = vec![0.0; engine.schedule.grid.strips() * engine.rest.len()];
        let mismatch = tangents.around(engine, &unmoved, Some(&gaps))?.closed;
        let first = gmres(&norm, &mismatch, REDUCTION, |deviation| {
            let mut left = deviation.to_vec();
            add(&mut left, -1.0, &tangents.around(engine, deviation, None)?.closed);
            Ok(left)
        })?;
        let Carried { at_starts: corrections, after_starts, .. } =
            tangents.around(engine, &first, Some(&gaps))?;

        // At a start it includes what the algebraic equations undo at once, which is no error.
        let correction = after_starts.iter().map(|it| norm.size(it)).fold(0.0, super::norm::worse);
        if !correction.is_finite() {
            return Err(Error::Coarse);
        }
        // From rest the ends are no measure of how far the steady state lies.
        let is_first = starts.iter().all(|start| *start == engine.rest);
        let share = if is_first { 1.0 } else { self.share.min(LONGEST_LEAP / correction) };
        let mut next = starts.clone();
        (0..next.count()).for_each(|n| add(&mut next[n], share, &corrections[n]));
        Ok(Iteration {
            starts: starts.clone(),
            ends: fine.ends,
            record: fine.record,
            next,
            correction: Some(correction),
        })
    }
}

#[derive(Default)]
struct Carried {
    /// Of each subinterval, where there are gaps.
    at_starts: States,
    /// One tangent further on.
    after_starts: States,
    /// What the periodic condition makes of the strips' ends.
    closed: Vec<f64>,
}

/// For each subinterval, those of its equal parts.
struct Tangents(Vec<Vec<Stages>>);

impl Tangents {
    fn new(engine: &mut Engine, fine: &mut Pass) -> Result<Self, Error> {
        let (mut packed, mut waypoints) =
            (std::mem::take(&mut fine.tangents).into_iter(), fine.waypoints.iter());
        let mut all = Vec::new();
        for n in 0..fine.ends.count() {
            let span = engine.schedule.grid.span(n, 0.0);
            let stages = span.tangent_stages(engine.tangent_step(), STAGE);
            let tangent = |step: Step| {
                let tangent = match packed.next() {
                    Some(packed) => {
                        engine.propagator.adaptive().and_then(|it| it.unpack_tangent(&step, packed))
                    }
                    None => engine
                        .propagator
                        .linearize(&step, waypoints.next().ok_or(Error::Coarse)?)?,
                };
                Ok(Stages::of(tangent.ok_or(Error::Coarse)?, STAGE))
            };
            all.push(stages.map(tangent).collect::<Result<_, Error>>()?);
        }
        Ok(Self(all))
    }

    /// Carries each strip's deviation through it, and adds the gaps if they are given.
    fn around(
        &mut self,
        engine: &mut Engine,
        first: &[f64],
        gaps: Option<&States>,
    ) -> Result<Carried, Error> {
        let (size, subintervals) = (engine.rest.len(), engine.subintervals());
        let (mut carried, mut ends) = (Carried::default(), States::default());
        for (strip, (deviation, tangents)) in
            first.chunks(size).zip(self.0.chunks_mut(subintervals)).enumerate()
        {
            let mut deviation = deviation.to_vec();
            for (n, parts) in tangents.iter_mut().enumerate() {
                if let Some(gaps) = gaps {
                    add(
                        &mut deviation,
                        if n > 0 { 1.0 } else { 0.0 },
                        &gaps[strip * subintervals + n],
                    );
                    carried.at_starts.push(&deviation);
                }
                for (k, part) in parts.iter_mut().enumerate() {
                    let solves = part.apply(&mut deviation);
                    engine.work.add_serial(1, solves);
                    if k == 0 && gaps.is_some() {
                        carried.after_starts.push(&deviation);
                    }
                }
                engine.check_stop()?;
            }
            ends.push(&deviation);
        }
        let mut closed = engine.close(&ends);
        for (strip, gaps) in (0..closed.count()).zip(gaps.into_iter().cycle()) {
            add(&mut closed[strip], 1.0, &gaps[strip * subintervals]);
        }
        Ok(Carried { closed: closed.values().to_vec(), ..carried })
    }
}
