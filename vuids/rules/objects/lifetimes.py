"""Objects that should have ended before their parent."""

from collections.abc import Iterator

from ... import Findings, checks, vk
from ...api.containers import Set, scratch
from ...generated.commands import HANDLES
from ...state import Object

# What is retrieved, not created, needs no destruction. Nor do the layer's own objects.
RETRIEVED = ("VkPhysicalDevice", "VkQueue", "VkDisplayKHR", "Spirv", "Shader", "EmbeddedSampler")
EXAMPLES = 3
TYPES = tuple(sorted(HANDLES))
PLACES = {handle_type: place for place, handle_type in enumerate(TYPES)}


def _leaked(owner: Object) -> Iterator[Object]:
    """A device counts as a child of the instance."""
    for child in owner.children(Object):
        if child.handle_type not in RETRIEVED:
            yield child
    for child in owner.children(Object):
        if child.handle_type in RETRIEVED:
            yield from (each for each in child.children(Object) if each.handle_type not in RETRIEVED)


def _about_leaks(owner: Object, handle_type: str) -> str:
    leaked = [each for each in _leaked(owner) if each.handle_type == handle_type][::-1]
    examples = ", ".join(map(str, leaked[:EXAMPLES])) + ", ..." * (len(leaked) > EXAMPLES)
    return f"{len(leaked)} {handle_type} of {owner} must be destroyed first: {examples}"


def _has_no_children(identifier: str, owner: Object) -> Findings:
    """One finding for each type."""
    leaked = scratch(Set[int])
    for child in _leaked(owner):
        leaked.add(PLACES[child.handle_type])
    for place, handle_type in enumerate(TYPES):
        if place in leaked:
            yield identifier, _about_leaks(owner, handle_type)


@checks
def device_has_no_children(call: vk.vkDestroyDevice) -> Findings:
    if call.device:
        yield from _has_no_children("device-05137", call.device)


@checks
def instance_has_no_children(call: vk.vkDestroyInstance) -> Findings:
    if call.instance:
        yield from _has_no_children("instance-00629", call.instance)
