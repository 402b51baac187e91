"""Results are typed, and can be kept."""

import os
import pickle
import subprocess
import sys
import typing
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pytest

import pradkit

STORED = Path(__file__).parents[2] / "tests/data/result-format-1.zip"
AT = {"source_distance": "1cm", "detector_distance": "19cm"}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def shoot(energy, **more):
    more = {"method": "deposit", "protons": 1e8, "cocoon": "5T,150um"} | more
    return pradkit.simulate(
        box="1.2mm", pixels=64, pixel="300um", energy=energy, **AT, **more
    )


@pytest.fixture(scope="module")
def results():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fast, slow = (
            shoot("14.7MeV", save_field=True, save_deflection=True),
            shoot("3MeV"),
        )
        y, x = np.mgrid[:64, :64]
        holes = 1e3 * ((x % 8 < 5) & (y % 8 < 5)) + 10
        at = AT | {"energy": "3MeV", "pixel": "300um"}
        read_off = {"lineout": (5, 5, 50, 40), "profile": (31, 31), "depth": "1mm"}
        spot = 1e4 / (1 + np.exp((np.hypot(x - 31.5, y - 31.5) - 10) / 2))
        return [
            fast,
            pradkit.read(fast),
            pradkit.reconstruct(
                fast, resamples=2, clean=True, maps=["current", "doubts"], **read_off
            ),
            pradkit.reconstruct(fast, electric=True, high_pass="500um"),
            pradkit.fit([fast, slow], **read_off),
            pradkit.compare(fast, slow, separate=True),
            pradkit.mesh(holes, reference=holes, **at),
            pradkit.diffusion(
                spot, pinhole_radius="75um", aperture_distance="5mm", depth="1mm", **at
            ),
            pradkit.plan(b_rms="1T", correlation_length="100um", depth="1mm", **at),
            pradkit.field(b_rms="1T", box="1mm", nodes=16),
            pradkit.stack(["HD-V2", "EBT3"], [fast.image / 1e4], pixel="300um", **AT),
        ]


def assert_same(one, other):
    assert (type(one), str(one), one.summary) == (
        type(other),
        str(other),
        other.summary,
    )
    assert (one.report, one.arrays.keys()) == (other.report, other.arrays.keys())
    for name, array in one.arrays.items():
        assert (array.dtype, array.tobytes()) == (
            other.arrays[name].dtype,
            other.arrays[name].tobytes(),
        )


def test_every_attribute_is_declared(results):
    for result in results:
        names = {
            name for name in [*result.arrays, *result.summary] if not name[-1].isdigit()
        }
        declared = {*typing.get_type_hints(type(result)), *dir(type(result))}
        assert names - declared == set(), type(result)


def test_mypy_catches_a_misspelt_attribute_and_a_wrong_type(tmp_path):
    (tmp_path / "user.py").write_text(
        "import pradkit\n"
        "result = pradkit.reconstruct('a.npy')\n"
        "good: float = result.b_rms_tesla + result.field_error_tesla_m['total']\n"
        "result.b_rms_telsa\n"
        "bad: int = result.claim\n"
    )
    settings = os.environ | {"MYPYPATH": str(Path(pradkit.__file__).parents[1])}
    line = [
        sys.executable,
        "-m",
        "mypy",
        "--follow-imports=silent",
        "--ignore-missing-imports",
        "user.py",
    ]
    done = subprocess.run(
        line, cwd=tmp_path, env=settings, capture_output=True, text=True, check=False
    )
    errors = [
        line.split(":")[1] for line in done.stdout.splitlines() if "error:" in line
    ]
    assert errors == ["4", "5"], done.stdout + done.stderr


def test_every_result_comes_back_from_a_file_and_from_a_pickle(results, tmp_path):
    for result in results:
        result.save(tmp_path / "kept.zip")
        assert_same(result, pradkit.load(tmp_path / "kept.zip"))
        assert_same(result, pickle.loads(pickle.dumps(result)))
    assert pradkit.load(tmp_path / "kept.zip").radiographs[1].image.shape == (64, 64)


def test_a_stored_result_of_format_1_opens_whole():
    result = pradkit.load(STORED)
    with np.load(STORED) as plain:
        np.testing.assert_array_equal(result.bx, plain["bx"])
    assert type(result) is pradkit.Reconstruction
    assert np.sqrt(np.mean(result.bx**2 + result.by**2)) == pytest.approx(
        result.field_rms_tesla_m, 0.01
    )
    assert result.spectrum.dtype.names[0] == "k_rad_per_m"
    assert result.files["note.txt"] == b"kept"
    assert result.to_xarray().bx.sizes == {"y": 12, "x": 16}


def test_a_damaged_or_later_file_is_refused(tmp_path):
    path, whole = tmp_path / "kept.zip", STORED.read_bytes()
    for damaged in [b"", whole[:-30], whole[:900] + bytes(200) + whole[1100:]]:
        path.write_bytes(damaged)
        with pytest.raises(ValueError, match="kept.zip cannot be read"):
            pradkit.load(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("result.json", '{"pradkit_result": 2}')
    with pytest.raises(ValueError, match="later pradkit"):
        pradkit.load(path)


def test_xarray_has_the_coordinates_and_the_units(results):
    for result in results:
        assert set(result.to_xarray().variables) >= {
            name for name, array in result.arrays.items() if not array.dtype.names
        }
    result = pradkit.reconstruct(results[0], crop=np.s_[4:60, 0:48], depth="1mm")
    data = result.to_xarray()
    np.testing.assert_allclose(data.x, (np.arange(48) - 31.5) * 15e-6, atol=1e-12)
    np.testing.assert_array_equal(
        data.by.sel(y=result.y[3], method="nearest"), result.by[3]
    )
    units = [data[name].units for name in ("bx", "x", "spectrum_k", "spectrum_s")]
    assert units == ["T m", "m", "rad/m", "T^2 m"]
    assert pradkit.reconstruct(results[0], cgs=True).to_xarray().bx.units == "G cm"
    again = pradkit.read(
        results[0].to_xarray().image.rename(x_detector="x", y_detector="y")
    )
    assert again.inputs["pixel_width_m"] == pytest.approx(300e-6)


def test_a_call_repeats_from_its_shot_file_though_it_was_given_arrays(
    results, tmp_path
):
    mask = np.zeros((64, 64), bool)
    mask[3:6, 50:54] = True
    first = pradkit.reconstruct(
        results[0], mask=[mask, np.s_[60:62, 1:4]], out=tmp_path
    )
    again = pradkit.reconstruct(shot=tmp_path / "shot.toml")
    np.testing.assert_array_equal(first.bx, again.bx)
    assert again.masked_pixels == 12 + 6
