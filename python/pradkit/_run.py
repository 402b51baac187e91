"""Runs a command line, and turns what it would write into arrays."""

import io
import json
import os
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from . import _native
from ._line import Line, reword
from ._types import Path, Progress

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


def from_npy(raw: NDArray[np.uint8]) -> NDArray[Any]:
    head = io.BytesIO(raw[:4096].tobytes())
    is_first = npy.read_magic(head) == (1, 0)
    read = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
    shape, _, dtype = read(head)
    return raw[head.tell() :].view(dtype).reshape(shape)


def from_csv(raw: bytes) -> NDArray[Any]:
    heading, *rows = raw.decode().splitlines()
    columns = [(name, float) for name in heading.split(",")]
    return np.array(
        [tuple(float(cell or "nan") for cell in row.split(",")) for row in rows],
        columns,
    )


def run(line: Line, extra: list[str], progress: Progress | None = None) -> Outcome:
    try:
        summary, lines, items = _native.run(
            line.arguments(*extra), line.loans, progress
        )
    except ValueError as error:
        # One raised by `progress` has a frame of its own, and is the user's.
        if error.__traceback__ and error.__traceback__.tb_next:
            raise
        raise ValueError(reword(line.command, str(error))) from None
    arrays, files = {}, {}
    for name, item in items.items():
        (stem, kind), raw = name.rsplit(".", 1), np.asarray(item)
        if kind == "npy":
            arrays[stem] = raw if raw.ndim == 2 else from_npy(raw)
        elif (
            kind == "csv" and f"{stem}.npy" not in items and raw[:1].tobytes().isalpha()
        ):
            arrays[stem] = from_csv(raw.tobytes())
        else:
            files[name] = raw.tobytes()
    text = reword(line.command, "\n".join(lines).rstrip())
    return Outcome(json.loads(summary) or {}, text, arrays, files)


def folder(out: Path | None) -> str:
    return f"--out={_native.MEMORY if out is None else os.fsdecode(out)}"


def warn(command: str, summary: dict[str, Any]) -> None:
    """Raises a DoubtWarning for each doubt, and a UserWarning for each other remark."""
    inputs = summary.get("inputs", [])
    records = inputs if isinstance(inputs, list) else [inputs]
    notes = [
        note
        for record in records
        for note in record.get("notes", [])
        if "no effect" in note
    ]
    remarks = dict.fromkeys([*summary.get("warnings", []), *notes])
    for doubt in summary.get("all_doubts", []):
        if doubt["code"] in summary["doubts"]:
            remarks.pop(doubt["sentence"], None)
            warning = DoubtWarning(reword(command, doubt["sentence"]))
            warning.code, warning.cost = doubt["code"], doubt["cost"]
            warning.place = (slice(*doubt["rows"]), slice(*doubt["columns"]))
            warnings.warn(warning, stacklevel=DEPTH)
    for sentence in remarks:
        warnings.warn(reword(command, sentence), UserWarning, stacklevel=DEPTH)
