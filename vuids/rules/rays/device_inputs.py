"""The device addresses that a recorded build reads."""

from ... import Findings, checks, show, vk
from ...api.inspection import readable
from ...knowledge.address_ranges import address_has_room, address_has_usage, is_address_for, is_device_address
from ...knowledge.comparisons import is_multiple
from ...knowledge.implicit import about_memory
from ...models.geometry_buffers import INDEX_SIZES
from .common import (
    BOXES,
    DENSE,
    INPUT,
    INSTANCES,
    MICROMAP,
    NO_INDICES,
    RANGE_SIZE,
    SPHERES,
    SWEPT_SPHERES,
    TRIANGLES,
    VERTEX_ALIGNMENTS,
    Build,
    DeviceBuild,
    geometries,
    primitives,
    triangles_of,
)
from .geometry import Spheres


def _input(address: int, unit: int, shown: object, *, invalid: str, misaligned: str) -> Findings:
    yield from is_device_address(invalid, address, shown)
    yield from address_has_usage("geometry-03673", address, INPUT, shown)
    yield from is_multiple(misaligned, address, unit, shown)


def _triangles(data: vk.VkAccelerationStructureGeometryTrianglesDataKHR) -> Findings:
    unit, shown = VERTEX_ALIGNMENTS.get(data.vertexFormat, 1), show(data).vertexData.deviceAddress
    yield from _input(data.vertexData.deviceAddress, unit, shown, invalid="pInfos-03804", misaligned="pInfos-03711")
    if data.indexType != NO_INDICES:
        unit, shown = INDEX_SIZES.get(data.indexType, 1), show(data).indexData.deviceAddress
        yield from _input(data.indexData.deviceAddress, unit, shown, invalid="pInfos-03806", misaligned="pInfos-03712")
    if address := data.transformData.deviceAddress:
        shown = show(data).transformData.deviceAddress
        yield from _input(address, 16, shown, invalid="pInfos-03808", misaligned="pInfos-03810")


def _instances(data: vk.VkAccelerationStructureGeometryInstancesDataKHR) -> Findings:
    address, shown = data.data.deviceAddress, show(data).data.deviceAddress
    if data.arrayOfPointers:
        yield from _input(address, 8, shown, invalid="pInfos-03813", misaligned="pInfos-03716")
    else:
        yield from _input(address, 16, shown, invalid="pInfos-03813", misaligned="pInfos-03715")


def _spheres(data: Spheres, *, stray_indices: str, indices: str, vertices: str, radii: str) -> Findings:
    yield from is_device_address(vertices, data.vertexData.deviceAddress, show(data).vertexData.deviceAddress)
    yield from is_device_address(radii, data.radiusData.deviceAddress, show(data).radiusData.deviceAddress)
    if data.indexType != NO_INDICES:
        yield from is_device_address(indices, data.indexData.deviceAddress, show(data).indexData.deviceAddress)
    elif data.indexData.deviceAddress:
        yield stray_indices, f"{show(data).indexData.deviceAddress} must be 0, as there are no indices"


def _geometry(geometry: vk.VkAccelerationStructureGeometryKHR) -> Findings:
    kind = geometry.geometryType
    if kind == TRIANGLES:
        yield from _triangles(geometry.geometry.triangles)
    elif kind == BOXES:
        address, shown = geometry.geometry.aabbs.data.deviceAddress, show(geometry).geometry.aabbs.data.deviceAddress
        yield from _input(address, 8, shown, invalid="pInfos-03811", misaligned="pInfos-03714")
    elif kind == INSTANCES:
        yield from _instances(geometry.geometry.instances)
    elif kind == SPHERES and (spheres := geometry.find(vk.VkAccelerationStructureGeometrySpheresDataNV)):
        yield from _spheres(
            spheres, stray_indices="pInfos-11846", indices="pInfos-11847", vertices="pInfos-11848", radii="pInfos-11849"
        )
    elif kind == SWEPT_SPHERES and (swept := geometry.find(vk.VkAccelerationStructureGeometryLinearSweptSpheresDataNV)):
        yield from _spheres(
            swept, stray_indices="pInfos-11850", indices="pInfos-11851", vertices="pInfos-11852", radii="pInfos-11853"
        )


def _dense(data: vk.VkAccelerationStructureDenseGeometryFormatTrianglesDataAMDX) -> Findings:
    address, shown = data.compressedData.deviceAddress, show(data).compressedData.deviceAddress
    identifier = "VUID-VkAccelerationStructureDenseGeometryFormatTrianglesDataAMDX-compressedData-10885"
    yield from is_address_for(identifier, address, vk.VK_BUFFER_USAGE_2_COMPRESSED_DATA_DGF1_BIT_AMDX, shown)
    if data.format == vk.VK_COMPRESSED_TRIANGLE_FORMAT_DGF1_AMDX:
        identifier = "VUID-VkAccelerationStructureDenseGeometryFormatTrianglesDataAMDX-format-10887"
        yield from is_multiple(identifier, address, vk.VK_COMPRESSED_TRIANGLE_FORMAT_DGF1_BYTE_ALIGNMENT_AMDX, shown)


@checks
def addresses(call: DeviceBuild) -> Findings:
    """An empty geometry, as in the top level of an empty scene, commonly has none."""
    for index, info in enumerate(call.pInfos):
        for position, geometry in enumerate(geometries(info)):
            dense = geometry.find(vk.VkAccelerationStructureDenseGeometryFormatTrianglesDataAMDX)
            if dense and geometry.geometryType == DENSE:
                yield from _dense(dense)
            elif primitives(call, index, position):
                yield from _geometry(geometry)


@checks
def moving_vertices(call: vk.vkCmdBuildAccelerationStructuresKHR) -> Findings:
    for info in call.pInfos:
        for triangles in triangles_of(info):
            if data := triangles.find(vk.VkAccelerationStructureGeometryMotionTrianglesDataNV):
                shown = show(data).vertexData.deviceAddress
                yield from is_device_address("pInfos-11845", data.vertexData.deviceAddress, shown)


@checks
def successive_spheres(call: Build) -> Findings:
    for info in call.pInfos:
        for geometry in geometries(info):
            data = geometry.find(vk.VkAccelerationStructureGeometryLinearSweptSpheresDataNV)
            if (
                data
                and data.indexingMode == vk.VK_RAY_TRACING_LSS_INDEXING_MODE_SUCCESSIVE_NV
                and not data.indexData.deviceAddress
            ):
                yield (
                    "VUID-VkAccelerationStructureGeometryLinearSweptSpheresDataNV-indexingMode-10427",
                    f"{show(data).indexingMode} needs indices, but {show(data).indexData!s} is NULL",
                )


@checks
def indirect_ranges(call: vk.vkCmdBuildAccelerationStructuresIndirectKHR) -> Findings:
    for index, info in enumerate(call.pInfos):
        address, shown = call.pIndirectDeviceAddresses[index], show(call).pIndirectDeviceAddresses[index]
        stride, count, counts = call.pIndirectStrides[index], info.geometryCount, call.ppMaxPrimitiveCounts.raw[index]
        if info.type == MICROMAP:
            yield "type-11557", f"{show(info).type} cannot be built indirectly"
        yield from is_multiple("pIndirectDeviceAddresses-03648", address, 4, shown)
        yield from is_multiple("pIndirectStrides-03787", stride, 4, show(call).pIndirectStrides[index])
        if not count:
            continue
        yield from is_device_address("pIndirectDeviceAddresses-03646", address, shown)
        yield from address_has_room("pIndirectDeviceAddresses-03646", address, (count - 1) * stride + RANGE_SIZE, shown)
        yield from address_has_usage(
            "pIndirectDeviceAddresses-03647", address, vk.VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, shown
        )
        if not readable(counts, 4 * count):
            shown = show(call).ppMaxPrimitiveCounts[index]
            yield "ppMaxPrimitiveCounts-parameter", about_memory(shown, counts, 4 * count, "readable")
