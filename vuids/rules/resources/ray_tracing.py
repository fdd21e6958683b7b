"""Placing acceleration structures and micromaps in buffers, and the boxes of VK_NV_ray_tracing."""

from typing import NamedTuple

from ... import Findings, checks, features, show, vk
from ...knowledge.gates import Gate, need_features
from ...knowledge.resources import has_usage, needs_replay_flag
from .device_addresses import works_across_devices

Placement = vk.VkAccelerationStructureCreateInfoKHR | vk.VkMicromapCreateInfoEXT
Gated = (
    vk.vkCreateAccelerationStructureKHR
    | vk.vkCreateAccelerationStructure2KHR
    | vk.vkDestroyAccelerationStructureKHR
    | vk.vkGetAccelerationStructureBuildSizesKHR
)

PLACEMENT_ALIGNMENT = 256
REPLAY = vk.VK_ACCELERATION_STRUCTURE_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT_KHR
DESCRIPTOR_REPLAY = vk.VK_ACCELERATION_STRUCTURE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
FLAGS = "VkAccelerationStructureCreateFlagsKHR"
FLAG_GATES = (
    Gate("createFlags-03613", "accelerationStructureCaptureReplay", REPLAY),
    Gate("createFlags-08108", "descriptorBufferCaptureReplay", DESCRIPTOR_REPLAY),
)


class InBuffer(NamedTuple):
    usage: int
    unusable: str
    sparse: str
    past_the_end: str
    misaligned: str


PLACEMENTS = {
    vk.VkAccelerationStructureCreateInfoKHR: InBuffer(
        usage=vk.VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR,
        unusable="buffer-03614",
        sparse="buffer-03615",
        past_the_end="offset-03616",
        misaligned="offset-03734",
    ),
    vk.VkMicromapCreateInfoEXT: InBuffer(
        usage=vk.VK_BUFFER_USAGE_MICROMAP_STORAGE_BIT_EXT,
        unusable="buffer-07435",
        sparse="buffer-07436",
        past_the_end="offset-07437",
        misaligned="offset-07438",
    ),
}
NEED_THE_FEATURE = {
    vk.vkDestroyAccelerationStructureKHR: "accelerationStructure-08934",
    vk.vkGetAccelerationStructureBuildSizesKHR: "accelerationStructure-08933",
    vk.vkCreateAccelerationStructureKHR: "accelerationStructure-03611",
    vk.vkCreateAccelerationStructure2KHR: "accelerationStructure-03611",
}


@checks
def placement(info: Placement) -> Findings:
    usage, unusable, sparse, past_the_end, misaligned = PLACEMENTS[type(info)]
    buffer = info.buffer
    yield from has_usage(unusable, buffer, usage, show(info).buffer)
    if buffer.flags & vk.VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT:
        yield sparse, f"{show(info).buffer} must not have VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT"
    if info.offset + info.size > buffer.size:
        yield past_the_end, f"{show(info).size} from offset {info.offset} exceeds the size ({buffer.size}) of {buffer}"
    if info.offset % PLACEMENT_ALIGNMENT:
        yield misaligned, f"{show(info).offset} is not a multiple of {PLACEMENT_ALIGNMENT}"


@checks
def replayed_address(info: Placement) -> Findings:
    """Both kinds of flags have the same bit for this."""
    if info.deviceAddress and not info.createFlags & REPLAY:
        yield (
            "deviceAddress-07433" if isinstance(info, vk.VkMicromapCreateInfoEXT) else "deviceAddress-03612",
            f"{show(info).createFlags} needs the bit for capture and replay, as {show(info).deviceAddress} is given",
        )


@checks
def structure_flags(
    info: vk.VkAccelerationStructureCreateInfoKHR | vk.VkAccelerationStructureCreateInfo2KHR,
) -> Findings:
    flags = info.createFlags
    yield from need_features(FLAG_GATES, flags, FLAGS, show(info).createFlags)
    if flags & REPLAY and isinstance(info, vk.VkAccelerationStructureCreateInfoKHR):
        yield from works_across_devices("VUID-VkAccelerationStructureCreateInfoKHR-createFlags-11673")
    if info.find(vk.VkOpaqueCaptureDescriptorDataCreateInfoEXT):
        yield from needs_replay_flag("pNext-08109", flags, DESCRIPTOR_REPLAY, FLAGS, show(info).createFlags)


@checks
def replayed_micromap(info: vk.VkMicromapCreateInfoEXT) -> Findings:
    if info.createFlags & vk.VK_MICROMAP_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT_EXT:
        if not features.micromapCaptureReplay:
            yield "micromapCaptureReplay-11616", f"{show(info).createFlags} needs the micromapCaptureReplay feature"
        yield from works_across_devices("bufferDeviceAddressMultiDevice-11617")


@checks
def structures_are_enabled(call: Gated) -> Findings:
    if not features.accelerationStructure:
        yield NEED_THE_FEATURE[type(call)], "the accelerationStructure feature is not enabled"


@checks
def sizes_across_devices(call: vk.vkGetMicromapBuildSizesEXT | vk.vkGetAccelerationStructureBuildSizesKHR) -> Findings:
    yield from works_across_devices(
        "device-07440" if isinstance(call, vk.vkGetMicromapBuildSizesEXT) else "device-03618"
    )


@checks
def boxes(geometry: vk.VkGeometryAABBNV) -> Findings:
    if (buffer := geometry.aabbData) and geometry.offset >= buffer.size:
        yield "offset-02439", f"{show(geometry).offset} must be less than the size ({buffer.size}) of {buffer}"
    if geometry.offset % 8:
        yield "offset-02440", f"{show(geometry).offset} is not a multiple of 8"
    if geometry.stride % 8:
        yield "stride-02441", f"{show(geometry).stride} is not a multiple of 8"
