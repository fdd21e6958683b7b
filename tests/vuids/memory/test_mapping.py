import ctypes

import pytest

from tests.support import MemoryType, fires, limits, pages, row, rows, twin, valid, vk
from tests.vuids.memory.sharing import HOST_ALLOCATION, HOST_FOREIGN
from tests.vuids.resources.common import GROUP

SIZE = 1 << 16
PAGE = limits.minPlacedMemoryMapAlignment
ATOM = limits.nonCoherentAtomSize
PLACED = vk.MEMORY_MAP_PLACED_BIT_EXT
RESERVE = vk.MEMORY_UNMAP_RESERVE_BIT_EXT
UNMAP_2 = ["vkUnmapMemory2", "vkUnmapMemory2KHR"]
BY_INFO = dict.fromkeys(UNMAP_2, "VkMemoryUnmapInfo")


def allocate(gpu, imported=0, **changes):
    host = vk.ImportMemoryHostPointerInfoEXT(handleType=imported, pHostPointer=pages.writable(SIZE))
    return gpu.memory(pNext=[host] if imported else [], **changes)


def mapped(gpu, imported=0):
    memory = allocate(gpu, imported)
    memory.address = gpu.vkMapMemory(memory, 0, vk.WHOLE_SIZE)
    return memory


def map_rows(owner, mapped, offset, empty, size, host_visible, instances):
    both = {"memory_type": MemoryType.MULTI_INSTANCE_HOST_VISIBLE}
    return (
        row(mapped, again=True, owners=owner),
        row(offset, offset=twin(SIZE - 1, SIZE), owners=owner),
        row(empty, size=twin(1, 0), owners=owner),
        row(size, size=twin(SIZE - 8, SIZE - 7), given={"offset": 8}, owners=owner),
        row(size, size=twin(vk.WHOLE_SIZE, vk.WHOLE_SIZE - 1), given={"offset": 8}, owners=owner),
        row(host_visible, memory_type=MemoryType.DEVICE_LOCAL, owners=owner),
        row(instances, device=GROUP, given=both, owners=owner),
    )


@rows(
    *map_rows(
        "vkMapMemory", "memory-00678", "offset-00679", "size-00680", "size-00681", "memory-00682", "memory-00683"
    ),
    *map_rows(
        {"vkMapMemory2": "VkMemoryMapInfo"},
        *("memory-07958", "offset-07959", "size-07960", "size-07961", "memory-07962", "memory-07963"),
    ),
    row("flags-09568", flags=PLACED, owners="vkMapMemory"),
)
def test_map(gpu, owner, again=False, memory_type=MemoryType.HOST_COHERENT, size=vk.WHOLE_SIZE, **changes):
    memory = gpu.memory(memory_type=memory_type)
    gpu.call(owner, memory=memory, size=size, **changes)
    if not again:
        gpu.vkUnmapMemory(memory)
    gpu.call(owner, memory=memory, size=size, **changes)


@rows(
    row("flags-09569", without="memoryMapPlaced"),
    row("flags-09570", chained=False),
    row("flags-09570", address=0),
    row("flags-09571", offset=PAGE, given={"without": "memoryMapRangePlaced"}),
    row("flags-09572", size=twin(SIZE, PAGE), given={"without": "memoryMapRangePlaced"}),
    row("flags-09573", offset=twin(PAGE, 8), given={"size": PAGE}),
    row("flags-09574", size=twin(PAGE, PAGE + 8)),
    row("flags-09651", allocation=SIZE - 8),
    row("flags-09575", imported=HOST_ALLOCATION),
    row("VkMemoryMapPlacedInfoEXT-pPlacedAddress-09577", shift=twin(PAGE, 8)),
    valid("an address that is ignored", flags=0, address=3),
    owners={"vkMapMemory2": "VkMemoryMapInfo"},
)
def test_placed_map(gpu, owner, chained=True, address=None, shift=0, allocation=SIZE, imported=0, **changes):
    place = vk.MemoryMapPlacedInfoEXT(pPlacedAddress=pages.unreadable(2 * SIZE) + shift if address is None else address)
    info = {"flags": PLACED, "memory": allocate(gpu, imported, allocationSize=allocation), "size": vk.WHOLE_SIZE}
    gpu.vkMapMemory2(info, pNext=[place] * chained, **changes)


@rows(
    row("VkMemoryMapPlacedInfoEXT-pPlacedAddress-09578", distance=twin(SIZE, SIZE - PAGE)),
    row("VkMemoryMapPlacedInfoEXT-pPlacedAddress-09578", distance=twin(-SIZE, PAGE - SIZE)),
)
def test_placed_beside_another(gpu, distance):
    middle = pages.unreadable(3 * SIZE) + SIZE
    for address in (middle, middle + distance):
        place = vk.MemoryMapPlacedInfoEXT(pPlacedAddress=address)
        gpu.vkMapMemory2(flags=PLACED, memory=gpu.memory(), size=vk.WHOLE_SIZE, pNext=[place])


@rows(
    row("memory-00684", unmap=True),
    row("size-00685", offset=twin(ATOM, 0)),
    row("size-00685", size=twin(4 * ATOM, 5 * ATOM)),
    row("size-00686", offset=twin(ATOM, 0), given={"size": vk.WHOLE_SIZE}),
    row("size-00686", offset=twin(4 * ATOM, 5 * ATOM), given={"size": vk.WHOLE_SIZE}),
    row("offset-00687", offset=ATOM + 1),
    row("size-01389", mapping=4 * ATOM + 1, given={"size": vk.WHOLE_SIZE}),
    row("size-01390", size=ATOM + 1),
    valid("to an unaligned end", allocation=2 * ATOM + 1, mapping=ATOM + 1, size=ATOM + 1),
    valid("all to an unaligned end", allocation=2 * ATOM + 1, mapping=vk.WHOLE_SIZE, size=vk.WHOLE_SIZE),
    owners=dict.fromkeys(["vkFlushMappedMemoryRanges", "vkInvalidateMappedMemoryRanges"], "VkMappedMemoryRange"),
)
def test_range(gpu, owner, unmap=False, allocation=SIZE, mapping=4 * ATOM, offset=ATOM, size=ATOM):
    memory = gpu.memory(memory_type=MemoryType.HOST_NON_COHERENT, allocationSize=allocation)
    gpu.vkMapMemory(memory, ATOM, mapping)
    if unmap:
        gpu.vkUnmapMemory(memory)
    gpu.call(owner, [{"memory": memory, "offset": offset, "size": size}])


@rows(
    row("memory-00689", times=2, owners="vkUnmapMemory"),
    row("memory-07964", times=2),
    row("memory-07964", memory=lambda gpu: gpu.memory(), says="is not mapped"),
    row("flags-09579", without="memoryUnmapReserve", given={"flags": RESERVE}, says="VkDeviceMemory"),
    row("flags-09580", flags=RESERVE, given={"imported": HOST_ALLOCATION}, says="HOST_ALLOCATION"),
    row("flags-09580", imported=HOST_FOREIGN, given={"flags": RESERVE}, says="FOREIGN"),
    valid("no reservation without the feature", without="memoryUnmapReserve"),
    row("flags-parameter", flags=twin(RESERVE, 2), says="does not define"),
    row("flags-parameter", flags=twin(RESERVE, RESERVE | 1 << 31)),
    row(("flags-parameter", "flags-09579"), flags=RESERVE, given={"without": "VK_EXT_map_memory_placed"}),
    row("sType-sType", sType=vk.STRUCTURE_TYPE_MEMORY_MAP_INFO),
    row("pNext-pNext", pNext=[vk.MemoryMapPlacedInfoEXT()]),
    row("pNext-pNext", pNext=lambda gpu: pages.unreadable()),
    row("memory-parameter", memory=0),
    row("memory-parameter", memory=0xDEADBEEF, given={"flags": RESERVE}),
    row("memory-parameter", freed=True, given={"flags": RESERVE}),
    owners=BY_INFO,
)
def test_unmap(gpu, owner, times=1, imported=0, freed=False, **changes):
    memory = mapped(gpu, imported)
    if freed:
        gpu.destroy(memory)
    for _ in range(times):
        gpu.call(owner, **{"memory": memory} | changes)


@rows(
    row("pMemoryUnmapInfo-parameter", pMemoryUnmapInfo=None),
    row("pMemoryUnmapInfo-parameter", pMemoryUnmapInfo=1),
    row("pMemoryUnmapInfo-parameter", pMemoryUnmapInfo=lambda gpu: pages.unreadable()),
    row("pMemoryUnmapInfo-parameter", pMemoryUnmapInfo=lambda gpu: pages.at_edge(16)),
    owners=dict.fromkeys(UNMAP_2, "vkUnmapMemory2"),
)
def test_unmap_pointer(gpu, owner, **changes):
    gpu.call(owner, **{"pMemoryUnmapInfo": {"memory": mapped(gpu)}} | changes)


@fires("memory-07964", owners=BY_INFO)
def test_failed_unmap_leaves_the_memory_mapped(gpu, owner, broken):
    memory = mapped(gpu)
    gpu.driver.fail("vkUnmapMemory2", vk.ERROR_MEMORY_MAP_FAILED, times=int(not broken))
    result = gpu.call(owner, memory=memory, flags=RESERVE, check=False)
    assert result == (vk.SUCCESS if broken else vk.ERROR_MEMORY_MAP_FAILED)
    gpu.call(owner, memory=memory)


@fires("vkMapMemory-memory-00678")
def test_memory_cannot_be_mapped_after_a_failed_unmap(gpu, broken):
    memory = mapped(gpu)
    gpu.driver.fail("vkUnmapMemory2", vk.ERROR_MEMORY_MAP_FAILED, times=int(broken))
    gpu.vkUnmapMemory2(memory=memory, flags=RESERVE, check=False)
    gpu.vkMapMemory(memory, 0, vk.WHOLE_SIZE)


@fires("PY-unmap-reservation-lost", warning=True, says="released", owners=UNMAP_2)
def test_reservation(gpu, owner, broken):
    if broken:
        gpu.driver.drop_reservations()
    gpu.call(owner, memory=mapped(gpu), flags=RESERVE)


@fires("PY-unmap-reservation-lost", warning=True)
def test_reservation_of_an_unaligned_range(gpu, broken):
    memory = gpu.memory()
    gpu.vkMapMemory(memory, pages.SIZE + 8, pages.SIZE)
    if broken:
        gpu.driver.drop_reservations()
    gpu.vkUnmapMemory2(memory=memory, flags=RESERVE)


def test_lost_reservation_still_unmaps(gpu):
    memory = mapped(gpu)
    gpu.driver.drop_reservations()
    with gpu.expect("PY-unmap-reservation-lost"):
        assert gpu.vkUnmapMemory2(memory=memory, flags=RESERVE) == vk.SUCCESS
    gpu.vkMapMemory(memory, 0, vk.WHOLE_SIZE)


def test_plain_unmap_may_release_the_range(gpu):
    memory, place = gpu.memory(), vk.MemoryMapPlacedInfoEXT(pPlacedAddress=pages.unreadable(SIZE))
    gpu.vkMapMemory2(flags=PLACED, memory=memory, size=vk.WHOLE_SIZE, pNext=[place])
    assert gpu.vkUnmapMemory2(memory=memory) == vk.SUCCESS


@pytest.mark.parametrize("command", UNMAP_2)
def test_unmap_reaches_the_driver_untouched(gpu, command):
    content = vk.MemoryUnmapInfo(memory=mapped(gpu), flags=RESERVE)
    info = gpu.pin(content)
    before = ctypes.string_at(info, 32)
    assert gpu.call(command, info) == vk.SUCCESS
    assert gpu.driver.arguments("vkUnmapMemory2")[:2] == [gpu.device, info]
    assert ctypes.string_at(info, 32) == before


@pytest.mark.parametrize("forward", [False, True])
def test_callback_decides_whether_a_wrong_unmap_goes_on(gpu, forward):
    with gpu.expect("VUID-VkMemoryUnmapInfo-memory-07964", forward=forward):
        result = gpu.vkUnmapMemory2(memory=gpu.memory())
    assert result == (vk.SUCCESS if forward else vk.ERROR_VALIDATION_FAILED_EXT)
    assert gpu.driver.calls("vkUnmapMemory2") == forward
