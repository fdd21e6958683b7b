"""What a frequent command runs is gathered in few files."""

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
TRACKING_STEP = """void step_vkCmdDraw_3(pv_call *call) {
    counted(call, call->arguments);
}"""
TRACKING_DRIVER = """
bool pv_wary;
int questions;
static uint64_t commands[4096];
bool pv_doubted(pv_call *call, const void *field, uint64_t size, uint64_t token) { return !++questions; }
void *pv_own_commands(pv_call *call, uint64_t handle) { return commands; }
void *pv_tracked_afresh(pv_call *call, uint64_t kind, uint64_t handle) { return commands; }
void pv_end_tracker_early(pv_call *call, const uint64_t *tokens) {}
void step_vkCmdDraw_3(pv_call *call);
int track(bool is_wary) {
    vkCmdDraw_arguments arguments = {.commandBuffer = (VkCommandBuffer)commands};
    pv_wary = is_wary;
    step_vkCmdDraw_3(&(pv_call){.arguments = &arguments});
    return FIELD(&FIELD((struct CommandBuffer *)commands, CommandBuffer, recording), Recording, markers);
}
"""


def no_vertices(call):
    if not call.vertexCount:
        yield "a-00001", ""


def no_instances(call):
    if not call.instanceCount:
        yield "a-00002", ""


def count_a_marker(call):
    call.commandBuffer.recording.markers += 1


def linked(folder, fused, rest):
    for name, text in fused.items():
        (folder / name).write_text(text)
    paths = [str(folder / name) for name in fused]
    flags = "-shared", "-fPIC", "-Wl,-z,defs", f"-I{C_SOURCES}", f"-I{RUNTIME}", *GUARD_FLAGS, *paths
    return ctypes.CDLL(compile_c(rest, folder, *flags))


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

    library = linked(tmp_path, files.fused, ordinary + PROLOGUE + GUARD + DRIVER.format("guard"))
    verdicts = [library.verdict_guard(struct.pack("8x4I", *counts, 0, 0)) for counts in ((3, 1), (0, 1), (3, 0))]
    assert verdicts == [0, 1, 1]


@pytest.mark.parametrize("longest", [1000, 10], ids=["small helpers", "large ones"])
def test_a_tracker_asks_about_doubts_only_once_there_are_some(tmp_path, monkeypatch, longest):
    monkeypatch.setattr(fusion, "_LONGEST_INLINED", longest)
    unit = Unit("sample", None)
    translate_rule(unit, count_a_marker, "vkCmdDraw", "counted")
    dispatch = Dispatch({"vkCmdDraw": {"step_vkCmdDraw_3": TRACKING_STEP}}, {"vkCmdDraw": [3]})
    files = fusion.emit({"sample.c": unit.source()}, dispatch, {}, {"draws": ["vkCmdDraw"]})
    library = linked(tmp_path, files.fused, files.ordinary["sample.c"] + TRACKING_DRIVER)
    questions = ctypes.c_int.in_dll(library, "questions")
    assert (library.track(False), questions.value) == (1, 0)
    assert (library.track(True), questions.value) == (2, 1)
