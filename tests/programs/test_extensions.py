"""Valid programs that need an extension, on lavapipe where that has it, and else on the null driver."""

import subprocess
from pathlib import Path

import pytest

from tests.programs.test_cases import LENIENT
from tests.support import compile_c, libraries

UNSUPPORTED = 77
WITH_DESCRIPTORS = """#version 450
layout(binding = 0) uniform Factor { uint factor; };
layout(binding = 1) buffer Result { uint result; };
void main() { result = 100 * factor; }
"""
WITH_SEQUENCES = """#version 450
layout(constant_id = 0) const uint FACTOR = 1;
layout(push_constant) uniform Sequence { uint value, index; };
layout(binding = 0) buffer Results { uint results[]; };
void main() { results[index] = value * FACTOR; }
"""
PROGRAMS = {
    "descriptor_buffers": (WITH_DESCRIPTORS, "vkGetDescriptorEXT", 4, ["200", "300"]),
    "generated_commands": (
        WITH_SEQUENCES,
        "vkCmdExecuteGeneratedCommandsEXT",
        2,
        ["1", "200", "3", "400", "5", "600", "7", "800"],
    ),
}


def build(name, shader, folder):
    (folder / "scale.comp").write_text(shader)
    command = ["glslangValidator", "-V", "--vn", "scale_spv", "-o", f"{name}.h", "scale.comp"]
    subprocess.run(command, cwd=folder, check=True)
    return compile_c(Path(__file__).with_name(f"{name}.c"), folder, f"-I{folder}", *LENIENT)


@pytest.mark.parametrize("name", PROGRAMS)
def test_it_runs_clean_and_without_python(run, tmp_path, name):
    shader, command, calls, output = PROGRAMS[name]
    program = build(name, shader, tmp_path)
    has_extension = subprocess.run([program], capture_output=True).returncode != UNSUPPORTED
    result = run("--", *libraries.logging_to(tmp_path), program, driver=None if has_extension else "null")
    assert (result.status, result.findings) == (0, []), result.err
    assert result.report["calls"][command] == calls
    assert not libraries.loaded_python(tmp_path)
    if has_extension:
        assert result.out.split()[: len(output)] == output
