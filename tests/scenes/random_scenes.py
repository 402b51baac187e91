"""Random radiographs with a known field and up to two flaws, made without pradkit.

They share no code with scenes.py, so limits that are set on these are tested afresh on those.
Lengths are in pixels from the frame's centre, and a field is a displacement on fine nodes.
"""

from dataclasses import dataclass, field

import numba
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, special

Array = NDArray[np.floating]

FINE = 3
GEOMETRY = "--source-distance 1cm --detector-distance 19cm --pixel 200um --energy 10MeV"
# T m for a displacement of one pixel: the rigidity times the pixel over the detector's distance.
FIELD_UNIT = np.sqrt(10**2 + 2 * 10 * 938.272) / 299.792458 * 200e-6 / 0.19
# The source's size, in µm, that blurs the detector by one pixel.
SOURCE_UNIT = 200 / 19

# Each flaw, and the doubts that would name it.
FLAWS = {
    "folds": "caustics",
    "edge": "edge beam",
    "uneven": "beam",
    "round": "beam",
    "shadow": "shadow defects",
    "defects": "defects shadow",
    "clipped": "saturation",
    "rolled off": "saturation",
    "shifted": "alignment",
    "other shot": "beam",
    "stated blur": "blur",
    "unstated blur": "blur",
}


@dataclass
class Scene:
    name: str
    flaws: list[str]
    image: Array
    truth: Array
    lit: NDArray[np.bool_]
    flags: list[str]
    files: dict[str, Array] = field(default_factory=dict)


@numba.njit(cache=True)
def _expose(
    d: Array, rate: Array, margin: int, blur: float, seed: int, image: Array
) -> None:
    np.random.seed(seed)
    for j in range(rate.shape[0] - 1):
        for i in range(rate.shape[1] - 1):
            mean = (
                rate[j, i] + rate[j + 1, i] + rate[j, i + 1] + rate[j + 1, i + 1]
            ) / 4
            for _ in range(np.random.poisson(mean)):
                u, v = np.random.random(), np.random.random()
                x, y = (i + u) / FINE - margin, (j + v) / FINE - margin
                for dj, di in ((0, 0), (0, 1), (1, 0), (1, 1)):
                    weight = (v if dj else 1 - v) * (u if di else 1 - u)
                    x += weight * d[0, j + dj, i + di]
                    y += weight * d[1, j + dj, i + di]
                if blur > 0:
                    x, y = x + blur * np.random.normal(), y + blur * np.random.normal()
                if 0 <= x < image.shape[1] and 0 <= y < image.shape[0]:
                    image[int(y), int(x)] += 1


class Bench:
    """A frame of random size, and the things that can be put in it."""

    def __init__(self, seed: int) -> None:
        self.rng = rng = np.random.default_rng(seed)
        self.side = int(rng.choice([64, 96, 128, 150, 200, 256]))
        self.shape = (self.side, int(self.side * rng.choice([1, 1, 1.3])))
        if rng.random() < 0.5:
            self.shape = (self.shape[1], self.shape[0])
        self.margin = self.side // 6
        self.y, self.x = np.meshgrid(
            *(
                np.arange((n + 2 * self.margin) * FINE + 1) / FINE - n / 2 - self.margin
                for n in self.shape
            ),
            indexing="ij",
        )
        self.py, self.px = np.meshgrid(
            *(np.arange(n) - (n - 1) / 2 for n in self.shape), indexing="ij"
        )

    def between(self, low: float, high: float) -> float:
        """A draw that is uniform in the logarithm."""
        return float(np.exp(self.rng.uniform(np.log(low), np.log(high))))

    def turned(self, reach: float) -> tuple[Array, Array]:
        """Coordinates with a random direction, and an origin within `reach` of the side."""
        angle, (x0, y0) = (
            self.rng.uniform(0, np.pi),
            self.rng.uniform(-reach, reach, 2) * self.side,
        )
        x, y = self.x - x0, self.y - y0
        return x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(
            angle
        )

    def waves(
        self, shortest: float, longest: float, power: float, stretch: float = 1
    ) -> Array:
        k = 2 * np.pi / np.exp(self.rng.uniform(np.log(shortest), np.log(longest), 200))
        heading, phase = self.rng.uniform(0, 2 * np.pi, (2, 200))
        wave = (k * np.cos(heading) + 1j * k * np.sin(heading) / stretch) * np.exp(
            1j * self.rng.uniform(0, np.pi)
        )
        rows = (
            np.exp(1j * np.outer(self.y[:, 0], wave.imag))
            * k**power
            * np.exp(1j * phase)
        )
        total = (rows @ np.exp(1j * np.outer(wave.real, self.x[0]))).real
        return np.asarray(total / total.std())

    def potential(self, room: float, confined: bool) -> tuple[str, Array]:
        """A field that dies away within `room` of the side from the centre, if it is confined."""
        rng, size = self.rng, room * self.side
        kind = str(
            rng.choice(
                ["ring", "blobs", "turbulence", "turbulence", "filaments", "sheet"][
                    : 6 - confined
                ]
            )
        )
        u, v = self.turned(0.1 * room if confined else 0.5)
        r = np.hypot(u, v * rng.uniform(1, 1.3))
        window = (
            np.exp(-3.5 * (r / size) ** rng.choice([2, 4]))
            if confined
            else np.exp(-((u / size) ** 2))
        )
        shortest = max(6, self.side * rng.uniform(0.02, 0.06))
        if kind == "ring":
            width = size * rng.uniform(0.1, 0.18)
            return kind, rng.choice([-1, 1]) * special.erf(
                (r - size * rng.uniform(0.35, 0.55)) / width
            )
        if kind == "blobs":
            places = rng.uniform(-0.35, 0.35, (rng.integers(1, 5), 2)) * size
            widths = size * rng.uniform(0.1, 0.25, len(places))
            bumps = [
                rng.normal() * np.exp(-((u - a) ** 2 + (v - b) ** 2) / w**2)
                for (a, b), w in zip(places, widths)
            ]
            return kind, np.sum(bumps, 0)
        if kind == "turbulence":
            return kind, window * self.waves(
                shortest, self.side * rng.uniform(0.2, 0.4), rng.uniform(-2.2, -1.5)
            )
        if kind == "filaments":
            return kind, window * self.waves(1.2 * shortest, 2.5 * shortest, -2, 6)
        width = self.side * rng.uniform(0.03, 0.08)
        return kind, rng.choice([-1, 1]) * np.logaddexp(u / width, -u / width)

    def displacement(self, potential: Array, focusing: float) -> Array:
        """The gradient of a potential, scaled so that a `focusing` of 1 just folds the beam."""
        dy, dx = np.gradient(potential, 1 / FINE)
        (xy, xx), (yy, _) = np.gradient(dx, 1 / FINE), np.gradient(dy, 1 / FINE)
        inside = (abs(self.y) < self.shape[0] / 2) & (abs(self.x) < self.shape[1] / 2)
        middle, spread = (xx + yy)[inside] / 2, np.hypot((xx - yy) / 2, xy)[inside]
        strongest = max((spread - middle).max(), (spread + middle).max() / 3)
        return np.array([dx, dy]) * focusing / strongest

    def on_pixels(self, fine: Array) -> Array:
        at = [
            (p - edge[0, 0]) * FINE
            for p, edge in ((self.py, self.y), (self.px, self.x))
        ]
        return np.asarray(ndimage.map_coordinates(fine, at, order=1))

    def expose(self, d: Array, beam: Array, blur: float = 0) -> Array:
        image = np.zeros(self.shape)
        _expose(
            d, beam / FINE**2, self.margin, blur, int(self.rng.integers(2**31)), image
        )
        return image

    def obstacle(self) -> Array:
        """1 within a stalk, a foil, a ball or a knife edge."""
        (u, v), size = self.turned(0.15), self.side * self.rng.uniform(0.04, 0.12)
        shapes = [
            (abs(u) < max(1.2, size / 5)) & (v < 0),
            (abs(u) < size) & (abs(v) < size),
            np.hypot(u, v) < size,
            u > 0.3 * self.side,
        ]
        return 1.0 * shapes[self.rng.integers(4)]

    def blemish(self, image: Array) -> NDArray[np.bool_]:
        """Spoils the image with hot pixels, a scratch or dust, and returns where."""
        rng, kind = self.rng, self.rng.integers(3)
        seeds = np.zeros(self.shape, bool)
        seeds.flat[rng.integers(seeds.size, size=rng.integers(3, 30))] = True
        if kind == 0:
            image[seeds] += np.round(image.mean() * self.between(8, 300))
            return seeds
        if kind == 1:
            u, v = self.turned(0.25)
            bad = (abs(u) < rng.uniform(0.6, 1.5)) & (
                abs(v) < self.side * rng.uniform(0.15, 0.4)
            )
            cover, factor = self.on_pixels(1.0 * bad), rng.choice([0.2, 2.5, 4])
        else:
            cover = np.clip(
                rng.uniform(1.5, 4) - ndimage.distance_transform_edt(~seeds), 0, 1
            )
            factor = rng.uniform(0, 0.4)
        image[:] = np.round(image * (1 + (factor - 1) * cover))
        return np.asarray(cover > 0)


def make(seed: int) -> Scene:
    """Two scenes in five are sound, though some of those have a reference, a mask or a slight blur."""
    bench = Bench(seed)
    rng, side = bench.rng, bench.side
    flaws = [
        str(flaw)
        for flaw in rng.choice(
            list(FLAWS), rng.choice(3, p=[0.4, 0.48, 0.12]), replace=False
        )
    ]
    aid = (
        ""
        if flaws
        else rng.choice(["", "reference", "mask", "source"], p=[0.55, 0.2, 0.15, 0.1])
    )
    referenced = aid == "reference" or bool({"shifted", "other shot"} & set(flaws))
    is_round = referenced or "round" in flaws
    kind, potential = bench.potential(
        0.33 if is_round else rng.uniform(0.33, 0.47), "edge" not in flaws
    )
    focusing = bench.between(1.5, 6) if "folds" in flaws else rng.uniform(0.15, 0.8)
    d = bench.displacement(potential, focusing)
    counts, flags, files = bench.between(15, 1500), GEOMETRY.split(), {}

    width, soft = side * rng.uniform(0.28, 0.6), rng.uniform(1, 3)

    def spot(x0: float = 0, y0: float = 0) -> Array:
        r = np.hypot(bench.x - x0, bench.y - y0)
        return np.asarray(
            np.exp(-((r / width) ** 2) / 2) * special.expit((0.46 * side - r) / soft)
        )

    def unevenness() -> Array:
        return np.exp(
            bench.between(0.01, 0.15)
            * bench.waves(side * rng.uniform(0.4, 0.8), 2.5 * side, 0)
        )

    beam = spot() if is_round else np.ones_like(bench.x)
    if referenced:
        offset = (
            bench.between(0.5, 4)
            * np.exp(2j * np.pi * rng.random())
            * ("shifted" in flaws)
        )
        other = spot(offset.real, offset.imag) * (
            unevenness() if "other shot" in flaws else 1
        )
        files["--reference"] = bench.expose(0 * d, other * counts * bench.between(1, 4))
        flags += ["--reference-gain", "1"] * int(rng.random() < 0.7)
    if "uneven" in flaws:
        beam = beam * unevenness()
    if "shadow" in flaws:
        beam = beam * (1 - bench.obstacle() * rng.choice([1, 1, 0.6, 0.35]))
    fwhm = 0.0
    if aid == "source" or "stated blur" in flaws:
        fwhm = rng.uniform(0.5, 1.5) if aid else side * rng.uniform(0.025, 0.06)
        flags += ["--source-fwhm", f"{fwhm * SOURCE_UNIT:.3f}um"]
    if "unstated blur" in flaws:
        fwhm = np.hypot(fwhm, side * rng.uniform(0.015, 0.04))
    image = bench.expose(d, beam * counts, fwhm / 2.3548)

    if aid == "mask":
        files["--mask"] = 1.0 * bench.blemish(image)
    if "defects" in flaws:
        bench.blemish(image)
    if "clipped" in flaws:
        image = np.minimum(
            image, np.round(np.quantile(image, 1 - bench.between(0.005, 0.15)))
        )
    if "rolled off" in flaws:
        top = counts * rng.uniform(1.5, 5)
        image = np.round(top * -np.expm1(-image / top))
    flags += ["--depth", "1mm"] * int(rng.random() < 0.5)

    dx, dy, sent = bench.on_pixels(d[0]), bench.on_pixels(d[1]), bench.on_pixels(beam)
    landed = (abs(bench.px + dx) < bench.shape[1] / 2) & (
        abs(bench.py + dy) < bench.shape[0] / 2
    )
    name = f"{seed}: {kind} at {focusing:.2f}, {bench.shape[1]} x {bench.shape[0]}, {counts:.0f} counts {aid}"
    return Scene(
        name,
        flaws,
        image,
        FIELD_UNIT * np.array([dy, -dx]),
        landed & (sent > 0.2 * sent.max()),
        flags,
        files,
    )
