from tests.support import Device, changed, row, rows, twin, valid, vk
from tests.support.shaders import glsl
from tests.vuids.pipelines.scenes import (
    COMPUTE_INFO,
    CONTROL,
    EARLY,
    FRAGMENT,
    GRAPHICS_INFO,
    MESH,
    TASK,
    TESSELLATED,
    VERTEX,
    create,
    flag,
    graphics,
    indirect_buffer,
    part,
)

BINDABLE = flag("INDIRECT_BINDABLE_BIT_NV")
USUAL = [VERTEX, FRAGMENT]
FEW = Device(limits={"maxGraphicsShaderGroupCount": 3})


def groups_of(gpu, groups, pipelines=()):
    described = [
        {"pStages": [gpu.shader_stage(stage) for stage in stages], "pVertexInputState": {}} for stages in groups
    ]
    return [vk.GraphicsPipelineShaderGroupsCreateInfoNV(pGroups=described, pPipelines=list(pipelines))]


@rows(
    row(f"{GRAPHICS_INFO}-libraryCount-06649", groups=[]),
    row("groupCount-02879", groups=twin([USUAL] * 3, [USUAL] * 4), given={"device": FEW}),
    row("groupCount-02880", referred=twin(2, 3), given={"device": FEW}),
    row("pGroups-02884", groups=[USUAL, [VERTEX]]),
    valid("a task shader is optional", groups=[[MESH], [TASK, MESH]]),
    row("pGroups-02885", groups=[USUAL, [MESH, FRAGMENT]]),
    row("deviceGeneratedCommands-02887", without="deviceGeneratedCommands"),
    owners="VkGraphicsPipelineShaderGroupsCreateInfoNV",
)
def test_shader_groups(gpu, owner, groups=(USUAL,), referred=0):
    others = [graphics(gpu, chain=groups_of(gpu, [USUAL] * referred))] if referred else []
    graphics(gpu, stages=groups[0] if groups else USUAL, chain=groups_of(gpu, groups, others))


GROUP = "VkGraphicsShaderGroupCreateInfoNV"
LIT = "layout(binding = 0) uniform Light { float power; } light; void main() { float x = light.power; }"
PATCHES = {"pipeline": TESSELLATED, "pTessellationState": TESSELLATED["pTessellationState"]}


@rows(
    row("pGroups-02881", stages=[VERTEX], says="the pipeline has"),
    row("pGroups-02881", pTessellationState={"patchControlPoints": 4}, given=PATCHES, says="patchControlPoints"),
    row(f"{GROUP}-pStages-02889", stages=[VERTEX, VERTEX, FRAGMENT], says="twice"),
    row(f"{GROUP}-pStages-02889", stages=[FRAGMENT], also="VkGraphicsPipelineShaderGroupsCreateInfoNV-pGroups-02881"),
    row(
        f"{GROUP}-pStages-02889",
        stages=[*USUAL, CONTROL],
        also="VkGraphicsPipelineShaderGroupsCreateInfoNV-pGroups-02881",
    ),
    row(f"{GROUP}-pVertexInputState-02890", pVertexInputState=None),
    valid("dynamic vertex input", pVertexInputState=None, pipeline={"dynamic": ["VERTEX_INPUT_EXT"]}),
    row(f"{GROUP}-pTessellationState-02891", pTessellationState=None, given=PATCHES),
    owners="VkGraphicsPipelineShaderGroupsCreateInfoNV",
)
def test_first_group(gpu, owner, pipeline=None, stages=None, **members):
    pipeline = pipeline or {}
    stages = stages or pipeline.get("stages", USUAL)
    group = {"pStages": [gpu.shader_stage(stage) for stage in stages], "pVertexInputState": {}} | members
    graphics(gpu, chain=[vk.GraphicsPipelineShaderGroupsCreateInfoNV(pGroups=[group])], **pipeline)


@rows(
    row("pGroups-02882", has_set=False, says='"light"'),
    row("pPipelines-02886", dynamic=["LINE_WIDTH"], says="LINE_WIDTH"),
    owners="VkGraphicsPipelineShaderGroupsCreateInfoNV",
)
def test_further_groups(gpu, owner, has_set=True, dynamic=()):
    layout = gpu.pipeline_layout(*[gpu.set_layout()] * has_set)
    chain = groups_of(gpu, [USUAL] * 2, [graphics(gpu, chain=groups_of(gpu, [USUAL]), layout=layout, dynamic=dynamic)])
    chain[0].pGroups[1]["pStages"][1] = gpu.shader_stage(FRAGMENT, glsl(FRAGMENT, LIT))
    graphics(gpu, chain=chain, layout=layout)


@rows(
    row("groupIndex-02895", pipeline=lambda gpu: gpu.compute_pipeline()),
    row("groupIndex-02895", pipeline=lambda gpu: part(gpu, EARLY), says="library"),
    row("groupIndex-02895", captures=True, says="transform feedback"),
    owners="vkCmdBindPipelineShaderGroupNV",
)
def test_what_binding_needs(gpu, owner, pipeline=None, captures=False):
    commands, capturing = gpu.in_render_pass(), gpu.capturing_pipeline()
    gpu.vkCmdBindPipeline(commands, vk.PIPELINE_BIND_POINT_GRAPHICS, capturing)
    if captures:
        gpu.vkCmdBeginTransformFeedbackEXT(commands)
    gpu.call(owner, commands, vk.PIPELINE_BIND_POINT_GRAPHICS, pipeline or capturing, 0)


@rows(
    row("deviceAddress-09011", skip=twin(256, 128)),
    row("size-09013", size=twin(1024, 1023)),
    owners="VkComputePipelineIndirectBufferInfoNV",
)
def test_room_for_metadata(gpu, owner, skip=0, size=1024):
    given = indirect_buffer(gpu)
    create(
        gpu,
        COMPUTE_INFO,
        flags=BINDABLE,
        chain=[changed(given, {"deviceAddress": given.deviceAddress + skip, "size": size})],
    )


@rows(row("libraryCount-06648", groups=[[VERTEX]]), owners=GRAPHICS_INFO)
def test_groups_of_a_library(gpu, owner, groups=()):
    part(gpu, EARLY, chain=groups_of(gpu, groups))


@rows(
    row("groupIndex-02893", index=twin(1, 2), given={"count": 2}),
    row("pipelineBindPoint-02894", point=vk.PIPELINE_BIND_POINT_COMPUTE),
    row("deviceGeneratedCommands-02896", without="deviceGeneratedCommands"),
    owners="vkCmdBindPipelineShaderGroupNV",
)
def test_bind_group(gpu, owner, point=vk.PIPELINE_BIND_POINT_GRAPHICS, index=0, count=0):
    pipeline = graphics(gpu, chain=groups_of(gpu, [USUAL] * count) if count else [])
    gpu.call(owner, gpu.recording(), point, pipeline, index)


def replayable(gpu):
    buffer = gpu.buffer(usage=vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT, size=4096)
    flags = vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT | vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT
    return gpu.address(gpu.bind(buffer, gpu.memory(buffer, pNext=[vk.MemoryAllocateFlagsInfo(flags=flags)])))


@rows(
    row(f"{COMPUTE_INFO}-flags-09008", given_buffer=False),
    row("flags-09010", flags=0),
    row("deviceAddress-09012", usage=0),
    row(
        "deviceGeneratedComputePipelines-09009",
        without="deviceGeneratedComputePipelines",
        flags=0,
    ),
    row(
        "pipelineDeviceAddressCaptureReplay-09014",
        without="deviceGeneratedComputeCaptureReplay",
        given={"pipelineDeviceAddressCaptureReplay": replayable},
    ),
    row(
        "pipelineDeviceAddressCaptureReplay-09015",
        pipelineDeviceAddressCaptureReplay=twin(replayable, lambda gpu: indirect_buffer(gpu).deviceAddress),
    ),
    row(
        "pipelineDeviceAddressCaptureReplay-09017",
        pipelineDeviceAddressCaptureReplay=twin(replayable, lambda gpu: replayable(gpu) + 128),
    ),
    owners="VkComputePipelineIndirectBufferInfoNV",
)
def test_indirect_buffer(gpu, owner, flags=BINDABLE, given_buffer=True, **members):
    create(gpu, COMPUTE_INFO, flags=flags, chain=[indirect_buffer(gpu, **members)] if given_buffer else [])


@rows(
    row("pipelineBindPoint-09018", point=vk.PIPELINE_BIND_POINT_GRAPHICS),
    row("pipeline-09019", pipeline=lambda gpu: gpu.compute_pipeline()),
    row("pipeline-09020", pipeline=lambda gpu: graphics(gpu, flags=BINDABLE)),
    row(
        "deviceGeneratedComputePipelines-09021",
        without="deviceGeneratedComputePipelines",
        pipeline=lambda gpu: gpu.compute_pipeline(),
    ),
    owners="vkCmdUpdatePipelineIndirectBufferNV",
)
def test_update(gpu, owner, point=vk.PIPELINE_BIND_POINT_COMPUTE, pipeline=None):
    pipeline = pipeline or create(gpu, COMPUTE_INFO, flags=BINDABLE, chain=[indirect_buffer(gpu)])
    gpu.call(owner, gpu.recording(), point, pipeline)
