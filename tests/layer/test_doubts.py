"""The runtime's store of doubts: it is exact to the byte, and its work is counted rather than timed."""

import ctypes
import random
import shutil
from array import array
from pathlib import Path

import pytest

from pyvalidation.tools.builder.workspace import C_SOURCES, RUNTIME
from tests.support import compile_c

# By token. The runtime keeps 64 bytes together, so these begin, end and cross at such a boundary.
FIELDS = dict(enumerate([(0, 1), (1, 4), (56, 8), (60, 8), (64, 64), (127, 1), (130, 200), (511, 1)], start=1))


class Doubts:
    def __init__(self, library):
        self.library = library
        for position, (token, place) in enumerate(FIELDS.items()):
            library.hold(position, ctypes.c_uint64(token), *place)

    def mislead(self, tokens, objects):
        """Gives the number of writes to the store."""
        before = self.count("writes")
        self.library.mislead(array("Q", [*tokens, 0]).tobytes(), array("i", [*objects, -1]).tobytes())
        return self.count("writes") - before

    def cover(self, number, offset, size, token=0):
        return bool(self.library.is_doubted(number, offset, size, ctypes.c_uint64(token)))

    def count(self, name):
        return ctypes.c_size_t.in_dll(self.library, name).value


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    flags = "-shared", "-fPIC", "-Wno-unused-parameter", f"-I{C_SOURCES}", f"-I{RUNTIME}", f"-DHOLDINGS={len(FIELDS)}"
    return compile_c(Path(__file__).with_name("doubts.c"), tmp_path_factory.mktemp("doubts"), *flags)


@pytest.fixture
def doubts(library, tmp_path):
    return Doubts(ctypes.CDLL(shutil.copy(library, tmp_path)))


def bytes_of(number, offset, size):
    return {(number, each) for each in range(offset, offset + size)}


def test_doubts_are_a_set_of_bytes(doubts):
    chance, expected, answers = random.Random(0), set(), []

    def anywhere():
        offset = chance.choice((chance.randrange(512), 64 * chance.randrange(8), 64 * chance.randrange(8) + 63))
        return chance.randrange(20), offset, min(chance.choice((1, 1, 4, 8, 64, 300)), 512 - offset)

    for _ in range(1000):
        token, number = chance.choice(list(FIELDS)), chance.randrange(20)
        doubts.mislead([token], [number])
        doubts.library.trust(*(trusted := anywhere()))
        expected = (expected | bytes_of(number, *FIELDS[token])) - bytes_of(*trusted)
        for place in (anywhere() for _ in range(10)):
            answers.append(doubts.cover(*place))
            assert answers[-1] == (not expected.isdisjoint(bytes_of(*place))), place
    assert min(answers.count(True), answers.count(False)) > 1000


def test_an_object_costs_the_same_however_often_it_is_named_and_whatever_is_in_doubt(doubts):
    once = doubts.mislead(FIELDS, [0])
    assert doubts.mislead(FIELDS, range(1, 999)) == 998 * once
    assert doubts.mislead(FIELDS, [999] * 1000) == once > 0


def test_the_memory_of_ended_doubts_is_used_again(doubts):
    taken = set()
    for number in range(1000):
        doubts.mislead(FIELDS, [number])
        doubts.library.trust(number, 0, 512)
        taken.add(doubts.count("arena_taken"))
    assert len(taken) == 1


def test_a_field_without_an_object_is_doubted_everywhere_and_only_once(doubts):
    assert [doubts.mislead([2, 3], []) for _ in range(2)] == [2, 0]
    assert [token for token in FIELDS if doubts.cover(7, *FIELDS[token], token)] == [2, 3]
