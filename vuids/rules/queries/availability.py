"""A query must be reset before it is written, and written before it is copied.

Where its own command buffer settles a query's status, a command is checked as it is recorded. Otherwise it leaves a
demand, which is checked at submission, against what all earlier submissions have left in the pool.
"""

from typing import NamedTuple

from ... import Findings, checks, current, tracks, vk
from ...api.registration import tracks_failure
from ...knowledge.secondaries import taken_over
from ...knowledge.submitted_commands import Submit, shown_in, submitted_by
from ...models.progress import runs_in_order
from ...models.query_statuses import (
    apply,
    blocks_of,
    change,
    lowest_query,
    reset_queries,
    status_in,
)
from ...state import QueryPool
from ...state.queries import Demand, QueryLog


class Need(NamedTuple):
    command: str
    available: bool  # the status that it needs
    if_uninitialized: str
    if_other_status: str  # "" if either will do


def _writing(command: str, identifier: str) -> Need:
    return Need(command, False, identifier, identifier)


BEGIN, BEGIN_INDEXED, TIMESTAMP, TIMESTAMP_2, MICROMAPS, COPY, COPY_ANY, COPY_TO_MEMORY, COPY_ANY_TO_MEMORY = range(9)
STRUCTURES, STRUCTURES_NV, DECODE, ENCODE = range(9, 13)
_UNINITIALIZED_COPY = "VUID-vkCmdCopyQueryPoolResults-None-09402"
_UNINITIALIZED_COPY_TO_MEMORY = "VUID-vkCmdCopyQueryPoolResultsToMemoryKHR-None-13076"
NEEDS = {
    BEGIN: _writing("vkCmdBeginQuery", "VUID-vkCmdBeginQuery-None-00807"),
    BEGIN_INDEXED: _writing("vkCmdBeginQueryIndexedEXT", "VUID-vkCmdBeginQueryIndexedEXT-None-00807"),
    TIMESTAMP: _writing("vkCmdWriteTimestamp", "VUID-vkCmdWriteTimestamp-None-00830"),
    TIMESTAMP_2: _writing("vkCmdWriteTimestamp2", "VUID-vkCmdWriteTimestamp2-None-03864"),
    MICROMAPS: _writing("vkCmdWriteMicromapsPropertiesEXT", "VUID-vkCmdWriteMicromapsPropertiesEXT-None-12417"),
    STRUCTURES: _writing(
        "vkCmdWriteAccelerationStructuresPropertiesKHR",
        "VUID-vkCmdWriteAccelerationStructuresPropertiesKHR-queryPool-02494",
    ),
    STRUCTURES_NV: _writing(
        "vkCmdWriteAccelerationStructuresPropertiesNV",
        "VUID-vkCmdWriteAccelerationStructuresPropertiesNV-queryPool-03756",
    ),
    DECODE: _writing("vkCmdDecodeVideoKHR", "VUID-vkCmdDecodeVideoKHR-pNext-08366"),
    ENCODE: _writing("vkCmdEncodeVideoKHR", "VUID-vkCmdEncodeVideoKHR-pNext-08361"),
    COPY: Need("vkCmdCopyQueryPoolResults", True, _UNINITIALIZED_COPY, "VUID-vkCmdCopyQueryPoolResults-None-08752"),
    COPY_ANY: Need("vkCmdCopyQueryPoolResults", True, _UNINITIALIZED_COPY, ""),
    COPY_TO_MEMORY: Need(
        "vkCmdCopyQueryPoolResultsToMemoryKHR",
        True,
        _UNINITIALIZED_COPY_TO_MEMORY,
        "VUID-vkCmdCopyQueryPoolResultsToMemoryKHR-None-13084",
    ),
    COPY_ANY_TO_MEMORY: Need("vkCmdCopyQueryPoolResultsToMemoryKHR", True, _UNINITIALIZED_COPY_TO_MEMORY, ""),
}

WRONG_STATUS = {False: "has been written, and not reset since", True: "has been reset, and not written since"}
NEVER_RESET = "has never been reset"


def _unfit(need: int, queries: int, known: int, available: int) -> int:
    """The queries that are known to have the wrong status."""
    if not NEEDS[need].if_other_status:
        return 0
    return queries & known & (~available if NEEDS[need].available else available)


# Recording


def have_status(need: int, pool: QueryPool, first: int, count: int) -> Findings:
    earlier = current.command_buffer.recording.queries.pools.get(pool)
    for block, queries in blocks_of(pool, first, count):
        known, available = status_in(earlier, block)
        if unfit := _unfit(need, queries, known, available):
            yield (
                NEEDS[need].if_other_status,
                f"query {lowest_query(block, unfit)} of {pool} {WRONG_STATUS[NEEDS[need].available]}",
            )
            return


def _leave(log: QueryLog, pool: QueryPool, block: int, queries: int, need: int, unmet: bool) -> None:
    """A run of commands on one block leaves one demand, which keeps submission cheap and the findings few."""
    if not queries:
        return
    if len(log.demands):
        last = log.demands[len(log.demands) - 1]
        if last.pool is pool and last.block == block and last.need == need and last.unmet == unmet:
            last.queries |= queries
            return
    demand = log.demands.add()
    demand.pool, demand.block, demand.queries, demand.need, demand.unmet = pool, block, queries, need, unmet


def note_need(need: int, pool: QueryPool, first: int, count: int) -> None:
    log = current.command_buffer.recording.queries
    for block, queries in blocks_of(pool, first, count):
        statuses = log.pools.add(pool).statuses.add(block)
        statuses.used |= queries
        _leave(log, pool, block, queries & ~statuses.known, need, False)


def note_written(pool: QueryPool, first: int, count: int) -> None:
    for block, queries in blocks_of(pool, first, count):
        change(current.command_buffer.recording.queries.pools.add(pool), block, queries, queries)


@tracks
def reset_recorded(call: vk.vkCmdResetQueryPool) -> None:
    blocks = call.commandBuffer.recording.queries.pools.add(call.queryPool)
    reset_queries(blocks, call.queryPool, call.firstQuery, call.queryCount)


OfStructures = vk.vkCmdWriteAccelerationStructuresPropertiesKHR | vk.vkCmdWriteAccelerationStructuresPropertiesNV


def _need_of(call: OfStructures) -> int:
    return STRUCTURES if isinstance(call, vk.vkCmdWriteAccelerationStructuresPropertiesKHR) else STRUCTURES_NV


@checks
def structure_queries(call: OfStructures) -> Findings:
    yield from have_status(_need_of(call), call.queryPool, call.firstQuery, call.accelerationStructureCount)


@tracks
def structure_properties_written(call: OfStructures) -> None:
    note_need(_need_of(call), call.queryPool, call.firstQuery, call.accelerationStructureCount)
    note_written(call.queryPool, call.firstQuery, call.accelerationStructureCount)


@checks
def micromap_queries(call: vk.vkCmdWriteMicromapsPropertiesEXT) -> Findings:
    yield from have_status(MICROMAPS, call.queryPool, call.firstQuery, call.micromapCount)


@tracks
def micromap_properties_written(call: vk.vkCmdWriteMicromapsPropertiesEXT) -> None:
    note_need(MICROMAPS, call.queryPool, call.firstQuery, call.micromapCount)
    note_written(call.queryPool, call.firstQuery, call.micromapCount)


def _inline_queries(call: vk.vkCmdDecodeVideoKHR | vk.vkCmdEncodeVideoKHR) -> vk.VkVideoInlineQueryInfoKHR | None:
    info = call.pDecodeInfo if isinstance(call, vk.vkCmdDecodeVideoKHR) else call.pEncodeInfo
    takes_them = call.commandBuffer.recording.video.session.flags & vk.VK_VIDEO_SESSION_CREATE_INLINE_QUERIES_BIT_KHR
    return info.find(vk.VkVideoInlineQueryInfoKHR) if takes_them else None


@checks
def video_queries(call: vk.vkCmdDecodeVideoKHR | vk.vkCmdEncodeVideoKHR) -> Findings:
    need = DECODE if isinstance(call, vk.vkCmdDecodeVideoKHR) else ENCODE
    if (inline := _inline_queries(call)) and (pool := inline.queryPool):
        yield from have_status(need, pool, inline.firstQuery, inline.queryCount)


@tracks
def video_coded(call: vk.vkCmdDecodeVideoKHR | vk.vkCmdEncodeVideoKHR) -> None:
    need = DECODE if isinstance(call, vk.vkCmdDecodeVideoKHR) else ENCODE
    if (inline := _inline_queries(call)) and (pool := inline.queryPool):
        note_need(need, pool, inline.firstQuery, inline.queryCount)
        note_written(pool, inline.firstQuery, inline.queryCount)


def _take_over(log: QueryLog, later: QueryLog) -> None:
    for demand in later.demands:
        if pool := demand.pool:
            known, available = status_in(log.pools.get(pool), demand.block)
            unmet = demand.queries if demand.unmet else _unfit(demand.need, demand.queries, known, available)
            _leave(log, pool, demand.block, unmet, demand.need, True)
            _leave(log, pool, demand.block, demand.queries & ~known & ~unmet, demand.need, False)
    for used, blocks in later.pools.items():
        apply(log.pools.add(used), blocks)
    for query_type in later.begun_types:
        log.begun_types.add(query_type)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    for secondary in taken_over(call):
        _take_over(call.commandBuffer.recording.queries, secondary.recording.queries)


# Submission


def _status_before(call: Submit, position: int, pool: QueryPool, block: int) -> tuple[int, int]:
    known, available = status_in(pool.blocks, block)
    for index, earlier in enumerate(submitted_by(call)):
        if index == position:
            break
        changed, written = status_in(earlier.recording.queries.pools.get(pool), block)
        known, available = known | changed, available & ~changed | written
    return known, available


def _is_met(call: Submit, position: int, pool: QueryPool, demand: Demand) -> Findings:
    need, block = NEEDS[demand.need], demand.block
    known, available = _status_before(call, position, pool, block)
    unfit = demand.queries if demand.unmet else _unfit(demand.need, demand.queries, known, available)
    faulty = unfit or demand.queries & ~known
    if faulty and (demand.unmet or runs_in_order(call)):
        yield (
            need.if_other_status if unfit else need.if_uninitialized,
            f"{shown_in(call, position)} has a {need.command} for query {lowest_query(block, faulty)} of {pool}, "
            f"which {WRONG_STATUS[need.available] if unfit else NEVER_RESET}",
        )


@checks
def demands_are_met(call: Submit) -> Findings:
    for position, commands in enumerate(submitted_by(call)):
        for demand in commands.recording.queries.demands:
            if (pool := demand.pool) and pool.predictable:
                yield from _is_met(call, position, pool, demand)


@tracks_failure
def submission_failed(call: Submit) -> None:
    for commands in submitted_by(call):
        for pool in commands.recording.queries.pools:
            pool.predictable = False
