//! The turns after which the rotor looks the same, and so the window in which a steady state repeats.

use super::locate::Locator;
use crate::model::magnetic::Model;
use crate::model::magnetic::device::Device;
use crate::model::magnetic::triangle::{Point, distance, radius, rotate};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::f64::consts::TAU;

pub const MAX_PERIODS: usize = 16;
const MAX_PITCHES_IN_A_TURN: usize = 720;
/// A turn is a whole number of pitches if it is within this many of one.
const FIT: f64 = 1e-5;
/// This share of a material may land on another, since its outline may be meshed unevenly.
const STRAY_SHARE: f64 = 0.02;

pub struct RotorShape<'a> {
    model: &'a Model,
    pub locator: Locator,
    /// Those that hold the most of their kind come first: they tell a misfit soonest.
    region: Vec<usize>,
    /// Triangles of one kind have the same material properties.
    kinds: Vec<usize>,
    kind_areas: Vec<f64>,
    /// Each triangle's winding, counted from 1 and with its sign, or 0.
    windings: Vec<f64>,
}

/// How a steady state repeats, as far as the rotor decides it.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub periods: usize,
    pub half_wave: bool,
    /// In rad; none for a rotor that looks the same at every angle.
    pub pitch: Option<f64>,
}

impl<'a> RotorShape<'a> {
    pub fn new(model: &'a Model, turning: &[bool]) -> Self {
        let device = &model.device;
        let mut region: Vec<usize> =
            (0..device.slice_size()).filter(|&k| turning[device.triangles[k][0]]).collect();
        let kinds = kinds(device);
        let mut kind_areas = vec![0.0; device.materials.len() + 1];
        region.iter().for_each(|&index| kind_areas[kinds[index]] += device.triangle(index).area);
        let mut windings = vec![0.0; device.triangles.len()];
        for (w, winding) in device.windings.iter().enumerate() {
            device
                .turn_density(winding)
                .for_each(|(index, density)| windings[index] = density.signum() * (w + 1) as f64);
        }
        let locator = Locator::new(device, &region);
        let share = |index: usize| device.triangle(index).area / kind_areas[kinds[index]];
        region.sort_by_cached_key(|&index| Reverse(share(index).to_bits()));
        Self { model, locator, region, kinds, kind_areas, windings }
    }

    /// The shortest window at a speed in rad/s, and a supply's period in s.
    pub fn window(&self, speed: f64, period: f64) -> Result<Window, String> {
        let turn = speed * period;
        if let Some(window) = self.short_window(turn, MAX_PERIODS) {
            return Ok(window);
        }
        let pitch = self.pitch().unwrap_or(self.model.device.sector.angle());
        let rpm = |turn: f64| turn / period * 60.0 / TAU;
        // Each side's speeds, for ever longer windows, as long as they come nearer.
        let mut speeds = Vec::new();
        for side in [-1.0, 1.0] {
            let mut nearest = f64::INFINITY;
            for periods in 1..=MAX_PERIODS {
                let below = (turn * periods as f64 / pitch).floor();
                let pitches =
                    [0.0, 1.0].map(|further| below + f64::max(side, 0.0) + side * further);
                let mut turns = pitches.into_iter().map(|pitches| pitches * pitch / periods as f64);
                let fitting =
                    turns.find(|&other| self.fits(other * periods as f64, Some(pitch), 1.0));
                if let Some(other) =
                    fitting.filter(|other| (other - turn).abs() < nearest * (1.0 - 1e-9))
                {
                    nearest = (other - turn).abs();
                    speeds.push((rpm(other), periods));
                }
            }
        }
        speeds.sort_by(|a, b| (a.0 - rpm(turn)).abs().total_cmp(&(b.0 - rpm(turn)).abs()));
        let round = |rpm: f64| (rpm * 1e7).round() / 1e7;
        let speeds: Vec<String> =
            speeds.iter().map(|&(rpm, k)| format!("{} (k = {k})", round(rpm))).collect();

        let (like_poles, in_step) = match self.has_magnets() {
            true => (
                ", and bring like poles onto like,",
                " A synchronous machine's supply.frequency must follow its speed.",
            ),
            false => ("", ""),
        };
        Err(format!(
            "model.rotor.rpm = {}: the rotor must turn a whole number of its pitches of {:.6}°{like_poles} in k periods, with k up to \
             {MAX_PERIODS}, for a steady state to repeat. The nearest speeds that do: {}.{in_step} The method \"transient\" takes any speed, and so does \"auto\" without solver.fine_step",
            round(rpm(turn)),
            pitch.to_degrees(),
            speeds.join(", ")
        ))
    }

    /// The least turn that leaves a steady state as it is.
    pub fn full_pitch(&self) -> f64 {
        let pitch = self.pitch().unwrap_or(self.model.device.sector.angle());
        let whole = 2.0 * self.model.device.sector.angle();
        [pitch, 2.0 * pitch].into_iter().find(|&turn| self.looks_alike(turn, 1.0)).unwrap_or(whole)
    }

    /// The window at a turn in a period, if it is of at most so many periods.
    pub fn short_window(&self, turn: f64, most: usize) -> Option<Window> {
        let pitch = self.pitch();
        let periods = (1..=most).find(|&periods| self.fits(turn * periods as f64, pitch, 1.0))?;
        let half_wave = periods % 2 == 1 && self.fits(turn * periods as f64 / 2.0, pitch, -1.0);
        Some(Window { periods, half_wave, pitch })
    }

    fn fits(&self, turn: f64, pitch: Option<f64>, magnet_sign: f64) -> bool {
        pitch.is_none_or(|pitch| (turn / pitch - (turn / pitch).round()).abs() <= FIT)
            && self.looks_alike(turn, magnet_sign)
    }

    /// The least turn after which the rotor looks the same, but for the sign of its magnets.
    pub fn pitch(&self) -> Option<f64> {
        *self.model.pitch.get_or_init(|| self.find_pitch())
    }

    fn has_magnets(&self) -> bool {
        self.region.iter().any(|&index| self.model.remanence[index] != [0.0; 2])
    }

    fn find_pitch(&self) -> Option<f64> {
        let sector = self.model.device.sector;
        let signs: &[f64] = if self.has_magnets() { &[1.0, -1.0] } else { &[1.0] };
        let repeats =
            |share: f64| signs.iter().any(|&sign| self.looks_alike(share * sector.angle(), sign));
        // No pitch divides these. A small turn alone proves nothing: centroids stay in their triangles.
        const ODD_SHARES: [f64; 5] = [0.381_966, 0.236_068, 0.145_898, 0.090_170, 0.455_728];
        if ODD_SHARES.into_iter().all(repeats) {
            return None;
        }
        let divides = |&pitches: &usize| {
            let multiples = ODD_SHARES.iter().map(|share| (share * pitches as f64).ceil() as u32);
            let multiples: BTreeSet<u32> = multiples.chain([1]).collect();
            multiples
                .into_iter()
                .rev()
                .all(|multiple| repeats(f64::from(multiple) / pitches as f64))
        };
        let pitches = (2..=MAX_PITCHES_IN_A_TURN / sector.copies).rev().find(divides).unwrap_or(1);
        Some(sector.angle() / pitches as f64)
    }

    /// Whether a turn brings like onto like, with the magnets' remanence times `magnet_sign`.
    fn looks_alike(&self, turn: f64, magnet_sign: f64) -> bool {
        let (device, remanence) = (&self.model.device, &self.model.remanence);
        let mut strays = vec![0.0; self.kind_areas.len()];
        self.region.iter().all(|&index| {
            let triangle = device.triangle(index);
            let alike = self.locator.find(rotate(triangle.centroid(), turn)).is_some_and(|there| {
                let turned: Point = rotate(remanence[index], turn + there.turn)
                    .map(|b| b * there.sign * magnet_sign);
                self.kinds[index] == self.kinds[there.triangle]
                    && self.windings[index] * there.sign == self.windings[there.triangle]
                    && distance(turned, remanence[there.triangle]) <= 0.25 * radius(turned)
            });
            let kind = self.kinds[index];
            strays[kind] += if alike { 0.0 } else { triangle.area };
            strays[kind] <= STRAY_SHARE * self.kind_areas[kind]
        })
    }
}

/// For each triangle, the first material that behaves like its own, counted from 1; air is 0.
fn kinds(device: &Device) -> Vec<usize> {
    let properties = |k: usize| {
        let material = &device.materials[k];
        (
            &material.law,
            material.conductivity,
            material.zero_net_current,
            material.segment_length,
            material.magnet.map(|m| m.remanence.abs()),
        )
    };
    let first_alike =
        |k: usize| (0..k).find(|&other| properties(other) == properties(k)).unwrap_or(k);
    let kind_of_material: Vec<usize> =
        (0..device.materials.len()).map(|k| first_alike(k) + 1).collect();
    let kind = |index: usize| {
        device.material_of[index]
            .filter(|_| !device.is_air(index))
            .map_or(0, |k| kind_of_material[k])
    };
    (0..device.triangles.len()).map(kind).collect()
}
