"""Reachability and soundness in Petri nets and vector addition systems: complete, exact, and with proofs."""

from ._core import Cancel, InputError, LimitReached, Settings
from ._findings import Analysis, Departure, Explanation, Fault, Finding
from ._net import Net, from_pm4py, parse, read
from ._pm4py import check_soundness
from ._questions import (
    InternalFault, analyse, bounds, check, closure, dead_transitions, explain, ideals, reach, reach_all, sound,
)
from ._results import (
    Answer, Atom, Bounds, CheckReport, Closure, DeadTransitions, Firing, Ideal, Ideals, Repeat, Run, Witness,
)
from ._states import Count, States, count, graph_to_dot, states

__all__ = [
    "Analysis", "Answer", "Atom", "Bounds", "Cancel", "CheckReport", "Closure", "Count", "DeadTransitions", "Departure",
    "Explanation", "Fault", "Finding", "Firing", "Ideal", "Ideals", "InputError", "InternalFault", "LimitReached",
    "Net", "Repeat", "Run", "Settings", "States", "Witness", "analyse", "bounds", "check", "check_soundness", "closure",
    "count", "dead_transitions", "explain", "from_pm4py", "graph_to_dot", "ideals", "parse", "reach", "reach_all",
    "read", "sound", "states",
]
