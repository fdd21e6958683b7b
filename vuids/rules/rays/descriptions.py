"""What a build says of itself, which the question for its sizes says too: its type, flags and kinds of geometry."""

from ... import Findings, checks, features, named, show, vk
from ...api.inspection import readable
from ...knowledge.bits import Pair, exclude_others
from ...knowledge.comparisons import at_most
from ...knowledge.micromap_usages import FOUR_STATES, Usage, usages_of
from .common import (
    BOTTOM_LEVEL,
    BOXES,
    DENSE,
    FLAGS,
    GENERIC,
    INSTANCES,
    MICROMAP,
    MICROMAP_DATA,
    TOP_LEVEL,
    TRIANGLES,
    Build,
    Info,
    geometries,
    primitives,
)

FAST_TRACE = vk.VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR
FAST_BUILD = vk.VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_BUILD_BIT_KHR
MICROMAP_UPDATE = vk.VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_OPACITY_MICROMAP_UPDATE_BIT_KHR
MICROMAP_DATA_UPDATE = vk.VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_OPACITY_MICROMAP_DATA_UPDATE_BIT_EXT
DISABLE_MICROMAPS = vk.VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_DISABLE_OPACITY_MICROMAPS_BIT_KHR
LOSSY = vk.VK_BUILD_ACCELERATION_STRUCTURE_MICROMAP_LOSSY_BIT_KHR
OF_MICROMAPS = vk.VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_COMPACTION_BIT_KHR | FAST_TRACE | FAST_BUILD | LOSSY

EXCLUSIVE = (Pair("flags-03796", FAST_TRACE, FAST_BUILD), Pair("flags-11558", MICROMAP_UPDATE, MICROMAP_DATA_UPDATE))
NEED_MICROMAPS = (("flags-11710", MICROMAP_UPDATE), ("flags-11711", DISABLE_MICROMAPS))
TOO_MANY = {
    BOXES: "VUID-VkAccelerationStructureBuildGeometryInfoKHR-type-03794",
    TRIANGLES: "VUID-VkAccelerationStructureBuildGeometryInfoKHR-type-03795",
}


@checks
def shape(info: Info) -> Findings:
    count, shown = info.geometryCount, show(info).geometryCount
    if info.type == GENERIC:
        yield "type-03654", f"{show(info).type} must be a definite type when it comes to a build"
    if count and bool(info.raw.pGeometries) == bool(info.raw.ppGeometries):
        yield "pGeometries-03788", f"{shown} needs exactly one of pGeometries and ppGeometries"
    if info.type == TOP_LEVEL and count != 1:
        yield "type-03790", f"{shown} must be 1 at the top level"
    if info.type == MICROMAP and count != 1:
        yield "geometryCount-11560", f"{shown} must be 1 for a micromap"
    if info.type == BOTTOM_LEVEL:
        yield from at_most("type-03793", count, "maxGeometryCountKHR", shown)


@checks
def kinds_of_geometry(info: Info) -> Findings:
    first = 0
    for position, geometry in enumerate(geometries(info)):
        kind, shown = geometry.geometryType, show(geometry).geometryType
        first = first if position else kind
        if info.type == TOP_LEVEL and kind != INSTANCES:
            yield "type-03789", f"{shown} must be VK_GEOMETRY_TYPE_INSTANCES_KHR at the top level"
        if info.type == BOTTOM_LEVEL and kind == INSTANCES:
            yield "type-03791", f"{shown} is for the top level, but this is the bottom level"
        if info.type == BOTTOM_LEVEL and kind != first:
            yield "type-03792", f"{shown} differs from that of the first ({named('VkGeometryTypeKHR', first)})"
        if info.type == BOTTOM_LEVEL and kind == DENSE and info.geometryCount != 1:
            yield "type-10884", f"{shown} must stand alone, but {show(info).geometryCount} is not 1"
        if info.type == MICROMAP and kind != MICROMAP_DATA:
            yield "geometryType-11561", f"{shown} must be VK_GEOMETRY_TYPE_MICROMAP_KHR in a micromap"
        if info.type != MICROMAP and kind == MICROMAP_DATA:
            yield "geometryType-11707", f"{shown} does not suit {show(info).type}"


@checks
def flags(info: Info) -> Findings:
    shown = show(info).flags
    yield from exclude_others(EXCLUSIVE, info.flags, FLAGS, shown)
    if info.flags & MICROMAP_DATA_UPDATE and not features.micromapEXT:
        yield "flags-11709", f"{shown} needs the micromap feature of VK_EXT_opacity_micromap"
    for identifier, bit in NEED_MICROMAPS:
        if info.flags & bit and not features.micromapEXT and not features.micromapKHR:
            yield identifier, f"{shown} has {named(FLAGS, bit)}, which needs a micromap feature"
    if info.type == MICROMAP and not features.micromapKHR:
        yield "micromap-11559", f"{show(info).type} needs the micromap feature of VK_KHR_opacity_micromap"
    if info.type == MICROMAP and info.flags & ~OF_MICROMAPS:
        yield "flags-11562", f"{shown} has {named(FLAGS, info.flags & ~OF_MICROMAPS)}, which a micromap cannot have"
    if info.type != MICROMAP and info.flags & LOSSY:
        yield "type-11563", f"{shown} has {named(FLAGS, LOSSY)}, but {show(info).type} is not a micromap"


def _usage(usage: Usage, is_lossy: bool) -> Findings:
    level, shown = usage.subdivisionLevel, show(usage).subdivisionLevel
    if is_lossy:
        yield from at_most("subdivisionLevel-11565", level, "maxOpacityLossy4StateSubdivisionLevel", shown)
    elif usage.format == FOUR_STATES:
        yield from at_most("subdivisionLevel-11564", level, "maxOpacity4StateSubdivisionLevelKHR", shown)
    if is_lossy and usage.format != FOUR_STATES:
        yield "format-11712", f"{show(usage).format} must have four states in a lossy micromap"


@checks
def micromap_usages(info: Info) -> Findings:
    for geometry in geometries(info):
        if data := geometry.find(vk.VkAccelerationStructureGeometryMicromapDataKHR):
            for usage in usages_of(data):
                yield from _usage(usage, info.flags & LOSSY != 0)


@checks
def micromap_geometry(geometry: vk.VkAccelerationStructureGeometryKHR) -> Findings:
    if geometry.geometryType != MICROMAP_DATA:
        return
    if not geometry.find(vk.VkAccelerationStructureGeometryMicromapDataKHR):
        yield "micromap-11568", f"{show(geometry)} needs a VkAccelerationStructureGeometryMicromapDataKHR in its chain"
    if geometry.flags:
        yield "flags-11569", f"{show(geometry).flags} must be 0 for a micromap"


# Counts of primitives


def _total(info: Info, kind: int, total: int) -> Findings:
    if info.type == BOTTOM_LEVEL and kind in TOO_MANY:
        yield from at_most(TOO_MANY[kind], total, "maxPrimitiveCount", f"{show(info)}, with {total} primitives,")


def _instances(identifier: str, geometry: vk.VkAccelerationStructureGeometryKHR, count: int) -> Findings:
    if geometry.geometryType == INSTANCES:
        yield from at_most(identifier, count, "maxInstanceCountKHR", f"{show(geometry)}, with {count} instances,")


@checks
def counts_of_a_build(call: Build) -> Findings:
    for index, info in enumerate(call.pInfos):
        kind = total = 0
        for position, geometry in enumerate(geometries(info)):
            kind, count = geometry.geometryType, primitives(call, index, position)
            total += count
            yield from _instances("pInfos-03801", geometry, count)
        yield from _total(info, kind, total)


@checks
def counts_of_a_question(call: vk.vkGetAccelerationStructureBuildSizesKHR) -> Findings:
    info, address, shown = call.pBuildInfo, call.raw.pMaxPrimitiveCounts, show(call).pMaxPrimitiveCounts
    if info.type == MICROMAP:
        if address:
            yield "pMaxPrimitiveCounts-11613", f"{shown!s} must be NULL for a micromap"
        if call.buildType != vk.VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR:
            yield "buildType-11614", f"{show(call).buildType} includes the host, which cannot build such a micromap"
    elif info.geometryCount and not address:
        yield "pMaxPrimitiveCounts-11612", f"{shown!s} is NULL, but {show(info).geometryCount} is not 0"
    elif readable(address, 4 * info.geometryCount):
        kind = total = 0
        for position, geometry in enumerate(geometries(info)):
            kind, count = geometry.geometryType, call.pMaxPrimitiveCounts[position]
            total += count
            yield from _instances("pBuildInfo-03785", geometry, count)
        yield from _total(info, kind, total)


def is_consistent(info: Info) -> bool:
    if any(True for _ in shape(info)) or any(True for _ in kinds_of_geometry(info)):
        return False
    return not any(True for _ in flags(info)) and not any(True for _ in micromap_usages(info))
