"""What each job can be told, as the compiled part describes it."""

import json
import re
from functools import cache
from typing import Literal, NamedTuple

from . import _native

#: These have no meaning for a function, or a meaning of their own.
OMITTED = ("fail_on_doubt", "json", "no_plot", "out")
#: Only a file can hold these.
FILES_ONLY = ("calibration", "calibrations", "shot")
RECTANGLE = "X0:X1,Y0:Y1"


class Setting(NamedTuple):
    name: str
    kind: Literal["switch", "text", "file", "region"]
    #: The shape of its value in the command's help.
    form: str
    help: str
    choices: list[str]
    default: str | None
    is_list: bool
    repeats: bool


@cache
def _described() -> dict[str, dict[str, Setting]]:
    return {
        command: {
            one["name"]: Setting(**one) for one in own if one["name"] not in OMITTED
        }
        for command, own in json.loads(_native.settings()).items()
    }


def settings(command: str) -> dict[str, Setting]:
    return _described()[command]


def reword(command: str, text: str) -> str:
    """Names each flag in a sentence by its keyword, and each rectangle rows first."""

    def keyword(found: re.Match[str]) -> str:
        name = found[1].replace("-", "_")
        return f"`{name}`" if name in settings(command) or name == "out" else found[0]

    text = re.sub(r"(?<= )(\d+:\d+),(\d+:\d+)\b", r"[\2, \1]", text)
    return re.sub(r"(?<![\w-])'?--([a-z][a-z-]*)(?: <[^>]*>)?'?", keyword, text)
