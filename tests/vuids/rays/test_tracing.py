import ctypes
import struct

from tests.support import row, rows, twin, valid, vk
from tests.support.structures import changed
from tests.vuids.rays.scenes import INPUT, NOWHERE, SIZE, address, storage

DIRECT, INDIRECT, INDIRECT_2, NV = (f"vkCmdTraceRays{each}" for each in ("KHR", "IndirectKHR", "Indirect2KHR", "NV"))
LAUNCH, WITH_TABLES = "VkTraceRaysIndirectCommandKHR", "VkTraceRaysIndirectCommand2KHR"
TRACES = (DIRECT, INDIRECT, INDIRECT_2, NV)
TABLE, PARAMETERS = vk.BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR, vk.BUFFER_USAGE_INDIRECT_BUFFER_BIT
TABLES = ("raygen", "miss", "hit", "callable")
RAY_TRACING = vk.PIPELINE_BIND_POINT_RAY_TRACING_KHR
DYNAMIC_STACK = {"pDynamicStates": [vk.DYNAMIC_STATE_RAY_TRACING_PIPELINE_STACK_SIZE_KHR]}


def pipeline(gpu, **changes):
    unused = dict.fromkeys(("closestHitShader", "anyHitShader", "intersectionShader"), vk.SHADER_UNUSED_KHR)
    info = {
        "pStages": [gpu.shader_stage(vk.SHADER_STAGE_RAYGEN_BIT_KHR)],
        "pGroups": [unused],
        "layout": gpu.pipeline_layout(),
    }
    return gpu.vkCreateRayTracingPipelinesKHR(0, 0, [info | changes])[0]


def bound(gpu, commands=None, **changes):
    commands = commands or gpu.recording()
    gpu.vkCmdBindPipeline(commands, RAY_TRACING, pipeline(gpu, **changes))
    return commands


def stored(gpu, content):
    """The address of parameters that the host has written, and keeps mapped."""
    buffer = storage(gpu, PARAMETERS)
    ctypes.memmove(gpu.vkMapMemory(buffer.memory, 0, vk.WHOLE_SIZE, 0) + 16, content, len(content))
    return buffer.address + 16


def trace(gpu, command, commands=None, width=1, height=1, depth=1, **changes):
    """Changes are to the arguments, or by `miss__stride` and the like to a table, wherever the command has it."""
    commands, buffer = commands or bound(gpu), storage(gpu, TABLE)
    size = {"width": width, "height": height, "depth": depth}
    if command == NV:
        gpu.call(command, commands, **{f"{each}ShaderBindingTableBuffer": buffer for each in TABLES} | size | changes)
        return commands
    tables = {each: {"deviceAddress": buffer.address, "stride": 64, "size": 64} for each in TABLES}
    tables = changed(tables, {key: changes.pop(key) for key in list(changes) if key.startswith(TABLES)})
    arguments = {f"p{name.title()}ShaderBindingTable": table for name, table in tables.items()}
    content = struct.pack("3I", width, height, depth)
    if command == INDIRECT_2:
        words = [table.get(member, 0) for table in tables.values() for member in ("deviceAddress", "size", "stride")]
        arguments, content = {}, struct.pack("11Q", *words[:2], *words[3:]) + content
    arguments |= size if command == DIRECT else {"indirectDeviceAddress": stored(gpu, content)}
    gpu.call(command, commands, **arguments | changes)
    return commands


def command_of(owner):
    return {LAUNCH: INDIRECT, WITH_TABLES: INDIRECT_2}.get(owner, owner)


def of_table(name, unusable, misaligned, odd_stride=None, long_stride=None):
    found = [
        row(unusable, **{f"{name}__deviceAddress": address(usage=INPUT)}),
        row(misaligned, **{f"{name}__deviceAddress": twin(address(64, usage=TABLE), address(32, usage=TABLE))}),
    ]
    if odd_stride:
        found.append(row(odd_stride, **{f"{name}__stride": twin(32, 16)}))
        found.append(row(long_stride, **{f"{name}__stride": twin(4096, 4128)}))
    return found


@rows(
    row("size-04023", raygen__size=128, owners=(DIRECT, INDIRECT)),
    row("pRayGenShaderBindingTable-03681", raygen={}),
    row("pMissShaderBindingTable-03684", miss__deviceAddress=NOWHERE),
    valid("unused tables", miss={}, hit={}, callable={}),
    *of_table("raygen", "pRayGenShaderBindingTable-03681", "pRayGenShaderBindingTable-03682"),
    *of_table("miss", "pMissShaderBindingTable-03684", "pMissShaderBindingTable-03685", "stride-03686", "stride-04029"),
    *of_table("hit", "pHitShaderBindingTable-03688", "pHitShaderBindingTable-03689", "stride-03690", "stride-04035"),
    *of_table(
        "callable",
        "pCallableShaderBindingTable-03692",
        "pCallableShaderBindingTable-03693",
        "stride-03694",
        "stride-04041",
    ),
    owners=(DIRECT, INDIRECT, WITH_TABLES),
)
def test_tables(gpu, owner, **changes):
    gpu.submit(gpu.end(trace(gpu, command_of(owner), **changes)))


WIDEST, DEEPEST = 65535 * 1024, 65535 * 64


@rows(
    row("width-03638", width=twin(WIDEST, WIDEST + 1)),
    row("height-03639", height=twin(WIDEST, WIDEST + 1)),
    row("depth-03640", depth=twin(DEEPEST, DEEPEST + 1)),
    row("width-03641", depth=twin(1024, 1025), given={"width": 1024, "height": 1024}),
    owners=(DIRECT, LAUNCH, WITH_TABLES),
)
def test_launch(gpu, owner, **changes):
    gpu.submit(gpu.end(trace(gpu, command_of(owner), **changes)))


def barrier(stage):
    def record(gpu, commands):
        gpu.vkCmdPipelineBarrier(commands, vk.PIPELINE_STAGE_COMPUTE_SHADER_BIT, stage, 0, [{}], [], [])

    return lambda gpu: record


def barrier_2(stage):
    return lambda gpu: (
        lambda gpu, commands: gpu.vkCmdPipelineBarrier2(commands, {"pMemoryBarriers": [{"dstStageMask": stage}]})
    )


FEEDS, OTHER = vk.PIPELINE_STAGE_DRAW_INDIRECT_BIT, vk.PIPELINE_STAGE_RAY_TRACING_SHADER_BIT_KHR


@rows(
    row("width-03638", before=twin(barrier(FEEDS), barrier(OTHER))),
    row("width-03638", before=twin(barrier_2(FEEDS), barrier_2(OTHER))),
    row("width-03638", before=twin(barrier(FEEDS), None), given={"secondary": True}),
    row("width-03638", before=twin(barrier(FEEDS), None), given={"apart": True}),
    row("width-03638", busy=twin(True, False)),
    row("width-03638", waits=twin(True, False)),
    owners=LAUNCH,
)
def test_parameters_that_the_device_may_yet_write(
    gpu, owner, before=None, secondary=False, apart=False, busy=False, waits=False
):
    first, inner = gpu.recording(), gpu.recording(secondary=True)
    commands = gpu.recording() if apart else first
    if before:
        before(gpu, first)
    trace(gpu, INDIRECT, bound(gpu, inner if secondary else commands), width=WIDEST + 1)
    if secondary:
        gpu.vkCmdExecuteCommands(commands, [gpu.end(inner)])
    if busy:
        gpu.submit(gpu.executable())
    gpu.submit(*map(gpu.end, dict.fromkeys((first, commands))), wait=[(gpu.timeline(1), 1)] * waits)


MOVING = {"flags": vk.PIPELINE_CREATE_RAY_TRACING_ALLOW_MOTION_BIT_NV}


@rows(
    row("indirectDeviceAddress-03633", indirectDeviceAddress=address(usage=TABLE)),
    row("indirectDeviceAddress-03633", indirectDeviceAddress=NOWHERE),
    row("indirectDeviceAddress-03634", indirectDeviceAddress=twin(address(4), address(2))),
    row(
        "indirectDeviceAddress-03636",
        indirectDeviceAddress=twin(address(8 * SIZE - 12), address(8 * SIZE - 8)),
        owners=INDIRECT,
    ),
    row(
        "indirectDeviceAddress-03636",
        indirectDeviceAddress=twin(address(8 * SIZE - 104), address(8 * SIZE - 96)),
        owners=INDIRECT_2,
    ),
    row("rayTracingPipelineTraceRaysIndirect-03637", without="rayTracingPipelineTraceRaysIndirect", owners=INDIRECT),
    row(
        "rayTracingPipelineTraceRaysIndirect2-03637", without="rayTracingPipelineTraceRaysIndirect2", owners=INDIRECT_2
    ),
    row(
        "rayTracingMotionBlurPipelineTraceRaysIndirect-04951",
        without="rayTracingMotionBlurPipelineTraceRaysIndirect",
        given={"commands": lambda gpu: bound(gpu, **MOVING)},
    ),
    owners=(INDIRECT, INDIRECT_2),
)
def test_indirect(gpu, owner, **changes):
    trace(gpu, owner, **changes)


def protected(gpu):
    return gpu.recording(pool=gpu.command_pool(flags=vk.COMMAND_POOL_CREATE_PROTECTED_BIT))


@rows(
    row("commandBuffer-03635", commands=protected, owners=TRACES[:3]),
    row("commandBuffer-04624", commands=protected, owners=NV),
    row(
        "None-08606",
        commands=lambda gpu: gpu.recording(),
        given={"without": ("shaderObject", "commandBufferInheritance")},
    ),
    owners=TRACES,
)
def test_command_buffer(gpu, owner, **changes):
    trace(gpu, owner, **changes)


@rows(
    row("None-09458", sets=False),
    row("None-08608", pDynamicState=None),
    valid("set for an earlier pipeline", pDynamicState=None, rebinds=True),
    owners=TRACES,
    without="commandBufferInheritance",
)
def test_stack_size(gpu, owner, pDynamicState=DYNAMIC_STACK, sets=True, rebinds=False):
    commands = bound(gpu, pDynamicState=pDynamicState)
    if sets:
        gpu.vkCmdSetRayTracingPipelineStackSizeKHR(commands, 256)
    trace(gpu, owner, bound(gpu, commands) if rebinds else commands)


def of_buffer(name, unbound, past_the_end, misaligned, odd_stride=None, long_stride=None):
    buffer, offset, stride = (f"{name}ShaderBinding{each}" for each in ("TableBuffer", "Offset", "Stride"))
    found = [
        row(f"{buffer}-{unbound}", **{buffer: lambda gpu: gpu.buffer(usage=TABLE)}),
        row(f"{offset}-{past_the_end}", **{offset: twin(8 * SIZE - 64, 8 * SIZE)}),
        row(f"{offset}-{misaligned}", **{offset: twin(64, 32)}),
    ]
    if odd_stride:
        found.append(row(f"{stride}-{odd_stride}", **{stride: twin(32, 16)}))
        found.append(row(f"{stride}-{long_stride}", **{stride: twin(4096, 4128)}))
    return found


@rows(
    *of_buffer("raygen", "04042", "02455", "02456"),
    *of_buffer("miss", "04043", "02457", "02458", "02463", "02466"),
    *of_buffer("hit", "04044", "02459", "02460", "02464", "02467"),
    *of_buffer("callable", "04045", "02461", "02462", "02465", "02468"),
    valid("no other tables", **{f"{each}ShaderBindingTableBuffer": 0 for each in TABLES[1:]}),
    row("width-02469", width=twin(65535, 65536)),
    row("height-02470", height=twin(65535, 65536)),
    row("depth-02471", depth=twin(65535, 65536)),
    owners=NV,
)
def test_buffers(gpu, owner, **changes):
    trace(gpu, owner, **changes)


MASK, BIND_MASK = vk.IMAGE_USAGE_INVOCATION_MASK_BIT_HUAWEI, "vkCmdBindInvocationMaskHUAWEI"


@rows(
    row("None-04976", without="invocationMask"),
    row("imageView-04977", viewType=vk.IMAGE_VIEW_TYPE_2D_ARRAY),
    row("imageView-04979", usage=0),
    row("imageView-04980", layout=vk.IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL),
    row("width-04981", width=32, owners={DIRECT: BIND_MASK}),
    row("depth-04983", depth=2, owners={DIRECT: BIND_MASK}),
    owners=BIND_MASK,
)
def test_invocation_mask(
    gpu, owner, usage=MASK, viewType=vk.IMAGE_VIEW_TYPE_2D, layout=vk.IMAGE_LAYOUT_GENERAL, **size
):
    usage |= vk.IMAGE_USAGE_SAMPLED_BIT
    image = gpu.bound_image(format=vk.FORMAT_R8_UINT, tiling=vk.IMAGE_TILING_LINEAR, usage=usage)
    commands, view = bound(gpu), gpu.image_view(image, viewType=viewType)
    gpu.call(BIND_MASK, commands, view, layout)
    trace(gpu, DIRECT, commands, **{"width": 64, "height": 64} | size)
