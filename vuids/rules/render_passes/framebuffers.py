"""Creating framebuffers, from views or from descriptions of them."""

from typing import NamedTuple

from ... import Findings, checks, features, limits, named, show, vk
from ...api.inspection import readable, separately
from ...api.lifetime import DEAD, FOREIGN, misuse
from ...knowledge.comparisons import at_most, needs
from ...knowledge.formats import DEPTH_STENCIL, support
from ...knowledge.implicit import about_handle, about_memory
from ...knowledge.subpasses import aspects_of
from ...state import ImageView, RenderPass
from ...state.render_passes import (
    AS_COLOR,
    AS_DENSITY_MAP,
    AS_DEPTH_STENCIL,
    AS_DEPTH_STENCIL_RESOLVE,
    AS_INPUT,
    AS_OUTPUT,
    AS_RESOLVE,
    AS_SHADING_RATE,
    Description,
)
from . import external_formats, views
from .density_maps import PER_LAYER_PASS, is_not_subsampled, is_subsampled
from .sample_counts import supports_samples
from .shading_rates import may_fall_short
from .subpass_attachments import RENDERS_LINEAR
from .tiles import is_outside_tile_memory
from .views import allows, covers, has_layers, has_views

IMAGELESS = vk.VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT
HANDLE_SIZE = 8


class Dimension(NamedTuple):
    member: str
    limit: str
    empty: str
    too_large: str


DIMENSIONS = (
    Dimension("width", "maxFramebufferWidth", empty="width-00885", too_large="width-00886"),
    Dimension("height", "maxFramebufferHeight", empty="height-00887", too_large="height-00888"),
    Dimension("layers", "maxFramebufferLayers", empty="layers-00889", too_large="layers-00890"),
)


class LinearImage(NamedTuple):
    role: int
    first_form: str
    second_form: str


LINEAR_IMAGES = (
    LinearImage(
        AS_INPUT,
        first_form="VUID-VkSubpassDescription-linearColorAttachment-06496",
        second_form="VUID-VkSubpassDescription2-linearColorAttachment-06499",
    ),
    LinearImage(
        AS_COLOR,
        first_form="VUID-VkSubpassDescription-linearColorAttachment-06497",
        second_form="VUID-VkSubpassDescription2-linearColorAttachment-06500",
    ),
    LinearImage(
        AS_RESOLVE,
        first_form="VUID-VkSubpassDescription-linearColorAttachment-06498",
        second_form="VUID-VkSubpassDescription2-linearColorAttachment-06501",
    ),
)


class Offer(NamedTuple):
    """What a view has, or what an imageless framebuffer promises that it will have."""

    usage: int
    width: int
    height: int
    layers: int
    base_level: int


class Size(NamedTuple):
    width: str
    height: str
    layers: str = ""
    views: str = ""


class Statements(NamedTuple):
    color: str
    depth_stencil: str
    depth_stencil_resolve: str
    input: str
    shading_rate: str
    size: Size
    rate_size: Size
    density_size: Size


OF_VIEWS = Statements(
    color="pAttachments-00877",
    depth_stencil="pAttachments-02633",
    depth_stencil_resolve="pAttachments-02634",
    input="pAttachments-00879",
    shading_rate="flags-04548",
    size=Size(width="flags-04533", height="flags-04534", layers="flags-04535", views="renderPass-04536"),
    rate_size=Size(width="flags-04539", height="flags-04540", layers="flags-04538", views="flags-04537"),
    density_size=Size(width="pAttachments-02555", height="pAttachments-02556"),
)


def _has_extent(size: Size, offer: Offer, x: int, y: int, info: vk.VkFramebufferCreateInfo, shown: object) -> Findings:
    yield from covers(size.width, offer.width, x, info.width, shown, "width")
    yield from covers(size.height, offer.height, y, info.height, shown, "height")


def _has_depth(size: Size, offer: Offer, view_mask: int, info: vk.VkFramebufferCreateInfo, shown: object) -> Findings:
    if view_mask:
        yield from has_views(size.views, offer.layers, view_mask, shown)
    else:
        yield from has_layers(size.layers, offer.layers, info.layers, shown)


def suits_roles(
    statements: Statements, offer: Offer, described: Description, info: vk.VkFramebufferCreateInfo, shown: object
) -> Findings:
    roles = described.roles
    if roles & (AS_COLOR | AS_RESOLVE):
        yield from allows(statements.color, offer.usage, views.COLOR_USAGE, shown)
    if roles & AS_DEPTH_STENCIL:
        yield from allows(statements.depth_stencil, offer.usage, views.DEPTH_USAGE, shown)
    if roles & AS_DEPTH_STENCIL_RESOLVE:
        yield from allows(statements.depth_stencil_resolve, offer.usage, views.DEPTH_USAGE, shown)
    if roles & AS_INPUT:
        yield from allows(statements.input, offer.usage, views.INPUT_USAGE, shown)
    if roles & (AS_OUTPUT | AS_INPUT):
        yield from _has_extent(statements.size, offer, 1, 1, info, shown)
        yield from _has_depth(statements.size, offer, described.view_mask, info, shown)
    if roles & AS_SHADING_RATE:
        yield from allows(statements.shading_rate, offer.usage, views.RATE_USAGE, shown)
        if offer.layers != 1:
            yield from _has_depth(statements.rate_size, offer, described.view_mask, info, shown)
        if not may_fall_short(offer.base_level):
            x, y = described.texel_width, described.texel_height
            yield from _has_extent(statements.rate_size, offer, x, y, info, shown)
    if roles & AS_DENSITY_MAP:
        texel = limits.maxFragmentDensityTexelSize
        yield from _has_extent(statements.density_size, offer, texel[0], texel[1], info, shown)


def has_format(identifier: str, view: ImageView, render_pass: RenderPass, index: int, shown: object) -> Findings:
    wanted = render_pass.attachments[index].format
    if view.format != wanted:
        yield (
            identifier,
            f"{shown} has {named('VkFormat', view.format)}, but {render_pass} describes {named('VkFormat', wanted)}",
        )


def renders_if_linear(view: ImageView, render_pass: RenderPass, index: int, shown: object) -> Findings:
    """The statements are the render pass's, but only a view tells the tiling."""
    if not features.linearColorAttachment or view.image.tiling != vk.VK_IMAGE_TILING_LINEAR:
        return
    if not view.format or (support(view.format).linear | support(view.format).optimal) & RENDERS_LINEAR:
        return
    for role, first_form, second_form in LINEAR_IMAGES:
        if render_pass.attachments[index].roles & role:
            yield (
                second_form if render_pass.second_form else first_form,
                f"{shown} has linear tiling, but {named('VkFormat', view.format)} lacks "
                "VK_FORMAT_FEATURE_2_LINEAR_COLOR_ATTACHMENT_BIT_NV",
            )


@checks
def dimensions(info: vk.VkFramebufferCreateInfo) -> Findings:
    for member, limit, empty, too_large in DIMENSIONS:
        if not getattr(info, member):
            yield empty, f"{getattr(show(info), member)!s} must not be 0"
        yield from at_most(too_large, getattr(info, member), limit, getattr(show(info), member))
    yield from needs("flags-03189", info.flags & IMAGELESS != 0, "imagelessFramebuffer", show(info).flags)


@checks
def suits_render_pass(info: vk.VkFramebufferCreateInfo) -> Findings:
    render_pass = info.renderPass
    if info.attachmentCount != len(render_pass.attachments):
        yield (
            "attachmentCount-00876",
            f"{show(info).attachmentCount} must equal the {len(render_pass.attachments)} that {render_pass} has",
        )
    if render_pass.view_mask and info.layers > 1:
        yield "renderPass-02531", f"{show(info).layers} must be 1, as {render_pass} has view masks"
    if render_pass.flags & PER_LAYER_PASS:
        yield from at_most("renderPass-10830", info.layers, "maxFragmentDensityMapLayers", show(info).layers)


def _suits_density_map(view: ImageView, render_pass: RenderPass, described: Description, shown: object) -> Findings:
    if not render_pass.subpasses[0].density_map.used:
        return
    if not described.roles & AS_DENSITY_MAP:
        yield from is_subsampled("renderPass-02553", view, shown)
        return
    yield from is_not_subsampled("pAttachments-02552", view, shown)
    if view.layers == 1:
        return
    if render_pass.view_mask:
        yield from has_views("renderPass-02746", view.layers, render_pass.view_mask, shown)
    elif not render_pass.flags & PER_LAYER_PASS:
        yield "renderPass-02746", f"{shown} has {view.layers} layers, but must have one without view masks"


def _view_suits(info: vk.VkFramebufferCreateInfo, index: int) -> Findings:
    if not (view := info.pAttachments[index]):
        return
    render_pass, shown = info.renderPass, show(info).pAttachments[index]
    described = render_pass.attachments[index]
    yield from views.is_flat(levels="pAttachments-00883", volume="flags-04113", view=view, shown=shown)
    yield from views.is_unswizzled("pAttachments-00884", view, shown)
    yield from has_format("pAttachments-00880", view, render_pass, index, shown)
    if view.samples != described.samples:
        yield (
            "pAttachments-00881",
            f"{shown} has {view.samples} sample(s), but {render_pass} describes {described.samples}",
        )
    is_slice = view.image.type == vk.VK_IMAGE_TYPE_3D and view.type != vk.VK_IMAGE_VIEW_TYPE_3D
    if is_slice and aspects_of(view.format) & DEPTH_STENCIL:
        yield "pAttachments-00891", f"{shown} views slices of a 3D image, which cannot be depth or stencil attachments"
    offer = Offer(view.usage, view.width, view.height, view.layers, view.base_level)
    yield from suits_roles(OF_VIEWS, offer, described, info, shown)
    if described.roles & (AS_RESOLVE | AS_DEPTH_STENCIL_RESOLVE):
        yield from is_outside_tile_memory("pAttachments-12327", view, shown)
    if described.rasterization_samples:
        yield from views.is_multisampled_to_single("samples-06881", view, shown)
        yield from supports_samples("samples-07009", view.format, described.rasterization_samples, shown)
    yield from _suits_density_map(view, render_pass, described, shown)
    yield from renders_if_linear(view, render_pass, index, shown)
    yield from external_formats.suits_description(
        same="pAttachments-09350",
        source="nullColorAttachmentWithExternalFormatResolve-09349",
        render_pass=render_pass,
        index=index,
        view=view,
        shown=shown,
    )


@checks
def views_suit(info: vk.VkFramebufferCreateInfo) -> Findings:
    if info.flags & IMAGELESS or not info.attachmentCount:
        return
    address, size = info.raw.pAttachments, info.attachmentCount * HANDLE_SIZE
    if not readable(address, size):
        yield "flags-02778", about_memory(show(info).pAttachments, address, size, "readable")
        return
    for index, handle in enumerate(info.pAttachments.raw):
        fault = misuse("VkImageView", handle, False)
        if fault == DEAD:
            yield "flags-02778", about_handle(show(info).pAttachments[index], fault)
        elif fault == FOREIGN:
            yield "VUID-vkCreateFramebuffer-pCreateInfo-02777", about_handle(show(info).pAttachments[index], fault)
        elif info.attachmentCount == len(info.renderPass.attachments):
            yield from separately(_view_suits(info, index))
