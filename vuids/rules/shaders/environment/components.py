"""The VkComponentTypeKHR of a scalar type."""

from .... import vk
from ....generated.spirv import FPEncoding, Op
from ....state.shaders import UNKNOWN, Spirv

_FLOATS = {
    16: vk.VK_COMPONENT_TYPE_FLOAT16_KHR,
    32: vk.VK_COMPONENT_TYPE_FLOAT32_KHR,
    64: vk.VK_COMPONENT_TYPE_FLOAT64_KHR,
}
_ENCODED = {
    FPEncoding.BFloat16KHR: vk.VK_COMPONENT_TYPE_BFLOAT16_KHR,
    FPEncoding.Float8E4M3EXT: vk.VK_COMPONENT_TYPE_FLOAT8_E4M3_EXT,
    FPEncoding.Float8E5M2EXT: vk.VK_COMPONENT_TYPE_FLOAT8_E5M2_EXT,
}
_SIGNED: dict[int, int] = {width: getattr(vk, f"VK_COMPONENT_TYPE_SINT{width}_KHR") for width in (8, 16, 32, 64)}
_UNSIGNED: dict[int, int] = {width: getattr(vk, f"VK_COMPONENT_TYPE_UINT{width}_KHR") for width in _SIGNED}


def component_type(module: Spirv, scalar: int, is_signed: bool) -> int:
    """UNKNOWN for a type that is newer than the layer."""
    place = module.definition(scalar)
    width = module.operand(place, 2)
    if module.opcode(place) == Op.TypeInt:
        return _SIGNED.get(width, UNKNOWN) if is_signed else _UNSIGNED.get(width, UNKNOWN)
    return _ENCODED.get(module.operand(place, 3), UNKNOWN) if module.length(place) > 3 else _FLOATS.get(width, UNKNOWN)


def may_be(module: Spirv, scalar: int, component: int) -> bool:
    """Whatever the sign of an integer, which each instruction chooses anew."""
    as_signed = component_type(module, scalar, True)
    return as_signed in (component, UNKNOWN) or component_type(module, scalar, False) == component
