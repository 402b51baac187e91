"""A result as one file: a ZIP archive of JSON, NumPy arrays and pictures. It holds no code."""

import json
import os
import tempfile
import zipfile
import zlib

import numpy as np

from ._run import Outcome
from ._types import Path

#: Every earlier format must still be read.
FORMAT = 1
HEAD = "result.json"
#: The most bytes that a file may unpack to.
LARGEST = 1 << 36


def write(path: Path, kind: str, outcome: Outcome) -> None:
    """An earlier file is replaced only once the new one is whole."""
    head = {
        "pradkit_result": FORMAT,
        "class": kind,
        "summary": outcome.summary,
        "text": outcome.text,
        "arrays": list(outcome.arrays),
        "files": list(outcome.files),
    }
    folder = os.path.dirname(os.path.abspath(path))
    with tempfile.TemporaryDirectory(prefix=".pradkit-", dir=folder) as scratch:
        draft = os.path.join(scratch, "result")
        with zipfile.ZipFile(draft, "w") as archive:
            archive.writestr(HEAD, json.dumps(head, indent=1))
            for name, array in outcome.arrays.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, array, allow_pickle=False)
            for name, contents in outcome.files.items():
                archive.writestr(f"files/{name}", contents)
        os.replace(draft, path)


def _unpack(archive: zipfile.ZipFile) -> tuple[str, Outcome]:
    if sum(member.file_size for member in archive.infolist()) > LARGEST:
        raise ValueError(f"it unpacks to more than {LARGEST >> 30} GiB")
    head = json.loads(archive.read(HEAD))
    if head["pradkit_result"] != FORMAT:
        raise ValueError(
            f"its format is {head['pradkit_result']}, which needs a later pradkit"
        )
    arrays = {}
    for name in head["arrays"]:
        with archive.open(f"{name}.npy") as member:
            arrays[name] = np.lib.format.read_array(member, allow_pickle=False)
    files = {name: archive.read(f"files/{name}") for name in head["files"]}
    return str(head["class"]), Outcome(
        dict(head["summary"]), str(head["text"]), arrays, files
    )


def read(path: Path) -> tuple[str, Outcome]:
    """The name of the result's class, and what it holds."""
    damage = (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        MemoryError,
    )
    try:
        with zipfile.ZipFile(path) as archive:
            return _unpack(archive)
    except (*damage, KeyError, TypeError, ValueError) as error:
        name = os.fsdecode(path)
        raise ValueError(f"{name} cannot be read as a saved result: {error}") from None
