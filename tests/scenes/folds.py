"""Fits images that are traced through cubes of turbulence, and charts the errors.

python folds.py PATH/TO/pradkit FIRST_SEED SEEDS [CHART.png]

The fit was tuned on seeds under 100. It fails if a target is missed.
"""

import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

GEOMETRY = "--source-distance 1.05cm --detector-distance 30.05cm"
PIXEL = f"--pixel {1000 * 31.1 / 1.05 / 128:.6f}um"
RIGIDITY = 0.55616  # T m, at 14.7 MeV
ENERGIES = {1: [14.7], 2: [14.7, 3.0], 4: [14.7, 9.0, 5.5, 3.0]}
# B_rms in tesla, and the numbers of energies that are tried there.
CASES = {
    2: (1, 2),
    4: (1, 2),
    6: (1, 2),
    8: (1, 2, 4),
    12: (1, 2, 4),
    16: (1, 2, 4),
    30: (1, 2),
}
WRONG = 0.25

Results = dict[tuple[int, int], list[tuple[float, bool]]]


def trial(exe: str, seed: int, results: Results) -> None:
    with tempfile.TemporaryDirectory() as folder:

        def run(words: str) -> None:
            done = subprocess.run(
                [exe, *words.split(), "--no-plot"],
                cwd=folder,
                capture_output=True,
                check=False,
            )
            if done.returncode not in (0, 3):
                raise RuntimeError(done.stderr)

        for tesla, counts in CASES.items():
            run(f"field --out f --b-rms {tesla}T --box 1mm --envelope 3 --seed {seed}")
            shot = f"simulate --field f/B.npy --box 1mm {GEOMETRY} --pixels 128 --protons {500 * 128**2} --method deposit"
            run(
                f"{shot} --energy 14.7MeV --rays 1 --straight --save-deflection --out exact"
            )
            angles = np.load(Path(folder, "exact/deflection.npy"))
            truth = RIGIDITY * np.array([angles[..., 1], -angles[..., 0]])
            for mev in ENERGIES[max(counts)]:
                run(
                    f"{shot} --energy {mev}MeV --rays 4 --seed {100 * seed + int(mev)} --out {mev}"
                )
            for count in counts:
                images = " ".join(f"{mev}/image.npy" for mev in ENERGIES[count])
                energies = ",".join(f"{mev}MeV" for mev in ENERGIES[count])
                job = "reconstruct --energy" if count == 1 else "fit --energies"
                run(f"{job} {energies} {images} {GEOMETRY} {PIXEL} --out o")
                found = np.array([np.load(Path(folder, f"o/b{c}.npy")) for c in "xy"])
                error = float(np.linalg.norm(found - truth) / np.linalg.norm(truth))
                said = json.loads(Path(folder, "o/summary.json").read_text())
                results[count, tesla].append((error, said["converged"]))


def chart(results: Results, path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure((7, 4.2), layout="constrained")
    axes = figure.subplots()
    for count, colour in zip(ENERGIES, ("0.45", "#0072b2", "#d55e00")):
        fields = [tesla for tesla in CASES if count in CASES[tesla]]
        medians = [
            100 * np.median([error for error, _ in results[count, tesla]])
            for tesla in fields
        ]
        label = "one image" if count == 1 else f"{count} energies"
        axes.plot(fields, medians, color=colour, label=f"{label}, median")
        for tesla in fields:
            for error, converged in results[count, tesla]:
                axes.plot(
                    tesla * 1.03 ** (count - 2),
                    100 * error,
                    "." if converged else "x",
                    color=colour,
                    markersize=5,
                )
    axes.plot([], [], "kx", label="reported as not converged")
    axes.set(
        xscale="log", yscale="log", xlabel="B_rms (T)", ylabel="error of the field (%)"
    )
    axes.set_xticks(list(CASES), [str(tesla) for tesla in CASES])
    axes.set_yticks([3, 10, 30, 100], ["3", "10", "30", "100"])
    axes.minorticks_off()
    axes.legend(frameon=False)
    figure.savefig(path, dpi=110)


def main(exe: str, first: int, seeds: int, picture: str | None) -> bool:
    results: Results = defaultdict(list)
    for seed in range(first, first + seeds):
        trial(exe, seed, results)
    errors = {case: [error for error, _ in each] for case, each in results.items()}
    for (count, tesla), each in sorted(results.items()):
        own, converged = errors[count, tesla], sum(said for _, said in each)
        print(
            f"{count} at {tesla} T: median {np.median(own):.1%}, worst {max(own):.1%}, {converged} converged"
        )
    fits = [
        result for (count, _), each in results.items() if count > 1 for result in each
    ]
    silent = sum(converged and error > WRONG for error, converged in fits)
    print(
        f"{silent} of {len(fits)} fits claim to have converged, and are over {WRONG:.0%} wrong."
    )
    if picture:
        chart(results, picture)
    pairs = all(
        np.median(errors[2, tesla]) <= 0.06 and max(errors[2, tesla]) <= 0.15
        for tesla in (6, 8)
    )
    return bool(
        pairs and np.median(errors[4, 12]) <= 0.12 and silent <= 0.02 * len(fits)
    )


if __name__ == "__main__":
    chart_path = sys.argv[4] if len(sys.argv) > 4 else None
    sys.exit(
        not main(
            str(Path(sys.argv[1]).resolve()),
            int(sys.argv[2]),
            int(sys.argv[3]),
            chart_path,
        )
    )
