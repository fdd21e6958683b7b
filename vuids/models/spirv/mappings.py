"""Which of a stage's mappings to descriptor heaps applies to a variable."""

from ... import vk
from ...generated.spirv import Decoration, Op
from ...state.shaders import Shader, ShaderDescriptor
from .index import is_decorated
from .types import opcode_of

Mapping = vk.VkDescriptorSetAndBindingMappingEXT

CONSTANT_OFFSET = vk.VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT
PUSH_INDEX = vk.VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT
INDIRECT_INDEX = vk.VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT
INDIRECT_ARRAY = vk.VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT
RECORD_INDEX = vk.VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_SHADER_RECORD_INDEX_EXT
HEAP_DATA = vk.VK_DESCRIPTOR_MAPPING_SOURCE_RESOURCE_HEAP_DATA_EXT
PUSH_ADDRESS = vk.VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT
INDIRECT_ADDRESS = vk.VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT
PUSH_DATA = vk.VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_DATA_EXT
RECORD_DATA = vk.VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_DATA_EXT
RECORD_ADDRESS = vk.VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_ADDRESS_EXT
# The sources that give a variable its data or its address, and no descriptor.
DATA = (PUSH_DATA, RECORD_DATA, HEAP_DATA)
ADDRESSES = (PUSH_ADDRESS, RECORD_ADDRESS, INDIRECT_ADDRESS)
# The sources that index a heap, each with its member of `sourceData`.
IN_HEAP = (
    (CONSTANT_OFFSET, "constantOffset"),
    (PUSH_INDEX, "pushIndex"),
    (INDIRECT_INDEX, "indirectIndex"),
    (INDIRECT_ARRAY, "indirectIndexArray"),
    (RECORD_INDEX, "shaderRecordIndex"),
)

COMBINED_IMAGE = vk.VK_SPIRV_RESOURCE_TYPE_COMBINED_SAMPLED_IMAGE_BIT_EXT
READ_ONLY_IMAGE = vk.VK_SPIRV_RESOURCE_TYPE_READ_ONLY_IMAGE_BIT_EXT
READ_ONLY_BUFFER = vk.VK_SPIRV_RESOURCE_TYPE_READ_ONLY_STORAGE_BUFFER_BIT_EXT
READ_ONLY = READ_ONLY_IMAGE | READ_ONLY_BUFFER
ANY_IMAGE = READ_ONLY_IMAGE | vk.VK_SPIRV_RESOURCE_TYPE_READ_WRITE_IMAGE_BIT_EXT
RESOURCE_TYPES = {
    vk.VK_DESCRIPTOR_TYPE_SAMPLER: vk.VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT,
    vk.VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE: vk.VK_SPIRV_RESOURCE_TYPE_SAMPLED_IMAGE_BIT_EXT,
    vk.VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER: vk.VK_SPIRV_RESOURCE_TYPE_SAMPLED_IMAGE_BIT_EXT,
    vk.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE: ANY_IMAGE,
    vk.VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: ANY_IMAGE,
    vk.VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: ANY_IMAGE,
    vk.VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER: vk.VK_SPIRV_RESOURCE_TYPE_UNIFORM_BUFFER_BIT_EXT,
    vk.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER: READ_ONLY_BUFFER
    | vk.VK_SPIRV_RESOURCE_TYPE_READ_WRITE_STORAGE_BUFFER_BIT_EXT,
    vk.VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR: vk.VK_SPIRV_RESOURCE_TYPE_ACCELERATION_STRUCTURE_BIT_EXT,
    vk.VK_DESCRIPTOR_TYPE_TENSOR_ARM: vk.VK_SPIRV_RESOURCE_TYPE_TENSOR_BIT_ARM,
}


def resource_types(shader: Shader, wanted: ShaderDescriptor) -> int:
    """Several bits where the declaration leaves room for doubt."""
    module = shader.spirv
    if opcode_of(module, wanted.element_type) == Op.TypeSampledImage:
        return COMBINED_IMAGE
    types = RESOURCE_TYPES.get(wanted.type, vk.VK_SPIRV_RESOURCE_TYPE_ALL_EXT)
    if not types & READ_ONLY or wanted.type == vk.VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
        return types
    if is_decorated(module, wanted.variable, Decoration.NonWritable):
        return types & READ_ONLY
    return types if is_decorated(module, wanted.element_type, Decoration.NonWritable, 0) else types & ~READ_ONLY


def covers(mapping: Mapping, wanted: ShaderDescriptor) -> bool:
    return mapping.descriptorSet == wanted.set and 0 <= wanted.binding - mapping.firstBinding < mapping.bindingCount
