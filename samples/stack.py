"""Makes the practice stack of docs/tutorial.md in the current folder."""

from pathlib import Path

import numpy as np

import pradkit

LAYERS = [
    "aluminium 200um",
    "HD-V2",
    "aluminium 400um",
    "HD-V2",
    "aluminium 900um",
    "HD-V2",
]
BASE = 0.2  # The optical density of unexposed film.
Path("stack.txt").write_text("\n".join(LAYERS) + "\n")

shot = pradkit.simulate(
    cocoon="20T,150um",
    box="1.2mm",
    stack="stack.txt",
    source_distance="1cm",
    detector_distance="9cm",
    energy="10MeV",
    temperature="4MeV",
    energy_range=["4MeV", "25MeV"],
    pixel="200um",
    pixels=96,
    protons=2e7,
)

# The film darkens with dose. The scanner gives 16 bits, and starts from the top.
doses = [shot.arrays[f"dose_{number}"] for number in (1, 2, 3)]
typical = np.median(doses[0])
for name, dose in zip("ABC", doses, strict=True):
    density = np.pad(BASE + 0.5 * np.log1p(dose[::-1] / typical), 8)
    np.save(f"{name}.npy", np.rint(65535 * 10**-density).astype("u2"))
levels = np.linspace(0, 6, 200) ** 2 * typical
np.savetxt(
    "hdv2.csv",
    np.c_[BASE + 0.5 * np.log1p(levels / typical), levels],
    fmt="%.6g",
    delimiter=",",
    header="OD,dose (Gy)",
    comments="",
)
