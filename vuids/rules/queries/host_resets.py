"""Resetting queries on the host, which nothing else may be using."""

from ... import Findings, checks, features, show, tracks, tracks_before, vk
from ...api.registration import tracks_failure
from ...models.query_statuses import lowest_query, queries_in, reset_queries
from ...state import QueryPool
from ...state.queries import Use
from .pools import range_fits
from .results import AVAILABILITY, STATUS

Access = vk.vkResetQueryPool | vk.vkGetQueryPoolResults


def _shared(use: Use, call: Access) -> int:
    return use.queries & queries_in(use.block, call.firstQuery, call.firstQuery + call.queryCount)


@checks
def may_reset(call: vk.vkResetQueryPool) -> Findings:
    if not features.hostQueryReset:
        yield "None-02665", "this command needs the hostQueryReset feature, which is not enabled"
    yield from range_fits(
        call.queryPool, call.firstQuery, call.queryCount, show(call).firstQuery, show(call).queryCount
    )


@checks
def device_is_done(call: vk.vkResetQueryPool) -> Findings:
    for use in call.queryPool.uses:
        if use.submission.is_pending and (queries := _shared(use, call)):
            yield (
                "firstQuery-02741",
                f"query {lowest_query(use.block, queries)} of {call.queryPool} is used by a submission "
                f"to {use.submission.queue} that is not known to have finished",
            )
            return


@checks
def other_threads_are_done(call: vk.vkResetQueryPool) -> Findings:
    for other in call.queryPool.host_accesses:
        first = max(call.firstQuery, other.first)
        if first < min(call.firstQuery + call.queryCount, other.first + other.count):
            yield "firstQuery-02742", f"another thread is reading or resetting query {first} of {call.queryPool}"


@tracks_before
def access_begun(call: Access) -> None:
    access = call.queryPool.host_accesses.add()
    access.first, access.count = call.firstQuery, call.queryCount


@tracks
@tracks_failure
def access_ended(call: Access) -> None:
    accesses = call.queryPool.host_accesses
    for position, access in enumerate(accesses):
        if access.first == call.firstQuery and access.count == call.queryCount:
            accesses.remove(position)
            return


@tracks
def reset(call: vk.vkResetQueryPool) -> None:
    reset_queries(call.queryPool.blocks, call.queryPool, call.firstQuery, call.queryCount)


def _forget_up_to(pool: QueryPool, last: int) -> None:
    """A submission's uses lie together, so the rest of the last one's follow it."""
    number, end = pool.uses[last].submission.number, last
    while end < len(pool.uses) and pool.uses[end].submission.number == number:
        end += 1
    pool.uses.remove(0, end)


@tracks
def results_seen(call: vk.vkGetQueryPoolResults) -> None:
    """Results may tell the application that the submissions which gave them, and earlier ones, are done."""
    if call.result != vk.VK_SUCCESS and not call.flags & (AVAILABILITY | STATUS):
        return
    last = -1
    for position, use in enumerate(call.queryPool.uses):
        if _shared(use, call):
            last = position
    if last >= 0:
        _forget_up_to(call.queryPool, last)
