"""Layouts that mean the same under several names."""

from .. import vk
from .formats import DEPTH, STENCIL

# What a layout can stand for, as bits: for the depth or colour aspect, and for the stencil aspect.
_WRITTEN, _TESTED, _SAMPLED = 1, 2, 4
SPELLINGS = {
    vk.VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL: (_WRITTEN, _WRITTEN),
    vk.VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL: (_WRITTEN, _WRITTEN),
    vk.VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL: (_WRITTEN, _WRITTEN),
    vk.VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL: (_WRITTEN, _WRITTEN),
    vk.VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL: (_WRITTEN, _WRITTEN),
    vk.VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL: (_TESTED | _SAMPLED, _TESTED | _SAMPLED),
    vk.VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL: (_SAMPLED, _SAMPLED),
    vk.VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL: (_TESTED, _TESTED),
    vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL: (_TESTED, _TESTED),
    vk.VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL: (_TESTED, _TESTED),
    vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL: (_TESTED, _WRITTEN),
    vk.VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL: (_WRITTEN, _TESTED),
}


def unlike_aspects(first: int, second: int) -> int:
    """Of depth and stencil, those for which the layouts differ. For any other aspect it is as for depth."""
    if first == second:
        return 0
    (depth, stencil), (other_depth, other_stencil) = SPELLINGS.get(first, (0, 0)), SPELLINGS.get(second, (0, 0))
    return (0 if depth & other_depth else DEPTH) | (0 if stencil & other_stencil else STENCIL)


def may_match(first: int, second: int) -> bool:
    """For some aspect."""
    return unlike_aspects(first, second) != DEPTH | STENCIL
