"""Descriptions of attachments, and references to them, each taken alone."""

from typing import NamedTuple

from ... import Findings, checks, features, limits, named, show, vk
from ...knowledge.comparisons import needs
from ...knowledge.formats import ASPECTS, COLOR, DEPTH, DEPTH_STENCIL, FORMATS, MEMORY_PLANES, STENCIL
from ...knowledge.gates import need_feature
from ...knowledge.subpasses import UNUSED, AttachmentInfo, Reference, attachment_external_format
from . import layout_groups as layouts
from .sample_counts import supports_samples

LOAD = vk.VK_ATTACHMENT_LOAD_OP_LOAD
SKIP_TRANSFER = vk.VK_ATTACHMENT_DESCRIPTION_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR
ENABLE_TRANSFER = vk.VK_ATTACHMENT_DESCRIPTION_RESOLVE_ENABLE_TRANSFER_FUNCTION_BIT_KHR
SRGB_FORMATS = frozenset(number for number, each in FORMATS.items() if each.numeric == "SRGB")


class Misfit(NamedTuple):
    """Layouts that formats with exactly one of these sets of aspects cannot start or end in."""

    initial: str
    final: str
    aspects: tuple[int, ...]
    layouts: tuple[int, ...]


MISFITS = (
    Misfit(initial="format-03280", final="format-03282", aspects=(COLOR,), layouts=layouts.COMBINED),
    Misfit(initial="format-06487", final="format-06488", aspects=(COLOR,), layouts=layouts.MIXED),
    Misfit(initial="format-03286", final="format-03287", aspects=(COLOR,), layouts=layouts.SEPARATE),
    Misfit(
        initial="format-03281",
        final="format-03283",
        aspects=(DEPTH, STENCIL, DEPTH_STENCIL),
        layouts=(layouts.COLOR_TARGET,),
    ),
    Misfit(initial="format-06906", final="format-06907", aspects=(DEPTH_STENCIL,), layouts=layouts.STENCIL_ONLY),
    Misfit(initial="format-03290", final="format-03291", aspects=(DEPTH,), layouts=layouts.STENCIL_ONLY),
)
WITHOUT_STENCIL_LAYOUTS = {
    vk.VkAttachmentDescription: (
        Misfit(initial="format-03292", final="format-03293", aspects=(STENCIL,), layouts=layouts.DEPTH_ONLY),
        Misfit(initial="format-06242", final="format-06243", aspects=(DEPTH_STENCIL,), layouts=layouts.DEPTH_ONLY),
    ),
    vk.VkAttachmentDescription2: (
        Misfit(initial="format-06247", final="format-06248", aspects=(STENCIL,), layouts=layouts.DEPTH_ONLY),
        Misfit(initial="format-06249", final="format-06250", aspects=(DEPTH_STENCIL,), layouts=layouts.DEPTH_ONLY),
    ),
}
STENCIL_LOADED = {vk.VkAttachmentDescription: "format-06700", vk.VkAttachmentDescription2: "pNext-06704"}

INITIAL_GATES = layouts.layout_gates(
    separate="03284", synchronization="06908", feedback_loop="07309", local_read="09544"
)
FINAL_GATES = layouts.layout_gates(separate="03285", synchronization="06909", feedback_loop="07310", local_read="09545")
REFERENCE_GATES = layouts.layout_gates(
    separate="03313", synchronization="06910", feedback_loop="07311", local_read="09546"
)


def _own_stencil_layouts(info: AttachmentInfo) -> vk.VkAttachmentDescriptionStencilLayout | None:
    if isinstance(info, vk.VkAttachmentDescription2):
        return info.find(vk.VkAttachmentDescriptionStencilLayout)
    return None


def _fits(misfits: tuple[Misfit, ...], info: AttachmentInfo) -> Findings:
    aspects = ASPECTS[info.format] & (COLOR | DEPTH_STENCIL)
    for misfit in misfits:
        if aspects in misfit.aspects and info.initialLayout in misfit.layouts:
            yield misfit.initial, f"{show(info).initialLayout} does not suit {named('VkFormat', info.format)}"
        if aspects in misfit.aspects and info.finalLayout in misfit.layouts:
            yield misfit.final, f"{show(info).finalLayout} does not suit {named('VkFormat', info.format)}"


@checks
def layouts_suit_format(info: AttachmentInfo) -> Findings:
    if info.format != vk.VK_FORMAT_UNDEFINED:
        yield from _fits(MISFITS, info)
        if not _own_stencil_layouts(info):
            yield from _fits(WITHOUT_STENCIL_LAYOUTS[type(info)], info)


@checks
def layouts_are_available(info: AttachmentInfo) -> Findings:
    if info.finalLayout in layouts.ONLY_INITIAL:
        yield "finalLayout-00843", f"{show(info).finalLayout} is a layout that no image can be transitioned to"
    for initial in INITIAL_GATES:
        yield from need_feature(initial, info.initialLayout, show(info).initialLayout)
    for final in FINAL_GATES:
        yield from need_feature(final, info.finalLayout, show(info).finalLayout)


def _keeps_contents(identifier: str, load_op: int, layout: int, shown_op: object, shown_layout: object) -> Findings:
    if load_op == LOAD and layout == layouts.UNDEFINED:
        yield identifier, f"{shown_layout} discards the contents that {shown_op} is to load"


@checks
def loads_have_contents(info: AttachmentInfo) -> Findings:
    if info.format == vk.VK_FORMAT_UNDEFINED:
        return
    aspects, initial, shown = ASPECTS[info.format], info.initialLayout, show(info)
    if aspects & (COLOR | DEPTH):
        yield from _keeps_contents("format-06699", info.loadOp, initial, shown.loadOp, shown.initialLayout)
    if aspects & STENCIL and not _own_stencil_layouts(info):
        identifier = STENCIL_LOADED[type(info)]
        yield from _keeps_contents(identifier, info.stencilLoadOp, initial, shown.stencilLoadOp, shown.initialLayout)


@checks
def stencil_load_has_contents(info: vk.VkAttachmentDescription2) -> Findings:
    own = info.find(vk.VkAttachmentDescriptionStencilLayout)
    if own and info.format != vk.VK_FORMAT_UNDEFINED and ASPECTS[info.format] & STENCIL:
        operation, layout = show(info).stencilLoadOp, show(own).stencilInitialLayout
        yield from _keeps_contents("pNext-06705", info.stencilLoadOp, own.stencilInitialLayout, operation, layout)


@checks
def has_format(info: AttachmentInfo) -> Findings:
    if info.format != vk.VK_FORMAT_UNDEFINED:
        yield from supports_samples("samples-08745", info.format, info.samples, show(info).samples)
    elif isinstance(info, vk.VkAttachmentDescription):
        yield "format-06698", f"{show(info).format} must name a format"
    elif not features.externalFormatResolve:
        yield "format-09332", f"{show(info).format} must name a format without the externalFormatResolve feature"
    elif not attachment_external_format(info):
        yield "format-09334", f"{show(info).format} must name a format, unless VkExternalFormatANDROID gives one"


@checks
def transfer_function(info: AttachmentInfo) -> Findings:
    if not info.flags & (SKIP_TRANSFER | ENABLE_TRANSFER):
        return
    shown = show(info).flags
    if info.flags & SKIP_TRANSFER and info.flags & ENABLE_TRANSFER:
        yield "flags-11773", f"{shown} both skips and enables the transfer function"
    yield from needs("flags-11775", True, "maintenance10", shown)
    if info.format not in SRGB_FORMATS:
        yield "flags-11776", f"{shown} controls the transfer function, but {show(info).format} is not sRGB"
    if info.samples != 1:
        yield "flags-11777", f"{shown} is for a resolve attachment, so {show(info).samples} must be one sample"
    if not limits.resolveSrgbFormatSupportsTransferFunctionControl:
        yield "flags-11774", f"{shown} needs resolveSrgbFormatSupportsTransferFunctionControl, which is false"


@checks
def stencil_layouts(own: vk.VkAttachmentDescriptionStencilLayout) -> Findings:
    if own.stencilInitialLayout in layouts.NOT_FOR_STENCIL:
        yield "stencilInitialLayout-03308", f"{show(own).stencilInitialLayout} is not a layout for stencil alone"
    if own.stencilFinalLayout in layouts.NOT_FOR_STENCIL:
        yield "stencilFinalLayout-03309", f"{show(own).stencilFinalLayout} is not a layout for stencil alone"
    if own.stencilFinalLayout in layouts.ONLY_INITIAL:
        yield (
            "stencilFinalLayout-03310",
            f"{show(own).stencilFinalLayout} is a layout that no image can be transitioned to",
        )


NOT_IN_SUBPASS = (*layouts.ONLY_INITIAL, layouts.PRESENT)
NOT_FOR_STENCIL_IN_SUBPASS = (*layouts.NOT_FOR_STENCIL, layouts.UNDEFINED, layouts.PREINITIALIZED, layouts.PRESENT)


@checks
def reference_layout(reference: Reference) -> Findings:
    if reference.attachment == UNUSED:
        return
    if reference.layout in NOT_IN_SUBPASS:
        yield "layout-03077", f"{show(reference).layout} is not a layout that a subpass can use"
    for gate in REFERENCE_GATES:
        yield from need_feature(gate, reference.layout, show(reference).layout)


@checks
def reference_stencil_layout(own: vk.VkAttachmentReferenceStencilLayout) -> Findings:
    if own.stencilLayout in NOT_FOR_STENCIL_IN_SUBPASS:
        yield "stencilLayout-03318", f"{show(own).stencilLayout} is not a layout in which a subpass can use stencil"


def aspects_are_readable(metadata: str, memory_plane: str, aspects: int, shown: object) -> Findings:
    if aspects & vk.VK_IMAGE_ASPECT_METADATA_BIT:
        yield metadata, f"{shown} has the metadata aspect, which an input attachment cannot read"
    if aspects & MEMORY_PLANES:
        yield memory_plane, f"{shown} has a memory plane, which an input attachment cannot read"


@checks
def input_aspects(given: vk.VkInputAttachmentAspectReference) -> Findings:
    yield from aspects_are_readable(
        metadata="aspectMask-01964",
        memory_plane="aspectMask-02250",
        aspects=given.aspectMask,
        shown=show(given).aspectMask,
    )
