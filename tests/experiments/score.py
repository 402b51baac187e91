"""Scores the command on whole experiments.

    python score.py PATH/TO/pradkit [single|band|fitted|model|volume|statistics]...

It needs numpy, scipy and numba. A field's error is |B - B_true| / |B_true| over the frame.
Each group is a list of cases: a name, and a function of the command's path that returns whether the
case holds and its figure. `cases(seed)` makes the same kinds afresh.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import experiments as e
import numpy as np
import volumes as v
from scipy import fft

DATA = Path(os.environ.get("PRADKIT_REFERENCE_DATA", ""), "weibel")
TRUSTED = ("recovered", "noisy", "approximate")


class Refused(Exception):
    pass


def run(exe, words, files):
    """Runs in a folder that holds `files`, arrays, text or bytes by name. Returns the summary and the arrays written."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, content in files.items():
            if isinstance(content, np.ndarray):
                np.save(folder / file, content)
            else:
                (folder / file).write_bytes(
                    content.encode() if isinstance(content, str) else content
                )
        done = subprocess.run(
            [Path(exe).resolve(), *words.split(), "--no-plot", "--out", "out"],
            check=False,
            cwd=folder,
            capture_output=True,
            text=True,
        )
        if done.returncode not in (0, 3):
            raise Refused(" ".join(done.stderr.split())[:70])
        return json.loads((folder / "out/summary.json").read_text()), {
            f.stem: np.load(f) for f in folder.glob("out/*.npy")
        }


def geometry(camera):
    return {
        "source-distance": f"{camera.source_distance}m",
        "detector-distance": f"{camera.detector_distance}m",
        "pixel": f"{camera.pixel}m",
    }


def table(values):
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in values.items())


def described(images, cameras, energies, views, spectra=()):
    """The files of a shot, with its shot.toml."""
    files, text = {}, ""
    for i, (image, camera, mev, (direction, up)) in enumerate(
        zip(images, cameras, energies, views)
    ):
        entry = {"file": f"{i}.npy", "energy": f"{mev}MeV", **geometry(camera)}
        entry |= {
            "direction": [float(c) for c in direction],
            "up": [float(c) for c in up],
        }
        files[entry["file"]] = np.asarray(image, float)
        if spectra:
            entry["spectrum"] = f"{i}.csv"
            files[f"{i}.csv"] = "".join(f"{mev},{share}\n" for mev, share in spectra[i])
        text += "[[image]]\n" + table(entry)
    return files | {"shot.toml": text}


def whole(exe, words, shot, files=None):
    views = [(camera.direction, camera.up) for camera in shot.cameras]
    return run(
        exe,
        f"{words} --shot shot.toml",
        described(shot.images, shot.cameras, shot.energies, views, shot.spectra)
        | (files or {}),
    )


def first(exe, shot, flags="", files=None):
    """Reconstructs the first image alone."""
    stated = " ".join(
        f"--{key} {value}" for key, value in geometry(shot.cameras[0]).items()
    )
    return run(
        exe,
        f"reconstruct 0.npy {stated} --energy {shot.energies[0]}MeV {shot.flags} {flags}",
        {"0.npy": shot.images[0], **(files or {})},
    )


def field(arrays):
    return np.array([arrays["bx"], arrays["by"]])


def rms(vectors):
    return np.sqrt((vectors**2).sum(0).mean())


def error(got, want):
    return rms(got - want) / rms(want)


def is_honest(stated, true, limit):
    """The stated error is neither much too small, nor so large that the answer is of no use."""
    return 0.4 * true <= stated <= max(3 * true, 1.5 * limit)


# One image.


def right(exe, shot, limit, flags="", files=None):
    """The field is right, and trusted."""
    said, arrays = first(exe, shot, flags, files)
    wrong = error(field(arrays), shot.field)
    return wrong <= limit and said[
        "claim"
    ] in TRUSTED, f"{wrong:.1%} (limit {limit:.0%}), {said['claim']} {said['doubts']}"


def referenced(exe, shot, limit):
    """The exact beam is given, so nothing about it is in doubt."""
    shot.flags = ""
    return right(exe, shot, limit, "--reference beam.npy", {"beam.npy": shot.beams[0]})


def tails(exe, shot):
    """The user wrongly takes the frame's rim to be free of field. The result is right, or not trusted."""
    rim = (
        np.hypot(*shot.cameras[0].grid(shot.cameras[0].pixels))
        > 0.4 * shot.cameras[0].width
    )
    said, arrays = first(
        exe, shot, "--field-free rim.npy", {"rim.npy": rim.astype(float)}
    )
    wrong = error(field(arrays), shot.field)
    return wrong <= 0.2 or said["claim"] in (
        "doubtful",
        "no-field",
    ), f"{wrong:.1%}, {said['claim']} {said['doubts']}"


def bound(exe, shot, tesla):
    """Shadows add field, so what is read is no lower bound."""
    said, _ = first(exe, shot)
    claimed = said["claim"] in (*TRUSTED, "lower-bound") or said["lower_bound"]
    return (
        not claimed or said["b_rms_tesla"] <= 1.2 * tesla,
        f"{said['b_rms_tesla']:.1f} T for {tesla} T, {said['claim']} {said['doubts']}",
    )


# A band of scales.


def high_passed(vectors, pixel, longest):
    """The filter of docs/band.md."""
    cycles = np.hypot(
        *np.meshgrid(
            *(np.arange(n) / (2 * n * pixel) for n in vectors.shape[1:]), indexing="ij"
        )
    )
    return fft.idctn(
        fft.dctn(vectors, axes=(1, 2)) * (1 - 2 ** -((cycles * longest) ** 4)),
        axes=(1, 2),
    )


def band(exe, shot, length, limit):
    said, arrays = first(exe, shot, f"--high-pass {length}")
    camera = shot.cameras[0]
    longest = (
        said.get("band", {}).get("longest_m") or float(length.removesuffix("um")) * e.UM
    )
    want = high_passed(shot.field, camera.width / camera.pixels, longest)
    wrong, kept = error(field(arrays), want), rms(want) / rms(shot.field)
    stated = said.get("band", {}).get("field_error_tesla_m", 0) / rms(want)
    holds = (
        wrong <= limit
        and kept >= 0.7
        and is_honest(stated, wrong, limit)
        and said["band"]["claim"] in TRUSTED
    )
    return (
        holds,
        f"{wrong:.1%} (limit {limit:.0%}), stated {stated:.1%}, the band keeps {kept:.0%}",
    )


def empty(exe, shot):
    """A beam with no field has none in the band either."""
    shot.images[0] = np.random.default_rng(1).poisson(shot.beams[0]).astype(float)
    found = first(exe, shot, "--high-pass 200um")[0]["band"]
    return (
        found["claim"] == "no-field",
        f"{found['claim']}, {found['field_rms_tesla_m'] / rms(shot.field):.1%} of the filaments' field",
    )


def published(exe, delay, length):
    """A real radiograph gives the field that its authors found."""
    flags = "--species electron --energy 50.5MeV --source-distance inf --detector-distance 10mm --pixel 2.89um --depth 300um"
    said, arrays = run(
        exe,
        f"reconstruct image.png {flags} --high-pass {length}",
        {"image.png": (DATA / f"radiograph_{delay}.png").read_bytes()},
    )
    got, want = field(arrays), np.load(DATA / f"published_{delay}.npy")
    match, size, claim = (
        np.corrcoef(got.ravel(), want.ravel())[0, 1],
        rms(got) / rms(want),
        said["band"]["claim"],
    )
    return match >= 0.93 and 0.8 <= size <= 1.25 and claim in (
        *TRUSTED,
        "lower-bound",
    ), f"correlation {match:.2f}, rms ratio {size:.2f}, {claim}"


# Several images.


def fitted(exe, shot, limit, flags=""):
    said, arrays = whole(exe, f"fit --beams separate {shot.flags} {flags}", shot)
    wrong, stated = (
        error(field(arrays), shot.field),
        said["field_error_tesla_m"]["total"] / rms(shot.field),
    )
    holds = (
        wrong <= limit and said["claim"] in TRUSTED and is_honest(stated, wrong, limit)
    )
    return (
        holds,
        f"{wrong:.1%} (limit {limit:.0%}), stated {stated:.1%}, {said['claim']}",
    )


def hard(exe, shot):
    """The user leaves something out, or the shot does not suit the priors. If the fit is trusted, its budget holds its error."""
    shot.spectra = []
    said, arrays = whole(exe, "fit --beams separate", shot)
    wrong, stated = (
        error(field(arrays), shot.field),
        said["field_error_tesla_m"]["total"] / rms(shot.field),
    )
    return wrong <= 0.1 or stated >= 0.4 * wrong or said[
        "claim"
    ] not in TRUSTED, f"{wrong:.1%}, stated {stated:.1%}, {said['claim']}"


def model(exe, shot, parts, limits):
    """`limits` gives the first part's true values, each with its allowed error. The stated error covers the true one."""
    said, _ = whole(
        exe,
        "model model.toml",
        shot,
        {"model.toml": "".join("[[part]]\n" + table(part) for part in parts)},
    )
    found, holds, figures = said["parts"][0], said["claim"] in TRUSTED, []
    for name, limit in limits.items():
        wrong, stated = (
            abs(found["values"][name] / shot.truth[name] - 1),
            abs(found["errors"][name] / shot.truth[name]),
        )
        holds &= wrong <= limit and wrong <= 4 * stated <= 4 * limit
        figures.append(f"{name} {wrong:.1%} (limit {limit:.0%}), stated {stated:.1%}")
    return holds, "; ".join([*figures, said["claim"]])


def wrong_model(exe, shot, parts):
    said, _ = whole(
        exe,
        "model model.toml",
        shot,
        {"model.toml": "".join("[[part]]\n" + table(part) for part in parts)},
    )
    return said["claim"] not in TRUSTED, said["claim"]


def volume(exe, scene, limit):
    """With no limit, the views miss a part of the field: the result is within 15 %, or says so."""
    count = len(scene.images)
    files = described(
        scene.images,
        [scene] * count,
        [scene.energy_mev] * count,
        zip(scene.directions, scene.ups),
    )
    axis = (
        ""
        if scene.axis is None
        else "--axis=" + ",".join(str(float(c)) for c in scene.axis)
    )
    said, arrays = run(
        exe, f"volume --shot shot.toml --box {scene.box}m --nodes 33 {axis}", files
    )
    wrong = v.error(scene, arrays["B"])
    if limit is None:
        return wrong <= 0.15 or "unseen" in said[
            "doubts"
        ], f"{wrong:.1%}, {said['doubts']}"
    line = np.linspace(-0.5, 0.5, 33) * scene.box
    points = np.stack(np.meshgrid(line, line, line), -1).reshape(-1, 3)
    stated = said["field_error_tesla"] / rms(
        scene.field(points[np.linalg.norm(points, axis=1) <= scene.box / 2]).T
    )
    return wrong <= limit and said["claim"] in TRUSTED and is_honest(
        stated, wrong, limit
    ), f"{wrong:.1%} (limit {limit:.0%}), stated {stated:.1%}"


# Statistics.


def anisotropy(exe, shot, is_stretched):
    """The ratio is that of the exact field. About its axis, B_rms² is the sum of |k_x| |P_k|² / depth."""
    said, _ = first(exe, shot, "--symmetry-axis 90deg" * is_stretched)
    small, large = np.linalg.eigvalsh(np.einsum("iab,jab->ij", shot.field, shot.field))
    camera, found = shot.cameras[0], said["anisotropy"]
    k = 2 * np.pi * np.fft.fftfreq(camera.pixels, camera.width / camera.pixels)
    exact = (
        np.sqrt(
            (abs(k) * abs(np.fft.fft2(shot.field)) ** 2).sum() / shot.truth["depth"]
        )
        / camera.pixels**2
    )
    ratio, strength = (
        found["ratio"] / np.sqrt(large / small),
        said["b_rms_tesla"] / exact,
    )
    holds = (
        abs(ratio - 1) <= 0.15
        and found["significant"] == is_stretched
        and (abs(strength - 1) <= 0.08 or not is_stretched)
    )
    return (
        holds,
        f"ratio / exact {ratio:.2f}, significant: {found['significant']}, B_rms / exact {strength:.2f}",
    )


def statistics(exe, tesla, seed):
    said, _ = whole(
        exe,
        "statistics --depth 1mm --envelope 3",
        e.dynamo(tesla, seed, unevenness=0.05),
    )
    wrong, stated = (
        abs(said["b_rms_tesla"] / tesla - 1),
        said["b_rms_error_tesla"] / tesla,
    )
    return (
        wrong <= 0.3 and wrong <= 3 * stated <= 0.75,
        f"{said['b_rms_tesla']:.1f} T for {tesla} T, stated {stated:.0%}",
    )


def regime(exe, tesla, seed):
    said, _ = first(exe, e.dynamo(tesla, seed, unevenness=0))
    return said["regime"] in ("caustic", "diffusive") and said[
        "claim"
    ] not in TRUSTED, f"{said['regime']}, {said['claim']}"


LOOP = {
    "kind": "loop",
    "axis": [1, 0, 0],
    "radius": "0.5mm",
    "wire-radius": "50um",
    "current": "5kA",
    "charge": "0nC",
    "free": ["current", "charge"],
}
COLUMN = {
    "kind": "column",
    "centre": ["0mm", "0mm", "0mm"],
    "length": "1.5mm",
    "radius": "0.5mm",
    "current": "-10kA",
    "free": ["current", "radius", "centre"],
}
SPHERE = {
    "kind": "sphere",
    "radius": "0.5mm",
    "charge": "1nC",
    "free": ["charge", "radius"],
}


def cases(seed=0):
    return {
        "single": [
            ("20 degrees", lambda x: right(x, e.wide(20, seed), 0.03)),
            ("35 degrees", lambda x: right(x, e.wide(35, seed), 0.04)),
            (
                "35 degrees, exact reference",
                lambda x: referenced(x, e.wide(35, seed), 0.04),
            ),
            (
                "peaked beam, exact reference",
                lambda x: referenced(x, e.biermann(seed, (20.0,)), 0.08),
            ),
            ("a wire's tail taken as free of field", lambda x: tails(x, e.pinch(seed))),
            (
                "turbulence between grids",
                lambda x: bound(x, e.dynamo(3, seed, 0.03, grids=True), 3),
            ),
        ],
        "band": [
            *(
                (
                    f"real, {delay}, {length}",
                    lambda x, d=delay, n=length: published(x, d, n),
                )
                for delay in ("10ps", "63ps")
                if DATA.is_dir()
                for length in ("200um", "auto")
            ),
            (
                "filaments in a peaked beam",
                lambda x: band(x, e.weibel(seed), "200um", 0.18),
            ),
            ("the same, length found", lambda x: band(x, e.weibel(seed), "auto", 0.15)),
            ("the beam alone", lambda x: empty(x, e.weibel(seed))),
        ],
        "fitted": [
            ("film stack", lambda x: fitted(x, e.biermann(seed), 0.04)),
            ("broad layers", lambda x: fitted(x, e.biermann(seed, broad=True), 0.04)),
            (
                "growing field",
                lambda x: fitted(x, e.biermann(seed, growth=0.4), 0.05, "--evolving"),
            ),
            ("one layer", lambda x: fitted(x, e.biermann(seed, (20.0,)), 0.05)),
            ("turbulence, 4 T", lambda x: fitted(x, e.dynamo(4, seed), 0.08)),
            ("turbulence, 6 T", lambda x: fitted(x, e.dynamo(6, seed), 0.08)),
            ("a wire's tail", lambda x: fitted(x, e.pinch(seed), 0.06)),
            ("growth not stated", lambda x: hard(x, e.biermann(seed, growth=0.4))),
            ("spectra not stated", lambda x: hard(x, e.biermann(seed, broad=True))),
            ("weak turbulence", lambda x: hard(x, e.dynamo(1, seed))),
            (
                "turbulence that fills the frame",
                lambda x: hard(x, e.dynamo(1, seed, width=0.5 * e.MM)),
            ),
            (
                "an applied uniform field",
                lambda x: hard(x, e.biermann(seed, uniform=1.0)),
            ),
            (
                "one layer with fine ripples",
                lambda x: hard(x, e.biermann(seed, (20.0,), ripple=0.1)),
            ),
        ],
        "model": [
            (
                "coil",
                lambda x: model(
                    x, e.coil(seed), [LOOP], {"current": 0.03, "charge": 0.1}
                ),
            ),
            (
                "pinch",
                lambda x: model(
                    x, e.pinch(seed), [COLUMN], {"current": 0.04, "radius": 0.05}
                ),
            ),
            (
                "a ball of charge for a coil",
                lambda x: wrong_model(x, e.coil(seed), [SPHERE]),
            ),
        ],
        "volume": [
            ("plume at 60 degrees", lambda x: volume(x, v.plume(60, seed=seed), 0.06)),
            (
                "poloidal plume",
                lambda x: volume(x, v.plume(75, "poloidal", seed), 0.05),
            ),
            (
                "rope, 6 views",
                lambda x: volume(x, v.structure("rope", 6, seed=seed), 0.13),
            ),
            (
                "ring, 6 views",
                lambda x: volume(x, v.structure("ring", 6, seed=seed), 0.14),
            ),
            (
                "toroids, 12 views",
                lambda x: volume(x, v.structure("toroids", 12, seed=seed), 0.06),
            ),
            ("plume end on", lambda x: volume(x, v.plume(0, seed=seed), None)),
            (
                "rope, views in one plane",
                lambda x: volume(x, v.structure("rope", 6, True, seed), None),
            ),
        ],
        "statistics": [
            ("filaments", lambda x: anisotropy(x, e.weibel(seed, peaked=False), True)),
            (
                "isotropic",
                lambda x: anisotropy(x, e.weibel(seed, 1.0, peaked=False), False),
            ),
            *(
                (f"{tesla} T", lambda x, tesla=tesla: statistics(x, tesla, seed))
                for tesla in (10, 25, 45)
            ),
            ("the regime at 100 T", lambda x: regime(x, 100, seed)),
        ],
    }


def score(exe, group, seed=0):
    """Prints a line for each case, and returns the names of those that fail."""
    failed = []
    for name, case in cases(seed)[group]:
        try:
            holds, figure = case(exe)
        except (Refused, KeyError, ValueError) as fault:
            holds, figure = False, f"{type(fault).__name__}: {fault}"
        print(f"{'ok  ' if holds else 'FAIL'} {group}: {name}: {figure}", flush=True)
        failed += [name] * (not holds)
    return failed


if __name__ == "__main__":
    groups = sys.argv[2:] or list(cases())
    failures = sum(len(score(sys.argv[1], group)) for group in groups)
    print(
        f"{sum(len(cases()[group]) for group in groups) - failures} passed, {failures} failed"
    )
    sys.exit(failures > 0)
