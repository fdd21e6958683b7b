from tests.support import Family, row, rows, vk
from tests.vuids.descriptor_heaps import scenes as heaps
from tests.vuids.descriptors.scenes import (
    COMPUTE,
    FRAGMENT,
    VERTEX,
    arguments,
)

INFOS = {
    "vkCmdBindDescriptorSets2": "VkBindDescriptorSetsInfo",
    "vkCmdPushDescriptorSet2": "VkPushDescriptorSetInfo",
    "vkCmdPushDescriptorSetWithTemplate2": "VkPushDescriptorSetWithTemplateInfo",
    "vkCmdPushConstants2": "VkPushConstantsInfo",
}
GRAPHICS = vk.PIPELINE_BIND_POINT_GRAPHICS


@rows(
    row("pipelineBindPoint-00361", pipelineBindPoint=GRAPHICS, owners="vkCmdBindDescriptorSets"),
    row(
        "pipelineBindPoint-00363",
        pipelineBindPoint=GRAPHICS,
        owners={"vkCmdPushDescriptorSetKHR": "vkCmdPushDescriptorSet"},
    ),
    row("pBindDescriptorSetsInfo-09467", stageFlags=COMPUTE | VERTEX, owners="vkCmdBindDescriptorSets2"),
    row("pPushDescriptorSetInfo-09468", stageFlags=FRAGMENT, owners="vkCmdPushDescriptorSet2"),
)
def test_queue_family(gpu, owner, **changes):
    gpu.call(owner, gpu.recording(Family.COMPUTE), **arguments(gpu, owner) | changes)


@rows(row("None-09495", without="dynamicPipelineLayout"), row("layout-09496", chained=False), owners=INFOS)
def test_layout_in_the_chain(gpu, owner, chained=True):
    members = arguments(gpu, owner)
    gpu.call(
        owner,
        gpu.recording(),
        **members | {"layout": 0, "pNext": [vk.PipelineLayoutCreateInfo(**members["layout"].info)] * chained},
    )


@rows(
    row("commandBuffer-11295", inherited=heaps.SAMPLERS),
    row("commandBuffer-11296", inherited=heaps.RESOURCES),
    owners=[*INFOS, *(name.removesuffix("2") for name in INFOS)],
)
def test_inherited_heap(gpu, owner, inherited=None):
    gpu.call(owner, heaps.inheriting(gpu, inherited, heaps.heap(gpu)), **arguments(gpu, owner))
