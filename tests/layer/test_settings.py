import json
import re
import signal
import subprocess
import zlib
from pathlib import Path

import pytest
import xxhash

from pyvalidation import layer
from pyvalidation.layer import message_numbers, settings
from tests.support import Device, compile_c, loader_environment, vk
from tests.support.command_line import NAMED, PROMOTED, WRONG_TYPE
from tests.support.programs import LAYER

PAGE = Path(__file__).parents[2] / "docs" / "settings.md"
CLEAN = "# ours\npy_validation.duplicate_message_limit = 3\npy_validation.report_flags = error\nother.key = 1\n"


@pytest.fixture
def offend(offender, tmp_path):
    def call(*steps, **chosen):
        variables = {f"VK_PY_VALIDATION_{key.upper()}": value for key, value in chosen.items()}
        environment = loader_environment(XDG_DATA_HOME=tmp_path, **variables)
        return subprocess.run([offender, *steps], env=environment, cwd=tmp_path, capture_output=True, text=True)

    return call


@pytest.mark.parametrize(
    ("chosen", "shown"),
    [
        ({}, 10),
        ({"duplicate_message_limit": 3}, 3),
        ({"duplicate_message_limit": 0}, 100),
        ({"enable_message_limit": "false"}, 100),
        ({"report_flags": "warn,perf"}, 0),
        ({"debug_action": "VK_DBG_LAYER_ACTION_IGNORE"}, 0),
        ({"guards": "off"}, 10),
    ],
)
def test_how_many_of_a_hundred_findings_are_logged(offend, chosen, shown):
    assert offend("threads", **chosen).stderr.count(f"error: {WRONG_TYPE}") == shown


def test_the_environment_is_over_the_file(offend, tmp_path):
    (tmp_path / "vk_layer_settings.txt").write_text(CLEAN)
    assert offend("threads").stderr.count(WRONG_TYPE) == 3
    assert offend("threads", duplicate_message_limit=5).stderr.count(WRONG_TYPE) == 5


def test_the_file_is_over_the_application(tmp_path):
    (tmp_path / "vk_layer_settings.txt").write_text(CLEAN)
    asked = {"duplicate_message_limit": "7", "guards": "off", "of_a_later_version": "1"}
    chosen, problems = settings.load({"VK_LAYER_SETTINGS_PATH": str(tmp_path)}, asked)
    assert (chosen.duplicate_message_limit, chosen.guards, problems) == (3, "off", [])


@pytest.mark.parametrize("addressee", [LAYER, "VK_LAYER_other"])
def test_the_application_can_choose_settings(gpu, addressee):
    mistake = "VUID-VkInstanceCreateInfo-flags-parameter"
    setting = {
        "pLayerName": addressee,
        "pSettingName": "message_id_filter",
        "type": vk.LAYER_SETTING_TYPE_STRING_EXT,
        "valueCount": 1,
        "pValues": gpu.pin([gpu.pin(mistake.encode() + b"\0")], "uint64_t"),
    }
    info = gpu.instance_info(flags=1 << 20)
    info["pNext"] = [*info["pNext"], vk.LayerSettingsCreateInfoEXT(pSettings=[setting])]
    with gpu.expect(*[mistake] * (addressee != LAYER)):
        gpu.vkCreateInstance(info)


def test_a_filter_takes_identifiers_and_former_spellings(offend):
    muted = f"{WRONG_TYPE},VUID-VkBufferMemoryRequirementsInfo2KHR-*"
    log = offend("wrong-type", "promoted", "named", "x", message_id_filter=muted).stderr
    assert NAMED in log and WRONG_TYPE not in log and PROMOTED not in log


def test_a_filter_takes_the_numbers_that_the_khronos_layer_prints(offender, offend):
    said = subprocess.run(
        [offender, "wrong-type"],
        env=loader_environment(layer=False, VK_INSTANCE_LAYERS="VK_LAYER_KHRONOS_validation"),
        capture_output=True,
        text=True,
    ).stdout
    number = int(re.search(rf"{WRONG_TYPE} \].*?MessageID = (0x\w+)", said, re.DOTALL)[1], 16)
    former = zlib.crc32(WRONG_TYPE.encode()) >> 1
    for spelling in (hex(number), number, number - (1 << 32), former, f"{former:#010X}"):
        assert offend("wrong-type", message_id_filter=spelling).stderr == ""
    assert WRONG_TYPE in offend("wrong-type", message_id_filter=number + 1).stderr


def test_xxh32_agrees_with_the_library_at_every_length():
    for data in (bytes(range(200, 200 + length)) for length in range(50)):
        assert message_numbers.xxh32(data, 8) == xxhash.xxh32_intdigest(data, 8)


@pytest.mark.parametrize("actions", ["FAIL", "VK_DBG_LAYER_ACTION_FAIL,VK_DBG_LAYER_ACTION_IGNORE"])
def test_fail_keeps_a_faulty_call_from_the_driver_past_the_limit_too(gpu_pool, actions):
    chosen = {"VK_PY_VALIDATION_DEBUG_ACTION": actions, "VK_PY_VALIDATION_DUPLICATE_MESSAGE_LIMIT": "1"}
    with gpu_pool.gpu(Device(settings=chosen)) as gpu:
        before = gpu.driver.calls("vkCreateBuffer")
        with gpu.expect(WRONG_TYPE, forward=True):
            for _ in range(3):
                gpu.vkCreateBuffer(sType=vk.STRUCTURE_TYPE_IMAGE_CREATE_INFO, size=64, usage=1, check=False)
                assert gpu.result == vk.ERROR_VALIDATION_FAILED_EXT
        gpu.buffer()
        assert gpu.driver.calls("vkCreateBuffer") == before + 1


BAD_POINTER = """#include "setup.h"
int main(void) {
    VkBuffer buffer;
    start();
    for (int i = 0; i < 20; i++) vkCreateBuffer(device, (void *)8, NULL, &buffer);
    stop();
}
"""


def test_with_block_a_bad_pointer_does_not_end_in_a_crash(run, tmp_path):
    program, found = compile_c(BAD_POINTER, tmp_path), "VUID-vkCreateBuffer-pCreateInfo-parameter"
    crashed, blocked = run("--", program), run("--block", "--", program)
    assert (crashed.status, crashed.counts) == (128 + signal.SIGSEGV, {found: 1})
    assert (blocked.status, blocked.counts) == (1, {found: 20})


@pytest.mark.parametrize("unrelated", [b"khronos_validation.log_filename = caf\xe9", b"# py_validation.guards = off"])
def test_another_layers_file_does_not_hide_configurators(offend, tmp_path, unrelated):
    (tmp_path / "vulkan/settings.d").mkdir(parents=True)
    (tmp_path / "vulkan/settings.d/vk_layer_settings.txt").write_text(CLEAN)
    (tmp_path / "vk_layer_settings.txt").write_bytes(unrelated)
    log = offend("threads").stderr
    assert log.count(WRONG_TYPE) == 3 and "pyvalidation: " not in log


def test_a_mistyped_filter_gets_a_suggestion(offend):
    assert f"did you mean '{WRONG_TYPE}'" in offend(message_id_filter=WRONG_TYPE.replace("ff", "f")).stderr


def test_the_log_can_be_a_file_or_standard_output(offend, tmp_path):
    assert offend("wrong-type", log_filename="log.txt").stderr == ""
    assert WRONG_TYPE in (tmp_path / "log.txt").read_text()
    assert WRONG_TYPE in offend("wrong-type", log_filename="stdout").stdout


def test_break_stops_in_a_debugger(offend):
    assert offend("wrong-type", debug_action="VK_DBG_LAYER_ACTION_BREAK").returncode == -signal.SIGTRAP


def test_application_text_cannot_forge_a_line_of_the_log(offend):
    log = offend("named", "a\nerror: forged\x1b[2J").stderr
    assert "a\\nerror: forged\\x1b[2J" in log and "\nerror: forged" not in log


def test_a_bad_setting_fails_the_run(run, offender):
    result = run("--", offender, env={"VK_PY_VALIDATION_GUARD": "off"})
    assert result.status == 3
    assert "there is no setting 'guard'; did you mean 'guards'?" in result.err


def load(tmp_path, data):
    (tmp_path / "vk_layer_settings.txt").write_bytes(data)
    return settings.load({"VK_LAYER_SETTINGS_PATH": str(tmp_path)}, {})


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", " \t\n\n  ").encode(),
        CLEAN.upper().encode(),
        CLEAN.replace("= error", '= "error" # only').encode(),
        CLEAN.replace("= 3", "= 3# a comment").encode(),
        CLEAN.replace("= 3", "= 0x3").encode(),
    ],
)
def test_a_file_as_people_save_it(tmp_path, data):
    assert load(tmp_path, data) == (settings.Settings(duplicate_message_limit=3, report_flags={"error"}), [])


def test_values_of_the_khronos_layer_and_a_path_with_a_number_sign(tmp_path):
    lines = "report_flags = verbose,info#all", "duplicate_message_limit = 0x10", "log_filename = run#1.log # here"
    chosen, problems = load(tmp_path, "".join(f"py_validation.{line}\n" for line in lines).encode())
    expected = settings.Settings(report_flags={"verbose", "info"}, duplicate_message_limit=16, log_filename="run#1.log")
    assert (chosen, problems) == (expected, [])


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("= 3", "= three", ":2: duplicate_message_limit: 'three' is not a whole number"),
        ("= 3", "3", ":2: '=' is missing"),
        ("report_flags", "report_flag", ":3: there is no setting 'report_flag'; did you mean 'report_flags'?"),
        ("= error", "= eror", "did you mean 'error'?"),
        ("py_validation.report", "pyvalidation.report", ":3: 'pyvalidation.report_flags' must begin with"),
        ("other.key = 1", "py_validation.settings_version = 2", ":4: settings_version: version 2 is newer"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, complaint):
    _, (problem,) = load(tmp_path, CLEAN.replace(old, new).encode())
    assert complaint in problem and problem.startswith(str(tmp_path))


def test_the_manifest_and_the_manual_declare_each_setting_with_its_default():
    declared = json.loads(layer.MANIFEST.read_text())["layer"]["features"]["settings"]
    assert {each["key"] for each in declared} == set(settings.Settings._fields) - {"settings_version"}
    defaults = {each["env"]: each["default"] for each in declared}
    texts = {name: ",".join(value) if isinstance(value, list) else str(value) for name, value in defaults.items()}
    assert settings.load(texts | {"XDG_DATA_HOME": "/nowhere"}, {}) == (settings.Settings(), [])
    assert [key for key in settings.Settings._fields if f"`{key}`" not in PAGE.read_text()] == []
