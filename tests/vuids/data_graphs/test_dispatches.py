import dataclasses

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import Device, Family, MemoryType, fires, row, rows, twin, valid, vk
from tests.vuids.descriptor_buffers.scenes import RESOURCES, address
from tests.vuids.descriptors.scenes import binding, write
from tests.vuids.pipelines.scenes import flag

from .scenes import (
    FOR_GRAPHS,
    FOREIGN,
    GENERAL,
    NEURAL,
    POINT,
    PROTECTED_SESSION,
    bound_session,
    create,
    description,
    engines,
    layout_of,
    new_set,
    optical_flow,
)

DISPATCH = "vkCmdDispatchDataGraphARM"
STRICT = Device(without=("commandBufferInheritance", "unifiedImageLayouts"))
IN_BUFFERS = flag("DESCRIPTOR_BUFFER_BIT_EXT")
OPAQUE, DMA_BUF = vk.EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT, vk.EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT


def memory(gpu, protected=False, exported=0):
    kind = MemoryType.PROTECTED if protected else MemoryType.DEVICE_LOCAL
    return gpu.memory(memory_type=kind, pNext=[vk.ExportMemoryAllocateInfo(handleTypes=exported)] * bool(exported))


def tensor_view(gpu, usage=FOR_GRAPHS, protected=False, exported=0):
    tensor = gpu.vkCreateTensorARM(
        flags=protected * vk.TENSOR_CREATE_PROTECTED_BIT_ARM,
        pDescription=description(usage=usage),
        pNext=[vk.ExternalMemoryTensorCreateInfoARM(handleTypes=exported)] * bool(exported),
    )
    gpu.vkBindTensorMemoryARM([{"tensor": tensor, "memory": memory(gpu, protected, exported)}])
    return gpu.vkCreateTensorViewARM(tensor=tensor, format=vk.FORMAT_R32_SINT)


def tensor_set(gpu, layout, views, chain=()):
    target = new_set(gpu, layout, chain)
    for number, view in enumerate(views):
        chained = [vk.WriteDescriptorSetTensorARM(pTensorViews=[view])]
        gpu.vkUpdateDescriptorSets([write(target, kinds.TENSOR, dstBinding=number, pNext=chained)], [])
    return target


def run(gpu, commands=None, objects=2, binds=True, layout=None, sets=True, views=None, session=None, flags=0):
    commands, pipeline = commands or gpu.recording(), create(gpu, flags=flags)
    layout, views = layout or pipeline.layout, views or [tensor_view(gpu), tensor_view(gpu)]
    if binds:
        gpu.vkCmdBindPipeline(commands, POINT, pipeline)
    if sets:
        gpu.vkCmdBindDescriptorSets(commands, POINT, layout, 0, [tensor_set(gpu, layout, views)], [])
    commands.session = session or bound_session(gpu, pipeline, objects)
    gpu.vkCmdDispatchDataGraphARM(commands, commands.session, None)
    return commands


def views(first=None, second=None):
    return lambda gpu: [tensor_view(gpu, **first or {}), tensor_view(gpu, **second or {})]


def in_protected(gpu):
    return gpu.recording(pool=gpu.command_pool(flags=vk.COMMAND_POOL_CREATE_PROTECTED_BIT))


@rows(
    row("session-09796", objects=1, says="1 of the 2 objects"),
    row("dataGraphPipeline-09951", session=lambda gpu: bound_session(gpu, create(gpu))),
    row("None-09799", binds=False),
    row("None-09797", sets=False),
    row("None-09797", layout=lambda gpu: layout_of(gpu, *[binding(kinds.TENSOR)] * 3), says="incompatible"),
    row("None-09935", views=lambda gpu: [tensor_view(gpu)], says="binding 1"),
    row("None-09936", flags=IN_BUFFERS),
    row("pDescription-09930", views=views({"usage": vk.TENSOR_USAGE_SHADER_BIT_ARM})),
    row("commandBuffer-09800", views=views({"protected": True})),
    row("commandBuffer-09801", views=twin(views(None, {"protected": True}), views()), given={"commands": in_protected}),
    owners=DISPATCH,
    device=STRICT,
)
def test_dispatch(gpu, owner, **changes):
    run(gpu, **changes)


@rows(row("None-09938", flags=0), owners=DISPATCH, device=STRICT)
def test_descriptor_buffer(gpu, owner, flags=IN_BUFFERS):
    commands, layout = gpu.recording(), layout_of(gpu, flags=kinds.BUFFER_LAYOUT)
    pipeline = create(gpu, flags=flags, layout=layout)
    gpu.vkCmdBindPipeline(commands, POINT, pipeline)
    gpu.vkCmdBindDescriptorBuffersEXT(commands, [{"address": address(gpu, RESOURCES), "usage": RESOURCES}])
    gpu.vkCmdSetDescriptorBufferOffsetsEXT(commands, POINT, layout, 0, pBufferIndices=[0], pOffsets=[0])
    gpu.call(owner, commands, bound_session(gpu, pipeline), None)


@fires("vkDestroyDataGraphPipelineSessionARM-session-09793")
def test_session_in_use(gpu, broken):
    commands = gpu.end(run(gpu))
    fence = gpu.held_submission(commands)
    if not broken:
        gpu.finish(fence)
    gpu.destroy(commands.session)


@rows(
    row("pipeline-09940", of_tensors=OPAQUE),
    row("pNext-09952", of_session=OPAQUE),
    owners=DISPATCH,
    device=dataclasses.replace(FOREIGN, without=STRICT.without),
)
def test_foreign_memory(gpu, owner, of_tensors=DMA_BUF, of_session=DMA_BUF):
    chain = engines(NEURAL)
    commands, pipeline = gpu.recording(pool=gpu.command_pool(Family.DATA_GRAPH, pNext=chain)), create(gpu, chain=chain)
    target = tensor_set(gpu, pipeline.layout, [tensor_view(gpu, exported=of_tensors)] * 2, chain)
    gpu.vkCmdBindPipeline(commands, POINT, pipeline)
    gpu.vkCmdBindDescriptorSets(commands, POINT, pipeline.layout, 0, [target], [])
    gpu.call(owner, commands, bound_session(gpu, pipeline, memory=memory(gpu, exported=of_session)), None)


UNCHANGED = vk.DATA_GRAPH_OPTICAL_FLOW_EXECUTE_INPUT_UNCHANGED_BIT_ARM
CACHED = vk.DATA_GRAPH_PIPELINE_SESSION_CREATE_OPTICAL_FLOW_CACHE_BIT_ARM


@rows(
    row(f"{DISPATCH}-pInfo-09964", of_session=twin(CACHED, 0), given={"flags": UNCHANGED}),
    row(f"{DISPATCH}-nodeType-09981", layout=vk.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL),
    row(f"{DISPATCH}-commandBuffer-09941", family=Family.DATA_GRAPH, layout=None),
    row("VkDataGraphPipelineOpticalFlowDispatchInfoARM-meanFlowL1NormHint-09976", meanFlowL1NormHint=twin(64, 65)),
    valid("a protected session", of_session=PROTECTED_SESSION),
    device=STRICT,
)
def test_optical_flow(gpu, family=Family.UNIVERSAL, of_session=0, layout=GENERAL, **changes):
    commands, pipeline = gpu.recording(family), optical_flow(gpu)
    image = gpu.bound_image(usage=vk.IMAGE_USAGE_STORAGE_BIT | vk.IMAGE_USAGE_TRANSFER_DST_BIT)
    if layout:
        barrier = {"image": image, "newLayout": layout, "subresourceRange": gpu.subresource_range(image)}
        gpu.vkCmdPipelineBarrier2(commands, {"pImageMemoryBarriers": [barrier]})
    target, held = new_set(gpu, pipeline.layout), {"imageView": gpu.image_view(image), "imageLayout": GENERAL}
    gpu.vkUpdateDescriptorSets([write(target, kinds.STORAGE_IMAGE, 3, pImageInfo=[held] * 3)], [])
    gpu.vkCmdBindPipeline(commands, POINT, pipeline)
    gpu.vkCmdBindDescriptorSets(commands, POINT, pipeline.layout, 0, [target], [])
    info = {"pNext": [vk.DataGraphPipelineOpticalFlowDispatchInfoARM(**changes)]}
    gpu.vkCmdDispatchDataGraphARM(commands, bound_session(gpu, pipeline, flags=of_session), info)


@rows(row("nodeType-09980", pipeline=twin(optical_flow, create)), owners=DISPATCH)
def test_flow_of_another_graph(gpu, owner, pipeline):
    commands = gpu.recording()
    gpu.vkCmdBindPipeline(commands, POINT, pipeline)
    info = {"pNext": [vk.DataGraphPipelineOpticalFlowDispatchInfoARM()]}
    gpu.call(owner, commands, bound_session(gpu, pipeline), info)
