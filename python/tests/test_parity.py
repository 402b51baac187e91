"""The command, Python and C give the same numbers and the same verdict, for each job."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pradkit

ROOT = Path(__file__).parents[2]
AT = {"source_distance": "1cm", "detector_distance": "19cm", "pixel": "300um"}
ONE = AT | {"energy": "14.7MeV"}
TWO = AT | {"energies": "14.7MeV,3MeV"}
DEEP = {"depth": "1mm"}
FIELD = ["bx", "field_rms_tesla_m", "field_error_tesla_m"]
STRENGTH = ["b_rms_tesla", "b_rms_error_tesla"]
BALL = '[[part]]\nkind = "sphere"\ncharge = "-0.1nC"\nradius = "0.2mm"\nfree = ["charge"]\n'
#: For each job: how many images it takes, its keywords, and the results that jobs.c prints.
JOBS = {
    "reconstruct": (
        1,
        ONE | DEEP | {"clean": True},
        [*FIELD, "b_rms_tesla", "b_rms_budget_tesla"],
    ),
    "fit": (2, TWO | DEEP, FIELD + STRENGTH),
    "statistics": (
        2,
        TWO | DEEP | {"envelope": 3},
        [*STRENGTH, "correlation_length_m"],
    ),
    "volume": (1, ONE | {"box": "1mm", "nodes": 17, "axis": "0,0.866,0.5"}, ["B"]),
    "model": (1, ONE, ["prediction_1"]),
    "compare": (2, TWO | {"separate": True}, ["bx", "chi_squared"]),
    "mesh": (1, ONE | {"reference": "1.npy"}, [*FIELD, "pitch_m"]),
    "stack": (2, AT, ["particles_1"]),
    "diffusion": (
        1,
        ONE | DEEP | {"pinhole_radius": "75um", "aperture_distance": "5mm"},
        ["width_m", "b_squared_length_tesla2_m"],
    ),
    "plan": (
        0,
        ONE | DEEP | {"b_rms": "1T", "correlation_length": "100um"},
        ["mu", "caustic_field_tesla"],
    ),
    "field": (
        0,
        {"b_rms": "1T", "box": "1mm", "nodes": 16, "cocoon_radius": "200um", "seed": 3},
        ["B"],
    ),
    "simulate": (
        0,
        ONE
        | {
            "cocoon": "5T,150um",
            "box": "1mm",
            "pixels": 64,
            "protons": 20000,
            "seed": 3,
        },
        ["image"],
    ),
}


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    path = tmp_path_factory.mktemp("c") / "jobs"
    library = (
        Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "lib/libpradkit.a"
    )
    subprocess.run(["make", "-s", "-C", ROOT / "ffi"], check=True)
    strict = [
        "-std=c99",
        "-Wall",
        "-Wextra",
        "-Werror",
        "-pedantic",
        f"-I{ROOT}/include",
    ]
    subprocess.run(
        ["cc", *strict, Path(__file__).with_name("jobs.c"), library, "-o", path],
        check=True,
    )
    return path


def images(job):
    y, x = np.mgrid[:64, :64] - 31.5
    blob = np.exp(-(x * x + y * y) / 100)
    if job == "mesh":
        means = [
            1e3
            * (
                np.sin((x + push * x * blob) / 2.5)
                * np.sin((y + push * y * blob) / 2.5)
            )
            ** 2
            + 10
            for push in (0.2, 0)
        ]
    elif job == "diffusion":
        means = [1e4 / (1 + np.exp((np.hypot(x, y) - 10) / 2))] * 2
    else:
        means = [
            2e3 * (1 + push * (1 - (x * x + y * y) / 100) * blob)
            for push in (0.1, 0.22)
        ]
    counts = np.random.default_rng(1).poisson(means).astype(float)
    return counts * [[[1e-2]], [[2e-3]]] if job == "stack" else counts


def numbers(results, keys):
    values = (results[key] for key in keys)
    return np.concatenate(
        [np.ravel(own["total"] if isinstance(own, dict) else own) for own in values]
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("job", JOBS)
def test_all_three_agree(job, program, tmp_path, monkeypatch):
    count, keywords, keys = JOBS[job]
    monkeypatch.chdir(tmp_path)
    pair = images(job)
    for number, image in enumerate(pair):
        np.save(f"{number}.npy", image)
    Path("films.txt").write_text("HD-V2\nEBT3\n")

    Path("model.toml").write_text(BALL)

    first = {"stack": ["films.txt"], "model": ["model.toml"]}.get(job, [])
    takes_list = job in ("fit", "stack", "statistics", "volume", "model")
    arguments = [*first, list(pair[:count])] if takes_list else pair[:count]
    result = getattr(pradkit, job)(*arguments, **keywords)
    expected = numbers(result.summary | result.arrays, keys)
    assert np.nanmax(np.abs(expected)) > 0

    flags = [
        f"--{key.replace('_', '-')}" + f"={value}" * (value is not True)
        for key, value in keywords.items()
    ]
    files = first + ["0.npy", "1.npy"][:count]
    subprocess.run(
        [
            sys.executable,
            "-m",
            "pradkit",
            job,
            *files,
            *flags,
            "--out=out",
        ],
        check=True,
    )
    summary = json.loads(Path("out/summary.json").read_text())
    arrays = {path.stem: np.load(path) for path in Path("out").glob("*.npy")}
    np.testing.assert_array_equal(numbers(summary | arrays, keys), expected)
    assert summary.get("verdict") == result.summary.get("verdict")

    done = subprocess.run(
        [program, job], input=pair.tobytes(), stdout=subprocess.PIPE, check=True
    )
    verdict, printed = done.stdout.decode().split("\n")
    # Text such as "300um" need not give the last bit of the C literal.
    near = 1e-6 * np.nanmax(np.abs(expected[: 64 * 64])) * (expected.size > 9)
    np.testing.assert_allclose(np.array(printed.split(), float), expected, 1e-6, near)
    if "claim" in summary:
        assert verdict.split("|") == [summary["claim"], *summary["doubts"]]
