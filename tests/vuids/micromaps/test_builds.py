from tests.support import MemoryType, limits, pages, row, rows, twin, valid, vk
from tests.vuids.micromaps.scene import DISPLACEMENT, INPUT, SIZE, build_info, micromap, on_device, orphan, run, storage
from tests.vuids.rays.scenes import GROUP, REPLICATED, SCRATCH

HOST, DEVICE = "vkBuildMicromapsEXT", "vkCmdBuildMicromapsEXT"
ALIGNMENT = limits.minAccelerationStructureScratchOffsetAlignment


def made(**changes):
    return lambda gpu: micromap(gpu, **changes)


def at(offset=0, **changes):
    return lambda gpu: {"deviceAddress": storage(gpu, **changes).address + offset}


@rows(
    row("pInfos-07461", dstMicromap=made(size=SIZE - 1), says=str(SIZE)),
    row("mode-07462", mode=1),
    row("dstMicromap-07463", dstMicromap=0),
    row("dstMicromap-07463", dstMicromap=0xDEADBEEF),
    row("dstMicromap-07463", dstMicromap=lambda gpu: micromap(gpu.another())),
    row("pInfos-07464", dstMicromap=made(type=DISPLACEMENT)),
    row("pInfos-07552", dstMicromap=made(memory_type=MemoryType.DEVICE_LOCAL), owners=HOST),
    row("micromapHostCommands-07555", without="micromapHostCommands", owners=HOST),
    row("pInfos-07556", scratchData=lambda gpu: {"hostAddress": pages.at_edge(SIZE - 1)}, owners=HOST),
    row("pInfos-07556", scratchData=lambda gpu: {"hostAddress": pages.read_only()}, owners=HOST),
    row("pInfos-07557", device=GROUP, given={"dstMicromap": made(memory_type=REPLICATED)}, owners=HOST),
    owners=[HOST, DEVICE],
)
def test_build(gpu, owner, **changes):
    run(gpu, owner, [build_info(gpu, owner), build_info(gpu, owner, **changes)])


@rows(
    row("pInfos-07508", dstMicromap=orphan),
    row("pInfos-07509", scratchData=twin(at(7 * SIZE), at(7 * SIZE + ALIGNMENT))),
    row("data-07510", data=at(usage=SCRATCH)),
    row("data-07510", triangleArray=at(usage=SCRATCH)),
    row("pInfos-07511", scratchData=at(usage=INPUT)),
    row("pInfos-07512", scratchData={"deviceAddress": 0}),
    row("pInfos-10896", data={"deviceAddress": 0}),
    row("pInfos-10897", triangleArray={"deviceAddress": 256}),
    row("pInfos-07514", scratchData=twin(at(ALIGNMENT), at(ALIGNMENT // 2))),
    row("pInfos-07515", data=twin(at(256), at(128))),
    row("pInfos-07515", triangleArray=twin(at(256), at(128))),
    owners=DEVICE,
)
def test_device_build(gpu, owner, **changes):
    run(gpu, owner, [build_info(gpu, owner, **changes)])


@rows(row("micromap-11648", without="micromap", dstMicromap=1, also="dstMicromap-07463"), owners=DEVICE)
def test_feature(gpu, owner, **changes):
    """Without the feature there can be no micromap to build."""
    run(gpu, owner, [build_info(gpu, owner, **changes)])


def test_any_buffer_at_an_address_may_have_the_usage(gpu):
    plain = storage(gpu, usage=0)
    alias = gpu.bind(gpu.buffer(usage=plain.info.usage | INPUT, size=SIZE), plain.memory)
    run(gpu, DEVICE, [build_info(gpu, DEVICE, data={"deviceAddress": gpu.address(alias)})])
    assert gpu.driver.calls(DEVICE) == 1


def overlap_rows(owner, micromaps, mixed, scratches):
    return (
        row(micromaps, second=SIZE - 256, owners=owner),
        row(mixed, first_scratch=2 * SIZE - 256, owners=owner, says=("pInfos[1].dst", "pInfos[0].scratch")),
        row(mixed, second_scratch=twin(5 * SIZE, SIZE), owners=owner),
        row(scratches, second_scratch=3 * SIZE - 256, owners=owner),
        valid("room that the build does not use", size=2 * SIZE, first_scratch=4 * SIZE, owners=owner),
    )


@rows(
    *overlap_rows(HOST, "dstMicromap-11667", "dstMicromap-11668", "scratchData-11669"),
    *overlap_rows(DEVICE, "dstMicromap-11649", "dstMicromap-11650", "scratchData-11651"),
)
def test_overlap(gpu, owner, second=SIZE, first_scratch=2 * SIZE, second_scratch=3 * SIZE, size=SIZE):
    buffer = storage(gpu)
    base = buffer.address if on_device(owner) else gpu.vkMapMemory(buffer.memory, 0, vk.WHOLE_SIZE)
    infos = [
        build_info(
            gpu,
            owner,
            dstMicromap=micromap(gpu, buffer=buffer, offset=offset, size=size),
            scratchData={"deviceAddress": base + scratch},
        )
        for offset, scratch in ((0, first_scratch), (second, second_scratch))
    ]
    run(gpu, owner, infos)


@rows(row("scratchData-11669", distance=twin(SIZE, SIZE - 1)), owners=HOST)
def test_overlap_in_plain_host_memory(gpu, owner, distance):
    base = pages.writable()
    run(gpu, owner, [build_info(gpu, owner, scratchData={"hostAddress": base + each}) for each in (0, distance)])
