"""Writing timestamps."""

from ... import Findings, checks, features, named, show, tracks, vk
from ...knowledge import stages
from .active import has_timestamps, not_per_tile, query_fits, view_count
from .availability import TIMESTAMP, TIMESTAMP_2, have_status, note_need, note_written

Write = vk.vkCmdWriteTimestamp | vk.vkCmdWriteTimestamp2

NEED = {vk.vkCmdWriteTimestamp: TIMESTAMP, vk.vkCmdWriteTimestamp2: TIMESTAMP_2}
OTHER_TYPE = {vk.vkCmdWriteTimestamp: "queryPool-01416", vk.vkCmdWriteTimestamp2: "queryPool-03861"}
NO_CLOCK = {vk.vkCmdWriteTimestamp: "timestampValidBits-00829", vk.vkCmdWriteTimestamp2: "timestampValidBits-03863"}
PAST_POOL = {vk.vkCmdWriteTimestamp: "query-04904", vk.vkCmdWriteTimestamp2: "query-04903"}
VIEWS_PAST_POOL = {vk.vkCmdWriteTimestamp: "query-00831", vk.vkCmdWriteTimestamp2: "query-03865"}
PER_TILE = {vk.vkCmdWriteTimestamp: "None-10640", vk.vkCmdWriteTimestamp2: "None-10639"}

GATES_2 = stages.gates2("stage")


@checks
def query(call: Write) -> Findings:
    pool = call.queryPool
    if pool.query_type != vk.VK_QUERY_TYPE_TIMESTAMP:
        yield (
            OTHER_TYPE[type(call)],
            f"{show(call).queryPool} has {named('VkQueryType', pool.query_type)}, not VK_QUERY_TYPE_TIMESTAMP",
        )
    yield from query_fits(PAST_POOL[type(call)], VIEWS_PAST_POOL[type(call)], pool, call.query, show(call).query)
    yield from have_status(NEED[type(call)], pool, call.query, view_count())


@checks
def place(call: Write) -> Findings:
    yield from not_per_tile(PER_TILE[type(call)])
    yield from has_timestamps(NO_CLOCK[type(call)])


@checks
def stage(call: vk.vkCmdWriteTimestamp) -> Findings:
    mask, shown = call.raw.pipelineStage, show(call).pipelineStage
    yield from stages.are_given("synchronization2-06489", mask, shown)
    yield from stages.are_enabled(stages.PIPELINE_STAGE_GATES, mask, shown)
    yield from stages.suit_queue("pipelineStage-04074", mask, call.commandBuffer.pool.capabilities, shown)


@checks
def stage2(call: vk.vkCmdWriteTimestamp2) -> Findings:
    if not features.synchronization2:
        yield "synchronization2-03858", "this command needs the synchronization2 feature, which is not enabled"
    if call.stage.bit_count() > 1:
        yield "stage-03859", f"{show(call).stage} is more than one stage"
    yield from stages.are_enabled(GATES_2, call.stage, show(call).stage)
    yield from stages.suit_queue("stage-03860", call.stage, call.commandBuffer.pool.capabilities, show(call).stage)


@tracks
def written(call: Write) -> None:
    note_need(NEED[type(call)], call.queryPool, call.query, view_count())
    note_written(call.queryPool, call.query, view_count())
