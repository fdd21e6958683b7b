"""Tables of conditions on flags. `kind` is the name of the flags' type, and `shown` the member that holds them."""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from .. import Findings, named, show


class Pair(NamedTuple):
    """Any of the bits needs, or rules out, any of the others."""

    identifier: str
    bits: int
    others: int


def each_bit(bits: int) -> Iterator[int]:
    for position in range(bits.bit_length()):
        if bits >> position & 1:
            yield 1 << position


def need_others(pairs: tuple[Pair, ...], value: int, kind: str, shown: object) -> Findings:
    for pair in pairs:
        if value & pair.bits and not value & pair.others:
            yield (
                pair.identifier,
                f"{shown} has {named(kind, value & pair.bits)}, which needs {any_of(kind, pair.others)}",
            )


def exclude_others(pairs: tuple[Pair, ...], value: int, kind: str, shown: object) -> Findings:
    for pair in pairs:
        if value & pair.bits and value & pair.others:
            yield (
                pair.identifier,
                f"{shown} has {named(kind, value & pair.bits)}, which rules out {named(kind, value & pair.others)}",
            )


def any_of(kind: str, bits: int) -> str:
    return named(kind, bits).replace(" | ", " or ")


def explain(demands: dict[int, tuple[str, str]], unmet: int, info: object) -> str:
    """Words for unmet demands. The table gives, for the bit of each, a member of `info` and what it must be."""
    return ", and ".join(
        f"{attrgetter(member)(show(info))} must {wanted}" for bit, (member, wanted) in demands.items() if unmet & bit
    )
