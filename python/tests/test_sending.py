"""What a class takes with it to its workers, and when it counts as the same class."""

import functools
import importlib
import os
import subprocess
import sys
import sysconfig
from collections import namedtuple
from typing import NamedTuple

import pytest
from scipy import stats

import bandit_tournament as bt
from bandit_tournament import _modules
from strategies import Steady

SIX_ON_ARM_1 = dict(arms=2, rounds=6, games=4, timeout=900, casinos="Fixed(costs: [0, 1])")
Pair = namedtuple("Pair", "first second")


class Typed(NamedTuple):
    arm: int = 1


def test_named_tuples_and_every_kind_of_method_are_sent():
    class Uses(Steady):
        @staticmethod
        def one():
            return Pair(0, Typed().arm)._replace(first=2).second

        @classmethod
        def two(cls):
            return cls.one()

        @functools.cached_property
        def arm(self):
            return self.two()

    assert bt.run(**SIX_ON_ARM_1, gamblers=Uses).matches["mean"][0] == 6


@pytest.mark.parametrize(
    "draw",
    [functools.partial(stats.beta.rvs, 1, 1), stats.norm(0, 1).rvs, stats.dirichlet([1, 1]).rvs],
)
def test_scipys_draws_are_numpys_global_ones(draw):
    class Draws(Steady):
        def observe(self, arms, costs):
            draw()

    with pytest.warns(bt.ForfeitWarning, match="draw from self.random"):
        results = bt.run(**SIX_ON_ARM_1, gamblers=Draws)
    assert "draw from self.random" in results.warnings[-1]


def test_scipys_draws_belong_to_the_game_of_a_one_game_class():
    law = stats.bernoulli(0.5)

    class Draws(bt.Gambler):
        def choose(self):
            return law.rvs()

        def observe(self, arm, cost):
            pass

    def regrets(games):
        return bt.run(**{**SIX_ON_ARM_1, "games": games}, gamblers=Draws).games.regret.tolist()

    assert regrets(9)[:5] == regrets(5)


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Modules whose ARM is 0 on disk and 1 in memory."""
    files = {
        "flat": "ARM = 0\ndef pick(arm):\n    global PICKED\n    PICKED = arm",
        "locked": "import threading\nARM, LOCK = 0, threading.Lock()",
        "pack.__init__": "",
        "pack.inner": "import pack\nARM = 0",
        "pack.outer": "def arm():\n    from .inner import ARM\n    return ARM",
        "loose.inner": "ARM = 0",
    }
    for name, text in files.items():
        path = tmp_path / (name.replace(".", "/") + ".py")
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    names = [name.removesuffix(".__init__") for name in files]
    for name in names:
        importlib.import_module(name).ARM = 1
    yield
    for name in [*names, "loose"]:
        del sys.modules[name]


def starting_with(body):
    names = {"__name__": "__main__"}
    exec(f"def start(self): {body}", names)
    return type("Mine", (Steady,), {"start": names["start"]})


@pytest.mark.parametrize(
    "body",
    [
        "import flat; flat.pick(flat.ARM); self.arm = flat.PICKED",
        "import importlib; self.arm = importlib.import_module('flat').ARM",
        "import pack.inner; self.arm = pack.inner.ARM",
        "from pack.outer import arm; self.arm = arm()",
        "import loose.inner; self.arm = loose.inner.ARM",
    ],
)
def test_a_module_imported_in_a_method_plays_as_it_is_in_memory(body, project, tmp_path):
    def mean():
        results = bt.run(**SIX_ON_ARM_1, gamblers=starting_with(body), out=tmp_path / "out")
        return results.matches["mean"][0]

    assert mean() == 6
    for name in ("flat", "pack.inner", "loose.inner"):
        sys.modules[name].ARM = 0
    assert mean() == 0


@pytest.mark.parametrize(
    "body, name",
    [("import locked", "locked"), ("__import__(''.join(['fl', 'at']))", "flat")],
)
def test_a_module_that_is_played_from_disk_is_warned_of(body, name, project):
    said = f"Mine played `{name}` from disk"
    with pytest.warns(bt.TournamentWarning, match=said):
        results = bt.run(**SIX_ON_ARM_1, gamblers=starting_with(body))
    assert said in results.warnings[-1] and said in repr(results) and said in results._repr_html_()
    with pytest.warns(bt.TournamentWarning, match=said):
        assert said in bt.exploit(starting_with(body), 2, 1).warnings[-1]


def test_the_standard_library_is_never_the_users_own(monkeypatch):
    monkeypatch.setattr(sysconfig, "get_path", lambda *_: os.path.abspath("elsewhere"))
    for cached in (_modules._library, _modules._holds_packages):
        cached.cache_clear()
    assert not any(map(_modules.is_own, (functools, importlib, sysconfig)))
    assert _modules.is_own(sys.modules["strategies"])


USES = """
import dataclasses, enum, typing, numba, numpy as np, bandit_tournament as bt
from scipy import stats
from bandit_tournament._packing import pack
T = typing.TypeVar("T")
class Box(typing.Generic[T]):
    def fill(self):
        self.a = self.b = self.c = self.d = 0
Colour = enum.Enum("Colour", "red green blue")
@dataclasses.dataclass
class Settings:
    rule: typing.Callable = lambda: 0
@numba.njit
def quick(x):
    return x + 1
def nested():
    # a gap
    class Inner:
        def fill(self):
            self.a = self.b = self.c = 2
    return Inner
USED = [
    Box, Settings, quick, nested, stats.beta, stats.norm(0, 3),
    {("a", 1), ("b", 4), ("c", frozenset("xyz"))}, {Colour.red, Colour.green, (Colour.blue, 5)},
]
for used in USED:
    print(pack(type("Mine", (bt.BatchGambler,), {"used": used}))[0])
"""


def test_a_fingerprint_changes_with_the_meaning_and_with_nothing_else():
    def start(script, seed):
        variables = {**os.environ, "PYTHONHASHSEED": seed}
        command = [sys.executable, "-c", script]
        return subprocess.Popen(command, env=variables, stdout=subprocess.PIPE)

    moved = "\n\n" + USES.replace("    # a gap\n", "\n\n\n")
    edited = USES
    for old in ("d = 0", "lambda: 0", "x + 1", "c = 2", "(0, 3", '"b", 4', "blue, 5"):
        edited = edited.replace(old, old[:-1] + "9")
    edited = edited.replace("stats.beta", "stats.gamma")
    runs = [start(USES, "1"), start(moved, "2"), start(edited, "1")]
    first, same, other = (run.communicate()[0].split() for run in runs)
    assert first == same and len({*first, *other}) == 16
