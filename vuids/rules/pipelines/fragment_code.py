"""The fragment shader, against the pipeline's attachments and its multisample and depth/stencil state."""

from collections.abc import Iterator

from ... import Findings, checks, features, named, show, vk
from ...api.caching import only_if
from ...generated.spirv import BuiltIn, Capability, Decoration, ExecutionMode, Glsl, Op
from ...knowledge.formats import ASPECTS, DEPTH, STENCIL
from ...knowledge.pipeline_gates import has_chained_state
from ...knowledge.pipeline_state import (
    FRAGMENT_OUTPUT,
    FRAGMENT_SHADER,
    FRAGMENTS,
    Info,
    color_attachment_count,
    depth_stencil_state,
    is_dynamic,
    library_with,
    multisample_state,
    subpass_of,
    subsets,
)
from ...models.spirv.index import is_decorated, key_of_name, key_of_text
from ...models.spirv.questions import at_built_in, has_unusual_code, uses_input, uses_output
from ...models.spirv.walk import instructions_in
from ...models.spirv.wording import entry_point_of, in_shader, name_in
from ...state.render_passes import Attachment
from ...state.shaders import FLOAT, READ, UNKNOWN, Shader, ShaderDescriptor
from .attachments import EXTERNAL, resolves_externally
from .code import code_of
from .merged import dynamic_anywhere, has_subset
from .required_state import multisampling_is_dynamic

ALPHA = 3
GLSL = key_of_name("GLSL.std.450")
TILE_IMAGES = (
    Capability.TileImageColorReadAccessEXT,
    Capability.TileImageDepthReadAccessEXT,
    Capability.TileImageStencilReadAccessEXT,
)
REPLACING = (ExecutionMode.DepthReplacing, ExecutionMode.StencilRefReplacingEXT)


@checks
@only_if(has_unusual_code)
def fragment_shader_suits(info: Info) -> Findings:
    code = code_of(info)
    if (last := code.last) and uses_output(last, BuiltIn.PrimitiveShadingRateKHR) and resolves_externally(info):
        yield (
            "externalFormatResolve-09317" if info.raw.renderPass else "externalFormatResolve-09308",
            f"{show(info)}: {at_built_in(last, BuiltIn.PrimitiveShadingRateKHR)} must give no shading rate {EXTERNAL}",
        )
    if not (shader := code.fragment):
        return
    shown = f"{show(info)}: the fragment shader's {entry_point_of(shader)}"
    for mode in REPLACING:
        if mode in shader.modes and not info.raw.renderPass and resolves_externally(info):
            yield "externalFormatResolve-09310", f"{shown} must not have {name_in(ExecutionMode, mode)} {EXTERNAL}"
    if subsets(info) & FRAGMENT_SHADER:
        yield from _capabilities_suit(info, shader, shown)
        yield from _inputs_exist(info, shader)
        yield from _may_shade_samples(info, shader, shown)
        if ExecutionMode.EarlyFragmentTests in shader.modes:
            yield from _early_tests_suit(info, shader, shown)


def _first(shader: Shader, opcode: int) -> int:
    """The place of an instruction that it can reach, or 0."""
    if opcode in shader.spirv.places:
        for place in instructions_in(shader):
            if shader.spirv.opcode(place) == opcode:
                return place
    return 0


# Multisampling


def _makes_coverage_of_alpha(info: Info) -> bool:
    is_on = False
    if state := multisample_state(info):
        is_on = state.alphaToCoverageEnable != 0
    elif library := library_with(info, FRAGMENTS):
        is_on = library.state.multisample.alpha_to_coverage
    # Until fragment output state is there, that may still make it dynamic.
    return (
        is_on
        and has_subset(info, FRAGMENT_OUTPUT)
        and not dynamic_anywhere(info, vk.VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT)
    )


def _has_alpha(shader: Shader) -> bool:
    return shader.interface_is_partial or any(
        not each.location and not each.index and each.component + each.components > ALPHA for each in shader.outputs
    )


@checks
def coverage_has_an_alpha(info: Info) -> Findings:
    if _makes_coverage_of_alpha(info) and (shader := code_of(info).fragment) and not _has_alpha(shader):
        yield (
            "alphaToCoverageEnable-08891",
            f"{show(info)}: the fragment shader's {entry_point_of(shader)} has no output with alpha at location 0 for "
            "alphaToCoverageEnable",
        )


def _runs_for_each_sample(shader: Shader) -> bool:
    if uses_input(shader, BuiltIn.SampleId) or uses_input(shader, BuiltIn.SamplePosition):
        return True
    return any(is_decorated(shader.spirv, each.variable, Decoration.Sample) for each in shader.inputs)


def _interpolation_at_sample(shader: Shader) -> int:
    module = shader.spirv
    for place in instructions_in(shader):
        may_be = module.opcode(place) == Op.ExtInst and module.operand(place, 4) == Glsl.InterpolateAtSample
        if may_be and key_of_text(module, module.definition(module.operand(place, 3)), 2) == GLSL:
            return place
    return 0


@checks
@only_if(has_chained_state)
def located_samples_are_not_interpolated(info: Info) -> Findings:
    state = multisample_state(info) if subsets(info) & FRAGMENT_SHADER else None
    locations = state.find(vk.VkPipelineSampleLocationsStateCreateInfoEXT) if state else None
    if not locations or is_dynamic(info, vk.VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT):
        return
    shader = code_of(info).fragment if locations.sampleLocationsEnable else None
    if shader and (place := _interpolation_at_sample(shader)):
        yield (
            "sampleLocationsEnable-01524",
            f"{show(locations).sampleLocationsEnable} rules out InterpolateAtSample, which "
            f"{in_shader(shader, 0, place)} uses",
        )


def _may_shade_samples(info: Info, shader: Shader, shown: object) -> Findings:
    """With a render pass or fragment output state, multisample state is needed whatever the shader does."""
    if multisample_state(info) or info.raw.renderPass or subsets(info) & FRAGMENT_OUTPUT:
        return
    if _runs_for_each_sample(shader) and not multisampling_is_dynamic(info):
        yield "Input-06632", f"{shown} runs for each sample, so pMultisampleState must not be NULL"


# Attachments


def _capabilities_suit(info: Info, shader: Shader, shown: object) -> Findings:
    capabilities = shader.spirv.capabilities
    if info.raw.renderPass:
        for capability in TILE_IMAGES:
            if capability in capabilities:
                yield (
                    "renderPass-08710",
                    f"{shown} has {name_in(Capability, capability)}, which needs dynamic rendering",
                )
    elif Capability.InputAttachment in capabilities and not features.dynamicRenderingLocalRead:
        yield (
            "renderPass-06061",
            f"{shown} has input attachments, which without a render pass need the dynamicRenderingLocalRead feature",
        )


def _indices_read(wanted: ShaderDescriptor) -> Iterator[int]:
    if wanted.input_attachment != UNKNOWN:
        for element, uses in wanted.elements.items():
            if element != UNKNOWN and uses & READ:
                yield wanted.input_attachment + element


def _inputs_exist(info: Info, shader: Shader) -> Findings:
    for wanted in shader.descriptors.values():
        for index in _indices_read(wanted):
            shown = f"{show(info)}: {in_shader(shader, wanted.variable)} reads input attachment {index}"
            if subpass := subpass_of(info):
                if index >= len(subpass.inputs) or not subpass.inputs[index].used:
                    yield "renderPass-06038", f"{shown}, which subpass {info.subpass} does not have"
                else:
                    yield from _aspect_is_given(wanted, subpass.inputs[index], shown)
            elif _has_plain_indices(info) and index >= color_attachment_count(info):
                yield "renderPass-09652", f"{shown}, but colorAttachmentCount is {color_attachment_count(info)}"


def _has_plain_indices(info: Info) -> bool:
    is_known = features.dynamicRenderingLocalRead and subsets(info) & FRAGMENT_OUTPUT != 0
    return is_known and not info.find(vk.VkRenderingInputAttachmentIndexInfo)


def _aspect_is_given(wanted: ShaderDescriptor, attachment: Attachment, shown: object) -> Findings:
    read = DEPTH if wanted.numeric_type == FLOAT else STENCIL
    if ASPECTS.get(attachment.format, 0) & read and attachment.aspects and not attachment.aspects & read:
        yield (
            "pStages-01565",
            f"{shown} as {named('VkImageAspectFlags', read)}, but the render pass gives it only "
            f"{named('VkImageAspectFlags', attachment.aspects)}",
        )


def _early_tests_suit(info: Info, shader: Shader, shown: object) -> Findings:
    if not (state := depth_stencil_state(info)):
        return
    if state.flags:
        yield "flags-06591", f"{shown} has EarlyFragmentTests, which rules out {show(state).flags}"
    writes_depth = state.raw.depthWriteEnable and not is_dynamic(info, vk.VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE)
    if writes_depth and (place := _first(shader, Op.DepthAttachmentReadEXT)):
        yield (
            "pStages-08711",
            f"{show(state).depthWriteEnable} must be off, as {in_shader(shader, 0, place)} reads depth "
            "after early tests",
        )
    masks = state.front.writeMask | state.back.writeMask
    writes_stencil = masks and not is_dynamic(info, vk.VK_DYNAMIC_STATE_STENCIL_WRITE_MASK)
    if writes_stencil and (place := _first(shader, Op.StencilAttachmentReadEXT)):
        yield (
            "pStages-08712",
            f"{show(state).front.writeMask} and {show(state).back.writeMask} must be 0, as "
            f"{in_shader(shader, 0, place)} reads stencil after early tests",
        )
