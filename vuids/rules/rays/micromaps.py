"""Micromaps in the geometry of a build, and the data that those of VK_KHR_opacity_micromap are built from."""

from ... import Findings, checks, current, show, vk
from ...api.lifetime import lookup
from ...knowledge.address_ranges import address_has_room, address_has_usage, is_device_address
from ...knowledge.comparisons import is_multiple
from ...knowledge.micromap_usages import TRIANGLE_SIZE, Statements, encoding_is_supported, usages_of
from ...models.geometry_buffers import INDEX_SIZES
from .common import INPUT, NO_INDICES, TRIANGLES, Build, DeviceBuild, geometries, primitives, triangles_of
from .geometry import fits_32_bits, is_index_type

Opacity = vk.VkAccelerationStructureTrianglesOpacityMicromapKHR
OlderOpacity = vk.VkAccelerationStructureTrianglesOpacityMicromapEXT
Displacement = vk.VkAccelerationStructureTrianglesDisplacementMicromapNV

DATA_ALIGNMENT = 128
OF_USAGES = Statements(
    opacity_format="format-11679",
    displacement_format="format-11682",
    two_state_level="subdivisionLevel-11680",
    four_state_level="subdivisionLevel-11681",
    displacement_level="subdivisionLevel-11683",
)


@checks
def opacity(data: Opacity) -> Findings:
    if data.indexType == NO_INDICES:
        if not data.raw.micromap:
            yield "micromap-11579", f"{show(data).micromap!s} is VK_NULL_HANDLE, but there are no special indices"
        return
    size = INDEX_SIZES.get(data.indexType, 1)
    yield from is_multiple("indexStride-11573", data.indexStride, size, show(data).indexStride)
    yield from fits_32_bits("indexStride-11574", data.indexStride, show(data).indexStride)


@checks
def older_opacity(data: OlderOpacity) -> Findings:
    yield from is_index_type("indexType-10719", data.indexType, show(data).indexType)
    if data.indexType != NO_INDICES:
        size = INDEX_SIZES.get(data.indexType, 1)
        yield from is_multiple("indexType-10722", data.indexStride, size, show(data).indexStride)
        yield from fits_32_bits("indexType-10723", data.indexStride, show(data).indexStride)


@checks
def usages(data: OlderOpacity) -> Findings:
    if micromap := data.micromap:
        for usage in usages_of(data):
            yield from encoding_is_supported(
                OF_USAGES, micromap.type, usage.format, usage.subdivisionLevel, show(usage)
            )


@checks
def displacement(data: Displacement) -> Findings:
    """The format of the biases and scales means nothing without them, but is asked for all the same."""
    if data.displacementBiasAndScaleFormat == vk.VK_FORMAT_UNDEFINED:
        yield "displacementBiasAndScaleFormat-09501", f"{show(data).displacementBiasAndScaleFormat} is no format"
    if data.displacementVectorFormat == vk.VK_FORMAT_UNDEFINED:
        yield "displacementVectorFormat-09502", f"{show(data).displacementVectorFormat} is no format"


def _is_alive(handle_type: str, handle: int) -> bool:
    found = lookup(handle_type, handle)
    return not handle or (found is not None and found.parent is current.device)


def has_sound_micromaps(data: vk.VkAccelerationStructureGeometryTrianglesDataKHR) -> bool:
    """Whether the driver can safely be asked about them."""
    newer, older = data.find(Opacity), data.find(OlderOpacity)
    if newer and not _is_alive("VkAccelerationStructureKHR", newer.raw.micromap):
        return False
    if (displaced := data.find(Displacement)) and not _is_alive("VkMicromapEXT", displaced.raw.micromap):
        return False
    if not older:
        return True
    has_usages = older.raw.pUsageCounts or older.raw.ppUsageCounts or not older.usageCountsCount
    return bool(has_usages) and _is_alive("VkMicromapEXT", older.raw.micromap) and not any(True for _ in usages(older))


# Addresses, which only a build reads


@checks
def indices(call: Build) -> Findings:
    for info in call.pInfos:
        for triangles in triangles_of(info):
            if (data := triangles.find(Opacity)) and data.indexType == NO_INDICES and data.indexBuffer:
                yield (
                    "VUID-VkAccelerationStructureTrianglesOpacityMicromapKHR-indexBuffer-11571",
                    f"{show(data).indexBuffer} must be 0, as there are no indices",
                )


@checks
def device_indices(call: DeviceBuild) -> Findings:
    for info in call.pInfos:
        for triangles in triangles_of(info):
            if (data := triangles.find(Opacity)) and data.indexType != NO_INDICES:
                identifier = "VUID-VkAccelerationStructureTrianglesOpacityMicromapKHR-indexBuffer-11572"
                yield from is_device_address(identifier, data.indexBuffer, show(data).indexBuffer)
            if older := triangles.find(OlderOpacity):
                address, shown = older.indexBuffer.deviceAddress, show(older).indexBuffer.deviceAddress
                if older.indexType != NO_INDICES:
                    yield from is_device_address("pInfos-10905", address, shown)
                elif address:
                    yield "pInfos-10904", f"{shown} must be 0, as there are no indices"


@checks
def host_micromaps(call: vk.vkBuildAccelerationStructuresKHR) -> Findings:
    for info in call.pInfos:
        for triangles in triangles_of(info):
            if (data := triangles.find(Opacity)) and data.raw.micromap:
                yield "pInfos-11705", f"{show(data).micromap} cannot be used by a build on the host"
            if older := triangles.find(OlderOpacity):
                address, shown = older.indexBuffer.hostAddress, show(older).indexBuffer.hostAddress
                if older.indexType == NO_INDICES and address:
                    yield "pInfos-10892", f"{shown} must be NULL, as there are no indices"
                if older.indexType != NO_INDICES and not address:
                    yield "pInfos-11821", f"{shown!s} is NULL, but {show(older).indexType} calls for indices"


def _span(count: int, stride: int, size: int) -> int:
    """The padding behind the last element is not asked for."""
    return (count - 1) * stride + size if count else 0


def _micromap_input(address: int, shown: object) -> Findings:
    yield from is_device_address("micromap-11550", address, shown)
    yield from address_has_usage("micromap-11551", address, INPUT, shown)
    yield from is_multiple("micromap-11552", address, DATA_ALIGNMENT, shown)


@checks
def inputs(call: vk.vkCmdBuildAccelerationStructuresKHR) -> Findings:
    for index, info in enumerate(call.pInfos):
        for position, geometry in enumerate(geometries(info)):
            if data := geometry.find(vk.VkAccelerationStructureGeometryMicromapDataKHR):
                yield from _micromap_input(data.data, show(data).data)
                yield from _micromap_input(data.triangleArray, show(data).triangleArray)
                size = _span(sum(usage.count for usage in usages_of(data)), data.triangleArrayStride, TRIANGLE_SIZE)
                yield from address_has_room("micromap-11554", data.triangleArray, size, show(data).triangleArray)
            if geometry.geometryType == TRIANGLES and (used := geometry.geometry.triangles.find(Opacity)):
                count = primitives(call, index, position) if used.indexType != NO_INDICES else 0
                size = _span(count, used.indexStride, INDEX_SIZES.get(used.indexType, 1))
                yield from address_has_room("indexBuffer-11577", used.indexBuffer, size, show(used).indexBuffer)
