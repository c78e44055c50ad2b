"""Soundness with the arguments and the result of `pm4py.check_soundness`. pm4py itself is never imported."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import Enum
from typing import Any

from ._core import LimitReached, Settings
from ._findings import Finding
from ._net import Net, _distinct_names, from_pm4py
from ._questions import dead_transitions, sound

#: A longer run is left out of "locking_scenarios". "finding" still has it, compressed.
_LONGEST_SCENARIO = 1_000_000
#: The verdict is known by then, so the list of dead tasks must not hold it up for long.
_SECONDS_FOR_DEAD_TASKS = 1.0


class Diagnostics(dict[str, Any]):
    """pm4py files some entries under a string, and some under a member of its enum `Outputs`. Either works here."""

    def __getitem__(self, key: str | Enum) -> Any:
        return super().__getitem__(_spelt(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(_spelt(key))

    def get(self, key: str | Enum, default: Any = None) -> Any:
        return super().get(_spelt(key), default)


def _spelt(key: object) -> Any:
    return key.value if isinstance(key, Enum) else key


def _dead_tasks(net: Net, finding: Finding, check: bool) -> list[str]:
    """`sound` may stop at another fault before it has looked at every transition."""
    if finding:
        return []
    try:
        return dead_transitions(net, Settings(timeout=_SECONDS_FOR_DEAD_TASKS), check=check)
    except LimitReached:
        return [name for fault in finding.faults if fault.kind == "never-fires" for name in fault.transitions]


def check_soundness(petri_net: Any, initial_marking: Mapping[Any, int], final_marking: Mapping[Any, int] | None = None,
                    print_diagnostics: bool = False, *, settings: Settings = Settings(), ignore: Iterable[str] = (),
                    check: bool = True) -> tuple[bool, Diagnostics]:
    """Whether pm4py's net is sound, and why not. Raises LimitReached if that stays open.

    The diagnostics are "diagnostic_messages"; "dead_tasks", a list of the net's transitions; "locking_scenarios",
    a list of runs after which a case cannot end; "checked"; and "finding", which `sound` returns.
    """
    net = from_pm4py(petri_net, initial_marking, final_marking or None, ignore=ignore)
    finding = sound(net, settings=settings, check=check)
    is_sound = bool(finding)
    if print_diagnostics:
        print(finding)
    names = _distinct_names(petri_net.transitions)
    transitions = {names[id(transition)]: transition for transition in petri_net.transitions}
    runs = [fault.witness for fault in finding.faults if fault.witness and fault.kind in ("deadlock", "no-return")]
    return is_sound, Diagnostics(
        diagnostic_messages=finding.report.splitlines(),
        dead_tasks=[transitions[name] for name in _dead_tasks(net, finding, check)],
        locking_scenarios=[[transitions[name] for name in run] for run in runs if run.length <= _LONGEST_SCENARIO],
        checked=finding.checked,
        finding=finding,
    )
