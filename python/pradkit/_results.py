"""What each function returns.

The attributes are declared for type checkers. One that a run did not ask for, such as `spectrum`
with no `depth`, raises AttributeError.
"""

import os
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plot, _saved
from ._records import (
    Anisotropy,
    Budget,
    Current,
    Doubt,
    Flux,
    Lineout,
    Motion,
    Part,
    Profile,
)
from ._result import Result
from ._run import Outcome
from ._types import Floats, Path, Table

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
    "layer",
)


class Radiograph(Result):
    """An image, with the geometry that is known of it. It can be given wherever an image is.

    Attributes
    ----------
    image : ndarray
        Indexed [y, x], with row 0 at the lowest y, and NaN where a pixel is missing.
    """

    inputs: dict[str, Any]
    bx: Floats
    by: Floats
    ex: Floats
    ey: Floats
    reference: Floats
    jacobian: Floats
    deflection: Floats
    hits: Floats
    tracks: Table
    caustics: Table
    launched: int
    detected: int
    missed: int
    blocked: int
    turned_back: int
    trapped: int
    filtered: int
    stopped: int
    mean_counts: float
    least_jacobian: float
    folded_share: float
    caustic_onset: float | None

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


class Judged(Result):
    """A result with a verdict.

    Attributes
    ----------
    claim, verdict : str
        What may be said of the result, as a code and in words.
    doubts : list of str
        The codes of the doubts that matter, worst first.
    """

    claim: str
    verdict: str
    doubts: list[str]
    all_doubts: list[Doubt]
    converged: bool


class Reconstruction(Judged):
    """A path-integrated field, from `reconstruct`, `fit` or `mesh`.

    Attributes
    ----------
    bx, by : ndarray
        The integral of B along the beam in T·m, indexed [y, x]. An electric field gives `ex` and
        `ey` in volts.
    x, y : ndarray
        The positions of the columns and the rows in the object's plane, in metres from the axis.
    """

    bx: Floats
    by: Floats
    ex: Floats
    ey: Floats
    bx_error: Floats
    by_error: Floats
    deflection: Floats
    potential: Floats
    current: Floats
    charge: Floats
    jacobian: Floats
    beam: Floats
    cleaned: Floats
    doubt_map: Floats
    spectrum: Table
    spectrum_errors: Table
    spectrum_band: Table
    spectrum_2d: Floats
    anisotropy: Anisotropy
    autocorrelation: Table
    inputs: Any
    field_unit: str
    regime: str
    field_rms_tesla_m: float
    field_rms_volt: float
    field_error_tesla_m: Budget
    field_error_volt: Budget
    high_pass_removed_tesla_m: float | None
    high_pass_removed_volt: float | None
    iterations: int
    masked_pixels: int
    residual: float
    explaining_unevenness: float
    mean_counts: float
    rms_deflection_rad: float
    remedies: dict[str, Any]
    band: dict[str, Any]
    suggested_band: dict[str, Any]
    evidence: dict[str, Any]
    lower_bound: bool
    b_rms_tesla: float
    b_rms_error_tesla: float
    b_rms_scatter_tesla: float
    b_rms_noise_tesla: float
    b_rms_centre_tesla: float
    b_rms_bound_tesla: float
    b_rms_budget_tesla: Budget
    correlation_length_m: float
    flux_length_m: float
    rms_angle_rad: float
    mu: float
    mu0: float
    slope: float | None
    slope_error: float | None
    band_rad_per_m: list[float] | None
    lineouts: list[Lineout]
    profiles: list[Profile]
    fluxes: list[Flux]
    currents: list[Current]

    def _pair(self) -> tuple[Floats, Floats, str]:
        unit = self.field_unit.replace(" ", "·")
        if "bx" in self.arrays:
            return self.bx, self.by, f"|∫B dz| ({unit})"
        return self.ex, self.ey, f"|∫E dz| ({unit})"

    def lineout(self, number: int = 1) -> Table:
        """The field along one of the segments that `lineout` gave, counted from 1."""
        return self._table("lineout", number)

    def profile(self, number: int = 1) -> Table:
        """The means over rings about one of the points that `profile` gave, counted from 1."""
        return self._table("profile", number)

    def _table(self, stem: str, number: int) -> Table:
        if f"{stem}_{number}" not in self.arrays:
            raise ValueError(
                f"this result has no {stem} {number}; ask for it with {stem}="
            )
        return self.arrays[f"{stem}_{number}"]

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
        return _plot.spectrum(ax, self.arrays["spectrum"], self.field_unit != "T m")


class Fit(Reconstruction):
    """One field for several images, from `fit`."""

    chi_squared: list[float]
    shifts_pixels: list[list[float]] | None
    beams: str
    strengths: list[float] | None
    arrivals_s: list[float | None]
    applied_field_tesla_m: list[float] | None
    field_error: Floats
    beam_unevenness: float
    ambiguity: float
    close_energies: bool
    evaluations: int

    @property
    def predictions(self) -> list[Floats]:
        """The images that the field would make."""
        return self._numbered("prediction")

    @property
    def fitted_beams(self) -> list[Floats]:
        """The images as they would have been with no field, where each was fitted."""
        return self._numbered("beam")


class Mesh(Reconstruction):
    """A field from the shifts of a mesh's beamlets."""

    support: Floats
    beamlets: Table
    matched: int
    unmatched: int
    ambiguous: bool
    swapped: bool
    rim: bool
    pitch_m: float
    turn_rad: float
    largest_shift_pitches: float
    window: str | None


class Comparison(Judged):
    """How far two images of one object agree, from `compare`."""

    bx: Floats
    by: Floats
    ex: Floats
    ey: Floats
    first_prediction: Floats
    second_prediction: Floats
    result: str
    images: list[dict[str, Any]]
    inputs: list[dict[str, Any]]
    chi_squared: list[float]
    misfit: list[float]
    motion: Motion | None
    aligned: bool
    field_difference: float
    amplification: float | None


class Model(Judged):
    """A model's fitted values, from `model`.

    Attributes
    ----------
    parts : list of dict
        Each has its `values` and their `errors` in SI, by the keys that describe it.
    """

    parts: list[Part]
    free: list[str]
    correlations: list[list[float]]
    alike: list[list[str]]
    chi_squared: list[float]
    evaluations: int
    inputs: list[dict[str, Any]]

    @property
    def predictions(self) -> list[Floats]:
        """The images that the model would make."""
        return self._numbered("prediction")


class Volume(Judged):
    """A field in three dimensions, from `volume`. It can be given to `simulate`.

    Attributes
    ----------
    B : ndarray
        In tesla, indexed [z, y, x, component].
    section : ndarray
        With an axis, indexed [z, r, value]: B along r, θ and z, and the current and the flux
        within that ring.
    """

    B: NDArray[np.float32]
    section: Floats
    field_rms_tesla: float
    field_error_tesla: float
    box_m: float
    axis: list[float]
    peak_current_ampere: float
    poloidal_flux_weber: float
    toroidal_flux_weber: float
    next_view: list[float]
    chi_squared: list[float]
    inputs: list[dict[str, Any]]

    @property
    def predictions(self) -> list[Floats]:
        """The images that the field would make."""
        return self._numbered("prediction")

    def _as_input(self, keyword: str) -> tuple[NDArray[Any], dict[str, float]]:
        return (self.B, {}) if keyword == "field" else super()._as_input(keyword)


class Statistics(Judged):
    """The strength and the scale of turbulence, from `statistics`.

    Attributes
    ----------
    extent : str
        What the images fix: "both", "product", "lower-bound", "upper-bound", "neither" or
        "unexplained".
    measures : ndarray
        Indexed [image, measure, column]: as seen, and the simulated mean and scatter.
    """

    measures: Floats
    extent: str
    regime: str
    lower_bound: bool
    b_rms_tesla: float
    b_rms_error_tesla: float
    b_rms_range_tesla: list[float]
    correlation_length_m: float
    correlation_length_error_m: float
    correlation: float
    b_squared_length_tesla2_m: float
    b_squared_length_error_tesla2_m: float
    index: float
    index_error: float
    envelope: float
    envelope_error: float
    mu: float
    misfit: float
    inputs: list[dict[str, Any]]

    @property
    def examples(self) -> list[Floats]:
        """The images of another field that has these statistics."""
        return self._numbered("example")


class Diffusion(Result):
    """The blur of an aperture's shadow, from `diffusion`."""

    width_m: float
    rms_angle_rad: float
    diffusion_coefficient_m2_per_s3: float
    b_squared_length_tesla2_m: float
    aperture_centre_m: list[float]
    misfit: float
    excess_misfit: float
    aperture_angle_rad: float
    poor_fit: bool
    resolved: bool
    better_radius_m: float | None
    inputs: dict[str, Any]


class Plan(Result):
    """What a proposed experiment would see, from `plan`."""

    regime: str
    correlation_length_m: float
    rms_angle_rad: float
    mu: float
    mu_caustic: float
    mu_diffusive: float
    caustic_field_tesla: float
    resolution_m: float
    counts_needed: float
    transit_time_s: float
    noise_floor_tesla2_m: float | None
    b_rms_noise_tesla: float | None
    foil: dict[str, Any] | None
    assumptions: dict[str, Any]
    failed_assumptions: list[str]
    next_view: list[float] | None
    views_miss_a_part: bool | None


class RandomField(Result):
    """A field from `field`. It can be given to `simulate`, which then needs no box.

    Attributes
    ----------
    B : ndarray
        In tesla, indexed [z, y, x, component]. With `deflection=True` there is `deflection`
        instead.
    """

    B: NDArray[np.float32]
    deflection: Floats
    spectrum: Table
    inputs: dict[str, Any]
    model_correlation_length_m: float
    model_flux_length_m: float
    model_mu0: float
    b_rms_tesla: float
    correlation_length_m: float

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

    layers: list[dict[str, Any]]
    response: Table
    pixel_m: float | None
    inputs: dict[str, Any]

    def _radiograph(self, layer: dict[str, Any]) -> Radiograph:
        number = layer["layer"]
        title = f"Layer {number}, {layer['name']}, at {layer['energy_mev']:.3g} MeV"
        arrays = {"image": self.arrays[f"particles_{number}"]}
        return Radiograph(
            Outcome({"inputs": layer["inputs"] | {"layer": number}}, title, arrays, {})
        )

    @cached_property
    def radiographs(self) -> dict[int, Radiograph]:
        scanned = (layer for layer in self.layers if "inputs" in layer)
        return {layer["layer"]: self._radiograph(layer) for layer in scanned}


def load(path: Path) -> Result:
    """Reads a saved result. It comes back as the class that it was.

    Parameters
    ----------
    path : path
        A file that a result's `save` wrote.
    """
    name, outcome = _saved.read(path)
    kind = globals().get(name)
    if isinstance(kind, type) and issubclass(kind, Result):
        return kind(outcome)
    raise ValueError(
        f"{os.fsdecode(path)} holds a {name!r}, which needs a later pradkit"
    )
