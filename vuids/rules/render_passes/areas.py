"""Render areas: the whole, those of each device of a group, and those of each view."""

from typing import NamedTuple

from ... import Findings, checks, current, limits, show, vk
from ...knowledge.comparisons import needs
from ...state import ImageView
from .views import covers

Beginning = vk.VkRenderPassBeginInfo | vk.VkRenderingInfo

IDENTITY = vk.VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR
QUARTER_TURNS = (vk.VK_SURFACE_TRANSFORM_ROTATE_90_BIT_KHR, vk.VK_SURFACE_TRANSFORM_ROTATE_270_BIT_KHR)
ROTATIONS = (IDENTITY, vk.VK_SURFACE_TRANSFORM_ROTATE_180_BIT_KHR, *QUARTER_TURNS)

PER_VIEW_FEATURE = {
    vk.VkRenderingInfo: "perViewRenderAreaCount-07857",
    vk.VkRenderPassBeginInfo: "perViewRenderAreaCount-07859",
}
PER_VIEW_OUTSIDE = {
    vk.VkRenderingInfo: "perViewRenderAreaCount-07858",
    vk.VkRenderPassBeginInfo: "perViewRenderAreaCount-07860",
}
PER_VIEW_COUNT = {
    vk.VkRenderingInfo: "VUID-VkMultiviewPerViewRenderAreasRenderPassBeginInfoQCOM-pNext-07866",
    vk.VkRenderPassBeginInfo: "VUID-VkMultiviewPerViewRenderAreasRenderPassBeginInfoQCOM-pNext-07865",
}


class Reach(NamedTuple):
    """How far to the right and down an instance renders."""

    right: int
    bottom: int
    by_device: bool


class Coverage(NamedTuple):
    """The statements that an attachment is as large as the render area, or as the areas of a device group."""

    width: str
    height: str
    device_width: str
    device_height: str


def right_of(rect: vk.VkRect2D) -> int:
    return rect.offset.x + rect.extent.width


def bottom_of(rect: vk.VkRect2D) -> int:
    return rect.offset.y + rect.extent.height


def describe(rect: vk.VkRect2D) -> str:
    return f"{rect.extent.width} x {rect.extent.height} at ({rect.offset.x}, {rect.offset.y})"


def device_areas(info: Beginning) -> vk.VkDeviceGroupRenderPassBeginInfo | None:
    """Where there are any, `renderArea` is ignored."""
    group = info.find(vk.VkDeviceGroupRenderPassBeginInfo)
    return group if group and group.deviceRenderAreaCount else None


def reach_of(info: Beginning) -> Reach:
    if not (group := device_areas(info)):
        return Reach(right_of(info.renderArea), bottom_of(info.renderArea), False)
    right = bottom = 0
    for area in group.pDeviceRenderAreas:
        right, bottom = max(right, right_of(area)), max(bottom, bottom_of(area))
    return Reach(right, bottom, True)


def covers_reach(statements: Coverage, view: ImageView, x: int, y: int, reach: Reach, shown: object) -> Findings:
    """Each texel of the view stands for `x` by `y` pixels."""
    if reach.by_device:
        yield from covers(statements.device_width, view.width, x, reach.right, shown, "width")
        yield from covers(statements.device_height, view.height, y, reach.bottom, shown, "height")
    else:
        yield from covers(statements.width, view.width, x, reach.right, shown, "width")
        yield from covers(statements.height, view.height, y, reach.bottom, shown, "height")


def view_mask_of(info: Beginning) -> int:
    return info.viewMask if isinstance(info, vk.VkRenderingInfo) else info.renderPass.view_mask


def _has_size(width: str, height: str, rect: vk.VkRect2D) -> Findings:
    if not rect.extent.width:
        yield width, f"{show(rect).extent.width!s} must not be 0"
    if not rect.extent.height:
        yield height, f"{show(rect).extent.height!s} must not be 0"


def _starts_inside(x: str, y: str, rect: vk.VkRect2D) -> Findings:
    if rect.offset.x < 0:
        yield x, f"{show(rect).offset.x} must not be negative"
    if rect.offset.y < 0:
        yield y, f"{show(rect).offset.y} must not be negative"


def _ends_within_limits(x: str, y: str, rect: vk.VkRect2D) -> Findings:
    if right_of(rect) > limits.maxFramebufferWidth:
        yield x, f"{show(rect)} is {describe(rect)}, past maxFramebufferWidth ({limits.maxFramebufferWidth})"
    if bottom_of(rect) > limits.maxFramebufferHeight:
        yield y, f"{show(rect)} is {describe(rect)}, past maxFramebufferHeight ({limits.maxFramebufferHeight})"


def _ends_within_framebuffer(x: str, y: str, rect: vk.VkRect2D, info: vk.VkRenderPassBeginInfo) -> Findings:
    framebuffer = info.framebuffer
    if right_of(rect) > framebuffer.width:
        yield x, f"{show(rect)} is {describe(rect)}, past the width of {framebuffer} ({framebuffer.width})"
    if bottom_of(rect) > framebuffer.height:
        yield y, f"{show(rect)} is {describe(rect)}, past the height of {framebuffer} ({framebuffer.height})"


@checks
def area_of_rendering(info: vk.VkRenderingInfo) -> Findings:
    if not device_areas(info):
        yield from _has_size(width="None-08994", height="None-08995", rect=info.renderArea)
        yield from _starts_inside(x="pNext-06077", y="pNext-06078", rect=info.renderArea)
        yield from _ends_within_limits(x="pNext-07815", y="pNext-07816", rect=info.renderArea)


@checks
def area_of_render_pass(info: vk.VkRenderPassBeginInfo) -> Findings:
    if group := device_areas(info):
        for area in group.pDeviceRenderAreas:
            yield from _ends_within_framebuffer(x="pNext-02856", y="pNext-02857", rect=area, info=info)
        return
    yield from _has_size(width="None-08996", height="None-08997", rect=info.renderArea)
    yield from _starts_inside(x="pNext-02850", y="pNext-02851", rect=info.renderArea)
    turned = info.find(vk.VkRenderPassTransformBeginInfoQCOM)
    if not (turned and turned.transform in QUARTER_TURNS):
        yield from _ends_within_framebuffer(x="pNext-02852", y="pNext-02853", rect=info.renderArea, info=info)


@checks
def areas_of_devices(group: vk.VkDeviceGroupRenderPassBeginInfo) -> Findings:
    size = current.device.group_size
    if group.deviceRenderAreaCount not in (0, size):
        yield (
            "deviceRenderAreaCount-00908",
            f"{show(group).deviceRenderAreaCount} must be 0, or the {size} physical device(s) of {current.device}",
        )
    for area in group.pDeviceRenderAreas:
        yield from _has_size(width="extent-08998", height="extent-08999", rect=area)
        yield from _starts_inside(x="offset-06166", y="offset-06167", rect=area)
        yield from _ends_within_limits(x="offset-06168", y="offset-06169", rect=area)


@checks
def devices_of_instance(group: vk.VkDeviceGroupRenderPassBeginInfo) -> Findings:
    mask, shown, size = group.deviceMask, show(group).deviceMask, current.device.group_size
    if not mask:
        yield "deviceMask-00906", f"{shown} names no device"
    elif mask >> size:
        yield "deviceMask-00905", f"{shown:#x} names more than the {size} physical device(s) of {current.device}"
    elif current.subject.handle_type == "VkCommandBuffer" and mask & ~current.command_buffer.recording.device_mask:
        commands = current.command_buffer
        yield (
            "deviceMask-00907",
            f"{shown:#x} is not within the {commands.recording.device_mask:#x} that {commands} was begun with",
        )


@checks
def areas_of_views(per_view: vk.VkMultiviewPerViewRenderAreasRenderPassBeginInfoQCOM) -> Findings:
    for area in per_view.pPerViewRenderAreas:
        yield from _starts_inside(x="offset-07861", y="offset-07862", rect=area)
        yield from _ends_within_limits(x="offset-07863", y="offset-07864", rect=area)


def _contains(whole: vk.VkRect2D, part: vk.VkRect2D) -> bool:
    starts_inside = part.offset.x >= whole.offset.x and part.offset.y >= whole.offset.y
    return starts_inside and right_of(part) <= right_of(whole) and bottom_of(part) <= bottom_of(whole)


@checks
def views_suit_instance(info: Beginning) -> Findings:
    per_view = info.find(vk.VkMultiviewPerViewRenderAreasRenderPassBeginInfoQCOM)
    if not per_view or not per_view.perViewRenderAreaCount:
        return
    shown, mask = show(per_view).perViewRenderAreaCount, view_mask_of(info)
    yield from needs(PER_VIEW_FEATURE[type(info)], True, "multiviewPerViewRenderAreas", shown)
    if per_view.perViewRenderAreaCount < mask.bit_length():
        yield PER_VIEW_COUNT[type(info)], f"{shown} must be at least {mask.bit_length()} for the view mask {mask:#x}"
    for area in per_view.pPerViewRenderAreas:
        if not device_areas(info) and not _contains(info.renderArea, area):
            yield (
                PER_VIEW_OUTSIDE[type(info)],
                f"{show(area)} is {describe(area)}, which leaves the render area of {describe(info.renderArea)}",
            )


@checks
def transform_is_rotation(turned: vk.VkRenderPassTransformBeginInfoQCOM) -> Findings:
    if turned.transform not in ROTATIONS:
        yield "transform-02871", f"{show(turned).transform} must be the identity or a rotation"


@checks
def transformed_area(info: vk.VkRenderPassBeginInfo) -> Findings:
    if not (turned := info.find(vk.VkRenderPassTransformBeginInfoQCOM)):
        return
    area, framebuffer = info.renderArea, info.framebuffer
    if not info.renderPass.flags & vk.VK_RENDER_PASS_CREATE_TRANSFORM_BIT_QCOM:
        yield (
            "VUID-VkRenderPassTransformBeginInfoQCOM-flags-02872",
            f"{show(info).renderPass} was created without VK_RENDER_PASS_CREATE_TRANSFORM_BIT_QCOM",
        )
    width, height = area.extent.width, area.extent.height
    if turned.transform in QUARTER_TURNS:
        width, height = height, width
    if area.offset.x or area.offset.y:
        yield "pNext-02869", f"{show(area)} is {describe(area)}, but must start at (0, 0) to be transformed"
    elif width != framebuffer.width or height != framebuffer.height:
        yield (
            "pNext-02870",
            f"{show(area)} is {width} x {height} after {show(turned).transform}, "
            f"but must fill the {framebuffer.width} x {framebuffer.height} of {framebuffer}",
        )
