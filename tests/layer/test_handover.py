"""Python runs the rule that objected and a team's rules, and the guard goes on with all the others."""

import contextlib
import sys
import threading

import pytest

from tests.support import Device, interpreter, vk
from tests.support.shaders import spirv
from tests.vuids.descriptor_heaps.test_mappings import embed
from tests.vuids.pipelines import scenes

EMPTY = "VUID-VkBufferCreateInfo-size-00912"
RULES = """
import threading
from pyvalidation.vuids import checks, show, tracks, tracks_before, vk

seen, entered, may_leave = [], threading.Event(), threading.Event()

@checks
def small_fills(call: vk.vkCmdFillBuffer):
    seen.append("fill")
    if call.size == 8:
        yield "TEAM-fill", f"{show(call).size}"

@checks
def small_regions(region: vk.VkBufferCopy):
    seen.append("region")
    if region.size == 3:
        yield "TEAM-region", f"{show(region).size} in {show(region)}"

@checks
def dedicated(info: vk.VkMemoryDedicatedAllocateInfo):
    seen.append("dedicated")
    yield from ()

@tracks
def created(call: vk.vkCreateEvent):
    call.pEvent[0].notes["word"] = "kept"

@tracks_before
def destroyed(call: vk.vkDestroyEvent):
    seen.append(call.event.notes["word"])

@checks
def holds_the_lock(call: vk.vkDeviceWaitIdle):
    if "hold" in seen:
        entered.set()
        seen.append(may_leave.wait(20))
    yield from ()
"""


@pytest.fixture(scope="module")
def rule_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("rules") / "team.py"
    path.write_text(RULES)
    return str(path)


@pytest.fixture
def team(gpu_pool, rule_file):
    """A device with the rules above, which are its `rules`."""
    with gpu_pool.gpu(Device(settings={"VK_PY_VALIDATION_RULES": rule_file, "VK_PY_VALIDATION_GUARDS": "on"})) as gpu:
        (gpu.rules,) = (each for each in list(sys.modules.values()) if vars(each).get("__file__") == rule_file)
        for kept in (gpu.rules.seen, gpu.rules.entered, gpu.rules.may_leave):
            kept.clear()
        yield gpu


@contextlib.contextmanager
def built_in_rules_run():
    names = set()

    def note(frame, event, _):
        if event == "call" and frame.f_globals["__name__"].startswith("pyvalidation.vuids.rules."):
            names.add(frame.f_code.co_name)

    sys.setprofile(note)
    try:
        yield names
    finally:
        sys.setprofile(None)


def test_python_runs_only_the_rules_that_objected(gpu_pool):
    run = {}
    for guards in ("on", "off"):
        device = Device(settings={"VK_PY_VALIDATION_GUARDS": guards})
        with gpu_pool.gpu(device) as gpu, gpu.expect(EMPTY), built_in_rules_run() as run[guards]:
            gpu.vkCreateBuffer(size=0, usage=vk.BUFFER_USAGE_INDEX_BUFFER_BIT)
    assert set() < run["on"] < run["off"]
    assert len(run["on"]) <= 2


def test_a_teams_rule_leaves_the_built_in_ones_to_the_guard(team):
    commands, buffer = team.recording(), team.bound_buffer()
    with built_in_rules_run() as run:
        team.vkCmdFillBuffer(commands, buffer, 0, 4, 0)
        team.vkCmdCopyBuffer(commands, buffer, buffer, [{"dstOffset": 8, "size": 4}, {"dstOffset": 16, "size": 4}])
    assert (run, team.rules.seen) == (set(), ["fill", "region", "region"])


def test_a_call_without_a_teams_structure_stays_out_of_python(team):
    before = interpreter.visits()
    team.vkAllocateMemory(allocationSize=64)
    assert interpreter.visits() == before
    team.vkAllocateMemory(allocationSize=64, pNext=[vk.MemoryDedicatedAllocateInfo()])
    assert team.rules.seen == ["dedicated"]


@pytest.mark.parametrize("count", [2, 100], ids=["few", "more than the guard notes"])
def test_a_teams_finding_has_its_path_and_each_rule_runs_once(team, count):
    commands, source, target = team.recording(), team.bound_buffer(size=512), team.bound_buffer(size=512)
    regions = [{"srcOffset": 4 * i, "dstOffset": 4 * i, "size": 3 if i == count - 1 else 4} for i in range(count)]
    with team.expect("TEAM-region") as findings:
        team.vkCmdCopyBuffer(commands, source, target, regions)
    last = f"pRegions[{count - 1}]"
    assert [each.message for each in findings] == [f"vkCmdCopyBuffer(): {last}.size (3) in {last}"]
    assert team.rules.seen == ["region"] * count


def test_a_teams_finding_comes_beside_a_built_in_one(team):
    commands, buffer = team.recording(), team.bound_buffer()
    with team.expect("TEAM-fill", "VUID-vkCmdFillBuffer-dstOffset-00025"):
        team.vkCmdFillBuffer(commands, buffer, 1, 8, 0)
    assert team.rules.seen == ["fill"]


def test_a_teams_trackers_see_an_object_from_its_creation_to_its_destruction(team):
    team.vkDestroyEvent(team.vkCreateEvent())
    assert team.rules.seen == ["kept"]


@contextlib.contextmanager
def device_locked(team):
    """By another thread, which gives up after a while if the block waits for it."""
    team.rules.seen.append("hold")
    holder = threading.Thread(target=team.vkDeviceWaitIdle)
    holder.start()
    assert team.rules.entered.wait(20)
    try:
        yield
    finally:
        team.rules.may_leave.set()
        holder.join()
    assert team.rules.seen == ["hold", True]


@pytest.mark.parametrize("inline", [False, True], ids=["modules", "inline code"])
def test_shaders_and_pipelines_are_created_while_another_thread_has_the_devices_lock(team, inline):
    info = dict(team.graphics_pipeline().info)
    codes = {
        scenes.VERTEX: spirv(scenes.VERTEX, body="OpNop"),
        scenes.FRAGMENT: spirv(scenes.FRAGMENT, declarations="%chosen = OpSpecConstant %uint 1"),
    }
    with device_locked(team):
        stages = [team.shader_stage(stage, code) for stage, code in codes.items()]
        for stage in stages if inline else ():
            stage.update(module=0, pNext=[vk.ShaderModuleCreateInfo(**stage["module"].info)])
        assert team.vkCreateGraphicsPipelines(0, [info | {"pStages": stages}])[0]


def test_nor_does_a_pipeline_wait_for_the_lock_after_a_question_to_the_driver(team):
    """No other test here uses this format, so the layer has yet to ask about it."""
    attributes = {"pVertexAttributeDescriptions": [{"format": vk.FORMAT_R16G16_SNORM}]}
    info = team.graphics_pipeline().info | {"pVertexInputState": {"pVertexBindingDescriptions": [{}]} | attributes}
    with device_locked(team):
        assert team.vkCreateGraphicsPipelines(0, [info])[0]


@pytest.mark.parametrize("command", ["vkCreateComputePipelines", "vkCreateShadersEXT"])
def test_nor_where_a_mapping_embeds_a_sampler(team, command):
    with device_locked(team):
        assert embed(team, command, 1, 2)
