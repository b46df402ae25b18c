"""Efficiency maps: their time beside single runs of the release, and their error at random points."""

import random
from pathlib import Path
from typing import Any

from harness import PROJECT, Parapulse, release, report, report_two_ranks

LOSSES = ("winding_loss", "conductor_loss", "ring_loss", "pwm_loss", "iron_loss")
CASES = {
    "magnet_motor": [],
    "induction_machine_loaded": [
        "inverter.max_current=12",
        "map.rpm={ from = 300, to = 3000, points = 10 }",
        "map.torque={ from = 3, to = 30, points = 10 }",
    ],
}


def errors(
    parapulse: Parapulse, job: Path, settings: list[str], found: dict[str, Any]
) -> tuple[float, float]:
    """The worst of ten interpolated points: in efficiency, and in a loss as the manual takes it."""
    rows = enumerate(found["state"])
    points = [(s, t) for s, row in rows for t, state in enumerate(row) if state == "interpolated"]
    efficiency = loss = 0.0
    for s, t in random.Random(0).sample(points, min(10, len(points))):
        point = f"operating_point={{ rpm = {found['rpm'][s]}, torque = {found['torque'][t]} }}"
        power = parapulse.run(job, *settings, point, ranks=2).summary["power"]
        power["iron_loss"] = (power["iron_loss"] or {"total": 0})["total"]
        efficiency = max(efficiency, abs(found["efficiency"][s][t] - power["efficiency"]))
        for name in LOSSES:
            scale = max(power[name], power["total_loss"] / 10) * (3 if name == "iron_loss" else 1)
            loss = max(loss, abs(found[name][s][t] - power[name]) / scale)
    return efficiency, loss


def maps(parapulse: Parapulse) -> None:
    old, sources = release()
    for name, settings in CASES.items():
        job = PROJECT / "jobs" / f"{name}.toml"
        single = old.run(sources / "jobs" / job.name, ranks=2).seconds
        two = parapulse.run(job, *settings, ranks=2, verb="map")
        figure = f"{two.seconds:.1f} s, or {two.seconds / single:.1f} runs of the release"
        report(f"a map of {name}, 2 ranks", f"{figure}, {max(two.megabytes):.0f} MB")
        solved = sum(row.count("solved") for row in two.summary["state"])
        report("  full runs", str(solved))
        efficiency, loss = errors(parapulse, job, settings, two.summary)
        report("  error", f"{100 * efficiency:.3f} points, {100 * loss:.2f} % of a loss")

    job = PROJECT / "jobs" / "magnet_motor.toml"
    few, many = (
        parapulse.run(job, f"map.rpm.points={n}", f"map.torque.points={n}", ranks=2, verb="map")
        for n in (20, 64)
    )
    report_two_ranks(parapulse, "the magnet motor's", job, verb="map")
    figure = f"{many.seconds / few.seconds:.1f} times the time, {max(many.megabytes):.0f} MB"
    report("the magnet motor's at 4,096 points", figure)
