"""Points into a shader, for messages. Call these inside an f-string, which a guard leaves out."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator

from ...generated.spirv import Debug, Op
from ...state.shaders import Shader, Spirv
from .index import bytes_of_text, instructions
from .types import operand_of, type_of_variable, without_arrays

_DEBUG_INFORMATION = "NonSemantic.Shader.DebugInfo."
_LONGEST_TEXT = 400


def text_at(module: Spirv, place: int, first: int) -> str:
    data = bytes(byte for _, byte in zip(range(_LONGEST_TEXT), bytes_of_text(module, place, first), strict=False))
    return data.decode(errors="surrogateescape")


def name_in(namespace: type, value: int) -> str:
    """`name_in(Capability, 11)` is "Int64"."""
    return next((name for name, each in vars(namespace).items() if each == value), str(value))


def entry_point_of(shader: Shader) -> str:
    return f'entry point "{text_at(shader.spirv, shader.entry_point, 3)}"'


def in_shader(shader: Shader, variable: int = 0, place: int = 0) -> str:
    """As `"albedo" in entry point "main" (lit.frag:12)`. The line is that of the place, or else of the first use."""
    module, usage = shader.spirv, shader.variables.get(variable)
    line = line_of(module, place or (usage.place if usage else 0)) or _line_of_declaration(module, variable)
    subject = f"{name_of(module, variable)} in " if variable else ""
    return f"{subject}{entry_point_of(shader)}" + (f" ({line})" if line else "")


def name_of(module: Spirv, identifier: int) -> str:
    """In quotes, or else its number. A block that has no name of its own goes by that of its type."""
    is_variable = identifier in module.variables
    for named in (identifier, without_arrays(module, type_of_variable(module, identifier)) if is_variable else 0):
        for place in instructions(module, Op.Name):
            if module.operand(place, 1) == named and (name := text_at(module, place, 2)):
                return f'"{name}"'
    declaration = _declaration(module, identifier)
    name = _string(module, module.operand(declaration, 5))
    return f'"{name}"' if name else f"%{identifier}"


def line_of(module: Spirv, place: int) -> str:
    """The file and line that an instruction was compiled from, or "" if the module does not say."""
    label = next(_backwards(module, Op.Label, place, 0), 0)
    sets = _debug_sets(module)
    for each in _backwards(module, Op.ExtInst, place, label) if sets else ():
        if module.operand(each, 3) in sets and module.operand(each, 4) in (Debug.Line, Debug.NoLine):
            return _debug_line(module, module.operand(each, 5), module.operand(each, 6))
    start = next(_backwards(module, Op.NoLine, place, label), label)
    if line := next(_backwards(module, Op.Line, place, start), 0):
        return f"{_string(module, module.operand(line, 1))}:{module.operand(line, 2)}"
    return ""


def _backwards(module: Spirv, opcode: int, before: int, after: int) -> Iterator[int]:
    if opcode in module.places:
        places = module.places[opcode]
        for position in reversed(range(bisect_left(places, after), bisect_left(places, before))):
            yield places[position]


def _string(module: Spirv, identifier: int) -> str:
    return text_at(module, module.definition(identifier), 2)


def _debug_sets(module: Spirv) -> set[int]:
    imports = instructions(module, Op.ExtInstImport)
    return {module.operand(place, 1) for place in imports if text_at(module, place, 2).startswith(_DEBUG_INFORMATION)}


def _debug_line(module: Spirv, source: int, line: int) -> str:
    return f"{_string(module, operand_of(module, source, 5))}:{operand_of(module, line, 3)}" if source else ""


def _declaration(module: Spirv, variable: int) -> int:
    """The place of its DebugGlobalVariable."""
    sets = _debug_sets(module)
    for place in instructions(module, Op.ExtInst) if sets and variable else ():
        is_declaration = module.operand(place, 3) in sets and module.operand(place, 4) == Debug.GlobalVariable
        if is_declaration and module.operand(place, 12) == variable:
            return place
    return 0


def _line_of_declaration(module: Spirv, variable: int) -> str:
    place = _declaration(module, variable)
    return _debug_line(module, module.operand(place, 7), module.operand(place, 8))
