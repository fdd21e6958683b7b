"""Finds the instructions of one kind that an entry point reaches, without walking its code again."""

from __future__ import annotations

from collections.abc import Iterator

from ...api.containers import Set, scratch
from ...generated.spirv import RESULT_WORD, Op
from ...state.shaders import Shader, Spirv
from .index import instructions
from .walk import instructions_in


def block_of(module: Spirv, place: int) -> int:
    """The place of the last label before an instruction, or 0."""
    if Op.Label not in module.places:
        return 0
    labels = module.places[Op.Label]
    low, high = 0, len(labels) & 0xFFFFFFFF
    while low < high:
        middle = (low + high) >> 1 & 0xFFFFFFFF
        if labels[middle] < place:
            low = (middle + 1) & 0xFFFFFFFF
        else:
            high = middle
    return labels[low - 1] if low else 0


def reached(shader: Shader, opcode: int) -> Iterator[int]:
    for place in instructions(shader.spirv, opcode):
        if block_of(shader.spirv, place) in shader.blocks:
            yield place


def first_reached(shader: Shader, opcode: int) -> int:
    """Its place, or 0."""
    for place in reached(shader, opcode):
        return place
    return 0


def types_in_use(shader: Shader, opcode: int) -> Set[int]:
    """The places of the types of one kind that its instructions give. It walks the code only if there are any."""
    module, found = shader.spirv, scratch(Set[int])
    if opcode in module.places:
        for place in instructions_in(shader):
            if RESULT_WORD.get(module.opcode(place), 0) == 2:
                declared = module.definition(module.operand(place, 1))
                if module.opcode(declared) == opcode:
                    found.add(declared)
    return found
