"""Handles of another device, in members that are only sometimes in use."""

from tests.support import fires, row, rows, valid, vk

CONTINUES = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
BOTTOM_LEVEL = vk.ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR
SCRATCH = vk.BUFFER_USAGE_STORAGE_BUFFER_BIT | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
ROOM = 4096  # for what the null driver asks of a build
UPDATE = vk.BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR


def foreign_pipeline(gpu):
    return gpu.another().graphics_pipeline(flags=vk.PIPELINE_CREATE_ALLOW_DERIVATIVES_BIT)


@rows(
    row("commonparent", layout=lambda gpu: gpu.another().pipeline_layout()),
    row("commonparent", renderPass=lambda gpu: gpu.another().render_pass()),
    row("commonparent", flags=vk.PIPELINE_CREATE_DERIVATIVE_BIT, given={"basePipelineHandle": foreign_pipeline}),
    owners="VkGraphicsPipelineCreateInfo",
)
def test_graphics_pipeline(gpu, owner, **changes):
    gpu.graphics_pipeline(basePipelineIndex=-1, **changes)


@fires("VkCommandBufferInheritanceInfo-commonparent")
def test_inherited_render_pass(gpu, broken):
    inheritance = {"renderPass": gpu.another().render_pass()}
    gpu.recording(secondary=True, flags=CONTINUES * broken, pInheritanceInfo=inheritance)


def structure(gpu):
    buffer = gpu.bound_buffer(usage=vk.BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR, size=ROOM)
    return gpu.vkCreateAccelerationStructureKHR(buffer=buffer, size=ROOM, type=BOTTOM_LEVEL)


def foreign_structure(gpu):
    return structure(gpu.another())


@rows(
    row("commonparent", dstAccelerationStructure=foreign_structure),
    row("commonparent", mode=UPDATE, given={"srcAccelerationStructure": foreign_structure}),
    valid("sizes", sizes=True, dstAccelerationStructure=foreign_structure),
    owners="VkAccelerationStructureBuildGeometryInfoKHR",
)
def test_acceleration_structure_build(gpu, owner, sizes=False, **changes):
    info = {"type": BOTTOM_LEVEL, "dstAccelerationStructure": structure(gpu)}
    info["scratchData"] = {"deviceAddress": gpu.address(gpu.bound_buffer(usage=SCRATCH, size=ROOM))}
    if sizes:
        gpu.vkGetAccelerationStructureBuildSizesKHR(0, info | changes)
    else:
        gpu.vkCmdBuildAccelerationStructuresKHR(gpu.recording(), [info | changes], [[{}]])
