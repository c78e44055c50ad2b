"""Reachability in Petri nets and vector addition systems: complete, exact, and with proofs."""

from ._core import Cancel, InputError, LimitReached, Settings
from ._net import Net, from_pm4py, parse, read
from ._questions import bounds, check, closure, dead_transitions, explain, ideals, reach, reach_all
from ._results import Answer, Atom, CheckReport, Closure, Explanation, Firing, Ideal, Ideals, Repeat, Run, Witness

__all__ = [
    "Answer", "Atom", "Cancel", "CheckReport", "Closure", "Explanation", "Firing", "Ideal", "Ideals", "InputError",
    "LimitReached", "Net", "Repeat", "Run", "Settings", "Witness", "bounds", "check", "closure", "dead_transitions",
    "explain", "from_pm4py", "ideals", "parse", "reach", "reach_all", "read",
]
