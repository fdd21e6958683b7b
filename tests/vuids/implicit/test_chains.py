"""pNext chains: garbage, cycles, strangers, and structures that are newer than the registry."""

import ctypes

import pytest

from pyvalidation.vuids.api.bounds import MAX_CHAIN_LENGTH
from tests.support import fires, pages, row, rows, twin, valid, vk

FUTURE = 1_002_999_000


def links(gpu, *stypes):
    """The addresses of bare links that are chained in this order."""
    addresses = [0]
    for stype in reversed(stypes):
        addresses.insert(0, gpu.pin(stype.to_bytes(8, "little") + addresses[0].to_bytes(8, "little") + bytes(48)))
    return addresses[:-1]


@rows(
    row("pNext-pNext", pNext=0xCDCDCDCDCDCDCDCD, says=["pCreateInfo->pNext (0xcdcdcdcdcdcdcdcd)", "uninitialised"]),
    row("pNext-pNext", pNext=1),
    row("pNext-pNext", pNext=[vk.ExportFenceCreateInfo(), 8], says="pCreateInfo->pNext->pNext (0x8)"),
    row("pNext-pNext", pNext=[vk.ExportSemaphoreCreateInfo()], says="EXPORT_SEMAPHORE_CREATE_INFO"),
    row("pNext-pNext", pNext=lambda gpu: links(gpu, FUTURE, 77777)[0], says="sType 77777"),
    row("pNext-pNext", pNext=[vk.DebugUtilsObjectNameInfoEXT()], says="Drivers pass over", warning=True),
    row("pNext-pNext", pNext=[vk.DebugUtilsObjectTagInfoEXT()], warning=True),
    row("sType-unique", pNext=twin([vk.ExportFenceCreateInfo()], [vk.ExportFenceCreateInfo()] * 2)),
    valid("newer than the registry", pNext=lambda gpu: links(gpu, FUTURE, FUTURE + 1)[0]),
    owners="VkFenceCreateInfo",
)
def test_chain(gpu, owner, pNext=None):
    gpu.fence(pNext=pNext)


@rows(
    *(row("pNext-pNext", back=back, given={"length": n}, says="never ends") for n, back in ((1, 0), (3, 1), (100, 70))),
    owners="VkFenceCreateInfo",
)
def test_cycle(gpu, owner, length, back=None):
    chain = links(gpu, *range(FUTURE, FUTURE + length))
    if back is not None:
        ctypes.c_uint64.from_address(chain[-1] + 8).value = chain[back]
    gpu.fence(pNext=chain[0])


@fires("VkFenceCreateInfo-pNext-pNext")
def test_a_structure_that_points_to_itself(gpu, broken):
    info = gpu.pin(vk.FenceCreateInfo())
    ctypes.c_uint64.from_address(info + 8).value = info * broken
    gpu.vkCreateFence(info)


@fires("VkFenceCreateInfo-pNext-pNext", says="not all in readable memory")
def test_a_link_is_cut_short(gpu, broken):
    gpu.fence(pNext=pages.at_edge(vk.STRUCTURE_TYPE_EXPORT_FENCE_CREATE_INFO.to_bytes(16 if broken else 24, "little")))


@fires("VkMemoryRequirements2-pNext-pNext", says="not all in writable memory")
def test_the_links_of_an_output_must_be_writable(gpu, broken):
    link = vk.STRUCTURE_TYPE_MEMORY_DEDICATED_REQUIREMENTS.to_bytes(24, "little")
    output = {"pNext": pages.read_only(link) if broken else pages.writable(content=link)}
    gpu.vkGetBufferMemoryRequirements2(buffer=gpu.buffer(), pMemoryRequirements=output)


@fires("VkExportFenceCreateInfo-handleTypes-parameter", says="pCreateInfo->pNext<VkExportFenceCreateInfo>")
def test_a_link_is_checked_behind_an_unknown_one(gpu, broken):
    gpu.fence(pNext=[vk.BaseInStructure(sType=FUTURE), vk.ExportFenceCreateInfo(handleTypes=broken << 30)])


@fires("PY-pNext-chain", says="uninitialised")
def test_a_chain_that_no_statement_restricts(gpu, broken):
    binding = {"stride": 4, "divisor": 1, "pNext": pages.unreadable() * broken}
    gpu.vkCmdSetVertexInputEXT(gpu.recording(), [binding], [])


def test_a_link_may_extend_another_link(gpu):
    shading_rate = vk.PhysicalDeviceClusterCullingShaderVrsFeaturesHUAWEI()
    assert gpu.vkCreateDevice(gpu.device_info(pNext=[*gpu.device_info().pNext, shading_rate]))


@pytest.mark.parametrize(("length", "expected"), [(MAX_CHAIN_LENGTH, []), (MAX_CHAIN_LENGTH + 1, ["PY-limit"])])
def test_the_longest_chain(gpu, length, expected):
    with gpu.expect(*expected):
        gpu.fence(pNext=links(gpu, *[FUTURE] * length)[0])
