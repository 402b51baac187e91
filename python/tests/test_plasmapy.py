"""The real PlasmaPy's grids and tracker."""

import astropy.units as u
import cocoon
import numpy as np
import pytest
from cocoon import PLACES

import pradkit

pytestmark = pytest.mark.filterwarnings("ignore")
#: Off the axis, so that no mirror image or transpose could pass.
CENTRE = (1.5e-4, -0.6e-4)
STRENGTH = 20


@pytest.fixture(scope="module")
def grid(plasmapy):
    ends = np.array([0.9, 0.85, 0.7]) * u.mm
    grid = plasmapy.plasma.grids.CartesianGrid(-ends, ends, num=[61, 57, 31])
    x, y, z = (axis.to_value("m") for axis in grid.grids)
    parts = cocoon.field(x - CENTRE[0], y - CENTRE[1], z, STRENGTH)
    grid.add_quantities(**{f"B_{axis}": part * u.T for axis, part in zip("xyz", parts)})
    return grid


def track(plasmapy, grid, places, **axes):
    """Protons aimed at these places in the mid-plane."""
    module = plasmapy.diagnostics.charged_particle_radiography.synthetic_radiography
    ends = [0, 0, -1] * u.cm, [0, 0, 19] * u.cm
    tracker = module.Tracker(grid, *ends, verbose=False, **axes)
    aims = np.column_stack([*places, np.full(places[0].size, 0.01)])
    speed = 299792458 * np.sqrt(1 - (938.272088 / (938.272088 + 14.7)) ** 2)
    velocities = speed * aims / np.linalg.norm(aims, axis=1)[:, None]
    tracker.load_particles(np.tile(ends[0], (len(aims), 1)), velocities * u.m / u.s)
    tracker.run()
    return tracker


def spread(count, half):
    """Evenly, with none of the noise of random places: the R2 sequence."""
    steps = np.outer([0.7548776662466927, 0.5698402909980532], np.arange(count))
    return half * (2 * (steps % 1) - 1)


@pytest.mark.parametrize("up", [None, pytest.param([0, 1, 0], marks=pytest.mark.slow)])
def test_a_tracker_s_radiograph_gives_back_the_field(plasmapy, grid, up):
    axes = {"detector_hdir": np.array([1.0, 0, 0])}
    axes |= {} if up is None else {"detector_vdir": np.array(up, float)}
    tracker = track(plasmapy, grid, spread(60000, 8e-4), **axes)
    found = pradkit.reconstruct(pradkit.read(tracker, pixels=48))
    error = cocoon.error([found.bx, found.by], cocoon.integral(found, STRENGTH, CENTRE))
    print(f"error {error:.2%}")
    assert error < 0.05
    assert found.inputs["energy_mev"] == pytest.approx(14.7, rel=1e-4)


def test_the_two_tracers_agree(plasmapy, grid):
    shot = {"energy": "14.7MeV", "pixel": "500um", "pixels": 64, "protons": 3000}
    hits = pradkit.simulate(grid, hits=True, **PLACES, **shot).hits
    hits = hits[(abs(hits[:, :2]) < 7e-4).all(axis=1)]
    tracker = track(plasmapy, grid, hits[:, :2].T)
    theirs = tracker.x[:, :2] - 20 * hits[:, :2]
    error = cocoon.error(hits[:, 2:4] - 20 * hits[:, :2], theirs)
    print(f"difference {error:.3%}")
    assert error < 0.01


def test_what_a_grid_states_is_not_overridden(grid):
    with pytest.raises(ValueError, match="states its own"):
        pradkit.simulate(grid, box="1mm")


def test_a_tracker_s_distances_are_from_its_grid_s_middle(plasmapy):
    low, high = np.array([[-1, -1, 4], [1, 1, 6]]) * u.mm
    grid = plasmapy.plasma.grids.CartesianGrid(low, high, num=5)
    grid.add_quantities(B_x=np.zeros(grid.shape) * u.T)
    tracker = track(plasmapy, grid, spread(400, 4e-4))
    tracker.v[:100] = np.nan
    found = pradkit.read(tracker, pixels=8)
    assert found.inputs["source_distance_m"] == pytest.approx(0.015)
    assert found.inputs["detector_distance_m"] == pytest.approx(0.185)
    assert found.image.sum() == pytest.approx(300, abs=4)
