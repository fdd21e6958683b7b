"""The layouts between which an image may make a transition."""

from ... import Findings, checks, features, named, show, vk
from ...knowledge.barriers import ImageBarrier, changes_family
from ...knowledge.formats import COLOR, DEPTH, STENCIL
from ...knowledge.stages import HOST
from ...knowledge.subresources import layer_count, level_count
from ...state import Image
from .image_barriers import Transitioning, layers_at
from .ownership import EXTERNAL

UNDEFINED, GENERAL = vk.VK_IMAGE_LAYOUT_UNDEFINED, vk.VK_IMAGE_LAYOUT_GENERAL
ZEROED = vk.VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT
INITIAL_LAYOUTS = (UNDEFINED, vk.VK_IMAGE_LAYOUT_PREINITIALIZED, ZEROED)
LOCAL_READ = vk.VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ
FEEDBACK_LOOP = vk.VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT

_DEPTH_TARGET = vk.VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
_TARGET = vk.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | _DEPTH_TARGET
_INPUT, _STORAGE = vk.VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, vk.VK_IMAGE_USAGE_STORAGE_BIT
_READ = vk.VK_IMAGE_USAGE_SAMPLED_BIT | _INPUT
_MAPS = (
    vk.VK_IMAGE_USAGE_VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR | vk.VK_IMAGE_USAGE_VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR
)


def _needs(identifier: str, *usages: int) -> tuple[str, tuple[int, ...]]:
    """The image must have a bit of each mask."""
    return identifier, usages


USAGES = {
    vk.VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL: _needs("oldLayout-01208", vk.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT),
    vk.VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL: _needs("oldLayout-01209", _DEPTH_TARGET),
    vk.VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL: _needs("oldLayout-01210", _DEPTH_TARGET),
    vk.VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL: _needs("oldLayout-01211", _READ),
    vk.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL: _needs("oldLayout-01212", vk.VK_IMAGE_USAGE_TRANSFER_SRC_BIT),
    vk.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL: _needs("oldLayout-01213", vk.VK_IMAGE_USAGE_TRANSFER_DST_BIT),
    vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL: _needs("oldLayout-01658", _DEPTH_TARGET),
    vk.VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL: _needs("oldLayout-01659", _DEPTH_TARGET),
    vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL: _needs("srcQueueFamilyIndex-04065", _DEPTH_TARGET | _READ),
    vk.VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL: _needs("srcQueueFamilyIndex-04066", _DEPTH_TARGET),
    vk.VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL: _needs("srcQueueFamilyIndex-04067", _DEPTH_TARGET | _READ),
    vk.VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL: _needs("srcQueueFamilyIndex-04068", _DEPTH_TARGET),
    vk.VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL: _needs("srcQueueFamilyIndex-03938", _TARGET),
    vk.VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL: _needs("srcQueueFamilyIndex-03939", _DEPTH_TARGET | _READ),
    vk.VK_IMAGE_LAYOUT_FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR: _needs(
        "oldLayout-02088", vk.VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR
    ),
    vk.VK_IMAGE_LAYOUT_VIDEO_DECODE_SRC_KHR: _needs(
        "srcQueueFamilyIndex-07120", vk.VK_IMAGE_USAGE_VIDEO_DECODE_SRC_BIT_KHR
    ),
    vk.VK_IMAGE_LAYOUT_VIDEO_DECODE_DST_KHR: _needs(
        "srcQueueFamilyIndex-07121", vk.VK_IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR
    ),
    vk.VK_IMAGE_LAYOUT_VIDEO_DECODE_DPB_KHR: _needs(
        "srcQueueFamilyIndex-07122", vk.VK_IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR
    ),
    vk.VK_IMAGE_LAYOUT_VIDEO_ENCODE_SRC_KHR: _needs(
        "srcQueueFamilyIndex-07123", vk.VK_IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR
    ),
    vk.VK_IMAGE_LAYOUT_VIDEO_ENCODE_DST_KHR: _needs(
        "srcQueueFamilyIndex-07124", vk.VK_IMAGE_USAGE_VIDEO_ENCODE_DST_BIT_KHR
    ),
    vk.VK_IMAGE_LAYOUT_VIDEO_ENCODE_DPB_KHR: _needs(
        "srcQueueFamilyIndex-07125", vk.VK_IMAGE_USAGE_VIDEO_ENCODE_DPB_BIT_KHR
    ),
    vk.VK_IMAGE_LAYOUT_VIDEO_ENCODE_QUANTIZATION_MAP_KHR: _needs("srcQueueFamilyIndex-10287", _MAPS),
    FEEDBACK_LOOP: _needs(
        "srcQueueFamilyIndex-07006", _TARGET, _READ, vk.VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT
    ),
    LOCAL_READ: _needs("srcQueueFamilyIndex-09550", _STORAGE | _INPUT, _STORAGE | _TARGET),
}

# The feature that a layout needs, and the identifier.
_GENERIC = (vk.VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL, vk.VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL)
OLD_FEATURES = {
    **dict.fromkeys(_GENERIC, ("synchronization2", "synchronization2-07793")),
    LOCAL_READ: ("dynamicRenderingLocalRead", "dynamicRenderingLocalRead-09551"),
    ZEROED: ("zeroInitializeDeviceMemory", "oldLayout-10767"),
}
NEW_FEATURES = {
    **dict.fromkeys(_GENERIC, ("synchronization2", "synchronization2-07794")),
    LOCAL_READ: ("dynamicRenderingLocalRead", "dynamicRenderingLocalRead-09552"),
    FEEDBACK_LOOP: ("attachmentFeedbackLoopLayout", "attachmentFeedbackLoopLayout-07313"),
}

STENCIL_LAYOUTS = (vk.VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL, vk.VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL)
DEPTH_LAYOUTS = (vk.VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL, vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL)
DIRECT3D_11 = (
    vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_D3D11_TEXTURE_BIT | vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_D3D11_TEXTURE_KMT_BIT
)


def layouts_are_ignored(barrier: Transitioning) -> bool:
    if isinstance(barrier, vk.VkHostImageLayoutTransitionInfo):
        return False
    changes_nothing = barrier.oldLayout == barrier.newLayout and not changes_family(barrier)
    return changes_nothing and (isinstance(barrier, vk.VkImageMemoryBarrier2) or features.synchronization2)


def _is_enabled(statements: dict[int, tuple[str, str]], layout: int, shown: object) -> Findings:
    if layout in statements:
        feature, identifier = statements[layout]
        if not getattr(features, feature):
            yield identifier, f"{shown} needs the {feature} feature"


def _suits(image: Image, aspects: int, layout: int, shown: object) -> Findings:
    usage = image.usage | image.stencil_usage
    if layout in USAGES:
        identifier, needs = USAGES[layout]
        for need in needs:
            if not usage & need:
                yield (
                    identifier,
                    f"{shown} needs one of {named('VkImageUsageFlags', need)}, "
                    f"but {image} was created with {named('VkImageUsageFlags', usage)}",
                )
                break
    if aspects & DEPTH and layout in STENCIL_LAYOUTS:
        yield "aspectMask-08702", f"{shown} is for stencil alone, but the subresource range has the depth aspect"
    if aspects & STENCIL and layout in DEPTH_LAYOUTS:
        yield "aspectMask-08703", f"{shown} is for depth alone, but the subresource range has the stencil aspect"


def _is_whole(image: Image, part: vk.VkImageSubresourceRange) -> bool:
    layers = layers_at(image, 0)
    has_all_aspects = part.aspectMask & COLOR != 0 or (part.aspectMask | image.aspects & COLOR) == image.aspects
    return has_all_aspects and level_count(image, part) >= image.levels and layer_count(layers, part) >= layers


@checks
def layouts_suit_image(barrier: Transitioning) -> Findings:
    if layouts_are_ignored(barrier):
        return
    image, part = barrier.image, barrier.subresourceRange
    yield from _is_enabled(OLD_FEATURES, barrier.oldLayout, show(barrier).oldLayout)
    yield from _is_enabled(NEW_FEATURES, barrier.newLayout, show(barrier).newLayout)
    yield from _suits(image, part.aspectMask, barrier.oldLayout, show(barrier).oldLayout)
    yield from _suits(image, part.aspectMask, barrier.newLayout, show(barrier).newLayout)
    if barrier.oldLayout == ZEROED and not _is_whole(image, part):
        yield (
            "oldLayout-10768",
            f"{show(barrier).subresourceRange} must be all of {image}, as it leaves {show(barrier).oldLayout}",
        )


@checks
def new_layout_is_reachable(barrier: ImageBarrier) -> Findings:
    if barrier.newLayout in INITIAL_LAYOUTS and not layouts_are_ignored(barrier):
        yield "newLayout-01198", f"{show(barrier).newLayout} is a layout that an image can only start in"


@checks
def layout_after_host(barrier: vk.VkImageMemoryBarrier2) -> Findings:
    layout = barrier.oldLayout
    if (
        barrier.srcStageMask & HOST
        and layout != barrier.newLayout
        and layout != GENERAL
        and layout not in INITIAL_LAYOUTS
    ):
        yield (
            "srcStageMask-03855",
            f"{show(barrier).oldLayout} must be general or an initial layout, as the source stages include the host",
        )


@checks
def layout_for_direct3d(barrier: vk.VkImageMemoryBarrier) -> Findings:
    released, acquired = barrier.dstQueueFamilyIndex == EXTERNAL, barrier.srcQueueFamilyIndex == EXTERNAL
    if released and barrier.newLayout != GENERAL and barrier.image.external_types & DIRECT3D_11:
        yield (
            "dstQueueFamilyIndex-12331",
            f"{show(barrier).newLayout} must be general to release {barrier.image} to Direct3D 11",
        )
    if acquired and barrier.oldLayout not in (GENERAL, UNDEFINED) and barrier.image.external_types & DIRECT3D_11:
        yield (
            "srcQueueFamilyIndex-12332",
            f"{show(barrier).oldLayout} must be general or undefined to acquire {barrier.image} from Direct3D 11",
        )
