"""Quantities of astropy, pint and unyt, none of which is imported here."""

from typing import Any

import numpy as np

#: Each unit as those packages spell it, and as the command does.
UNITS = {
    "m": "m",
    "MeV": "MeV",
    "T": "T",
    "V/m": "V/m",
    "s": "s",
    "A": "A",
    "C": "C",
    "1/m**3": "/m3",
    "1/m": "/m",
    "kg/m**3": "kg/m3",
}
#: The Boltzmann constant in eV/K, exact in SI.
BOLTZMANN = 1.380649e-23 / 1.602176634e-19


def has_unit(value: object) -> bool:
    return hasattr(value, "to") and (hasattr(value, "unit") or hasattr(value, "units"))


def unit_of(quantity: Any) -> Any:
    return quantity.unit if hasattr(quantity, "unit") else quantity.units


def magnitude(quantity: Any) -> Any:
    """The bare numbers, which are not copied."""
    if hasattr(quantity, "magnitude"):
        return quantity.magnitude
    return quantity.d if hasattr(quantity, "d") else quantity.value


def factor(quantity: Any, unit: str) -> float | None:
    """How many of `unit` make one of the quantity's own, if they measure the same thing."""
    try:
        one = 1.0 * unit_of(quantity)
        # pint keeps the gauss apart from the tesla unless it is asked not to.
        if (
            unit == "T"
            and hasattr(one, "magnitude")
            and not one.is_compatible_with(unit)
        ):
            return float(magnitude(one.to("G"))) * 1e-4
        return float(magnitude(one.to(unit)))
    # Each package has errors of its own, with no other base in common.
    except Exception:  # noqa: BLE001
        return None


def is_angle(quantity: Any) -> bool:
    # pint would take any pure number for radians.
    return factor(quantity, "rad") is not None and str(unit_of(quantity)) not in (
        "dimensionless",
        "percent",
    )


def spell(quantity: Any, keyword: str) -> str:
    """One quantity, as the command would be given it."""
    value = float(magnitude(quantity))
    if is_angle(quantity):
        return f"{value * (factor(quantity, 'rad') or 1.0)!r}rad"
    for unit, spelling in UNITS.items():
        if (scale := factor(quantity, unit)) is not None:
            return f"{value * scale!r}{spelling}"
    if "temperature" in keyword and (scale := factor(quantity, "K")) is not None:
        return f"{float(magnitude(quantity.to('K'))) * BOLTZMANN!r}eV"
    if (scale := factor(quantity, "")) is not None:
        return repr(value * scale)
    raise ValueError(f"{keyword}: {unit_of(quantity)} is no unit of this quantity")


def strip(values: Any, unit: str | None, keyword: str) -> tuple[Any, float]:
    """An array without its unit, and that unit's value in `unit`.

    An image's unit is None, since only its shape matters.
    """
    if not has_unit(values):
        return values, 1.0
    scale = 1.0 if unit is None else factor(values, unit)
    if scale is None:
        raise ValueError(
            f"{keyword}: its unit is {unit_of(values)}, which is not one of {unit}"
        )
    bare = magnitude(values)
    return (bare if hasattr(bare, "mask") else np.asarray(bare)), scale
