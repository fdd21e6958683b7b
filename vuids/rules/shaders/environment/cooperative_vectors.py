"""Cooperative vectors."""

from typing import NamedTuple

from .... import Findings, current, limits, named, vk
from ....api.driver import ask_all
from ....api.views import Array
from ....generated.spirv import Capability, CooperativeVectorMatrixLayout, Op, StorageClass
from ....knowledge.comparisons import is_multiple
from ....models.spirv.reach import reached, types_in_use
from ....models.spirv.types import operand_of, type_of, width_of
from ....state.shaders import UNKNOWN, Shader
from .common import constant_at, fits, instruction, suits_stage, where
from .components import component_type, may_be

_Offers = Array[vk.VkCooperativeVectorPropertiesNV]


class _Product(NamedTuple):
    bias: int  # the word of its interpretation, or 0
    layout: int  # the word that the transposition and the stride follow


_PRODUCTS = {
    Op.CooperativeVectorMatrixMulNV: _Product(bias=0, layout=10),
    Op.CooperativeVectorMatrixMulAddNV: _Product(bias=10, layout=13),
}


class _Offset(NamedTuple):
    opcode: int
    word: int
    alignment: int
    aligned: str
    narrow: str


_OF_MATRIX, _OF_VECTOR = (
    "VUID-RuntimeSpirv-OpCooperativeVectorMatrixMulNV-10097",
    "VUID-RuntimeSpirv-OpCooperativeVectorLoadNV-10099",
)
_NARROW_PRODUCT, _NARROW = (
    "VUID-RuntimeSpirv-OpCooperativeVectorMatrixMulAddNV-11808",
    "VUID-RuntimeSpirv-OpCooperativeVectorLoadNV-11809",
)
_OF_BIAS = "VUID-RuntimeSpirv-OpCooperativeVectorMatrixMulAddNV-10098"
_OF_SUM = "VUID-RuntimeSpirv-OpCooperativeVectorReduceSumAccumulateNV-10100"
_OF_OUTER_PRODUCT = "VUID-RuntimeSpirv-OpCooperativeVectorOuterProductAccumulateNV-10101"
_OFFSETS = (
    _Offset(Op.CooperativeVectorMatrixMulNV, 6, 64, aligned=_OF_MATRIX, narrow=_NARROW_PRODUCT),
    _Offset(Op.CooperativeVectorMatrixMulAddNV, 6, 64, aligned=_OF_MATRIX, narrow=_NARROW_PRODUCT),
    _Offset(Op.CooperativeVectorMatrixMulAddNV, 9, 16, aligned=_OF_BIAS, narrow=_NARROW_PRODUCT),
    _Offset(Op.CooperativeVectorLoadNV, 4, 16, aligned=_OF_VECTOR, narrow=_NARROW),
    _Offset(Op.CooperativeVectorStoreNV, 2, 16, aligned=_OF_VECTOR, narrow=_NARROW),
    _Offset(Op.CooperativeVectorReduceSumAccumulateNV, 2, 16, aligned=_OF_SUM, narrow=_NARROW),
    _Offset(Op.CooperativeVectorOuterProductAccumulateNV, 2, 64, aligned=_OF_OUTER_PRODUCT, narrow=_NARROW),
)
_HALF = vk.VK_COMPONENT_TYPE_FLOAT16_KHR
_ACCUMULATIONS = {
    _HALF: "cooperativeVectorTrainingFloat16Accumulation",
    vk.VK_COMPONENT_TYPE_FLOAT32_KHR: "cooperativeVectorTrainingFloat32Accumulation",
}
_FLOATS_OF_8_BITS = (vk.VK_COMPONENT_TYPE_FLOAT8_E4M3_EXT, vk.VK_COMPONENT_TYPE_FLOAT8_E5M2_EXT)
_PLAIN_LAYOUTS = (CooperativeVectorMatrixLayout.RowMajorNV, CooperativeVectorMatrixLayout.ColumnMajorNV)
_BUFFERS = (StorageClass.StorageBuffer, StorageClass.PhysicalStorageBuffer)


def cooperative_vectors(shader: Shader) -> Findings:
    module = shader.spirv
    # The opcode also declares the long vectors of VK_EXT_shader_long_vector.
    if Capability.CooperativeVectorNV not in module.capabilities:
        return
    if not (types := types_in_use(shader, Op.TypeCooperativeVectorNV)):
        return
    shown = f"a cooperative vector of {where(shader)}"
    yield from suits_stage(
        "VUID-RuntimeSpirv-cooperativeVectorSupportedStages-10091", shader, "cooperativeVectorSupportedStages", shown
    )
    offers = ask_all(
        vk.vkGetPhysicalDeviceCooperativeVectorPropertiesNV,
        current.device.physical_device,
        element=vk.VkCooperativeVectorPropertiesNV,
    )
    for vector in types:
        count, scalar = constant_at(shader, vector, 3), module.operand(vector, 2)
        yield from fits(
            "VUID-RuntimeSpirv-maxCooperativeVectorComponents-10094",
            count,
            "maxCooperativeVectorComponents",
            f"the length of {shown} ({count})",
        )
        if not any(_mentions(shader, offer, scalar) for offer in offers):
            yield (
                "VUID-RuntimeSpirv-OpTypeCooperativeVector-10095",
                f"{shown} is of {named('VkComponentTypeKHR', component_type(module, scalar, True))}, which the device "
                "does not list",
            )
    for opcode, words in _PRODUCTS.items():
        for place in reached(shader, opcode):
            yield from _product(shader, place, words, offers)
    yield from _training(shader)
    for offset in _OFFSETS:
        for place in reached(shader, offset.opcode):
            value = constant_at(shader, place, offset.word)
            if value != UNKNOWN:
                yield from is_multiple(
                    offset.aligned, value, offset.alignment, f"an offset of {instruction(shader, place)} ({value})"
                )


def _mentions(shader: Shader, offer: vk.VkCooperativeVectorPropertiesNV, scalar: int) -> bool:
    raw = offer.raw
    listed = raw.inputType, raw.inputInterpretation, raw.matrixInterpretation, raw.biasInterpretation, raw.resultType
    return any(may_be(shader.spirv, scalar, component) for component in listed)


def _scalar_at(shader: Shader, place: int, word: int) -> int:
    module = shader.spirv
    return operand_of(module, type_of(module, module.operand(place, word)), 2)


def _offers(shader: Shader, place: int, words: _Product, offer: vk.VkCooperativeVectorPropertiesNV) -> bool:
    module = shader.spirv
    return (
        may_be(module, _scalar_at(shader, place, 3), offer.raw.inputType)
        and may_be(module, _scalar_at(shader, place, 2), offer.raw.resultType)
        and constant_at(shader, place, 4) in (offer.raw.inputInterpretation, UNKNOWN)
        and constant_at(shader, place, 7) in (offer.raw.matrixInterpretation, UNKNOWN)
        and (not words.bias or constant_at(shader, place, words.bias) in (offer.raw.biasInterpretation, UNKNOWN))
        and (offer.transpose != 0 or constant_at(shader, place, words.layout + 1) != 1)
    )


def _product(shader: Shader, place: int, words: _Product, offers: _Offers) -> Findings:
    shown, stride = f"{instruction(shader, place)}", constant_at(shader, place, words.layout + 2)
    if not any(_offers(shader, place, words, offer) for offer in offers):
        yield (
            "VUID-RuntimeSpirv-OpCooperativeVectorMatrixMulNV-10089",
            f"the device does not list the types, interpretations and transposition of {shown} together",
        )
    if constant_at(shader, place, words.layout) not in _PLAIN_LAYOUTS:
        return
    if constant_at(shader, place, 7) in _FLOATS_OF_8_BITS:
        yield (
            "VUID-RuntimeSpirv-OpCooperativeVectorMatrixMulNV-10090",
            f"{shown} needs an optimal layout for 8-bit floats",
        )
    if stride != UNKNOWN:
        yield from is_multiple(
            "VUID-RuntimeSpirv-OpCooperativeVectorMatrixMulNV-10096", stride, 16, f"the stride of {shown} ({stride})"
        )


def _accumulation(identifier: str, shader: Shader, place: int, component: int) -> Findings:
    module = shader.spirv
    if component != UNKNOWN and not (component in _ACCUMULATIONS and getattr(limits, _ACCUMULATIONS[component])):
        yield (
            identifier,
            f"{instruction(shader, place)} accumulates in {named('VkComponentTypeKHR', component)}, which the "
            "device cannot",
        )
    if operand_of(module, type_of(module, module.operand(place, 1)), 2) not in _BUFFERS:
        yield identifier, f"{instruction(shader, place)} accumulates outside a storage buffer"


def _training(shader: Shader) -> Findings:
    module = shader.spirv
    for place in reached(shader, Op.CooperativeVectorReduceSumAccumulateNV):
        component = component_type(module, _scalar_at(shader, place, 3), True)
        yield from _accumulation(
            "VUID-RuntimeSpirv-OpCooperativeVectorReduceSumAccumulateNV-10092", shader, place, component
        )
    identifier = "VUID-RuntimeSpirv-OpCooperativeVectorOuterProductAccumulateNV-10093"
    for place in reached(shader, Op.CooperativeVectorOuterProductAccumulateNV):
        yield from _accumulation(identifier, shader, place, constant_at(shader, place, 6))
        if not (
            may_be(module, _scalar_at(shader, place, 3), _HALF) and may_be(module, _scalar_at(shader, place, 4), _HALF)
        ):
            yield identifier, f"{instruction(shader, place)} needs vectors of 16-bit floats"
        if constant_at(shader, place, 5) not in (CooperativeVectorMatrixLayout.TrainingOptimalNV, UNKNOWN):
            yield identifier, f"{instruction(shader, place)} needs the layout that is optimal for training"


def narrow_vector_offsets(shader: Shader) -> Findings:
    """For a shader without 64-bit indexing."""
    module = shader.spirv
    for offset in _OFFSETS:
        for place in reached(shader, offset.opcode):
            if width_of(module, type_of(module, module.operand(place, offset.word))) == 64:
                yield (
                    offset.narrow,
                    f"{instruction(shader, place)} has an offset of 64 bits, which needs 64-bit indexing",
                )
