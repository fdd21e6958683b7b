"""Larger programs, as Debian testing has them. They take minutes, so they run only when named:

apt-get install mpv gtk-4-examples ffmpeg godot llama.cpp-tests libggml0-backend-vulkan
pytest tests/programs/larger.py
"""

import shutil
from pathlib import Path

import pytest

MPV = "mpv --no-config --vo=gpu-next --gpu-api=vulkan --gpu-sw=yes --ao=null --frames=5 av://lavfi:testsrc=size=160x120"
GTK = "env GSK_RENDERER=vulkan GDK_VULKAN_DEVICE=0 GTK_A11Y=none gtk4-demo --run=fishbowl --autoquit"
FILTERS = "format=rgba,hwupload,gblur_vulkan,hflip_vulkan,hwdownload,format=rgba"
FFMPEG = f"ffmpeg -init_hw_device vulkan -f lavfi -i testsrc=size=160x120 -frames:v 3 -vf {FILTERS} -f null -"
FFMPEG_FAULTS = {
    "VUID-VkImageMemoryBarrier2-image-09118",
    "VUID-StandaloneSpirv-StorageImageArrayDynamicIndexing-10130",
}
GODOT = "godot --path godot --rendering-driver vulkan --audio-driver Dummy --quit-after 4 --rendering-method"
# It loads depth that the last render pass has stored, with no barrier. The Khronos layer agrees.
GODOT_HAZARDS = {"SYNC-HAZARD-READ-AFTER-WRITE"}
LLAMA = "env GGML_VK_VISIBLE_DEVICES=0 {backend_tests} test -o GELU,RMS_NORM"


@pytest.mark.parametrize(
    ("command", "at_work", "faults"),
    [
        pytest.param(MPV, "vkQueuePresentKHR", set(), id="mpv"),
        pytest.param(GTK, "vkQueuePresentKHR", set(), id="gtk"),
        pytest.param(FFMPEG, "vkCmdDispatch", FFMPEG_FAULTS, id="ffmpeg"),
        pytest.param(f"{GODOT} mobile", "vkCmdDrawIndexed", GODOT_HAZARDS, id="godot mobile"),
        pytest.param(f"{GODOT} forward_plus", "vkCmdDrawIndexed", GODOT_HAZARDS, id="godot forward"),
        pytest.param(LLAMA, "vkCmdDispatch", {"VUID-VkInstanceCreateInfo-pNext-10242"}, id="llama.cpp"),
    ],
)
def test_it_has_only_the_known_faults(run, display, tmp_path, command, at_work, faults):
    shutil.copytree(Path(__file__).with_name("godot"), tmp_path / "godot")
    backend_tests = next(Path("/usr/libexec").glob("*/llama.cpp-tests/test-backend-ops"), "test-backend-ops")
    result = run("--hazards", "--", *command.format(backend_tests=backend_tests).split(), driver=None, env=display)
    assert (result.status, set(result.counts)) == (faults == GODOT_HAZARDS, faults), result.err
    assert result.report["calls"][at_work]
