"""Runs without a fine step against fixed steps extrapolated to zero: accuracy.py BINARY [WORD]

It prints the table of docs/validation.md, or its rows that hold the word. The word `random` gives
other cases, on which nothing was fitted.
"""

import random
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import PROJECT, Parapulse

MAGNET = "tests/reference/magnet_motor.toml"
OUTER = "tests/reference/outer_rotor.toml"
INDUCTION = "tests/data/small_machine.toml"
CAGE = "tests/reference/cage.toml"
TRANSFORMER = "tests/data/small_transformer.toml"
LOSSY = "model.material.0.iron_loss={ hysteresis = 190, eddy = 1.3, excess = 3 }"
LOSSES = ("winding_loss", "conductor_loss", "ring_loss")


@dataclass
class Case:
    name: str
    job: str
    carrier: int
    step: float
    """The longest of three fixed steps."""
    rpm: float = 0
    more: tuple[str, ...] = ()

    def settings(self) -> list[str]:
        speed = [f"model.rotor.rpm={self.rpm}"] if self.rpm else []
        return [LOSSY, f"supply.carrier={self.carrier}", *speed, *self.more]


CASES = [
    Case("magnet motor, rated", MAGNET, 1000, 4e-6, 2000),
    Case("magnet motor, rated", MAGNET, 4000, 2e-6, 2000),
    Case("magnet motor, no load", MAGNET, 10_000, 1e-6, 2000, ("supply.phase_degrees=-10",)),
    Case("magnet motor, overload", MAGNET, 40_000, 2.5e-7, 2000, ("supply.phase_degrees=30",)),
    Case("outer rotor", OUTER, 2000, 4e-6, 1500),
    Case("outer rotor", OUTER, 16_000, 5e-7, 1500),
    Case("induction motor, no load", INDUCTION, 1000, 8e-6, 1500),
    Case("induction motor, no load", INDUCTION, 5000, 2e-6, 1500),
    Case("induction motor, rated", CAGE, 2000, 5e-6, 1453.125),
    Case("induction motor, overload", CAGE, 10_000, 2e-6, 1312.5),
    Case("transformer, rated", TRANSFORMER, 1000, 8e-6),
    Case(
        "transformer, no load", TRANSFORMER, 5000, 2e-6, 0, ("model.winding.1.load_resistance=1e3",)
    ),
]


def random_cases(count: int) -> Iterator[Case]:
    draw = random.Random(0)
    for k in range(count):
        job = (MAGNET, OUTER, MAGNET, INDUCTION, CAGE, TRANSFORMER)[k % 6]
        more = [f"supply.depth={draw.uniform(0.7, 1):.2f}"]
        frequency, rpm, longest = 50, 1500.0, 8e-6
        if job in (MAGNET, OUTER):
            frequency, rpm, longest = 100, 2000 if job == MAGNET else 1500, 2e-6
            more.append(f"supply.phase_degrees={draw.randint(-25, 20)}")
            for magnet in (1,) if job == MAGNET else (1, 2):
                conductivity = draw.choice([0.5e6, 0.7e6, 1.2e6])
                more.append(f"model.material.{magnet}.conductivity={conductivity}")
                more.append(f"model.material.{magnet}.net_current='zero'")
        elif job == CAGE:
            rpm = draw.choice([1312.5, 1406.25, 1593.75])
        elif job == TRANSFORMER:
            rpm = 0
            more.append(f"model.winding.1.load_resistance={draw.choice([10, 60, 400])}")
        carrier = frequency * round(9 * 20 ** draw.random())
        steps = (8e-6, 4e-6, 2e-6, 1e-6, 5e-7)
        step = next(it for it in steps if it <= min(longest, 1 / (80 * carrier)))
        yield Case(f"random {k}, {Path(job).stem}", job, carrier, step, rpm, tuple(more))


def figures(summary: dict[str, Any]) -> dict[str, float]:
    power, torque = summary["power"], summary["torque"]
    found = {name: power[name] for name in LOSSES} | {"iron loss": power["iron_loss"]["total"]}
    for winding in summary["windings"]:
        found[f"current {winding['name']}"] = winding["rms_current"]
        found[f"THD {winding['name']}"] = winding["thd"]
    return found | ({"torque": torque["mean"], "torque ripple": torque["ripple"]} if torque else {})


def errors(
    case: Case, summary: dict[str, Any], limit: dict[str, float]
) -> Iterator[tuple[float, str]]:
    """Each as the manual defines it."""
    apparent = sum(it["rms_current"] * it["rms_voltage"] for it in summary["windings"])
    for name, value in figures(summary).items():
        scale = abs(limit[name])
        if name in LOSSES:
            scale = max(scale, sum(limit[loss] for loss in LOSSES) / 10)
        elif name == "torque":
            scale = max(scale, apparent / 10 / (case.rpm * 0.10472))
        elif not name.startswith("current"):
            scale *= 3
        yield abs(value - limit[name]) / scale, name


def limit_of(parapulse: Parapulse, case: Case) -> dict[str, float]:
    """From three steps, by a parabola."""
    fixed = [*case.settings(), "supply.sampling=average", "solver={ tolerance = 1e-5 }"]
    long, middle, short = (
        figures(parapulse.run(PROJECT / case.job, *fixed, f"solver.fine_step={step}").summary)
        for step in (case.step, case.step / 2, case.step / 4)
    )
    return {name: (long[name] - 6 * middle[name] + 8 * short[name]) / 3 for name in long}


def row(parapulse: Parapulse, case: Case, limit: dict[str, float]) -> str:
    cells = [case.name, f"{case.carrier / 1000:g}"]
    for accuracy in (0.01, 0.002):
        solver = f"solver={{ accuracy = {accuracy} }}"
        summary = parapulse.run(PROJECT / case.job, *case.settings(), solver).summary
        error, name = max(errors(case, summary, limit))
        label = re.sub(r"^(THD|current) .*", r"\1", name).replace("_", " ")
        estimate = summary["accuracy"]["estimated"]
        cells += [summary["ripple"], f"{100 * error:.2f} ({label})", f"{100 * estimate:.2f}"]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    program = Parapulse(sys.argv[1])
    columns = [f"ripple at {share} % | error, % | estimate" for share in (1, 0.2)]
    print(f"| case | kHz | {' | '.join(columns)} |")
    print("| --- " * 8 + "|")
    for chosen in random_cases(48) if sys.argv[2:] == ["random"] else CASES:
        if all(word in chosen.name for word in sys.argv[2:]):
            print(row(program, chosen, limit_of(program, chosen)), flush=True)
