//! The instants in a span on which steps have to end.

use crate::propagator::{Pace, Span, TICKS_PER_PERIOD};

/// Switchings closer than this share of their mean spacing get one cut.
const CROWDED: f64 = 0.02;

#[derive(Clone, Copy, Debug)]
pub struct Cut {
    pub tick: f64,
    /// Whether the state's rate jumps there in a way that the steps cannot follow.
    pub restarts: bool,
    /// Whether something sets in there that may be far quicker than a step.
    pub is_sudden: bool,
}

impl Cut {
    pub fn plain(tick: f64) -> Self {
        Self { tick, restarts: false, is_sudden: false }
    }

    /// At a time in periods.
    pub fn at(pace: &Pace, time: f64, restarts: bool) -> Self {
        Self { restarts, ..Self::plain(time * TICKS_PER_PERIOD as f64 + pace.origin() as f64) }
    }
}

/// Those of the wanted cuts that lie within the span, in order, and then its end.
pub fn cuts(span: &Span, pace: &Pace, wanted: impl IntoIterator<Item = Cut>) -> Vec<Cut> {
    let (start, end) = (span.first_tick as f64, (span.first_tick + span.ticks) as f64);
    let metering = Cut::plain(pace.metered_from as f64);
    let is_inside = |cut: &Cut| cut.tick > start + 0.01 && cut.tick < end - 0.01;
    let mut wanted: Vec<Cut> = wanted.into_iter().chain([metering]).filter(is_inside).collect();
    wanted.sort_by(|a, b| a.tick.total_cmp(&b.tick));
    let gap = CROWDED * (span.ticks as f64 / (wanted.len() + 1) as f64).min(pace.longest);
    let mut cuts: Vec<Cut> = Vec::new();
    for cut in wanted {
        // An integrated input loses nothing within a step, but any other needs its own cut.
        let gap = if cut.restarts || cut.tick == metering.tick { 0.01 } else { gap };
        match cuts.last_mut() {
            Some(last) if cut.tick - last.tick < gap => {
                last.restarts |= cut.restarts;
                last.is_sudden |= cut.is_sudden;
            }
            _ if cut.tick - start < gap || end - cut.tick < gap => {}
            _ => cuts.push(cut),
        }
    }
    cuts.push(Cut::plain(end));
    cuts
}
