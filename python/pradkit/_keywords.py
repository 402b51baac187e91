"""Gives each function the keywords of its command, so that the two cannot differ."""

import functools
import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar, cast

from ._line import FILES_ONLY, Flag, flags, reword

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


def annotation(flag: Flag) -> str:
    """A keyword's type, in the names of `_types`."""
    if not flag.form:
        return "bool"
    if flag.name in FILES_ONLY:
        return "Path" if flag.is_file else "Sequence[Path]"
    if flag.is_files:
        return "Sequence[Data | None]"
    if flag.is_file:
        return "Data | Sequence[Data]" if flag.repeats else "Data"
    if flag.form == "X0:X1,Y0:Y1":
        return "Rectangle"
    if flag.is_list or flag.name in SIDES or flag.form == "LIST" or "," in flag.form:
        return "Values"
    if flag.form in QUANTITIES:
        return "Quantity"
    return (
        "Number"
        if flag.form in ("N", "NUMBER", "P", "SHARE", "SIGMA", "VALUE", "Z")
        else "str"
    )


def entry(command: str, flag: Flag) -> str:
    kind = WORDS[annotation(flag)]
    if flag.choices:
        choices = "{" + ", ".join(map(repr, flag.choices)) + "}"
        kind = f"list of {choices}" if flag.is_list else choices
    elif "," in flag.form and annotation(flag) == "Values":
        kind = f"({flag.form.lower().replace(',', ', ')})"
    ending = "optional" if flag.default is None else f"default {flag.default!r}"
    text = reword(command, flag.help).rstrip(".") + "."
    return f"{flag.name} : {kind}, {ending}\n{textwrap.indent(textwrap.fill(text, 88), '    ')}\n"


def keywords_of(command: str) -> Callable[[Function], Function]:
    """Puts a command's flags in place of a function's `**options`."""

    def decorate(function: Function) -> Function:
        own = inspect.signature(function)
        kept = [one for one in own.parameters.values() if one.kind != one.VAR_KEYWORD]
        added = [
            flag for flag in flags(command).values() if flag.name not in own.parameters
        ]
        keyword = inspect.Parameter.KEYWORD_ONLY
        more = [
            inspect.Parameter(f.name, keyword, default=None if f.form else False)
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
