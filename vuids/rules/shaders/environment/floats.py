"""Float controls, fast math and fused operations."""

from typing import NamedTuple

from .... import Findings, limits, vk
from ....api.containers import Map, scratch
from ....generated.spirv import ID_WORDS, Capability, Decoration, ExecutionMode, FPFastMathMode, Op
from ....knowledge.comparisons import needs
from ....models.spirv.index import instructions
from ....models.spirv.reach import block_of, reached
from ....models.spirv.types import opcode_of, scalar_of, type_of, width_of
from ....models.spirv.wording import name_in
from ....state.shaders import UNKNOWN, Shader, Spirv
from .common import constant_at, instruction, where


def _by_mode_and_width(*identifiers: str) -> dict[int, tuple[str, str]]:
    """Each identifier names its property, and that the mode and the width."""
    table = {}
    for identifier in identifiers:
        limit = identifier.split("-")[2]
        mode, _, width = limit.removeprefix("shader").rpartition("Float")
        table[getattr(ExecutionMode, mode) << 8 | int(width)] = identifier, limit
    return table


_CONTROLS = _by_mode_and_width(
    "VUID-RuntimeSpirv-shaderSignedZeroInfNanPreserveFloat16-06293",
    "VUID-RuntimeSpirv-shaderSignedZeroInfNanPreserveFloat32-06294",
    "VUID-RuntimeSpirv-shaderSignedZeroInfNanPreserveFloat64-06295",
    "VUID-RuntimeSpirv-shaderDenormPreserveFloat16-06296",
    "VUID-RuntimeSpirv-shaderDenormPreserveFloat32-06297",
    "VUID-RuntimeSpirv-shaderDenormPreserveFloat64-06298",
    "VUID-RuntimeSpirv-shaderDenormFlushToZeroFloat16-06299",
    "VUID-RuntimeSpirv-shaderDenormFlushToZeroFloat32-06300",
    "VUID-RuntimeSpirv-shaderDenormFlushToZeroFloat64-06301",
    "VUID-RuntimeSpirv-shaderRoundingModeRTEFloat16-06302",
    "VUID-RuntimeSpirv-shaderRoundingModeRTEFloat32-06303",
    "VUID-RuntimeSpirv-shaderRoundingModeRTEFloat64-06304",
    "VUID-RuntimeSpirv-shaderRoundingModeRTZFloat16-06305",
    "VUID-RuntimeSpirv-shaderRoundingModeRTZFloat32-06306",
    "VUID-RuntimeSpirv-shaderRoundingModeRTZFloat64-06307",
)


class _Rivals(NamedTuple):
    first: int
    second: int
    limit: str
    only_32_bits: str
    none: str


_RIVALS = (
    _Rivals(
        ExecutionMode.DenormPreserve,
        ExecutionMode.DenormFlushToZero,
        "denormBehaviorIndependence",
        only_32_bits="VUID-RuntimeSpirv-denormBehaviorIndependence-06289",
        none="VUID-RuntimeSpirv-denormBehaviorIndependence-06290",
    ),
    _Rivals(
        ExecutionMode.RoundingModeRTE,
        ExecutionMode.RoundingModeRTZ,
        "roundingModeIndependence",
        only_32_bits="VUID-RuntimeSpirv-roundingModeIndependence-06291",
        none="VUID-RuntimeSpirv-roundingModeIndependence-06292",
    ),
)


class _FastMath(NamedTuple):
    limit: str
    default: str
    decoration: str


_FAST_MATH = {
    16: _FastMath(
        "shaderSignedZeroInfNanPreserveFloat16",
        default="VUID-RuntimeSpirv-shaderSignedZeroInfNanPreserveFloat16-09559",
        decoration="VUID-RuntimeSpirv-shaderSignedZeroInfNanPreserveFloat16-09560",
    ),
    32: _FastMath(
        "shaderSignedZeroInfNanPreserveFloat32",
        default="VUID-RuntimeSpirv-shaderSignedZeroInfNanPreserveFloat32-09561",
        decoration="VUID-RuntimeSpirv-shaderSignedZeroInfNanPreserveFloat32-09562",
    ),
    64: _FastMath(
        "shaderSignedZeroInfNanPreserveFloat64",
        default="VUID-RuntimeSpirv-shaderSignedZeroInfNanPreserveFloat64-09563",
        decoration="VUID-RuntimeSpirv-shaderSignedZeroInfNanPreserveFloat64-09564",
    ),
}
_FUSED = {
    16: ("VUID-RuntimeSpirv-shaderFmaFloat16-10977", "shaderFmaFloat16"),
    32: ("VUID-RuntimeSpirv-shaderFmaFloat32-10978", "shaderFmaFloat32"),
    64: ("VUID-RuntimeSpirv-shaderFmaFloat64-10979", "shaderFmaFloat64"),
}
_NOTHING_PRESERVED = FPFastMathMode.NSZ | FPFastMathMode.NotInf | FPFastMathMode.NotNaN


def _float_width(module: Spirv, of_type: int) -> int:
    """0 for what is not made of IEEE floats."""
    scalar = scalar_of(module, of_type)
    is_ieee = opcode_of(module, scalar) == Op.TypeFloat and module.length(module.definition(scalar)) == 3
    return width_of(module, scalar) if is_ieee else 0


def float_controls(shader: Shader) -> Findings:
    module, widths = shader.spirv, scratch(Map[int, int])  # of each mode; as powers of two they serve as bits
    for place in instructions(module, Op.ExecutionMode):
        mode, width = module.operand(place, 2), module.operand(place, 3) & 0xFF
        if mode << 8 | width in _CONTROLS and module.operand(place, 1) == module.operand(shader.entry_point, 2):
            widths[mode] = widths.get(mode, 0) | width
            identifier, limit = _CONTROLS[mode << 8 | width]
            if not getattr(limits, limit):
                yield (
                    identifier,
                    f"{where(shader)} has the mode {name_in(ExecutionMode, mode)} {width}, but the device "
                    f"lacks {limit}",
                )
    for rivals in _RIVALS:
        if rivals.first in widths and rivals.second in widths:
            yield from _independence(shader, rivals, widths[rivals.first], widths[rivals.second])
    if Capability.FloatControls2 in module.capabilities:
        yield from _fast_math_defaults(shader)
        yield from _fast_math_decorations(shader)


def _independence(shader: Shader, rivals: _Rivals, first: int, second: int) -> Findings:
    shown = (
        f"{where(shader)} has both {name_in(ExecutionMode, rivals.first)} and {name_in(ExecutionMode, rivals.second)}"
    )
    independence = getattr(limits, rivals.limit)
    if independence == vk.VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE:
        yield rivals.none, f"{shown}, but {rivals.limit} is NONE"
    elif independence == vk.VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_32_BIT_ONLY and first & ~32 and second & ~32:
        yield rivals.only_32_bits, f"{shown} among 16 and 64 bits, but {rivals.limit} is 32_BIT_ONLY"


def _cannot_preserve(width: int, flags: int) -> bool:
    if flags == UNKNOWN or flags & _NOTHING_PRESERVED == _NOTHING_PRESERVED or width not in _FAST_MATH:
        return False
    return not getattr(limits, _FAST_MATH[width].limit)


def _preserves(width: int) -> str:
    return f"lacks NSZ, NotInf or NotNaN, and the device lacks {_FAST_MATH[width].limit}"


def _fast_math_defaults(shader: Shader) -> Findings:
    module = shader.spirv
    for place in instructions(module, Op.ExecutionModeId):
        is_own = module.operand(place, 1) == module.operand(shader.entry_point, 2)
        if is_own and module.operand(place, 2) == ExecutionMode.FPFastMathDefault:
            width = _float_width(module, module.operand(place, 3))
            if _cannot_preserve(width, constant_at(shader, place, 4)):
                yield _FAST_MATH[width].default, f"the FPFastMathDefault of {where(shader)} {_preserves(width)}"


def _fast_math_decorations(shader: Shader) -> Findings:
    module = shader.spirv
    for decorate in instructions(module, Op.Decorate):
        if module.operand(decorate, 2) != Decoration.FPFastMathMode:
            continue
        place = module.definition(module.operand(decorate, 1))
        widths = _float_widths_of(module, place) if block_of(module, place) in shader.blocks else 0
        for width, statements in _FAST_MATH.items():
            if widths & width and _cannot_preserve(width, module.operand(decorate, 3)):
                yield statements.decoration, f"the FPFastMathMode of {instruction(shader, place)} {_preserves(width)}"


def _float_widths_of(module: Spirv, place: int) -> int:
    """Of an instruction's result and its operands."""
    widths, id_words = _float_width(module, module.operand(place, 1)), ID_WORDS.get(module.opcode(place), 0)
    for word in range(3, min(module.length(place), 32)):
        if id_words >> (word & 31) & 1:
            widths |= _float_width(module, type_of(module, module.operand(place, word)))
    return widths


def fused_operations(shader: Shader) -> Findings:
    for place in reached(shader, Op.FmaKHR):
        width = _float_width(shader.spirv, shader.spirv.operand(place, 1))
        if width in _FUSED:
            identifier, feature = _FUSED[width]
            yield from needs(identifier, True, feature, f"{instruction(shader, place)}")
