"""Random scenes of what real shots do: wide angles, tails, peaked beams and hairs.

They are made on the bench of random_scenes.py, and so without pradkit.
"""

from collections.abc import Callable

import numba
import numpy as np
from random_scenes import FIELD_UNIT, FINE, GEOMETRY, Array, Bench, Scene
from scipy import fft, ndimage, special

# The detector's pixel and its distance, in metres, and a pixel in the object plane, in µm.
PIXEL, DISTANCE, OBJECT_PIXEL = 200e-6, 0.19, 10
# The rays along a side of each of the bench's fine cells.
RAYS = 3
# Each flaw that is not in random_scenes.py, and the doubts that would name it.
FLAWS = {
    "tail": "edge",
    "oval": "beam edge",
    "hair": "defects shadow",
    "no gap": "beam",
}


@numba.njit(cache=True)
def _deposit(d: Array, rate: Array, margin: int, mean: Array) -> None:
    width = 1 / (FINE * RAYS)
    for j in range((rate.shape[0] - 1) * RAYS):
        for i in range((rate.shape[1] - 1) * RAYS):
            u, v = (i % RAYS + 0.5) / RAYS, (j % RAYS + 0.5) / RAYS
            x, y, flux = i * width - margin, j * width - margin, 0.0
            for dj, di in ((0, 0), (0, 1), (1, 0), (1, 1)):
                weight = (v if dj else 1 - v) * (u if di else 1 - u)
                x += weight * d[0, j // RAYS + dj, i // RAYS + di]
                y += weight * d[1, j // RAYS + dj, i // RAYS + di]
                flux += weight * rate[j // RAYS + dj, i // RAYS + di] * width**2
            left, low = int(np.floor(x)), int(np.floor(y))
            u, v = max((x - left - 1) / width + 1, 0), max((y - low - 1) / width + 1, 0)
            for dj, di in ((0, 0), (0, 1), (1, 0), (1, 1)):
                if 0 <= left + di < mean.shape[1] and 0 <= low + dj < mean.shape[0]:
                    share = (v if dj else 1 - v) * (u if di else 1 - u)
                    mean[low + dj, left + di] += share * flux


def expose(bench: Bench, d: Array, beam: Array) -> Array:
    """Spreads small squares of the beam, in a time that does not grow with the counts."""
    mean = np.zeros(bench.shape)
    _deposit(d, beam, bench.margin, mean)
    return 1.0 * bench.rng.poisson(mean)


def scene(
    bench: Bench,
    name: str,
    image: Array,
    d: Array,
    beam: Array,
    flags: list[str],
    flaws: list[str],
) -> Scene:
    dx, dy, sent = bench.on_pixels(d[0]), bench.on_pixels(d[1]), bench.on_pixels(beam)
    size = f"{bench.shape[1]} x {bench.shape[0]}, {image.mean():.0f} counts"
    truth = FIELD_UNIT * np.array([dy, -dx])
    return Scene(f"{name}, {size}", flaws, image, truth, sent > 0.2 * sent.max(), flags)


def wide(bench: Bench) -> Scene:
    """An isotropic source, whose rays reach 10° to 40° at the frame's side, perhaps off the axis."""
    rng = bench.rng
    kind, potential = bench.potential(rng.uniform(0.33, 0.47), True)
    degrees = rng.uniform(10, 40)
    step = np.tan(np.radians(degrees)) / (max(bench.shape) / 2)
    centre = rng.uniform(-0.3, 0.3, 2) * bench.side * (rng.random() < 0.5)
    slope = step * np.array([bench.x + centre[0], bench.y + centre[1]])
    secant = np.sqrt(1 + (slope**2).sum(0))
    axial = bench.displacement(potential, rng.uniform(0.15, 0.6)) / secant.mean() ** 2
    d = secant * (axial + slope * (slope * axial).sum(0))
    beam = bench.between(200, 3000) / secant**3
    # A larger pixel sets the angles, and so the field that displaces by one.
    pixel = step * 2 * DISTANCE
    flags = f"--source-distance {DISTANCE}m --detector-distance {DISTANCE}m --pixel {pixel}m"
    flags += f" --energy 10MeV --emission isotropic --centre={centre[0] * pixel}m,{centre[1] * pixel}m"
    name = f"wide {kind} at {degrees:.0f} degrees"
    made = scene(bench, name, expose(bench, d, beam), axial, beam, flags.split(), [])
    made.truth *= pixel / PIXEL
    return made


def free(bench: Bench) -> Scene:
    """A rim that is taken as free of field. It may hold a current's tail, or an oval beam's brink."""
    rng, side = bench.rng, bench.side
    flaw = str(rng.choice(["", "tail", "oval"]))
    reach = rng.uniform(0.3, 0.42)
    kind, potential = bench.potential(0.8 * reach, True)
    if flaw == "tail":
        u, v = bench.turned(0.05)
        core = (u * u + v * v + 1e-9) / (side * rng.uniform(0.05, 0.12)) ** 2
        kind = "column"
        potential = rng.choice([-1, 1]) * (np.log(core) + special.exp1(core))
    d = bench.displacement(potential, rng.uniform(0.3, 0.8))
    uneven = bench.waves(side * rng.uniform(0.6, 1), 2.5 * side, 0)
    beam = bench.between(100, 3000) * np.exp(bench.between(0.01, 0.1) * uneven)
    if flaw == "oval":
        u, v = bench.turned(0.02)
        short = side * reach * rng.uniform(1, 1.5)
        r = np.hypot(u / rng.uniform(1.1, 1.5), v)
        beam *= np.exp(-((r / short) ** 2) * rng.uniform(0, 1))
        beam *= special.expit((short - r) / rng.uniform(0.4, 2))
    image = expose(bench, d, beam)
    name = f"free rim, {kind} {flaw}"
    made = scene(bench, name, image, d, beam, GEOMETRY.split(), [flaw or "uneven"])
    made.files["--field-free"] = 1.0 * (np.hypot(bench.px, bench.py) > reach * side)
    return made


def hair(bench: Bench) -> Scene:
    """A long curved hair on the film, and a request for cleaning."""
    rng, side = bench.rng, bench.side
    kind, potential = bench.potential(rng.uniform(0.33, 0.47), True)
    d = bench.displacement(potential, rng.uniform(0.3, 0.8))
    beam = np.full_like(bench.x, bench.between(100, 3000))
    u, v = bench.turned(0.25)
    turns = 2 * np.pi / (side * rng.uniform(0.4, 1.5))
    height, phase = side * rng.uniform(0.03, 0.15), rng.uniform(0, 2 * np.pi)
    across = (u - height * np.sin(turns * v + phase)) / np.hypot(
        1, height * turns * np.cos(turns * v + phase)
    )
    lies = (abs(across) < rng.uniform(0.5, 1.5)) & (
        abs(v) < side * rng.uniform(0.2, 0.45)
    )
    cover = bench.on_pixels(ndimage.uniform_filter(1.0 * lies, 3))
    factor = rng.choice([0.1, 0.3, 0.5, 2, 3])
    image = np.round(expose(bench, d, beam) * (1 + (factor - 1) * cover))
    flags = [*GEOMETRY.split(), "--clean"]
    return scene(bench, f"hair of {factor} on {kind}", image, d, beam, flags, ["hair"])


def high_passed(field: Array, length: float) -> Array:
    """The part below a length in pixels."""
    axes = (np.arange(count) / (2 * count) for count in field.shape[1:])
    cycles = length * np.hypot(*np.meshgrid(*axes, indexing="ij"))
    modes = fft.dctn(field, axes=(1, 2)) * (1 - 2 ** -(cycles**4))
    return np.asarray(fft.idctn(modes, axes=(1, 2)))


def band(bench: Bench) -> Scene:
    """Fine field in a peaked, wavy beam. The field may cross the edge, and leave no gap in the scales."""
    rng, side = bench.rng, bench.side
    length = side * rng.uniform(0.18, 0.35)
    flaws = [name for name in ("edge", "no gap") if rng.random() < 0.4]
    longest = length * (
        rng.uniform(1, 4) if "no gap" in flaws else rng.uniform(0.4, 0.65)
    )
    shortest = min(max(6, length * rng.uniform(0.12, 0.25)), 0.8 * longest)
    potential = bench.waves(
        shortest, longest, rng.uniform(-2.2, -1.5), rng.choice([1, 1, 4])
    )
    if "edge" not in flaws:
        potential *= np.exp(-3.5 * (np.hypot(bench.x, bench.y) / (0.47 * side)) ** 4)
    d = bench.displacement(potential, rng.uniform(0.3, 0.8))
    u, v = bench.turned(0.15)
    wiggles = bench.between(0.02, 0.15) * bench.waves(2 * length, 5 * length, 0)
    spread = max(bench.shape) * rng.uniform(0.3, 0.7)
    beam = bench.between(300, 10000) * np.exp(
        wiggles - (u * u + v * v) / (2 * spread**2)
    )
    flags = [*GEOMETRY.split(), "--high-pass", f"{length * OBJECT_PIXEL}um"]
    made = scene(bench, "band", expose(bench, d, beam), d, beam, flags, flaws)
    made.truth, made.lit = high_passed(made.truth, length), np.ones(bench.shape, bool)
    return made


KINDS: list[Callable[[Bench], Scene]] = [wide, free, band, hair, wide, free, band]


def make(seed: int) -> Scene:
    bench = Bench(seed)
    made = KINDS[bench.rng.integers(len(KINDS))](bench)
    made.name = f"{seed}: {made.name}"
    made.flags += ["--depth", "1mm"] * int(bench.rng.random() < 0.5)
    return made
