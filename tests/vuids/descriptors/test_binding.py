from pyvalidation.vuids.knowledge.descriptor_kinds import (
    AFTER_BIND_LAYOUT,
    BUFFER_LAYOUT,
    COMBINED,
    HOST_ONLY_POOL,
    SAMPLED_IMAGE,
    STORAGE_DYNAMIC,
    UNIFORM_DYNAMIC,
)
from tests.support import fires, limits, row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import (
    VERTEX,
    binding,
    call,
    descriptor_set,
    entry,
    set_layout,
    set_template,
    words,
    write,
)

BINDS = {"vkCmdBindDescriptorSets": "vkCmdBindDescriptorSets", "vkCmdBindDescriptorSets2": "VkBindDescriptorSetsInfo"}
STEP = max(limits.minUniformBufferOffsetAlignment, limits.minStorageBufferOffsetAlignment)
TWO = [binding(), binding(COMBINED)]


@rows(
    row("pDescriptorSets-00358", actual=[binding(), binding(SAMPLED_IMAGE)], says="binding 1 is 1 of"),
    row("pDescriptorSets-00358", actual=[binding(COMBINED), binding()]),
    row("pDescriptorSets-00358", actual=[binding(stageFlags=VERTEX), binding(COMBINED)], says="VERTEX"),
    row("pDescriptorSets-00358", actual=[binding()], says="empty"),
    row("pDescriptorSets-00358", flags=AFTER_BIND_LAYOUT, says="flags"),
    valid("the order of bindings", actual=[binding(COMBINED, binding=1), binding(binding=0)]),
    valid("a further empty binding passes", actual=[*TWO, binding(count=0)]),
    row("firstSet-00360", firstSet=2),
    row("dynamicOffsetCount-00359", pDynamicOffsets=[0]),
    row("pDescriptorSets-04616", pool_flags=HOST_ONLY_POOL),
    row("pDescriptorSets-06563", without="graphicsPipelineLibrary", given={"pDescriptorSets": [0]}),
    owners=BINDS,
)
def test_bind(gpu, owner, actual=TWO, flags=0, pool_flags=None, **members):
    expected = set_layout(gpu, *TWO)
    layout = gpu.pipeline_layout(gpu.set_layout(), expected)
    gpu.destroy(expected)
    bound = descriptor_set(gpu, *actual, flags=flags, pool_flags=pool_flags)
    call(gpu, owner, gpu.recording(), **{"layout": layout, "firstSet": 1, "pDescriptorSets": [bound]} | members)


@fires("pDescriptorSets-08010", owners=BINDS)
def test_layout_for_descriptor_buffers(gpu, owner, broken):
    layout = gpu.set_layout(flags=BUFFER_LAYOUT * broken)
    with gpu.expect(*["VUID-VkDescriptorSetAllocateInfo-pSetLayouts-08009"] * broken, forward=True):
        bound = gpu.descriptor_set(layout)
    call(gpu, owner, gpu.recording(), layout=gpu.pipeline_layout(layout), pDescriptorSets=[bound])


def fill(gpu, way, target, size):
    """Each of the three descriptors leaves room for a dynamic offset of two steps."""
    buffer = gpu.bound_buffer(size=4 * STEP)
    if way == "template":
        entries = entry(STORAGE_DYNAMIC, 2, dstBinding=1, stride=0), entry(UNIFORM_DYNAMIC, dstBinding=4)
        template = set_template(gpu, target.layout, *entries)
        gpu.vkUpdateDescriptorSetWithTemplate(target, template, words(gpu, buffer, STEP, size))
        return
    written = gpu.descriptor_set(target.layout, target.pool) if way == "copy" else target
    writes, copies = [], []
    for number, kind, count in ((1, STORAGE_DYNAMIC, 2), (4, UNIFORM_DYNAMIC, 1)):
        infos = [{"buffer": buffer, "offset": STEP, "range": size}] * count
        writes.append(write(written, kind, count, dstBinding=number, pBufferInfo=infos))
        copies.append(
            {"srcSet": written, "dstSet": target, "srcBinding": number, "dstBinding": number, "descriptorCount": count}
        )
    gpu.vkUpdateDescriptorSets(writes, copies if way == "copy" else [])


@rows(
    row("dynamicOffsetCount-00359", offsets=[0, 0]),
    row("pDynamicOffsets-01971", offsets=twin([0, 0, STEP], [0, 0, 4]), says="binding 4[0]"),
    row("pDynamicOffsets-01972", offsets=twin([0, STEP, 0], [0, 4, 0]), says="binding 1[1]"),
    *(
        row("pDescriptorSets-01979", offsets=twin([0, 2 * STEP, 0], [0, 3 * STEP, 0]), given={"way": way})
        for way in ("write", "copy", "template")
    ),
    row("pDescriptorSets-06715", offsets=[STEP, 0, 0], given={"size": vk.WHOLE_SIZE}),
    valid("unwritten", way=None, offsets=[8 * STEP] * 3),
    owners=BINDS,
)
def test_dynamic_offsets(gpu, owner, offsets=(0, 0, 0), way="write", size=STEP):
    first = descriptor_set(gpu, binding(UNIFORM_DYNAMIC))
    second = descriptor_set(gpu, binding(UNIFORM_DYNAMIC, binding=4), binding(STORAGE_DYNAMIC, 2), binding(binding=0))
    if way:
        fill(gpu, way, second, size)
    layout = gpu.pipeline_layout(first.layout, second.layout)
    call(gpu, owner, gpu.recording(), layout=layout, pDescriptorSets=[first, second], pDynamicOffsets=[0, *offsets])
