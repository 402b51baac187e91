"""Meshes, pairs and films that a newcomer brought, whose true fields newcomer.py writes."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from desk import AT, BEAM, Cases
from numpy.testing import assert_allclose

TRUSTED = ("recovered", "noisy", "approximate")
MESH = f"{BEAM} --pixel 200um"
TWO = f"{AT} --energies 14.7MeV,3.3MeV"
FILMS = " ".join(f"rcf/RCF_18{layer}.tif" for layer in "ADFHJ")
RCF = f"stack rcf.txt {FILMS} --layers A,D,F,H,J --calibration rcf/HDV2_3_calibration.csv --channel red"


class Newcomer(Cases):
    @classmethod
    def setUpClass(cls):
        cls.made = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        script = Path(__file__).with_name("newcomer.py")
        subprocess.run([sys.executable, script, cls.made], check=True)

    def setUp(self):
        super().setUp()
        for path in self.made.iterdir():
            (self.folder / path.name).unlink(missing_ok=True)
            (self.folder / path.name).symlink_to(path)

    def error(self, line, truth):
        """Over the pixels that hold a number."""
        found = np.array([self.run_command(line, "bx"), self.load("out/by.npy")])
        true = self.load(f"{truth}_true.npy")
        known = np.isfinite(found)
        return np.linalg.norm((found - true)[known]) / np.linalg.norm(true[known])

    def test_a_mesh_is_right_whatever_its_shape_and_however_its_reference_is_lit(self):
        for words in [
            "square.npy --reference square_plain.npy",
            "square.npy --reference square_half_dark.npy",
            "hexagons.npy --reference hexagons_plain.npy",
            "disc.npy --reference disc_plain.npy --gain 1",
        ]:
            with self.subTest(words):
                self.assertLess(self.error(f"mesh {words} {MESH}", "mesh"), 0.08)
                self.assertIn(self.summary("out")["claim"], TRUSTED)
        radii = np.hypot(*np.meshgrid(*[np.arange(128) - 63.5] * 2))
        known = np.isfinite(self.load("out/bx.npy"))
        self.assertGreater(known[radii < 45].mean(), 0.9)
        self.assertFalse(known[radii > 55].any())

    def test_a_mesh_that_cannot_be_matched_is_not_trusted(self):
        for words, cause in [
            ("square.npy --pitch 1.66mm --beamlet 1000,1000,61,61", "beyond the image"),
            ("hexagons.npy --pitch 1.8mm --beamlet 63.5,63.5,63.5,63.5", "not square"),
        ]:
            self.refuses(f"mesh {words} {MESH} --out no", cause)
        self.run_command(f"mesh square_plain.npy --reference square.npy {MESH}", "bx")
        self.assertNotIn(self.summary("out")["claim"], TRUSTED)
        self.assertIn("less even", self.said())

    def test_a_mesh_gives_the_electric_field_that_deflects_as_much(self):
        line = f"mesh square.npy --reference square_plain.npy {MESH}"
        bx, by = self.run_command(line, "bx"), self.load("out/by.npy")
        ex, ey = self.run_command(f"{line} --electric", "ex"), self.load("out/ey.npy")
        assert_allclose(
            [ex, ey], 5.245e7 * np.array([-by, bx]), 0.01, 1e-3 * abs(ex).max()
        )

    def test_a_fit_is_right_on_a_blob_and_doubts_a_wire_s_tail(self):
        def error(name):
            line = f"fit {name}_fast.npy {name}_slow.npy {TWO} --pixel 312.5um"
            return self.error(line, name)

        for name, limit in ("focus", 0.05), ("mild", 0.08):
            self.assertLess(error(name), limit)
            self.assertEqual(self.summary("out")["doubts"], [])
        error("wire")
        self.assertIn("edge", self.summary("out")["doubts"])

    def test_a_sound_pair_is_consistent(self):
        self.say(
            f"compare sound_fast.npy sound_slow.npy {TWO} --pixel 625um --out out --no-plot"
        )
        self.assertEqual(
            [self.summary("out")[key] for key in ("result", "doubts")],
            ["consistent", []],
        )

    def test_another_command_s_results_do_not_stay_beside_new_ones(self):
        line = f"reconstruct mild_fast.npy {BEAM} --pixel 312.5um --depth 1mm --resamples 3"
        self.run_command(line, "bx_error")
        (self.folder / "out/mine.txt").write_text("notes")
        self.run_command(f"mesh square.npy --reference square_plain.npy {MESH}", "bx")
        left = {path.name for path in (self.folder / "out").iterdir()}
        self.assertEqual(
            left, {*self.summary("out")["outputs"], "summary.json", "mine.txt"}
        )

    def test_a_blank_film_is_left_out(self):
        line = "stack stack.txt dose_1.npy dose_2.npy dose_3_blank.npy --pixel 200um"
        self.assertTrue(np.isfinite(self.run_command(line, "particles_1")).all())
        self.assertIn("left out", self.said())

    def test_a_film_that_was_cut_and_turned_is_laid_on_the_others(self):
        np.save(self.folder / "over.npy", np.rot90(self.load("dose_2_cut.npy")))
        for words in "dose_2_cut.npy --align", "over.npy --rotate 0,102deg":
            line = f"stack stack.txt dose_1.npy {words} --pixel 200um"
            ratio = self.run_command(line, "dose_2") / self.load("out/dose_1.npy")
            self.assertGreater(np.isfinite(ratio).mean(), 0.7)
            self.assertLess(np.sqrt(np.nanmean((ratio / 0.2 - 1) ** 2)), 0.03)

    def test_real_films_are_aligned_and_masked_each_on_its_own(self):
        self.link("rcf")
        edges = self.run_command(RCF, "dose_4")
        plain = np.isnan(self.run_command(f"{RCF} --align", "dose_1")).sum()
        # This film's beam is narrower than the first one's, and must not be dragged after it.
        self.assertGreater(
            np.nansum(self.load("out/dose_4.npy")), 0.9 * np.nansum(edges)
        )
        self.assertLess(np.isnan(self.load("out/dose_4.npy")).mean(), 0.1)
        for words in "--mask rcf_mask.npy", "--masks rcf_mask.npy,,,,":
            masked = np.isnan(self.run_command(f"{RCF} {words}", "dose_1")).sum()
            self.assertGreater(masked, plain + 3000)
