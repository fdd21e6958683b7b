"""Code is translated and compiled once, however many owners and modules need it."""

import ctypes
import struct

from pyvalidation.tools.builder.from_rules import GUARD_FLAGS
from pyvalidation.tools.builder.workspace import C_SOURCES, RUNTIME
from pyvalidation.tools.guards.rules import translate_rule
from pyvalidation.tools.guards.unit import Unit, find_homes
from pyvalidation.vuids import vk
from tests.support import compile_c
from tests.tools.guards.conftest import DRIVER, PROLOGUE

PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47)


def has_small_factor(number):
    for prime in PRIMES:
        if number % prime == 0:
            yield "a-00001", ""


def instances(call):
    yield from has_small_factor(call.instanceCount)


def first_instance(call):
    yield from has_small_factor(call.firstInstance)


def by_kind(call):
    yield from has_small_factor(call.instanceCount + isinstance(call, vk.vkCmdDraw))


def versions(rule):
    unit = Unit("sample", None)
    for owner in ("vkCmdDraw", "vkCmdDrawIndexed"):
        translate_rule(unit, rule, owner, owner)
    return sum(name.startswith(rule.__name__) for name in unit.source().helpers)


def test_commands_share_what_cannot_tell_them_apart():
    assert [versions(rule) for rule in (instances, first_instance, by_kind)] == [1, 2, 2]


def test_modules_share_a_large_helper(tmp_path):
    units = {name: Unit(name, None) for name in ("first", "second")}
    translate_rule(units["first"], instances, "vkCmdDraw", "first")
    translate_rule(units["second"], first_instance, "vkCmdDraw", "second")
    sources = [unit.source() for unit in units.values()]
    first, second = (source.text(homes=find_homes(sources)) for source in sources)
    assert "pv_would_report" in first and "pv_would_report" not in second

    (tmp_path / "first.c").write_text(first)
    flags = "-shared", "-fPIC", "-Wl,-z,defs", f"-I{C_SOURCES}", f"-I{RUNTIME}", *GUARD_FLAGS, str(tmp_path / "first.c")
    library = ctypes.CDLL(compile_c(second + PROLOGUE + DRIVER.format("second"), tmp_path, *flags))
    assert [library.verdict_second(struct.pack("8x4I", 1, 1, 1, number)) for number in (53, 94)] == [0, 1]
