"""Gives each function the keywords of its command, so that the two cannot differ."""

import functools
import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar, cast

from ._settings import FILES_ONLY, RECTANGLE, Setting, reword, settings

Function = TypeVar("Function", bound=Callable[..., Any])

QUANTITIES = ("ANGLE", "DENSITY", "ENERGY", "FIELD", "LENGTH", "TIME", "WAVENUMBER")
#: A list of values may stand for these, although their form shows one.
SIDES = ("box", "nodes", "pixel", "pixels", "species", "field", "electric_field")
WORDS = {
    "bool": "bool",
    "Data": "array_like or path",
    "Data | Sequence[Data]": "array_like or path, or a list of them",
    "Number": "number",
    "Path": "path",
    "Quantity": "quantity or str",
    "Rectangle": "pair of slices, or str",
    "Region": "shape, array_like or path",
    "Region | Sequence[Region]": "shape, array_like or path, or a list of them",
    "Sequence[Region | None]": "list of shape, array_like or path",
    "Sequence[Data | None]": "list of array_like or path",
    "Sequence[Path]": "list of path",
    "str": "str",
    "Values": "value or sequence",
}
#: What every function that has them says of its own keywords.
COMMON = """\
out : path, optional
    A folder in which to write the command's files as well.
progress : callable, optional
    It is called now and then with the task in hand and the share of it that is done.
"""


def annotation(setting: Setting) -> str:
    """A keyword's type, in the names of `_types`."""
    if setting.kind == "switch":
        return "bool"
    if setting.name in FILES_ONLY:
        return "Sequence[Path]" if setting.is_list else "Path"
    if setting.kind != "text":
        one = "Region" if setting.kind == "region" else "Data"
        if setting.is_list:
            return f"Sequence[{one} | None]"
        return f"{one} | Sequence[{one}]" if setting.repeats else one
    if setting.form == RECTANGLE:
        return "Rectangle"
    if (
        setting.is_list
        or setting.repeats
        or setting.name in SIDES
        or setting.form == "LIST"
        or "," in setting.form
    ):
        return "Values"
    if setting.form in QUANTITIES:
        return "Quantity"
    return (
        "Number"
        if setting.form in ("N", "NUMBER", "P", "SHARE", "SIGMA", "VALUE", "Z")
        else "str"
    )


def entry(command: str, setting: Setting) -> str:
    kind = WORDS[annotation(setting)]
    if setting.choices:
        choices = "{" + ", ".join(map(repr, setting.choices)) + "}"
        kind = f"list of {choices}" if setting.is_list else choices
    elif "," in setting.form and annotation(setting) == "Values":
        kind = f"({setting.form.lower().replace(',', ', ')})"
    ending = "optional" if setting.default is None else f"default {setting.default!r}"
    text = reword(command, setting.help).rstrip(".") + "."
    return f"{setting.name} : {kind}, {ending}\n{textwrap.indent(textwrap.fill(text, 88), '    ')}\n"


def keywords_of(command: str) -> Callable[[Function], Function]:
    """Puts a command's settings in place of a function's `**options`."""

    def decorate(function: Function) -> Function:
        own = inspect.signature(function)
        kept = [one for one in own.parameters.values() if one.kind != one.VAR_KEYWORD]
        added = [
            setting
            for setting in settings(command).values()
            if setting.name not in own.parameters
        ]
        keyword = inspect.Parameter.KEYWORD_ONLY
        more = [
            inspect.Parameter(
                f.name, keyword, default=False if f.kind == "switch" else None
            )
            for f in added
        ]
        plain = [one.replace(annotation=one.empty) for one in kept]
        signature = inspect.Signature(plain + more)
        names = frozenset(signature.parameters)

        @functools.wraps(function)
        def checked(*arguments: Any, **options: Any) -> Any:
            for name in options.keys() - names:
                raise TypeError(
                    f"{function.__name__}() got an unexpected keyword argument {name!r}"
                )
            return function(*arguments, **options)

        entries = (COMMON if "out" in names else "") + "".join(
            entry(command, f) for f in added
        )
        checked.__doc__ = inspect.cleandoc(function.__doc__ or "").replace(
            "{options}\n", entries
        )
        checked.__module__ = "pradkit"
        vars(checked).update(__signature__=signature, command=command)
        return cast(Function, checked)

    return decorate
