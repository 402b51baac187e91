"""Surveys the errors of `model` on 30 coils and columns: models.py PATH/TO/pradkit FIRST_SEED"""

import sys

import experiments as e
import score


def survey(command: str, seeds: range) -> bool:
    """The true values must lie within two stated errors in 26 of 30."""
    covered = 0
    for seed in seeds:
        shot, part = (
            (e.coil(seed), score.LOOP) if seed % 2 else (e.pinch(seed), score.COLUMN)
        )
        files = {"model.toml": "[[part]]\n" + score.table(part)}
        said, _ = score.whole(command, "model model.toml", shot, files)
        found = said["parts"][0]
        apart = {
            key: abs(found["values"][key] - true) / found["errors"][key]
            for key, true in shot.truth.items()
        }
        covered += max(apart.values()) <= 2
        wrong = found["values"]["current"] / shot.truth["current"] - 1
        errors = ", ".join(f"{key} {own:.1f}" for key, own in apart.items())
        print(
            f"{seed}: {wrong:+.2%}, {said['claim']}; errors apart: {errors}", flush=True
        )
    print(f"{covered} of {len(seeds)} have every true value within two stated errors.")
    return 30 * covered >= 26 * len(seeds)


if __name__ == "__main__":
    first = int(sys.argv[2])
    sys.exit(not survey(sys.argv[1], range(first, first + 30)))
