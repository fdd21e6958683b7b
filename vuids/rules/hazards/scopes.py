"""Stage and access masks in terms of single stages and types, so that two scopes meet exactly if their masks do."""

from ... import vk
from ...generated.sync import ACCESSES, STAGES
from ...knowledge.stages import ALL_COMMANDS, BOTTOM, TOP, union
from ...knowledge.sync_scopes import by_bit, gather, parts_of

# Work that happens in no stage. Of these only a layout transition is within all commands.
IN_BARRIER, IN_WAIT, IN_SIGNAL, IN_PRESENTATION = 1 << 60, 1 << 61, 1 << 62, 1 << 63
ALL_STAGES = IN_WAIT - 1
ALL_ACCESSES = vk.VK_ACCESS_2_MEMORY_READ_BIT | vk.VK_ACCESS_2_MEMORY_WRITE_BIT
EVERYTHING = (1 << 64) - 1

# These have no place in the order of stages, except that densities are read before the early tests.
_DENSITIES, _EARLY = (
    vk.VK_PIPELINE_STAGE_2_FRAGMENT_DENSITY_PROCESS_BIT_EXT,
    vk.VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT,
)
_UNORDERED = vk.VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT | _DENSITIES


def _named(stage: int) -> int:
    if stage == IN_PRESENTATION:
        return stage
    if stage not in STAGES or stage == ALL_COMMANDS:
        return ALL_STAGES
    return 0 if stage in (TOP, BOTTOM) else union(parts_of(stage))


def _implied(stage: int, whole: int, side: str) -> int:
    if stage not in STAGES or stage in (whole, ALL_COMMANDS):
        return ALL_STAGES if stage == whole else _named(stage)
    ordered = (part for part in parts_of(stage) if not part & _UNORDERED)
    return _named(stage) | union(getattr(STAGES[part], side) for part in ordered) & ~_UNORDERED


def _with_earlier(stage: int) -> int:
    stages = _implied(stage, BOTTOM, "earlier")
    return stages | _DENSITIES if stages & _EARLY else stages


def _with_later(stage: int) -> int:
    stages = _implied(stage, TOP, "later")
    return stages | _implied(_EARLY, TOP, "later") if stages & _DENSITIES else stages


def _types(access: int) -> int:
    return access | ACCESSES[access].equivalent if access in ACCESSES else EVERYTHING


_NAMED = by_bit(_named)
_FIRST = by_bit(_with_earlier)
_SECOND = by_bit(_with_later)
_TYPES = by_bit(_types)


def named_stages(mask: int) -> int:
    """Those of an access scope."""
    return gather(_NAMED, mask)


def first_stages(mask: int) -> int:
    """Even an empty one follows what all commands follow."""
    return gather(_FIRST, mask) | TOP


def second_stages(mask: int) -> int:
    return gather(_SECOND, mask) | BOTTOM


def access_types(mask: int) -> int:
    return gather(_TYPES, mask)
