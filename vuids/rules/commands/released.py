"""Accesses to a range between its release and its acquisition, as the logs of hazards show them.

A resource that one call also transfers is left alone from there on, as a log does not say on which side an access lies.
"""

from ... import Findings, checks, current
from ...api.containers import Set, scratch
from ...api.wording import located
from ...knowledge.spans import about_point
from ...models.execution_order import Starter, about_to_run, accesses_to_released
from ...state import Object
from ...state.hazards import VAGUE, WRITES, Entry
from ...state.layouts import Step, Transfer
from ...state.resources import Resource
from .transfers import transfers_of


def _is_unchanged(step: Step, transfer: Transfer, resource: Resource) -> Findings:
    for start, _, write in resource.late_writes.parts(transfer.start, transfer.end):
        if write.site:
            yield (
                "VUID-vkQueueSubmit2-commandBuffer-10910" if step.by_submit2 else "VUID-vkQueueSubmit-pSubmits-10911",
                located(
                    f"{step.commands or 'a command buffer'} acquires {about_point(resource, start)}, which has been "
                    "written since its release",
                    related={"it was written here": write.site, "the acquisition was recorded here": transfer.site},
                ),
            )
            return


def _is_owned(step: Step, read: Entry, resource: Resource) -> Findings:
    """A shader may read any part of its range, so all of that must have been released."""
    commands = step.commands
    if not commands or step.by_submit2 or len(resource.late_writes):
        return
    for start, end, release in resource.releases.parts(read.start, read.end):
        is_reached = not read.traits & VAGUE or (start == read.start and end == read.end)
        if is_reached and release.source != commands.pool.family:
            yield (
                "VUID-vkQueueSubmit-pSubmits-02808",
                located(
                    f"{commands} reads {about_point(resource, start)}, "
                    f"which queue family {release.source} has released, "
                    f"but family {commands.pool.family} has not acquired",
                    related={"the read was recorded here": read.site},
                ),
            )
            return


@checks
def released_ranges_rest(call: Starter) -> Findings:
    if not current.device.has_transfers:
        return
    transferred, settled = scratch(Set[Object]), scratch(Set[Object])
    for step in about_to_run(call):
        for transfer, resource in transfers_of(step):
            if transfer.acquires and resource not in transferred and not resource.owner_is_unknown:
                yield from _is_unchanged(step, transfer, resource)
            transferred.add(resource)
        for entry, resource in accesses_to_released(step):
            if not entry.traits & WRITES and resource not in transferred and resource not in settled:
                yield from _is_owned(step, entry, resource)
            if entry.traits & WRITES:
                settled.add(resource)
