"""Files that hold several arrays, as SciPy, NumPy, openpyxl and h5py write them."""

import struct
import zipfile
import zlib

import h5py
import numpy as np
import openpyxl
import scipy.io
from desk import COUNTS, Desk
from numpy.testing import assert_array_equal


class Containers(Desk):
    def read(self, arguments):
        return self.run_command(f"inspect {arguments}")

    def test_mat_files(self):
        for kind in ["f8", "f4", "u1", "i2", "u4", "i8"]:
            for packed in [False, True]:
                variables = {
                    "title": "shot 7",
                    "n": 3,
                    "z": 1j * COUNTS,
                    "image": COUNTS.astype(kind),
                }
                scipy.io.savemat(
                    self.folder / "in.mat", variables, do_compression=packed
                )
                assert_array_equal(self.read("in.mat"), COUNTS)
        scipy.io.savemat(
            self.folder / "in.mat", {"a": COUNTS, "s": {"name": "x", "b": COUNTS > 90}}
        )
        self.refuses("inspect in.mat", '"a" (20 × 26), "s.b" (20 × 26)')
        masked = self.read("in.mat --array a --mask in.mat:s.b")
        assert_array_equal(masked, np.where(COUNTS > 90, np.nan, COUNTS))

    def test_a_mat_file_of_version_7_3_has_its_axes_reversed(self):
        with h5py.File(self.folder / "in.mat", "w", userblock_size=512) as file:
            file.create_dataset("image", data=COUNTS.T, compression="gzip")
        with open(self.folder / "in.mat", "r+b") as raw:
            raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
        assert_array_equal(self.read("in.mat"), COUNTS)

    def test_npz(self):
        for save in [np.savez, np.savez_compressed]:
            save(
                self.folder / "in.npz",
                x=np.arange(26),
                note="text",
                image=np.asfortranarray(COUNTS),
            )
            assert_array_equal(self.read("in.npz"), COUNTS)

    def test_hdf5_in_any_layout(self):
        for version in ["earliest", "latest"]:
            for options in [
                {},
                {
                    "compression": "gzip",
                    "shuffle": True,
                    "chunks": (7, 5),
                    "fletcher32": True,
                },
                {"compression": "gzip", "chunks": (7, 5), "maxshape": (None, None)},
                {"compression": "gzip", "chunks": (7, 5), "maxshape": (None, 26)},
            ]:
                with h5py.File(self.folder / "in.h5", "w", libver=version) as file:
                    file.create_dataset(
                        "shot/one", data=COUNTS.astype(">i2"), **options
                    )
                    file["shot/two"] = 2.0 * COUNTS
                    file["shot/again"] = file["shot"] if options else 1
                assert_array_equal(self.read("in.h5 --array /shot/one"), COUNTS)
        self.refuses("inspect in.h5", '"shot/one" (20 × 26)')
        with h5py.File(self.folder / "in.h5", "w") as file:
            file.create_dataset("image", data=COUNTS, compression="lzf")
        assert_array_equal(self.read("in.h5"), COUNTS)

    def test_a_sheet_with_a_title_axes_and_a_list_beside_it(self):
        book = openpyxl.Workbook()
        sheet = book.active
        sheet["B2"] = "Shot 7, counts"
        for row, line in enumerate(COUNTS.tolist()):
            for column, value in enumerate([row, *line]):
                sheet.cell(row + 4, column + 2, value)
        book.create_sheet("Notes")["A1"] = "no numbers"
        book.save(self.folder / "in.xlsx")
        assert_array_equal(self.read("in.xlsx"), COUNTS)
        listed = book.create_sheet("List")
        listed.append(["counts", "y (mm)", "x (mm)"])
        for (row, column), value in np.ndenumerate(COUNTS):
            listed.append([2 * int(value), 0.1 * row, 0.1 * column])
        book.save(self.folder / "in.xlsx")
        self.refuses("inspect in.xlsx", '"Sheet", "List"')
        assert_array_equal(self.read("in.xlsx:List"), 2 * COUNTS)

    def test_plasmapy_hits_are_made_right_handed(self):
        places = np.random.default_rng(2).uniform(-1e-2, 1e-2, (2, 300_000))
        moved = places * np.array([[0.9], [0.5]]) + 1e-3
        with h5py.File(self.folder / "in.h5", "w") as file:
            file.update(
                {"x0": places[0], "y0": places[1], "x": moved[0], "y": moved[1]}
            )
            file.attrs.update(
                {"source": [0, -0.01, 0], "detector": [0, 0.1, 0], "mag": 11.0}
            )
        centre = (places.max(1) + places.min(1)) / 2
        half = np.ptp(places, axis=1).max() / 2
        wanted = np.histogram2d(*moved, 8, np.add.outer(centre, [-half, half]))[0]
        assert_array_equal(self.read("in.h5 --pixels 8"), wanted.T[::-1])

    def test_files_that_expand_without_end_are_refused(self):
        with zipfile.ZipFile(
            self.folder / "in.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive:
            archive.writestr("xl/workbook.xml", b" " * (1 << 26))
        self.refuses("inspect in.xlsx", "limit")
        with h5py.File(self.folder / "in.h5", "w") as file:
            file.create_dataset("image", (10**6, 10**6), "f8", chunks=(9, 9))
        self.refuses("inspect in.h5", "limit")
        matrix = struct.pack(
            "<II IIII IIii HH4s II",
            14,
            2**32 - 8,
            6,
            8,
            6,
            0,
            5,
            8,
            10**5,
            10**5,
            1,
            1,
            b"a",
            9,
            2**32 - 64,
        )
        packed = zlib.compress(matrix + bytes(1 << 24))
        header = (
            b"MATLAB 5.0".ljust(124)
            + b"\x00\x01IM"
            + struct.pack("<II", 15, len(packed))
        )
        (self.folder / "in.mat").write_bytes(header + packed)
        self.refuses("inspect in.mat", "limit")

    def test_truncated_files_are_refused(self):
        scipy.io.savemat(self.folder / "in.mat", {"a": COUNTS}, do_compression=True)
        np.savez(self.folder / "in.npz", a=COUNTS)
        for path in [self.folder / "in.mat", self.folder / "in.npz"]:
            path.write_bytes(path.read_bytes()[:-30])
            self.refuses(f"inspect {path.name}", "truncated")
