"""Sparse bindings, from the side of the resource and from that of the memory."""

from __future__ import annotations

from ..api.ranges import RangeMap
from ..api.records import Row, Signed
from .objects import Object


class Counterpart(Row):
    """What a range is bound to. Neighbouring ranges that continue each other are equal, and so merge."""

    other: Object | None  # the memory of a resource's range, or the resource of a memory's
    shift: Signed  # from a place in the range to the same place in the other


class Bindings(Row):
    """Those of one resource: see rules/sparse/aliasing.py."""

    ranges: RangeMap[Counterpart]


class Promise(Row):
    """A range that a recorded command calls fully bound: see rules/sparse/holes.py."""

    kind: int
    address: int
    size: int
    site: int
