from tests.support import PORTABLE, Device, fires, row, rows, twin, valid, vk
from tests.vuids.synchronization.barriers import ALL, WAITS, change_event, record

HOST, TRANSFER = vk.PIPELINE_STAGE_HOST_BIT, vk.PIPELINE_STAGE_TRANSFER_BIT
VERTEX, FRAGMENT = vk.PIPELINE_STAGE_VERTEX_SHADER_BIT, vk.PIPELINE_STAGE_FRAGMENT_SHADER_BIT
TRANSFER_ONLY = Device(limits={"queueFlags": vk.QUEUE_TRANSFER_BIT}, bare=True)


@rows(
    row("events-04468", without="events", given={"device": PORTABLE}),
    row("device-09672", device=TRANSFER_ONLY),
    owners="vkCreateEvent",
)
def test_creation(gpu, owner):
    gpu.event()


@rows(
    row("event-03940", flags=vk.EVENT_CREATE_DEVICE_ONLY_BIT, owners="vkGetEventStatus"),
    row("event-03941", flags=vk.EVENT_CREATE_DEVICE_ONLY_BIT, owners="vkSetEvent"),
    row("event-03823", flags=vk.EVENT_CREATE_DEVICE_ONLY_BIT, owners="vkResetEvent"),
)
def test_device_only(gpu, owner, flags=0):
    gpu.call(owner, gpu.event(flags=flags))


@rows(
    row("event-09543", finished=False, given={"wait": WAITS[0]}, owners="vkSetEvent"),
    row("event-03821", finished=False, given={"wait": WAITS[0]}, owners="vkResetEvent"),
    row("event-03822", finished=False, given={"wait": WAITS[1]}, owners="vkResetEvent"),
    valid("ordered by a timeline", finished=False, wait=WAITS[0], value=1, owners="vkResetEvent"),
)
def test_awaited(gpu, owner, wait, finished=True, value=0):
    event, commands = gpu.event(), gpu.recording()
    gpu.vkSetEvent(event)
    record(gpu, wait, commands, event=event, srcStageMask=HOST)
    fence = gpu.held_submission(gpu.end(commands), wait=[(gpu.timeline(), value)])
    if finished:
        gpu.finish(fence)
    gpu.call(owner, event)


@rows(
    row("commandBuffer-01152", mask=3, owners="vkCmdSetEvent"),
    row("commandBuffer-03826", mask=3, owners="vkCmdSetEvent2"),
    row("commandBuffer-01157", mask=3, owners="vkCmdResetEvent"),
    row("commandBuffer-03833", mask=3, owners="vkCmdResetEvent2"),
    row("commandBuffer-01167", mask=3, owners="vkCmdWaitEvents"),
    row("commandBuffer-03846", mask=None, owners="vkCmdWaitEvents2"),
    device=Device(group=True),
)
def test_one_device(gpu, owner, mask=2):
    commands = gpu.recording()
    if mask:
        gpu.vkCmdSetDeviceMask(commands, mask)
    (record if owner in WAITS else change_event)(gpu, owner, commands)


@rows(row("None-10655", tiled=True, owners=WAITS[0]), row("None-10654", tiled=True, owners=WAITS[1]))
def test_per_tile(gpu, owner, tiled=False):
    tiles = vk.RenderPassTileShadingCreateInfoQCOM(flags=vk.TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM)
    commands = gpu.in_rendering(pNext=[tiles])
    if tiled:
        gpu.vkCmdBeginPerTileExecutionQCOM(commands, {})
    record(gpu, owner, commands)


def racing(identifier, reset, wait):
    return row(identifier, stages=twin(FRAGMENT, TRANSFER), given={"wait": wait}, owners=reset)


@rows(
    racing("event-03834", "vkCmdResetEvent", WAITS[0]),
    racing("event-03835", "vkCmdResetEvent", WAITS[1]),
    racing("event-03831", "vkCmdResetEvent2", WAITS[0]),
    racing("event-03832", "vkCmdResetEvent2", WAITS[1]),
    valid("chained by a barrier", stages=TRANSFER, chained=True),
    valid("after everything", stages=vk.PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT),
    valid("after all commands", stages=ALL, held_up=0, wait=WAITS[1]),
    valid("everything held up", stages=vk.PIPELINE_STAGE_TOP_OF_PIPE_BIT, held_up=ALL),
    owners="vkCmdResetEvent",
)
def test_reset_after_wait(gpu, owner, stages, wait=WAITS[0], held_up=VERTEX, chained=False):
    event, commands = gpu.event(), gpu.recording()
    record(gpu, wait, commands, event=event, dstStageMask=held_up)
    if chained:
        record(gpu, "vkCmdPipelineBarrier", commands)
    change_event(gpu, owner, commands, event, stages)


@rows(
    row("vkCmdResetEvent-event-03834", chained=False, given={"reset": "vkCmdResetEvent", "wait": WAITS[0]}),
    row("vkCmdResetEvent2-event-03832", chained=False, given={"reset": "vkCmdResetEvent2", "wait": WAITS[1]}),
    owners=["reset in a secondary", "wait in a secondary", "two secondaries", "two primaries"],
)
def test_reset_in_another_command_buffer(gpu, owner, reset, wait, chained=True):
    event, primary = gpu.event(), gpu.recording()
    gpu.vkSetEvent(event)
    apart = owner == "two primaries"
    waiting = primary if owner == "reset in a secondary" else gpu.recording(secondary=not apart)
    resetting = primary if owner == "wait in a secondary" else gpu.recording(secondary=not apart)
    record(gpu, wait, waiting, event=event, srcStageMask=HOST, dstStageMask=VERTEX)
    if owner == "wait in a secondary":
        gpu.vkCmdExecuteCommands(primary, [gpu.end(waiting)])
    if chained:
        record(gpu, "vkCmdPipelineBarrier", resetting)
    change_event(gpu, reset, resetting, event, TRANSFER)
    if apart:
        gpu.submit(gpu.end(waiting), gpu.end(resetting))
    elif resetting is not primary:
        gpu.vkCmdExecuteCommands(primary, [gpu.end(each) for each in (waiting, resetting) if each is not primary])


@fires("VUID-vkDestroyEvent-event-01145")
def test_destruction(gpu, broken):
    event, commands = gpu.event(), gpu.recording()
    change_event(gpu, "vkCmdResetEvent2", commands, event)
    fence = gpu.held_submission(gpu.end(commands))
    if not broken:
        gpu.finish(fence)
    gpu.destroy(event)
