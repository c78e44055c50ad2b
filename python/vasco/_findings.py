"""What `analyse`, `sound` and `explain` return. Places and transitions go by their ids, and texts by their names."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal

from ._core import LimitReached
from ._results import Answer, Repeat, Witness, make_marking, make_run, make_steps

#: A finding's JSON, its report, and the text and length of each fault's run.
RawFinding = tuple[str, str, list[tuple[str, int]]]


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a net. docs/properties.md says what its fields mean for each kind."""

    kind: Literal["growth", "crowding", "deadlock", "never-fires", "dies", "no-return", "endless", "left-behind"]
    message: str
    #: The run that leads to it, if it needs one.
    witness: Witness | None
    #: What can be repeated for ever after that run.
    loop: tuple[str | Repeat, ...]
    places: tuple[str, ...]
    transitions: tuple[str, ...]


@dataclass(frozen=True)
class Departure:
    """A way in which the net is no workflow net. It does not make the net unsound."""

    kind: Literal["start", "end", "into-start", "out-of-end", "off-path", "weights"]
    message: str
    places: tuple[str, ...]
    transitions: tuple[str, ...]


@dataclass(frozen=True)
class Finding:
    """The answer about one property. `str` gives the report of the command line."""

    id: str
    #: `sound` says "sound" and "unsound" where `analyse` says "holds" and "violated".
    verdict: Literal["holds", "violated", "sound", "unsound", "unknown"]
    #: Whether the checker has accepted the evidence.
    checked: bool
    method: str
    seconds: float
    #: Why the property holds, or why the verdict is unknown.
    reason: str
    faults: tuple[Fault, ...]
    #: For "stable-place": a place whose count never changes, or the colours of one.
    stable: tuple[str, ...]
    #: For "sound": the final marking, and what is unlike a workflow net.
    final: dict[str, int]
    departures: tuple[Departure, ...]
    report: str = field(repr=False)
    #: If one was asked for, the certificate for all findings of the call.
    certificate: str | None = field(repr=False)
    #: Whether the verdict is sure to hold with what `Net.ignored` lists, too.
    carries_over: bool = True

    def __bool__(self) -> bool:
        """True for "holds" and "sound". An unknown verdict is neither, and raises LimitReached."""
        if self.verdict == "unknown":
            raise LimitReached(self.reason)
        return self.verdict in ("holds", "sound")

    def __str__(self) -> str:
        return self.report.rstrip("\n")

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"


class Analysis(Mapping[str, Finding]):
    """The findings by the names of their properties. `str` gives the report of the command line."""

    def __init__(self, findings: list[RawFinding], certificate: str | None = None) -> None:
        self._findings = {finding.id: finding for finding in (make_finding(raw, certificate) for raw in findings)}
        #: If one was asked for, the certificate for all findings.
        self.certificate = certificate

    @property
    def complete(self) -> bool:
        """Whether no verdict is unknown."""
        return all(finding.verdict != "unknown" for finding in self.values())

    @property
    def checked(self) -> bool:
        """Whether the checker has accepted the evidence for every property."""
        return all(finding.checked for finding in self.values())

    def __getitem__(self, name: str) -> Finding:
        return self._findings[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._findings)

    def __len__(self) -> int:
        return len(self._findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.values()))

    def __repr__(self) -> str:
        return f"<vasco.Analysis: {', '.join(f'{name} {finding.verdict}' for name, finding in self.items())}>"

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"


@dataclass(frozen=True)
class Explanation:
    #: Its id is empty if the page is about no target.
    answer: Answer
    html: str = field(repr=False)
    #: If the page has a report.
    analysis: Analysis | None = None

    @property
    def checked(self) -> bool:
        """Whether the checker has accepted the evidence for every verdict on the page."""
        return (self.answer.checked or not self.answer.id) and (self.analysis is None or self.analysis.checked)

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 46rem; border: 0"
        return f'<iframe title="vasco" sandbox="allow-scripts" style="{style}" srcdoc="{escape(self.html)}"></iframe>'


def _nodes(data: dict[str, Any]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return tuple(data.get("places", ())), tuple(data.get("transitions", ()))


def _fault(data: dict[str, Any], text: str, length: int) -> Fault:
    witness = None
    if "witness" in data:
        run = make_run(data["witness"])
        witness = Witness(run.source, run.steps, make_marking(data["marking"]), length, text)
    return Fault(data["kind"], data["message"], witness, make_steps(data.get("loop", [])), *_nodes(data))


def make_finding(raw: RawFinding, certificate: str | None) -> Finding:
    line, report, runs = raw
    data = json.loads(line)
    return Finding(
        id=data["id"],
        verdict=data["verdict"],
        checked=data["checked"],
        method=data.get("method", ""),
        seconds=data["seconds"],
        reason=data.get("reason", ""),
        faults=tuple(_fault(fault, *run) for fault, run in zip(data.get("faults", ()), runs)),
        stable=tuple(data.get("stable", ())),
        final=make_marking(data.get("final", {})),
        departures=tuple(Departure(d["kind"], d["message"], *_nodes(d)) for d in data.get("departures", ())),
        report=report,
        certificate=certificate,
        carries_over=data.get("carries_over", True),
    )
