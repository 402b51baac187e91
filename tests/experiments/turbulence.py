"""Surveys `statistics` on 40 traced cubes, and the test of anisotropy on 100 isotropic fields.

turbulence.py PATH/TO/pradkit FIRST_SEED [CHART.png]
"""

import sys

import experiments as e
import numpy as np
import score


def strengths(command: str, first: int) -> np.ndarray:
    """For each cube: its B_rms, what `statistics` gives and its error, and what `reconstruct` reads."""
    rows = []
    for seed, tesla in enumerate(np.geomspace(4, 50, 40), first):
        shot = e.dynamo(tesla, seed, unevenness=0.05)
        said, _ = score.whole(command, "statistics --depth 1mm --envelope 3", shot)
        bound = score.first(command, shot)[0]["b_rms_tesla"]
        rows.append([tesla, said["b_rms_tesla"], said["b_rms_error_tesla"], bound])
        figures = "{:.1f} T: {:.1f} ± {:.1f}; one image reads {:.1f}".format(*rows[-1])
        print(f"{seed}: {figures}; {said['claim']}, {said['misfit']:.1f}", flush=True)
    return np.array(rows)


def screen(rng: np.random.Generator, side: int = 128) -> np.ndarray:
    """The counts behind an isotropic field in the linear regime, of any scale, slope and envelope."""
    cycles = np.fft.fftfreq(side, 1 / side)
    k = np.hypot(cycles, cycles[:, None])
    slope, lowest = rng.uniform(5 / 3, 11 / 3), rng.uniform(2, 12)
    colour = np.where(
        (k >= lowest) & (k <= 30), np.maximum(k, 1) ** (-2 - slope / 2), 0
    )
    square = np.linspace(-0.5, 0.5, side) ** 2
    envelope = np.exp(-4 * rng.uniform(2.5, 5) * (square + square[:, None]))
    white = np.fft.fft2(rng.standard_normal((side, side)))
    potential = envelope * np.fft.ifft2(colour * white).real
    contrast = np.fft.ifft2(k**2 * np.fft.fft2(potential)).real
    mean = 10 ** rng.uniform(3, 4.5) * (1 + 0.4 * contrast / abs(contrast).max())
    return rng.poisson(mean).astype(float)


def false_alarms(command: str, first: int) -> int:
    words = (
        "reconstruct 0.npy --source-distance 1cm --detector-distance 10cm"
        " --pixel 86um --energy 14.7MeV --depth 1mm"
    )
    images = (screen(np.random.default_rng(first + own)) for own in range(100))
    said = (score.run(command, words, {"0.npy": image})[0] for image in images)
    return sum(own["anisotropy"]["significant"] for own in said)


def chart(rows: np.ndarray, path: str) -> None:
    import matplotlib.pyplot as plt

    true, found, error, bound = rows.T
    figure, axes = plt.subplots(figsize=(6, 4.2), layout="constrained")
    axes.plot(true, true, color="0.6", label="the truth")
    axes.errorbar(true, found, error, fmt="o", ms=4, lw=1, label="statistics")
    axes.plot(true, bound, "s", ms=4, label="the paper's lower bound, at 14.7 MeV")
    axes.set(xscale="log", yscale="log", xlabel="true B_rms (T)", ylabel="found (T)")
    ticks = [2, 5, 10, 20, 50]
    axes.set_xticks(ticks[1:], map(str, ticks[1:]))
    axes.set_yticks(ticks, map(str, ticks))
    axes.minorticks_off()
    axes.legend()
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    alarms = false_alarms(sys.argv[1], int(sys.argv[2]))
    print(f"{alarms} of 100 isotropic fields were called anisotropic.", flush=True)
    rows = strengths(sys.argv[1], int(sys.argv[2]))
    wrong = abs(rows[:, 1] - rows[:, 0])
    median, covered = np.median(wrong / rows[:, 0]), (wrong <= 2 * rows[:, 2]).sum()
    print(
        f"The median error is {median:.1%}, and {covered} of 40 are within two errors."
    )
    for path in sys.argv[3:]:
        chart(rows, path)
    sys.exit(not (alarms <= 2 and median <= 0.12 and covered >= 34))
