"""Writes the samples in `more` with the formats' own libraries: vtk, pyhdf, astropy and Pillow.

They hold the ramp and the picture of tests/python/desk.py. No test needs these libraries.
Run it with tests/python on PYTHONPATH.
"""

import shutil
from pathlib import Path

import numpy as np
import vtk
import writers
from astropy.io import fits
from PIL import Image
from pyhdf.SD import SD, SDC
from vtk.util.numpy_support import numpy_to_vtk

OUT = Path(__file__).with_name("more")
PICTURE = 1000 + 10 * np.arange(32) + np.arange(24)[:, None] ** 2
NODES = np.array([-0.5, -0.3, -0.25, 0.1, 0.5]) * 1e-3


def named(name, values):
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    return array


def ramp(x, rows, tesla=10.0):
    by = np.tile(tesla * (1 + x / 1e-3), rows)
    return np.stack([0 * by, by, 0 * by], axis=1)


def even():
    grid = vtk.vtkImageData()
    grid.SetExtent(2, 6, 0, 2, 0, 1)
    grid.SetOrigin(-1e-3, -4e-4, -2.5e-4)
    grid.SetSpacing(2.5e-4, 4e-4, 5e-4)
    grid.GetFieldData().AddArray(named("time", np.ones(1)))
    grid.GetPointData().SetScalars(named("pressure", np.arange(30, dtype=np.int16)))
    gauss = ramp(np.linspace(-5e-4, 5e-4, 5), 6, 1e5)
    grid.GetPointData().AddArray(named("magnetic field [G]", gauss))
    return grid


def stretched():
    grid = vtk.vtkRectilinearGrid()
    grid.SetDimensions(5, 3, 2)
    grid.SetXCoordinates(named("x", NODES))
    grid.SetYCoordinates(named("y", np.array([-4e-4, 1e-4, 4e-4])))
    grid.SetZCoordinates(named("z", np.array([-2.5e-4, 2.5e-4])))
    for axis, values in zip("xyz", ramp((NODES[1:] + NODES[:-1]) / 2, 2).T):
        grid.GetCellData().AddArray(named(f"B_{axis}", values.astype(np.float32)))
    return grid


def write(writer, grid, name, *calls):
    writer.SetInputData(grid)
    writer.SetFileName(str(OUT / name))
    for call in calls:
        getattr(writer, call)()
    writer.Write()


OUT.mkdir(exist_ok=True)
write(vtk.vtkDataSetWriter(), even(), "ramp_text.vtk")
write(vtk.vtkDataSetWriter(), stretched(), "ramp_binary.vtk", "SetFileTypeToBinary")
write(vtk.vtkXMLImageDataWriter(), even(), "ramp_text.vti", "SetDataModeToAscii")
for name, *calls in [
    ("inline", "SetDataModeToBinary", "SetCompressorTypeToNone"),
    ("inline_zlib", "SetDataModeToBinary", "SetHeaderTypeToUInt64"),
    ("big", "SetCompressorTypeToNone", "SetByteOrderToBigEndian"),
    ("lz4", "SetCompressorTypeToLZ4", "EncodeAppendedDataOff"),
]:
    write(vtk.vtkXMLImageDataWriter(), even(), f"ramp_{name}.vti", *calls)
write(vtk.vtkXMLRectilinearGridWriter(), stretched(), "ramp_cells.vtr")

packed = SD(str(OUT / "picture_packed.hdf"), SDC.WRITE | SDC.CREATE | SDC.TRUNC)
values = packed.create("counts", SDC.UINT16, PICTURE.shape)
values.setcompress(SDC.COMP_DEFLATE, 6)
values[:] = PICTURE.astype(np.uint16)
values.endaccess()
packed.end()
# The library records the path that it was given.
stored = (OUT / "picture_packed.hdf").read_bytes()
folder = str(OUT).encode()
(OUT / "picture_packed.hdf").write_bytes(stored.replace(folder, b"." * len(folder)))

frame = fits.ImageHDU(PICTURE.astype(np.float32), name="SCI")
frame.header.update(CDELT1=0.05, CUNIT1="mm", CDELT2=50, CUNIT2="um")
fits.HDUList([fits.PrimaryHDU(), frame]).writeto(
    OUT / "picture_extension.fits", overwrite=True
)
grey = Image.fromarray(((PICTURE[:, :31] - 1000) // 4).astype(np.uint8))
grey.convert("RGB").save(OUT / "picture_rgb.bmp")

# These two have no library at hand. The readers' tests of damaged files start from them.
nodes = [np.linspace(-5e-4, 5e-4, 5), np.linspace(-4e-4, 4e-4, 3)]
parts = [
    ("by", "T", 1, np.ones((2, 4))),
    ("number_density", "1/m^3", 0, np.ones((2, 4))),
]
(OUT / "small.sdf").write_bytes(writers.sdf(nodes, parts))
shutil.rmtree(OUT / "small_plotfile", ignore_errors=True)
boxes = [[((0, 0, 0), (1, 1, 1)), ((2, 0, 0), (3, 1, 1))], [((2, 0, 0), (5, 1, 1))]]
grid = ((0, 0, 0), (1, 1, 1), (4, 2, 2), 2, boxes)
writers.plotfile(
    OUT / "small_plotfile", ["By"], *grid, lambda level, x, *_: [x + level]
)
