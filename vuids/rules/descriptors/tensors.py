"""A tensor against the variable through which a shader accesses it."""

from ... import Findings, named, vk
from ...generated.spirv import Op
from ...knowledge.texels import TEXELS_OF
from ...models.spirv.constants import value_of
from ...models.spirv.types import numeric_type_of, opcode_of, operand_of, width_of
from ...models.used_descriptors import Used, where
from ...state.shaders import SINT, UINT, UNKNOWN
from ...state.tensors import Tensor, TensorView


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


def _is_made_for(used: Used, tensor: Tensor) -> Findings:
    if not tensor.usage & vk.VK_TENSOR_USAGE_SHADER_BIT_ARM:
        yield "pDescription-09900", f"{where(used)} leads to {tensor}, which lacks VK_TENSOR_USAGE_SHADER_BIT_ARM"
    declared = operand_of(used.shader.spirv, used.variable.element_type, 3)
    rank = value_of(used.shader, declared) if declared else UNKNOWN
    if rank not in (UNKNOWN, tensor.rank):
        yield (
            "dimensionCount-09905",
            f"{where(used)} leads to {tensor} of {tensor.rank} dimension(s), but the variable has rank {rank}",
        )


def suits_tensor(used: Used, view: TensorView) -> Findings:
    if (basis := view.basis) and (tensor := basis.to(Tensor)):
        yield from _is_made_for(used, tensor)
    if not _element_fits(used, view.format):
        yield (
            "OpTypeTensorARM-09906",
            f"{where(used)} holds {view} of {named('VkFormat', view.format)}, which is not the shader's element type",
        )
