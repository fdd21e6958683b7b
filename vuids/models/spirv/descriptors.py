"""Describes the variables that a pipeline layout must provide for: descriptors and push constants."""

from __future__ import annotations

import re

from ... import vk
from ...generated.spirv import Decoration, Dim, ImageFormat, Op, StorageClass
from ...state.shaders import UNKNOWN, Shader, ShaderDescriptor, Spirv
from .constants import length_of
from .index import decoration, is_decorated
from .types import (
    DEEPEST_TYPE,
    is_array,
    member_count,
    member_type,
    numeric_type_of,
    opcode_of,
    operand_of,
    scalar_of,
    type_of_variable,
    vector_size_of,
    width_of,
    without_arrays,
)

WHOLE_VARIABLE = 0xFFFFFFFF  # in place of a member

_WITHOUT_SAMPLER = 2  # the Sampled operand of OpTypeImage
_OPAQUE_TYPES = {
    Op.TypeSampler: vk.VK_DESCRIPTOR_TYPE_SAMPLER,
    Op.TypeAccelerationStructureKHR: vk.VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR,
    Op.TypeTensorARM: vk.VK_DESCRIPTOR_TYPE_TENSOR_ARM,
}
_NUMERIC_FORMATS = {"": "UNORM", "Snorm": "SNORM", "f": "SFLOAT", "i": "SINT", "ui": "UINT"}
_FORMATS = {
    value: getattr(
        vk, f"VK_FORMAT_{''.join(each + parts[2] for each in parts[1].upper())}_{_NUMERIC_FORMATS[parts[3]]}"
    )
    for name, value in vars(ImageFormat).items()
    if (parts := re.fullmatch(r"(R|Rg|Rgba)(\d+)(|Snorm|f|i|ui)", name))
} | {
    ImageFormat.R11fG11fB10f: vk.VK_FORMAT_B10G11R11_UFLOAT_PACK32,
    ImageFormat.Rgb10A2: vk.VK_FORMAT_A2B10G10R10_UNORM_PACK32,
    ImageFormat.Rgb10a2ui: vk.VK_FORMAT_A2B10G10R10_UINT_PACK32,
}


def member_key(variable: int, member: int) -> int:
    return (variable & 0xFFFFFFFF) << 32 | member & WHOLE_VARIABLE


def describe_descriptor(shader: Shader, variable: int, place: int) -> None:
    module = shader.spirv
    number = decoration(module, variable, Decoration.DescriptorSet)
    binding = decoration(module, variable, Decoration.Binding)
    if UNKNOWN in (number, binding):
        return
    declared = type_of_variable(module, variable)
    element = without_arrays(module, declared)
    descriptor = shader.descriptors.add(variable)
    descriptor.variable, descriptor.set, descriptor.binding, descriptor.place = variable, number, binding, place
    _note_binding(shader, descriptor)
    descriptor.element_type, descriptor.is_array = element, is_array(module, declared)
    descriptor.count = length_of(shader, declared) if descriptor.is_array else 1
    descriptor.input_attachment = decoration(module, variable, Decoration.InputAttachmentIndex)
    is_combined = opcode_of(module, element) == Op.TypeSampledImage
    image = module.definition(operand_of(module, element, 2) if is_combined else element)
    if module.opcode(image) == Op.TypeImage:
        _describe_image(module, descriptor, image)
        descriptor.type = _image_type(module, image, is_combined)
    elif module.variables[variable] == StorageClass.StorageBuffer or is_decorated(
        module, element, Decoration.BufferBlock
    ):
        descriptor.type = vk.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER
    elif module.variables[variable] == StorageClass.Uniform:
        descriptor.type = vk.VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER
    else:
        descriptor.type = _OPAQUE_TYPES.get(opcode_of(module, element), UNKNOWN)


def _note_binding(shader: Shader, descriptor: ShaderDescriptor) -> None:
    key = member_key(descriptor.set, descriptor.binding)
    if key in shader.bindings:
        descriptor.is_aliased = shader.descriptors[shader.bindings[key]].is_aliased = True
    else:
        shader.bindings[key] = descriptor.variable
    if descriptor.set < 64:
        shader.used_sets |= 1 << descriptor.set % 64


def note_member(shader: Shader, descriptor: ShaderDescriptor, member: int) -> None:
    """An array whose length is left open may be empty."""
    module, block = shader.spirv, descriptor.element_type
    if member < member_count(module, block) and size_of_member(shader, block, member):
        offset = decoration(module, block, Decoration.Offset, member)
        descriptor.reach = max(descriptor.reach, 0 if offset == UNKNOWN else offset + 1)


def _describe_image(module: Spirv, descriptor: ShaderDescriptor, image: int) -> None:
    descriptor.numeric_type = numeric_type_of(module, module.operand(image, 2))
    descriptor.width = width_of(module, module.operand(image, 2))
    descriptor.dim = module.operand(image, 3)
    descriptor.multisampled = module.operand(image, 6) != 0
    descriptor.format = _FORMATS.get(module.operand(image, 8), vk.VK_FORMAT_UNDEFINED)


def _image_type(module: Spirv, image: int, is_combined: bool) -> int:
    dim, is_storage = module.operand(image, 3), module.operand(image, 7) == _WITHOUT_SAMPLER
    if dim == Dim.SubpassData:
        return vk.VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT
    if dim == Dim.Buffer:
        return vk.VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER if is_storage else vk.VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER
    if is_combined:
        return vk.VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER
    return vk.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE if is_storage else vk.VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE


def describe_push_constants(shader: Shader) -> None:
    module, variable = shader.spirv, shader.push_variable
    block, accessed = type_of_variable(module, variable), shader.members
    for member in range(member_count(module, block)):
        if is_decorated(module, block, Decoration.Offset, member):
            pushed = shader.pushed.add()
            pushed.offset = decoration(module, block, Decoration.Offset, member)
            pushed.size = size_of_member(shader, block, member)
            pushed.used = member_key(variable, member) in accessed or member_key(variable, WHOLE_VARIABLE) in accessed


def size_of_member(shader: Shader, structure: int, member: int) -> int:
    """From its first byte to its last, by its explicit layout. 0 if that cannot be told."""
    module = shader.spirv
    inner, start = member_type(module, structure, member), 0  # the innermost part that ends it
    for _ in range(DEEPEST_TYPE):
        if is_array(module, inner):
            length, stride = length_of(shader, inner), decoration(module, inner, Decoration.ArrayStride)
            if not length or (length | stride) >> 32:
                return 0
            start, inner = start + ((length - 1) & 0xFFFFFFFF) * (stride & 0xFFFFFFFF), operand_of(module, inner, 2)
        elif member_count(module, inner):
            structure, member = inner, module.last_members.get(inner, 0)
            start, inner = (
                start + decoration(module, inner, Decoration.Offset, member),
                member_type(module, inner, member),
            )
        else:
            size = _size_of_numbers(module, inner, structure, member)
            return (start + size) & 0xFFFFFFFF if size and not (start + size) >> 32 else 0
    return 0


def size_of_block(shader: Shader, block: int) -> int:
    """Up to the end of the members that have an offset."""
    end = 0
    for member in range(member_count(shader.spirv, block)):
        offset = decoration(shader.spirv, block, Decoration.Offset, member)
        if offset != UNKNOWN:
            end = max(end, (offset & 0xFFFFFFFF) + (size_of_member(shader, block, member) & 0xFFFFFFFF))
    return end


def _size_of_numbers(module: Spirv, of_type: int, structure: int, member: int) -> int:
    """Of a scalar, vector or matrix. The member that holds a matrix says how it is laid out."""
    scalar_size = width_of(module, scalar_of(module, of_type)) // 8
    if opcode_of(module, of_type) != Op.TypeMatrix:
        return vector_size_of(module, of_type) * scalar_size
    columns, rows = operand_of(module, of_type, 3), vector_size_of(module, operand_of(module, of_type, 2))
    stride = decoration(module, structure, Decoration.MatrixStride, member)
    if stride == UNKNOWN or not rows or not columns:
        return 0
    if is_decorated(module, structure, Decoration.RowMajor, member):
        return (rows - 1) * (stride & 0xFFFFFFFF) + columns * scalar_size
    return (columns - 1) * (stride & 0xFFFFFFFF) + rows * scalar_size
