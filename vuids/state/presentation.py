"""Surfaces and displays, and what a swapchain presents."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import vk
from ..api.containers import List, Map, Set
from ..api.records import Row
from .objects import Object

if TYPE_CHECKING:
    from .devices import PhysicalDevice
    from .resources import Image, Swapchain

# Who has a presentable image. A presentation that was turned down may or may not have taken it back.
WITH_ENGINE, ACQUIRED, TURNED_DOWN = range(3)
SHARED_MODES = (vk.VK_PRESENT_MODE_SHARED_DEMAND_REFRESH_KHR, vk.VK_PRESENT_MODE_SHARED_CONTINUOUS_REFRESH_KHR)


class DisplayMode(Object, handle="VkDisplayModeKHR"):
    gpu: PhysicalDevice
    display: int  # its handle
    width: int
    height: int
    lacks_hdmi_3d: bool  # False until the application has been told so


class Output(Row):
    """Where a surface shows its images. All is zero where it does not apply, or is not known."""

    window: int  # several surfaces can stand for one
    display: int
    mode: int
    stereo: int
    width: int  # of the mode's visible region
    height: int
    is_volatile: bool  # the display cannot keep its content


class Extents(Row):
    least_width: int
    least_height: int
    most_width: int
    most_height: int


class Told(Row):
    """What the application was last told of a surface, which may have changed since."""

    extents: Extents
    scaled_extents: Map[int, Extents]  # by present mode
    fewest_images: int
    most_images: int
    transforms: int
    formats: Set[int]  # each with its colour space in the high half
    modes: Set[int]


class Surface(Object, handle="VkSurfaceKHR"):
    output: Output
    told: Told
    supporters: Set[PhysicalDevice]  # those that were found to present to it
    swapchains: Set[Swapchain]


class Slot(Row):
    """One image of a swapchain."""

    image: Image | None
    holder: int
    was_acquired: bool
    device_mask: int  # of its last acquisition, or 0 if that gave none


class Timing(Row):
    domains: Map[int, int]  # those that the application was told of, by their id
    awaited_stages: List[int]  # how many each presentation asked for, of those whose results are still to be read
    out_of_step: bool  # which results are still to be read is no longer known


class Presenting(Row):
    surface: Surface | None
    output: Output
    flags: int
    transform: int
    mode: int  # the current one
    modes: Set[int]  # those that it may change to
    group_modes: int
    controls_full_screen: bool
    has_full_screen: bool
    is_retired: bool

    slots: Map[int, Slot]
    was_presented: bool
    accepted_id: int  # the highest present ID of the presentations that succeeded
    offered_id: int  # and of all
    timing: Timing

    # The driver's answers at creation, which spare each frame the questions. Zero stands for no objection.
    kept_images: int  # how many the presentation engine may need for itself
    unable_families: Set[int]
    lacks: int  # see `rules.presentation.questions`
    present_masks: List[int]  # of each physical device
