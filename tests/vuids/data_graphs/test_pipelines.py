from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import Device, row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import binding, mutable
from tests.vuids.pipelines.scenes import MUST_NOT_COMPILE, flag
from tests.vuids.pipelines.test_flags import PROTECTED, UNPROTECTED, feedback

from .scenes import (
    FOREIGN,
    GRID,
    HINT,
    INFO,
    INPUT,
    NEURAL,
    NO_DEFAULT,
    OTHER,
    REFERENCE,
    STATISTICS,
    VECTORS,
    built_in,
    code,
    constant,
    create,
    description,
    engines,
    from_module,
    layout_of,
    optical_flow,
    resources,
)

COMMAND, MODULE = "vkCreateDataGraphPipelinesARM", "VkDataGraphPipelineShaderModuleCreateInfoARM"
IDENTIFIER = [vk.DataGraphPipelineIdentifierCreateInfoARM(pIdentifier=[1] * 8)]
TENSOR = binding(kinds.TENSOR)


def layout(*bindings, **changes):
    return lambda gpu: layout_of(gpu, *bindings, **changes)


def gated(identifier, flags, without):
    return row(identifier, without=without, given={"flags": flags})


@rows(
    row("dataGraph-09760", without="dataGraph", given={"source": IDENTIFIER}),
    row("device-09927", device=Device(limits={"queueFlags": vk.QUEUE_COMPUTE_BIT}, without="protectedMemory")),
    row("deferredOperation-09761", deferred=lambda gpu: gpu.vkCreateDeferredOperationKHR()),
    row("pNext-09928", cache=0),
    owners=COMMAND,
    source=IDENTIFIER,
    cache=lambda gpu: gpu.vkCreatePipelineCache(),
)
def test_command(gpu, owner, **changes):
    create(gpu, flags=MUST_NOT_COMPILE, pResourceInfos=None, **changes)


@rows(
    row("pNext-09977", source=[]),
    row("flags-09764", flags=twin(flag("DISABLE_OPTIMIZATION_BIT"), flag("ALLOW_DERIVATIVES_BIT"))),
    row("flags-09848", flags=PROTECTED, given={"chain": STATISTICS}),
    row("flags-09773", flags=twin(PROTECTED, PROTECTED | UNPROTECTED)),
    gated("dataGraphDescriptorBuffer-09885", flag("DESCRIPTOR_BUFFER_BIT_EXT"), "dataGraphDescriptorBuffer"),
    gated("pipelineCreationCacheControl-09871", MUST_NOT_COMPILE, "pipelineCreationCacheControl"),
    gated("pipelineProtectedAccess-09772", UNPROTECTED, "pipelineProtectedAccess"),
    row("pNext-09804", chain=twin(feedback(0), feedback(1))),
    row("layout-09767", layout=layout(pPushConstantRanges=[{"stageFlags": vk.SHADER_STAGE_ALL, "size": 4}])),
    row(
        "dataGraphUpdateAfterBind-09768",
        without="dataGraphUpdateAfterBind",
        given={"layout": layout(flags=kinds.AFTER_BIND_LAYOUT)},
    ),
    row("pSetLayouts-09770", layout=layout(TENSOR, TENSOR, mutable(kinds.UNIFORM))),
    row("layout-09769", layout=layout(TENSOR, binding()), says="binding 1"),
    row("layout-09769", layout=layout(TENSOR), says="does not exist"),
    row(
        "layout-09934",
        layout=twin(layout(TENSOR, binding(kinds.TENSOR, 2)), layout()),
        given={"source": lambda gpu: [from_module(gpu, module=gpu.shader_module(code(outputs=2)))]},
    ),
    row("None-12365", pResourceInfos=None),
    row("dataGraphShaderModule-09886", without="dataGraphShaderModule"),
    row("pNext-09948", device=twin(FOREIGN, Device()), given={"chain": engines(NEURAL)}),
    row("pNext-09949", device=NO_DEFAULT),
    owners=INFO,
)
def test_pipeline(gpu, owner, **changes):
    create(gpu, **changes)


@rows(
    row(f"{INFO}-None-11840", flags=0),
    row(f"{INFO}-None-12363", pResourceInfos=resources()),
    row(f"{INFO}-resourceInfoCount-12364", pResourceInfos=resources(), given={"resourceInfoCount": 0}),
    row("VkDataGraphPipelineBuiltinModelCreateInfoQCOM-pOperation-11842", name="denoiser"),
    row("VkDataGraphPipelineBuiltinModelCreateInfoQCOM-pOperation-11842", engine=OTHER),
    device=FOREIGN,
)
def test_built_in_model(gpu, **changes):
    built_in(gpu, **changes)


UNSPECIALIZED = "dataGraphSpecializationConstants"


@rows(
    row(f"{UNSPECIALIZED}-09849", without=UNSPECIALIZED, given={"pSpecializationInfo": {}}),
    row(f"{UNSPECIALIZED}-09849", specialized=True, given={"without": UNSPECIALIZED}),
    row("pName-09872", pName="main"),
    row("pNext-09873", inline=True),
    row("pNext-09874", inline=twin(True, False), given={"module": 0}),
    owners=MODULE,
)
def test_module(gpu, owner, inline=False, specialized=False, **changes):
    words = code(specialized=specialized)
    source = from_module(gpu, **{"module": gpu.shader_module(words)} | changes)
    create(gpu, [source, *[vk.ShaderModuleCreateInfo(pCode=words)] * inline])


def sparse(dimension=0, size=4):
    return vk.DataGraphPipelineConstantTensorSemiStructuredSparsityInfoARM(
        dimension=dimension, zeroCount=1, groupSize=size
    )


SQUARE = description(pDimensions=[4, 4])


@rows(
    row("pNext-09775", chain=twin([SQUARE, sparse()], [sparse()])),
    row("pNext-09776", chain=twin([SQUARE, sparse(1)], [SQUARE, sparse(2)])),
    row("pNext-09777", chain=twin([sparse(size=2), SQUARE], [sparse(size=3), SQUARE])),
    row("pNext-09870", chain=twin([sparse(), SQUARE, sparse(1)], [sparse(), SQUARE, sparse()])),
    row("id-09850", chain=[description(usage=vk.TENSOR_USAGE_SHADER_BIT_ARM)]),
    row("pNext-09917", chain=[description(tiling=vk.TENSOR_TILING_OPTIMAL_ARM)]),
    owners="VkDataGraphPipelineConstantARM",
)
def test_constant(gpu, owner, chain=(SQUARE,)):
    create(gpu, [from_module(gpu, pConstants=[constant(*chain)])])


@rows(row("descriptorSet-09851", usage=vk.TENSOR_USAGE_SHADER_BIT_ARM), owners="VkDataGraphPipelineResourceInfoARM")
def test_resource(gpu, owner, **changes):
    create(gpu, pResourceInfos=[{"pNext": [description(**changes)]}, resources()[1]])


NODE, FLOW = "VkDataGraphPipelineSingleNodeCreateInfoARM", "VkDataGraphPipelineOpticalFlowCreateInfoARM"
WITH_HINT = vk.DATA_GRAPH_OPTICAL_FLOW_CREATE_ENABLE_HINT_BIT_ARM
WITH_COST = vk.DATA_GRAPH_OPTICAL_FLOW_CREATE_ENABLE_COST_BIT_ARM
HINTED = {"flags": WITH_HINT, "hintGridSize": GRID, "connections": (INPUT, REFERENCE, VECTORS, HINT)}
PLAIN = Device(steer=lambda driver: driver.set_data_graphs(plain_optical_flow=True))


@rows(
    row("VkDataGraphPipelineResourceInfoARM-descriptorSet-09962", without="unifiedImageLayouts", given={"layouts": 0}),
    row(f"{NODE}-nodeType-09963", described=False),
    row(f"{NODE}-nodeType-09978", connections=(INPUT, VECTORS)),
    row(f"{NODE}-nodeType-09978", connections=(INPUT, INPUT, REFERENCE, VECTORS)),
    row(f"{NODE}-nodeType-09979", connections=(INPUT, REFERENCE, VECTORS), given=HINTED),
    row(f"{FLOW}-width-09966", width=twin(32, 31)),
    row(f"{FLOW}-height-09967", height=twin(4096, 4097)),
    row(f"{FLOW}-imageFormat-09968", imageFormat=vk.FORMAT_R16G16_SFLOAT),
    row(f"{FLOW}-flowVectorFormat-09969", flowVectorFormat=vk.FORMAT_R8_UNORM),
    row(f"{FLOW}-costFormat-09970", flags=WITH_COST, given={"costFormat": vk.FORMAT_UNDEFINED}),
    row(f"{FLOW}-outputGridSize-09971", outputGridSize=twin(2, 1)),
    row(f"{FLOW}-outputGridSize-09971", outputGridSize=6),
    row(f"{FLOW}-hintGridSize-09972", hintGridSize=2, outputGridSize=2, given=HINTED),
    row(f"{FLOW}-hintGridSize-09973", outputGridSize=2, given=HINTED),
    row(f"{FLOW}-flags-09974", device=PLAIN, given=HINTED),
    row(f"{FLOW}-flags-09975", device=PLAIN, given={"flags": WITH_COST}),
    valid("the layouts are given", without="unifiedImageLayouts"),
)
def test_optical_flow(gpu, **changes):
    optical_flow(gpu, **changes)


LOG = vk.DATA_GRAPH_PIPELINE_PROPERTY_CREATION_LOG_ARM
COUNTERS = vk.DATA_GRAPH_PIPELINE_PROPERTY_NEURAL_ACCELERATOR_STATISTICS_INFO_ARM


@rows(
    row("vkGetDataGraphPipelinePropertiesARM-pProperties-09889", second=LOG),
    row("vkGetDataGraphPipelinePropertiesARM-pProperties-09856", chain=[]),
    row(
        "VkDataGraphPipelineInfoARM-dataGraphPipeline-09803",
        pipeline=lambda gpu: gpu.compute_pipeline(),
        given={"second": vk.DATA_GRAPH_PIPELINE_PROPERTY_IDENTIFIER_ARM},
    ),
)
def test_properties(gpu, pipeline=None, chain=STATISTICS, second=COUNTERS):
    gpu.vkGetDataGraphPipelinePropertiesARM(
        pPipelineInfo={"dataGraphPipeline": pipeline or create(gpu, chain=chain)},
        pProperties=[{"property": LOG}, {"property": second}],
    )
