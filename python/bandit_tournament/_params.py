"""A built-in's parameters: which are counts, and which lists may not be meant as sweeps."""

from __future__ import annotations

import functools
import json
import re
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

from . import _engine
from ._engine import TournamentError
from ._values import is_array, literal, plain, whole


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


@functools.cache
def _kinds(strategy: str) -> dict[str, str]:
    """Each parameter's `kind`, as `tournament list` gives it."""
    try:
        listed = json.loads(_engine.call(["list", "--format=json", "--", strategy]).text)
    except TournamentError:
        # The league's own error will have the place.
        return {}
    return {_bare(param["name"]): param["kind"] for one in listed for param in one["params"]}


class BareList(NamedTuple):
    """A list that the engine would sweep, though it was not given as a `Sweep`."""

    strategy: str
    key: str
    length: int
    #: Whether each item has a value for each arm.
    has_rows: bool
    is_array: bool
    may_use_t: bool

    def check(self, horizons: Sequence[Any]) -> None:
        """Refuses it if it may be meant as a value for each round."""
        # A formula's value is not known here.
        is_long = any(not isinstance(one, (int, float)) or self.length >= one for one in horizons)
        is_doubtful = self.length in horizons or (self.has_rows and (self.is_array or is_long))
        item = "row" if self.has_rows else "value"
        has = f"{self.strategy}: `{self.key}` has {self.length} {item}s"
        if is_doubtful:
            ways = ['a formula in t, such as "if(t <= T/2, 0.2, 0.8)"'] * self.may_use_t
            ways += ["the array itself as the casino, if it holds costs"] * self.has_rows
            raise TournamentError(
                f"{has}, which could be a sweep or a schedule with a {item} for each round\n"
                f"help: to enter each {item}, write bt.Sweep({self.key}); for a schedule, give "
                + ", or ".join([*ways, "a class of your own"])
            )
        if self.has_rows:
            print(f"note: {has}, so it is a sweep of {self.length} casinos", file=sys.stderr)


def read(strategy: str, key: str, given: Any) -> tuple[str, BareList | None]:
    """A parameter's spelling, and the sweep that it implies if it does."""
    value, is_data = plain(given), _bare(key) == "params"
    spelling, rounded = literal(value, is_data), literal(whole(value), is_data)
    is_list = isinstance(value, list) and len(value) > 1
    kind = _kinds(strategy).get(_bare(key)) if is_list or rounded != spelling else None
    is_per_arm = kind in ("per_arm", "arm_schedule")
    has_rows = is_list and is_per_arm and isinstance(value[0], list)
    is_scalar = not is_per_arm and kind not in (None, "list", "map")
    bare = None
    if has_rows or (is_list and is_scalar):
        may_use_t = kind in ("schedule", "arm_schedule")
        bare = BareList(strategy, key, len(value), has_rows, is_array(given), may_use_t)
    return rounded if kind == "count" else spelling, bare
