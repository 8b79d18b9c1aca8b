"""Telling when a class has changed, whatever process it is in and wherever its lines lie."""

from __future__ import annotations

import dataclasses
import dis
import hashlib
from collections.abc import Iterable, Mapping
from types import CodeType, ModuleType, SimpleNamespace
from typing import Any

import cloudpickle

from ._pickling import Pickler, compiled

#: Python 3.13 gives a class its line, and its attributes in an order that varies.
_INCIDENTAL = ("__firstlineno__", "__static_attributes__")
_SIGNATURE = "name argcount posonlyargcount kwonlyargcount flags names varnames freevars cellvars"


def _meaning(code: CodeType) -> list[Any]:
    """All but its file, which a notebook names after the kernel's process, and its lines."""
    meaning = [getattr(code, f"co_{part}") for part in _SIGNATURE.split()]
    meaning.append(getattr(code, "co_exceptiontable", None))
    if _INCIDENTAL[0] not in code.co_names:
        return [*meaning, code.co_code, code.co_consts]
    # The body of a class that is made during play.
    steps = list(dis.get_instructions(code))
    for step, following in zip(steps, steps[1:]):
        if following.argval not in _INCIDENTAL:
            meaning.append((step.opname, step.argval))
    return meaning


def _plain(value: Any) -> str | None:
    """One spelling for equal data in every process; `None` for anything but data."""
    if type(value) in (tuple, frozenset, set):
        parts = [_plain(one) for one in value]
        if None in parts:
            return None
        return f"{type(value).__name__}{parts if type(value) is tuple else sorted(map(str, parts))}"
    return repr(value) if type(value) in (str, bytes, int, float, bool, type(None)) else None


class _Hasher(Pickler):
    def __init__(self, own: Mapping[str, ModuleType], is_rough: bool = False) -> None:
        self.digest = hashlib.sha256()
        super().__init__(SimpleNamespace(write=self.digest.update), own)
        #: Whether it only serves to order a set, whose members may lead back to that set.
        self.is_rough = is_rough
        self.tags = getattr(cloudpickle.cloudpickle, "_DYNAMIC_CLASS_TRACKER_BY_ID", {})

    def _rank(self, member: Any) -> bytes:
        rough = _Hasher(self.own, is_rough=True)
        rough.dump(member)
        return rough.digest.digest()

    def persistent_id(self, value: Any) -> Any:
        if type(value) is str:
            # cloudpickle tags each class and TypeVar at random. And pickle tells equal strings
            # from identical ones, which depends on whether their module came from a .pyc.
            return b"text " + (b"" if value in self.tags else value.encode(errors="surrogatepass"))
        if type(value) in (set, frozenset):
            # Each process orders a set in its own way.
            if spelling := _plain(value):
                return spelling.encode()
            members = [len(value)] if self.is_rough else sorted(value, key=self._rank)
            return [type(value).__name__, *members]
        return None

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            return tuple, (_meaning(value),)
        reduced = super().reducer_override(value)
        if reduced is NotImplemented:
            return reduced
        if isinstance(value, type) and len(reduced) > 2:
            members = reduced[2][0]
            # A dataclass's docstring spells its defaults, with their addresses.
            for name in _INCIDENTAL + ("__doc__",) * dataclasses.is_dataclass(value):
                members.pop(name, None)
            # attrs writes the hash of a string, which each process salts, into that method.
            code = getattr(members.get("__hash__"), "__code__", None)
            if code and code.co_filename.startswith("<attrs generated"):
                del members["__hash__"]
        elif reduced[0] is compiled:
            states = reduced[1][1]
            states.pop("uuid", None)
            for key in states.keys() & {"sigs", "siglist"}:
                # Unless they were declared, they only record the calls made so far.
                states[key] = list(map(str, states[key])) if states.get("frozen", True) else None
        return reduced


def fingerprint(values: Iterable[Any], own: Mapping[str, ModuleType], files: Iterable[str]) -> str:
    """Of the values with all that they refer to, and of the files' contents."""
    hasher = _Hasher(own)
    for value in values:
        hasher.dump(value)
    for path in files:
        with open(path, "rb") as source:
            hasher.digest.update(source.read())
    return hasher.digest.hexdigest()[:32]
