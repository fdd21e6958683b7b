"""Many mutants of one call. caller.c puts them together from a few patches, as Python would be too slow."""

import contextlib
import ctypes
from array import array
from ctypes import POINTER, c_char_p, c_size_t, c_uint64, c_void_p

from pyvalidation.layer import engine

_PATCHES_IN_A_CALL = (2, 2, 2, 3, 3, 4, 6)  # one alone would be drawn many times


class _Change(ctypes.Structure):
    _fields_ = ("address", c_void_p), ("content", c_char_p), ("size", c_size_t)


class _Patch(ctypes.Structure):
    _fields_ = ("description", c_char_p), ("changes", POINTER(_Change))


class _Volley(ctypes.Structure):
    _fields_ = (
        ("function", c_void_p),
        ("words", c_void_p),
        ("count", c_uint64),
        ("floats", c_uint64),
        ("undo", _Change),
        ("patches", POINTER(_Patch)),
        ("note", c_void_p),
        ("note_size", c_size_t),
    )


def _change(address, content):
    return _Change(address, content, len(content))


def _patch(patch):
    changes = (_Change * (len(patch.writes) + 1))(*(_change(*each) for each in patch.writes))
    return _Patch(f"{patch.description} ".encode(), changes)


class Volley:
    """`original` is the address and the bytes that undo a mutant. `note` is told the patches of each."""

    def __init__(self, library, call, patches, original, note):
        self._library = library
        self._native = _Volley(
            ctypes.cast(call.function, c_void_p),
            call.address,
            call.word_count,
            call.floats,
            _change(*original),
            (_Patch * len(patches))(*map(_patch, patches)),
            ctypes.addressof(note),
            len(note),
        )

    def fire(self, random, positions, calls):
        """Each call gets a few of the patches at these positions, in their order."""
        sizes = random.choices(_PATCHES_IN_A_CALL, k=calls)
        drawn, choices = random.choices(positions, k=sum(sizes)), array("I")
        for size in sizes:
            choices.extend([size, *sorted(drawn[-size:])])
            del drawn[-size:]
        self._library.fire(ctypes.byref(self._native), choices.tobytes(), calls)


@contextlib.contextmanager
def guards_alone(blocks):
    """A call that a guard objects to goes on as a repeated finding does: blocked or forwarded, and with no wording."""
    run, check = engine._run, engine._JOBS.index(engine._check)
    engine._run = lambda job, call, argument: blocks() if job == check else run(job, call, argument)
    try:
        yield
    finally:
        engine._run = run
