"""Containers behave as plain models of them do, translated and interpreted. A rule here yields where they differ."""

import ctypes
import struct
from types import SimpleNamespace

SAMPLES = """
from pyvalidation.vuids.api.containers import List, Map, Set, scratch
from pyvalidation.vuids.api.ranges import RangeMap
from pyvalidation.vuids.api.records import I32, U8, U16, U32, Row

SPAN = 24
NOTHING = 99
TEXTS = ("", "a", "a longer text, in several words")

class Cell(Row):
    value: U8
    copies: List[int]  # as many as its value

class Narrow(Row):
    small: U8
    medium: U16
    flag: bool
    signed: I32
    wide: U32
    name: str

class Holder(Row):
    cells: RangeMap[Cell]

def following(seed):
    return (seed * 6364136223846793005 + 1442695040888963407) % 2**64

def fill(cell, value):
    cell.value = value
    cell.copies.resize(value)

def change(cells, model, seed):
    start, end, value = (seed >> 20) % SPAN, (seed >> 30) % (SPAN + 1), (seed >> 40) % 3
    action = (seed >> 50) % 5
    if action == 4:
        has_room = 0 < start < end and all(model[point] == NOTHING for point in range(start, end))
        for point in range(start, end if has_room else start):
            model[point] = model[start - 1]
        cells.stretch(start, end)
        return
    if action == 0:
        cells.erase(start, end)
    elif action == 1:
        cell = scratch(Cell)
        fill(cell, value)
        cells.set(start, end, cell)
    else:
        for _, _, part in cells.edit(start, end):
            fill(part, (part.value + value) % 3)
    for point in range(start, end):
        model[point] = NOTHING if action == 0 else value if action == 1 else (model[point] % NOTHING + value) % 3

def differs(cells, model, start, end):
    covered, last_end, last_value = 0, NOTHING, NOTHING
    for low, high, cell in cells.parts(start, end):
        is_unmerged = (low, cell.value) == (last_end, last_value)
        if is_unmerged or len(cell.copies) != cell.value or not start <= low < high <= end:
            return True
        last_end, last_value = high, cell.value
        covered += sum(model[point] == cell.value for point in range(low, high))
    for low, high in cells.gaps(start, end):
        covered += sum(model[point] == NOTHING for point in range(low, high)) if start <= low < high <= end else SPAN
    found = cells.get(start)
    return covered != max(end - start, 0) or (found.value if found else NOTHING) != model[start]

def rule_ranges(s):
    holder, copy, model, seed = scratch(Holder), scratch(Holder), scratch(List[int]), s.srcOffset
    for _ in range(SPAN):
        model.append(NOTHING)
    for _ in range(s.size):
        seed = following(seed)
        change(holder.cells, model, seed)
        copy.cells = holder.cells
        if differs(copy.cells, model, 0, SPAN) or differs(holder.cells, model, (seed >> 8) % SPAN, (seed >> 14) % SPAN):
            yield "a-00001", ""
    if s.dstOffset:
        yield "a-00002", "the end was reached"

def rule_many_ranges(s):
    numbers = scratch(RangeMap[int])
    for step in range(s.size):
        point = step * s.srcOffset % s.size
        numbers.set(point, point + 1, point)
    apart = len(numbers) == s.size and all(start == value for start, _, value in numbers.parts())
    for step in range(s.size):
        point = step * s.srcOffset % s.size
        numbers.set(point, point + 1, 7)
    if apart and len(numbers) == 1 and numbers.get(s.size - 1) == 7 and numbers.get(s.size) is None:
        yield "a-00002", "all is as it should be"

def rule_rows(s):
    rows, seen, by_key = scratch(List[Narrow]), set(), scratch(Map[I32, Narrow])
    rows.resize(s.size)
    for row in rows:
        row.small, row.medium, row.flag, row.signed, row.wide = 257, -1, 256, -len(seen), 2**32 + 5
        row.name = TEXTS[len(seen) % 3]
        by_key[row.signed] = row
        seen.add(len(seen))
    last = by_key[1 - s.size]
    numbers = last.small, last.medium, last.flag, last.signed, last.wide
    named = last.name == rows[-1].name == TEXTS[(s.size - 1) % 3] and last.name != rows[-2].name
    if named and numbers == (1, 65535, True, 1 - s.size, 5) and rows.pop().signed == rows[-1].signed - 1:
        yield "a-00002", "all is as it should be"
"""


def verdicts(sample, name, *values):
    region = SimpleNamespace(**dict(zip(("srcOffset", "dstOffset", "size"), values, strict=True)))
    return sample.guard(name, struct.pack("3Q", *values)), sample.python(name, region)


def test_containers(compiled, monkeypatch):
    sample = compiled("VkBufferCopy", SAMPLES)
    sample.serve_python(monkeypatch)
    assert not any(sample.obstacles.values())

    assert verdicts(sample, "rule_ranges", 1, 0, 150) == ("clean", "clean")
    assert verdicts(sample, "rule_ranges", 1, 1, 150) == ("reports", "reports")
    assert {sample.guard("rule_ranges", struct.pack("3Q", seed, 0, 300)) for seed in range(30)} == {"clean"}

    # A search gives up 256 nodes deep, so these fail unless the tree stays balanced.
    for stride in (1, 19_999, 7_919):
        assert sample.guard("rule_many_ranges", struct.pack("3Q", stride, 0, 20_000)) == "reports"
    assert verdicts(sample, "rule_many_ranges", 7, 0, 50) == ("reports", "reports")

    for count in (2, 3, 100):
        assert verdicts(sample, "rule_rows", 0, 0, count) == ("reports", "reports")
    assert verdicts(sample, "rule_rows", 0, 0, 1) == ("clean", "clean")  # skipped at rows[-2]

    taken = ctypes.c_size_t.in_dll(sample.library, "arena_taken")
    before = taken.value
    sample.guard("rule_many_ranges", struct.pack("3Q", 1, 0, 20_000))
    # Python still holds the first map, so this one needs a last block of its own, but none of the smaller ones.
    assert taken.value - before < 1.01 * 32_768 * 32
