"""One function for each command."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _plasmapy
from ._keywords import keywords_of
from ._line import Line, is_path
from ._results import Radiograph, RandomField, Reconstruction, Result, Stack
from ._run import Outcome, folder, run, warn
from ._types import Data, Path, Progress


def _line(command: str, images: Sequence[Any], options: dict[str, Any]) -> Line:
    """A Tracker is read first, and a Radiograph brings its reference along."""
    images = [
        _plasmapy.radiograph(one, {}) if _plasmapy.is_tracker(one) else one
        for one in images
    ]
    own = [
        one.arrays.get("reference") if isinstance(one, Result) else None
        for one in images
    ]
    is_given = any(
        options.get(name) is not None for name in ("reference", "references")
    )
    if any(one is not None for one in own) and not is_given:
        options = options | (
            {"references": own} if len(own) > 1 else {"reference": own[0]}
        )
    line = Line(command)
    line.add_inputs(images, "image")
    line.add_options(options)
    return line


@keywords_of("inspect")
def read(
    image: Data,
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Radiograph:
    """Reads a radiograph, as `pradkit inspect` does.

    Parameters
    ----------
    image : path, array_like or plasmapy Tracker
        Any file that the command reads, an array, or a Tracker that has been run.
    {options}

    Returns
    -------
    Radiograph
        The image as it is understood, with the geometry that the file or the keywords state.

    Examples
    --------
    >>> film = pradkit.read("film.tif", calibration="hdv2.csv", channel="red", flip="x")
    """
    if _plasmapy.is_tracker(image):
        result = _plasmapy.radiograph(image, options, out)
    else:
        line = _line("inspect", [image], options)
        result = Radiograph(run(line, [folder(out)], progress))
    warn("inspect", result.summary)
    return result


@keywords_of("reconstruct")
def reconstruct(
    image: Data,
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Reconstruction:
    """Turns a radiograph into the path-integrated field, and says how far to trust it.

    Parameters
    ----------
    image : array_like, path, Radiograph or plasmapy Tracker
        Counts, indexed [y, x], as seen with the beam coming towards you and row 0 at the bottom.
        Masked pixels and NaN are left out.
    {options}

    Returns
    -------
    Reconstruction
        With `depth`, it has `spectrum` and `b_rms_tesla` too.

    Warns
    -----
    DoubtWarning
        For each reason to doubt the result.

    Examples
    --------
    >>> result = pradkit.reconstruct(
    ...     counts, source_distance="1cm", detector_distance="31cm", energy="3.3MeV", pixel="200um"
    ... )
    >>> result.bx, result.by, result.verdict
    """
    line = _line("reconstruct", [image], options)
    # The report would take longer than the reconstruction, so it waits until it is wanted.
    if out is None and not options.get("resamples") and not is_path(image):
        outcome = run(line, [folder(None), "--no-plot"], progress)
        result = Reconstruction(outcome, lambda: run(line, [folder(None)]))
    else:
        result = Reconstruction(run(line, [folder(out)], progress))
    warn("reconstruct", result.summary)
    return result


@keywords_of("compare")
def compare(
    first: Data,
    second: Data,
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Result:
    """Tests two images of one object, taken at two energies, against each other.

    Parameters
    ----------
    first, second : array_like, path or Radiograph
        They have the same centre. The second is resampled if its pixels differ.
    {options}

    Returns
    -------
    Result
    """
    result = Result(
        run(_line("compare", [first, second], options), [folder(out)], progress)
    )
    warn("compare", result.summary)
    return result


@keywords_of("fit")
def fit(
    images: Sequence[Data],
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Reconstruction:
    """Sees through caustics, by fitting one field to images at several energies.

    Parameters
    ----------
    images : list of array_like, path or Radiograph
        The field is given on the grid of the first.
    {options}

    Returns
    -------
    Reconstruction
        It also has `beam`, and `prediction_1` onwards for the images.

    Examples
    --------
    >>> result = pradkit.fit(
    ...     [slow, fast], energies=["3.3MeV", "14.7MeV"],
    ...     source_distance="1cm", detector_distance="31cm", pixel="200um",
    ... )
    """
    if is_path(images) or isinstance(images, Result) or getattr(images, "ndim", 3) != 3:
        raise ValueError("images: give a list of images, even if it holds only one")
    result = Reconstruction(
        run(_line("fit", list(images), options), [folder(out)], progress)
    )
    warn("fit", result.summary)
    return result


@keywords_of("mesh")
def mesh(
    image: Data,
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Reconstruction:
    """Measures a field from the shifts of a mesh's beamlets.

    Parameters
    ----------
    image : array_like, path or Radiograph
        The mesh's shadow, seen through the field.
    {options}

    Returns
    -------
    Reconstruction
        It also has `beamlets` and `support`, and can be `reconstruct`'s `edge_deflection`.
    """
    result = Reconstruction(
        run(_line("mesh", [image], options), [folder(out)], progress)
    )
    warn("mesh", result.summary)
    return result


def _stack_list(line: Line, films: Path | Sequence[str]) -> str:
    if isinstance(films, list | tuple):
        return line.lend(np.frombuffer("\n".join(films).encode(), np.uint8), "stack")
    if not is_path(films):
        raise ValueError("stack: give the name of a file, or a list of its lines")
    return line.lend(films, "stack")


def _layer(outcome: Outcome, layer: dict[str, Any]) -> Radiograph:
    number = layer["layer"]
    title = f"Layer {number}, {layer['name']}, at {layer['energy_mev']:.3g} MeV"
    arrays = {"image": outcome.arrays[f"particles_{number}"]}
    return Radiograph(Outcome({"inputs": layer["inputs"]}, title, arrays, {}))


@keywords_of("stack")
def stack(
    stack: Path | Sequence[str],
    scans: Sequence[Data] = (),
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Stack:
    """Gives a film stack's energies and, from its scans, each layer's particles.

    Parameters
    ----------
    stack : path, or list of str
        The layers from the front: films such as "HD-V2", and filters such as "aluminium 13um".
    scans : list of array_like or path, optional
        The films' scans, front first. Without `calibration` they hold grays.
    {options}

    Returns
    -------
    Stack

    Examples
    --------
    >>> pradkit.stack(["aluminium 13um", "HD-V2", "HD-V2", "EBT3"]).layers
    """
    line = Line("stack")
    line.inputs.append(_stack_list(line, stack))
    line.add_inputs([scans] if is_path(scans) else scans, "scans")
    line.add_options(options)
    outcome = run(line, [folder(out)], progress)
    result = Stack(outcome)
    scanned = (layer for layer in result.layers if "inputs" in layer)
    result.radiographs = {layer["layer"]: _layer(outcome, layer) for layer in scanned}
    warn("stack", result.summary)
    return result


@keywords_of("diffusion")
def diffusion(
    image: Data,
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Result:
    """Measures diffusion from the blurred shadow of a pinhole, an edge or a mesh.

    Parameters
    ----------
    image : array_like, path or Radiograph
        The aperture's shadow, seen through the field.
    {options}

    Returns
    -------
    Result
    """
    result = Result(run(_line("diffusion", [image], options), [folder(out)], progress))
    warn("diffusion", result.summary)
    return result


@keywords_of("plan")
def plan(**options: Any) -> Result:
    """Forecasts what a proposed experiment would see.

    Parameters
    ----------
    {options}

    Returns
    -------
    Result

    Examples
    --------
    >>> pradkit.plan(
    ...     b_rms="10kG", correlation_length="100um", depth="1mm",
    ...     source_distance="1cm", detector_distance="28cm", energy="14.7MeV", pixel="150um",
    ... ).regime
    """
    return Result(run(_line("plan", [], options), []))


@keywords_of("field")
def field(
    *, out: Path | None = None, progress: Progress | None = None, **options: Any
) -> RandomField:
    """Draws a random magnetic field with a given spectrum.

    Parameters
    ----------
    {options}

    Returns
    -------
    RandomField
    """
    result = RandomField(run(_line("field", [], options), [folder(out)], progress))
    warn("field", result.summary)
    return result


@keywords_of("simulate")
def simulate(
    field: Any = None,
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Radiograph:
    """Makes the radiograph of a field.

    Parameters
    ----------
    field : array_like, path, RandomField or plasmapy grid, or a list of them, optional
        An array is indexed [z, y, x, component], in tesla unless it has a unit, on nodes that
        span `box`. A path may name a simulation's dump. Several fields add up.
    {options}

    Returns
    -------
    Radiograph
        It has the geometry, so `reconstruct` needs nothing more.

    Examples
    --------
    >>> shot = pradkit.simulate(
    ...     pradkit.field(b_rms="7kG", box="1mm", envelope=3),
    ...     source_distance="1cm", detector_distance="31cm", energy="3.3MeV", protons=1e6,
    ... )
    """
    if _plasmapy.is_grid(field):
        options = _plasmapy.with_grid(field, options)
    else:
        fields = field if isinstance(field, list | tuple) else [field]
        drawn = [
            one
            for one in (*fields, options.get("deflection"))
            if isinstance(one, RandomField)
        ]
        if drawn and options.get("box") is None:
            if len(drawn) < len([one for one in fields if one is not None]):
                raise ValueError(
                    "box: give one for each field, since not all have their own"
                )
            options["box"] = [
                [f"{side!r}m" for side in one.inputs["box_m"]] for one in drawn
            ]
        options["field"] = field
    films = options.pop("stack", None)
    line = _line("simulate", [], options)
    if films is not None:
        line.options.append(f"--stack={_stack_list(line, films)}")
    result = Radiograph(run(line, [folder(out)], progress))
    warn("simulate", result.summary)
    return result
