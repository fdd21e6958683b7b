"""Creating buffers."""

from ... import Findings, checks, current, limits, named, show, tracks, vk
from ...api.driver import ask, blank
from ...generated.capabilities import MASKS
from ...knowledge.bits import Pair, each_bit, exclude_others, need_others
from ...knowledge.create_infos import (
    SPARSE,
    SPARSE_ALIASED,
    SPARSE_BINDING,
    SPARSE_RESIDENCY,
    buffer_usage,
    note_sharing,
)
from ...knowledge.gates import Gate, need_features
from ...knowledge.implicit import about_bits, stray_bits
from ...knowledge.resources import needs_replay_flag

FLAGS, USAGE = "VkBufferCreateFlags", "VkBufferUsageFlags2"
USAGE_MASK = MASKS["VkBufferUsageFlagBits"][0]

PROTECTED = vk.VK_BUFFER_CREATE_PROTECTED_BIT
ADDRESS_REPLAY = vk.VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT
DESCRIPTOR_REPLAY = vk.VK_BUFFER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
ANY_VIDEO_PROFILE = vk.VK_BUFFER_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR

PUSH_DESCRIPTORS = vk.VK_BUFFER_USAGE_PUSH_DESCRIPTORS_DESCRIPTOR_BUFFER_BIT_EXT
DESCRIPTORS = (
    vk.VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT | vk.VK_BUFFER_USAGE_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT
)
HEAP = vk.VK_BUFFER_USAGE_2_DESCRIPTOR_HEAP_BIT_EXT
TILE_MEMORY = vk.VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM
TRANSFERS = vk.VK_BUFFER_USAGE_TRANSFER_SRC_BIT | vk.VK_BUFFER_USAGE_TRANSFER_DST_BIT
SHADER_ACCESS = (
    vk.VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT
    | vk.VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT
    | vk.VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT
    | vk.VK_BUFFER_USAGE_STORAGE_BUFFER_BIT
    | vk.VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
)
BITSTREAMS = vk.VK_BUFFER_USAGE_2_VIDEO_DECODE_SRC_BIT_KHR | vk.VK_BUFFER_USAGE_2_VIDEO_ENCODE_DST_BIT_KHR
PROTECTABLE = TRANSFERS | SHADER_ACCESS | BITSTREAMS | HEAP

FLAG_GATES = (
    Gate("flags-00915", "sparseBinding", SPARSE_BINDING),
    Gate("flags-00916", "sparseResidencyBuffer", SPARSE_RESIDENCY),
    Gate("flags-00917", "sparseResidencyAliased", SPARSE_ALIASED),
    Gate("flags-01887", "protectedMemory", PROTECTED),
    Gate("flags-03338", "bufferDeviceAddressCaptureReplay", ADDRESS_REPLAY),
    Gate("flags-08099", "descriptorBufferCaptureReplay", DESCRIPTOR_REPLAY),
    Gate("flags-08325", "videoMaintenance1", ANY_VIDEO_PROFILE),
)
FLAG_NEEDS = (Pair("flags-00918", SPARSE_RESIDENCY | SPARSE_ALIASED, SPARSE_BINDING),)
FLAG_CONFLICTS = (Pair("None-01888", SPARSE, PROTECTED),)
USAGE_GATES = (
    Gate("usage-08101", "descriptorBufferPushDescriptors", PUSH_DESCRIPTORS),
    Gate("tileMemoryHeap-10762", "tileMemoryHeap", TILE_MEMORY),
)
USAGE_NEEDS = (Pair("usage-08103", PUSH_DESCRIPTORS, DESCRIPTORS),)


def _shown_usage(info: vk.VkBufferCreateInfo) -> object:
    wide = info.find(vk.VkBufferUsageFlags2CreateInfo)
    return show(wide).usage if wide else show(info).usage


@checks
def size(info: vk.VkBufferCreateInfo) -> Findings:
    if not info.size:
        yield "size-00912", f"{show(info).size} must be greater than 0"
    if info.size > limits.maxBufferSize:
        yield "size-06409", f"{show(info).size} exceeds maxBufferSize ({limits.maxBufferSize})"


def usage_is_valid(info: vk.VkBufferCreateInfo | vk.VkPhysicalDeviceExternalBufferInfo) -> Findings:
    if not info.find(vk.VkBufferUsageFlags2CreateInfo):
        if not info.usage:
            yield "None-09500", f"{show(info).usage} must have at least one bit"
        if stray_bits(info.usage, USAGE_MASK):
            yield "None-09499", about_bits(show(info).usage, "VkBufferUsageFlagBits")


@checks
def usage(info: vk.VkBufferCreateInfo) -> Findings:
    yield from usage_is_valid(info)
    wanted = buffer_usage(info)
    if not wanted & (PUSH_DESCRIPTORS | TILE_MEMORY):
        return
    yield from need_features(USAGE_GATES, wanted, USAGE, _shown_usage(info))
    yield from need_others(USAGE_NEEDS, wanted, USAGE, _shown_usage(info))
    if wanted & PUSH_DESCRIPTORS and limits.bufferlessPushDescriptors:
        yield "usage-08102", f"{_shown_usage(info)} is for push descriptors, but bufferlessPushDescriptors is VK_TRUE"


@checks
def flags(info: vk.VkBufferCreateInfo) -> Findings:
    if not info.flags:
        return
    yield from need_features(FLAG_GATES, info.flags, FLAGS, show(info).flags)
    yield from need_others(FLAG_NEEDS, info.flags, FLAGS, show(info).flags)
    yield from exclude_others(FLAG_CONFLICTS, info.flags, FLAGS, show(info).flags)
    wanted = buffer_usage(info)
    if info.flags & PROTECTED and wanted & ~PROTECTABLE:
        yield (
            "flags-09641",
            f"{_shown_usage(info)} has {named(USAGE, wanted & ~PROTECTABLE)}, but the buffer is protected",
        )
    if wanted & HEAP and info.flags & PROTECTED and not limits.protectedDescriptorHeaps:
        yield "flags-11277", f"{show(info).flags} makes a descriptor heap protected, without protectedDescriptorHeaps"
    if wanted & HEAP and info.flags & SPARSE and not limits.sparseDescriptorHeaps:
        yield "flags-11279", f"{show(info).flags} makes a descriptor heap sparse, without sparseDescriptorHeaps"


@checks
def tile_memory(info: vk.VkBufferCreateInfo) -> Findings:
    if not buffer_usage(info) & TILE_MEMORY:
        return
    if stray := info.flags & (SPARSE | PROTECTED | ADDRESS_REPLAY | DESCRIPTOR_REPLAY | ANY_VIDEO_PROFILE):
        yield "usage-10763", f"{show(info).flags} has {named(FLAGS, stray)}, which tile memory rules out"
    allowed = TILE_MEMORY | SHADER_ACCESS | (TRANSFERS if limits.tileBufferTransfers else 0)
    if stray := buffer_usage(info) & ~allowed:
        yield "usage-10764", f"{_shown_usage(info)} has {named(USAGE, stray)}, which tile memory rules out"


@checks
def chain(info: vk.VkBufferCreateInfo) -> Findings:
    if not info.raw.pNext:
        return
    dedicated = info.find(vk.VkDedicatedAllocationBufferCreateInfoNV)
    if dedicated and dedicated.dedicatedAllocation and info.flags & SPARSE:
        yield "pNext-01571", f"{show(info).flags} makes the buffer sparse, but it is to have a dedicated allocation"
    if (legacy := info.find(vk.VkBufferDeviceAddressCreateInfoEXT)) and legacy.deviceAddress:
        yield from needs_replay_flag("deviceAddress-02604", info.flags, ADDRESS_REPLAY, FLAGS, show(info).flags)
    if (captured := info.find(vk.VkBufferOpaqueCaptureAddressCreateInfo)) and captured.opaqueCaptureAddress:
        yield from needs_replay_flag("opaqueCaptureAddress-03337", info.flags, ADDRESS_REPLAY, FLAGS, show(info).flags)
    if info.find(vk.VkOpaqueCaptureDescriptorDataCreateInfoEXT):
        yield from needs_replay_flag("pNext-08100", info.flags, DESCRIPTOR_REPLAY, FLAGS, show(info).flags)


def _compatible_types(info: vk.VkBufferCreateInfo, handle_type: int) -> int:
    wanted = buffer_usage(info)
    wide = (
        blank(vk.VkBufferUsageFlags2CreateInfo, usage=wanted) if info.find(vk.VkBufferUsageFlags2CreateInfo) else None
    )
    question = blank(
        vk.VkPhysicalDeviceExternalBufferInfo, pNext=wide, flags=info.flags, usage=info.usage, handleType=handle_type
    )
    answer = blank(vk.VkExternalBufferProperties)
    ask(vk.vkGetPhysicalDeviceExternalBufferProperties, current.device.physical_device, question, answer)
    return answer.externalMemoryProperties.compatibleHandleTypes


@checks
def handle_types(info: vk.VkBufferCreateInfo) -> Findings:
    """A handle type is always compatible with itself, so one alone needs no question."""
    external = info.find(vk.VkExternalMemoryBufferCreateInfo)
    if external and external.handleTypes.bit_count() > 1:
        wanted = external.handleTypes
        if any(wanted & ~_compatible_types(info, each) for each in each_bit(wanted)):
            yield "pNext-00920", f"{show(external).handleTypes} has types that this buffer cannot have together"


@tracks
def buffer_created(call: vk.vkCreateBuffer) -> None:
    buffer, info = call.pBuffer[0], call.pCreateInfo
    buffer.size, buffer.flags, buffer.usage = info.size, info.flags, buffer_usage(info)
    buffer.sparse = info.flags & SPARSE != 0
    buffer.protected = info.flags & vk.VK_BUFFER_CREATE_PROTECTED_BIT != 0
    buffer.needs_memory = not buffer.sparse
    if info.raw.pNext:
        if external := info.find(vk.VkExternalMemoryBufferCreateInfo):
            buffer.external_types = external.handleTypes
        if dedicated := info.find(vk.VkDedicatedAllocationBufferCreateInfoNV):
            buffer.dedicated_nv = dedicated.dedicatedAllocation != 0
        buffer.from_collection = info.find(vk.VkBufferCollectionBufferCreateInfoFUCHSIA) is not None
    note_sharing(buffer, info)
