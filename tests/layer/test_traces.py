"""The layer leaves its host as it found it."""

import subprocess

import pytest

from pyvalidation import layer
from tests.support import loader_environment
from tests.support.command_line import WRONG_TYPE


@pytest.mark.parametrize("guards", ["on", "off"])
@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_locale_environment_signals_floating_point_errno_and_output(program, locale, guards):
    variables = loader_environment(LANG=locale, LC_ALL=None, VK_PY_VALIDATION_GUARDS=guards)
    done = subprocess.run([program("traces.c", "-lm")], env=variables, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "before after"), done.stderr
    assert WRONG_TYPE in done.stderr
    assert "VUID-vkCmdSetViewport-pViewports-parameter" in done.stderr


def test_the_hosts_python_settings_and_modules_stay_out(run, offender, tmp_path):
    for name in ("sitecustomize", "usercustomize", "struct", "json", "typing", "_cffi_backend", "pyvalidation", "os"):
        (tmp_path / "trap").mkdir(exist_ok=True)
        (tmp_path / "trap" / f"{name}.py").write_text("import posix; posix._exit(97)")
    trap = tmp_path / "trap"
    variables = [f"PYTHONHOME={trap}", f"PYTHONPATH={trap}", f"PYTHONSTARTUP={trap}/os.py", "PYTHONVERBOSE=1", "PATH="]
    result = run("--", "env", "-C", trap, *variables, offender, "wrong-type")
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 1}), result.err
    assert "import " not in result.err


def test_only_the_loaders_entry_point_is_exported():
    library = layer.MANIFEST.with_name("libVkLayer_pyvalidation.so")
    exported = subprocess.check_output(["nm", "-D", "--defined-only", "--format=just-symbols", library], text=True)
    assert exported.split() == ["vkNegotiateLoaderLayerInterfaceVersion"]
