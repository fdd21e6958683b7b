"""Objects that should have ended before their parent."""

from ... import Findings, checks, vk
from ...state import Object

# What is retrieved, not created, needs no destruction. Nor do the layer's own objects.
RETRIEVED = ("VkPhysicalDevice", "VkQueue", "VkDisplayKHR", "Spirv", "Shader")
EXAMPLES = 3


def _report(identifier: str, owner: Object) -> Findings:
    """One finding for each type. A device counts as a child of the instance."""
    children = list(owner.children(Object))
    children += [each for child in children if child.handle_type in RETRIEVED for each in child.children(Object)]
    by_type: dict[str, list[Object]] = {}
    for child in reversed(children):
        if child.handle_type not in RETRIEVED:
            by_type.setdefault(child.handle_type, []).append(child)
    for handle_type, leaked in sorted(by_type.items()):
        examples = ", ".join(map(str, leaked[:EXAMPLES])) + ", ..." * (len(leaked) > EXAMPLES)
        yield identifier, f"{len(leaked)} {handle_type} of {owner} must be destroyed first: {examples}"


@checks
def device_has_no_children(call: vk.vkDestroyDevice) -> Findings:
    if call.device and any(child.handle_type not in RETRIEVED for child in call.device.children(Object)):
        yield from _report("device-05137", call.device)


@checks
def instance_has_no_children(call: vk.vkDestroyInstance) -> Findings:
    if call.instance and any(
        child.handle_type not in RETRIEVED or any(each.handle_type not in RETRIEVED for each in child.children(Object))
        for child in call.instance.children(Object)
    ):
        yield from _report("instance-00629", call.instance)
