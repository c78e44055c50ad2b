"""The questions. Each releases the GIL and honours Ctrl-C. Without a target, each uses the net's own queries.

Evidence passes the checker before its answer counts, unless a call has `check=False`.
"""

from __future__ import annotations

import subprocess
import warnings
from collections.abc import Iterable, Mapping

from . import _core
from ._core import InputError, Settings
from ._findings import Analysis, Explanation, Finding, make_finding
from ._net import Net, Target
from ._results import Answer, Bounds, CheckReport, Closure, DeadTransitions, Ideals, make_answer, make_ideals, number


class InternalFault(RuntimeWarning):
    """A bug in vasco that its checker caught. No answer rests on it. Please report it."""


def _warn_of(faults: Iterable[str], depth: int = 1) -> None:
    """`depth` counts the calls between the user's code and this one."""
    for fault in faults:
        warnings.warn(fault, InternalFault, stacklevel=depth + 2)


def _as_list(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _with_sums(problem: _core.Problem, sums: str | Iterable[str]) -> _core.Problem:
    wanted = _as_list(sums)
    if wanted:
        problem.clear_queries()
    for expression in wanted:
        problem.ask_bound(expression)
    return problem


def _as_workflow(net: Net, final: Mapping[str, int] | None, target: Target | None = None) -> _core.Problem:
    """A copy in which `final` replaces the net's own final marking, and activities go by their labels."""
    problem = net._snapshot(target)
    problem.show_labels()
    if final is not None:
        tokens = net._by_index(final)
        problem.clear_finals()
        problem.add_final([tokens.get(p, 0) for p in range(len(net.places))])
    return problem


def _answers(problem: _core.Problem, settings: Settings, check: bool, engine: str = "auto", certificate: bool = False,
             shortest: bool = False) -> list[Answer]:
    answers, text, faults = _core.reach(problem, settings, engine, certificate, shortest, check)
    _warn_of(faults, depth=2)
    places = problem.places()
    return [make_answer(raw, places, text if certificate else None) for raw in answers]


def reach(net: Net, target: Target | None = None, settings: Settings = Settings(), *, engine: str = "auto",
          certificate: bool = False, shortest: bool = False, check: bool = True) -> Answer:
    """Whether the target is reachable. A limit gives the verdict "unknown"."""
    problem = net._snapshot(target)
    if len(problem.queries()) != 1:
        raise InputError(f"the net has {len(problem.queries())} queries: give a target, or call reach_all")
    return _answers(problem, settings, check, engine, certificate, shortest)[0]


def reach_all(net: Net, settings: Settings = Settings(), *, engine: str = "auto", certificate: bool = False,
              shortest: bool = False, check: bool = True) -> list[Answer]:
    """Answers all of the net's queries under one budget."""
    return _answers(net._snapshot(), settings, check, engine, certificate, shortest)


def dead_transitions(net: Net, settings: Settings = Settings(), *, check: bool = True) -> DeadTransitions:
    """The transitions that can never fire. Raises LimitReached if one stays open."""
    problem = net._snapshot()
    problem.clear_queries()
    problem.ask_fireability()
    answers = _answers(problem, settings, check)
    dead = DeadTransitions(answer.id for answer in answers if not answer)
    dead.checked = all(answer.checked for answer in answers)
    return dead


def check(net: Net, certificate: str, target: Target | None = None, settings: Settings = Settings(), *,
          sums: Iterable[str] = (), final: Mapping[str, int] | None = None) -> CheckReport:
    """Verifies any question's certificate. Give it the `target`, `sums` or `final` of the call that made it."""
    return CheckReport(*_core.check(_with_sums(_as_workflow(net, final, target), sums), settings, certificate))


def bounds(net: Net, sums: Iterable[str] = (), settings: Settings = Settings(), *, certificate: bool = False,
           check: bool = True) -> Bounds:
    """The least upper bound of each sum, or else of each place. It is None if a limit came first."""
    found, text, faults = _core.bounds(_with_sums(net._snapshot(), sums), settings, certificate, check)
    _warn_of(faults)
    result = Bounds((id, None if value is None else number(value)) for id, value, _ in found)
    result.checked = all(checked for _, _, checked in found)
    result.certificate = text if certificate else None
    return result


def analyse(net: Net, properties: Iterable[str] = (), settings: Settings = Settings(), *,
            final: Mapping[str, int] | None = None, method: str = "auto", certificate: bool = False,
            check: bool = True) -> Analysis:
    """Whether the net is "bounded", "live", "reversible" and so on: those named, or else all that apply."""
    problem = _as_workflow(net, final)
    findings, text, faults = _core.analyse(problem, settings, _as_list(properties), method, certificate, check, False)
    _warn_of(faults)
    return Analysis(findings, text if certificate else None)


def sound(net: Net, final: Mapping[str, int] | None = None, settings: Settings = Settings(), *, method: str = "auto",
          certificate: bool = False, check: bool = True) -> Finding:
    """Whether the workflow is sound. A limit gives the verdict "unknown".

    The final marking is `final`, or else the net's own, or else one token on the only place that nothing takes from.
    """
    problem = _as_workflow(net, final)
    [finding], text, faults = _core.analyse(problem, settings, ["sound"], method, certificate, check, True)
    _warn_of(faults)
    return make_finding(finding, text if certificate else None)


def ideals(net: Net, target: Target | None = None, settings: Settings = Settings(), *, pump: int | None = None,
           check: bool = True) -> Ideals:
    """The canonical ideal decomposition of all runs. With `pump`, each ideal has a run that grows with it."""
    line, texts, faults = _core.ideals(net._snapshot(target), settings, pump, check)
    _warn_of(faults)
    return make_ideals(line, texts)


def closure(net: Net, target: Target | None = None, settings: Settings = Settings(), *, check: bool = True) -> Closure:
    result, faults = _core.closure(net._snapshot(target), settings, check)
    _warn_of(faults)
    return Closure(result)


def _graphviz(graph: str, seconds: float) -> str:
    """Nothing, if Graphviz is missing, fails or takes too long."""
    try:
        return subprocess.run(["dot", "-Tplain"], input=graph, capture_output=True, encoding="utf-8", check=True,
                              timeout=seconds).stdout
    except (OSError, subprocess.SubprocessError):
        return ""


def explain(net: Net, target: Target | None = None, settings: Settings = Settings(), *, properties: Iterable[str] = (),
            final: Mapping[str, int] | None = None, check: bool = True) -> Explanation:
    """The page of `vasco explain`. A notebook shows it in place.

    It has the report of `analyse` if `properties` names some, if there is no target, or if the net is a workflow.
    """
    names = _as_list(properties)
    problem = net._snapshot(target)
    is_workflow = target is None and problem.finals() == 1 and problem.queries() == ["target"]
    with_report = bool(names) or final is not None or is_workflow or not problem.queries()
    if with_report:
        problem = _as_workflow(net, final, target)
    if target is None and (names or final is not None):
        problem.clear_targets()
    answer, page, findings, faults = _core.explain(problem, settings, with_report, names, _graphviz, check)
    _warn_of(faults)
    return Explanation(make_answer(answer, problem.places()), page, Analysis(findings) if findings else None)
