"""Beginning dynamic rendering: its flags, and how its attachments go together."""

from ... import Findings, checks, features, show, vk
from ...knowledge.attachments import EXTERNAL_RESOLVE
from ...knowledge.comparisons import at_most, needs
from ...knowledge.gates import Gate, need_features
from ...knowledge.subpasses import rasterization_samples
from ...state import ImageView
from .sample_counts import supports_samples
from .subpass_attachments import mixes_samples, one_or_all_samples
from .views import attachments, is_multisampled_to_single

CUSTOM_RESOLVE = vk.VK_RENDERING_CUSTOM_RESOLVE_BIT_EXT
PER_LAYER_DENSITY = vk.VK_RENDERING_PER_LAYER_FRAGMENT_DENSITY_BIT_VALVE
ACCESS_CONTROL = vk.VK_RENDERING_LOCAL_READ_CONCURRENT_ACCESS_CONTROL_BIT_KHR
CUSTOM = vk.VK_RESOLVE_MODE_CUSTOM_BIT_EXT

FLAG_GATES = (
    Gate("flags-11514", "customResolve", CUSTOM_RESOLVE | vk.VK_RENDERING_FRAGMENT_REGION_BIT_EXT),
    Gate("fragmentDensityMapLayered-10827", "fragmentDensityMapLayered", PER_LAYER_DENSITY),
    Gate("flags-10012", "maintenance7", vk.VK_RENDERING_CONTENTS_INLINE_BIT_KHR, or_feature="nestedCommandBuffer"),
)


@checks
def command_is_available(call: vk.vkCmdBeginRendering) -> Findings:
    commands, info = call.commandBuffer, call.pRenderingInfo
    yield from needs("dynamicRendering-06446", True, "dynamicRendering", "vkCmdBeginRendering")
    takes_secondaries = info.flags & vk.VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT
    if takes_secondaries and not commands.primary and not features.nestedCommandBuffer:
        yield (
            "commandBuffer-06068",
            f"{show(info).flags} needs the nestedCommandBuffer feature, as {commands} is a secondary itself",
        )
    if info.flags & ACCESS_CONTROL:
        yield from needs("pRenderingInfo-11750", True, "maintenance10", show(info).flags)
        return
    for attachment in attachments(info):
        own = attachment.find(vk.VkRenderingAttachmentFlagsInfoKHR)
        if own and own.flags & vk.VK_RENDERING_ATTACHMENT_INPUT_ATTACHMENT_FEEDBACK_BIT_KHR:
            yield (
                "pRenderingInfo-11751",
                f"{show(own).flags} needs VK_RENDERING_LOCAL_READ_CONCURRENT_ACCESS_CONTROL_BIT_KHR "
                f"in {show(info).flags}",
            )


@checks
def flags_and_counts(info: vk.VkRenderingInfo) -> Findings:
    shown = show(info)
    yield from need_features(FLAG_GATES, info.flags, "VkRenderingFlags", shown.flags)
    colors = info.colorAttachmentCount
    yield from at_most("colorAttachmentCount-06106", colors, "maxColorAttachments", shown.colorAttachmentCount)
    if info.viewMask:  # which takes the place of the layers
        return
    if not info.layerCount:
        yield "viewMask-06069", f"{shown.layerCount!s} must not be 0 without a view mask"
    yield from at_most("layerCount-07817", info.layerCount, "maxFramebufferLayers", shown.layerCount)
    if info.flags & PER_LAYER_DENSITY:
        yield from at_most("flags-10826", info.layerCount, "maxFragmentDensityMapLayers", shown.layerCount)


def _resolves_from_samples(attachment: vk.VkRenderingAttachmentInfo, view: ImageView) -> Findings:
    if view.samples == 1 and attachment.resolveMode != EXTERNAL_RESOLVE:
        yield (
            "VUID-VkRenderingAttachmentInfo-imageView-06861",
            f"{show(attachment).imageView} has one sample, so {show(attachment).resolveMode} has nothing to resolve",
        )
    if not attachment.raw.resolveImageView and attachment.resolveMode != EXTERNAL_RESOLVE:
        yield (
            "VUID-VkRenderingAttachmentInfo-imageView-06862",
            f"{show(attachment).resolveImageView!s} is VK_NULL_HANDLE, but {show(attachment).resolveMode} needs one",
        )


def _resolves_in_place(attachment: vk.VkRenderingAttachmentInfo, view: ImageView, samples: int) -> Findings:
    shown = show(attachment)
    yield from one_or_all_samples("imageView-06858", view.samples, samples, shown.imageView)
    if view.samples != 1:
        return
    yield from is_multisampled_to_single("imageView-06859", view, shown.imageView)
    if attachment.resolveMode and attachment.raw.resolveImageView:
        yield (
            "VUID-VkRenderingAttachmentInfo-imageView-06863",
            f"{shown.resolveImageView} must be VK_NULL_HANDLE, as {view} is resolved in place",
        )
    if not attachment.resolveMode and attachment.storeOp == vk.VK_ATTACHMENT_STORE_OP_STORE:
        yield (
            "VUID-VkRenderingAttachmentInfo-None-12256",
            f"{shown.resolveMode} must say how the samples are resolved that {shown.storeOp} writes to {view}",
        )
    identifier = "VUID-VkMultisampledRenderToSingleSampledInfoEXT-pNext-06880"
    yield from supports_samples(identifier, view.format, samples, shown.imageView)


def _resolves_as_flagged(attachment: vk.VkRenderingAttachmentInfo, info: vk.VkRenderingInfo) -> Findings:
    shown = show(attachment).resolveMode
    if attachment.resolveMode == CUSTOM and not info.flags & CUSTOM_RESOLVE:
        yield "pColorAttachments-11515", f"{shown} needs VK_RENDERING_CUSTOM_RESOLVE_BIT_EXT in {show(info).flags}"
    if attachment.resolveMode != CUSTOM and info.flags & CUSTOM_RESOLVE:
        yield "flags-11516", f"{shown} must be custom or none with VK_RENDERING_CUSTOM_RESOLVE_BIT_EXT"


@checks
def resolves(info: vk.VkRenderingInfo) -> Findings:
    samples = rasterization_samples(info)
    for attachment in attachments(info):
        if not (samples or attachment.resolveMode) or not (view := attachment.imageView):
            continue
        if attachment.resolveMode:
            yield from _resolves_as_flagged(attachment, info)
        if samples:
            yield from _resolves_in_place(attachment, view, samples)
        else:
            yield from _resolves_from_samples(attachment, view)


def _has_samples(identifier: str, attachment: vk.VkRenderingAttachmentInfo | None, samples: int) -> Findings:
    if attachment and (view := attachment.imageView) and view.samples != samples:
        yield (
            identifier,
            f"{show(attachment).imageView} has {view.samples} sample(s), but a colour attachment has {samples}",
        )


@checks
def samples_agree(info: vk.VkRenderingInfo) -> Findings:
    if features.multisampledRenderToSingleSampled:
        return
    samples = 0
    for color in info.pColorAttachments:
        if samples:
            yield from _has_samples("imageView-09429", color, samples)
        elif view := color.imageView:
            samples = view.samples
    if samples and not mixes_samples():
        yield from _has_samples("multisampledRenderToSingleSampled-06857", info.pDepthAttachment, samples)
        yield from _has_samples("multisampledRenderToSingleSampled-06857", info.pStencilAttachment, samples)
