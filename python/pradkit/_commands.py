"""One function for each command."""

import os
from collections.abc import Sequence
from typing import Any

from . import _parts, _plasmapy
from ._call import Call, is_path
from ._keywords import keywords_of
from ._result import Result
from ._results import (
    Comparison,
    Diffusion,
    Fit,
    Mesh,
    Model,
    Plan,
    Radiograph,
    RandomField,
    Reconstruction,
    Stack,
    Statistics,
    Volume,
)
from ._run import run, warn
from ._types import Data, Given, Parts, Path, Progress


def _call(command: str, images: Sequence[Any], options: dict[str, Any]) -> Call:
    """A Tracker is read first, and a Radiograph brings its reference along."""
    images = [
        _plasmapy.radiograph(one, {}) if _plasmapy.is_tracker(one) else one
        for one in images
        if one is not None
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
    call = Call(command)
    call.add_images(images, "image")
    call.add_options(options)
    return call


def _several(images: Sequence[Data]) -> list[Data]:
    if is_path(images) or isinstance(images, Result) or getattr(images, "ndim", 3) != 3:
        raise ValueError("images: give a list of images, even if it holds only one")
    return list(images)


@keywords_of("inspect")
def read(
    image: Data | None = None,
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
        call = _call("inspect", [image], options)
        result = Radiograph(run(call, out, progress))
    warn(result.summary)
    return result


@keywords_of("reconstruct")
def reconstruct(
    image: Data | None = None,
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
    call = _call("reconstruct", [image], options)
    # The report would take longer than the reconstruction, so it waits until it is wanted.
    is_array = image is not None and not is_path(image)
    if (
        is_array
        and out is None
        and not options.get("resamples")
        and not options.get("shot")
    ):
        outcome = run(call, None, progress, draws=False)
        result = Reconstruction(outcome, lambda: run(call))
    else:
        result = Reconstruction(run(call, out, progress))
    warn(result.summary)
    return result


@keywords_of("compare")
def compare(
    first: Data | None = None,
    second: Data | None = None,
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Comparison:
    """Tests two images of one object, taken at two energies, against each other.

    Parameters
    ----------
    first, second : array_like, path or Radiograph
        They have the same centre. The second is resampled if its pixels differ.
    {options}

    Returns
    -------
    Comparison
    """
    result = Comparison(run(_call("compare", [first, second], options), out, progress))
    warn(result.summary)
    return result


@keywords_of("fit")
def fit(
    images: Sequence[Data] = (),
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Fit:
    """Sees through caustics, by fitting one field to images at several energies.

    Parameters
    ----------
    images : list of array_like, path or Radiograph
        The field is given on the grid of the first.
    {options}

    Returns
    -------
    Fit
        It also has `beam`, and `prediction_1` onwards for the images.

    Examples
    --------
    >>> result = pradkit.fit(
    ...     [slow, fast], energies=["3.3MeV", "14.7MeV"],
    ...     source_distance="1cm", detector_distance="31cm", pixel="200um",
    ... )
    """
    result = Fit(run(_call("fit", _several(images), options), out, progress))
    warn(result.summary)
    return result


@keywords_of("model")
def model(
    model: Parts | None = None,
    images: Sequence[Data] = (),
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Model:
    """Fits the free values of a field that is made of parts.

    Parameters
    ----------
    model : path, or list of dict
        Each dict has the keys of a part in a model's file. A part of your own has a `function`,
        the `values` that it takes as keywords, and its `reach`. The function is given points of
        shape (n, 3), in metres from the part's centre, and returns B or the tuple (B, E) in SI.
    images : list of array_like, path or Radiograph
        They may be at any energies, and along any `directions`.
    {options}

    Returns
    -------
    Model

    Examples
    --------
    >>> column = dict(kind="column", current="10kA", radius="0.5mm", length="1mm", free=["current"])
    >>> pradkit.model([column], shot="shot.toml").parts[0]["values"]["current"]
    """
    call = _call("model", _several(images), options)
    if model is not None:
        _parts.add(call, model)
    result = Model(run(call, out, progress))
    warn(result.summary)
    return result


@keywords_of("volume")
def volume(
    images: Sequence[Data] = (),
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Volume:
    """Finds a field in three dimensions, from several views or from one of a symmetric field.

    Parameters
    ----------
    images : list of array_like, path or Radiograph
        Give their `directions` and `ups` beside them.
    {options}

    Returns
    -------
    Volume
    """
    result = Volume(run(_call("volume", _several(images), options), out, progress))
    warn(result.summary)
    return result


@keywords_of("statistics")
def statistics(
    images: Sequence[Data] = (),
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Statistics:
    """Finds the strength and the scale of turbulence, even where no field can be recovered.

    Parameters
    ----------
    images : list of array_like, path or Radiograph
        Up to four of one region, best at very different energies.
    {options}

    Returns
    -------
    Statistics
    """
    call = _call("statistics", _several(images), options)
    result = Statistics(run(call, out, progress))
    warn(result.summary)
    return result


@keywords_of("mesh")
def mesh(
    image: Data | None = None,
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Mesh:
    """Measures a field from the shifts of a mesh's beamlets.

    Parameters
    ----------
    image : array_like, path or Radiograph
        The mesh's shadow, seen through the field.
    {options}

    Returns
    -------
    Mesh
        It also has `beamlets` and `support`, and can be `reconstruct`'s `edge_deflection`.
    """
    result = Mesh(run(_call("mesh", [image], options), out, progress))
    warn(result.summary)
    return result


def _stack_list(films: Path | Sequence[str]) -> Given:
    if isinstance(films, list | tuple):
        return "<stack>", "\n".join(films)
    if isinstance(films, str | os.PathLike):
        return os.fsdecode(films)
    raise ValueError("stack: give the name of a file, or a list of its lines")


@keywords_of("stack")
def stack(
    stack: Path | Sequence[str] | None = None,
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
    call = Call("stack")
    if stack is not None:
        call.common.append(("stack", [_stack_list(stack)]))
    call.add_images([scans] if is_path(scans) else scans, "scans")
    call.add_options(options)
    result = Stack(run(call, out, progress))
    warn(result.summary)
    return result


@keywords_of("diffusion")
def diffusion(
    image: Data | None = None,
    *,
    out: Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Diffusion:
    """Measures diffusion from the blurred shadow of a pinhole, an edge or a mesh.

    Parameters
    ----------
    image : array_like, path or Radiograph
        The aperture's shadow, seen through the field.
    {options}

    Returns
    -------
    Diffusion
    """
    result = Diffusion(run(_call("diffusion", [image], options), out, progress))
    warn(result.summary)
    return result


@keywords_of("plan")
def plan(
    *, out: Path | None = None, progress: Progress | None = None, **options: Any
) -> Plan:
    """Forecasts what a proposed experiment would see.

    Parameters
    ----------
    {options}

    Returns
    -------
    Plan

    Examples
    --------
    >>> pradkit.plan(
    ...     b_rms="10kG", correlation_length="100um", depth="1mm",
    ...     source_distance="1cm", detector_distance="28cm", energy="14.7MeV", pixel="150um",
    ... ).regime
    """
    return Plan(run(_call("plan", [], options), out, progress))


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
    result = RandomField(run(_call("field", [], options), out, progress))
    warn(result.summary)
    return result


def _box(field: RandomField | Volume) -> list[float]:
    return (
        [field.box_m] * 3 if isinstance(field, Volume) else list(field.inputs["box_m"])
    )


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
            if isinstance(one, RandomField | Volume)
        ]
        if drawn and options.get("box") is None:
            if len(drawn) < len([one for one in fields if one is not None]):
                raise ValueError(
                    "box: give one for each field, since not all have their own"
                )
            options["box"] = [[f"{side!r}m" for side in _box(one)] for one in drawn]
        options["field"] = field
    films, parts = options.pop("stack", None), options.pop("model", None)
    call = _call("simulate", [], options)
    if parts is not None:
        _parts.add(call, parts)
    if films is not None:
        call.common.append(("stack", [_stack_list(films)]))
    result = Radiograph(run(call, out, progress))
    warn(result.summary)
    return result
