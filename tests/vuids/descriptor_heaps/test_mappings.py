"""Mappings, on their own and against the variables of a shader."""

from tests.support import Device, row, rows, twin, valid, vk
from tests.support.shaders import spirv
from tests.vuids.descriptors.scenes import COMPUTE, FRAGMENT
from tests.vuids.descriptors.test_processing import READ_TENSOR
from tests.vuids.pipelines import scenes as pipelines

from .scenes import BANKS, COLOR, COMBINED, CUSTOM, UNIFORM, name, variable

MAPPING, SOURCE = "VkDescriptorSetAndBindingMappingEXT", "VkDescriptorMappingSource"
SOURCES = {
    "constantOffset": "HEAP_WITH_CONSTANT_OFFSET",
    "pushIndex": "HEAP_WITH_PUSH_INDEX",
    "indirectIndex": "HEAP_WITH_INDIRECT_INDEX",
    "indirectIndexArray": "HEAP_WITH_INDIRECT_INDEX_ARRAY",
    "shaderRecordIndex": "HEAP_WITH_SHADER_RECORD_INDEX",
    "heapData": "RESOURCE_HEAP_DATA",
    "indirectAddress": "INDIRECT_ADDRESS",
    "pushDataOffset": "PUSH_DATA",
    "pushAddressOffset": "PUSH_ADDRESS",
    "shaderRecordDataOffset": "SHADER_RECORD_DATA",
    "shaderRecordAddressOffset": "SHADER_RECORD_ADDRESS",
}
STRUCTURES = {member: f"{SOURCE}{member[0].upper()}{member[1:]}EXT" for member in SOURCES}
UNIFORMS, SAMPLERS = vk.SPIRV_RESOURCE_TYPE_UNIFORM_BUFFER_BIT_EXT, vk.SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT
LOAD = "%loaded = OpLoad %kind %it"
IMAGE = variable("%kind = OpTypeImage %int 2D 0 0 0 1 Unknown", "UniformConstant", LOAD)
SAMPLER = variable("%kind = OpTypeSampler", "UniformConstant", LOAD)


def mapping(member="constantOffset", data=None, **changes):
    source = getattr(vk, f"DESCRIPTOR_MAPPING_SOURCE_{SOURCES[member]}_EXT")
    given = {"source": source, "sourceData": {member: data} if data else {}}
    return given | {"bindingCount": 1, "resourceMask": vk.SPIRV_RESOURCE_TYPE_ALL_EXT} | changes


def chained(*mappings):
    return [vk.ShaderDescriptorSetAndBindingMappingInfoEXT(pMappings=list(mappings))]


def create(gpu, *mappings, code=None, stage=COMPUTE, as_object=False):
    code = spirv(stage, version=(1, 4), **code or {})
    if as_object:
        return gpu.shader_object(stage, code, flags=vk.SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT, pNext=chained(*mappings))
    given = gpu.shader_stage(stage, code, pNext=chained(*mappings))
    return pipelines.create(gpu, pipelines.COMPUTE_INFO, flags=pipelines.HEAPS, stage=given)


def plain(identifier, member, good, bad):
    return row(f"{MAPPING}-{identifier}", data=twin(good, bad), given={"member": member})


def inside(identifier, member, field, good, bad):
    return row(f"{STRUCTURES[member]}-{identifier}", data=twin({field: good}, {field: bad}), given={"member": member})


def embedding(member):
    replay = vk.OpaqueCaptureDescriptorDataCreateInfoEXT(opaqueCaptureDescriptorData=0x1000)
    flagged = {"flags": vk.SAMPLER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT}
    for identifier, good, bad in (
        ("pEmbeddedSampler-11445", {"pNext": [COLOR]}, CUSTOM | {"pNext": [COLOR]}),
        ("pEmbeddedSampler-11415", {"pNext": name()}, {"pNext": name(vk.OBJECT_TYPE_SAMPLER)}),
        ("pEmbeddedSampler-12432", flagged, flagged | {"pNext": [replay]}),
    ):
        yield inside(identifier, member, "pEmbeddedSampler", good, bad)


PACKED = {"member": "pushIndex", "data": {"useCombinedImageSamplerIndex": True}}


@rows(
    row(f"{MAPPING}-source-11245", bindingCount=2, given={"member": "pushAddressOffset"}),
    row(f"{MAPPING}-source-11248", bindingCount=2, given={"member": "shaderRecordDataOffset"}),
    row(f"{MAPPING}-source-11356", resourceMask=twin(UNIFORMS, SAMPLERS), given={"member": "heapData"}),
    row(f"{MAPPING}-source-11357", resourceMask=twin(UNIFORMS, SAMPLERS), given={"member": "pushAddressOffset"}),
    row(f"{MAPPING}-source-11358", resourceMask=twin(SAMPLERS, UNIFORMS), given=PACKED),
    row(f"{MAPPING}-source-11389", bindingCount=2, given={"data": {"pEmbeddedSampler": vk.SamplerCreateInfo()}}),
    plain("source-11246", "pushDataOffset", 4, 2),
    plain("source-12452", "pushDataOffset", 252, 256),
    plain("source-11247", "pushAddressOffset", 8, 4),
    plain("source-12453", "pushAddressOffset", 248, 256),
    plain("source-11249", "shaderRecordDataOffset", 4, 2),
    plain("source-11250", "shaderRecordAddressOffset", 8, 4),
    inside("pushOffset-11258", "pushIndex", "pushOffset", 4, 2),
    inside("pushOffset-11259", "pushIndex", "pushOffset", 252, 256),
    inside("pushOffset-11260", "indirectIndex", "pushOffset", 8, 4),
    inside("pushOffset-11261", "indirectIndex", "pushOffset", 248, 256),
    inside("addressOffset-11262", "indirectIndex", "addressOffset", 4, 2),
    inside("pushOffset-11359", "indirectIndexArray", "pushOffset", 8, 4),
    inside("pushOffset-11360", "indirectIndexArray", "pushOffset", 248, 256),
    inside("addressOffset-11361", "indirectIndexArray", "addressOffset", 4, 2),
    inside("heapOffset-11263", "heapData", "heapOffset", 64, 32),
    inside("pushOffset-11264", "heapData", "pushOffset", 4, 2),
    inside("pushOffset-11265", "heapData", "pushOffset", 252, 256),
    inside("pushOffset-11266", "indirectAddress", "pushOffset", 8, 4),
    inside("pushOffset-11267", "indirectAddress", "pushOffset", 248, 256),
    inside("addressOffset-11268", "indirectAddress", "addressOffset", 8, 4),
    inside("shaderRecordOffset-11269", "shaderRecordIndex", "shaderRecordOffset", 4, 2),
    inside("shaderRecordOffset-11270", "shaderRecordIndex", "shaderRecordOffset", 4092, 4096),
    *(each for member in list(SOURCES)[:5] for each in embedding(member)),
)
def test_source(gpu, **changes):
    create(gpu, mapping(**changes))


@rows(
    row("pMappings-11244", firstBinding=twin(6, 5), says="binding 5 of set 0"),
    row("pMappings-11244", bindingCount=twin(4, 5), given={"firstBinding": 0}),
    valid("another set", descriptorSet=1),
    valid("another type", resourceMask=SAMPLERS),
    owners="VkShaderDescriptorSetAndBindingMappingInfoEXT",
)
def test_overlap(gpu, owner, **changes):
    first = mapping(firstBinding=4, bindingCount=2, resourceMask=UNIFORMS)
    create(gpu, first, mapping(firstBinding=9), mapping(**{"firstBinding": 4} | changes))


def using(identifier, code, field, good, bad, member="constantOffset", **given):
    return row(identifier, data=twin({field: good}, {field: bad}), given={"member": member, "code": code} | given)


@rows(
    using("source-11251", IMAGE, "heapOffset", 32, 16),
    using("source-11252", UNIFORM, "heapArrayStride", 32, 16, "pushIndex"),
    using("source-11252", UNIFORM, "heapOffset", 32, 16, "indirectIndexArray", as_object=True),
    using("source-11253", SAMPLER, "heapOffset", 32, 16),
    using("source-11254", COMBINED, "samplerHeapOffset", 32, 16),
    using("source-12406", COMBINED, "heapOffset", 32, 16),
    using("source-11390", READ_TENSOR, "heapOffset", 32, 16),
    using("source-12456", COMBINED, "samplerPushOffset", 4, 2, "pushIndex"),
    using("source-12457", COMBINED, "samplerPushOffset", 252, 256, "pushIndex"),
    using("source-12458", COMBINED, "samplerPushOffset", 8, 4, "indirectIndex"),
    using("source-12459", COMBINED, "samplerPushOffset", 248, 256, "indirectIndexArray"),
    using("source-12460", COMBINED, "samplerAddressOffset", 4, 2, "indirectIndex"),
    valid("no variable", code=None, data={"heapOffset": 1}),
    valid("embedded", code=COMBINED, data={"samplerHeapOffset": 1, "pEmbeddedSampler": vk.SamplerCreateInfo()}),
    owners=MAPPING,
)
def test_variable(gpu, owner, code, as_object=False, **changes):
    create(gpu, mapping(**changes), code=code, as_object=as_object)


@rows(
    row("bank-12346", bank=twin(1, 2), given={"stage": FRAGMENT}),
    row("bank-12347", bank=twin(2, 3), given={"stage": COMPUTE}),
    owners="VkPushConstantBankInfoNV",
    device=BANKS,
)
def test_bank(gpu, owner, bank, stage):
    create(gpu, mapping("pushDataOffset", pNext=[vk.PushConstantBankInfoNV(bank=bank)]), stage=stage, as_object=True)


# Embedded samplers

FEW_SAMPLERS = Device(
    limits={
        "maxSamplerAllocationCount": 4,
        "minSamplerHeapReservedRangeWithEmbedded": 64,
        "maxDescriptorHeapEmbeddedSamplers": 2,
    }
)
INFOS = {command: kind for kind, command in pipelines.COMMANDS.items() if kind in pipelines.WIDE}
SHADERS = "vkCreateShadersEXT"


def embed(gpu, command, *biases):
    samplers = [{"pEmbeddedSampler": vk.SamplerCreateInfo(mipLodBias=bias)} for bias in biases]
    mappings = [mapping(data=data, firstBinding=number) for number, data in enumerate(samplers)]
    if command == SHADERS:
        return create(gpu, *mappings, as_object=True)
    member = "stage__pNext" if INFOS[command] == pipelines.COMPUTE_INFO else "pStages__0__pNext"
    return pipelines.create(gpu, INFOS[command], flags=pipelines.HEAPS, **{member: chained(*mappings)})


@rows(
    row("pCreateInfos-11414", objects=2, owners=list(INFOS)),
    row("pCreateInfos-11429", bias=3, owners=list(INFOS)),
    row("pCreateInfos-11413", objects=2, owners=SHADERS),
    row("pCreateInfos-11428", bias=3, owners=SHADERS),
    valid("once the others are gone", bias=3, destroys=True, owners=[SHADERS, "vkCreateComputePipelines"]),
    device=FEW_SAMPLERS,
)
def test_embedded_samplers(gpu, owner, objects=1, bias=2, destroys=False):
    for _ in range(objects):
        gpu.sampler()
    earlier = embed(gpu, owner, 1, 2)
    if destroys:
        gpu.destroy(earlier)
    embed(gpu, owner, bias)


@rows(row("maxSamplerAllocationCount-11412", destroys=False), owners="vkCreateSampler", device=FEW_SAMPLERS)
def test_sampler_beside_embedded(gpu, owner, destroys=True):
    pipeline = embed(gpu, "vkCreateComputePipelines", 1)
    if destroys:
        gpu.destroy(pipeline)
    for _ in range(3):
        gpu.sampler()


def test_a_sampler_at_the_end_of_the_address_space(gpu):
    with gpu.expect(f"VUID-{STRUCTURES['constantOffset']}-pEmbeddedSampler-parameter"):
        create(gpu, mapping(data={"pEmbeddedSampler": 2**64 - 8}), as_object=True)
