"""The questions. Each releases the GIL and honours Ctrl-C. Without a target, each uses the net's own queries."""

from __future__ import annotations

from collections.abc import Iterable

from . import _core
from ._core import InputError, Settings
from ._net import Net, Target
from ._results import Answer, CheckReport, Closure, Explanation, Ideals, Number, make_answer, make_ideals, number


def _answers(problem: _core.Problem, settings: Settings, engine: str = "auto", certificate: bool = False,
             shortest: bool = False) -> list[Answer]:
    answers, text = _core.reach(problem, settings, engine, certificate, shortest)
    places = problem.places()
    return [make_answer(raw, places, text if certificate else None) for raw in answers]


def reach(net: Net, target: Target | None = None, settings: Settings = Settings(), *, engine: str = "auto",
          certificate: bool = False, shortest: bool = False) -> Answer:
    """Whether the target is reachable. A limit gives the verdict "unknown"."""
    problem = net._snapshot(target)
    if len(problem.queries()) != 1:
        raise InputError(f"the net has {len(problem.queries())} queries: give a target, or call reach_all")
    return _answers(problem, settings, engine, certificate, shortest)[0]


def reach_all(net: Net, settings: Settings = Settings(), *, engine: str = "auto", certificate: bool = False,
              shortest: bool = False) -> list[Answer]:
    """Answers all of the net's queries under one budget."""
    return _answers(net._snapshot(), settings, engine, certificate, shortest)


def dead_transitions(net: Net, settings: Settings = Settings()) -> list[str]:
    """The transitions that can never fire. Raises LimitReached if one stays open."""
    problem = net._snapshot()
    problem.ask_fireability()
    return [answer.id for answer in _answers(problem, settings) if not answer]


def check(net: Net, certificate: str, target: Target | None = None, settings: Settings = Settings()) -> CheckReport:
    return CheckReport(*_core.check(net._snapshot(target), settings, certificate))


def bounds(net: Net, sums: Iterable[str] = (), settings: Settings = Settings()) -> dict[str, Number | None]:
    """The least upper bound of each sum, or else of each place. It is None if a limit came first."""
    problem = net._snapshot()
    wanted = [sums] if isinstance(sums, str) else list(sums)
    if wanted:
        problem.clear_queries()
    for expression in wanted:
        problem.ask_bound(expression)
    return {id: None if text is None else number(text) for id, text in _core.bounds(problem, settings).items()}


def ideals(net: Net, target: Target | None = None, settings: Settings = Settings(), *,
           pump: int | None = None) -> Ideals:
    """The canonical ideal decomposition of all runs. With `pump`, each ideal has a run that grows with it."""
    return make_ideals(*_core.ideals(net._snapshot(target), settings, pump))


def closure(net: Net, target: Target | None = None, settings: Settings = Settings()) -> Closure:
    return Closure(_core.closure(net._snapshot(target), settings))


def explain(net: Net, target: Target | None = None, settings: Settings = Settings()) -> Explanation:
    """The page of `vasco explain`. A notebook shows it in place."""
    problem = net._snapshot(target)
    raw, page = _core.explain(problem, settings)
    return Explanation(make_answer(raw, problem.places()), page)
