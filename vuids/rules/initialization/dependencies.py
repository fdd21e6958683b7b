"""Extensions that need others."""

import re
from collections.abc import Collection, Iterator

from ... import Array, Findings, checks, show, vk
from ...api.facts import listed_extensions
from ...generated.capabilities import DEPENDENCIES, DEVICE_EXTENSIONS, EXTENSIONS, VERSIONS
from ...knowledge.capabilities import versions_up_to, with_predecessors


def _holds(tokens: Iterator[str], available: Collection[str]) -> bool:
    """Evaluate an expression of the registry: "+" is and, "," is or, and they bind alike, from the left."""
    result, operator = True, "+"
    for token in tokens:
        if token == ")":
            break
        if token in "+,":
            operator = token
        else:
            operand = _holds(tokens, available) if token == "(" else token in available or "::" in token
            result = result and operand if operator == "+" else result or operand
    return result


def _unmet(identifier: str, names: Array[str], available: set[str]) -> Findings:
    for i, name in enumerate(names):
        needs = DEPENDENCIES.get(name, "")
        if not _holds(iter(re.findall(r"[\w:]+|\S", needs)), available):
            in_words = needs.replace("+", " and ").replace(",", " or ")
            missing = ", ".join(dict.fromkeys(each for each in re.findall(r"\w+", needs) if each not in available))
            yield identifier, f"{show(names)[i]} needs {in_words}; not enabled: {missing}"


@checks
def instance_extensions(call: vk.vkCreateInstance) -> Findings:
    names, application = call.pCreateInfo.ppEnabledExtensionNames, call.pCreateInfo.pApplicationInfo
    versions = versions_up_to(application.apiVersion if application else 0)
    yield from _unmet("ppEnabledExtensionNames-01388", names, with_predecessors({*names, *versions}))


@checks
def device_extensions(call: vk.vkCreateDevice) -> Findings:
    names = call.pCreateInfo.ppEnabledExtensionNames
    listed = {name for name in EXTENSIONS if getattr(listed_extensions, name)}
    # A version brings its instance extensions in any case, and the rest only if the device has it too.
    of_instance = with_predecessors(listed) - DEVICE_EXTENSIONS - VERSIONS.keys()
    versions = listed & versions_up_to(call.physicalDevice.api_version)
    yield from _unmet("ppEnabledExtensionNames-01387", names, of_instance | with_predecessors({*names, *versions}))
