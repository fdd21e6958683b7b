"""What variables may hold, and how they may be reached and written."""

from typing import NamedTuple

from .... import Findings, features, vk
from ....generated.spirv import Capability, Decoration, Op, StorageClass
from ....knowledge.comparisons import is_multiple
from ....knowledge.pipeline_state import PRIMITIVE_STAGES
from ....knowledge.tolerance import tolerated
from ....models.spirv.index import instructions, is_decorated
from ....models.spirv.measures import BITS_8, BITS_16, Measure, measure_types
from ....models.spirv.reach import reached
from ....models.spirv.types import member_count, operand_of, type_of, type_of_variable, without_arrays
from ....state.shaders import ACCESSED, UNKNOWN, Shader, ShaderDescriptor
from .common import constant_at, instruction, where


class _Narrow(NamedTuple):
    bytes_statement: str
    bytes_feature: str
    halves_statement: str
    halves_feature: str


_IN_BUFFERS = _Narrow(
    bytes_statement="VUID-RuntimeSpirv-storageBuffer8BitAccess-06328",
    bytes_feature="storageBuffer8BitAccess",
    halves_statement="VUID-RuntimeSpirv-storageBuffer16BitAccess-11161",
    halves_feature="storageBuffer16BitAccess",
)
_NARROW = {
    StorageClass.StorageBuffer: _IN_BUFFERS,
    StorageClass.ShaderRecordBufferKHR: _IN_BUFFERS,
    StorageClass.PhysicalStorageBuffer: _IN_BUFFERS,
    StorageClass.Uniform: _Narrow(
        bytes_statement="VUID-RuntimeSpirv-uniformAndStorageBuffer8BitAccess-06329",
        bytes_feature="uniformAndStorageBuffer8BitAccess",
        halves_statement="VUID-RuntimeSpirv-uniformAndStorageBuffer16BitAccess-06332",
        halves_feature="uniformAndStorageBuffer16BitAccess",
    ),
    StorageClass.PushConstant: _Narrow(
        bytes_statement="VUID-RuntimeSpirv-storagePushConstant8-06330",
        bytes_feature="storagePushConstant8",
        halves_statement="VUID-RuntimeSpirv-storagePushConstant16-06333",
        halves_feature="storagePushConstant16",
    ),
    StorageClass.Workgroup: _Narrow(
        bytes_statement="VUID-RuntimeSpirv-workgroupMemoryExplicitLayout8BitAccess-10756",
        bytes_feature="workgroupMemoryExplicitLayout8BitAccess",
        halves_statement="VUID-RuntimeSpirv-workgroupMemoryExplicitLayout16BitAccess-10757",
        halves_feature="workgroupMemoryExplicitLayout16BitAccess",
    ),
}
_STORES = (
    ("VUID-RuntimeSpirv-NonWritable-06340", vk.VK_SHADER_STAGE_FRAGMENT_BIT, "fragmentStoresAndAtomics"),
    ("VUID-RuntimeSpirv-NonWritable-06341", PRIMITIVE_STAGES, "vertexPipelineStoresAndAtomics"),
)
_WRITABLE = (
    vk.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
    vk.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
    vk.VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
    vk.VK_DESCRIPTOR_TYPE_TENSOR_ARM,
)
_OF_SAMPLED_IMAGES = (
    "VUID-StandaloneSpirv-SampledImageArrayDynamicIndexing-10128",
    "shaderSampledImageArrayDynamicIndexing",
)
_INDEXING = {
    vk.VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER: (
        "VUID-StandaloneSpirv-UniformBufferArrayDynamicIndexing-10127",
        "shaderUniformBufferArrayDynamicIndexing",
    ),
    vk.VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE: _OF_SAMPLED_IMAGES,
    vk.VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER: _OF_SAMPLED_IMAGES,
    vk.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER: (
        "VUID-StandaloneSpirv-StorageBufferArrayDynamicIndexing-10129",
        "shaderStorageBufferArrayDynamicIndexing",
    ),
    vk.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE: (
        "VUID-StandaloneSpirv-StorageImageArrayDynamicIndexing-10130",
        "shaderStorageImageArrayDynamicIndexing",
    ),
    vk.VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: (
        "VUID-StandaloneSpirv-InputAttachmentArrayDynamicIndexing-10131",
        "shaderInputAttachmentArrayDynamicIndexing",
    ),
    vk.VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER: (
        "VUID-StandaloneSpirv-UniformTexelBufferArrayDynamicIndexing-10132",
        "shaderUniformTexelBufferArrayDynamicIndexing",
    ),
    vk.VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: (
        "VUID-StandaloneSpirv-StorageTexelBufferArrayDynamicIndexing-10133",
        "shaderStorageTexelBufferArrayDynamicIndexing",
    ),
}
_POINTER_WORDS = ((Op.Load, 3), (Op.Store, 1))


def is_marked(shader: Shader, descriptor: ShaderDescriptor, kind: int) -> bool:
    """Compilers decorate a buffer's variable, or each of its members."""
    module, block = shader.spirv, descriptor.element_type
    if is_decorated(module, descriptor.variable, kind):
        return True
    count = member_count(module, block)
    return count > 0 and all(is_decorated(module, block, kind, member) for member in range(count))


def stores(shader: Shader) -> Findings:
    for identifier, stages, feature in _STORES:
        if shader.stage & stages and not getattr(features, feature):
            for each in shader.descriptors.values():
                if each.type in _WRITABLE and not is_marked(shader, each, Decoration.NonWritable):
                    yield (
                        identifier,
                        f"{where(shader, each.variable)} is not NonWritable (readonly), which needs the {feature} "
                        "feature",
                    )


def dynamic_indexing(shader: Shader) -> Findings:
    """By the features, as compilers leave these capabilities out."""
    if Capability.UntypedPointersKHR in shader.spirv.capabilities:  # their indices are not traced
        return
    for each in shader.descriptors.values():
        if each.elements.get(UNKNOWN, 0) & ACCESSED and each.type in _INDEXING:
            identifier, feature = _INDEXING[each.type]
            if not getattr(features, feature):
                yield (
                    identifier,
                    tolerated(
                        identifier,
                        f"{where(shader, each.variable)} has an index that is no constant, which needs the {feature} "
                        "feature",
                    ),
                )


def _has_narrow_types(shader: Shader) -> bool:
    module = shader.spirv
    for opcode in (Op.TypeInt, Op.TypeFloat):
        for place in instructions(module, opcode):
            if module.operand(place, 2) < 32:
                return True
    return False


def narrow_storage(shader: Shader) -> Findings:
    if not _has_narrow_types(shader):
        return
    module, measures = shader.spirv, measure_types(shader)
    for variable in shader.variables:
        storage, declared = module.variables[variable], type_of_variable(module, variable)
        if not (measure := measures.get(declared)):
            continue
        is_block = is_decorated(module, without_arrays(module, declared), Decoration.Block)
        if storage in (StorageClass.Input, StorageClass.Output):
            yield from _narrow_varying(measure, f"{where(shader, variable)}")
        elif storage in _NARROW and is_block:
            yield from _narrow_memory(storage, measure, f"{where(shader, variable)}")
    if Capability.PhysicalStorageBufferAddresses in module.capabilities and not features.storageBuffer8BitAccess:
        for opcode, word in _POINTER_WORDS:
            for place in reached(shader, opcode):
                pointer = type_of(module, module.operand(place, word))
                pointee = measures.get(operand_of(module, pointer, 3))
                if pointee and operand_of(module, pointer, 2) == StorageClass.PhysicalStorageBuffer:
                    shown = f"the memory of {instruction(shader, place)}"
                    yield from _narrow_memory(StorageClass.PhysicalStorageBuffer, pointee, shown)


def _narrow_varying(measure: Measure, shown: object) -> Findings:
    if measure.widths & BITS_8:
        yield "VUID-RuntimeSpirv-None-10980", f"{shown} holds 8-bit numbers, which no input or output may"
    if measure.widths & BITS_16 and not features.storageInputOutput16:
        yield (
            "VUID-RuntimeSpirv-storageInputOutput16-11162",
            f"{shown} holds 16-bit numbers, which needs the storageInputOutput16 feature",
        )


def _narrow_memory(storage: int, measure: Measure, shown: object) -> Findings:
    narrow = _NARROW[storage]
    if features.shaderUntypedPointers or getattr(features, narrow.bytes_feature):
        return
    if measure.integer_widths & BITS_8:
        yield narrow.bytes_statement, f"{shown} holds 8-bit integers, which needs the {narrow.bytes_feature} feature"
    if measure.widths & BITS_16 and not getattr(features, narrow.halves_feature):
        yield narrow.halves_statement, f"{shown} holds 16-bit numbers, which needs the {narrow.halves_feature} feature"


def _smallest_access(shader: Shader, place: int, word: int) -> int:
    """In bytes. The features on workgroup memory are only about its blocks."""
    module = shader.spirv
    storage = operand_of(module, type_of(module, module.operand(place, word)), 2)
    if storage not in _NARROW or storage == StorageClass.Workgroup:
        return 1
    narrow = _NARROW[storage]
    return 1 if getattr(features, narrow.bytes_feature) else 2 if getattr(features, narrow.halves_feature) else 4


def sized_copies(shader: Shader) -> Findings:
    for place in reached(shader, Op.CopyMemorySized):
        size = constant_at(shader, place, 3)
        unit = max(_smallest_access(shader, place, 1), _smallest_access(shader, place, 2))
        if size != UNKNOWN:
            shown = f"without narrower storage, the size of {instruction(shader, place)} ({size})"
            yield from is_multiple("VUID-RuntimeSpirv-Size-11165", size, unit, shown)
