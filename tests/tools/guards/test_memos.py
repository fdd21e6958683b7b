"""A function that is marked `@once` is worked out once in a call for each structure."""

import ctypes
import struct

import pytest

from pyvalidation.vuids.api import caching

HEAD = """
from pyvalidation.vuids import current
from pyvalidation.vuids.api.caching import once

@once
def width(extent):
    return extent.width
"""


@pytest.fixture(autouse=True)
def forgotten():
    known = list(caching.ONCE)
    yield
    caching.ONCE[:] = known


def test_each_structure_has_its_own_answer(compiled):
    rule = """
def rule_widens(region):
    if width(region.srcOffset) < width(region.dstOffset) or width(region.srcOffset) == 9:
        yield "a-00001", ""
"""
    sample = compiled("VkImageCopy", HEAD.replace("extent.width", "extent.x") + rule)
    regions = [struct.pack("16xi8x16xi8x12x", *pair) for pair in ((2, 1), (1, 2), (9, 1))]
    assert [sample.guard("rule_widens", each) for each in regions] == ["clean", "reports", "reports"]


def test_an_answer_lasts_as_long_as_its_call(compiled):
    sample = compiled(
        "VkExtent2D", HEAD + 'def rule_wide(extent):\n    if width(extent) > 4:\n        yield "a-00001", ""'
    )
    extent = ctypes.create_string_buffer(struct.pack("II", 1, 1))
    call = ctypes.c_uint64.in_dll(sample.library, "the_call")
    sample.library.rule_wide(ctypes.byref(call), extent)
    before = bytes((ctypes.c_char * 128).from_address(ctypes.addressof(call)))
    extent[0] = 9
    sample.library.rule_wide(ctypes.byref(call), extent)
    assert bytes((ctypes.c_char * 128).from_address(ctypes.addressof(call))) == before
    assert sample.guard("rule_wide", extent) == "reports"


def test_a_function_that_changes_state_is_refused(compiled):
    source = HEAD.replace("    return", "    current.device.allocations = 1\n    return")
    with pytest.raises(ValueError, match="width is marked @once"):
        compiled("VkExtent2D", source + 'def rule_wide(extent):\n    if width(extent):\n        yield "a-00001", ""')
