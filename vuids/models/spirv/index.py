"""The one pass over a module's words, and the look-ups that it makes possible."""

from __future__ import annotations

from collections.abc import Iterator

from ...generated.spirv import IMPLIED_CAPABILITIES, RESULT_WORD, BuiltIn, Decoration, Op, StorageClass
from ...knowledge.digests import SEED, mixed
from ...state.shaders import UNKNOWN, Spirv

HEADER_WORDS = 5

_WHOLE = 0xFFFF  # in place of a member's number
# All that a group of decorations is searched for.
_DECORATIONS = tuple(sorted({value for name, value in vars(Decoration).items() if name[0] != "_"}))


def _with_implied(capability: int) -> set[int]:
    return {capability}.union(*map(_with_implied, IMPLIED_CAPABILITIES.get(capability, ())))


_IMPLIED = {capability: tuple(sorted(_with_implied(capability))) for capability in IMPLIED_CAPABILITIES}


def key_of_name(name: str) -> int:
    """What `key_of_text` gives for it."""
    key = SEED
    for byte in name.encode():
        key = mixed(key, byte)
    return key


def bytes_of_text(module: Spirv, place: int, first: int) -> Iterator[int]:
    """Of the string that starts at a word of an instruction."""
    for position in range(4 * first, 4 * module.length(place)):
        byte = module.word(place + position // 4) >> position % 4 * 8 & 0xFF
        if not byte:
            return
        yield byte


def key_of_text(module: Spirv, place: int, first: int) -> int:
    key = SEED
    for byte in bytes_of_text(module, place, first):
        key = mixed(key, byte)
    return key


def instructions(module: Spirv, opcode: int) -> Iterator[int]:
    """The places of all with one opcode, in order, whichever entry point they belong to."""
    if opcode in module.places:
        yield from module.places[opcode]


def _key(target: int, member: int, kind: int) -> int:
    return (target & 0xFFFFFFFF) << 32 | (member & 0xFFFF) << 16 | kind & 0xFFFF


def decoration(module: Spirv, target: int, kind: int, member: int = _WHOLE) -> int:
    """The first operand of a decoration; 0 if it has none, and UNKNOWN if the target is not so decorated."""
    return module.decorations.get(_key(target, member, kind), UNKNOWN)


def is_decorated(module: Spirv, target: int, kind: int, member: int = _WHOLE) -> bool:
    return _key(target, member, kind) in module.decorations


def build(module: Spirv) -> None:
    _find_instructions(module)
    for place in instructions(module, Op.Capability):
        module.capabilities.add(module.operand(place, 1))
        for implied in _IMPLIED.get(module.operand(place, 1), ()):
            module.capabilities.add(implied)
    for opcode in (Op.Variable, Op.UntypedVariableKHR):
        for place in instructions(module, opcode):
            if module.operand(place, 3) != StorageClass.Function:
                module.variables[module.operand(place, 2)] = module.operand(place, 3)
    _find_decorations(module)
    for place in instructions(module, Op.TypeStruct):
        _find_last_member(module, place)


def _find_instructions(module: Spirv) -> None:
    place = HEADER_WORDS
    while place < module.words.count:
        head = module.word(place)
        opcode, length = head & 0xFFFF, head >> 16
        if not length or place + length > module.words.count:
            module.malformed_at = place
            return
        module.places.add(opcode).append(place)
        result_word = RESULT_WORD.get(opcode, 0)
        if 0 < result_word < length and (result := module.word(place + result_word)):
            module.definitions[result] = place
        place = (place + length) & UNKNOWN


def _find_decorations(module: Spirv) -> None:
    for opcode in (Op.Decorate, Op.DecorateId):
        for place in instructions(module, opcode):
            target, kind, value = module.operand(place, 1), module.operand(place, 2), module.operand(place, 3)
            module.decorations[_key(target, _WHOLE, kind)] = value
            if kind == Decoration.BuiltIn and value == BuiltIn.WorkgroupSize:
                module.workgroup_size = target
    for place in instructions(module, Op.MemberDecorate):
        key = _key(module.operand(place, 1), module.operand(place, 2), module.operand(place, 3))
        module.decorations[key] = module.operand(place, 4)
    for place in instructions(module, Op.GroupDecorate):
        for word in range(2, module.length(place)):
            _apply_group(module, module.operand(place, 1), module.operand(place, word), _WHOLE)
    for place in instructions(module, Op.GroupMemberDecorate):
        for word in range(2, module.length(place), 2):
            _apply_group(module, module.operand(place, 1), module.operand(place, word), module.operand(place, word + 1))


def _apply_group(module: Spirv, group: int, target: int, member: int) -> None:
    for kind in _DECORATIONS:
        if is_decorated(module, group, kind):
            module.decorations[_key(target, member, kind)] = decoration(module, group, kind)


def _find_last_member(module: Spirv, place: int) -> None:
    structure, highest = module.operand(place, 1), 0
    for member in range(max(module.length(place), 2) - 2):
        if (offset := decoration(module, structure, Decoration.Offset, member)) >= highest:
            module.last_members[structure], highest = member, offset
