"""Scores the command on radiographs like those of real experiments.

    python score.py PATH/TO/pradkit [clean|spoilt|aided|budget|pairs|fit|mesh]...

It needs numpy, scipy and numba. The error is |B - B_true| / |B_true| over the lit region.
A case is a name, a function that makes its scene, and what is asked of the result.
"""

import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import scenes as s

RADIUS = np.hypot(s.PX, s.PY)


class Refused(Exception):
    pass


def call(exe, command, images, flags, files=()):
    """Returns the summary, and the field if one was written."""
    with tempfile.TemporaryDirectory() as folder:

        def saved(name, array):
            np.save(f"{folder}/{name}.npy", array.astype(float))
            return f"{folder}/{name}.npy"

        words = [
            exe,
            command,
            *(saved(i, image) for i, image in enumerate(images)),
            *flags,
            "--no-plot",
            "--out",
            f"{folder}/out",
        ]
        for flag, array in files:
            if array is not None and flag == "--calibration":
                np.savetxt(f"{folder}/film.csv", array, delimiter=",")
                words += [flag, f"{folder}/film.csv"]
            elif array is not None:
                words += [flag, saved(flag[2:], array)]
        done = subprocess.run(words, check=False, capture_output=True, text=True)
        if done.returncode not in (0, 3):
            raise Refused(" ".join(done.stderr.split())[:70])
        out = Path(folder, "out")
        field = (
            np.array([np.load(out / f"b{c}.npy") for c in "xy"])
            if (out / "bx.npy").exists()
            else None
        )
        return json.loads((out / "summary.json").read_text()), field


def error(field, scene):
    truth = np.array([scene.bx, scene.by])[:, scene.lit]
    return np.linalg.norm(field[:, scene.lit] - truth) / max(
        np.linalg.norm(truth), 1e-30
    )


def solve(exe, scene, command="reconstruct"):
    files = [
        ("--reference", scene.reference),
        ("--mask", scene.mask),
        ("--edge-deflection", scene.edge),
        ("--calibration", scene.calibration),
        ("--field-free", scene.field_free),
    ]
    said, field = call(exe, command, [scene.image], scene.flags, files)
    return said, field, error(field, scene)


def doubts(said):
    """Version 0.1 has no such key, so its warnings stand in."""
    if "doubts" in said:
        return set(said["doubts"])
    text = " ".join(said.get("warnings", []))
    signs = {
        "edge": "reaches the image's edge" in text,
        "beam": "edge is dark" in text,
        "caustics": said.get("lower_bound"),
    }
    return {name for name, seen in signs.items() if seen}


def told(scene, flags="", free_beyond=None):
    return replace(
        scene,
        flags=scene.flags + flags.split(),
        field_free=free_beyond and RADIUS > free_beyond,
    )


def clean(exe, make, limit):
    """Right, and with no doubt but noise."""
    said, _, wrong = solve(exe, make())
    return wrong <= limit and doubts(said) <= {
        "noise"
    }, f"{wrong:.1%} {sorted(doubts(said))}"


def spoilt(exe, make, causes):
    """The user says nothing of the flaw. The result is right, or one of the causes is among at most three doubts."""
    said, _, wrong = solve(exe, make())
    named = doubts(said) - {"noise"}
    return wrong <= 0.2 or bool(named & set(causes.split())) and len(
        named
    ) <= 3, f"{min(wrong, 99):.1%} {sorted(named)}"


def aided(exe, make, limit):
    """The user states what they know, and the result is right."""
    said, _, wrong = solve(exe, make())
    return wrong <= limit and said["converged"], f"{wrong:.1%} (limit {limit:.0%})"


def budget(exe, make):
    """Over eight draws, the stated error is within a factor of two of the true one."""
    true, stated = [], []
    for seed in range(20, 28):
        scene = make(seed)
        said, field, _ = solve(exe, scene)
        true.append(((field - [scene.bx, scene.by]) ** 2).sum(0).mean())
        stated.append(said["field_error_tesla_m"]["total"] ** 2)
    ratio = np.sqrt(np.mean(stated) / np.mean(true))
    return 0.5 <= ratio <= 2, f"stated / true = {ratio:.2f}"


def pairs(exe, make, energies, flags, causes):
    """`compare` raises one of these doubts; with none named, it raises none."""
    named = doubts(
        call(
            exe,
            "compare",
            make(),
            [*s.GEOMETRY, "--energies", energies, *flags.split()],
        )[0]
    ) - {"noise"}
    return bool(named & set(causes.split())) if causes else not named, str(
        sorted(named)
    )


def fit(exe, make, limit, beam=1.0):
    """Both images have caustics. With no limit, the fit is within 15 % or says that it failed."""
    d = make()
    said, field = call(
        exe,
        "fit",
        s.two_energies(d, beam=beam),
        [*s.GEOMETRY, "--energies", "14.7MeV,3MeV"],
    )
    wrong = error(field, s.scene(d, 1))
    holds = (
        wrong <= limit and said["converged"]
        if limit
        else wrong <= 0.15 or not said["converged"]
    )
    return holds, f"{wrong:.1%}, converged: {said['converged']}"


def mesh(exe, make, limit):
    wrong = solve(exe, replace(make(), flags=s.FLAGS[:-2]), "mesh")[2]
    return wrong <= limit, f"{wrong:.1%} (limit {limit:.0%})"


UNEVEN = "--beam-unevenness 5% --beam-scale 0.8mm"  # true of capsule(0.15)
CASES = {
    clean: [
        ("weak ring", lambda: s.ring(0.1), 0.15),
        ("ring", lambda: s.ring(0.6), 0.03),
        ("inward ring", lambda: s.ring(0.6, -1), 0.03),
        ("ring at 5 counts", lambda: s.ring(0.6, counts=5), 0.18),
        ("two rings", lambda: s.two_rings(0.6), 0.07),
        ("turbulence", lambda: s.turbulence(0.6), 0.17),
        ("turbulence at 2000 counts", lambda: s.turbulence(0.6, counts=2000), 0.07),
        ("confined filaments", lambda: s.weibel(0.8, confined=True), 0.3),
        (
            "sheet with its edge stated",
            lambda: s.sheet(0.6, degrees=30, edge=True),
            0.02,
        ),
        ("round beam with a reference", lambda: s.tnsa("gauss", "shot"), 0.05),
        ("masked stalk", lambda: s.obstacle("stalk", "mask"), 0.04),
        ("masked dust", lambda: s.blemish("dust", masked=True), 0.18),
        ("stated blur", lambda: s.blurred(3, "ring"), 0.04),
    ],
    spoilt: [
        ("folded ring, no depth", lambda: s.no_depth("ring", 3), "caustics"),
        ("folded turbulence, no depth", lambda: s.no_depth("turb", 4), "caustics"),
        ("folded filaments", lambda: s.weibel(3, confined=True), "caustics"),
        ("folds under blur", lambda: s.blurred(3, "turb", 4), "caustics"),
        ("wide source", lambda: s.blurred(8), "blur"),
        ("current sheet", lambda: s.sheet(0.6), "edge"),
        ("filaments across the frame", lambda: s.weibel(1.5), "edge"),
        ("wire", lambda: s.wire(12, "reference"), "edge"),
        ("masked wire", lambda: s.wire(3, True), "edge shadow"),
        ("uneven capsule, ring", lambda: s.capsule(0.1, "ring"), "beam"),
        ("uneven capsule, turbulence", lambda: s.capsule(0.3), "beam"),
        ("uneven capsule, no field", lambda: s.capsule(0.2, "none"), "beam"),
        (
            "ring under a high-pass",
            lambda: s.capsule(0.1, "ring", flags="--high-pass 1mm"),
            "beam",
        ),
        ("round beam", lambda: s.tnsa(), "beam"),
        ("round beam, corners masked", lambda: s.tnsa(masked=True), "beam"),
        (
            "another shot's reference",
            lambda: s.tnsa("gauss", "shot", differs=0.1),
            "beam",
        ),
        ("shifted reference", lambda: s.tnsa("gauss", "shot", shift=1), "alignment"),
        ("stalk", lambda: s.obstacle("stalk"), "shadow"),
        ("translucent foil", lambda: s.obstacle("foil", passes=0.7), "shadow"),
        ("hot pixels", lambda: s.blemish("cosmic"), "defects"),
        ("scratch", lambda: s.blemish("scratch"), "defects"),
        ("dust", lambda: s.blemish("dust"), "defects shadow"),
        ("clipped", lambda: s.saturated(2), "saturation"),
        ("beyond the calibration", lambda: s.calibrated(2), "saturation"),
    ],
    aided: [
        (
            "uneven capsule, field-free rim",
            lambda: told(s.capsule(0.3, "ring"), free_beyond=72),
            0.08,
        ),
        ("round beam, field-free rim", lambda: told(s.tnsa(), free_beyond=52), 0.1),
        (
            "turbulence, open edge",
            lambda: told(s.turbulence(0.6, 0), "--boundary open"),
            0.3,
        ),
        ("filaments, open edge", lambda: told(s.weibel(1.5), "--boundary open"), 0.33),
        ("hot pixels cleaned", lambda: told(s.blemish("hot"), "--clean"), 0.2),
        ("scratch cleaned", lambda: told(s.blemish("scratch"), "--clean"), 0.25),
        ("dust cleaned", lambda: told(s.blemish("dust"), "--clean"), 0.25),
        (
            "a sharp focus survives cleaning",
            lambda: told(s.ring(0.9, counts=2000), "--clean"),
            0.015,
        ),
        ("fog subtracted", lambda: told(s.pedestal(1), "--background 200"), 0.05),
        (
            "reference aligned",
            lambda: told(s.tnsa("gauss", "shot", shift=3), "--align"),
            0.12,
        ),
        ("opaque grid with a reference", lambda: s.obstacle("grid", "reference"), 0.15),
    ],
    budget: [
        ("noise alone", lambda seed: s.turbulence(0.6, seed=seed)),
        ("uneven beam", lambda seed: s.capsule(0.15, "ring", flags=UNEVEN, seed=seed)),
        (
            "uneven beam, field-free rim",
            lambda seed: told(s.capsule(0.15, "ring", seed=seed), free_beyond=72),
        ),
    ],
    pairs: [
        (
            "sound pair",
            lambda: s.two_energies(s.ring_field(0.3)),
            "14.7MeV,3MeV",
            "",
            "",
        ),
        (
            "current sheet",
            lambda: s.two_energies(s.sheet_field(0.3, "harris", 0)),
            "14.7MeV,3MeV",
            "",
            "edge",
        ),
        (
            "uneven beam, no field",
            lambda: s.two_energies(
                0 * s.ring_field(1),
                beam=1 + 0.07 * s.random_modes(11, 400, 130, 0),
                energies=(14.7, 11),
            ),
            "14.7MeV,11MeV",
            "",
            "beam",
        ),
        (
            "shifted layer",
            lambda: s.two_energies(s.ring_field(0.3), shift=(3, 0)),
            "14.7MeV,3MeV",
            "",
            "alignment",
        ),
        (
            "shifted layer, aligned",
            lambda: s.two_energies(s.ring_field(0.3), shift=(3, 0)),
            "14.7MeV,3MeV",
            "--align",
            "",
        ),
    ],
    fit: [
        ("ring", lambda: s.ring_field(2), 0.04),
        ("turbulence", lambda: s.turbulent_field(4), 0.13),
        (
            "ring, uneven beam",
            lambda: s.ring_field(2),
            0.12,
            1 + 0.033 * s.random_modes(11, 400, 130, 0),
        ),
        ("inward ring", lambda: s.ring_field(3, -1), 0.1),
        ("far too strong", lambda: s.turbulent_field(20), None),
    ],
    mesh: [
        ("shifts of two pitches", lambda: s.beamlets(0.45), 0.02),
        (
            "turned, faint",
            lambda: s.beamlets(0.3, pitch=9.3, degrees=17, counts=40),
            0.04,
        ),
    ],
}


def score(exe, judge, cases):
    """Prints a line for each case, and returns the names of those that fail."""
    failed = []
    for name, *asked in cases:
        try:
            holds, figure = judge(exe, *asked)
        except (Refused, KeyError) as fault:
            holds, figure = False, f"{type(fault).__name__}: {fault}"
        print(
            f"{'ok  ' if holds else 'FAIL'} {judge.__name__}: {name}: {figure}",
            flush=True,
        )
        failed += [name] * (not holds)
    return failed


if __name__ == "__main__":
    chosen = {
        judge: cases
        for judge, cases in CASES.items()
        if judge.__name__ in sys.argv[2:] or not sys.argv[2:]
    }
    failures = sum(len(score(sys.argv[1], *group)) for group in chosen.items())
    print(f"{sum(map(len, chosen.values())) - failures} passed, {failures} failed")
    sys.exit(failures > 0)
