"""glslang's output against layouts and mappings, in every kind of pipeline and in a shader object."""

from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import glsl
from tests.vuids.pipelines.scenes import (
    COMMANDS,
    COMPUTE,
    COMPUTE_INFO,
    EARLY,
    FRAGMENT,
    GRAPH_INFO,
    GRAPHICS_INFO,
    HEAPS,
    RAYGEN,
    RAYS_KHR,
    VERTEX,
    WIDE,
    create,
    part,
)

from .common import specialization

OBJECT, STAGE = "VkShaderCreateInfoEXT", "VkPipelineShaderStageCreateInfo"
STAGE_OF = {GRAPHICS_INFO: VERTEX, COMPUTE_INFO: COMPUTE, GRAPH_INFO: COMPUTE, OBJECT: COMPUTE}
ALL = vk.SHADER_STAGE_ALL
UNIFORM, STORAGE = vk.DESCRIPTOR_TYPE_UNIFORM_BUFFER, vk.DESCRIPTOR_TYPE_STORAGE_BUFFER
COMBINED, INLINE = vk.DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, vk.DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK

LIGHTS = """layout(constant_id = 0) const int N = 2;
layout(binding = 0) uniform Light { float power; } lights[N];
layout(binding = 5) uniform Unused { float never; };
layout(push_constant) uniform Pushed { float before; float scale; float after; } pushed;
void main() {
    float lit = lights[0].power;
    lit *= pushed.scale;
}"""
APART = """layout(binding = 0) uniform texture2D albedo;
layout(binding = 0) uniform sampler filtering;
void main() { vec4 color = textureLod(sampler2D(albedo, filtering), vec2(0), 0); }"""
BLOCK = "layout(binding = 0) uniform Camera { vec4 eye; }; void main() { vec4 at = eye; }"
LIST = "layout(binding = 0) buffer List { int items[]; }; void main() { int first = items[0]; }"
MEASURED = LIST.replace("items[0]", "items.length()")
SAMPLERS = "layout(binding = 0) uniform sampler2D maps[2]; void main() { vec4 at = textureLod(maps[1], vec2(0), 0); }"


def make(gpu, kind, source, sets=(), ranges=(), heaps=False, **members):
    stage = STAGE_OF.get(kind, RAYGEN)
    code = glsl(stage, source, "-g")
    if kind == OBJECT:
        flags = vk.SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT * heaps
        layout = {} if heaps else {"pSetLayouts": list(sets), "pPushConstantRanges": list(ranges)}
        return gpu.shader_object(stage, code, flags=flags, **layout, **members)
    given = gpu.shader_stage(stage, code, **members)
    stages = {"stage": given} if kind == COMPUTE_INFO else {"pStages": [given]}
    layout = 0 if heaps else gpu.pipeline_layout(*sets, pPushConstantRanges=list(ranges))
    return create(gpu, kind, flags=HEAPS * heaps, layout=layout, **stages)


def both(pipeline, shader_object, **changes):
    yield row(pipeline, owners=WIDE if pipeline == "flags-11312" else list(COMMANDS), **changes)
    yield row(shader_object, owners=OBJECT, **changes)


@rows(
    *both("layout-07988", "codeType-10383", number=1, says='"lights" in entry point "main" (shader.'),
    *both("layout-07988", "codeType-10383", stages=FRAGMENT, says="stageFlags"),
    *both("layout-07988", "codeType-10383", has_set=False, says="has no set 0"),
    *both("layout-07990", "codeType-10384", kind=STORAGE),
    *both("layout-07991", "codeType-10385", count=1),
    *both("layout-07991", "codeType-10385", pSpecializationInfo=twin(specialization(2), specialization(3))),
    *both("None-10391", "codeType-10386", kind=INLINE, given={"count": 4}),
    *both("layout-07987", "codeType-10064", pushed=(FRAGMENT, 0, 12)),
    *both("layout-10069", "codeType-10065", pushed=(ALL, 0, 4), says=":7)"),
    *both("layout-10069", "codeType-10065", pushed=(ALL, 4, 4), warning=True),
    *both("layout-10069", "codeType-10065", pushed=(ALL, 8, 4)),
    valid("a dynamic buffer", kind=vk.DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, owners=COMPUTE_INFO),
    valid("both halves of a combined image sampler", source=APART, kind=COMBINED, owners=COMPUTE_INFO),
    valid("an inline block", source=BLOCK, kind=INLINE, count=16, owners=COMPUTE_INFO),
)
def test_layout(
    gpu, owner, source=LIGHTS, has_set=True, number=0, kind=UNIFORM, count=2, stages=ALL, pushed=(ALL, 0, 12), **members
):
    binding = {"binding": number, "descriptorType": kind, "descriptorCount": count, "stageFlags": stages}
    make(gpu, owner, source, [gpu.set_layout(pBindings=[binding])] * has_set, [pushed], **members)


@rows(row("layout-07988", stages=FRAGMENT), owners=GRAPHICS_INFO)
def test_library(gpu, owner, stages=VERTEX):
    layout = gpu.pipeline_layout(gpu.set_layout(pBindings__0__stageFlags=stages))
    part(gpu, EARLY, pStages=[gpu.shader_stage(VERTEX, glsl(VERTEX, BLOCK))], layout=layout)


def source(name):
    return getattr(vk, f"DESCRIPTOR_MAPPING_SOURCE_{name}_EXT")


PUSH_DATA, PUSH_ADDRESS, RECORD_DATA = source("PUSH_DATA"), source("PUSH_ADDRESS"), source("SHADER_RECORD_DATA")
OWN_STAGE = {COMPUTE_INFO: STAGE, OBJECT: OBJECT}


def embedded(gpu):
    return {"constantOffset": {"pEmbeddedSampler": vk.SamplerCreateInfo()}}


@rows(
    *both("flags-11312", "flags-11292", firstBinding=1, says='"Camera"'),
    *both(
        "flags-11312",
        "flags-11292",
        resourceMask=twin(vk.SPIRV_RESOURCE_TYPE_UNIFORM_BUFFER_BIT_EXT, vk.SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT),
    ),
    row(
        "descriptorHeap-11314",
        without="descriptorHeap",
        given={"heaps": False, "code": "void main() {}"},
        owners=OBJECT,
    ),
    row("pNext-11315", code=LIST, given={"source": PUSH_DATA}),
    row("pNext-11316", sourceData=twin({"pushDataOffset": 240}, {"pushDataOffset": 248}), given={"source": PUSH_DATA}),
    row("pNext-12454", source=RECORD_DATA),
    row(
        "pNext-11317",
        sourceData=twin({"shaderRecordDataOffset": 4080}, {"shaderRecordDataOffset": 4088}),
        given={"source": RECORD_DATA},
        owners={RAYS_KHR: STAGE},
    ),
    row("pNext-11318", code=APART, given={"source": PUSH_ADDRESS}),
    row("pNext-11378", code=twin(LIST, MEASURED), given={"source": PUSH_ADDRESS}),
    row("pNext-11399", sourceData=embedded, given={"code": SAMPLERS}),
    owners=OWN_STAGE,
)
def test_mappings(gpu, owner, code=BLOCK, heaps=True, **mapping):
    mapping = {"bindingCount": 1, "resourceMask": vk.SPIRV_RESOURCE_TYPE_ALL_EXT} | mapping
    make(gpu, owner, code, heaps=heaps, pNext=[vk.ShaderDescriptorSetAndBindingMappingInfoEXT(pMappings=[mapping])])
