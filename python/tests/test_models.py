"""Models and volumes, on small shots that are made without pradkit."""

import sys
from pathlib import Path

import numpy as np
import pytest

import pradkit

sys.path.insert(0, str(Path(__file__).parents[2] / "tests/experiments"))
import experiments as e
import volumes as v

CAMERA = e.Camera(10e-3, 100e-3, 3e-3, 64)
AT = {
    "source_distance": "10mm",
    "detector_distance": "100mm",
    "pixel": f"{CAMERA.pixel}m",
    "energy": "10MeV",
}
RING = {
    "kind": "toroid",
    "strength": "8T",
    "radius": "0.4mm",
    "width": "0.25mm",
    "depth": "0.2mm",
}
TRUE = e.toroid(24, 0.4e-3, 0.25e-3, 0.2e-3)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def shoot(field, beam=None):
    beam = beam or e.foil_beam(1500, 1.5e-3, 3e-3, 7)
    return e.expose(field, CAMERA, [(10.0, 1.0)], e.slab(1.4e-3, 20), beam, 7)


@pytest.fixture(scope="module")
def image():
    return shoot(TRUE)


def assert_found(result, key, truth, share):
    value, error = (result.parts[0][own][key] for own in ("values", "errors"))
    assert result.claim == "recovered"
    assert abs(value - truth) < min(4 * error, share * abs(truth))


def test_a_part_s_values_come_back_from_three_times_off_on_any_threads(image):
    part = RING | {"radius": "0.15mm", "free": ["strength", "radius", "centre"]}
    result = pradkit.model([part], [image], **AT)
    assert_found(result, "strength", 24, 0.04)
    assert_found(result, "radius", 0.4e-3, 0.02)
    assert result.free == ["1 strength", "1 radius", "1 centre x", "1 centre y"]
    assert pradkit.model([part], [image], threads=1, **AT).parts == result.parts


@pytest.mark.slow
def test_a_grid_s_scale_and_a_function_s_value_come_back(image):
    line = np.linspace(-1.2e-3, 1.2e-3, 61)
    points = np.array(np.meshgrid(line, line, line, indexing="ij")[::-1]).reshape(3, -1)
    grid = TRUE(points)[0].T.reshape(61, 61, 61, 3) / 2.5
    part = {"kind": "grid", "file": grid, "box": "2.4mm", "free": "scale"}
    assert_found(pradkit.model([part], [image], **AT), "scale", 2.5, 0.05)

    def own(points, tesla):
        return TRUE(points.T)[0].T * tesla / 24

    part = {
        "function": own,
        "values": {"tesla": 10},
        "reach": "0.3mm",
        "free": ["tesla"],
    }
    assert_found(pradkit.model([part], [image], **AT), "tesla", 24, 0.04)
    with pytest.raises(ZeroDivisionError):
        pradkit.model(
            [part | {"function": lambda points, tesla: 1 // 0}], [image], **AT
        )


def test_a_mesh_s_image_is_fitted_given_the_mesh():
    def meshed(x, y):
        return 1500.0 * np.all(
            [abs((own / 300e-6 + 0.5) % 1 - 0.5) < 1 / 3 for own in (x, y)], axis=0
        )

    mesh = {"mesh": ["150um", "50um"], "aperture_distance": "5mm"}
    result = pradkit.model(
        [RING | {"free": "strength"}], [shoot(TRUE, meshed)], **mesh, **AT
    )
    assert result.parts[0]["values"]["strength"] == pytest.approx(24, rel=0.04)


@pytest.mark.slow
def test_values_that_look_alike_are_named_and_a_wrong_model_is_not_trusted(image):
    result = pradkit.model([RING | {"free": ["strength", "depth"]}], [image], **AT)
    assert result.alike == [["1 strength", "1 depth"]]
    ball = {
        "kind": "sphere",
        "charge": "1nC",
        "radius": "0.3mm",
        "free": ["charge", "radius"],
    }
    assert pradkit.model([ball], [image], **AT).claim == "doubtful"


def test_simulate_takes_the_same_model():
    part = RING | {"strength": "24T"}
    made = pradkit.simulate(
        model=[part], pixels=64, protons=1500 * 64**2, no_noise=True, **AT
    ).image
    seen = shoot(TRUE, lambda x, y: 1500 + 0 * x)
    assert np.mean((seen - made) ** 2 / made) == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        (RING | {"kind": "torus"}, "none of loop"),
        (RING | {"strenght": "1T"}, "the nearest is strength"),
        (RING | {"free": ["current"]}, "has only strength"),
        (RING | {"strength": "0T", "free": ["width"]}, "no effect"),
    ],
)
def test_a_bad_part_is_refused(image, part, cause):
    with pytest.raises(ValueError, match=cause):
        pradkit.model([part], [image], **AT)


def test_one_view_of_a_plume_gives_its_field_which_simulate_takes_back(tmp_path):
    scene = v.plume(60, seed=21)
    at = {
        "source_distance": "10mm",
        "detector_distance": "150mm",
        "pixel": "400um",
        "energy": "14.7MeV",
    }
    with pytest.raises(ValueError, match="axis of symmetry"):
        pradkit.volume(scene.images, box="2mm", **at)
    result = pradkit.volume(
        scene.images, box="2mm", axis=scene.axis, out=tmp_path, **at
    )
    assert result.claim == "recovered" and v.error(scene, result.B) < 0.06

    r, z = (
        own.ravel()
        for own in np.meshgrid(np.linspace(0, 1e-3, 41), np.linspace(-1e-3, 1e-3, 81))
    )
    outward = np.cross(scene.axis, [0, 0, 1]) / np.linalg.norm(
        np.cross(scene.axis, [0, 0, 1])
    )
    around = scene.field(np.outer(r, outward) + np.outer(z, scene.axis)) @ np.cross(
        scene.axis, outward
    )
    assert result.peak_current_ampere == pytest.approx(
        max(r * around / 2e-7, key=abs), rel=0.08
    )
    assert result.toroidal_flux_weber == pytest.approx(
        around.sum() * 25e-6**2, rel=0.08
    )

    made = [
        pradkit.simulate(
            field,
            pixels=96,
            protons=1000 * 96**2,
            method="deposit",
            no_noise=True,
            **at,
        ).image
        for field in (result, tmp_path / "B.vti")
    ]
    np.testing.assert_allclose(made[0], made[1], rtol=1e-3)
    assert np.mean((scene.images[0] - made[0]) ** 2 / made[0]) < 1.3


def test_plan_names_the_view_that_leaves_the_plane():
    plan = AT | {"b_rms": "1T", "depth": "1mm", "correlation_length": "100um"}
    flat = [[np.sin(turn), 0, np.cos(turn)] for turn in np.arange(4) * np.pi / 4]
    result = pradkit.plan(view=flat, **plan)
    assert result.views_miss_a_part and abs(result.next_view[1]) > 0.8
    assert not pradkit.plan(view=[*flat, result.next_view], **plan).views_miss_a_part
