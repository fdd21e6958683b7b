"""install, uninstall, doctor and explain."""

import json
import subprocess

import pytest

from pyvalidation import layer
from tests.support.command_line import WRONG_TYPE, plain_environment
from tests.support.programs import LAYER


@pytest.mark.parametrize("switch", [{"VK_INSTANCE_LAYERS": LAYER}, {"VK_LOADER_LAYERS_ENABLE": "*PY_validation"}])
def test_once_installed_one_variable_enables_it(pyvalidation, offender, tmp_path, switch):
    def log(**variables):
        environment = plain_environment(HOME=tmp_path, XDG_DATA_HOME=tmp_path / ".local/share", **variables)
        return subprocess.run([offender, "wrong-type"], env=environment, capture_output=True, text=True).stderr

    assert pyvalidation("install").returncode == 0
    assert WRONG_TYPE in log(**switch)
    assert WRONG_TYPE not in log()
    assert "Removed" in pyvalidation("uninstall").stdout
    assert WRONG_TYPE not in log(**switch)
    assert "not registered" in pyvalidation("uninstall").stdout


def test_an_installed_layer_is_not_run_twice(pyvalidation, run, offender, tmp_path):
    pyvalidation("install")
    assert run("--", offender, "wrong-type", env={"XDG_DATA_HOME": tmp_path / ".local/share"}).counts == {WRONG_TYPE: 1}


def test_install_names_a_folder_that_it_cannot_write(pyvalidation, tmp_path):
    (tmp_path / ".local").touch()
    done = pyvalidation("install")
    assert (done.returncode, done.stderr.partition(".local")[0]) == (2, f"pyvalidation: cannot write {tmp_path}/")


def test_the_doctor_on_a_sound_machine(pyvalidation):
    done = pyvalidation("doctor")
    assert done.returncode == 0, done.stdout
    for line in ("ok    loader: 1.", "ok    drivers: llvmpipe", "ok    libpython", "ok    self-test", "ok    Khronos"):
        assert line in done.stdout


def test_the_doctor_gives_a_fix_for_each_fault(pyvalidation, tmp_path):
    pyvalidation("install")
    (tmp_path / ".local/share/vulkan/explicit_layer.d" / layer.MANIFEST.name).write_text("{}")
    (tmp_path / "vk_layer_settings.txt").write_text("py_validation.guards = of\n")
    done = pyvalidation("doctor", VK_ICD_FILENAMES="/no/driver.json")
    assert done.returncode == 3
    for words in ("--driver null", "vk_layer_settings.txt:1: guards", "for another installation", "ok    self-test"):
        assert words in done.stdout


def test_the_doctor_without_a_loader(pyvalidation, tmp_path):
    (tmp_path / "libvulkan.so.1").write_text("not a library")
    done = pyvalidation("doctor", LD_LIBRARY_PATH=tmp_path)
    assert done.returncode == 3
    assert "fault loader" in done.stdout and "libvulkan1" in done.stdout


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        (
            "vuid-vkimageplanememoryrequirementsinfokhr-planeaspect-parameter",
            ["Info-planeAspect-parameter\n", "generated from", "(Vulkan 1."],
        ),
        ("[ VUID-vkDestroyDevice-device-05137 ]", ["device_has_no_children in vuids/rules/", "https://"]),
        ("7564", ["VUID-vkCopyMemoryToMicromapEXT-pInfo-07564", "chapter: micromaps"]),
        ("VUID-StandaloneSpirv-None-04633", ["not checked: "]),
        ("PY-limit", ["more than the layer follows"]),
    ],
)
def test_explain(pyvalidation, asked, expected):
    said = pyvalidation("explain", asked)
    assert [words for words in expected if words not in said.stdout] == [], said


def test_explain_suggests(pyvalidation):
    done = pyvalidation("explain", WRONG_TYPE.replace("ff", "f"))
    assert done.returncode == 2 and f"did you mean '{WRONG_TYPE}'" in done.stderr


def test_explain_quotes_a_statement_that_only_an_older_specification_has(pyvalidation, tmp_path):
    statements = {"vkCmdDispatch": {"core": [{"vuid": "VUID-vkCmdDispatch-None-02697", "text": "Bind the sets"}]}}
    (tmp_path / "old.json").write_text(json.dumps({"version info": {"api version": "1.3"}, "validation": statements}))
    said = pyvalidation("explain", "--validusage", "old.json", "VUID-vkCmdDispatch-None-02697").stdout
    assert "Bind the sets (Vulkan 1.3)" in said and "has no statement with this identifier" in said
