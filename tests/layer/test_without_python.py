"""A valid program loads no libpython, and settings that were read beforehand still hold at its first finding."""

import subprocess

import pytest

from tests.support import compile_c, libraries, loader_environment
from tests.support.command_line import NAMED, WRONG_TYPE

FILE = "vk_layer_settings.txt"
SETTINGS = f"py_validation.message_id_filter = {NAMED}\npy_validation.log_filename = vulkan.log\n"


@pytest.fixture
def logged(run, offender, tmp_path):
    def call(*steps, through=(), options=(), **variables):
        variables["XDG_DATA_HOME"] = tmp_path
        result = run(*options, "--", *through, *libraries.logging_to(tmp_path), offender, *steps, env=variables)
        return result, libraries.loaded_python(tmp_path)

    return call


@pytest.mark.parametrize(
    ("variables", "text", "needed"),
    [
        ({}, "khronos_validation.validate_sync = true", False),
        ({}, SETTINGS, True),
        ({"VK_PY_VALIDATION_REPORT_FLAGS": "error"}, "", True),
    ],
    ids=["another layer's file", "a file", "a variable"],
)
def test_without_run_only_settings_need_it(offender, tmp_path, variables, text, needed):
    (tmp_path / FILE).write_text(text)
    environment = loader_environment(XDG_DATA_HOME=tmp_path, **variables)
    command = *libraries.logging_to(tmp_path), offender, "allocate", "1"
    subprocess.run(command, env=environment, cwd=tmp_path, check=True)
    assert libraries.loaded_python(tmp_path) == needed


@pytest.mark.parametrize("place", [FILE, f"vulkan/settings.d/{FILE}"])
def test_under_run_not_even_they_do(logged, tmp_path, place):
    (tmp_path / place).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / place).write_text(SETTINGS, encoding="utf-16")
    result, loaded = logged("allocate", "1", options=["--block"], VK_PY_VALIDATION_DUPLICATE_MESSAGE_LIMIT=3)
    assert (result.status, loaded, (tmp_path / "vulkan.log").read_text()) == (0, False, "")


def test_nor_does_listening_to_the_khronos_layer(logged):
    result, loaded = logged(options=["--khronos"])
    assert (result.status, loaded) == (0, False), result.err


def test_they_hold_at_the_first_finding(logged, tmp_path):
    (tmp_path / FILE).write_text(SETTINGS)
    result, loaded = logged("named", "x", "threads", VK_PY_VALIDATION_DUPLICATE_MESSAGE_LIMIT=3)
    assert (result.counts, loaded) == ({WRONG_TYPE: 100}, True)
    assert (tmp_path / "vulkan.log").read_text().count(WRONG_TYPE) == 3


@pytest.mark.parametrize(
    "change",
    [
        "export VK_PY_VALIDATION_GUARD=off",
        f"echo py_validation.guard = off >> {FILE}",
        "export VK_LAYER_SETTINGS_PATH=x",
    ],
)
def test_what_a_script_sets_later_is_not_taken_on_trust(logged, tmp_path, change):
    (tmp_path / FILE).write_text(SETTINGS)
    result, _ = logged(through=["sh", "-c", f'{change}; exec "$@"', "sh"])
    assert result.status == 3, result.err


MOVES_ON = """#include "setup.h"
#include <unistd.h>
static VkBool32 heard(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                      const VkDebugUtilsMessengerCallbackDataEXT *data, void *word) {
    return printf("%s %s\\n", (char *)word, data->pMessageIdName) < 0 && severity && types;
}
int main(void) {
    const char *extension = "VK_EXT_debug_utils";
    VkDebugUtilsMessengerCreateInfoEXT messenger = {VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT, NULL, 0,
        VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT, heard, "heard"};
    VkInstanceCreateInfo info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, &messenger, .enabledExtensionCount = 1,
                                 .ppEnabledExtensionNames = &extension};
    vkCreateInstance(&info, NULL, &instance);
    messenger = (VkDebugUtilsMessengerCreateInfoEXT){0};
    new_device(instance);
    REQUIRE(!chdir("/") && !setenv("VK_PY_VALIDATION_MESSAGE_ID_FILTER", "*", 1));
    vkDestroyInstance(instance, NULL);
}
"""


def test_what_counts_is_what_the_instance_was_created_with(run, tmp_path):
    (tmp_path / FILE).write_text(SETTINGS)
    result, leak = run("--", compile_c(MOVES_ON, tmp_path)), "VUID-vkDestroyInstance-instance-00629"
    assert (result.counts, result.out) == ({leak: 1}, f"heard {leak}\n")
    assert leak in (tmp_path / "vulkan.log").read_text()
