"""Whole experiments as they are really done, made without pradkit.

Protons are pushed through a 3-D field from the source to the detector, with no small-angle or
thin-screen approximation. Each image has its own beam. SI units but for MeV; images are [y][x].
A seed changes the field, the beams and the noise.
"""

from dataclasses import dataclass
from dataclasses import field as default

import numpy as np
from scipy import fft, ndimage, special

MM, UM = 1e-3, 1e-6
MU0, EPS0, LIGHT, PROTON_MEV = 4e-7 * np.pi, 8.8541878e-12, 299792458.0, 938.272088
MARGIN = (
    1.25  # protons are sent over this many frames, so that some come in from outside
)
FINE = 2  # traced rays to a pixel's side


@dataclass
class Camera:
    source_distance: float
    detector_distance: float
    width: float  # of the frame, in the object's mid-plane
    pixels: int = 128
    direction: tuple = (0, 0, 1)
    up: tuple = (0, 1, 0)

    @property
    def magnification(self):
        return 1 + self.detector_distance / self.source_distance

    @property
    def pixel(self):
        return self.width * self.magnification / self.pixels

    @property
    def axes(self):
        """Rows: the image's x, its y and the beam, in the field's frame."""
        z = np.array(self.direction, float) / np.linalg.norm(self.direction)
        x = np.cross(self.up, z) / np.linalg.norm(np.cross(self.up, z))
        return np.array([x, np.cross(z, x), z])

    def grid(self, count, frames=1.0):
        line = ((np.arange(count) + 0.5) / count - 0.5) * self.width * frames
        return np.array(np.meshgrid(line, line))


@dataclass
class Shot:
    images: list
    energies: list  # MeV, as the user would state them
    cameras: list  # one for each image
    field: np.ndarray  # the true (Bx, By) integrated along z for the first image, T m
    beams: list  # the true counts with no field
    flags: str = ""  # what else the user knows
    spectra: list = default(
        default_factory=list
    )  # for each image, rows of MeV and weight
    truth: dict = default(default_factory=dict)


# Fields. Each takes points of shape (3, n), and returns B and E of that shape.


def toroid(strength, radius, width, depth, centre=(0, 0, 0)):
    """B = strength exp(-((r - radius) / width)^2 - (z / depth)^2) around z, brought to zero on the axis."""

    def at(points):
        x, y, z = points - np.reshape(centre, (3, 1))
        r = np.hypot(x, y) + 1e-12
        b = (
            strength
            * np.tanh(r / width)
            * np.exp(-(((r - radius) / width) ** 2) - (z / depth) ** 2)
        )
        return np.array([-y / r * b, x / r * b, 0 * z]), 0 * points

    return at


def column(current, radius, length, centre):
    """The field around a current along z, of density exp(-r^2 / radius^2), between the column's ends."""

    def at(points):
        x, y, z = points - np.reshape(centre, (3, 1))
        r2 = x * x + y * y + 1e-24
        b = (
            MU0
            * current
            / (2 * np.pi * r2)
            * -np.expm1(-r2 / radius**2)
            * (abs(z) < length / 2)
        )
        return np.array([-y * b, x * b, 0 * z]), 0 * points

    return at


def loop(current, charge, radius, wire_radius):
    """A charged ring of current around x. Its `clearance` is a point's distance from the wire's surface."""

    def at(points):
        a, y, z = points
        r = np.hypot(y, z) + 1e-12
        near, far = (r - radius) ** 2 + a * a, (r + radius) ** 2 + a * a
        near = np.maximum(near, (wire_radius / 2) ** 2)
        k, e = special.ellipk(1 - near / far), special.ellipe(1 - near / far)
        magnetic, electric = (
            MU0 * current / (2 * np.pi * np.sqrt(far)),
            charge / (4 * np.pi**2 * EPS0 * np.sqrt(far)),
        )
        b_axis = magnetic * (k + (radius**2 - r * r - a * a) / near * e)
        b_out = magnetic * a / r * (-k + (radius**2 + r * r + a * a) / near * e)
        e_axis = electric * 2 * a / near * e
        e_out = electric / r * (k - (radius**2 - r * r + a * a) / near * e)
        return np.array([b_axis, b_out * y / r, b_out * z / r]), np.array(
            [e_axis, e_out * y / r, e_out * z / r]
        )

    at.clearance = lambda points: (
        np.hypot(np.hypot(points[1], points[2]) - radius, points[0]) - wire_radius
    )
    return at


def turbulence(tesla, side, seed, cycles=(3, 30), stretch=1.0, nodes=64):
    """Solenoidal Kolmogorov field of that rms over a cube, under the envelope exp(-12 r^2 / side^2).
    `stretch` draws its structures out along y."""
    rng = np.random.default_rng(seed)
    whole = fft.fftfreq(nodes, 1 / nodes)
    k = np.meshgrid(
        whole, whole, fft.rfftfreq(nodes, 1 / nodes), indexing="ij", sparse=True
    )[::-1]
    size = np.sqrt(k[0] ** 2 + (stretch * k[1]) ** 2 + k[2] ** 2)
    colour = np.where(
        (size >= cycles[0]) & (size <= cycles[1]), np.maximum(size, 1) ** (-23 / 6), 0
    )
    square = np.linspace(-0.5, 0.5, nodes) ** 2
    envelope = np.exp(-12 * (square[:, None, None] + square[:, None] + square))
    shape = (nodes,) * 3
    a = [
        fft.rfftn(
            envelope * fft.irfftn(colour * fft.rfftn(rng.standard_normal(shape)), shape)
        )
        for _ in range(3)
    ]
    b = np.array(
        [
            fft.irfftn(1j * (k[i - 2] * a[i - 1] - k[i - 1] * a[i - 2]), shape)
            for i in range(3)
        ]
    )
    b *= tesla / np.sqrt((b * b).sum(0).mean())

    def at(points):
        index = (points[::-1] / side + 0.5) * (nodes - 1)
        return np.array(
            [ndimage.map_coordinates(part, index, order=1) for part in b]
        ), 0 * points

    return at


def applied(tesla):
    return lambda points: (0 * points + [[tesla], [0], [0]], 0 * points)


def together(*parts):
    return lambda points: tuple(
        sum(values) for values in zip(*(part(points) for part in parts))
    )


# Tracing. `planes` are the depths along the beam between which a proton takes one step.


def slab(depth, steps):
    return np.linspace(-depth / 2, depth / 2, steps + 1)


def whole_flight(camera, core, steps=90):
    """From the source to the detector, in steps that are shortest within `core` of the mid-plane."""
    ends = np.arctan(
        np.array([-camera.source_distance, camera.detector_distance]) / core
    )
    return core * np.tan(np.linspace(*ends, steps + 1))


def seen_by(camera, field):
    return lambda points: [camera.axes @ part for part in field(camera.axes.T @ points)]


def landing(field, camera, mev, planes):
    """Where a lattice of rays lands, in pixels from the frame's corner, and each ray's least clearance."""
    clearance, least = (
        getattr(field, "clearance", lambda points: np.ones(points.shape[1])),
        1.0,
    )
    field, count = seen_by(camera, field), round(camera.pixels * MARGIN * FINE)
    aim = np.vstack(
        [
            camera.grid(count, MARGIN).reshape(2, -1),
            np.full(count**2, camera.source_distance),
        ]
    )
    place = aim * (1 + planes[0] / camera.source_distance) - [
        [0],
        [0],
        [camera.source_distance],
    ]
    rigidity = (
        aim
        / np.linalg.norm(aim, axis=0)
        * np.sqrt(mev * (mev + 2 * PROTON_MEV))
        * 1e6
        / LIGHT
    )
    for step in np.diff(planes):
        place = place + rigidity / rigidity[2] * step / 2
        b, e = field(place)
        least = np.minimum(least, clearance(camera.axes.T @ place))
        slowness = (
            np.sqrt(1 + (PROTON_MEV * 1e6 / LIGHT) ** 2 / (rigidity**2).sum(0)) / LIGHT
        )  # 1 / speed

        def kick(u, b=b, e=e, slowness=slowness, step=step):
            return (
                (np.cross(u, b, axis=0) + e * slowness * np.linalg.norm(u, axis=0))
                / u[2]
                * step
            )

        rigidity = rigidity + kick(rigidity + kick(rigidity) / 2)
        place = place + rigidity / rigidity[2] * step / 2
    hit = place[:2] + rigidity[:2] / rigidity[2] * (camera.detector_distance - place[2])
    return np.vstack([hit / camera.pixel + camera.pixels / 2, least]).reshape(
        3, count, count
    )


def integrated(field, camera, planes):
    """(Bx, By) integrated over z, along the straight ray to each pixel."""
    field, aim = seen_by(camera, field), camera.grid(camera.pixels).reshape(2, -1)
    total = 0
    for z, step in zip((planes[1:] + planes[:-1]) / 2, np.diff(planes)):
        total = (
            total
            + step
            * field(
                np.vstack(
                    [aim * (1 + z / camera.source_distance), np.full(aim.shape[1], z)]
                )
            )[0][:2]
        )
    return total.reshape(2, camera.pixels, camera.pixels)


def flux(hits, camera, beam, dense=4):
    """The mean image. Rays between the traced ones are interpolated, and binned as small squares."""
    x, y, clearance = (
        ndimage.zoom(part, dense, order=1, mode="nearest", grid_mode=True)
        for part in hits
    )
    width, side = 1 / (FINE * dense), camera.pixels + 2
    kept = clearance > 0
    weight = beam(*camera.grid(len(x), MARGIN))[kept] * width**2
    shares = []
    for centre in (y[kept], x[kept]):
        low = np.floor(centre - width / 2)
        over = np.clip((centre + width / 2 - low - 1) / width, 0, 1)
        shares.append(
            [
                (np.clip(low + i, -1, side - 2).astype(int) + 1, share)
                for i, share in enumerate((1 - over, over))
            ]
        )
    total = sum(
        np.bincount(j * side + i, u * v * weight, side * side)
        for j, v in shares[0]
        for i, u in shares[1]
    )
    return total.reshape(side, side)[1:-1, 1:-1]


def expose(field, camera, spectrum, planes, beam, seed, source_fwhm=0.0):
    mean = sum(
        weight * flux(landing(field, camera, mev, planes), camera, beam)
        for mev, weight in spectrum
    )
    blur = source_fwhm / 2.355 * (camera.magnification - 1) / camera.pixel
    return (
        np.random.default_rng(seed)
        .poisson(ndimage.gaussian_filter(mean, blur, mode="nearest"))
        .astype(float)
    )


# Beams. Each gives the counts in a pixel, from its place in the mid-plane.


def ripples(scale, seed, modes=40):
    """Smooth noise of unit rms, with the correlation exp(-r^2 / 2 scale^2)."""
    rng = np.random.default_rng(seed)
    waves = list(
        zip(rng.normal(0, 1 / scale, (modes, 2)), rng.uniform(0, 2 * np.pi, modes))
    )
    return lambda x, y: (
        sum(np.cos(k[0] * x[:1] + k[1] * y[:, :1] + phase) for k, phase in waves)
        * np.sqrt(2 / modes)
    )


def capsule(counts, unevenness, scale, seed):
    """An imploded capsule: nearly isotropic, and uneven in its own way for each reaction."""
    uneven = ripples(scale, seed)
    return lambda x, y: counts * np.exp(unevenness * uneven(x, y))


def foil_beam(counts, spread, width, seed, ripple=0.25):
    """A laser-driven beam: peaked, off centre, and rippled on that share of the frame's width."""
    x0, y0 = np.random.default_rng(seed).normal(0, 0.06 * width, 2)
    uneven = capsule(counts, 0.06, ripple * width, seed)
    return lambda x, y: (
        uneven(x, y) * np.exp(-((x - x0) ** 2 + (y - y0) ** 2) / (2 * spread**2))
    )


def shoot(
    fields,
    cameras,
    energies,
    planes,
    beams,
    seed,
    spectra=None,
    source_fwhm=0.0,
    **rest,
):
    lines = spectra or [[(mev, 1.0)] for mev in energies]
    views = list(zip(fields, cameras, lines, beams))
    images = [
        expose(f, c, s, planes, b, [seed, i], source_fwhm)
        for i, (f, c, s, b) in enumerate(views)
    ]
    return Shot(
        images,
        list(energies),
        cameras,
        integrated(fields[0], cameras[0], planes),
        [b(*c.grid(c.pixels)) for _, c, _, b in views],
        spectra=spectra or [],
        **rest,
    )


# The experiments.


def wide(degrees=30, seed=0):
    """A close source. Four toroids lie far off the axis, and the flux falls as the cube of the cosine."""
    camera = Camera(4 * MM, 40 * MM, 8 * MM * np.tan(np.radians(degrees)), 160)
    size, turn = (
        camera.width,
        np.random.default_rng(seed).uniform(-0.2, 0.2, 4)
        + np.pi / 4
        + np.arange(4) * np.pi / 2,
    )
    field = together(
        *(
            toroid(
                sign * 1.1e4 * size,
                0.05 * size,
                0.045 * size,
                0.08 * MM,
                0.36 * size * np.array([np.cos(t), np.sin(t), 0]),
            )
            for sign, t in zip((1, -1, 1, 1), turn)
        )
    )

    def beam(x, y):
        return 3e5 * (1 + (x * x + y * y) / camera.source_distance**2) ** -1.5

    return shoot(
        [field],
        [camera],
        [14.7],
        slab(0.5 * MM, 12),
        [beam],
        seed,
        flags="--emission isotropic",
    )


def biermann(
    seed=0,
    energies=(20.0, 12.0, 7.0, 4.0),
    broad=False,
    growth=0.0,
    ripple=0.25,
    uniform=0.0,
):
    """Two laser spots on a foil, seen face on by the layers of a film stack. The slow layers have caustics.
    With `broad`, each layer has a tail of faster protons. With `growth`, slower protons come later, and find
    the field that much stronger at the last layer. `uniform` adds so many tesla along x."""
    rng = np.random.default_rng(seed)
    camera = Camera(8 * MM, 80 * MM, 4 * MM)
    spots = [
        (
            rng.uniform(30, 36),
            rng.uniform(0.42, 0.5) * MM,
            [side * 0.72 * MM, rng.normal(0, 0.15 * MM), 0],
        )
        for side in (-1, 1)
    ]
    delay = np.array(energies) ** -0.5 - energies[0] ** -0.5
    strengths = 1 + growth * delay / max(delay[-1], 1e-9)
    fields = [
        together(
            applied(uniform),
            *(
                toroid(s * tesla, radius, 0.2 * MM, 0.2 * MM, centre)
                for tesla, radius, centre in spots
            ),
        )
        for s in strengths
    ]
    beams = [
        foil_beam(1500, (1.1 + 4 / mev) * MM, camera.width, [seed, i], ripple)
        for i, mev in enumerate(energies)
    ]
    tail = np.array([0.4, 0.25, 0.17, 0.11, 0.07])
    spectra = (
        [list(zip(mev * np.array([1, 1.15, 1.4, 1.8, 2.4]), tail)) for mev in energies]
        if broad
        else None
    )
    return shoot(
        fields,
        [camera] * len(energies),
        energies,
        slab(1.2 * MM, 12),
        beams,
        seed,
        spectra,
        truth={"strengths": strengths},
    )


def dynamo(tesla=6.0, seed=0, unevenness=0.1, grids=False, width=MM):
    """A millimetre of turbulence, lit by a capsule's two kinds of proton.
    With `grids`, the two plates that stir the plasma are in view, edge on. It fills a frame of less `width`."""
    camera = Camera(10.5 * MM, 300.5 * MM, width)

    def shaded(beam):
        return lambda x, y: (
            beam(x, y)
            * ~(grids & (abs(abs(x) - 0.33 * MM) < 0.06 * MM) & (abs(y) < 0.4 * MM))
        )

    beams = [shaded(capsule(500, unevenness, 0.3 * width, [seed, i])) for i in range(2)]
    return shoot(
        [turbulence(tesla, MM, seed)] * 2,
        [camera] * 2,
        [14.7, 3.0],
        slab(MM, 48),
        beams,
        seed,
        flags="--depth 1mm",
        truth={"depth": MM},
    )


def weibel(seed=0, stretch=4.0, peaked=True):
    """Fine filaments along y, in a laser-driven beam of which there is no reference."""
    camera = Camera(10 * MM, 100 * MM, MM, 160)
    beam = (
        foil_beam(6000, 0.33 * MM, MM, seed) if peaked else capsule(3000, 0, MM, seed)
    )
    return shoot(
        [turbulence(1.0, MM, seed, (9, 24), stretch)],
        [camera],
        [14.7],
        slab(MM, 48),
        [beam],
        seed,
        flags="--depth 1mm",
        truth={"depth": MM},
    )


def pinch(seed=0):
    """A column of current seen end on. Its field falls as 1/r, so no part of the frame is free of it."""
    rng = np.random.default_rng(seed)
    camera = Camera(10 * MM, 100 * MM, 4 * MM)
    truth = {"current": -rng.uniform(25e3, 40e3), "radius": rng.uniform(0.3, 0.4) * MM}
    field = column(
        truth["current"], truth["radius"], 1.5 * MM, [*rng.normal(0, 0.15 * MM, 2), 0]
    )
    beams = [capsule(300, 0.05, 1.5 * MM, [seed, i]) for i in range(2)]
    return shoot(
        [field] * 2,
        [camera] * 2,
        [14.7, 3.0],
        slab(1.5 * MM, 12),
        beams,
        seed,
        truth=truth,
    )


def coil(seed=0):
    """A charged loop of current with an opaque wire, seen from the side and nearly along its axis."""
    rng = np.random.default_rng(seed)
    cameras = [
        Camera(6 * MM, 60 * MM, 3 * MM, direction=way)
        for way in ((0, 0, 1), (1, 0, 0.3))
    ]
    truth = {"current": rng.uniform(12e3, 25e3), "charge": -rng.uniform(2e-9, 5e-9)}
    field = loop(truth["current"], truth["charge"], 0.5 * MM, 50 * UM)
    beams = [foil_beam(400, 1.6 * MM, 3 * MM, [seed, i]) for i in range(2)]
    return shoot(
        [field] * 2,
        cameras,
        [12.0, 7.0],
        whole_flight(cameras[0], 0.5 * MM),
        beams,
        seed,
        truth=truth,
    )
