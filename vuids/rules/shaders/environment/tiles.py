"""Image processing and tile shading, as QCOM has them."""

from typing import NamedTuple

from .... import Findings, features, limits, vk
from ....generated.spirv import (
    Capability,
    Dim,
    ExecutionMode,
    Op,
    StorageClass,
)
from ....knowledge.comparisons import needs
from ....models.spirv.reach import reached
from ....models.spirv.stages import mode_operand
from ....models.spirv.types import opcode_of, operand_of, type_of
from ....state.shaders import UNKNOWN, Shader
from .common import component_at, declares, float_of, float_text, instruction, is_number, opcodes, where


class _Matching(NamedTuple):
    image: str
    size: str


_MATCHINGS = dict.fromkeys(
    opcodes("ImageBlockMatchS..QCOM"),
    _Matching(
        image="VUID-RuntimeSpirv-OpImageBlockMatchSSDQCOM-06983",
        size="VUID-RuntimeSpirv-OpImageBlockMatchSSDQCOM-06988",
    ),
) | dict.fromkeys(
    opcodes("ImageBlockMatch(Window|Gather)S..QCOM"),
    _Matching(
        image="VUID-RuntimeSpirv-OpImageBlockMatchWindow-09220", size="VUID-RuntimeSpirv-maxBlockMatchRegion-09225"
    ),
)
_PROCESSING = opcodes("Image(SampleWeighted|BoxFilter|BlockMatch.*)QCOM")


def _is_plain_image(shader: Shader, place: int, word: int, arrayed: bool) -> bool:
    """Weights may also be given in one dimension."""
    module = shader.spirv
    declared = type_of(module, module.operand(place, word))
    image = module.definition(
        operand_of(module, declared, 2) if opcode_of(module, declared) == Op.TypeSampledImage else declared
    )
    is_flat = module.operand(image, 3) == Dim.Dim2D or (arrayed and module.operand(image, 3) == Dim.Dim1D)
    return (
        is_flat
        and module.operand(image, 4) != 1
        and module.operand(image, 5) == arrayed
        and not module.operand(image, 6)
    )


def image_processing(shader: Shader) -> Findings:
    for place in reached(shader, Op.ImageSampleWeightedQCOM):
        if not _is_plain_image(shader, place, 5, True):
            yield (
                "VUID-RuntimeSpirv-OpImageSampleWeightedQCOM-06980",
                f"the weights of {instruction(shader, place)} are not an arrayed, single-sampled colour image",
            )
    for place in reached(shader, Op.ImageBoxFilterQCOM):
        bits, most = component_at(shader, place, 5, 1), limits.maxBoxFilterBlockSize[1]
        if is_number(bits) and not 1 <= float_of(bits) <= most:
            yield (
                "VUID-RuntimeSpirv-OpImageBoxFilterQCOM-06989",
                f"the box of {instruction(shader, place)} is {float_text(bits)} high, which is not between 1 and the "
                f"height of maxBoxFilterBlockSize ({most})",
            )
    for opcode, statements in _MATCHINGS.items():
        for place in reached(shader, opcode):
            yield from _block_match(shader, place, statements)


def _block_match(shader: Shader, place: int, statements: _Matching) -> Findings:
    if not (_is_plain_image(shader, place, 3, False) and _is_plain_image(shader, place, 5, False)):
        yield statements.image, f"{instruction(shader, place)} needs two single-sampled 2D colour images without layers"
    width, height = component_at(shader, place, 7, 0), component_at(shader, place, 7, 1)
    widest, highest = limits.maxBlockMatchRegion
    if UNKNOWN not in (width, height) and (width > widest or height > highest):
        yield (
            statements.size,
            f"the block of {instruction(shader, place)} ({width} x {height}) exceeds maxBlockMatchRegion "
            f"({widest} x {highest})",
        )


def _is_tile_attachment(shader: Shader, place: int, word: int) -> bool:
    """By the pointer that the operand is, or that its image was loaded from."""
    module = shader.spirv
    value = module.operand(place, word)
    for opcode in (Op.SampledImage, Op.Load):
        if opcode_of(module, value) == opcode:
            value = operand_of(module, value, 3)
    pointer = type_of(module, value)
    return (
        opcode_of(module, pointer) == Op.TypePointer
        and operand_of(module, pointer, 2) == StorageClass.TileAttachmentQCOM
    )


def tile_shading(shader: Shader) -> Findings:
    if Capability.TileShadingQCOM not in shader.spirv.capabilities:
        return
    if shader.stage == vk.VK_SHADER_STAGE_FRAGMENT_BIT and declares(shader, Capability.TileShadingQCOM):
        shown = f"the capability TileShadingQCOM of {where(shader)}"
        yield from needs("VUID-RuntimeSpirv-TileShadingQCOM-10699", True, "tileShadingFragmentStage", shown)
    if ExecutionMode.TileShadingRateQCOM in shader.modes:
        yield from _tile_rate("VUID-RuntimeSpirv-x-10702", shader, 0, limits.maxTileShadingRate[0])
        yield from _tile_rate("VUID-RuntimeSpirv-y-10703", shader, 1, limits.maxTileShadingRate[1])
    for place in reached(shader, Op.ImageTexelPointer):
        shown = f"{instruction(shader, place)}, on a tile attachment,"
        yield from needs(
            "VUID-RuntimeSpirv-OpImage-10706", _is_tile_attachment(shader, place, 3), "tileShadingAtomicOps", shown
        )
    for opcode in _PROCESSING:
        for place in reached(shader, opcode):
            on_tile = _is_tile_attachment(shader, place, 3) or _is_tile_attachment(shader, place, 5)
            if on_tile and not features.tileShadingImageProcessing:
                yield (
                    "VUID-RuntimeSpirv-tileShadingImageProcessing-10712",
                    f"{instruction(shader, place)}, on a tile attachment, needs the tileShadingImageProcessing feature",
                )


def _tile_rate(identifier: str, shader: Shader, axis: int, most: int) -> Findings:
    rate = mode_operand(shader, ExecutionMode.TileShadingRateQCOM, axis)
    if rate > most:
        yield (
            identifier,
            f"the tile shading rate of {where(shader)} in {'xy'[axis]} ({rate}) exceeds maxTileShadingRate ({most})",
        )
