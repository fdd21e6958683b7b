from tests.support import fires, row, rows, twin, valid, vk
from tests.vuids.micromaps.scene import (
    COMPACTION,
    SERIALIZATION_SIZE,
    build_info,
    built,
    copy_info,
    measure,
    micromap,
    on_device,
    run,
)

COMPACT = {"mode": vk.COPY_MICROMAP_MODE_COMPACT_EXT}
COPIES = ["vkCopyMicromapEXT", "vkCmdCopyMicromapEXT"]
QUERIES = ["vkWriteMicromapsPropertiesEXT", "vkCmdWriteMicromapsPropertiesEXT"]
UNBUILT = "VUID-vkCmdCopyMicromapEXT-src-07532"


def rigid(gpu):
    return built(gpu, flags=0)


def copied(command):
    def make(gpu):
        run(gpu, command, info := copy_info(gpu, command))
        return info["dst"]

    return make


def built_on_the_host(*flags):
    def make(gpu):
        made = micromap(gpu)
        for each in flags:
            run(gpu, "vkBuildMicromapsEXT", [build_info(gpu, "vkBuildMicromapsEXT", dstMicromap=made, flags=each)])
        return made

    return make


def by(command, identifier, **changes):
    """A recorded command is reported by the submission, so it is not the row's owner."""
    return row(identifier, given={"command": command} | changes.pop("given", {}), **changes)


@rows(
    by("vkCopyMicromapEXT", "vkCopyMicromapEXT-src-11670", source=micromap),
    by("vkCmdCopyMicromapEXT", UNBUILT, source=micromap),
    by("vkCopyMicromapToMemoryEXT", "VkCopyMicromapToMemoryInfoEXT-src-07540", source=micromap),
    by("vkCmdCopyMicromapToMemoryEXT", "VkCopyMicromapToMemoryInfoEXT-src-07540", source=micromap),
    by(QUERIES[0], f"{QUERIES[0]}-pMicromaps-11671", source=micromap),
    by(QUERIES[1], f"{QUERIES[1]}-pMicromaps-11662", source=micromap),
    *(by(name, "VkCopyMicromapInfoEXT-mode-07533", source=rigid, given=COMPACT) for name in COPIES),
    *(by(name, f"{name}-pMicromaps-07502", source=rigid) for name in QUERIES),
    by(
        "vkCopyMicromapEXT",
        "VkCopyMicromapInfoEXT-mode-07533",
        source=twin(built_on_the_host(0, COMPACTION), built_on_the_host(COMPACTION, 0)),
        given=COMPACT,
    ),
    *(valid(f"a clone by {name}", command=name, source=rigid) for name in COPIES),
    *(
        valid(f"serialized size by {name}", command=name, source=rigid, queryType=SERIALIZATION_SIZE)
        for name in QUERIES
    ),
    *(
        valid(f"made by {name}", command="vkCopyMicromapEXT", source=copied(name), **COMPACT)
        for name in (*COPIES, "vkCopyMemoryToMicromapEXT", "vkCmdCopyMemoryToMicromapEXT")
    ),
)
def test_source(gpu, command, source=None, **changes):
    source, commands = source or built(gpu), gpu.recording()
    if command in QUERIES:
        measure(gpu, command, [source], commands, **changes)
    else:
        run(gpu, command, copy_info(gpu, command, src=source, **changes), commands)
    if on_device(command):
        gpu.submit(gpu.end(commands))


def copying(gpu, source, **changes):
    commands = gpu.recording(**changes)
    run(gpu, "vkCmdCopyMicromapEXT", copy_info(gpu, "vkCmdCopyMicromapEXT", src=source), commands)
    return gpu.end(commands)


def building(gpu, target):
    commands = gpu.recording()
    run(gpu, "vkCmdBuildMicromapsEXT", [build_info(gpu, "vkCmdBuildMicromapsEXT", dstMicromap=target)], commands)
    return gpu.end(commands)


@fires(UNBUILT)
def test_build_may_be_recorded_later(gpu, broken):
    source = micromap(gpu)
    batch = [copying(gpu, source)] if broken else [copying(gpu, source), building(gpu, source)][::-1]
    gpu.vkQueueSubmit2(gpu.queue(), {"pCommandBufferInfos": [{"commandBuffer": each} for each in batch]})


@fires(UNBUILT)
def test_secondary(gpu, broken):
    primary = gpu.recording()
    gpu.vkCmdExecuteCommands(primary, [copying(gpu, (micromap if broken else built)(gpu), secondary=True)])
    gpu.submit(gpu.end(primary))


def test_submission_may_wait_for_a_later_build(gpu):
    source, ready = micromap(gpu), gpu.timeline()
    gpu.submit(copying(gpu, source), wait=[(ready, 1)])
    gpu.submit(building(gpu, source), signal=[(ready, 1)], queue=gpu.queue(index=1))
    assert gpu.vkDeviceWaitIdle() == vk.SUCCESS
