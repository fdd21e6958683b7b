"""What a guard tells Python about a call, so that only the rules that have something to say are run."""

from __future__ import annotations

import importlib
from typing import NamedTuple

from .. import vuids
from ..vuids.api.context import Invocation
from ..vuids.api.native import WORD, native
from ..vuids.api.registration import CHECK, Rule, registered
from .bridge import runtime
from .numbering import module_number, rule_number

# As in pv_handover.
_MAX_OBJECTORS, _MAX_SIGHTINGS = 32, 64
_OBJECTOR_COUNT, _SIGHTING_COUNT, _OBJECTORS = range(3)
_SIGHTINGS = _OBJECTORS + _MAX_OBJECTORS


class Sighting(NamedTuple):
    structure: int  # its `structure_number`
    address: int


def objectors(call: Invocation) -> frozenset[int] | None:
    """The numbers of the checks that Python must run, or None if they are too many to tell."""
    first = runtime.pv_handover_of(call.address) // WORD
    count = native.words[first + _OBJECTOR_COUNT]
    return None if count > _MAX_OBJECTORS else frozenset(native.words[first + _OBJECTORS : first + _OBJECTORS + count])


def sightings(call: Invocation) -> list[Sighting]:
    """Where the guard has met the structures that a team's rules are attached to, as many as there was room for."""
    first = runtime.pv_handover_of(call.address) // WORD
    count = min(native.words[first + _SIGHTING_COUNT], _MAX_SIGHTINGS)
    words = native.words[first + _SIGHTINGS : first + _SIGHTINGS + 2 * count]
    return list(map(Sighting, words[::2], words[1::2]))


def checks_among(numbers: frozenset[int], owner: str) -> list[Rule]:
    from ..vuids.generated.index import MODULES_OF_OWNER

    modules = {number >> 16 for number in numbers}
    for module in MODULES_OF_OWNER.get(owner, ()) if modules else ():
        if module_number(module) in modules:
            importlib.import_module(module, vuids.__name__)
    return [rule for rule in registered.get((owner, CHECK), ()) if rule.is_built_in and rule_number(rule) in numbers]
