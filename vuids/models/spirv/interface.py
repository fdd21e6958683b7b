"""Lays out an entry point's inputs and outputs by location, and lists its built-ins."""

from __future__ import annotations

from collections.abc import Iterator

from ...api.containers import List, Set, scratch
from ...api.records import Row
from ...generated.spirv import BuiltIn, Decoration, ExecutionModel, Op, StorageClass
from ...state.shaders import UNKNOWN, Shader, Spirv
from .constants import length_of
from .descriptors import WHOLE_VARIABLE, member_key
from .index import bytes_of_text, decoration, is_decorated
from .types import (
    is_array,
    member_count,
    member_type,
    numeric_type_of,
    opcode_of,
    operand_of,
    scalar_of,
    type_of_variable,
    vector_size_of,
    width_of,
    without_arrays,
)

_MOST_PARTS = 8192  # far more than any device has locations
_COMPONENTS = 4
_ARRAYED_INPUTS = (ExecutionModel.TessellationControl, ExecutionModel.TessellationEvaluation, ExecutionModel.Geometry)
_ARRAYED_OUTPUTS = (ExecutionModel.TessellationControl, ExecutionModel.MeshEXT, ExecutionModel.MeshNV)
_NEVER_ARRAYED = (BuiltIn.TessLevelOuter, BuiltIn.TessLevelInner, BuiltIn.PrimitiveIndicesNV)


class PendingType(Row):
    """A type within an input or output that is still to be laid out."""

    type: int
    location: int  # UNKNOWN: right after the part before
    component: int
    repeats: int
    per_primitive: bool


class Flattening(Row):
    steps: int
    parts: List[PendingType]


def interface_of(shader: Shader) -> Iterator[int]:
    """The variables that its OpEntryPoint lists."""
    module = shader.spirv
    name_length = sum(1 for _ in bytes_of_text(module, shader.entry_point, 3)) & 0xFFFFFFFF
    for word in range(4 + name_length // 4, module.length(shader.entry_point)):
        yield module.operand(shader.entry_point, word)


def describe_interface(shader: Shader) -> None:
    module = shader.spirv
    seen, work = scratch(Set[int]), scratch(Flattening)
    for variable in interface_of(shader):
        storage = module.variables.get(variable, StorageClass.Function)
        if storage in (StorageClass.Input, StorageClass.Output) and variable not in seen:
            seen.add(variable)
            _describe(shader, work, variable, storage == StorageClass.Output)


def _has_room(shader: Shader, work: Flattening, parts: int) -> bool:
    work.steps += parts
    shader.interface_is_partial |= work.steps > _MOST_PARTS
    return work.steps <= _MOST_PARTS


def _applies(module: Spirv, variable: int, kind: int) -> bool:
    """Compilers decorate a block's variable, or each of its members."""
    block = without_arrays(module, type_of_variable(module, variable))
    return is_decorated(module, variable, kind) or is_decorated(module, block, kind, 0)


def _is_arrayed(shader: Shader, variable: int, is_output: bool) -> bool:
    """Whether its outermost array only counts vertices or primitives."""
    module = shader.spirv
    if (
        _applies(module, variable, Decoration.Patch)
        or decoration(module, variable, Decoration.BuiltIn) in _NEVER_ARRAYED
    ):
        return False
    if is_output:
        return shader.model in _ARRAYED_OUTPUTS
    return shader.model in _ARRAYED_INPUTS or _applies(module, variable, Decoration.PerVertexKHR)


def _describe(shader: Shader, work: Flattening, variable: int, is_output: bool) -> None:
    module = shader.spirv
    declared = type_of_variable(module, variable)
    is_arrayed = is_array(module, declared) and _is_arrayed(shader, variable, is_output)
    own = operand_of(module, declared, 2) if is_arrayed else declared
    if is_decorated(module, variable, Decoration.BuiltIn):
        _add_built_in(shader, variable, is_output, own, WHOLE_VARIABLE)
    elif is_decorated(module, own, Decoration.BuiltIn, 0):
        if _has_room(shader, work, member_count(module, own)):
            for member in range(member_count(module, own)):
                _add_built_in(shader, variable, is_output, own, member)
    elif _applies(module, variable, Decoration.PerTaskNV) or _applies(module, variable, Decoration.PerViewNV):
        shader.interface_is_partial = True
    else:
        _lay_out(shader, work, variable, is_output, own)


def _add_built_in(shader: Shader, variable: int, is_output: bool, own: int, member: int) -> None:
    module, is_member = shader.spirv, member != WHOLE_VARIABLE
    which = (
        decoration(module, own, Decoration.BuiltIn, member)
        if is_member
        else decoration(module, variable, Decoration.BuiltIn)
    )
    built_in = shader.built_in_outputs.add(which) if is_output else shader.built_in_inputs.add(which)
    built_in.variable, built_in.type = variable, member_type(module, own, member) if is_member else own
    built_in.length = length_of(shader, built_in.type)
    if is_member:
        for part in (member, WHOLE_VARIABLE):
            if usage := shader.members.get(member_key(variable, part)):
                built_in.uses, built_in.place = built_in.uses | usage.uses, built_in.place or usage.place
    elif usage := shader.variables.get(variable):
        built_in.uses, built_in.place = usage.uses, usage.place


def _push(work: Flattening, of_type: int, location: int, component: int, repeats: int, per_primitive: bool) -> None:
    part = work.parts.add()
    part.type, part.location, part.repeats, part.per_primitive = of_type, location, repeats, per_primitive
    part.component = component if component < _COMPONENTS else 0


def _lay_out(shader: Shader, work: Flattening, variable: int, is_output: bool, own: int) -> None:
    """Depth first, with a stack in place of recursion."""
    module = shader.spirv
    parts, location = work.parts, decoration(module, variable, Decoration.Location)
    parts.clear()
    _push(
        work,
        own,
        UNKNOWN,
        decoration(module, variable, Decoration.Component),
        1,
        is_decorated(module, variable, Decoration.PerPrimitiveEXT),
    )
    while parts and _has_room(shader, work, 1):
        top = parts[-1]
        of_type, component, per_primitive = top.type, top.component, top.per_primitive
        if top.location != UNKNOWN:
            location = top.location
        top.location, top.repeats = UNKNOWN, top.repeats - 1
        if not top.repeats:
            parts.pop()
        if opcode_of(module, of_type) == Op.TypeStruct:
            _push_members(shader, work, of_type, per_primitive)
        elif repeats := _repeats(shader, of_type):
            _push(work, operand_of(module, of_type, 2), UNKNOWN, component, repeats, per_primitive)
        elif location != UNKNOWN and 0 < vector_size_of(module, of_type) <= _COMPONENTS:
            location = _add_vector(shader, variable, is_output, of_type, location, component, per_primitive)
        else:
            shader.interface_is_partial = True
            return


def _repeats(shader: Shader, of_type: int) -> int:
    """The elements of an array or the columns of a matrix; 0 for anything else, or if that is not known."""
    module = shader.spirv
    count = (
        operand_of(module, of_type, 3) if opcode_of(module, of_type) == Op.TypeMatrix else length_of(shader, of_type)
    )
    return 0 if count == UNKNOWN else count


def _push_members(shader: Shader, work: Flattening, structure: int, per_primitive: bool) -> None:
    module = shader.spirv
    count = member_count(module, structure)
    for position in range(count if _has_room(shader, work, count) else 0):
        member = (count - 1 - position) & 0xFFFF
        _push(
            work,
            member_type(module, structure, member),
            decoration(module, structure, Decoration.Location, member),
            decoration(module, structure, Decoration.Component, member),
            1,
            per_primitive or is_decorated(module, structure, Decoration.PerPrimitiveEXT, member),
        )


def _add_vector(
    shader: Shader, variable: int, is_output: bool, vector: int, location: int, component: int, per_primitive: bool
) -> int:
    """Gives the location after it."""
    module = shader.spirv
    scalar, usage = scalar_of(module, vector), shader.variables.get(variable)
    left = vector_size_of(module, vector) * (2 if width_of(module, scalar) > 32 else 1)
    index = decoration(module, variable, Decoration.Index)
    while left > 0:
        varying = shader.outputs.add() if is_output else shader.inputs.add()
        varying.variable, varying.location, varying.component = variable, location, component
        varying.components = min(left, _COMPONENTS - component)
        varying.numeric_type, varying.width = numeric_type_of(module, scalar), width_of(module, scalar)
        varying.vector_size, varying.index = vector_size_of(module, vector), 0 if index == UNKNOWN else index
        varying.patch, varying.per_primitive = _applies(module, variable, Decoration.Patch), per_primitive
        varying.uses = usage.uses if usage else 0
        left, location, component = left - varying.components, location + 1, 0
    return location & UNKNOWN
