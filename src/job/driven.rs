//! `[inverter]` and `[operating_point]` into a speed and each winding's source.
//!
//! A job is built at the point that `operating_point.found` holds, so that other ranks and stored
//! results need no search. Without one it is built at the search's first aim.

use super::file::{JobFile, MagneticKeys, ModelKeys, SolverKeys};
use super::supply::{MAX_TEETH, tidy};
use super::{Job, JobError, Sources, refuse};
use crate::drive::{Drive, DriveError, Point, Request, Terminals};
use crate::loss::inverter::Switches;
use crate::model::magnetic::device::Feed;
use crate::model::magnetic::{Model, Operation};
use crate::supply::inverter::{Inverter, Leg, Modulation, Modulator};
use crate::supply::{Source, Waveform};
use std::f64::consts::PI;
use std::sync::Arc;

/// In Hz. A slower field has no period that could be stepped.
const LEAST_FREQUENCY: f64 = 1e-3;
/// The modulation index by which the legs may miss their fundamental.
const MOST_ERROR: f64 = 0.02;

/// A machine on an inverter, at one point.
#[derive(Clone)]
pub struct Driven {
    pub inverter: Inverter,
    pub switches: Option<Switches>,
    pub terminals: Terminals,
    pub request: Request,
    pub point: Point,
    /// The search, while the point is only its first aim.
    pub drive: Option<Drive>,
}

fn refused(error: DriveError) -> JobError {
    JobError(error.to_string())
}

/// Each winding's direct current, in A.
fn excitation(keys: &MagneticKeys, model: &Model) -> Result<Vec<f64>, JobError> {
    let mut currents = Vec::new();
    for (k, (keys, winding)) in keys.winding.iter().zip(&model.device.windings).enumerate() {
        let direct = keys.direct.unwrap_or_default().0;
        if winding.is_phase && direct != 0.0 {
            return refuse(format!(
                "model.winding.{k}.direct: [inverter] gives a phase no direct voltage; remove it"
            ));
        }
        if winding.feed == Feed::Current && keys.amplitude.is_some_and(|it| it.0 != 0.0) {
            return refuse(format!(
                "model.winding.{k}.amplitude: beside [inverter] a winding takes only a `direct` current; remove it"
            ));
        }
        currents.push(if winding.feed == Feed::Voltage {
            direct / winding.resistance
        } else {
            direct
        });
    }
    Ok(currents)
}

fn new_drive(
    keys: &MagneticKeys,
    model: &Arc<Model>,
    inverter: Inverter,
) -> Result<Drive, JobError> {
    Drive::new(model.clone(), excitation(keys, model)?, inverter).map_err(refused)
}

impl Driven {
    /// None for a job with `[supply]`.
    pub(super) fn new(
        file: &JobFile,
        keys: &MagneticKeys,
        model: &Arc<Model>,
    ) -> Result<Option<Self>, JobError> {
        let Some((inverter, asked)) = file.inverter.as_ref().zip(file.operating_point.as_ref())
        else {
            return Ok(None);
        };
        let switches = inverter.switches.map(super::losses::switches).transpose()?;
        let (inverter, request, terminals) =
            (inverter.inverter()?, asked.request()?, Terminals::of(model).map_err(refused)?);
        if let Some(point) = asked.found {
            return Ok(Some(Self { inverter, switches, terminals, request, point, drive: None }));
        }
        let mut drive = new_drive(keys, model, inverter)?;
        let point = drive.aim(&request).map_err(refused)?;
        Ok(Some(Self { inverter, switches, terminals, request, point, drive: Some(drive) }))
    }

    pub(super) fn operation(
        &self,
        file: &JobFile,
        keys: &MagneticKeys,
        model: &Model,
    ) -> Result<Operation, JobError> {
        let demand = self.point.demand(&self.terminals, &self.inverter);
        self.check_frequency(file, demand.frequency)?;
        let period = 1.0 / demand.frequency;
        let fine_step = file.solver.tick(period);
        let modulator = (self.inverter.modulation != Modulation::Ideal)
            .then(|| Modulator::meeting(&self.inverter, &demand));
        if let (Some((_, error)), Some(drive)) = (modulator, &self.drive)
            && error * demand.index > MOST_ERROR
            && drive.shortfall(&self.request, &self.point).is_none()
        {
            return refuse(format!(
                "inverter: its pulses miss the fundamental of {:.4} Hz by {:.1} %; raise the carrier, or shorten the dead time",
                demand.frequency,
                100.0 * error
            ));
        }
        let source = |w: usize| {
            let mut source = Source {
                waveform: Waveform::Sine,
                amplitude: 0.0,
                direct: keys.winding[w].direct.unwrap_or_default().0,
                depth: demand.index,
                phase: 0.0,
                averaged: true,
                ramp: None,
                ticks_per_period: tidy(period / fine_step),
            };
            if let Some(number) = self.terminals.windings.iter().position(|&phase| phase == w) {
                (source.amplitude, source.phase) =
                    (self.inverter.dc_voltage / 2.0, demand.phases[number]);
                if let Some((modulator, _)) = modulator {
                    source.waveform = Waveform::Inverter(Arc::new(Leg { modulator, number }));
                }
            }
            (!matches!(model.device.windings[w].feed, Feed::Load { .. })).then_some(source)
        };
        let sources = (0..keys.winding.len()).map(source).collect();
        Ok(Operation {
            speed: self.point.rpm * PI / 30.0,
            period,
            sources,
            fine_step,
            may_slip: file.solver.may_slip(),
        })
    }

    fn check_frequency(&self, file: &JobFile, frequency: f64) -> Result<(), JobError> {
        let Inverter { carrier, modulation, dead_time, .. } = self.inverter;
        if frequency.is_nan() || frequency < LEAST_FREQUENCY {
            return refuse(format!(
                "operating_point: at {} rpm the stator's field stands still, and so has no period; give a low speed, such as 10 rpm",
                self.point.rpm
            ));
        }
        if dead_time * frequency > 0.1 {
            return refuse(format!(
                "inverter.dead_time = {dead_time} is over a tenth of the period; it is in seconds, such as 2e-6"
            ));
        }
        let ratio = tidy(carrier / frequency);
        if modulation.has_carrier() && !(1.0..=MAX_TEETH).contains(&ratio) {
            return refuse(format!(
                "inverter.carrier = {carrier}: it must be from 1 to {MAX_TEETH:e} times the frequency of {frequency:.4} Hz, and is in Hz"
            ));
        }
        if !file.solver.needs_a_window() {
            return Ok(());
        }
        if !self.point.frame.kind.is_synchronous()
            && !matches!(self.request, Request::SpeedOnSupply { .. })
        {
            return refuse(
                "solver: a fine_step, or a method other than \"auto\", needs a slip that repeats, and the one that gives a \
                 torque does not; remove it, or give frequency, line_voltage and rpm"
                    .into(),
            );
        }
        if ratio.fract() != 0.0 {
            return refuse(format!(
                "inverter.carrier = {carrier} does not fit the period, as solver.fine_step and methods other than \"auto\" need; remove that, \
                 or take a whole multiple of {frequency} Hz, such as {} or {}",
                ratio.floor() * frequency,
                ratio.ceil() * frequency
            ));
        }
        Ok(())
    }
}

impl Job {
    /// A new search for the machine, if an inverter feeds it.
    pub fn drive(&self) -> Result<Option<Drive>, JobError> {
        let (ModelKeys::Magnetic(keys), Some(magnetic), Some(driven)) =
            (&self.file.model, self.problem.magnetic(), &self.driven)
        else {
            return Ok(None);
        };
        new_drive(keys, magnetic.model(), driven.inverter).map(Some)
    }

    /// The same job, with its inverter set for a point.
    pub fn at(&self, point: &Point) -> Result<Job, JobError> {
        self.changed(self.file.clone(), point)
    }

    /// The job of the steady state at a point on an ideal supply, which the search runs.
    pub fn on_ideal_supply(&self, point: &Point) -> Result<Job, JobError> {
        let mut file = self.file.clone();
        file.inverter.iter_mut().for_each(|keys| keys.modulation = Modulation::Ideal);
        file.output = Default::default();
        // The point then depends on no key that a resumed run may change.
        file.solver = SolverKeys { accuracy: file.solver.accuracy, ..Default::default() };
        self.changed(file, point)
    }

    /// Whether the loss that PWM adds takes a run on an ideal supply. It does not where the ripple
    /// is linearised about just that.
    pub fn needs_an_ideal_run(&mut self) -> Result<bool, JobError> {
        let schedule = self.schedule()?;
        let Some(magnetic) = self.problem.magnetic() else { return Ok(false) };
        let has_one =
            schedule.target.is_some_and(|it| it.linearised) && magnetic.has_sinusoidal_input();
        Ok(schedule.method.is_periodic() && magnetic.carriers().is_finite() && !has_one)
    }

    /// Whether both are at one point, but for another processor's rounding, or neither has one.
    pub fn is_at_point_of(&self, other: &Job) -> bool {
        let figures = |job: &Job| {
            let point = job.driven.as_ref().map(|driven| driven.point);
            point.map_or([[0.0; 2]; 2], |point| [point.voltage, [point.frequency, 0.0]])
        };
        let is_near =
            |([a, b], [c, d]): ([f64; 2], [f64; 2])| (a - c).hypot(b - d) <= 1e-6 * a.hypot(b);
        figures(self).into_iter().zip(figures(other)).all(is_near)
    }

    fn changed(&self, mut file: JobFile, point: &Point) -> Result<Job, JobError> {
        file.operating_point.iter_mut().for_each(|keys| keys.found = Some(*point));
        Job::beside(
            Sources { job: file.to_toml(), ..self.sources.clone() },
            self.discretised.as_ref(),
        )
    }
}
