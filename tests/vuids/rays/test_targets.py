from tests.support import MemoryType, fires, pages, row, rows, twin, vk
from tests.vuids.rays.scenes import (
    BUILDS,
    DIRECT,
    GENERIC,
    GROUP,
    HOST,
    INDIRECT,
    INPUT,
    MICROMAP,
    MOVES,
    NOWHERE,
    RECORDED,
    REPLICATED,
    SIZE,
    TOP,
    UPDATABLE,
    UPDATE,
    WITH_RANGES,
    Scene,
    at,
    build,
    built,
    flag,
    later,
    made,
    orphan,
    ready,
    storage,
    structure,
)

INFO = "VkAccelerationStructureBuildGeometryInfoKHR"
MOTION = flag("MOTION_BIT_NV")
UPDATING = {"mode": UPDATE, "flags": UPDATABLE, "srcAccelerationStructure": ready(flags=UPDATABLE)}
MOVING = later(lambda scene: vk.AccelerationStructureGeometryMotionTrianglesDataNV(vertexData=scene.place()))


def source(**changes):
    return ready(flags=UPDATABLE, **changes)


@rows(
    row("accelerationStructure-08923", without="accelerationStructure", owners=DIRECT),
    row("accelerationStructureIndirectBuild-03650", without="accelerationStructureIndirectBuild", owners=INDIRECT),
    row("accelerationStructureHostCommands-03581", without="accelerationStructureHostCommands", owners=HOST),
    row("mode-04628", mode=2),
    row("srcAccelerationStructure-04629", srcAccelerationStructure=0xDEAD),
    row("pInfos-04630", srcAccelerationStructure=0, given=UPDATING),
    row("dstAccelerationStructure-03800", dstAccelerationStructure=0),
    row("dstAccelerationStructure-03800", dstAccelerationStructure=0xDEAD),
    row("pInfos-03707", dstAccelerationStructure=orphan),
    row("pInfos-03708", srcAccelerationStructure=lambda gpu: orphan(gpu, flags=UPDATABLE), given=UPDATING),
    row("pInfos-03699", dstAccelerationStructure=twin(made(type=GENERIC), made()), given={"kind": "instances"}),
    row("pInfos-03700", dstAccelerationStructure=twin(made(type=GENERIC), made(type=TOP))),
    row("pInfos-10126", dstAccelerationStructure=made(size=SIZE - 1), says=str(SIZE), owners=WITH_RANGES),
    row("pInfos-03652", dstAccelerationStructure=made(size=SIZE - 1), owners=INDIRECT),
    row(
        f"{INFO}-dstAccelerationStructure-04927",
        flags=twin(MOTION, 0),
        given={"dstAccelerationStructure": made(createFlags=MOVES)},
    ),
    row(f"{INFO}-flags-04928", flags=MOTION),
    row(
        "VkAccelerationStructureCreateInfoKHR-createFlags-04955",
        dstAccelerationStructure=twin(made(createFlags=MOVES), made()),
        flags=twin(MOTION, 0),
        given={"link": MOVING},
    ),
    row(
        "VkAccelerationStructureCreateInfo2KHR-createFlags-04955",
        dstAccelerationStructure=twin(made(createFlags=MOVES, by_address=True), made(by_address=True)),
        flags=twin(MOTION, 0),
        given={"link": MOVING},
        owners=DIRECT,
    ),
    owners=BUILDS,
)
def test_target(gpu, owner, **changes):
    build(gpu, owner, **changes)


@rows(
    row("mode-11545", mode=UPDATE, owners=DIRECT),
    row("srcAccelerationStructure-11546", srcAccelerationStructure=made(type=MICROMAP), owners=DIRECT),
    row("dstAccelerationStructure-11547", dstAccelerationStructure=twin(made(type=GENERIC), made()), owners=DIRECT),
    row("type-11557", kind=twin("triangles", "micromap"), owners=INDIRECT),
)
def test_micromap_as_a_target(gpu, owner, kind="micromap", **changes):
    build(gpu, owner, kind, **changes)


@rows(
    row("pInfos-11703", dstAccelerationStructure=made(by_address=True)),
    row("pInfos-03722", dstAccelerationStructure=made(memory_type=MemoryType.DEVICE_LOCAL)),
    row("pInfos-03775", device=GROUP, given={"dstAccelerationStructure": made(memory_type=REPLICATED)}),
    row("pInfos-11706", srcAccelerationStructure=source(by_address=True), given=UPDATING),
    row("pInfos-03723", srcAccelerationStructure=source(memory_type=MemoryType.DEVICE_LOCAL), given=UPDATING),
    row("pInfos-03776", device=GROUP, given=UPDATING | {"srcAccelerationStructure": source(memory_type=REPLICATED)}),
    row("pInfos-12244", scratchData=lambda gpu: {"hostAddress": pages.at_edge(SIZE - 1)}),
    row("pInfos-12245", scratchData=lambda gpu: {"hostAddress": pages.read_only()}, given=UPDATING),
    owners=HOST,
)
def test_memory_on_the_host(gpu, owner, **changes):
    build(gpu, owner, **changes)


@rows(
    row("pInfos-12258", scratchData=twin(at(7 * SIZE), at(7 * SIZE + 256))),
    row("pInfos-12259", scratchData=twin(at(7 * SIZE), at(7 * SIZE + 256)), given=UPDATING),
    row("pInfos-12261", scratchData=at(usage=INPUT)),
    row("pInfos-12261", scratchData={"deviceAddress": 0}),
    row("pInfos-12260", scratchData={"deviceAddress": NOWHERE}, given=UPDATING),
    row("pInfos-03710", scratchData=twin(at(256), at(128))),
    owners=RECORDED,
)
def test_scratch_on_the_device(gpu, owner, **changes):
    build(gpu, owner, **changes)


@fires("commandBuffer-09547", owners=RECORDED)
def test_protected(gpu, owner, broken):
    scene = Scene(gpu, owner)
    scene.commands = gpu.recording(pool=gpu.command_pool(flags=vk.COMMAND_POOL_CREATE_PROTECTED_BIT * broken))
    scene.build(scene.job())


@rows(
    row("dstAccelerationStructure-03702", second=twin(SIZE, SIZE - 256)),
    row("dstAccelerationStructure-03702", second=twin(SIZE, 0), given={"aliased": True}),
    row("dstAccelerationStructure-03703", scratch=twin(2 * SIZE, 2 * SIZE - 256)),
    row("dstAccelerationStructure-03703", other_scratch=twin(2 * SIZE, 2 * SIZE - 256)),
    row("scratchData-03704", other_scratch=twin(5 * SIZE, 5 * SIZE - 256)),
    row("scratchData-03704", other_scratch=4 * SIZE),
    row("dstAccelerationStructure-03701", source=twin(-SIZE, 256 - SIZE), given={"first": 0, "second": 2 * SIZE}),
    row("pInfos-03668", source=twin(2 * SIZE, 2 * SIZE - 256)),
    row("scratchData-03705", source=twin(3 * SIZE, 3 * SIZE + 256)),
    row("scratchData-03705", source=twin(5 * SIZE, 5 * SIZE + 256)),
    owners=BUILDS,
)
def test_overlap(
    gpu, owner, first=0, second=SIZE, scratch=4 * SIZE, other_scratch=6 * SIZE, source=None, aliased=False
):
    """Two builds in one buffer, at offsets from its second kilobyte. With a source, the second is an update."""
    scene, buffer = Scene(gpu, owner), storage(gpu)
    other = gpu.bind(gpu.buffer(**buffer.info), buffer.memory) if aliased else buffer
    key, start = "deviceAddress", buffer.address
    if not scene.on_device:
        key, start = "hostAddress", gpu.vkMapMemory(buffer.memory, 0, vk.WHOLE_SIZE, 0)
    changes = {}
    if source is not None:
        changes = UPDATING | {
            "srcAccelerationStructure": built(gpu, flags=UPDATABLE, buffer=buffer, offset=SIZE + source)
        }
    scene.build(
        scene.job(
            dstAccelerationStructure=structure(gpu, buffer=buffer, offset=SIZE + first),
            scratchData={key: start + SIZE + scratch},
        ),
        scene.job(
            dstAccelerationStructure=structure(gpu, buffer=other, offset=SIZE + second),
            scratchData={key: start + SIZE + other_scratch},
            **changes,
        ),
    )


@rows(
    row("dstAccelerationStructure-03698", targets=(0, 0), sources=(None, None)),
    row("pInfos-03403", sources=twin((2, 2), (1, 2))),
    row("pInfos-03403", sources=twin((0, 1), (0, 0))),
    owners=BUILDS,
)
def test_one_structure_in_two_builds(gpu, owner, targets=(0, 1), sources=(None, None)):
    scene, structures = Scene(gpu, owner), [built(gpu, flags=UPDATABLE) for _ in range(3)]
    updates = [{} if each is None else UPDATING | {"srcAccelerationStructure": structures[each]} for each in sources]
    scene.build(
        *(
            scene.job(dstAccelerationStructure=structures[each], **update)
            for each, update in zip(targets, updates, strict=True)
        )
    )


@rows(
    row("vkDestroyAccelerationStructureKHR-accelerationStructure-02442", doomed="target"),
    row("vkDestroyAccelerationStructureKHR-accelerationStructure-02442", doomed="source"),
    row("vkDestroyBuffer-buffer-00922", doomed="buffer"),
)
def test_in_use(gpu, doomed=None):
    source, target = built(gpu, flags=UPDATABLE), structure(gpu)
    scene = build(gpu, DIRECT, **UPDATING | {"srcAccelerationStructure": source, "dstAccelerationStructure": target})
    fence = gpu.held_submission(gpu.end(scene.commands))
    if not doomed:
        gpu.finish(fence)
    gpu.destroy({"source": source, "buffer": target.buffer}.get(doomed, target))
