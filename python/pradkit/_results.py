"""What the functions return."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plot
from ._run import Outcome
from ._types import Floats

#: What a radiograph carries with it, by the keys of a summary's inputs.
CARRIED = (
    "source_distance_m",
    "detector_distance_m",
    "energy_mev",
    "pixel_width_m",
    "pixel_height_m",
    "centre_x_m",
    "centre_y_m",
    "charge_coulomb",
    "mass_kg",
    "source_radius_m",
    "gain",
    "clipped_share",
)


class Result:
    """A command's results.

    Each array or table that the command would write is an attribute, named as its file is, and
    so is each key of its summary. Printing a result gives the command's text, and a notebook
    shows its report.

    Attributes
    ----------
    arrays : dict of ndarray
        A table is a structured array, with the columns of its file.
    summary : dict
        What summary.json would hold.
    files : dict of bytes
        The files that are not arrays, by name.
    """

    def __init__(
        self, outcome: Outcome, draw: Callable[[], Outcome] | None = None
    ) -> None:
        self.summary, self._text, self.arrays, self.files = outcome
        if "doubts" in self.arrays:
            self.arrays["doubt_map"] = self.arrays.pop("doubts")
        self._draw = draw

    def __getattr__(self, name: str) -> Any:
        own = vars(self)
        for source in (own.get("arrays", {}), own.get("summary", {})):
            if name in source:
                return source[name]
        arrays = ", ".join(own.get("arrays", {})) or "none"
        raise AttributeError(f"this result has no {name!r}; its arrays are: {arrays}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.arrays, *self.summary]

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return self._text

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "files": self._all_files(), "_draw": None}

    def _all_files(self) -> dict[str, bytes]:
        if self._draw is not None:
            again = self._draw()
            for name, array in again.arrays.items():
                own = self.arrays.get(name, array)
                if own.dtype == float and not np.array_equal(
                    own, array, equal_nan=True
                ):
                    raise ValueError(
                        "the report cannot be drawn: an array has changed since the call"
                    )
            self.files, self._draw = again.files, None
        return self.files

    @property
    def report(self) -> bytes | None:
        """The command's report.png, if it draws one."""
        return self._all_files().get("report.png")

    def _repr_png_(self) -> bytes | None:
        return self.report

    def _inputs(self) -> dict[str, Any]:
        inputs = self.summary.get("inputs", {})
        return dict(inputs[0] if isinstance(inputs, list) else inputs)

    def _as_input(self, keyword: str) -> tuple[NDArray[Any], dict[str, float]]:
        if keyword in ("deflection", "edge_deflection") and "deflection" in self.arrays:
            return self.arrays["deflection"], {}
        raise ValueError(f"{keyword}: a {type(self).__name__} does not hold one")

    def plot(self, ax: Any = None) -> Any:
        """Draws the result on matplotlib axes, or on the current ones, and returns them."""
        if self.report is None:
            raise ValueError("this result has nothing to draw; print it instead")
        return _plot.picture(ax, self.report)


class Radiograph(Result):
    """An image, with the geometry that is known of it. It can be given wherever an image is.

    Attributes
    ----------
    image : ndarray
        Indexed [y, x], with row 0 at the lowest y, and NaN where a pixel is missing.
    """

    @property
    def image(self) -> Floats:
        if "image" not in self.arrays:
            raise AttributeError("image")
        return self.arrays["image"]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.image, dtype) if copy else np.asarray(self.image, dtype)

    def _as_input(self, keyword: str) -> tuple[NDArray[Any], dict[str, float]]:
        if (
            keyword in ("deflection", "edge_deflection", "field")
            or "image" not in self.arrays
        ):
            return super()._as_input(keyword)
        inputs = self._inputs()
        # JSON has no infinity.
        if inputs.get("collimated"):
            inputs["source_distance_m"] = np.inf
        return self.image, {
            key: inputs[key] for key in CARRIED if inputs.get(key) is not None
        }

    def plot(self, ax: Any = None) -> Any:
        """Draws the image on matplotlib axes, or on the current ones, and returns them."""
        inputs = self._inputs()
        pixel = inputs.get("pixel_width_m"), inputs.get("pixel_height_m")
        return _plot.image(
            ax, self.image, pixel, "the detector", "value a pixel", "gray"
        )


class Reconstruction(Result):
    """A path-integrated field, from `reconstruct`, `fit` or `mesh`.

    Attributes
    ----------
    bx, by : ndarray
        The integral of B along the beam in T·m, indexed [y, x]. An electric field gives `ex` and
        `ey` in volts.
    x, y : ndarray
        The positions of the columns and the rows in the object's plane, in metres from the axis.
    claim, verdict : str
        What may be said of the result, as a code and in words.
    doubts : list of str
        The codes of the doubts that matter, worst first.
    """

    def _pair(self) -> tuple[Floats, Floats, str]:
        is_cgs = "--cgs" in self.summary["arguments"]
        if "bx" in self.arrays:
            return self.bx, self.by, f"|∫B dz| ({'G·cm' if is_cgs else 'T·m'})"
        return self.ex, self.ey, f"|∫E dz| ({'statV' if is_cgs else 'V'})"

    def _pixel(self) -> tuple[float, float]:
        inputs = self._inputs()
        return inputs["object_pixel_width_m"], inputs["object_pixel_height_m"]

    def _centre(self) -> tuple[float, float]:
        inputs = self._inputs()
        x, y = inputs.get("centre_x_m", 0.0), inputs.get("centre_y_m", 0.0)
        return x / inputs["magnification"], y / inputs["magnification"]

    @property
    def x(self) -> Floats:
        columns = self._pair()[0].shape[1]
        return _plot.centres(columns, self._pixel()[0]) + self._centre()[0]

    @property
    def y(self) -> Floats:
        rows = self._pair()[0].shape[0]
        return _plot.centres(rows, self._pixel()[1]) + self._centre()[1]

    def plot(self, ax: Any = None) -> Any:
        """Draws the field's size and lines on matplotlib axes, and returns them."""
        return _plot.field(ax, *self._pair(), self._pixel(), self._centre())

    def plot_spectrum(self, ax: Any = None) -> Any:
        """Draws the spectrum and its noise floor on matplotlib axes, and returns them."""
        if "spectrum" not in self.arrays:
            raise ValueError("a spectrum needs the field's depth; give depth=")
        return _plot.spectrum(
            ax, self.arrays["spectrum"], "--cgs" in self.summary["arguments"]
        )


class RandomField(Result):
    """A field from `field`. It can be given to `simulate`, which then needs no box.

    Attributes
    ----------
    B : ndarray
        In tesla, indexed [z, y, x, component]. With `deflection=True` there is `deflection`
        instead.
    """

    def _as_input(self, keyword: str) -> tuple[NDArray[Any], dict[str, float]]:
        if keyword == "field" and "B" in self.arrays:
            return self.arrays["B"], {}
        return super()._as_input(keyword)


class Stack(Result):
    """A film stack, from `stack`.

    Attributes
    ----------
    layers : list of dict
        Each film's number, name and energy.
    radiographs : dict of Radiograph
        The particles on each scanned film, by its number from 1, ready for `reconstruct` or `fit`.
    """

    radiographs: dict[int, Radiograph]
