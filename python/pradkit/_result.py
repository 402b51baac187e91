"""What every result can do."""

import itertools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _dataset, _plot, _saved
from ._records import Remark
from ._run import Outcome
from ._types import Path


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

    arrays: dict[str, NDArray[Any]]
    summary: dict[str, Any]
    files: dict[str, bytes]
    version: str
    command: str
    arguments: list[str]
    outputs: list[str]
    remarks: list[Remark]
    warnings: list[str]

    def __init__(
        self, outcome: Outcome, draw: Callable[[], Outcome] | None = None
    ) -> None:
        self.summary, self._text, self.arrays, self.files = outcome
        if "doubts" in self.arrays:
            self.arrays["doubt_map"] = self.arrays.pop("doubts")
        self._draw = draw

    # A type checker must not see this, or it would pass any name.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            own = vars(self)
            for source in (own.get("arrays", {}), own.get("summary", {})):
                if name in source:
                    return source[name]
            arrays = ", ".join(own.get("arrays", {})) or "none"
            raise AttributeError(
                f"this result has no {name!r}; its arrays are: {arrays}"
            )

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

    def save(self, path: Path) -> None:
        """Writes the whole result as one file, which `pradkit.load` reads."""
        whole = Outcome(self.summary, self._text, self.arrays, self._all_files())
        _saved.write(path, type(self).__name__, whole)

    def to_xarray(self) -> Any:
        """Its arrays and tables as an `xarray.Dataset`, with their coordinates and units."""
        return _dataset.dataset(self.summary, self.arrays)

    def _numbered(self, stem: str) -> list[NDArray[Any]]:
        names = (f"{stem}_{number}" for number in itertools.count(1))
        return [
            self.arrays[name]
            for name in itertools.takewhile(self.arrays.__contains__, names)
        ]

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
