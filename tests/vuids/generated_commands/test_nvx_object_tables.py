from tests.support import Device, fires, limits, pages, row, rows, twin, valid, vk
from tests.vuids.generated_commands.object_tables import (
    CAPACITY,
    COMPUTE,
    DESCRIPTOR_SET,
    GRAPHICS,
    INDEX_BUFFER,
    NO_COMPUTE,
    PIPELINE,
    PUSH_CONSTANT,
    VERTEX_BUFFER,
    entry,
    process,
    register,
    table,
)
from tests.vuids.resources.common import buffer_lacking

NO_INDEXING = Device(bare=True, enable="VK_NVX_device_generated_commands", api=(1, 0))


def descriptors(number, kind):
    member, bound = f"max{kind}PerDescriptor", getattr(limits, f"maxDescriptorSet{kind}")
    return row(f"{member}-{number}", given={"device": NO_INDEXING}, **{member: twin(bound, bound + 1)})


@rows(
    row("computeBindingPointSupport-01355", device=NO_COMPUTE, given={"pObjectEntryUsageFlags__4": COMPUTE}),
    row(
        "pObjectEntryCounts-01356",
        pObjectEntryCounts__1=twin(limits.maxObjectEntryCounts, limits.maxObjectEntryCounts + 1),
    ),
    descriptors("01357", "UniformBuffers"),
    descriptors("01358", "StorageBuffers"),
    descriptors("01359", "StorageImages"),
    descriptors("01360", "SampledImages"),
    valid(
        "larger sets with descriptor indexing",
        device=Device(limits={"maxDescriptorSetSampledImages": 96}),
        maxSampledImagesPerDescriptor=97,
    ),
    owners="VkObjectTableCreateInfoNVX",
)
def test_creation(gpu, owner, **changes):
    table(gpu, **changes)


@rows(
    row("vkRegisterObjectsNVX-pObjectIndices-01365", index=0, says="already registered"),
    valid("the same index under another type", index=0, entry_type=PIPELINE),
    row("vkRegisterObjectsNVX-pObjectIndices-01366", index=twin(CAPACITY - 1, CAPACITY)),
    row("vkRegisterObjectsNVX-pObjectTableEntry-01364", buffer=buffer_lacking(vk.BUFFER_USAGE_VERTEX_BUFFER_BIT)),
    row(
        "vkRegisterObjectsNVX-pObjectTableEntry-01364",
        buffer=buffer_lacking(vk.BUFFER_USAGE_INDEX_BUFFER_BIT),
        given={"entry_type": INDEX_BUFFER},
    ),
    row("VkObjectTableEntryNVX-computeBindingPointSupport-01367", device=NO_COMPUTE, given={"flags": COMPUTE}),
    row(
        "VkObjectTableIndexBufferEntryNVX-indexType-02783",
        indexType=twin(vk.INDEX_TYPE_UINT32, vk.INDEX_TYPE_UINT8),
        given={"entry_type": INDEX_BUFFER},
    ),
    row("VkObjectTableEntryNVX-type-parameter", type=9),
    row("VkObjectTableEntryNVX-flags-requiredbitmask", flags=0),
    row("VkObjectTableVertexBufferEntryNVX-buffer-parameter", buffer=0xBAD),
    row("VkObjectTableIndexBufferEntryNVX-buffer-parameter", buffer=0, given={"entry_type": INDEX_BUFFER}),
    row("VkObjectTablePipelineEntryNVX-pipeline-parameter", pipeline=0xBAD, given={"entry_type": PIPELINE}),
    row(
        "VkObjectTableDescriptorSetEntryNVX-descriptorSet-parameter",
        descriptorSet=0,
        given={"entry_type": DESCRIPTOR_SET},
    ),
    row(
        "VkObjectTablePushConstantEntryNVX-stageFlags-requiredbitmask",
        stageFlags=0,
        given={"entry_type": PUSH_CONSTANT},
    ),
)
def test_registration(gpu, entry_type=VERTEX_BUFFER, index=1, **changes):
    objects = table(gpu)
    register(gpu, objects, VERTEX_BUFFER, 0)
    register(gpu, objects, entry_type, index, **changes)


@fires("vkRegisterObjectsNVX-pObjectIndices-01366", says="0 entries")
def test_type_that_the_table_lacks(gpu, broken):
    objects = table(gpu, pObjectEntryTypes=[VERTEX_BUFFER], pObjectEntryCounts=[1], pObjectEntryUsageFlags=[GRAPHICS])
    register(gpu, objects, INDEX_BUFFER if broken else VERTEX_BUFFER, 0)


@fires("vkRegisterObjectsNVX-pObjectIndices-01365", warning=True, says="twice")
def test_one_slot_twice(gpu, broken):
    gpu.vkRegisterObjectsNVX(table(gpu), [entry(gpu, VERTEX_BUFFER)] * 2, [0, 0 if broken else 1])


@fires("VkObjectTableEntryNVX-type-parameter", also="vkRegisterObjectsNVX-pObjectIndices-01366")
def test_a_bad_entry_hides_no_other(gpu, broken):
    entries = [entry(gpu, VERTEX_BUFFER, type=9 if broken else VERTEX_BUFFER), entry(gpu, VERTEX_BUFFER)]
    gpu.vkRegisterObjectsNVX(table(gpu), entries, [0, CAPACITY if broken else 1])


@fires("vkRegisterObjectsNVX-ppObjectTableEntries-parameter", says="ends sooner")
def test_entry_that_is_only_a_head(gpu, broken):
    head = pages.at_edge(bytes([VERTEX_BUFFER, 0, 0, 0, GRAPHICS, 0, 0, 0]))
    gpu.vkRegisterObjectsNVX(table(gpu), [head if broken else entry(gpu, VERTEX_BUFFER)], [0])


@fires("vkDestroyObjectTableNVX-objectTable-01361")
def test_destruction_in_use(gpu, broken):
    objects = table(gpu)
    fence = gpu.held_submission(process(gpu, objects))
    if not broken:
        gpu.finish(fence)
    gpu.destroy(objects)
