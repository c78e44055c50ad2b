"""What the questions return. Numbers are Python integers, and ω is `math.inf`."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal

from . import _core

Number = int | float


@dataclass(frozen=True)
class Repeat:
    times: int
    steps: tuple[str | Repeat, ...]


@dataclass(frozen=True)
class Run:
    """`source` lists the counters that are not zero."""

    source: dict[str, int]
    steps: tuple[str | Repeat, ...]

    def __iter__(self) -> Iterator[str]:
        """The transitions one by one. There can be astronomically many."""
        return _expand(self.steps)


@dataclass(frozen=True)
class Witness(Run):
    """`final` lists the places that are marked at the end."""

    final: dict[str, int]
    length: int
    text: str


@dataclass(frozen=True)
class Answer:
    id: str
    verdict: Literal["reachable", "unreachable", "holds", "violated", "unknown"]
    engine: str
    seconds: float
    witness: Witness | None
    reason: str
    invariants: tuple[str, ...]
    #: If one was asked for, the certificate for all answers of the call.
    certificate: str | None = field(repr=False)
    #: Whether the verdict is sure to hold with what `Net.ignored` lists, too.
    carries_over: bool = True
    #: Whether the checker has accepted the evidence.
    checked: bool = False
    #: What else a person should know about it, a sentence each.
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        """True for "reachable" and "holds". An unknown verdict is neither, and raises LimitReached."""
        if self.verdict == "unknown":
            raise _core.LimitReached(self.reason)
        return self.verdict in ("reachable", "holds")

    def _repr_html_(self) -> str:
        rows = [("always", invariant) for invariant in self.invariants] or [("because", self.reason)]
        if self.witness:
            rows = [("from", str(self.witness.source)), ("run", self.witness.text), ("to", str(self.witness.final))]
        return _table([(self.id, self.verdict), *rows, *(("note", note) for note in self.notes)])


class Bounds(dict[str, Number | None]):
    """The bound of each sum, or None if a limit came first."""

    #: Whether the checker has accepted the evidence for every bound.
    checked: bool = False
    #: If one was asked for, the certificate for the bounds that were found.
    certificate: str | None = None


class DeadTransitions(list[str]):
    """The ids of the transitions that can never fire."""

    #: Whether the checker has accepted the evidence, for these and for all the others.
    checked: bool = False


@dataclass(frozen=True)
class CheckReport:
    accepted: bool
    #: By query: the step that fails.
    rejections: dict[str, str]

    def __bool__(self) -> bool:
        return self.accepted


@dataclass(frozen=True)
class Firing:
    before: tuple[Number, ...]
    action: str
    after: tuple[Number, ...]


@dataclass(frozen=True)
class Atom:
    """Any number of the firings if it is a star, and otherwise its one firing at most once."""

    star: bool
    firings: tuple[Firing, ...]


@dataclass(frozen=True)
class Ideal:
    source: tuple[Number, ...]
    product: tuple[Atom, ...]
    target: tuple[Number, ...]
    witness: Run | None
    text: str


@dataclass(frozen=True)
class Ideals:
    counters: tuple[str, ...]
    ideals: tuple[Ideal, ...]
    #: If a limit came first, the ideals may be neither all nor maximal.
    partial: bool
    #: Whether the checker has confirmed that no run was lost.
    checked: bool = False

    def _repr_html_(self) -> str:
        heading = ("partial, over" if self.partial else "over", ", ".join(self.counters))
        rows = [(f"I{i}", ideal.text) for i, ideal in enumerate(self.ideals[:50], 1)]
        return _table([heading, *rows, ("in all", str(len(self.ideals)))])


class Closure:
    """The subwords of the runs' words. `str` gives a regular expression."""

    def __init__(self, core: _core.Closure) -> None:
        self._core = core
        data = json.loads(core.json())
        self.partial: bool = data["partial"]
        #: Whether the checker has confirmed that no run was lost.
        self.checked: bool = data["checked"]
        #: Each atom is {"star": labels} or {"optional": label}.
        self.products: list[list[dict[str, Any]]] = data["products"]

    def __contains__(self, word: Sequence[str]) -> bool:
        return self._core.contains(list(word))

    def separating_word(self, other: Closure, settings: _core.Settings = _core.Settings()) -> list[str] | None:
        """A word of this closure that the other lacks, or None if it includes this one."""
        return _core.separating_word(self._core, other._core, settings)

    def __str__(self) -> str:
        return self._core.text()

    def __repr__(self) -> str:
        return f"<vasco.Closure{' (partial)' if self.partial else ''}: {self}>"


def _table(rows: list[tuple[str, str]]) -> str:
    cells = (f'<tr><th>{escape(name)}</th><td style="text-align: left">{escape(text)}</td></tr>' for name, text in rows)
    return f"<table>{''.join(cells)}</table>"


def _expand(steps: tuple[str | Repeat, ...]) -> Iterator[str]:
    for step in steps:
        if isinstance(step, str):
            yield step
        else:
            for _ in range(step.times):
                yield from _expand(step.steps)


def number(text: str) -> Number:
    return math.inf if text == "ω" else _core.integer(text)


def make_steps(items: list[Any]) -> tuple[str | Repeat, ...]:
    return tuple(item if isinstance(item, str) else Repeat(_core.integer(item["repeat"]), make_steps(item["steps"]))
                 for item in items)


def make_marking(data: dict[str, str]) -> dict[str, int]:
    return {place: _core.integer(tokens) for place, tokens in data.items()}


def make_run(data: dict[str, Any]) -> Run:
    return Run(make_marking(data["source"]), make_steps(data["steps"]))


def make_answer(raw: tuple[str, str, int, list[int]], places: list[str], certificate: str | None = None) -> Answer:
    line, text, length, final = raw
    data = json.loads(line)
    witness = None
    if "witness" in data:
        run = make_run(data["witness"])
        witness = Witness(run.source, run.steps, {p: n for p, n in zip(places, final) if n}, length, text)
    return Answer(data["id"], data["verdict"], data["engine"], data["seconds"], witness, data.get("reason", ""),
                  tuple(data.get("invariants", ())), certificate, checked=data["checked"],
                  notes=tuple(data.get("notes", ())), carries_over=data.get("carries_over", True))


def make_ideals(line: str, texts: list[str]) -> Ideals:
    def vector(entries: list[str]) -> tuple[Number, ...]:
        return tuple(map(number, entries))

    def atom(item: dict[str, Any]) -> Atom:
        firings = item["star"] if "star" in item else [item["step"]]
        return Atom("star" in item, tuple(Firing(vector(f["from"]), f["action"], vector(f["to"])) for f in firings))

    def ideal(item: dict[str, Any], text: str) -> Ideal:
        witness = make_run(item["witness"]) if "witness" in item else None
        return Ideal(vector(item["source"]), tuple(map(atom, item["product"])), vector(item["target"]), witness, text)

    data = json.loads(line)
    found = tuple(map(ideal, data["ideals"], texts))
    return Ideals(tuple(data["counters"]), found, data["partial"], data["checked"])
