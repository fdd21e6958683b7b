"""The images that barriers may name inside a render pass instance."""

from collections.abc import Iterator
from typing import NamedTuple

from ... import Findings, checks, current, named, show, tracks, vk
from ...api.containers import List, scratch
from ...api.wording import located
from ...knowledge.attachments import as_view
from ...knowledge.barriers import ImageBarrier, OldCommand, holders, resource_barriers
from ...knowledge.formats import STENCIL
from ...knowledge.layout_names import may_match
from ...knowledge.secondaries import taken_over
from ...state import Image
from ...state.command_buffers import Recording
from ...state.render_passes import Attachment, Rendering, Subpass
from ...state.synchronization import AttachmentBarrier
from .ownership import same_family
from .render_pass_barriers import INSIDE, PipelineBarrier, request_of
from .transitions import GENERAL, LOCAL_READ


class Statements(NamedTuple):
    no_feedback: str
    not_readable: str
    layout_in_subpass: str = ""
    layout_in_rendering: str = ""


FIRST_FORM = Statements(
    no_feedback="VUID-vkCmdPipelineBarrier-image-04073",
    not_readable="VUID-vkCmdPipelineBarrier-image-09555",
    layout_in_subpass="VUID-vkCmdPipelineBarrier-oldLayout-10758",
    layout_in_rendering="VUID-vkCmdPipelineBarrier-oldLayout-10759",
)
SECOND_FORM = Statements(
    no_feedback="VUID-vkCmdPipelineBarrier2-image-04073", not_readable="VUID-vkCmdPipelineBarrier2-image-09555"
)


def _is(attachment: Attachment, image: Image) -> bool:
    view = as_view(attachment.view)
    return view is not None and view.image is image


def _among(attachments: List[Attachment], image: Image) -> bool:
    return any(_is(attachment, image) for attachment in attachments)


def _attachments(subpass: Subpass) -> Iterator[Attachment]:
    yield from subpass.colors
    yield from subpass.inputs
    yield from subpass.resolves
    yield subpass.depth
    yield subpass.stencil


def _resolves_externally(subpass: Subpass, barrier: ImageBarrier) -> Findings:
    image = barrier.image
    for index, resolve in enumerate(subpass.resolves):
        if _is(resolve, image) and not _among(subpass.colors, image):
            if subpass.colors[index].used:
                yield "image-09373", f"{show(barrier).image} resolves colour attachment {index}, which must be unused"
            if not image.external_format:
                yield "image-09374", f"{show(barrier).image} is a resolve attachment, so it needs an external format"


@checks
def nothing_changes_hands(call: OldCommand | vk.vkCmdPipelineBarrier2 | vk.vkCmdWaitEvents2) -> Findings:
    recording = call.commandBuffer.recording
    if not recording.in_render_pass:
        return
    for holder in holders(call):
        for either in resource_barriers(holder):
            yield from same_family("srcQueueFamilyIndex-01182", either, INSIDE)
        for barrier in holder.pImageMemoryBarriers:
            if barrier.oldLayout != barrier.newLayout:
                yield "oldLayout-01181", f"{show(barrier).oldLayout} must equal {show(barrier).newLayout} {INSIDE}"
            if not recording.rendering.dynamic:
                yield from _resolves_externally(recording.rendering.subpass, barrier)


def _feeds_back(subpass: Subpass, image: Image) -> bool:
    is_written = _among(subpass.colors, image) or _among(subpass.resolves, image) or _is(subpass.depth, image)
    return is_written and _among(subpass.inputs, image)


def _is_attached_in(subpass: Subpass, image: Image, layout: int) -> bool:
    return any(_is(each, image) and may_match(each.layout, layout) for each in _attachments(subpass))


def _knows_attachments(recording: Recording) -> bool:
    return all(each.view is not None or not each.used for each in _attachments(recording.rendering.subpass))


def _suits(ids: Statements, barrier: AttachmentBarrier, rendering: Rendering, shown: object) -> Findings:
    image, subpass = barrier.image.to(Image), rendering.subpass
    if not image:
        return
    if not rendering.dynamic and not _feeds_back(subpass, image):
        yield (
            ids.no_feedback,
            located(f"{shown} must be both an input attachment and an output of the subpass", at=barrier.site),
        )
    if not any(_is(each, image) for each in _attachments(subpass)):
        return
    if rendering.dynamic and not (
        _is_attached_in(subpass, image, GENERAL) or _is_attached_in(subpass, image, LOCAL_READ)
    ):
        yield (
            ids.not_readable,
            located(f"{shown} is an attachment in neither the general nor the local read layout", at=barrier.site),
        )
    if ids.layout_in_subpass and not _is_attached_in(subpass, image, barrier.old_layout):
        about = f"{shown} is no attachment in its oldLayout, {named('VkImageLayout', barrier.old_layout)}"
        if rendering.dynamic:
            yield ids.layout_in_rendering, located(about, at=barrier.site)
        elif barrier.aspects != STENCIL:  # which may have a layout of its own
            yield ids.layout_in_subpass, located(about, at=barrier.site)


def _judge(barrier: AttachmentBarrier, rendering: Rendering, shown: object) -> Findings:
    if barrier.is_second_form:
        yield from _suits(SECOND_FORM, barrier, rendering, shown)
    else:
        yield from _suits(FIRST_FORM, barrier, rendering, shown)


def _describe(described: AttachmentBarrier, barrier: ImageBarrier) -> None:
    described.image, described.old_layout = barrier.image, barrier.oldLayout
    described.aspects, described.site = barrier.subresourceRange.aspectMask, current.site
    described.is_second_form = isinstance(barrier, vk.VkImageMemoryBarrier2)


@checks
def images_are_attachments(call: PipelineBarrier) -> Findings:
    recording = call.commandBuffer.recording
    if recording.in_render_pass and _knows_attachments(recording):
        described = scratch(AttachmentBarrier)
        for barrier in request_of(call).pImageMemoryBarriers:
            _describe(described, barrier)
            yield from _judge(described, recording.rendering, show(barrier).image)


@tracks
def left_to_the_primary(call: PipelineBarrier) -> None:
    recording = call.commandBuffer.recording
    if recording.rendering.inherited and not _knows_attachments(recording):
        for barrier in request_of(call).pImageMemoryBarriers:
            _describe(recording.synchronization.attachment_barriers.add(), barrier)


@checks
def images_of_secondaries(call: vk.vkCmdExecuteCommands) -> Findings:
    recording = call.commandBuffer.recording
    for secondary in call.pCommandBuffers:
        for barrier in secondary.recording.synchronization.attachment_barriers:
            if recording.in_render_pass and _knows_attachments(recording):
                yield from _judge(barrier, recording.rendering, f"where {secondary} is executed, {barrier.image}")


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    recording = call.commandBuffer.recording
    if recording.rendering.inherited and not _knows_attachments(recording):
        for secondary in taken_over(call):
            for barrier in secondary.recording.synchronization.attachment_barriers:
                recording.synchronization.attachment_barriers.append(barrier)
