"""A map from disjoint ranges to rows or numbers, which splits on a write and merges equal neighbours.

Ranges are half-open. Each step of a loop looks its place up anew, in logarithmic time, so the loop may change the map.
A Row is a view of its element, valid until the map next changes.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Generic, TypeVar, overload

from .containers import Elements, must
from .fields import RANGE_WORDS
from .native import WORD, WORD_MASK, Skip, native
from .records import load, store

V = TypeVar("V")


def _check(*points: int) -> None:
    if not all(0 <= point <= WORD_MASK for point in points):
        raise Skip


class RangeMap(Elements, Generic[V]):
    form = "ranges"

    def _after(self, point: int) -> tuple[int, int, int]:
        """The address, start and end of the first range that ends after a point."""
        address = native.pv_range_after(self._block, self._shape, point)
        first = address // WORD
        return (address, native.words[first], native.words[first + 1]) if address else (0, WORD_MASK, WORD_MASK)

    def _load(self, address: int) -> V:
        return load(address + RANGE_WORDS * WORD, self._value)  # type: ignore[no-any-return]

    def _merge(self, point: int) -> None:
        native.pv_range_merge(self._block, self._shape, point)

    @overload
    def get(self, point: int) -> V | None: ...
    @overload
    def get(self, point: int, default: V) -> V: ...
    def get(self, point: int, default: V | None = None) -> V | None:
        _check(point)
        address, start, _ = self._after(point)
        return self._load(address) if address and start <= point else default

    def parts(self, start: int = 0, end: int = WORD_MASK) -> Iterator[tuple[int, int, V]]:
        """What is stored within a range, in order and cut to that range."""
        _check(start, end)
        while start < end:
            address, low, high = self._after(start)
            if low >= end:
                return
            low, start = max(low, start), min(high, end)
            yield low, start, self._load(address)

    def gaps(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The parts of a range in which nothing is stored."""
        _check(start, end)
        while start < end:
            _, low, high = self._after(start)
            if low > start:
                yield start, min(low, end)
            start = low if low > start else high

    def edit(self, start: int, end: int) -> Iterator[tuple[int, int, V]]:
        """All of a range in parts, each with a Row to change. That of a gap is new and zeroed."""
        _check(start, end)
        while start < end:
            address = must(native.pv_range_carve(self._address, self._shape, start, end))
            high = native.words[address // WORD + 1]
            yield start, high, self._load(address)
            self._merge(start)
            start = high
            if start == end:
                self._merge(end)

    def set(self, start: int, end: int, value: V) -> None:
        """A Row is copied, and must not be one of this map's own."""
        self.erase(start, end)
        if start < end:
            address = must(native.pv_range_carve(self._address, self._shape, start, end))
            store(address + RANGE_WORDS * WORD, self._value, value)
            self._merge(start)
            self._merge(end)

    def stretch(self, start: int, end: int) -> bool:
        """Lets the range that ends at `start` reach to `end`, if there is one and nothing lies between."""
        _check(start, end)
        return native.pv_range_stretch(self._block, self._shape, start, end)

    def erase(self, start: int, end: int) -> None:
        _check(start, end)
        must(native.pv_range_erase(self._address, self._shape, start, end))
