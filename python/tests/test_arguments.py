"""Quantities, arrays and refusals."""

import subprocess
import sys
import tracemalloc
import warnings

import astropy.units
import numpy as np
import pint
import pytest
import unyt
from astropy.utils.masked import Masked
from cocoon import SETUP
from numpy.testing import assert_allclose, assert_array_equal

import pradkit

Y, X = np.mgrid[-24:24, -30:30]
COUNTS = np.round(100 - 25 * (1 - (r := (X**2 + Y**2) / 60)) * np.exp(-r))
with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    WANTED = pradkit.reconstruct(COUNTS, **SETUP).bx
pytestmark = pytest.mark.filterwarnings("ignore::pradkit.DoubtWarning")
MAKERS = [astropy.units.Quantity, pint.UnitRegistry().Quantity, unyt.unyt_quantity]
PACKAGES = pytest.mark.parametrize("make", MAKERS, ids=["astropy", "pint", "unyt"])


@PACKAGES
def test_quantities_equal_their_text(make):
    found = pradkit.reconstruct(
        COUNTS,
        source_distance=make(10.0, "mm"),
        detector_distance=make(0.19, "m"),
        energy=make(14700.0, "keV"),
        pixel=[make(0.03, "cm"), "300um"],
    )
    # unyt has the electronvolt of 2010.
    assert_allclose(found.bx, WANTED, atol=1e-7 * WANTED.max())


@PACKAGES
def test_fields_and_angles_are_converted(make):
    shot = SETUP | {"pixels": 32, "protons": 20000, "box": "1mm", "pixel": "1mm"}
    wanted = pradkit.simulate(cocoon="5T,200um", cone="3deg", **shot).image
    own = {"cocoon": (make(5e4, "G"), make(0.2, "mm")), "cone": make(3.0, "deg")}
    assert abs(pradkit.simulate(**own, **shot).image - wanted).sum() < 10


def test_an_array_of_a_field_has_its_unit_heeded():
    shot = SETUP | {"pixels": 32, "protons": 20000, "box": "1mm", "pixel": "1mm"}
    tesla = pradkit.field(b_rms="5T", box="1mm", nodes=16).B
    wanted = pradkit.simulate(tesla, **shot).image
    gauss = 1e4 * tesla * astropy.units.G
    assert abs(pradkit.simulate(gauss, **shot).image - wanted).sum() < 10
    with pytest.raises(ValueError, match="carry their own units"):
        pradkit.simulate(gauss, cgs=True, **shot)
    with pytest.raises(ValueError, match="its unit is m"):
        pradkit.simulate(tesla * astropy.units.m, **shot)


@pytest.mark.parametrize(
    "dtype",
    ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", ">f8", ">u2", "g"],
)
def test_every_real_type_gives_one_answer(dtype):
    assert_array_equal(pradkit.reconstruct(COUNTS.astype(dtype), **SETUP).bx, WANTED)


def test_any_strides_give_one_answer():
    records = np.zeros(COUNTS.shape, "u1,f8")
    records["f1"] = COUNTS
    for image in (
        np.asfortranarray(COUNTS),
        COUNTS[::-1, ::-1].copy()[::-1, ::-1],
        COUNTS.repeat(3, axis=1)[:, ::3],
        records["f1"],
        COUNTS.tolist(),
    ):
        assert_array_equal(pradkit.reconstruct(image, **SETUP).bx, WANTED)


def test_numpy_makes_no_copy():
    image = np.full((700, 700), 99, "u2")[::-1, ::2].T
    tracemalloc.start()
    pradkit.reconstruct(image, **SETUP)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < image.nbytes / 4


@pytest.mark.parametrize("masked", [np.ma.masked_array, Masked])
def test_masked_pixels_are_left_out(masked):
    mask = (X == 20) & (abs(Y) < 3)
    found = pradkit.reconstruct(masked(np.where(mask, 1e9, COUNTS), mask=mask), **SETUP)
    assert_array_equal(found.bx, pradkit.reconstruct(COUNTS, mask=mask, **SETUP).bx)
    assert_allclose(found.bx, WANTED, atol=0.01 * WANTED.max())


def test_a_crop_is_in_numpy_s_order():
    found = pradkit.read(COUNTS, crop=np.s_[2:12, :30])
    assert_array_equal(found, COUNTS[2:12, :30])


@pytest.mark.parametrize(
    ("image", "change", "cause"),
    [
        (COUNTS, {"energy": 14.7}, "needs its unit"),
        (COUNTS, {"energy": 3 * astropy.units.m}, "no unit of this quantity"),
        (COUNTS, {"energy": None}, "energy"),
        (COUNTS, {"source_distance": "-1cm"}, "source_distance"),
        (COUNTS, {"clean": "no"}, "True or False"),
        (COUNTS, {"crop": np.s_[::2, :]}, "rows and columns"),
        (COUNTS, {"calibration": COUNTS}, "name of a file"),
        (COUNTS + 0j, {}, "not a real number"),
        (COUNTS[None, None].repeat(2, 0), {}, "shape"),
        (np.zeros((0, 4)), {}, "empty|no pixels|shape"),
        ([[1, 2], [3]], {}, "not an array of numbers"),
        (np.broadcast_to(1.0, (60000, 60000)), {}, "limit"),
        ("-missing.csv", {}, "-missing.csv"),
    ],
)
def test_bad_input_is_named(image, change, cause):
    with pytest.raises(ValueError, match=cause):
        pradkit.reconstruct(image, **SETUP | change)


def test_a_misspelt_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="enrgy"):
        pradkit.reconstruct(COUNTS, enrgy="3MeV")


def test_a_refusal_is_the_command_s_sentence(tmp_path):
    np.save(path := tmp_path / "in.npy", -COUNTS)
    flags = [f"--{name.replace('_', '-')}={text}" for name, text in SETUP.items()]
    line = [
        sys.executable,
        "-m",
        "pradkit",
        "reconstruct",
        path,
        "--out",
        tmp_path / "o",
    ]
    done = subprocess.run(line + flags, capture_output=True, text=True, check=False)
    with pytest.raises(ValueError) as refusal:
        pradkit.reconstruct(path, **SETUP)
    assert done.returncode == 2
    assert str(refusal.value).replace("`", "") in done.stderr.replace("--", "")
