#!/usr/bin/env python3
"""Measures build/vasco on the families beside this file, and prints Markdown tables. Arguments choose sections."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import families

VASCO = Path(__file__).resolve().parents[1] / "build" / "vasco"
REPEATS = 3


@dataclass
class Cost:
    seconds: float
    megabytes: float
    output: int


def measure(text: Iterable[str], command: str, *options: str, expect: str = "", status: int = 0) -> Cost:
    """The median time of a few calls, with the peak memory and the size of the output."""
    with tempfile.TemporaryDirectory() as folder:
        net, output, memory = (Path(folder) / name for name in ("net", "output", "memory"))
        with net.open("w") as file:
            file.writelines(text)
        times = []
        for _ in range(REPEATS):
            with output.open("w") as file:
                start = time.perf_counter()
                words = ["/usr/bin/time", "-qf%M", f"-o{memory}", str(VASCO), command, str(net), *options]
                result = subprocess.run(words, stdout=file, stderr=subprocess.STDOUT)
                times.append(time.perf_counter() - start)
        with output.open(errors="replace") as file:
            head = file.read(300)
        if result.returncode != status or expect not in head:
            sys.exit(f"unexpected result of {command} {' '.join(options)}: {head}")
        return Cost(statistics.median(times), int(memory.read_text()) / 1024, output.stat().st_size)


def table(*columns: str) -> Callable[..., None]:
    def row(*cells: object) -> None:
        print("|", " | ".join(f"{c:.3g}" if isinstance(c, float) else str(c) for c in cells), "|", flush=True)

    print()
    row(*columns)
    row(*["---"] * len(columns))
    return row


def klmst() -> None:
    row = table("Family", "Size", "Reachable, s", "Unreachable, s", "MB")
    for family, sizes in [(families.doubling, (10, 200, 2000)), (families.product, (10, 1000, 10**9)),
                          (families.coins, (3, 30, 300))]:
        for size in sizes:
            yes, no = (measure([family(size, beyond)], "reach", "--engine=klmst", "--threads=1", expect=verdict)
                       for beyond, verdict in enumerate((": reachable", ": unreachable")))
            row(family.__name__, size, yes.seconds, no.seconds, max(yes.megabytes, no.megabytes))


def exhaust() -> None:
    row = table("Markings", "Places", "ns a marking", "Bytes a marking", "Allowed")
    costs = {n: measure([families.switches(n)], "reach", "--engine=exhaust", "--no-reduce", "--no-check",
                        "--target=r0_0 = 2", expect=f"none of the {n} ") for n in (10, 10**6, 10**7)}
    for n in (10**6, 10**7):
        places = 10 * (len(str(n)) - 1)
        stored = (costs[n].megabytes - costs[10].megabytes) * 2**20 / n
        row(f"{n:,}", places, costs[n].seconds / n * 1e9, stored, 16 + places / 8)


def ideals() -> None:
    row = table("Family", "Output, MB", "Seconds", "MB")
    for name, text in [("one ideal of 10,000 steps", families.countdown(10_000)),
                       ("one ideal of 100,000 steps", families.countdown(100_000)),
                       ("10,000 ideals", families.choices(4, 10)), ("100,000 ideals", families.choices(5, 10))]:
        cost = measure([text], "ideals", "--json", "--threads=1", expect='"partial": false')
        row(name, cost.output / 1e6, cost.seconds, cost.megabytes)


def reading() -> None:
    row = table("PNML, MB", "Seconds", "Peak MB", "Times the file")
    for size in (10**7, 10**8):
        actual = sum(map(len, families.ring_pnml(size))) / 2**20
        cost = measure(families.ring_pnml(size), "reach", expect="there is no target", status=2)
        row(actual, cost.seconds, cost.megabytes, cost.megabytes / actual)


if __name__ == "__main__":
    sections = {section.__name__: section for section in (klmst, exhaust, ideals, reading)}
    if not os.access(VASCO, os.X_OK) or set(sys.argv[1:]) - sections.keys():
        sys.exit(f"usage: scripts/run --version && bench/run.py [{' '.join(sections)}]")
    for name in sys.argv[1:] or sections:
        sections[name]()
