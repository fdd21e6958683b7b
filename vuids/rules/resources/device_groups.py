"""Binding to the instances of memory that a device group has."""

from itertools import combinations, product
from typing import NamedTuple

from ... import Findings, checks, current, named, show, vk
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
    columns: range
    rows: range

    def overlaps(self, other: "Area") -> bool:
        return all(max(a.start, b.start) < min(a.stop, b.stop) for a, b in zip(self, other, strict=True))


def _area(region: vk.VkRect2D) -> Area:
    x, y = region.offset.x, region.offset.y
    return Area(range(x, x + region.extent.width), range(y, y + region.extent.height))


def _instances(group: vk.VkBindImageMemoryDeviceGroupInfo) -> list[list[vk.VkRect2D]]:
    """The regions of each instance of the image, if their number lets that be told."""
    devices, regions = current.device.group_size, list(group.pSplitInstanceBindRegions)
    return [regions[i * devices : (i + 1) * devices] for i in range(devices)] if len(regions) == devices**2 else []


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
        for one, other in combinations(regions, 2):
            if _area(one).overlaps(_area(other)):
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


def _uncovered(image: Image, areas: list[Area]) -> tuple[int, int] | None:
    """If any texel is left out, then so is one where edges meet."""
    columns = {0, *(area.columns.stop for area in areas if area.columns.stop in range(image.width))}
    rows = {0, *(area.rows.stop for area in areas if area.rows.stop in range(image.height))}
    corners = product(sorted(columns), sorted(rows))
    return next(((x, y) for x, y in corners if not any(x in area.columns and y in area.rows for area in areas)), None)


def _regions_follow_blocks(image: Image, group: vk.VkBindImageMemoryDeviceGroupInfo) -> Findings:
    kind = image.format, image.type, image.samples, image.usage, image.tiling
    gpu, question = current.device.physical_device, vk.vkGetPhysicalDeviceSparseImageFormatProperties
    answers = ask_all(question, gpu, *kind, element=vk.VkSparseImageFormatProperties)
    blocks = [each.imageGranularity for each in answers if not each.aspectMask & vk.VK_IMAGE_ASPECT_METADATA_BIT]
    for region, (start, side, misplaced, ragged) in product(group.pSplitInstanceBindRegions, AXES):
        offset, length = getattr(region.offset, start), getattr(region.extent, side)
        for block in {getattr(each, side) or 1 for each in blocks}:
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
        columns, rows = _area(region)
        if min(columns.start, rows.start) < 0 or columns.stop > image.width or rows.stop > image.height:
            yield "pNext-01628", f"{show(region)} is not within the {image.width} x {image.height} texels of {image}"
    for instance, regions in enumerate(_instances(group)):
        if texel := _uncovered(image, list(map(_area, regions))):
            yield (
                "pNext-01629",
                f"{show(group).pSplitInstanceBindRegions!s} leaves out texel {texel} of instance {instance}",
            )
    yield from _regions_follow_blocks(image, group)
