"""One stage's inputs and outputs."""

from typing import NamedTuple

from .... import Findings, features, limits, vk
from ....api.containers import List, Map, Set, scratch
from ....generated.spirv import Capability, Decoration, ExecutionModel, Glsl, Op
from ....knowledge.comparisons import at_most
from ....models.spirv.index import is_decorated, key_of_text
from ....models.spirv.reach import reached
from ....models.spirv.types import member_count, type_of_variable, without_arrays
from ....models.spirv.walk import GLSL
from ....models.spirv.wording import name_of
from ....state.shaders import WRITTEN, Shader, Spirv, Varying
from .common import component_at, float_of, float_text, is_number, where

# Each limit, and how much of it a location takes.
_INPUT_LIMITS = {
    ExecutionModel.Vertex: ("maxVertexInputAttributes", 1),
    ExecutionModel.TessellationControl: ("maxTessellationControlPerVertexInputComponents", 4),
    ExecutionModel.TessellationEvaluation: ("maxTessellationEvaluationInputComponents", 4),
    ExecutionModel.Geometry: ("maxGeometryInputComponents", 4),
    ExecutionModel.Fragment: ("maxFragmentInputComponents", 4),
}
_OUTPUT_LIMITS = {
    ExecutionModel.Vertex: ("maxVertexOutputComponents", 4),
    ExecutionModel.TessellationControl: ("maxTessellationControlPerVertexOutputComponents", 4),
    ExecutionModel.TessellationEvaluation: ("maxTessellationEvaluationOutputComponents", 4),
    ExecutionModel.Geometry: ("maxGeometryOutputComponents", 4),
    ExecutionModel.Fragment: ("maxFragmentOutputAttachments", 1),
    ExecutionModel.MeshEXT: ("maxMeshOutputComponents", 4),
}
_WRITABLE = (
    vk.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
    vk.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
)
_INTERPOLATIONS = (
    Decoration.PerVertexKHR,
    Decoration.Flat,
    Decoration.NoPerspective,
    Decoration.Sample,
    Decoration.Centroid,
)


class _Axis(NamedTuple):
    component: int
    too_low: str
    too_high: str


_OFFSET_BOUNDS = (
    _Axis(0, too_low="VUID-RuntimeSpirv-Offset-06344", too_high="VUID-RuntimeSpirv-Offset-06345"),
    _Axis(1, too_low="VUID-RuntimeSpirv-Offset-06346", too_high="VUID-RuntimeSpirv-Offset-06347"),
)


def location_limits(shader: Shader) -> Findings:
    if shader.model in _INPUT_LIMITS:
        limit, unit = _INPUT_LIMITS[shader.model]
        yield from _locations_below(shader, shader.inputs, getattr(limits, limit) // unit, f"{limit}")
    if shader.model in _OUTPUT_LIMITS:
        limit, unit = _OUTPUT_LIMITS[shader.model]
        yield from _locations_below(shader, shader.outputs, getattr(limits, limit) // unit, f"{limit}")


def _locations_below(shader: Shader, varyings: List[Varying], count: int, limit: object) -> Findings:
    for each in varyings:
        if each.location >= count and not each.patch:
            yield (
                "VUID-RuntimeSpirv-Location-06272",
                f"{where(shader, each.variable)} takes location {each.location}, but {limit} allows only {count} "
                "locations",
            )
            return


def combined_outputs(shader: Shader) -> Findings:
    if shader.model != ExecutionModel.Fragment:
        return
    locations, bindings = scratch(Set[int]), scratch(Set[int])
    for output in shader.outputs:
        if output.uses & WRITTEN:
            locations.add(output.location)
    for descriptor in shader.descriptors.values():
        if descriptor.uses & WRITTEN and descriptor.type in _WRITABLE:
            bindings.add((descriptor.set & 0xFFFFFFFF) << 32 | descriptor.binding & 0xFFFFFFFF)
    yield from at_most(
        "VUID-RuntimeSpirv-Location-06428",
        len(locations) + len(bindings),
        "maxFragmentCombinedOutputResources",
        f"{where(shader)} writes {len(locations)} attachments and {len(bindings)} storage resources, whose sum",
    )


def interpolation(shader: Shader) -> Findings:
    if shader.model != ExecutionModel.Fragment:
        return
    module, first_at = shader.spirv, scratch(Map[int, int])
    for each in shader.inputs:
        first = first_at.get(each.location, each.variable)
        first_at[each.location] = first
        if first != each.variable and _interpolate_differently(module, first, each.variable):
            yield (
                "VUID-StandaloneSpirv-Input-10604",
                f"{where(shader, each.variable)} shares location {each.location} with {name_of(module, first)}, "
                "which is interpolated in another way",
            )
    if Capability.InterpolationFunction in module.capabilities and not _has_wide_fragments():
        for place in reached(shader, Op.ExtInst):
            is_glsl = key_of_text(module, module.definition(module.operand(place, 3)), 2) == GLSL
            if is_glsl and module.operand(place, 4) == Glsl.InterpolateAtOffset:
                yield from _interpolation_offset(shader, place)


def _interpolate_differently(module: Spirv, first: int, second: int) -> bool:
    if _has_members(module, first) or _has_members(module, second):  # each of those has decorations of its own
        return False
    return any(is_decorated(module, first, kind) != is_decorated(module, second, kind) for kind in _INTERPOLATIONS)


def _has_members(module: Spirv, variable: int) -> bool:
    return member_count(module, without_arrays(module, type_of_variable(module, variable))) > 0


def _has_wide_fragments() -> bool:
    return bool(
        features.pipelineFragmentShadingRate
        or features.primitiveFragmentShadingRate
        or features.attachmentFragmentShadingRate
        or features.shadingRateImage
        or features.fragmentDensityMap
    )


def _interpolation_offset(shader: Shader, place: int) -> Findings:
    for axis, too_low, too_high in _OFFSET_BOUNDS:
        bits = component_at(shader, place, 6, axis)
        if not is_number(bits):
            continue
        shown = f"{where(shader, 0, place)} interpolates at the offset {float_text(bits)} in {'xy'[axis]}"
        if float_of(bits) < limits.minInterpolationOffset:
            yield too_low, f"{shown}, below minInterpolationOffset ({limits.minInterpolationOffset})"
        if float_of(bits) > limits.maxInterpolationOffset:
            yield too_high, f"{shown}, above maxInterpolationOffset ({limits.maxInterpolationOffset})"
