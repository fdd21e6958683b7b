import ctypes

import pytest

from tests.support import MemoryType, fires, pages, row, rows, twin, valid, vk
from tests.vuids.micromaps.scene import SERIALIZATION_SIZE, built, copy_info, measure, micromap, orphan, run, storage
from tests.vuids.rays.scenes import GROUP, REPLICATED

DESERIALIZE = "vkCopyMemoryToMicromapEXT"
INFO = "VkCopyMemoryToMicromapInfoEXT"
STORAGE = vk.BUFFER_USAGE_MICROMAP_STORAGE_BIT_EXT
IN_GROUP = {"device": GROUP}


def in_local_memory(gpu):
    return built(gpu, MemoryType.DEVICE_LOCAL)


def replicated(gpu):
    return built(gpu, REPLICATED)


def on_devices(mask, memory_type=REPLICATED):
    def make(gpu):
        buffer = gpu.buffer(usage=STORAGE, size=4096)
        options = vk.MemoryAllocateFlagsInfo(flags=vk.MEMORY_ALLOCATE_DEVICE_MASK_BIT, deviceMask=mask)
        return micromap(gpu, buffer=gpu.bind(buffer, gpu.memory(buffer, memory_type, pNext=[options])))

    return make


def in_buffer(**changes):
    return lambda gpu: micromap(gpu, buffer=gpu.buffer(usage=STORAGE, size=4096, **changes))


def without_buffer(gpu):
    made = micromap(gpu)
    gpu.destroy(made.info.buffer)
    return made


def destroyed(make):
    def made_and_destroyed(gpu):
        gpu.destroy(made := make(gpu))
        return made

    return made_and_destroyed


def host(make):
    return lambda gpu: {"hostAddress": make()}


def device(offset=0):
    return lambda gpu: {"deviceAddress": storage(gpu).address + offset}


def freed_address(gpu):
    buffer = storage(gpu)
    gpu.destroy(buffer.memory)
    return {"deviceAddress": buffer.address}


# vkCopyMemoryToMicromapEXT


@rows(
    row("pInfo-07563", src={"hostAddress": 0}, says="is NULL"),
    row("pInfo-07563", src={"hostAddress": 0x10}),
    row("pInfo-07563", src={"hostAddress": 0xFFFF_FFFF_FFFF_FFF0}),
    row("pInfo-07563", src=twin(host(pages.read_only), host(pages.unreadable)), says="readable"),
    row("pInfo-07563", src=twin(host(lambda: pages.at_edge(32)), host(lambda: pages.at_edge(16))), says="32"),
    row("pInfo-07563", src=device()),
    row("pInfo-07564", src=twin(host(lambda: pages.writable() + 16), host(lambda: pages.writable() + 8)), says="16"),
    row(("pInfo-07563", "pInfo-07564"), src={"hostAddress": 1}),
    row("buffer-07565", dst=in_local_memory, says="not host-visible"),
    row("buffer-07565", dst=in_buffer(), says="not bound"),
    row("buffer-07565", dst=orphan, says="freed"),
    row("buffer-07565", dst=without_buffer, says="destroyed"),
    valid("a sparse buffer, whose memory is unknown", dst=in_buffer(flags=vk.BUFFER_CREATE_SPARSE_BINDING_BIT)),
    row("micromapHostCommands-07566", without="micromapHostCommands"),
    row("buffer-07567", device=GROUP, given={"dst": replicated}),
    row("buffer-07567", dst=replicated, given=IN_GROUP, says="0b11"),
    row("buffer-07567", dst=twin(on_devices(0b10), on_devices(0b11)), given=IN_GROUP),
    row(("buffer-07565", "buffer-07567"), dst=on_devices(0b11, MemoryType.MULTI_INSTANCE), given=IN_GROUP),
    row(f"{INFO}-mode-07548", mode=vk.COPY_MICROMAP_MODE_CLONE_EXT),
    row(f"{INFO}-mode-07548", mode=vk.COPY_MICROMAP_MODE_SERIALIZE_EXT),
    row(f"{INFO}-mode-parameter", mode=99),
    row(f"{INFO}-sType-sType", sType=vk.STRUCTURE_TYPE_COPY_MICROMAP_INFO_EXT),
    row(f"{INFO}-pNext-pNext", pNext=[vk.MemoryAllocateFlagsInfo()]),
    row(f"{INFO}-pNext-pNext", pNext=lambda gpu: pages.unreadable()),
    row(f"{INFO}-dst-parameter", dst=0),
    row(f"{INFO}-dst-parameter", dst=0xDEADBEEF),
    row(f"{INFO}-dst-parameter", dst=destroyed(micromap)),
    row("PY-foreign-object", dst=lambda gpu: micromap(gpu.another())),
    row("deferredOperation-parameter", operation=0xDEADBEEF),
    row("deferredOperation-parameter", operation=destroyed(lambda gpu: gpu.vkCreateDeferredOperationKHR())),
    row("deferredOperation-parent", operation=lambda gpu: gpu.another().vkCreateDeferredOperationKHR()),
    owners=DESERIALIZE,
)
def test_deserialize_on_the_host(gpu, owner, operation=0, **changes):
    run(gpu, owner, copy_info(gpu, owner, **changes), operation=operation)


@rows(
    row("pInfo-parameter", info=0),
    row("pInfo-parameter", info=8),
    row("pInfo-parameter", info=lambda gpu: pages.unreadable()),
    row("pInfo-parameter", info=lambda gpu: pages.at_edge(24)),
    owners=DESERIALIZE,
)
def test_deserialize_without_an_info(gpu, owner, info=None):
    run(gpu, owner, copy_info(gpu, owner) if info is None else info)


@pytest.mark.parametrize(("identifier", "offset"), [("pInfo-07563", None), ("pInfo-07564", 8)])
def test_a_wrong_source_is_reported_with_its_destination(gpu, identifier, offset):
    info = copy_info(gpu, DESERIALIZE, src={"hostAddress": pages.writable() + offset if offset else 0})
    with gpu.expect(f"VUID-{DESERIALIZE}-{identifier}") as findings:
        run(gpu, DESERIALIZE, info)
    assert findings[0].objects[0].objectHandle == info["dst"]


@fires(f"{DESERIALIZE}-pInfo-07563")
def test_source_that_was_readable_a_moment_ago(gpu, broken):
    info = copy_info(gpu, DESERIALIZE)
    for _ in range(20):
        run(gpu, DESERIALIZE, info)
    if broken:
        pages.release()
    run(gpu, DESERIALIZE, info)


@fires(f"{INFO}-src-07549")
def test_incompatible_data(gpu, broken):
    if broken:
        gpu.driver.reject_micromaps()
    run(gpu, DESERIALIZE, copy_info(gpu, DESERIALIZE))


@pytest.mark.parametrize(
    "result", [vk.OPERATION_NOT_DEFERRED_KHR, vk.OPERATION_DEFERRED_KHR, vk.ERROR_OUT_OF_HOST_MEMORY]
)
def test_deserialize_reaches_the_driver_untouched(gpu, result):
    operation = gpu.vkCreateDeferredOperationKHR()
    info = gpu.pin(vk.CopyMemoryToMicromapInfoEXT(**copy_info(gpu, DESERIALIZE)))
    before = ctypes.string_at(info, 40)
    gpu.driver.fail(DESERIALIZE, result)
    assert gpu.call(DESERIALIZE, operation, info, check=False) == result
    assert gpu.driver.arguments(DESERIALIZE)[:3] == [gpu.device, operation, info]
    assert ctypes.string_at(info, 40) == before
    gpu.vkDeferredOperationJoinKHR(operation)


@pytest.mark.parametrize("forward", [False, True])
def test_callback_decides_whether_a_wrong_deserialization_goes_on(gpu, forward):
    info = copy_info(gpu, DESERIALIZE, src={"hostAddress": pages.unreadable()})
    with gpu.expect(f"VUID-{DESERIALIZE}-pInfo-07563", forward=forward):
        result = run(gpu, DESERIALIZE, info)
    assert result == (vk.SUCCESS if forward else vk.ERROR_VALIDATION_FAILED_EXT)
    assert gpu.driver.calls(DESERIALIZE) == forward


# The other copies


def under(owner, *table):
    for each in table:
        each.owners = owner
    return table


@rows(
    *under(
        "vkCopyMicromapToMemoryEXT",
        row("buffer-07568", src=in_local_memory),
        row("pInfo-07569", dst=host(pages.read_only)),
        row("pInfo-07570", dst=host(lambda: pages.writable() + 8)),
        row("micromapHostCommands-07571", without="micromapHostCommands"),
        row("buffer-07572", src=replicated, given=IN_GROUP),
    ),
    *under(
        "vkCopyMicromapEXT",
        row("buffer-07558", src=in_local_memory),
        row("buffer-07559", dst=in_local_memory),
        row("micromapHostCommands-07560", without="micromapHostCommands"),
        row("buffer-07561", src=replicated, given=IN_GROUP),
        row("buffer-07562", dst=replicated, given=IN_GROUP),
    ),
    *under(
        "vkCmdCopyMemoryToMicromapEXT",
        row("pInfo-07543", src={"deviceAddress": 0}),
        row("pInfo-07543", src=freed_address),
        row("pInfo-07544", src=twin(device(256), device(128))),
        row("buffer-07546", dst=twin(in_local_memory, orphan)),
        row(f"{INFO}-mode-07548", mode=vk.COPY_MICROMAP_MODE_CLONE_EXT),
    ),
    *under(
        "vkCmdCopyMicromapToMemoryEXT",
        row("pInfo-07536", dst=twin(device(8192 - 256), device(8192))),
        row("pInfo-07537", dst=twin(device(256), device(128))),
        row("buffer-07539", src=orphan),
    ),
    *under("vkCmdCopyMicromapEXT", row("buffer-07529", src=orphan), row("buffer-07530", dst=orphan)),
    row(
        "VkCopyMicromapInfoEXT-mode-07531",
        mode=twin(vk.COPY_MICROMAP_MODE_COMPACT_EXT, vk.COPY_MICROMAP_MODE_SERIALIZE_EXT),
        owners=["vkCopyMicromapEXT", "vkCmdCopyMicromapEXT"],
    ),
    row(
        "VkCopyMicromapToMemoryInfoEXT-mode-07542",
        mode=vk.COPY_MICROMAP_MODE_CLONE_EXT,
        owners=["vkCopyMicromapToMemoryEXT", "vkCmdCopyMicromapToMemoryEXT"],
    ),
)
def test_copy(gpu, owner, **changes):
    run(gpu, owner, copy_info(gpu, owner, **changes))


@rows(
    row("VkCopyMicromapToMemoryInfoEXT-dst-07541", size=twin(pages.SIZE, pages.SIZE + 1)),
    valid("after it has changed", size=pages.SIZE + 1, rebuild=True),
)
def test_room_for_the_serialized_data(gpu, size, rebuild=False):
    info = copy_info(gpu, DESERIALIZE)
    run(gpu, DESERIALIZE, info)
    gpu.driver.fail("vkWriteMicromapsPropertiesEXT", vk.SUCCESS)  # which leaves the size that is already there
    answer = gpu.pin([size], "uint64_t")
    measure(gpu, "vkWriteMicromapsPropertiesEXT", [info["dst"]], queryType=SERIALIZATION_SIZE, pData=answer)
    if rebuild:
        run(gpu, DESERIALIZE, info)
    run(gpu, "vkCopyMicromapToMemoryEXT", copy_info(gpu, "vkCopyMicromapToMemoryEXT", src=info["dst"]))


@rows(row("vkGetDeviceMicromapCompatibilityEXT-micromap-11666", without="micromap"))
def test_compatibility_query(gpu):
    gpu.vkGetDeviceMicromapCompatibilityEXT(pVersionData=bytes(32))
