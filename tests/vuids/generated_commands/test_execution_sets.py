from tests.support import Device, limits, row, rows, twin, up_to, valid, vk
from tests.support.shaders import glsl, spirv
from tests.vuids.pipelines import scenes as pipelines
from tests.vuids.pipelines.scenes import COMPUTE_INFO, GEOMETRY, HEAPS, RAYS_KHR

from .sequences import BINDABLE, COMPUTE, FRAGMENT, VERTEX, constants, pipeline_set, shader_set

OBJECT_BINDABLE, OBJECT_HEAPS = vk.SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT, vk.SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT
UNIFORM, DYNAMIC = vk.DESCRIPTOR_TYPE_UNIFORM_BUFFER, vk.DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
STORAGE = vk.DESCRIPTOR_TYPE_STORAGE_BUFFER
LIT = "layout(binding = 0) uniform Light { float power; } light; void main() { float x = light.power; }"
BY_PIPELINES = "supportedIndirectCommandsShaderStagesPipelineBinding"


def binding(stages, limit=BY_PIPELINES):
    return Device(limits={limit: stages})


def graphics(gpu, flags=BINDABLE, code=None, **changes):
    if code:
        changes["pStages__1"] = gpu.shader_stage(FRAGMENT, glsl(FRAGMENT, code))
    return pipelines.graphics(gpu, flags=flags, **changes)


def shader(gpu, stage=FRAGMENT, flags=OBJECT_BINDABLE, code=None, kind=None):
    set_layouts = None if kind is None else [gpu.set_layout(kind)]
    return gpu.shader_object(stage, glsl(stage, code) if code else spirv(stage), flags=flags, pSetLayouts=set_layouts)


def of_kind(kind):
    return lambda gpu: pipelines.create(gpu, kind, flags=BINDABLE)


def using(kind, code=LIT):
    return lambda gpu: graphics(gpu, code=code, layout=gpu.pipeline_layout(gpu.set_layout(kind)))


@rows(
    row(f"{BY_PIPELINES}-11015", device=binding(VERTEX | FRAGMENT), given={"pipeline": of_kind(COMPUTE_INFO)}),
    row(f"{BY_PIPELINES}-11016", device=binding(COMPUTE)),
    row(f"{BY_PIPELINES}-11017", device=binding(COMPUTE), given={"pipeline": of_kind(RAYS_KHR)}),
    row("maxPipelineCount-11018", maxPipelineCount=twin(1, 0)),
    row("maxPipelineCount-11018", maxPipelineCount=up_to(limits.maxIndirectPipelineCount)),
    row("initialPipeline-11019", pipeline=twin(using(UNIFORM), using(DYNAMIC)), says='"light"'),
    row("initialPipeline-11153", pipeline=lambda gpu: graphics(gpu, flags=0)),
    row(
        "vkCreateIndirectExecutionSetEXT-deviceGeneratedCommands-11013",
        without="deviceGeneratedCommands",
        pipeline=lambda gpu: graphics(gpu, flags=0),
        also="VkIndirectExecutionSetPipelineInfoEXT-initialPipeline-11153",
    ),
    owners="VkIndirectExecutionSetPipelineInfoEXT",
)
def test_set_of_pipelines(gpu, owner, pipeline=None, **changes):
    pipeline_set(gpu, pipeline or graphics(gpu), **changes)


def infos(kind):
    return lambda gpu: [{}, {"pSetLayouts": [gpu.set_layout(kind)]}]


FOR_HEAPS = {"flags": OBJECT_BINDABLE | OBJECT_HEAPS}


@rows(
    row(
        "VkIndirectExecutionSetCreateInfoEXT-maxIndirectShaderObjectCount-11014",
        device=Device(limits={"maxIndirectShaderObjectCount": 0}),
    ),
    row("pInitialShaders-11020", device=binding(VERTEX, "supportedIndirectCommandsShaderStagesShaderBinding")),
    row("maxShaderCount-11021", maxShaderCount=0),
    row("maxShaderCount-11022", maxShaderCount=up_to(limits.maxIndirectShaderObjectCount)),
    row("maxShaderCount-11036", maxShaderCount=twin(2, 1)),
    row("stage-11023", second={"stage": VERTEX}),
    row("pInitialShaders-11154", second={"flags": 0}),
    row("pInitialShaders-11321", second=twin(FOR_HEAPS, {}), given={"first": FOR_HEAPS}),
    row("pInitialShaders-11322", second=FOR_HEAPS),
    row("pInitialShaders-11323", pSetLayoutInfos=[{}, {}], given={"first": FOR_HEAPS, "second": FOR_HEAPS}),
    row(
        "pSetLayoutInfos-10929",
        pSetLayoutInfos=twin(infos(UNIFORM), infos(STORAGE)),
        given={"second": {"kind": UNIFORM}},
    ),
    row(
        "VkIndirectExecutionSetShaderLayoutInfoEXT-pSetLayouts-11024",
        second=twin({"kind": UNIFORM}, {"kind": DYNAMIC}),
        pSetLayoutInfos=twin(infos(UNIFORM), infos(DYNAMIC)),
    ),
    owners="VkIndirectExecutionSetShaderInfoEXT",
)
def test_set_of_shaders(gpu, owner, first=(), second=(), **changes):
    shader_set(gpu, [shader(gpu, VERTEX, **dict(first)), shader(gpu, **dict(second))], **changes)


# Updates

COLOR = "layout(location = 0) out vec4 color; void main() { color = vec4(1); %s }"
PLAIN, OTHER = {"code": COLOR % ""}, {"code": COLOR % "color.r = 0;"}
ELSEWHERE = {"code": COLOR.replace("= 0", "= 1") % ""}
DEPTH, MASK = {"code": COLOR % "gl_FragDepth = 0;"}, {"code": COLOR % "gl_SampleMask[0] = 1;"}
STENCIL = {"code": "#extension GL_ARB_shader_stencil_export : require\n" + COLOR % "gl_FragStencilRefARB = 1;"}


def unlike(identifier, broken):
    return row(identifier, written=twin(OTHER, broken), given={"initial": PLAIN})


WRITE, SHADER_WRITE = "VkWriteIndirectExecutionSetPipelineEXT", "VkWriteIndirectExecutionSetShaderEXT"
WITH_HEAPS, WITH_GEOMETRY = {"flags": BINDABLE | HEAPS}, {"stages": [VERTEX, GEOMETRY, FRAGMENT]}


@rows(
    row(f"{WRITE}-index-11026", places=twin([3], [4])),
    row(f"{WRITE}-pipeline-11027", written={"flags": 0}),
    row(
        f"{WRITE}-pipeline-11030",
        device=binding(VERTEX | FRAGMENT),
        given={"initial": WITH_GEOMETRY, "written": WITH_GEOMETRY},
    ),
    row("indirectExecutionSet-11035", target=lambda gpu: shader_set(gpu, [shader(gpu)])),
    row("executionSetWriteCount-11037", places=twin(range(4), range(5))),
    row("pExecutionSetWrites-11042", places=twin([1, 2], [1, 1])),
    row("initialPipeline-11324", written=WITH_HEAPS),
    row("initialPipeline-11325", written=twin(WITH_HEAPS, {}), given={"initial": WITH_HEAPS}),
    row("None-11039", written=lambda gpu: {"layout": constants(gpu)}, says="push constant"),
    row(
        "None-11039",
        initial=twin({}, lambda gpu: {"layout": gpu.pipeline_layout(gpu.set_layout(STORAGE))}),
        written=twin({}, lambda gpu: {"layout": gpu.pipeline_layout(gpu.set_layout())}),
        says="set 0",
    ),
    row("None-11040", written={"dynamic": ["LINE_WIDTH"]}, says="LINE_WIDTH"),
    row("None-11040", written={"pInputAssemblyState__topology": vk.PRIMITIVE_TOPOLOGY_LINE_LIST}, says="TOPOLOGY"),
    valid(
        "values of dynamic state",
        initial={"dynamic": ["PRIMITIVE_TOPOLOGY"]},
        written={
            "dynamic": ["PRIMITIVE_TOPOLOGY"],
            "pInputAssemblyState__topology": vk.PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
        },
    ),
    row("initialPipeline-11152", written=WITH_GEOMETRY),
    unlike("initialPipeline-11147", ELSEWHERE),
    unlike("initialPipeline-11098", DEPTH),
    unlike("initialPipeline-11086", MASK),
    unlike("initialPipeline-11085", STENCIL),
    row("initialPipeline-11098", initial=twin(PLAIN, DEPTH), given={"written": PLAIN, "destroys": True}),
    owners="vkUpdateIndirectExecutionSetPipelineEXT",
)
def test_writing_pipelines(gpu, owner, initial=(), written=(), places=(1,), target=None, destroys=False):
    first, pipeline = graphics(gpu, **dict(initial)), graphics(gpu, **dict(written))
    target = target or pipeline_set(gpu, first)
    if destroys:
        gpu.call(owner, target, [{"index": 0, "pipeline": graphics(gpu, **dict(initial))}])
        gpu.destroy(first)
    gpu.call(owner, target, [{"index": index, "pipeline": pipeline} for index in places])


@rows(
    row(f"{SHADER_WRITE}-index-11031", places=twin([3], [4])),
    row(f"{SHADER_WRITE}-shader-11032", written={"flags": 0}),
    row(f"{SHADER_WRITE}-pInitialShaders-11033", written={"stage": VERTEX}),
    row("indirectExecutionSet-11041", target=lambda gpu: pipeline_set(gpu, graphics(gpu))),
    row("pExecutionSetWrites-11043", places=twin([1, 2], [1, 1])),
    row("pInitialShaders-11326", written=FOR_HEAPS),
    row("pInitialShaders-11327", written=twin(FOR_HEAPS, {}), given={"initial": FOR_HEAPS}),
    row(
        "pExecutionSetWrites-11140",
        written=twin({"kind": UNIFORM}, {"kind": STORAGE}),
        given={"initial": {"kind": UNIFORM}},
    ),
    unlike("None-11148", ELSEWHERE),
    unlike("FragDepth-11054", DEPTH),
    unlike("SampleMask-11050", MASK),
    unlike("StencilExportEXT-11003", STENCIL),
    owners="vkUpdateIndirectExecutionSetShaderEXT",
)
def test_writing_shaders(gpu, owner, initial=(), written=(), places=(1,), target=None):
    target, made = target or shader_set(gpu, [shader(gpu, **dict(initial))]), shader(gpu, **dict(written))
    gpu.call(owner, target, [{"index": index, "shader": made} for index in places])
