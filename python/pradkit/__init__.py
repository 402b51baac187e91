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
    model,
    plan,
    read,
    reconstruct,
    simulate,
    stack,
    statistics,
    volume,
)
from ._native import VERSION as __version__
from ._result import Result
from ._results import (
    Comparison,
    Diffusion,
    Fit,
    Mesh,
    Model,
    Plan,
    Radiograph,
    RandomField,
    Reconstruction,
    Stack,
    Statistics,
    Volume,
    load,
)
from ._run import DoubtWarning

__all__ = [
    "Comparison",
    "Diffusion",
    "DoubtWarning",
    "Fit",
    "Mesh",
    "Model",
    "Plan",
    "Radiograph",
    "RandomField",
    "Reconstruction",
    "Result",
    "Stack",
    "Statistics",
    "Volume",
    "__version__",
    "compare",
    "diffusion",
    "field",
    "fit",
    "load",
    "mesh",
    "model",
    "plan",
    "read",
    "reconstruct",
    "simulate",
    "stack",
    "statistics",
    "volume",
]
