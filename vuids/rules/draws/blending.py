"""Blending, write masks and coverage suit the colour attachments and the fragment shader."""

from ... import Findings, checks, limits, named, vk
from ...api.caching import cached
from ...knowledge.attachments import as_view
from ...knowledge.bound import (
    FRAGMENT,
    bit,
    covered,
    drawn_with,
    is_certain,
    is_dynamic_now,
    is_set,
    knows,
    lowest,
    rasterizes,
    shader_at,
    value,
)
from ...knowledge.formats import support
from ...knowledge.work import Draw
from ...state import CommandBuffer, Shader
from ...state.bound import Bound
from ...state.render_passes import Attachment
from .common import about, active_colors, equations_of
from .missing_state import setter_of

BLENDS, WRITES = vk.VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT
EQUATIONS, ADVANCED = vk.VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, vk.VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT
MASKS = vk.VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT
RGBA, ALPHA = 0xF, 3
COVERAGE_FORMATS = frozenset(
    getattr(vk, f"VK_FORMAT_R{bits}_{numeric}") for bits in (8, 16, 32) for numeric in ("UINT", "SINT")
)


def _coloring(commands: CommandBuffer) -> Bound | None:
    bound = drawn_with(commands)
    if bound and rasterizes(bound) and (bound.graphics.has_pipeline or bound.graphics.stages & FRAGMENT):
        return bound
    return None


def _covers(identifier: str, bound: Bound, state: int, active: int) -> Findings:
    if is_set(bound, state) and (lacking := active & ~covered(bound, state)):
        yield identifier, f"{setter_of(state)} has set nothing for colour attachment {lowest(lacking)}"


@checks
@cached
def every_attachment_is_set(call: Draw) -> Findings:
    bound = _coloring(call.commandBuffer)
    if not bound or not is_certain(bound):
        return
    active = active_colors(call.commandBuffer.recording.rendering.subpass)
    yield from _covers("firstAttachment-07476", bound, BLENDS, active)
    yield from _covers("firstAttachment-07478", bound, MASKS, active)
    if is_set(bound, WRITES) and (count := covered(bound, WRITES).bit_count()) < active.bit_count():
        yield (
            "attachmentCount-07750",
            f"vkCmdSetColorWriteEnableEXT has set {count} of {active.bit_count()} colour attachments",
        )
    plain, advanced = is_dynamic_now(bound, EQUATIONS), is_dynamic_now(bound, ADVANCED)
    given = (covered(bound, EQUATIONS) if plain else 0) | (covered(bound, ADVANCED) if advanced else 0)
    if (plain or advanced) and (lacking := active & value(bound, BLENDS) & ~given):
        yield (
            ("None-10864" if advanced else "None-10862") if plain else "rasterizerDiscardEnable-10863",
            f"colour attachment {lowest(lacking)} is blended, but {setter_of(EQUATIONS if plain else ADVANCED)} has "
            "set no equation for it",
        )


def _features(color: Attachment) -> int:
    view = as_view(color.view)
    if view and view.format == view.image.format and view.image.features:
        return view.image.features
    return support(color.format).potential


@checks
@cached
def formats_allow_it(call: Draw) -> Findings:
    bound = call.commandBuffer.recording.bound
    if not (is_set(bound, BLENDS) or is_set(bound, MASKS)) or not _coloring(call.commandBuffer):
        return
    blends = value(bound, BLENDS) if is_dynamic_now(bound, BLENDS) else 0
    masked = value(bound, MASKS) if is_dynamic_now(bound, MASKS) else 0
    for index, color in enumerate(call.commandBuffer.recording.rendering.subpass.colors):
        if not color.used or not color.format:
            continue
        if blends & bit(index) and not _features(color) & vk.VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT:
            yield (
                "blendEnable-04727",
                f"colour attachment {index} is blended, which {named('VkFormat', color.format)} does not support",
            )
        is_shared = color.format == vk.VK_FORMAT_E5B9G9R9_UFLOAT_PACK32
        if is_shared and masked & bit(index) and (mask := bound.output.write_masks[index]) != RGBA:
            yield (
                "None-09116",
                f"colour attachment {index} has a shared exponent, but its write mask is only "
                f"{named('VkColorComponentFlags', mask)}",
            )


@checks
@cached
def equations_are_within_limits(call: Draw) -> Findings:
    bound = _coloring(call.commandBuffer)
    if not bound or not value(bound, BLENDS) or not (equations := equations_of(bound)):
        return
    active = active_colors(call.commandBuffer.recording.rendering.subpass)
    blended, shader = active & value(bound, BLENDS), shader_at(bound.graphics, FRAGMENT)
    is_advanced = blended & equations.advanced and is_set(bound, ADVANCED) and is_dynamic_now(bound, BLENDS)
    if is_advanced and active.bit_count() > limits.advancedBlendMaxColorAttachments:
        yield (
            "advancedBlendMaxColorAttachments-07480",
            f"advanced blending is enabled with {active.bit_count()} colour attachments, which exceeds "
            f"advancedBlendMaxColorAttachments ({limits.advancedBlendMaxColorAttachments})",
        )
    if shader and blended & equations.dual_source:
        for output in shader.outputs:
            if output.uses and output.location >= limits.maxFragmentDualSrcAttachments:
                yield (
                    "maxFragmentDualSrcAttachments-09239",
                    f"a blend factor takes the second source, but the fragment shader writes location {output.location}"
                    f", which is not below maxFragmentDualSrcAttachments ({limits.maxFragmentDualSrcAttachments})",
                )


def _has_alpha(shader: Shader) -> bool:
    return shader.interface_is_partial or any(
        not output.location and not output.index and output.component <= ALPHA < output.component + output.components
        for output in shader.outputs
    )


@checks
@cached
def coverage(call: Draw) -> Findings:
    bound = _coloring(call.commandBuffer)
    if not bound:
        return
    program, from_alpha = bound.graphics, vk.VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT
    shader = shader_at(program, FRAGMENT) if is_dynamic_now(bound, from_alpha) and value(bound, from_alpha) else None
    if shader and not _has_alpha(shader):
        yield (
            "alphaToCoverageEnable-08919" if program.has_pipeline else "alphaToCoverageEnable-08920",
            f"alpha to coverage is enabled, but the fragment shader of {about(program)} has no alpha at location 0",
        )
    to_color, where = vk.VK_DYNAMIC_STATE_COVERAGE_TO_COLOR_ENABLE_NV, vk.VK_DYNAMIC_STATE_COVERAGE_TO_COLOR_LOCATION_NV
    if is_dynamic_now(bound, to_color) and value(bound, to_color) and knows(bound, where):
        colors, index = call.commandBuffer.recording.rendering.subpass.colors, value(bound, where)
        if index >= len(colors) or colors[index].format not in COVERAGE_FORMATS:
            yield (
                "coverageToColorEnable-07490" if program.has_pipeline else "rasterizerDiscardEnable-09420",
                f"coverage goes to colour attachment {index}, which is not one integer component of up to 32 bits",
            )
