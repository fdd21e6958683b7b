"""Writing timestamps."""

from typing import NamedTuple

from ... import Findings, checks, named, show, tracks, vk
from ...knowledge.single_stages import SingleStage, stage2_suits, stage_suits
from .active import PastPool, has_timestamps, not_per_tile, query_fits, view_count
from .availability import TIMESTAMP, TIMESTAMP_2, have_status, note_need, note_written

Write = vk.vkCmdWriteTimestamp | vk.vkCmdWriteTimestamp2


class Statements(NamedTuple):
    need: int
    other_type: str
    no_clock: str
    per_tile: str
    past_pool: PastPool


STATEMENTS = {
    vk.vkCmdWriteTimestamp: Statements(
        need=TIMESTAMP,
        other_type="queryPool-01416",
        no_clock="timestampValidBits-00829",
        per_tile="None-10640",
        past_pool=PastPool(query="query-04904", views="query-00831"),
    ),
    vk.vkCmdWriteTimestamp2: Statements(
        need=TIMESTAMP_2,
        other_type="queryPool-03861",
        no_clock="timestampValidBits-03863",
        per_tile="None-10639",
        past_pool=PastPool(query="query-04903", views="query-03865"),
    ),
}
STAGE = SingleStage(disabled="synchronization2-03858", several="stage-03859", unsupported="stage-03860")


@checks
def query(call: Write) -> Findings:
    says, pool = STATEMENTS[type(call)], call.queryPool
    if pool.query_type != vk.VK_QUERY_TYPE_TIMESTAMP:
        yield (
            says.other_type,
            f"{show(call).queryPool} has {named('VkQueryType', pool.query_type)}, not VK_QUERY_TYPE_TIMESTAMP",
        )
    yield from query_fits(says.past_pool, pool, call.query, show(call).query)
    yield from have_status(says.need, pool, call.query, view_count())


@checks
def place(call: Write) -> Findings:
    says = STATEMENTS[type(call)]
    yield from not_per_tile(says.per_tile)
    yield from has_timestamps(says.no_clock)


@checks
def stage(call: vk.vkCmdWriteTimestamp) -> Findings:
    yield from stage_suits(call.raw.pipelineStage, show(call).pipelineStage)


@checks
def stage2(call: vk.vkCmdWriteTimestamp2) -> Findings:
    yield from stage2_suits(STAGE, call.stage, show(call).stage)


@tracks
def written(call: Write) -> None:
    note_need(STATEMENTS[type(call)].need, call.queryPool, call.query, view_count())
    note_written(call.queryPool, call.query, view_count())
