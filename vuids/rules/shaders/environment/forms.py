"""What no device allows in a module, and SPIRV-Tools lets pass."""

from .... import Findings, limits
from ....api.containers import Set, scratch
from ....generated.spirv import BuiltIn, Capability, Decoration, Dim, ExecutionModel, Op, StorageClass
from ....models.spirv.constants import length_of
from ....models.spirv.index import decoration, instructions, is_decorated
from ....models.spirv.questions import uses_output
from ....models.spirv.reach import reached
from ....models.spirv.types import is_array, opcode_of, operand_of, type_of, type_of_variable, without_arrays
from ....models.spirv.walk import instructions_in
from ....state.shaders import UNKNOWN, Shader, Spirv
from .common import WORD, component_at, instruction, opcodes, where

_DIM_WORD = 3  # of OpTypeImage
_OPAQUE = (Op.TypeImage, Op.TypeSampler, Op.TypeSampledImage)
_READERS = frozenset(opcodes("SampledImage|Image(Sparse)?(Sample|Fetch|Gather|DrefGather|Read|Query).*"))
_LAST_STAGES = (ExecutionModel.Vertex, ExecutionModel.TessellationEvaluation, ExecutionModel.Geometry)


def images(shader: Shader) -> Findings:
    module = shader.spirv
    if Op.TypeImage not in module.places:
        return
    if Capability.InputAttachment in module.capabilities:
        yield from _subpass_reads(shader)
    if any(_is_undefined(module, module.operand(place, 2)) for place in instructions(module, Op.Undef)):
        yield from _undefined_reads(shader)


def _subpass_reads(shader: Shader) -> Findings:
    module = shader.spirv
    for place in reached(shader, Op.ImageRead):
        if operand_of(module, type_of(module, module.operand(place, 3)), _DIM_WORD) != Dim.SubpassData:
            continue
        u, v = component_at(shader, place, 4, 0), component_at(shader, place, 4, 1)
        if UNKNOWN not in (u, v) and (u or v):
            yield (
                "VUID-StandaloneSpirv-SubpassData-04660",
                f"{instruction(shader, place)} reads an input attachment at ({u}, {v}), not at (0, 0)",
            )


def _is_undefined(module: Spirv, value: int) -> bool:
    return opcode_of(module, value) == Op.Undef and opcode_of(module, type_of(module, value)) in _OPAQUE


def _undefined_reads(shader: Shader) -> Findings:
    """One that nothing reads through is harmless, and optimisers may leave it behind."""
    module = shader.spirv
    for place in instructions_in(shader):
        if module.opcode(place) in _READERS and any(_is_undefined(module, module.operand(place, at)) for at in (3, 4)):
            yield (
                "VUID-StandaloneSpirv-OpUndef-12464",
                f"{instruction(shader, place)} takes its image or sampler from OpUndef",
            )


def packed_arrays(shader: Shader) -> Findings:
    """Stages that have an array for their vertices are left out: GLSL allows them one more."""
    if shader.model in (ExecutionModel.Vertex, ExecutionModel.Fragment):
        for varying in shader.inputs:
            if varying.component and _is_packed_twice(shader.spirv, varying.variable):
                yield "VUID-StandaloneSpirv-Execution-10584", f"the input {_packed_twice(shader, varying.variable)}"
                break
    if shader.model in (*_LAST_STAGES, ExecutionModel.Fragment):
        for varying in shader.outputs:
            if varying.component and _is_packed_twice(shader.spirv, varying.variable):
                yield "VUID-StandaloneSpirv-Execution-10585", f"the output {_packed_twice(shader, varying.variable)}"
                break


def _is_packed_twice(module: Spirv, variable: int) -> bool:
    declared = type_of_variable(module, variable)
    if not is_decorated(module, variable, Decoration.Component) or is_decorated(
        module, variable, Decoration.PerVertexKHR
    ):
        return False
    return is_array(module, declared) and is_array(module, operand_of(module, declared, 2))


def _packed_twice(shader: Shader, variable: int) -> str:
    return f"{where(shader, variable)} is an array of arrays, which cannot have a Component"


def viewports(shader: Shader) -> Findings:
    module = shader.spirv
    if Capability.ShaderViewportMaskNV not in module.capabilities:
        return
    has_index, has_mask = uses_output(shader, BuiltIn.ViewportIndex), uses_output(shader, BuiltIn.ViewportMaskNV)
    if has_index and has_mask:
        yield "VUID-StandaloneSpirv-ViewportMaskNV-04674", f"{where(shader)} uses both ViewportIndex and ViewportMaskNV"
    for variable in shader.variables:
        if not is_decorated(module, variable, Decoration.ViewportRelativeNV):
            continue
        shown = f"{where(shader, variable)} is ViewportRelativeNV"
        if decoration(module, variable, Decoration.BuiltIn) != BuiltIn.Layer or shader.model not in _LAST_STAGES:
            yield (
                "VUID-StandaloneSpirv-ViewportRelativeNV-04672",
                f"{shown}, which is for the Layer of a vertex, tessellation evaluation or geometry shader",
            )
        elif not has_index and not has_mask:
            yield (
                "VUID-StandaloneSpirv-ViewportRelativeNV-04673",
                f"{shown}, but the shader uses neither ViewportIndex nor ViewportMaskNV",
            )


def tile_images(shader: Shader) -> Findings:
    module = shader.spirv
    if Capability.TileImageColorReadAccessEXT not in module.capabilities:
        return
    taken = scratch(Set[int])
    for variable in shader.variables:
        if module.variables[variable] != StorageClass.TileImageEXT:
            continue
        image, shown = without_arrays(module, type_of_variable(module, variable)), f"{where(shader, variable)}"
        if shader.model != ExecutionModel.Fragment:
            yield "VUID-StandaloneSpirv-None-08720", f"{shown} is in TileImageEXT, which only fragment shaders have"
        elif opcode_of(module, image) != Op.TypeImage or operand_of(module, image, _DIM_WORD) != Dim.TileImageDataEXT:
            yield "VUID-StandaloneSpirv-None-08724", f"{shown} is in TileImageEXT, but is no tile image"
        else:
            yield from _tile_image_locations(shader, variable, taken)


def _tile_image_locations(shader: Shader, variable: int, taken: Set[int]) -> Findings:
    module, identifier = shader.spirv, "VUID-StandaloneSpirv-TileImageEXT-08723"
    shown, most = f"the tile image {where(shader, variable)}", limits.maxFragmentOutputAttachments
    first, count = (
        decoration(module, variable, Decoration.Location),
        length_of(shader, type_of_variable(module, variable)),
    )
    if is_decorated(module, variable, Decoration.Component):
        yield identifier, f"{shown} has a Component"
    if UNKNOWN in (first, count):
        return
    if (end := (first & WORD) + max(count & WORD, 1)) > most:
        yield identifier, f"{shown} takes location {end - 1}, which is not below maxFragmentOutputAttachments ({most})"
        return
    for location in range(first & WORD, end):
        if location in taken:
            yield identifier, f"{shown} shares location {location} with another"
        taken.add(location)
