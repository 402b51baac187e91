"""A call's arguments, as a command line and the arrays that it names."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _labelled, _native, _quantities


class Flag(NamedTuple):
    name: str
    #: The shape of its value in the command's help. A switch has none.
    form: str
    help: str
    choices: list[str]
    default: str | None
    is_list: bool
    repeats: bool

    @property
    def is_file(self) -> bool:
        return self.form == "FILE"

    @property
    def is_files(self) -> bool:
        return self.name in ("references", "masks", "calibrations", "coordinates")


Loan = tuple[NDArray[Any], float, NDArray[Any] | None, dict[str, float]]

#: These have no meaning for a function, or a meaning of their own.
OMITTED = ("fail_on_doubt", "help", "json", "no_plot", "out")
#: The unit of a bare array. Images have none.
ARRAY_UNITS = {
    "field": "T",
    "electric_field": "V/m",
    "density": "kg/m**3",
    "coordinates": "m",
    "deflection": "rad",
    "edge_deflection": "rad",
    "scans": "Gy",
}
#: Only a file can hold these.
FILES_ONLY = ("calibration", "calibrations")


@cache
def flags(command: str) -> dict[str, Flag]:
    described = json.loads(_native.flags())[command]
    return {
        flag["name"]: Flag(**flag) for flag in described if flag["name"] not in OMITTED
    }


def reword(command: str, text: str) -> str:
    """Names each flag in a sentence by its keyword, and each rectangle rows first."""

    def keyword(found: re.Match[str]) -> str:
        name = found[1].replace("-", "_")
        return f"`{name}`" if name in flags(command) or name == "out" else found[0]

    text = re.sub(r"(?<= )(\d+:\d+),(\d+:\d+)\b", r"[\2, \1]", text)
    return re.sub(r"(?<![\w-])'?--([a-z][a-z-]*)(?: <[^>]*>)?'?", keyword, text)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_several(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return True
    bare = _quantities.magnitude(value) if _quantities.has_unit(value) else value
    return isinstance(bare, np.ndarray) and bare.ndim > 0


def rectangle(value: Any, keyword: str) -> str:
    is_plain = (
        isinstance(value, tuple)
        and len(value) == 2
        and all(isinstance(part, slice) and part.step in (None, 1) for part in value)
        and all(part.stop is not None for part in value)
    )
    if not is_plain:
        raise ValueError(
            f"{keyword}: give rows and columns, as in numpy.s_[10:90, 20:120]"
        )
    return ",".join(f"{part.start or 0}:{part.stop}" for part in reversed(value))


def spell(value: Any, keyword: str, separators: str = ",:") -> str:
    """A value as the command would be given it."""
    if isinstance(value, str):
        return value
    if is_several(value):
        if not separators:
            raise ValueError(f"{keyword}: its lists are nested too deeply")
        return separators[0].join(
            spell(part, keyword, separators[1:]) for part in value
        )
    if _quantities.has_unit(value):
        return _quantities.spell(value, keyword)
    if isinstance(value, np.ndarray | np.generic):
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise TypeError(f"{keyword}: {value!r} is not a number, a quantity or text")
    return repr(value)


class Line:
    """The command line of one call."""

    def __init__(self, command: str) -> None:
        self.command = command
        self.options: list[str] = []
        self.inputs: list[str] = []
        self.loans: dict[str, Loan] = {}
        self.has_units = False

    def arguments(self, *extra: str) -> list[str]:
        return [
            self.command,
            *self.options,
            *extra,
            *(["--"] if self.inputs else []),
            *self.inputs,
        ]

    def lend(self, value: Any, keyword: str, label: str | None = None) -> str:
        """The name of a file, or one that stands for an array."""
        if is_path(value):
            return os.fsdecode(value)
        if keyword in FILES_ONLY:
            raise ValueError(f"{keyword}: give the name of a file")
        known: Mapping[str, float] = {}
        if hasattr(value, "_as_input"):
            value, known = value._as_input(keyword)
        unit, stated = ARRAY_UNITS.get(keyword), 1.0
        is_field = keyword in ("field", "electric_field", "density")
        if _labelled.is_labelled(value):
            value = _labelled.ordered(value)
            stated = _labelled.scale(value, unit, keyword)
            self.has_units |= is_field and _labelled.stated_unit(value) is not None
            known = {} if is_field else _labelled.pixel(value, keyword)
            value = value.data
        self.has_units |= is_field and _quantities.has_unit(value)
        value, scale = _quantities.strip(value, unit, keyword)
        mask = getattr(value, "mask", None)
        mask = None if mask is None or callable(mask) or not np.any(mask) else mask
        try:
            array = np.asarray(getattr(value, "unmasked", value))
        except ValueError as error:
            raise ValueError(
                f"{keyword}: it is not an array of numbers: {error}"
            ) from None
        if array.dtype.kind == "f" and array.itemsize > 8:
            array = array.astype(np.float64)
        mask = None if mask is None else np.broadcast_to(np.asarray(mask), array.shape)
        name = f"<{label or keyword}>"
        self.loans[name] = (array, scale * stated, mask, dict(known))
        return name

    def add_inputs(self, values: Iterable[Any], keyword: str) -> None:
        values = list(values)
        for number, value in enumerate(values, 1):
            label = (
                keyword if len(values) == 1 else f"{keyword.removesuffix('s')} {number}"
            )
            self.inputs.append(self.lend(value, keyword, label))

    def texts(self, flag: Flag, value: Any) -> list[str]:
        """What follows each use of a flag."""
        name = flag.name
        if flag.is_files and not is_path(value):
            parts = enumerate(value, 1)
            names = [
                "" if part is None else self.lend(part, name, f"{name} {n}")
                for n, part in parts
            ]
            if any("," in name for name in names):
                raise ValueError(
                    f"{name}: a file's name in this list must have no comma"
                )
            return [",".join(names)]
        if flag.is_file and flag.repeats and isinstance(value, list | tuple):
            return [
                self.lend(part, name, f"{name} {n}") for n, part in enumerate(value, 1)
            ]
        if flag.is_file or flag.is_files:
            return [self.lend(value, name)]
        if flag.form == "X0:X1,Y0:Y1" and not isinstance(value, str):
            return [rectangle(value, name)]
        is_nested = is_several(value) and all(
            is_several(part) or (isinstance(part, str) and "," in part)
            for part in value
        )
        if flag.repeats and not flag.is_list and is_nested:
            return [spell(part, name) for part in value]
        return [spell(value, name)]

    def add_options(self, options: Mapping[str, Any]) -> None:
        for name, value in options.items():
            flag, spelling = flags(self.command)[name], "--" + name.replace("_", "-")
            if value is None or (isinstance(value, list | tuple) and not value):
                continue
            if flag.form:
                self.options += [
                    f"{spelling}={text}" for text in self.texts(flag, value)
                ]
            elif not isinstance(value, bool | np.bool_):
                raise ValueError(f"{name}: give True or False")
            elif value:
                self.options.append(spelling)
        if self.has_units and options.get("cgs"):
            raise ValueError(
                "cgs: it is for bare arrays, but these carry their own units"
            )
