"""Film stacks, from a real design and real scans, and from simulation."""

import csv
import itertools

import numpy as np
from desk import Desk, reference

GEOMETRY = "--source-distance 1cm --detector-distance 9cm"


class Stacks(Desk):
    def real_design(self):
        with open(reference("rcf/RCF_Stack_Design.csv"), encoding="utf-8-sig") as file:
            films, energies, filters, microns = (
                row[1:] for row in list(csv.reader(file))[1:5]
            )
        lines = []
        for film, names, sizes in zip(films, filters, microns):
            lines += [
                f"{name} {size}um"
                for name, size in zip(names.split("/"), sizes.split("/"))
            ] + [film]
        (self.folder / "stack.txt").write_text("\n".join(lines))
        return np.array(energies, float)

    def test_the_real_design_has_its_energies(self):
        wanted = self.real_design()
        self.say("stack stack.txt --out o --no-plot")
        found = [layer["energy_mev"] for layer in self.summary("o")["layers"]]
        print("largest error of the design's energies:", abs(found / wanted - 1).max())
        np.testing.assert_allclose(found, wanted, rtol=0.06)

    def test_the_real_scans_are_cut_out_alike_and_show_no_field(self):
        self.real_design()
        scans = " ".join(
            str(reference(f"rcf/RCF_18{letter}.tif")) for letter in "ADFHJ"
        )
        self.say(
            f"stack stack.txt {scans} --layers A,D,F,H,J --calibration {reference('rcf')}/HDV2_3_calibration.csv --channel green --bin 2 {GEOMETRY} --out o"
        )
        doses = np.array(
            [self.load(f"o/dose_{number}.npy") for number in (1, 4, 6, 8, 10)]
        )
        self.say("fit --shot o/shot.toml --out fitted --no-plot", (0, 3))
        self.assertEqual(self.summary("fitted")["beams"], "separate")
        self.assertIn(self.summary("fitted")["claim"], ("no-field", "doubtful"))
        # The films are 50 by 25 mm, and the dose falls with depth.
        np.testing.assert_allclose(
            np.array(doses.shape[1:]) * self.summary("o")["pixel_m"],
            [0.0235, 0.0485],
            rtol=0.04,
        )
        self.assertTrue((np.diff(np.nanmean(doses, axis=(1, 2))) < 0).all())
        self.say("reconstruct o/layer_6.h5 --out r --no-plot", (0, 3))
        self.assertIn(self.summary("r")["claim"], ("no-field", "doubtful"))
        self.assertAlmostEqual(self.summary("r")["inputs"]["energy_mev"], 16.7, delta=1)

    def test_a_simulated_stack_returns_each_layers_particles(self):
        filters = (
            "aluminium 30um",
            "mylar 300um",
            "iron 200um",
            "iron 300um",
            "iron 400um",
            "iron 500um",
        )
        (self.folder / "stack.txt").write_text(
            "".join(f"{line}  # a filter\nHD-V2\n" for line in filters)
        )
        for temperature in (3, 6):
            shot = f"simulate --cocoon 30T,150um --box 1mm {GEOMETRY} --energy 10MeV --temperature {temperature}MeV --energy-range 1MeV,60MeV --protons 1e6 --pixels 8 --no-plot"
            self.say(f"{shot} --stack stack.txt --out s")
            doses = " ".join(f"s/dose_{number}.npy" for number in range(1, 7))
            self.say(f"stack stack.txt {doses} --pixel 1.25mm --out o --no-plot")
            layers = self.summary("o")["layers"]
            edges = [layer["threshold_mev"] for layer in layers] + [60]
            self.say(
                f"{shot} --out w"
                + "".join(
                    f" --window {low}MeV,{high}MeV"
                    for low, high in itertools.pairwise(edges)
                )
            )
            found, wanted = (
                [layer["particles"] for layer in layers],
                self.load("w/image.npy").sum(axis=(1, 2)),
            )
            print("particles over the truth:", found / wanted)
            np.testing.assert_allclose(found, wanted, rtol=0.1)

    def test_cr39_sees_only_what_its_filter_has_slowed(self):
        shot = f"simulate {GEOMETRY} --energy 14.7MeV --protons 1e4 --pixel 1mm --pixels 4 --stack stack.txt --out s --no-plot"
        for text, tracks in (
            ("cr-39 1.5mm", 0),
            ("aluminium 1mm\ncr-39 1.5mm", 1e4),
            ("Ta 1mm\ncr-39 1.5mm", 0),
        ):
            (self.folder / "stack.txt").write_text(text)
            self.say(shot)
            self.assertAlmostEqual(self.load("s/tracks_1.npy").sum(), tracks, delta=20)

    def test_a_bad_line_and_an_unknown_material_are_named(self):
        for text, cause in (
            ("HD-V2\n\ncoper 5um", "line 3"),
            ("coper 5um", "kapton"),
            ("gold 5", "needs its unit"),
            ("gold 5um", "no film"),
            ("gold 1m\nEBT3", "250 MeV"),
        ):
            (self.folder / "stack.txt").write_text(text)
            self.assertIn(cause, self.say("stack stack.txt --out o", (2,)))

    def test_a_stated_foils_blur_is_removed(self):
        beam = f"{GEOMETRY} --energy 14.7MeV --no-plot"
        self.say(
            f"simulate --cocoon 14T,90um --box 0.8mm {beam} --foil gold,0.8um --aim 1.2mm --protons 6e6 --pixels 48 --save-field --out s"
        )
        errors = []
        for flag in ("", "--foil gold,0.8um"):
            self.say(f"reconstruct s/image.npy {beam} --pixel 166.667um {flag} --out r")
            errors.append(np.linalg.norm(self.load("r/bx.npy") - self.load("s/bx.npy")))
        self.assertLess(errors[1], 0.6 * errors[0])
