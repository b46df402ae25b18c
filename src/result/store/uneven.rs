//! What format 2 adds: the means of uneven steps, and how far their refinement has come.

use super::hdf::{get, get_array, put, put_array};
use crate::method::{Refinement, Uneven};
use crate::propagator::{Moments, Tally};
use hdf5::{File, Group, Result};

const GROUP: &str = "accuracy";
const SMOOTH: &str = "smooth";
/// The numbers in a [`Moment`](crate::propagator::Moment).
const COLUMNS: usize = 6;

pub fn write(file: &File, uneven: &Uneven, ticks: u64) -> Result<()> {
    let (group, refinement) = (file.create_group(GROUP)?, &uneven.refinement);
    put(&group, "sensitivity", refinement.sensitivity)?;
    put(&group, "ticks", ticks as i64)?;
    put(&group, "linearised", i64::from(refinement.linearised))?;
    put(&group, "splits", i64::from(refinement.splits))?;
    put(&group, "coarser_splits", i64::from(refinement.coarser_splits))?;
    put(&group, "coarser_unsettled", refinement.coarser_unsettled)?;
    put_array(&group, "estimated", refinement.estimated.as_slice(), None)?;
    put_array(&group, "figures", &refinement.last, None)?;
    put_array(&group, "coarser_figures", &refinement.coarser, None)?;
    write_integrals(&group, &uneven.integrals)?;
    if let Some((integrals, tally)) = &uneven.smooth {
        let smooth = group.create_group(SMOOTH)?;
        write_integrals(&smooth, integrals)?;
        put_array(&smooth, "peaks", &tally.peaks, None)?;
        put_array(&smooth, "sums", &tally.sums, None)?;
    }
    Ok(())
}

fn write_integrals(group: &Group, integrals: &Moments) -> Result<()> {
    put(group, "duration", integrals.duration)?;
    put_array::<f64>(group, "integrals", bytemuck::cast_slice(&integrals.signals), Some(COLUMNS))
        .map(drop)
}

/// With the ticks that the signals cover.
pub fn read(file: &File) -> Result<(Uneven, u64)> {
    let group = file.group(GROUP)?;
    let refinement = Refinement {
        estimated: get_array(&group, "estimated")?.first().copied(),
        linearised: get::<u64>(&group, "linearised")? == 1,
        splits: get(&group, "splits")?,
        sensitivity: get(&group, "sensitivity")?,
        last: get_array(&group, "figures")?,
        coarser: get_array(&group, "coarser_figures")?,
        coarser_splits: get(&group, "coarser_splits")?,
        coarser_unsettled: get(&group, "coarser_unsettled").unwrap_or(0.0),
    };
    let smooth = || -> Result<_> {
        let smooth = group.group(SMOOTH)?;
        let tally = Tally::new(get_array(&smooth, "peaks")?, get_array(&smooth, "sums")?);
        Ok((read_integrals(&smooth)?, tally))
    };
    let smooth = group.link_exists(SMOOTH).then(smooth).transpose()?;
    let (times, integrals) = (get_array(file, "time")?, read_integrals(&group)?);
    Ok((Uneven { times, integrals, smooth, refinement }, get(&group, "ticks")?))
}

fn read_integrals(group: &Group) -> Result<Moments> {
    let numbers: Vec<f64> = get_array(group, "integrals")?;
    let signals = numbers.as_chunks::<COLUMNS>().0.iter().map(|&row| bytemuck::cast(row)).collect();
    Ok(Moments { duration: get(group, "duration")?, signals })
}
