"""Nets: built in memory, read from a file, or taken from pm4py."""

from __future__ import annotations

import os
import shutil
import subprocess
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from . import _core
from ._core import InputError, Settings

#: An expression such as ``"p + q >= 2"`` or ``"deadlock"``, or one marking, in which other places are empty.
Target = str | Mapping[str, int]


class Net:
    """A net with its source, and the queries that came with it or were added."""

    def __init__(self) -> None:
        self._problem = _core.Problem()
        self._places: dict[str, int] = {}

    @property
    def places(self) -> list[str]:
        return self._problem.places()

    @property
    def transitions(self) -> list[str]:
        return self._problem.transitions()

    @property
    def queries(self) -> list[str]:
        return self._problem.queries()

    def add_place(self, name: str, tokens: int = 0, *, at_least: bool = False) -> None:
        """With `at_least`, the source may hold more than `tokens`."""
        if name in self._places:
            raise InputError(f"two places have the id {name!r}")
        self._places[name] = self._problem.add_place(name, tokens, at_least)

    def add_transition(
        self, name: str, pre: Mapping[str, int], post: Mapping[str, int], *, label: str | None = None
    ) -> None:
        """The label is the transition's letter in `closure`: by default its name, and silent if empty."""
        self._problem.add_transition(name, self._by_index(pre), self._by_index(post), label)

    def add_query(self, id: str, target: Target) -> None:
        """Asks whether the target is reachable."""
        self._ask(self._problem, id, target)

    def add_invariant(self, id: str, condition: str) -> None:
        """Asks whether the condition holds in every reachable marking."""
        self._problem.ask(id, condition, True)

    def export(self, format: str) -> tuple[str, str]:
        """The net as "vas", "spec", "pnml", "lola" or "net", and its queries if the format keeps them apart."""
        net, queries, notes = self._problem.export("." + format)
        _warn(notes)
        return net, queries

    def to_dot(self) -> str:
        return self._problem.dot()

    def to_svg(self) -> str:
        """Needs Graphviz."""
        if shutil.which("dot") is None:
            raise InputError("an SVG drawing needs Graphviz: install it (apt install graphviz)")
        return subprocess.run(["dot", "-Tsvg"], input=self.to_dot(), capture_output=True, encoding="utf-8",
                              check=True).stdout

    def __repr__(self) -> str:
        return f"<vasco.Net: {len(self.places)} places, {len(self.transitions)} transitions>"

    def _repr_svg_(self) -> str | None:
        readable = len(self.places) + len(self.transitions) <= 300
        return self.to_svg() if readable and shutil.which("dot") else None

    def _by_index(self, tokens: Mapping[str, int]) -> dict[int, int]:
        for name in tokens.keys() - self._places.keys():
            raise InputError(f"unknown place {name!r}")
        return {self._places[name]: count for name, count in tokens.items()}

    def _ask(self, problem: _core.Problem, id: str, target: Target) -> None:
        if isinstance(target, str):
            problem.ask(id, target, False)
        else:
            tokens = self._by_index(target)
            problem.ask_marking(id, [tokens.get(p, 0) for p in range(len(self._places))])

    def _snapshot(self, target: Target | None = None) -> _core.Problem:
        """A copy that is safe to use without the GIL. A target replaces the net's own queries."""
        problem = self._problem.copy()
        if target is not None:
            problem.clear_queries()
            self._ask(problem, "target", target)
        return problem


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)


def _wrap(problem: _core.Problem) -> Net:
    net = Net()
    net._problem = problem
    net._places = {name: p for p, name in enumerate(problem.places())}
    _warn(problem.warnings)
    return net


def read(path: str | os.PathLike[str], queries: str | os.PathLike[str] = "", settings: Settings = Settings()) -> Net:
    """Reads any format of the command line."""
    return _wrap(_core.read(os.fspath(path), os.fspath(queries), settings))


def parse(text: str, settings: Settings = Settings()) -> Net:
    """Reads a net from text, and tells its format by the content."""
    return _wrap(_core.parse(text, "<text>", settings))


def _distinct_names(nodes: Iterable[Any]) -> dict[int, str]:
    """By `id`, since pm4py's nodes need not have distinct names."""
    names: dict[int, str] = {}
    used: set[str] = set()
    for node in sorted(nodes, key=lambda node: str(node.name)):
        name = str(node.name)
        while name in used:
            name += "'"
        used.add(name)
        names[id(node)] = name
    return names


def from_pm4py(net: Any, initial: Mapping[Any, int], final: Mapping[Any, int] | None = None) -> Net:
    """Takes what `pm4py.read_pnml` returns. The final marking becomes the query "target"."""
    places, transitions = _distinct_names(net.places), _distinct_names(net.transitions)

    def by_name(marking: Mapping[Any, int]) -> dict[str, int]:
        if any(id(place) not in places for place in marking):
            raise InputError("a marking has a place that is not in the net")
        return {places[id(place)]: tokens for place, tokens in marking.items()}

    result = Net()
    source = by_name(initial)
    for name in places.values():
        result.add_place(name, source.get(name, 0))
    sides: dict[int, tuple[dict[str, int], dict[str, int]]] = {key: ({}, {}) for key in transitions}
    for arc in net.arcs:
        kind = f"{type(arc).__name__} {getattr(arc, 'properties', {}).get('arctype', '')}".lower()
        for special in ("inhibitor", "reset"):
            if special in kind:
                raise InputError(f"the {special} arc from {arc.source.name!r} to {arc.target.name!r} is not supported")
        is_input = id(arc.target) in sides
        side = sides[id(arc.target)][0] if is_input else sides[id(arc.source)][1]
        place = places[id(arc.source if is_input else arc.target)]
        side[place] = side.get(place, 0) + getattr(arc, "weight", 1)
    labels = {id(transition): transition.label or "" for transition in net.transitions}
    for key, name in transitions.items():
        result.add_transition(name, *sides[key], label=labels[key])
    if final is not None:
        result.add_query("target", by_name(final))
    return result
