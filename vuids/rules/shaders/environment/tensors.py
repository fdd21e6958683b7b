"""Tensors in shader stages."""

from .... import Findings
from ....generated.spirv import Capability, Op
from ....models.spirv.constants import length_of
from ....models.spirv.reach import reached, types_in_use
from ....models.spirv.types import scalar_of, type_of, width_of
from ....state.shaders import UNKNOWN, Shader
from .common import WORD, fits, instruction, suits_stage, where

_RANK, _SHAPE = 3, 4  # words of the type
_TEXEL_WORDS = ((Op.TensorReadARM, 2), (Op.TensorWriteARM, 3))


def tensors(shader: Shader) -> Findings:
    module = shader.spirv
    if Capability.GraphARM in module.capabilities:
        yield (
            "VUID-RuntimeSpirv-GraphARM-09922",
            f"the module of {where(shader)} declares GraphARM, which is for data graphs",
        )
    for tensor in types_in_use(shader, Op.TypeTensorARM):
        shown = f"a tensor of {where(shader)}"
        yield from suits_stage(
            "VUID-RuntimeSpirv-shaderTensorSupportedStages-09901", shader, "shaderTensorSupportedStages", shown
        )
        if module.operand(tensor, _SHAPE):
            yield "VUID-RuntimeSpirv-OpTypeTensorARM-09902", f"{shown} has a shape, which only those of data graphs may"
        if not module.operand(tensor, _RANK):
            yield "VUID-RuntimeSpirv-OpTypeTensorARM-09907", f"{shown} has no rank"
    for opcode, word in _TEXEL_WORDS:
        for place in reached(shader, opcode):
            yield from _access(shader, place, type_of(module, module.operand(place, word)))


def _access(shader: Shader, place: int, moved: int) -> Findings:
    count = max(length_of(shader, moved), 1)
    if count == UNKNOWN:
        return
    size = (count & WORD) * (width_of(shader.spirv, scalar_of(shader.spirv, moved)) // 8)
    yield from fits(
        "VUID-RuntimeSpirv-maxTensorShaderAccessArrayLength-09903",
        count,
        "maxTensorShaderAccessArrayLength",
        f"the number of elements of {instruction(shader, place)} ({count})",
    )
    yield from fits(
        "VUID-RuntimeSpirv-maxTensorShaderAccessSize-09904",
        size,
        "maxTensorShaderAccessSize",
        f"what {instruction(shader, place)} moves ({size} bytes)",
    )
