"""Walks an entry point's blocks, through its calls, and notes what they do with each variable."""

from __future__ import annotations

from collections.abc import Iterator

from ...api.containers import scratch
from ...generated.spirv import ID_WORDS, Glsl, Op, StorageClass
from ...knowledge.digests import SEED, mixed
from ...state.shaders import (
    AS_MATRIX,
    AS_WEIGHTS,
    BOX_FILTERED,
    GATHERED,
    PROCESSED,
    READ,
    SAMPLED,
    UNKNOWN,
    USED,
    WEIGHTED,
    WRITTEN,
    Shader,
    ShaderDescriptor,
    Spirv,
)
from .accesses import ACCESSES, uses_of_image_operands
from .constants import value_of
from .descriptors import WHOLE_VARIABLE, describe_descriptor, member_key, note_member
from .index import instructions, key_of_name, key_of_text
from .sources import NO_INDEX, OPAQUE_STORAGE, Source, Walk, source_of
from .types import is_array, opcode_of, type_of, type_of_variable, vector_size_of, width_of

# Beyond so many times the module's size, calls are followed without their arguments, which keeps the walk linear.
_EFFORT = 16
_LAST_BIT = 31  # of a mask of ID_WORDS
GLSL = key_of_name("GLSL.std.450")
_WITH_MEMBERS = (StorageClass.Input, StorageClass.Output, StorageClass.PushConstant)
_BLOCK_ENDS = (Op.Label, Op.Function, Op.FunctionEnd)
# What they do with the pointer in which word.
_GLSL_ACCESSES = {
    Glsl.InterpolateAtCentroid: (5, READ),
    Glsl.InterpolateAtSample: (5, READ),
    Glsl.InterpolateAtOffset: (5, READ),
    Glsl.Modf: (6, WRITTEN),
    Glsl.Frexp: (6, WRITTEN),
}


def instructions_of_block(module: Spirv, label: int) -> Iterator[int]:
    """The places after that of a label, or of an OpFunction."""
    place = (label + module.length(label)) & UNKNOWN
    while module.length(place) and module.opcode(place) not in _BLOCK_ENDS:
        yield place
        place = (place + module.length(place)) & UNKNOWN


def instructions_in(shader: Shader) -> Iterator[int]:
    """The places of all that it can reach, in no particular order."""
    for label in shader.blocks:
        yield from instructions_of_block(shader.spirv, label)


def note_uses(shader: Shader) -> None:
    module = shader.spirv
    walk = scratch(Walk)
    walk.shader = shader
    for place in instructions(module, Op.ExtInstImport):
        if key_of_text(module, place, 2) == GLSL:
            walk.glsl = module.operand(place, 1)
    _enter(walk, module.operand(shader.entry_point, 2), 0)
    for visit in walk.pending:  # grows meanwhile
        _walk_block(walk, visit.place, visit.frame)


def _is_new(walk: Walk, identifier: int, frame: int) -> bool:
    if frame ^ identifier in walk.seen:
        return False
    walk.seen.add(frame ^ identifier)
    return True


def _enter(walk: Walk, function: int, frame: int) -> None:
    module = walk.shader.spirv
    if opcode_of(module, function) != Op.Function or not _is_new(walk, function, frame):
        return
    end = module.definition(function)
    for place in instructions_of_block(module, module.definition(function)):
        walk.steps += 1
        end = place
    _reach(walk, module.operand(end + module.length(end), 1), frame)


def _reach(walk: Walk, label: int, frame: int) -> None:
    module = walk.shader.spirv
    if opcode_of(module, label) == Op.Label and _is_new(walk, label, frame):
        visit = walk.pending.add()
        visit.place, visit.frame = module.definition(label), frame


def _walk_block(walk: Walk, label: int, frame: int) -> None:
    shader, module = walk.shader, walk.shader.spirv
    if frame and walk.steps > _EFFORT * module.words.count:
        _reach(walk, module.operand(label, 1), 0)
        return
    shader.blocks.add(label)
    for place in instructions_of_block(module, label):
        opcode = module.opcode(place)
        walk.steps += module.length(place)
        if opcode == Op.ExtInst:  # others than GLSL's may be debug information, which uses nothing
            _extended_instruction(walk, place, frame)
            continue
        _note_mentions(shader, place)
        if access := ACCESSES.get(opcode):
            mask = module.operand(place, access.image_operands) if access.image_operands else 0
            _access(walk, place, frame, access.word, access.uses | (mask and uses_of_image_operands(mask)))
            if access.uses & PROCESSED & ~BOX_FILTERED:  # it takes a second image
                _access(walk, place, frame, 5, USED | READ | AS_WEIGHTS if access.uses & WEIGHTED else access.uses)
            if access.uses & PROCESSED & ~BOX_FILTERED & ~WEIGHTED:
                _note_matching(walk, place, frame)
        match opcode:
            case Op.CopyMemory | Op.CopyMemorySized:
                _access(walk, place, frame, 2, USED | READ)
            case Op.FunctionCall:
                _call(walk, place, frame)
            case Op.Branch:
                _reach(walk, module.operand(place, 1), frame)
            case Op.BranchConditional:
                _branch(walk, place, frame)
            case Op.Switch:
                _switch(walk, place, frame)


def _branch(walk: Walk, place: int, frame: int) -> None:
    shader, module = walk.shader, walk.shader.spirv
    condition = value_of(shader, module.operand(place, 1))
    if condition != 0:
        _reach(walk, module.operand(place, 2), frame)
    if condition != 1:
        _reach(walk, module.operand(place, 3), frame)


def _switch(walk: Walk, place: int, frame: int) -> None:
    shader, module = walk.shader, walk.shader.spirv
    selector = value_of(shader, module.operand(place, 1))
    width = width_of(module, type_of(module, module.operand(place, 1)))
    literal_words = 2 if width > 32 else 1
    for case in range(max(module.length(place) - 3, 0) // (literal_words + 1)):
        word = 3 + case * (literal_words + 1)
        literal = module.operand(place, word) | (module.operand(place, word + 1) << 32 if width > 32 else 0)
        matches = selector != UNKNOWN and literal & UNKNOWN >> 64 - width == selector
        if matches or selector == UNKNOWN:
            _reach(walk, module.operand(place, word + literal_words), frame)
        if matches:
            return
    _reach(walk, module.operand(place, 2), frame)


def _call(walk: Walk, place: int, frame: int) -> None:
    module = walk.shader.spirv
    called = 0
    function = module.operand(place, 3)
    if walk.steps <= _EFFORT * module.words.count:
        for word in range(4, module.length(place)):
            source = source_of(walk, frame, module.operand(place, word))
            if source.variable:
                called = mixed(called or mixed(SEED, function), word)
                for part in source:
                    called = mixed(called, part)
    if called and called ^ function not in walk.seen:
        _pass_arguments(walk, place, frame, called)
    _enter(walk, function, called)


def _pass_arguments(walk: Walk, call: int, frame: int, called: int) -> None:
    module = walk.shader.spirv
    word = 4
    for place in instructions_of_block(module, module.definition(module.operand(call, 3))):
        walk.steps += 1
        if module.opcode(place) == Op.FunctionParameter:
            source = source_of(walk, frame, module.operand(call, word))
            passed = walk.arguments.add(called ^ module.operand(place, 2))
            passed.variable, passed.first, passed.second, passed.sampler, passed.sampler_index = source
            word += 1


def _extended_instruction(walk: Walk, place: int, frame: int) -> None:
    module = walk.shader.spirv
    if module.operand(place, 3) == walk.glsl and module.operand(place, 4) in _GLSL_ACCESSES:
        word, uses = _GLSL_ACCESSES[module.operand(place, 4)]
        _access(walk, place, frame, word, USED | uses)


def _note_mentions(shader: Shader, place: int) -> None:
    module = shader.spirv
    if id_words := ID_WORDS.get(module.opcode(place), 0):
        for word in range(1, module.length(place)):
            if id_words >> min(word, _LAST_BIT) & 1 and module.word(place + word) in module.variables:
                _note(shader, module.word(place + word), USED, place)


def _note(shader: Shader, variable: int, uses: int, place: int) -> None:
    if variable not in shader.variables:
        shader.variables.add(variable).place = place
        describe_descriptor(shader, variable, place)
        if shader.spirv.variables[variable] == StorageClass.PushConstant:
            shader.push_variable = variable
    shader.variables[variable].uses |= uses
    if descriptor := shader.descriptors.get(variable):
        descriptor.uses |= uses


def _access(walk: Walk, place: int, frame: int, word: int, uses: int) -> None:
    shader, module = walk.shader, walk.shader.spirv
    source = source_of(walk, frame, module.operand(place, word))
    if source.variable not in module.variables:
        return
    storage = module.variables[source.variable]
    if storage in OPAQUE_STORAGE and module.opcode(place) == Op.Load:
        uses = USED  # it loads the descriptor, and nothing of the resource
    is_unconditional = len(shader.blocks) == 1
    if not is_unconditional:
        uses &= ~AS_MATRIX
    _note(shader, source.variable, uses, place)
    if descriptor := shader.descriptors.get(source.variable):
        index = _element(descriptor, source.first)
        descriptor.elements[index] = descriptor.elements.get(index, 0) | uses
        if is_unconditional and uses & (READ | WRITTEN) and not descriptor.is_array:
            note_member(shader, descriptor, source.first)
        if module.opcode(place) == Op.ImageWrite:
            components = vector_size_of(module, type_of(module, module.operand(place, 3)))
            descriptor.written_components = min(descriptor.written_components or components, components)
        if uses & (SAMPLED | GATHERED | PROCESSED):
            _note_sampling(shader, source, index, uses, place)
    elif storage in _WITH_MEMBERS:
        member = source.second if is_array(module, type_of_variable(module, source.variable)) else source.first
        if member != UNKNOWN:
            usage = shader.members.add(member_key(source.variable, WHOLE_VARIABLE if member == NO_INDEX else member))
            usage.uses, usage.place = usage.uses | uses, usage.place or place


def _element(descriptor: ShaderDescriptor, index: int) -> int:
    if not descriptor.is_array:
        return 0
    return UNKNOWN if index == NO_INDEX else index


def _note_sampling(shader: Shader, source: Source, image_index: int, uses: int, place: int) -> None:
    if not (sampler := shader.descriptors.get(source.sampler or source.variable)):
        return
    sampler_index = _element(sampler, source.sampler_index) if source.sampler else image_index
    key = mixed(mixed(mixed(mixed(SEED, source.variable), image_index), sampler.variable), sampler_index)
    sampling = shader.samplings.add(key)
    sampling.image, sampling.image_index = source.variable, image_index
    sampling.sampler, sampling.sampler_index = sampler.variable, sampler_index
    sampling.uses, sampling.place = sampling.uses | uses, sampling.place or place


def _sampler_of(shader: Shader, source: Source) -> tuple[int, int]:
    """Its variable and index; 0 for a variable that is not known."""
    if not (sampler := shader.descriptors.get(source.sampler or source.variable)):
        return 0, UNKNOWN
    return sampler.variable, _element(sampler, source.sampler_index if source.sampler else source.first)


def _note_matching(walk: Walk, place: int, frame: int) -> None:
    shader, module = walk.shader, walk.shader.spirv
    matching = shader.matchings.add()
    matching.place = place
    matching.target, matching.target_index = _sampler_of(shader, source_of(walk, frame, module.operand(place, 3)))
    reference = source_of(walk, frame, module.operand(place, 5))
    matching.reference, matching.reference_index = _sampler_of(shader, reference)
