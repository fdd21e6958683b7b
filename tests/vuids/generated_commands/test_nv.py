from tests.support import Device, Family, fires, limits, row, rows, twin, up_to, valid, vk
from tests.vuids.draws import scenes as draws
from tests.vuids.pipelines import scenes as pipelines

from .sequences import (
    EXECUTE_NV,
    EXPLICIT,
    FRAGMENT,
    MESH,
    VERTEX,
    constants,
    despite_features,
    info_nv,
    layout_nv,
    token_nv,
)

PREPROCESS = "vkCmdPreprocessGeneratedCommandsNV"
GRAPHICS, COMPUTE = vk.PIPELINE_BIND_POINT_GRAPHICS, vk.PIPELINE_BIND_POINT_COMPUTE
BINDABLE, INDEXED = (
    vk.PIPELINE_CREATE_INDIRECT_BINDABLE_BIT_NV,
    vk.INDIRECT_COMMANDS_LAYOUT_USAGE_INDEXED_SEQUENCES_BIT_NV,
)
FLAGS = token_nv("STATE_FLAGS", indirectStateFlags=vk.INDIRECT_STATE_FLAG_FRONTFACE_BIT_NV)
FEW = Device(limits={"maxIndirectCommandsTokenCount": 2, "maxIndirectSequenceCount": 8})
ALIGNMENTS = ("IndirectCommands", "SequencesCount", "SequencesIndex")
ALIGNED = Device(limits={f"min{each}BufferOffsetAlignment": 16 for each in ALIGNMENTS})
STREAMS = limits.maxIndirectCommandsStreamCount


@rows(
    row("vkCreateIndirectCommandsLayoutNV-deviceGeneratedCommands-02929", without="deviceGeneratedCommands"),
    row("pipelineBindPoint-02930", pipelineBindPoint=vk.PIPELINE_BIND_POINT_RAY_TRACING_KHR),
    row("tokenCount-02931", tokens=twin([FLAGS, "DRAW"], [FLAGS, "VERTEX_BUFFER", "DRAW"]), given={"device": FEW}),
    row("pTokens-02932", tokens=twin(["SHADER_GROUP", FLAGS, "DRAW"], [FLAGS, "SHADER_GROUP", "DRAW"])),
    row("pTokens-09585", tokens=twin(["PIPELINE", "DISPATCH"], ["PIPELINE", "PIPELINE", "DISPATCH"])),
    row("pTokens-02933", tokens=[FLAGS, FLAGS, "DRAW"]),
    row("pTokens-02934", tokens=["DRAW", FLAGS]),
    row("pTokens-02935", tokens=[FLAGS]),
    row("pTokens-02935", tokens=["DRAW", "DRAW_INDEXED"]),
    row("pTokens-02935", pipelineBindPoint=COMPUTE, says="BIND_POINT_GRAPHICS"),
    row("streamCount-02936", pStreamStrides=twin([16] * STREAMS, [16] * (STREAMS + 1))),
    row("pStreamStrides-02937", pStreamStrides=[0]),
    row("pStreamStrides-02937", pStreamStrides__0=up_to(limits.maxIndirectCommandsStreamStride, 4)),
    row(
        "pStreamStrides-02937",
        pStreamStrides=twin([40], [36]),
        given={"tokens": ["VERTEX_BUFFER", "DRAW"], "device": ALIGNED},
    ),
    row("pipelineBindPoint-09088", without="deviceGeneratedCompute", given={"tokens": ["DISPATCH"]}),
    row("pipelineBindPoint-09089", tokens=twin(["DISPATCH"], ["INDEX_BUFFER", "DISPATCH"])),
    row(
        "pipelineBindPoint-09090", without="deviceGeneratedComputePipelines", given={"tokens": ["PIPELINE", "DISPATCH"]}
    ),
    owners="VkIndirectCommandsLayoutCreateInfoNV",
)
def test_layout(gpu, owner, **changes):
    layout_nv(gpu, **changes)


def data(offset=0, size=4):
    return [vk.IndirectCommandsLayoutPushDataTokenNV(pushDataOffset=offset, pushDataSize=size)]


def pushing(gpu, **members):
    usual = {
        "pushconstantPipelineLayout": constants(gpu),
        "pushconstantShaderStageFlags": VERTEX,
        "pushconstantSize": 4,
    }
    return token_nv("PUSH_CONSTANT", **usual | members)


def whole(gpu):
    return constants(gpu, size=MOST)


MOST, DATA = limits.maxPushConstantsSize, "VkIndirectCommandsLayoutPushDataTokenNV"
AS_DATA, WHOLE = {"kind": "PUSH_DATA"}, {"pushconstantPipelineLayout": whole}


@rows(
    row("stream-02951", stream=1),
    row("offset-02952", offset=up_to(limits.maxIndirectCommandsTokenOffset // 4 * 4, 4)),
    row("offset-06888", offset=twin(4, 2)),
    row("offset-06888", offset=twin(8, 4), given={"kind": "INDEX_BUFFER", "device": ALIGNED}),
    valid(
        "packed addresses",
        offset=4,
        kind="INDEX_BUFFER",
        device=Device(limits={"minIndirectCommandsBufferOffsetAlignment": 4}),
    ),
    row("tokenType-02976", vertexBindingUnit=up_to(limits.maxVertexInputBindings - 1), given={"kind": "VERTEX_BUFFER"}),
    row("tokenType-02977", pushconstantPipelineLayout=0),
    row("tokenType-02978", pushconstantOffset=twin(4, 2)),
    row("tokenType-02979", pushconstantSize=twin(8, 6)),
    row("tokenType-02980", pushconstantOffset=up_to(MOST - 4, 4), given=WHOLE),
    row("tokenType-02981", pushconstantSize=up_to(MOST, 4), given=WHOLE),
    row("tokenType-02982", pushconstantSize=twin(16, 20)),
    row("tokenType-02983", pushconstantPipelineLayout=lambda gpu: constants(gpu, stages=VERTEX | FRAGMENT)),
    row("tokenType-02984", indirectStateFlags=twin(1, 0), given={"kind": "STATE_FLAGS"}),
    row("tokenType-11334", pNext=twin(data(), []), given=AS_DATA),
    row(f"{DATA}-pushDataOffset-11420", pNext=twin(data(4), data(2)), given=AS_DATA),
    row(f"{DATA}-pushDataSize-11421", pNext=twin(data(size=8), data(size=6)), given=AS_DATA),
    row(
        f"{DATA}-pushDataOffset-11335",
        pNext=twin(data(limits.maxPushDataSize - 4), data(limits.maxPushDataSize)),
        given=AS_DATA,
    ),
    owners="VkIndirectCommandsLayoutTokenNV",
)
def test_token(gpu, owner, kind=None, **members):
    layout_nv(gpu, [token_nv(kind, **members) if kind else pushing(gpu, **members), "DRAW"])


def buffer(gpu):
    return gpu.bound_buffer()


def not_indirect(gpu):
    return gpu.bound_buffer(usage=vk.BUFFER_USAGE_STORAGE_BUFFER_BIT, size=1 << 16)


def unbound(gpu):
    return gpu.buffer(size=1 << 16)


def grouped(flags=BINDABLE, count=2):
    def create(gpu):
        stages = [gpu.shader_stage(VERTEX), gpu.shader_stage(FRAGMENT)]
        groups = vk.GraphicsPipelineShaderGroupsCreateInfoNV(
            pGroups=[{"pStages": stages, "pVertexInputState": {}}] * count
        )
        return pipelines.graphics(gpu, flags=flags, chain=[groups] if count else [])

    return create


def meshes(code):
    return lambda gpu: gpu.graphics_pipeline(pStages__0=gpu.shader_stage(MESH, code))


def pushed_to(size):
    return lambda gpu: gpu.graphics_pipeline(layout=constants(gpu, size=size))


STREAM, GROUPS = "VkIndirectCommandsStreamNV", {"tokens": ["SHADER_GROUP", "DRAW"]}
WITH_INDICES = {"flags": INDEXED, "sequencesIndexBuffer": buffer}


@rows(
    row(f"{STREAM}-buffer-02942", pStreams__0__buffer=not_indirect),
    row(f"{STREAM}-buffer-02975", pStreams__0__buffer=unbound),
    row(f"{STREAM}-offset-02943", pStreams__0__offset=twin(16, 8)),
    row("preprocessBuffer-02918", preprocessBuffer=not_indirect),
    row("preprocessBuffer-02971", preprocessBuffer=unbound),
    row("preprocessOffset-02919", preprocessOffset=twin(16, 8)),
    row("preprocessSize-02920", preprocessSize=twin(512, 511), given={"sequencesCount": 2}),
    row("sequencesCountBuffer-02922", sequencesCountBuffer=twin(buffer, not_indirect)),
    row("sequencesCountBuffer-02972", sequencesCountBuffer=unbound),
    row("sequencesCountBuffer-02923", sequencesCountOffset=twin(16, 8), given={"sequencesCountBuffer": buffer}),
    row("sequencesIndexBuffer-02924", sequencesIndexBuffer=buffer),
    row("sequencesIndexBuffer-02924", sequencesIndexBuffer=0, given=WITH_INDICES),
    row("sequencesIndexBuffer-02925", sequencesIndexBuffer=not_indirect, given=WITH_INDICES),
    row("sequencesIndexBuffer-02973", sequencesIndexBuffer=unbound, given=WITH_INDICES),
    row("sequencesIndexBuffer-02926", sequencesIndexOffset=twin(16, 8), given=WITH_INDICES),
    valid("offsets without buffers", sequencesCountOffset=1, sequencesIndexOffset=1),
    row("streamCount-02916", pStreams=lambda gpu: [{"buffer": buffer(gpu)}] * 2),
    row("sequencesCount-02917", sequencesCount=twin(8, 9), given={"device": FEW}),
    row("indirectCommandsLayout-02913", pipeline=twin(grouped(), grouped(count=0)), given=GROUPS),
    row("indirectCommandsLayout-02914", pipeline=twin(grouped(), grouped(flags=0)), given=GROUPS),
    row(
        "indirectCommandsLayout-02915",
        pipeline=twin(pushed_to(16), pushed_to(32)),
        given={"tokens": lambda gpu: [pushing(gpu), "DRAW"]},
    ),
    row(
        "indirectCommandsLayout-07078",
        pipeline=twin(meshes(draws.MESH_NV), meshes(None)),
        given={"tokens": ["DRAW_TASKS"]},
    ),
    row("indirectCommandsLayout-07079", pipeline=twin(meshes(None), None), given={"tokens": ["DRAW_MESH_TASKS"]}),
    row(
        "pipelineBindPoint-09087",
        pipeline=twin(0, lambda gpu: gpu.compute_pipeline()),
        given={"tokens": ["PIPELINE", "DISPATCH"]},
    ),
    owners="VkGeneratedCommandsInfoNV",
    device=ALIGNED,
)
def test_inputs(gpu, owner, tokens=("DRAW",), flags=0, pipeline=None, **changes):
    layout = layout_nv(gpu, tokens, flags=flags | EXPLICIT)
    pipeline = gpu.graphics_pipeline() if pipeline is None else pipeline
    gpu.call(PREPROCESS, gpu.recording(), info_nv(gpu, layout, pipeline, **changes))


def layout_of(gpu, *arguments, **changes):
    with despite_features(gpu):
        return layout_nv(gpu, *arguments, **changes)


def recording(gpu, protected):
    return gpu.recording(pool=gpu.command_pool(flags=vk.COMMAND_POOL_CREATE_PROTECTED_BIT * protected))


@rows(
    row("deviceGeneratedCommands-02928", without="deviceGeneratedCommands"),
    row("commandBuffer-02974", protected=True),
    row("pGeneratedCommandsInfo-02927", flags=0),
    owners=PREPROCESS,
)
def test_preprocessing(gpu, owner, protected=False, flags=EXPLICIT):
    gpu.call(owner, recording(gpu, protected), info_nv(gpu, layout_of(gpu, flags=flags), gpu.graphics_pipeline()))


@rows(
    row("deviceGeneratedCommands-02911", without="deviceGeneratedCommands"),
    row("commandBuffer-02970", protected=True),
    row("isPreprocessed-02908", flags=twin(EXPLICIT, 0), given={"preprocessed": True}),
    row("pipeline-02909", named=lambda gpu: gpu.graphics_pipeline()),
    row("None-02910", captures=True),
    owners=EXECUTE_NV,
)
def test_execution(gpu, owner, protected=False, flags=0, preprocessed=False, named=None, captures=False):
    render_pass = gpu.render_pass(pAttachments=[], pSubpasses=[{}])
    commands = gpu.in_render_pass(recording(gpu, protected), gpu.framebuffer(render_pass))
    pipeline = gpu.capturing_pipeline(renderPass=render_pass)
    gpu.vkCmdBindPipeline(commands, GRAPHICS, pipeline)
    if captures:
        gpu.vkCmdBeginTransformFeedbackEXT(commands)
    gpu.call(owner, commands, preprocessed, info_nv(gpu, layout_of(gpu, flags=flags), named or pipeline))


@rows(
    row("renderpass", action="DRAW"),
    valid("a dispatch on a queue that cannot draw", family=Family.COMPUTE),
    owners=EXECUTE_NV,
)
def test_outside_a_render_pass(gpu, owner, action="DISPATCH", family=Family.UNIVERSAL):
    commands, layout = gpu.recording(family), layout_nv(gpu, [action])
    pipeline = gpu.graphics_pipeline() if action == "DRAW" else gpu.compute_pipeline()
    gpu.vkCmdBindPipeline(commands, layout.info.pipelineBindPoint, pipeline)
    gpu.call(owner, commands, False, info_nv(gpu, layout, pipeline))


@fires("vkDestroyIndirectCommandsLayoutNV-indirectCommandsLayout-02938")
def test_destruction_in_use(gpu, broken):
    used, commands = layout_nv(gpu, flags=EXPLICIT), gpu.recording()
    gpu.call(PREPROCESS, commands, info_nv(gpu, used, gpu.graphics_pipeline()))
    gpu.held_submission(gpu.end(commands))
    gpu.destroy(used if broken else layout_nv(gpu))


@rows(row("vkDestroyIndirectCommandsLayoutNV-deviceGeneratedCommands-02941", without="deviceGeneratedCommands"))
def test_destruction(gpu):
    gpu.destroy(layout_of(gpu))


def compute(gpu):
    return gpu.compute_pipeline()


QUESTION, DISPATCHES = "vkGetGeneratedCommandsMemoryRequirementsNV", {"tokens": ["DISPATCH"], "pipeline": compute}


@rows(
    row(f"{QUESTION}-deviceGeneratedCommands-02906", without="deviceGeneratedCommands"),
    row(f"{QUESTION}-pInfo-09074", without="deviceGeneratedCompute", given=DISPATCHES),
    row("maxSequencesCount-02907", maxSequencesCount=twin(8, 9), given={"device": FEW}),
    row("pipelineBindPoint-09075", pipeline=0),
    row("pipelineBindPoint-09076", pipeline=0, given=DISPATCHES),
    row("pipelineBindPoint-09077", pipeline=twin(0, compute), given={"tokens": ["PIPELINE", "DISPATCH"]}),
    owners="VkGeneratedCommandsMemoryRequirementsInfoNV",
)
def test_memory_of_commands(gpu, owner, tokens=("DRAW",), **changes):
    layout = layout_of(gpu, tokens)
    question = {"pipelineBindPoint": layout.info.pipelineBindPoint, "pipeline": gpu.graphics_pipeline()}
    gpu.call(QUESTION, question | {"indirectCommandsLayout": layout, "maxSequencesCount": 1} | changes)


@rows(
    row("pCreateInfo-09083", flags=0),
    row(
        "deviceGeneratedComputePipelines-09082",
        without="deviceGeneratedComputePipelines",
        also="VkComputePipelineCreateInfo-flags-09007",
    ),
    owners="vkGetPipelineIndirectMemoryRequirementsNV",
)
def test_memory_of_a_pipeline(gpu, owner, flags=BINDABLE):
    gpu.call(owner, pipelines.info_of(gpu, pipelines.COMPUTE_INFO, flags=flags))


ADDRESS = "vkGetPipelineIndirectDeviceAddressNV"


@rows(
    row("pipelineBindPoint-09079", point=GRAPHICS),
    row("pipeline-09080", pipeline=compute),
    row("pipeline-09081", pipeline=grouped()),
    row(
        f"{ADDRESS}-deviceGeneratedComputePipelines-09078",
        without="deviceGeneratedComputePipelines",
        pipeline=compute,
        also="VkPipelineIndirectDeviceAddressInfoNV-pipeline-09080",
    ),
    owners="VkPipelineIndirectDeviceAddressInfoNV",
)
def test_address_of_a_pipeline(gpu, owner, point=COMPUTE, pipeline=None):
    chain = [pipelines.indirect_buffer(gpu)]
    pipeline = pipeline or pipelines.create(gpu, pipelines.COMPUTE_INFO, flags=BINDABLE, chain=chain)
    gpu.call(ADDRESS, {"pipelineBindPoint": point, "pipeline": pipeline})
