"""Up to the limits of vuids/api/bounds.py a call is checked, and past them it says so. test_chains.py has a third."""

import ctypes

import pytest

from pyvalidation.vuids.api.bounds import (
    MAX_ELEMENT_READS,
    MAX_FINDINGS,
    MAX_GUARDED_STRUCTURES,
    MAX_NESTING,
    MAX_STRUCTURES,
)
from tests.support import Device, pages, vk
from tests.support.structures import members_of, size_of

IN_PYTHON = Device(settings={"VK_PY_VALIDATION_GUARDS": "off"})
RING_IN_CHAIN = "VUID-VkPhysicalDeviceLayeredApiVulkanPropertiesKHR-pNext-10011"
# Each holds the next, and the last the first.
RING = (
    lambda inner: vk.PhysicalDeviceProperties2(pNext=inner),
    lambda inner: vk.PhysicalDeviceLayeredApiPropertiesListKHR(pLayeredApis=inner),
    lambda inner: vk.PhysicalDeviceLayeredApiPropertiesKHR(pNext=inner),
    lambda inner: vk.PhysicalDeviceLayeredApiVulkanPropertiesKHR(properties=inner[0] if inner else {}),
)


@pytest.mark.parametrize("device", [Device(), IN_PYTHON], ids=["guarded", "in Python"])
@pytest.mark.parametrize("excess", [0, 1])
def test_the_deepest_nesting(gpu_pool, device, excess):
    inner = None
    for level in reversed(range(MAX_NESTING - 1 + excess)):  # the arguments are the first level
        inner = [RING[level % len(RING)](inner)]
    with gpu_pool.gpu(device) as gpu, gpu.expect("PY-limit" if excess else RING_IN_CHAIN) as findings:
        gpu.vkGetPhysicalDeviceProperties2(pProperties=gpu.pin(inner))
    assert all(f"nested more than {MAX_NESTING}" in each.message for each in findings) == bool(excess)


def test_a_structure_that_holds_itself(gpu):
    layered = gpu.pin(RING[2]([RING[3]([RING[0]([RING[1](None)])])]))
    properties = ctypes.c_uint64.from_address(layered + 8).value + 16
    listing = ctypes.c_uint64.from_address(properties + 8).value
    members = members_of("VkPhysicalDeviceLayeredApiPropertiesListKHR")
    ctypes.c_uint32.from_address(listing + members["layeredApiCount"].offset).value = 1
    ctypes.c_uint64.from_address(listing + members["pLayeredApis"].offset).value = layered
    with gpu.expect("PY-limit"):
        gpu.vkGetPhysicalDeviceProperties2(pProperties=properties)


@pytest.mark.parametrize("excess", [0, 1])
@pytest.mark.parametrize(("guards", "limit"), [("on", MAX_GUARDED_STRUCTURES), ("off", MAX_STRUCTURES)])
def test_the_most_structures(gpu_pool, guards, limit, excess):
    """The buffers share one array of binds, so that millions take little memory."""
    others = 2 + (guards == "off")  # the batch and the last buffer; Python counts the arguments too
    full, rest = divmod(limit + excess - others, 1 + (width := 10_000))
    with gpu_pool.gpu(Device(settings={"VK_PY_VALIDATION_GUARDS": guards})) as gpu:
        buffer = gpu.buffer(flags=vk.BUFFER_CREATE_SPARSE_BINDING_BIT)
        binds = gpu.pin(
            ctypes.string_at(gpu.pin(vk.SparseMemoryBind(size=1 << 16)), size_of("VkSparseMemoryBind")) * width
        )
        buffers = [{"buffer": buffer, "bindCount": count, "pBinds": binds} for count in [*[width] * full, rest]]
        with gpu.expect(*["PY-limit"] * excess) as findings:
            gpu.vkQueueBindSparse(gpu.queue(), [{"pBufferBinds": buffers}])
    assert all(each.severity == "warning" and "unchecked" in each.message for each in findings)


def test_a_huge_count_in_front_of_plenty_of_readable_memory(gpu):
    count = (MAX_ELEMENT_READS if gpu.guards == "off" else MAX_GUARDED_STRUCTURES) + 1
    with gpu.expect("PY-limit") as findings:
        gpu.vkFreeCommandBuffers(
            commandPool=gpu.command_pool(), commandBufferCount=count, pCommandBuffers=pages.writable(8 * count)
        )
    assert f"{MAX_ELEMENT_READS} elements" in findings[0].message


@pytest.mark.parametrize("count", [MAX_FINDINGS - 1, MAX_FINDINGS + 1])
def test_the_most_findings(gpu, count):
    with gpu.expect("VUID-vkResetFences-pFences-parameter") as findings:
        gpu.vkResetFences(fenceCount=count, pFences=pages.writable())
    assert len(findings) == min(count, MAX_FINDINGS)
