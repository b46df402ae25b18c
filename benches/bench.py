"""Speed and memory, each ratio measured side by side: bench.py BINARY [PART ...]

Run it with nothing else on the machine. docs/performance.md explains the figures.
"""

import math
import statistics
import sys
from collections.abc import Callable
from pathlib import Path

from harness import (
    PROJECT,
    SHARED,
    Parapulse,
    Run,
    capture,
    getdp_seconds_per_step,
    release,
    report,
    report_two_ranks,
)
from maps import maps
from wheel import wheel

PP_IC = SHARED / "jobs" / "study_pp_ic.toml"
AUTO = SHARED / "jobs" / "study_auto.toml"
BRAUER = "brauer = { k1 = 0.0596, k2 = 3.504, k3 = 123 }"
CHOSEN = "solver={}"
GETDP_STEPS_TO_STEADY_STATE = 17 * 20_000


def transient(steps: int) -> list[str]:
    return ["solver.method=transient", f"solver.duration={steps}e-6"]


def memory(run: Run) -> str:
    return " and ".join(f"{megabytes:.0f} MB" for megabytes in run.megabytes)


def beside_getdp(parapulse: Parapulse) -> None:
    getdp = getdp_seconds_per_step()
    report("GetDP's step", f"{1e3 * getdp:.1f} ms")
    run = parapulse.run(PP_IC, *transient(40_000))
    report("our step, in 40,000 from rest", f"{1e6 * run.seconds_per_step:.0f} µs, {memory(run)}")
    report("  times faster than GetDP's", f"{getdp / run.seconds_per_step:.0f}")
    report("  solves in a step", f"{run.summary['linear_solves'] / 40_000:.2f}")
    report("  misfit", f"{parapulse.misfit(run, 'getdp_pwm_from_rest'):.1e}")

    run = parapulse.run(AUTO, ranks=2)
    report("steady state by auto, 2 ranks", f"{run.seconds:.1f} s, {memory(run)}")
    ratio = GETDP_STEPS_TO_STEADY_STATE * getdp / run.seconds
    report("  times faster than GetDP, extrapolated", f"{ratio:.0f}")
    report("  fine steps", str(run.summary["fine_steps"]))
    report("  effective linear solves", str(run.summary["effective_linear_solves"]))
    report("  misfit", f"{parapulse.misfit(run, 'getdp_steady_pwm'):.1e}")

    run = parapulse.run(AUTO, CHOSEN, ranks=2)
    report("the same without a fine step", f"{run.seconds:.1f} s, {memory(run)}")
    ratio = GETDP_STEPS_TO_STEADY_STATE * getdp / run.seconds
    report("  times faster than GetDP, extrapolated", f"{ratio:.0f}")


def beside_the_release(parapulse: Parapulse) -> None:
    """The release's jobs: with their fine steps by the release, and without by this build."""
    old, sources = release()
    pairs = [[it.run(PP_IC, *transient(10_000)) for it in (parapulse, old)] for _ in range(3)]
    ratio = statistics.median(ours.seconds / theirs.seconds for ours, theirs in pairs)
    report("a fine step, over the release's", f"{ratio:.2f}")
    jobs = [
        sources / "jobs" / f"{name}.toml" for name in ("induction_machine_loaded", "magnet_motor")
    ]
    for job, more in [(AUTO, ["supply.sampling=average"]), *((job, []) for job in jobs)]:
        for name, ranks, threads in [("2 threads", None, 2), ("2 ranks", 2, 1)]:
            kinds = [(old, job, more), (parapulse, job, [CHOSEN])]
            kinds += [] if job == AUTO else [(parapulse, PROJECT / "jobs" / job.name, [])]
            rounds = [
                [it.run(path, *keys, ranks=ranks, threads=threads) for it, path, keys in kinds]
                for _ in range(3)
            ]
            labels = [f"{job.stem}, {name}", "  the example as it is now"]
            for k in range(1, len(kinds)):
                seconds = statistics.median(runs[k].seconds for runs in rounds)
                gain = statistics.median(runs[0].seconds / runs[k].seconds for runs in rounds)
                figure = f"{seconds:.2f} s, {gain:.1f} times faster, {memory(rounds[0][k])}"
                report(labels[k - 1], figure)


def any_speed_and_carrier(parapulse: Parapulse) -> None:
    loaded = PROJECT / "jobs" / "induction_machine_loaded.toml"
    for rpm in (1453.125, 1447, 1450, 1481.3):
        run = parapulse.run(loaded, f"operating_point.rpm={rpm}", ranks=2)
        torque, current = run.summary["torque"]["mean"], run.summary["windings"][0]["rms_current"]
        report(
            f"induction machine, {rpm} rpm",
            f"{run.seconds:.2f} s, {torque:.3f} N m, {current:.4f} A",
        )
    magnet = PROJECT / "jobs" / "magnet_motor.toml"
    for carrier in (5000, 10_000, 40_000):
        run = parapulse.run(
            magnet, "operating_point.rpm=1930", f"inverter.carrier={carrier}", ranks=2
        )
        report(f"magnet motor, 1930 rpm, {carrier} Hz", f"{run.seconds:.2f} s")


def scaling(parapulse: Parapulse) -> None:
    mesh = f"model.mesh='{SHARED / 'meshes' / 'im3kw_17k.msh'}'"
    for name, more in [("4,380 unknowns", []), ("17,499 unknowns", [mesh])]:
        (one, two), gain = report_two_ranks(parapulse, name, AUTO, CHOSEN, *more)
        shared = 2 * (gain - 1) * two.seconds
        report("  not shared, and shared", f"{two.seconds - shared / 2:.2f} s, {shared:.2f} s")
        report("  the same figures", str(one.summary["signals"] == two.summary["signals"]))
    job = PROJECT / "jobs" / "induction_machine.toml"
    small = parapulse.run(job, ranks=2)
    large = parapulse.run(job, f"model.mesh='{large_mesh(parapulse)}'", ranks=2)
    figure = f"{large.seconds:.1f} s, {large.seconds / small.seconds:.0f} times, {memory(large)}"
    report(f"{large.summary['dofs']} unknowns, against {small.summary['dofs']}", figure)


def large_mesh(parapulse: Parapulse) -> Path:
    large = parapulse.scratch / "large.msh"
    geometry = PROJECT / "mesh" / "induction_machine.geo"
    capture("gmsh", "-2", "-setnumber", "size", "0.26", geometry, "-o", large)
    return large


def larger_meshes(parapulse: Parapulse) -> None:
    large = large_mesh(parapulse)
    cases = [
        (PP_IC, SHARED / "meshes" / "im3kw_4400.msh"),
        (PP_IC, SHARED / "meshes" / "im3kw_17k.msh"),
        (PROJECT / "jobs" / "study_pp_ic.toml", large),
    ]
    settings = [*transient(2500), "solver.subintervals=5"]
    runs = [parapulse.run(job, *settings, f"model.mesh='{mesh}'") for job, mesh in cases]
    for run in runs:
        figure = f"{1e6 * run.seconds_per_step:.0f} µs, {run.seconds / runs[0].seconds:.1f} times"
        report(f"a step, in 2,500, on {run.summary['dofs']} unknowns", f"{figure}, {memory(run)}")


def tabulated_iron(parapulse: Parapulse) -> None:
    table = parapulse.scratch / "iron.csv"
    points = [0.025 * k for k in range(93)]
    table.write_text(
        "".join(f"{b},{b * (123 + 0.0596 * math.exp(3.504 * b * b))}\n" for b in points)
    )
    tabulated = f"model.material.0={{ regions = [10000, 20000], bh_curve = '{table}' }}"
    # The ramp keeps the field within the table.
    settings = [*transient(20_000), "supply.ramp=0.02"]
    # The difference is no larger than a shared machine's noise, so it takes many pairs.
    ratios = [
        parapulse.run(PP_IC, *settings, tabulated).seconds / parapulse.run(PP_IC, *settings).seconds
        for _ in range(9)
    ]
    report("a step with a B-H table, over the formula's", f"{statistics.median(ratios):.2f}")


def ranks(parapulse: Parapulse) -> None:
    one, two = (parapulse.run(PP_IC, ranks=count) for count in (1, 2))
    report(f"PP-IC, {one.summary['iterations']} iterations, 1 rank", f"{one.seconds:.1f} s")
    report("  2 ranks", f"{two.seconds:.1f} s, {one.seconds / two.seconds:.2f} times faster")
    report("  memory", memory(two))
    report("  effective linear solves", str(two.summary["effective_linear_solves"]))
    report("  misfit", f"{parapulse.misfit(two, 'getdp_steady_pwm'):.1e}")


def coarse_steps(parapulse: Parapulse) -> None:
    for step in (1e-3, 1e-4, 1e-5):
        # Like a coarse step, each of these starts afresh.
        settings = ["solver.method=transient", "supply.waveform=sine", "supply.ramp=0.04"]
        settings += [f"solver.fine_step={step}", f"solver.duration={400 * step}"]
        run = parapulse.run(PP_IC, *settings, "solver.subintervals=400")
        report(f"a coarse step of {step} s", f"{1e3 * run.seconds_per_step:.1f} ms")


def losses(parapulse: Parapulse) -> None:
    job, steel = PROJECT / "jobs" / "magnet_motor.toml", "model.material.0"
    plain = f"{steel}={{ regions = ['stator iron', 'rotor iron'], {BRAUER} }}"
    lossy = [
        f"{steel}.iron_loss='{SHARED / 'reference' / 'steel_m400_50a_loss.csv'}'",
        f"{steel}.lamination={{ thickness = 5e-4, conductivity = 2.17e6, density = 7650 }}",
        "model.material.1.axial_segments=4",
        "model.material.1.magnet.knee=0.2",
        *(f"model.winding.{k}.wire={{ diameter = 1e-3 }}" for k in range(3)),
    ]
    cases = {"every loss": lossy, "five slices": ["model.rotor.skew_degrees=10"]}
    for name, more in cases.items():
        common = ["solver={}", plain]
        ratios = [
            parapulse.run(job, *common, *more).seconds / parapulse.run(job, *common).seconds
            for _ in range(5)
        ]
        report(f"a point with {name}, over one without", f"{statistics.median(ratios):.2f}")


def operating_points(parapulse: Parapulse) -> None:
    """A point that is asked for by its torque, beside a run at the voltages that were found."""
    magnet = PROJECT / "jobs" / "magnet_motor.toml"
    asked = parapulse.run(magnet, "inverter.modulation=sine-triangle")
    point, windings = asked.summary["operating_point"], asked.summary["windings"]
    known = parapulse.scratch / "known.toml"
    model = magnet.read_text().split("[inverter]")[0].replace("../mesh", str(PROJECT / "mesh"))
    known.write_text(model + '[supply]\nwaveform = "pwm-two-level"\ncarrier = 10000\n')
    voltages = [
        f"model.winding.{k}.phase_degrees={winding['voltage_phase_degrees']}"
        for k, winding in enumerate(windings)
    ]
    voltages += [f"model.rotor.rpm={point['rpm']}", f"supply.frequency={point['frequency']}"]
    voltages += ["supply.amplitude=280", f"supply.depth={point['modulation_index']}"]
    ratios = [
        parapulse.run(magnet).seconds / parapulse.run(known, *voltages).seconds for _ in range(5)
    ]
    report("a magnet motor by torque, over known voltages", f"{statistics.median(ratios):.2f}")

    induction = PROJECT / "jobs" / "induction_machine_loaded.toml"
    asked = parapulse.run(induction, "operating_point={ rpm = 1450, torque = 20 }")
    point = asked.summary["operating_point"]
    given = [f"operating_point.{key}={point[key]}" for key in ("rpm", "frequency", "line_voltage")]
    ratio = asked.seconds / parapulse.run(induction, *given).seconds
    report("an induction machine by torque, over known voltages", f"{ratio:.2f}")


PARTS: dict[str, Callable[[Parapulse], None]] = {
    part.__name__: part
    for part in (
        beside_getdp,
        beside_the_release,
        any_speed_and_carrier,
        scaling,
        larger_meshes,
        tabulated_iron,
        ranks,
        coarse_steps,
        losses,
        operating_points,
        maps,
        wheel,
    )
}

if __name__ == "__main__":
    program = Parapulse(sys.argv[1])
    for name in sys.argv[2:] or PARTS:
        PARTS[name](program)
