"""vkUnregisterObjectsNVX, with all its statements."""

import threading

import pytest

from tests.support import fires, interpreter, pages, row, rows, twin, valid, vk
from tests.vuids.generated_commands.object_tables import (
    ENTRY_TYPES,
    INDEX_BUFFER,
    PIPELINE,
    PUSH_CONSTANT,
    VERTEX_BUFFER,
    entry,
    process,
    register,
    table,
)

COMMAND = "vkUnregisterObjectsNVX"
EMPTY, MISMATCH, BUSY = (
    f"VUID-{COMMAND}-{each}" for each in ("pObjectIndices-01373", "pObjectEntryTypes-01374", "None-01375")
)


def destroyed_table(gpu):
    gpu.destroy(objects := table(gpu))
    return objects


@rows(
    row("pObjectIndices-01373", pObjectIndices=[0, 2], says="pObjectIndices[1] (2)"),
    row("pObjectIndices-01373", pObjectIndices=[0xFFFFFFFF, 1]),
    row(
        "pObjectIndices-01373", pObjectIndices=[0, 0], pObjectEntryTypes=[VERTEX_BUFFER] * 2, warning=True, says="twice"
    ),
    row(
        "pObjectEntryTypes-01374",
        pObjectEntryTypes=[VERTEX_BUFFER] * 2,
        says="only as VK_OBJECT_ENTRY_TYPE_INDEX_BUFFER_NVX",
    ),
    row(("pObjectIndices-01373", "pObjectEntryTypes-01374"), pObjectIndices=[2, 0], pObjectEntryTypes=[PIPELINE] * 2),
    valid("one index under two types", pObjectIndices=[0, 0]),
    row("objectCount-arraylength", objectCount=twin(1, 0)),
    row("objectCount-arraylength", objectCount=0, pObjectEntryTypes=None, pObjectIndices=None),
    row("objectTable-parameter", objectTable=0, says="VK_NULL_HANDLE"),
    row("objectTable-parameter", objectTable=0xDEADBEEF),
    row("objectTable-parameter", objectTable=destroyed_table),
    row("objectTable-parameter", objectTable=lambda gpu: gpu.buffer()),
    row("objectTable-parent", objectTable=lambda gpu: table(gpu.another())),
    row("pObjectEntryTypes-parameter", pObjectEntryTypes=None),
    row("pObjectEntryTypes-parameter", pObjectEntryTypes=lambda gpu: pages.unreadable()),
    row("pObjectEntryTypes-parameter", pObjectEntryTypes=lambda gpu: pages.at_edge(4)),
    row("pObjectEntryTypes-parameter", pObjectEntryTypes=[VERTEX_BUFFER, 5]),
    row("pObjectEntryTypes-parameter", pObjectEntryTypes=[-1, INDEX_BUFFER]),
    row("pObjectEntryTypes-parameter", pObjectEntryTypes=[5, PIPELINE], also="pObjectEntryTypes-01374"),
    row("pObjectEntryTypes-parameter", pObjectEntryTypes=[5, PIPELINE], pObjectIndices=[0, 2], also=EMPTY),
    row("pObjectIndices-parameter", pObjectIndices=None),
    row("pObjectIndices-parameter", pObjectIndices=1),
    row("pObjectIndices-parameter", pObjectIndices=lambda gpu: pages.at_edge(4)),
    row(
        ("pObjectEntryTypes-parameter", "pObjectIndices-parameter"),
        objectCount=0xFFFFFFFF,
        pObjectEntryTypes=lambda gpu: pages.at_edge(8),
        pObjectIndices=lambda gpu: pages.at_edge(8),
    ),
    owners=COMMAND,
)
def test_arguments(gpu, owner, **changes):
    objects = table(gpu)
    for entry_type, index in (VERTEX_BUFFER, 0), (INDEX_BUFFER, 0), (INDEX_BUFFER, 1):
        register(gpu, objects, entry_type, index)
    gpu.call(owner, objects, [VERTEX_BUFFER, INDEX_BUFFER], [0, 1], **changes)


@rows(
    row("device-parameter", device_handle=0),
    row("device-parameter", device_handle=0xDEADBEEF),
    row("device-parameter", device_handle=lambda gpu: gpu.queue()),
    owners=COMMAND,
)
def test_device(gpu, owner, device_handle=None):
    objects = table(gpu)
    register(gpu, objects, VERTEX_BUFFER, 0)
    gpu.call(owner, objects, [VERTEX_BUFFER], [0], device=gpu.device if device_handle is None else device_handle)


@pytest.mark.parametrize("entry_type", ENTRY_TYPES)
def test_a_slot_is_freed_once_and_can_be_filled_again(gpu, entry_type):
    objects = table(gpu)
    for _ in range(2):
        register(gpu, objects, entry_type, 3)
        gpu.vkUnregisterObjectsNVX(objects, [entry_type], [3])
        with gpu.expect(EMPTY):
            gpu.vkUnregisterObjectsNVX(objects, [entry_type], [3])


def test_other_types_and_tables_keep_their_slots(gpu):
    first, second = table(gpu), table(gpu)
    for objects, entry_type in (first, VERTEX_BUFFER), (first, INDEX_BUFFER), (second, VERTEX_BUFFER):
        register(gpu, objects, entry_type, 0)
    gpu.vkUnregisterObjectsNVX(first, [VERTEX_BUFFER], [0])
    with gpu.expect(MISMATCH):
        gpu.vkUnregisterObjectsNVX(first, [VERTEX_BUFFER], [0])
    gpu.vkUnregisterObjectsNVX(first, [INDEX_BUFFER], [0])
    gpu.vkUnregisterObjectsNVX(second, [VERTEX_BUFFER], [0])


def test_a_slot_outlives_its_resource(gpu):
    objects = table(gpu)
    gpu.destroy(register(gpu, objects, VERTEX_BUFFER, 0).buffer)
    assert gpu.vkUnregisterObjectsNVX(objects, [VERTEX_BUFFER], [0]) == vk.SUCCESS


def test_failed_calls_change_no_slot(gpu):
    objects, failure = table(gpu), vk.ERROR_OUT_OF_HOST_MEMORY
    register(gpu, objects, VERTEX_BUFFER, 0)
    gpu.driver.fail("vkRegisterObjectsNVX", failure)
    gpu.driver.fail(COMMAND, failure)
    assert gpu.vkRegisterObjectsNVX(objects, [entry(gpu, VERTEX_BUFFER)], [1], check=False) == failure
    assert gpu.vkUnregisterObjectsNVX(objects, [VERTEX_BUFFER], [0], check=False) == failure
    gpu.vkUnregisterObjectsNVX(objects, [VERTEX_BUFFER], [0])
    with gpu.expect(EMPTY):
        gpu.vkUnregisterObjectsNVX(objects, [VERTEX_BUFFER], [1])


def test_the_driver_gets_the_call_unless_the_callback_stops_it(gpu):
    objects, types, indices = table(gpu), gpu.pin([PIPELINE], "uint32_t"), gpu.pin([2], "uint32_t")
    register(gpu, objects, PIPELINE, 2)
    before = gpu.driver.calls(COMMAND)
    assert gpu.vkUnregisterObjectsNVX(objects, types, indices, objectCount=1) == vk.SUCCESS
    assert gpu.driver.arguments(COMMAND)[:5] == [gpu.device, objects, 1, types, indices]
    with gpu.expect(EMPTY):
        assert gpu.vkUnregisterObjectsNVX(objects, [PIPELINE], [2]) == vk.ERROR_VALIDATION_FAILED_EXT
    assert gpu.driver.calls(COMMAND) == before + 1
    with gpu.expect(EMPTY, forward=True):
        assert gpu.vkUnregisterObjectsNVX(objects, [PIPELINE], [2]) == vk.SUCCESS
    assert gpu.driver.calls(COMMAND) == before + 2


def use(gpu, made):
    """A command buffer that binds the resource of an entry."""
    commands = gpu.recording()
    if made.type == VERTEX_BUFFER:
        gpu.vkCmdBindVertexBuffers(commands, 0, [made.buffer], [0])
    elif made.type == INDEX_BUFFER:
        gpu.vkCmdBindIndexBuffer(commands, made.buffer)
    elif made.type == PIPELINE:
        gpu.vkCmdBindPipeline(commands, vk.PIPELINE_BIND_POINT_GRAPHICS, made.pipeline)
    else:
        pipeline_layout = gpu.pipeline_layout(made.descriptorSet.layout)
        gpu.vkCmdBindDescriptorSets(commands, layout=pipeline_layout, pDescriptorSets=[made.descriptorSet])
    return gpu.end(commands)


@rows(
    *(row(BUSY, finished=twin(True, False), given={"entry_type": each}) for each in ENTRY_TYPES[:4]),
    row(BUSY, used=twin(1, 0), says="VkBuffer"),
    row(BUSY, submitted=twin(False, True)),
    row(BUSY, finished=twin(True, False), given={"processed": True}),
    row(BUSY, finished=twin(True, False), given={"processed": True, "used": 1}, warning=True, says="may still"),
)
def test_work_in_progress(gpu, entry_type=VERTEX_BUFFER, used=0, processed=False, submitted=True, finished=False):
    objects = table(gpu)
    entries = [register(gpu, objects, entry_type, index) for index in (0, 1)]
    commands = [use(gpu, entries[used]), *([process(gpu, objects)] if processed else [])]
    fence = gpu.held_submission(*commands if submitted else ())
    if finished:
        gpu.finish(fence)
    gpu.vkUnregisterObjectsNVX(objects, [entry_type], [0])


@rows(row(BUSY, finished=twin(True, False)))
def test_work_in_a_secondary_on_another_queue(gpu, finished):
    objects, secondary, primary = table(gpu), gpu.recording(secondary=True), gpu.recording()
    gpu.vkCmdBindIndexBuffer(secondary, register(gpu, objects, INDEX_BUFFER, 0).buffer)
    gpu.vkCmdExecuteCommands(primary, [gpu.end(secondary)])
    gpu.submit(gpu.end(primary), queue=gpu.queue(index=1))
    gpu.vkQueueWaitIdle(gpu.queue(index=1 if finished else 0))
    gpu.vkUnregisterObjectsNVX(objects, [INDEX_BUFFER], [0])


@rows(row(BUSY, processed=twin(False, True), warning=True))
def test_push_constants_name_no_resource_that_the_device_uses(gpu, processed):
    objects = table(gpu)
    register(gpu, objects, PUSH_CONSTANT, 0)
    gpu.held_submission(process(gpu, objects if processed else table(gpu)))
    gpu.vkUnregisterObjectsNVX(objects, [PUSH_CONSTANT], [0])


def test_a_valid_call_stays_out_of_python(gpu, pytestconfig):
    objects = table(gpu)
    register(gpu, objects, VERTEX_BUFFER, 0)
    before = interpreter.visits()
    gpu.vkUnregisterObjectsNVX(objects, [VERTEX_BUFFER], [0])
    assert (interpreter.visits() == before) == (pytestconfig.getoption("guards") == "on")


@fires("UNASSIGNED-Threading-MultipleThreads-Write", owners=[COMMAND], says="objectTable")
def test_two_threads(gpu, owner, broken):
    first, second = table(gpu), table(gpu)
    for objects, index in (first, 0), (first, 1), (second, 1):
        register(gpu, objects, VERTEX_BUFFER, index)
    other = threading.Thread(target=gpu.call, args=(owner, first, [VERTEX_BUFFER], [0]))
    gpu.driver.pause(owner)
    other.start()
    try:
        gpu.driver.await_pause()
        gpu.call(owner, first if broken else second, [VERTEX_BUFFER], [1])
    finally:
        gpu.driver.resume()
        other.join()
