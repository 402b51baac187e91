"""Calibrations, stopping tables and stacks, in the units and the forms that labs keep."""

import json

import numpy as np
from desk import AT, Cases
from numpy.testing import assert_allclose

PLAN = f"plan {AT} --b-rms 10kG --correlation-length 100um --depth 1mm --pixel 150um --json"


class Units(Cases):
    def again(self, name, old, new, factor=1):
        """A copy of a table, with another heading and its second column scaled."""
        heading = (self.folder / name).read_text().splitlines()[0].replace(old, new)
        rows = np.loadtxt(self.folder / name, delimiter=",", skiprows=1) * factor
        np.savetxt(
            self.folder / "own.csv", rows, "%g", ",", header=heading, comments=""
        )
        return "own.csv"

    def dose(self, calibration):
        line = f"stack stack.txt film.tif --calibration {calibration} {AT}"
        return self.run_command(line, "dose_1").mean()

    def behind(self, table):
        said = self.say(f"{PLAN} --energy 14.7MeV --foil Al:{table},100um")
        return json.loads(said)["foil"]["energy_mev"]

    def test_a_calibration_s_unit_is_honoured_or_refused(self):
        for name in "cal_Gy.csv", "cal_cGy.csv", "cal_kGy.csv":
            assert_allclose(self.dose(name), 100, 1e-6)
        for unit, factor in ("(mGy)", 1e3), ("[krad]", 0.1), ("in rad", 100):
            own = self.again("cal_Gy.csv", "(Gy)", unit, [factor, 1])
            assert_allclose(self.dose(own), 100, 1e-6)
        damaged = (
            (self.folder / "cal_cGy.csv").read_text().replace("\n", "\n,51000\n", 1)
        )
        (self.folder / "damaged.csv").write_text(damaged.replace("cGy", "c Gy"))
        assert_allclose(self.dose("damaged.csv"), 100, 1e-6)
        own = self.again("cal_Gy.csv", "(Gy)", "(Sv)")
        self.refuses(f"inspect film.tif --calibration {own}", "is not known")
        own = self.again("cal_Gy.csv", "Dose (Gy)", "Protons/mm^2")
        image = self.run_command(f"inspect film.tif --calibration {own} --pixel 2mm")
        assert_allclose(image.mean(), 400, 1e-6)

    def test_hd_v2_has_its_own_active_layer(self):
        self.dose("cal_Gy.csv")
        assert_allclose(self.load("out/particles_1.npy").mean(), 1.60e5, 0.02)
        energy, kev = np.loadtxt(
            self.folder / "out/response.csv", delimiter=",", skiprows=1
        ).T
        assert_allclose(np.interp(10, energy, kev), 60.2, 0.02)
        self.assertIn("quenching", self.said())

    def test_a_stopping_table_s_units_are_honoured_or_refused(self):
        for name in (
            "stop_plain.csv",
            "stop_kev_um.csv",
            "stop_kev.csv",
            "stop_srim.txt",
        ):
            assert_allclose(self.behind(name), 14.011, 1e-4)
        for name, old, new, factor in [
            ("stop_plain.csv", "(MeV cm2/g)", "[MeV/(mg/cm2)]", 1e-3),
            ("stop_kev_um.csv", "keV/um", "eV/Å", 0.1),
            ("stop_kev_um.csv", "keV/um", "MeV/cm", 10),
        ]:
            assert_allclose(
                self.behind(self.again(name, old, new, [1, factor])), 14.011, 1e-4
            )
        own = self.again("stop_plain.csv", "MeV cm2/g", "erg/furlong")
        self.refuses(f"{PLAN} --energy 14.7MeV --foil Al:{own},100um", "is not known")
        helium = (
            (self.folder / "stop_srim.txt").read_text().replace("Hydrogen", "Helium")
        )
        (self.folder / "he.txt").write_text(helium)
        self.refuses(
            f"{PLAN} --energy 14.7MeV --foil Al:he.txt,100um", "that of protons"
        )

    def test_more_films_are_known_and_unchecked_ones_are_marked(self):
        self.say("stack stack_films.txt --out out --no-plot")
        self.assertEqual(len(self.summary("out")["layers"]), 4)
        self.assertRegex(self.said(), "MD-V3 could not be checked.*EBT4 could not")

    def test_a_design_in_columns_is_the_same_as_its_list(self):
        design = "Design;Layer 1;Layer 2\nA;HDV2;EBT3\nA;2,9;99\nA;Al/Fe;Mylar\nA;13/25;100\n"
        (self.folder / "design.csv").write_text(
            design + design.partition("\n")[2].replace("A;", "B;")
        )
        (self.folder / "list.txt").write_text(
            "Al 13um\nFe 25um\nHDV2\nmylar 100um\nEBT3\n"
        )
        self.refuses("stack design.csv --out out", "FILE:NAME")
        self.say("stack design.csv:B --out out --no-plot")
        self.assertIn("99 MeV for film 2", self.said())
        self.say("stack list.txt --out list --no-plot")
        self.assertEqual(self.summary("out")["layers"], self.summary("list")["layers"])

    def test_a_real_design_gives_its_own_energies(self):
        self.link("rcf")
        self.say("stack rcf/RCF_Stack_Design.csv --out out --no-plot")
        line = (self.folder / "rcf/RCF_Stack_Design.csv").read_text().splitlines()[2]
        found = [layer["energy_mev"] for layer in self.summary("out")["layers"]]
        assert_allclose(found, np.array(line.split(",")[1:], float), 0.04)
