"""Programs that we did not write give no false alarm on lavapipe."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from pyvalidation import layer
from tests.support import libraries
from tests.support.command_line import plain_environment
from tests.support.programs import LAYER

KHRONOS = "VK_LAYER_KHRONOS_validation"
KHRONOS_MANIFEST = Path("/usr/share/vulkan/explicit_layer.d/VkLayer_khronos_validation.json")
ZINK = {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "GALLIUM_DRIVER": "zink", "LIBGL_ALWAYS_SOFTWARE": "1"}
# Debian 12's vulkaninfo asks what a surface offers with a present mode, and names none.
KNOWN_FAULTS = {"vulkaninfo": {f"VUID-vkGetPhysicalDeviceSurfaceCapabilities2KHR-pNext-0777{n}" for n in (6, 7)}}
# The cubes of Debian 12 and 13 have two semaphores for presenting, which is too few once a third image is handed out.
REUSED_SEMAPHORE = "VUID-vkQueueSubmit-pSignalSemaphores-00067"
KNOWN_FAULTS |= {"vkcube": {REUSED_SEMAPHORE}, "vkcubepp": {REUSED_SEMAPHORE}}
ZINK_FAULTS = {
    "VUID-vkDestroyDevice-device-05137",
    "VUID-vkCmdSetColorBlendEnableEXT-attachmentCount-arraylength",
    "VUID-vkCmdSetColorBlendEquationEXT-attachmentCount-arraylength",
    "VUID-vkCmdSetColorWriteMaskEXT-attachmentCount-arraylength",
}
# It takes back a presentation's semaphore once a later submission has finished, which says nothing of the presentation.
# When the host keeps up with the device, that is before the image is acquired again.
RECYCLED = {"VUID-vkAcquireNextImageKHR-semaphore-01779", REUSED_SEMAPHORE}
SCENES = ("build", "texture", "shading", "bump", "effect2d", "desktop", "buffer", "ideas", "shadow", "refract")
GLMARK = ["glmark2", "-s", "64x64", *(word for scene in SCENES for word in ("-b", f"{scene}:duration=0.2"))]


@pytest.mark.parametrize(
    ("command", "at_work"),
    [
        (["vulkaninfo"], "vkCreateDevice"),
        (["vkcube", "--c", "100"], "vkQueuePresentKHR"),
        (["vkcubepp", "--c", "100"], "vkQueuePresentKHR"),
    ],
    ids=["vulkaninfo", "vkcube", "vkcubepp"],
)
def test_it_runs_clean_and_without_python(run, display, tmp_path, command, at_work):
    (tmp_path / "vk_layer_settings.txt").write_text("py_validation.report_flags = error")
    variables = display | {"VK_PY_VALIDATION_DUPLICATE_MESSAGE_LIMIT": 3}
    result = run("--", *libraries.logging_to(tmp_path), *command, driver=None, env=variables)
    assert set(result.counts) <= KNOWN_FAULTS.get(command[0], set()), result.err
    assert result.status == (REUSED_SEMAPHORE in result.counts)
    assert result.report["calls"][at_work]
    assert result.findings or not libraries.loaded_python(tmp_path)


def test_wgpu_chains_validation_features_without_their_extension(run):
    """It does so wherever the Khronos layer is installed, and breaks no other rule."""
    result = run("--", sys.executable, Path(__file__).with_name("compute.py"), driver=None)
    assert set(result.counts) <= {"VUID-VkInstanceCreateInfo-pNext-10243"}, result.err
    assert result.status == 0 and result.report["calls"]["vkCmdDispatch"]


@pytest.mark.parametrize("name", ["vkd3d-triangle", "vkd3d-gears"])
def test_direct3d_12_on_vkd3d(run, display, tmp_path, name):
    command = *libraries.logging_to(tmp_path), name
    result = run("--timeout", "8", "--", *command, driver=None, env=display)  # it runs until its window is closed
    assert result.findings == [], result.err
    assert result.report["calls"]["vkQueuePresentKHR"]
    assert not libraries.loaded_python(tmp_path)


def test_opengl_on_zink_breaks_only_rules_that_the_khronos_layer_confirms(run, display):
    """It leaks objects at exit, and sets blend state for 0 attachments, where the count must be above 0."""
    result = run("--", *GLMARK, driver=None, env=display | ZINK)
    assert "zink" in result.out and result.report["calls"]["vkCmdDrawMultiEXT"]
    second_opinion = plain_environment(**display, **ZINK, VK_INSTANCE_LAYERS=KHRONOS)
    verdict = subprocess.run(GLMARK, env=second_opinion, capture_output=True, text=True).stdout
    assert set(result.counts) <= ZINK_FAULTS | RECYCLED, result.err
    # Debian's Khronos layer has older identifiers for these, or none.
    complaints = "\n".join(line for line in verdict.splitlines() if "than 0" in line or "not been destroyed" in line)
    unconfirmed = [each for each in result.findings if each["command"] not in complaints]
    assert {each["vuid"] for each in unconfirmed} <= RECYCLED


def test_vkcube_stages_into_an_image_that_is_both_preinitialized_and_optimal(run, display):
    """Vulkan forbade that after Debian's vkcube and Khronos layer were made."""
    result = run("--", "vkcube", "--c", "20", "--use_staging", driver=None, env=display)
    assert set(result.counts) <= {"VUID-VkImageCreateInfo-initialLayout-12478", REUSED_SEMAPHORE}, result.err
    assert result.report["calls"]["vkCmdCopyBufferToImage"]


def test_the_mistakes_that_vkcube_makes_on_request(run, display):
    result = run("--", "vkcube", "--c", "5", "--force_errors", driver=None, env=display)
    requested = {"VUID-VkFenceCreateInfo-sType-sType", "VUID-VkImageViewCreateInfo-pNext-pNext"}
    assert set(result.counts) - {REUSED_SEMAPHORE} == requested


@pytest.mark.parametrize("order", [(LAYER, KHRONOS), (KHRONOS, LAYER)], ids=["above", "below"])
@pytest.mark.parametrize("command", [["vulkaninfo"], ["vkcube", "--c", "100"]], ids=["vulkaninfo", "vkcube"])
def test_stacked_with_the_khronos_layer(display, tmp_path, order, command):
    (tmp_path / KHRONOS_MANIFEST.name).symlink_to(KHRONOS_MANIFEST)
    folders = {LAYER: str(layer.MANIFEST.parent), KHRONOS: str(tmp_path)}
    stack = {"VK_INSTANCE_LAYERS": ":".join(order), "VK_LAYER_PATH": ":".join(map(folders.get, order))}
    environment = plain_environment(**display, **stack, VK_LOADER_DEBUG="layer")
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    said = done.stdout + done.stderr
    assert done.returncode == 0 and "pyvalidation: " not in said
    assert set(re.findall(r"VUID-[\w-]+", said)) <= KNOWN_FAULTS.get(command[0], set())
    from_the_top = done.stderr.partition("layer callstack setup to:")[2]
    assert 0 < from_the_top.index(order[0]) < from_the_top.index(order[1])
