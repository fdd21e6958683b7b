"""The fragment shader's outputs and input attachments are mapped as the render pass instance maps them."""

from ... import Findings, checks, vk
from ...api.caching import cached
from ...knowledge.bound import FRAGMENT, drawn_with, rasterizes, shader_at
from ...knowledge.pipeline_state import FRAGMENT_OUTPUT
from ...knowledge.work import Draw
from ...models.spirv.wording import in_shader
from ...state import Shader
from ...state.render_passes import Remapping, Rendering
from ...state.shaders import READ, UNKNOWN, ShaderDescriptor
from .attachments import location_of, rendering_pipeline


def _input_index(remapping: Remapping, index: int) -> int:
    return remapping.input_indices[index] if index < len(remapping.input_indices) else index


def _is_read(variable: ShaderDescriptor) -> bool:
    return variable.type == vk.VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT and variable.uses & READ != 0


def _name(index_plus_one: int) -> str:
    if index_plus_one > vk.VK_ATTACHMENT_UNUSED:
        return "VK_ATTACHMENT_UNUSED"
    return f"{index_plus_one - 1}" if index_plus_one else "none"


def _same_input(identifier: str, shader: Shader, ours: int, theirs: int, name: str) -> Findings:
    """The indices come plus one, and 0 is none."""
    if ours != theirs:
        for variable in shader.descriptors.values():
            if variable.input_attachment + 1 in (ours, theirs):
                yield (
                    identifier,
                    f"the input index of {name} is {_name(ours)} in the pipeline and {_name(theirs)} in the instance, "
                    f"which matters to {in_shader(shader, variable.variable)}",
                )


@checks
@cached
def mappings_agree(call: Draw) -> Findings:
    pipeline, recording = rendering_pipeline(call.commandBuffer), call.commandBuffer.recording
    if not pipeline or not pipeline.subsets & FRAGMENT_OUTPUT:
        return
    ours, theirs = pipeline.targets.remapping, recording.rendering.remapping
    shader = shader_at(recording.bound.graphics, FRAGMENT)
    for index in range(min(len(pipeline.targets.subpass.colors), len(recording.rendering.subpass.colors))):
        if location_of(ours, index) != location_of(theirs, index):
            yield (
                "None-09548",
                f"colour attachment {index} has location {_name(location_of(ours, index) + 1)} in {pipeline}, but "
                f"{_name(location_of(theirs, index) + 1)} in the instance: see vkCmdSetRenderingAttachmentLocations",
            )
        if shader:
            indices = _input_index(ours, index) + 1, _input_index(theirs, index) + 1
            yield from _same_input("None-09549", shader, indices[0], indices[1], f"colour attachment {index}")
    if shader:
        yield from _same_input("None-10927", shader, ours.depth_input, theirs.depth_input, "the depth attachment")
        yield from _same_input("None-10928", shader, ours.stencil_input, theirs.stencil_input, "the stencil attachment")


def _is_mapped(rendering: Rendering, wanted: int) -> bool:
    remapping = rendering.remapping
    if wanted + 1 in (remapping.depth_input, remapping.stencil_input):
        return True
    return any(_input_index(remapping, index) == wanted for index in range(len(rendering.subpass.colors)))


@checks
@cached
def inputs_of_objects_exist(call: Draw) -> Findings:
    """A pipeline's are compared with its own mapping when it is created."""
    bound, rendering = drawn_with(call.commandBuffer), call.commandBuffer.recording.rendering
    if not bound or bound.graphics.has_pipeline or not rendering.dynamic or not rasterizes(bound):
        return
    shader, remapping = shader_at(bound.graphics, FRAGMENT), rendering.remapping
    if not shader:
        return
    for variable in shader.descriptors.values():
        index = variable.input_attachment
        if not _is_read(variable) or variable.is_array:
            continue
        if index == UNKNOWN and remapping.depth_input and remapping.stencil_input:
            yield (
                "pDepthInputAttachmentIndex-09596",
                f"{in_shader(shader, variable.variable)} has no InputAttachmentIndex, unlike depth and stencil",
            )
        if index != UNKNOWN and not _is_mapped(rendering, index):
            yield (
                "InputAttachmentIndex-09597",
                f"{in_shader(shader, variable.variable)} reads input attachment {index}, to which nothing is mapped",
            )
