"""Capturing the data by which a replay gets the same descriptors again, for buffers and for heaps."""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, named, show, vk
from ...api.inspection import writable
from ...knowledge.comparisons import needs

Capture = (
    vk.vkGetBufferOpaqueCaptureDescriptorDataEXT
    | vk.vkGetImageOpaqueCaptureDescriptorDataEXT
    | vk.vkGetImageViewOpaqueCaptureDescriptorDataEXT
    | vk.vkGetSamplerOpaqueCaptureDescriptorDataEXT
    | vk.vkGetAccelerationStructureOpaqueCaptureDescriptorDataEXT
    | vk.vkGetTensorOpaqueCaptureDescriptorDataARM
    | vk.vkGetTensorViewOpaqueCaptureDescriptorDataARM
)
Captured = (
    vk.VkBufferCaptureDescriptorDataInfoEXT
    | vk.VkImageCaptureDescriptorDataInfoEXT
    | vk.VkImageViewCaptureDescriptorDataInfoEXT
    | vk.VkSamplerCaptureDescriptorDataInfoEXT
    | vk.VkTensorCaptureDescriptorDataInfoARM
    | vk.VkTensorViewCaptureDescriptorDataInfoARM
)


class Command(NamedTuple):
    size: str
    disabled: str
    no_room: str
    across_devices: str
    of_tensors: bool = False


class Flagged(NamedTuple):
    identifier: str
    member: str
    kind: str
    flag: int


COMMANDS = {
    vk.vkGetBufferOpaqueCaptureDescriptorDataEXT: Command(
        "bufferCaptureReplayDescriptorDataSize",
        disabled="None-08072",
        no_room="pData-08073",
        across_devices="device-08074",
    ),
    vk.vkGetImageOpaqueCaptureDescriptorDataEXT: Command(
        "imageCaptureReplayDescriptorDataSize",
        disabled="None-08076",
        no_room="pData-08077",
        across_devices="device-08078",
    ),
    vk.vkGetImageViewOpaqueCaptureDescriptorDataEXT: Command(
        "imageViewCaptureReplayDescriptorDataSize",
        disabled="None-08080",
        no_room="pData-08081",
        across_devices="device-08082",
    ),
    vk.vkGetSamplerOpaqueCaptureDescriptorDataEXT: Command(
        "samplerCaptureReplayDescriptorDataSize",
        disabled="None-08084",
        no_room="pData-08085",
        across_devices="device-08086",
    ),
    vk.vkGetAccelerationStructureOpaqueCaptureDescriptorDataEXT: Command(
        "accelerationStructureCaptureReplayDescriptorDataSize",
        disabled="None-08088",
        no_room="pData-08089",
        across_devices="device-08090",
    ),
    vk.vkGetTensorOpaqueCaptureDescriptorDataARM: Command(
        "tensorCaptureReplayDescriptorDataSize",
        disabled="descriptorBufferCaptureReplay-09702",
        no_room="pData-09703",
        across_devices="device-09704",
        of_tensors=True,
    ),
    vk.vkGetTensorViewOpaqueCaptureDescriptorDataARM: Command(
        "tensorViewCaptureReplayDescriptorDataSize",
        disabled="descriptorBufferCaptureReplay-09706",
        no_room="pData-09707",
        across_devices="device-09708",
        of_tensors=True,
    ),
}
OBJECTS = {
    vk.VkBufferCaptureDescriptorDataInfoEXT: Flagged(
        "buffer-08075", "buffer", "VkBufferCreateFlags", vk.VK_BUFFER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
    ),
    vk.VkImageCaptureDescriptorDataInfoEXT: Flagged(
        "image-08079", "image", "VkImageCreateFlags", vk.VK_IMAGE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
    ),
    vk.VkImageViewCaptureDescriptorDataInfoEXT: Flagged(
        "imageView-08083",
        "imageView",
        "VkImageViewCreateFlags",
        vk.VK_IMAGE_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT,
    ),
    vk.VkSamplerCaptureDescriptorDataInfoEXT: Flagged(
        "sampler-08087",
        "sampler",
        "VkSamplerCreateFlags",
        vk.VK_SAMPLER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT,
    ),
    vk.VkTensorCaptureDescriptorDataInfoARM: Flagged(
        "tensor-09705", "tensor", "VkTensorCreateFlagsARM", vk.VK_TENSOR_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_ARM
    ),
    vk.VkTensorViewCaptureDescriptorDataInfoARM: Flagged(
        "tensorView-09709",
        "tensorView",
        "VkTensorViewCreateFlagsARM",
        vk.VK_TENSOR_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_ARM,
    ),
}
STRUCTURE_FLAGS = "VkAccelerationStructureCreateFlagsKHR"
STRUCTURE_REPLAY = vk.VK_ACCELERATION_STRUCTURE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
HEAP_REPLAY = vk.VK_IMAGE_CREATE_DESCRIPTOR_HEAP_CAPTURE_REPLAY_BIT_EXT


def _works_on_the_group(identifier: str) -> Findings:
    count = current.device.group_size
    shown = f"capturing on the {count} physical devices of {current.device}"
    yield from needs(identifier, count > 1, "bufferDeviceAddressMultiDevice", shown)


def _has_flag(identifier: str, flags: int, kind: str, flag: int, shown: object) -> Findings:
    if not flags & flag:
        yield identifier, f"{shown} was created without {named(kind, flag)}"


@checks
def can_capture(call: Capture) -> Findings:
    command = COMMANDS[type(call)]
    yield from needs(command.disabled, True, "descriptorBufferCaptureReplay", "this command")
    yield from needs(command.disabled, command.of_tensors, "descriptorBufferTensorDescriptors", "this command")
    yield from _works_on_the_group(command.across_devices)
    size = getattr(limits, command.size)
    if size and call.raw.pData and not writable(call.raw.pData, size):
        yield command.no_room, f"{show(call).pData} does not point to {command.size} ({size}) writable bytes"


@checks
def is_for_capture(info: Captured) -> Findings:
    identifier, member, kind, flag = OBJECTS[type(info)]
    if features.descriptorBufferCaptureReplay:
        yield from _has_flag(identifier, getattr(info, member).flags, kind, flag, getattr(show(info), member))


@checks
def one_kind_of_structure(info: vk.VkAccelerationStructureCaptureDescriptorDataInfoEXT) -> Findings:
    if info.raw.accelerationStructure and info.raw.accelerationStructureNV:
        yield "accelerationStructure-08093", f"{show(info).accelerationStructureNV} must be null, as the other is not"


@checks
def structure_is_for_capture(info: vk.VkAccelerationStructureCaptureDescriptorDataInfoEXT) -> Findings:
    if not features.descriptorBufferCaptureReplay:
        return
    if newer := info.accelerationStructure:
        shown: object = show(info).accelerationStructure
        yield from _has_flag("accelerationStructure-08091", newer.flags, STRUCTURE_FLAGS, STRUCTURE_REPLAY, shown)
    if older := info.accelerationStructureNV:
        shown = show(info).accelerationStructureNV
        yield from _has_flag("accelerationStructureNV-08092", older.flags, STRUCTURE_FLAGS, STRUCTURE_REPLAY, shown)


@checks
def images_for_heaps(call: vk.vkGetImageOpaqueCaptureDataEXT) -> Findings:
    yield from needs("descriptorHeapCaptureReplay-11282", True, "descriptorHeapCaptureReplay", "this command")
    yield from _works_on_the_group("device-11284")
    size = limits.imageCaptureReplayOpaqueDataSize
    for data in call.pDatas:
        if data.size != size:
            yield "size-11283", f"{show(data).size} must equal imageCaptureReplayOpaqueDataSize ({size})"
    for index, image in enumerate(call.pImages):
        yield from _has_flag("pImages-11285", image.flags, "VkImageCreateFlags", HEAP_REPLAY, show(call).pImages[index])
