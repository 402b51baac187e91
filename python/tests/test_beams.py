"""Fits with a beam of their own in each image, on small shots that are made without pradkit."""

import sys
from pathlib import Path

import numpy as np
import pytest

import pradkit

sys.path.insert(0, str(Path(__file__).parents[2] / "tests/experiments"))
import experiments as e

CAMERA = e.Camera(8e-3, 80e-3, 3e-3, 64)
AT = {
    "source_distance": "8mm",
    "detector_distance": "80mm",
    "pixel": f"{CAMERA.pixel}m",
}
ENERGIES = (18.0, 9.0, 4.0)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def ring(tesla=30.0):
    """It is nearly as broad as the beams' ripples, so a few per cent of it rest on the priors."""
    return e.toroid(tesla, 0.4e-3, 0.25e-3, 0.2e-3, [0.1e-3, -0.15e-3, 0])


def shoot(fields=None, camera=CAMERA, **more):
    beams = [
        e.foil_beam(3000, (1 + 3 / mev) * 1e-3, 3e-3, [5, i])
        for i, mev in enumerate(ENERGIES)
    ]
    return e.shoot(
        fields or [ring()] * 3,
        [camera] * 3,
        ENERGIES,
        e.slab(1.2e-3, 10),
        beams,
        5,
        **more,
    )


def fit(shot, **more):
    more = (
        AT
        | {"energies": [f"{mev}MeV" for mev in shot.energies], "beams": "separate"}
        | more
    )
    return pradkit.fit(shot.images, **more)


def error(result, truth):
    return np.linalg.norm([result.bx, result.by] - truth) / np.linalg.norm(truth)


def test_separate_beams_come_back_with_the_field_on_any_threads():
    shot = shoot()
    result = fit(shot, threads=2)
    assert result.claim == "recovered" and "assumes" in result.verdict
    stated = result.field_error_tesla_m["total"]
    assert error(result, shot.field) < min(0.1, 2.5 * stated / result.field_rms_tesla_m)
    assert np.sqrt(np.mean(result.field_error**2)) == pytest.approx(stated, rel=0.2)
    for found, true in zip(result.fitted_beams, shot.beams, strict=True):
        assert np.linalg.norm(found - true) < 0.03 * np.linalg.norm(true)
    np.testing.assert_array_equal(fit(shot, threads=1).bx, result.bx)

    shared = fit(shot, beams="shared")
    assert shared.claim in ("doubtful", "no-field")
    assert "--beams separate" in " ".join(shared.warnings)


@pytest.mark.slow
def test_growth_is_fitted_if_it_is_stated_and_doubted_if_not():
    strengths = [1, 1.2, 1.5]
    shot = shoot([ring(25 * own) for own in strengths])
    result = fit(shot, evolving=True)
    np.testing.assert_allclose(result.strengths, strengths, rtol=0.05)
    assert error(result, shot.field) < 0.1 and np.all(np.diff(result.arrivals_s) > 0)
    unstated = fit(shot)
    assert unstated.claim in ("doubtful", "no-field")
    assert "growing" in [remark["code"] for remark in unstated.remarks]


def test_spectra_and_a_stated_uniform_field():
    spectra = [[(mev, 0.6), (1.8 * mev, 0.4)] for mev in ENERGIES]
    shot = shoot([e.together(ring(), e.applied(1.0))] * 3, spectra=spectra)
    result = fit(
        shot,
        spectra=[np.array(own) for own in spectra],
        applied_field=["1T", "0T"],
        depth="1.2mm",
    )
    assert error(result, shot.field) < 0.1
    with pytest.raises(ValueError, match="spectrum"):
        fit(shot, spectra=[np.array([[18.0, 1], [20, -0.5]])] * 3)
    with pytest.raises(ValueError, match="spectrum"):
        fit(shot, spectra=[np.array([[18.0, 0], [20, 0]])] * 3)
    with pytest.raises(ValueError, match="overlap"):
        fit(shot, centres=[["0mm", "0mm"], ["50mm", "0mm"], ["0mm", "0mm"]])


def test_one_image_is_enough_until_it_folds():
    shot = shoot([ring(45)] * 3)
    alone = [
        pradkit.fit([shot.images[i]], energy=f"{ENERGIES[i]}MeV", **AT) for i in (0, 2)
    ]
    assert error(alone[0], shot.field) < 0.15 and alone[0].claim in (
        "recovered",
        "approximate",
    )
    assert alone[1].claim in ("doubtful", "no-field")


@pytest.mark.slow
def test_an_electric_part_is_told_from_a_magnetic_one():
    def charged(points):
        square = (points**2).sum(0) / 0.35e-3**2
        return 0 * points, 1.5e12 * points * np.exp(-square)

    shot = shoot([e.together(ring(), charged)] * 3)
    result = fit(shot, electric=True)
    x, y = CAMERA.grid(64)
    truth = (
        1.5e12 * np.sqrt(np.pi) * 0.35e-3 * np.exp(-(x * x + y * y) / 0.35e-3**2) * x
    )
    assert np.linalg.norm(result.ex - truth) < 0.5 * np.linalg.norm(truth)
    assert error(result, shot.field) < max(
        0.1, 2.5 * result.field_error_tesla_m["total"] / result.field_rms_tesla_m
    )


@pytest.mark.slow
def test_a_large_image_is_refined_beyond_the_searched_nodes():
    camera = e.Camera(8e-3, 80e-3, 3e-3, 190)
    beams = [e.foil_beam(400, 1.3e-3, 3e-3, [5, i]) for i in range(2)]
    shot = e.shoot([ring()] * 2, [camera] * 2, (18.0, 6.0), e.slab(1.2e-3, 8), beams, 5)
    assert error(fit(shot, pixel=f"{camera.pixel}m"), shot.field) < 0.1
