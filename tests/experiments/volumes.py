"""Radiographs of known 3-D magnetic fields, made without pradkit. SI throughout.

    plume(60)               one view of an axisymmetric field
    structure("rope", 6)    several views of a field with no symmetry
    error(volume, B)        the score of a recovered field

A field is a sum of Gaussian cells, each free of divergence. Protons from a point source are
pushed through it. The images are Poisson counts, [y][x], row 0 lowest, with no caustics.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numba
import numpy as np
from scipy import ndimage
from scipy.spatial.transform import Rotation

MM = 1e-3
BOX, MEV, R_I, R_S = 2 * MM, 14.7, 10 * MM, 150 * MM
PIXELS, PIXEL, COUNTS = 96, 400e-6, 1000  # COUNTS is the mean in a pixel, with no field
M = (R_I + R_S) / R_I
H = PIXEL / M  # a pixel at the mid-plane, where the frame is 2.4 mm wide
RIGIDITY = np.sqrt(MEV * (MEV + 2 * 938.272088)) / 299.792458
FOCUSING = (
    0.5  # about the most that any view squeezes or stretches the beam; 1 would fold it
)
REACH, STEPS = (
    0.7 * BOX,
    56,
)  # protons are pushed from REACH before the mid-plane to REACH after


@dataclass(frozen=True)
class Volume:
    images: np.ndarray  # (views, PIXELS, PIXELS) counts
    directions: (
        np.ndarray
    )  # (views, 3) unit vectors of the beam, whose axis meets the origin
    ups: np.ndarray  # (views, 3) each image's y axis; its x axis is up x direction
    axis: np.ndarray | None  # the unit vector of the symmetry axis, if there is one
    field: Callable  # the truth: points (n, 3) -> tesla (n, 3)
    energy_mev: float = MEV
    source_distance: float = R_I  # source to origin
    detector_distance: float = R_S  # origin to detector
    pixel: float = PIXEL  # on the detector
    box: float = BOX  # the side of a cube centred on the origin


def plume(degrees, kind="toroidal", seed=0):
    """One view along +z with up +y. The axis is `degrees` from the beam, at a random azimuth.
    A seed gives the same field about that axis for every angle."""
    rng = np.random.default_rng([seed, 0])
    mix = {"toroidal": np.array([1, 0]), "poloidal": np.array([0, 1])}[kind]
    # Three cells that widen along the axis, and a narrow reversed one that hollows them.
    heights = (
        np.array([-0.3, 0, 0.3, 0.1])
        + rng.uniform(-0.06, 0.06, 4)
        + rng.uniform(-0.08, 0.08)
    )
    widths = np.array([0.23, 0.29, 0.33, 0.2]) * rng.uniform(0.88, 1.12, 4)
    strengths = (
        np.array([1, 0.8, 0.7, -0.35]) * rng.uniform(0.7, 1.3, 4) * rng.choice([-1, 1])
    )
    cells = [
        _cell([0, 0, z], [0, 0, 1], w, rng.uniform(0.19, 0.26), *(b * mix))
        for z, w, b in zip(heights, widths, strengths)
    ]
    turn = Rotation.from_euler(
        "yz", [degrees, rng.uniform(0, 360)], degrees=True
    ).as_matrix()
    cells = _turned(_scaled(np.array(cells)), turn)
    noise = np.random.default_rng([seed, 4, int(mix[1]), round(degrees % 360 * 100)])
    return _volume(
        cells, np.array([[0.0, 0, 1]]), np.array([[0.0, 1, 0]]), turn[:, 2], noise
    )


def structure(name, views, coplanar=False, seed=0):
    """Views spread over the sphere, each rolled at random; or over half a turn about y, with up +y.
    A seed gives the same field for every set of views."""
    number = {"rope": 1, "ring": 2, "toroids": 3}[name]
    rng = np.random.default_rng([seed, number])
    vary = lambda value: value * rng.uniform(0.88, 1.12)
    if name == "rope":  # a kinked, twisted tube, whose flux returns round it
        bend, rate, width, twist = (
            vary(0.13),
            vary(4.5),
            vary(0.29),
            vary(1.3) * rng.choice([-1, 1]),
        )
        cells = [
            _cell(
                [bend * np.cos(rate * z), bend * np.sin(rate * z), z],
                [-bend * rate * np.sin(rate * z), bend * rate * np.cos(rate * z), 1],
                width,
                0.24,
                twist,
                1,
            )
            for z in vary(0.36) * np.linspace(-1, 1, 7)
        ]
    elif name == "ring":  # an oval, warped loop of current, stronger on one side
        a, b, warp, width, uneven = (
            vary(0.36),
            vary(0.3),
            vary(0.06),
            vary(0.25),
            vary(0.3),
        )
        cells = [
            _cell(
                [a * np.cos(t), b * np.sin(t), warp * np.sin(2 * t)],
                [-a * np.sin(t), b * np.cos(t), 2 * warp * np.cos(2 * t)],
                width,
                0.24,
                1 + uneven * np.cos(t - 1),
                0,
            )
            for t in np.arange(12) * np.pi / 6
        ]
    else:  # three separate toroidal cells, with unrelated axes
        cells = [
            _cell(
                vary(0.36) * np.array([np.cos(t), np.sin(t), 0]),
                rng.normal(size=3),
                vary(0.25),
                vary(0.23),
                vary(1),
                0,
            )
            for t in np.arange(3) * 2 * np.pi / 3 + rng.uniform(-0.3, 0.3, 3)
        ]
    cells = _turned(
        _scaled(np.array(cells)), Rotation.from_quat(rng.normal(size=4)).as_matrix()
    )
    cells[:, :3] += rng.uniform(-0.05, 0.05, 3) * MM
    if coplanar:
        t = np.arange(views) * np.pi / views
        directions, ups = (
            np.c_[np.sin(t), 0 * t, np.cos(t)],
            np.tile([0.0, 1, 0], (views, 1)),
        )
    else:
        directions = _spread(views)
        ups = np.array([_frame(d, rng.normal(size=3))[1] for d in directions])
    return _volume(
        cells,
        directions,
        ups,
        None,
        np.random.default_rng([seed, 5, number, views, int(coplanar)]),
    )


def error(volume, B):
    """|B - truth| / |truth| over the nodes in the box's inscribed sphere.
    B is (n, n, n, 3) in tesla, [z][y][x], on nodes that span the box, in the global frame."""
    B = np.asarray(B, float)
    if B.shape != (len(B),) * 3 + (3,):
        raise ValueError(f"B must have shape (n, n, n, 3), not {B.shape}")
    line = np.linspace(-0.5, 0.5, len(B))
    nodes = np.stack(np.meshgrid(line, line, line, indexing="ij")[::-1], -1)
    inside = np.linalg.norm(nodes, axis=-1) <= 0.5 + 1e-9
    truth = volume.field(nodes[inside] * volume.box)
    return float(np.linalg.norm(B[inside] - truth) / np.linalg.norm(truth))


def _cell(centre, axis, width, length, toroidal, poloidal):
    """A row of the table of cells, from lengths in mm."""
    return np.r_[
        np.multiply(centre, MM),
        axis / np.linalg.norm(axis),
        width * MM,
        length * MM,
        toroidal,
        poloidal,
    ]


@numba.njit
def _field(cells, points):
    """With g = exp(-r²/w² - z²/l²) about a cell's axis: B_theta = toroidal g r/w, and A_theta = poloidal g r/2."""
    B = np.zeros_like(points)
    for i in range(len(points)):
        for c in cells:
            x, y, z = points[i, 0] - c[0], points[i, 1] - c[1], points[i, 2] - c[2]
            along = x * c[3] + y * c[4] + z * c[5]
            x, y, z = x - along * c[3], y - along * c[4], z - along * c[5]
            out = (x * x + y * y + z * z) / c[6] ** 2
            g = np.exp(-out - (along / c[7]) ** 2)
            swirl, axial, radial = (
                c[8] * g / c[6],
                c[9] * g * (1 - out),
                c[9] * g * along / c[7] ** 2,
            )
            B[i, 0] += swirl * (c[4] * z - c[5] * y) + axial * c[3] + radial * x
            B[i, 1] += swirl * (c[5] * x - c[3] * z) + axial * c[4] + radial * y
            B[i, 2] += swirl * (c[3] * y - c[4] * x) + axial * c[5] + radial * z
    return B


def _turned(cells, matrix):
    return np.c_[cells[:, :3] @ matrix.T, cells[:, 3:6] @ matrix.T, cells[:, 6:]]


def _frame(direction, up):
    """Rows: the image's x and y axes, and the beam's."""
    x = np.cross(up, direction)
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(direction, x), direction])


def _spread(n):
    """A golden spiral over half the sphere, since opposite views say nearly the same. Every other one is reversed."""
    i = np.arange(n)
    z, t = (i + 0.5) / n, i * np.pi * (3 - np.sqrt(5))
    return (
        np.c_[np.sqrt(1 - z * z) * np.cos(t), np.sqrt(1 - z * z) * np.sin(t), z]
        * (-1.0) ** i[:, None]
    )


def _shift(cells, frame, line):
    """How far the field moves protons aimed at the mid-plane's nodes line x line: (2, y, x), on the detector over M."""
    cells = _turned(cells, frame)
    aim = np.stack(np.meshgrid(line, line), -1).reshape(-1, 2)
    v = np.c_[aim, np.full(len(aim), R_I)]
    x = v * (1 - REACH / R_I) - [0, 0, R_I]
    v /= np.linalg.norm(v, axis=1, keepdims=True)
    step = 2 * REACH / STEPS
    for _ in range(STEPS):  # Boris: drift, turn, drift, for dv/ds = v x B / rigidity
        x += v * (step / 2)
        t = _field(cells, x) * (step / 2 / RIGIDITY)
        v += np.cross(v + np.cross(v, t), t) * (2 / (1 + (t * t).sum(1, keepdims=True)))
        x += v * (step / 2)
    hit = x[:, :2] + v[:, :2] / v[:, 2:] * (R_S - x[:, 2:])
    return (hit / M - aim).T.reshape(2, len(line), len(line))


def _focusing(shift, spacing):
    """The largest singular value of the shift's gradient. Below 1 the beam cannot fold."""
    gradient = np.array([np.gradient(s, spacing) for s in shift])
    return np.linalg.norm(gradient, 2, axis=(0, 1)).max()


def _scaled(cells):
    """The cells, which come at about 1 T, at the strength for which the worst of 13 trial views has FOCUSING."""
    line = np.linspace(-0.4, 0.4, 33) * BOX
    trials = np.r_[_spread(12), [[0, 0, 1]]]
    worst = max(
        _focusing(_shift(cells, _frame(d, [1, 2, 3]), line), line[1] - line[0])
        for d in trials
    )
    return np.c_[cells[:, :8], cells[:, 8:] * FOCUSING / worst]


def _expected(cells, frame):
    """Mean counts: the beam is even over the mid-plane, so a pixel gets the area that lands in it."""
    side = PIXELS // 2 + 5  # rays two pixels apart, reaching four beyond the frame
    shift = _shift(cells, frame, (np.arange(side) - side // 2) * 2 * H) / H
    if _focusing(shift, 2) > 0.85:
        raise ValueError("this view is too near a caustic")
    splines = [ndimage.spline_filter(s, mode="nearest") for s in shift]
    corners = np.array(np.meshgrid(*2 * [np.arange(PIXELS + 1.0) - PIXELS / 2]))
    start, moved = corners, 1
    while moved > 1e-4:  # find where the proton that lands on each corner was aimed
        at = start[::-1] / 2 + side // 2
        new = corners - [
            ndimage.map_coordinates(s, at, mode="nearest", prefilter=False)
            for s in splines
        ]
        start, moved = new, abs(new - start).max()
    a, b = start[:, 1:, 1:] - start[:, :-1, :-1], start[:, 1:, :-1] - start[:, :-1, 1:]
    return COUNTS * (a[0] * b[1] - a[1] * b[0]) / 2


def _volume(cells, directions, ups, axis, rng):
    images = np.array(
        [rng.poisson(_expected(cells, _frame(d, u))) for d, u in zip(directions, ups)],
        float,
    )
    return Volume(
        images,
        directions,
        ups,
        axis,
        lambda points: _field(cells, np.array(points, float, ndmin=2)),
    )
