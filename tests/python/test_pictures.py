"""Pictures as tifffile and Pillow write them."""

import itertools

import numpy as np
import tifffile
from desk import COUNTS, Desk
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageOps


class Pictures(Desk):
    def read(self, name, flags=""):
        return self.run_command(f"inspect {name} {flags}")

    def test_tiff_of_any_type_layout_and_compression(self):
        kinds = ["u1", "<u2", ">u2", ">i2", "u4", "f2", ">f4", "f8"]
        packings = [None, "lzw", "zlib", "packbits", "zstd"]
        for kind, packing, tile in itertools.product(kinds, packings, [None, (16, 16)]):
            with self.subTest(kind=kind, packing=packing, tile=tile):
                options = {
                    "compression": packing,
                    "tile": tile,
                    "bigtiff": kind == "u4",
                }
                predicts = packing in ("lzw", "zlib") and kind != "f2"
                tifffile.imwrite(
                    self.folder / "in.tif",
                    COUNTS.astype(kind),
                    predictor=predicts,
                    rowsperstrip=7,
                    **options,
                )
                assert_array_equal(self.read("in.tif"), COUNTS)

    def test_colours_in_planes_or_together(self):
        colours = np.stack([COUNTS, 2 * COUNTS, 3 * COUNTS]).astype("u2")
        for layout, data in [
            ("separate", colours),
            ("contig", np.moveaxis(colours, 0, 2)),
        ]:
            for tile in [None, (16, 16)]:
                tifffile.imwrite(
                    self.folder / "in.tif",
                    data,
                    photometric="rgb",
                    planarconfig=layout,
                    tile=tile,
                    compression="lzw",
                )
                assert_array_equal(self.read("in.tif", "--channel blue"), 3 * COUNTS)

    def test_every_orientation_is_as_pillow_shows_it(self):
        for code in range(1, 9):
            tifffile.imwrite(
                self.folder / "in.tif",
                COUNTS.astype("u1"),
                extratags=[(274, "H", 1, code)],
            )
            picture = Image.fromarray(COUNTS.astype("u1"))
            picture.getexif()[274] = code
            assert_array_equal(self.read("in.tif"), ImageOps.exif_transpose(picture))

    def test_masks_of_one_bit(self):
        mask = Image.fromarray(COUNTS > 100)
        for name, packing in [
            ("in.png", None),
            ("in.tif", None),
            ("in.tif", "group4"),
            ("in.tif", "packbits"),
        ]:
            mask.save(self.folder / name, compression=packing)
            assert_array_equal(self.read(name), COUNTS > 100)

    def test_palettes_and_transparency(self):
        grey = Image.fromarray(COUNTS.astype("u1"))
        scaled = grey.copy()
        scaled.putpalette(
            [part for level in range(256) for part in (level, level // 2, 255 - level)]
        )
        for picture, name in itertools.product(
            [scaled, grey.quantize(64, dither=Image.Dither.NONE)], ["in.png", "in.tif"]
        ):
            picture.save(self.folder / name)
            assert_array_equal(self.read(name), COUNTS)
        holed = np.where(COUNTS == 77, np.nan, COUNTS)
        for kind in ["u1", "u2"]:
            Image.fromarray(COUNTS.astype(kind)).save(
                self.folder / "in.png", transparency=77
            )
            assert_array_equal(self.read("in.png"), holed)
        grey.putalpha(Image.fromarray(COUNTS != 77).convert("L"))
        for name in ["in.png", "in.tif"]:
            grey.save(self.folder / name)
            assert_array_equal(self.read(name), holed)

    def test_an_imagej_stack_with_its_calibration(self):
        stack = np.stack([COUNTS, 2 * COUNTS]).astype("u2")
        metadata = {"unit": "mm", "cf": 1, "c0": 1.0, "c1": 0.5, "c2": 0.25}
        for truncate in [False, True]:
            tifffile.imwrite(
                self.folder / "in.tif",
                stack,
                imagej=True,
                byteorder=">",
                metadata=metadata,
                truncate=truncate,
            )
            assert_allclose(self.read("in.tif", "--page 2"), 1 + COUNTS + COUNTS**2)

    def test_an_unknown_compression_is_named(self):
        tifffile.imwrite(
            self.folder / "in.tif", COUNTS.astype("u2"), compression="lzma"
        )
        self.refuses("inspect in.tif", "LZMA, is not supported")
