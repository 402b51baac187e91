"""Times the Python package against the C library and against PlasmaPy's tracker.

python python.py PATH/TO/libcall.so
"""

import contextlib
import ctypes
import io
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any
from unittest import mock

import astropy.units as u
import requests

import pradkit

PLACES: dict[str, Any] = {"source_distance": "1cm", "detector_distance": "19cm"}
BEAM = PLACES | {"energy": "14.7MeV"}


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def against_c(library: ctypes.CDLL) -> None:
    field = pradkit.field(b_rms="2T", box="1mm", nodes=96, envelope=3)
    shot: dict[str, Any] = BEAM | {"pixel": "20um"}
    image = pradkit.simulate(
        field, pixels=1024, protons=8e8, method="deposit", rays=1, **shot
    ).image.astype(float)
    pointer = ctypes.c_void_p(image.ctypes.data)
    pairs = [
        (
            seconds(lambda: pradkit.reconstruct(image, threads=1, **shot)),
            seconds(lambda: library.reconstruct(pointer, 1024)),
        )
        for _ in range(31)
    ]
    own = statistics.median(pair[0] for pair in pairs)
    ratio = statistics.median(own / other for own, other in pairs)
    print(f"| a call at 1024² | {1e3 * own:.0f} ms | {ratio:.2f} × C | ≤ 1.1 |")


def against_plasmapy() -> None:
    offline = mock.patch("requests.get", side_effect=requests.ConnectionError)
    with offline, contextlib.redirect_stdout(io.StringIO()):
        from plasmapy.diagnostics.charged_particle_radiography import (
            synthetic_radiography,
        )
        from plasmapy.plasma.grids import CartesianGrid
    grid = CartesianGrid(-0.5 * u.mm, 0.5 * u.mm, num=64)
    values = pradkit.field(b_rms="1T", box="1mm", nodes=64, envelope=3).B.T
    grid.add_quantities(**{f"B_{a}": part * u.T for a, part in zip("xyz", values)})
    ends = [0, 0, -1] * u.cm, [0, 0, 19] * u.cm
    tracker = synthetic_radiography.Tracker(grid, *ends, verbose=False)
    tracker.create_particles(1e5, 14.7 * u.MeV, max_theta=0.045 * u.rad, random_seed=1)
    theirs = 1e5 / seconds(tracker.run)
    shot: dict[str, Any] = BEAM | {"protons": 1e7, "cone": "0.045rad", "threads": 1}
    ours = 1e7 / seconds(lambda: pradkit.simulate(grid, **shot))
    print(f"| protons a second through 64³ | {ours:.2g} | PlasmaPy: {theirs:.2g} | |")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    against_c(ctypes.CDLL(sys.argv[1]))
    against_plasmapy()
