"""Families of problems that grow with a parameter. Each function returns the text of a file."""

from __future__ import annotations

from collections.abc import Iterator


def doubling(rounds: int, beyond: int) -> str:
    """Weak doubling. The target is reachable unless it lies beyond 2^rounds."""
    return ("a: p -> p (0, 1, -1)\nb: p -> q (0, 0, 0)\nc: q -> q (0, -1, 2)\nd: q -> p (1, 0, 0)\n"
            f"source p (0, 0, 1)\ntarget p ({rounds}, 0, {2**rounds + beyond})\n")


def product(rounds: int, beyond: int) -> str:
    """Weak multiplication of `rounds` by a million."""
    return ("a: p -> p (0, -1, 1, 1)\nb: p -> q (0, 0, 0, 0)\nc: q -> q (0, 1, -1, 0)\nd: q -> p (-1, 0, 0, 0)\n"
            f"source p ({rounds}, 1000000, 0, 0)\ntarget p (0, 1000000, 0, {rounds * 10**6 + beyond})\n")


def coins(digits: int, beyond: int) -> str:
    """Three coins, at the largest sum that they cannot pay or one above it."""
    a = 10**digits
    return f"a: ({a})\nb: ({a + 1})\nc: ({a + 2})\nsource (0)\ntarget ({a * a // 2 - beyond})\n"


def switches(markings: int) -> str:
    """A safe net of rings with ten places each, with 10^k markings. No marking has two tokens in a place."""
    rings = len(str(markings)) - 1
    return "".join(f"pl r{r}_0 (1)\n" + "".join(f"tr t{r}_{i} r{r}_{i} -> r{r}_{(i + 1) % 10}\n" for i in range(10))
                   for r in range(rings))


def countdown(steps: int) -> str:
    """One ideal, of that many steps."""
    return f"a: (-1)\nsource ({steps})\ntarget (0)\n"


def choices(stages: int, width: int) -> str:
    """width^stages ideals, each with a star."""
    moves = "".join(f"t{s}_{i}: s{s} -> s{s + 1} (0)\n" for s in range(stages) for i in range(width))
    return moves + f"more: s{stages} -> s{stages} (1)\nsource s0 (0)\ntarget s{stages} (*)\n"


def ring_pnml(size: int) -> Iterator[str]:
    """A ring in terse PNML of about that many bytes."""
    nodes = size // 165
    yield '<pnml><net id="n"><page id="g"><place id="start"><initialMarking><text>1</text></initialMarking></place>\n'
    for i in range(nodes):
        yield (f'<place id="p{i}"/><transition id="t{i}"/><arc id="a{i}" source="p{i}" target="t{i}"/>'
               f'<arc id="b{i}" source="t{i}" target="p{(i + 1) % nodes}"/>\n')
    yield "</page></net></pnml>\n"
