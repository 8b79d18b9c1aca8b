"""The temporary files through which classes and arrays reach the engine."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import site
import sys
import tempfile
import weakref
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _engine
from ._engine import Output, Progress, TournamentError
from .batch import lineage


class Store:
    """Lasts as long as the results that may replay from it."""

    def __init__(self) -> None:
        self.home = tempfile.mkdtemp(prefix="bandit-tournament-")
        weakref.finalize(self, _remove, self.home, os.getpid())
        # The engine follows no file in a folder of this name. A class counts by its fingerprint.
        self.classes = os.path.join(self.home, "__pycache__")
        os.mkdir(self.classes)
        self.working_folder = os.getcwd()
        #: What to call each temporary file in messages.
        self.names: dict[str, str] = {}

    def command(self, strategy: type) -> list[str]:
        """The program that plays a class."""
        from ._packing import pack

        is_batch = not lineage(strategy).isdisjoint({"BatchGambler", "BatchCasino"})
        try:
            key, packed = pack(strategy)
        except Exception as error:
            raise TournamentError(
                f"{strategy.__name__} cannot be sent to a worker: {error}\n"
                "help: it refers to something that cannot be pickled; make that in a method"
            ) from error
        self.names[key] = strategy.__name__
        with open(os.path.join(self.classes, key), "wb") as file:
            file.write(packed)
        if not is_batch and not os.path.exists(os.path.join(self.classes, "tournament.py")):
            _engine.call(["new", "gambler", "starter", "--lang", "python"], folder=self.classes)
        style = "batch" if is_batch else "one-game"
        return [sys.executable, "-m", "bandit_tournament._worker", key, style]

    def table(self, costs: Any, name: str) -> str:
        """The path of a file that holds an array or a DataFrame."""
        columns = getattr(costs, "dtypes", {}).items() if hasattr(costs, "columns") else ()
        others = [repr(column) for column, dtype in columns if dtype.kind not in "biuf"]
        if others:
            raise TournamentError(
                f"{name}: column {', '.join(others)} does not hold numbers\n"
                "help: pass only the arms' columns"
            )
        if hasattr(costs, "columns"):
            costs = costs.to_numpy(dtype=np.float64, na_value=np.nan)
        if costs.ndim != 2 or costs.dtype.kind not in "biuf":
            raise TournamentError(
                f"{name}: costs cannot be {costs.dtype} of shape {costs.shape}\n"
                "help: give numbers, with a row for each round and a column for each arm"
            )
        array = np.ascontiguousarray(np.ma.filled(costs.astype(np.float64), np.nan))
        path = os.path.join(self.home, hashlib.sha256(name.encode() + array.tobytes()).hexdigest())
        path += f"-{array.shape[1]}.npy"
        np.save(path, array)
        self.names[path] = name
        return path

    def call(
        self, arguments: Sequence[str], league: str = "", progress: Progress = False
    ) -> Output:
        return _engine.call(
            arguments,
            league,
            folder=self.working_folder,
            variables={"BANDIT_TOURNAMENT_STORE": self.classes, "PYTHONPATH": _python_path()},
            progress=progress,
            tidy=self._tidy,
        )

    def _tidy(self, line: str) -> str:
        # What a class prints comes after the start of its worker's command.
        worker = re.escape(f"{sys.executable} -m bandit_tournament._worker "[:40])
        line = re.sub(rf"^\[{worker}[0-9a-f]*\] ", "[worker] ", line)
        line = line.replace(
            "`tournament check` looks for the cause. If it finds none,",
            "Draw only from self.random, keep rows apart, and keep no state between games. Or else",
        )
        line = re.sub(
            r"add `files: (\[.*\])` to that Program", r"enter it as bt.Entrant(.., files=\1)", line
        )
        for path, name in self.names.items():
            line = re.sub(
                rf"`[^`]* bandit_tournament._worker {re.escape(path)} [a-z-]+`",
                name.replace("\\", ""),
                line,
            )
            line = line.replace(f"{path}:", f"{name}:").replace(f"{path} has", f"{name} has")
        return line


def _python_path() -> str:
    """Workers must find this package, even where only `sys.path` leads to it."""
    given, home = os.environ.get("PYTHONPATH"), os.path.dirname(os.path.dirname(__file__))
    is_found = home in (*site.getsitepackages(), site.getusersitepackages())
    return os.pathsep.join(filter(None, [given, None if is_found else home]))


def _remove(folder: str, owner: int) -> None:
    # A forked child must leave its parent's files alone.
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)
