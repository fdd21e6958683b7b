"""Finds, for each structure, the plainest way in which a command takes it."""

import functools
import heapq
import itertools
from typing import NamedTuple

from .structures import registry

# A route avoids these where it can: the loader reads their arguments itself, or they need much preparation.
_COSTLY = ("vkCreateInstance", "vkCreateDevice", "vkCreateGraphicsPipelines")


class Step(NamedTuple):
    member: str  # "pNext" leads to a link of the chain
    structure: str


class Route(NamedTuple):
    command: str
    steps: tuple = ()
    is_output: bool = False

    @property
    def is_chained(self):
        return bool(self.steps) and self.steps[-1].member == "pNext"


def _onward(route, name):
    """Each next step, with its cost, and whether it leads into an output."""
    command = registry.commands.get(name)
    for member in command.params if command else registry.structs[name].members:
        for structure in member.valid_structs or (member.type,):
            if structure in registry.structs and member.name != "pNext":
                written = route.is_output or bool(command and member.is_output)
                yield Step(member.name, structure), 1 if member.auto_validity else 100, written
    for link in () if command else registry.structs[name].extended_by:
        yield Step("pNext", link), 2, route.is_output
    if name == "vkRegisterObjectsNVX":  # it takes every kind of entry as a pointer to their common beginning
        entries = (each for each in registry.structs if each.startswith("VkObjectTable") and each.endswith("EntryNVX"))
        yield from ((Step("ppObjectTableEntries", each), 100, False) for each in entries)


@functools.cache
def _routes():
    """Structure -> its cheapest routes, one for each of chained or not, and input or output."""
    order, found = itertools.count(), {}
    pending = []
    for name, command in registry.commands.items():
        cost = 50 * (name in _COSTLY) + 20 * (not registry.is_device_level(registry.dispatcher(command)))
        heapq.heappush(pending, (cost, next(order), Route(name), name))
    while pending:
        cost, _, route, name = heapq.heappop(pending)
        kinds = found.setdefault(name, {})
        if kinds.setdefault((route.is_output, route.is_chained), route) is route:
            for step, more, is_output in _onward(route, name):
                longer = Route(route.command, (*route.steps, step), is_output)
                heapq.heappush(pending, (cost + more, next(order), longer, step.structure))
    return found


def route_to(owner, *, unchained=False, as_input=True):
    """The cheapest, and with `as_input` an input where there is one. A command's route has no steps."""
    routes = [route for route in _routes().get(owner, {}).values() if not (unchained and route.is_chained)]
    return min(routes, key=lambda route: as_input and route.is_output, default=None)
