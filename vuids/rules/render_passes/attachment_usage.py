"""Each layout that a render pass puts an attachment in needs some usage of its image.

What the layouts need is worked out when the render pass is created, so that a beginning only compares masks.
"""

from typing import NamedTuple

from ... import Findings, checks, named, tracks, vk
from ...api.caching import may_use_cache
from ...knowledge.attachments import Begin, attached
from ...knowledge.bits import any_of
from ...state import RenderPass
from ...state.render_passes import Attachment, Description
from . import layout_groups as layouts
from .views import COLOR_USAGE, DEPTH_USAGE, FEEDBACK_USAGE, INPUT_USAGE, READ_USAGES, TARGET_USAGES

STORAGE_USAGE = vk.VK_IMAGE_USAGE_STORAGE_BIT

COLOR_TARGET, COMBINED, SEPARATE, OWN_STENCIL, SHADER_READ, SOURCE, DESTINATION, FEEDBACK_LOOP, LOCAL_READ = (
    1 << position for position in range(9)
)
GROUPS = {
    layouts.COLOR_TARGET: COLOR_TARGET,
    layouts.SHADER_READ: SHADER_READ,
    vk.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL: SOURCE,
    vk.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL: DESTINATION,
    layouts.FEEDBACK_LOOP: FEEDBACK_LOOP,
    layouts.LOCAL_READ: LOCAL_READ,
    **dict.fromkeys(layouts.COMBINED + layouts.MIXED, COMBINED),
    **dict.fromkeys(layouts.SEPARATE, SEPARATE),
}


class Need(NamedTuple):
    """A group of layouts needs one bit of `usage`, and one of `also` if that has any."""

    group: int
    name: str
    usage: int
    also: int = 0


COLORS = Need(COLOR_TARGET, "the colour attachment layout", COLOR_USAGE)
DEPTHS = Need(COMBINED, "a depth/stencil layout", DEPTH_USAGE)
ASPECTS = Need(SEPARATE, "a layout for depth or for stencil", DEPTH_USAGE)
STENCILS = Need(OWN_STENCIL, "a stencil layout", DEPTH_USAGE)
READS = Need(SHADER_READ, "the layout for shader reads", READ_USAGES)
SOURCES = Need(SOURCE, "the transfer source layout", vk.VK_IMAGE_USAGE_TRANSFER_SRC_BIT)
DESTINATIONS = Need(DESTINATION, "the transfer destination layout", vk.VK_IMAGE_USAGE_TRANSFER_DST_BIT)
LOOP_ENDS = Need(FEEDBACK_LOOP, "the feedback loop layout", TARGET_USAGES, READ_USAGES)
LOOPS = Need(FEEDBACK_LOOP, "the feedback loop layout", FEEDBACK_USAGE)
LOCAL_READS = Need(LOCAL_READ, "the local read layout", STORAGE_USAGE | INPUT_USAGE, STORAGE_USAGE | TARGET_USAGES)

STATEMENTS = {
    vk.vkCmdBeginRenderPass: (
        ("initialLayout-00895", COLORS),
        ("initialLayout-01758", DEPTHS),
        ("initialLayout-02842", ASPECTS),
        ("stencilInitialLayout-02843", STENCILS),
        ("initialLayout-00897", READS),
        ("initialLayout-00898", SOURCES),
        ("initialLayout-00899", DESTINATIONS),
        ("initialLayout-07000", LOOP_ENDS),
        ("initialLayout-07001", LOOPS),
        ("initialLayout-09537", LOCAL_READS),
    ),
    vk.vkCmdBeginRenderPass2: (
        ("initialLayout-03094", COLORS),
        ("initialLayout-03096", DEPTHS),
        ("initialLayout-02844", ASPECTS),
        ("stencilInitialLayout-02845", STENCILS),
        ("initialLayout-03097", READS),
        ("initialLayout-03098", SOURCES),
        ("initialLayout-03099", DESTINATIONS),
        ("initialLayout-07002", LOOP_ENDS),
        ("initialLayout-07003", LOOPS),
        ("initialLayout-09538", LOCAL_READS),
    ),
}


def _note(described: Description, layout: int, stencil_layout: int) -> None:
    described.layout_needs |= GROUPS.get(layout, 0)
    if stencil_layout != layout and stencil_layout in layouts.STENCIL_ONLY:
        described.layout_needs |= OWN_STENCIL


def _note_slot(render_pass: RenderPass, slot: Attachment) -> None:
    if slot.used:
        _note(render_pass.attachments[slot.index], slot.layout, slot.stencil_layout)


@tracks
def render_pass_created(call: vk.vkCreateRenderPass | vk.vkCreateRenderPass2) -> None:
    render_pass = call.pRenderPass[0]
    for described in render_pass.attachments:
        _note(described, described.initial_layout, described.stencil_initial_layout)
        _note(described, described.final_layout, described.stencil_final_layout)
    for subpass in render_pass.subpasses:
        for color in subpass.colors:
            _note_slot(render_pass, color)
        for resolve in subpass.resolves:
            _note_slot(render_pass, resolve)
        for source in subpass.inputs:
            _note_slot(render_pass, source)
        _note_slot(render_pass, subpass.depth)
        _note_slot(render_pass, subpass.depth_resolve)


def _allow_layouts(call: Begin) -> Findings:
    """A view's own usage does not count against it: layouts belong to the image."""
    info = call.pRenderPassBegin
    for index, described in enumerate(info.renderPass.attachments):
        if not described.layout_needs or not (view := attached(info, info.framebuffer, index)):
            continue
        usage = view.image.usage | view.image.stencil_usage
        for identifier, need in STATEMENTS[type(call)]:
            if described.layout_needs & need.group and (
                not usage & need.usage or (need.also and not usage & need.also)
            ):
                lacking = any_of("VkImageUsageFlags", need.also if usage & need.usage else need.usage)
                yield (
                    identifier,
                    f"{info.renderPass} puts attachment {index} in {need.name}, which needs {lacking}, "
                    f"but the image of {view} has {named('VkImageUsageFlags', usage)}",
                )


@checks
def images_allow_layouts(call: Begin) -> Findings:
    framebuffer, render_pass = call.pRenderPassBegin.framebuffer, call.pRenderPassBegin.renderPass
    if may_use_cache() and framebuffer.suits is render_pass:
        return
    yield from _allow_layouts(call)
    if may_use_cache() and not framebuffer.imageless:
        framebuffer.suits = render_pass
