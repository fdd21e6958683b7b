"""The layout of the shading rate image of VK_NV_shading_rate_image, at the draws that read it."""

from collections.abc import Iterator

from ... import Findings, checks, current, features, named, tracks, vk
from ...knowledge.attachments import as_view
from ...knowledge.bound import drawn_with, rasterizes, value
from ...knowledge.work import Draw
from ...models.image_layouts import Use, is_in, need, use_of_view


@tracks
def bound(call: vk.vkCmdBindShadingRateImageNV) -> None:
    recording = call.commandBuffer.recording
    recording.rate_image, recording.rate_image_layout = call.imageView, call.imageLayout


def _uses() -> Iterator[Use]:
    """At most one."""
    recording, state = current.command_buffer.recording, drawn_with(current.command_buffer)
    view = as_view(recording.rate_image)
    if not view or not view.basis or not state:
        return
    if value(state, vk.VK_DYNAMIC_STATE_SHADING_RATE_IMAGE_ENABLE_NV) and rasterizes(state):
        layout = recording.rate_image_layout
        shown = f"the shading rate image {view} was bound with {named('VkImageLayout', layout)}, which"
        yield use_of_view("VUID-vkCmdBindShadingRateImageNV-imageView-02062", view, layout, shown)


@checks
def is_in_its_layout(call: Draw) -> Findings:
    if features.shadingRateImage:
        for use in _uses():
            yield from is_in(use)


@tracks
def read(call: Draw) -> None:
    if features.shadingRateImage:
        for use in _uses():
            need(use)
