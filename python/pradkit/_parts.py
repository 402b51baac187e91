"""A model's parts, as the text of its file and the arrays and functions that this names."""

import json
import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ._call import Call, is_path, is_several, spell
from ._types import Callback, Given, Parts


def _callback(call: Call, function: Callable[..., Any], names: list[str]) -> Callback:
    def answer(points: bytes, values: list[float]) -> bytes | None:
        places = np.frombuffer(points).reshape(-1, 3)
        fields = np.zeros((len(places), 2, 3))
        try:
            given = function(places, **dict(zip(names, values, strict=False)))
            fields[:, 0], fields[:, 1] = (
                given if isinstance(given, tuple) else (given, 0)
            )
        # It is raised again on the caller's own thread.
        except BaseException as error:  # noqa: BLE001
            call.failure = error
            return None
        return fields.tobytes()

    return answer


def _plain(value: Any, key: str) -> Any:
    return (
        [_plain(own, key) for own in value] if is_several(value) else spell(value, key)
    )


def _table(call: Call, part: Mapping[str, Any], objects: list[Given]) -> str:
    keys = {key.replace("_", "-"): value for key, value in part.items()}
    if "function" in keys:
        values = dict(keys.pop("values", {}))
        objects.append(_callback(call, keys["function"], list(values)))
        keys |= values | {
            "kind": "function",
            "function": f"@{len(objects)}",
            "names": list(values),
        }
    elif "free" in keys:
        free = keys["free"]
        keys["free"] = [
            own.replace("_", "-") for own in ([free] if isinstance(free, str) else free)
        ]
    if "file" in keys:
        objects.append(call.lend(keys["file"], "field", f"grid {len(objects) + 1}"))
        keys["file"] = f"@{len(objects)}"
    lines = (
        f"{json.dumps(key)} = {json.dumps(_plain(value, key), ensure_ascii=False)}\n"
        for key, value in keys.items()
    )
    return "[[part]]\n" + "".join(lines)


def add(call: Call, parts: Parts) -> None:
    if isinstance(parts, str | os.PathLike):
        call.common.append(("model", [os.fsdecode(parts)]))
        return
    if isinstance(parts, Mapping) or any(map(is_path, parts)):
        raise ValueError(
            "model: give the name of a file, or a list with a dict for each part"
        )
    objects: list[Given] = []
    text = "".join(_table(call, part, objects) for part in parts)
    call.common += [("model", [("<model>", text)]), ("objects", objects)]
