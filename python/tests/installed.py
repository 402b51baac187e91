"""Run by a fresh environment: the function and the command agree, and recover the donut."""

import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np

import pradkit

SETUP = {
    "source_distance": "1.4cm",
    "detector_distance": "20cm",
    "energy": "14.22MeV",
    "pixel": "152.857um",
}
warnings.simplefilter("ignore", pradkit.DoubtWarning)
data = os.environ.get("PRADKIT_REFERENCE_DATA")
sample = Path(__file__).parents[2] / "samples/turbulence.csv"
path = Path(data, "donut/flux.dat") if data else sample

found = pradkit.reconstruct(np.loadtxt(path, delimiter=","), **SETUP)
flags = [f"--{name.replace('_', '-')}={text}" for name, text in SETUP.items()]
command = [Path(sys.executable).with_name("pradkit"), "reconstruct", path, "--out=out"]
subprocess.run(command + flags, check=True, stdout=subprocess.DEVNULL)
assert np.array_equal(found.bx, np.load("out/bx.npy"))
if data:
    names = ("Bypath.dat", "Bxpath.dat")
    truth = 1e-6 * np.array(
        [np.loadtxt(path.with_name(n), delimiter=",") for n in names]
    )
    error = np.linalg.norm([found.bx, found.by] - truth) / np.linalg.norm(truth)
    print(f"The donut's error is {error:.2%}.")
    assert error < 0.025
