"""The kinds of value that the functions take."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray


class HasUnit(Protocol):
    """A quantity of astropy, pint or unyt."""

    def to(self, unit: Any, /) -> Any: ...


Floats: TypeAlias = NDArray[np.float64]
#: Rows with named columns.
Table: TypeAlias = NDArray[Any]
Path: TypeAlias = str | os.PathLike[str]
#: A number with its unit, as a quantity or as text such as "14.7 MeV".
Quantity: TypeAlias = str | HasUnit
Number: TypeAlias = str | float | HasUnit
#: One value, or several.
Values: TypeAlias = Number | ArrayLike | Sequence[Any]
#: An array, or the file that holds it.
Data: TypeAlias = Path | ArrayLike
#: Rows and then columns, as `numpy.s_` gives them, or the command's "X0:X1,Y0:Y1".
Rectangle: TypeAlias = str | tuple[slice, slice]
#: It is told the task in hand, and the share of it that is done.
Progress: TypeAlias = Callable[[str, float], object]
#: A shape as text, a pair of slices, or an array or a file that marks it.
Region: TypeAlias = Data | tuple[slice, slice]
#: A part of a model, as the compiled part calls it.
Callback: TypeAlias = Callable[[bytes, list[float]], bytes | None]
#: A file of parts, or the same as a list of their keys.
Parts: TypeAlias = Path | Sequence[Mapping[str, Any]]
#: Text; a label and the text that a file would hold; or a label, an array, its unit and its mask.
Given: TypeAlias = (
    str
    | tuple[str, str]
    | tuple[str, NDArray[Any], float, NDArray[Any] | None]
    | Callback
)
#: Settings and their values, as the compiled part takes them.
Keywords: TypeAlias = list[tuple[str, list[Given]]]
