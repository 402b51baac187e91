"""Shot files, shapes and campaigns."""

import csv
import shutil
import zipfile
from pathlib import Path

import numpy as np
import roifile
from desk import BEAM, Desk

STORED = Path(__file__).resolve().parents[1] / "data"
HEAD = """\
source-distance = "1cm"
detector-distance = "19cm"
pixel = "200um"
energy = "14.7MeV"
"""


def blob(seed, side=48):
    y, x = np.mgrid[:side, :side] - (side - 1) / 2
    square = (x * x + y * y) / 6**2
    return np.random.default_rng(seed).poisson(
        4e4 * (1 + 0.3 * (1 - square) * np.exp(-square))
    )


class Shots(Desk):
    def setUp(self):
        super().setUp()
        (self.folder / "data").mkdir()
        for seed, name in enumerate("abc"):
            np.save(self.folder / f"data/{name}.npy", blob(seed))

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def assert_same_arrays(self, first, second):
        names = sorted(path.name for path in (self.folder / first).glob("*.npy"))
        self.assertTrue(names)
        for name in names:
            one, other = (self.folder / own / name for own in (first, second))
            self.assertEqual(one.read_bytes(), other.read_bytes(), name)


class Files(Shots):
    def test_a_file_says_what_the_flags_would_and_its_paths_are_its_own(self):
        self.write("data/shot.toml", f'{HEAD}clean = true\n[[image]]\nfile = "a.npy"')
        self.say("reconstruct --shot data/shot.toml --out file --no-plot")
        self.say(
            f"reconstruct data/a.npy {BEAM} --pixel 200um --clean --out flags --no-plot"
        )
        self.assert_same_arrays("file", "flags")

    def test_an_image_overrides_the_top_and_a_flag_overrides_both(self):
        self.write("s.toml", f'{HEAD}[[image]]\nfile = "data/a.npy"\nenergy = "3MeV"')
        for flag, energy in [("", 3), ("--energy 5MeV", 5)]:
            self.say(f"inspect --shot s.toml {flag} --out out --no-plot")
            self.assertAlmostEqual(self.summary("out")["inputs"]["energy_mev"], energy)

    def test_every_run_repeats_bit_for_bit_from_another_folder(self):
        at = "--source-distance 1cm --detector-distance 19cm --pixel 200um"
        pair = f"data/a.npy data/b.npy {at} --energies 14.7MeV,9MeV"
        self.write("films.txt", "aluminium 13um\nHD-V2\nEBT3\n")
        np.save(self.folder / "data/dose.npy", blob(5) / 1e4)
        (self.folder / "elsewhere").mkdir()
        for line in [
            f"reconstruct data/a.npy {at} --energy 3MeV --depth 1mm --resamples 3 --mask disc:3,4,2",
            f"fit {pair}",
            f"compare {pair} --separate",
            "inspect data/a.npy --flip x --bin 2",
            f"stack films.txt data/dose.npy {at}",
            "field --b-rms 1T --box 1mm --nodes 16 --seed 4",
            f"simulate --cocoon 5T,200um --box 1mm {BEAM} --protons 1e4 --pixels 24",
        ]:
            with self.subTest(line):
                self.say(f"{line} --out first --no-plot", (0, 3))
                home, self.folder = self.folder, self.folder / "elsewhere"
                self.say(
                    f"{line.split()[0]} --shot ../first/shot.toml --out ../again",
                    (0, 3),
                )
                self.folder = home
                self.assert_same_arrays("first", "again")
                shutil.rmtree(home / "first")

    def test_an_error_names_the_line_and_the_key(self):
        for text, cause in [
            ('enrgy = "3MeV"', "line 5: enrgy is no known key; the nearest is energy"),
            ('depth = "3MeV"', "line 5: depth"),
            ("depth = 1mm", "line 5: depth"),
            ('\nmask = "none.npy"', "line 6: mask"),
            ("version = 2", "line 5: version"),
            ('[[image]]\nfile = "data/a.npy"\nbin = -1', "line 7: bin"),
        ]:
            with self.subTest(text):
                self.write("s.toml", HEAD + text)
                self.refuses(
                    "reconstruct data/a.npy --shot s.toml --out out", f"s.toml, {cause}"
                )

    def test_a_spectrum_s_bad_first_row_is_not_taken_for_its_headings(self):
        self.write("s.toml", f'{HEAD}spectrum = "s.csv"')
        for head, cause in (
            ("", "neither two headings"),
            ("mev,share\n", "its first row"),
        ):
            self.write("s.csv", f"{head}about 3,0.5\n3.5,0.3\n4.25,0.2\n")
            self.refuses("reconstruct data/a.npy --shot s.toml --out out", cause)

    def test_another_command_s_key_is_left_alone(self):
        self.write("s.toml", f"{HEAD}protons = 1000\n")
        self.say("reconstruct data/a.npy --shot s.toml --out out --no-plot")
        self.assertTrue(self.summary("out")["converged"])

    def test_a_stored_shot_of_version_1_still_runs(self):
        shutil.copy(STORED / "shot-version-1.toml", self.folder)
        self.say("reconstruct --shot shot-version-1.toml --out file --no-plot")
        self.say(
            f"reconstruct data/a.npy {BEAM} --pixel 200um --depth 1mm --clean --flip x "
            "--mask disc:3,4,2 --mask 40:44,0:3 --out flags --no-plot"
        )
        self.assert_same_arrays("file", "flags")
        self.assertEqual(len(self.summary("file")["fluxes"]), 1)


class Shapes(Shots):
    def masked(self, mask):
        return np.isnan(
            self.run_command(f"inspect data/a.npy {BEAM} --pixel 200um --mask {mask}")
        )

    def test_shapes_hold_the_pixels_whose_centres_they_hold(self):
        y, x = np.mgrid[:48, :48]
        disc = np.hypot(x - 10, y - 20) <= 5.5
        for mask, expected in [
            ("3:9,10:12", (x >= 3) & (x < 9) & (y >= 10) & (y < 12)),
            ("disc:10,20,5.5", disc),
            ("outside:disc:10,20,5.5", ~disc),
            ("disc:-2.7mm,-0.7mm,1.1mm", disc),
            ("object:disc:-135um,-35um,55um", disc),
            ("polygon:-0.5,-0.5,20,-0.5,-0.5,20", x + y <= 19),
        ]:
            with self.subTest(mask):
                np.testing.assert_array_equal(self.masked(mask), expected)

    def test_imagej_s_regions_are_read_as_its_own_library_writes_them(self):
        y, x = np.mgrid[:48, :48]
        sides = {"left": 4, "top": 6, "right": 14, "bottom": 12}
        box = roifile.ImagejRoi(roitype=roifile.ROI_TYPE.RECT, **sides)
        oval = roifile.ImagejRoi(
            roitype=roifile.ROI_TYPE.OVAL, left=20, top=20, right=40, bottom=30
        )
        corner = roifile.ImagejRoi.frompoints([[0, 30], [10.5, 30], [0, 40.5]])
        corner.roitype = roifile.ROI_TYPE.POLYGON
        expected = [
            (x >= 4) & (x < 14) & (y >= 6) & (y < 12),
            np.hypot((x - 29.5) / 10, (y - 24.5) / 5) < 1,
            (y >= 30) & (x + y < 39.5),
        ]
        with zipfile.ZipFile(
            self.folder / "RoiSet.zip", "w", zipfile.ZIP_DEFLATED
        ) as archive:
            for number, roi in enumerate([box, oval, corner]):
                archive.writestr(f"{number}.roi", roi.tobytes())
                (self.folder / "one.roi").write_bytes(roi.tobytes())
                np.testing.assert_array_equal(self.masked("one.roi"), expected[number])
        np.testing.assert_array_equal(
            self.masked("RoiSet.zip"), np.any(expected, axis=0)
        )
        (self.folder / "one.roi").write_bytes(corner.tobytes()[:70])
        self.refuses("inspect data/a.npy --mask one.roi", "one.roi")

    def test_a_shape_frees_the_same_pixels_as_its_array(self):
        y, x = np.mgrid[:48, :48]
        np.save(self.folder / "free.npy", np.hypot(x - 23.5, y - 23.5) > 16)
        line = f"reconstruct data/a.npy {BEAM} --pixel 200um --no-plot --field-free"
        self.say(f"{line} free.npy --out array")
        self.say(f"{line} outside:disc:0mm,0mm,3.2mm --out shape")
        self.assert_same_arrays("array", "shape")

    def test_a_round_region_has_the_b_rms_of_a_rectangle_in_even_turbulence(self):
        self.say(
            "field --b-rms 1T --box 2mm,2mm,1mm --nodes 128,128,64 --out f --no-plot"
        )
        self.say(
            f"simulate --field f/B.npy --box 2mm,2mm,1mm {BEAM} --pixels 128 --pixel 280um "
            "--method deposit --protons 1e9 --out s --no-plot"
        )
        found = []
        for region in ["14:114,14:114 --method delta-variance", "disc:63.5,63.5,56"]:
            line = f"s/image.npy {BEAM} --pixel 280um --depth 1mm --region {region}"
            self.run_command(f"reconstruct {line}", "bx")
            found.append(self.summary("out")["b_rms_tesla"])
        self.assertAlmostEqual(found[1] / found[0], 1, delta=0.08)


class Campaigns(Shots):
    def table(self):
        with (self.folder / "out/campaign.csv").open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def test_each_shot_has_a_row_and_a_bad_one_does_not_stop_the_rest(self):
        for name, image in [("one", "a"), ("two", "lost"), ("three", "c")]:
            self.write(
                f"{name}.toml",
                f'{HEAD}depth = "1mm"\n[[image]]\nfile = "data/{image}.npy"',
            )
        self.say(
            "reconstruct --shot one.toml two.toml three.toml --out out --no-plot", (2,)
        )
        rows = self.table()
        self.assertEqual([row["status"] for row in rows], ["done", "refused", "done"])
        self.assertIn("lost.npy", rows[1]["message"])
        for row in rows[::2]:
            said = self.summary(f"out/{row['folder']}")
            self.assertEqual(
                [row["claim"], row["doubts"].split()], [said["claim"], said["doubts"]]
            )
            for key in ["field_rms_tesla_m", "b_rms_tesla"]:
                self.assertEqual(float(row[key]), said[key])

    def test_a_file_s_name_stays_text_in_a_spreadsheet(self):
        names = ["=1+1.npy", "007.npy", '@a,"b".npy']
        for name in names:
            shutil.copy(self.folder / "data/a.npy", self.folder / name)
        self.say(
            f"reconstruct {' '.join(names)} {BEAM} --pixel 200um --out out --no-plot"
        )
        self.assertEqual(
            [row["image"] for row in self.table()], [f"./{name}" for name in names]
        )
        self.assertEqual(self.table()[1]["folder"], "./007")
