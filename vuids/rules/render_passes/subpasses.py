"""A subpass taken alone: its flags, and the layouts and number of its references."""

from ... import Findings, checks, show, vk
from ...api.containers import Set, scratch
from ...knowledge.comparisons import at_most
from ...knowledge.formats import COLOR, DEPTH_STENCIL, MEMORY_PLANES, PLANES
from ...knowledge.subpasses import UNUSED, SubpassInfo
from . import layout_groups as layouts
from .descriptions import aspects_are_readable
from .forms import depth_stencil_resolve, of_subpass, references
from .layout_groups import Ban, avoids

CUSTOM_RESOLVE = vk.VK_SUBPASS_DESCRIPTION_CUSTOM_RESOLVE_BIT_EXT
BIND_POINTS = (vk.VK_PIPELINE_BIND_POINT_GRAPHICS, vk.VK_PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI)
EVERY_ASPECT = COLOR | DEPTH_STENCIL | PLANES | MEMORY_PLANES | vk.VK_IMAGE_ASPECT_METADATA_BIT

NOT_FOR_INPUTS = (
    Ban("attachment-06912", (layouts.COLOR_TARGET, layouts.BOTH_TARGETS)),
    Ban("attachment-06918", (layouts.DEPTH_TARGET, layouts.STENCIL_TARGET)),
    Ban("attachment-06921", (layouts.ANY_TARGET,)),
)
NOT_FOR_COLORS = (
    Ban("attachment-06913", (layouts.BOTH_TARGETS, layouts.SHADER_READ)),
    Ban("attachment-06916", layouts.MIXED),
    Ban("attachment-06919", layouts.SEPARATE),
    Ban("attachment-06922", (layouts.ANY_READ,)),
)
NOT_FOR_RESOLVES = (
    Ban("attachment-06914", (layouts.BOTH_TARGETS, layouts.SHADER_READ)),
    Ban("attachment-06917", layouts.MIXED),
    Ban("attachment-06920", layouts.SEPARATE),
    Ban("attachment-06923", (layouts.ANY_READ,)),
)
NOT_FOR_DEPTH_STENCIL = (Ban("attachment-06915", (layouts.COLOR_TARGET, layouts.SHADER_READ)),)

BIND_POINT = of_subpass(first="pipelineBindPoint-04952", second="pipelineBindPoint-04953")
POSITION_X_ONLY = of_subpass(first="flags-00856", second="flags-03076")
RESOLVED_TWICE = of_subpass(first="flags-03341", second="flags-04907")
PRESERVES_NOTHING = of_subpass(first="attachment-00853", second="attachment-03073")
PRESERVED_AND_USED = of_subpass(first="pPreserveAttachments-00854", second="pPreserveAttachments-03074")
TWO_LAYOUTS = of_subpass(first="layout-02519", second="layout-02528")
DEPTH_AND_COLOR = of_subpass(first="pDepthStencilAttachment-04438", second="pDepthStencilAttachment-04440")


@checks
def layouts_suit_roles(subpass: SubpassInfo) -> Findings:
    for source in subpass.pInputAttachments:
        if source.attachment != UNUSED:
            yield from avoids(NOT_FOR_INPUTS, source.layout, show(source).layout, "an input attachment")
    for color in subpass.pColorAttachments:
        if color.attachment != UNUSED:
            yield from avoids(NOT_FOR_COLORS, color.layout, show(color).layout, "a colour attachment")
    for resolve in subpass.pResolveAttachments:
        if resolve.attachment != UNUSED:
            yield from avoids(NOT_FOR_RESOLVES, resolve.layout, show(resolve).layout, "a resolve attachment")
    if (depth := subpass.pDepthStencilAttachment) and depth.attachment != UNUSED:
        yield from avoids(NOT_FOR_DEPTH_STENCIL, depth.layout, show(depth).layout, "a depth/stencil attachment")


@checks
def stencil_has_one_layout(subpass: vk.VkSubpassDescription2) -> Findings:
    depth = subpass.pDepthStencilAttachment
    if not depth or depth.attachment == UNUSED:
        return
    if depth.layout in layouts.STENCIL_ONLY and depth.find(vk.VkAttachmentReferenceStencilLayout):
        yield (
            "attachment-06251",
            f"{show(depth).layout} must be that of depth, as VkAttachmentReferenceStencilLayout gives that of stencil",
        )


@checks
def within_limits(subpass: SubpassInfo) -> Findings:
    inputs, colors, shown = subpass.inputAttachmentCount, subpass.colorAttachmentCount, show(subpass)
    yield from at_most("colorAttachmentCount-00845", colors, "maxColorAttachments", shown.colorAttachmentCount)
    limit = "maxPerStageDescriptorInputAttachments"
    yield from at_most("inputAttachmentCount-12293", inputs, limit, shown.inputAttachmentCount)


@checks
def kind_of_subpass(subpass: SubpassInfo) -> Findings:
    if subpass.pipelineBindPoint not in BIND_POINTS:
        yield BIND_POINT[type(subpass)], f"{show(subpass).pipelineBindPoint} must be for graphics or subpass shading"
    per_view = subpass.flags & vk.VK_SUBPASS_DESCRIPTION_PER_VIEW_ATTRIBUTES_BIT_NVX
    if subpass.flags & vk.VK_SUBPASS_DESCRIPTION_PER_VIEW_POSITION_X_ONLY_BIT_NVX and not per_view:
        yield (
            POSITION_X_ONLY[type(subpass)],
            f"{show(subpass).flags} also needs VK_SUBPASS_DESCRIPTION_PER_VIEW_ATTRIBUTES_BIT_NVX",
        )


@checks
def custom_resolve_is_the_only_one(subpass: SubpassInfo) -> Findings:
    if not subpass.flags & CUSTOM_RESOLVE:
        return
    reason = "must be VK_ATTACHMENT_UNUSED in a subpass whose shaders resolve"
    for resolve in subpass.pResolveAttachments:
        if resolve.attachment != UNUSED:
            yield RESOLVED_TWICE[type(subpass)], f"{show(resolve).attachment} {reason}"
    if isinstance(subpass, vk.VkSubpassDescription2) and (target := depth_stencil_resolve(subpass)):
        yield "flags-04908", f"{show(target).attachment} {reason}"


@checks
def roles_agree(subpass: SubpassInfo) -> Findings:
    used = scratch(Set[int])
    with_layouts = scratch(Set[int])
    for reference in references(subpass):
        key = reference.attachment << 32 | reference.layout & 0xFFFFFFFF
        if reference.attachment in used and key not in with_layouts:
            yield (
                TWO_LAYOUTS[type(subpass)],
                f"{show(reference).layout} differs from the layout in which the subpass also uses "
                f"attachment {reference.attachment}",
            )
        used.add(reference.attachment)
        with_layouts.add(key)
    for index, preserved in enumerate(subpass.pPreserveAttachments):
        shown = show(subpass).pPreserveAttachments[index]
        if preserved == UNUSED:
            yield PRESERVES_NOTHING[type(subpass)], f"{shown!s} must not be VK_ATTACHMENT_UNUSED"
        elif preserved in used:
            yield PRESERVED_AND_USED[type(subpass)], f"{shown} is an attachment that the subpass also uses"


@checks
def depth_is_no_color(subpass: SubpassInfo) -> Findings:
    if (depth := subpass.pDepthStencilAttachment) and depth.attachment != UNUSED:
        for color in subpass.pColorAttachments:
            if color.attachment == depth.attachment:
                yield DEPTH_AND_COLOR[type(subpass)], f"{show(color).attachment} is also the depth/stencil attachment"


@checks
def inputs_name_aspects(subpass: vk.VkSubpassDescription2) -> Findings:
    for source in subpass.pInputAttachments:
        if source.attachment == UNUSED:
            continue
        aspects, shown = source.aspectMask, show(source).aspectMask
        if aspects & ~EVERY_ASPECT:
            yield "attachment-02799", f"{shown} has bits that are no aspects"
        if not aspects:
            yield "attachment-02800", f"{shown!s} must name the aspects that the input attachment reads"
        yield from aspects_are_readable(
            metadata="attachment-02801", memory_plane="attachment-04563", aspects=aspects, shown=shown
        )
