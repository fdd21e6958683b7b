from tests.support import Device, limits, pages, row, rows, twin, up_to, valid, vk

from .scenes import COMPUTE, DEVICE, DISPATCHES, TASK, TILE_DISPATCH, Scene, device, draw

FIXED = [
    "vkCmdDrawIndirect",
    "vkCmdDrawIndexedIndirect",
    "vkCmdDrawMeshTasksIndirectEXT",
    "vkCmdDrawMeshTasksIndirectNV",
]
COUNTED = [owner.replace("Indirect", "IndirectCount") for owner in FIXED]
BYTE_COUNTS = ["vkCmdDrawIndirectByteCountEXT", "vkCmdDrawIndirectByteCount2EXT"]
BUFFERED = [*FIXED, *COUNTED, "vkCmdDispatchIndirect"]
ENOUGH = (
    "dynamicRendering", "bufferDeviceAddress", "VK_EXT_mesh_shader", "VK_NV_mesh_shader", "meshShader", "maintenance4",
    "VK_KHR_device_address_commands", "deviceAddressCommands",
)  # fmt: skip
COUNTING = twin(Device(bare=True, enable=(*ENOUGH, "drawIndirectCount")), Device(bare=True, enable=ENOUGH))


def unbound(gpu):
    return gpu.buffer()


def unfit(gpu):
    return gpu.bound_buffer(usage=vk.BUFFER_USAGE_VERTEX_BUFFER_BIT)


def ends_at(size):
    return twin(256 - size, 260 - size)


def of_fixed(owner, size, stride, one, several):
    return (
        row(stride, stride=twin(size, size - 4), given={"drawCount": 2}, owners=owner),
        row(one, offset=ends_at(size), owners=owner),
        row(several, offset=ends_at(32 + size), given={"drawCount": 2}, owners=owner),
    )


def of_counted(owner, size, stride, past_end):
    return (
        row(stride, stride=twin(size, size + 2), owners=owner),
        row(past_end, offset=ends_at(32 + size), given={"maxDrawCount": 2}, owners=owner),
    )


def run(gpu, owner, protected=False, scene=(), **arguments):
    Scene(gpu, owner, protected=protected, colors=[], **dict(scene)).run(**arguments)


@rows(
    row("buffer-02708", buffer=unbound, owners=BUFFERED),
    row("buffer-02709", buffer=unfit, owners=BUFFERED),
    row("offset-02710", offset=2, owners=BUFFERED),
    row("commandBuffer-02711", protected=True, owners=BUFFERED),
    *of_fixed(FIXED[0], 16, "drawCount-00476", "drawCount-00487", "drawCount-00488"),
    *of_fixed(FIXED[1], 20, "drawCount-00528", "drawCount-00539", "drawCount-00540"),
    *of_fixed(FIXED[2], 12, "drawCount-07088", "drawCount-07089", "drawCount-07090"),
    *of_fixed(FIXED[3], 8, "drawCount-02146", "drawCount-02156", "drawCount-02157"),
    *of_counted(COUNTED[0], 16, "stride-03110", "maxDrawCount-03111"),
    *of_counted(COUNTED[1], 20, "stride-03142", "maxDrawCount-03143"),
    *of_counted(COUNTED[2], 12, "stride-07096", "maxDrawCount-07097"),
    *of_counted(COUNTED[3], 8, "stride-02182", "maxDrawCount-02183"),
    valid("one draw has no stride", stride=0, owners=FIXED[0]),
    row("countBuffer-02714", countBuffer=unbound, owners=COUNTED),
    row("countBuffer-02715", countBuffer=unfit, owners=COUNTED),
    row("countBufferOffset-02716", countBufferOffset=2, owners=COUNTED),
    row("countBufferOffset-04129", countBufferOffset=ends_at(4), owners=COUNTED),
    row("offset-00407", offset=ends_at(12), owners="vkCmdDispatchIndirect"),
    row("offset-07918", offset=twin(64, 32), owners="vkCmdDrawClusterIndirectHUAWEI"),
    row("counterOffset-09474", counterOffset=2, owners=BYTE_COUNTS),
    row("vertexStride-09475", vertexStride=6, owners=BYTE_COUNTS),
    row("vertexStride-02289", vertexStride=0, owners=BYTE_COUNTS),
    row("vertexStride-02289", vertexStride=twin(2048, 2052), owners=BYTE_COUNTS[0]),
    row("commandBuffer-02646", protected=True, owners=BYTE_COUNTS),
    row("counterBuffer-04567", counterBuffer=unbound, owners=BYTE_COUNTS[0]),
    row("counterBuffer-02290", counterBuffer=unfit, owners=BYTE_COUNTS[0]),
    row("counterBufferOffset-04568", counterBufferOffset=2, owners=BYTE_COUNTS[0]),
    row("drawCount-02718", without="multiDrawIndirect", given={"drawCount": 2}, owners=FIXED),
    row("drawCount-02719", drawCount=twin(2, 3), given={"device": device(maxDrawIndirectCount=2)}, owners=FIXED),
    row("None-04445", device=COUNTING, owners=COUNTED),
    row("transformFeedback-02287", without="transformFeedback", owners=BYTE_COUNTS),
    row("transformFeedbackDraw-02288", device=device(transformFeedbackDraw=0), owners=BYTE_COUNTS),
    device=DEVICE,
)
def test_indirect(gpu, owner, **changes):
    run(gpu, owner, **changes)


def of_multiple(owner, member, size, feature, too_many, pointer, stride):
    most = limits.maxMultiDrawCount
    return (
        row(too_many, **{member: twin([{}] * (most - 1), [{}] * (most + 1))}, owners=owner),
        row(pointer, **{member: twin([{}], lambda gpu: pages.unreadable())}, given={"drawCount": 1}, owners=owner),
        row(stride, stride=size - 4, given={member: [{}] * 2}, owners=owner),
        row(feature, without="multiDraw", owners=owner),
    )


def of_sides(owner, limit, identifiers, member="groupCount", **given):
    return [
        row(identifier, **{member + side: twin(most, most + 1)}, given=given, owners=owner)
        for identifier, side, most in zip(identifiers, "XYZ", limit, strict=True)
    ]


MESHES, BASED = "vkCmdDrawMeshTasksEXT", "vkCmdDispatchBase"
TASKS, SQUARE = {"scene": {"extra": [TASK]}}, {"groupCountX": 2048}
WITH_BASE = {"flags": vk.PIPELINE_CREATE_DISPATCH_BASE_BIT}
OBJECT_WITH_BASE = {"objects": {COMPUTE: {"flags": vk.SHADER_CREATE_DISPATCH_BASE_BIT_EXT}}}
GROUPS = limits.maxComputeWorkGroupCount


@rows(
    *of_multiple(
        "vkCmdDrawMultiEXT", "pVertexInfo", 8, "None-04933", "drawCount-04934", "drawCount-04935", "drawCount-09628"
    ),
    *of_multiple(
        "vkCmdDrawMultiIndexedEXT",
        "pIndexInfo",
        12,
        "None-04937",
        "drawCount-04939",
        "drawCount-04940",
        "drawCount-09629",
    ),
    row("taskCount-02119", taskCount=twin(65536, 65537), owners="vkCmdDrawMeshTasksNV"),
    *of_sides(MESHES, limits.maxTaskWorkGroupCount, ["TaskEXT-07322", "TaskEXT-07323", "TaskEXT-07324"], **TASKS),
    *of_sides(MESHES, limits.maxMeshWorkGroupCount, ["TaskEXT-07326", "TaskEXT-07327", "TaskEXT-07328"]),
    row("TaskEXT-07325", groupCountY=twin(2048, 2049), given=SQUARE | TASKS, owners=MESHES),
    row("TaskEXT-07329", groupCountY=twin(2048, 2049), given=SQUARE, owners=MESHES),
    *of_sides(
        "vkCmdDrawClusterHUAWEI",
        limits.maxWorkGroupCount,
        ["groupCountX-07820", "groupCountY-07821", "groupCountZ-07822"],
    ),
    *of_sides("vkCmdDispatch", GROUPS, ["groupCountX-00386", "groupCountY-00387", "groupCountZ-00388"]),
    *of_sides(
        BASED,
        [most - 1 for most in GROUPS],
        ["baseGroupX-00421", "baseGroupX-00422", "baseGroupZ-00423"],
        "baseGroup",
        scene=WITH_BASE,
    ),
    *of_sides(
        BASED,
        [most - 1 for most in GROUPS],
        ["groupCountX-00424", "groupCountY-00425", "groupCountZ-00426"],
        scene=WITH_BASE,
        baseGroupX=1,
        baseGroupY=1,
        baseGroupZ=1,
    ),
    row("baseGroupX-00427", scene=twin(WITH_BASE, {}), given={"baseGroupY": 1}, owners=BASED),
    row("baseGroupX-00427", scene=twin(OBJECT_WITH_BASE, {"objects": True}), given={"baseGroupY": 1}, owners=BASED),
    device=DEVICE,
)
def test_direct(gpu, owner, **changes):
    run(gpu, owner, **changes)


TILEABLE = [owner for owner in DISPATCHES if "2" not in owner]


@rows(
    row("None-10672", per_tile=False, owners=[owner for owner in TILEABLE if owner != TILE_DISPATCH]),
    row(["None-10672", "None-10668"], per_tile=False, owners=TILE_DISPATCH),
    row("None-10674", without="tileShadingPerTileDispatch", owners=TILEABLE),
    row("None-10669", without="tileShadingDispatchTile", owners=TILE_DISPATCH),
    device=DEVICE,
)
def test_dispatch_in_an_instance(gpu, owner, per_tile=True):
    draw(gpu, owner, commands=gpu.in_per_tile_execution(gpu.recording()) if per_tile else gpu.in_rendering())


@rows(row("None-04931", commands=lambda gpu: gpu.in_render_pass()), owners="vkCmdSubpassShadingHUAWEI", device=DEVICE)
def test_subpass_shading(gpu, owner, **changes):
    draw(gpu, owner, **changes)


@rows(
    *of_sides(None, GROUPS, ["gridDimX-09406", "gridDimY-09407", "gridDimZ-09408"], "gridDim"),
    row("pParams-09410", pParams=twin([0], 0), given={"paramCount": 1}),
    row("extraCount-09411", extraCount=1),
    row("pExtras-09412", pExtras=lambda gpu: pages.writable()),
    owners="VkCudaLaunchInfoNV",
)
def test_cuda_launch(gpu, owner, **changes):
    module = gpu.vkCreateCudaModuleNV(pData=b"code")
    gpu.vkCmdCudaLaunchKernelNV(
        gpu.recording(), function=gpu.vkCreateCudaFunctionNV(module=module, pName="main"), **changes
    )


@rows(
    row("occupancyPriority-12298", occupancyPriority=twin(1.0, 1.5)),
    row("occupancyThrottling-12299", occupancyThrottling=twin(0.0, float("nan"))),
    owners="VkComputeOccupancyPriorityParametersNV",
)
def test_occupancy(gpu, owner, **changes):
    gpu.vkCmdSetComputeOccupancyPriorityNV(gpu.recording(), **changes)


@rows(
    row("maxWarpsPerShaderCore-12392", maxWarpsPerShaderCore=up_to(limits.schedulingControlsMaxWarpsCount)),
    row(
        "maxQueuedWorkGroupBatches-12393",
        maxQueuedWorkGroupBatches=up_to(limits.schedulingControlsMaxQueuedBatchesCount),
    ),
    row("workGroupBatchSize-12394", workGroupBatchSize=up_to(limits.schedulingControlsMaxWorkGroupBatchSize)),
    row("vkCmdSetDispatchParametersARM-schedulingControlsFlags-12391", device=device(schedulingControlsFlags=1)),
    owners="VkDispatchParametersARM",
)
def test_scheduling(gpu, owner, **changes):
    gpu.vkCmdSetDispatchParametersARM(gpu.recording(), **changes)
