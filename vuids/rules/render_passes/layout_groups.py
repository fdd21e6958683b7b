"""The groups of layouts that statements rule out."""

from typing import NamedTuple

from ... import Findings, vk
from ...knowledge.gates import Gate

UNDEFINED = vk.VK_IMAGE_LAYOUT_UNDEFINED
GENERAL = vk.VK_IMAGE_LAYOUT_GENERAL
PREINITIALIZED = vk.VK_IMAGE_LAYOUT_PREINITIALIZED
PRESENT = vk.VK_IMAGE_LAYOUT_PRESENT_SRC_KHR
COLOR_TARGET = vk.VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL
SHADER_READ = vk.VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL
ANY_TARGET = vk.VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL
ANY_READ = vk.VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL
BOTH_TARGETS = vk.VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL
BOTH_READ = vk.VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL
DEPTH_TARGET = vk.VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL
DEPTH_READ = vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL
STENCIL_TARGET = vk.VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL
STENCIL_READ = vk.VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL
DEPTH_READ_STENCIL_TARGET = vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL
DEPTH_TARGET_STENCIL_READ = vk.VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL
FEEDBACK_LOOP = vk.VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT
LOCAL_READ = vk.VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ
SHADING_RATES = vk.VK_IMAGE_LAYOUT_FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR
DENSITIES = vk.VK_IMAGE_LAYOUT_FRAGMENT_DENSITY_MAP_OPTIMAL_EXT

ONLY_INITIAL = (UNDEFINED, PREINITIALIZED, vk.VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT)
TRANSFERS = (vk.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, vk.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL)
COMBINED = (BOTH_TARGETS, BOTH_READ)
MIXED = (DEPTH_READ_STENCIL_TARGET, DEPTH_TARGET_STENCIL_READ)
DEPTH_ONLY = (DEPTH_TARGET, DEPTH_READ)
STENCIL_ONLY = (STENCIL_TARGET, STENCIL_READ)
SEPARATE = DEPTH_ONLY + STENCIL_ONLY
NOT_FOR_STENCIL = (COLOR_TARGET, *DEPTH_ONLY, *COMBINED, *MIXED)


class Ban(NamedTuple):
    identifier: str
    layouts: tuple[int, ...]


def avoids(bans: tuple[Ban, ...], layout: int, shown: object, role: str) -> Findings:
    for ban in bans:
        if layout in ban.layouts:
            yield ban.identifier, f"{shown} is not a layout for {role}"


def layout_gates(separate: str, synchronization: str, feedback_loop: str, local_read: str) -> tuple[Gate, ...]:
    """From the numbers of a member's statements, each of which is named after its feature."""
    needs = (
        ("separateDepthStencilLayouts", separate, SEPARATE),
        ("synchronization2", synchronization, (ANY_TARGET, ANY_READ)),
        ("attachmentFeedbackLoopLayout", feedback_loop, (FEEDBACK_LOOP,)),
        ("dynamicRenderingLocalRead", local_read, (LOCAL_READ,)),
    )
    return tuple(Gate(f"{feature}-{number}", feature, values=layouts) for feature, number, layouts in needs)
