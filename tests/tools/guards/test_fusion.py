"""What a frequent command runs is gathered in one file."""

import ctypes
import struct

import pytest

from pyvalidation.tools.builder.from_rules import GUARD_FLAGS
from pyvalidation.tools.builder.workspace import C_SOURCES, RUNTIME
from pyvalidation.tools.guards import fusion
from pyvalidation.tools.guards.caches import Cached
from pyvalidation.tools.guards.program import Dispatch
from pyvalidation.tools.guards.rules import translate_rule
from pyvalidation.tools.guards.unit import Unit
from tests.support import compile_c
from tests.tools.guards.conftest import DRIVER, PROLOGUE

STEP = """void step_vkCmdDraw_0(pv_call *call) {
    moved(call, call->arguments);
    kept(call, call->arguments);
}"""
GUARD = """
void step_vkCmdDraw_0(pv_call *call);
void guard(pv_call *call, const void *structure) { call->arguments = (void *)structure, step_vkCmdDraw_0(call); }
"""


def no_vertices(call):
    if not call.vertexCount:
        yield "a-00001", ""


def no_instances(call):
    if not call.instanceCount:
        yield "a-00002", ""


@pytest.mark.parametrize(("longest", "file_count"), [(1000, 1), (10, 2)], ids=["small helpers", "large ones"])
def test_rules_move_to_their_command_unless_they_are_cached(tmp_path, monkeypatch, longest, file_count):
    monkeypatch.setattr(fusion, "_LONGEST_INLINED", longest)
    unit = Unit("sample", None)
    translate_rule(unit, no_vertices, "vkCmdDraw", "moved")
    translate_rule(unit, no_instances, "vkCmdDraw", "kept")
    dispatch = Dispatch({"vkCmdDraw": {"step_vkCmdDraw_0": STEP}}, {"vkCmdDraw": [0]})
    cached = {"kept": Cached("", frozenset())}
    files = fusion.emit({"sample.c": unit.source()}, dispatch, cached, {"draws": ["vkCmdDraw"]})
    (ordinary,), fused = files.ordinary.values(), "".join(files.fused.values())
    assert len(files.fused) == file_count
    assert (fused.count("->vertexCount"), "no_instances" in fused) == (1, False)
    assert ("no_vertices" in ordinary, "no_instances" in ordinary) == (False, True)

    for name, text in files.fused.items():
        (tmp_path / name).write_text(text)
    paths = [str(tmp_path / name) for name in files.fused]
    flags = "-shared", "-fPIC", "-Wl,-z,defs", f"-I{C_SOURCES}", f"-I{RUNTIME}", *GUARD_FLAGS, *paths
    library = ctypes.CDLL(compile_c(ordinary + PROLOGUE + GUARD + DRIVER.format("guard"), tmp_path, *flags))
    verdicts = [library.verdict_guard(struct.pack("8x4I", *counts, 0, 0)) for counts in ((3, 1), (0, 1), (3, 0))]
    assert verdicts == [0, 1, 1]
