"""`run` and its kin: what goes in, and what comes out."""

import pickle
import subprocess
import threading

import numpy as np
import pandas as pd
import pytest

import bandit_tournament as bt
from bandit_tournament._engine import binary
from strategies import Exp3, Steady

SMALL = dict(arms=2, rounds=10, games=4)
SECOND_PAYS = "Fixed(costs: [0, 1])"


def test_keywords_a_file_and_a_saved_run_agree(tmp_path):
    league = "(arms: 2, rounds: [100, 200], rank_by: Quantile(0.9), gamblers: [Exp3], casinos: [V])"
    (tmp_path / "l.ron").write_text(league)
    filed = bt.run(tmp_path / "l.ron", games=50, seed=2**63 + 1, out=tmp_path / "out")
    sizes = dict(arms=np.int64(2), rounds=np.array([1e2, 2e2]), games=50, seed=2**63 + 1)
    written = (tmp_path / "out/matches.csv").stat().st_mtime_ns
    for other in (
        bt.run(**sizes, rank_by=0.9, gamblers=["Exp3"], casinos=["V"]),
        bt.load(tmp_path / "out"),
        pickle.loads(pickle.dumps(filed)),
    ):
        assert other.json == filed.json and other.figures == filed.figures
        for name in ("matches", "standings", "growth", "curves", "games", "pulls"):
            pd.testing.assert_frame_equal(getattr(other, name), getattr(filed, name))
    assert (tmp_path / "out/matches.csv").stat().st_mtime_ns == written
    header = list(pd.read_csv(tmp_path / "out/matches.csv"))
    assert list(filed.matches)[: len(header)] == header
    assert filed.matches["mean"].tolist() == [match["mean"] for match in filed.json["matches"]]
    assert filed.replay("Exp3", "V", "worst").regret.iloc[-1] == filed.matches["max"][1]
    assert filed.figure("mean", "over time") is filed.figures["mean-regret-over-time-against-v"]


def test_entrants_take_params_and_names():
    gamblers = [
        Steady,
        bt.Entrant(Steady, {"arm": 1}),
        (Steady, {"arm": "K - 1"}, "last"),
        bt.Entrant(Steady, {"arm": bt.Sweep(range(2))}, "swept"),
        bt.Entrant("Restart", {"gambler": (Steady, {"arm": 1}), "every": 3}),
        bt.Entrant("ETC(pulls: 2)", name="explorer"),
        bt.Entrant("ETC", {"pulls": np.int32(3)}),
    ]
    matches = bt.run(**SMALL, gamblers=gamblers, casinos=SECOND_PAYS).matches
    assert dict(zip(matches.gambler, matches["mean"])) == {
        "Steady": 0,
        "Steady(arm: 1)": 10,
        "last": 10,
        "swept (arm: 0)": 0,
        "swept (arm: 1)": 10,
        "Restart(gambler: Steady(arm: 1), every: 3)": 10,
        "explorer": 2,
        "ExploreThenCommit(pulls: 3)": 3,
    }


def test_names_stay_text():
    names = ["NA", "007", "-1", "=A1", '<b>"\\é\U0001f3b0']
    results = bt.run(**SMALL, gamblers=dict.fromkeys(names, "Exp3"), casinos={"1": "V"})
    assert results.matches.gambler.tolist() == names and set(results.games.casino) == {"1"}
    assert "<table" in results._repr_html_() and "<b>&" not in results._repr_html_()
    assert "NA" in repr(results)


def test_an_array_or_a_frame_is_a_casino():
    costs = np.array([[1, 0.25], [0, 0.5], [1, 0]])
    frame = pd.DataFrame({"day": ["a", "b", "c"], "x": costs[:, 0], "y": costs[:, 1]})
    casinos = [
        costs,
        frame[["y", "x"]],
        bt.Entrant(frame, {"columns": ["x", 3]}, "picked"),
        bt.Entrant(np.asfortranarray(costs * 4), {"rewards": True, "range": (0, 4)}),
    ]
    assert bt.run(gamblers=Steady, casinos=casinos).matches["mean"].tolist() == [1.25, 0, 1.25, 0]


class Tuned(Steady):
    def __init__(self, eta=0.1):
        self.eta = eta


class Locked(Steady):
    lock = threading.Lock()


@pytest.mark.parametrize(
    "keywords, said",
    [
        (dict(gamblers="Exp4"), "(?s)unknown gambler `Exp4`.*help"),
        (dict(gamblers=Steady()), "pass the class itself"),
        (dict(casinos=Steady), "Steady is no casino"),
        (dict(gamblers=Locked), "cannot be sent to a worker"),
        (dict(gamblers=(Steady, {"f": print})), "a league cannot hold"),
        (dict(gamblers=(Tuned, {"eta": 1})), "would not get `eta`"),
        (dict(casinos=(pd.DataFrame(np.eye(3)), {"columns": [1, 2]})), "labels or places"),
        (dict(casinos=None), "needs `casinos`"),
        (dict(casinos=np.full((10, 2), 3)), "^costs: "),
        (dict(casinos=np.zeros((3, 2))), "costs has 3 rows"),
        (dict(casinos=pd.DataFrame({"day": ["a"], "x": [1]})), "'day' does not hold numbers"),
        (dict(league="l.ron"), "beside a league file"),
        (dict(threads=0), "--threads"),
    ],
)
def test_bad_input_raises_with_the_cause(keywords, said):
    with pytest.raises(bt.TournamentError, match=said):
        bt.run(**{**SMALL, "gamblers": "Exp3", "casinos": "V", **keywords})


def test_small_games_are_solved_exactly():
    assert bt.solve(2, 2).value == pytest.approx(0.75, abs=1e-9)
    assert bt.solve(2, 2, casino="oblivious")["value"] == pytest.approx(0.5, abs=1e-9)
    own, built_in = (bt.exploit(one, 2, 4) for one in ((Exp3, {"gamma": 0.5}), "Exp3(gamma: 0.5)"))
    assert own.value == pytest.approx(built_in.value, abs=1e-9)


def test_a_class_is_solved_like_the_built_in_and_tested_against_a_bound():
    own, built_in = (
        bt.exploit(one, 2, 100, search=True, budget=2e6, games=8000, at_most=bound)
        for one, bound in ((Exp3, "sqrt(T)"), ("Exp3", 50))
    )
    assert own.value == pytest.approx(built_in.value, rel=0.05) and own.attack == "solved"
    assert own.exceeds and not built_in.exceeds


def test_a_tuned_class_comes_back_as_an_entrant_with_its_figure():
    size, told = dict(arms=2, rounds=40, games=1000), []
    tuned = bt.tune(
        Exp3, over={"gamma": (0.01, 1)}, against="V", budget=2e5, progress=told.append, **size
    )
    assert tuned.gambler == bt.Entrant(Exp3, {"gamma": tuned.params[0]["value"]})
    assert bt.run(gamblers=[tuned.gambler], casinos="V", **size).matches["mean"][0] == tuned.value
    assert tuned.figure.svg.startswith("<svg") and told == sorted(told) and told[-1] == 1

    entrant = bt.Entrant("Tuned", {"gambler": "Exp3", "over": {"gamma": (0.01, 1)}, "budget": 2e5})
    results = bt.run(gamblers={"tuned": entrant}, casinos="V", **size)
    regret = results.replay("tuned", "V", "worst").regret.iloc[-1]
    assert results.json["tunings"][0]["spelling"].startswith("Exp3(gamma: ")
    assert regret == results.matches["max"][0]


def test_progress_rises_to_1():
    told = []
    bt.run(arms=2, rounds=1e5, gamblers="Exp3", casinos="V", progress=told.append)
    assert told == sorted(told) and told[-1] == 1


def test_check_passes_a_sound_class_and_names_a_mistake():
    said = bt.check(arms=2, rounds=10, gamblers=[Steady], casinos=["V"])
    assert "passes the contract" in said and "roughly" in said
    with pytest.raises(bt.TournamentError, match="did you mean `Exp3`"):
        bt.check(arms=2, rounds=10, gamblers=["Exp4"], casinos=["V"])
    with pytest.raises(bt.TournamentError, match="gmes"):
        bt.check(arms=2, rounds=10, gamblers=["Exp3"], casinos=["V"], gmes=5)


def test_merge_gives_the_results_of_one_run(tmp_path):
    league = tmp_path / "l.ron"
    league.write_text("(arms: 2, rounds: 50, games: 200, gamblers: [Exp3, Ucb1], casinos: [V])")
    shards = [tmp_path / f"shard-{i}" for i in (1, 2)]
    for i, shard in enumerate(shards, 1):
        subprocess.run([binary(), "run", league, f"--shard={i}/2", f"--out={shard}"], check=True)
    assert bt.merge(shards).json == bt.merge(tmp_path).json == bt.run(league).json
    with pytest.raises(bt.TournamentError, match="shard 2/2 is missing"):
        bt.merge(shards[0])


def test_a_class_is_played_in_shards(tmp_path):
    league = dict(arms=2, rounds=20, games=200, gamblers=[Exp3, "Ucb1"], casinos=["V", "Switching"])
    whole = bt.run(**league)
    for i in 1, 2, 3:
        part = bt.run(**league, shard=(i, 3), out=tmp_path / f"shard-{i}").matches
        assert set(part["mean"].dropna()) < set(whole.matches["mean"])
    assert bt.merge(tmp_path).json == whole.json
    # Those split every match, and so finish none.
    alone = bt.run(**league, shard=(1, 1), out=tmp_path / "alone").matches
    assert list(alone["mean"]) == list(whole.matches["mean"])
    for wrong in dict(shard=(1, 3)), dict(shard=1, out=tmp_path), dict(shard=(0, 3), out=tmp_path):
        with pytest.raises(bt.TournamentError, match="shard"):
            bt.run(**league, **wrong)


def test_no_programs_refuses_a_league_and_a_replay_that_need_one(tmp_path):
    mark, league = tmp_path / "mark", tmp_path / "l.ron"
    program = f'Program(command: ["touch", "{mark}"])'
    league.write_text(f"(arms: 2, rounds: 5, gamblers: [{program}], casinos: [V])")
    with pytest.raises(bt.TournamentError, match="no.programs"):
        bt.run(league, no_programs=True)
    assert not mark.exists()
    size = dict(arms=2, rounds=5, games=4, casinos="V")
    bt.run(gamblers={"mine": Exp3}, **size, out=tmp_path / "o")
    with pytest.raises(bt.TournamentError, match="no.programs"):
        bt.load(tmp_path / "o").replay("mine", "V", no_programs=True)
    assert (
        len(bt.run(gamblers="Exp3", **size, no_programs=True).replay("Exp3", "V", no_programs=True))
        == 5
    )


def test_list_describes_the_built_ins_without_hiding_pythons_own():
    assert {"Exp3", "WorstFound"} <= set(bt.list().name) and "list" not in bt.__all__
    assert bt.list("v").params[0][0]["default"] == "min(1, 3/sqrt(T))"


def test_reproduce_gives_each_claim_a_verdict():
    claims = bt.reproduce(rounds=[10, 20], progress=False).claims
    assert (claims[-1]["source"], claims[-1]["verdict"]) == ("Section 1.1", "differs")
