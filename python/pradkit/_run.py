"""Runs a job, and turns its results into arrays and its remarks into warnings."""

import json
import os
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._call import Call
from ._settings import reword
from ._types import Keywords, Path, Progress

#: The frames from `warn` up to the user's call.
DEPTH = 4


class DoubtWarning(UserWarning):
    """A result may not be what it seems. There is one for each of its `doubts`.

    Attributes
    ----------
    code : str
        The doubt's name, such as "caustics".
    cost : float
        The share of the field that it could cost.
    place : tuple of slice
        The rows and the columns at which it shows, as an index of the image.
    """

    code: str = ""
    cost: float = 0.0
    place: tuple[slice, slice] = (slice(None), slice(None))


class Outcome(NamedTuple):
    summary: dict[str, Any]
    text: str
    #: By the stems of their files. A table has named columns.
    arrays: dict[str, NDArray[Any]]
    #: The other files, by their names.
    files: dict[str, bytes]


def run(
    call: Call,
    out: Path | None = None,
    progress: Progress | None = None,
    draws: bool = True,
) -> Outcome:
    common: Keywords = list(call.common)
    if out is not None:
        common.append(("out", [os.fsdecode(out)]))
    if not draws:
        common.append(("no-plot", ["true"]))
    try:
        summary, lines, products = _native.run(
            call.command, common, call.images, progress
        )
    except ValueError as error:
        if call.failure is not None:
            raise call.failure from None
        # One raised by `progress` has a frame of its own, and is the user's.
        if error.__traceback__ and error.__traceback__.tb_next:
            raise
        raise ValueError(reword(call.command, str(error))) from None
    arrays, files = {}, {}
    for name, product in products.items():
        stem = name.rsplit(".", 1)[0]
        values = np.asarray(product)
        if product.headings is not None:
            columns = [(heading, float) for heading in product.headings]
            arrays[stem] = values.view(columns).reshape(len(values))
        elif values.dtype == np.uint8:
            files[name] = values.tobytes()
        else:
            arrays[stem] = values
    text = reword(call.command, "\n".join(lines).rstrip())
    return Outcome(json.loads(summary), text, arrays, files)


def warn(summary: dict[str, Any]) -> None:
    """Raises a DoubtWarning for each doubt, and a UserWarning for each other remark."""
    command = summary["command"]
    for doubt in summary.get("all_doubts", []):
        if doubt["code"] in summary["doubts"]:
            warning = DoubtWarning(reword(command, doubt["sentence"]))
            warning.code = doubt["code"]
            warning.cost = doubt["cost"]
            warning.place = (slice(*doubt["rows"]), slice(*doubt["columns"]))
            warnings.warn(warning, stacklevel=DEPTH)
    for text in dict.fromkeys(remark["text"] for remark in summary["remarks"]):
        warnings.warn(reword(command, text), UserWarning, stacklevel=DEPTH)
