"""A league's results, as DataFrames and figures."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _figures, _frames, _paper_tables
from ._engine import TournamentError, TournamentWarning
from ._figures import Figure
from ._values import whole

if TYPE_CHECKING:
    import pandas as pd

_TABLES = ("matches", "standings", "growth", "growth_in_arms", "curves", "games", "pulls")
#: The files that an older report lacks, as they are when empty.
_NEWER = {
    "comparisons.csv": b"division,statistic,a,b,rounds,difference,low,high,decided\n",
    "best_arm.csv": b"gambler,casino,rounds,games,tied_games,rate,se,low,high,few_games\n",
    "tables.json": b'{"tables": []}',
    "plots.json": b'{"plots": {}}',
}


class ForfeitWarning(TournamentWarning):
    """An entrant broke the rules, and is left out of the standings."""


class Answer(dict[str, Any]):
    """What the command prints as JSON. Its keys are attributes too."""

    @property
    def warnings(self) -> list[str]:
        """Whatever may make its numbers misleading."""
        return list(self.get("warnings", ()))

    def __getattr__(self, key: str) -> Any:
        try:
            return self[key]
        except KeyError:
            raise AttributeError(f"{key!r} is not one of {', '.join(self)}") from None


class Results:
    """Each DataFrame has the columns of the CSV file of its name."""

    def __init__(self, folder: str, text: str, replay: Callable[..., str] | None = None) -> None:
        # Read at once, since a later run may write to the same folder.
        home = Path(folder)
        self._tables = {name: (home / f"{name}.csv").read_bytes() for name in _TABLES}
        for name, empty in _NEWER.items():
            file = home / name
            self._tables[file.stem] = file.read_bytes() if file.exists() else empty
        plots = json.loads(self._tables.pop("plots"))["plots"]
        self._text, self._replay = text, replay
        page = (home / "report.html").read_text(encoding="utf-8")
        title = page.partition("<h1>")[2].partition("</h1>")[0]
        summary = page.partition("</nav>")[2].partition('<section id="figures">')[0]
        self._summary = f"<p><b>{title}</b></p>" + re.sub(r"(</?)h2", r"\1h4", summary)
        #: What `tournament run --format json` prints.
        self.json: dict[str, Any] = json.loads((home / "results.json").read_bytes())
        #: Each has `side`, `name`, `game`, `round`, and the `error` with its traceback.
        self.forfeits = [Answer(forfeit) for forfeit in self.json["forfeits"]]
        #: Whatever may make the numbers misleading.
        self.warnings: list[str] = [*self.json.get("warnings", ()), *_frames.doubts(self.json)]
        subjects = json.loads((home / "figures.json").read_bytes())
        self._subjects = {Path(file).stem: subject for file, subject in subjects.items()}
        #: By the names of their files.
        self.figures = {
            name: Figure(
                (home / "figures" / f"{name}.svg").read_text(encoding="utf-8"), plots.get(name)
            )
            for name in self._subjects
        }

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_replay": None}

    def _frame(self, name: str) -> pd.DataFrame:
        return _frames.frame(name, self._tables, self.json)

    @cached_property
    def matches(self) -> pd.DataFrame:
        """With the intervals of the mean and of the pseudo-regret, which the CSV file lacks."""
        return _frames.with_intervals(self._frame("matches"), self.json)

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        """The difference between the scores of each pair of gamblers, `a` and `b`."""
        return self._frame("comparisons")

    @cached_property
    def standings(self) -> pd.DataFrame:
        return self._frame("standings")

    @cached_property
    def grades(self) -> pd.DataFrame:
        """A row for each entrant, with its rank or its fault. Needs a `Folder`, or a `time`."""
        return _frames.records(self.json, "grades")

    @cached_property
    def stopping(self) -> pd.DataFrame:
        """How far each ranking was settled, and in how many games. Empty unless `UntilDecided`."""
        return _frames.records(self.json, "stopping")

    @cached_property
    def bounds(self) -> pd.DataFrame:
        """The verdict on each gambler's `bound`, at each size. Empty if none states one."""
        return _frames.records(self.json, "bounds")

    @cached_property
    def growth(self) -> pd.DataFrame:
        return self._frame("growth")

    @cached_property
    def growth_in_arms(self) -> pd.DataFrame:
        return self._frame("growth_in_arms")

    @cached_property
    def curves(self) -> pd.DataFrame:
        """The regret so far, over only the first 256 games of each match."""
        return self._frame("curves")

    @cached_property
    def games(self) -> pd.DataFrame:
        return self._frame("games")

    @cached_property
    def pulls(self) -> pd.DataFrame:
        """Each arm's share of the pulls, over only the first 256 games of each match."""
        return self._frame("pulls")

    @cached_property
    def best_arm(self) -> pd.DataFrame:
        """The rate of pulling the best arm in hindsight, over the same games as `pulls`."""
        return self._frame("best_arm")

    def table(self, name: str = "standings") -> _paper_tables.Table:
        """A table for a paper, with its `latex`, its `markdown` and `save`.

        The others are by-t, by-k, comparisons, matches, best-arm, growth, bounds and tunings.
        """
        return _paper_tables.find(name, json.loads(self._tables["tables"])["tables"])

    def figure(self, *words: str) -> Figure:
        """The one figure whose name holds these words, such as `figure("over time", "mean")`.

        A casino's exact name wins. Figures of regret over time, and of the pulls, come from only
        the first 256 games of each match.
        """
        casinos = {match["casino"] for match in self.json["matches"]}
        return self.figures[_figures.find(words, self._subjects, casinos)]

    def plot(self, *words: str, **how: Any) -> Any:
        """Draws `figure(*words)` with Matplotlib, and returns its axes: see `Figure.plot`."""
        return self.figure(*words).plot(**how)

    def replay(
        self,
        gambler: str,
        casino: str,
        game: int | str = 1,
        *,
        arms: int | None = None,
        rounds: int | None = None,
        stand_in: bool = False,
        no_programs: bool = False,
    ) -> pd.DataFrame:
        """One game, round by round. `game` counts from 1, or is "worst".

        It is at the largest of the league's sizes that has these `arms` and `rounds`. A leapt game
        has no rounds: `stand_in` shows another, of the same distribution. For results that were
        loaded or merged, this runs the folder's programs and classes, with your rights, unless
        `no_programs` is set.
        """
        if self._replay is None:
            raise TournamentError(
                "these results have no league\nhelp: replay what `run` or `load` returns"
            )
        size = self._size(whole(arms), whole(rounds))
        flags = [f"--gambler={gambler}", f"--casino={casino}", f"--game={game}"]
        flags += ["--stand-in"] * stand_in + ["--no-programs"] * no_programs
        try:
            rows = self._replay(size, *flags)
        except TournamentError as error:
            cause, flag, _ = str(error).partition("add --stand-in")
            if not flag:
                raise
            fix = "pass stand_in=True, and a game's number, to see a game of the same distribution"
            raise type(error)(cause + fix) from None
        return _frames.read_csv(rows.encode())

    def _size(self, arms: int | None, rounds: int | None) -> dict[str, int]:
        """The fields that narrow the league to one of its sizes."""
        sizes = sorted({(one["arms"], one["rounds"]) for one in self.json["matches"]})
        fitting = [(k, t) for k, t in sizes if arms in (None, k) and rounds in (None, t)]
        if not fitting:
            known = "; ".join(f"arms={k}, rounds={t}" for k, t in sizes)
            raise TournamentError(f"the league has no such size\nhelp: it has {known}")
        return {} if arms is rounds is None else dict(zip(("arms", "rounds"), fitting[-1]))

    def _unshown(self, shown: str) -> list[str]:
        """The warnings that a text lacks, however its lines are broken."""
        shown = "".join(shown.split())
        return [f"warning: {one}" for one in self.warnings if "".join(one.split()) not in shown]

    def __repr__(self) -> str:
        return "\n".join([self._text, *self._unshown(self._text)])

    def _repr_html_(self) -> str:
        """The report's summary, in which names are already escaped."""
        style = 'style="white-space: pre-wrap"'
        unshown = self._unshown(html.unescape(self._summary))
        return self._summary + "".join(f"<pre {style}>{html.escape(one)}</pre>" for one in unshown)


def forfeit_text(forfeit: Answer) -> str:
    place = f"in game {forfeit.game}" if forfeit.game == forfeit.last_game else "in a batch"
    return (
        f"{forfeit.side} `{forfeit.name}` forfeits {place}, round {forfeit.round}: {forfeit.error}"
    )
