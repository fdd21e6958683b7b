from tests.support import fires, row, rows, twin, valid, vk
from tests.vuids.micromaps import scene as older
from tests.vuids.rays.scenes import (
    DIRECT,
    FOUR_STATES,
    GENERIC,
    HOST,
    MICROMAP,
    NO_INDICES,
    NOWHERE,
    RECORDED,
    SCRATCH,
    SHORTS,
    SIZE,
    SUBMITTED,
    UPDATABLE,
    UPDATE,
    WORDS,
    Scene,
    address,
    build,
    built,
    flag,
    open_ended,
    placed,
    storage,
    structure,
)

OPACITY, OLDER = (
    "VkAccelerationStructureTrianglesOpacityMicromapKHR",
    "VkAccelerationStructureTrianglesOpacityMicromapEXT",
)
DISPLACEMENT = "VkAccelerationStructureTrianglesDisplacementMicromapNV"


def micromap(gpu, **changes):
    return built(gpu, "micromap", flags=0, **changes)


def opacity(used):
    return vk.AccelerationStructureTrianglesOpacityMicromapKHR(indexType=NO_INDICES, micromap=used)


def special_indices(gpu):
    return vk.AccelerationStructureTrianglesOpacityMicromapKHR(
        indexType=WORDS, indexBuffer=storage(gpu).address, indexStride=4
    )


def with_micromap(gpu):
    return opacity(micromap(gpu))


def older_opacity(gpu):
    usages = [{"count": 1, "format": 1}]
    return vk.AccelerationStructureTrianglesOpacityMicromapEXT(
        indexType=NO_INDICES, pUsageCounts=usages, micromap=older.built(gpu)
    )


def displacement(gpu):
    return vk.AccelerationStructureTrianglesDisplacementMicromapNV(
        displacementBiasAndScaleFormat=vk.FORMAT_R32G32_SFLOAT,
        displacementVectorFormat=vk.FORMAT_R32G32B32_SFLOAT,
        indexType=NO_INDICES,
        pUsageCounts=[{"count": 1, "format": 1}],
    )


INDEXED = {"link": special_indices}
TWO_TRIANGLES = INDEXED | {"range__primitiveCount": 2, "data__maxVertex": 5}
OF_OLDER = {"link": older_opacity}
OLDER_INDEXED = OF_OLDER | {"link__indexType": SHORTS, "link__indexBuffer": placed(), "link__indexStride": 2}
DISPLACED = OF_OLDER | {"link__micromap": lambda gpu: older.micromap(gpu, type=older.DISPLACEMENT)}
OF_MICROMAP = {"kind": "micromap"}


@rows(
    row(f"{OPACITY}-micromap-11579", link__micromap=0, given={"link": with_micromap}),
    row(f"{OPACITY}-indexBuffer-11571", link__indexBuffer=address(), given={"link": with_micromap}),
    row(f"{OPACITY}-indexBuffer-11572", link__indexBuffer=NOWHERE, given=INDEXED),
    row(f"{OPACITY}-indexStride-11573", link__indexStride=twin(8, 6), given=INDEXED),
    row(f"{OPACITY}-indexStride-11574", link__indexStride=2**32, given=INDEXED),
    row("indexBuffer-11577", link__indexBuffer=twin(address(8 * SIZE - 8), address(8 * SIZE - 4)), given=TWO_TRIANGLES),
    row("micromap-11550", data__data=NOWHERE, given=OF_MICROMAP),
    row("micromap-11550", data__triangleArray=0, given=OF_MICROMAP),
    row("micromap-11551", data__data=address(usage=SCRATCH), given=OF_MICROMAP),
    row("micromap-11552", data__triangleArray=twin(address(128), address(64)), given=OF_MICROMAP),
    row("micromap-11554", data__pUsageCounts__0__count=twin(7 * SIZE // 8, 7 * SIZE // 8 + 1), given=OF_MICROMAP),
    row(f"{OLDER}-pUsageCounts-07335", link__ppUsageCounts=[{"count": 1, "format": 1}], given=OF_OLDER),
    row(f"{OLDER}-indexType-10719", link__indexType=vk.INDEX_TYPE_UINT8, given=OLDER_INDEXED),
    row(f"{OLDER}-indexType-10722", link__indexStride=3, given=OLDER_INDEXED),
    row(f"{OLDER}-indexType-10723", link__indexStride=2**32, given=OLDER_INDEXED),
    row(f"{OLDER}-format-11679", link__pUsageCounts__0__format=twin(2, 3), given=OF_OLDER),
    row(f"{OLDER}-subdivisionLevel-11680", link__pUsageCounts__0__subdivisionLevel=twin(12, 13), given=OF_OLDER),
    row(
        f"{OLDER}-subdivisionLevel-11681",
        link__pUsageCounts__0__subdivisionLevel=twin(12, 13),
        given=OF_OLDER | {"link__pUsageCounts__0__format": FOUR_STATES},
    ),
    row(f"{OLDER}-format-11682", link__pUsageCounts__0__format=twin(3, 4), given=DISPLACED),
    row(f"{OLDER}-subdivisionLevel-11683", link__pUsageCounts__0__subdivisionLevel=twin(5, 6), given=DISPLACED),
    row("pInfos-10904", link__indexBuffer=placed(), given=OF_OLDER, owners=RECORDED),
    row("pInfos-10905", link__indexBuffer={"deviceAddress": NOWHERE}, given=OLDER_INDEXED, owners=RECORDED),
    row("pInfos-10892", link__indexBuffer=placed(), given=OF_OLDER, owners=HOST),
    row("pInfos-11821", link__indexBuffer={"hostAddress": 0}, given=OLDER_INDEXED, owners=HOST),
    row("pInfos-11705", link=with_micromap, owners=HOST),
    row(
        f"{DISPLACEMENT}-displacementBiasAndScaleFormat-09501",
        link__displacementBiasAndScaleFormat=0,
        given={"link": displacement},
    ),
    row(
        f"{DISPLACEMENT}-displacementVectorFormat-09502", link__displacementVectorFormat=0, given={"link": displacement}
    ),
    row(
        f"{DISPLACEMENT}-pUsageCounts-07992",
        link__ppUsageCounts=[{"count": 1, "format": 1}],
        given={"link": displacement},
    ),
    owners=DIRECT,
)
def test_micromap_in_a_build(gpu, owner, **changes):
    build(gpu, owner, **changes)


@rows(
    row("dstAccelerationStructure-11548", offset=None),
    row("dstAccelerationStructure-11549", offset=twin(SIZE, SIZE - 256)),
    owners=DIRECT,
)
def test_micromap_and_its_user_in_one_call(gpu, owner, offset=SIZE):
    scene, used = Scene(gpu, owner), micromap(gpu)
    target = used if offset is None else structure(gpu, MICROMAP, buffer=used.buffer, offset=offset)
    scene.build(scene.job("micromap", dstAccelerationStructure=target), scene.job(link=opacity(used)))


def test_a_micromap_that_has_the_rest_of_the_buffer_lies_before_its_user(gpu):
    buffer = storage(gpu)
    used = structure(gpu, GENERIC, **open_ended(buffer, 0))
    build(gpu, DIRECT, "micromap", dstAccelerationStructure=used).submit()
    target = structure(gpu, **open_ended(buffer, SIZE))
    build(gpu, DIRECT, link=opacity(used), dstAccelerationStructure=target).submit()


@rows(
    row("micromap-11701", link=lambda gpu: opacity(structure(gpu, MICROMAP)), given={"link": with_micromap}),
    row("micromap-11624", link=lambda gpu: opacity(built(gpu)), given={"link": with_micromap}),
    row(
        f"{OPACITY}-geometry-11576",
        link__baseTriangle=twin(0, 2),
        given=TWO_TRIANGLES | {"link": with_micromap},
        says="triangle 3",
        owners={f"submitted {DIRECT}": DIRECT},
    ),
    row("micromap-11632", link__micromap=older.micromap, given=OF_OLDER),
    owners=SUBMITTED,
)
def test_micromap_is_constructed(gpu, owner, **changes):
    build(gpu, owner, **changes).submit()


@fires(f"{DIRECT}-micromap-11701")
def test_order_of_the_command_buffers(gpu, broken):
    used = structure(gpu, MICROMAP)
    user, maker = build(gpu, DIRECT, link=opacity(used)), build(gpu, DIRECT, "micromap", dstAccelerationStructure=used)
    gpu.submit(*(gpu.end(each.commands) for each in ((user, maker) if broken else (maker, user))))


@rows(
    row("micromap-11625", before=twin(None, with_micromap)),
    row("micromap-11625", after=twin("same", special_indices), given={"before": with_micromap}),
    row("micromap-11626", after=twin(special_indices, None), given={"before": special_indices}),
    row("micromap-11627", after=special_indices),
    row("micromap-11629", after=twin("same", with_micromap), given={"before": with_micromap}),
    valid(
        "another micromap",
        before=with_micromap,
        after=with_micromap,
        flags=flag("ALLOW_OPACITY_MICROMAP_UPDATE_BIT_KHR"),
    ),
    owners=RECORDED,
)
def test_update(gpu, owner, before=None, after=None, flags=0):
    scene, target = Scene(gpu, owner), structure(gpu)
    shared = {"dstAccelerationStructure": target, "flags": UPDATABLE | flags}
    scene.build(scene.job(link=before, **shared))
    scene.build(
        scene.job(link=before if after == "same" else after, mode=UPDATE, srcAccelerationStructure=target, **shared)
    )
    scene.submit()


@rows(
    row("vkDestroyAccelerationStructureKHR-accelerationStructure-02442", pending=True, given={"link": with_micromap}),
    row("vkDestroyMicromapEXT-micromap-07441", pending=True, given=OF_OLDER),
)
def test_micromap_is_in_use(gpu, link, pending=False):
    fence = gpu.held_submission(gpu.end(build(gpu, DIRECT, link=link).commands))
    if not pending:
        gpu.finish(fence)
    gpu.destroy(link.micromap)
