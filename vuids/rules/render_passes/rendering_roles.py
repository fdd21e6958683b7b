"""The views of dynamic rendering must suit their roles, and be large enough."""

from typing import NamedTuple

from ... import Findings, checks, named, show, vk
from ...knowledge.formats import DEPTH, STENCIL
from ...knowledge.subpasses import aspects_of
from ...state import ImageView
from . import layout_groups as layouts
from .areas import Coverage, Reach, covers_reach, reach_of
from .layout_groups import Ban, avoids
from .views import COLOR_USAGE, DEPTH_USAGE, allows, has_layers, has_views, is_unswizzled, resolve_view


class Use(NamedTuple):
    """The statements about one view of a role: that which is rendered to, or that which is resolved to."""

    usage: str
    swizzle: str
    bans: tuple[Ban, ...]


class Role(NamedTuple):
    name: str
    usage: int
    layers: str
    views: str
    rendered: Use
    resolved: Use


COLORS = Role(
    "a colour attachment",
    COLOR_USAGE,
    layers="viewMask-10859",
    views="viewMask-12403",
    rendered=Use(
        usage="colorAttachmentCount-06087",
        swizzle="colorAttachmentCount-09479",
        bans=(
            Ban("colorAttachmentCount-06090", layouts.COMBINED),
            Ban("colorAttachmentCount-06096", layouts.MIXED),
            Ban("colorAttachmentCount-06100", layouts.SEPARATE),
        ),
    ),
    resolved=Use(
        usage="colorAttachmentCount-09476",
        swizzle="colorAttachmentCount-09480",
        bans=(
            Ban("colorAttachmentCount-06091", layouts.COMBINED),
            Ban("colorAttachmentCount-06097", layouts.MIXED),
            Ban("colorAttachmentCount-06101", layouts.SEPARATE),
        ),
    ),
)
DEPTHS = Role(
    "a depth attachment",
    DEPTH_USAGE,
    layers="viewMask-10860",
    views="viewMask-12404",
    rendered=Use(
        usage="pDepthAttachment-06088",
        swizzle="pDepthAttachment-09481",
        bans=(
            Ban("pDepthAttachment-06092", (layouts.COLOR_TARGET,)),
            Ban("pDepthAttachment-07732", layouts.STENCIL_ONLY),
        ),
    ),
    resolved=Use(
        usage="pDepthAttachment-09477",
        swizzle="pDepthAttachment-09482",
        bans=(
            Ban("pDepthAttachment-06093", (layouts.COLOR_TARGET,)),
            Ban("pDepthAttachment-06098", (layouts.DEPTH_READ_STENCIL_TARGET,)),
            Ban("pDepthAttachment-07733", layouts.STENCIL_ONLY),
        ),
    ),
)
STENCILS = Role(
    "a stencil attachment",
    DEPTH_USAGE,
    layers="viewMask-10861",
    views="viewMask-12405",
    rendered=Use(
        usage="pStencilAttachment-06089",
        swizzle="pStencilAttachment-09483",
        bans=(
            Ban("pStencilAttachment-06094", (layouts.COLOR_TARGET,)),
            Ban("pStencilAttachment-07734", layouts.DEPTH_ONLY),
        ),
    ),
    resolved=Use(
        usage="pStencilAttachment-09478",
        swizzle="pStencilAttachment-09484",
        bans=(
            Ban("pStencilAttachment-06095", (layouts.COLOR_TARGET,)),
            Ban("pStencilAttachment-06099", (layouts.DEPTH_TARGET_STENCIL_READ,)),
            Ban("pStencilAttachment-07735", layouts.DEPTH_ONLY),
        ),
    ),
)
COVERAGE = Coverage(width="pNext-06079", height="pNext-06080", device_width="pNext-06083", device_height="pNext-06084")


def _serves(role: Role, use: Use, view: ImageView, info: vk.VkRenderingInfo, shown: object) -> Findings:
    yield from allows(use.usage, view.usage, role.usage, shown)
    yield from is_unswizzled(use.swizzle, view, shown)
    if info.viewMask:
        yield from has_views(role.views, view.layers, info.viewMask, shown)
    else:
        yield from has_layers(role.layers, view.layers, info.layerCount, shown)


def _plays(role: Role, attachment: vk.VkRenderingAttachmentInfo, info: vk.VkRenderingInfo, reach: Reach) -> Findings:
    shown = show(attachment)
    if view := attachment.imageView:
        yield from _serves(role, role.rendered, view, info, shown.imageView)
        yield from avoids(role.rendered.bans, attachment.imageLayout, shown.imageLayout, role.name)
        yield from covers_reach(COVERAGE, view, 1, 1, reach, shown.imageView)
    if target := resolve_view(attachment):
        yield from _serves(role, role.resolved, target, info, shown.resolveImageView)
        yield from avoids(role.resolved.bans, attachment.resolveImageLayout, shown.resolveImageLayout, role.name)


def _has_aspect(identifier: str, attachment: vk.VkRenderingAttachmentInfo, aspect: int) -> Findings:
    if (view := attachment.imageView) and not aspects_of(view.format) & aspect:
        yield (
            identifier,
            f"{show(attachment).imageView} has {named('VkFormat', view.format)}, "
            f"which lacks {named('VkImageAspectFlags', aspect)}",
        )


@checks
def views_suit_roles(info: vk.VkRenderingInfo) -> Findings:
    reach = reach_of(info)
    for color in info.pColorAttachments:
        yield from _plays(COLORS, color, info, reach)
    if depth := info.pDepthAttachment:
        yield from _plays(DEPTHS, depth, info, reach)
        yield from _has_aspect("pDepthAttachment-06547", depth, DEPTH)
    if stencil := info.pStencilAttachment:
        yield from _plays(STENCILS, stencil, info, reach)
        yield from _has_aspect("pStencilAttachment-06548", stencil, STENCIL)
