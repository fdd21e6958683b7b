from tests.support import Device, limits, pages, row, rows, twin, valid, vk
from tests.vuids.micromaps.scene import DISPLACEMENT, OPACITY, build_info, run, triangles
from tests.vuids.rays.scenes import FOUR_STATES, TWO_STATES

HOST, DEVICE = "vkBuildMicromapsEXT", "vkCmdBuildMicromapsEXT"
LIMITS = {
    "maxOpacity2StateSubdivisionLevel": 6,
    "maxOpacity4StateSubdivisionLevel": 5,
    "maxDisplacementMicromapSubdivisionLevel": 4,
}
SMALL = Device(limits=LIMITS)


def encoding_rows(opacity, displacement, two_states, four_states, displaced):
    return (
        row(opacity, encoding=twin(FOUR_STATES, 3)),
        row(displacement, encoding=twin(3, 4), given={"kind": DISPLACEMENT}),
        row(two_states, level=twin(6, 7)),
        row(four_states, level=twin(5, 6), given={"encoding": FOUR_STATES}),
        row(displaced, level=twin(4, 5), given={"kind": DISPLACEMENT}),
    )


@rows(
    *encoding_rows("format-11652", "format-11653", *(f"subdivisionLevel-{n}" for n in (11654, 11655, 11656))),
    row("format-11652", encoding=0, given={"arrays": ["ppUsageCounts"]}, says="ppUsageCounts[1]"),
    row("pUsageCounts-07516", arrays=["pUsageCounts", "ppUsageCounts"]),
    owners=dict.fromkeys([HOST, DEVICE], "VkMicromapBuildInfoEXT"),
    device=SMALL,
)
def test_usages(gpu, owner, kind=OPACITY, encoding=TWO_STATES, level=0, arrays=("pUsageCounts",)):
    usages = [{"count": 1, "format": 1}, {"format": encoding, "subdivisionLevel": level}]
    run(gpu, owner, [build_info(gpu, owner, type=kind, **{"pUsageCounts": None} | dict.fromkeys(arrays, usages))])


@rows(
    *encoding_rows("format-11657", "format-11658", *(f"subdivisionLevel-{n}" for n in (11659, 11660, 11661))),
    row("format-11657", encoding=0, given={"stride": 12}, says="triangle 1"),
    row(f"{HOST}-pInfos-07553", offset=twin(pages.SIZE - 2, pages.SIZE - 1), given={"level": 2}),
    row(f"{HOST}-pInfos-07553", encoding=FOUR_STATES, given={"level": 2, "offset": pages.SIZE - 2}),
    row(f"{HOST}-pInfos-07553", data={"hostAddress": 0}),
    row(f"{HOST}-pInfos-07554", count=3),
    row(f"{HOST}-pInfos-07554", triangleArray={"hostAddress": 0}),
    valid("no triangles", count=0, triangleArray={"hostAddress": 0}, data={"hostAddress": 0}),
    owners={HOST: "VkMicromapBuildInfoEXT"},
    device=SMALL,
)
def test_triangles(gpu, owner, kind=OPACITY, encoding=TWO_STATES, level=0, offset=0, count=2, stride=8, **changes):
    array = {"hostAddress": triangles((0, 0, 1), (offset, level, encoding), stride=stride)}
    members = {"pUsageCounts": [{"count": count, "format": 1}], "triangleArray": array, "triangleArrayStride": stride}
    run(gpu, owner, [build_info(gpu, owner, type=kind, **members | changes)])


@rows(
    row("pUsageCounts-11642", arrays=twin(["ppUsageCounts"], ["pUsageCounts", "ppUsageCounts"])),
    row("count-11643", count=twin(limits.maxMicromapTriangles - 1, limits.maxMicromapTriangles)),
    row("subdivisionLevel-11645", level=twin(6, 7)),
    row("triangleArrayStride-11646", stride=4),
    row("triangleArrayStride-11647", stride=twin(12, 10)),
    owners="VkAccelerationStructureGeometryMicromapDataKHR",
    device=SMALL,
)
def test_geometry(gpu, owner, arrays=("pUsageCounts",), count=1, level=0, stride=8):
    usages = [{"count": 1, "format": FOUR_STATES}, {"count": count, "format": TWO_STATES, "subdivisionLevel": level}]
    data = vk.AccelerationStructureGeometryMicromapDataKHR(triangleArrayStride=stride, **dict.fromkeys(arrays, usages))
    gpu.vkGetAccelerationStructureBuildSizesKHR(
        vk.ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR,
        {
            "type": vk.ACCELERATION_STRUCTURE_TYPE_OPACITY_MICROMAP_KHR,
            "pGeometries": [{"geometryType": vk.GEOMETRY_TYPE_MICROMAP_KHR, "pNext": [data]}],
        },
    )
