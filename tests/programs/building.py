"""Builds the C programs of this folder, and runs those that need more than every lavapipe has."""

import subprocess

from tests.support import compile_c, libraries

_LENIENT = "-Wno-missing-field-initializers", "-Wno-unused-parameter"
_UNSUPPORTED = 77  # as in cases/common.h


def embed(shader, header, variable, *flags):
    """Compiles a shader into a C header that defines an array."""
    subprocess.run(["glslangValidator", "-V", *flags, "--vn", variable, "-o", header, shader], check=True)


def build(source, folder):
    """The program may include the headers in the folder."""
    return compile_c(source, folder, f"-I{folder}", *_LENIENT)


def calls_of_clean_run(run, folder, program, output):
    """It runs on lavapipe, which must compute the output, or else on the null driver."""
    is_supported = subprocess.run([program], capture_output=True).returncode != _UNSUPPORTED
    result = run("--", *libraries.logging_to(folder), program, driver=None if is_supported else "null")
    assert (result.status, result.findings) == (0, []), result.err
    assert not libraries.loaded_python(folder)
    assert not is_supported or result.out.split() == output.split(), result.out
    return result.report["calls"]
