"""xarray's arrays, whose axes have names. xarray itself is not imported."""

from typing import Any

import numpy as np

#: The names that an axis may have, slowest first.
AXES = (("z",), ("y", "row", "rows"), ("x", "column", "columns", "col", "r"))
#: For each SI unit, the value in it of others as they are written in an attribute.
UNITS: dict[str, dict[str, float]] = {
    "T": {"T": 1, "tesla": 1, "mT": 1e-3, "kT": 1e3}
    | {"G": 1e-4, "gauss": 1e-4, "kG": 0.1, "MG": 100},
    "V/m": {"V/m": 1, "Vm-1": 1, "kV/m": 1e3, "MV/m": 1e6, "GV/m": 1e9}
    | {"V/cm": 1e2, "kV/cm": 1e5, "statV/cm": 29979.2458},
    "kg/m**3": {"kg/m3": 1, "kgm-3": 1, "g/cm3": 1e3, "gcm-3": 1e3, "mg/cm3": 1},
    "m": {"m": 1, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "micron": 1e-6, "nm": 1e-9},
    "rad": {"rad": 1, "mrad": 1e-3, "urad": 1e-6, "deg": np.pi / 180},
    "Gy": {"Gy": 1, "cGy": 1e-2, "mGy": 1e-3, "kGy": 1e3, "rad": 1e-2, "krad": 10},
}


def is_labelled(value: object) -> bool:
    return all(hasattr(value, name) for name in ("dims", "coords", "attrs", "isel"))


def stated_unit(array: Any) -> str | None:
    stated = array.attrs.get("units", array.attrs.get("unit"))
    if stated is None:
        return None
    text = str(stated).replace("µ", "u").replace("μ", "u").replace("³", "3")
    return "".join(letter for letter in text if letter not in " ^*") or None


def scale(array: Any, unit: str | None, keyword: str) -> float:
    """The value in `unit` of the one that an array's attributes state."""
    stated = stated_unit(array)
    if stated is None or unit is None:
        return 1.0
    if stated not in UNITS[unit]:
        known = ", ".join(UNITS[unit])
        raise ValueError(f"{keyword}: its unit is {stated!r}, which is none of {known}")
    return UNITS[unit][stated]


def rank(name: object) -> int | None:
    return next((n for n, own in enumerate(AXES) if str(name).lower() in own), None)


def ordered(array: Any) -> Any:
    """With its axes as [z, y, x, any other], and their coordinates rising."""
    named = sorted(
        (d for d in array.dims if rank(d) is not None), key=lambda d: rank(d) or 0
    )
    if len(named) < 2:
        return array
    array = array.transpose(*named, ...)
    for name in named:
        if name in array.coords and np.all(np.diff(array[name].values) < 0):
            array = array.isel({name: slice(None, None, -1)})
    return array


def pixel(array: Any, keyword: str) -> dict[str, float]:
    """What an image's coordinates say of its pixel."""
    sides = {}
    for key, name in zip(("pixel_height_m", "pixel_width_m"), array.dims, strict=False):
        if array.ndim != 2 or rank(name) is None or name not in array.coords:
            return {}
        steps = np.diff(array[name].values)
        if steps.size == 0 or steps.dtype.kind not in "fiu":
            return {}
        if np.ptp(steps) > 0.3 * np.abs(steps).mean():
            raise ValueError(
                f"{keyword}: its {name} is uneven, but pixels must be even"
            )
        if (stated := stated_unit(array[name])) in UNITS["m"]:
            sides[key] = float(steps.mean()) * UNITS["m"][str(stated)]
    return sides if len(sides) == 2 else {}
