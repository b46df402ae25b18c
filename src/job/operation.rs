//! The keys that say how a device is run, apart from those that say what it is.

use super::JobError;
use super::file::{FeedKey, MagneticKeys};
use super::supply::Supply;
use crate::model::magnetic::Operation;
use crate::supply::Source;
use std::f64::consts::PI;

pub fn build(keys: &MagneticKeys, supply: &Supply) -> Result<Operation, JobError> {
    let source = |k: usize| {
        let is_fed = keys.winding[k].feed != FeedKey::Load;
        let direct = keys.winding[k].direct.unwrap_or_default().0;
        is_fed.then(|| Ok(Source { direct, ..supply.for_winding(&keys.winding, k)? })).transpose()
    };
    Ok(Operation {
        speed: keys.rotor.as_ref().and_then(|rotor| rotor.rpm).map_or(0.0, |rpm| rpm.0 * PI / 30.0),
        period: supply.period,
        sources: (0..keys.winding.len()).map(source).collect::<Result<_, _>>()?,
        fine_step: supply.fine_step,
        may_slip: supply.may_slip,
    })
}
