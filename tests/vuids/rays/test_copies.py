import struct

from tests.support import MemoryType, fires, pages, row, rows, twin, valid, vk
from tests.vuids.rays.scenes import (
    GROUP,
    HOST,
    NOWHERE,
    REPLICATED,
    SIZE,
    UPDATABLE,
    UPDATE,
    Scene,
    at,
    built,
    made,
    open_ended,
    orphan,
    ready,
    storage,
    structure,
)

COPY, SERIALIZE = "vkCopyAccelerationStructureKHR", "vkCopyAccelerationStructureToMemoryKHR"
DESERIALIZE, MEASURE = "vkCopyMemoryToAccelerationStructureKHR", "vkWriteAccelerationStructuresPropertiesKHR"
CMD_COPY, CMD_SERIALIZE, CMD_DESERIALIZE, CMD_MEASURE = (
    f"vkCmd{c[2:]}" for c in (COPY, SERIALIZE, DESERIALIZE, MEASURE)
)
BETWEEN, TO_MEMORY = "VkCopyAccelerationStructureInfoKHR", "VkCopyAccelerationStructureToMemoryInfoKHR"
FROM_MEMORY = "VkCopyMemoryToAccelerationStructureInfoKHR"
COPIES = dict.fromkeys((COPY, CMD_COPY), BETWEEN)
SERIALIZATIONS = dict.fromkeys((SERIALIZE, CMD_SERIALIZE), TO_MEMORY)
DESERIALIZATIONS = dict.fromkeys((DESERIALIZE, CMD_DESERIALIZE), FROM_MEMORY)

CLONE, COMPACT, SERIALIZING, DESERIALIZING = range(4)
COMPACTED_SIZE, SERIALIZED_SIZE, OWN_SIZE, POINTERS = (
    getattr(vk, f"QUERY_TYPE_ACCELERATION_STRUCTURE_{name}_KHR")
    for name in ("COMPACTED_SIZE", "SERIALIZATION_SIZE", "SIZE", "SERIALIZATION_BOTTOM_LEVEL_POINTERS")
)
LOCAL, SHARED, ADDRESSED = (
    ready(memory_type=MemoryType.DEVICE_LOCAL),
    ready(memory_type=REPLICATED),
    ready(by_address=True),
)
HOST_COMMANDS = "accelerationStructureHostCommands"


def copy(gpu, command, operation=0, **changes):
    scene = Scene(gpu, command)
    if "MemoryTo" in command:
        info = {"src": scene.place(), "dst": structure(gpu), "mode": DESERIALIZING}
    elif "ToMemory" in command:
        info = {"src": changes.get("src") or built(gpu), "dst": scene.place(), "mode": SERIALIZING}
    else:
        info = {"src": changes.get("src") or built(gpu), "dst": structure(gpu)}
    scene.call(info | changes, operation=operation)
    return scene


def measure(gpu, command, measured=None, queryType=COMPACTED_SIZE, reset=True, **changes):
    scene = Scene(gpu, command)
    arguments = {"pAccelerationStructures": [measured or built(gpu, "instances")], "queryType": queryType}
    if scene.on_device:
        pool = changes.pop("queryPool", None) or gpu.query_pool(queryType=queryType)
        if reset:
            gpu.vkCmdResetQueryPool(scene.commands, pool, 0, 4)
        scene.call(**arguments | changes, queryPool=pool)
    else:
        gpu.call(command, **arguments | {"dataSize": 16, "stride": 8} | changes)
    return scene


def on_host(offset=0, content=b""):
    return lambda gpu: {"hostAddress": pages.writable(content=content) + offset}


def header(size):
    return on_host(content=bytes(40) + struct.pack("Q", size))


def blocks(*types):
    listed = b"".join(struct.pack("IIQQ", each, 0, 1, 0) for each in types)
    return on_host(content=bytes(48) + struct.pack("II", len(types), 0xFFFFFFFF) + listed)


def freed(gpu):
    buffer = storage(gpu)
    gpu.destroy(buffer.memory)
    return {"deviceAddress": buffer.address}


def of_the_host(command, member, visible, single, placed):
    return (
        row(visible, owners=command, **{member: LOCAL}),
        row(single, owners=command, device=GROUP, given={member: SHARED}),
        row(placed, owners=command, **{member: ADDRESSED}),
    )


@rows(
    row("accelerationStructure-08925", without="accelerationStructure", owners=CMD_COPY),
    row("accelerationStructure-08926", without="accelerationStructure", owners=CMD_SERIALIZE),
    row("accelerationStructure-08927", without="accelerationStructure", owners=CMD_DESERIALIZE),
    row(f"{HOST_COMMANDS}-03582", without=HOST_COMMANDS, owners=COPY),
    row(f"{HOST_COMMANDS}-03583", without=HOST_COMMANDS, owners=DESERIALIZE),
    row(f"{HOST_COMMANDS}-03584", without=HOST_COMMANDS, owners=SERIALIZE),
    row("mode-03410", mode=twin(COMPACT, SERIALIZING), owners=COPIES),
    row("mode-03412", mode=CLONE, owners=SERIALIZATIONS),
    row("mode-03413", mode=CLONE, owners=DESERIALIZATIONS),
    row("buffer-03718", src=orphan, owners=COPIES),
    row("buffer-03719", dst=orphan, owners=COPIES),
    row("mode-11714", src=orphan, owners=SERIALIZATIONS),
    row("dst-11717", dst=orphan, owners=DESERIALIZATIONS),
    row(f"{TO_MEMORY}-mode-11715", dst=freed, owners=CMD_SERIALIZE),
    row(f"{FROM_MEMORY}-dst-11716", src=freed, owners=CMD_DESERIALIZE),
    row("pInfo-03739", dst={"deviceAddress": NOWHERE}, owners=CMD_SERIALIZE),
    row("pInfo-03740", dst=twin(at(256), at(128)), owners=CMD_SERIALIZE),
    row("pInfo-03742", src={"deviceAddress": 0}, owners=CMD_DESERIALIZE),
    row("pInfo-03743", src=twin(at(256), at(128)), owners=CMD_DESERIALIZE),
    row("pInfo-03732", dst=lambda gpu: {"hostAddress": pages.read_only()}, owners=SERIALIZE),
    row("pInfo-03751", dst=twin(on_host(16), on_host(8)), owners=SERIALIZE),
    row("pInfo-03729", src=lambda gpu: {"hostAddress": pages.unreadable()}, owners=DESERIALIZE),
    row("pInfo-03750", src=twin(on_host(16), on_host(8)), owners=DESERIALIZE),
    row(f"{FROM_MEMORY}-dst-03746", src=twin(header(SIZE), header(SIZE + 1)), owners=DESERIALIZE),
    row(f"{FROM_MEMORY}-src-11583", src=twin(blocks(0, 0), blocks(0, 1)), says="block 1", owners=DESERIALIZE),
    row(f"{FROM_MEMORY}-dst-11584", without="micromap", given={"src": blocks(0)}, owners=DESERIALIZE),
    *of_the_host(COPY, "src", "buffer-03727", "buffer-03780", "src-11588"),
    *of_the_host(COPY, "dst", "buffer-03728", "buffer-03781", "dst-11589"),
    *of_the_host(SERIALIZE, "src", "pInfo-03731", "buffer-03783", "src-11678"),
    *of_the_host(DESERIALIZE, "dst", "buffer-03730", "buffer-03782", "dst-11677"),
    row("src-11586", src=made(), owners=COPY),
    row("src-11633", src=made(), owners={f"submitted {CMD_COPY}": CMD_COPY}),
    row("src-04959", src=made(), owners=dict.fromkeys((SERIALIZE, f"submitted {CMD_SERIALIZE}"), TO_MEMORY)),
    row(
        "src-03411",
        src=ready(flags=0),
        given={"mode": COMPACT},
        owners=dict.fromkeys((COPY, f"submitted {CMD_COPY}"), BETWEEN),
    ),
)
def test_copy(gpu, owner, **changes):
    copy(gpu, owner, **changes).submit()


@rows(row("dst-07791", offset=twin(SIZE, SIZE - 256)), owners=COPIES)
def test_overlap(gpu, owner, offset):
    source = built(gpu)
    copy(gpu, owner, src=source, dst=structure(gpu, buffer=source.buffer, offset=offset))


@rows(row("dst-07791", offset=twin(2 * SIZE, SIZE)), valid("before the source", offset=0), owners=COPIES)
def test_structures_that_have_the_rest_of_the_buffer(gpu, owner, offset):
    buffer = storage(gpu)
    source, target = built(gpu, **open_ended(buffer, SIZE)), structure(gpu, **open_ended(buffer, offset))
    copy(gpu, owner, src=source, dst=target, mode=COMPACT)


@fires(f"{FROM_MEMORY}-pInfo-03414")
def test_foreign_data(gpu, broken):
    if broken:
        gpu.driver.reject_micromaps()
    copy(gpu, DESERIALIZE)


@rows(
    row("accelerationStructure-08928", without="accelerationStructure"),
    owners="vkGetDeviceAccelerationStructureCompatibilityKHR",
)
def test_compatibility(gpu, owner):
    gpu.call(owner, {"pVersionData": bytes(32)})


@rows(
    row(f"{BETWEEN}-mode-12418", size=twin(SIZE, SIZE + 1), given={"query": OWN_SIZE}),
    row(f"{BETWEEN}-mode-12419", size=twin(SIZE, SIZE + 1), given={"query": COMPACTED_SIZE, "mode": COMPACT}),
    row(f"{TO_MEMORY}-dst-03561", size=twin(pages.SIZE, pages.SIZE + 1), given={"query": SERIALIZED_SIZE}),
    valid("after it has changed", size=SIZE + 1, query=OWN_SIZE, rebuild=True),
)
def test_room_for_what_was_measured(gpu, query, size, rebuild=False, **changes):
    source = built(gpu)
    gpu.driver.fail(MEASURE, vk.SUCCESS)  # which leaves the size that is already there
    measure(gpu, MEASURE, source, query, pData=gpu.pin([size, 0], "uint64_t"))
    if rebuild:
        copy(gpu, CMD_DESERIALIZE, dst=source).submit()
    copy(gpu, SERIALIZE if query == SERIALIZED_SIZE else COPY, src=source, **changes)


def of_results(query, misaligned, no_room):
    given = {"queryType": query}
    return (
        row(misaligned, stride=twin(16, 12), given=given, owners=MEASURE),
        row(no_room, dataSize=twin(8, 4), given=given | {"stride": 0}, owners=MEASURE),
    )


LATER = {MEASURE: MEASURE, f"submitted {CMD_MEASURE}": CMD_MEASURE}


@rows(
    row("accelerationStructure-08924", without="accelerationStructure", owners=CMD_MEASURE),
    row(f"{HOST_COMMANDS}-03585", without=HOST_COMMANDS, owners=MEASURE),
    row("queryType-06742", queryType=vk.QUERY_TYPE_TIMESTAMP),
    row("buffer-03736", measured=orphan),
    row("queryPool-02493", queryPool=lambda gpu: gpu.query_pool(queryType=OWN_SIZE), owners=CMD_MEASURE),
    row("query-04880", firstQuery=twin(3, 4), owners=CMD_MEASURE),
    row("queryPool-02494", reset=False, owners={f"submitted {CMD_MEASURE}": CMD_MEASURE}),
    row("pAccelerationStructures-11684", measured=made(), owners={f"submitted {CMD_MEASURE}": CMD_MEASURE}),
    row("pAccelerationStructures-11591", measured=made(), owners=MEASURE),
    row("accelerationStructures-03431", measured=ready(flags=0), owners=LATER),
    row("pAccelerationStructures-12425", measured=built, given={"queryType": POINTERS}, owners=LATER),
    row("dataSize-03452", stride=twin(16, 24), owners=MEASURE),
    *of_results(COMPACTED_SIZE, "queryType-03448", "queryType-03449"),
    *of_results(SERIALIZED_SIZE, "queryType-03450", "queryType-03451"),
    *of_results(OWN_SIZE, "queryType-06731", "queryType-06732"),
    *of_results(POINTERS, "queryType-06733", "queryType-06734"),
    *of_the_host(MEASURE, "measured", "buffer-03733", "buffer-03784", "pAccelerationStructures-11592"),
    owners=(MEASURE, CMD_MEASURE),
)
def test_properties(gpu, owner, **changes):
    measure(gpu, owner, **changes).submit()


@rows(
    row("src-11586", joined=False, owners=COPY, says="has not completed"),
    row(f"{TO_MEMORY}-src-04959", joined=False, owners=SERIALIZE),
    row("pAccelerationStructures-11591", joined=False, owners=MEASURE),
    row("pInfos-03667", joined=False, owners=HOST),
    valid("the operation is at other work", reused=True, owners=COPY),
)
def test_deferred_build(gpu, owner, joined=True, reused=False):
    scene, target, operation = Scene(gpu, HOST), structure(gpu), gpu.vkCreateDeferredOperationKHR()
    shared = {"dstAccelerationStructure": target, "flags": UPDATABLE}
    gpu.driver.defer(HOST)
    scene.build(scene.job(**shared), operation=operation)
    if joined:
        gpu.vkDeferredOperationJoinKHR(operation)
    if reused:
        gpu.driver.defer(HOST)
        scene.build(scene.job(), operation=operation)
    if owner == HOST:
        scene.build(scene.job(mode=UPDATE, srcAccelerationStructure=target, **shared))
    elif owner == MEASURE:
        measure(gpu, owner, target, OWN_SIZE)
    else:
        copy(gpu, owner, src=target)
    if reused:
        gpu.vkDeferredOperationJoinKHR(operation)
