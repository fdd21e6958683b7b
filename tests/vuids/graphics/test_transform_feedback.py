from tests.support import Device, limits, pages, row, rows, twin, valid, vk

BIND, BEGIN, END = (
    f"vkCmd{verb}EXT" for verb in ("BindTransformFeedbackBuffers", "BeginTransformFeedback", "EndTransformFeedback")
)
BIND2, BEGIN2, END2 = (name.replace("EXT", "2EXT") for name in (BIND, BEGIN, END))
CAPTURE = vk.BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT
COUNTER = vk.BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT
MOST = limits.maxTransformFeedbackBuffers


def address_range(gpu, usage, offset, size):
    address = gpu.address(gpu.bound_buffer(usage=usage | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT))
    flags = vk.ADDRESS_COMMAND_UNKNOWN_TRANSFORM_FEEDBACK_BUFFER_USAGE_BIT_KHR
    return {"addressRange": {"address": address + offset, "size": size}, "addressFlags": flags}


def bind(gpu, owner, commands, first=0, count=2, usage=CAPTURE, offset=0, size=4, bound=True):
    if owner == BIND:
        buffer = (gpu.bound_buffer if bound else gpu.buffer)(usage=usage)
        gpu.call(owner, commands, first, [buffer] * count, [offset] * count, [size] * count)
    else:
        gpu.call(owner, commands, first, [address_range(gpu, usage, offset, size)] * count)


def ready(gpu, buffers=MOST, **rendering):
    commands = gpu.in_rendering(**rendering)
    formats = vk.PipelineRenderingCreateInfo(pColorAttachmentFormats=[vk.FORMAT_R8G8B8A8_UNORM])
    pipeline = gpu.capturing_pipeline if "transformFeedback" in gpu.selection.features else gpu.graphics_pipeline
    gpu.vkCmdBindPipeline(commands, 0, pipeline(renderPass=0, pNext=formats))
    if buffers:
        bind(gpu, BIND, commands, count=buffers)
    return commands


@rows(
    row("transformFeedback-02355", without="transformFeedback"),
    row("firstBinding-02356", first=MOST, also="firstBinding-02357"),
    row("firstBinding-02357", first=twin(MOST - 2, MOST - 1)),
    row("None-02365", active=True),
    row("pOffsets-02358", owners=BIND, offset=twin(252, 256), given={"size": vk.WHOLE_SIZE}),
    row("pOffsets-02359", owners=BIND, offset=twin(4, 2)),
    row("pBuffers-02360", owners=BIND, usage=COUNTER),
    row("pOffsets-02363", owners=BIND, size=twin(252, 256), given={"offset": 4}),
    row("pBuffers-02364", owners=BIND, bound=False),
    row("addressRange-13090", owners=BIND2, offset=twin(4, 2)),
    row("addressRange-13091", owners=BIND2, usage=COUNTER),
    row(
        "addressRange-13092",
        owners=BIND2,
        size=twin(64, 68),
        given={"device": Device(limits={"maxTransformFeedbackBufferSize": 64})},
    ),
    owners=[BIND, BIND2],
)
def test_binding(gpu, owner, active=False, **changes):
    commands = ready(gpu) if active else gpu.recording()
    if active:
        gpu.call(BEGIN, commands)
    bind(gpu, owner, commands, **changes)


def in_tiles(gpu):
    tiles = vk.RenderPassTileShadingCreateInfoQCOM(flags=vk.TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM)
    return {"pNext": [tiles]}


BEGINS, ENDS = [BEGIN, BEGIN2], [END, END2]


@rows(
    row("None-02367", owners=BEGINS, active=True),
    row("None-02375", owners=ENDS, active=False),
    row("firstCounter-02368", owners=BEGINS, first=twin(MOST - 1, MOST), given={"count": 0}),
    row("firstCounter-02369", owners=BEGINS, first=twin(MOST - 2, MOST - 1), also="firstCounter-09630"),
    row("firstCounter-09630", owners=BEGINS, buffers=twin(2, 1)),
    row("firstCounterBuffer-02376", owners=ENDS, first=twin(MOST - 1, MOST), given={"count": 0}),
    row("firstCounterBuffer-02377", owners=ENDS, first=twin(MOST - 2, MOST - 1)),
    row("None-02373", owners=BEGINS, viewMask=1),
    row("None-10656", owners=BEGINS, per_tile=True),
    row("None-10657", owners=ENDS, per_tile=True),
    row("counterBufferCount-02607", owners=BEGIN, pCounterBuffers=twin([0, 0], [0, 0xBAD])),
    row("counterBufferCount-02608", owners=END, pCounterBuffers=lambda gpu: pages.unreadable()),
    row("pCounterBufferOffsets-02370", owners=BEGIN, pCounterBufferOffsets=twin([0, 252], [0, 256])),
    row("pCounterBufferOffsets-02378", owners=END, pCounterBufferOffsets=twin([0, 252], [0, 256])),
    row("pCounterBuffer-02371", owners=BEGIN, pCounterBufferOffsets=[0, 0], given={"pCounterBuffers": None}),
    row("pCounterBuffer-02379", owners=END, pCounterBufferOffsets=[0, 0], given={"pCounterBuffers": None}),
    row("pCounterBuffers-02372", owners=BEGIN, usage=CAPTURE),
    row("pCounterBuffers-02380", owners=END, usage=CAPTURE),
    row("pCounterInfos-13093", owners=BEGIN2, size=3),
    row("pCounterInfos-13095", owners=END2, size=3),
    row("pCounterInfos-13094", owners=BEGIN2, usage=CAPTURE),
    row("pCounterInfos-13096", owners=END2, usage=CAPTURE),
    valid("no counters", owners=BEGINS, count=0, buffers=0),
)
def test_counters(
    gpu, owner, active=None, first=0, count=2, buffers=MOST, viewMask=0, per_tile=False, usage=COUNTER, size=4, **arrays
):
    commands = ready(gpu, buffers, viewMask=viewMask, **in_tiles(gpu) if per_tile else {})
    if owner in ENDS if active is None else active:
        gpu.call(BEGIN, commands)
    if per_tile:
        gpu.vkCmdBeginPerTileExecutionQCOM(commands)
    if owner in (BEGIN, END):
        gpu.call(owner, commands, first, [gpu.bound_buffer(usage=usage)] * count, counterBufferCount=count, **arrays)
    else:
        gpu.call(owner, commands, first, [address_range(gpu, usage, 0, size)] * count)


@rows(
    row("transformFeedback-02366", owners=BEGINS, without="transformFeedback"),
    row("transformFeedback-02374", owners=ENDS, without="transformFeedback", also="None-02375"),
)
def test_feature(gpu, owner):
    commands = ready(gpu, buffers=0)
    if owner in ENDS and "transformFeedback" in gpu.selection.features:
        gpu.call(BEGIN, commands)
    gpu.call(owner, commands)
