"""Each simulation code's dump, against the closed form that it was filled with."""

import h5py
import numpy as np
import writers
from desk import BEAM, CASES, Cases
from numpy.testing import assert_allclose

SHOT = f"{BEAM} --pixels 20 --pixel 1mm --protons 1e3 --save-field"
LOW, HIGH = np.array([-5e-4, -4e-4, -2.5e-4]), np.array([5e-4, 4e-4, 2.5e-4])
#: ∫By dz of the ramp, along a row of pixels.
RAMP = 5e-3 * (1 + 0.05 * (np.arange(20) - 9.5))


def ramp(x):
    return 10 * (1 + x / 1e-3)


class Codes(Cases):
    def along_row(self, words, name="by"):
        return self.run_command(f"simulate --field {words} {SHOT}", name)[10]

    def assert_ramp(self, words, factor=1):
        with self.subTest(words):
            assert_allclose(self.along_row(words), factor * RAMP, 0.01)

    def test_every_layout_of_the_ramp_gives_it_out_to_the_faces(self):
        for words in [
            "nodes.h5",
            "cell_centred.h5",
            "variable_based.h5",
            "smilei.h5",
            "flash_b",
            "flat.h5 --extrude 0.8mm",
            "flat.h5 --box 1mm,0.8mm,0.5mm",
            "flash_flat --extrude 0.5mm",
            "flash_flat --box 0.5mm",
            "osiris_b2.h5 --plasma-density 2.824e25/m3",
            "nodes.vtk",
            "cells.vti",
            "stretched.vtr",
            *(f"more/{path.name}" for path in CASES.glob("more/ramp_*.vt?")),
        ]:
            self.assert_ramp(words)

    def test_staggered_components_keep_their_places(self):
        for words in "yee.h5", "picongpu.h5":
            found = self.along_row(words, "bx")
            assert_allclose(found, 2.5e-3 * (np.arange(20) - 9.5), 0.01)

    def test_a_finer_level_replaces_the_coarser_within_its_patch(self):
        found = self.along_row("refined.h5")
        assert_allclose(found[7:13], 2 * RAMP[7:13], 0.01)
        assert_allclose(found[[0, 2, 4, 15, 19]], RAMP[[0, 2, 4, 15, 19]], 0.01)

    def test_flash_gives_its_electric_field(self):
        assert_allclose(self.along_row("flash_electric", "ex")[10], 5e4, 0.01)
        assert_allclose(self.load("out/by.npy")[10], RAMP, 0.01)

    def test_what_is_missing_or_left_out_is_named(self):
        for words, key, text in [
            ("dump_no_bx.h5", "warnings", "B/x"),
            ("osiris_b2.h5 --plasma-density 1e25/m3", "warnings", "Bx and Bz"),
            ("nodes.h5 --extrude 1mm", "warnings", "--extrude has no effect"),
            ("flash_b", "notes", "--medium"),
        ]:
            self.along_row(words)
            self.assertIn(text, self.said(key))
        self.along_row("dump_whole.h5")
        self.assertNotIn("lacks", self.said())

    def test_what_cannot_be_traced_says_why(self):
        for words, cause in [
            ("only_rho.h5", "rho is a charge density. B or E must be dumped"),
            ("only_rho.h5 --medium CH:1g/cm3", "rho is a charge density"),
            ("flash_truncated", "8874 of 13312 bytes"),
            ("nodes.bp", "openpmd-pipe"),
            ("flat.h5", "no y axis"),
            ("osiris_b2.h5", "--plasma-density"),
            ("nodes.vtk:H", "FILE:NAME"),
        ]:
            self.refuses(f"simulate --field {words} {SHOT} --out no", cause)

    def test_a_dataset_s_own_unit_is_honoured(self):
        gauss = np.zeros((2, 2, 2, 3))
        gauss[..., 1] = 1e4 * ramp(np.array([-5e-4, 5e-4]))
        with h5py.File(self.folder / "own.h5", "w") as file:
            file.create_dataset("B", data=gauss).attrs["units"] = "G"
            file.create_dataset("H", data=gauss).attrs["units"] = "Oe"
        self.assert_ramp("own.h5:B --box 1mm,0.8mm,0.5mm")
        self.refuses(f"simulate --field own.h5:H --box 1mm {SHOT} --out no", "Oe")
        np.save(self.folder / "B.npy", 1e-4 * gauss)
        for axis, low, high in zip("xyz", LOW, HIGH):
            text = f"{axis} (mm)\n{1e3 * low}\n{1e3 * high}\n"
            (self.folder / f"{axis}.csv").write_text(text)
        self.assert_ramp("B.npy --coordinates x.csv,y.csv,z.csv")

    def test_sdf_puts_a_staggered_sample_on_its_cell_s_upper_face(self):
        nodes = [np.linspace(*own) for own in zip(LOW, HIGH, (11, 9, 5))]
        by = np.broadcast_to(ramp(nodes[0][1:]), (4, 8, 10))
        parts = [("by", "T", 5, by), ("bx", "T", 6, 0 * by), ("bz", "T", 3, 0 * by)]
        (self.folder / "own.sdf").write_bytes(writers.sdf(nodes, parts))
        self.assert_ramp("own.sdf")

    def test_a_plotfile_s_levels_may_be_four_times_finer_and_flat(self):
        def field(level, x, *_):
            return [0 * x, (1 + level) * ramp(x), 0 * x]

        coarse = [((0, 0, 0), (4, 7, 3)), ((5, 0, 0), (9, 7, 3))]
        levels = [coarse, [((12, 8, 0), (27, 23, 15))]]
        for name, rank in ("deep", 3), ("flat", 2):
            boxes = [[(a[:rank], b[:rank]) for a, b in level] for level in levels]
            grid = (LOW[:rank], HIGH[:rank], (10, 8, 4)[:rank], 4)
            writers.plotfile(
                self.folder / name, ["Bx", "By", "Bz"], *grid, boxes, field
            )
            found = self.along_row(f"{name} --extrude 0.5mm")
            assert_allclose(found[7:13], 2 * RAMP[7:13], 0.01)
            assert_allclose(found[[0, 4, 15, 19]], RAMP[[0, 4, 15, 19]], 0.01)

    def test_warpx_gives_one_field_from_its_two_formats(self):
        self.link("warpx")
        line = f"{BEAM} --pixels 31 --pixel 625um"
        found = [
            self.run_command(
                f"simulate --field warpx/{name} {line} --protons 1e3 --save-field", "by"
            )
            for name in ("refined_3d.h5", "plt000000")
        ]
        assert_allclose(found[0][15, 18], 5.06e-3, 0.04)
        assert_allclose(found[0], found[1], atol=1e-7)
        line = (
            f"{BEAM} --pixels 32 --pixel 625um --extrude 1mm --protons 1e3 --save-field"
        )
        flat = self.run_command(f"simulate --field warpx/flat_2d.h5 {line}", "by")[16]
        self.assertEqual(flat.argmax(), 19)
        assert_allclose(flat.max(), 9.91249 * 5e-4, 0.01)

    def test_epoch_s_laser_has_its_listed_peaks(self):
        self.link("epoch")
        bz = self.run_command("inspect epoch/laser_2d.sdf:bz")
        assert_allclose(
            [bz[63, 0], bz.max(), bz.sum()], [433877.1, 433877.1, 1.4205345e7], 1e-6
        )
        ey = self.run_command("inspect epoch/laser_2d.sdf:ey")
        assert_allclose(ey.max(), 1.260929e14, 1e-6)
        said = self.say(
            f"simulate --field epoch/laser_2d.sdf --extrude 1nm {SHOT} --out out --no-plot"
        )
        self.assertIn("not to vary along z", said)
