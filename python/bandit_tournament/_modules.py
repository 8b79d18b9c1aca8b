"""The user's own modules: telling them from installed ones, and their copies in a worker."""

from __future__ import annotations

import builtins
import dis
import functools
import glob
import importlib.util
import linecache
import os
import sysconfig
from collections.abc import Collection, Iterator
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

#: Ends the name of a file in which workers list the modules that were not sent to them.
FROM_DISK = ".from-disk"
#: Workers have these, and their own copies do the playing.
_HELPERS = ("bandit_tournament", "tournament")

#: A worker's copies, some of which hold only the names that are used.
_copies: dict[str, ModuleType] = {}
_whole: dict[str, ModuleType] = {}


@functools.cache
def _library() -> set[str]:
    """Where the standard library is. Under Homebrew that is not where the prefix says."""
    files = filter(None, (vars(module).get("__file__") for module in (os, linecache)))
    folders = [sysconfig.get_path("stdlib"), *map(os.path.dirname, files)]
    return set(map(os.path.realpath, folders))


@functools.cache
def _holds_packages(folder: str) -> bool:
    """Whether it is, or is inside, a folder that Python or pip installs to."""
    parent = os.path.dirname(folder)
    if parent == folder:
        return False
    names = {"site-packages", "dist-packages"}
    is_home = os.path.basename(folder) in names or os.path.realpath(folder) in _library()
    return is_home or _holds_packages(parent)


@functools.cache
def _has_records(folder: str, package: str) -> bool:
    """As `pip install --target` leaves."""
    pattern = os.path.join(glob.escape(folder), "*.dist-info")
    return os.path.isdir(os.path.join(folder, package)) and bool(glob.glob(pattern))


def _files(module: ModuleType) -> list[str]:
    """Its file; or for a package that has no `__init__.py`, each place where that would be."""
    file, spec = vars(module).get("__file__"), vars(module).get("__spec__")
    if isinstance(file, str):
        return [os.path.abspath(file)]
    folders = getattr(spec, "submodule_search_locations", None) or ()
    try:
        return [os.path.abspath(os.path.join(one, "__init__.py")) for one in folders]
    except KeyError:
        # Its parent is no longer imported.
        return []


def is_installed(module: ModuleType) -> bool:
    package, files = str(vars(module).get("__name__")).split(".")[0], _files(module)
    for file in files:
        root = file.rpartition(os.sep + package + os.sep)[0]
        if _holds_packages(os.path.dirname(file)) or (root and _has_records(root, package)):
            return True
    return not files


def is_own(module: object) -> bool:
    """Whether it is the user's own Python, which may differ in memory from its file."""
    if not isinstance(module, ModuleType):
        return False
    name = str(vars(module).get("__name__"))
    if name == "__main__" or name.split(".")[0] in _HELPERS:
        return name == "__main__"
    return all(file.endswith(".py") for file in _files(module)) and not is_installed(module)


def _named(code: CodeType) -> Iterator[str]:
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for level, step in zip(steps, steps[2:]):
        if step.opname == "IMPORT_NAME":
            yield "." * level.argval + step.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _named(constant)
        elif isinstance(constant, str) and {"import_module", "__import__"} & {*code.co_names}:
            yield constant


def imported(code: CodeType, package: str | None) -> Iterator[str]:
    """The modules that a function's code may import, each after the packages that hold it."""
    for name in _named(code):
        try:
            parts = importlib.util.resolve_name(name, package).split(".")
        except ImportError:
            continue
        yield from (".".join(parts[: depth + 1]) for depth in range(len(parts)))


def copy(name: str, basics: dict[str, Any]) -> ModuleType:
    """An empty module, whose functions will share its namespace as they do in the original."""
    if name not in _copies:
        file, folders = basics.get("__file__"), basics.get("__path__")
        spec = None
        if file:
            spec = importlib.util.spec_from_file_location(
                name, file, submodule_search_locations=folders
            )
        if spec is None:
            spec = ModuleSpec(name, None)
            spec.submodule_search_locations = folders
        _copies[name] = importlib.util.module_from_spec(spec)
        vars(_copies[name]).update(basics, __builtins__=vars(builtins))
    return _copies[name]


def fill(module: ModuleType, names: dict[str, Any]) -> None:
    vars(module).update(names)
    _whole[module.__name__] = module


class Finder:
    """Has a worker's imports find the modules that were sent, and notes those that were not."""

    def __init__(self, own: Collection[str], note: str) -> None:
        self.own, self.note = own, note

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name in _whole:
            loader: Any = self
            return ModuleSpec(name, loader, loader_state=_whole[name].__spec__)
        if name in self.own:
            with open(self.note, "a", encoding="utf-8") as note:
                note.write(name + "\n")
        return None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _whole[spec.name]

    def exec_module(self, module: Any) -> None:
        # Its own spec leads to the files beside it.
        module.__spec__ = module.__spec__.loader_state
