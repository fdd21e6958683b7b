from tests.support import row, rows, twin, valid, vk
from tests.vuids.synchronization.barriers import ALL, BUFFER, WAITS, change_event, record

HOST, TRANSFER, COMPUTE = (
    vk.PIPELINE_STAGE_HOST_BIT,
    vk.PIPELINE_STAGE_TRANSFER_BIT,
    vk.PIPELINE_STAGE_COMPUTE_SHADER_BIT,
)
FIRST, SECOND = WAITS
ASYMMETRIC = vk.DEPENDENCY_ASYMMETRIC_EVENT_BIT_KHR
SET, SET2, SET_ASYMMETRIC, RESET, ON_HOST = "vkCmdSetEvent", "vkCmdSetEvent2", "asymmetric", "vkCmdResetEvent", "host"
PLACES = ["same buffer", "secondary", "its primary", "earlier buffer", "earlier submission"]


def change(gpu, how, commands, event):
    if how == SET_ASYMMETRIC:
        record(gpu, SET2, commands, event=event, flags=ASYMMETRIC, srcStageMask=TRANSFER, dstStageMask=0)
    elif how == ON_HOST:
        gpu.vkSetEvent(event)
    else:
        change_event(gpu, how, commands, event, TRANSFER)


@rows(
    row("vkCmdWaitEvents-pEvents-03847", by=twin([SET], [SET2]), given={"wait": FIRST}),
    row("vkCmdWaitEvents-srcStageMask-01158", srcStageMask=COMPUTE, given={"wait": FIRST, "by": [SET]}),
    row(
        "vkCmdWaitEvents-srcStageMask-01158", srcStageMask=twin(HOST, TRANSFER), given={"wait": FIRST, "by": [ON_HOST]}
    ),
    row("vkCmdWaitEvents2-pEvents-03837", by=[SET]),
    row("vkCmdWaitEvents2-pEvents-03839", srcStageMask=twin(HOST, HOST | TRANSFER), given={"by": [ON_HOST]}),
    row("vkCmdWaitEvents2-pEvents-03840", by=twin([ON_HOST], []), given={"srcStageMask": HOST}),
    row("vkCmdWaitEvents2-pEvents-03841", by=twin([RESET, SET2], [SET2, RESET])),
    row("vkCmdWaitEvents2-pEvents-10788", dstAccessMask=vk.ACCESS_MEMORY_READ_BIT),
    row("vkCmdWaitEvents2-pEvents-10788", array=BUFFER),
    row("vkCmdWaitEvents2-pEvents-10789", by=twin([SET_ASYMMETRIC], [SET2]), given={"flags": ASYMMETRIC}),
    row("vkCmdWaitEvents2-pEvents-10790", srcStageMask=COMPUTE, given={"by": [SET_ASYMMETRIC], "flags": ASYMMETRIC}),
    row("vkCmdWaitEvents-srcStageMask-01158", srcStageMask=TRANSFER | COMPUTE, given={"wait": FIRST, "by": [SET]}),
    valid("set twice", by=[SET2, SET]),
    owners=PLACES,
)
def test_wait(gpu, owner, by=(SET2,), wait=SECOND, srcStageMask=TRANSFER, **changes):
    event, waiting = gpu.event(), gpu.recording(secondary=owner == "its primary")
    setting = waiting if owner == "same buffer" else gpu.recording(secondary=owner == "secondary")
    for how in by:
        change(gpu, how, setting, event)
    if owner == "secondary":
        gpu.vkCmdExecuteCommands(waiting, [gpu.end(setting)])
    if owner == "earlier submission":
        gpu.submit(gpu.end(setting))
    record(gpu, wait, waiting, event=event, srcStageMask=srcStageMask, **changes)
    if owner == "its primary":
        gpu.vkCmdExecuteCommands(setting, [gpu.end(waiting)])
        waiting = setting
    gpu.submit(*[gpu.end(setting)] if owner == "earlier buffer" else [], gpu.end(waiting))


@rows(
    row("srcStageMask-01158", extra=twin(0, vk.PIPELINE_STAGE_VERTEX_SHADER_BIT)),
    valid("the host may set one too", extra=HOST),
    owners=FIRST,
)
def test_stages_of_several_events(gpu, owner, extra):
    events, commands = [gpu.event(), gpu.event()], gpu.recording()
    for event, stage in zip(events, (TRANSFER, COMPUTE), strict=True):
        gpu.vkCmdResetEvent(commands, event, ALL)
        gpu.vkCmdSetEvent(commands, event, stage)
    gpu.vkCmdWaitEvents(commands, pEvents=events, srcStageMask=TRANSFER | COMPUTE | extra, dstStageMask=COMPUTE)


@rows(row("srcStageMask-01158", reset=twin(False, True)), owners=FIRST)
def test_stages_of_an_event_that_is_still_set(gpu, owner, reset):
    event, earlier, commands = gpu.event(), gpu.recording(), gpu.recording()
    gpu.vkCmdSetEvent(earlier, event, TRANSFER)
    if reset:
        gpu.vkCmdResetEvent(commands, event, ALL)
    gpu.vkCmdSetEvent(commands, event, COMPUTE)
    gpu.vkCmdWaitEvents(commands, pEvents=[event], srcStageMask=TRANSFER | COMPUTE, dstStageMask=COMPUTE)
    gpu.submit(gpu.end(earlier), gpu.end(commands))


@rows(
    row("vkCmdWaitEvents-srcStageMask-01158", first=None, given={"again": SET, "stages": COMPUTE}),
    row("vkCmdWaitEvents-pEvents-03847", first=None, given={"again": SET2}),
    row("vkCmdWaitEvents2-pEvents-03837", first=twin(SET2, None), given={"again": SET, "wait": SECOND}),
    owners=["earlier buffer", "earlier submission"],
)
def test_setting_an_event_that_is_set_does_nothing(gpu, owner, again, first=SET, wait=FIRST, stages=TRANSFER):
    event, earlier, commands = gpu.event(), gpu.recording(), gpu.recording()
    if first:
        change(gpu, first, earlier, event)
    gpu.end(earlier)
    if owner == "earlier submission":
        gpu.submit(earlier)
    change_event(gpu, again, commands, event, stages)
    record(gpu, wait, commands, event=event, srcStageMask=TRANSFER)
    gpu.submit(*[earlier] * (owner == "earlier buffer"), gpu.end(commands))


@rows(
    row("pCommandBuffers-00065", index=twin(0, 1), owners="vkQueueSubmit"),
    row("commandBuffer-03867", index=twin(0, 1), owners="vkQueueSubmit2"),
)
def test_two_queues(gpu, owner, index):
    event, first, second = gpu.event(), gpu.recording(), gpu.recording()
    change_event(gpu, SET, first, event)
    change_event(gpu, RESET, second, event)
    gpu.held_submission(gpu.end(first))
    batch = {"pCommandBuffers": [gpu.end(second)]}
    batch = batch if owner == "vkQueueSubmit" else {"pCommandBufferInfos": [{"commandBuffer": second}]}
    gpu.call(owner, gpu.queue(index=index), [batch], 0)
