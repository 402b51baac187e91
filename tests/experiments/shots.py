"""Surveys `fit --beams separate` on 60 shots: shots.py PATH/TO/pradkit FIRST_SEED

They are made without pradkit, and half of their kinds go against its priors.
Each kind is a function of a seed. It gives the shot, and the flags that its user would know to give.
"""

import sys
from collections.abc import Callable

import experiments as e
import numpy as np
import score
from experiments import MM, UM
from scipy import ndimage

Kind = Callable[[int], tuple[e.Shot, str]]
LAYERS = (18.0, 10.0, 5.0)


def stack(
    field, seed, counts=1500, ripple=0.25, energies=LAYERS, depth=1.2 * MM, **rest
):
    camera = e.Camera(8 * MM, 80 * MM, 4 * MM)
    beams = [
        e.foil_beam(counts, (1.1 + 4 / mev) * MM, 4 * MM, [seed, i], ripple)
        for i, mev in enumerate(energies)
    ]
    count = len(energies)
    return e.shoot(
        [field] * count,
        [camera] * count,
        energies,
        e.slab(depth, 16),
        beams,
        seed,
        **rest,
    )


def rings(seed, reach=0.8, size=1.0, depth=0.2 * MM):
    rng = np.random.default_rng(seed)
    return e.together(
        *(
            e.toroid(
                rng.choice([-1, 1]) * rng.uniform(12, 25) * 0.2 * MM / depth,
                rng.uniform(0.25, 0.5) * size * MM,
                rng.uniform(0.2, 0.3) * size * MM,
                depth,
                [*rng.uniform(-reach, reach, 2) * MM, 0],
            )
            for _ in range(3)
        )
    )


def masked(seed):
    shot = stack(rings(seed), seed)
    rng = np.random.default_rng(seed)
    for image in shot.images:
        row, column = rng.integers(10, 100, 2)
        image[row : row + 14, column : column + 20] = np.nan
        image[rng.random(image.shape) < 0.01] = np.nan
    return shot, ""


def displaced(seed, pixels, flags):
    shot = stack(rings(seed), seed)
    rng = np.random.default_rng(seed)
    for i in (1, 2):
        shift = rng.integers(1, pixels + 1, 2) * rng.choice([-1, 1], 2)
        shot.images[i] = ndimage.shift(shot.images[i], shift, order=0, cval=np.nan)
    return shot, flags


def spoilt(seed, spoil):
    shot = stack(rings(seed), seed)
    rng = np.random.default_rng(seed)
    shot.images = [spoil(image, rng) for image in shot.images]
    return shot, ""


def dusty(image, rng):
    for row, column in rng.integers(0, 126, (25, 2)):
        image[row : row + 2, column : column + 2] *= 3
    return image


def misnamed(seed):
    shot = stack(rings(seed), seed)
    shot.energies = [18.0, 11.0, 4.5]
    return shot, ""


def wires(seed):
    rng = np.random.default_rng(seed)
    places = [[side * 2.6 * MM, rng.normal(0, 0.5 * MM), 0] for side in (-1, 1)]
    beyond = [
        e.column(rng.uniform(-15e3, 15e3), 0.3 * MM, 1.2 * MM, place)
        for place in places
    ]
    return stack(e.together(rings(seed), *beyond), seed), ""


SUITED: dict[str, Kind] = {
    "rings": lambda seed: (stack(rings(seed), seed), ""),
    "few counts": lambda seed: (stack(rings(seed), seed, counts=60), ""),
    "masks": masked,
    "displaced": lambda seed: displaced(seed, 3, "--align"),
    "a wide source": lambda seed: (
        stack(rings(seed), seed, source_fwhm=90 * UM),
        "--source-fwhm 90um",
    ),
    "turbulence": lambda seed: (e.dynamo(3 + seed % 4, seed), ""),
    "a wire": lambda seed: (e.pinch(seed), ""),
    "one image": lambda seed: (stack(rings(seed), seed, energies=(30.0,)), ""),
    "spectra": lambda seed: (e.biermann(seed, (20.0, 10.0, 5.0), broad=True), ""),
    "growth": lambda seed: (
        e.biermann(seed, (20.0, 10.0, 5.0), growth=0.3),
        "--evolving",
    ),
}
UNSUITED: dict[str, Kind] = {
    "fine ripples": lambda seed: (stack(rings(seed), seed, ripple=0.1), ""),
    "over the edge": lambda seed: (stack(rings(seed, reach=1.9), seed), ""),
    "as broad as the beam": lambda seed: (stack(rings(seed, size=2.5), seed), ""),
    "currents beyond the frame": wires,
    "an applied field": lambda seed: (
        stack(e.together(rings(seed), e.applied(0.5)), seed),
        "",
    ),
    "thick": lambda seed: (
        stack(rings(seed, depth=0.9 * MM), seed, depth=4.5 * MM),
        "",
    ),
    "displaced, unstated": lambda seed: displaced(seed, 1, ""),
    "dust": lambda seed: spoilt(seed, dusty),
    "blur, unstated": lambda seed: (stack(rings(seed), seed, source_fwhm=70 * UM), ""),
    "wrong energies": misnamed,
}


def survey(command: str, seeds: range) -> bool:
    """Prints each fit. Few trusted ones may mislead, and two in three must be trusted."""
    trusted = misleading = count = 0
    for seed in seeds:
        for name, kind in (SUITED | UNSUITED).items():
            shot, flags = kind(seed)
            said, arrays = score.whole(command, f"fit --beams separate {flags}", shot)
            wrong = score.error(score.field(arrays), shot.field)
            stated = said["field_error_tesla_m"]["total"] / score.rms(shot.field)
            is_trusted = said["claim"] in score.TRUSTED
            count += 1
            trusted += is_trusted
            misleading += is_trusted and wrong > max(0.1, 3 * stated)
            print(
                f"{name}, {seed}: {wrong:.1%}, stated {stated:.1%}, {said['claim']} {said['doubts']}",
                flush=True,
            )
    print(f"{trusted} of {count} are trusted, and {misleading} of those mislead.")
    return 30 * misleading <= count <= 1.5 * trusted


if __name__ == "__main__":
    first = int(sys.argv[2])
    sys.exit(not survey(sys.argv[1], range(first, first + 3)))
