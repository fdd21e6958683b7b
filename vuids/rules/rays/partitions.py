"""Partitioned top-level acceleration structures."""

from ... import Findings, checks, current, features, show, vk
from ...api.driver import ask, blank
from ...knowledge.address_ranges import address_has_room, address_has_usage, is_address_for, is_device_address
from ...knowledge.comparisons import ends_within, intersect, is_multiple
from .common import INPUT, SCRATCH, STORAGE

ALIGNMENT = 256


@checks
def partitions(given: vk.VkPartitionedAccelerationStructureInstancesInputNV) -> Findings:
    total, shown = given.partitionCount + given.maxInstanceInGlobalPartitionCount, show(given)
    yield from ends_within(
        "partitionCount-10535",
        total,
        "maxPartitionCount",
        shown.partitionCount,
        shown.maxInstanceInGlobalPartitionCount,
    )


@checks
def count(info: vk.VkBuildPartitionedAccelerationStructureInfoNV) -> Findings:
    yield from is_multiple("srcInfosCount-10563", info.srcInfosCount, 4, show(info).srcInfosCount)


def _lies_in(identifier: str, address: int, usage: int, shown: object) -> Findings:
    """An address of 0 is allowed, or has its own finding."""
    if address:
        yield from is_address_for(identifier, address, usage, shown)


@checks
def addresses(call: vk.vkCmdBuildPartitionedAccelerationStructuresNV) -> Findings:
    info, shown = call.pBuildInfo, show(call).pBuildInfo
    source, target = info.srcAccelerationStructureData, info.dstAccelerationStructureData
    yield from is_multiple("pBuildInfo-10542", info.scratchData, ALIGNMENT, shown.scratchData)
    yield from is_multiple("pBuildInfo-10544", source, ALIGNMENT, shown.srcAccelerationStructureData)
    yield from is_multiple("pBuildInfo-10545", target, ALIGNMENT, shown.dstAccelerationStructureData)
    yield from address_has_usage("pBuildInfo-10550", info.scratchData, SCRATCH, shown.scratchData)
    yield from _lies_in("pBuildInfo-10551", info.srcInfos, INPUT, shown.srcInfos)
    yield from _lies_in("pBuildInfo-10551", info.srcInfosCount, INPUT, shown.srcInfosCount)
    yield from _lies_in("pBuildInfo-10552", source, STORAGE, shown.srcAccelerationStructureData)
    yield from _lies_in("pBuildInfo-10552", target, STORAGE, shown.dstAccelerationStructureData)


@checks
def room(call: vk.vkCmdBuildPartitionedAccelerationStructuresNV) -> Findings:
    info, shown = call.pBuildInfo, show(call).pBuildInfo
    if not features.partitionedAccelerationStructure or any(True for _ in partitions(info.input)):
        return
    info.input.find(vk.VkPartitionedAccelerationStructureFlagsNV)  # a bad chain ends the rule here, not in the driver
    sizes = blank(vk.VkAccelerationStructureBuildSizesInfoKHR)
    ask(vk.vkGetPartitionedAccelerationStructuresBuildSizesNV, current.device, info.input, sizes)
    source, target, scratch = info.srcAccelerationStructureData, info.dstAccelerationStructureData, info.scratchData
    size, scratch_size = sizes.accelerationStructureSize, sizes.buildScratchSize
    yield from address_has_room("pBuildInfo-10543", target, size, shown.dstAccelerationStructureData)
    if source and source != target and intersect(source, size, target, size):
        yield (
            "pBuildInfo-10549",
            f"{shown.dstAccelerationStructureData} overlaps the {size} bytes at {shown.srcAccelerationStructureData}",
        )
    if not scratch_size:
        return
    yield from is_device_address(
        "VUID-VkBuildPartitionedAccelerationStructureInfoNV-scratchData-10558", scratch, shown.scratchData
    )
    yield from address_has_room("pBuildInfo-10541", scratch, scratch_size, shown.scratchData)
    if source and intersect(source, size, scratch, scratch_size):
        yield (
            "pBuildInfo-10547",
            f"{shown.scratchData} overlaps the {size} bytes at {shown.srcAccelerationStructureData}",
        )
    if target and intersect(target, size, scratch, scratch_size):
        yield (
            "pBuildInfo-10548",
            f"{shown.scratchData} overlaps the {size} bytes at {shown.dstAccelerationStructureData}",
        )
