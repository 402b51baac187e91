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
    """A result may not be what it seems. Its `doubts` and `warnings` say why."""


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
    """Raises a warning for each doubt, and for each setting that had no effect."""
    inputs = summary.get("inputs", [])
    records = inputs if isinstance(inputs, list) else [inputs]
    notes = [
        note
        for record in records
        for note in record.get("notes", [])
        if "no effect" in note
    ]
    for sentence in dict.fromkeys([*summary.get("warnings", []), *notes]):
        kind = UserWarning if "has no effect" in sentence else DoubtWarning
        warnings.warn(reword(command, sentence), kind, stacklevel=DEPTH)
