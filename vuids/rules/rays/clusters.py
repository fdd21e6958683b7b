"""Cluster acceleration structures. An address that the flags call indirect holds one that only the device reads."""

from ... import Findings, checks, current, features, show, vk
from ...api.driver import ask, blank
from ...knowledge.address_ranges import address_has_room, address_has_usage, is_address_for, is_device_address
from ...knowledge.comparisons import at_most, intersect, is_aligned, is_multiple
from .common import INPUT, SCRATCH, STORAGE
from .geometry import VERTICES, format_has

Commands = vk.VkClusterAccelerationStructureCommandsInfoNV

IMPLICIT = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_OP_MODE_IMPLICIT_DESTINATIONS_NV
EXPLICIT = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_OP_MODE_EXPLICIT_DESTINATIONS_NV
SIZES_ONLY = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_OP_MODE_COMPUTE_SIZES_NV

MOVE = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_OP_TYPE_MOVE_OBJECTS_NV
BOTTOM_LEVEL = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_OP_TYPE_BUILD_CLUSTERS_BOTTOM_LEVEL_NV
CLUSTER = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_OP_TYPE_BUILD_TRIANGLE_CLUSTER_NV
TEMPLATE = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_OP_TYPE_BUILD_TRIANGLE_CLUSTER_TEMPLATE_NV
INSTANTIATE = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_OP_TYPE_INSTANTIATE_TRIANGLE_CLUSTER_NV
TEMPLATE_INDICES = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_OP_TYPE_GET_CLUSTER_TEMPLATE_INDICES_NV

INDIRECT_DATA = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_ADDRESS_RESOLUTION_INDIRECTED_DST_IMPLICIT_DATA_BIT_NV
INDIRECT_SCRATCH = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_ADDRESS_RESOLUTION_INDIRECTED_SCRATCH_DATA_BIT_NV
INDIRECT_ADDRESSES = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_ADDRESS_RESOLUTION_INDIRECTED_DST_ADDRESS_ARRAY_BIT_NV
INDIRECT_SIZES = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_ADDRESS_RESOLUTION_INDIRECTED_DST_SIZES_ARRAY_BIT_NV
INDIRECT_INFOS = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_ADDRESS_RESOLUTION_INDIRECTED_SRC_INFOS_ARRAY_BIT_NV
INDIRECT_COUNT = vk.VK_CLUSTER_ACCELERATION_STRUCTURE_ADDRESS_RESOLUTION_INDIRECTED_SRC_INFOS_COUNT_BIT_NV

INFO_SIZES = {MOVE: 8, BOTTOM_LEVEL: 16, CLUSTER: 64, TEMPLATE: 72, INSTANTIATE: 32, TEMPLATE_INDICES: 8}
ALIGNMENTS = (
    (CLUSTER, "input-12317", "clusterByteAlignment"),
    (TEMPLATE, "input-12318", "clusterTemplateByteAlignment"),
    (INSTANTIATE, "input-12319", "clusterByteAlignment"),
)


@checks
def triangle_clusters(given: vk.VkClusterAccelerationStructureTriangleClusterInputNV) -> Findings:
    shown, triangles, vertices = show(given), given.maxClusterTriangleCount, given.maxClusterVertexCount
    yield from at_most(
        "maxClusterTriangleCount-10440", triangles, "maxTrianglesPerCluster", shown.maxClusterTriangleCount
    )
    yield from at_most("maxClusterVertexCount-10441", vertices, "maxVerticesPerCluster", shown.maxClusterVertexCount)
    if given.minPositionTruncateBitCount > 32:
        yield "minPositionTruncateBitCount-10442", f"{shown.minPositionTruncateBitCount} exceeds the 32 bits of a float"
    yield from format_has("vertexFormat-10439", given.vertexFormat, VERTICES, shown.vertexFormat)


def _direct(info: Commands, flag: int, address: int) -> int:
    return 0 if info.addressResolutionFlags & flag else address


def _implicit_data(info: Commands) -> int:
    return _direct(info, INDIRECT_DATA, info.dstImplicitData) if info.input.opMode == IMPLICIT else 0


def _address_array(info: Commands) -> int:
    is_ignored = info.input.opMode == SIZES_ONLY
    return 0 if is_ignored else _direct(info, INDIRECT_ADDRESSES, info.dstAddressesArray.deviceAddress)


@checks
def destinations(info: Commands) -> Findings:
    mode, flags, shown = info.input.opMode, info.addressResolutionFlags, show(info)
    addresses, sizes = info.dstAddressesArray, info.dstSizesArray
    if mode == IMPLICIT and not flags & INDIRECT_DATA:
        yield from is_device_address("opMode-12309", info.dstImplicitData, shown.dstImplicitData)
    if mode == SIZES_ONLY and not flags & INDIRECT_SIZES:
        yield from is_device_address("opMode-12312", sizes.deviceAddress, show(sizes).deviceAddress)
    if mode == EXPLICIT and not flags & INDIRECT_ADDRESSES:
        yield from is_device_address("opMode-12313", addresses.deviceAddress, show(addresses).deviceAddress)
    if mode != SIZES_ONLY and addresses.deviceAddress and addresses.stride < 8:
        yield "dstAddressesArray-10474", f"{show(addresses).stride} is less than the 8 bytes of an address"
    if sizes.deviceAddress and sizes.stride < 4:
        yield "dstSizesArray-10475", f"{show(sizes).stride} is less than the 4 bytes of a size"
    for operation, identifier, limit in ALIGNMENTS:
        if info.input.opType == operation:
            yield from is_aligned(identifier, _implicit_data(info), limit, shown.dstImplicitData)


@checks
def sources(info: Commands) -> Findings:
    size, shown = INFO_SIZES.get(info.input.opType, 0), show(info)
    if 0 < info.srcInfosArray.stride < size:
        yield "srcInfosArray-10476", f"{shown.srcInfosArray.stride} is less than the {size} bytes of an element"
    count, scratch = (
        _direct(info, INDIRECT_COUNT, info.srcInfosCount),
        _direct(info, INDIRECT_SCRATCH, info.scratchData),
    )
    yield from is_multiple("srcInfosCount-12322", count, 4, shown.srcInfosCount)
    yield from is_aligned("scratchData-12320", scratch, "clusterScratchByteAlignment", shown.scratchData)


@checks
def usages(call: vk.vkCmdBuildClusterAccelerationStructureIndirectNV) -> Findings:
    info, shown = call.pCommandInfos, show(call).pCommandInfos
    scratch = _direct(info, INDIRECT_SCRATCH, info.scratchData)
    yield from address_has_usage("pCommandInfos-12304", scratch, SCRATCH, shown.scratchData)
    yield from address_has_usage("pCommandInfos-12308", _implicit_data(info), STORAGE, shown.dstImplicitData)
    if address := _direct(info, INDIRECT_INFOS, info.srcInfosArray.deviceAddress):
        yield from is_address_for("pCommandInfos-12305", address, INPUT, shown.srcInfosArray.deviceAddress)
    if address := _direct(info, INDIRECT_COUNT, info.srcInfosCount):
        yield from is_address_for("pCommandInfos-12306", address, INPUT, shown.srcInfosCount)
    yield from address_has_usage(
        "pCommandInfos-12381", _address_array(info), SCRATCH, shown.dstAddressesArray.deviceAddress
    )


def _can_ask_about(given: vk.VkClusterAccelerationStructureInputInfoNV) -> bool:
    if given.opMode not in (IMPLICIT, EXPLICIT, SIZES_ONLY):
        return False
    if given.opType == MOVE:
        return given.opInput.pMoveObjects.maxMovedBytes > 0
    if given.opType == BOTTOM_LEVEL:
        return given.opInput.pClustersBottomLevel.maxTotalClusterCount > 0
    is_of_triangles = given.opType in (CLUSTER, TEMPLATE, INSTANTIATE)
    return is_of_triangles and not any(True for _ in triangle_clusters(given.opInput.pTriangleClusters))


@checks
def room(call: vk.vkCmdBuildClusterAccelerationStructureIndirectNV) -> Findings:
    info, shown = call.pCommandInfos, show(call).pCommandInfos
    if not features.clusterAccelerationStructure or not _can_ask_about(info.input):
        return
    sizes = blank(vk.VkAccelerationStructureBuildSizesInfoKHR)
    ask(vk.vkGetClusterAccelerationStructureBuildSizesNV, current.device, info.input, sizes)
    moves = info.input.opType == MOVE
    data, data_size = _implicit_data(info), 1 if moves else sizes.accelerationStructureSize
    yield from address_has_room(
        "VUID-VkClusterAccelerationStructureCommandsInfoNV-opMode-12310", data, data_size, shown.dstImplicitData
    )
    scratch, size = _direct(info, INDIRECT_SCRATCH, info.scratchData), sizes.buildScratchSize
    if moves:  # the specification does not say which of the two a move needs
        size = min(size, sizes.updateScratchSize)
    if not scratch or not size:
        return
    identifier = "VUID-VkClusterAccelerationStructureCommandsInfoNV-buildScratchSize-12321"
    yield from is_device_address(identifier, scratch, shown.scratchData)
    yield from address_has_room("scratchData-12300", scratch, size, shown.scratchData)
    if data and intersect(data, data_size, scratch, size):
        yield "dstImplicitData-12303", f"{shown.dstImplicitData} overlaps the {size} bytes at {shown.scratchData}"
    if (addresses := _address_array(info)) and intersect(addresses, 8, scratch, size):
        yield (
            "dstAddressesArray-12302",
            f"{shown.dstAddressesArray.deviceAddress} overlaps the {size} bytes at {shown.scratchData}",
        )
