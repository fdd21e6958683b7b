"""What masks of stages and accesses stand for. The tables have a row for each bit of a mask."""

from collections.abc import Callable, Iterator

from .. import Findings, features, named, vk
from ..generated.sync import ACCESSES, STAGES
from .stages import ALL_COMMANDS, BOTTOM, HOST, RAY_TRACING, TOP, stage_names, union

STRUCTURE_READ = vk.VK_ACCESS_2_ACCELERATION_STRUCTURE_READ_BIT_KHR
_EVERYTHING = (1 << 64) - 1


def by_bit(row: Callable[[int], int]) -> tuple[int, ...]:
    return tuple(row(1 << position) for position in range(64))


def positions(mask: int) -> Iterator[int]:
    rest = mask
    while rest:
        position = rest.bit_length() - 1
        rest ^= 1 << position
        yield position


def gather(table: tuple[int, ...], mask: int) -> int:
    result = 0
    for position in positions(mask):
        result |= table[position]
    return result


def parts_of(stage: int) -> list[int]:
    """The stages of pipelines that a bit stands for."""
    equivalent = STAGES[stage].equivalent
    return [part for bit in STAGES if bit & equivalent for part in parts_of(bit)] if equivalent else [stage]


_GROUPS = {bit: union(parts_of(bit)) for bit, stage in STAGES.items() if stage.equivalent}


def _with_groups(stages: int) -> int:
    """Add the bits that stand for any of these."""
    return stages | union(group for group, parts in _GROUPS.items() if parts & stages)


def _performers(access: int) -> int:
    stages = ACCESSES[access].stages if access in ACCESSES else 0
    return _with_groups(stages) | ALL_COMMANDS * (stages != HOST) if stages else 0


PERFORMERS = by_bit(_performers)
"""By access: the stage bits of which it needs one, or 0 if it needs none."""

_SHADERS = ACCESSES[vk.VK_ACCESS_2_UNIFORM_READ_BIT].stages
_STRUCTURE_READERS = _with_groups(ACCESSES[STRUCTURE_READ].stages & ~_SHADERS) | RAY_TRACING | ALL_COMMANDS
_KNOWN_STAGES = union(STAGES)


def stray_accesses(accesses: int, stages: int) -> int:
    """Those that none of the stages performs."""
    stray = 0
    for position in positions(accesses):
        if PERFORMERS[position] and not PERFORMERS[position] & stages:
            stray |= 1 << position
    return 0 if stages & ~_KNOWN_STAGES else stray


def about_stray(stray: int, stages: int) -> str:
    needs = (
        f"{named('VkAccessFlags2', 1 << position)} needs one of {stage_names(PERFORMERS[position])}"
        for position in positions(stray)
    )
    return f"has accesses that no stage of {stage_names(stages)} performs: {'; '.join(needs)}"


def are_performed(identifier: str, accesses: int, stages: int, shown: object) -> Findings:
    """Only the statements of the newer barriers say that all commands do not include the host."""
    if not stages & ALL_COMMANDS and (stray := stray_accesses(accesses, stages)):
        yield identifier, f"{shown} {about_stray(stray, stages)}"


def needs_ray_queries(accesses: int, stages: int) -> bool:
    """Whether acceleration structures are read where only ray queries, which are off, could read them."""
    return accesses & STRUCTURE_READ != 0 and not stages & _STRUCTURE_READERS and not features.rayQuery


# The next tables err on the wide side: a bit that stands for several counts as included if any of them is.


def _scope(stage: int, whole: int, side: str) -> int:
    if stage not in STAGES or stage in (whole, ALL_COMMANDS):
        return _EVERYTHING
    reached = union(getattr(STAGES[part], side) | part for part in parts_of(stage))
    return _with_groups(reached) | ALL_COMMANDS | (TOP | BOTTOM) & ~whole


_FIRST_SCOPES = by_bit(lambda stage: _scope(stage, BOTTOM, "earlier"))
_SECOND_SCOPES = by_bit(lambda stage: _scope(stage, TOP, "later"))
_ACCESS_SCOPES = by_bit(
    lambda access: (
        access
        | (ACCESSES[access].equivalent if access in ACCESSES else 0)
        | union(group for group, row in ACCESSES.items() if row.equivalent & access)
    )
)


def first_scope(stages: int) -> int:
    """Source stages with those logically earlier."""
    return gather(_FIRST_SCOPES, stages) | TOP


def second_scope(stages: int) -> int:
    """Destination stages with those logically later."""
    return gather(_SECOND_SCOPES, stages) | BOTTOM


def access_scope(accesses: int) -> int:
    return gather(_ACCESS_SCOPES, accesses)
