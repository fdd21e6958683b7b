"""From a create info to its `Spirv` and its `Shader`. Each is read when it is first met, and found again after that.

None of this takes the device's lock. No thread waits for another either: one that meets a record which is still being
read makes its own, under the next key.
"""

from __future__ import annotations

from ... import current, vk
from ...api.caching import note, noted
from ...api.lifetime import borrow, create, lookup
from ...api.shader_code import add_to, copy_memory, digest_at
from ...api.views import number_at
from ...generated.spirv import MAGIC, Capability, ExecutionMode, ExecutionModel, Op
from ...knowledge.digests import SEED, mixed
from ...state.shaders import INVALID, UNKNOWN, Shader, Spirv
from . import index
from .constants import constituent, has_specialization, specialize, value_of
from .descriptors import describe_push_constants
from .index import HEADER_WORDS, instructions, key_of_text
from .interface import describe_interface
from .validity import verdict_on
from .walk import note_uses

StageInfo = vk.VkPipelineShaderStageCreateInfo | vk.VkShaderCreateInfoEXT

MODELS = {
    vk.VK_SHADER_STAGE_VERTEX_BIT: (ExecutionModel.Vertex,),
    vk.VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: (ExecutionModel.TessellationControl,),
    vk.VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: (ExecutionModel.TessellationEvaluation,),
    vk.VK_SHADER_STAGE_GEOMETRY_BIT: (ExecutionModel.Geometry,),
    vk.VK_SHADER_STAGE_FRAGMENT_BIT: (ExecutionModel.Fragment,),
    vk.VK_SHADER_STAGE_COMPUTE_BIT: (ExecutionModel.GLCompute,),
    vk.VK_SHADER_STAGE_TASK_BIT_EXT: (ExecutionModel.TaskEXT, ExecutionModel.TaskNV),
    vk.VK_SHADER_STAGE_MESH_BIT_EXT: (ExecutionModel.MeshEXT, ExecutionModel.MeshNV),
    vk.VK_SHADER_STAGE_RAYGEN_BIT_KHR: (ExecutionModel.RayGenerationKHR,),
    vk.VK_SHADER_STAGE_ANY_HIT_BIT_KHR: (ExecutionModel.AnyHitKHR,),
    vk.VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR: (ExecutionModel.ClosestHitKHR,),
    vk.VK_SHADER_STAGE_MISS_BIT_KHR: (ExecutionModel.MissKHR,),
    vk.VK_SHADER_STAGE_INTERSECTION_BIT_KHR: (ExecutionModel.IntersectionKHR,),
    vk.VK_SHADER_STAGE_CALLABLE_BIT_KHR: (ExecutionModel.CallableKHR,),
}

# No rule of pipelines asks about these, nor about a built-in or an instruction that needs no others.
_ORDINARY_CAPABILITIES = frozenset(
    getattr(Capability, name)
    for name in """
        Matrix Shader Float16 Int16 Int8 ClipDistance CullDistance DrawParameters MultiView DerivativeControl ImageQuery
        Sampled1D Image1D SampledBuffer ImageBuffer SampledCubeArray ImageGatherExtended StorageImageExtendedFormats
        ShaderNonUniform RuntimeDescriptorArray SampledImageArrayNonUniformIndexing PhysicalStorageBufferAddresses
        DemoteToHelperInvocation
    """.split()  # noqa: SIM905
)

_MAP_ENTRY_SIZE = 16
_MOST_RIVALS = 1024


def is_spirv(address: int, size: int) -> bool:
    """Whether it is whole words, of which the first are a header."""
    return size >= 4 * HEADER_WORDS and not size % 4 and number_at(address, "I") == MAGIC


def spirv_at(address: int, size: int) -> Spirv | None:
    """Valid or not. None if it is no SPIR-V at all."""
    if not is_spirv(address, size):
        return None
    key = digest_at(address, size)
    for _ in range(_MOST_RIVALS):
        found = borrow("Spirv", key, current.device)
        module = found.to(Spirv) if found else None
        if module and not module.indexed and add_to(module.readers, 1) == 1:
            _index(module, address, size)
        if not module or module.indexed:
            return module
        key = mixed(key, SEED)
    return None


def _index(module: Spirv, address: int, size: int) -> None:
    copy_memory(module.words.pairs, address, size)
    module.words.count = size // 4
    index.build(module)
    module.indexed = add_to(module.readers, 1) > 0  # after the barrier


def spirv_of(info: StageInfo) -> Spirv | None:
    """None where the code is not given as SPIR-V, or is not valid and has been reported for that."""
    module = None
    if isinstance(info, vk.VkShaderCreateInfoEXT):
        if info.codeType == vk.VK_SHADER_CODE_TYPE_SPIRV_EXT:
            module = spirv_at(info.raw.pCode, info.codeSize)
    elif given := info.module:
        module = given.spirv
    elif inline := info.find(vk.VkShaderModuleCreateInfo):
        module = spirv_at(inline.raw.pCode, inline.codeSize)
    return module if module and not module.malformed_at and verdict_on(module) != INVALID else None


def shader_of(info: StageInfo) -> Shader | None:
    """None also where there is no such entry point."""
    if (handle := noted(info)) and (found := lookup("Shader", handle)):
        return found.to(Shader)
    return _find_shader(info)


def _find_shader(info: StageInfo) -> Shader | None:
    module = spirv_of(info)
    shader = shader_in(module, info) if module else None
    if not shader or not shader.entry_point:
        return None
    note(info, shader.handle)
    return shader


def shader_in(module: Spirv, info: StageInfo) -> Shader | None:
    """Its `entry_point` is 0 if the module has none of that name and stage."""
    if info.stage not in MODELS:
        return None
    name = key_of_name_at(info.raw.pName)
    key = mixed(mixed(mixed(module.handle, current.device.handle), info.stage), name)
    given = info.pSpecializationInfo
    if given and has_specialization(module):
        key = mixed(key, digest_at(given.raw.pMapEntries, given.mapEntryCount * _MAP_ENTRY_SIZE))
        key = mixed(key, digest_at(given.raw.pData, given.dataSize))
    for _ in range(_MOST_RIVALS):
        found = lookup("Shader", key)
        if not found:
            found = create("Shader", key, module, True)
        shader = found.to(Shader) if found else None
        if not shader or shader.ready:
            return shader
        if add_to(shader.readers, 1) == 1:
            shader.spirv, shader.stage = module, info.stage
            specialize(shader, given if has_specialization(module) else None)
            _read(shader, name)
            shader.ready = add_to(shader.readers, 1) > 0  # after the barrier
            return shader
        key = mixed(key, SEED)
    return None


def mode_operand(shader: Shader, mode: int, number: int = 0) -> int:
    """One operand of an execution mode, be it a literal or a constant. UNKNOWN if the shader lacks the mode."""
    module, place = shader.spirv, shader.modes.get(mode, 0)
    if not place:
        return UNKNOWN
    operand = module.operand(place, 3 + number)
    return value_of(shader, operand) if module.opcode(place) == Op.ExecutionModeId else operand


def key_of_name_at(address: int) -> int:
    key = SEED
    while byte := number_at(address, "B"):
        key, address = mixed(key, byte), (address + 1) & UNKNOWN
    return key


def _read(shader: Shader, name: int) -> None:
    module = shader.spirv
    for place in instructions(module, Op.EntryPoint):
        if module.operand(place, 1) in MODELS[shader.stage] and key_of_text(module, place, 3) == name:
            shader.entry_point, shader.model = place, module.operand(place, 1)
    if not shader.entry_point:
        return
    for opcode in (Op.ExecutionMode, Op.ExecutionModeId):
        for place in instructions(module, opcode):
            if module.operand(place, 1) == module.operand(shader.entry_point, 2):
                shader.modes[module.operand(place, 2)] = place
    if shader.stage & (
        vk.VK_SHADER_STAGE_COMPUTE_BIT | vk.VK_SHADER_STAGE_TASK_BIT_EXT | vk.VK_SHADER_STAGE_MESH_BIT_EXT
    ):
        shader.size_x, shader.size_y, shader.size_z = _size(shader, 0), _size(shader, 1), _size(shader, 2)
    note_uses(shader)
    describe_push_constants(shader)
    describe_interface(shader)
    shader.is_ordinary = (
        shader.model in (ExecutionModel.Vertex, ExecutionModel.Fragment)
        and all(mode == ExecutionMode.OriginUpperLeft for mode in shader.modes)
        and all(capability in _ORDINARY_CAPABILITIES for capability in module.capabilities)
    )


def _size(shader: Shader, axis: int) -> int:
    module = shader.spirv
    if module.workgroup_size:  # it overrides the execution modes
        return value_of(shader, constituent(module, module.workgroup_size, axis))
    by_id = ExecutionMode.LocalSizeId in shader.modes
    return mode_operand(shader, ExecutionMode.LocalSizeId if by_id else ExecutionMode.LocalSize, axis)
