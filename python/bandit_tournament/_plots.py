"""Drawing what a figure shows, as plots.json has it, on Matplotlib's axes."""

from __future__ import annotations

import math
import os
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._engine import TournamentError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Json = Mapping[str, Any]

#: In inches: a column of ICML's and AISTATS's pages.
COLUMN = 3.25
_POINTS = 8
#: About how many characters of that size an inch holds.
_LETTERS = 15
_MARKERS = "os^D"
#: Matplotlib's carets for each axis's low and high end, with their bases at the point.
_ARROWS: dict[str, Any] = {"x": (8, 9), "y": (11, 10)}
_SHADES = ["#ffffd9", "#7fcdbb", "#1d91c0", "#081d58"]
_GREY = "#666666"
#: Names are text, even with a `$` in them.
_LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
#: Text stays text, and nothing depends on the clock or on chance.
_SAVING: Any = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "tournament"}
_UNDATED: dict[str, Any] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}, ".png": {}}


def _wrapped(text: str, inches: float) -> str:
    return textwrap.fill(text, max(int(inches * _LETTERS), 8), break_on_hyphens=False)


def _line_style(pen: Json) -> dict[str, Any]:
    is_hollow, shape = divmod(pen["marker"], len(_MARKERS))
    dashes = [float(length) / pen["width"] for length in pen["dash"].split() if length != "none"]
    return {
        "color": pen["colour"],
        "linestyle": (0, dashes) if dashes else "-",
        "linewidth": 1,
        "marker": _MARKERS[shape],
        "markersize": 4,
        "markerfacecolor": "white" if is_hollow else pen["colour"],
    }


def _scale(ax: Axes, **axes: Json) -> None:
    for letter, axis in axes.items():
        ax.set(**{f"{letter}scale": "log" if axis["log"] else "linear"})
        ax.set(**{f"{letter}lim": (axis["low"], axis["high"])})
    ax.grid(color="#e6e6e6", linewidth=0.6)
    ax.set_axisbelow(True)


def _ends(ends: Sequence[Sequence[float | None]], axis: Json) -> tuple[list[float], list[float]]:
    """An end that the games cannot bound runs off the axis."""
    lows = [axis["low"] if one[0] is None else max(one[0], axis["low"]) for one in ends]
    return lows, [axis["high"] if one[-1] is None else one[-1] for one in ends]


def _intervals(ax: Axes, places: Any, ends: Any, along: str, axis: Json, colour: str) -> None:
    """Lines along x or y, with an arrow at each end that the axis cuts short."""
    lines = ax.hlines if along == "x" else ax.vlines
    lines(places, *_ends(ends, axis), color=colour, linewidth=1)
    for end, edge, sign in (0, axis["low"], -1), (-1, axis["high"], 1):
        for place, one in zip(places, ends):
            if one[end] is None or sign * one[end] > sign * edge:
                at = (edge, place) if along == "x" else (place, edge)
                ax.scatter(*at, s=20, marker=_ARROWS[along][end], color=colour, clip_on=False)


def _legend(ax: Axes, handles: Sequence[Any], names: Sequence[str], width: float) -> None:
    """Below the axes, where it hides nothing."""
    from matplotlib.transforms import offset_copy

    names = [_wrapped(name, width - 1.1) for name in names]
    longest = max(len(line) for name in names for line in name.split("\n"))
    labels = max(label.get_text().count("\n") for label in [ax.xaxis.label, *ax.get_xticklabels()])
    drop = (3 + 1.2 * labels) * ax.xaxis.label.get_fontproperties().get_size_in_points()
    below = offset_copy(ax.transAxes, ax.figure.figure, y=-drop, units="points")
    legend = ax.legend(
        handles,
        # Matplotlib would leave out a name that starts with `_`.
        ["name"] * len(names),
        ncols=max(1, int((width - 0.6) / (0.6 + longest / _LETTERS))),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        frameon=False,
        handlelength=3,
    )
    for text, name in zip(legend.get_texts(), names):
        text.set(text=name, **_LITERAL)


def _lines(ax: Axes, marks: Json, width: float) -> None:
    _scale(ax, x=marks["x"], y=marks["y"])
    handles, names = [], []
    for series in marks["series"]:
        (xs, ys), style = np.reshape(series["points"], (-1, 2)).T, _line_style(series["pen"])
        handles += ax.plot(xs, ys, markevery=series["marked"], label=series["name"], **style)
        names.append(series["name"])
        for kind, ends in (series["spread"] or {}).items():
            if kind == "band":
                lows, highs = _ends(ends, marks["y"])
                ax.fill_between(xs, lows, highs, color=style["color"], alpha=0.22, linewidth=0)
            else:
                known = [at for at, one in enumerate(ends) if any(end is not None for end in one)]
                bars = [ends[at] for at in known]
                _intervals(ax, xs[known], bars, "y", marks["y"], style["color"])
        if series["bound"]:
            style.update(linestyle=(0, (8, 4)), linewidth=0.7, markevery=[0])
            handles += ax.plot(*np.transpose(series["bound"]), **style)
            names.append("its stated bound")
    for guide in marks["guides"]:
        ax.plot(*np.transpose(guide["ends"]), ":", color=_GREY, linewidth=0.7)
        place: Any = {"xycoords": ("axes fraction", "data"), "va": "center"}
        ax.annotate(guide["name"], (1.01, guide["ends"][1][1]), color=_GREY, **place)
    if places := marks["places"]:
        labels = [_wrapped(place, (width - 0.7) / len(places)) for place in places]
        ax.set_xticks(range(len(places)), labels, **_LITERAL)
    _legend(ax, handles, names, width)


def _name_rows(ax: Axes, rows: Sequence[str], width: float) -> float:
    """Returns about how many inches are left beside them."""
    names = [_wrapped(row, 0.38 * width) for row in rows]
    ax.set_yticks(range(len(rows)), names, **_LITERAL)
    ax.set_ylim(len(rows) - 0.5, -0.5)
    return width - 0.3 - max(len(line) for name in names for line in name.split("\n")) / _LETTERS


def _cells(ax: Axes, marks: Json, width: float) -> None:
    from matplotlib import colors

    shading, cells, columns = marks["shading"], marks["cells"], marks["columns"]
    ends = shading["low"], max(shading["high"], shading["low"] + 1e-12)
    logarithm = (lambda x: np.log1p(np.maximum(x, 0)), np.expm1)
    norm = colors.FuncNorm(logarithm, *ends) if shading["log"] else colors.Normalize(*ends)
    values = [[math.nan if cell is None else cell["value"] for cell in row] for row in cells]
    shades = colors.LinearSegmentedColormap.from_list("tournament", _SHADES)
    across, down = range(len(columns)), range(len(cells))
    mesh = ax.pcolormesh(across, down, values, cmap=shades, norm=norm, shading="nearest")
    room = _name_rows(ax, marks["rows"], width) / len(columns)
    is_level = all(len(word) <= room * _LETTERS for name in columns for word in name.split())
    names = [_wrapped(name, room if is_level else 1.5) for name in columns]
    ax.set_xticks(across, names, rotation=0 if is_level else 90, **_LITERAL)
    filled = [(x, y, cells[y][x]) for y in down for x in across if cells[y][x]]
    if any(len(cell["text"]) > room * _LETTERS for _, _, cell in filled):
        ax.figure.colorbar(mesh, ax=ax, format=f"{{x:g}}{shading['unit']}")
        return
    for x, y, cell in filled:
        ink = "white" if norm(cell["value"]) > 0.68 else "black"
        ax.text(x, y, cell["text"], color=ink, ha="center", va="center", **_LITERAL)


def _scores(ax: Axes, marks: Json, width: float) -> None:
    _scale(ax, x=marks["x"])
    panels, handles = marks["panels"], []
    for at, panel in enumerate(panels):
        ys = np.arange(len(marks["rows"])) + 0.25 * (at - (len(panels) - 1) / 2)
        _intervals(ax, ys, panel["scores"], "x", marks["x"], f"C{at}")
        values = [score[1] for score in panel["scores"]]
        style: Any = {"markersize": 4, "label": panel["name"], "clip_on": False}
        handles += ax.plot(values, ys, f"C{at}{_MARKERS[at]}", **style)
        for value, y, text in zip(values, ys, panel["texts"]):
            if text.endswith("*"):
                ax.annotate("*", (value, y), (3, 0), textcoords="offset points", va="center")
    room = _name_rows(ax, marks["rows"], width)
    _legend(ax, handles, [panel["name"] for panel in panels], room + 0.6)


def _bands(ax: Axes, panel: Json, width: float) -> None:
    _scale(ax, x=panel["x"], y=panel["y"])
    xs, colour = [x for x, _ in panel["points"]], panel["pen"]["colour"]
    levels = np.transpose([levels for _, levels in panel["points"]])
    for outer in (0, 1):
        ax.fill_between(xs, levels[outer], levels[4 - outer], color=colour, alpha=0.22, linewidth=0)
    ax.plot(xs, levels[2], color=colour, linewidth=1, label=panel["name"])
    ax.set_title(_wrapped(panel["name"], width - 0.6), **_LITERAL)


def _height(kind: str, marks: Any, width: float) -> float:
    """In inches, with room for a title and labels."""
    if kind == "lines":
        return min(0.55 * width, 2.4) + 1.0 + 0.16 * len(marks["series"])
    lines = max(_wrapped(row, 0.38 * width).count("\n") + 1 for row in marks["rows"])
    return float(1.4 + len(marks["rows"]) * max(0.14 * lines + 0.06, 0.3 * (kind == "scores")))


def _new_axes(kind: str, marks: Any, width: float, is_shown: bool) -> list[Axes]:
    from matplotlib.figure import Figure

    count = len(marks) if kind == "bands" else 1
    columns = min(count, max(1, int(width / 1.5)))
    rows = math.ceil(count / columns)
    height = 0.7 + 1.3 * rows if kind == "bands" else _height(kind, marks, width)
    if is_shown:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=(width, height), layout="constrained")
    else:
        figure = Figure(figsize=(width, height), layout="constrained")
    axes = [figure.add_subplot(rows, columns, at + 1) for at in range(count)]
    for ax in axes:
        ax.tick_params(which="both", labelsize=_POINTS)
    return axes


def _matplotlib() -> Any:
    try:
        import matplotlib
    except ImportError:
        fix = "pip install matplotlib"
        raise TournamentError(f"this needs Matplotlib\nhelp: {fix}") from None
    return matplotlib


def plot(
    content: Json, ax: Any, width: float, texts: Mapping[str, str | None], is_shown: bool = True
) -> Any:
    """`texts` replace the title and labels, and only they are read as Matplotlib's mathematics."""
    [(kind, marks)] = content["marks"].items()
    if not 2 <= width <= 12:
        raise TournamentError(f"a figure cannot be {width} wide\nhelp: give from 2 to 12 inches")
    sizes = ["font.size", "axes.titlesize", "axes.labelsize", "legend.fontsize", "figure.titlesize"]
    # A user's own axes keep the user's own style.
    style = dict.fromkeys([*sizes, "figure.labelsize"], _POINTS) if ax is None else {}
    with _matplotlib().rc_context(style):
        axes = _new_axes(kind, marks, width, is_shown) if ax is None else list(np.ravel(ax))
        wanted = len(marks) if kind == "bands" else 1
        if len(axes) != wanted:
            raise TournamentError(f"this figure needs {wanted} axes\nhelp: pass that many as `ax`")
        figure, first = axes[0].figure, axes[0]
        if ax is not None:
            width = first.get_position().width * figure.figure.get_figwidth() + 0.6

        def label(setter: Any, key: str, room: float) -> None:
            if (given := texts[key]) is None:
                setter(_wrapped(content[key], room), **_LITERAL)
            elif given:
                setter(given)

        if kind != "bands":
            label(first.set_xlabel, "x_label", width - 0.6)
            label(first.set_ylabel, "y_label", 2.0)
            label(figure.suptitle if ax is None else first.set_title, "title", width)
            {"lines": _lines, "cells": _cells, "scores": _scores}[kind](first, marks, width)
            return first
        for one, panel in zip(axes, marks):
            _bands(one, panel, 2.0 if ax is None else width)
            if ax is not None:
                label(one.set_xlabel, "x_label", width)
                label(one.set_ylabel, "y_label", 2.0)
        if ax is None:
            label(figure.supxlabel, "x_label", width)
            label(figure.supylabel, "y_label", 2.0)
        if ax is None or texts["title"]:
            label(figure.suptitle, "title", width)
        return np.array(axes, dtype=object)


def save(
    content: Json, path: str | os.PathLike[str], width: float, texts: Mapping[str, str | None]
) -> None:
    ending = Path(path).suffix.lower()
    if ending not in _UNDATED:
        fix = "name a file that ends in .pdf, .png or .svg"
        raise TournamentError(f"{os.fspath(path)} is no kind of figure\nhelp: {fix}")
    with _matplotlib().rc_context(_SAVING):
        figure = np.ravel(plot(content, None, width, texts, is_shown=False))[0].figure
        figure.savefig(path, dpi=600, metadata=_UNDATED[ending])
