from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import Device, Family, row, rows, twin, valid, vk
from tests.vuids.descriptor_heaps import scenes as heaps
from tests.vuids.descriptors.scenes import COMPUTE, FRAGMENT, binding, set_layout

from .scenes import ADDRESSED, PUSHES, RESOURCES, SAMPLERS, layout

BIND, INFO = "vkCmdBindDescriptorBuffersEXT", "VkDescriptorBufferBindingInfoEXT"
SET, SET2 = "vkCmdSetDescriptorBufferOffsetsEXT", "vkCmdSetDescriptorBufferOffsets2EXT"
EMBED, EMBED2 = "vkCmdBindDescriptorBufferEmbeddedSamplersEXT", "vkCmdBindDescriptorBufferEmbeddedSamplers2EXT"
SETS = {SET: SET, SET2: "VkSetDescriptorBufferOffsetsInfoEXT"}
EMBEDS = {EMBED: EMBED, EMBED2: "VkBindDescriptorBufferEmbeddedSamplersInfoEXT"}
EMBEDDED = kinds.BUFFER_LAYOUT | kinds.EMBEDDED_LAYOUT
BOTH = SAMPLERS | RESOURCES
WITH_BUFFER = Device(limits={"bufferlessPushDescriptors": 0})
DEVICE = Device(
    without="commandBufferInheritance",
    limits={"maxSamplerDescriptorBufferRange": 8192, "maxResourceDescriptorBufferRange": 8192},
)


def bound(gpu, usage=RESOURCES, created=None, skip=0, handle=False, **changes):
    buffer = gpu.bound_buffer(usage=(usage if created is None else created) | ADDRESSED, size=16384)
    chain = [vk.DescriptorBufferBindingPushDescriptorBufferHandleEXT(buffer=buffer)] * handle
    return {"address": gpu.address(buffer) + skip, "usage": usage, "pNext": chain} | changes


PUSHING = {"usage": PUSHES | RESOURCES, "handle": True, "device": WITH_BUFFER}


@rows(
    row(f"{BIND}-None-08047", without="descriptorBuffer"),
    row(f"{BIND}-maxSamplerDescriptorBufferBindings-08048", count=twin(4, 5), given={"usage": SAMPLERS}),
    row(f"{BIND}-maxResourceDescriptorBufferBindings-08049", count=twin(4, 5)),
    row(f"{BIND}-None-08050", count=2, given=PUSHING),
    row(
        f"{BIND}-bufferCount-08051",
        count=twin(2, 3),
        given={"device": Device(limits={"maxDescriptorBufferBindings": 2})},
    ),
    row(f"{INFO}-None-09499", usage=RESOURCES | 1 << 30, given={"created": RESOURCES}),
    row(f"{INFO}-None-09500", usage=0),
    row(f"{INFO}-usage-10998", usage=ADDRESSED),
    row(f"{INFO}-bufferlessPushDescriptors-08056", handle=False, given=PUSHING),
    row(f"{INFO}-address-08057", skip=twin(64, 32)),
    row(f"{INFO}-usage-08122", usage=SAMPLERS, given={"created": RESOURCES}),
    row(f"{INFO}-usage-08123", created=SAMPLERS),
    row(f"{INFO}-usage-08123", address=0x1000, says="no live buffer"),
    row(f"{INFO}-usage-08124", created=RESOURCES, given=PUSHING),
    row("VkDescriptorBufferBindingPushDescriptorBufferHandleEXT-bufferlessPushDescriptors-08059", handle=True),
    valid("other usages are ignored", usage=RESOURCES | vk.BUFFER_USAGE_INDEX_BUFFER_BIT, created=RESOURCES),
    valid("wide usage", usage=0, created=RESOURCES, pNext=[vk.BufferUsageFlags2CreateInfo(usage=RESOURCES)]),
)
def test_buffers(gpu, count=1, **changes):
    gpu.vkCmdBindDescriptorBuffersEXT(gpu.recording(), [bound(gpu, **changes)] * count)


@rows(row(f"{BIND}-pBindingInfos-08055", second=twin(BOTH, SAMPLERS)))
def test_overlapping_buffers(gpu, second):
    first = gpu.bound_buffer(usage=RESOURCES | ADDRESSED)
    alias = gpu.bind(gpu.buffer(usage=second | ADDRESSED), first.memory)
    assert gpu.address(first) == gpu.address(alias)
    gpu.vkCmdBindDescriptorBuffersEXT(gpu.recording(), [{"address": gpu.address(first), "usage": BOTH}])


def record(gpu, command, commands=None, flags=None, kind=kinds.UNIFORM, buffers=1, graphics=False, **changes):
    """Any of the commands that take a layout, for one set."""
    commands = commands or gpu.recording()
    if "layout" not in changes:
        flags = (EMBEDDED if command in EMBEDS else kinds.BUFFER_LAYOUT) if flags is None else flags
        changes["layout"] = gpu.pipeline_layout(layout(gpu, flags, kind))
    if "2" in command:
        members = {"stageFlags": FRAGMENT if graphics else COMPUTE}
    else:
        members = {"pipelineBindPoint": vk.PIPELINE_BIND_POINT_GRAPHICS if graphics else vk.PIPELINE_BIND_POINT_COMPUTE}
    if command in SETS:
        members |= {"pBufferIndices": [0], "pOffsets": [0]}
        if buffers:
            gpu.vkCmdBindDescriptorBuffersEXT(commands, [bound(gpu, BOTH)] * buffers)
    gpu.call(command, commands, **members | changes)


LARGE_RANGES = {"device": Device()}


@rows(
    row("pOffsets-08061", pOffsets=twin([64], [32])),
    row("pOffsets-08063", pOffsets=twin([16320], [16384]), given=LARGE_RANGES),
    row("pOffsets-08126", pOffsets=twin([4096], [8192]), given={"kind": kinds.SAMPLER}),
    row("pOffsets-08127", pOffsets=twin([4096], [8192])),
    row("pBufferIndices-08064", pBufferIndices=[8]),
    row("pBufferIndices-08065", buffers=twin(2, 1), given={"pBufferIndices": [1]}),
    row("pBufferIndices-08065", buffers=0),
    row("firstSet-08066", firstSet=1),
    row("firstSet-09006", flags=0),
    row("firstSet-11803", flags=kinds.BUFFER_LAYOUT | kinds.PUSH_LAYOUT),
    row("firstSet-11804", flags=EMBEDDED),
    owners=SETS,
    device=DEVICE,
)
def test_offsets(gpu, owner, **changes):
    record(gpu, owner, **changes)


@rows(row("pOffsets-08063", offset=twin(16256, 16320), says="byte 16384"), owners=SETS)
def test_offset_of_a_later_binding(gpu, owner, offset):
    two = set_layout(gpu, binding(), binding(), flags=kinds.BUFFER_LAYOUT)
    assert gpu.vkGetDescriptorSetLayoutBindingOffsetEXT(layout=two, binding=1) == 64
    record(gpu, owner, layout=gpu.pipeline_layout(two), pOffsets=[offset])


@rows(row("pBufferIndices-08065", executes=True, says="vkCmdExecuteCommands"), owners=SET, device=DEVICE)
def test_buffers_after_secondaries(gpu, owner, executes=False):
    commands = gpu.recording()
    gpu.vkCmdBindDescriptorBuffersEXT(commands, [bound(gpu)])
    if executes:
        gpu.vkCmdExecuteCommands(commands, [gpu.executable(secondary=True)])
    record(gpu, owner, commands, buffers=0)


@rows(row("set-08070", flags=kinds.BUFFER_LAYOUT), row("set-08071", set=1), owners=EMBEDS)
def test_embedded_samplers(gpu, owner, **changes):
    record(gpu, owner, **changes)


@rows(
    row("None-08060", without="descriptorBuffer", flags=0, buffers=0, owners=SET),
    row("descriptorBuffer-09470", without="descriptorBuffer", flags=0, buffers=0, owners=SET2),
    row("None-08068", without="descriptorBuffer", flags=0, owners=EMBED),
    row("descriptorBuffer-09472", without="descriptorBuffer", flags=0, owners=EMBED2),
    row("pipelineBindPoint-08067", graphics=True, owners=SET),
    row("pSetDescriptorBufferOffsetsInfo-09471", graphics=True, owners=SET2),
    row("pipelineBindPoint-08069", graphics=True, owners=EMBED),
    row("pBindDescriptorBufferEmbeddedSamplersInfo-09473", graphics=True, owners=EMBED2),
)
def test_device_and_queue(gpu, owner, **changes):
    record(gpu, owner, gpu.recording(Family.COMPUTE), **changes)


@rows(
    row("None-09495", without="dynamicPipelineLayout"),
    row("layout-09496", chained=False),
    owners={SET2: SETS[SET2], EMBED2: EMBEDS[EMBED2]},
)
def test_layout_in_the_chain(gpu, owner, chained=True):
    sets = [layout(gpu, EMBEDDED if owner in EMBEDS else kinds.BUFFER_LAYOUT)]
    record(gpu, owner, layout=0, pNext=[vk.PipelineLayoutCreateInfo(pSetLayouts=sets)] * chained)


@rows(
    row("commandBuffer-11295", inherited=heaps.SAMPLERS),
    row("commandBuffer-11296", inherited=heaps.RESOURCES),
    owners=[BIND, *SETS, *EMBEDS],
)
def test_inherited_heap(gpu, owner, inherited=None):
    commands = heaps.inheriting(gpu, inherited, heaps.heap(gpu))
    if owner == BIND:
        gpu.call(owner, commands, [bound(gpu)])
    else:
        record(gpu, owner, commands, buffers=0 if inherited else 1)
