"""Works out, when a pipeline or shader object is created, how each variable that it uses is mapped."""

from ... import tracks, vk
from ...api.caching import rare
from ...api.containers import List, Set, scratch
from ...api.registration import tracks_failure
from ...generated.spirv import Op
from ...knowledge.descriptor_kinds import SAMPLER
from ...knowledge.pipeline_state import HEAPS, AnyInfo, NonGraphCreation, libraries
from ...models.pipelines import pipeline_of
from ...models.programs import shader_object_of
from ...models.spirv.mappings import (
    COMBINED_IMAGE,
    HEAP_DATA,
    IN_HEAP,
    INDIRECT_ADDRESS,
    INDIRECT_ARRAY,
    INDIRECT_INDEX,
    PUSH_ADDRESS,
    PUSH_INDEX,
    Mapping,
    covers,
    resource_types,
)
from ...models.spirv.questions import stages_with_code
from ...models.spirv.stages import StageInfo, shader_of
from ...state import Pipeline
from ...state.heaps import EMBEDDED, NO_HEAP, RESOURCE_HEAP, SAMPLER_HEAP, MappedUse
from ...state.shaders import ACCESSED, GATHERED, SAMPLED, Shader, ShaderDescriptor

RAYGEN = vk.VK_SHADER_STAGE_RAYGEN_BIT_KHR
WHOLE_WORD, IMAGE_BITS, SAMPLER_BITS = 0xFFFFFFFF, 0x000FFFFF, 0xFFF00000
ENDINGS = (Op.Return, Op.Kill, Op.TerminateInvocation, Op.EmitMeshTasksEXT, Op.FunctionEnd)


def _note_unconditional(shader: Shader, places: Set[int]) -> None:
    """The instructions of the entry point outside all selections and loops, up to the first that may end it."""
    module = shader.spirv
    place, merge = module.definition(module.operand(shader.entry_point, 2)), 0
    may_discard = Op.Kill in module.places or Op.TerminateInvocation in module.places
    while module.length(place) and (opcode := module.opcode(place)) not in ENDINGS:
        if opcode == Op.FunctionCall:
            if may_discard:
                return
        elif merge:
            merge = 0 if opcode == Op.Label and module.operand(place, 1) == merge else merge
        elif opcode in (Op.SelectionMerge, Op.LoopMerge):
            merge = module.operand(place, 1)
        else:
            places.add(place)
        place += module.length(place)


def _by_push_index(
    use: MappedUse, data: vk.VkDescriptorMappingSourcePushIndexEXT, step: int, is_combined: bool
) -> None:
    use.push_offset, use.index_mask = data.pushOffset, WHOLE_WORD
    if is_combined and use.type == SAMPLER:
        use.offset, use.index_stride = data.samplerHeapOffset, data.samplerHeapIndexStride
        use.push_offset, use.array_stride = data.samplerPushOffset, data.samplerHeapArrayStride
    else:
        use.offset, use.index_stride, use.array_stride = data.heapOffset, data.heapIndexStride, data.heapArrayStride
    if is_combined and data.useCombinedImageSamplerIndex:
        use.push_offset, use.index_mask = data.pushOffset, SAMPLER_BITS if use.type == SAMPLER else IMAGE_BITS
    use.offset += step * use.array_stride


def _by_indirect_index(
    use: MappedUse,
    data: vk.VkDescriptorMappingSourceIndirectIndexEXT | vk.VkDescriptorMappingSourceIndirectIndexArrayEXT,
    step: int,
    is_combined: bool,
) -> None:
    if is_combined and use.type == SAMPLER and not data.useCombinedImageSamplerIndex:
        use.push_offset, use.offset = data.samplerPushOffset, data.samplerAddressOffset + 4 * step
    else:
        use.push_offset, use.offset = data.pushOffset, data.addressOffset + 4 * step


def _heap_of(mapping: Mapping, is_sampler: bool) -> int:
    for source, member in IN_HEAP:
        if mapping.source == source:
            if not is_sampler:
                return RESOURCE_HEAP
            return EMBEDDED if getattr(mapping.sourceData, member).raw.pEmbeddedSampler else SAMPLER_HEAP
    return RESOURCE_HEAP if mapping.source == HEAP_DATA else NO_HEAP


def _locate(use: MappedUse, wanted: ShaderDescriptor, mapping: Mapping, is_combined: bool) -> None:
    data, step = mapping.sourceData, (wanted.binding - mapping.firstBinding) & WHOLE_WORD
    use.variable, use.source, use.heap = wanted.variable, mapping.source, _heap_of(mapping, use.type == SAMPLER)
    if use.source == PUSH_INDEX:
        _by_push_index(use, data.pushIndex, step, is_combined)
    elif use.source == INDIRECT_INDEX:
        _by_indirect_index(use, data.indirectIndex, 0, is_combined)
    elif use.source == INDIRECT_ARRAY:
        _by_indirect_index(use, data.indirectIndexArray, step, is_combined)
    elif use.source == HEAP_DATA:
        use.push_offset, use.offset = data.heapData.pushOffset, data.heapData.heapOffset
    elif use.source == PUSH_ADDRESS:
        use.push_offset = data.pushAddressOffset
    elif use.source == INDIRECT_ADDRESS:
        use.push_offset, use.offset = data.indirectAddress.pushOffset, data.indirectAddress.addressOffset
    if not wanted.is_array:
        use.array_stride = 0


def _add_variable(
    uses: List[MappedUse], shader: Shader, wanted: ShaderDescriptor, mapping: Mapping, runs: bool
) -> None:
    bank = mapping.find(vk.VkPushConstantBankInfoNV)
    is_judged = runs and wanted.uses & ACCESSED != 0 and (bank is None or bank.bank == 0)
    is_combined = resource_types(shader, wanted) == COMBINED_IMAGE
    for half in range(2 if is_combined else 1):
        use = uses.add()
        use.shader, use.type = shader, SAMPLER if half else wanted.type
        _locate(use, wanted, mapping, is_combined)
        use.is_judged = is_judged and use.heap != EMBEDDED and (not half or wanted.uses & (SAMPLED | GATHERED) != 0)


def _add_stage(uses: List[MappedUse], stage: StageInfo) -> None:
    mappings = stage.find(vk.VkShaderDescriptorSetAndBindingMappingInfoEXT)
    if not mappings or not (shader := shader_of(stage)):
        return
    unconditional = scratch(Set[int])
    _note_unconditional(shader, unconditional)
    for wanted in shader.descriptors.values():
        types = resource_types(shader, wanted)
        for mapping in mappings.pMappings:
            if covers(mapping, wanted) and mapping.resourceMask & types == types:
                _add_variable(uses, shader, wanted, mapping, wanted.place in unconditional)
                break


@rare
def _describe(pipeline: Pipeline, info: AnyInfo) -> None:
    pipeline.mapped.clear()  # a driver may give one handle twice
    for stage in stages_with_code(info):
        _add_stage(pipeline.mapped, stage)
    if isinstance(info, vk.VkGraphicsPipelineCreateInfo | vk.VkRayTracingPipelineCreateInfoKHR):
        for library in libraries(info):
            for linked in library.mapped:
                pipeline.mapped.append(linked)
    if pipeline.bind_point == vk.VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR:
        # The device chooses among the shaders, unless there is only one to start from.
        has_one_start = sum(each == RAYGEN for each in pipeline.ray_tracing.shaders) == 1
        for use in pipeline.mapped:
            use.is_judged = use.is_judged and has_one_start and use.shader.stage == RAYGEN


@tracks
@tracks_failure
def pipelines_created(call: NonGraphCreation) -> None:
    if call.result == vk.VK_OPERATION_DEFERRED_KHR:
        return
    for index, handle in enumerate(call.pPipelines.raw):
        pipeline = pipeline_of(handle)
        if pipeline and pipeline.described and pipeline.flags & HEAPS:
            _describe(pipeline, call.pCreateInfos[index])


@tracks
@tracks_failure
def objects_created(call: vk.vkCreateShadersEXT) -> None:
    for handle, info in zip(call.pShaders.raw, call.pCreateInfos, strict=False):
        created = shader_object_of(handle)
        if created and created.flags & vk.VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT and not len(created.mapped):
            _add_stage(created.mapped, info)
