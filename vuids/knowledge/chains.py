"""Walking a pNext chain, where `find` is not enough."""

from collections.abc import Iterator
from typing import TypeVar

from ..api.bounds import MAX_CHAIN_LENGTH
from ..api.native import WORD
from ..api.views import View, number_at

V = TypeVar("V", bound=View)


def each_link(head: View) -> Iterator[tuple[int, int]]:
    """The sType and the address of each member."""
    address = head.raw.pNext
    for _ in range(MAX_CHAIN_LENGTH):
        if not address:
            return
        yield number_at(address, "i"), address
        address = number_at(address + WORD, "Q")


def each_chained(head: View, structure: type[V]) -> Iterator[V]:
    """For a structure that a chain may hold more than once."""
    link = head.find(structure)
    for _ in range(MAX_CHAIN_LENGTH):
        if not link:
            return
        yield link
        link = link.find(structure)
