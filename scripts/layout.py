#!/usr/bin/env python3
"""Checks that imports point down the floor plan of docs/architecture.md, and make no circle."""

from __future__ import annotations

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]

PROJECT = Path(__file__).resolve().parent.parent
USE = re.compile(r"^\s*(?:pub(?:\(\w+\))? )?use ([^;]+);", re.MULTILINE)


def sources() -> Iterator[tuple[Module, str]]:
    """Each module's code, without its tests and comments."""
    for path in [*PROJECT.glob("src/**/*.rs"), *PROJECT.glob("strategies/**/*.rs")]:
        parts = path.relative_to(PROJECT).with_suffix("").parts
        if not any(re.search("test|fuzzing|^main$", part) for part in parts):
            code = re.split(r"^mod tests \{", path.read_text("utf-8"), flags=re.MULTILINE)[0]
            module = tuple(part for part in parts if part not in ("src", "mod", "lib"))
            yield module, re.sub(r"//.*", "", code)


def expand(tree: str) -> list[str]:
    """The paths in `a::{b, c::{d, e}}`."""
    tree = re.sub(r" as \w+|\s", "", tree)
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        paths = ",".join(group[1] + item for item in group[2].split(",") if item)
        tree = tree[: group.start()] + paths + tree[group.end() :]
    return [path for path in tree.split(",") if path]


def imports() -> dict[Module, set[Module]]:
    """For each module, those that define what it uses, past any re-export."""
    codes = dict(sources())

    def paths(module: Module) -> Iterator[Module]:
        written = [path for tree in USE.findall(codes[module]) for path in expand(tree)]
        written += re.findall(r"\b(?:crate|super)(?:::\w+)+", USE.sub("", codes[module]))
        for first, *rest in (path.split("::") for path in written):
            starts = {"crate": (), "self": module, "super": module[:-1]}
            if first in starts or (*module, first) in codes:
                yield (*starts.get(first, (*module, first)), *rest)

    named = {module: list(paths(module)) for module in codes}

    def home(path: Module) -> Module:
        module = max((path[:n] for n in range(len(path) + 1) if path[:n] in codes), key=len)
        item = path[len(module) :][:1]
        passed_on = [one for one in named[module] if one[-1:] == item and one != path]
        return home(passed_on[0]) if passed_on else module

    return {module: {home(path) for path in named[module]} for module in codes}


def rows() -> dict[Module, int]:
    """Each folder's row in the floor plan, from the top."""
    page = (PROJECT / "docs/architecture.md").read_text("utf-8")
    cells = re.findall(r"^\| (`.*?) \|", page.split("## Floor plan")[1].split("\n## ")[0], re.M)
    return {
        tuple(folder.split("/")): row
        for row, cell in enumerate(cells)
        for folder in re.findall(r"`([\w/]+?)(?:/|\.rs)`", cell)
    }


def faults() -> Iterator[str]:
    floors = rows()

    def row(module: Module) -> int | None:
        return floors.get(module[:2], floors.get(module[:1]))

    # A module and its children may use each other.
    graph = {
        module: {other for other in used if other[: len(module)] != module}
        for module, used in imports().items()
    }
    for module, used in graph.items():
        own = row(module)
        if own is None and module not in ((), ("game",)):
            yield f"{'/'.join(module)} is in no row of the floor plan"
        for other in used:
            if own is not None and (theirs := row(other)) is not None and theirs < own:
                yield f"{'/'.join(module)} imports {'/'.join(other)}, which is above it"
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        yield "a circle of imports: " + ", ".join("/".join(module) for module in error.args[1])


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
