from typing import Any, final

from ._line import Loan
from ._types import Progress

__all__ = ["MEMORY", "VERSION", "Buffer", "flags", "main", "run"]

VERSION: str
MEMORY: str

@final
class Buffer:
    @property
    def __array_interface__(self) -> dict[str, Any]: ...

def run(
    arguments: list[str], loans: dict[str, Loan], progress: Progress | None
) -> tuple[str, list[str], dict[str, Buffer]]: ...
def main(line: list[str]) -> int: ...
def flags() -> str: ...
