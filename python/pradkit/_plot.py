"""Pictures on matplotlib's axes. matplotlib is imported only when one is asked for."""

import io
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._types import Floats


def axes(ax: Any) -> Any:
    if ax is None:
        from matplotlib import pyplot

        return pyplot.gca()
    return ax


def centres(count: int, pixel: float) -> Floats:
    return (np.arange(count, dtype=np.float64) - (count - 1) / 2) * pixel


def picture(ax: Any, png: bytes) -> Any:
    from matplotlib.image import imread

    ax = axes(ax)
    ax.imshow(imread(io.BytesIO(png)))
    ax.set_axis_off()
    return ax


def image(
    ax: Any,
    values: Floats,
    pixel: tuple[Any, Any],
    plane: str,
    label: str,
    colours: str,
    centre: tuple[float, float] = (0.0, 0.0),
) -> Any:
    ax = axes(ax)
    if None in pixel:
        extent, names = None, ["column", "row"]
    else:
        x, y = (
            500 * side * count
            for side, count in zip(pixel, values.shape[::-1], strict=True)
        )
        u, v = (1e3 * part for part in centre)
        extent = (u - x, u + x, v - y, v + y)
        names = [f"{axis} on {plane} (mm)" for axis in "xy"]
    shown = ax.imshow(values, origin="lower", extent=extent, cmap=colours)
    ax.figure.colorbar(shown, ax=ax, label=label)
    ax.set(xlabel=names[0], ylabel=names[1])
    return ax


def field(
    ax: Any,
    x: Floats,
    y: Floats,
    label: str,
    pixel: tuple[float, float],
    centre: tuple[float, float],
) -> Any:
    ax = image(ax, np.hypot(x, y), pixel, "the object", label, "viridis", centre)
    if min(x.shape) > 1:
        limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
        across, up = (
            centres(x.shape[1], 1e3 * pixel[0]) + 1e3 * centre[0],
            centres(x.shape[0], 1e3 * pixel[1]) + 1e3 * centre[1],
        )
        ax.streamplot(across, up, x, y, color="white", linewidth=0.5, arrowsize=0.7)
        ax.set(**limits)
    return ax


def spectrum(ax: Any, table: NDArray[Any], is_cgs: bool) -> Any:
    ax = axes(ax)
    k, density, error, floor = (table[name] for name in (table.dtype.names or ())[:4])
    seen = density > 0
    ax.errorbar(k[seen], density[seen], error[seen], fmt=".", label="spectrum")
    if np.any(floor > 0):
        ax.plot(k, floor, "--", label="noise floor")
    units = ("rad/cm", "G²·cm") if is_cgs else ("rad/m", "T²·m")
    ax.set(
        xscale="log", yscale="log", xlabel=f"k ({units[0]})", ylabel=f"S ({units[1]})"
    )
    ax.legend()
    return ax
