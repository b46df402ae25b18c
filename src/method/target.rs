//! The choices of a solve that is to meet an accuracy.

use super::{Method, Ripple, Settings};
use crate::Error;
use crate::propagator::{Cover, Grid, Pace, Propagator, TICKS_PER_PERIOD, View};

/// More could keep more ranks busy, but take more passes.
const SUBINTERVALS_PER_PERIOD: u64 = 12;
/// In a period. With fewer, two passes may miss what follows a switching alike, and so agree.
const RESOLVING_STEPS: f64 = 120.0;
/// Over the square of the splits, the share of an eddy loss that their first step may pass over unseen.
const UNSEEN: f64 = 0.07;
/// Below this accuracy, the torque's extremes take so many strips.
const CLOSE: (f64, usize) = (0.005, 9);
const ACCURACIES: [f64; 2] = [1e-5, 0.2];
/// Of a run from rest.
const MAX_PERIODS: f64 = 1e5;

#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub accuracy: f64,
    /// Whether the input has any ripple.
    pub switches: bool,
    pub linearised: bool,
    /// Whether the ripple is to be resolved if linearising it misses the accuracy.
    pub may_resolve: bool,
    /// Whether the first iterations can do with the input's low harmonics.
    pub starts_smooth: bool,
    /// Above 1 where the speed does not repeat. Rough passes take fewer.
    pub strips: usize,
    /// Fewer splits than these may agree with the last ones by chance.
    pub least_splits: u32,
    /// At one split, in ticks.
    pub longest: f64,
}

impl Target {
    /// Whether the steps end on switchings.
    pub fn resolves(&self) -> bool {
        self.switches && !self.linearised
    }
    /// With the grid of a pass, whose pace is that of one split.
    pub fn new(
        settings: &Settings,
        accuracy: f64,
        propagator: &mut dyn Propagator,
    ) -> Result<(Self, Grid), Error> {
        let refuse = |cause: String| Err(Error::Settings(cause));
        let [least, most] = ACCURACIES;
        if !(least..=most).contains(&accuracy) {
            return refuse(format!(
                "accuracy = {accuracy}: it must be from {least} to {most}; 0.01 is 1 %"
            ));
        }
        let Some(adaptive) = propagator.adaptive() else {
            return refuse("accuracy: a propagator of your own takes equal steps, so give it a fine_step instead".into());
        };
        let is_auto = settings.method == Method::Auto;
        let linearised = is_auto
            && settings.ripple != Ripple::Resolved
            && adaptive.can_linearise(settings.ripple == Ripple::Auto);
        let mut cover =
            if settings.method.is_periodic() { adaptive.cover(linearised)? } else { Cover::PLAIN };
        if cover.strips > 1 && accuracy < CLOSE.0 {
            cover.strips = cover.strips.max(CLOSE.1);
        }
        let resolves = adaptive.switches() && !linearised;
        let least_steps = if resolves { RESOLVING_STEPS } else { 0.0 };
        let steps = adaptive.steps_per_period().max(least_steps);
        let target = Self {
            strips: cover.strips,
            accuracy,
            switches: adaptive.switches(),
            linearised,
            may_resolve: settings.ripple == Ripple::Auto,
            starts_smooth: linearised || adaptive.can_linearise(true),
            least_splits: if resolves && adaptive.has_quick_modes() {
                (UNSEEN / accuracy).sqrt().ceil() as u32
            } else {
                0
            },
            longest: TICKS_PER_PERIOD as f64 / steps,
        };

        let wants_half = settings.half_wave.unwrap_or(is_auto || settings.method == Method::PpPc);
        cover.half_wave &= wants_half || settings.method == Method::TpEec;
        let ticks = match settings.duration.map(|duration| duration / settings.period) {
            _ if settings.method.is_periodic() => {
                cover.periods as u64 * TICKS_PER_PERIOD / if cover.half_wave { 2 } else { 1 }
            }
            Some(periods) if periods <= MAX_PERIODS => {
                (periods * TICKS_PER_PERIOD as f64).round().max(1.0) as u64
            }
            Some(periods) => {
                return refuse(format!(
                    "duration: it is {periods:.3e} periods; the limit is {MAX_PERIODS}"
                ));
            }
            None => {
                return refuse(format!(
                    "duration: method \"{}\" needs one, in s",
                    settings.method.name()
                ));
            }
        };
        let subintervals = match settings.subintervals {
            // A strip that fades is weighted period by period.
            Some(given) if cover.lead > 0 => {
                given.div_ceil(cover.strips).next_multiple_of(cover.periods)
            }
            Some(given) => given.div_ceil(cover.strips),
            None if is_auto => (ticks * SUBINTERVALS_PER_PERIOD / TICKS_PER_PERIOD) as usize,
            None => super::DEFAULT_SUBINTERVALS,
        };
        let metered_from =
            if settings.method.is_periodic() { 0 } else { ticks.saturating_sub(TICKS_PER_PERIOD) };
        let view = if linearised { View::Linearised } else { View::Resolved };
        let pace = Pace { longest: target.longest, splits: 1, view, cover, strip: 0, metered_from };
        let fine_step = settings.period / TICKS_PER_PERIOD as f64;
        Ok((
            target,
            Grid {
                ticks,
                subintervals: subintervals.min(ticks as usize),
                fine_step,
                pace: Some(pace),
            },
        ))
    }
}
