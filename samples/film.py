"""Makes the practice shot of docs/one-image.md in the current folder."""

import numpy as np

import pradkit

shot = pradkit.simulate(
    cocoon="15T,250um",
    box="2.4mm",
    source_distance="1cm",
    detector_distance="9cm",
    energy="10MeV",
    pixel="60um",
    pixels=400,
    protons=1e8,
    method="deposit",
    no_noise=True,
    save_field=True,
    save_deflection=True,
)
np.save("truth.npy", [shot.bx, shot.by])

# Find where each pixel's protons crossed the plasma, in halves of the frame.
y, x = np.mgrid[-1:1:400j, -1:1:400j]
u, v = x, y
for _ in range(20):
    rows, columns = np.rint(199.5 * (np.clip([v, u], -1, 1) + 1)).astype(int)
    shift = shot.deflection[rows, columns] * 9 / 1.2
    u, v = x - shift[..., 0], y - shift[..., 1]

# The beam is brighter to one side, and dust lies on the film.
random = np.random.default_rng(1)
protons = random.poisson(shot.image * np.exp(-((u - 0.5) ** 2 + (v + 0.2) ** 2) / 4))
for row, column in [*random.integers(20, 380, (24, 2)), (194, 203)]:
    protons[row : row + 3, column : column + 3] = random.integers(3000, 5500, (3, 3))

# The film darkens with dose. The scanner gives 16 bits, and starts from the top.
levels = np.linspace(0, 6000, 61)
np.savetxt(
    "film.csv",
    np.c_[np.log1p(levels / 1500), levels],
    fmt="%.5g",
    delimiter=",",
    header="OD,protons",
    comments="",
)
np.save("scan.npy", (65535 * 10 ** -np.log1p(protons[::-1] / 1500)).astype("u2"))
