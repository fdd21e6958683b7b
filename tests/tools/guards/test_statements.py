"""What docs/built-in-rules.md says is translated runs without Python, and the rest hands over at its line."""

import ctypes
import itertools
import struct
from types import SimpleNamespace

TRANSLATED = """
from typing import NamedTuple

class Bound(NamedTuple):
    member: str
    most: int
    identifier: str

BOUNDS = (Bound("srcOffset", 2, "a-00001"), Bound("size", 5, "b-00002"))
WEIGHTS = {1: 10, 3: 30}
ODD = frozenset({1, 3, 5})

def ends(s):
    yield s.srcOffset + s.size
    if s.dstOffset:
        yield s.dstOffset + s.size

def ordered(a, b):
    return (a, b) if a < b else (b, a)

def too_large(value, most):
    if value > most:
        yield "a-00001", f"{value} is above {most}"

def rule_table(s):
    for bound in BOUNDS:
        if getattr(s, bound.member) > bound.most:
            yield bound.identifier, ""

def rule_look_ups(s):
    if s.size in ODD and WEIGHTS.get(s.srcOffset, 0) > 10 * s.dstOffset:
        yield "a-00001", ""

def rule_generators(s):
    if any(end > 6 for end in ends(s)) and not all(end % 2 for end in ends(s)):
        yield "a-00001", ""

def rule_helpers(s):
    low, high = ordered(s.srcOffset, s.dstOffset)
    yield from too_large(high - low, s.size)

def rule_loops(s):
    total, left = 0, s.size
    while left:
        left -= 1
        if left == s.srcOffset:
            continue
        if left == s.dstOffset:
            break
        total += sum(i * left for i in range(s.srcOffset))
    if total % 3:
        yield "a-00001", ""

def rule_match(s):
    match s.size:
        case 0 | 1:
            return
        case 2 if s.srcOffset:
            yield "a-00001", ""
        case _:
            yield from too_large(s.dstOffset, 2)

def rule_local_set(s):
    seen = set()
    for value in (s.srcOffset, s.dstOffset, s.size):
        if value in seen:
            yield "a-00001", ""
        seen.add(value)

def answer(size):
    if size > 4:
        return 1 << 70, True, 0.5 * 3
    if size > 2:
        return -1, False, 0.25 * 2
    return 0, True, 2.0

def rule_constant_tuples(s):
    number, is_wanted, scale = answer(s.size)
    pair = (1, 2)
    if s.dstOffset:
        pair = (3, 4)
    if is_wanted and number < s.srcOffset and s.srcOffset * scale > pair[1]:
        yield "a-00001", ""

def half(value):
    if value % 2 == 0:
        return value // 2

def rule_number_or_none(s):
    found, weight = half(s.srcOffset), WEIGHTS.get(s.dstOffset)
    if found is not None and (found == half(s.size) or (weight or found) > 10):
        yield "a-00001", ""
"""

TEXTS = """
SCORES = {"one": 1, "two": 2, "twö": 3, "": 0}

def rule_literal(s):
    if s.pApplicationName == "two" or s.pApplicationName.startswith("on"):
        yield "a-00001", ""

def rule_each_other(s):
    if s.pEngineName and s.pApplicationName != s.pEngineName:
        yield "a-00001", ""

def rule_table(s):
    if s.pEngineName in SCORES and SCORES[s.pEngineName] > SCORES.get(s.pApplicationName, 2):
        yield "a-00001", ""
"""

PARTLY = """\
def rule_partly(s):
    if s.size > 3:
        if str(s.srcOffset).startswith("1"):
            yield "a-00001", ""
"""

UNSETTLED = """\
class Fresh(tuple):
    @property
    def other(self):
        return object()

FRESH = Fresh()

def rule_unsettled(s):
    found = FRESH.other
    if s.size:
        found = FRESH.other
    if found:
        yield "a-00001", ""
"""


def regions():
    for values in itertools.product(range(7), repeat=3):
        names = ("srcOffset", "dstOffset", "size")
        yield struct.pack("3Q", *values), SimpleNamespace(**dict(zip(names, values, strict=True)))


def test_what_is_translated_gives_pythons_verdict(compiled):
    sample = compiled("VkBufferCopy", TRANSLATED)
    assert not any(sample.obstacles.values())
    for name in sample.rules:
        verdicts = [sample.guard(name, data) for data, _ in regions()]
        assert verdicts == [sample.python(name, region) for _, region in regions()], name
        assert set(verdicts) == {"clean", "reports"}


def test_strings(compiled):
    sample = compiled("VkApplicationInfo", TEXTS)
    assert not any(sample.obstacles.values())
    for name in ("rule_literal", "rule_each_other", "rule_table"):
        seen = set()
        for texts in itertools.product((None, "", "on", "one", "ones", "two", "twö", "zero"), repeat=2):
            kept = [ctypes.c_char_p(text if text is None else text.encode()) for text in texts]
            data = struct.pack("16x8s8x8s8x", *map(bytes, kept))
            info = SimpleNamespace(pApplicationName=texts[0] or "", pEngineName=texts[1] or "")
            seen.add(verdict := sample.guard(name, data))
            assert verdict == sample.python(name, info), (name, texts)
        assert seen == {"clean", "reports"}


def test_the_rest_hands_over_where_it_is_reached(compiled):
    sample = compiled("VkBufferCopy", PARTLY)
    assert [obstacle.line for obstacle in sample.obstacles["rule_partly"]] == [3]
    for data, region in regions():
        assert sample.guard("rule_partly", data) == ("hands over" if region.size > 3 else "clean")


def test_a_type_that_never_settles_is_left_to_python(compiled):
    obstacles = compiled("VkBufferCopy", UNSETTLED).obstacles["rule_unsettled"]
    assert [each.reason for each in obstacles] == ["there is no end to the constants that this may be"]
