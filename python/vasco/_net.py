"""Nets: built in memory, read from a file, or taken from pm4py."""

from __future__ import annotations

import os
import shutil
import subprocess
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from . import _core
from ._core import InputError, Settings

#: An expression such as ``"p + q >= 2"`` or ``"deadlock"``, or one marking, in which other places are empty.
#: The places that a reader has added for capacities, as ``q_room``, count only if the marking names them.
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

    @property
    def ignored(self) -> list[str]:
        """What was left out on request: "time", "priorities" or "guards". See `Answer.carries_over`."""
        return self._problem.ignored

    def add_place(self, name: str, tokens: int = 0, *, at_least: bool = False) -> None:
        """With `at_least`, the source may hold more than `tokens`."""
        if name in self._places:
            raise InputError(f"two places have the id {name!r}")
        self._places[name] = self._problem.add_place(name, tokens, at_least)

    def add_transition(
        self,
        name: str,
        pre: Mapping[str, int],
        post: Mapping[str, int],
        *,
        label: str | None = None,
        inhibitors: Mapping[str, int] | None = None,
        resets: Iterable[str] = (),
    ) -> None:
        """The label is the transition's letter in `closure`: by default its name, and silent if empty.

        It fires only while each of `inhibitors` holds fewer tokens than its number. It empties the places of `resets`
        after it has taken `pre`, and before it gives `post`.
        """
        limits, emptied = self._by_index(inhibitors or {}), sorted(self._by_index(dict.fromkeys(resets, 0)))
        self._problem.add_transition(name, self._by_index(pre), self._by_index(post), label, limits, emptied)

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
            problem.ask_marking(id, [tokens.get(p) for p in range(len(self._places))])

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


def _listed(ignore: str | Iterable[str]) -> str:
    return ignore if isinstance(ignore, str) else ",".join(ignore)


def read(
    path: str | os.PathLike[str],
    queries: str | os.PathLike[str] = "",
    settings: Settings = Settings(),
    *,
    ignore: str | Iterable[str] = (),
    net: str = "",
) -> Net:
    """Reads any format of the command line. `ignore` may name "time", "priorities" and "guards".

    `net` chooses among several nets in one file.
    """
    return _wrap(_core.read(os.fspath(path), os.fspath(queries), settings, _listed(ignore), net))


def parse(text: str, settings: Settings = Settings(), *, ignore: str | Iterable[str] = ()) -> Net:
    """Reads a net from text, and tells its format by the content."""
    return _wrap(_core.parse(text, "<text>", settings, _listed(ignore)))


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


def _restrictions(transitions: Iterable[Any]) -> dict[str, str]:
    """What forbids runs in a net of pm4py, by kind. The rules are those for its PNML files."""
    found: dict[str, str] = {}
    ranks = set()
    for transition in transitions:
        properties = getattr(transition, "properties", {})
        guard = str(properties.get("guard") or "").strip("() ")
        if guard.lower() not in ("", "true"):
            found["guards"] = f"the guard {properties['guard']!r} of {transition.name!r} is not supported"
        delay = properties.get("stochastic_distribution")
        kind = "IMMEDIATE" if delay is None else delay.get_distribution_type()
        if kind not in ("IMMEDIATE", "EXPONENTIAL", "GAMMA", "LOGNORMAL", "WEIBULL", "NORMAL"):
            found["time"] = f"the delay of {transition.name!r}, of type {kind!r}, is not supported"
        ranks.add((kind == "IMMEDIATE", 0 if delay is None else delay.get_priority() or 0))
        weight = getattr(transition, "weight", None) if delay is None else delay.get_weight()
        if len(ranks) > 1 or weight == 0:
            found.setdefault("priorities", f"priorities are not supported, and {transition.name!r} has another")
    return found


def _ignored(transitions: Iterable[Any], ignore: str | Iterable[str]) -> list[str]:
    kinds = ("time", "priorities", "guards")
    waived = {word.strip() for word in _listed(ignore).split(",") if word}
    for word in waived.difference(kinds):
        raise InputError(f"only time, priorities and guards can be ignored, not {word!r}")
    found = _restrictions(transitions)
    ignored = [kind for kind in kinds if kind in found]
    for kind in ignored:
        if kind not in waived:
            raise InputError(f"{found[kind]}; ignore={','.join(ignored)!r} asks for the plain net beneath")
    return ignored


def _arc_kind(arc: Any, is_input: bool) -> str:
    """One of "pre", "post", "inhibitor" and "reset"."""
    named = str(getattr(arc, "properties", {}).get("arctype") or "normal").lower()
    for special in ("inhibitor", "reset"):
        if is_input and (named == special or special in type(arc).__name__.lower()):
            return special
    if named != "normal" or type(arc).__name__ in ("InhibitorArc", "ResetArc"):
        raise InputError(f"the {named} arc from {arc.source.name!r} to {arc.target.name!r} is not supported")
    return "pre" if is_input else "post"


def from_pm4py(
    net: Any, initial: Mapping[Any, int], final: Mapping[Any, int] | None = None, *, ignore: str | Iterable[str] = ()
) -> Net:
    """Takes what `pm4py.read_pnml` returns. The final marking becomes the query "target"."""
    places, transitions = _distinct_names(net.places), _distinct_names(net.transitions)

    def by_name(marking: Mapping[Any, int]) -> dict[str, int]:
        if any(id(place) not in places for place in marking):
            raise InputError("a marking has a place that is not in the net")
        return {places[id(place)]: tokens for place, tokens in marking.items()}

    result = Net()
    result._problem.ignored = _ignored(net.transitions, ignore)
    source = by_name(initial)
    for name in places.values():
        result.add_place(name, source.get(name, 0))
    weights: defaultdict[tuple[int, str], Counter[str]] = defaultdict(Counter)
    for arc in net.arcs:
        is_input = id(arc.target) in transitions
        place, transition = (arc.source, arc.target) if is_input else (arc.target, arc.source)
        weights[id(transition), _arc_kind(arc, is_input)][places[id(place)]] += getattr(arc, "weight", 1)
    labels = {id(transition): transition.label or "" for transition in net.transitions}
    for key, name in transitions.items():
        zero_tests = dict.fromkeys(weights[key, "inhibitor"], 1)  # pm4py does not look at their weights
        result.add_transition(name, weights[key, "pre"], weights[key, "post"], label=labels[key],
                              inhibitors=zero_tests, resets=weights[key, "reset"])
    if final is not None:
        tokens = by_name(final)
        result.add_query("target", tokens)
        result._problem.add_final([tokens.get(name, 0) for name in places.values()])
    return result
