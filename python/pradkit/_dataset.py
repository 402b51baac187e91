"""A result as an xarray Dataset. xarray is imported only when one is asked for."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._plot import centres

#: The maps that lie on the detector, by their stems. The others lie in the object's plane.
ON_DETECTOR = (
    "image",
    "reference",
    "beam",
    "prediction",
    "example",
    "first_prediction",
    "second_prediction",
    "cleaned",
    "doubt_map",
    "dose",
    "particles",
)
#: Each map's unit in SI and in Gaussian units, as UDUNITS spells it.
UNITS = {
    **dict.fromkeys(
        ("bx", "by", "bx_error", "by_error", "field_error"), ("T m", "G cm")
    ),
    **dict.fromkeys(("ex", "ey"), ("V", "statV")),
    "current": ("A/m", "statA/cm"),
    "charge": ("C/m^2", "statC/cm^2"),
    "deflection": ("rad", "rad"),
    "potential": ("m", "m"),
    "dose": ("Gy", "Gy"),
    "B": ("T", "T"),
    "spectrum_2d": ("T^2 m^4", "G^2 cm^4"),
}
#: The units that end a table's headings. The longer of two endings comes first.
ENDINGS = {
    "rad_per_m": "rad/m",
    "rad_per_cm": "rad/cm",
    "T2_m": "T^2 m",
    "G2_cm": "G^2 cm",
    "T_m": "T m",
    "G_cm": "G cm",
    "A_m": "A m",
    "T2": "T^2",
    "G2": "G^2",
    "mev": "MeV",
    "cm": "cm",
    "m": "m",
    "V": "V",
}
Variables = dict[str, tuple[tuple[str, ...], NDArray[Any], dict[str, str]]]


def _setup(summary: dict[str, Any], number: int) -> dict[str, Any]:
    """That of the image to which a numbered array belongs."""
    if "layers" in summary:
        return dict(summary["layers"][number - 1].get("inputs", {}))
    inputs = summary.get("inputs", {})
    return dict(
        inputs[min(number, len(inputs)) - 1] if isinstance(inputs, list) else inputs
    )


def _axes(
    setup: dict[str, Any], shape: tuple[int, ...], is_detector: bool
) -> list[NDArray[Any]]:
    """The places of a map's rows and columns, if they are known."""
    scale = 1.0 if is_detector else setup.get("magnification")
    sides = setup.get("pixel_height_m"), setup.get("pixel_width_m")
    middles = setup.get("centre_y_m") or 0.0, setup.get("centre_x_m") or 0.0
    if shape != (setup.get("rows"), setup.get("columns")) or scale is None:
        return []
    return [
        (centres(count, side) + middle) / scale
        for count, side, middle in zip(shape, sides, middles, strict=True)
        if side is not None
    ]


def _share(coordinates: Variables, name: str, places: NDArray[Any], owner: str) -> str:
    """Adds an axis, under a name of its own if another has taken the usual one."""
    if name in coordinates and not np.array_equal(coordinates[name][1], places):
        name = f"{name}_{owner}"
    coordinates[name] = ((name,), places, {"units": "m"})
    return name


def _columns(name: str, table: NDArray[Any]) -> Variables:
    """A table's columns, along an axis that bears its name."""
    columns: Variables = {}
    for heading in table.dtype.names or ():
        ending = next((own for own in ENDINGS if heading.endswith(f"_{own}")), None)
        stem = heading.removesuffix(f"_{ending}")
        unit = {} if ending is None else {"units": ENDINGS[ending]}
        columns[f"{name}_{stem}"] = ((name,), table[heading], unit)
    return columns


def dataset(summary: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> Any:
    import xarray

    is_cgs = summary.get("field_unit") in ("G cm", "statV")
    variables: Variables = {}
    coordinates: Variables = {}
    for name, array in arrays.items():
        if array.dtype.names:
            columns = _columns(name, array)
            first = next(iter(columns))
            coordinates[first] = columns.pop(first)
            variables |= columns
            continue
        stem, number = re.findall(r"^(.*?)(?:_(\d+))?$", name)[0]
        if stem == "spectrum_2d":
            steps = summary["anisotropy"]["k_step_rad_per_m"][::-1]
            for axis, count, step in zip(("ky", "kx"), array.shape, steps, strict=True):
                coordinates[axis] = ((axis,), centres(count, step), {"units": "rad/m"})
            variables[name] = (("ky", "kx"), array, {"units": UNITS[stem][is_cgs]})
            continue
        is_detector = stem in ON_DETECTOR
        setup = _setup(summary, int(number or 1))
        if stem == "B":
            box = [summary["box_m"]] * 3 if "box_m" in summary else setup["box_m"]
            sides = zip(box[::-1], array.shape, strict=False)
            axes = [np.linspace(-side / 2, side / 2, count) for side, count in sides]
        else:
            axes = _axes(setup, array.shape[:2], is_detector)
        names = [axis + "_detector" * is_detector for axis in "zyx"[3 - len(axes) :]]
        own = [
            _share(coordinates, *axis, name) for axis in zip(names, axes, strict=True)
        ]
        rest = [f"{name}_axis_{axis}" for axis in range(len(own), array.ndim)]
        if own and rest:
            rest[-1] = f"{name}_component"
        unit = {"units": UNITS[stem][is_cgs]} if stem in UNITS else {}
        variables[name] = ((*own, *rest), array, unit)
    plain = {
        key: value for key, value in summary.items() if type(value) in (str, int, float)
    }
    return xarray.Dataset(variables, coordinates, plain)
