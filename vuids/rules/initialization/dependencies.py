"""Extensions that need others."""

import re
from collections.abc import Iterator

from ... import Array, Findings, checks, show, vk
from ...api.containers import scratch
from ...api.facts import fact
from ...generated.capabilities import DEPENDENCIES, EXTENSIONS
from ...knowledge.capabilities import add_names, add_versions, includes, with_predecessors
from ...knowledge.fact_tables import INTERFACES
from ...state.devices import Capabilities

Ways = tuple[tuple[int, ...], ...]  # each a list of slots, all of which must be there


def _ways(tokens: Iterator[str]) -> Ways:
    """Multiply out an expression of the registry: "+" is and, "," is or, and they bind alike, from the left."""
    result: Ways = ((),)
    operator = "+"
    for token in tokens:
        if token == ")":
            break
        if token in "+,":
            operator = token
            continue
        operand = _ways(tokens) if token == "(" else ((),) if "::" in token else ((EXTENSIONS.get(token, 0),),)
        result = tuple(a + b for a in result for b in operand) if operator == "+" else result + operand
    return result


WAYS = {name: _ways(iter(re.findall(r"[\w:]+|\S", needs))) for name, needs in DEPENDENCIES.items()}


def _about_needs(name: str, available: Capabilities) -> str:
    needs = DEPENDENCIES[name]
    missing = ", ".join(dict.fromkeys(each for each in re.findall(r"\w+", needs) if each not in available))
    return f"{needs.replace('+', ' and ').replace(',', ' or ')}; not enabled: {missing}"


def _unmet(identifier: str, names: Array[str], available: Capabilities) -> Findings:
    for i, name in enumerate(names):
        if not any(all(slot in available.slots for slot in way) for way in WAYS.get(name, ((),))):
            yield identifier, f"{show(names)[i]} needs {_about_needs(name, available)}"


@checks
def instance_extensions(call: vk.vkCreateInstance) -> Findings:
    names, application = call.pCreateInfo.ppEnabledExtensionNames, call.pCreateInfo.pApplicationInfo
    listed = scratch(Capabilities)
    add_names(listed, names)
    add_versions(listed, application.apiVersion if application else 0)
    yield from _unmet("ppEnabledExtensionNames-01388", names, with_predecessors(listed))


@checks
def device_extensions(call: vk.vkCreateDevice) -> Findings:
    names, listed = call.pCreateInfo.ppEnabledExtensionNames, scratch(Capabilities)
    add_names(listed, names)
    for each in INTERFACES:
        if fact(each.listed_slot) and includes(call.physicalDevice.api_version, each.version):
            listed.slots.add(each.slot)
    available = with_predecessors(listed)
    # A version brings its instance extensions in any case, and the rest only if the device has it too.
    for each in INTERFACES:
        if fact(each.slot) and not each.of_device and not each.version:
            available.slots.add(each.slot)
    yield from _unmet("ppEnabledExtensionNames-01387", names, available)
