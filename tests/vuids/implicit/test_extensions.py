"""Commands, enumerants and bits of what is not enabled."""

import pytest

from tests.support import Device, compile_c, row, rows, twin, valid, vk

ALL = vk.SHADER_STAGE_ALL


@rows(
    row("addressModeU-parameter", device=twin(Device(), Device(bare=True, api=(1, 0), limits={"apiVersion": 1 << 22}))),
    owners="VkSamplerCreateInfo",
)
def test_an_enumerant_of_a_newer_version(gpu, owner):
    gpu.sampler(addressModeU=vk.SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE)


@rows(
    row("magFilter-parameter", device=Device(bare=True), says=["VK_FILTER_CUBIC_EXT", "VK_EXT_filter_cubic"]),
    valid("by its former name", device=Device(bare=True, enable="VK_IMG_filter_cubic")),
    owners="VkSamplerCreateInfo",
)
def test_an_enumerant_of_an_extension(gpu, owner):
    gpu.sampler(magFilter=vk.FILTER_CUBIC_EXT)


@rows(
    row("stageFlags-parameter", stages=vk.SHADER_STAGE_MESH_BIT_EXT, says="VK_EXT_mesh_shader"),
    row("stageFlags-parameter", stages=twin(ALL, ALL | 1 << 31), says="does not define"),
    row("stageFlags-parameter", stages=1 << 30),
    valid("all but one", stages=ALL & ~vk.SHADER_STAGE_FRAGMENT_BIT),
    owners="VkPushConstantRange",
    device=Device(bare=True),
)
def test_bits(gpu, owner, stages=vk.SHADER_STAGE_ALL_GRAPHICS):
    gpu.pipeline_layout(pPushConstantRanges=[{"stageFlags": stages, "size": 4}])


def test_a_query_may_ask_about_anything_since_maintenance5(gpu):
    gpu.driver.fail("vkGetPhysicalDeviceFormatProperties", vk.SUCCESS)
    assert gpu.vkGetPhysicalDeviceFormatProperties(0x7FFFFFF0).bufferFeatures == 0


@pytest.mark.device(bare=True, api=(1, 0))
@pytest.mark.parametrize(
    ("command", "needs"), [("vkTrimCommandPool", "VK_VERSION_1_1"), ("vkTrimCommandPoolKHR", "VK_KHR_maintenance1")]
)
def test_a_command_of_what_is_not_enabled(gpu, monkeypatch, command, needs):
    """A program gets such a function from vkGetInstanceProcAddr, or from another device."""
    monkeypatch.setitem(gpu._functions, command, gpu.another(Device(), new_instance=True).function(command))
    with gpu.expect("PY-missing-extension") as findings:
        gpu.call(command, gpu.command_pool())
    assert needs in findings[0].message


NAMES_IF_IT_CAN = """
#include "setup.h"
int main(void) {
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
    REQUIRE(vkCreateInstance(&info, NULL, &instance) == VK_SUCCESS);
    device = new_device(instance);
    VkDebugUtilsObjectNameInfoEXT name = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, NULL, VK_OBJECT_TYPE_DEVICE, (uint64_t)device, "main"};
    VkResult (*set_name)(VkDevice, const void *) = (void *)vkGetDeviceProcAddr(device, "vkSetDebugUtilsObjectNameEXT");
    if (set_name) set_name(device, &name), puts("named");
    stop();
}
"""


def test_a_debugging_command_that_the_loader_should_have_withheld_fails_no_run(run, tmp_path):
    result = run("--", compile_c(NAMES_IF_IT_CAN, tmp_path))
    expected = [("PY-missing-extension", "warning")] if "named" in result.out else []
    assert (result.status, [(each["vuid"], each["severity"]) for each in result.findings]) == (0, expected)
