from typing import Any, final

from ._types import Keywords, Progress

__all__ = ["VERSION", "Buffer", "main", "run", "settings"]

VERSION: str

@final
class Buffer:
    @property
    def __array_interface__(self) -> dict[str, Any]: ...
    @property
    def headings(self) -> list[str] | None: ...

def run(
    command: str, common: Keywords, images: list[Keywords], progress: Progress | None
) -> tuple[str, list[str], dict[str, Buffer]]: ...
def main(line: list[str]) -> int: ...
def settings() -> str: ...
