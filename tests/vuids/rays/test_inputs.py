import math
import struct

from tests.support import MemoryType, pages, row, rows, twin, valid, vk
from tests.vuids.rays.scenes import (
    DIRECT,
    GROUP,
    HOST,
    IDENTITY,
    INDIRECT,
    INPUT,
    MOVES,
    NO_INDICES,
    NOWHERE,
    RECORDED,
    REPLICATED,
    SCRATCH,
    SHORTS,
    SIZE,
    TOP,
    WORDS,
    Scene,
    address,
    at,
    build,
    built,
    flag,
    instance,
    later,
    made,
    orphan,
    placed,
    ready,
    structure,
)

NULL, WILD = {"deviceAddress": 0}, {"deviceAddress": NOWHERE}
INDEXED = {"data__indexType": WORDS, "data__indexData": placed()}
BOXES, INSTANCES = {"kind": "aabbs"}, {"kind": "instances"}
DENSE = "VkAccelerationStructureDenseGeometryFormatTrianglesDataAMDX"
MOVING = {
    "link": later(lambda scene: vk.AccelerationStructureGeometryMotionTrianglesDataNV(vertexData=scene.place())),
    "flags": flag("MOTION_BIT_NV"),
    "dstAccelerationStructure": made(createFlags=MOVES),
}
FLAT = struct.pack("12f", 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0)


def of_spheres(kind, stray_indices, indices, vertices, radii):
    given = {"kind": kind}
    return (
        row(f"pInfos-{stray_indices}", data__indexData=placed(), given=given),
        row(f"pInfos-{indices}", data__indexData=NULL, given=given | INDEXED),
        row(f"pInfos-{vertices}", data__vertexData=NULL, given=given),
        row(f"pInfos-{radii}", data__radiusData=NULL, given=given),
    )


def compressed(offset):
    usage = vk.BufferUsageFlags2CreateInfo(
        usage=vk.BUFFER_USAGE_2_COMPRESSED_DATA_DGF1_BIT_AMDX | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
    )
    return at(offset, pNext=[usage])


@rows(
    row("geometry-03673", data__vertexData=at(usage=SCRATCH)),
    row("geometry-03673", data__data=at(usage=SCRATCH), given=INSTANCES),
    row("pInfos-03804", data__vertexData=NULL),
    row("pInfos-03711", data__vertexData=twin(at(4), at(2))),
    row(
        "pInfos-03711",
        data__vertexData=twin(at(4), at(2)),
        given={"data__vertexFormat": vk.FORMAT_A2B10G10R10_UNORM_PACK32},
    ),
    row("pInfos-03806", data__indexData=WILD, given=INDEXED),
    row("pInfos-03712", data__indexData=twin(at(4), at(2)), given=INDEXED),
    row("pInfos-03808", data__transformData=WILD),
    row("pInfos-03810", data__transformData=twin(at(16), at(8))),
    row("pInfos-03811", data__data=NULL, given=BOXES),
    row("pInfos-03714", data__data=twin(at(8), at(4)), given=BOXES),
    row("pInfos-03813", data__data=WILD, given=INSTANCES),
    valid("an empty scene", data__data=NULL, range__primitiveCount=0, **INSTANCES),
    row("pInfos-03715", data__data=twin(at(16), at(8)), given=INSTANCES),
    row("pInfos-03716", data__data=twin(at(8), at(4)), given=INSTANCES | {"data__arrayOfPointers": True}),
    *of_spheres("spheres", "11846", "11847", "11848", "11849"),
    *of_spheres("swept", "11850", "11851", "11852", "11853"),
    row("pInfos-11845", link__vertexData=NULL, given=MOVING, owners=DIRECT),
    row(f"{DENSE}-compressedData-10885", data__compressedData=at(), given={"kind": "dense"}),
    row(f"{DENSE}-format-10887", data__compressedData=twin(compressed(128), compressed(64)), given={"kind": "dense"}),
    row(
        "VkAccelerationStructureGeometryLinearSweptSpheresDataNV-indexingMode-10427",
        data__indexType=twin(WORDS, NO_INDICES),
        data__indexData=twin(placed(), NULL),
        given={"kind": "swept", "data__indexingMode": vk.RAY_TRACING_LSS_INDEXING_MODE_SUCCESSIVE_NV},
    ),
    owners=RECORDED,
)
def test_device_addresses(gpu, owner, **changes):
    build(gpu, owner, **changes)


@rows(
    row("pIndirectDeviceAddresses-03646", start=twin(address(8 * SIZE - 32), address(8 * SIZE - 28))),
    row("pIndirectDeviceAddresses-03646", start=NOWHERE),
    row("pIndirectDeviceAddresses-03647", start=address(usage=INPUT)),
    row("pIndirectDeviceAddresses-03648", start=twin(address(4), address(2))),
    row("pIndirectStrides-03787", pIndirectStrides=twin([20], [18])),
    row("ppMaxPrimitiveCounts-parameter", ppMaxPrimitiveCounts=[None]),
    owners=INDIRECT,
    start=address(),
)
def test_indirect_ranges(gpu, owner, start, **changes):
    scene = Scene(gpu, owner)
    scene.build(scene.job(then=["triangles"]), pIndirectDeviceAddresses=[start], **changes)


def edge(content):
    return lambda gpu: {"hostAddress": pages.at_edge(content)}


def box(*corners):
    return edge(struct.pack("12f", 0, 0, 0, 1, 1, 1, *corners))


TWO_BOXES = BOXES | {"range__primitiveCount": 2, "data__data": box(0, 0, 0, 0, 0, 0)}


@rows(
    row("pInfos-03771", data__vertexData=twin(edge(36), edge(24))),
    row("pInfos-03771", data__vertexData=NULL, given=INDEXED),
    row("pInfos-03772", data__indexData=twin(edge(12), edge(8)), given=INDEXED),
    row("pInfos-03773", data__transformData=twin(edge(IDENTITY), edge(32))),
    row("pInfos-03774", data__data=twin(edge(24), edge(16)), given=BOXES),
    row("pInfos-03778", data__data=twin(edge(64), edge(48)), given=INSTANCES),
    row("pInfos-03778", data__arrayOfPointers=True, given=INSTANCES),
    row("pInfos-11820", link__vertexData=NULL, given=MOVING),
    row("pInfos-10893", kind="dense"),
    *of_spheres("spheres", "11822", "11823", "11824", "11825"),
    *of_spheres("swept", "11826", "11827", "11828", "11829"),
    row(
        "VkAccelerationStructureGeometrySpheresDataNV-radiusData-10436",
        data__radiusData=twin(edge(struct.pack("2f", 0, -1)), edge(struct.pack("2f", -1, 0))),
        given={"kind": "spheres"},
    ),
    row(
        "VkAccelerationStructureGeometryLinearSweptSpheresDataNV-radiusData-10426",
        data__radiusData=twin(edge(struct.pack("3f", 1, 0, -1)), edge(struct.pack("3f", 1, -1, 0))),
        given={"kind": "swept"},
        says="radius 1",
    ),
    row(
        "VkAccelerationStructureBuildRangeInfoKHR-maxVertex-10774",
        data__indexData=twin(edge(struct.pack("3H", 0, 2, 1)), edge(struct.pack("3H", 0, 3, 1))),
        given={"data__indexType": SHORTS},
    ),
    row("VkAccelerationStructureBuildRangeInfoKHR-maxVertex-10774", range__firstVertex=twin(2, 3), given=INDEXED),
    row("VkTransformMatrixKHR-matrix-03799", data__transformData=twin(edge(IDENTITY), edge(FLAT))),
    row("VkAabbPositionsKHR-minX-03546", data__data=box(1, 0, 0, 0, 0, 0), given=TWO_BOXES, says="box 1"),
    row("VkAabbPositionsKHR-minY-03547", data__data=box(0, 1, 0, 0, 0, 0), given=TWO_BOXES),
    row("VkAabbPositionsKHR-minZ-03548", data__data=box(0, 0, 1, 0, 0, 0), given=TWO_BOXES),
    valid("an inactive box", **TWO_BOXES | {"data__data": box(math.nan, 1, 1, 0, 0, 0)}),
    owners=HOST,
)
def test_host_memory(gpu, owner, **changes):
    build(gpu, owner, **changes)


DISABLES = vk.GEOMETRY_INSTANCE_DISABLE_OPACITY_MICROMAPS_BIT_KHR
MAY_DISABLE = ready(flags=flag("ALLOW_DISABLE_OPACITY_MICROMAPS_BIT_KHR"))


@rows(
    row(
        "pInfos-03779",
        reference=lambda gpu: gpu.vkGetAccelerationStructureDeviceAddressKHR(accelerationStructure=built(gpu)),
    ),
    row("pInfos-03779", reference=0xDEAD, given={"pointers": True}),
    valid("an inactive instance", reference=0, transform=bytes(48)),
    row("pInfos-04930", reference=0xDEAD, given={"moving": True}),
    row("pInfos-03709", reference=orphan),
    row("pInfos-11704", reference=ready(by_address=True)),
    row("pInfos-03724", reference=ready(memory_type=MemoryType.DEVICE_LOCAL)),
    row("pInfos-03777", device=GROUP, given={"reference": ready(memory_type=REPLICATED)}),
    row("None-03407", together=True),
    row("VkTransformMatrixKHR-matrix-03799", transform=FLAT),
    row(
        "VkAccelerationStructureInstanceKHR-micromap-11580",
        without="micromap",
        given={"flags": vk.GEOMETRY_INSTANCE_FORCE_OPACITY_MICROMAP_2_STATE_BIT_KHR},
    ),
    row(
        "VkAccelerationStructureInstanceKHR-flags-11581", reference=twin(MAY_DISABLE, built), given={"flags": DISABLES}
    ),
    owners=HOST,
    reference=built,
)
def test_host_instances(gpu, owner, reference, pointers=False, moving=False, together=False, **members):
    scene, listed, changes = Scene(gpu, owner), [instance(built(gpu)), instance(reference, **members)], {}
    if pointers:
        listed = [struct.pack("Q", pages.writable(content=each)) for each in listed]
    if moving:
        listed = [(bytes(8) + each).ljust(160, b"\0") for each in listed]
        target = structure(gpu, TOP, createFlags=MOVES, pNext=[vk.AccelerationStructureMotionInfoNV(maxInstances=2)])
        changes = {"flags": flag("MOTION_BIT_NV"), "dstAccelerationStructure": target}
    data = {"data": scene.place(b"".join(listed)), "arrayOfPointers": pointers}
    top = scene.job("instances", data=data, range__primitiveCount=2, **changes)
    scene.build(top, *[scene.job(dstAccelerationStructure=reference)] if together else [])
