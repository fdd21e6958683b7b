"""Compares copies of layouts. A set that either leaves out is given the benefit of the doubt."""

from ....knowledge.descriptor_sets import signature_of
from ....state.pipelines import Layout
from ....state.shaders import UNKNOWN


def differing_set(first: Layout, second: Layout) -> int:
    """The lowest number whose set layouts differ, or UNKNOWN."""
    for number in range(min(len(first.sets), len(second.sets))):
        ours, theirs = first.sets[number].definition, second.sets[number].definition
        if ours and theirs and signature_of(ours) != signature_of(theirs):
            return number
    return UNKNOWN


def _has_ranges_of(first: Layout, second: Layout) -> bool:
    for wanted in second.push_ranges:
        if not any(
            each.stages == wanted.stages and each.start == wanted.start and each.end == wanted.end
            for each in first.push_ranges
        ):
            return False
    return True


def is_compatible(first: Layout, second: Layout) -> bool:
    return differing_set(first, second) == UNKNOWN and _has_ranges_of(first, second) and _has_ranges_of(second, first)


def difference(first: Layout, second: Layout) -> str:
    number = differing_set(first, second)
    return "their push constant ranges differ" if number == UNKNOWN else f"they differ in set {number}"


def holds_bytes(layout: Layout, start: int, end: int) -> bool:
    """Whether its push constant ranges do, together and for whichever stages."""
    reached, has_grown = start, True
    while reached < end and has_grown:
        has_grown = False
        for each in layout.push_ranges:
            if each.start <= reached < each.end:
                reached, has_grown = each.end, True
    return reached >= end
