from tests.support import Device, format_lacking, pages, row, rows, twin, valid, vk
from tests.vuids.rays.scenes import (
    BOTTOM,
    BUILDS,
    DIRECT,
    FOUR_STATES,
    GENERIC,
    HOST,
    MICROMAP,
    SHORTS,
    TOP,
    TWO_STATES,
    UPDATABLE,
    WITH_RANGES,
    Scene,
    build,
    flag,
    placed,
)

SIZES = "vkGetAccelerationStructureBuildSizesKHR"
INFO, RANGE = "VkAccelerationStructureBuildGeometryInfoKHR", "VkAccelerationStructureBuildRangeInfoKHR"
FEW = Device(limits={"maxGeometryCount": 2, "maxInstanceCount": 2, "maxPrimitiveCount": 2})
LOSSY, NO_MICROMAPS = flag("MICROMAP_LOSSY_BIT_KHR"), "micromap"
MICROMAP_UPDATE = flag("ALLOW_OPACITY_MICROMAP_UPDATE_BIT_KHR")
DATA_UPDATE = flag("ALLOW_OPACITY_MICROMAP_DATA_UPDATE_BIT_EXT")
OF_MICROMAP = {"kind": "micromap"}
HALVES = vk.FORMAT_R16G16B16A16_SFLOAT


def ask_sizes(gpu, kind="triangles", counts=(), place=vk.ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, **changes):
    scene = Scene(gpu, DIRECT)
    info, ranges = scene.job(kind, dstAccelerationStructure=0xDEAD, scratchData={}, **changes)
    if counts == ():
        counts = [each["primitiveCount"] for each in ranges or [{"primitiveCount": 1}] * 2]
        counts = None if info["type"] == MICROMAP else counts
    gpu.call(SIZES, place, info, counts)


@rows(
    row("type-03654", type=GENERIC),
    row("pGeometries-03788", pGeometries=None, given={"geometryCount": 1}),
    valid("an array of pointers", array="ppGeometries"),
    row("type-03789", type=TOP),
    row("type-03790", then=["instances"], given={"kind": "instances"}),
    row("type-03791", type=BOTTOM, given={"kind": "instances"}),
    row("type-03792", then=twin(["triangles"], ["aabbs"])),
    row(
        "type-03793",
        then=twin(["aabbs"], ["aabbs"] * 2),
        counts=twin([0] * 2, [0] * 3),
        given={"kind": "aabbs", "device": FEW},
    ),
    row("type-10884", then=["dense"], given={"kind": "dense"}),
    row("type-03794", counts=twin([1, 1], [1, 2]), given={"kind": "aabbs", "then": ["aabbs"], "device": FEW}),
    row("type-03795", counts=twin([2], [3]), given={"device": FEW}),
    row("flags-03796", flags=flag("PREFER_FAST_TRACE_BIT_KHR") | flag("PREFER_FAST_BUILD_BIT_KHR")),
    row("flags-11558", flags=twin(DATA_UPDATE, DATA_UPDATE | MICROMAP_UPDATE)),
    row("flags-11709", without=NO_MICROMAPS, given={"flags": DATA_UPDATE}),
    row("flags-11710", without=NO_MICROMAPS, given={"flags": MICROMAP_UPDATE}),
    row("flags-11711", without=NO_MICROMAPS, given={"flags": flag("ALLOW_DISABLE_OPACITY_MICROMAPS_BIT_KHR")}),
    row("micromap-11559", without=NO_MICROMAPS, given=OF_MICROMAP),
    row("geometryCount-11560", then=["micromap"], given=OF_MICROMAP),
    row("geometryType-11561", type=MICROMAP),
    row("geometryType-11707", type=BOTTOM, given=OF_MICROMAP),
    row("flags-11562", flags=twin(LOSSY, UPDATABLE), given=OF_MICROMAP),
    row("type-11563", flags=LOSSY),
    row(
        "format-11712",
        data__pUsageCounts__0__format=twin(FOUR_STATES, TWO_STATES),
        given=OF_MICROMAP | {"flags": LOSSY},
    ),
    row("subdivisionLevel-11564", data__pUsageCounts__0__subdivisionLevel=twin(12, 13), given=OF_MICROMAP),
    row(
        "subdivisionLevel-11565",
        data__pUsageCounts__0__subdivisionLevel=twin(12, 13),
        given=OF_MICROMAP | {"flags": LOSSY},
    ),
    row("VkAccelerationStructureGeometryKHR-micromap-11568", geometry__pNext=[], given=OF_MICROMAP),
    row(
        "VkAccelerationStructureGeometryKHR-flags-11569", geometry__flags=vk.GEOMETRY_OPAQUE_BIT_KHR, given=OF_MICROMAP
    ),
    owners=INFO,
)
def test_description(gpu, owner, **changes):
    ask_sizes(gpu, **changes)


@rows(
    row("pMaxPrimitiveCounts-11612", counts=None),
    row("pMaxPrimitiveCounts-11613", counts=[1], given=OF_MICROMAP),
    row("buildType-11614", place=vk.ACCELERATION_STRUCTURE_BUILD_TYPE_HOST_OR_DEVICE_KHR, given=OF_MICROMAP),
    row("pBuildInfo-03785", counts=twin([2], [3]), given={"kind": "instances", "device": FEW}),
    valid("addresses are ignored", data__vertexData={}, srcAccelerationStructure=1, mode=7),
    owners=SIZES,
)
def test_question(gpu, owner, **changes):
    ask_sizes(gpu, **changes)


@rows(
    row("pInfos-03801", range__primitiveCount=twin(2, 3), given={"kind": "instances", "device": FEW}),
    row(f"{INFO}-type-03794", range__primitiveCount=twin(2, 3), given={"kind": "aabbs", "device": FEW}),
    row(f"{INFO}-type-03792", then=["aabbs"], given={"array": "ppGeometries"}),
    *(valid(kind, kind=kind) for kind in ("triangles", "aabbs", "instances", "spheres", "swept")),
    valid("no geometry", pGeometries=[], ranges=None),
    owners=BUILDS,
)
def test_description_of_a_build(gpu, owner, **changes):
    build(gpu, owner, **changes)


def of_spheres(spheres, swept, given=None, **changes):
    return (
        row(
            f"VkAccelerationStructureGeometrySpheresDataNV-{spheres}",
            given={"kind": "spheres", **(given or {})},
            **changes,
        ),
        row(
            f"VkAccelerationStructureGeometryLinearSweptSpheresDataNV-{swept}",
            given={"kind": "swept", **(given or {})},
            **changes,
        ),
    )


TRIANGLES, BOXES = "VkAccelerationStructureGeometryTrianglesDataKHR", "VkAccelerationStructureGeometryAabbsDataKHR"
DENSE = "VkAccelerationStructureDenseGeometryFormatTrianglesDataAMDX"
NO_HALVES = {"device": format_lacking(HALVES)}


@rows(
    row(f"{TRIANGLES}-vertexStride-03735", data__vertexStride=twin(16, 14)),
    valid("a packed format", data__vertexFormat=vk.FORMAT_A2B10G10R10_UNORM_PACK32, data__vertexStride=4),
    row(f"{TRIANGLES}-vertexStride-03819", data__vertexStride=twin(2**32 - 4, 2**32)),
    row(f"{TRIANGLES}-vertexFormat-03797", data__vertexFormat=HALVES, given=NO_HALVES),
    row(f"{TRIANGLES}-indexType-03798", data__indexType=twin(SHORTS, vk.INDEX_TYPE_UINT8)),
    row(f"{BOXES}-stride-03545", data__stride=twin(32, 28), given={"kind": "aabbs"}),
    row(f"{BOXES}-stride-03820", data__stride=twin(2**32 - 8, 2**32), given={"kind": "aabbs"}),
    *of_spheres("None-10429", "None-10419", without=("spheres", "linearSweptSpheres")),
    *of_spheres("vertexStride-10431", "vertexStride-10421", data__vertexStride=twin(16, 14)),
    *of_spheres("vertexStride-10432", "vertexStride-10422", data__vertexStride=twin(2**32 - 4, 2**32)),
    *of_spheres("vertexStride-10432", "vertexStride-10422", data__radiusStride=twin(2**32 - 4, 2**32)),
    *of_spheres("vertexFormat-10434", "vertexFormat-10423", data__vertexFormat=HALVES, given=NO_HALVES),
    *of_spheres("radiusFormat-10435", "radiusFormat-10424", data__radiusFormat=HALVES, given=NO_HALVES),
    *of_spheres("indexData-10437", "indexData-10428", data__indexType=twin(SHORTS, vk.INDEX_TYPE_UINT8)),
    row(f"{DENSE}-denseGeometryFormat-10886", without="denseGeometryFormat", given={"kind": "dense"}),
    row(f"{DENSE}-format-10888", data__dataSize=twin(256, 192), given={"kind": "dense"}),
)
def test_geometry(gpu, **changes):
    ask_sizes(gpu, **changes)


INDEXED = {"data__indexType": SHORTS, "data__indexData": placed()}
ROOMY = {"data__maxVertex": 6}


@rows(
    row(f"{RANGE}-primitiveOffset-03656", range__primitiveOffset=twin(2, 1), given=INDEXED),
    row(f"{RANGE}-primitiveOffset-03657", range__primitiveOffset=twin(4, 2)),
    row(f"{RANGE}-None-10775", range__primitiveCount=twin(2, 3), given=ROOMY, says="vertex 8"),
    row(f"{RANGE}-None-10775", range__firstVertex=twin(4, 5), given=ROOMY),
    row(
        f"{RANGE}-transformOffset-03658",
        range__transformOffset=twin(0, 8),
        given={"data__transformData": placed()},
        owners=DIRECT,
    ),
    valid("an offset without a transform", range__transformOffset=8),
    row(f"{RANGE}-primitiveOffset-03659", range__primitiveOffset=twin(8, 4), given={"kind": "aabbs"}),
    row(f"{RANGE}-primitiveOffset-03660", range__primitiveOffset=twin(16, 8), given={"kind": "instances"}),
    row("ppBuildRangeInfos-11543", ranges=None, owners=DIRECT),
    row("pInfos-11702", ranges=None, owners=HOST),
    row("ppBuildRangeInfos-11543", ranges=lambda gpu: pages.at_edge(16), given={"then": ["triangles"]}, owners=DIRECT),
    row("pInfos-10906", ranges=[{}], given={"kind": "dense"}, owners=DIRECT),
    row("ppBuildRangeInfos-11544", ranges=[{}], given=OF_MICROMAP, owners=DIRECT),
    owners=WITH_RANGES,
)
def test_ranges(gpu, owner, **changes):
    build(gpu, owner, **changes)
