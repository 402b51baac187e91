"""What is read off a field, against the closed forms of a Gaussian cocoon.

Its integral of B along the beam is P(r) = √π B r exp(-r²/w²), around the axis.
"""

from xml.etree import ElementTree

import numpy as np
from desk import BEAM, Desk

TESLA, WIDTH, MU0 = 10, 200e-6, 4e-7 * np.pi


def around(radius):
    return np.sqrt(np.pi) * TESLA * radius * np.exp(-((radius / WIDTH) ** 2))


class Cocoon(Desk):
    def measure(self, flags, protons=1e9, seed=1):
        self.say(
            f"simulate --cocoon {TESLA}T,200um --box 1.6mm {BEAM} --pixels 128 --pixel 240um "
            f"--method deposit --protons {protons} --seed {seed} --out s --no-plot"
        )
        self.say(f"reconstruct s/image.npy {BEAM} --pixel 240um {flags} --out out")
        return self.summary("out")

    def table(self, name):
        return np.genfromtxt(self.folder / f"out/{name}.csv", delimiter=",", names=True)

    def test_lineouts_profiles_fluxes_and_currents(self):
        said = self.measure(
            "--lineout 0um,0um,300um,400um --profile 0um,0um,500um --flux 0um,0um,0um,600um "
            "--current disc:0um,0um,150um --depth 1mm --no-plot"
        )
        near = 0.02 * around(WIDTH / np.sqrt(2))
        line, rings = self.table("lineout_1"), self.table("profile_1")
        np.testing.assert_allclose(
            line["across_T_m"], around(line["distance_m"]), atol=near
        )
        np.testing.assert_allclose(line["along_T_m"], 0, atol=near)
        np.testing.assert_allclose(
            rings["azimuthal_T_m"], around(rings["r_m"]), atol=near
        )
        flux = np.sqrt(np.pi) * TESLA * WIDTH**2 / 2
        self.assertAlmostEqual(said["fluxes"][0]["flux_weber"] / flux, 1, delta=0.02)
        current = 2 * np.pi * 150e-6 * around(150e-6) / MU0
        self.assertAlmostEqual(
            said["currents"][0]["current_ampere_m"] / current, 1, delta=0.02
        )
        self.assertAlmostEqual(
            said["currents"][0]["current_ampere"] * 1e-3 / current, 1, delta=0.02
        )

    def test_a_flux_s_error_covers_its_scatter(self):
        found = [
            self.measure("--flux 0um,0um,0um,400um --no-plot", 1e6, seed)["fluxes"][0]
            for seed in range(1, 13)
        ]
        scatter = np.std([one["flux_weber"] for one in found], ddof=1)
        stated = np.mean([one["error_weber"] for one in found])
        self.assertTrue(0.7 < stated / scatter < 4, stated / scatter)

    def test_a_segment_that_leaves_the_frame_is_refused(self):
        self.measure("--no-plot")
        self.refuses(
            f"reconstruct s/image.npy {BEAM} --pixel 240um --flux 0,0,500,0 --out o",
            "flux",
        )

    def test_each_panel_is_svg_whose_text_is_text(self):
        self.measure("--lineout 10,10,100,100 --depth 1mm --svg")
        panels = [
            ElementTree.parse(path)
            for path in (self.folder / "out").glob("panel_*.svg")
        ]
        self.assertGreaterEqual(len(panels), 7)
        self.assertEqual(
            sum("Lineout 1" in "".join(one.getroot().itertext()) for one in panels), 1
        )
