"""A tensor against the variable through which a shader accesses it."""

from ... import Findings, named, vk
from ...generated.spirv import Op
from ...models.spirv.types import numeric_type_of, opcode_of, operand_of, width_of
from ...models.used_descriptors import Used, where
from ...state.shaders import SINT, UINT
from ...state.tensors import TensorView
from .texels import TEXELS_OF


def _element_fits(used: Used, vk_format: int) -> bool:
    """Floating-point encodings of one width are not told apart."""
    module = used.shader.spirv
    element = operand_of(module, used.variable.element_type, 2)
    is_bool = opcode_of(module, element) == Op.TypeBool
    if is_bool or vk_format == vk.VK_FORMAT_R8_BOOL_ARM:
        return is_bool and vk_format == vk.VK_FORMAT_R8_BOOL_ARM
    if not (texel := TEXELS_OF.get(vk_format)):
        return True
    numeric = numeric_type_of(module, element)
    is_alike = numeric == texel.numeric_type or (numeric == UINT and texel.numeric_type == SINT)
    return is_alike and width_of(module, element) == texel.bits


def suits_tensor(used: Used, view: TensorView) -> Findings:
    if not _element_fits(used, view.format):
        yield (
            "OpTypeTensorARM-09906",
            f"{where(used)} holds {view} of {named('VkFormat', view.format)}, which is not the shader's element type",
        )
