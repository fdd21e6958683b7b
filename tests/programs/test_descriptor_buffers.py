"""A valid program with descriptor buffers, on lavapipe where that has them, and else on the null driver."""

import subprocess
from pathlib import Path

from tests.programs.test_cases import LENIENT
from tests.support import compile_c, libraries

UNSUPPORTED = 77
SCALE = """#version 450
layout(binding = 0) uniform Factor { uint factor; };
layout(binding = 1) buffer Result { uint result; };
void main() { result = 100 * factor; }
"""


def build(folder):
    (folder / "scale.comp").write_text(SCALE)
    command = ["glslangValidator", "-V", "--vn", "scale_spv", "-o", "descriptor_buffers.h", "scale.comp"]
    subprocess.run(command, cwd=folder, check=True)
    return compile_c(Path(__file__).with_name("descriptor_buffers.c"), folder, f"-I{folder}", *LENIENT)


def test_it_runs_clean_and_without_python(run, tmp_path):
    program = build(tmp_path)
    has_extension = subprocess.run([program], capture_output=True).returncode != UNSUPPORTED
    result = run("--", *libraries.logging_to(tmp_path), program, driver=None if has_extension else "null")
    assert (result.status, result.findings) == (0, []), result.err
    assert result.report["calls"]["vkGetDescriptorEXT"] == 4
    assert not libraries.loaded_python(tmp_path)
    if has_extension:
        assert result.out.split()[:2] == ["200", "300"]
