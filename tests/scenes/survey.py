"""Measures how often the command is wrong in silence, and how often it doubts a sound image.

python survey.py PATH/TO/pradkit FIRST_SEED SCENES

The checks' limits were set on seeds under 10000. It fails if either rate misses its target.
"""

import sys
from collections import Counter

import numpy as np
import random_scenes
from score import call

WRONG = 0.2
MOST_SILENT, MOST_FALSE = 0.02, 0.05


def main(exe: str, first: int, count: int) -> bool:
    tally: Counter[str] = Counter()
    for seed in range(first, first + count):
        scene = random_scenes.make(seed)
        said, field = call(
            exe, "reconstruct", [scene.image], scene.flags, scene.files.items()
        )
        truth = scene.truth[:, scene.lit]
        error = np.linalg.norm(field[:, scene.lit] - truth) / np.linalg.norm(truth)
        named = set(said["doubts"]) - {"noise"}
        # A doubt of noise excuses only an error that is within twice the budget.
        budget = said["field_error_tesla_m"]["total"] / np.sqrt(
            (truth**2).sum(0).mean()
        )
        excused = "noise" in said["doubts"] and error < 2 * budget
        causes = {
            cause for flaw in scene.flaws for cause in random_scenes.FLAWS[flaw].split()
        }
        outcomes = {
            "sound": not scene.flaws,
            "wrong": error > WRONG,
            "silent": error > WRONG and not named and not excused,
            "false": not scene.flaws and bool(named),
            "misnamed": error > WRONG
            and bool(scene.flaws and named)
            and not named & causes,
        }
        tally.update(name for name, holds in outcomes.items() if holds)
        for name in ("silent", "false", "misnamed"):
            if outcomes[name]:
                print(
                    f"{name}: {scene.name} {scene.flaws} {error:.0%} {said['doubts']}",
                    flush=True,
                )
    print(
        f"{count} scenes: {tally['wrong']} are over {WRONG:.0%} wrong, {tally['silent']} of them "
        f"in silence and {tally['misnamed']} under another name. "
        f"{tally['false']} of the {tally['sound']} sound ones raise a doubt."
    )
    return (
        tally["silent"] < MOST_SILENT * count
        and tally["false"] < MOST_FALSE * tally["sound"]
    )


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])))
