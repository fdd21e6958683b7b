"""What the driver supports for tensors, and what commands ask of one."""

from .. import Findings, current, extensions, vk
from ..api.driver import ask, blank
from ..state import Tensor
from ..state.resources import ANY_FEATURES
from .resources import about_binding

EXPLICIT_TILINGS = (
    (vk.VK_TENSOR_TILING_BRICK_16_WIDE_ARM, "brick16TilingTensorFeatures"),
    (vk.VK_TENSOR_TILING_BRICK_8_WIDE_ARM, "brick8TilingTensorFeatures"),
    (vk.VK_TENSOR_TILING_BRICK_4_WIDE_ARM, "brick4TilingTensorFeatures"),
    (vk.VK_TENSOR_TILING_BLOCK_U_INTERLEAVED_ARM, "blockUTilingTensorFeatures"),
    (vk.VK_TENSOR_TILING_BLOCK_U_INTERLEAVED_64K_ARM, "blockU64kTilingTensorFeatures"),
)


def tensor_features(vk_format: int, tiling: int) -> int:
    explicit = blank(vk.VkTensorExplicitTilingFormatPropertiesARM)
    plain = blank(vk.VkTensorFormatPropertiesARM, pNext=explicit if extensions.VK_ARM_tensor_controls else None)
    answer = blank(vk.VkFormatProperties2, pNext=plain)
    ask(vk.vkGetPhysicalDeviceFormatProperties2, current.device.physical_device, vk_format, answer)
    if tiling == vk.VK_TENSOR_TILING_OPTIMAL_ARM:
        return plain.optimalTilingTensorFeatures
    if tiling == vk.VK_TENSOR_TILING_LINEAR_ARM:
        return plain.linearTilingTensorFeatures
    for candidate, member in EXPLICIT_TILINGS:
        if tiling == candidate:
            return int(getattr(explicit, member))
    return ANY_FEATURES


def tensor_has_memory(identifier: str, tensor: Tensor, shown: object) -> Findings:
    if not tensor.basis:
        yield identifier, f"{shown} {about_binding(tensor)}"
