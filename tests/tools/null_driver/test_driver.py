"""The null driver, through the loader and with no layer."""

import ctypes
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from pyvalidation.tools.null_driver import LIBRARY
from tests.support import Family, MemoryType, VulkanError, compile_c, loader_environment, pages, registry, vk
from tests.support.structures import Struct

pytestmark = pytest.mark.device(layer=False)


def mapping_of(address):
    """The permissions of the mapping that holds an address, or None."""
    with open("/proc/self/maps") as maps:
        for span, permissions, *_ in map(str.split, maps):
            start, end = (int(bound, 16) for bound in span.split("-"))
            if start <= address < end:
                return permissions
    return None


def properties(gpu, *names):
    return gpu.vkGetPhysicalDeviceProperties2(pProperties={"pNext": [Struct(name) for name in names]})


def test_vulkaninfo_runs():
    run = subprocess.run(["vulkaninfo"], env=loader_environment(layer=False), capture_output=True, check=True)
    assert run.stdout.count(b"pyvalidation null driver") >= 2


def test_a_c_program_sees_two_gpus(tmp_path):
    source = """#include "vulkan.h"
    int main(void) {
        VkInstance instance;
        uint32_t count = 0;
        vkCreateInstance(&(VkInstanceCreateInfo){.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO}, NULL, &instance);
        vkEnumeratePhysicalDevices(instance, &count, NULL);
        return count;
    }"""
    assert subprocess.run(compile_c(source, tmp_path), env=loader_environment(layer=False)).returncode == 2


def test_steering_needs_no_build_tools():
    script = "import sys, pyvalidation.tools.null_driver.steering; sys.exit(bool({'lxml', 'cffi'} & {*sys.modules}))"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_every_command_has_an_entry_point():
    get = ctypes.CDLL(str(LIBRARY)).vk_icdGetInstanceProcAddr
    get.restype = ctypes.c_void_p
    assert [name for name, _ in registry.entry_points if not get(None, name.encode())] == []


def test_every_device_extension_is_offered(gpu):
    gpu.driver.offer("VK_KHR_portability_subset")
    offered = {each.extensionName for each in gpu.vkEnumerateDeviceExtensionProperties()}
    assert offered == {name for name, extension in registry.extensions.items() if not extension.instance}


def test_every_feature_is_offered(gpu):
    chain = [Struct(name) for name in registry.structs["VkPhysicalDeviceFeatures2"].extended_by]
    result = gpu.vkGetPhysicalDeviceFeatures2(pFeatures={"pNext": chain})
    assert len(result.pNext) == len(chain)
    assert [name for each in (result.features, *result.pNext) for name, value in each.items() if not value] == []


def test_every_limit_can_be_broken(gpu):
    result = properties(gpu, *registry.structs["VkPhysicalDeviceProperties2"].extended_by)
    for each in (result.properties.limits, *result.pNext):
        for name, value in each.items():
            assert value or not name.startswith("max"), name
            if name.endswith("Alignment") and "SingleTexel" not in name:
                assert value > 1 and value.bit_count() == 1, name


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("maxImageArrayLayers", 2048),
        ("maxPerStageDescriptorUpdateAfterBindSamplers", 500_000),
        ("maxDescriptorSetUpdateAfterBindSampledImages", 500_000),
        ("maxPerStageUpdateAfterBindResources", 500_000),
    ],
)
def test_limits_that_programs_take_for_granted(gpu, name, least):
    assert gpu.driver.limit(name) >= least


def test_a_handle_type_is_compatible_with_none_of_another_platform(gpu):
    kind = vk.EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT
    answer = gpu.vkGetPhysicalDeviceExternalBufferProperties(usage=1, handleType=kind)
    assert (
        answer.externalMemoryProperties.compatibleHandleTypes == kind | vk.EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT
    )


def test_a_changed_limit_changes_under_every_spelling(gpu):
    gpu.driver.set_limit("maxBufferSize", 77)
    result = properties(gpu, "VkPhysicalDeviceMaintenance4Properties", "VkPhysicalDeviceVulkan13Properties")
    assert [each.maxBufferSize for each in result.pNext] == [77, 77]


def test_a_short_enumeration_is_incomplete(gpu):
    assert len(gpu.vkEnumerateDeviceExtensionProperties(pProperties=[{}] * 2)) == 2
    assert gpu.result == vk.INCOMPLETE


def test_a_command_newer_than_the_loader_arrives(gpu):
    assert len(gpu.vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR()) == 1


def test_both_forms_list_the_queue_families(gpu):
    families = gpu.vkGetPhysicalDeviceQueueFamilyProperties()
    assert [each.queueFamilyProperties for each in gpu.vkGetPhysicalDeviceQueueFamilyProperties2()] == families
    assert len(families) == len(Family)
    assert families[Family.TRANSFER].queueFlags == vk.QUEUE_TRANSFER_BIT


def test_the_group_has_two_gpus(gpu):
    (group,) = gpu.vkEnumeratePhysicalDeviceGroups()
    assert set(group.physicalDevices[: group.physicalDeviceCount]) == set(gpu.physical_devices)


def test_created_handles_are_fresh_and_retrieved_ones_stable(gpu):
    first = gpu.event()
    gpu.destroy(first)
    assert gpu.event() != first
    assert gpu.queue() == gpu.queue() != gpu.queue(index=1)
    assert gpu.vkGetPhysicalDeviceDisplayPropertiesKHR()[0].display == gpu.vkGetDisplayPlaneSupportedDisplaysKHR(0)[0]


def test_threads_leave_no_object_behind(gpu):
    def cycle(_):
        commands = gpu.command_buffer()
        gpu.function("vkDestroyCommandPool")(gpu.device, commands.pool, 0)
        return commands.pool

    before = gpu.driver.live_objects()
    with ThreadPoolExecutor(4) as threads:
        assert len(set(threads.map(cycle, range(600)))) == 600
    assert gpu.driver.live_objects() == before
    gpu.created.clear()


def test_foreign_handles_are_harmless(gpu):
    gpu.vkDestroyBuffer(0xDEADBEEF)
    assert gpu.vkGetImageMemoryRequirements(pages.unreadable()).size == 0
    assert gpu.vkMapMemory(0x1234, 0, 4, check=False) == 0


def test_memory_keeps_its_contents_across_a_placed_map(gpu):
    memory, place = gpu.memory(), pages.unreadable(1 << 16)
    placed = {"flags": vk.MEMORY_MAP_PLACED_BIT_EXT, "pNext": vk.MemoryMapPlacedInfoEXT(pPlacedAddress=place)}
    assert gpu.vkMapMemory2(memory=memory, size=vk.WHOLE_SIZE, **placed) == place
    ctypes.memmove(place + 8, b"kept", 4)
    gpu.vkUnmapMemory2(memory=memory, flags=vk.MEMORY_UNMAP_RESERVE_BIT_EXT)
    assert ctypes.string_at(gpu.vkMapMemory(memory, 8, 4), 4) == b"kept"


@pytest.mark.parametrize(("dropped", "permissions"), [(False, "---p"), (True, None)])
def test_a_reserving_unmap(gpu, dropped, permissions):
    memory = gpu.memory()
    address = gpu.vkMapMemory(memory, 0, vk.WHOLE_SIZE)
    if dropped:
        gpu.driver.drop_reservations()
    gpu.vkUnmapMemory2(memory=memory, flags=vk.MEMORY_UNMAP_RESERVE_BIT_EXT)
    assert mapping_of(address) == permissions


def test_an_imported_host_pointer_is_the_memory(gpu):
    host = pages.writable(1 << 16)
    memory = gpu.memory(pNext=vk.ImportMemoryHostPointerInfoEXT(handleType=0x80, pHostPointer=host))
    assert gpu.vkMapMemory(memory, 16, 4) == host + 16


def test_an_import_takes_the_descriptor_over(gpu):
    fd = gpu.vkGetMemoryFdKHR(memory=gpu.memory(), handleType=1)
    os.fstat(fd)
    gpu.memory(pNext=vk.ImportMemoryFdInfoKHR(handleType=1, fd=fd))
    with pytest.raises(OSError):
        os.fstat(fd)


def test_requirements_agree_in_every_form(gpu):
    image = gpu.image(mipLevels=2)
    expected = gpu.requirements(image)
    assert expected.size == (64 * 64 + 32 * 32) * 4
    assert not expected.memoryTypeBits >> MemoryType.LAZILY_ALLOCATED & 1
    assert gpu.vkGetImageMemoryRequirements2(image=image).memoryRequirements == expected
    assert gpu.vkGetDeviceImageMemoryRequirements(pCreateInfo=image.info).memoryRequirements == expected
    gpu.driver.set_memory_requirements(alignment=4096)
    assert gpu.requirements(gpu.buffer()).size == 4096


def test_buffer_addresses_follow_their_bindings(gpu):
    memory = gpu.memory()
    assert gpu.address(gpu.bind(gpu.buffer(), memory, 512)) - gpu.address(gpu.bind(gpu.buffer(), memory)) == 512


def test_formats_can_be_overridden(gpu):
    depth, attachment = vk.FORMAT_D32_SFLOAT, vk.FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT
    assert gpu.vkGetPhysicalDeviceFormatProperties(depth).optimalTilingFeatures & attachment
    gpu.driver.set_format_features(depth, remove=attachment)
    gpu.driver.set_image_format(depth, maxMipLevels=3)
    assert not gpu.vkGetPhysicalDeviceFormatProperties2(depth).formatProperties.optimalTilingFeatures & attachment
    assert gpu.vkGetPhysicalDeviceImageFormatProperties(depth, 1, 0, 1).maxMipLevels == 3


def test_held_submissions_finish_in_order(gpu):
    timeline, event, commands = gpu.timeline(), gpu.event(), gpu.recording()
    gpu.vkCmdSetEvent(commands, event, 1)
    first, second = gpu.held_submission(signal=[(timeline, 5)]), gpu.held_submission(gpu.end(commands))
    assert gpu.vkWaitForFences([first], True, 0) == vk.TIMEOUT
    gpu.driver.release(1)
    assert (gpu.vkGetFenceStatus(first), gpu.vkGetFenceStatus(second)) == (vk.SUCCESS, vk.NOT_READY)
    assert (gpu.vkGetSemaphoreCounterValue(timeline), gpu.vkGetEventStatus(event)) == (5, vk.EVENT_RESET)
    gpu.finish(second)
    assert gpu.vkGetEventStatus(event) == vk.EVENT_SET


def test_a_submission_waits_for_its_timeline_value(gpu):
    timeline, fence = gpu.timeline(), gpu.fence()
    gpu.submit(wait=[(timeline, 1)], fence=fence)
    assert gpu.vkGetFenceStatus(fence) == vk.NOT_READY
    gpu.vkSignalSemaphore(semaphore=timeline, value=1)
    assert gpu.vkGetFenceStatus(fence) == vk.SUCCESS


def test_a_deferred_operation_outlasts_an_idle_join(gpu):
    operation = gpu.vkCreateDeferredOperationKHR()
    assert gpu.vkCopyMicromapEXT(operation) == vk.OPERATION_NOT_DEFERRED_KHR
    gpu.driver.defer("vkCopyMicromapEXT")
    gpu.driver.fail("vkDeferredOperationJoinKHR", vk.THREAD_IDLE_KHR)
    assert gpu.vkCopyMicromapEXT(operation) == vk.OPERATION_DEFERRED_KHR
    assert gpu.vkDeferredOperationJoinKHR(operation) == vk.THREAD_IDLE_KHR
    assert gpu.vkGetDeferredOperationResultKHR(operation) == vk.NOT_READY
    gpu.driver.complete(operation, vk.ERROR_OUT_OF_HOST_MEMORY)
    assert gpu.vkGetDeferredOperationResultKHR(operation, check=False) == vk.ERROR_OUT_OF_HOST_MEMORY


def test_a_batch_fails_in_part(gpu):
    gpu.driver.fail("vkCreateComputePipelines", vk.PIPELINE_COMPILE_REQUIRED, only=[1])
    assert [bool(each) for each in gpu.vkCreateComputePipelines(0, [{}] * 3)] == [True, False, True]


def test_one_call_fails_and_a_lost_device_stays_lost(gpu):
    gpu.driver.fail("vkCreateEvent", vk.ERROR_OUT_OF_HOST_MEMORY)
    with pytest.raises(VulkanError, match="OUT_OF_HOST_MEMORY"):
        gpu.event()
    assert gpu.event()
    gpu.driver.lose_device()
    assert [gpu.submit(check=False) for _ in range(2)] == [vk.ERROR_DEVICE_LOST] * 2


def test_a_repeated_handle_lives_until_its_last_destruction(gpu):
    first = gpu.fence(signaled=True)
    gpu.driver.repeat_handle()
    assert gpu.fence(signaled=True) == first
    gpu.destroy(first)
    assert gpu.vkGetFenceStatus(first) == vk.SUCCESS


def test_arguments_are_recorded(gpu):
    commands = gpu.recording()
    gpu.vkCmdDispatchBaseKHR(commands, 1, 2, 3, 4, 5, 6)
    assert gpu.driver.calls("vkCmdDispatchBase") == 1
    assert gpu.driver.arguments("vkCmdDispatchBase")[:7] == [commands, 1, 2, 3, 4, 5, 6]


def test_a_protected_queue_is_another_queue(gpu):
    assert gpu.queue(protected=True) != gpu.queue()


def test_a_paused_call_stays_in_the_driver(gpu):
    event = gpu.event()
    gpu.driver.pause("vkSetEvent")
    with ThreadPoolExecutor(1) as thread:
        thread.submit(gpu.vkSetEvent, event)
        gpu.driver.await_pause()
        status = gpu.vkGetEventStatus(event)
        gpu.driver.resume()
    assert (status, gpu.vkGetEventStatus(event)) == (vk.EVENT_RESET, vk.EVENT_SET)


def test_a_hidden_command_has_no_address(gpu):
    gpu.driver.offer("vkGetMemoryWin32HandleNV", False)
    assert not gpu.vkGetDeviceProcAddr("vkGetMemoryWin32HandleNV")


def test_a_swapchain_lends_each_image_once(gpu):
    swapchain = gpu.swapchain()
    assert [gpu.vkAcquireNextImageKHR(swapchain, 0) for _ in swapchain.images] == [0, 1, 2]
    gpu.vkAcquireNextImageKHR(swapchain, 0)
    assert gpu.result == vk.NOT_READY
    gpu.vkQueuePresentKHR(gpu.queue(), pSwapchains=[swapchain], pImageIndices=[1])
    assert gpu.vkAcquireNextImageKHR(swapchain, 0) == 1
