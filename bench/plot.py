#!/usr/bin/env python3
"""plot.py TIMES.tsv > FILE.svg: queries solved against time, for each tool. A query counts when its case ends.

A row of the table is a suite, a case, a tool, one letter for each query (? if open), seconds, and a number of faults.
"""

from __future__ import annotations

import csv
import math
import sys
from collections import defaultdict

COLOURS = ("#1458c0", "#c2410c", "#146c36", "#8b3fc0")
LEFT, RIGHT, TOP, BOTTOM = 60, 560, 20, 300


def plot(finished: dict[str, list[tuple[float, int]]], total: int) -> str:
    def x(seconds: float) -> float:
        return LEFT + (RIGHT - LEFT) * (math.log10(min(max(seconds, 0.001), 10)) + 3) / 4

    def y(queries: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * queries / total

    def text(at_x: float, at_y: float, words: object, anchor: str, colour: str = "#333") -> str:
        return f'<text x="{at_x:.0f}" y="{at_y:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'

    parts = ['<rect width="700" height="345" fill="#fff"/>', text(310, 338, "seconds a case", "middle"),
             text(LEFT, 12, "queries solved", "start")]
    for seconds in (0.001, 0.01, 0.1, 1, 10):
        parts += [f'<path d="M{x(seconds):.0f} {TOP}V{BOTTOM}" stroke="#ddd"/>',
                  text(x(seconds), 318, seconds, "middle")]
    for queries in (*range(0, total - 100, 400), total):
        parts += [f'<path d="M{LEFT} {y(queries):.0f}H{RIGHT}" stroke="#ddd"/>',
                  text(52, y(queries) + 4, queries, "end")]
    for colour, (tool, cases) in zip(COLOURS, finished.items()):
        solved, path = 0, f"M{LEFT} {BOTTOM}"
        for seconds, queries in sorted(cases):
            solved += queries
            path += f"H{x(seconds):.1f}V{y(solved):.1f}"
        parts += [f'<path d="{path}H{RIGHT}" fill="none" stroke="{colour}" stroke-width="2"/>',
                  text(RIGHT + 8, y(solved) + 4, f"{tool} {solved}", "start", colour)]
    head = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 345" font-family="sans-serif" font-size="13">'
    return "\n".join([head, *parts, "</svg>"])


def main(path: str) -> None:
    finished: dict[str, list[tuple[float, int]]] = defaultdict(list)
    sizes = {}
    with open(path) as table:
        for suite, case, tool, letters, seconds, faults in csv.reader(table, delimiter="\t"):
            sizes[suite, case] = len(letters)
            finished[tool].append((float(seconds), 0 if int(faults) else len(letters) - letters.count("?")))
    print(plot(finished, sum(sizes.values())))


if __name__ == "__main__":
    main(sys.argv[1])
