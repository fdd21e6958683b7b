from tests.support import Device, Family, row, rows, twin, valid, vk
from tests.vuids.synchronization.barriers import (
    ALL,
    BARRIERS2,
    BUFFER,
    IMAGE,
    OLD_COMMANDS,
    change_event,
    record,
    record_structure,
)

HOST, COMPUTE = vk.PIPELINE_STAGE_HOST_BIT, vk.PIPELINE_STAGE_COMPUTE_SHADER_BIT
FRAGMENT = vk.PIPELINE_STAGE_FRAGMENT_SHADER_BIT
SHADING_RATE = vk.PIPELINE_STAGE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR
RAY_TRACING = vk.PIPELINE_STAGE_2_RAY_TRACING_SHADER_BIT_KHR
BUILD = vk.PIPELINE_STAGE_2_ACCELERATION_STRUCTURE_BUILD_BIT_KHR
ALL_STAGES = vk.DEPENDENCY_QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_BIT_KHR

# A stage, and its statements for 32-bit and 64-bit masks
GATED = [
    (vk.PIPELINE_STAGE_2_GEOMETRY_SHADER_BIT, "04090", "03929", "geometryShader"),
    (vk.PIPELINE_STAGE_2_TESSELLATION_EVALUATION_SHADER_BIT, "04091", "03930", "tessellationShader"),
    (vk.PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT, "04092", "03931", "conditionalRendering"),
    (vk.PIPELINE_STAGE_2_FRAGMENT_DENSITY_PROCESS_BIT_EXT, "04093", "03932", "fragmentDensityMap"),
    (vk.PIPELINE_STAGE_2_TRANSFORM_FEEDBACK_BIT_EXT, "04094", "03933", "transformFeedback"),
    (vk.PIPELINE_STAGE_2_MESH_SHADER_BIT_EXT, "04095", "03934", "meshShader"),
    (vk.PIPELINE_STAGE_2_TASK_SHADER_BIT_EXT, "04096", "03935", "taskShader"),
    (SHADING_RATE, "07318", "07316", "attachmentFragmentShadingRate"),
    (RAY_TRACING, "07949", "07946", "rayTracingPipeline"),
    (BUILD, "10754", "10751", "accelerationStructure"),
    (vk.PIPELINE_STAGE_2_SUBPASS_SHADER_BIT_HUAWEI, None, "04957", "subpassShading"),
    (vk.PIPELINE_STAGE_2_INVOCATION_MASK_BIT_HUAWEI, None, "04995", "invocationMask"),
    (vk.PIPELINE_STAGE_2_ACCELERATION_STRUCTURE_COPY_BIT_KHR, None, "10752", "rayTracingMaintenance1"),
    (vk.PIPELINE_STAGE_2_MICROMAP_BUILD_BIT_EXT, None, "11541", "micromap"),
]
# One device for all the broken sides, as each new one takes long to make
NONE_ENABLED = Device(without=("VK_NV_ray_tracing", *(feature for *_, feature in GATED)))
DENSITY = Device(enable="fragmentDensityMap")


def gated(member, *, wide):
    return [
        row(
            f"{member}-{new if wide else old}",
            device=twin(DENSITY if feature == "fragmentDensityMap" else Device(), NONE_ENABLED),
            given={member: stage},
            says=feature,
        )
        for stage, old, new, feature in GATED
        if wide or old
    ]


def narrow(member):
    return [*gated(member, wide=False), row(f"{member}-03937", without="synchronization2", given={member: 0})]


def lacking(identifier, member, **given):
    return row(identifier, **{member: twin(COMPUTE, FRAGMENT)}, given={"family": Family.COMPUTE, **given})


@rows(
    *narrow("srcStageMask"),
    *narrow("dstStageMask"),
    valid("NV ray tracing", srcStageMask=RAY_TRACING | BUILD, without=("rayTracingPipeline", "accelerationStructure")),
    valid("shading rate image", srcStageMask=SHADING_RATE, device=Device(enable="shadingRateImage")),
    owners=OLD_COMMANDS,
)
def test_command(gpu, owner, **stages):
    record(gpu, owner, **stages)


@rows(*gated("srcStageMask", wide=True), *gated("dstStageMask", wide=True), owners=BARRIERS2)
def test_barrier(gpu, owner, **stages):
    record_structure(gpu, owner, **stages)


@rows(*narrow("stageMask"), owners=["vkCmdSetEvent", "vkCmdResetEvent"])
def test_event(gpu, owner, stageMask):
    change_event(gpu, owner, stages=stageMask)


@rows(*gated("stageMask", wide=True), owners=["vkCmdResetEvent2", "VkSemaphoreSubmitInfo"])
def test_operation(gpu, owner, stageMask):
    if owner == "vkCmdResetEvent2":
        change_event(gpu, owner, stages=stageMask)
    else:
        signal = {"semaphore": gpu.semaphore(), "stageMask": stageMask}
        gpu.vkQueueSubmit2(gpu.queue(), [{"pSignalSemaphoreInfos": [signal]}], 0)


@rows(
    *narrow("pWaitDstStageMask"),
    row("pWaitDstStageMask-00078", pWaitDstStageMask=twin(ALL, HOST)),
    lacking("vkQueueSubmit-pWaitDstStageMask-00066", "pWaitDstStageMask"),
    owners="VkSubmitInfo",
)
def test_wait_of_submission(gpu, owner, pWaitDstStageMask, family=Family.UNIVERSAL):
    semaphore = gpu.semaphore()
    gpu.submit(signal=[semaphore])
    batch = {"pWaitSemaphores": [semaphore], "pWaitDstStageMask": [pWaitDstStageMask]}
    gpu.vkQueueSubmit(gpu.queue(family), [batch], 0)


@rows(lacking("stageMask-03870", "wait"), lacking("stageMask-03869", "signal"), owners="vkQueueSubmit2")
def test_queue_of_submission(gpu, owner, family, wait=ALL, signal=ALL):
    timeline = gpu.timeline()
    batch = {
        "pWaitSemaphoreInfos": [{"semaphore": timeline, "stageMask": wait}],
        "pSignalSemaphoreInfos": [{"semaphore": timeline, "stageMask": signal, "value": 1}],
    }
    gpu.vkQueueSubmit2(gpu.queue(family), [batch], 0)


ACQUIRE = {"array": BUFFER, "srcQueueFamilyIndex": Family.UNIVERSAL, "dstQueueFamilyIndex": Family.COMPUTE}
RELEASE = {"array": IMAGE, "srcQueueFamilyIndex": Family.COMPUTE, "dstQueueFamilyIndex": Family.UNIVERSAL}


@rows(
    lacking("vkCmdPipelineBarrier-srcStageMask-06461", "srcStageMask", command="vkCmdPipelineBarrier"),
    lacking("vkCmdPipelineBarrier-dstStageMask-06462", "dstStageMask", command="vkCmdPipelineBarrier"),
    lacking("vkCmdWaitEvents-srcStageMask-06459", "srcStageMask", command="vkCmdWaitEvents"),
    lacking("vkCmdWaitEvents-dstStageMask-06460", "dstStageMask", command="vkCmdWaitEvents"),
    lacking("vkCmdSetEvent2-srcStageMask-03827", "srcStageMask", command="vkCmdSetEvent2"),
    lacking("vkCmdSetEvent2-dstStageMask-03828", "dstStageMask", command="vkCmdSetEvent2", array=IMAGE),
    lacking("vkCmdWaitEvents2-srcStageMask-03842", "srcStageMask", command="vkCmdWaitEvents2", array=BUFFER),
    lacking("vkCmdWaitEvents2-dstStageMask-03843", "dstStageMask", command="vkCmdWaitEvents2"),
    lacking("vkCmdPipelineBarrier2-srcStageMask-09673", "srcStageMask"),
    lacking("vkCmdPipelineBarrier2-dstStageMask-09674", "dstStageMask"),
    lacking("vkCmdPipelineBarrier2-srcStageMask-09675", "srcStageMask", **RELEASE),
    lacking("vkCmdPipelineBarrier2-dstStageMask-09676", "dstStageMask", **ACQUIRE),
    row("vkCmdPipelineBarrier2-srcStageMask-09675", flags=ALL_STAGES, given=ACQUIRE | {"srcStageMask": FRAGMENT}),
    row("vkCmdPipelineBarrier2-dstStageMask-09676", flags=ALL_STAGES, given=RELEASE | {"dstStageMask": FRAGMENT}),
)
def test_queue_of_barrier(gpu, command="vkCmdPipelineBarrier2", family=Family.COMPUTE, **changes):
    record(gpu, command, gpu.recording(family), **changes)


@rows(
    row("stageMask-06457", stages=FRAGMENT, owners="vkCmdSetEvent"),
    row("stageMask-06458", stages=FRAGMENT, owners="vkCmdResetEvent"),
    row("stageMask-01149", stages=HOST, owners="vkCmdSetEvent"),
    row("stageMask-01153", stages=HOST, owners="vkCmdResetEvent"),
    row("stageMask-03830", stages=HOST, owners="vkCmdResetEvent2"),
)
def test_queue_of_event(gpu, owner, stages=COMPUTE):
    change_event(gpu, owner, gpu.recording(Family.COMPUTE), stages=stages)


@rows(
    row("srcStageMask-09391", srcStageMask=HOST, owners="vkCmdSetEvent2"),
    row("dstStageMask-09392", dstStageMask=HOST, owners="vkCmdSetEvent2"),
    row("srcStageMask-07308", inside=True, given={"srcStageMask": HOST}, owners="vkCmdWaitEvents"),
    row("dependencyFlags-03844", inside=True, given={"srcStageMask": HOST}, owners="vkCmdWaitEvents2"),
)
def test_host(gpu, owner, inside=False, **stages):
    record(gpu, owner, gpu.in_render_pass() if inside else None, **stages)
