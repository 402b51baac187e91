"""The command against NumPy and h5py, which write its inputs and read its outputs."""

import h5py
import numpy as np
from desk import BEAM, COUNTS, Desk
from numpy.testing import assert_allclose, assert_array_equal


class Files(Desk):
    def write_pradformat(self, kind, attributes, datasets):
        with h5py.File(self.folder / "in.h5", "w") as file:
            file.attrs["object_type"] = np.bytes_(kind)
            file.attrs[f"{kind}_type"] = "simple"
            file.attrs["pradformat_version"] = "0.2.0"
            file.attrs.update(attributes)
            for name, data in datasets.items():
                packing = "gzip" if np.ndim(data) else None
                file.create_dataset(name, data=data, compression=packing)

    def test_npy_of_any_real_type_and_order(self):
        for kind in ["f8", "f4", "f2", "i8", "i4", "i2", "i1", "u8", "u4", "u2", "u1"]:
            for bytes_order, memory_order in [("<", "C"), (">", "F")]:
                array = COUNTS.astype(bytes_order + kind, order=memory_order)
                np.save(self.folder / "in.npy", array)
                assert_array_equal(self.run_command("inspect in.npy"), COUNTS)

    def test_a_radiograph_is_oriented_by_its_coordinates(self):
        x, y = np.meshgrid(1e-4 * np.arange(26), 1e-4 * np.arange(20))
        attributes = {"scale_factor": 2, "pixel_width": 1e-4}
        for turn in [np.array, np.transpose, np.flipud]:
            datasets = {"image": turn(COUNTS), "X": turn(x), "Y": turn(y)}
            self.write_pradformat("radiograph", attributes, datasets)
            # Its Z points at the source, so its X runs against our x.
            assert_array_equal(self.run_command("inspect in.h5"), 2 * COUNTS[:, ::-1])

    def test_fields_in_either_order_match_the_same_npy(self):
        lines = [np.linspace(-5e-4, 5e-4, nodes) for nodes in (7, 8, 9)]
        z, y, x = np.meshgrid(*lines, indexing="ij")
        field = [9 * np.cos(4e3 * (y + z)), 2e4 * x, np.full_like(x, 3)]
        np.save(self.folder / "B.npy", np.stack(field, axis=-1))
        shot = f"simulate {BEAM} --protons 20000 --pixels 12 --double"
        wanted = self.run_command(f"{shot} --field B.npy --box 1mm")
        arrays = {"X": x, "Y": y, "Z": z, "Bx": field[0], "By": field[1]}
        for turn in [np.array, np.transpose]:
            datasets = {name: turn(array) for name, array in arrays.items()}
            scalars = {"Bz": 3.0, "Ex": 0.0, "Ey": 0.0, "Ez": 0.0}
            self.write_pradformat("fields", {}, datasets | scalars)
            assert_array_equal(self.run_command(f"{shot} --field in.h5"), wanted)

    def test_h5py_reads_the_radiograph_and_the_inversion(self):
        wave = np.cos(np.pi * (np.arange(26) + 0.5) / 13)
        image = 1000 + 100 * np.outer(np.cos(np.pi * (np.arange(20) + 0.5) / 20), wave)
        np.savetxt(self.folder / "in.txt", image)
        flags = f"{BEAM} --pixel 200um --pradformat --csv"
        by = self.run_command(f"reconstruct in.txt {flags}", "by")
        assert_array_equal(np.loadtxt(self.folder / "out/by.csv", delimiter=","), by)
        with h5py.File(self.folder / "out/radiograph.h5") as file:
            self.assertEqual(file.attrs["object_type"], "radiograph")
            self.assertEqual(file.attrs["spec_energy"], 14.7e6)
            self.assertEqual(file.attrs["pixel_width"], 2e-4)
            assert_array_equal(file["image"], image)
        with h5py.File(self.folder / "out/inversion.h5") as file:
            self.assertEqual(file.attrs["inversion_type"], "simple")
            assert_allclose(file.attrs["dr"], 1e-5)
            assert_allclose(file["defl_ax2"], -by / 0.5562, rtol=1e-4)
            for axis, name in enumerate(["defl_ax1", "defl_ax2"]):
                slope = np.gradient(file["phi"], file.attrs["dr"], axis=axis)
                limit = 0.03 * np.abs(slope).max()
                assert_allclose(slope[1:-1, 1:-1], file[name][1:-1, 1:-1], atol=limit)
