"""Prints pradkit/__init__.pyi, in which each function has its command's keywords."""

import inspect
from typing import Any

import pradkit
from pradkit import _keywords, _settings

HEAD = """\
# Made by python/tools/stubs.py from the commands' settings. Do not edit.
from collections.abc import Sequence
from typing import Any

from ._result import Result
from ._results import (
    Comparison,
    Diffusion,
    Fit,
    Mesh,
    Model,
    Plan,
    Radiograph,
    RandomField,
    Reconstruction,
    Stack,
    Statistics,
    Volume,
    load,
)
from ._run import DoubtWarning
from ._types import (
    Data,
    Number,
    Parts,
    Path,
    Progress,
    Quantity,
    Rectangle,
    Region,
    Values,
)

__version__: str
"""
#: The types of the parameters that a function declares itself.
OWN = {
    "field": "Any",
    "first": "Data | None",
    "image": "Data | None",
    "images": "Sequence[Data]",
    "model": "Parts | None",
    "out": "Path | None",
    "progress": "Progress | None",
    "scans": "Sequence[Data]",
    "second": "Data | None",
    "stack": "Path | Sequence[str] | None",
}


def stub(function: Any) -> str:
    settings, lines = (
        _settings.settings(function.command),
        [f"def {function.__name__}("],
    )
    for name, parameter in inspect.signature(function).parameters.items():
        is_keyword = parameter.kind == parameter.KEYWORD_ONLY
        if is_keyword and "    *," not in lines:
            lines.append("    *,")
        kind = OWN.get(name) or _keywords.annotation(settings[name])
        if is_keyword and parameter.default is None and not kind.endswith("| None"):
            kind += " | None"
        default = (
            "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        )
        lines.append(f"    {name}: {kind}{default},")
    returned = function.__wrapped__.__annotations__["return"].__name__
    return "\n".join([*lines, f") -> {returned}: ...\n"])


def text() -> str:
    names = "".join(f'    "{name}",\n' for name in pradkit.__all__)
    functions = [getattr(pradkit, name) for name in pradkit.__all__]
    stubs = "".join(stub(one) for one in functions if hasattr(one, "command"))
    return f"{HEAD}\n__all__ = [\n{names}]\n\n{stubs}"


if __name__ == "__main__":
    print(text(), end="")
