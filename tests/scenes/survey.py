"""Measures how often the command is wrong in silence, and how often it doubts a sound image.

python survey.py PATH/TO/pradkit FIRST_SEED SCENES

Every third scene is from real_scenes.py, and the rest are from random_scenes.py. The checks'
limits were set on seeds under 10000. It fails if any rate misses its target.
"""

import sys
from collections import Counter

import numpy as np
import random_scenes
import real_scenes
from score import Refused, call

TRUSTED = ("recovered", "noisy", "approximate")
# A result is wrong beyond the first error. A trusted one is misleading beyond the second, if that
# is also so many times its budget.
WRONG, MISLEADING, BUDGETS = 0.2, 0.1, 3
MOST_SILENT, MOST_MISLEADING, MOST_FALSE = 0.02, 0.01, 0.03


def outcomes(exe: str, scene: random_scenes.Scene) -> tuple[dict[str, bool], str]:
    try:
        said, field = call(
            exe, "reconstruct", [scene.image], scene.flags, scene.files.items()
        )
    except Refused as refusal:
        is_sound = not scene.flaws
        return {"sound": is_sound, "false": is_sound, "refused": True}, str(refusal)
    truth = scene.truth[:, scene.lit]
    error = np.linalg.norm(field[:, scene.lit] - truth) / np.linalg.norm(truth)
    verdict = said.get("band", said)
    parts = verdict.get("field_budget_tesla_m", said["field_error_tesla_m"])
    budget = parts["total"] / np.sqrt((truth**2).sum(0).mean())
    named = set(verdict["doubts"]) - {"noise"}
    # A doubt of noise excuses only an error that is within twice the budget.
    excused = "noise" in verdict["doubts"] and error < 2 * budget
    known = random_scenes.FLAWS | real_scenes.FLAWS
    causes = {cause for flaw in scene.flaws for cause in known[flaw].split()}
    is_trusted = verdict["claim"] in TRUSTED
    found = {
        "sound": not scene.flaws,
        "wrong": error > WRONG,
        "trusted": is_trusted,
        "usable": is_trusted and budget < 1 / 3,
        "misleading": is_trusted and error > max(MISLEADING, BUDGETS * budget),
        "silent": error > WRONG and not named and not excused,
        "false": not scene.flaws and bool(named),
        "misnamed": error > WRONG
        and bool(scene.flaws and named)
        and not named & causes,
    }
    figures = f"{error:.0%} for {budget:.0%}, {verdict['doubts']}"
    return {name: bool(holds) for name, holds in found.items()}, figures


def main(exe: str, first: int, count: int) -> bool:
    tally: Counter[str] = Counter()
    for seed in range(first, first + count):
        scene = (random_scenes if seed % 3 else real_scenes).make(seed)
        found, figures = outcomes(exe, scene)
        tally.update(name for name, holds in found.items() if holds)
        for name in ("misleading", "silent", "false", "misnamed", "refused"):
            if found.get(name):
                print(f"{name}: {scene.name} {scene.flaws} {figures}", flush=True)
    print(
        f"{count} scenes: {tally['trusted']} are trusted, {tally['usable']} of them with a budget "
        f"under a third, and {tally['misleading']} of them mislead. "
        f"{tally['wrong']} are over {WRONG:.0%} wrong, {tally['silent']} of them "
        f"in silence and {tally['misnamed']} under another name. "
        f"{tally['false']} of the {tally['sound']} sound ones raise a doubt."
    )
    return (
        tally["silent"] < MOST_SILENT * count
        and tally["misleading"] <= MOST_MISLEADING * tally["trusted"]
        and tally["false"] <= MOST_FALSE * tally["sound"]
    )


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])))
