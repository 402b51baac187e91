"""The parts of a summary that have keys of their own."""

from typing import Any, TypedDict


class Remark(TypedDict):
    code: str
    text: str


class Doubt(TypedDict):
    code: str
    #: The share of the field that it could cost.
    cost: float
    columns: list[int]
    rows: list[int]
    remedy: str
    sentence: str


class Budget(TypedDict):
    """An error, by its causes."""

    noise: float
    beam: float
    edge: float
    other: float
    total: float


class Anisotropy(TypedDict):
    """How much stronger the field is along `angle_rad` than across it."""

    ratio: float
    angle_rad: float
    significant: bool
    chance_ratio: float
    length_along_m: float
    length_across_m: float
    symmetry_axis_rad: float | None
    k_step_rad_per_m: list[float]


class Motion(TypedDict):
    shift_pixels: list[float]
    turn_rad: float
    scale: float


class Lineout(TypedDict):
    file: str
    from_m: list[float]
    to_m: list[float]


class Profile(TypedDict):
    file: str
    centre_m: list[float]
    radius_m: float


class Flux(TypedDict):
    from_m: list[float]
    to_m: list[float]
    flux_weber: float
    error_weber: float


class Current(TypedDict):
    """Along the beam. It is in amperes only where the field's depth is known."""

    current_ampere_m: float
    error_ampere_m: float
    current_ampere: float | None
    error_ampere: float | None


class Part(TypedDict):
    """One part of a model. A centre is a list of three, and any other value is a number."""

    kind: str
    values: dict[str, Any]
    errors: dict[str, Any]
