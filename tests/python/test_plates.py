"""Image plates, cameras' files, scans of CR-39 and lists of particles."""

import subprocess
import sys

import numpy as np
import tifffile
from desk import BEAM, PICTURE, PRADKIT, Cases
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image


class Plates(Cases):
    def inspect(self, words):
        return self.run_command(f"inspect {words}")

    def pixel(self):
        return self.summary("out")["inputs"]["pixel_width_m"]

    def test_each_format_gives_the_picture_and_its_pixel(self):
        for words, wanted, pixel in [
            ("typhoon.img", PICTURE, 1e-4),
            ("typhoon.inf", PICTURE, 1e-4),
            ("plate.hdf", PICTURE / 1000, 5e-5),
            ("more/picture_packed.hdf", PICTURE, None),
            ("picture.fits", PICTURE, None),
            ("more/picture_extension.fits", PICTURE, 5e-5),
            ("picture.bmp", (PICTURE - 1000) // 4, None),
            ("more/picture_rgb.bmp", (PICTURE[:, :31] - 1000) // 4, None),
            ("cells.mat:shots{2}", 2 * PICTURE, None),
        ]:
            with self.subTest(words):
                assert_allclose(self.inspect(words), wanted, 1e-6)
                assert_allclose(self.pixel() or 0, pixel or 0)

    def test_what_is_ambiguous_is_refused_by_name(self):
        self.refuses("inspect cells.mat", '"shots{1}" (24 × 32), "shots{2}"')
        self.refuses("inspect first_row.csv", "line 1:")
        self.refuses("inspect large_plate.tif", "give --crop or --bin")

    def test_a_plate_beyond_the_limit_is_cropped_and_binned_in_little_memory(self):
        crop = self.inspect("large_plate.tif --crop 0:200,8000:8200")
        whole = tifffile.imread(self.folder / "large_plate.tif")
        assert_array_equal(crop, whole[8000:8200, :200])
        whole = whole + (np.arange(8400) % 101).astype(np.uint8)
        tifffile.imwrite(self.folder / "plain.tif", whole)
        Image.fromarray(whole).save(self.folder / "plain.bmp")
        wanted = whole[5:8395, 100:].reshape(839, 10, 830, 10).sum((1, 3))[::-1]
        for name in "plain.tif", "plain.bmp":
            words = f"{name} --crop 100:8400,5:8398 --bin 10 --flip y"
            assert_array_equal(self.inspect(words), wanted)
        # A new process has no other children, so their peak is the command's.
        script = "import os, resource, sys; os.system(sys.argv[1]); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
        line = f"'{PRADKIT}' inspect plain.tif --bin 10 > /dev/null"
        peak = subprocess.check_output(
            [sys.executable, "-c", script, line], cwd=self.folder
        )
        self.assertLess(int(peak), 100_000)

    def test_a_cr39_scan_is_not_mirrored_frame_by_frame(self):
        sums = self.inspect("ramp.cpsa --pixel 100um").sum(0)
        assert_array_equal(sums, 30 * np.arange(1, 13))
        diameter, contrast, count = np.loadtxt(
            self.folder / "out/tracks.csv", delimiter=",", skiprows=1
        ).T
        large = (diameter >= 7.75e-6) & (diameter <= 12e-6) & (abs(contrast - 15) <= 5)
        small = (diameter >= 0.75e-6) & (diameter <= 2e-6) & (abs(contrast - 60) <= 5)
        self.assertEqual([count[large].sum(), count[small].sum()], [1872, 468])

    def test_a_real_wedge_filter_s_scan_has_no_sawtooth(self):
        self.link("cr39-wrf")
        cuts = "--pixel 50um --contrast 0,35 --diameter 2um,30um"
        sums = self.inspect(f"cr39-wrf/wrf_G093_6hr.cpsa {cuts}").sum(0)
        self.assertEqual(sums.sum(), 57240)
        self.assertLess(np.sum(np.diff(sums) ** 2) / np.sum(sums[1:] + sums[:-1]), 4)

    def test_weights_add_up_and_set_the_noise(self):
        for words in "weights.csv", "weights_w.csv", "weights.csv --columns x,y,weight":
            image = self.inspect(f"{words} --pixel 1mm")
            self.assertEqual([image[:, :2].sum(), image[:, 2:].sum()], [989, 9099])
            gain = self.summary("out")["inputs"]["gain"]
            assert_allclose(gain, (989 + 9 * 9099) / (989 + 9099))
        self.assertEqual(
            self.inspect("weights.csv --pixel 1mm --columns x,y").sum(), 2000
        )
        self.assertIn("left out", self.said("notes"))

    def test_plasmapy_s_stopped_particles_are_left_out_and_its_unknowns_named(self):
        image = self.inspect("plasmapy_stopped.h5 --pixels 16")
        self.assertAlmostEqual(image.sum(), 404, delta=5)
        self.assertLessEqual(image.max(), 6)
        self.inspect("plasmapy_vdir.h5 --pixels 16")
        self.assertIn("from the origin", self.said("notes"))
        self.assertIn("--flip y", self.said("notes"))

    def test_a_camera_s_levels_are_not_taken_for_counts(self):
        line = f"reconstruct camera.tif {BEAM} --pixel 200um --depth 1mm"
        self.run_command(line, "bx")
        self.assertRegex(self.said(), r"Give --gain (3[6-9]|4[0-4])\.")
        self.run_command(f"{line} --gain 40", "bx")
        self.assertNotIn("--gain", self.said())
