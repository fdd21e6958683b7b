"""The statuses of queries, as masks over blocks, since programs reset thousands at a time."""

from collections.abc import Iterator

from ..state import CommandBuffer, QueryPool, Queue
from ..state.queries import Blocks
from .progress import may_be_held_back

QUERIES_PER_BLOCK = 32


def _below(block: int, query: int) -> int:
    return (1 << min(max(query - block * QUERIES_PER_BLOCK, 0), QUERIES_PER_BLOCK)) - 1


def queries_in(block: int, first: int, end: int) -> int:
    return _below(block, end) & ~_below(block, first)


def blocks_of(pool: QueryPool, first: int, count: int) -> Iterator[tuple[int, int]]:
    """The number of each block that a range touches, with the range's queries in it."""
    end = min(first + count, pool.count)
    if pool.predictable and first < end:
        for block in range(first // QUERIES_PER_BLOCK, (end - 1) // QUERIES_PER_BLOCK + 1):
            yield block, queries_in(block, first, end)


def lowest_query(block: int, queries: int) -> int:
    return block * QUERIES_PER_BLOCK + (queries & -queries).bit_length() - 1


def change(blocks: Blocks, block: int, queries: int, available: int) -> None:
    statuses = blocks.statuses.add(block)
    statuses.known |= queries
    statuses.used |= queries
    statuses.available = statuses.available & ~queries | available


def reset_queries(blocks: Blocks, pool: QueryPool, first: int, count: int) -> None:
    for block, queries in blocks_of(pool, first, count):
        change(blocks, block, queries, 0)


def apply(blocks: Blocks, later: Blocks) -> None:
    for block, statuses in later.statuses.items():
        change(blocks, block, statuses.known, statuses.available)
        blocks.statuses[block].used |= statuses.used


def status_in(blocks: Blocks | None, block: int) -> tuple[int, int]:
    """The known queries of a block, and the available ones among them."""
    statuses = blocks.statuses.get(block) if blocks else None
    return (statuses.known, statuses.available) if statuses else (0, 0)


# An application that never waits must not make the layer grow.
MOST_USES = 4096


def run_queries(queue: Queue, commands: CommandBuffer) -> None:
    """Leave in the pools what a primary does, once its submission has been given a number."""
    for pool, blocks in commands.recording.queries.pools.items():
        if may_be_held_back():
            pool.predictable = False
        apply(pool.blocks, blocks)
        finished = 0
        while finished < len(pool.uses) and not pool.uses[finished].submission.is_pending:
            finished += 1
        pool.uses.remove(0, finished if len(pool.uses) < MOST_USES else MOST_USES)
        for block, statuses in blocks.statuses.items():
            use = pool.uses.add()
            use.submission.queue, use.submission.number = queue, queue.submitted
            use.block, use.queries = block, statuses.used
