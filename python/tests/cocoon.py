"""A field whose path integral has a closed form, and a geometry in which to see it."""

import numpy as np

RADIUS = 250e-6
PLACES = {"source_distance": "1cm", "detector_distance": "19cm"}
SETUP = PLACES | {"energy": "14.7MeV", "pixel": "300um"}


def field(x, y, z, strength):
    """B in tesla, around the z axis."""
    size = strength / RADIUS * np.exp(-(x**2 + y**2 + z**2) / RADIUS**2)
    return -y * size, x * size, 0 * size


def integral(result, strength, centre=(0, 0)):
    x, y = np.meshgrid(result.x - centre[0], result.y - centre[1])
    return np.array(field(x, y, 0, strength)[:2]) * np.sqrt(np.pi) * RADIUS


def error(found, truth):
    return np.linalg.norm(np.asarray(found) - truth) / np.linalg.norm(truth)
