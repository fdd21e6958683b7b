"""Which queue families may use the resources that are shared concurrently."""

from ... import Findings, checks, vk
from ...knowledge.submitted_commands import shown_in, submitted_by
from ...state import Buffer, CommandBuffer, Image, Object


def _excludes(resource: Buffer | Image | None, family: int) -> bool:
    return resource is not None and resource.concurrent and not any(each == family for each in resource.families)


def _unshared(commands: CommandBuffer, family: int) -> Object | None:
    """A resource that its commands use, and that is shared among other families only."""
    for used in commands.recording.references:
        if _excludes(used.to(Buffer), family) or _excludes(used.to(Image), family):
            return used
    return None


@checks
def concurrent_resources(call: vk.vkQueueSubmit) -> Findings:
    family = call.queue.family
    for position, commands in enumerate(submitted_by(call)):
        resource = _unshared(commands, family)
        for secondary in commands.recording.secondaries:
            resource = resource or _unshared(secondary, family)
        if resource:
            yield (
                "pSubmits-04626",
                f"{shown_in(call, position)} uses {resource}, whose pQueueFamilyIndices "
                f"do not include the family of {call.queue} ({family})",
            )
