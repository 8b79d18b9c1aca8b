"""`self.random`, against the methods of NumPy's `Generator` that it imitates."""

import inspect

import numpy as np
import pytest
from scipy import stats

import bandit_tournament as bt
from strategies import Steady

GAMES = 20_000
SIZE = (GAMES, 2)


@pytest.mark.parametrize(
    "method, arguments, named",
    [
        ("random", (SIZE,), {}),
        ("uniform", (-1, [1, 3], SIZE), {}),
        ("integers", (5,), dict(size=SIZE)),
        ("integers", (-2, 2, SIZE), dict(endpoint=True)),
        ("integers", (0, 2**63, SIZE, np.uint64), {}),
        ("choice", (5, SIZE), {}),
        ("choice", ([3, 1, 7], SIZE, True, [0.2, 0, 0.8]), {}),
        ("choice", (4, SIZE, False), {}),
        ("normal", (1, 2, SIZE), {}),
        ("exponential", (3, SIZE), {}),
        ("gumbel", (1, 2, SIZE), {}),
        ("gamma", (np.full(SIZE, 2), 3), {}),
        ("gamma", (np.full(SIZE, 2), GAMES), {}),
        ("gamma", (0.3, [1, 5], SIZE), {}),
        ("gamma", (), dict(shape=2, scale=0.5, size=SIZE)),
        ("beta", (0.5, 2, SIZE), {}),
    ],
)
def test_a_call_has_the_law_that_it_has_in_numpy(method, arguments, named):
    ours = getattr(bt.Streams(range(GAMES)), method)(*arguments, **named)
    if False in [one for one in arguments if isinstance(one, bool)]:
        # NumPy would draw the whole shape without replacement, and we draw each row so.
        assert (ours[:, 0] != ours[:, 1]).all()
        arguments = arguments[:2]
    theirs = getattr(np.random.default_rng(0), method)(*arguments, **named)
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
    for column in (0, 1):
        assert stats.ks_2samp(ours[:, column], theirs[:, column], method="asymp").pvalue > 1e-3


def test_parameters_have_numpys_names_and_order():
    shared = {name for name in vars(bt.Streams) if name[0] != "_"} & {*dir(np.random.Generator)}
    assert len(shared) == 9
    for name in shared:
        ours = list(inspect.signature(getattr(bt.Streams([0]), name)).parameters)
        method = getattr(np.random.default_rng(0), name)
        try:
            theirs = list(inspect.signature(method).parameters)
        except ValueError:
            written = method.__doc__.split("(")[1].split(")")[0]
            theirs = [one.split("=")[0].strip() for one in written.split(",")]
        assert ours == theirs[: len(ours)] and set(theirs[len(ours) :]) <= {"dtype", "out"}


def test_choice_takes_odds_for_each_game_and_ignores_other_rows():
    odds = np.tile([[0.5, 0.3, 0.2], [0, 0.5, 0.5]], (GAMES // 2, 1))
    drawn = bt.Streams(range(GAMES)).choice(3, SIZE, replace=False, p=odds)
    assert (drawn[1::2] != 0).all()
    share, expected = (drawn[::2] == [0, 1]).all(axis=1).mean(), 0.5 * 0.3 / 0.5
    assert abs(share - expected) < 4 * np.sqrt(expected * (1 - expected) / (GAMES / 2))
    assert (bt.Streams([6, 3]).choice(3, (2, 2), False, odds[:2]) == drawn[[6, 3]]).all()


@pytest.mark.parametrize(
    "draw, said",
    [
        (lambda r: r.normal(0, -1), "scale is -1"),
        (lambda r: r.gamma(1, -2.0), "scale is -2"),
        (lambda r: r.gamma(1, 20), "size or its parameter"),
        (lambda r: r.integers(3, 3), "none to draw"),
        (lambda r: r.choice(2, p=[0.5, 0.6]), "does not sum to 1"),
        (lambda r: r.choice(2, (20, 3), replace=False), "cannot draw 3"),
        (lambda r: r.categorical(np.zeros((20, 2))), "not all 0"),
    ],
)
def test_a_bad_draw_is_refused(draw, said):
    with pytest.raises(ValueError, match=said):
        draw(bt.Streams(range(20)))


def test_the_number_of_games_is_still_a_size_where_numpy_has_a_parameter():
    class Sized(Steady):
        def start(self):
            named = bt.Streams(range(self.games)).gamma(2, size=self.games)
            assert (bt.Streams(range(self.games)).gamma(2, self.games) == named).all()

    assert not bt.run(arms=2, rounds=1, games=30, gamblers=Sized, casinos="V").forfeits
