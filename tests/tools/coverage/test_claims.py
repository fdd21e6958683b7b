"""What is read from the source of a rule."""

import sys
from typing import NamedTuple

from pyvalidation.tools.coverage.claims import literals_of
from pyvalidation.vuids import vk
from pyvalidation.vuids.api.registration import CHECK, TRACK, Rule

BUFFER, IMAGE = "vkCreateBuffer", "vkCreateImage"
this = sys.modules[__name__]


class Limit(NamedTuple):
    bound: int
    identifier: str


LIMITS = (Limit(1, "a-00001"), Limit(2, "b-00002"))
BY_OWNER = {vk.vkCreateBuffer: "VUID-VkBufferCreateInfo-a-00001", vk.vkCreateImage: "VUID-VkImageCreateInfo-a-00002"}
UNUSED = "z-00009"


def claimed(function, owner=BUFFER, phase=CHECK):
    return literals_of(Rule(function, owner, phase))


def within_limits(size):
    yield from ((limit.identifier, "") for limit in LIMITS if size > limit.bound)


def by_type(subject):
    if not isinstance(subject, vk.vkCreateBuffer | vk.vkCreateFence):
        yield "image-00003", ""
        return
    yield "buffer-00004", ""


def test_helpers_and_tables_are_followed():
    def rule(call):
        """Not y-00008."""
        yield from this.within_limits(call.size)
        yield "c-00003", f"unlike {UNUSED}"

    assert claimed(rule) == {"a-00001", "b-00002", "c-00003"}
    assert claimed(rule, phase=TRACK) == set()


def test_only_the_owners_row_of_a_table_counts():
    def indexes(call):
        yield BY_OWNER[type(call)], ""

    def gets(call):
        yield BY_OWNER.get(type(call)), ""

    assert claimed(indexes) == {BY_OWNER[vk.vkCreateBuffer]}
    assert claimed(gets, IMAGE) == {BY_OWNER[vk.vkCreateImage]}
    assert claimed(gets, "vkCreateFence") == set()


def test_only_the_owners_branch_counts_even_in_a_helper():
    def rule(call):
        yield from by_type(call)
        yield "a-00001" if isinstance(call, vk.vkCreateImage) and call.big else "b-00002", ""

    assert claimed(rule) == {"buffer-00004", "b-00002"}
    assert claimed(rule, IMAGE) == {"image-00003", "a-00001", "b-00002"}


def test_the_type_of_anything_else_decides_nothing():
    def rule(call):
        yield from by_type(call.pCreateInfo)

    assert claimed(rule) == {"image-00003", "buffer-00004"}
