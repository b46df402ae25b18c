"""Runs parapulse and GetDP for the benchmarks, and reads what they give."""

import csv
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parent.parent
SHARED = PROJECT.parent / "shared"

RELEASE = "d32cc41"

# Each rank reports its own peak memory, in kB.
MEASURED = 'exec time -f "peak ${OMPI_COMM_WORLD_RANK:-0} %M" "$@"'


@dataclass
class Run:
    seconds: float
    """Of the whole command, start-up included."""
    megabytes: list[float]
    """Each rank's peak resident memory."""
    summary: dict[str, Any]
    result: Path

    @property
    def seconds_per_step(self) -> float:
        return self.seconds / int(self.summary["fine_steps"])


class Parapulse:
    def __init__(self, binary: str) -> None:
        if not SHARED.is_dir():
            sys.exit(f"The benchmarks need the published meshes and tables in {SHARED}.")
        self.binary = str(Path(binary).resolve())
        self._folder = tempfile.TemporaryDirectory()
        self.scratch = Path(self._folder.name)

    def output(self, *arguments: str | Path) -> str:
        return capture(self.binary, *arguments).stdout

    def run(
        self,
        job: Path,
        *settings: str,
        ranks: int | None = None,
        threads: int = 1,
        verb: str = "run",
    ) -> Run:
        """Without `ranks` there is no launcher."""
        result = self.scratch / "out.h5"
        launcher = [] if ranks is None else ["mpirun", "-n", str(ranks)]
        command = [
            self.binary,
            verb,
            str(job),
            "-o",
            str(result),
            f"--threads={threads}",
            "--quiet",
        ]
        command += [word for setting in settings for word in ("--set", setting)]
        start = time.perf_counter()
        done = capture(*launcher, "sh", "-c", MEASURED, "sh", *command)
        seconds = time.perf_counter() - start
        peaks = sorted((int(r), int(kb)) for r, kb in re.findall(r"peak (\d+) (\d+)", done.stderr))
        summary = json.loads(self.output("show", result, "--json"))
        return Run(seconds, [kb * 1.024e-3 for _, kb in peaks], summary, result)

    def signals(self, run: Run) -> dict[str, list[float]]:
        table = self.scratch / "signals.csv"
        self.output("export", run.result, "-o", table)
        return read_columns(table)

    def misfit(self, run: Run, reference: str) -> float:
        """The largest difference at the reference's times, as a share of that signal's peak."""
        ours, theirs = self.signals(run), read_columns(SHARED / "reference" / f"{reference}.csv")
        steps = [round(moment / ours["time"][0]) - 1 for moment in theirs.pop("time")]
        return max(
            max(abs(ours[name][step] - value) for step, value in zip(steps, values, strict=True))
            / max(map(abs, values))
            for name, values in theirs.items()
        )


def report_two_ranks(
    parapulse: Parapulse, name: str, job: Path, *settings: str, verb: str = "run"
) -> tuple[list[Run], float]:
    """Gives the last runs on one rank and on two, and the median gain.

    Cores share caches and memory. Two separate runs at once tell the most that two could gain.
    """
    twin, gains, limits = Parapulse(parapulse.binary), [], []
    for _ in range(3):
        one, two = (parapulse.run(job, *settings, ranks=count, verb=verb) for count in (1, 2))
        alone = parapulse.run(job, *settings, verb=verb).seconds
        with ThreadPoolExecutor() as pool:
            both = pool.map(lambda it: it.run(job, *settings, verb=verb), (parapulse, twin))
            limits.append(sum(alone / run.seconds for run in both))
        gains.append(one.seconds / two.seconds)
    gain, limit = statistics.median(gains), statistics.median(limits)
    report(f"{name}, 2 ranks", f"{two.seconds:.2f} s, {gain:.2f} times faster than 1")
    report("  two separate runs gain", f"{limit:.2f}")
    return [one, two], gain


def release() -> tuple[Parapulse, Path]:
    """A build of the first release, and its sources. It is kept in the target folder."""
    sources = PROJECT / "target" / RELEASE
    binary = sources / "target" / "release" / "parapulse"
    if not binary.exists():
        sources.mkdir(parents=True, exist_ok=True)
        archive = sources / "sources.tar"
        capture("git", "-C", PROJECT, "archive", "-o", archive, RELEASE)
        capture("tar", "-xf", archive, "-C", sources)
        # Or cargo would take it for a stray member of this project's workspace.
        with (sources / "Cargo.toml").open("a", encoding="utf-8") as manifest:
            manifest.write("\n[workspace]\n")
        build = ["--manifest-path", sources / "Cargo.toml", "--target-dir", sources / "target"]
        capture("cargo", "build", "--release", "--locked", *map(str, build))
    return Parapulse(str(binary)), sources


def capture(*command: str | Path) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{command[0]} ended with status {done.returncode}:\n{done.stderr}")
    return done


def read_columns(path: Path) -> dict[str, list[float]]:
    """By the header's names, without their units."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    return {name.split(" [")[0]: [float(row[k]) for row in rows] for k, name in enumerate(header)}


def getdp_seconds_per_step() -> float:
    return float(capture(SHARED / "peer" / "run", "steps=200", "observe=0").stderr.split()[-1])


def report(name: str, figure: str) -> None:
    print(f"{name:<52} {figure}", flush=True)
