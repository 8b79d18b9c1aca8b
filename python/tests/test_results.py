"""Names, figures, warnings and comparisons in what `run` returns."""

import html
import json
import tempfile

import numpy as np
import pytest

import bandit_tournament as bt
from strategies import Steady

SMALL = dict(arms=2, rounds=10, games=4)
NAMES = ["007", "-1", "'-1", "=a", "'=a", " +1", "1e3", "true", "NA", "a\tb", "\t=\u202e", "'b"]


def test_a_figure_is_found_by_its_casinos_exact_name():
    names = [
        "gap +0.1",
        "gap -0.1",
        "V α",
        "V β",
        "V",
        "v",
        "mean",
        "a against V",
        "赌",
        "1 2",
        "2 1",
    ]
    results = bt.run(**SMALL, gamblers="Exp3", casinos=dict.fromkeys(names, "V"))
    for kind in ("mean regret over time", "tails"):
        found = [results.figure(kind, name) for name in names]
        assert len(set(found)) == len(names)
        for name, figure in zip(names, found):
            assert f"against {name}" in html.unescape(figure.svg)
            assert results.figure(f"{kind} against {name}") is figure
    assert results.figure("tails gap -0.1") is results.figure("-0.1", "TAILS")
    assert results.figure("tails", "β") is results.figure("tails", "V β")
    assert results.figure("tails-against-gap-0-1-2") is results.figure("tails", "gap -0.1")
    for name in ("V γ", "gap 0.1", "gap", "gap -1.0"):
        with pytest.raises(bt.TournamentError, match="choose from"):
            results.figure("tails", name)


def test_names_reach_every_frame_unchanged():
    sides = dict(gamblers=dict.fromkeys(NAMES, "Exp3"), casinos=dict.fromkeys(NAMES, "V"))
    results = bt.run(arms=[2, 3], rounds=[4, 8], games=2, **sides)
    for table in ("matches", "growth", "growth_in_arms", "curves", "games", "pulls"):
        frame = getattr(results, table)
        assert list(frame.gambler.unique()) == list(frame.casino.unique()) == NAMES
    assert set(results.standings.name) == set(NAMES) >= set(results.standings.opponent)


@pytest.mark.parametrize("labels", [["007", "-1"], ["1", "2"], ["=a", "'=a"], [7, -1], [0.5, 1e-7]])
def test_members_and_swept_values_keep_their_names_and_types(labels):
    gambler = bt.Entrant(Steady, {"a": bt.Sweep(labels)})
    family = bt.Entrant("WorstOf", {"casinos": {labels[0]: "V"}, "pilot_games": 2})
    results = bt.run(**SMALL, gamblers=gambler, casinos=family)
    for frame in (results.matches, results.curves, results.pulls):
        assert list(frame.a.unique()) == labels
    assert {*results.matches.chosen, *results.matches["q0.9_chosen"]} == {str(labels[0])}


def test_a_swept_none_is_a_missing_number():
    gambler = bt.Entrant(Steady, {"prior": bt.Sweep([None, 0.1]), "label": "0"})
    matches = bt.run(**SMALL, gamblers=gambler, casinos="Fixed(costs: [0, 1])").matches
    np.testing.assert_array_equal(matches[["prior", "q0.5"]], [[np.nan, 0], [0.1, 0]])


def test_names_that_the_files_merge_are_warned_of():
    results = bt.run(**SMALL, gamblers={"a\tb": "Exp3", "a\\tb": "Exp3"}, casinos="V")
    assert any("merge them" in warning for warning in results.warnings)


def test_a_reports_warnings_intervals_and_comparisons_are_read(tmp_path):
    ran = bt.run(**SMALL, gamblers={"007": "Exp3", "-1": "Uniform"}, casinos="V", out=tmp_path)
    header = "division,statistic,a,b,rounds,difference,low,high,decided"
    (tmp_path / "comparisons.csv").write_text(f"{header}\nbandit,0.9,007,'-1,10,0.5,,2,0\n")
    first, second = ran.json["matches"]
    first.update(low=1.5, high=2, few_games=True, pseudo_regret_few_games=False)
    second.update(low=None, high=3, few_games=False, pseudo_regret_few_games=None)
    written = {**ran.json, "matches": [second, first], "warnings": ["mind <this>"]}
    (tmp_path / "results.json").write_text(json.dumps(written))

    results = bt.Results(tmp_path, "the standings")
    assert results.warnings == ["mind <this>"]
    assert repr(results) == "the standings\nwarning: mind <this>"
    assert repr(bt.Results(tmp_path, "mind\n<this>")) == "mind\n<this>"
    assert "mind &lt;this&gt;" in results._repr_html_()
    assert results.comparisons.iloc[0, :6].tolist() == ["bandit", "0.9", "007", "-1", 10, 0.5]
    np.testing.assert_array_equal(results.matches[["low", "high"]], [[1.5, 2], [np.nan, 3]])
    assert results.matches.few_games.tolist() == [True, False]
    assert results.matches.pseudo_regret_few_games.isna().tolist() == [False, True]

    (tmp_path / "comparisons.csv").unlink()
    del written["warnings"]
    (tmp_path / "results.json").write_text(json.dumps(written))
    results = bt.Results(tmp_path, "")
    assert results.warnings == [] == bt.solve(2, 1).warnings
    assert results.comparisons.empty and list(results.comparisons) == header.split(",")


def test_results_replay_without_keeping_a_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    results = bt.run(gamblers=[Steady, "Exp3"], casinos=np.array([[1, 0.25], [0.5, 0]]), games=9)
    for gambler, worst in zip(results.matches.gambler, results.matches["max"]):
        assert not list(tmp_path.iterdir())
        assert results.replay(gambler, "costs", "worst").regret.iloc[-1] == worst


def test_a_leapt_match_offers_a_stand_in():
    results = bt.run(arms=2, rounds=500, games=8, gamblers=["Exp3"], casinos=["V"], method="Leap")
    with pytest.raises(bt.TournamentError, match="stand_in=True"):
        results.replay("Exp3", "V")
    assert len(results.replay("Exp3", "V", stand_in=True)) == 500


def test_warnings_comparisons_and_intervals_come_from_the_engine(tmp_path):
    casinos = ["Gaussian(means: [0.1, 0.9], sd: 1)"]
    with pytest.warns(bt.TournamentWarning, match="clipping"):
        bt.run(arms=2, rounds=200, gamblers=["Uniform", "Ucb1"], casinos=casinos, out=tmp_path)
    results = bt.load(tmp_path)
    assert results.warnings == results.json["warnings"] and "0.351" in results.warnings[0]
    first = results.comparisons.iloc[0]
    assert (first.a, first.b, first.statistic, first.decided) == ("Ucb1", "Uniform", "mean", True)
    assert (results.matches.pseudo_regret_low < results.matches.pseudo_regret).all()
