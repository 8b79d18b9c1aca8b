"""Pickling a class with the user's own modules as they are in memory."""

from __future__ import annotations

import functools
import importlib
import linecache
import marshal
import random
import sys
from collections.abc import Mapping
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from . import _modules

_BASICS = ("__package__", "__file__", "__path__")
#: A worker makes its own.
_UNSENT = {"__builtins__", "__cached__", "__loader__", "__spec__", "__warningregistry__", *_BASICS}


def _function_of(module: str, name: str) -> Any:
    return getattr(__import__(module, fromlist=[name]), name)


def _cache(parameters: dict[str, Any], function: Any) -> Any:
    return functools.lru_cache(**parameters)(function)


def _cached_property(function: Any, name: str) -> Any:
    made = functools.cached_property(function)
    made.attrname = name
    return made


def compiled(kind: Any, states: dict[str, Any]) -> Any:
    """A function that numba compiles."""
    return kind._rebuild(**states)


def _global_draws(value: Any) -> Any:
    """A global generator goes by name, for a copy would give every batch the same numbers.

    `from random import randrange` holds a method of one, and each of SciPy's laws holds NumPy's.
    """
    is_method = isinstance(value, (MethodType, BuiltinMethodType))
    for module, home, name in ((random, random, "_inst"), (np.random, np.random.mtrand, "_rand")):
        shared = getattr(home, name)
        if value is shared:
            return _function_of, (home.__name__, name)
        if is_method and value.__self__ is shared and hasattr(module, value.__name__):
            return _function_of, (module.__name__, value.__name__)
    return None


class _Namespace:
    """Stands for the globals of a module's functions, which are those of its copy."""

    def __init__(self, module: ModuleType) -> None:
        self.module = module

    def __reduce__(self) -> Any:
        return _namespace, _identity(self.module)


def _namespace(name: str, basics: dict[str, Any]) -> dict[str, Any]:
    return vars(_modules.copy(name, basics))


def _identity(module: ModuleType) -> tuple[str, dict[str, Any]]:
    basics = {key: vars(module)[key] for key in _BASICS if key in vars(module)}
    if "__path__" in basics:
        basics["__path__"] = list(basics["__path__"])
    return module.__name__, basics


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """The `own` modules, by name, must be registered with cloudpickle to go by value."""

    def __init__(self, file: Any, own: Mapping[str, ModuleType]) -> None:
        super().__init__(file)
        self.own = own
        self.globals_ref.update({id(vars(module)): _Namespace(module) for module in own.values()})
        self.sources: dict[str, list[str]] = {}
        #: The own modules that the functions pickled so far import when they run.
        self.imported: list[str] = []

    def reducer_override(self, value: Any) -> Any:
        kind = type(value)
        if kind is CodeType:
            self.sources.setdefault(value.co_filename, linecache.getlines(value.co_filename))
            # Some versions of cloudpickle drop the file's name, which tracebacks need.
            return marshal.loads, (marshal.dumps(value),)
        if isinstance(value, ModuleType):
            return self._module(value)
        if isinstance(value, type):
            home = sys.modules.get(value.__module__)
            is_compiled = str(getattr(home, "__file__", "")).endswith((".so", ".pyd"))
            if is_compiled and getattr(home, value.__qualname__, None) is value:
                # cloudpickle would copy it, if it lies in a package of the user's.
                return NotImplemented
        elif kind is functools.cached_property:
            # Before Python 3.12 it holds a lock.
            return _cached_property, (value.func, value.attrname)
        elif hasattr(kind, "_reduce_states") and str(kind.__module__).startswith("numba."):
            # numba's own pickler would leave the user's modules to be read from disk.
            return compiled, (value._reduce_class(), value._reduce_states())
        elif kind.__name__ == "_lru_cache_wrapper" and hasattr(value, "cache_parameters"):
            # `functools.lru_cache` would be looked up by name, in a `__main__` that is ours.
            if _modules.is_own(sys.modules.get(value.__module__)):
                return _cache, (value.cache_parameters(), value.__wrapped__)
        reduced = _global_draws(value) or super().reducer_override(value)
        if kind is FunctionType and reduced is not NotImplemented:
            for name in _modules.imported(value.__code__, value.__globals__.get("__package__")):
                if name in self.own and name not in self.imported:
                    self.imported.append(name)
        return reduced

    def _module(self, module: ModuleType) -> Any:
        if self.own.get(module.__name__) is module:
            names = {key: value for key, value in vars(module).items() if key not in _UNSENT}
            # In two steps, so that modules may refer to one another.
            return _modules.copy, _identity(module), names, None, None, _modules.fill
        if sys.modules.get(module.__name__) is module and module.__name__.split(".")[0] in self.own:
            return importlib.import_module, (module.__name__,)
        return NotImplemented
