from tests.support import Device, Family, limits, row, rows, twin, valid, vk
from tests.support.builders import encoding_profile

BEGIN, BEGIN_INDEXED = "vkCmdBeginQuery", "vkCmdBeginQueryIndexedEXT"
END, END_INDEXED = "vkCmdEndQuery", "vkCmdEndQueryIndexedEXT"
PROTECTED = vk.COMMAND_POOL_CREATE_PROTECTED_BIT
PRECISE = vk.QUERY_CONTROL_PRECISE_BIT
STREAMS = limits.maxTransformFeedbackStreams
COMPUTE_WORK = vk.QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT

STATISTICS = {"queryType": vk.QUERY_TYPE_PIPELINE_STATISTICS, "pipelineStatistics": 1}
FEEDBACK = {"queryType": vk.QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT}
PRIMITIVES = {"queryType": vk.QUERY_TYPE_PRIMITIVES_GENERATED_EXT}
MESH = {"queryType": vk.QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT}
STATUS = {"queryType": vk.QUERY_TYPE_RESULT_STATUS_ONLY_KHR, "pNext": [encoding_profile()]}
ENCODING = {
    "queryType": vk.QUERY_TYPE_VIDEO_ENCODE_FEEDBACK_KHR,
    "pNext": [encoding_profile(), vk.QueryPoolVideoEncodeFeedbackCreateInfoKHR(encodeFeedbackFlags=1)],
}
NO_FEEDBACK_QUERIES = Device(limits={"transformFeedbackQueries": 0})


def enter(gpu, commands, scope):
    if scope == "two views":
        gpu.in_rendering(commands, viewMask=0b101, pColorAttachments=[])
    if scope == "per tile":
        gpu.in_per_tile_execution(commands)
    if scope == "video":
        gpu.in_video_coding(commands)


@rows(
    row("query-00802", query=twin(3, 4)),
    row("query-00808", query=twin(2, 3), given={"scope": "two views"}),
    row("commandBuffer-01885", pool_flags=PROTECTED),
    row("None-10681", scope="per tile"),
    row("queryType-02804", queryType=vk.QUERY_TYPE_TIMESTAMP),
    row("queryType-04728", queryType=vk.QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR),
    row("queryType-06741", queryType=vk.QUERY_TYPE_ACCELERATION_STRUCTURE_SIZE_KHR),
    row("queryType-04729", queryType=vk.QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_NV),
    row("queryType-08972", queryType=vk.QUERY_TYPE_MICROMAP_COMPACTED_SIZE_EXT),
    row("queryType-00800", without="occlusionQueryPrecise", given={"flags": PRECISE}),
    row("queryType-00800", flags=PRECISE, given=STATISTICS),
    row("queryType-00803", family=Family.COMPUTE),
    row("queryType-00804", pipelineStatistics=twin(COMPUTE_WORK, 1), given=STATISTICS | {"family": Family.COMPUTE}),
    row("queryType-00805", pipelineStatistics=COMPUTE_WORK, given=STATISTICS | {"family": Family.GRAPHICS}),
    row("queryType-07129", scope=twin("video", None), given=ENCODING, owners=BEGIN),
    row("queryType-07129", **ENCODING, owners=BEGIN_INDEXED),
    row("queryType-07131", scope="video", owners=BEGIN),
    row("queryType-07131", scope="video", also="videocoding", owners=BEGIN_INDEXED),
    row(
        "queryType-12423",
        family=Family.TRANSFER,
        given={"queryType": vk.QUERY_TYPE_TIME_ELAPSED_QCOM},
        also="commandBuffer-cmdpool",
    ),
    row("queryType-07070", family=Family.COMPUTE, given=MESH, owners=BEGIN),
    row("queryType-02327", family=Family.COMPUTE, given=FEEDBACK, owners=BEGIN),
    row("queryType-06687", family=Family.COMPUTE, given=PRIMITIVES, owners=BEGIN),
    row("queryType-02328", device=NO_FEEDBACK_QUERIES, given=FEEDBACK, owners=BEGIN),
    row("queryType-06688", without="primitivesGeneratedQuery", given=PRIMITIVES, owners=BEGIN),
    row("queryType-02338", family=Family.COMPUTE, given=FEEDBACK, owners=BEGIN_INDEXED),
    row("queryType-06689", family=Family.COMPUTE, given=PRIMITIVES, owners=BEGIN_INDEXED),
    row("queryType-02341", device=NO_FEEDBACK_QUERIES, given=FEEDBACK, owners=BEGIN_INDEXED),
    row("queryType-06693", without="primitivesGeneratedQuery", given=PRIMITIVES, owners=BEGIN_INDEXED),
    row("queryType-07071", **MESH, owners=BEGIN_INDEXED),
    row("queryType-06692", index=1, owners=BEGIN_INDEXED),
    row("queryType-02339", index=twin(STREAMS - 1, STREAMS), given=FEEDBACK, owners=BEGIN_INDEXED),
    row("queryType-06690", index=twin(STREAMS - 1, STREAMS), given=PRIMITIVES, owners=BEGIN_INDEXED),
    row(
        "queryType-06691",
        without="primitivesGeneratedQueryWithNonZeroStreams",
        given=PRIMITIVES | {"index": 1},
        owners=BEGIN_INDEXED,
    ),
    owners=(BEGIN, BEGIN_INDEXED),
)
def test_begin(gpu, owner, family=Family.UNIVERSAL, pool_flags=0, scope=None, query=0, flags=0, index=0, **pool):
    commands = gpu.recording(pool=gpu.command_pool(family, flags=pool_flags))
    enter(gpu, commands, scope)
    gpu.call(owner, commands, gpu.query_pool(**pool), query, flags, *[index] * (owner == BEGIN_INDEXED))


@rows(
    row("queryPool-01922", second=twin(STATISTICS, FEEDBACK), owners=BEGIN),
    row("queryPool-04753", index=twin(1, 0), owners=BEGIN_INDEXED),
    row("None-07127", ended=twin(True, False), given={"scope": "video", "second": ENCODING}, owners=BEGIN),
    row(
        "None-07127",
        scope="video",
        given={"second": STATUS},
        also=("videocoding", "queryPool-04753"),
        owners=BEGIN_INDEXED,
    ),
)
def test_two_at_once(gpu, owner, second=FEEDBACK, ended=False, scope=None, **stream):
    commands, pool = gpu.recording(), gpu.query_pool(**STATUS if scope else FEEDBACK)
    enter(gpu, commands, scope)
    gpu.vkCmdBeginQuery(commands, pool, 0)
    if ended:
        gpu.vkCmdEndQuery(commands, pool, 0)
    gpu.call(owner, commands, gpu.query_pool(**second), 0, **stream)


@rows(
    row("None-01923", query=2, owners=END),
    row("None-02342", query=2, owners=END_INDEXED),
    row("query-00810", query=4, also="None-01923", owners=END),
    row("query-02343", query=4, also="None-02342", owners=END_INDEXED),
    row("query-00812", scope="two views", also="None-07007", owners=END),
    row("query-02345", scope="two views", also="None-07007", owners=END_INDEXED),
    row("commandBuffer-01886", elsewhere=PROTECTED, also="None-01923", owners=END),
    row("commandBuffer-02344", elsewhere=PROTECTED, also="None-02342", owners=END_INDEXED),
    row("None-10682", scope="per tile", also="None-07007"),
    row("queryType-06695", index=1, owners=END_INDEXED),
    row("queryType-06696", index=1, given={"pool": FEEDBACK}, owners=END_INDEXED),
    row("queryType-06694", index=STREAMS, given={"pool": FEEDBACK}, also="queryType-06696", owners=END_INDEXED),
    owners=(END, END_INDEXED),
)
def test_end(gpu, owner, query=3, scope=None, elsewhere=0, pool=None, **stream):
    commands, queries = gpu.recording(), gpu.query_pool(**pool or {})
    gpu.vkCmdBeginQuery(commands, queries, 3)
    enter(gpu, commands, scope)
    if elsewhere:
        commands = gpu.recording(pool=gpu.command_pool(flags=elsewhere))
    gpu.call(owner, commands, queries, query, **stream)


@rows(row("None-07007", begun_in=twin(1, 0)), owners=(END, END_INDEXED))
def test_end_in_another_subpass(gpu, owner, begun_in):
    pool = gpu.query_pool()
    commands = gpu.in_render_pass(framebuffer=gpu.framebuffer(gpu.render_pass(pSubpasses=[{}, {}])))
    for subpass in range(2):
        if subpass:
            gpu.vkCmdNextSubpass(commands)
        if subpass == begun_in:
            gpu.vkCmdBeginQuery(commands, pool, 0)
    gpu.call(owner, commands, pool, 0)


@rows(valid())
def test_query_round_an_instance(gpu):
    commands, pool = gpu.recording(), gpu.query_pool()
    gpu.vkCmdBeginQuery(commands, pool, 0)
    gpu.vkCmdEndRenderPass(gpu.in_render_pass(commands))
    gpu.vkCmdEndQuery(commands, pool, 0)


@rows(
    row("firstQuery-09436", first=twin(3, 4)),
    row("firstQuery-09437", count=twin(2, 3), given={"first": 2}),
    row("firstQuery-09437", count=0xFFFFFFFF, given={"first": 2}),
    row("None-02841", count=2, says="query 1"),
    owners="vkCmdResetQueryPool",
)
def test_reset(gpu, owner, first=0, count=1):
    commands, pool = gpu.recording(), gpu.query_pool()
    gpu.vkCmdBeginQuery(commands, pool, 1)
    gpu.vkCmdResetQueryPool(commands, pool, first, count)
