"""What the rules of pipelines and of shader objects both ask of a `Shader`."""

from __future__ import annotations

from collections.abc import Iterator

from ... import vk
from ...generated.spirv import ExecutionMode
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import SHADERS, AnyInfo, has_binaries, subsets
from ...state.shaders import UNKNOWN, WRITTEN, Shader
from .stages import shader_of
from .wording import in_shader

SUBDIVISIONS = (ExecutionMode.Triangles, ExecutionMode.Quads, ExecutionMode.Isolines)
ORIENTATIONS = (ExecutionMode.VertexOrderCw, ExecutionMode.VertexOrderCcw)
SPACINGS = (ExecutionMode.SpacingEqual, ExecutionMode.SpacingFractionalEven, ExecutionMode.SpacingFractionalOdd)


def stages_with_code(info: AnyInfo) -> Iterator[vk.VkPipelineShaderStageCreateInfo]:
    """Those of the create info itself, unless they are ignored."""
    if has_binaries(info):
        return
    if isinstance(info, vk.VkComputePipelineCreateInfo):
        yield info.stage
    elif not isinstance(info, vk.VkGraphicsPipelineCreateInfo) or subsets(info) & SHADERS:
        yield from info.pStages


def has_unusual_code(info: AnyInfo) -> bool:
    """A gate, as those of `knowledge/pipeline_gates.py`."""
    if has_extras(info):
        return True
    return any(not (shader := shader_of(stage)) or not shader.is_ordinary for stage in stages_with_code(info))


def mode_among(shader: Shader, modes: tuple[int, ...]) -> int:
    """The one that it has, or UNKNOWN."""
    for mode in modes:
        if mode in shader.modes:
            return mode
    return UNKNOWN


def uses_input(shader: Shader, built_in: int) -> bool:
    found = shader.built_in_inputs.get(built_in)
    return found is not None and found.uses != 0


def uses_output(shader: Shader, built_in: int) -> bool:
    """Compilers declare all of gl_PerVertex and its kin, so a declaration says nothing."""
    found = shader.built_in_outputs.get(built_in)
    return found is not None and found.uses != 0


def writes(shader: Shader, built_in: int) -> bool:
    found = shader.built_in_outputs.get(built_in)
    return found is not None and found.uses & WRITTEN != 0


def at_built_in(shader: Shader, built_in: int) -> str:
    """For a message: the entry point, with the line that first uses the built-in."""
    found = shader.built_in_outputs.get(built_in) or shader.built_in_inputs.get(built_in)
    return in_shader(shader, 0, found.place if found else 0)
