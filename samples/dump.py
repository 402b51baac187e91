"""Writes a random field and a ball of plasma as openPMD, for docs/dumps.md. It needs h5py."""

import h5py
import numpy as np

import pradkit

field = pradkit.field(b_rms="2T", box="1mm", nodes=64, envelope=3, k_max="60/mm").B
z, y, x = np.mgrid[-0.5:0.5:64j, -0.5:0.5:64j, -0.5:0.5:64j]
grid = {
    "geometry": "cartesian",
    "dataOrder": "C",
    "axisLabels": np.array(["z", "y", "x"], "S1"),
    "gridUnitSI": 1e-3,
    "gridSpacing": [1 / 63] * 3,
    "gridGlobalOffset": [-0.5] * 3,
}
nodes = {"unitSI": 1.0, "position": [0.0] * 3}

with h5py.File("dump.h5", "w") as file:
    file.attrs.update(openPMD="1.1.0", basePath="/data/%T/", meshesPath="meshes/")
    meshes = file.create_group("data/100/meshes")
    for at, axis in enumerate("xyz"):
        meshes.create_dataset(f"B/{axis}", data=field[..., at]).attrs.update(nodes)
    meshes["B"].attrs.update(grid, unitDimension=[0.0, 1, -2, -1, 0, 0, 0])
    meshes["density"] = 20 * np.exp(-(x**2 + y**2 + z**2) / 0.04)
    meshes["density"].attrs.update(grid | nodes, unitDimension=[-3.0, 1, 0, 0, 0, 0, 0])
