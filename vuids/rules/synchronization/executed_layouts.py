"""What a recording needs of the layouts from before it, decided when a primary or a queue executes it.

The finding is that of the command which needed the layout, and stands at the line that recorded it.
"""

from ... import Findings, checks, named, vk
from ...api.containers import Map, scratch
from ...api.wording import located
from ...knowledge.sites import as_recorded
from ...models.execution_order import Starter, about_to_run, effects_of
from ...models.image_layouts import about_conflict, apply_all, conflict_after, conflict_in, recorded
from ...state import CommandBuffer, Image
from ...state.layouts import Effects, Layouts, Need


def _is_met(
    need: Need, image: Image, changes: Layouts | None, before: Layouts | None, by: CommandBuffer | None
) -> Findings:
    found = None
    if changes:
        found = conflict_after(changes, before, image, need.start, need.end, need.layout)
    elif before and not before.is_wholly(need.layout):
        found = conflict_in(before, image, need.start, need.end, need.layout)
    if found and image.subresources.is_followed:
        yield (
            as_recorded(need.identifier, need.site),
            located(
                f"the command needs {named('VkImageLayout', need.layout)}, but when {by or 'its command buffer'} "
                f"is executed, {about_conflict(image, found)}",
                at=need.site,
                related={"that layout was set here": found.site},
            ),
        )


def _finds_layouts(effects: Effects, ahead: Map[Image, Layouts], on_queue: bool, by: CommandBuffer | None) -> Findings:
    """`ahead` has what the same call executes first."""
    for need in effects.needs:
        if image := need.image:
            before = image.subresources.layouts if on_queue else recorded(image)
            yield from _is_met(need, image, ahead.get(image), before, by)


@checks
def on_queue(call: Starter) -> Findings:
    ahead, steps = scratch(Map[Image, Layouts]), about_to_run(call)
    left = sum(1 for step in steps if effects_of(step))
    for step in steps:
        if effects := effects_of(step):
            yield from _finds_layouts(effects, ahead, True, step.commands)
            left -= 1
            if left:
                apply_all(ahead, effects)


@checks
def in_primary(call: vk.vkCmdExecuteCommands) -> Findings:
    ahead = scratch(Map[Image, Layouts])
    for position, secondary in enumerate(call.pCommandBuffers):
        yield from _finds_layouts(secondary.recording.effects, ahead, False, secondary)
        if position + 1 < call.commandBufferCount:
            apply_all(ahead, secondary.recording.effects)
