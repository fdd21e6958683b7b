"""Object tables, and the resources that are registered in them."""

from .... import Findings, checks, extensions, limits, named, show, tracks, vk, warning
from ....api.inspection import inspect, readable, separately
from ....api.lifetime import lookup
from ....knowledge.resources import has_usage
from ....state import Object, ObjectTable
from .support import COMPUTE_USAGE, compute_is_supported

# The structure behind an entry of each type, and the member and handle type of its resource.
ENTRIES = {
    vk.VK_OBJECT_ENTRY_TYPE_DESCRIPTOR_SET_NVX: (
        vk.VkObjectTableDescriptorSetEntryNVX,
        "descriptorSet",
        "VkDescriptorSet",
    ),
    vk.VK_OBJECT_ENTRY_TYPE_PIPELINE_NVX: (vk.VkObjectTablePipelineEntryNVX, "pipeline", "VkPipeline"),
    vk.VK_OBJECT_ENTRY_TYPE_INDEX_BUFFER_NVX: (vk.VkObjectTableIndexBufferEntryNVX, "buffer", "VkBuffer"),
    vk.VK_OBJECT_ENTRY_TYPE_VERTEX_BUFFER_NVX: (vk.VkObjectTableVertexBufferEntryNVX, "buffer", "VkBuffer"),
    vk.VK_OBJECT_ENTRY_TYPE_PUSH_CONSTANT_NVX: (
        vk.VkObjectTablePushConstantEntryNVX,
        "pipelineLayout",
        "VkPipelineLayout",
    ),
}

DESCRIPTORS = (
    ("maxUniformBuffersPerDescriptor-01357", "maxUniformBuffersPerDescriptor", "UniformBuffers"),
    ("maxStorageBuffersPerDescriptor-01358", "maxStorageBuffersPerDescriptor", "StorageBuffers"),
    ("maxStorageImagesPerDescriptor-01359", "maxStorageImagesPerDescriptor", "StorageImages"),
    ("maxSampledImagesPerDescriptor-01360", "maxSampledImagesPerDescriptor", "SampledImages"),
)


def _type_name(entry_type: int) -> str:
    return named("VkObjectEntryTypeNVX", entry_type)


def _slot(entry_type: int, index: int) -> int:
    return (entry_type & 0xFFFFFFFF) << 32 | index


# Creation


@checks
def table_usage(info: vk.VkObjectTableCreateInfoNVX) -> Findings:
    for i, usage in enumerate(info.pObjectEntryUsageFlags):
        shown = show(info).pObjectEntryUsageFlags[i]
        yield from compute_is_supported("computeBindingPointSupport-01355", usage & COMPUTE_USAGE != 0, shown)


@checks
def table_size(info: vk.VkObjectTableCreateInfoNVX) -> Findings:
    for i, count in enumerate(info.pObjectEntryCounts):
        if count > limits.maxObjectEntryCounts:
            yield (
                "pObjectEntryCounts-01356",
                f"{show(info).pObjectEntryCounts[i]} exceeds maxObjectEntryCounts ({limits.maxObjectEntryCounts})",
            )


@checks
def table_descriptors(info: vk.VkObjectTableCreateInfoNVX) -> Findings:
    for identifier, member, kind in DESCRIPTORS:
        bound = getattr(limits, "maxDescriptorSet" + kind)
        if extensions.VK_EXT_descriptor_indexing:
            bound = max(bound, getattr(limits, "maxDescriptorSetUpdateAfterBind" + kind))
        if getattr(info, member) > bound:
            yield identifier, f"{getattr(show(info), member)} is more than a descriptor set can hold ({bound})"


@tracks
def table_created(call: vk.vkCreateObjectTableNVX) -> None:
    info = call.pCreateInfo
    for entry_type, count in zip(info.pObjectEntryTypes, info.pObjectEntryCounts, strict=True):
        call.pObjectTable[0].sections.add(entry_type).capacity += count


# Registration


@checks
def entries(call: vk.vkRegisterObjectsNVX) -> Findings:
    """The registry knows only the head of an entry. Its type says which structure it is."""
    for i, entry in enumerate(call.ppObjectTableEntries):
        for entry_type, (structure, _, _) in ENTRIES.items():
            if entry.raw.type != entry_type:
                continue
            if readable(call.ppObjectTableEntries.raw[i], structure._size):
                yield from inspect(entry.cast(structure))
            else:
                yield (
                    "ppObjectTableEntries-parameter",
                    f"{show(call).ppObjectTableEntries[i]} has the type of a {structure.__name__}, but the readable "
                    "memory there ends sooner",
                )


@checks
def entry_usage(entry: vk.VkObjectTableEntryNVX) -> Findings:
    yield from compute_is_supported(
        "computeBindingPointSupport-01367", entry.flags & COMPUTE_USAGE != 0, show(entry).flags
    )


@checks
def buffer_can_be_bound(entry: vk.VkObjectTableVertexBufferEntryNVX | vk.VkObjectTableIndexBufferEntryNVX) -> Findings:
    indices = isinstance(entry, vk.VkObjectTableIndexBufferEntryNVX)
    usage = vk.VK_BUFFER_USAGE_INDEX_BUFFER_BIT if indices else vk.VK_BUFFER_USAGE_VERTEX_BUFFER_BIT
    yield from has_usage("VUID-vkRegisterObjectsNVX-pObjectTableEntry-01364", entry.buffer, usage, show(entry).buffer)


@checks
def index_type(entry: vk.VkObjectTableIndexBufferEntryNVX) -> Findings:
    if entry.indexType not in (vk.VK_INDEX_TYPE_UINT16, vk.VK_INDEX_TYPE_UINT32):
        yield "indexType-02783", f"{show(entry).indexType} must be VK_INDEX_TYPE_UINT16 or VK_INDEX_TYPE_UINT32"


def _slot_is_free(call: vk.vkRegisterObjectsNVX, i: int, listed: set[int]) -> Findings:
    table, entry_type, index = call.objectTable, call.ppObjectTableEntries[i].type, call.pObjectIndices[i]
    shown = show(call).pObjectIndices[i]
    capacity = table.sections[entry_type].capacity if entry_type in table.sections else 0
    if table.holds(entry_type, index):
        yield "pObjectIndices-01365", f"{shown} is already registered as {_type_name(entry_type)} in {table}"
    elif _slot(entry_type, index) in listed:
        yield "pObjectIndices-01365", warning(f"{shown} is listed twice as {_type_name(entry_type)}")
    listed.add(_slot(entry_type, index))
    if index >= capacity:
        yield (
            "pObjectIndices-01366",
            f"{shown} is not below the {capacity} entries of {_type_name(entry_type)} that {table} was created with",
        )


@checks
def slots_are_free(call: vk.vkRegisterObjectsNVX) -> Findings:
    listed: set[int] = set()
    for i in range(len(call.pObjectIndices)):
        yield from separately(_slot_is_free(call, i, listed))


def _resource(entry: vk.VkObjectTableEntryNVX) -> Object | None:
    for entry_type, (structure, member, handle_type) in ENTRIES.items():
        if entry.type == entry_type:
            return lookup(handle_type, getattr(entry.cast(structure).raw, member))
    return None


@tracks
def registered(call: vk.vkRegisterObjectsNVX) -> None:
    for entry, index in zip(call.ppObjectTableEntries, call.pObjectIndices, strict=True):
        call.objectTable.sections.add(entry.type).entries.add(index).resource = _resource(entry)


# Removal


def _types_at(table: ObjectTable, index: int) -> str:
    return " and ".join(
        _type_name(entry_type) for entry_type in sorted(table.sections) if table.holds(entry_type, index)
    )


def _slot_is_taken(call: vk.vkUnregisterObjectsNVX, i: int) -> Findings:
    table, entry_type, index = call.objectTable, call.pObjectEntryTypes[i], call.pObjectIndices[i]
    if table.holds(entry_type, index):
        return
    if any(index in section.entries for section in table.sections.values()):
        yield (
            "pObjectEntryTypes-01374",
            f"{show(call).pObjectEntryTypes[i]} does not match: in {table}, {show(call).pObjectIndices[i]} is "
            f"registered only as {_types_at(table, index)}",
        )
    else:
        yield (
            "pObjectIndices-01373",
            f"{show(call).pObjectIndices[i]} is not registered in {table}, as {_type_name(entry_type)} or any other "
            "type",
        )


def _slot_is_idle(call: vk.vkUnregisterObjectsNVX, i: int) -> Findings:
    """Which entries the device picks from a table is in its own memory, so processing alone proves nothing."""
    table, entry_type, index = call.objectTable, call.pObjectEntryTypes[i], call.pObjectIndices[i]
    if not table.holds(entry_type, index):
        return
    resource, shown = table.sections[entry_type].entries[index].resource, show(call).pObjectIndices[i]
    if resource and resource.in_use:
        yield (
            "None-01375",
            f"{shown} holds {resource}, which is used by submitted work that is not known to have finished",
        )
    elif table.in_use:
        yield (
            "None-01375",
            warning(
                f"{shown} may still be in use: submitted work that is not known to have finished processes {table}"
            ),
        )


def _slot_is_listed_once(call: vk.vkUnregisterObjectsNVX, i: int, listed: set[int]) -> Findings:
    entry_type, index = call.pObjectEntryTypes[i], call.pObjectIndices[i]
    if _slot(entry_type, index) in listed and call.objectTable.holds(entry_type, index):
        yield (
            "pObjectIndices-01373",
            warning(
                f"{show(call).pObjectIndices[i]} is listed twice as {_type_name(entry_type)}, so its slot is empty "
                "by the second time"
            ),
        )
    listed.add(_slot(entry_type, index))


@checks
def slots_can_be_freed(call: vk.vkUnregisterObjectsNVX) -> Findings:
    listed: set[int] = set()
    for i in range(len(call.pObjectIndices)):
        yield from separately(_slot_is_taken(call, i))
        yield from separately(_slot_is_idle(call, i))
        yield from separately(_slot_is_listed_once(call, i, listed))


@tracks
def unregistered(call: vk.vkUnregisterObjectsNVX) -> None:
    for entry_type, index in zip(call.pObjectEntryTypes, call.pObjectIndices, strict=True):
        if section := call.objectTable.sections.get(entry_type):
            section.entries.discard(index)
