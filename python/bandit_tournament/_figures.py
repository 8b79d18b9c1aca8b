"""Figures, and finding one by what it shows."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ._engine import TournamentError

_TERM = re.compile(
    r"(?:(?<![^\W_])[+-])?\d+(?:\.\d+)?(?:e[+-]?\d+)?"  # a number, with its sign
    r"|[^\W_]+"  # a word, in any script
    r'|[^\w\s.,:()\[\]{}"-]'  # a symbol that is more than punctuation
    r"|(?<!\w)-|-(?!\w)"  # a minus that is no hyphen
)
_PART_OF_A_STEM = re.compile(r"[a-z0-9]+(-[a-z0-9]+)+")
_FILLER = {"against", "of", "by"}


@dataclass(frozen=True)
class Figure:
    """A drawing, which displays itself in a notebook."""

    svg: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        if Path(path).suffix.lower() != ".svg":
            raise TournamentError("a figure is SVG\nhelp: name a file that ends in .svg")
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


def _terms(text: str) -> set[str]:
    return set(_TERM.findall(text.lower()))


def _holding(words: Sequence[str], subjects: Mapping[str, str]) -> list[str]:
    """The figures that have all these words; or those that have no others, if any do."""

    def holds(name: str, word: str) -> bool:
        is_in_stem = _PART_OF_A_STEM.fullmatch(word) and f"-{word}-" in f"-{name}-"
        return bool(is_in_stem) or _terms(word) <= _terms(subjects[name])

    found = [name for name in subjects if all(holds(name, word) for word in words)]
    wanted = _terms(" ".join(words)) | _FILLER
    return [name for name in found if _terms(subjects[name]) <= wanted] or found


def _candidates(
    words: Sequence[str], subjects: Mapping[str, str], casinos: Collection[str]
) -> list[str]:
    def against(casino: str, others: Sequence[str]) -> list[str]:
        parts = {name: subject.partition(" against ") for name, subject in subjects.items()}
        kinds = {name: f"{kind} against" for name, (kind, _, own) in parts.items() if own == casino}
        return _holding(others, kinds)

    text = " ".join(words)
    exact = [name for name, subject in subjects.items() if subject == text]
    if exact or text in subjects:
        return exact or [text]
    named = [at for at in reversed(range(len(words))) if words[at] in casinos]
    for at in named:
        if found := against(words[at], [*words[:at], *words[at + 1 :]]):
            return found
    if named:
        # That casino has no such figure, and one with a like name must not stand in.
        return _holding(
            words, {name: one for name, one in subjects.items() if " against " not in one}
        )
    for casino in sorted(casinos, key=len, reverse=True):
        if text.endswith(f" {casino}") and (found := against(casino, [text[: -len(casino)]])):
            return found
    return _holding(words, subjects)


def find(words: Sequence[str], subjects: Mapping[str, str], casinos: Collection[str]) -> str:
    """The name of the one figure that the words mean. `subjects` says what each name shows."""
    found = _candidates(words, subjects, casinos)
    if len(found) != 1:
        choices = ", ".join(repr(subjects[name]) for name in found or subjects)
        raise TournamentError(f"{len(found)} figures match {words}\nhelp: choose from {choices}")
    return found[0]
