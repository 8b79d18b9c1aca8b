"""Tables for a paper, and figures on Matplotlib's axes."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection

import bandit_tournament as bt
from bandit_tournament._engine import binary

#: Matplotlib would drop the first from a legend, and fail to read the second as mathematics.
NAMES = ["_mine", r"$\nosuch$"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("paper") / "results"
    gamblers = dict(zip(NAMES, ["Exp3", "Uniform"]))
    bt.run(arms=2, rounds=[20, 40], games=50, gamblers=gamblers, casinos="V", out=out)
    return out


@pytest.fixture(scope="module")
def results(folder):
    yield bt.load(folder)
    pyplot.close("all")


def test_a_table_is_the_one_that_the_command_prints(results, folder, tmp_path):
    for form, ending in [("latex", "tex"), ("markdown", "md")]:
        command = [binary(), "report", folder, "--table=by-t", f"--format={form}"]
        results.table("by_t").save(tmp_path / f"t.{ending}")
        assert (tmp_path / f"t.{ending}").read_bytes() == subprocess.check_output(command)
    for name, words in [("by-k", "several `arms`"), ("nothing", "choose from standings")]:
        with pytest.raises(bt.TournamentError, match=words):
            results.table(name)


def test_a_plot_returns_axes_that_hold_the_results_numbers(results):
    ax = results.plot("growth", "V", title="", x_label="$T$")
    assert isinstance(ax, Axes) and (ax.get_xlabel(), ax.get_yscale()) == ("$T$", "log")
    for name, line, key in zip(NAMES, ax.lines, ax.get_legend().get_texts()):
        own = results.matches[results.matches.gambler == name]
        np.testing.assert_array_equal(line.get_xydata(), own[["rounds", "mean"]])
        assert key.get_text().startswith(name)
    _, mine = pyplot.subplots()
    assert results.plot("best arm by horizon", ax=mine) is mine
    rates = results.best_arm[results.best_arm.gambler == NAMES[0]].rate
    np.testing.assert_array_equal(mine.lines[0].get_ydata(), rates)


def test_every_kind_of_figure_is_drawn_with_its_names_as_text(results, tmp_path):
    for name, figure in results.figures.items():
        figure.save(tmp_path / "figure.svg", width=4)
        assert "casinos" in name or NAMES[1] in (tmp_path / "figure.svg").read_text(), name


def test_a_heat_map_of_two_parameters_has_each_mean():
    swept = "Exp3(eta: [0.1, 0.2, 0.4], gamma: [0.05, 0.3])"
    results = bt.run(arms=2, rounds=20, games=9, gamblers=swept, casinos="V")
    means = results.matches.pivot(index="gamma", columns="eta", values="mean")
    shaded = results.plot("heat map", "eta", "gamma").collections[0].get_array()
    np.testing.assert_array_equal(shaded.reshape(2, 3), means)
    assert "The mean of the regret by eta" in results.figure("regret by eta", "V").caption


def test_an_interval_with_no_end_has_an_arrow():
    for games, arrows in (100, 2), (1000, 0):
        results = bt.run(
            arms=2,
            rounds=20,
            games=games,
            quantiles=[0.99],
            gamblers=["Exp3", "Uniform"],
            casinos="V",
        )
        ax = results.plot("standings of gamblers")
        drawn = [one for one in ax.collections if isinstance(one, PathCollection)]
        assert [one.get_offsets()[0][0] for one in drawn] == arrows * [ax.get_xlim()[1]]


def test_a_saved_pdf_embeds_its_font_and_has_the_same_bytes(results, tmp_path):
    for name in "ab":
        results.figure("tails").save(tmp_path / f"{name}.pdf")
    first, second = ((tmp_path / f"{name}.pdf").read_bytes() for name in "ab")
    assert first == second and b"/FontFile2" in first and b"/Type3" not in first
    with pytest.raises(bt.TournamentError, match="no kind of figure"):
        results.figure("tails").save(tmp_path / "a.gif")


def test_without_matplotlib_only_drawing_is_refused(results, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    results.figure("tails").save(tmp_path / "a.svg")
    assert (tmp_path / "a.svg").read_text() == results.figure("tails").svg
    with pytest.raises(bt.TournamentError, match="needs Matplotlib"):
        results.plot("tails")


def test_the_manuals_example_runs(folder, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/publishing.md").read_text()
    monkeypatch.chdir(folder.parent)
    exec(page.split("```python\n")[1].split("```")[0], {"bt": bt})
    assert Path("by-t.tex").exists() and Path("tails.pdf").exists()
