from tests.support import Device, Family, row, rows, twin, vk
from tests.vuids.copies.scenarios import SECRET, UNBOUND, address_range, flag_rows, make_buffer, owned, recording

OLD, NEW = "vkCmdWriteBufferMarkerAMD", "vkCmdWriteBufferMarker2AMD"
ADDRESSED = "vkCmdWriteMarkerToMemoryAMD"

# A stage, what enables it, and the statements of the two commands
GATES = [
    ("GEOMETRY_SHADER_BIT", "geometryShader", "pipelineStage-04075", "stage-03929"),
    ("TESSELLATION_CONTROL_SHADER_BIT", "tessellationShader", "pipelineStage-04076", "stage-03930"),
    ("CONDITIONAL_RENDERING_BIT_EXT", "conditionalRendering", "pipelineStage-04077", "stage-03931"),
    ("FRAGMENT_DENSITY_PROCESS_BIT_EXT", "fragmentDensityMap", "pipelineStage-04078", "stage-03932"),
    ("TRANSFORM_FEEDBACK_BIT_EXT", "transformFeedback", "pipelineStage-04079", "stage-03933"),
    ("MESH_SHADER_BIT_EXT", "meshShader", "pipelineStage-04080", "stage-03934"),
    ("TASK_SHADER_BIT_EXT", "taskShader", "pipelineStage-07077", "stage-03935"),
    (
        "FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR",
        "attachmentFragmentShadingRate",
        "shadingRateImage-07314",
        "stage-07316",
    ),
    ("RAY_TRACING_SHADER_BIT_KHR", "rayTracingPipeline", "rayTracingPipeline-07943", "stage-07946"),
    ("ACCELERATION_STRUCTURE_BUILD_BIT_KHR", "accelerationStructure", None, "stage-10751"),
    ("ACCELERATION_STRUCTURE_COPY_BIT_KHR", "rayTracingMaintenance1", None, "stage-10752"),
    ("SUBPASS_SHADER_BIT_HUAWEI", "subpassShading", None, "stage-04957"),
    ("INVOCATION_MASK_BIT_HUAWEI", "invocationMask", None, "stage-04995"),
    ("MICROMAP_BUILD_BIT_EXT", "micromap", None, "stage-11541"),
]
ALL_OFF = Device(without=(*(feature for _, feature, _, _ in GATES), "VK_NV_ray_tracing"))
NO_FAULT = Device(limits={"protectedNoFault": 1})
ENABLING = {"fragmentDensityMap": Device(enable="fragmentDensityMap")}


def gate_rows(old, new):
    for name, feature, *identifiers in GATES:
        device, given = twin(ENABLING.get(feature), ALL_OFF), {"stage": getattr(vk, f"PIPELINE_STAGE_2_{name}")}
        for owner, identifier in zip((old, new), identifiers, strict=True):
            if owner and identifier:
                yield row(identifier, device=device, given=given, owners=owner)


def command_rows(owner, room, usage, memory, alignment, queue):
    return owned(
        owner,
        row(room, offset=twin(252, 256)),
        row(usage, buffer={"usage": vk.BUFFER_USAGE_TRANSFER_SRC_BIT}),
        row(memory, buffer=UNBOUND),
        row(alignment, offset=2),
        row(queue, family=Family.COMPUTE, given={"stage": vk.PIPELINE_STAGE_FRAGMENT_SHADER_BIT}),
    )


@rows(
    *gate_rows(OLD, NEW),
    *command_rows(
        OLD, "dstOffset-01798", "dstBuffer-01799", "dstBuffer-01800", "dstOffset-01801", "pipelineStage-04074"
    ),
    *command_rows(NEW, "dstOffset-03896", "dstBuffer-03897", "dstBuffer-03898", "dstOffset-03899", "stage-03895"),
    row("synchronization2-06489", without="synchronization2", given={"stage": 0}, owners=OLD),
    row("synchronization2-03893", without="synchronization2", owners=NEW),
    row("stage-03894", stage=vk.PIPELINE_STAGE_TRANSFER_BIT | vk.PIPELINE_STAGE_TOP_OF_PIPE_BIT, owners=NEW),
)
def test_marker(gpu, owner, stage=vk.PIPELINE_STAGE_TRANSFER_BIT, buffer=None, offset=0, family=Family.UNIVERSAL):
    gpu.call(owner, gpu.recording(family), stage, make_buffer(gpu, **buffer or {}), offset, 1)


@rows(
    *gate_rows(None, {ADDRESSED: "VkMemoryMarkerInfoAMD"}),
    *flag_rows("target", "dstRange", "dstFlags", also=(f"{ADDRESSED}-pInfo-13047", f"{ADDRESSED}-pInfo-13046")),
    row("stage-13038", stage=vk.PIPELINE_STAGE_TRANSFER_BIT | vk.PIPELINE_STAGE_TOP_OF_PIPE_BIT),
    row("dstRange-13039", target={"usage": vk.BUFFER_USAGE_TRANSFER_SRC_BIT}),
    row("dstRange-13040", target={"offset": 2}),
    row("dstRange-13041", target=twin({"size": 4}, {"size": 3})),
    *owned(
        ADDRESSED,
        row("synchronization2-13042", without="synchronization2"),
        row("pInfo-13043", family=Family.COMPUTE, given={"stage": vk.PIPELINE_STAGE_FRAGMENT_SHADER_BIT}),
        row("commandBuffer-13044", target=SECRET),
        row("commandBuffer-13045", target=twin(SECRET, {}), given={"protected": True}),
        row("pInfo-13046", target=twin(SECRET, SECRET | {"protected": False}), given={"device": NO_FAULT}),
        row("pInfo-13047", target=twin(SECRET, {"protected": True}), given={"device": NO_FAULT}),
    ),
    owners={ADDRESSED: "VkMemoryMarkerInfoAMD"},
)
def test_marker_by_address(gpu, owner, stage=vk.PIPELINE_STAGE_TRANSFER_BIT, target=None, **pool):
    area, flags = address_range(gpu, target)
    gpu.call(owner, recording(gpu, **pool), stage=stage, dstRange=area, dstFlags=flags)
