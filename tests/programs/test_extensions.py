"""Valid programs that need an extension or a feature, on lavapipe where that has it, and else on the null driver."""

from pathlib import Path

import pytest

from tests.programs.building import build, calls_of_clean_run, embed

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
    "descriptor_buffers": (WITH_DESCRIPTORS, "vkGetDescriptorEXT", 4, "200 300"),
    "generated_commands": (WITH_SEQUENCES, "vkCmdExecuteGeneratedCommandsEXT", 2, "1 200 3 400 5 600 7 800"),
    "sparse": (None, "vkQueueBindSparse", 3, "42 7"),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_it_runs_clean_and_without_python(run, tmp_path, name):
    shader, command, calls, output = PROGRAMS[name]
    if shader:
        (tmp_path / "scale.comp").write_text(shader)
        embed(tmp_path / "scale.comp", tmp_path / f"{name}.h", "scale_spv")
    program = build(Path(__file__).with_name(f"{name}.c"), tmp_path)
    assert calls_of_clean_run(run, tmp_path, program, output)[command] == calls
