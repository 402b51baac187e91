"""Anisotropy and statistics, on fields and images that are made without pradkit."""

import sys
from pathlib import Path

import numpy as np
import pytest

import pradkit

sys.path.insert(0, str(Path(__file__).parents[2] / "tests/experiments"))
import experiments as e

#: A frame of 1 mm. Its lever arm is 10/1.1 mm, and the rigidity of its protons is 0.5562 T m.
AT = {"source_distance": "10mm", "detector_distance": "100mm", "depth": "1mm"}
LEVER, RIGIDITY = 1e-2 / 1.1, 0.5562
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def waves(side):
    k = 2e3 * np.pi * np.fft.fftfreq(side, 1 / side)
    return np.array(np.meshgrid(k, k))


def filaments(angle, stretch, side=96):
    """Counts in the linear regime, and the modes of the true ∫B dz."""
    kx, ky = waves(side)
    along, across = (
        kx * np.cos(angle) + ky * np.sin(angle),
        ky * np.cos(angle) - kx * np.sin(angle),
    )
    cycles = np.hypot(stretch * along, across) / (2e3 * np.pi)
    rng = np.random.default_rng(4)
    modes = np.fft.fft2(rng.standard_normal((side, side))) * (
        (6 < cycles) & (cycles < 13)
    )
    square = np.linspace(-0.5, 0.5, side) ** 2
    modes = np.fft.fft2(
        np.fft.ifft2(modes).real * np.exp(-14 * (square + square[:, None]))
    )
    contrast = np.fft.ifft2((kx**2 + ky**2) * modes).real
    scale = 0.15 / abs(contrast).max()
    field = 1j * np.array([ky, -kx]) * modes * scale * RIGIDITY / LEVER / side**2
    return (
        rng.poisson(2e4 * (1 + scale * contrast)).astype(float),
        field,
        (along, across),
    )


def reconstruct(image, **options):
    pixel = f"{11 / len(image)}mm"
    return pradkit.reconstruct(image, **AT, pixel=pixel, energy="14.7MeV", **options)


@pytest.mark.parametrize("degrees", [0, 35, 120])
def test_filaments_give_their_ratio_direction_and_lengths(degrees):
    image, field, parts = filaments(np.radians(degrees), 3)
    result = reconstruct(image)
    found, power = result.anisotropy, (abs(field) ** 2).sum(0)
    small, large = np.linalg.eigvalsh(
        np.einsum("iab,jab->ij", field, field.conj()).real
    )
    assert found["significant"] and "--symmetry-axis" in result.verdict
    assert found["ratio"] == pytest.approx(np.sqrt(large / small), rel=0.1)
    assert abs(np.sin(found["angle_rad"] - np.radians(degrees))) < 0.08
    lengths = [power.sum() / (abs(part) * power).sum() for part in parts]
    assert [found["length_along_m"], found["length_across_m"]] == pytest.approx(
        lengths, rel=0.15
    )
    cell = np.prod(found["k_step_rad_per_m"])
    assert result.spectrum_2d.sum() * cell == pytest.approx(power.sum(), rel=0.1)
    assert result.to_xarray().spectrum_2d.dims == ("ky", "kx")

    exact = np.sqrt((abs(parts[1]) * power).sum() / 1e-3)
    for axis in ("auto", f"{degrees}deg"):
        symmetric = reconstruct(image, symmetry_axis=axis)
        assert symmetric.b_rms_tesla == pytest.approx(exact, rel=0.05)
        assert "symmetric about" in symmetric.verdict
    assert result.b_rms_tesla < 0.87 * exact


def test_an_isotropic_field_keeps_its_b_rms():
    result = reconstruct(filaments(0, 1)[0])
    assert not result.anisotropy["significant"] and "B_rms is" in result.verdict


def test_a_stretched_field_is_solenoidal_and_runs_along_its_stretch():
    made = {
        "b_rms": "1T",
        "box": "1mm",
        "nodes": 32,
        "k_min": "50/mm",
        "k_max": "90/mm",
        "stretch": "1,3,1",
    }
    field = pradkit.field(**made).B.astype(float)
    modes = np.fft.fftn(field, axes=(0, 1, 2))
    k = np.stack(np.meshgrid(*[np.fft.fftfreq(32)] * 3, indexing="ij")[::-1], -1)
    assert abs((k * modes).sum(-1)).max() < 1e-4 * abs(modes).max()
    x, y, z = (field**2).mean((0, 1, 2))
    # With k_y a third of the others, the mean squares are as 1 + 1/9 to 2 to 1 + 1/9.
    assert x + y + z == pytest.approx(1, rel=1e-5)
    assert 2 * y / (x + z) == pytest.approx(1.8, rel=0.15)


def test_a_stretched_slab_deflects_as_its_cube_does():
    made = {"b_rms": "1T", "box": "1mm", "nodes": 64, "stretch": "1,2,1"}
    made |= {"k_min": "70/mm", "k_max": "150/mm"}
    paths = pradkit.field(**made).B[..., :2].mean(0) * 1e-3
    slab = pradkit.field(**made, deflection=True, energy="14.7MeV").deflection
    assert slab.std() * RIGIDITY == pytest.approx(paths.std(), rel=0.15)


def scattered(tesla, sigma, mevs=(14.7, 3.0), side=48, fine=12):
    """Images through a thin Kolmogorov screen that is periodic over three frames."""
    nodes = 3 * side * fine // 2
    k = np.hypot(*waves(nodes)) / 3
    cycles = k / (2e3 * np.pi)
    rng = np.random.default_rng(11)
    colour = np.where(
        (cycles >= 4) & (cycles <= 16), np.maximum(cycles, 1) ** (-23 / 6), 0
    )
    line = (np.arange(nodes) + 0.5) / nodes * 3 - 1.5
    potential = np.fft.ifft2(colour * np.fft.fft2(rng.standard_normal(k.shape))).real
    modes = np.fft.fft2(potential * np.exp(-4 * sigma * (line**2 + line[:, None] ** 2)))
    frames = 9 if sigma else 1
    square = frames * 2 / (np.pi * 1e-3) * (k**3 * abs(modes) ** 2).sum() / nodes**4
    paths = np.fft.ifft2(1j * waves(nodes) / 3 * modes).real * tesla / np.sqrt(square)
    images = []
    for mev in mevs:
        shift = 1e3 * LEVER * paths / (RIGIDITY * np.sqrt(mev / 14.7))
        x, y = (np.array(np.meshgrid(line, line)) + shift + 1.5) % 3 - 1.5
        counts = np.histogram2d(y.ravel(), x.ravel(), side, [[-0.5, 0.5]] * 2)[0]
        images.append(rng.poisson(counts * 8).astype(float))
    return images


def statistics(images, energies="14.7MeV,3MeV", **options):
    pixel = f"{11 / len(images[0])}mm"
    return pradkit.statistics(images, **AT, pixel=pixel, energies=energies, **options)


def test_a_folded_beam_gives_the_strength_on_any_number_of_threads():
    images = scattered(15, 3)
    result = statistics(images, envelope=3, threads=1)
    assert result.extent == "both" and result.regime in ("caustic", "diffusive")
    assert abs(result.b_rms_tesla - 15) < 2 * result.b_rms_error_tesla < 7
    assert "pradkit statistics" in reconstruct(images[1]).verdict
    again = statistics(images, envelope=3, threads=3)
    np.testing.assert_array_equal(again.measures, result.measures)
    assert again.b_rms_tesla == result.b_rms_tesla
    assert [own.mean() for own in result.examples] == pytest.approx(
        [own.mean() for own in images], rel=0.02
    )


def test_two_energies_tell_a_weak_field_from_one_that_diffuses_the_frame():
    weak, strong = scattered(0.5, 0), scattered(60, 0)
    assert statistics(weak, envelope=0).b_rms_range_tesla[1] < 1.5
    found = statistics(strong, envelope=0)
    assert found.claim == "lower-bound" and 10 < found.b_rms_tesla < 60
    alone = statistics(strong[1:], "3MeV", envelope=0)
    assert alone.extent in ("lower-bound", "neither") and "energy" in alone.verdict


def test_a_ring_is_no_gaussian_field():
    camera = e.Camera(10e-3, 100e-3, 1e-3, 48)
    ring, beam = e.toroid(25, 0.25e-3, 0.08e-3, 0.2e-3), e.capsule(500, 0, 1e-3, 1)
    images = [
        e.expose(ring, camera, [(mev, 1)], e.slab(1e-3, 10), beam, 1)
        for mev in (14.7, 3)
    ]
    result = statistics(images)
    assert (result.extent, result.claim) == ("unexplained", "doubtful")


def test_noise_alone_gives_no_field():
    images = list(np.random.default_rng(2).poisson(500, (2, 32, 32)).astype(float))
    result = statistics(images, envelope=3)
    assert (result.extent, result.claim) == ("upper-bound", "no-field")


def test_what_cannot_be_matched_is_refused():
    flat = [np.full((40, 40), 100.0)] * 2
    with pytest.raises(ValueError, match="at least 32"):
        statistics([own[:31] for own in flat])
    with pytest.raises(ValueError, match="at most 4"):
        statistics(flat * 3, "1MeV,2MeV,3MeV,4MeV,5MeV,6MeV")
    with pytest.raises((TypeError, ValueError), match="depth"):
        pradkit.statistics(flat, energies="3MeV,9MeV")
    with pytest.raises(ValueError, match="one region"):
        statistics(flat, centres="0mm:0mm,4mm:0mm")
