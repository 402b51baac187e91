"""Each function, against closed forms and the command."""

import json
import subprocess
import sys

import cocoon
import numpy as np
import pytest
from cocoon import PLACES, SETUP
from numpy.testing import assert_allclose, assert_array_equal

import pradkit

pytestmark = pytest.mark.filterwarnings("ignore::pradkit.DoubtWarning")
SHOT = SETUP | {"box": "2mm", "pixels": 96, "method": "deposit", "protons": 1e9}


def shoot(strength, **changes):
    return pradkit.simulate(cocoon=f"{strength}T,250um", **SHOT | changes)


def test_the_donut_has_the_command_s_numbers(reference_data, tmp_path):
    folder = reference_data / "donut"
    flux, *truth = (
        np.loadtxt(folder / f"{name}.dat", delimiter=",")
        for name in ("flux", "Bypath", "Bxpath")
    )
    setup = {
        "source_distance": "1.4cm",
        "detector_distance": "20cm",
        "energy": "14.22MeV",
        "pixel": "152.857um",
    }
    found = pradkit.reconstruct(flux, **setup)
    assert cocoon.error([found.bx, found.by], 1e-6 * np.array(truth)) < 0.025
    flags = [f"--{name.replace('_', '-')}={text}" for name, text in setup.items()]
    line = ["reconstruct", folder / "flux.dat", "--out", tmp_path, *flags]
    subprocess.run([sys.executable, "-m", "pradkit", *line], check=True)
    assert_array_equal(found.bx, np.load(tmp_path / "bx.npy"))
    assert (
        found.verdict == json.loads((tmp_path / "summary.json").read_text())["verdict"]
    )


def test_a_simulated_shot_carries_its_geometry():
    found = pradkit.reconstruct(shoot(5))
    assert cocoon.error([found.bx, found.by], cocoon.integral(found, 5)) < 0.02
    assert found.claim == "recovered"


def test_a_random_field_carries_its_box():
    field = pradkit.field(b_rms="1T", box="1mm", nodes=48, envelope=3)
    shot = {"method": "deposit", "protons": 1e10, "pixels": 64, "save_field": True}
    image = pradkit.simulate(field, **SETUP, **shot)
    assert_array_equal(image, pradkit.simulate(field.B, box="1mm", **SETUP, **shot))
    found = pradkit.reconstruct(image, depth="1mm", maps=["current", "doubts"])
    assert cocoon.error(found.bx, image.bx) < 0.15
    assert found.current.shape == found.doubt_map.shape == (64, 64)
    assert len(found.spectrum.dtype.names) == 6


def test_a_file_s_reference_goes_with_it():
    beam = np.linspace(0.5, 1.5, 96) * np.ones((96, 1))
    known = pradkit.read(1e4 * beam, reference=1e4 * beam, **SETUP)
    assert abs(pradkit.reconstruct(known).bx).max() < 1e-9


def test_two_energies_are_compared_and_fitted():
    shots = [shoot(12, energy=energy, protons=1e7) for energy in ("14.7MeV", "3MeV")]
    found = pradkit.fit(shots)
    assert cocoon.error([found.bx, found.by], cocoon.integral(found, 12)) < 0.1
    bare = pradkit.fit([shot.image for shot in shots], **SETUP | ENERGIES)
    assert_allclose(bare.bx, found.bx, atol=1e-6 * found.bx.max())
    weak = [shoot(2, energy=energy).image for energy in ("14.7MeV", "3MeV")]
    assert "mismatch" not in pradkit.compare(*weak, **SETUP | ENERGIES).doubts
    with pytest.raises(ValueError, match="list of images"):
        pradkit.fit(shots[0])


ENERGIES = {"energy": None, "energies": ["14.7MeV", "3MeV"]}


def test_a_mesh_measures_a_uniform_field():
    shot = SETUP | {"box": ["4mm", "4mm", "1mm"], "pixels": 96, "protons": 2e6}
    shot |= {"mesh": ("60um", "25um"), "aperture_distance": "5mm"}
    bare, bent = (pradkit.simulate(uniform_b=f"0T,{b}T,0T", **shot) for b in (0, 2))
    found = pradkit.mesh(bent, reference=bare)
    assert np.median(found.by) == pytest.approx(2e-3, rel=0.03)
    assert found.beamlets["shift_x_m"].size >= found.matched > 100
    again = pradkit.reconstruct(np.full((96, 96), 1e4), edge_deflection=found, **SETUP)
    assert np.median(again.by) == pytest.approx(2e-3, rel=0.05)


def test_a_stack_s_layers_are_radiographs():
    films = ["aluminium 13um", "HD-V2", "aluminium 500um", "HD-V2"]
    energies = [layer["energy_mev"] for layer in pradkit.stack(films).layers]
    # PSTAR: 10 MeV protons go 0.63 mm in aluminium.
    assert 1 < energies[0] < 1.5 and 9 < energies[1] < 10.5
    beam = {"temperature": "5MeV", "energy_range": ["0.5MeV", "20MeV"], "protons": 2e5}
    shot = pradkit.simulate(
        uniform_b="0T,0T,0T", box="2mm", stack=films, pixels=16, **SETUP, **beam
    )
    scans = [shot.dose_1, shot.dose_2]
    found = pradkit.stack(films, scans, pixel="300um", **PLACES)
    assert_array_equal(found.radiographs[2], found.particles_2)
    assert pradkit.reconstruct(found.radiographs[2]).inputs[
        "energy_mev"
    ] == pytest.approx(energies[1])


def test_diffusion_finds_a_stated_blur():
    hole = {"pinhole_radius": "200um", "aperture_distance": "9mm"}
    shot = SETUP | {"pixels": 64, "protons": 1e6, "box": "2mm", "source_fwhm": "60um"}
    image = pradkit.simulate(uniform_b="0T,0T,0T", **shot, **hole).image
    found = pradkit.diffusion(image, depth="1mm", **SETUP, **hole)
    # The source's 1/e radius is magnified by the distances after and before the hole.
    assert found.width_m == pytest.approx(60e-6 / 1.665 * 191 / 9, rel=0.1)


def test_a_plan_has_the_closed_form_s_angle():
    found = pradkit.plan(b_rms="1T", correlation_length="100um", depth="1mm", **SETUP)
    assert found.rms_angle_rad == pytest.approx(np.sqrt(1e-7) / 0.5562, rel=0.01)
    assert found.regime == "linear"


def test_files_are_written_when_asked(tmp_path):
    found = pradkit.reconstruct(shoot(5), out=tmp_path, csv=True)
    assert_array_equal(np.loadtxt(tmp_path / "bx.csv", delimiter=","), found.bx)
    assert (tmp_path / "report.png").read_bytes() == found.report
