"""One function for each of the commands that play, read or describe."""

from __future__ import annotations

import json
import os
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence, Sized
from dataclasses import replace
from pathlib import Path
from typing import Any, Union

import pandas as pd

from ._engine import Output, Progress, TournamentError
from ._figures import Figure
from ._results import Answer, ForfeitWarning, Results, forfeit_text
from ._spelling import Entrant, Speller, as_entrant, listed
from ._store import Store
from ._values import UntilDecided, literal, whole

PathLike = Union[str, "os.PathLike[str]"]
Counts = Union[int, float, str, Sequence[float]]

#: Those that can replace a league file's.
_OVERRIDES = ("arms", "rounds", "games", "seed", "regret", "method", "switching_cost", "delay")
#: Those whose strings are names, and not text.
_WORDS = ("regret", "method", "rank_by", "streams", "require")
_COUNTS = ("arms", "rounds", "games", "odds_draws", "budget", "threads", "memory", "delay")


def _counted(values: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are given, with the counts among them freed of rounding error."""
    given = {key: value for key, value in values.items() if value is not None}
    return {key: whole(value) if key in _COUNTS else value for key, value in given.items()}


def _flags(values: Mapping[str, Any]) -> list[str]:
    def text(value: Any) -> str:
        if isinstance(value, list):
            # With points, so that 100,200 is not taken for one number.
            return ",".join(one if isinstance(one, str) else str(float(one)) for one in value)
        return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)

    return [f"--{key.replace('_', '-')}={text(value)}" for key, value in _counted(values).items()]


def _spelled(key: str, value: Any) -> str:
    is_rule = key == "games" and str(value).lstrip().startswith("UntilDecided(")
    return value if isinstance(value, str) and (key in _WORDS or is_rule) else literal(value)


def _league(store: Store, fields: dict[str, Any], sides: Mapping[str, Any]) -> str:
    entrants, sizes, bare_lists = [], set(), []
    for side in (side for side in sides if sides[side] is not None):
        own = listed(sides[side])
        speller = Speller(store, own)
        # A line each, so that an error shows the one entrant.
        entrants += [f"{side}s: [", *(speller.spell(one, side)[0] + "," for one in own), "],"]
        sizes |= speller.sizes
        bare_lists += speller.bare_lists
    for key, found in zip(("rounds", "arms"), map(set, zip(*sizes))):
        if len(found) > 1 and key not in fields:
            raise TournamentError(
                f"the tables have {' and '.join(map(str, sorted(found)))} {key}\n"
                f"help: make them equal, or give `{key}`"
            )
        fields = {key: min(found), **fields}
    rounds = fields.get("rounds")
    for bare in bare_lists:
        bare.check(rounds if isinstance(rounds, list) else [rounds])
    if not isinstance(fields.get("rank_by", ""), str):
        fields["rank_by"] = f"Quantile({literal(fields['rank_by'])})"
    lines = [f"{key}: {_spelled(key, value)}," for key, value in fields.items()]
    return "\n".join(["(", *lines, *entrants, ")", ""])


def _source(
    store: Store, league: PathLike | None, gamblers: Any, casinos: Any, given: dict[str, Any]
) -> tuple[list[str], str]:
    """The arguments that name a league, and its text unless it is in a file."""
    if league is None:
        return ["-"], _league(store, given, {"gambler": gamblers, "casino": casinos})
    if gamblers is not None or casinos is not None or not set(given) <= set(_OVERRIDES):
        raise TournamentError(
            f"beside a league file, only {', '.join(_OVERRIDES)} may be given\n"
            "help: put the others in the file, or give the whole league as keywords"
        )
    if _spelled("games", given.get("games")).lstrip().startswith("UntilDecided("):
        raise TournamentError(
            "beside a league file, `games` can only be a number\n"
            f"help: write `games: {_spelled('games', given['games'])}` in the file"
        )
    return [*_flags(given), "--", os.fsdecode(league)], ""


def _has_failed(output: Output) -> bool:
    return bool(output.error) and " forfeits: " not in output.error


def _results(store: Store, folder: str, output: Output, replay: Any = None) -> Results:
    if _has_failed(output):
        raise TournamentError(output.error)
    results = Results(folder, output.text, replay)
    results.warnings = [*map(store.tidy, results.warnings), *store.warnings]
    for forfeit in results.forfeits:
        results.warnings.append(forfeit_text(forfeit))
        warnings.warn(forfeit_text(forfeit), ForfeitWarning, stacklevel=3)
    return results


def run(
    league: PathLike | None = None,
    *,
    gamblers: Any = None,
    casinos: Any = None,
    arms: Counts | None = None,
    rounds: Counts | None = None,
    games: int | float | str | UntilDecided | None = None,
    seed: int | None = None,
    regret: str | None = None,
    rank_by: str | float | None = None,
    quantiles: Sequence[float] | None = None,
    method: str | None = None,
    streams: str | None = None,
    switching_cost: float | None = None,
    delay: int | None = None,
    odds_draws: int | None = None,
    timeout: float | None = None,
    time: float | None = None,
    memory: int | None = None,
    require: str | None = None,
    launcher: Sequence[PathLike] | None = None,
    name: str | None = None,
    out: PathLike | None = None,
    shard: tuple[int, int] | None = None,
    no_programs: bool = False,
    threads: int | None = None,
    progress: Progress = True,
) -> Results:
    """Plays a league file, or the league whose fields are these keywords.

    An entrant is a spelling such as "Exp3(gamma: 0.1)", a class, an `Entrant` or a `Folder`. A
    casino may also be an array or a DataFrame of costs. With `out`, games are saved there and
    resumed. `time`, `memory`, `require` and `launcher` are rules for plug-ins, and for classes too.
    `no_programs` refuses both. With `shard=(i, n)` only that share is played, for `merge` to join,
    and the results are of the matches that it finishes.
    """
    if shard is not None and (out is None or not isinstance(shard, (tuple, list))):
        raise TournamentError(
            f"cannot play shard {shard!r}\nhelp: give it as (1, 4), with its own `out` folder"
        )
    fields = dict(arms=arms, rounds=rounds, games=games, seed=seed, regret=regret, method=method)
    more: dict[str, Any] = dict(rank_by=rank_by, quantiles=quantiles, odds_draws=odds_draws)
    more.update(timeout=timeout, name=name, streams=streams)
    more.update(switching_cost=switching_cost, delay=delay)
    more.update(time=time, memory=memory, require=require, launcher=launcher)
    given = _counted({**fields, **more})
    with Store.opened() as store:
        source, text = _source(store, league, gamblers, casinos, given)
        folder = store.out if out is None else os.path.abspath(os.fsdecode(out))
        share = None if shard is None else "/".join(str(whole(number)) for number in shard)
        flags = _flags(dict(out=folder, threads=threads, shard=share))
        refusal = ["--no-programs"] * no_programs
        output = store.call(["run", *flags, *refusal, *source], text, progress)
        if shard is not None and not _has_failed(output):
            output = store.call(["report", f"--out={store.out}", "--partial", "--", folder])
            return _results(store, store.out, output, _replay_of(folder))
        kept = store.keep(text)

        def replay(size: dict[str, int], *flags: str) -> str:
            with kept.reopened() as (store, text):
                named = "-" if league is None else os.fsdecode(league)
                source = [*_flags(size if league is None else {**given, **size}), "--", named]
                saved = store.out if out is None else folder
                saving = [f"--saved={saved}"] if out is not None or os.path.isdir(saved) else []
                flags = (*saving, *dict.fromkeys([*flags, *refusal]))
                return store.call(["replay", "--format=csv", *flags, *source], text).text

        return _results(store, folder, output, replay)


def _manifest(folder: str) -> bytes:
    """Empty if there is none, which the engine explains."""
    path = Path(folder, "run.json")
    return path.read_bytes() if path.is_file() else b""


def _python_for(folder: str) -> str | None:
    """Saved classes are played by this Python, which has this package."""
    return sys.executable if b"bandit_tournament._worker" in _manifest(folder) else None


def _replay_in(store: Store, folder: str, size: dict[str, int], *flags: str) -> str:
    flags = (*flags, *_flags({**size, "python": _python_for(folder)}))
    return store.call(["replay", "--format=csv", *flags, "--", folder]).text


def _replay_of(folder: str) -> Callable[..., str]:
    """Replays the league that a saved run keeps."""
    loaded = hash(_manifest(folder))

    def replay(size: dict[str, int], *flags: str) -> str:
        if hash(_manifest(folder)) != loaded:
            raise TournamentError(f"{folder} has changed since it was read\nhelp: load it again")
        with Store.opened() as store:
            return _replay_in(store, folder, size, *flags)

    return replay


def load(folder: PathLike, *, partial: bool = False) -> Results:
    """Opens a saved run, without changing it or running any of its code.

    With `partial`, it may be unfinished.
    """
    with Store.opened() as store:
        flags = [f"--out={store.out}", *(["--partial"] if partial else [])]
        output = store.call(["report", *flags, "--", os.fsdecode(folder)])
        return _results(store, store.out, output, _replay_of(os.path.abspath(folder)))


def verify(
    folder: PathLike,
    *,
    games: int | None = None,
    seed: int | None = None,
    league: PathLike | None = None,
    python: PathLike | None = None,
    no_programs: bool = False,
    threads: int | None = None,
    progress: Progress = True,
) -> Answer:
    """Replays up to 8 `games` of each match of a saved run, from what its folder keeps.

    This runs the folder's programs and classes, with your rights, unless `no_programs` is set.
    `agrees` is the answer, and `matches`, `files`, `versions` and `lacks` say what differs. If the
    folder has classes, `python` is by default this one. A `league` file replaces the folder's.
    """
    folder = os.fsdecode(folder)
    python = python or (_python_for(folder) if league is None else None)
    flags = _flags(dict(games=games, seed=seed, league=league, python=python, threads=threads))
    flags += ["--no-programs"] * no_programs
    with Store.opened() as store:
        output = store.call(["verify", "--format=json", *flags, "--", folder], "", progress)
        return Answer(json.loads(output.text))


def check(
    league: PathLike | None = None,
    *,
    gamblers: Any = None,
    casinos: Any = None,
    threads: int | None = None,
    **fields: Any,
) -> str:
    """Validates a league, given as for `run`, and runs its plug-ins through the contract suite.

    Returns what passed, and about how long the league would take.
    """
    with Store.opened() as store:
        source, text = _source(store, league, gamblers, casinos, _counted(fields))
        output = store.call(["check", *_flags(dict(threads=threads)), *source], text)
        if output.error:
            raise TournamentError(output.error)
        return output.text


def check_entries(
    path: PathLike, *, rules: PathLike | None = None, threads: int | None = None
) -> Answer:
    """Checks an entry, or a folder of them, as a class's league would. This runs them.

    `rules` is that league's file: by default, the nearest league.ron that has a `Folder`. A failure
    raises nothing: `valid` is false, and each of `entrants` has its `passed` and its `failure`.
    """
    path = os.fsdecode(path)
    # The command would take anything else for a league.
    if not (os.path.isdir(path) or path.lower().endswith((".py", ".luau", ".lua"))):
        fix = "name a .py or .luau file, or a folder; `check` takes a league"
        raise TournamentError(f"{path} is no entry, and no folder of them\nhelp: {fix}")
    if not os.path.exists(path):
        raise TournamentError(f"there is no {path}\nhelp: paths start from {os.getcwd()}")
    flags = _flags(dict(rules=rules, threads=threads))
    with Store.opened() as store:
        return Answer(json.loads(store.call(["check", "--format=json", *flags, "--", path]).text))


def merge(folders: PathLike | Sequence[PathLike], *, out: PathLike | None = None) -> Results:
    """Joins shards' folders, or those in one folder, into the results of a single run."""
    named = [folders] if isinstance(folders, (str, os.PathLike)) else folders
    with Store.opened() as store:
        folder = store.out if out is None else os.path.abspath(os.fsdecode(out))
        output = store.call(["merge", f"--out={folder}", "--", *map(os.fsdecode, named)])
        if out is not None:
            return _results(store, folder, output, _replay_of(folder))
        kept = store.keep(None)

        def replay(size: dict[str, int], *flags: str) -> str:
            with kept.reopened() as (store, _):
                if not os.path.isdir(store.out):
                    raise TournamentError("these games were too many to hold\nhelp: give `out`")
                return _replay_in(store, store.out, size, *flags)

        return _results(store, folder, output, replay)


def list_strategies(name: str | None = None) -> pd.DataFrame:
    """A row for each built-in strategy and family, or for those of this name, with its `params`."""
    with Store.opened() as store:
        output = store.call(["list", "--format=json", *([] if name is None else ["--", name])])
        return pd.DataFrame(json.loads(output.text))


def reproduce(
    *,
    full: bool = False,
    rounds: Counts | None = None,
    seed: int | None = None,
    out: PathLike | None = None,
    threads: int | None = None,
    progress: Progress = True,
) -> Answer:
    """Tests the claims of Dani and Hayes (2006). With `out`, it saves, resumes and draws."""
    flags = _flags(dict(rounds=rounds, seed=seed, out=out, threads=threads)) + ["--full"] * full
    with Store.opened() as store:
        output = store.call(["reproduce", "--format=json", *flags], "", progress)
        return Answer(json.loads(output.text))


def solve(
    arms: int,
    rounds: int,
    *,
    feedback: str = "bandit",
    casino: str = "adaptive",
    costs: str | None = None,
) -> Answer:
    """The exact value of a small game, with optimal strategies.

    `feedback` may be "full", `casino` "oblivious", and `costs` the allowed vectors: "00,01,10".
    """
    flags = _flags(dict(arms=arms, rounds=rounds, feedback=feedback, casino=casino, costs=costs))
    with Store.opened() as store:
        return Answer(json.loads(store.call(["solve", "--format=json", *flags]).text))


def exploit(
    gambler: str | type | Entrant,
    arms: int,
    rounds: int,
    *,
    search: bool = False,
    statistic: str | float | None = None,
    regret: str | None = None,
    switching_cost: float | None = None,
    delay: int | None = None,
    budget: int | float | None = None,
    games: int | None = None,
    seed: int | None = None,
    at_most: float | str | None = None,
    out: PathLike | None = None,
    threads: int | None = None,
    progress: Progress = True,
) -> Answer:
    """The most regret that an adaptive casino can force on a gambler.

    Without `search` it is exact, and for small games. With it, `attack` says whether `value` is
    "solved" or only "searched", `casino` is a spelling that `run` accepts, `phases` says what that
    does, and `figure` shows it with a typical game. `exceeds` says whether the regret is
    significantly above `at_most`, a number or a formula in K and T.
    """
    with Store.opened() as store:
        spelling, _ = Speller(store).spell(as_entrant(gambler), "gambler")
        if search and out is None:
            out = store.out
        values = dict(arms=arms, rounds=rounds, statistic=statistic, regret=regret, budget=budget)
        values.update(switching_cost=switching_cost, delay=delay)
        flags = _flags({**values, "games": games, "seed": seed, "out": out, "threads": threads})
        flags += _flags({"at_most": at_most}) + ["--search"] * search
        output = store.call(["exploit", "--format=json", *flags, "--", spelling], "", progress)
        return _drawn(store, output, None if out is None else Path(out), "policy.svg")


def _drawn(store: Store, output: Output, out: Path | None, figure: str) -> Answer:
    """An answer with its warnings, and the figure that went to `out`."""
    answer = Answer(json.loads(output.text))
    answer["warnings"] = [*map(store.tidy, answer.warnings), *store.warnings]
    if out is not None:
        drawing = out if out.is_file() else out / figure
        answer["figure"] = Figure(drawing.read_text(encoding="utf-8"))
    return answer


def _range(name: str, ends: Sequence[float | str] | None) -> str:
    if ends is None or isinstance(ends, str):
        return name if ends is None else f"{name}={ends}"
    if not isinstance(ends, Sized) or len(ends) != 2:
        raise TournamentError(f"`{name}` cannot range over {ends!r:.100}\nhelp: give (low, high)")
    return f"{name}={ends[0]}..{ends[1]}"


def _retuned(entrant: Entrant, chosen: list[dict[str, Any]]) -> Entrant:
    """An entrant that holds a class, with the values that a tuning chose."""
    params = dict(entrant.params or {})
    is_wrapper = not isinstance(entrant.strategy, type)
    inner = []
    for one in chosen:
        name, value = one["name"], int(one["value"]) if one["whole"] else one["value"]
        if is_wrapper and name not in params:
            inner.append({**one, "name": name.removeprefix("inner_")})
        else:
            params[name] = f"{value}*({params[name]})" if one["factor"] else value
    if is_wrapper:
        params["gambler"] = _retuned(listed(params["gambler"])[0], inner)
    return replace(entrant, params=params)


def tune(
    gambler: str | type | Entrant,
    arms: int,
    rounds: int,
    *,
    over: Mapping[str, Sequence[float | str] | None] | Sequence[str] | None = None,
    against: Any = None,
    statistic: str | float | None = None,
    regret: str | None = None,
    switching_cost: float | None = None,
    delay: int | None = None,
    budget: int | float | None = None,
    games: int | None = None,
    seed: int | None = None,
    out: PathLike | None = None,
    threads: int | None = None,
    progress: Progress = True,
) -> Answer:
    """The parameters with which a gambler has the least regret against its worst casino.

    `over` names them, with their ranges if you like: {"gamma": (1e-3, 1)}. `against` lists casinos
    as `run` does. The answer's `gambler` is an entrant for `run`, `value` and `default_value` are
    from fresh games, and `figure` shows the regret against the parameters.
    """
    with Store.opened() as store:
        speller, entrant = Speller(store), as_entrant(gambler)
        spelling, _ = speller.spell(entrant, "gambler")
        has_class = bool(store.names)
        casinos = [] if against is None else listed(against)
        named = [over] if isinstance(over, str) else over or ()
        ranges = named if isinstance(named, Mapping) else dict.fromkeys(named)
        out = store.out if out is None else out
        values = dict(arms=arms, rounds=rounds, statistic=statistic, regret=regret, budget=budget)
        values.update(switching_cost=switching_cost, delay=delay)
        flags = _flags({**values, "games": games, "seed": seed, "out": out, "threads": threads})
        flags += [f"--over={_range(name, ends)}" for name, ends in ranges.items()]
        flags += [f"--against={speller.spell(one, 'casino')[0]}" for one in casinos]
        output = store.call(["tune", "--format=json", *flags, "--", spelling], "", progress)
        answer = _drawn(store, output, Path(out), "landscape.svg")
        if has_class:
            answer["gambler"] = _retuned(entrant, answer.params)
        return answer
