"""Image variables and texel offsets."""

import re
from typing import NamedTuple

from .... import Findings, current, limits, vk
from ....api.containers import Map, scratch
from ....generated.spirv import (
    Decoration,
    ImageFormat,
    ImageOperands,
)
from ....knowledge.comparisons import needs
from ....models.spirv.accesses import ACCESSES
from ....models.spirv.constants import constituent, signed, value_of
from ....models.spirv.reach import reached
from ....models.spirv.types import is_array, operand_of, scalar_of, type_of, width_of
from ....models.spirv.wording import name_in, name_of
from ....state.shaders import FLOAT, GATHERED, UNKNOWN, Shader, ShaderDescriptor
from .common import instruction, opcodes, where
from .storage import is_marked


class _Offsets(NamedTuple):
    too_low: str
    least: str
    too_high: str
    most: str


_OF_GATHERS = _Offsets(
    too_low="VUID-RuntimeSpirv-OpImage-06376",
    least="minTexelGatherOffset",
    too_high="VUID-RuntimeSpirv-OpImage-06377",
    most="maxTexelGatherOffset",
)
_OF_SAMPLES = _Offsets(
    too_low="VUID-RuntimeSpirv-OpImageSample-06435",
    least="minTexelOffset",
    too_high="VUID-RuntimeSpirv-OpImageSample-06436",
    most="maxTexelOffset",
)
_WITH_OFFSETS = tuple(
    (opcode, ACCESSES[opcode].image_operands, bool(ACCESSES[opcode].uses & GATHERED))
    for opcode in opcodes("ImageSample.*Lod|ImageFetch|Image(Sparse)?(Dref)?Gather")
)
_OFFSET = ImageOperands.ConstOffset | ImageOperands.Offset | ImageOperands.ConstOffsets
_BEFORE_OFFSET = ImageOperands.Bias | ImageOperands.Lod | ImageOperands.Grad

_FORMATS = {value: name for name, value in vars(ImageFormat).items() if name[0] == "R"}
_CHANNELS = {value: len(re.findall("[rgba]", name.removesuffix("Snorm").lower())) for value, name in _FORMATS.items()}
_INTEGER_FORMATS = frozenset(value for value, name in _FORMATS.items() if name.endswith("i"))
_WITHOUT_FORMAT = (
    ("VUID-RuntimeSpirv-apiVersion-07954", Decoration.NonWritable, "shaderStorageImageWriteWithoutFormat"),
    ("VUID-RuntimeSpirv-apiVersion-07955", Decoration.NonReadable, "shaderStorageImageReadWithoutFormat"),
)
_STORAGE = (vk.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, vk.VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER)


def texel_offsets(shader: Shader) -> Findings:
    module = shader.spirv
    for opcode, word, gathers in _WITH_OFFSETS:
        for place in reached(shader, opcode):
            mask = module.operand(place, word)
            if mask & _OFFSET:
                skipped = (mask & _BEFORE_OFFSET).bit_count() + (1 if mask & ImageOperands.Grad else 0)
                yield from _offset(shader, place, module.operand(place, word + 1 + skipped), gathers)


def _offset(shader: Shader, place: int, constant: int, gathers: bool) -> Findings:
    module, lowest, highest = shader.spirv, 0, 0
    declared = type_of(module, constant)
    width = width_of(module, scalar_of(module, declared))
    for corner in range(4 if is_array(module, declared) else 1):
        vector = constituent(module, constant, corner) if is_array(module, declared) else constant
        for axis in range(3):
            bits = value_of(shader, constituent(module, vector, axis) or vector)
            if bits != UNKNOWN:
                lowest, highest = min(lowest, signed(bits, width)), max(highest, signed(bits, width))
    if gathers:
        yield from _offsets_fit(_OF_GATHERS, lowest, highest, f"{instruction(shader, place)}")
    else:
        yield from _offsets_fit(_OF_SAMPLES, lowest, highest, f"{instruction(shader, place)}")


def _offsets_fit(bounds: _Offsets, lowest: int, highest: int, shown: object) -> Findings:
    least, most = getattr(limits, bounds.least), getattr(limits, bounds.most)
    if lowest < least:
        yield bounds.too_low, f"{shown} has the offset {lowest}, below {bounds.least} ({least})"
    if highest > most:
        yield bounds.too_high, f"{shown} has the offset {highest}, above {bounds.most} ({most})"


def image_variables(shader: Shader) -> Findings:
    attachments = scratch(Map[int, int])
    for image in shader.descriptors.values():
        if image.type in _STORAGE:
            yield from _format(shader, image)
        elif image.type == vk.VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
            yield from _input_attachment(shader, image, attachments)


def _format(shader: Shader, image: ShaderDescriptor) -> Findings:
    declared = operand_of(shader.spirv, image.element_type, 8)
    if declared not in _CHANNELS:
        gpu = current.device.physical_device
        if gpu.api_version < vk.VK_API_VERSION_1_3 and "VK_KHR_format_feature_flags2" not in gpu.supported_extensions:
            for identifier, kind, feature in _WITHOUT_FORMAT:
                shown = f"{where(shader, image.variable)} has no format and is not {name_in(Decoration, kind)}, so it"
                yield from needs(identifier, not is_marked(shader, image, kind), feature, shown)
        return
    shown = f"{where(shader, image.variable)} has the format {name_in(ImageFormat, declared)}"
    if 0 < image.written_components < _CHANNELS[declared]:
        yield (
            "VUID-RuntimeSpirv-OpImageWrite-07112",
            f"{shown}, but a write gives only {image.written_components} of its {_CHANNELS[declared]} components",
        )
    if (image.numeric_type == FLOAT) == (declared in _INTEGER_FORMATS):
        yield (
            "VUID-StandaloneSpirv-Image-04965",
            f"{shown}, but its texels are declared as {'floats' if image.numeric_type == FLOAT else 'integers'}",
        )


def _input_attachment(shader: Shader, image: ShaderDescriptor, attachments: Map[int, int]) -> Findings:
    if image.input_attachment != UNKNOWN:
        key = (image.input_attachment & 0xFFFFFFFF) << 2 | image.numeric_type & 3  # depth and stencil differ in type
        if key in attachments:
            yield (
                "VUID-RuntimeSpirv-OpEntryPoint-08727",
                f"{where(shader, image.variable)} reads the same aspect of input attachment {image.input_attachment} "
                f"as {name_of(shader.spirv, attachments[key])}",
            )
        attachments[key] = image.variable
    elif image.is_array:
        yield (
            "VUID-RuntimeSpirv-OpTypeImage-09644",
            f"the array {where(shader, image.variable)} has no InputAttachmentIndex",
        )
    else:
        shown = f"{where(shader, image.variable)} has no InputAttachmentIndex, so it"
        yield from needs("VUID-RuntimeSpirv-None-09558", True, "dynamicRenderingLocalRead", shown)
