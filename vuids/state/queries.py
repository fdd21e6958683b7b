"""Query pools, and what a command buffer does to queries."""

from __future__ import annotations

from ..api.containers import List, Map, Set
from ..api.ranges import RangeMap
from ..api.records import Row
from .objects import Object
from .queues import Submission


class Statuses(Row):
    """A block of consecutive queries, with one bit for each in every mask."""

    known: int  # in a pool, the others are uninitialized; in a command buffer, they are left as they were
    available: int
    used: int  # by any command of a command buffer, even one that only reads


class Blocks(Row):
    statuses: Map[int, Statuses]  # by the block's number


class Use(Row):
    """A submission's use of some queries of one block."""

    submission: Submission
    block: int
    queries: int


class HostAccess(Row):
    first: int
    count: int


class QueryPool(Object, handle="VkQueryPool"):
    query_type: int
    count: int
    statistics: int  # VkQueryPipelineStatisticFlags
    values: int  # the least that one query's result holds, without availability or status
    performance_family: int
    counter_scopes: int  # a bit for each VkPerformanceCounterScopeKHR
    passes: int  # that its counters take
    submitted_passes: Set[int]
    video_profile: int  # a digest, or 0
    predictable: bool  # `blocks` is what the next submission will find
    blocks: Blocks
    uses: List[Use]  # those whose results the host has not asked for
    host_accesses: List[HostAccess]  # by the calls that are now in the driver


class ActiveQuery(Row):
    pool: QueryPool | None
    query_type: int
    statistics: int
    first: int
    count: int  # one for each view
    stream: int
    flags: int
    subpass: int  # `Recording.subpasses` when it began inside a render pass instance, or else 0


class Demand(Row):
    """A command needs a status of some queries, and only the submission will tell whether they have it."""

    pool: QueryPool | None
    block: int
    queries: int
    need: int  # a key of rules.queries.availability.NEEDS
    unmet: bool  # a secondary made it, and its primary is known to leave the wrong status


class CounterUse(Row):
    """What a command buffer and its secondaries do to a pool of performance queries."""

    begun: Set[int]
    resets: RangeMap[int]
    copied_at: int  # the site of the last command that copies results
    copied_to_address: bool


class QueryLog(Row):
    active: List[ActiveQuery]
    begun_types: Set[int]
    pools: Map[QueryPool, Blocks]
    demands: List[Demand]
    counters: Map[QueryPool, CounterUse]
    closed_at: int  # the site at which it ended a query that must be its last command
