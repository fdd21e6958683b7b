"""What a session asks of the pictures and buffers that it is given."""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, named, show, vk
from ...api.wording import located
from ...knowledge.digests import digest
from ...knowledge.spans import part_in, spans
from ...models.image_layouts import Use, about_conflict, conflict_in, need, recorded
from ...state import Buffer, Image, ImageView, VideoSession
from .sessions import extent_between

Picture = vk.VkVideoPictureResourceInfoKHR


class Fit(NamedTuple):
    profile: str
    format: str
    offset: str
    extent: str


class Protection(NamedTuple):
    """An identifier is empty where that way round is allowed."""

    in_unprotected: str
    in_protected: str = ""


def subresource_key(picture: Picture) -> int:
    view = picture.imageViewBinding
    return digest(view.image.handle, view.base_level, view.base_layer + picture.baseArrayLayer)


def key_of(picture: Picture) -> int:
    """Equal for pictures that match, through whichever view. Never 0."""
    offset, extent = picture.codedOffset, picture.codedExtent
    return digest(subresource_key(picture), offset.x, offset.y, extent.width, extent.height) + 1


def about_picture(picture: Picture) -> str:
    view, offset, extent = picture.imageViewBinding, picture.codedOffset, picture.codedExtent
    return (
        f"{show(picture)} (layer {view.base_layer + picture.baseArrayLayer} of {view.image}, "
        f"{extent.width} by {extent.height} at {offset.x}, {offset.y})"
    )


def has_profile(identifier: str, resource: Buffer | Image, session: VideoSession, shown: object) -> Findings:
    if isinstance(resource, Buffer):
        fits_any = resource.flags & vk.VK_BUFFER_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR != 0
    else:
        fits_any = resource.flags & vk.VK_IMAGE_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR != 0 or resource.presentable
    if not fits_any and session.profile not in resource.video_profiles:
        yield identifier, f"{shown} is not for the video profile of {session}: {resource} was not created with it"


def has_view_usage(identifier: str, view: ImageView, usage: int, shown: object) -> Findings:
    if not view.usage & usage:
        yield (
            identifier,
            f"{shown} needs {named('VkImageUsageFlags', usage)}, but has {named('VkImageUsageFlags', view.usage)}",
        )


def protection_matches(statements: Protection, is_protected: bool, shown: object) -> Findings:
    commands = current.command_buffer
    if is_protected and not commands.protected and not limits.protectedNoFault:
        yield statements.in_unprotected, f"{shown} is protected, but {commands} is not"
    if statements.in_protected and commands.protected and not is_protected and not limits.protectedNoFault:
        yield statements.in_protected, f"{shown} is not protected, but {commands} is"


def _is_off_grid(offset: int, unit: int) -> bool:
    return (abs(offset) % unit if unit else offset) != 0


def _offset_fits(identifier: str, picture: Picture, session: VideoSession) -> Findings:
    offset = picture.codedOffset
    if offset.x or offset.y:
        unit = session.limits.field_granularity
        if _is_off_grid(offset.x, unit.width) or _is_off_grid(offset.y, unit.height):
            yield (
                identifier,
                f"{show(offset)} ({offset.x}, {offset.y}) is not a multiple of ({unit.width}, {unit.height}), "
                f"the granularity of {session}",
            )


def fits_session(statements: Fit, picture: Picture, session: VideoSession, wanted_format: int) -> Findings:
    view, shown = picture.imageViewBinding, show(picture).imageViewBinding
    if view.format != wanted_format:
        yield (
            statements.format,
            f"{shown} has {named('VkFormat', view.format)}, "
            f"but {session} takes {named('VkFormat', wanted_format)} here",
        )
    yield from has_profile(statements.profile, view.image, session, shown)
    yield from _offset_fits(statements.offset, picture, session)
    yield from extent_between(statements.extent, picture.codedExtent, session.limits.min_extent, session.max_extent)


def is_laid_out(identifier: str, view: ImageView, first: int, count: int, layout: int, shown: object) -> Findings:
    """Against what this recording has set. `needs_layout` leaves the rest to its execution."""
    image = view.image
    if image.subresources.is_followed and (layouts := recorded(image)):
        for start, end in spans(image, part_in(view, view.aspects, first, count)):
            found = conflict_in(layouts, image, start, end, layout)
            if found and not (found.layout == vk.VK_IMAGE_LAYOUT_GENERAL and features.unifiedImageLayoutsVideo):
                message = f"{shown} needs {named('VkImageLayout', layout)}, but {about_conflict(image, found)}"
                yield identifier, located(message, related={"that layout was set here": found.site})
                return


def picture_is_laid_out(identifier: str, picture: Picture, layout: int) -> Findings:
    yield from is_laid_out(identifier, picture.imageViewBinding, picture.baseArrayLayer, 1, layout, show(picture))


def needs_layout(identifier: str, view: ImageView, first: int, count: int, layout: int) -> None:
    """For a tracker. A need is for one layout, and with unified layouts either of two will do."""
    if not features.unifiedImageLayoutsVideo:
        need(Use(identifier, view.image, part_in(view, view.aspects, first, count), layout, ""))


def picture_needs_layout(identifier: str, picture: Picture, layout: int) -> None:
    needs_layout(identifier, picture.imageViewBinding, picture.baseArrayLayer, 1, layout)


@checks
def layer_exists(picture: vk.VkVideoPictureResourceInfoKHR) -> Findings:
    view = picture.imageViewBinding
    if picture.baseArrayLayer >= view.layers:
        yield "baseArrayLayer-07175", f"{show(picture).baseArrayLayer} is not below the {view.layers} layers of {view}"
