"""Finds the source files that import each other in a circle."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CRATES = ("benches", "cli", "core", "ffi", "ffi/generator", "host", "python")
ITEM = re.compile(
    r"^(?:pub(?:\([a-z: ]+\))? )?(?:const |unsafe |extern \S+ )*"
    r"(?:fn|struct|enum|trait|type|const|static|macro_rules!) (\w+)",
    re.MULTILINE,
)
USE = re.compile(r"\buse ([^;]+);")
PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")

Module = tuple[str, ...]
Graph = dict[Path, set[Path]]


def leaves(tree: str) -> Iterator[tuple[Module, str]]:
    """Each path of a `use`, and the name that it brings in."""
    stack: list[list[str]] = [[]]
    words: list[str] = []
    for token in [*re.findall(r"\w+|[{},*]", tree), ","]:
        if token == "{":
            stack.append(stack[-1] + words)
        elif token not in ",}":
            words.append(token)
            continue
        elif words:
            path = stack[-1] + (words[:-2] if "as" in words else words)
            path = path[:-1] if path[-1] == "self" else path
            yield tuple(path), words[-1] if "as" in words else path[-1]
        if token == "}":
            stack.pop()
        words = []


class Crate:
    def __init__(self, source: Path) -> None:
        self.files: dict[Module, Path] = {}
        self.texts: dict[Module, str] = {}
        for file in source.rglob("*.rs"):
            parts = file.relative_to(source).with_suffix("").parts
            module = parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts
            if "tests" in parts or (
                parts == ("main",) and (source / "lib.rs").exists()
            ):
                continue
            code = file.read_text().split("#[cfg(test)]\nmod tests {")[0]
            self.files[module] = file
            self.texts[module] = re.sub(r'//.*|"(?:[^"\\\n]|\\.)*"', "", code)
        self.items = {m: set(ITEM.findall(text)) for m, text in self.texts.items()}
        self.uses = {
            module: [leaf for tree in USE.findall(text) for leaf in leaves(tree)]
            for module, text in self.texts.items()
        }

    def find(self, module: Module, path: Module, depth: int = 0) -> Module | None:
        """The module that defines what a path names, through any re-exports."""
        if not path or depth > 8:
            return None if path else (*module, "")
        name, rest = path[0], path[1:]
        if name in ("crate", "super", "self"):
            start = {"crate": (), "super": module[:-1], "self": module}[name]
            return self.find(start, rest, depth)
        if name in self.items[module] and not (rest and (*module, name) in self.files):
            return module
        if (*module, name) in self.files:
            return self.find((*module, name), rest, depth)
        for target, own in self.uses[module]:
            if own == name and target != (name,):
                return self.find(module, target + rest, depth + 1)
        globs = (target[:-1] for target, own in self.uses[module] if own == "*")
        for target in globs if depth < 2 else ():
            if target[0] != name and (
                found := self.find(module, target + path, depth + 1)
            ):
                return found
        return None

    def imports(self, module: Module) -> set[Path]:
        code = USE.sub("", self.texts[module])
        words = set(re.findall(r"(?<![\w.:])\w+", code))
        paths = [tuple(path.split("::")) for path in PATH.findall(code)]
        paths += [target for target, name in self.uses[module] if name in words]
        if any(name == "*" for _, name in self.uses[module]):
            named = re.findall(r"(?<![\w.:])(?:[A-Z]\w+|pradkit_\w+|\w+(?=\())", code)
            paths += [(word,) for word in set(named)]
        found = (self.find(module, path) for path in paths)
        return {self.files[own] for own in found if own in self.files and own != module}


def python_imports(file: Path) -> set[Path]:
    found = set()
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            names = [node.module] if node.module else [own.name for own in node.names]
            found |= {file.with_name(f"{name}.py") for name in names}
    return found


def circles(graph: Graph) -> set[frozenset[Path]]:
    def reach(start: Path) -> set[Path]:
        seen: set[Path] = set()
        pending = [start]
        while pending:
            fresh = graph.get(pending.pop(), set()) - seen
            seen |= fresh
            pending += fresh
        return seen

    reached = {file: reach(file) for file in graph}
    return {
        frozenset(other for other in own if file in reached.get(other, ()))
        for file, own in reached.items()
        if file in own
    }


def source_graph() -> Graph:
    graph = {f: python_imports(f) for f in (ROOT / "python/pradkit").glob("*.py")}
    for crate in (Crate(ROOT / name / "src") for name in CRATES):
        graph |= {file: crate.imports(module) for module, file in crate.files.items()}
    return graph
