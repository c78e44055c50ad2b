"""Counting, listing and drawing the reachable markings."""

from __future__ import annotations

import json
from dataclasses import dataclass, field

from . import _core
from ._core import InputError, Settings
from ._net import Net, Target
from ._questions import _warn_of
from ._results import Number, number


@dataclass(frozen=True)
class Count:
    """`value` is `math.inf` for infinitely many, and None if a limit came first. Markings list their marked places."""

    id: str
    value: Number | None
    checked: bool
    reason: str
    markings: tuple[dict[str, int], ...]


@dataclass(frozen=True)
class States:
    """Each figure is None if a limit came first."""

    markings: Number | None
    #: The pairs of a marking and a transition that it enables.
    firings: Number | None
    most_in_a_place: Number | None
    most_in_a_marking: Number | None
    #: The markings nearest to the source, as many as were asked for.
    listed: tuple[dict[str, int], ...]
    #: Whether the checker has accepted the evidence for all four figures.
    checked: bool = field(default=False, compare=False)


def _counts(problem: _core.Problem, settings: Settings, whole: bool, listed: int, check: bool) -> list[Count]:
    if listed < 0:
        raise InputError("the number of markings to list must not be negative")
    lines, faults = _core.states(problem, settings, whole, listed, check)
    _warn_of(faults, depth=2)
    counts = []
    for line in map(json.loads, lines):
        value = None if line["count"] == "unknown" else number(line["count"])
        markings = tuple({place: _core.integer(n) for place, n in m.items()} for m in line.get("markings", ()))
        counts.append(Count(line["id"], value, line["checked"], line.get("reason", ""), markings))
    return counts


def states(net: Net, settings: Settings = Settings(), *, listed: int = 0, check: bool = True) -> States:
    """The size of the whole state space, with up to `listed` of its markings."""
    markings, firings, place, marking = counts = _counts(net._snapshot(), settings, True, listed, check)
    checked = all(figure.checked for figure in counts)
    return States(markings.value, firings.value, place.value, marking.value, markings.markings, checked)


def count(net: Net, target: Target | None = None, settings: Settings = Settings(), *, listed: int = 0,
          check: bool = True) -> Count:
    """The number of reachable markings in the target, such as "deadlock", with up to `listed` of them."""
    problem = net._snapshot(target)
    if len(problem.queries()) != 1:
        raise InputError(f"the net has {len(problem.queries())} queries: give a target")
    return _counts(problem, settings, False, listed, check)[0]


def graph_to_dot(net: Net, settings: Settings = Settings(), *, most_nodes: int = 1000) -> str:
    """The reachability graph in Graphviz's language, or the coverability graph if that is infinite."""
    return _core.graph(net._snapshot(), settings, most_nodes)
