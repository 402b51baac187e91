"""Arrays whose axes have names, and whose attributes have units."""

import numpy as np
import pytest
import xarray
from cocoon import SETUP
from numpy.testing import assert_allclose, assert_array_equal

import pradkit

PICTURE = 1000 + 10 * np.arange(32) + np.arange(24)[:, None] ** 2


def test_an_image_is_read_by_its_axes_names_and_coordinates():
    places = {
        "x": ("x", 0.2 * np.arange(32), {"units": "mm"}),
        "y": ("y", -300.0 * np.arange(24), {"units": "µm"}),
    }
    found = pradkit.read(xarray.DataArray(PICTURE[::-1].T, places, ("x", "y")))
    assert_array_equal(found.image, PICTURE)
    assert_allclose(
        [found.inputs[f"pixel_{s}_m"] for s in ("width", "height")], [2e-4, 3e-4]
    )


def test_a_field_s_unit_is_honoured_or_refused():
    values = np.zeros((3, 4, 5, 6))
    values[1] = 100
    field = xarray.DataArray(values, dims=("part", "x", "y", "z"), attrs={"units": "G"})
    shot = SETUP | {"box": "1mm", "pixels": 8, "protons": 100, "save_field": True}
    assert pradkit.simulate(field, **shot).by[4, 4] == pytest.approx(1e-5, rel=0.01)
    with pytest.raises(ValueError, match="'Oe'"):
        pradkit.simulate(field.assign_attrs(units="Oe"), **shot)
