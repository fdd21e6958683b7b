"""Hearing the layer below. talker.c stands in for it, so that a test can choose what it says."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from pyvalidation import layer
from pyvalidation.tools.builder.workspace import C_SOURCES, RUNTIME
from tests.support import compile_c
from tests.support.command_line import WRONG_TYPE, plain_environment
from tests.support.programs import LAYER

KHRONOS = "VK_LAYER_KHRONOS_validation"
NEWER = "VUID-VkBufferCreateInfo-size-99999"


@pytest.fixture(scope="module")
def talker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("talker")
    source, flags = Path(__file__).parent / "programs/talker.c", ("-shared", "-fPIC", f"-I{C_SOURCES}", f"-I{RUNTIME}")
    library = compile_c(source, folder, *flags, name="libVkLayer_khronos_validation.so")
    described = {"name": KHRONOS, "type": "GLOBAL", "library_path": str(library), "api_version": "1.4.0"}
    described |= {"implementation_version": "1", "description": ""}
    (folder / "talker.json").write_text(json.dumps({"file_format_version": "1.2.0", "layer": described}))
    return folder


@pytest.fixture
def fold(run, talker):
    def call(says, *command, **variables):
        variables |= {"VK_LAYER_PATH": talker, "TALKER_SAYS": says}
        return run("--khronos", "--timeout", "60", "--", *command, env=variables)

    return call


@pytest.mark.parametrize(
    ("says", "counts"),
    [(WRONG_TYPE, {WRONG_TYPE: 1}), (NEWER, {WRONG_TYPE: 1, NEWER: 1})],
    ids=["the same", "unknown to us"],
)
def test_only_what_we_have_reported_too_is_dropped(fold, offender, says, counts):
    assert fold(says, offender, "wrong-type").counts == counts


def test_its_finding_outlasts_a_crash_in_that_call(fold, offender):
    result = fold(NEWER, offender, "wrong-type", TALKER_ABORTS=1)
    assert (result.status, result.counts[NEWER]) == (128 + signal.SIGABRT, 1)


TWO_BINDINGS = """import ctypes, sys, threading
def work(library):
    for _ in range(50):
        library.mistake()
releasing, holding = ctypes.CDLL(sys.argv[1]), ctypes.PyDLL(sys.argv[1])
releasing.open_device()
threads = [threading.Thread(target=work, args=[each]) for each in (releasing, holding)]
[each.start() for each in threads]
[each.join() for each in threads]
releasing.close_device()
"""


def test_a_thread_that_waits_for_its_mutex_with_the_interpreter_lock_held_is_no_deadlock(fold, program):
    result = fold(NEWER, sys.executable, "-c", TWO_BINDINGS, program("library.c", "-shared", "-fPIC"))
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 100, NEWER: 100}), result.err
    (theirs,) = (each for each in result.findings if each["layer"] == "khronos")
    assert (theirs["command"], theirs["message"], theirs["source"]["line"]) == ("vkCreateBuffer", "from below", 4)
    assert theirs["objects"][0]["name"] == "named below"


def test_a_run_in_which_it_stands_above_ours_does_not_pass(fold, offender, talker):
    """A loader settings file does that, whatever the variables say. Here a script stands in for the file."""
    order = f"VK_INSTANCE_LAYERS={KHRONOS}:{LAYER}", f"VK_LAYER_PATH={talker}:{layer.MANIFEST.parent}"
    result = fold(NEWER, "env", *order, offender)
    assert result.status == 3
    assert "vk_loader_settings.json" in result.report["problems"][0]


TOO_NEW = """#include "setup.h"
int main(void) {
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
    VkPhysicalDeviceFeatures2 features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
    VkPhysicalDevice gpu;
    vkCreateInstance(&info, NULL, &instance);
    vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &gpu);
    vkGetPhysicalDeviceFeatures2(gpu, &features);
    stop();
}
"""


def test_a_command_of_a_later_version_is_shown_once_beside_the_installed_layer(run, tmp_path):
    offender = compile_c(TOO_NEW, tmp_path)
    alone = subprocess.run([offender], env=plain_environment(VK_INSTANCE_LAYERS=KHRONOS), capture_output=True)
    assert b"Validation Error" in alone.stdout
    assert run("--khronos", "--", offender, driver="system").counts == {"PY-missing-extension": 1}
