"""Reads the RL circuit's result on a sine with h5py, and compares it with the closed form.

Usage: check_result.py OUT.h5
"""

import sys
import tomllib

import h5py  # type: ignore[import-untyped]
import numpy as np
from numpy.testing import assert_allclose

COUNTS = (
    "format_version",
    "iterations",
    "ranks",
    "dofs",
    "fine_steps",
    "linear_solves",
    "effective_linear_solves",
    "effective_steps",
)


def main(path: str) -> None:
    with h5py.File(path) as result:
        assert all(result.attrs[name] >= 1 for name in COUNTS)
        assert result.attrs["converged"] == 1 and result.attrs["wall_seconds"] > 0
        assert len(result["convergence/jump"]) == result.attrs["iterations"]
        job = tomllib.loads(result.attrs["job"])
        model, supply, step = job["model"], job["supply"], job["solver"]["fine_step"]
        assert result.attrs["method"] == job["solver"]["method"]

        time = step * np.arange(1, round(1 / (supply["frequency"] * step)) + 1)
        assert_allclose(result["time"], time)

        # Backward Euler turns d/dt into (1 - exp(-j omega step)) / step.
        omega = 2 * np.pi * supply["frequency"]
        rate = (1 - np.exp(-1j * omega * step)) / step
        source = supply["amplitude"] * np.exp(1j * omega * time)
        flux = source / (rate / model["resistance"] + 1 / model["inductance"])
        for name, unit, phasor in ("source", "A", source), ("flux", "Wb", flux):
            signal = result["signals"][name]
            assert signal.attrs["unit"] == unit
            assert_allclose(signal, phasor.imag, atol=1e-4 * abs(phasor[0]))


if __name__ == "__main__":
    main(sys.argv[1])
