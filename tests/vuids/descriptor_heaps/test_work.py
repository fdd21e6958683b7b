"""One variable with one mapping, under every command that runs shaders."""

import struct

from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import spirv
from tests.vuids.descriptor_buffers.scenes import structure_address
from tests.vuids.descriptors import work as descriptors
from tests.vuids.descriptors.test_processing import READ_TENSOR
from tests.vuids.draws import scenes as draws
from tests.vuids.generated_commands import sequences
from tests.vuids.pipelines.scenes import HEAPS

from .scenes import COMBINED, STORAGE, UNIFORM, block, heap, variable

RESERVED, WITH_EMBEDDED = 64, 128
DEVICE = draws.device(
    protectedNoFault=0,
    minResourceHeapReservedRange=RESERVED,
    minSamplerHeapReservedRange=RESERVED,
    minSamplerHeapReservedRangeWithEmbedded=WITH_EMBEDDED,
)
UNIFORM_USAGE, STORAGE_USAGE = vk.BUFFER_USAGE_UNIFORM_BUFFER_BIT, vk.BUFFER_USAGE_STORAGE_BUFFER_BIT
ADDRESSED = vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT


_BRANCH = """%flag = OpIEqual %bool %zero %one  OpSelectionMerge %after None  OpBranchConditional %flag %then %after
    %then = OpLabel  {}  %after = OpLabel  {}"""
IN_BRANCH = block("Uniform", _BRANCH.format("%read = OpLoad %kind %it  OpBranch %after", ""))
AFTER_BRANCH = block("Uniform", _BRANCH.format("OpBranch %after", "%read = OpLoad %kind %it"))
AFTER_RETURN = block("Uniform", _BRANCH.format("OpReturn", "%read = OpLoad %kind %it"))
SCENE = variable(
    """%kind = OpTypeAccelerationStructureKHR  %query = OpTypeRayQueryKHR  %local = OpTypePointer Function %query
    %vec3 = OpTypeVector %float 3  %origin = OpConstantNull %vec3  %near = OpConstantNull %float""",
    "UniformConstant",
    """%ray = OpVariable %local Function  %scene = OpLoad %kind %it
    OpRayQueryInitializeKHR %ray %scene %zero %one %origin %near %origin %near""",
    capabilities="RayQueryKHR",
    extensions="SPV_KHR_ray_query",
)


def mapped(name, chain=(), **data):
    source = getattr(vk, f"DESCRIPTOR_MAPPING_SOURCE_{name}_EXT")
    return {"source": source, "sourceData": data, "pNext": list(chain)}


def by_index(**members):
    return mapped("HEAP_WITH_PUSH_INDEX", pushIndex=members)


CONSTANT = mapped("HEAP_WITH_CONSTANT_OFFSET", constantOffset={})
EMBEDDED = mapped("HEAP_WITH_CONSTANT_OFFSET", constantOffset={"pEmbeddedSampler": vk.SamplerCreateInfo()})
INDEX = by_index(pushOffset=8, heapIndexStride=16)
SAMPLER_INDEX = by_index(samplerPushOffset=8, samplerHeapIndexStride=16)
PACKED = by_index(pushOffset=8, heapIndexStride=16, samplerHeapIndexStride=16, useCombinedImageSamplerIndex=True)
ADDRESS = mapped("PUSH_ADDRESS", pushAddressOffset=8)
INDIRECT = mapped("HEAP_WITH_INDIRECT_INDEX", indirectIndex={"pushOffset": 8, "addressOffset": 16})
INDIRECT_ARRAY = mapped("HEAP_WITH_INDIRECT_INDEX_ARRAY", indirectIndexArray={"pushOffset": 8, "addressOffset": 16})
INDIRECT_ADDRESS = mapped("INDIRECT_ADDRESS", indirectAddress={"pushOffset": 8, "addressOffset": 16})
HEAP_DATA = mapped("RESOURCE_HEAP_DATA", heapData={"pushOffset": 8})


def at(skip=0, usage=UNIFORM_USAGE | STORAGE_USAGE, **changes):
    return lambda gpu: draws.address_range(gpu, usage, skip=skip, **changes)["address"]


def destroyed(gpu):
    buffer = gpu.bound_buffer(usage=UNIFORM_USAGE | ADDRESSED)
    address = gpu.address(buffer)
    gpu.destroy(buffer)
    return address


def scene(gpu, owner, code, mapping, objects=False, **changes):
    stage = descriptors.stage_of(owner)
    code = spirv(stage, version=(1, 4), **code)
    mapping = {"bindingCount": 1, "resourceMask": vk.SPIRV_RESOURCE_TYPE_ALL_EXT} | mapping
    chain = [vk.ShaderDescriptorSetAndBindingMappingInfoEXT(pMappings=[mapping])]
    if owner in descriptors.RAYS:
        return descriptors.Rays(gpu, owner, {stage: code}, 0, HEAPS, pNext=chain)
    if objects:
        heaps = {"flags": vk.SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT, "pSetLayouts": None, "pPushConstantRanges": None}
        flags = {each: dict(heaps) for each in (draws.VERTEX, stage)}
        flags[stage]["pNext"] = chain
        return draws.Scene(gpu, owner, code={stage: code}, objects=flags)
    work = draws.Scene(gpu, owner, code={stage: code}, bind=False, **changes)
    member = "stage" if stage == draws.COMPUTE else f"pStages__{work.stages.index(stage)}"
    work.pipeline = work.make_pipeline(flags=HEAPS, layout=0, **{f"{member}__pNext": chain})
    gpu.vkCmdBindPipeline(work.commands, work.bind_point, work.pipeline)
    return work


def push(work, value, offset=8, **members):
    data = {"address": work.gpu.pin(struct.pack("Q", value)), "size": 8}
    work.gpu.vkCmdPushDataEXT(work.commands, {"offset": offset, "data": data, **members})


def run(gpu, owner, mapping, code=UNIFORM, pushed=0, resources=True, samplers=WITH_EMBEDDED, objects=False):
    work = scene(gpu, owner, code, mapping, objects)
    if resources:
        gpu.vkCmdBindResourceHeapEXT(work.commands, heap(gpu, size=256, reservedRangeSize=WITH_EMBEDDED))
    if samplers:
        gpu.vkCmdBindSamplerHeapEXT(work.commands, heap(gpu, size=256, reservedRangeSize=samplers))
    push(work, 0, 0)
    if pushed is not None:
        push(work, pushed)
    work.run()


def pushing(identifier, mapping, good, bad, code=UNIFORM, **more):
    return row(identifier, pushed=twin(good, bad), given={"mapping": mapping, "code": code} | more)


@rows(
    row("None-11308", resources=False, given={"mapping": CONSTANT}, says="vkCmdBindResourceHeapEXT"),
    row("pBindInfo-11375", samplers=RESERVED, given={"mapping": EMBEDDED, "code": COMBINED}),
    pushing("None-11297", INDEX, 2, 3),
    pushing("None-11298", INDEX, 2, 3, COMBINED),
    pushing("None-11299", SAMPLER_INDEX, 2, 3, COMBINED),
    pushing("None-11397", INDEX, 2, 3, READ_TENSOR),
    pushing("None-11300", INDIRECT, at(4), at(2)),
    pushing("None-11301", INDIRECT, at(), 0),
    pushing("None-11302", ADDRESS, at(), destroyed),
    pushing("None-11304", INDIRECT_ADDRESS, at(8), at(4)),
    pushing("None-11305", INDIRECT_ADDRESS, at(), 0),
    pushing("None-11437", INDIRECT, at(), at(usage=STORAGE_USAGE)),
    pushing("None-11438", ADDRESS, at(), at(usage=STORAGE_USAGE)),
    pushing("None-11439", ADDRESS, at(), at(usage=UNIFORM_USAGE), STORAGE),
    pushing("None-11441", ADDRESS, at(64), at(4)),
    pushing("None-11442", ADDRESS, at(64), at(4), STORAGE),
    pushing("protectedNoFault-11455", ADDRESS, at(), at(protected=True)),
    pushing("protectedNoFault-11456", INDIRECT, at(), at(protected=True)),
    pushing("None-11485", ADDRESS, structure_address, 0x100, SCENE),
    owners=[*draws.WORK, *descriptors.RAYS],
    device=DEVICE,
)
def test_statements(gpu, owner, **changes):
    run(gpu, owner, **changes)


@rows(
    row("None-11308", samplers=0, given={"mapping": CONSTANT, "code": COMBINED}, says="vkCmdBindSamplerHeapEXT"),
    row("None-11308", resources=False, given={"mapping": CONSTANT, "code": IN_BRANCH}),
    row("pBindInfo-11375", samplers=0, given={"mapping": EMBEDDED, "code": COMBINED}),
    pushing("None-11298", PACKED, 2 << 20 | 2, 2 << 20 | 3, COMBINED),
    pushing("None-11299", PACKED, 2 << 20 | 2, 3 << 20 | 2, COMBINED),
    pushing("None-11301", INDIRECT_ARRAY, at(236), at(240)),
    pushing("None-11302", ADDRESS, at(), None),
    pushing("None-11302", ADDRESS, at(), 0, AFTER_BRANCH),
    pushing("None-11302", ADDRESS, at(), 0, objects=True),
    pushing("None-11441", HEAP_DATA, 64, 4),
    valid("no heap for an address", mapping=ADDRESS, pushed=at(), resources=False, samplers=0),
    valid("null behind a branch", mapping=ADDRESS, code=IN_BRANCH),
    valid("null behind a return", mapping=ADDRESS, code=AFTER_RETURN),
    owners=["vkCmdDraw", "vkCmdDispatch"],
    device=DEVICE,
)
def test_variants(gpu, owner, **changes):
    run(gpu, owner, **changes)


@rows(
    row("None-11302", then="null"),
    row("None-11302", then="constants", says="has not set"),
    valid("another bank", then="bank"),
    owners="vkCmdDispatch",
    device=DEVICE,
)
def test_verdict_follows_push_data(gpu, owner, then=None):
    work = scene(gpu, owner, UNIFORM, ADDRESS)
    push(work, at()(gpu))
    work.run()
    if then == "constants":
        layout = gpu.pipeline_layout(pPushConstantRanges=[{"stageFlags": draws.COMPUTE, "size": 4}])
        gpu.vkCmdPushConstants(work.commands, layout, draws.COMPUTE, 0, bytes(4))
    elif then:
        push(work, 0, pNext=[vk.PushConstantBankInfoNV(bank=1)] * (then == "bank"))
    work.run()


@rows(row("None-11308", inherits=False), owners="vkCmdDispatch", device=DEVICE)
def test_inherited_heap(gpu, owner, inherits=True):
    heaps = vk.CommandBufferInheritanceDescriptorHeapInfoEXT(
        pResourceHeapBindInfo=heap(gpu, size=256, reservedRangeSize=WITH_EMBEDDED) if inherits else None
    )
    commands = gpu.recording(secondary=True, pInheritanceInfo={"pNext": [heaps]})
    scene(gpu, owner, UNIFORM, CONSTANT, commands=commands).run()


@rows(row("None-11302", pushes=False), owners="vkCmdExecuteGeneratedCommandsEXT", device=DEVICE)
def test_generated_push_data(gpu, owner, pushes=True):
    work = scene(gpu, owner, UNIFORM, ADDRESS)
    push(work, 0)
    work.run(tokens=[sequences.pushing("PUSH_DATA", 8, 8)] * pushes)


@rows(row("vkCmdExecuteGeneratedCommandsEXT-None-11302", between=0), device=DEVICE)
def test_push_data_outlasts_generated_commands(gpu, between=None):
    work = scene(gpu, sequences.EXECUTE, UNIFORM, ADDRESS)
    push(work, sequences.address(gpu, vk.BUFFER_USAGE_UNIFORM_BUFFER_BIT))
    work.run()
    if between is not None:
        push(work, between)
    work.run()
