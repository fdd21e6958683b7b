"""A hazard in words: the two accesses, what each barrier between them lacks, and what would mend it."""

from ... import current, named
from ...api.wording import located, warning
from ...generated.commands import ENTRY_NAMES
from ...knowledge.sites import ADDRESS_BITS
from ...knowledge.spans import about
from ...knowledge.stages import ALL_COMMANDS, stage_names
from ...models.execution_order import resource_of
from ...state import Buffer, Image
from ...state import hazards as state
from ...state.hazards import ACQUISITION, LOAD, OPAQUE, STORE, TRANSITION, WRITES, Access, Barrier, Entry, Hazard
from .scopes import IN_PRESENTATION

# By the later access and the earlier. No read can be in the layout for presenting, so those have no names of their own.
IDENTIFIERS = {
    ("read", "write"): "SYNC-HAZARD-READ-AFTER-WRITE",
    ("write", "read"): "SYNC-HAZARD-WRITE-AFTER-READ",
    ("write", "write"): "SYNC-HAZARD-WRITE-AFTER-WRITE",
    ("presentation", "read"): "SYNC-HAZARD-WRITE-AFTER-READ",
    ("presentation", "write"): "SYNC-HAZARD-PRESENT-AFTER-WRITE",
    ("presentation", "presentation"): "SYNC-HAZARD-WRITE-AFTER-PRESENT",
    ("write", "presentation"): "SYNC-HAZARD-WRITE-AFTER-PRESENT",
}
# On two queues or in two subpasses that nothing connects, neither access is the earlier one.
RACING = {
    ("read", "write"): "SYNC-HAZARD-READ-RACING-WRITE",
    ("write", "read"): "SYNC-HAZARD-WRITE-RACING-READ",
    ("write", "write"): "SYNC-HAZARD-WRITE-RACING-WRITE",
}
# The commands whose dependencies reach only a part of what comes before their transitions, or after them.
_NARROW_BEFORE = ("vkCmdWaitEvents", "vkCmdNextSubpass", "vkCmdEndRenderPass")
_NARROW_AFTER = ("vkCmdBeginRenderPass", "vkCmdNextSubpass")
_LACKS = {
    state.FIRST_STAGES: "does not wait for the {earlier}",
    state.RANGE: "covers other memory",
    state.FIRST_ACCESSES: "waits for the {earlier}, but does not make it available",
    state.PLACE: "does not apply to the later {later}",
    state.SECOND_STAGES: "does not hold up the later {later}",
    state.SECOND_ACCESSES: "holds up the {later}, but does not make the {earlier} visible to it",
    state.A_WAIT: "follows the {earlier}, but holds up only what waits for it",
}


def _kind(entry: Entry) -> str:
    return "read" if not entry.traits & WRITES else "presentation" if entry.stages == IN_PRESENTATION else "write"


def _noun(entry: Entry) -> str:
    return "layout transition" if entry.traits & TRANSITION else _kind(entry)


def _command(entry: Entry) -> str:
    return ENTRY_NAMES[(entry.site >> ADDRESS_BITS) - 1]


def _accesses(mask: int) -> str:
    return named("VkAccessFlags2", mask)


def _short(names: str) -> str:
    return names.replace("VK_PIPELINE_STAGE_2_", "").replace("VK_ACCESS_2_", "").replace("_BIT", "")


def _scope(stages: int, accesses: int) -> str:
    return _short(f"{stage_names(stages)}, {_accesses(accesses)}")


def _how(entry: Entry) -> str:
    if entry.traits & TRANSITION:
        return " in a layout transition"
    if entry.stages == IN_PRESENTATION:
        return ""
    operation = " in a load operation" if entry.traits & LOAD else " in a store operation" * bool(entry.traits & STORE)
    return f"{operation} ({_scope(entry.stages, entry.accesses)})"


def _verb(entry: Entry) -> str:
    return {"read": "reads", "write": "writes", "presentation": "presents"}[_kind(entry)]


def _range(hazard: Hazard) -> str:
    entry, start, end = hazard.later.entry, hazard.start, hazard.end
    resource = resource_of(entry.thing)
    if isinstance(resource, Buffer):
        base = resource.memory_offset if resource.memory else 0
        return f"bytes {start - base} to {end - base - 1} of {resource}"
    if not isinstance(resource, Image) or entry.traits & OPAQUE or end - start == resource.subresources.count:
        return str(resource)
    return about(resource, start) + f" and {end - start - 1} more of its subresources" * (end - start > 1)


def _earlier(hazard: Hazard) -> str:
    entry = hazard.earlier.entry
    if entry.traits & ACQUISITION:
        return "which the presentation engine may still read"
    alias = f" through {entry.thing or 'a destroyed resource'}" * (entry.thing is not hazard.later.entry.thing)
    queue = " on another queue" * (hazard.earlier.lane != hazard.later.lane)
    return f"which {_command(entry)} {_verb(entry)}{_how(entry)}{alias}{queue}"


def _name(barrier: Barrier) -> str:
    entry = barrier.entry
    if barrier.signals:
        return "signal" + f" after {_short(stage_names(entry.stages))}" * (entry.stages not in (0, IN_PRESENTATION))
    if entry.kind == state.WAIT:
        return "wait" + f" before {_short(stage_names(entry.later_stages))}" * (entry.later_stages != IN_PRESENTATION)
    kind = "subpass dependency" if entry.source or entry.target else "barrier"
    kind = "implicit subpass dependency" if entry.traits & state.IMPLICIT else kind
    return (
        f"{kind} from ({_scope(entry.stages, entry.accesses)}) to ({_scope(entry.later_stages, entry.later_accesses)})"
    )


def _lack(barrier: Barrier, hazard: Hazard) -> str:
    return _LACKS[barrier.lack].format(earlier=_noun(hazard.earlier.entry), later=_noun(hazard.later.entry))


def _between(hazard: Hazard) -> str:
    """Of the barrier that has come closest."""
    if not hazard.between:
        return "No barrier lies between them"
    if not hazard.barriers:
        return f"None of the {hazard.between} barriers between them waits for the {_noun(hazard.earlier.entry)}"
    closest = max(hazard.barriers, key=lambda each: (not each.signals, each.lack))
    among = f"Of the {hazard.between} dependencies between them, the" if hazard.between > 1 else "Between them, the"
    return f"{among} {_name(closest)} {_lack(closest, hazard)}"


def _source_masks(entry: Entry) -> str:
    if entry.traits & TRANSITION:
        return f"srcStageMask {stage_names(ALL_COMMANDS)}"
    accesses = f", srcAccessMask {_accesses(entry.accesses)}" if entry.traits & WRITES else ""
    return f"srcStageMask {stage_names(entry.stages)}{accesses}"


def _destination_masks(entry: Entry, earlier: Entry) -> str:
    if entry.traits & TRANSITION:
        return f"dstStageMask {stage_names(ALL_COMMANDS)}"
    accesses = f", dstAccessMask {_accesses(entry.accesses)}" if earlier.traits & WRITES else ""
    return f"dstStageMask {stage_names(entry.stages)}{accesses}"


def _in_one_instance(earlier: Access, later: Access) -> bool:
    return earlier.instance == later.instance != 0


def _in_two_subpasses(earlier: Access, later: Access) -> bool:
    has_transition = (earlier.entry.traits | later.entry.traits) & TRANSITION
    return _in_one_instance(earlier, later) and earlier.subpass != later.subpass and not has_transition


def _can_reach(transition: Access, other: Access, narrow: tuple[str, ...]) -> bool:
    """Whether the first is a transition, and wider masks would let its own dependency cover the other."""
    is_narrow = _command(transition.entry).startswith(narrow) and not _in_one_instance(transition, other)
    return transition.entry.traits & TRANSITION != 0 and not is_narrow


def _mend(hazard: Hazard) -> str:
    earlier, later = hazard.earlier.entry, hazard.later.entry
    if _kind(later) == "presentation":
        return "have it wait for a semaphore that is signalled after VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT"
    if _kind(earlier) == "presentation":
        return "acquire the image first"
    if earlier.traits & ACQUISITION or hazard.earlier.lane != hazard.later.lane:
        semaphore = "the acquisition's semaphore" if earlier.traits & ACQUISITION else "a semaphore from that queue"
        stages = stage_names(ALL_COMMANDS if later.traits & TRANSITION else later.stages)
        if later.traits & TRANSITION and not _command(later).startswith(_NARROW_BEFORE):
            stages = "a stage of the transition's srcStageMask"
        return f"wait for {semaphore} in {stages}"
    if _can_reach(hazard.later, hazard.earlier, _NARROW_BEFORE):
        return f"give the transition's dependency {_source_masks(earlier)}"
    if _can_reach(hazard.earlier, hazard.later, _NARROW_AFTER):
        return f"give the transition's dependency {_destination_masks(later, earlier)}"
    what = "a subpass dependency" if _in_two_subpasses(hazard.earlier, hazard.later) else "a barrier"
    return f"put {what} between them with {_source_masks(earlier)}, {_destination_masks(later, earlier)}"


def _is_race(hazard: Hazard) -> bool:
    earlier, later = hazard.earlier, hazard.later
    if _in_two_subpasses(earlier, later):
        return all(each.entry.source in (state.ANY_SUBPASS, state.OUTSIDE) for each in hazard.barriers)
    apart = earlier.lane != later.lane and not earlier.entry.traits & ACQUISITION
    return apart and not any(each.waits and each.lane == later.lane for each in hazard.barriers)


def _identifier(hazard: Hazard) -> str:
    kinds = _kind(hazard.later.entry), _kind(hazard.earlier.entry)
    return RACING[kinds] if kinds in RACING and _is_race(hazard) else IDENTIFIERS[kinds]


def finding(hazard: Hazard) -> tuple[str, str]:
    later, earlier = hazard.later.entry, hazard.earlier.entry
    related = {f"the earlier {_noun(earlier)}": earlier.site}
    for barrier in hazard.barriers:
        related.setdefault(f"{_name(barrier)} {_lack(barrier, hazard)}", barrier.entry.site)
    doubt = "" if hazard.is_certain else " Only the device knows whether they touch the same part."
    message = (
        f"it {_verb(later)} {_range(hazard)}{_how(later)}, {_earlier(hazard)}. {_between(hazard)}.{doubt}"
        f" To mend it, {_mend(hazard)}"
    )
    placed = located(message, at=0 if later.site == current.site else later.site, related=related)
    return _identifier(hazard), placed if hazard.is_certain else warning(placed)
