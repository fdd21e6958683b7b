from tests.support import Family, fires, row, rows, valid, vk
from tests.vuids.rays.scenes import (
    BUILDS,
    COMPACTABLE,
    DIRECT,
    GENERIC,
    HOST,
    IDENTITY,
    INDIRECT,
    RECORDED,
    SHORTS,
    SUBMITTED,
    UPDATABLE,
    UPDATE,
    WORDS,
    Scene,
    build,
    built,
    open_ended,
    placed,
    storage,
    structure,
)

INDEXED = {"data__indexType": SHORTS, "data__indexData": placed()}
TRANSFORMED = {"data__transformData": placed(IDENTITY)}
CHANGED = f"{DIRECT}-pInfos-03764"


def update(scene, source, **changes):
    members = {
        "mode": UPDATE,
        "flags": UPDATABLE,
        "srcAccelerationStructure": source,
        "dstAccelerationStructure": source,
    }
    scene.build(scene.job(**members | changes))


def of_dense(identifier, **changes):
    return row(identifier, given={"first": {"kind": "dense"}}, owners=RECORDED, **changes)


@rows(
    row("pInfos-03667", first={"flags": 0}, says="ALLOW_UPDATE"),
    row("pInfos-03758", then=["triangles"]),
    row("pInfos-03759", flags=UPDATABLE | COMPACTABLE),
    row("pInfos-03760", kind="instances"),
    row("pInfos-03761", kind="aabbs"),
    row("pInfos-03762", geometry__flags=vk.GEOMETRY_OPAQUE_BIT_KHR),
    row("pInfos-03763", data__vertexFormat=vk.FORMAT_R32G32_SFLOAT, says="VK_FORMAT_R32G32B32_SFLOAT"),
    row("pInfos-03764", data__maxVertex=3),
    row("pInfos-03765", data__indexType=WORDS, given={"first": INDEXED}),
    row("pInfos-03766", **TRANSFORMED),
    row("pInfos-03767", data__transformData={}, given={"first": TRANSFORMED}),
    row("primitiveCount-03769", range__primitiveCount=0, given={"first_by": DIRECT}),
    valid("a higher bound on an indirect count", first_by=DIRECT, range__primitiveCount=2, owners=INDIRECT),
    valid("another stride", data__vertexStride=16),
    of_dense("pInfos-10898", data__numTriangles=2),
    of_dense("pInfos-10899", data__numVertices=4),
    of_dense("pInfos-10900", data__maxPrimitiveIndex=1),
    of_dense("pInfos-10901", data__maxGeometryIndex=1),
    of_dense("pInfos-10903", data__dataSize=256),
    row("pInfos-03764", data__maxVertex=3, owners=SUBMITTED),
    row("pInfos-03667", first=None, says="never", owners={**SUBMITTED, HOST: HOST}),
    owners=BUILDS,
)
def test_update_repeats_the_build(gpu, owner, first=(), first_by=None, **changes):
    scene, target = Scene(gpu, owner), structure(gpu, GENERIC)
    if first is not None:
        command, scene.command = scene.command, first_by if first_by and scene.on_device else scene.command
        scene.build(scene.job(**{"dstAccelerationStructure": target, "flags": UPDATABLE, **dict(first)}))
        scene.command = command
    if owner in SUBMITTED:
        scene.submit()
    update(scene, target, **dict(first or ()) | {"flags": UPDATABLE} | changes)
    scene.submit()


@fires(CHANGED)
def test_the_build_that_ran_last_counts(gpu, broken):
    target = structure(gpu)
    small, large = (
        build(gpu, DIRECT, dstAccelerationStructure=target, flags=UPDATABLE, data__maxVertex=n) for n in (2, 9)
    )
    updating = Scene(gpu, DIRECT)
    update(updating, target)
    for scene in (*((small, large) if broken else (large, small)), updating):
        scene.submit()


@fires(CHANGED)
def test_through_a_secondary(gpu, broken):
    target, secondary = structure(gpu), Scene(gpu, DIRECT)
    secondary.commands = gpu.recording(secondary=True)
    secondary.build(secondary.job(dstAccelerationStructure=target, flags=UPDATABLE, data__maxVertex=9 if broken else 2))
    scene = build(gpu, DIRECT, dstAccelerationStructure=target, flags=UPDATABLE, data__maxVertex=2 if broken else 9)
    gpu.vkCmdExecuteCommands(scene.commands, [gpu.end(secondary.commands)])
    update(scene, target)
    scene.submit()


@rows(row(CHANGED, data__maxVertex=3), valid("deserialized", serialized=True, data__maxVertex=3))
def test_a_copy_keeps_the_description(gpu, serialized=False, **changes):
    scene, source, target = Scene(gpu, DIRECT), built(gpu, flags=UPDATABLE), built(gpu, flags=0)
    if serialized:
        mode = vk.COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR
        gpu.vkCmdCopyMemoryToAccelerationStructureKHR(
            scene.commands, {"src": scene.place(), "dst": target, "mode": mode}
        )
    else:
        gpu.vkCmdCopyAccelerationStructureKHR(scene.commands, {"src": source, "dst": target})
    update(scene, target, **changes)
    scene.submit()


def test_a_compacted_structure_is_updated_in_its_own_size(gpu):
    scene, target, flags = Scene(gpu, DIRECT), structure(gpu, size=256), UPDATABLE | COMPACTABLE
    mode = vk.COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR
    gpu.vkCmdCopyAccelerationStructureKHR(scene.commands, {"src": built(gpu, flags=flags), "dst": target, "mode": mode})
    update(scene, target, flags=flags)
    scene.submit()


def test_compacted_neighbours_that_have_the_rest_of_the_buffer_are_updated_together(gpu):
    scene, buffer, flags = Scene(gpu, DIRECT), storage(gpu), UPDATABLE | COMPACTABLE
    source, mode = built(gpu, flags=flags), vk.COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR
    jobs = []
    for offset in (0, 256):
        target = structure(gpu, **open_ended(buffer, offset))
        gpu.vkCmdCopyAccelerationStructureKHR(scene.commands, {"src": source, "dst": target, "mode": mode})
        jobs.append(
            scene.job(mode=UPDATE, flags=flags, srcAccelerationStructure=target, dstAccelerationStructure=target)
        )
    scene.build(*jobs)
    scene.submit()


def test_an_update_may_wait_for_a_build_that_is_submitted_later(gpu):
    target, timeline, updating = structure(gpu), gpu.timeline(), Scene(gpu, DIRECT)
    update(updating, target)
    gpu.submit(gpu.end(updating.commands), wait=[(timeline, 1)])
    building = Scene(gpu, DIRECT)
    building.commands = gpu.recording(Family.COMPUTE)
    building.build(building.job(dstAccelerationStructure=target, flags=UPDATABLE))
    gpu.submit(gpu.end(building.commands), queue=gpu.queue(Family.COMPUTE), signal=[(timeline, 1)])
    gpu.vkDeviceWaitIdle()
