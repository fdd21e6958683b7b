"""A graphics pipeline's blending, ordered access and resolves, against the attachments that it renders to."""

from ... import Findings, checks, features, named, show, vk
from ...knowledge.formats import support
from ...knowledge.pipeline_state import (
    FRAGMENT_OUTPUT,
    Info,
    blend_attachments_are_dynamic,
    blend_state,
    color_attachment_count,
    color_format,
    depth_stencil_state,
    is_dynamic,
    multisample_state,
    rendering_formats,
    shading_rate_state,
    subpass_of,
    subsets,
)
from .formats import is_known
from .merged import ByTarget, for_target

ALL_COMPONENTS = 0xF
ORDERED_COLOR = vk.VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT
ORDERED_TESTS = (
    (
        "renderPass-09528",
        vk.VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT,
        vk.VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT,
    ),
    (
        "renderPass-09529",
        vk.VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT,
        vk.VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT,
    ),
)
RESOLVED_SIDES = (
    ("width", ByTarget(with_render_pass="externalFormatResolve-09315", without="externalFormatResolve-09306")),
    ("height", ByTarget(with_render_pass="externalFormatResolve-09316", without="externalFormatResolve-09307")),
)
EXTERNAL = "for a resolve to an external format"


@checks
def blending_suits_attachments(info: Info) -> Findings:
    state = blend_state(info)
    if not state or blend_attachments_are_dynamic(info):
        return
    colors, in_pass = color_attachment_count(info), info.raw.renderPass != 0
    if state.attachmentCount != colors:
        yield (
            "renderPass-07609" if in_pass else "renderPass-06055",
            f"{show(state).attachmentCount} differs from the number of colour attachments ({colors})",
        )
    for index in range(min(colors, state.attachmentCount)):
        attachment, color = state.pAttachments[index], color_format(info, index)
        blends = attachment.raw.blendEnable != 0 and not is_dynamic(info, vk.VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT)
        if (
            blends
            and is_known(color)
            and not support(color).potential & vk.VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT
        ):
            yield (
                "renderPass-06041" if in_pass else "renderPass-06062",
                f"{show(attachment).blendEnable!s} is set, but the device cannot blend {named('VkFormat', color)}",
            )
        partial = attachment.raw.colorWriteMask not in (0, ALL_COMPONENTS)
        shares_exponent = color == vk.VK_FORMAT_E5B9G9R9_UFLOAT_PACK32
        if partial and shares_exponent and not is_dynamic(info, vk.VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT):
            yield (
                "None-09043",
                f"{show(attachment).colorWriteMask} must have all components or none for {named('VkFormat', color)}",
            )


def _subpass_allows(identifier: str, info: Info, wanted: int, shown: object) -> Findings:
    if (subpass := subpass_of(info)) and not subpass.flags & wanted:
        yield identifier, f"{shown} needs a subpass with {named('VkSubpassDescriptionFlags', wanted)}"


def _may_read_locally(identifier: str, info: Info, shown: object) -> Findings:
    if not info.raw.renderPass and subsets(info) & FRAGMENT_OUTPUT and not features.dynamicRenderingLocalRead:
        yield identifier, f"{shown} needs a render pass, or the dynamicRenderingLocalRead feature"


@checks
def ordered_colors(info: Info) -> Findings:
    if (state := blend_state(info)) and state.flags & ORDERED_COLOR:
        wanted = vk.VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_COLOR_ACCESS_BIT_EXT
        yield from _subpass_allows("renderPass-09527", info, wanted, show(state).flags)
        yield from _may_read_locally("flags-06482", info, show(state).flags)


@checks
def ordered_tests(info: Info) -> Findings:
    if state := depth_stencil_state(info):
        for identifier, ordered, wanted in ORDERED_TESTS:
            if state.flags & ordered:
                yield from _subpass_allows(identifier, info, wanted, show(state).flags)
                yield from _may_read_locally("None-09526", info, show(state).flags)


def resolves_externally(info: Info) -> bool:
    if not features.externalFormatResolve or not subsets(info) & FRAGMENT_OUTPUT:
        return False
    if subpass := subpass_of(info):
        described = info.renderPass
        return described is not None and any(
            resolve.used and described.attachments[resolve.index].external_format != 0 for resolve in subpass.resolves
        )
    external = info.find(vk.VkExternalFormatANDROID)
    return external is not None and external.externalFormat != 0


@checks
def external_resolve(info: Info) -> Findings:
    if not resolves_externally(info):
        return
    in_pass = info.raw.renderPass != 0
    if formats := rendering_formats(info):
        if formats.viewMask:
            yield "externalFormatResolve-09301", f"{show(formats).viewMask} must be 0 {EXTERNAL}"
        if formats.colorAttachmentCount != 1:
            yield "externalFormatResolve-09309", f"{show(formats).colorAttachmentCount} must be 1 {EXTERNAL}"
    samples = multisample_state(info)
    if samples and not is_dynamic(info, vk.VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT):
        identifier = "externalFormatResolve-09313" if in_pass else "externalFormatResolve-09304"
        if samples.rasterizationSamples != vk.VK_SAMPLE_COUNT_1_BIT:
            yield identifier, f"{show(samples).rasterizationSamples} must be one sample {EXTERNAL}"
    if rate := shading_rate_state(info):
        for member, identifiers in RESOLVED_SIDES:
            if getattr(rate.fragmentSize, member) != 1:
                shown = getattr(show(rate).fragmentSize, member)
                yield for_target(info, identifiers), f"{shown} must be 1 {EXTERNAL}"
    blending = blend_state(info)
    if blending and not is_dynamic(info, vk.VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT):
        identifier = "externalFormatResolve-09314" if in_pass else "externalFormatResolve-09305"
        for attachment in blending.pAttachments:
            if attachment.blendEnable:
                yield identifier, f"{show(attachment).blendEnable!s} must not be set {EXTERNAL}"


@checks
def shaded_subpass(info: vk.VkSubpassShadingPipelineCreateInfoHUAWEI) -> Findings:
    bind_point = info.renderPass.subpasses[info.subpass].bind_point
    if bind_point != vk.VK_PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI:
        yield (
            "subpass-04946",
            f"{show(info).subpass} is for {named('VkPipelineBindPoint', bind_point)}, not for subpass shading",
        )
