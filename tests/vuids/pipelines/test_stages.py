from tests.support import Device, limits, row, rows, twin, valid, vk
from tests.support.shaders import spirv
from tests.vuids.pipelines.scenes import (
    COMMANDS,
    COMPUTE,
    COMPUTE_INFO,
    FRAGMENT,
    GEOMETRY,
    GRAPHICS_INFO,
    MESH,
    MUST_NOT_COMPILE,
    TASK,
    TESSELLATED,
    VERTEX,
    binaries,
    create,
    graphics,
    identified,
)

STAGE = "VkPipelineShaderStageCreateInfo"
IDENTIFIER = "VkPipelineShaderStageModuleIdentifierCreateInfoEXT"
VARYING = vk.PIPELINE_SHADER_STAGE_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT
FULL = vk.PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT
CULLING = vk.SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI
WIDE = spirv(COMPUTE, modes=["LocalSize 64 1 1"])
INLINE = vk.ShaderModuleCreateInfo(pCode=spirv(COMPUTE))


def identifier(size=32):
    return vk.PipelineShaderStageModuleIdentifierCreateInfoEXT(pIdentifier=[1] * size)


def sized(size):
    return [vk.PipelineShaderStageRequiredSubgroupSizeCreateInfo(requiredSubgroupSize=size)]


@rows(
    row("stage-00704", without="geometryShader", given={"stages": [VERTEX, GEOMETRY]}),
    row(
        "stage-00705",
        without="tessellationShader",
        given=TESSELLATED,
        also="VkPipelineInputAssemblyStateCreateInfo-topology-00430",
    ),
    row("stage-02091", without="meshShader", given={"stages": [MESH]}),
    row("stage-02092", without="taskShader", given={"stages": [TASK, MESH]}),
    row("clustercullingShader-07813", without="clustercullingShader", given={"stages": [CULLING, VERTEX]}),
    row("flags-08988", pStages__1__flags=FULL),
    owners=STAGE,
)
def test_graphics_stage(gpu, owner, stages=(VERTEX, FRAGMENT), **changes):
    graphics(gpu, pStages=[identified(stage) for stage in stages], flags=MUST_NOT_COMPILE, **changes)


@rows(row("VkPipelineShaderStageCreateInfo-stage-06845", null=True), owners=list(COMMANDS))
def test_null_module(gpu, owner, null=False):
    path = "stage__module" if owner == COMPUTE_INFO else "pStages__0__module"
    create(gpu, owner, **{path: 0} if null else {})


BY_IDENTIFIER = {"stage__module": 0, "stage__pNext": [identifier()], "flags": MUST_NOT_COMPILE}


@rows(
    row(
        "stage-08771",
        without=("maintenance5", "graphicsPipelineLibrary"),
        given={"stage__module": 0, "stage__pNext": [INLINE]},
    ),
    valid("from binaries", stage__module=0, chain=lambda gpu: [binaries(gpu)]),
    row("stage-06844", stage__pNext=[identifier(), INLINE], given=BY_IDENTIFIER),
    row("stage-06848", stage__module=lambda gpu: gpu.shader_module(WIDE), given=BY_IDENTIFIER),
    row(f"{IDENTIFIER}-pNext-06850", without="shaderModuleIdentifier", given=BY_IDENTIFIER),
    row(f"{IDENTIFIER}-pNext-06851", flags=0, given=BY_IDENTIFIER),
    row(f"{IDENTIFIER}-identifierSize-06852", stage__pNext=[identifier(33)], given=BY_IDENTIFIER),
    row(f"{COMPUTE_INFO}-stage-00701", stage=lambda gpu: gpu.shader_stage(VERTEX)),
    row("stage-00706", stage__stage=vk.SHADER_STAGE_ALL, given=BY_IDENTIFIER),
    row("flags-02784", without="subgroupSizeControl", given={"stage__flags": VARYING}),
    row("flags-02785", without="computeFullSubgroups", given={"stage__flags": FULL}),
    row("pNext-02754", stage__flags=VARYING, given={"stage__pNext": sized(32)}),
    row("pNext-02755", without="subgroupSizeControl", given={"stage__pNext": sized(32)}),
    row(
        "pNext-02755",
        device=Device(limits={"requiredSubgroupSizeStages": FRAGMENT}),
        given={"stage__pNext": sized(32)},
    ),
    owners=STAGE,
)
def test_compute_stage(gpu, owner, **changes):
    create(gpu, COMPUTE_INFO, **{"stage": gpu.shader_stage(COMPUTE, WIDE)} | changes)


@rows(row("descriptorHeap-11314", without="descriptorHeap"), owners=STAGE)
def test_mappings(gpu, owner):
    mapping = {"bindingCount": 1, "resourceMask": vk.SPIRV_RESOURCE_TYPE_ALL_EXT}
    create(gpu, COMPUTE_INFO, stage__pNext=[vk.ShaderDescriptorSetAndBindingMappingInfoEXT(pMappings=[mapping])])


@rows(
    row("requiredSubgroupSize-02760", size=48),
    row("requiredSubgroupSize-02761", size=16),
    row("requiredSubgroupSize-02762", size=twin(limits.maxSubgroupSize, 128)),
    owners="VkPipelineShaderStageRequiredSubgroupSizeCreateInfo",
)
def test_subgroup_size(gpu, owner, size=32):
    create(gpu, COMPUTE_INFO, stage__pNext=sized(size))


@rows(
    row("offset-00773", second=(1, 8, 4)),
    row("pMapEntries-00774", second=(1, 5, 4)),
    row("constantID-04911", second=(2, 4, 4)),
    owners="VkSpecializationInfo",
)
def test_specialization(gpu, owner, second=(1, 4, 4)):
    constants = {"pMapEntries": [(2, 0, 4), second], "dataSize": 8, "pData": gpu.pin(bytes(8))}
    create(gpu, GRAPHICS_INFO, pStages__1__pSpecializationInfo=constants)


def unsupported(*features):
    return Device(limits=dict.fromkeys(features, 0), without=features)


NOT_AFTER_BIND = Device(limits={"robustBufferAccessUpdateAfterBind": 0}, without="robustBufferAccess")


@rows(
    row("pipelineRobustness-06926", without="pipelineRobustness", given={"storageBuffers": 1}),
    row("pipelineRobustness-06927", without="pipelineRobustness", given={"uniformBuffers": 1}),
    row("pipelineRobustness-06928", without="pipelineRobustness", given={"vertexInputs": 1}),
    row("pipelineRobustness-06929", without="pipelineRobustness", given={"images": 1}),
    row("robustImageAccess-06930", device=unsupported("robustImageAccess"), given={"images": 2}),
    row("robustBufferAccess2-06931", device=unsupported("robustBufferAccess2"), given={"storageBuffers": 3}),
    row("robustBufferAccess2-06932", device=unsupported("robustBufferAccess2"), given={"uniformBuffers": 3}),
    row("robustBufferAccess2-06933", device=unsupported("robustBufferAccess2"), given={"vertexInputs": 3}),
    row("robustImageAccess2-06934", device=unsupported("robustImageAccess2"), given={"images": 3}),
    valid("supported is enough", without=("robustBufferAccess2", "robustImageAccess"), storageBuffers=3, images=2),
    row("storageBuffers-10636", storageBuffers=twin(1, 2), given={"device": NOT_AFTER_BIND}),
    row("uniformBuffers-10637", uniformBuffers=twin(1, 2), given={"device": NOT_AFTER_BIND}),
    row("images-10638", images=twin(1, 2), given={"device": NOT_AFTER_BIND}),
    owners="VkPipelineRobustnessCreateInfo",
)
def test_robustness(gpu, owner, **members):
    graphics(gpu, chain=[vk.PipelineRobustnessCreateInfo(**members)])
