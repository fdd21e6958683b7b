"""The benchmark's tables. The last column of each says whether a target is met."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .stacks import STACKS

Row = Sequence[str]
Table = Iterator[Row]

MB = 1 << 20


def verdict(value: float, most: float, unit: str = "") -> str:
    return f"{most:g}{unit}: {'met' if value <= most else 'MISSED'}"


def heading(title: str) -> Row:
    return title, STACKS[0].title, *(f"+ {stack.title}" for stack in STACKS[1:]), "ours / Khronos", "at most"


def added(title: str, values: Sequence[float], most: float, digits: int = 0) -> Row:
    """What each layer adds. The values are those of `STACKS`."""
    bare, theirs, ours = values
    ratio = (ours - bare) / max(theirs - bare, 1e-9)
    cells = (f"{value:,.{digits}f}" for value in (bare, theirs - bare, ours - bare))
    return title, *cells, f"{ratio:.2f}", verdict(ratio, most)


def slowdown(title: str, one: Sequence[float], two: Sequence[float]) -> Row:
    """How much longer a call takes in each of two threads than in one. Ours is judged beyond that of no layer."""
    factors = [together / alone for alone, together in zip(one, two, strict=True)]
    beyond = factors[-1] / max(factors[0], 1)
    return title, *(f"x {factor:.2f}" for factor in factors), f"{beyond:.2f} beyond no layer", verdict(beyond, 1.3)
