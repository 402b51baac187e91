"""Radiographs like those of real experiments, made without pradkit.

Each scenario returns a Scene: image, optional reference, mask and edge deflection, the true
bx and by in T m, the lit region, and the flags. score.py lists the cases and judges them.

Lengths are in object-plane pixels from the frame's centre. A field is a displacement
d = L alpha on fine nodes that reach beyond the frame. `s` is the strongest focusing:
caustics start at s = 1. Protons are Poisson in each fine cell, and land at x + d(x).
"""

from dataclasses import dataclass, field
from functools import lru_cache, partial

import numba
import numpy as np
from scipy import ndimage, special

N, MARGIN, FINE = 200, 40, 3
R_I, R_S, PIXEL, DEPTH = 0.01, 0.24, 400e-6, 1e-3
M = (R_I + R_S) / R_I
L, H = R_S / M, PIXEL / M
HALF = N / 2 + MARGIN
X, Y = np.meshgrid(*2 * [np.linspace(-HALF, HALF, int(2 * HALF * FINE) + 1)])
PX, PY = np.meshgrid(*2 * [np.arange(N) - (N - 1) / 2])
GEOMETRY = [
    "--source-distance",
    "1cm",
    "--detector-distance",
    "24cm",
    "--pixel",
    "400um",
]
# These scenes displace every ray as if it were parallel to the axis, though their frame reaches 9°.
FLAGS = GEOMETRY + ["--paraxial", "--energy", "14.7MeV", "--depth", "1mm"]


def momentum(mev):
    return np.sqrt(mev**2 + 2 * mev * 938.272)  # MeV/c


def rigidity(mev=14.7):
    return momentum(mev) / 299.792458  # T m


def electric_rigidity(mev=14.7):
    return 1e6 * momentum(mev) ** 2 / (mev + 938.272)  # V


@dataclass
class Scene:
    image: np.ndarray
    bx: np.ndarray
    by: np.ndarray
    lit: (
        np.ndarray
    )  # object pixels that were lit, and whose protons reached the detector
    counts: float
    flags: list = field(default_factory=lambda: list(FLAGS))
    reference: np.ndarray = None
    mask: np.ndarray = None
    edge: np.ndarray = None  # for --edge-deflection
    calibration: np.ndarray = None  # a table, for --calibration
    field_free: np.ndarray = None  # for --field-free


# ---- The forward model


@numba.njit
def _shoot(dx, dy, rate, sigma, scatter, zoom, shift_x, shift_y, seed):
    np.random.seed(seed)
    image = np.zeros((N, N))
    for j in range(rate.shape[0] - 1):
        for i in range(rate.shape[1] - 1):
            width = np.hypot(sigma, scatter[j, i])
            for _ in range(np.random.poisson(rate[j, i])):
                u, v = np.random.random(), np.random.random()
                a, b, c, e = (1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v
                x = (
                    (i + u) / FINE
                    - HALF
                    + a * dx[j, i]
                    + b * dx[j, i + 1]
                    + c * dx[j + 1, i]
                    + e * dx[j + 1, i + 1]
                )
                y = (
                    (j + v) / FINE
                    - HALF
                    + a * dy[j, i]
                    + b * dy[j, i + 1]
                    + c * dy[j + 1, i]
                    + e * dy[j + 1, i + 1]
                )
                if width > 0:
                    x += width * np.random.normal()
                    y += width * np.random.normal()
                x, y = zoom * x + shift_x + N / 2, zoom * y + shift_y + N / 2
                if 0 <= x < N and 0 <= y < N:
                    image[int(y), int(x)] += 1
    return image


def shoot(d, counts, beam=1.0, fwhm=0.0, scatter=0.0, zoom=1.0, shift=(0, 0), seed=1):
    rate, scatter = (
        np.ascontiguousarray(a + 0 * X) for a in (counts * beam / FINE**2, scatter)
    )
    rate[:-1, :-1] = (
        rate[:-1, :-1] + rate[1:, :-1] + rate[:-1, 1:] + rate[1:, 1:]
    ) / 4  # nodes to cells
    return _shoot(
        d[0], d[1], rate, fwhm / 2.3548, scatter, float(zoom), *map(float, shift), seed
    )


def on_pixels(fine):
    at = [(PY + HALF) * FINE, (PX + HALF) * FINE]
    return ndimage.map_coordinates(fine + 0 * X, at, order=1)


def scene(d, counts, beam=1.0, flags="", edge=False, **shot):
    dx, dy, sent = on_pixels(d[0]), on_pixels(d[1]), on_pixels(beam)
    lit = (sent > 0.2 * sent.max()) & (abs(PX + dx) < N / 2) & (abs(PY + dy) < N / 2)
    unit = rigidity() * H / L
    return Scene(
        shoot(d, counts, beam, **shot),
        unit * dy,
        -unit * dx,
        lit,
        counts,
        FLAGS + flags.split(),
        edge=np.stack([dx, dy], -1) * H / L if edge else None,
    )


# ---- Fields


def gradient(potential):
    return np.array(np.gradient(potential, 1 / FINE)[::-1])


def focused(d, s):
    (xx, xy), (yx, yy) = gradient(d[0]), gradient(d[1])
    least = (xx + yy) / 2 - np.hypot((xx - yy) / 2, (xy + yx) / 2)
    return d * s / -least[(abs(X) < N / 2) & (abs(Y) < N / 2)].min()


def radial(profile, x0=0.0, y0=0.0):
    r = np.hypot(X - x0, Y - y0) + 1e-9
    return profile(r) * np.array([X - x0, Y - y0]) / r


def ring_field(s, sign=1, radius=45, width=12, x0=0.0, y0=0.0):
    profile = lambda r: sign * np.tanh(r / 10) * np.exp(-(((r - radius) / width) ** 2))
    return focused(radial(profile, x0, y0), s)


@lru_cache(None)
def random_modes(seed, longest, shortest, power, stretch=1.0, modes=400):
    """A sum of plane waves, so not periodic in the frame, with unit rms."""
    rng = np.random.default_rng(seed)
    k = 2 * np.pi / np.exp(rng.uniform(np.log(shortest), np.log(longest), modes))
    angle, phase = rng.uniform(0, 2 * np.pi, (2, modes))
    along_x = np.exp(1j * np.outer(k * np.cos(angle), X[0]))
    along_y = np.exp(1j * np.outer(Y[:, 0], k * np.sin(angle) / stretch))
    total = ((along_y * k**power * np.exp(1j * phase)) @ along_x).real
    return total / total.std()


def turbulent_field(s, envelope=45, seed=3, longest=60, shortest=6):
    window = np.exp(-(X**2 + Y**2) / envelope**2 / 2 * 1.5) if envelope else 1.0
    return focused(gradient(window * random_modes(seed, longest, shortest, -11 / 6)), s)


def sheet_field(s, kind, degrees):
    nx, ny = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    u = nx * X + ny * Y
    profile = {
        "harris": -np.tanh(u / 8),
        "harris-": np.tanh(u / 8),
        "shock": np.exp(-((u / 10) ** 2)),
    }[kind]
    d = profile * np.array([nx, ny])[:, None, None]
    return -focused(-d, s) if kind == "harris-" else focused(d, s)


FIELDS = {
    "ring": ring_field,
    "turb": turbulent_field,
    "none": lambda s: np.zeros((2,) + X.shape),
    "small": partial(ring_field, radius=30, width=9),
}


# ---- 1. Fields in a flat beam


def ring(s, sign=1, counts=200, flags="", seed=1):
    return scene(ring_field(s, sign), counts, flags=flags, seed=seed)


def two_rings(s, sign=1, counts=200, apart=38, radius=32, edge=False):
    d = sum(ring_field(1, sign, radius, 9, x0) for x0 in (-apart, apart))
    return scene(focused(d, s), counts, edge=edge)


def sheet(s, kind="harris", degrees=0, counts=200, edge=False):
    """A current sheet that focuses (harris) or defocuses (harris-), or a shock's slab of field."""
    return scene(sheet_field(s, kind, degrees), counts, edge=edge)


def weibel(s, counts=200, wavelength=10, confined=False, edge=False):
    """Filaments along y, in a band that crosses the frame unless it is confined."""
    window = np.exp(-((Y / 45) ** 2) - confined * (X / 70) ** 6)
    potential = window * random_modes(5, 1.4 * wavelength, 0.7 * wavelength, -2, 8.0)
    return scene(focused(gradient(potential), s), counts, edge=edge)


def wire(push, masked=False, edge=False, pair=False, counts=200, core=8):
    """Currents along the beam, in opaque wires; `push` is the displacement at the surface."""
    wires = [(-30, 1), (30, -1)] if pair else [(0, 1)]
    d = sum(
        radial(
            lambda r, sign=sign: sign * push * core * r / np.maximum(r, core) ** 2, x0
        )
        for x0, sign in wires
    )
    beam = np.prod([np.hypot(X - x0, Y) > core for x0, _ in wires], 0).astype(float)
    result = scene(d, counts, beam, edge=edge)
    if masked == "reference":
        result.reference = shoot(0 * d, 10 * counts, beam, seed=9)
    elif masked:
        result.mask = on_pixels(beam) < 0.99
    return result


def turbulence(s, envelope=45, counts=200, edge=False, flags="", seed=1, **spectrum):
    return scene(
        turbulent_field(s, envelope, **spectrum),
        counts,
        flags=flags,
        edge=edge,
        seed=seed,
    )


def large_scale(kind, size, edge=False):
    """A weak ring plus a smooth field that displaces by `size` pixels at the frame's edge."""
    smooth = {
        "uniform": [1 + 0 * X, 0 * X],
        "lens": [X / 100, Y / 100],
        "gradient": [X / 100, 0 * X],
        "curved": [(X / 100) ** 2, 0 * X],
    }[kind]
    return scene(ring_field(0.2) + size * np.array(smooth), 200, edge=edge)


# ---- 2. Beams, shadows and detectors


def capsule(unevenness, what="turb", s=0.6, flags="", counts=200, seed=11):
    beam = 1 + unevenness / 3 * random_modes(
        seed, 400, 130, 0
    )  # about +-unevenness at the extremes
    return scene(FIELDS[what](s), counts, beam, flags)


def tnsa_beam(shape, x0=0.0, y0=0.0):
    r = np.hypot(X - x0, Y - y0)
    body = (
        np.exp(-((r / 60) ** 2) / 2)
        if shape == "gauss"
        else 0.5 + 0.5 * np.exp(-(((r - 65) / 20) ** 2))
    )
    return body * special.expit((92 - r) / 2)


def tnsa(
    shape="gauss",
    reference=None,
    what="small",
    s=0.6,
    flags="",
    differs=0.0,
    shift=0.0,
    share=1.0,
    masked=False,
):
    """`reference` is None, "exact" or "shot"; another shot differs smoothly, is shifted, and has another yield."""
    beam = tnsa_beam(shape)
    result = scene(FIELDS[what](s), 500, beam, flags)
    if reference == "exact":
        result.reference = 500 * on_pixels(beam)
    elif reference:
        other = tnsa_beam(shape, shift) * (
            1 + differs / 3 * random_modes(12, 300, 80, 0)
        )
        result.reference = shoot(FIELDS["none"](0), 500 * share, other, seed=9)
        result.flags += ["--reference-gain", "1"]
    if masked:
        result.mask = np.hypot(PX, PY) > 85
        result.lit &= ~result.mask
    return result


def pedestal(share, what="ring", s=0.6):
    result = scene(FIELDS[what](s), 200)
    result.image += np.random.default_rng(2).poisson(200 * share, (N, N))
    return result


def obstacle(kind, remedy=None, what="ring", s=0.6, passes=0.0):
    """An object at the field's plane. The remedy is None, "mask", "wide mask" or "reference"."""
    solid = {
        "stalk": (abs(X - 10) < 3) & (Y < 0),
        "foil": (abs(X) < 22) & (abs(Y) < 22),
        "half": X > 55,
        "grid": (X % 14 < 3) | (Y % 14 < 3),
    }[kind]
    beam, d = np.where(solid, passes, 1.0), FIELDS[what](s)
    result = scene(d, 200, beam)
    if remedy == "reference":
        result.reference = shoot(0 * d, 2000, beam, seed=9)
    elif remedy:  # drawn round the shadow as it is seen
        seen = shoot(d, 100, solid.astype(float), seed=9) > 3
        result.mask = (
            ndimage.binary_dilation(seen, iterations=2)
            if remedy == "wide mask"
            else seen
        )
    return result


def blemish(kind, what="turb", s=0.6, masked=False):
    result, rng = scene(FIELDS[what](s), 200), np.random.default_rng(4)
    if kind in ("hot", "cosmic"):
        bad = rng.random((N, N)) < (1e-3 if kind == "hot" else 1e-4)
        result.image[bad] = 4000 if kind == "hot" else 65535
    elif kind == "scratch":
        bad = (abs(PY - 0.4 * PX - 20) < 1) & (abs(PX) < 60)
        result.image[bad] *= 3
    else:
        bad = ndimage.binary_dilation(rng.random((N, N)) < 6e-4, iterations=3)
        result.image[bad] = np.round(0.2 * result.image[bad])
    result.mask = bad if masked else None
    return result


def saturated(level, s=0.8, soft=False, what="ring"):
    """Film that clips at `level` times the mean, or rolls off towards it."""
    result, top = scene(FIELDS[what](s), 200), 200 * level
    result.image = np.round(
        top * -np.expm1(-result.image / top) if soft else np.minimum(result.image, top)
    )
    return result


def calibrated(level, s=0.8):
    """A film scan whose calibration ends at `level` times the mean."""
    result, density = scene(ring_field(s), 200), lambda n: 2 * -np.expm1(-n / 400)
    result.image = np.round(65535 * 10 ** -density(result.image))
    doses = np.linspace(0, 200 * level, 60)
    result.calibration = np.c_[density(doses), doses]
    result.flags += ["--white", "65535", "--gain", "1"]
    return result


def no_depth(what, s):
    result = scene(FIELDS[what](s), 200)
    result.flags = FLAGS[:-2]
    return result


def blurred(fwhm, what="turb", s=0.6, stated=True, counts=200):
    """`fwhm` is in pixels on the detector."""
    flags = f"--source-fwhm {fwhm * PIXEL * R_I / R_S * 1e6:.2f}um" if stated else ""
    return scene(FIELDS[what](s), counts, flags=flags, fwhm=fwhm)


# ---- 3. Two energies


def two_energies(
    magnetic,
    electric=0.0,
    counts=200,
    beam=1.0,
    energies=(14.7, 3.0),
    fwhm=0.0,
    **second,
):
    """Displacements are those at 14.7 MeV. Returns the two images; `second` misaligns the second."""
    at = lambda mev: (
        magnetic * rigidity() / rigidity(mev)
        + electric * electric_rigidity() / electric_rigidity(mev)
    )
    return [
        shoot(at(energies[0]), counts, beam, fwhm),
        shoot(at(energies[1]), counts, beam, fwhm, seed=2, **second),
    ]


def pinhole(radius=25, scatter=3.0, d=None):
    """For `diffusion`: a pinhole at the object's plane, and Gaussian scattering of this sigma."""
    return shoot(
        FIELDS["none"](0) if d is None else d,
        200,
        1.0 * (np.hypot(X, Y) < radius),
        scatter=scatter,
    )


def beamlets(
    s, pitch=8.0, offset=(2.5, -1.5), degrees=0.0, counts=200, width=25, seed=1
):
    """For `mesh`: a broad ring on a uniform field, in an uneven beam. The reference is the mesh's own shadow."""
    c, n = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    holes = ((c * X + n * Y) % pitch > pitch / 2) & (
        (c * Y - n * X) % pitch > pitch / 2
    )
    d = ring_field(s, width=width) + np.array(offset)[:, None, None]
    result = scene(
        d,
        counts,
        holes * (1 + 0.1 * random_modes(11, 400, 130, 0)),
        fwhm=1.5,
        seed=seed,
    )
    result.reference = shoot(0 * d, counts, 1.0 * holes, fwhm=1.5, seed=seed + 50)
    result.lit = (abs(PX) < 88) & (abs(PY) < 88)
    return result
