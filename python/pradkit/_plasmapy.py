"""PlasmaPy's grids and trackers. PlasmaPy itself is not imported."""

import math
import os
import tempfile
from typing import Any

import numpy as np

from ._call import Call
from ._results import Radiograph
from ._run import run
from ._types import Floats, Path

#: These three are exact in SI, or CODATA's of 2018.
LIGHT_SPEED = 299792458.0
ELEMENTARY_CHARGE = 1.602176634e-19
ATOMIC_MASS = 1.66053906660e-27


def is_grid(value: object) -> bool:
    return type(value).__module__.startswith("plasmapy") and hasattr(
        value, "quantities"
    )


def is_tracker(value: object) -> bool:
    return hasattr(type(value), "results_dict")


def vectors(grid: Any, letter: str, unit: str) -> Floats | None:
    """A field indexed [z, y, x, component]. PlasmaPy's components are indexed [x, y, z]."""
    names = [f"{letter}_{axis}" for axis in "xyz"]
    zero = np.zeros(grid.shape)
    parts = [
        grid[name].to_value(unit) if name in grid.quantities else zero for name in names
    ]
    return (
        np.stack([part.T for part in parts], axis=-1)
        if any(map(np.any, parts))
        else None
    )


def with_grid(grid: Any, options: dict[str, Any]) -> dict[str, Any]:
    """`simulate`'s keywords, with those that say what the grid holds and where it lies."""
    if not grid.is_uniform:
        raise ValueError("field: this grid's points are scattered; use a CartesianGrid")
    own = {
        "field": vectors(grid, "B", "T"),
        "electric_field": vectors(grid, "E", "V/m"),
    }
    if options.get("medium") is not None and "rho" in grid.quantities:
        own["density"] = grid["rho"].to_value("kg/m3").T
    if all(values is None for values in own.values()):
        raise ValueError("field: the grid holds no B and no E")
    for name in (
        *own,
        "box",
        "centre",
        "coordinates",
        "cell_centred",
        "axisymmetric",
        "cgs",
    ):
        if options.get(name) is not None and options[name] is not False:
            raise ValueError(f"{name}: a PlasmaPy grid states its own")
    ends = np.array(
        [axis.to_value("m")[[0, -1]] for axis in (grid.ax0, grid.ax1, grid.ax2)]
    )
    box, centre = ends[:, 1] - ends[:, 0], ends.mean(axis=1)
    place = {
        "box": [f"{side}m" for side in box],
        "centre": [f"{middle}m" for middle in centre],
    }
    return options | own | place


def beam(tracker: Any, velocities: Floats) -> dict[str, Any]:
    """The species, and the energy if all the particles have one."""
    charge, mass = float(tracker.q), float(tracker.m)
    squares = np.sum(velocities**2, axis=1) / LIGHT_SPEED**2
    energies = (
        mass * LIGHT_SPEED**2 * (1 / np.sqrt(1 - squares[np.isfinite(squares)]) - 1)
    )
    is_proton = math.isclose(charge / mass, 9.578833e7, rel_tol=1e-5)
    species = (
        "proton" if is_proton else f"{charge / ELEMENTARY_CHARGE},{mass / ATOMIC_MASS}"
    )
    is_single = energies.size and np.ptp(energies) <= 1e-3 * energies.mean()
    return {"species": species, "energy": f"{energies.mean()}J" if is_single else None}


def middle(tracker: Any) -> Floats:
    """The centre of the box that holds all of a tracker's grids."""
    grids = getattr(tracker, "grids", None) or [tracker.grid]
    corners = np.array(
        [
            [end(axis.to_value("m")) for axis in (grid.pts0, grid.pts1, grid.pts2)]
            for grid in grids
            for end in (np.min, np.max)
        ]
    )
    return np.asarray((corners.min(axis=0) + corners.max(axis=0)) / 2, np.float64)


def radiograph(
    tracker: Any, options: dict[str, Any], out: Path | None = None
) -> Radiograph:
    """Bins a tracker's hits, by way of the file that it would save."""
    import h5py  # PlasmaPy needs it too.

    try:
        hits = tracker.results_dict
    except RuntimeError:
        raise ValueError("image: the tracker has not been run") from None
    # The file's reader takes PlasmaPy's usual axes, which are left-handed about the beam.
    along = hits["detector"] - hits["source"]
    sign = -1 if np.dot(tracker.det_vdir, np.cross(along, tracker.det_hdir)) > 0 else 1
    # It measures distances from the origin, so that is put where the axis meets the mid-plane.
    before = (
        along * np.dot(middle(tracker) - hits["source"], along) / np.dot(along, along)
    )
    with tempfile.TemporaryDirectory() as scratch:
        path = os.path.join(scratch, "tracker.h5")
        with h5py.File(path, "w") as file:
            file.attrs.update(source=-before, detector=along - before, pradkit_placed=1)
            file["v"] = hits["v"]
            file.update(
                x=hits["x"], x0=hits["x0"], y=sign * hits["y"], y0=sign * hits["y0"]
            )
        call = Call("inspect")
        call.add_images([path], "image")
        given = {name: value for name, value in options.items() if value is not None}
        call.add_options(beam(tracker, hits["v0"]) | given)
        outcome = run(call, out)
    return Radiograph(outcome._replace(text=outcome.text.replace(path, "<tracker>")))
