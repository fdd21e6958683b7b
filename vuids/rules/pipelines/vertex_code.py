"""The vertex shader's inputs, against the pipeline's vertex attributes."""

from ... import Findings, checks, features, named, show, vk
from ...api.containers import Map, scratch
from ...knowledge.pipeline_state import VERTEX_INPUT, Info, library_with, vertex_input_state
from ...knowledge.texels import TEXELS_OF
from ...models.spirv.wording import in_shader
from ...state.shaders import FLOAT, SINT, UINT, Shader, Varying
from .code import vertex_shader_of
from .merged import dynamic_anywhere

NUMERIC_TYPES = {FLOAT: "floating-point numbers", SINT: "signed integers", UINT: "unsigned integers"}


@checks
def attributes_feed_the_inputs(info: Info) -> Findings:
    formats = scratch(Map[int, int])  # by location
    if state := vertex_input_state(info):
        if state.vertexAttributeDescriptionCount != len(state.pVertexAttributeDescriptions):
            return
        for given in state.pVertexAttributeDescriptions:
            formats[given.location] = given.raw.format
    elif library := library_with(info, VERTEX_INPUT):
        for location, kept in library.state.vertex_input.attributes.items():
            formats[location] = kept.format
    else:
        return
    if not dynamic_anywhere(info, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT) and (shader := vertex_shader_of(info)):
        yield from _inputs_are_fed(shader, formats, show(info))


def _inputs_are_fed(shader: Shader, formats: Map[int, int], pipeline: object) -> Findings:
    is_second_half = False  # of a vector that takes two locations and one attribute
    for wanted in shader.inputs:
        if is_second_half:
            is_second_half = False
            continue
        is_second_half = wanted.width == 64 and wanted.vector_size > 2
        shown = f"{pipeline} has the input {in_shader(shader, wanted.variable)} at location {wanted.location}"
        if wanted.location in formats:
            yield from _format_suits(wanted, formats[wanted.location], shown)
        elif not features.vertexAttributeRobustness and not features.maintenance9:
            yield "Input-07904", f"{shown}, but no vertex attribute with that location"


def _format_suits(wanted: Varying, vk_format: int, shown: object) -> Findings:
    if not (fetched := TEXELS_OF.get(vk_format)):
        return
    given = f"the attribute's format is {named('VkFormat', vk_format)}"
    if fetched.numeric_type != wanted.numeric_type:
        yield "Input-08733", f"{shown}, which takes {NUMERIC_TYPES[wanted.numeric_type]}, but {given}"
    if fetched.bits == 64 and wanted.width != 64:
        yield "pVertexInputState-08929", f"{shown}, which takes numbers of {wanted.width} bits, but {given}"
    elif fetched.bits != 64 and wanted.width == 64:
        yield "pVertexInputState-08930", f"{shown}, which takes numbers of 64 bits, but {given}"
    elif fetched.bits == 64 and (count := wanted.component // 2 + wanted.vector_size) > fetched.components:
        yield "pVertexInputState-09198", f"{shown}, which takes {count} components of 64 bits, but {given}"
