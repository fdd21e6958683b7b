"""What a frequent command runs is gathered in few files."""

import ctypes

import pytest

from pyvalidation.tools.builder.from_rules import GUARD_FLAGS
from pyvalidation.tools.builder.workspace import C_SOURCES, RUNTIME
from pyvalidation.tools.guards import fusion, placement
from pyvalidation.tools.guards.caches import Cached
from pyvalidation.tools.guards.program import Dispatch
from pyvalidation.tools.guards.rules import translate_rule
from pyvalidation.tools.guards.unit import Unit
from pyvalidation.vuids.api.native import Skip
from pyvalidation.vuids.state import CommandBuffer
from tests.support import compile_c

INSPECTOR = """void inspect_vkCmdDraw(pv_call *call, const void *structure, uint64_t role) {
    first(call, structure);
    second(call, structure);
}"""
TRACKING_STEP = """void step_vkCmdDraw_3(pv_call *call) {
    first(call, call->arguments);
    second(call, call->arguments);
}"""
# The ordinary steps, and what the fused files need of the runtime.
DRIVER = """
#include "shortcuts.h"
int ordinary_runs, questions, early_ends;
bool pv_wary;
static uint64_t commands[4096];
#define MARKERS FIELD(&FIELD((struct CommandBuffer *)commands, CommandBuffer, recording), Recording, markers)
bool pv_doubted(pv_call *call, const void *field, uint64_t size, uint64_t token) { return !++questions; }
void *pv_own_commands(pv_call *call, uint64_t handle) { return commands; }
void pv_end_tracker_early(pv_call *call, const uint64_t *tokens) { early_ends++, pv_wary = 1, call->stopped = 0; }
void pv_give_up(pv_call *call) { os_land(*call->landing); }
void pv_forget_attempt(pv_call *call) { call->trail = call->stopped = 0; }
void step_vkCmdDraw_0(pv_call *call) { ordinary_runs++, first(call, call->arguments), second(call, call->arguments); }
void STEP(pv_call *call);
uint64_t markers(void) { return MARKERS; }
bool objects(uint32_t vertices, uint32_t instances, uint8_t mode) {
    vkCmdDraw_arguments arguments = {(VkCommandBuffer)commands, vertices, instances, 0, 0};
    pv_call call = {.arguments = &arguments, .commands = (pv_object *)commands, .mode = mode};
    STEP(&call);
    return call.trail;
}
"""
WATCHING = 4


def no_vertices(call):
    if not call.vertexCount:
        yield "a-00001", ""


def no_instances(call):
    if not call.instanceCount:
        yield "a-00002", ""


def count_a_marker(call):
    call.commandBuffer.recording.markers += 1


def count_around_a_skip(call):
    recording = call.commandBuffer.recording
    recording.markers += 1
    if not call.vertexCount:
        raise Skip
    recording.markers -= 1


def count_and_catch(call):
    recording = call.commandBuffer.recording
    recording.markers += 1
    try:
        if not call.vertexCount:
            raise Skip
    except Skip:
        recording.subpasses += 1
    recording.markers -= 1


def counting_check(call):
    count_and_catch(call)
    yield from ()


class Fused:
    """Two rules of vkCmdDraw, run by the fused step of their phase."""

    def __init__(self, folder, phase, first, second, cached=()):
        unit = Unit("sample", None)
        translate_rule(unit, first, "vkCmdDraw", "first")
        translate_rule(unit, second, "vkCmdDraw", "second")
        unit.layouts.record(CommandBuffer)
        hopeful = {"inspect_vkCmdDraw": INSPECTOR if phase == 0 else INSPECTOR.partition("\n")[0] + "\n}"}
        dispatch = Dispatch({"vkCmdDraw": {"step_vkCmdDraw_3": TRACKING_STEP}}, {"vkCmdDraw": [0, phase]}, hopeful)
        kept = dict.fromkeys(cached, Cached("", frozenset()))
        files = fusion.emit({"sample.c": unit.source()}, dispatch, kept, {"draws": ["vkCmdDraw"]})
        self.files = files.fused
        for name, text in self.files.items():
            (folder / name).write_text(text)
        flags = "-O2", "-shared", "-fPIC", "-Wl,-z,defs", f"-I{C_SOURCES}", f"-I{RUNTIME}", *GUARD_FLAGS
        driver = DRIVER.replace("STEP", files.steps[f"step_vkCmdDraw_{phase}"])
        paths = (str(folder / name) for name in self.files)
        self.library = ctypes.CDLL(compile_c(files.ordinary["sample.c"] + driver, folder, *flags, *paths))
        self.library.objects.restype = ctypes.c_bool

    def objects(self, vertices, instances, mode=0):
        return self.library.objects(vertices, instances, mode)

    def count(self, name):
        return ctypes.c_int.in_dll(self.library, name).value


@pytest.fixture(params=[1000, 10], ids=["small helpers", "large ones"])
def fused(request, tmp_path, monkeypatch):
    monkeypatch.setattr(placement, "_LONGEST_INLINED", request.param)
    return lambda *arguments, **keywords: Fused(tmp_path, *arguments, **keywords)


def test_the_ordinary_guard_runs_only_where_hope_fails(fused):
    draw = fused(0, no_vertices, no_instances, cached=["second"])
    text = "".join(draw.files.values())
    assert (text.count("->vertexCount"), "->instanceCount" in text) == (1, False)
    assert (draw.objects(3, 1), draw.count("ordinary_runs")) == (False, 0)
    assert (draw.objects(0, 1), draw.count("ordinary_runs")) == (True, 1)
    assert (draw.objects(3, 0), draw.count("ordinary_runs")) == (True, 2)
    assert (draw.objects(3, 1, WATCHING), draw.count("ordinary_runs")) == (False, 3)


def test_a_helper_that_changes_state_is_not_left_half_way(fused):
    draw = fused(0, counting_check, no_instances)
    assert (draw.objects(0, 1), draw.library.markers(), draw.count("ordinary_runs")) == (False, 0, 0)


def test_trackers_ask_about_doubts_only_once_one_has_ended_early(fused):
    draw = fused(3, count_around_a_skip, count_a_marker)
    draw.objects(3, 1)
    assert (draw.library.markers(), draw.count("early_ends"), draw.count("questions")) == (1, 0, 0)
    draw.objects(0, 1)
    assert (draw.library.markers(), draw.count("early_ends"), draw.count("questions")) == (3, 1, 1)
    draw.objects(3, 1)
    assert (draw.library.markers(), draw.count("early_ends"), draw.count("questions")) == (4, 1, 4)
