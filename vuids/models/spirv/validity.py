"""Whether code is valid SPIR-V for the current device. SPIRV-Tools decides that."""

from __future__ import annotations

from ... import extensions, features
from ...api.caching import rare
from ...api.containers import Set, scratch
from ...api.shader_code import complaint, validate
from ...generated.spirv import KNOWN_EXTENSIONS, NEWEST_VERSION, Capability, Decoration, Op
from ...state.shaders import INVALID, NEWER, SINT, UNASKED, VALID, Shader, Spirv, Words
from .constants import SPECIALIZABLE, has_specialization, signed
from .index import HEADER_WORDS, instructions, key_of_name, key_of_text
from .types import numeric_type_of, opcode_of, width_of

# The first that the device has, with its spv_target_env.
_ENVIRONMENTS = (
    ("VK_VERSION_1_4", 26),
    ("VK_VERSION_1_3", 25),
    ("VK_VERSION_1_2", 23),
    ("VK_KHR_spirv_1_4", 21),
    ("VK_VERSION_1_1", 18),
)
_VULKAN_1_0 = 1
# In the order of `switch_names` in layer/runtime/validator.c, where they follow the relaxed block layout.
_RELAXED_BLOCK_LAYOUT = 1 << 8
_RELAXING_FEATURES = (
    "uniformBufferStandardLayout",
    "scalarBlockLayout",
    "workgroupMemoryExplicitLayoutScalarBlockLayout",
    "maintenance4",
    "maintenance8",
    "maintenance9",
)

_KNOWN_CAPABILITIES = frozenset(value for name, value in vars(Capability).items() if name[0] != "_")
_KNOWN_EXTENSIONS = frozenset(map(key_of_name, KNOWN_EXTENSIONS))
_VERSION_BITS = 0xFFFF00
_COMPOSITES = {
    Op.SpecConstantComposite: Op.ConstantComposite,
    Op.SpecConstantCompositeReplicateEXT: Op.ConstantCompositeReplicateEXT,
}
_SPECIAL = (*SPECIALIZABLE, Op.SpecConstantOp, *_COMPOSITES)


def _environment() -> int:
    for name, environment in _ENVIRONMENTS:
        if getattr(extensions, name):
            return environment
    return _VULKAN_1_0


def _options() -> int:
    options = _environment() | (_RELAXED_BLOCK_LAYOUT if extensions.VK_KHR_relaxed_block_layout else 0)
    for position, feature in enumerate(_RELAXING_FEATURES, 1):
        if getattr(features, feature):
            options |= _RELAXED_BLOCK_LAYOUT << position
    return options


def novelty(module: Spirv) -> int:
    """The place of a declaration that the validator is too old for: 1 for the version, and 0 if there is none."""
    if module.word(1) > NEWEST_VERSION and not module.word(1) & ~_VERSION_BITS:
        return 1
    for place in instructions(module, Op.Extension):
        if key_of_text(module, place, 1) not in _KNOWN_EXTENSIONS:
            return place
    for place in instructions(module, Op.Capability):
        if module.operand(place, 1) not in _KNOWN_CAPABILITIES:
            return place
    return 0


def _ask(words: Words) -> int:
    return validate(words.pairs, words.count, _options())


def verdict_on(module: Spirv) -> int:
    if module.verdict == UNASKED:
        verdict = _ask(module.words)
        module.verdict = NEWER if verdict == INVALID and not module.malformed_at and novelty(module) else verdict
    return module.verdict


def complaint_about(module: Spirv) -> str:
    return complaint(module.words.pairs, module.words.count, _options())


def is_invalid_once_specialized(shader: Shader) -> bool:
    """Only if it was valid before."""
    if shader.verdict == UNASKED:
        _judge_specialized(shader)
    return shader.verdict == INVALID and not novelty(shader.spirv)


@rare
def _judge_specialized(shader: Shader) -> None:
    module = shader.spirv
    if verdict_on(module) == VALID:
        # A group may give a SpecId to constants of which only some become fixed.
        is_unchanged = not has_specialization(module) or Op.DecorationGroup in module.places
        shader.verdict = VALID if is_unchanged else _ask(_specialized(shader))


def complaint_once_specialized(shader: Shader) -> str:
    words = _specialized(shader)
    return complaint(words.pairs, words.count, _options())


def _specialized(shader: Shader) -> Words:
    """The code with each constant whose value is known made a fixed one."""
    module = shader.spirv
    words, place, fixed_composites = scratch(Words), HEADER_WORDS, scratch(Set[int])
    for word in range(HEADER_WORDS):
        words.append(module.word(word))
    while length := module.length(place):
        opcode = module.opcode(place)
        if opcode in _SPECIAL and module.operand(place, 2) in shader.constants:
            _append_scalar(shader, place, words)
        elif not (opcode == Op.Decorate and _numbers_a_fixed_constant(shader, place)):
            is_fixed = opcode in _COMPOSITES and _has_fixed_parts(shader, place, fixed_composites)
            if is_fixed:
                fixed_composites.add(module.operand(place, 2))
            words.append(length << 16 | (_COMPOSITES[opcode] if is_fixed else opcode))
            for word in range(1, length):
                words.append(module.word(place + word))
        place += length
    return words


def _numbers_a_fixed_constant(shader: Shader, decorate: int) -> bool:
    module = shader.spirv
    return module.operand(decorate, 2) == Decoration.SpecId and module.operand(decorate, 1) in shader.constants


def _has_fixed_parts(shader: Shader, place: int, fixed_composites: Set[int]) -> bool:
    module = shader.spirv
    for word in range(3, module.length(place)):
        part = module.operand(place, word)
        if opcode_of(module, part) in _SPECIAL and part not in shader.constants and part not in fixed_composites:
            return False
    return True


def _append_scalar(shader: Shader, place: int, words: Words) -> None:
    module = shader.spirv
    scalar, constant = module.operand(place, 1), module.operand(place, 2)
    value, width = shader.constants[constant], width_of(module, scalar)
    if width == 1:
        words.append(3 << 16 | (Op.ConstantTrue if value else Op.ConstantFalse))
    else:
        words.append((5 if width > 32 else 4) << 16 | Op.Constant)
    words.append(scalar)
    words.append(constant)
    if width > 1:
        words.append(signed(value, width) if numeric_type_of(module, scalar) == SINT else value)
    if width > 32:
        words.append(value >> 32)
