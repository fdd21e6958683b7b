"""A valid program that generates commands, on lavapipe where that can, and else on the null driver."""

import subprocess
from pathlib import Path

from tests.programs.test_cases import LENIENT
from tests.support import compile_c, libraries

UNSUPPORTED = 77
SCALE = """#version 450
layout(constant_id = 0) const uint FACTOR = 1;
layout(push_constant) uniform Sequence { uint value, index; };
layout(binding = 0) buffer Results { uint results[]; };
void main() { results[index] = value * FACTOR; }
"""


def build(folder):
    (folder / "scale.comp").write_text(SCALE)
    command = ["glslangValidator", "-V", "--vn", "scale_spv", "-o", "generated_commands.h", "scale.comp"]
    subprocess.run(command, cwd=folder, check=True)
    return compile_c(Path(__file__).with_name("generated_commands.c"), folder, f"-I{folder}", *LENIENT)


def test_it_runs_clean_and_without_python(run, tmp_path):
    program = build(tmp_path)
    has_extension = subprocess.run([program], capture_output=True).returncode != UNSUPPORTED
    result = run("--", *libraries.logging_to(tmp_path), program, driver=None if has_extension else "null")
    assert (result.status, result.findings) == (0, []), result.err
    assert result.report["calls"]["vkCmdExecuteGeneratedCommandsEXT"] == 2
    assert not libraries.loaded_python(tmp_path)
    if has_extension:
        assert result.out.split()[:8] == ["1", "200", "3", "400", "5", "600", "7", "800"]
