"""The structures that a build writes, and those that an update starts from."""

from ... import Findings, checks, current, named, show, vk
from ...api.containers import Map, scratch
from ...api.lifetime import lookup
from ...knowledge.comparisons import needs
from ...knowledge.placements import place_has_memory, suits_the_host
from ...state import AccelerationStructure
from .common import (
    BOTTOM_LEVEL,
    BUILD,
    GENERIC,
    MICROMAP,
    TOP_LEVEL,
    UPDATE,
    Build,
    DeviceBuild,
    Info,
    source_of,
    target_of,
    triangles_of,
)

MOTION = vk.VK_BUILD_ACCELERATION_STRUCTURE_MOTION_BIT_NV
CREATED_FOR_MOTION = vk.VK_ACCELERATION_STRUCTURE_CREATE_MOTION_BIT_NV
WRONG_LEVEL = {TOP_LEVEL: "pInfos-03699", BOTTOM_LEVEL: "pInfos-03700"}

Gated = (
    vk.vkCmdBuildAccelerationStructuresKHR
    | vk.vkCmdBuildAccelerationStructuresIndirectKHR
    | vk.vkCmdWriteAccelerationStructuresPropertiesKHR
    | vk.vkCmdCopyAccelerationStructureKHR
    | vk.vkCmdCopyAccelerationStructureToMemoryKHR
    | vk.vkCmdCopyMemoryToAccelerationStructureKHR
    | vk.vkGetDeviceAccelerationStructureCompatibilityKHR
    | vk.vkGetAccelerationStructureDeviceAddressKHR
    | vk.vkBuildAccelerationStructuresKHR
    | vk.vkCopyAccelerationStructureKHR
    | vk.vkCopyMemoryToAccelerationStructureKHR
    | vk.vkCopyAccelerationStructureToMemoryKHR
    | vk.vkWriteAccelerationStructuresPropertiesKHR
    | vk.vkGetClusterAccelerationStructureBuildSizesNV
    | vk.vkCmdBuildClusterAccelerationStructureIndirectNV
    | vk.vkGetPartitionedAccelerationStructuresBuildSizesNV
    | vk.vkCmdBuildPartitionedAccelerationStructuresNV
)
CLUSTERS, PARTITIONS = "clusterAccelerationStructure", "partitionedAccelerationStructure"
STRUCTURES, ON_HOST = "accelerationStructure", "accelerationStructureHostCommands"
FEATURES = {
    vk.vkCmdBuildAccelerationStructuresKHR: ("accelerationStructure-08923", STRUCTURES),
    vk.vkCmdBuildAccelerationStructuresIndirectKHR: (
        "accelerationStructureIndirectBuild-03650",
        "accelerationStructureIndirectBuild",
    ),
    vk.vkCmdWriteAccelerationStructuresPropertiesKHR: ("accelerationStructure-08924", STRUCTURES),
    vk.vkCmdCopyAccelerationStructureKHR: ("accelerationStructure-08925", STRUCTURES),
    vk.vkCmdCopyAccelerationStructureToMemoryKHR: ("accelerationStructure-08926", STRUCTURES),
    vk.vkCmdCopyMemoryToAccelerationStructureKHR: ("accelerationStructure-08927", STRUCTURES),
    vk.vkGetDeviceAccelerationStructureCompatibilityKHR: ("accelerationStructure-08928", STRUCTURES),
    vk.vkGetAccelerationStructureDeviceAddressKHR: ("accelerationStructure-08935", STRUCTURES),
    vk.vkBuildAccelerationStructuresKHR: ("accelerationStructureHostCommands-03581", ON_HOST),
    vk.vkCopyAccelerationStructureKHR: ("accelerationStructureHostCommands-03582", ON_HOST),
    vk.vkCopyMemoryToAccelerationStructureKHR: ("accelerationStructureHostCommands-03583", ON_HOST),
    vk.vkCopyAccelerationStructureToMemoryKHR: ("accelerationStructureHostCommands-03584", ON_HOST),
    vk.vkWriteAccelerationStructuresPropertiesKHR: ("accelerationStructureHostCommands-03585", ON_HOST),
    vk.vkGetClusterAccelerationStructureBuildSizesNV: ("clusterAccelerationStructure-10438", CLUSTERS),
    vk.vkCmdBuildClusterAccelerationStructureIndirectNV: ("clusterAccelerationStructure-10443", CLUSTERS),
    vk.vkGetPartitionedAccelerationStructuresBuildSizesNV: ("partitionedAccelerationStructure-10534", PARTITIONS),
    vk.vkCmdBuildPartitionedAccelerationStructuresNV: ("partitionedAccelerationStructure-10536", PARTITIONS),
}


@checks
def is_enabled(call: Gated) -> Findings:
    identifier, feature = FEATURES[type(call)]
    yield from needs(identifier, True, feature, "this command")


@checks
def is_unprotected(call: DeviceBuild) -> Findings:
    if call.commandBuffer.protected:
        yield "commandBuffer-09547", f"{show(call).commandBuffer} is protected, and cannot build"


def _is_dead(handle: int) -> bool:
    """One of another device has its own finding."""
    return not lookup("VkAccelerationStructureKHR", handle)


@checks
def handles(call: Build) -> Findings:
    for info in call.pInfos:
        source, shown = info.raw.srcAccelerationStructure, show(info).srcAccelerationStructure
        if info.mode not in (BUILD, UPDATE):
            yield "mode-04628", f"{show(info).mode} is not a VkBuildAccelerationStructureModeKHR value"
        if source and _is_dead(source):
            yield "srcAccelerationStructure-04629", f"{shown} is not a live VkAccelerationStructureKHR"
        if info.mode == UPDATE and not source and info.type != MICROMAP:
            yield "pInfos-04630", f"{shown!s} is VK_NULL_HANDLE, but {show(info).mode} needs a source"
        if _is_dead(info.raw.dstAccelerationStructure):
            yield (
                "dstAccelerationStructure-03800",
                f"{show(info).dstAccelerationStructure} is not a live VkAccelerationStructureKHR of {current.device}",
            )


def _has_type(identifier: str, info: Info, target: AccelerationStructure) -> Findings:
    if target.type != info.type and target.type != GENERIC:
        yield (
            identifier,
            f"{show(info).type} is not that of {target} ({named('VkAccelerationStructureTypeKHR', target.type)})",
        )


def _motion(info: Info, target: AccelerationStructure) -> Findings:
    if target.flags & CREATED_FOR_MOTION:
        if not info.flags & MOTION:
            yield (
                "VUID-VkAccelerationStructureBuildGeometryInfoKHR-dstAccelerationStructure-04927",
                f"{show(info).flags} lacks the bit for motion, which {target} was created with",
            )
        return
    if info.flags & MOTION:
        yield (
            "VUID-VkAccelerationStructureBuildGeometryInfoKHR-flags-04928",
            f"{show(info).flags} has the bit for motion, which {target} was created without",
        )
    for triangles in triangles_of(info):
        if moving := triangles.find(vk.VkAccelerationStructureGeometryMotionTrianglesDataNV):
            yield (
                "VUID-VkAccelerationStructureCreateInfo2KHR-createFlags-04955"
                if target.by_address
                else "VUID-VkAccelerationStructureCreateInfoKHR-createFlags-04955",
                f"{show(moving)} moves the triangles, but {target} was created without the bit for motion",
            )


@checks
def structures(call: Build) -> Findings:
    for info in call.pInfos:
        if source := source_of(info):
            yield from place_has_memory("pInfos-03708", source, show(info).srcAccelerationStructure)
        if target := target_of(info):
            yield from place_has_memory("pInfos-03707", target, show(info).dstAccelerationStructure)
            yield from _motion(info, target)
            if info.type in WRONG_LEVEL:
                yield from _has_type(WRONG_LEVEL[info.type], info, target)


def builders(call: Build) -> Map[int, int]:
    """For the handle of each target, the last element that writes it."""
    found = scratch(Map[int, int])
    for index, info in enumerate(call.pInfos):
        if target_of(info):
            found[info.raw.dstAccelerationStructure] = index
    return found


def built_elsewhere(identifier: str, built: Map[int, int], handle: int, index: int, shown: object) -> Findings:
    if (other := built.get(handle, index)) != index:
        yield identifier, f"{shown} is also pInfos[{other}].dstAccelerationStructure, and the builds have no order"


@checks
def each_once(call: Build) -> Findings:
    built = builders(call)
    for index, info in enumerate(call.pInfos):
        target, source = info.raw.dstAccelerationStructure, info.raw.srcAccelerationStructure
        shown = show(info)
        yield from built_elsewhere(
            "dstAccelerationStructure-03698", built, target, index, shown.dstAccelerationStructure
        )
        yield from built_elsewhere("pInfos-03403", built, source, index, shown.srcAccelerationStructure)


@checks
def micromap_builds(call: vk.vkCmdBuildAccelerationStructuresKHR) -> Findings:
    built = builders(call)
    for index, info in enumerate(call.pInfos):
        for triangles in triangles_of(info):
            if data := triangles.find(vk.VkAccelerationStructureTrianglesOpacityMicromapKHR):
                identifier = "dstAccelerationStructure-11548"
                yield from built_elsewhere(identifier, built, data.raw.micromap, index, show(data).micromap)
        if info.type != MICROMAP:
            continue
        if info.mode == UPDATE:
            yield "mode-11545", f"{show(info).mode} is not possible for a micromap"
        if info.raw.srcAccelerationStructure:
            yield "srcAccelerationStructure-11546", f"{show(info).srcAccelerationStructure} is given for a micromap"
        if target := target_of(info):
            yield from _has_type("dstAccelerationStructure-11547", info, target)


def made_for_the_host(identifier: str, structure: AccelerationStructure, shown: object) -> Findings:
    if structure.by_address:
        yield identifier, f"{shown} was created by vkCreateAccelerationStructure2KHR, so the host cannot reach it"


@checks
def on_the_host(call: vk.vkBuildAccelerationStructuresKHR) -> Findings:
    for info in call.pInfos:
        if target := target_of(info):
            yield from made_for_the_host("pInfos-11703", target, show(info).dstAccelerationStructure)
            yield from suits_the_host(
                host_visible="pInfos-03722",
                one_instance="pInfos-03775",
                placed=target,
                shown=show(info).dstAccelerationStructure,
            )
        if source := source_of(info):
            yield from made_for_the_host("pInfos-11706", source, show(info).srcAccelerationStructure)
            yield from suits_the_host(
                host_visible="pInfos-03723",
                one_instance="pInfos-03776",
                placed=source,
                shown=show(info).srcAccelerationStructure,
            )
