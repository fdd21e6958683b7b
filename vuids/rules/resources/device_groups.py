"""Binding to the instances of memory that a device group has."""

from collections.abc import Iterator
from typing import NamedTuple

from ... import Array, Findings, checks, current, named, show, vk
from ...api.containers import Set, scratch
from ...api.driver import ask_all
from ...knowledge.create_infos import SPLIT_INSTANCES
from ...state import Image

Group = vk.VkBindBufferMemoryDeviceGroupInfo | vk.VkBindImageMemoryDeviceGroupInfo

GROUP_OF_BINDING: dict[type, tuple[type[Group], str]] = {
    vk.VkBindBufferMemoryInfo: (vk.VkBindBufferMemoryDeviceGroupInfo, "pNext-01605"),
    vk.VkBindImageMemoryInfo: (vk.VkBindImageMemoryDeviceGroupInfo, "pNext-01626"),
}


class Indices(NamedTuple):
    wrong_count: str
    wrong_index: str


INDICES = {
    vk.VkBindBufferMemoryDeviceGroupInfo: Indices(
        wrong_count="deviceIndexCount-01606", wrong_index="pDeviceIndices-01607"
    ),
    vk.VkBindImageMemoryDeviceGroupInfo: Indices(
        wrong_count="deviceIndexCount-01634", wrong_index="pDeviceIndices-01635"
    ),
}


class Axis(NamedTuple):
    start: str
    side: str
    misplaced: str
    ragged: str


AXES = (
    Axis(
        start="x",
        side="width",
        misplaced="VUID-VkBindImageMemoryDeviceGroupInfo-offset-01638",
        ragged="VUID-VkBindImageMemoryDeviceGroupInfo-extent-01640",
    ),
    Axis(
        start="y",
        side="height",
        misplaced="VUID-VkBindImageMemoryDeviceGroupInfo-offset-01639",
        ragged="VUID-VkBindImageMemoryDeviceGroupInfo-extent-01641",
    ),
)


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


def _area(region: vk.VkRect2D) -> Area:
    x, y = region.offset.x, region.offset.y
    return Area(x, y, x + region.extent.width, y + region.extent.height)


def _overlap(a: Area, b: Area) -> bool:
    return max(a.left, b.left) < min(a.right, b.right) and max(a.top, b.top) < min(a.bottom, b.bottom)


def _instances(group: vk.VkBindImageMemoryDeviceGroupInfo) -> Iterator[Array[vk.VkRect2D]]:
    """The regions of each instance of the image, if their number lets that be told."""
    devices, regions = current.device.group_size, group.pSplitInstanceBindRegions
    for i in range(devices if len(regions) == devices * devices else 0):
        yield regions[i * devices : (i + 1) * devices]


@checks
def device_indices(group: Group) -> Findings:
    wrong_count, wrong_index = INDICES[type(group)]
    devices = current.device.group_size
    if group.deviceIndexCount not in (0, devices):
        yield wrong_count, f"{show(group).deviceIndexCount} must be 0 or the number of physical devices ({devices})"
    for position, index in enumerate(group.pDeviceIndices):
        if index >= devices:
            yield (
                wrong_index,
                f"{show(group).pDeviceIndices[position]} must be less than the {devices} physical devices",
            )


@checks
def split_regions(group: vk.VkBindImageMemoryDeviceGroupInfo) -> Findings:
    count, devices = group.splitInstanceBindRegionCount, current.device.group_size
    if not count:
        return
    if group.deviceIndexCount:
        yield "deviceIndexCount-01633", f"{show(group).deviceIndexCount} must be 0 when there are split regions"
    if count != devices * devices:
        yield (
            "splitInstanceBindRegionCount-01636",
            f"{show(group).splitInstanceBindRegionCount} must be 0 or {devices * devices}, the devices squared",
        )
    for regions in _instances(group):
        for one, other in ((one, other) for i, one in enumerate(regions) for other in regions[i + 1 :]):
            if _overlap(_area(one), _area(other)):
                yield "pSplitInstanceBindRegions-01637", f"{show(other)} overlaps {show(one)}, of the same instance"


@checks
def instances_exist(bind: vk.VkBindBufferMemoryInfo | vk.VkBindImageMemoryInfo) -> Findings:
    structure, identifier = GROUP_OF_BINDING[type(bind)]
    group = bind.find(structure)
    if not group or not (memory := bind.memory):
        return
    for position, index in enumerate(group.pDeviceIndices):
        if index < current.device.group_size and not memory.device_mask >> index & 1:
            yield (
                identifier,
                f"{show(group).pDeviceIndices[position]} is not in the mask ({memory.device_mask:#x}) of {memory}",
            )


def _is_left_out(regions: Array[vk.VkRect2D], x: int, y: int) -> bool:
    return not any(_overlap(_area(region), Area(x, y, x + 1, y + 1)) for region in regions)


def _uncovered(image: Image, regions: Array[vk.VkRect2D]) -> tuple[int, int] | None:
    """If any texel is left out, then so is one where edges meet."""
    for column in range(len(regions) + 1):
        for row in range(len(regions) + 1):
            x, y = _area(regions[column - 1]).right if column else 0, _area(regions[row - 1]).bottom if row else 0
            if 0 <= x < image.width and 0 <= y < image.height and _is_left_out(regions, x, y):
                return x, y
    return None


def _regions_follow_blocks(image: Image, group: vk.VkBindImageMemoryDeviceGroupInfo) -> Findings:
    kind = image.format, image.type, image.samples, image.usage, image.tiling
    gpu, question = current.device.physical_device, vk.vkGetPhysicalDeviceSparseImageFormatProperties
    answers = ask_all(question, gpu, *kind, element=vk.VkSparseImageFormatProperties)
    for start, side, misplaced, ragged in AXES:
        blocks = scratch(Set[int])
        for each in answers:
            if not each.aspectMask & vk.VK_IMAGE_ASPECT_METADATA_BIT:
                blocks.add(getattr(each.imageGranularity, side) or 1)
        for region, block in ((region, block) for region in group.pSplitInstanceBindRegions for block in blocks):
            offset, length = getattr(region.offset, start), getattr(region.extent, side)
            if offset % block:
                yield (
                    misplaced,
                    f"{getattr(show(region).offset, start)} is not a multiple of the block {side} ({block})",
                )
            if length % block and offset + length != getattr(image, side):
                yield (
                    ragged,
                    f"{getattr(show(region).extent, side)} is not a multiple of the block {side} ({block}), "
                    f"and does not end at the edge of {image}",
                )


@checks
def regions_suit_image(bind: vk.VkBindImageMemoryInfo) -> Findings:
    image, group = bind.image, bind.find(vk.VkBindImageMemoryDeviceGroupInfo)
    if not group or not group.splitInstanceBindRegionCount:
        return
    if not image.flags & SPLIT_INSTANCES:
        yield (
            "pNext-01627",
            f"{show(bind).image} needs {named('VkImageCreateFlags', SPLIT_INSTANCES)} for split regions",
        )
    for region in group.pSplitInstanceBindRegions:
        left, top, right, bottom = _area(region)
        if min(left, top) < 0 or right > image.width or bottom > image.height:
            yield "pNext-01628", f"{show(region)} is not within the {image.width} x {image.height} texels of {image}"
    for instance, regions in enumerate(_instances(group)):
        if texel := _uncovered(image, regions):
            yield (
                "pNext-01629",
                f"{show(group).pSplitInstanceBindRegions!s} leaves out texel {texel} of instance {instance}",
            )
    yield from _regions_follow_blocks(image, group)
