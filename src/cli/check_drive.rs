//! What `check` says of a machine on an inverter.

use crate::drive::{Drive, Request};
use crate::job::{Driven, Job, MapJob};
use crate::model::magnetic::Model;
use crate::result::summary::{describe_inverter, significant};
use crate::run::many::full_runs;

/// A usual core's seconds for each unknown: in a full run of a synchronous and of an induction
/// machine, and in a point's held fields.
const RUN_SECONDS: [f64; 2] = [3e-4, 1e-3];
const SKETCH_SECONDS: f64 = 2e-6;

pub fn describe_map(map: &MapJob, job: &Job) -> String {
    let is_induction = job.driven.as_ref().is_some_and(|it| !it.point.frame.kind.is_synchronous());
    let runs = full_runs(map);
    let each =
        runs as f64 * RUN_SECONDS[usize::from(is_induction)] + map.count() as f64 * SKETCH_SECONDS;
    let time = std::time::Duration::from_secs_f64((each * job.problem.unknowns() as f64).ceil());
    format!(
        "{} speeds × {} torques, from about {runs} full runs: roughly {} on one core",
        map.rpm.len(),
        map.torque.len(),
        indicatif::HumanDuration(time)
    )
}

pub fn describe(driven: &Driven, drive: &Drive, model: &Model) -> Vec<(&'static str, String)> {
    let (machine, frame, point) = (&drive.machine, drive.machine.frame, &driven.point);
    let names = machine.terminals.windings.map(|w| &model.device.windings[w].name[..]);
    let pairs = if frame.pole_pairs == 1 { "pair" } else { "pairs" };
    let mut lines = vec![
        ("machine", format!("{}, {} pole {pairs}", frame.kind.name(), frame.pole_pairs)),
        (
            "phases",
            format!(
                "in the order {} for {} rotation",
                names.join(", "),
                if frame.clockwise { "clockwise" } else { "counter-clockwise" }
            ),
        ),
    ];
    let [along, across] = machine.inductances.map(|inductance| significant(1e3 * inductance));
    if frame.kind.is_synchronous() {
        let angle = (10.0 * frame.d_axis_degrees).round() / 10.0 + 0.0;
        lines.push((
            "d axis",
            format!("{angle:.1}° electrical, counter-clockwise from the axis of {}; without current L_d is {along} mH and L_q {across} mH", names[0]),
        ));
    }
    if frame.kind.is_excited() {
        lines.push((
            "EMF",
            format!(
                "{} V rms between lines at 1000 rpm, from {} Wb peak in a winding",
                significant(machine.emf_constant()),
                significant(machine.no_load_flux)
            ),
        ));
    }
    let settings: Vec<String> = describe_inverter(&driven.inverter)
        .into_iter()
        .map(|(label, value)| format!("{label} {value}"))
        .collect();
    lines.push(("inverter", settings.join(", ")));
    let mut text = format!(
        "{} rpm, {} Hz, {} V",
        significant(point.rpm),
        significant(point.frequency.abs()),
        significant(point.line_voltage(&driven.terminals))
    );
    if !matches!(driven.request, Request::SpeedOnSupply { .. }) {
        let current = driven.terminals.line_current(point.current[0].hypot(point.current[1]));
        text =
            format!("about {text}, {} A, {} N m", significant(current), significant(point.torque));
    }
    lines.push(("point", text));
    lines
}
