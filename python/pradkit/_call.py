"""A call's arguments, as the settings of a job."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _labelled, _quantities
from ._settings import FILES_ONLY, RECTANGLE, Setting, settings
from ._types import Given, Keywords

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
    """A value as a shot file would hold it."""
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


def has_slices(value: Any) -> bool:
    return isinstance(value, slice) or (
        isinstance(value, tuple) and any(isinstance(part, slice) for part in value)
    )


def is_region(value: Any) -> bool:
    """Whether it is a whole region, and not one row of a mask."""
    return is_path(value) or has_slices(value) or np.ndim(value) == 2


class Call:
    """The settings of one call."""

    def __init__(self, command: str) -> None:
        self.command = command
        self.common: Keywords = []
        self.images: list[Keywords] = []
        self.has_units = False
        #: What one of the caller's own functions has raised.
        self.failure: BaseException | None = None

    def lend(self, value: Any, keyword: str, label: str | None = None) -> Given:
        """The name of a file, or an array in its place."""
        return self._lend(value, keyword, label or keyword)[0]

    def _lend(
        self, value: Any, keyword: str, label: str
    ) -> tuple[Given, Mapping[str, float]]:
        """With what the value itself says of its set-up, by the keys of a summary."""
        if is_path(value):
            return os.fsdecode(value), {}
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
        return (f"<{label}>", array, scale * stated, mask), known

    def add_images(self, values: Iterable[Any], keyword: str) -> None:
        values = list(values)
        for number, value in enumerate(values, 1):
            label = (
                keyword if len(values) == 1 else f"{keyword.removesuffix('s')} {number}"
            )
            given, known = self._lend(value, keyword, label)
            image: Keywords = [("file", [given])]
            if known and keyword != "scans":
                stated = ",".join(f"{key}={float(own)!r}" for key, own in known.items())
                image.append(("stated", [stated]))
            self.images.append(image)

    def _file(self, setting: Setting, value: Any, label: str) -> Given:
        if value is None:
            return ""
        if setting.kind == "region" and has_slices(value):
            return rectangle(value, setting.name)
        return self.lend(value, setting.name, label)

    def _files(self, setting: Setting, value: Any) -> list[Given]:
        name = setting.name
        if setting.is_list:
            parts = value.split(",") if isinstance(value, str) else value
            is_plural = not is_path(parts)
        else:
            parts = value
            is_plural = setting.repeats and isinstance(value, list | tuple)
            if is_plural and setting.kind == "region":
                is_plural = not has_slices(value) and all(map(is_region, value))
        if not is_plural:
            return [self._file(setting, value, name)]
        return [
            self._file(setting, part, f"{name} {n}") for n, part in enumerate(parts, 1)
        ]

    def _values(self, setting: Setting, value: Any) -> list[Given]:
        name = setting.name
        if setting.kind == "switch":
            if not isinstance(value, bool | np.bool_):
                raise ValueError(f"{name}: give True or False")
            return ["true" if value else "false"]
        if setting.kind != "text":
            return self._files(setting, value)
        if has_slices(value) or (
            setting.form == RECTANGLE and not isinstance(value, str)
        ):
            return [rectangle(value, name)]
        is_nested = is_several(value) and all(
            is_several(part) or (isinstance(part, str) and "," in part)
            for part in value
        )
        if setting.repeats and is_nested:
            return [
                rectangle(part, name) if has_slices(part) else spell(part, name)
                for part in value
            ]
        return [spell(value, name)]

    def add_options(self, options: Mapping[str, Any]) -> None:
        for name, value in options.items():
            if value is None or (isinstance(value, list | tuple) and not value):
                continue
            values = self._values(settings(self.command)[name], value)
            self.common.append((name.replace("_", "-"), values))
        if self.has_units and options.get("cgs"):
            raise ValueError(
                "cgs: it is for bare arrays, but these carry their own units"
            )
