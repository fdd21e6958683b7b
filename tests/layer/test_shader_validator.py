"""When SPIRV-Tools is loaded, and the cache of its verdicts."""

import random
import resource
import subprocess
from pathlib import Path

import pytest

from tests.support import compile_c, loader_environment
from tests.support.shaders import spirv

SOURCE = Path(__file__).with_name("programs") / "shader.c"
VALIDATED, REMEMBERED = ["libSPIRV-Tools"], []
VALID, INVALID = spirv(), spirv(body="%sum = OpFAdd %float %one %one")
NOT_VALID = "VUID-VkShaderModuleCreateInfo-pCode-08737"


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return compile_c(SOURCE, tmp_path_factory.mktemp("shader"), "-ldl")


def files_of(folder, modules):
    files = [folder / f"{number}.spv" for number in range(len(modules))]
    for file, code in zip(files, modules, strict=True):
        file.write_bytes(code)
    return files


@pytest.fixture
def create(program, tmp_path):
    def create(*modules, program=program, before=None, **variables):
        environment = loader_environment(**{"XDG_CACHE_HOME": tmp_path / "cache"} | variables)
        command = [program, *files_of(tmp_path, modules)]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True, preexec_fn=before)
        done.loaded = done.stdout.split()
        return done

    create.cache = tmp_path / "cache" / "pyvalidation" / "valid-shaders"
    return create


def test_it_is_loaded_privately_and_only_for_new_code_and_python_is_not(create):
    assert create().loaded == []
    assert not create.cache.exists()
    assert create(VALID).loaded == VALIDATED
    assert create(VALID).loaded == REMEMBERED
    assert create(spirv(name="other")).loaded == VALIDATED


def test_a_host_s_own_copy_is_never_called(create, tmp_path):
    host = compile_c(SOURCE, tmp_path, "-DOWN_SPIRV_TOOLS", "-rdynamic", "-ldl")
    assert NOT_VALID in create(VALID, INVALID, program=host).stderr


def test_invalid_code_is_reported_every_time(create):
    assert NOT_VALID in create(INVALID).stderr
    assert NOT_VALID in create(INVALID).stderr


def test_a_verdict_holds_for_one_kind_of_device(create):
    code = spirv(version=(1, 3))
    assert create(code, MINOR_VERSION=1).stderr == ""
    assert NOT_VALID in create(code, MINOR_VERSION=0).stderr


@pytest.mark.parametrize("size", [0, 100, 5 << 20])
def test_a_damaged_cache_only_forgets(create, size):
    create(VALID)
    create.cache.write_bytes(random.Random(0).randbytes(size))
    assert NOT_VALID in create(INVALID).stderr
    assert [create(VALID).loaded for _ in range(2)] == [VALIDATED, REMEMBERED]


def test_a_cache_that_cannot_be_written_is_done_without(create, tmp_path):
    (tmp_path / "file").touch()
    for done in (
        create(VALID, XDG_CACHE_HOME=tmp_path / "file"),
        create(VALID, XDG_CACHE_HOME=None, HOME=None),
        create(VALID, before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))),
    ):
        assert (done.loaded, done.stderr) == (VALIDATED, "")


def test_the_cache_lies_in_the_home_folder_by_default(create, tmp_path):
    create(VALID, XDG_CACHE_HOME=None, HOME=tmp_path)
    assert (tmp_path / ".cache" / "pyvalidation" / "valid-shaders").exists()


def test_the_setting_turns_it_off(create):
    assert "libSPIRV-Tools" in create(VALID, VK_PY_VALIDATION_SHADER_CACHE="false").loaded
    assert not create.cache.exists()
    create(VALID)
    assert "libSPIRV-Tools" in create(VALID, VK_PY_VALIDATION_SHADER_CACHE="false").loaded


def test_processes_fill_it_side_by_side_and_within_its_bound(create, program, tmp_path):
    modules = [spirv(name=f"shader{number}") for number in range(120)]
    files, environment = files_of(tmp_path, modules), loader_environment(XDG_CACHE_HOME=tmp_path / "cache")
    processes = [
        subprocess.Popen([program, *files[part::4]], env=environment, stdout=subprocess.DEVNULL) for part in range(4)
    ]
    assert [process.wait() for process in processes] == [0] * 4
    assert create(*modules).loaded == REMEMBERED
    assert create.cache.stat().st_size <= 4 << 20


BUILT_IN = "VUID-FragCoord-FragCoord-04210"
WITH_FRAGMENT_INPUT = spirv(
    interface="%at",
    decorations="OpDecorate %at BuiltIn FragCoord",
    declarations="%pointer = OpTypePointer Input %vec4  %at = OpVariable %pointer Input",
    body="%loaded = OpLoad %vec4 %at",
)
WITH_KERNEL_MEMORY = spirv(declarations="%pointer = OpTypePointer CrossWorkgroup %uint")


def test_the_statement_that_it_cites_is_linked_and_can_be_ignored_alone(run, program, tmp_path):
    files = files_of(tmp_path, [WITH_FRAGMENT_INPUT] * 12 + [WITH_KERNEL_MEMORY])
    result = run("--ignore", BUILT_IN, "--", program, *files)
    (left,) = result.findings
    assert (left["vuid"], left["count"]) == (NOT_VALID, 1)
    assert left["link"].endswith("StandaloneSpirv.html#VUID-StandaloneSpirv-None-04643")
    assert result.status == 1
    assert run("--ignore", BUILT_IN, "--ignore", "VUID-StandaloneSpirv-*", "--", program, *files).status == 0


def test_the_statement_that_it_cites_can_be_filtered(create):
    assert create(WITH_FRAGMENT_INPUT, VK_PY_VALIDATION_MESSAGE_ID_FILTER=BUILT_IN).stderr == ""


def test_code_that_is_too_new_passes_the_gate_with_a_note(run, program, tmp_path):
    result = run("--", program, *files_of(tmp_path, [spirv(extensions="SPV_KHR_tomorrow", body="!0x0001FFF0")]))
    assert result.status == 0
    assert "was not validated" in result.err
