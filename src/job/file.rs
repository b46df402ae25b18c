//! The keys of a job file. Their comments are also the JSON Schema's descriptions.

use super::bounds::{Finite, NonNegative, Positive};
use super::drive_keys::{InverterKeys, OperatingPointKeys};
use super::groups::GroupName;
use super::loss_keys::{FrictionKeys, IronLossKeys, LaminationKeys, WireKeys};
use super::map_keys::MapKeys;
use crate::method::{CoarseInput, Method, Ripple, Settings};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The newest version of the format.
pub const FORMAT_VERSION: u32 = 1;

/// A parapulse job. Units are SI, unless a key's name says otherwise.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct JobFile<Model = ModelKeys> {
    /// The version of this format.
    #[serde(default = "first_version")]
    pub format_version: u32,
    pub model: Model,
    pub supply: Option<SupplyKeys>,
    pub inverter: Option<InverterKeys>,
    pub operating_point: Option<OperatingPointKeys>,
    pub map: Option<MapKeys>,
    #[serde(default)]
    pub solver: SolverKeys,
    #[serde(default)]
    pub output: OutputKeys,
}

/// The problem.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum ModelKeys {
    /// A two-dimensional magnetic device.
    Magnetic(Box<MagneticKeys>),
    /// A coil and a resistor across a current source.
    RlCircuit(RlCircuitKeys),
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RlCircuitKeys {
    /// In Ω.
    pub resistance: Positive,
    /// In H.
    pub inductance: Positive,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MagneticKeys {
    /// A Gmsh file, relative to the job.
    pub mesh: String,
    #[serde(default)]
    pub mesh_unit: MeshUnit,
    /// The axial length, in m.
    pub length: Positive,
    /// Lines that no flux crosses.
    #[serde(default)]
    pub zero_potential: Vec<GroupName>,
    #[serde(default)]
    pub connection: ConnectionKey,
    pub symmetry: Option<SymmetryKeys>,
    pub rotor: Option<RotorKeys>,
    pub cage: Option<CageKeys>,
    /// A surface that no material names is air.
    #[serde(default)]
    pub material: Vec<MaterialKeys>,
    #[serde(default)]
    pub winding: Vec<WindingKeys>,
}

/// The unit of the mesh's coordinates.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum MeshUnit {
    #[default]
    M,
    Cm,
    Mm,
    #[serde(alias = "µm")]
    Um,
    #[serde(alias = "inch", alias = "inches")]
    In,
}

/// How the windings that are fed by voltage meet their sources.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ConnectionKey {
    /// Each lies across its own source.
    #[default]
    Separate,
    /// They meet in a floating neutral.
    Star,
    /// Each lies between its own source and the next winding's.
    Delta,
}

/// The mesh is one sector of the device.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SymmetryKeys {
    /// The sectors in the whole device.
    pub copies: usize,
    /// Whether the field changes its sign from one sector to the next.
    #[serde(default)]
    pub antiperiodic: bool,
    /// Pairs of lines that lie one sector apart.
    pub cuts: Option<Vec<Vec<GroupName>>>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RotorKeys {
    /// Counter-clockwise. Required with `[supply]`.
    pub rpm: Option<Finite>,
    /// The stator's circle in the air gap. By default it is found.
    pub stator_edge: Option<GroupName>,
    /// The rotor's, which may be the same. Everything on its side of the gap turns.
    pub rotor_edge: Option<GroupName>,
    /// Where the edges do not tell. By default the stator is the side with more windings, or else the outer one.
    pub position: Option<RotorPosition>,
    /// A meshed ring of air in which to take the torque. By default, all the air in the gap.
    pub torque_region: Option<GroupName>,
    pub friction: Option<FrictionKeys>,
    /// Mechanical, from end to end, about the position that is meshed.
    pub skew_degrees: Option<Finite>,
    /// The straight stacks of a skew in steps, of which the first and the last lie `skew_degrees` apart.
    pub skew_steps: Option<usize>,
    /// The slices that stand for a continuous skew. By default 5, or as many more as it needs.
    pub skew_slices: Option<usize>,
}

/// The side of the air gap that turns.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum RotorPosition {
    Inner,
    Outer,
}

/// Bars joined by two end rings.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CageKeys {
    /// Conducting surfaces. Each connected piece is a bar.
    pub bars: Vec<GroupName>,
    /// Of one ring between two neighbouring bars, in Ω.
    pub ring_resistance: Positive,
    /// Likewise, in H.
    #[serde(default)]
    pub ring_inductance: NonNegative,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MaterialKeys {
    pub name: Option<String>,
    /// Surfaces.
    pub regions: Vec<GroupName>,
    /// 1, unless this, `brauer` or `bh_curve` is given.
    pub relative_permeability: Option<Positive>,
    pub brauer: Option<BrauerKeys>,
    /// A table of B and H, relative to the job.
    pub bh_curve: Option<String>,
    /// In S/m.
    #[serde(default)]
    pub conductivity: NonNegative,
    #[serde(default)]
    pub net_current: NetCurrent,
    pub magnet: Option<MagnetKeys>,
    pub iron_loss: Option<IronLossKeys>,
    pub lamination: Option<LaminationKeys>,
    /// The insulated pieces of a conductor along the axis. Given, even as 1, its currents close at their ends.
    pub axial_segments: Option<u32>,
    /// Its conductivity and its remanence are given at 20 °C.
    pub temperature_celsius: Option<Finite>,
    /// The rise of its resistivity, in 1/K.
    pub temperature_coefficient: Option<Finite>,
}

/// The reluctivity `k1 exp(k2 B²) + k3`, in m/H.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BrauerKeys {
    pub k1: NonNegative,
    pub k2: NonNegative,
    pub k3: Positive,
}

/// The net current of each connected piece of a conductor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum NetCurrent {
    /// Its ends are short-circuited, as by ideal end rings.
    #[default]
    Free,
    /// It is insulated.
    Zero,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MagnetKeys {
    /// In T. A negative one reverses the magnet.
    pub remanence: Finite,
    pub magnetization: MagnetizationKey,
    /// For a parallel magnet, as meshed. By default it points outward through each piece's centroid.
    pub direction_degrees: Option<Finite>,
    /// The change of the remanence, in 1/K.
    pub temperature_coefficient: Option<Finite>,
    /// The flux density at the knee of its curve, at its temperature, in T.
    pub knee: Option<Finite>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum MagnetizationKey {
    Radial,
    Parallel,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WindingKeys {
    /// Its signals are named after it.
    pub name: String,
    /// Surfaces where a positive current comes out of the plane.
    #[serde(default)]
    pub positive: Vec<GroupName>,
    /// Surfaces where it goes into the plane.
    #[serde(default)]
    pub negative: Vec<GroupName>,
    /// The conductors in the positive surfaces, and again those in the negative ones.
    pub turns: Positive,
    /// The conductors in the negative surfaces, where a sector holds another number of them.
    pub negative_turns: Option<Positive>,
    /// Of the whole winding, in Ω. Required where it is fed by voltage.
    pub resistance: Option<NonNegative>,
    /// Of its ends, in H.
    #[serde(default)]
    pub inductance: NonNegative,
    #[serde(default)]
    pub feed: FeedKey,
    /// The phase of its wanted sine.
    #[serde(default)]
    pub phase_degrees: Finite,
    /// In place of the supply's, in V or A.
    pub amplitude: Option<Finite>,
    /// Added to the wave, in V or A. With `amplitude = 0` it makes a field winding.
    pub direct: Option<Finite>,
    /// In Ω, where it is closed by a load.
    pub load_resistance: Option<NonNegative>,
    /// In H, in series with that.
    pub load_inductance: Option<NonNegative>,
    /// Its resistance is given at 20 °C.
    pub temperature_celsius: Option<Finite>,
    /// The rise of its resistance, in 1/K; copper's by default.
    pub temperature_coefficient: Option<Finite>,
    pub wire: Option<WireKeys>,
}

/// What a winding is connected to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FeedKey {
    /// The supply gives its voltage.
    #[default]
    Voltage,
    /// The supply gives its current.
    Current,
    /// A load closes it.
    Load,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SupplyKeys {
    pub waveform: WaveformKey,
    /// In Hz.
    pub frequency: Positive,
    /// In V, or in A where a current is fed. For PWM it is the height of a pulse. Samples are multiplied by it, and need none.
    pub amplitude: Option<Finite>,
    /// The wanted sine's share of the amplitude.
    #[serde(default = "full_depth")]
    pub depth: NonNegative,
    /// Added to every winding's phase. It sets a synchronous machine's load angle.
    #[serde(default)]
    pub phase_degrees: Finite,
    /// The sawtooth's frequency for PWM, in Hz.
    pub carrier: Option<Positive>,
    #[serde(default)]
    pub sampling: Sampling,
    /// In a run from rest, how long the supply takes to come up, in s.
    pub ramp: Option<NonNegative>,
    /// A table of one period for the waveform `samples`, relative to the job.
    pub samples: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum WaveformKey {
    Sine,
    Step,
    PwmThreeLevel,
    PwmTwoLevel,
    Samples,
}

/// What a fine step sees of a switched waveform.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Sampling {
    /// Its exact mean, so that no volt-seconds are lost.
    #[default]
    Average,
    /// Its value at the step's end.
    Point,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SolverKeys {
    #[serde(default)]
    pub method: Method,
    /// The relative error allowed in torque, currents and losses; 0.01 by default.
    pub accuracy: Option<Positive>,
    /// How `auto` treats the switching ripple, where there is no `fine_step`.
    pub ripple: Option<Ripple>,
    /// Equal Backward Euler steps of this length, in s, in place of an accuracy. For a steady
    /// state it must divide the period.
    pub fine_step: Option<Positive>,
    /// How many are stepped at once. By default 12 in a period for `auto` to an accuracy, and else 20.
    pub subintervals: Option<usize>,
    /// In s. By default the method chooses.
    pub coarse_step: Option<Positive>,
    #[serde(default)]
    pub coarse_input: CoarseInput,
    /// On the distance to the steady state for `auto` and `pp-pc`, and else on the jump. By default
    /// it follows from the accuracy, or is 1e-4 with a `fine_step`.
    pub tolerance: Option<Positive>,
    /// Iterations, or periods for `sequential` and `tp-eec`.
    #[serde(default = "default_max_iterations")]
    pub max_iterations: usize,
    /// Of `parareal` and `transient`, in s.
    pub duration: Option<Positive>,
    /// Use half-wave symmetry where it holds. By default only `auto` and `pp-pc` do.
    pub half_wave: Option<bool>,
    /// `rest`, `coarse-periodic`, or the path of an earlier result.
    pub start: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct OutputKeys {
    /// Keep about this many fields, evenly spaced, besides those at the synchronisation points.
    pub frames: usize,
}

fn first_version() -> u32 {
    1
}

fn full_depth() -> NonNegative {
    NonNegative(1.0)
}

fn default_max_iterations() -> usize {
    Settings::new(0.0, 0.0).max_iterations
}
