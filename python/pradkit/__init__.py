"""Proton radiography: from an image to a magnetic field and its spectrum, and back.

Each function is a `pradkit` command, and its keywords are that command's flags. Quantities carry
their units, as text such as "14.7 MeV" or as those of astropy, pint or unyt. Results are in SI.
"""

from ._commands import (
    compare,
    diffusion,
    field,
    fit,
    mesh,
    plan,
    read,
    reconstruct,
    simulate,
    stack,
)
from ._native import VERSION as __version__
from ._results import Radiograph, RandomField, Reconstruction, Result, Stack
from ._run import DoubtWarning

__all__ = [
    "DoubtWarning",
    "Radiograph",
    "RandomField",
    "Reconstruction",
    "Result",
    "Stack",
    "__version__",
    "compare",
    "diffusion",
    "field",
    "fit",
    "mesh",
    "plan",
    "read",
    "reconstruct",
    "simulate",
    "stack",
]
