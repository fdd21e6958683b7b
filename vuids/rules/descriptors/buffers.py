"""What a buffer or texel buffer descriptor may hold, whether it is written, pushed or taken from a template."""

from typing import NamedTuple

from ... import Findings, features, limits, named, show, vk
from ...api.inspection import inspect
from ...api.lifetime import FOREIGN, lookup, misuse
from ...knowledge.descriptor_data import NO_NULL
from ...knowledge.descriptor_kinds import (
    STORAGE_TEXELS,
    UNIFORM,
    UNIFORM_DYNAMIC,
    UNIFORM_TEXELS,
)
from ...knowledge.implicit import about_handle
from ...knowledge.resources import has_memory, has_usage, size_from
from ...state.resources import Buffer, BufferView
from .targets import foreign


class BufferUse(NamedTuple):
    """What a kind of buffer descriptor needs, each with the identifier of its lack."""

    usage: int
    lacks_usage: str
    alignment: str
    misaligned: str
    longest: str
    too_long: str


UNIFORM_USE = BufferUse(
    vk.VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT,
    lacks_usage="VUID-VkWriteDescriptorSet-descriptorType-00330",
    alignment="minUniformBufferOffsetAlignment",
    misaligned="VUID-VkWriteDescriptorSet-descriptorType-00327",
    longest="maxUniformBufferRange",
    too_long="VUID-VkWriteDescriptorSet-descriptorType-00332",
)
STORAGE_USE = BufferUse(
    vk.VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
    lacks_usage="VUID-VkWriteDescriptorSet-descriptorType-00331",
    alignment="minStorageBufferOffsetAlignment",
    misaligned="VUID-VkWriteDescriptorSet-descriptorType-00328",
    longest="maxStorageBufferRange",
    too_long="VUID-VkWriteDescriptorSet-descriptorType-00333",
)
TEXEL_USAGES = {
    UNIFORM_TEXELS: (vk.VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT, "VUID-VkWriteDescriptorSet-descriptorType-08765"),
    STORAGE_TEXELS: (vk.VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT, "VUID-VkWriteDescriptorSet-descriptorType-08766"),
}


def buffer_descriptor(info: vk.VkDescriptorBufferInfo, kind: int) -> Findings:
    if misuse("VkBuffer", info.raw.buffer, False) == FOREIGN:
        yield foreign("VUID-vkUpdateDescriptorSets-pDescriptorWrites-06237"), about_handle(show(info).buffer, FOREIGN)
        return
    yield from inspect(info)
    if not info.range:
        yield "VUID-VkDescriptorBufferInfo-range-00341", f"{show(info).range} must be greater than 0"
    if not (buffer := info.buffer):
        yield from _null_buffer(info)
        return
    if info.offset >= buffer.size:
        yield (
            "VUID-VkDescriptorBufferInfo-offset-00340",
            f"{show(info).offset} is not within the {buffer.size} bytes of {buffer}",
        )
        return
    size = size_from(buffer, info.offset, info.range)
    if size > buffer.size - info.offset:
        yield (
            "VUID-VkDescriptorBufferInfo-range-00342",
            f"{show(info).range} from offset {info.offset} ends past the {buffer.size} bytes of {buffer}",
        )
    yield from has_memory("VUID-VkWriteDescriptorSet-descriptorType-00329", buffer, show(info).buffer)
    if kind in (UNIFORM, UNIFORM_DYNAMIC):
        yield from _buffer_use(info, buffer, size, UNIFORM_USE)
    else:
        yield from _buffer_use(info, buffer, 0 if features.shader64BitIndexing else size, STORAGE_USE)


def _null_buffer(info: vk.VkDescriptorBufferInfo) -> Findings:
    if not features.nullDescriptor:
        yield "VUID-VkDescriptorBufferInfo-buffer-02998", f"{show(info).buffer!s} {NO_NULL}"
    elif info.offset or info.range != vk.VK_WHOLE_SIZE:
        yield (
            "VUID-VkDescriptorBufferInfo-buffer-02999",
            f"{show(info).offset} and {show(info).range} must be 0 and VK_WHOLE_SIZE, as the buffer is null",
        )


def _buffer_use(info: vk.VkDescriptorBufferInfo, buffer: Buffer, size: int, use: BufferUse) -> Findings:
    yield from has_usage(use.lacks_usage, buffer, use.usage, show(info).buffer)
    if info.offset and info.offset % getattr(limits, use.alignment):
        yield (
            use.misaligned,
            f"{show(info).offset} is not a multiple of {use.alignment} ({getattr(limits, use.alignment)})",
        )
    if size > getattr(limits, use.longest):
        yield (
            use.too_long,
            f"{show(info).range!s} covers {size} bytes, more than {use.longest} ({getattr(limits, use.longest)})",
        )


def texel_descriptor(handle: int, kind: int, shown: object) -> Findings:
    if not handle:
        if not features.nullDescriptor:
            yield "VUID-VkWriteDescriptorSet-descriptorType-02995", f"{shown!s} {NO_NULL}"
        return
    found = lookup("VkBufferView", handle)
    view = found.to(BufferView) if found else None
    usage, identifier = TEXEL_USAGES[kind]
    if not view:
        yield "VUID-VkWriteDescriptorSet-descriptorType-02994", f"{shown!s} ({handle:#x}) is not a live VkBufferView"
    elif misuse("VkBufferView", handle, False) == FOREIGN:
        yield (
            foreign("VUID-vkUpdateDescriptorSets-pDescriptorWrites-06236"),
            f"{shown!s} ({view}) belongs to another device",
        )
    elif not view.usage & usage:
        yield identifier, f"{shown!s} ({view}) lacks {named('VkBufferUsageFlags', usage)}"
