"""A view or a buffer against the way that a shader declares and accesses it."""

from collections.abc import Iterator
from typing import NamedTuple

from ... import Findings, checks, current, features, limits, named, vk
from ...generated.spirv import Dim
from ...knowledge.bound import is_certain
from ...knowledge.descriptor_kinds import INPUT_ATTACHMENT, STORAGE_IMAGE, STORAGE_TEXELS, UNIFORM
from ...knowledge.formats import DEPTH, STENCIL
from ...knowledge.texels import TEXELS_OF
from ...knowledge.work import DirectDraw, Dispatch, Draw, MayBeProtected
from ...models.descriptor_keys import keys_of
from ...models.spirv.wording import name_in
from ...models.used_descriptors import (
    Generated,
    Used,
    is_usable,
    point_of,
    program_at,
    sets_in_use,
    slots_at,
    used_descriptors,
    view_in,
    where,
)
from ...state import Buffer, BufferView, Image, ImageView, Object, TensorView
from ...state.bound import Program
from ...state.descriptors import LONGEST_RANGE
from ...state.resources import Resource
from ...state.shaders import ATOMIC, DREF, EXTENDED, FLOAT, READ, SINT, UINT, WRITTEN
from .tensors import suits_tensor


class Statements(NamedTuple):
    """Those that image views and buffer views have one each of."""

    atomics: str
    unformatted_write: str
    unformatted_read: str
    short_write: str
    too_narrow: str
    too_wide: str
    sparse_atomics: str


OF_IMAGES = Statements(
    atomics="None-02691",
    unformatted_write="OpTypeImage-07027",
    unformatted_read="OpTypeImage-07028",
    short_write="OpImageWrite-08795",
    too_narrow="SampledType-04470",
    too_wide="SampledType-04471",
    sparse_atomics="sparseImageInt64Atomics-04474",
)
OF_BUFFERS = Statements(
    atomics="None-07888",
    unformatted_write="OpTypeImage-07029",
    unformatted_read="OpTypeImage-07030",
    short_write="OpImageWrite-04469",
    too_narrow="SampledType-04472",
    too_wide="SampledType-04473",
    sparse_atomics="sparseImageInt64Atomics-04475",
)
DIMS = {
    vk.VK_IMAGE_VIEW_TYPE_1D: Dim.Dim1D,
    vk.VK_IMAGE_VIEW_TYPE_1D_ARRAY: Dim.Dim1D,
    vk.VK_IMAGE_VIEW_TYPE_2D: Dim.Dim2D,
    vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY: Dim.Dim2D,
    vk.VK_IMAGE_VIEW_TYPE_3D: Dim.Dim3D,
    vk.VK_IMAGE_VIEW_TYPE_CUBE: Dim.Cube,
    vk.VK_IMAGE_VIEW_TYPE_CUBE_ARRAY: Dim.Cube,
}
NUMERIC_NAMES = {FLOAT: "floating-point numbers", SINT: "signed integers", UINT: "unsigned integers"}
SPARSE_RESIDENCY = vk.VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT  # the same bit for buffers
SPARSE_FLOATS = ("sparseImageFloat32Atomics", "sparseImageFloat32AtomicAdd", "sparseImageFloat32AtomicMinMax")


def holds(used: Used, view: ImageView | BufferView) -> str:
    return f"{where(used)} holds {view} of {named('VkFormat', view.format)}"


def has_feature(identifier: str, used: Used, view: ImageView | BufferView, feature: int, doing: str) -> Findings:
    if not view.features & feature:
        yield identifier, f"{holds(used, view)}, which lacks {named('VkFormatFeatureFlags2', feature)} for {doing}"


def _resource_under(held: Object | None) -> Resource | None:
    found = held if not held or held.to(Buffer) else held.basis
    return (found.to(Buffer) or found.to(Image)) if found else None


def _storage(used: Used, view: ImageView | BufferView, atomic: int, statements: Statements) -> Findings:
    if used.uses & ATOMIC:
        yield from has_feature(statements.atomics, used, view, atomic, "atomic operations")
        is_refused = used.variable.width == 64 and not features.sparseImageInt64Atomics
        if is_refused and (resource := _resource_under(view)) and resource.flags & SPARSE_RESIDENCY:
            yield (
                statements.sparse_atomics,
                f"{where(used)} is for 64-bit atomics on the sparse {resource}, "
                "but the sparseImageInt64Atomics feature is not enabled",
            )
    elif used.variable.format == vk.VK_FORMAT_UNDEFINED:
        if used.uses & WRITTEN:
            feature = vk.VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT
            yield from has_feature(statements.unformatted_write, used, view, feature, "a write without a format")
        if used.uses & READ:
            feature = vk.VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT
            yield from has_feature(statements.unformatted_read, used, view, feature, "a read without a format")


def _texels(used: Used, view: ImageView | BufferView, aspects: int, statements: Statements) -> Findings:
    variable = used.variable
    if not (texel := TEXELS_OF.get(view.format)) or not variable.numeric_type:
        return
    numeric = UINT if aspects == STENCIL else FLOAT if aspects == DEPTH else texel.numeric_type
    is_converted = used.uses & EXTENDED != 0 and numeric != FLOAT and variable.numeric_type != FLOAT
    if numeric != variable.numeric_type and not is_converted:
        yield (
            "format-07753",
            f"{holds(used, view)}, which gives {NUMERIC_NAMES[numeric]}, "
            f"but the shader declares {NUMERIC_NAMES[variable.numeric_type]}",
        )
    if texel.bits == 64 and variable.width != 64:
        yield statements.too_narrow, f"{holds(used, view)}, but the shader's type has {variable.width} bits, not 64"
    if texel.bits != 64 and variable.width == 64:
        yield statements.too_wide, f"{holds(used, view)}, but the shader's type has 64 bits, not 32"
    written = variable.written_components if len(variable.elements) == 1 and not aspects & (DEPTH | STENCIL) else 0
    if 0 < written < texel.components:
        yield (
            statements.short_write,
            f"{holds(used, view)}, but the shader writes {written} of its {texel.components} components",
        )


def _samples(used: Used, view: ImageView) -> Findings:
    """An input attachment of one sample may be rendered to with several."""
    if view.samples > 1 and not used.variable.multisampled:
        yield (
            "VUID-RuntimeSpirv-samples-08725",
            f"{where(used)} holds {view} of {view.samples} samples, but the shader's image is not multisampled",
        )
    may_differ = used.variable.type == INPUT_ATTACHMENT and features.multisampledRenderToSingleSampled
    if view.samples == 1 and used.variable.multisampled and not may_differ:
        yield (
            "VUID-RuntimeSpirv-samples-08726",
            f"{where(used)} holds {view} of 1 sample, but the shader's image is multisampled",
        )


def _sparse_floats(used: Used, view: ImageView) -> Findings:
    if view.format != vk.VK_FORMAT_R32_SFLOAT or not view.image.flags & SPARSE_RESIDENCY:
        return
    if not any(getattr(features, each) for each in SPARSE_FLOATS):
        yield (
            "VUID-RuntimeSpirv-None-06287",
            f"{where(used)} is for atomics on floats in the sparse {view.image}, "
            f"which need one of {', '.join(SPARSE_FLOATS)}",
        )


def _image(used: Used, view: ImageView) -> Findings:
    variable = used.variable
    if variable.dim <= Dim.Cube and DIMS.get(view.type, variable.dim) != variable.dim:
        yield (
            "viewType-07752",
            f"{where(used)} holds {view} of {named('VkImageViewType', view.type)}, "
            f"but the shader declares the dimension {name_in(Dim, variable.dim).removeprefix('Dim')}",
        )
    yield from _samples(used, view)
    yield from _texels(used, view, view.aspects, OF_IMAGES)
    if variable.type == STORAGE_IMAGE:
        yield from _storage(used, view, vk.VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT, OF_IMAGES)
    if used.uses & ATOMIC:
        yield from _sparse_floats(used, view)
    if used.uses & DREF:
        feature = vk.VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT
        yield from has_feature("None-06479", used, view, feature, "a depth comparison")
    if view.format == vk.VK_FORMAT_A8_UNORM and len(variable.elements) == 1 and 0 < variable.written_components < 4:
        yield (
            "OpImageWrite-08796",
            f"{holds(used, view)}, but the shader writes {variable.written_components} components, not 4",
        )


def _within_range(used: Used, of_uniform: str, of_storage: str) -> Findings:
    buffer = held.to(Buffer) if (held := used.descriptor.resource) else None
    size = used.descriptor.extent or (max(buffer.size - used.descriptor.detail, 0) if buffer else 0)
    if buffer and size < min(used.variable.reach, LONGEST_RANGE):
        yield (
            of_uniform if used.variable.type == UNIFORM else of_storage,
            f"{where(used)} covers {size} bytes, but the member at offset {used.variable.reach - 1} is accessed",
        )


def _ranges_of_objects(point: int) -> Findings:
    if not (program := program_at(point)) or program.has_pipeline:
        return
    slots = slots_at(point)
    for used in used_descriptors(program, slots, keys_of(program, slots).fresh):
        if is_usable(used) and not used.variable.is_aliased:
            yield from _within_range(used, of_uniform="None-08612", of_storage="None-08613")


@checks
def ranges_of_objects(call: Draw | Dispatch | Generated) -> Findings:
    if features.shaderObject and not features.robustBufferAccess:
        yield from _ranges_of_objects(point_of(call))


def suits_access(program: Program, used: Used) -> Findings:
    if not (held := used.descriptor.resource):
        return
    if view := view_in(used):
        yield from _image(used, view)
    elif held.to(Buffer):
        # Where a pipeline may ask for robustness, it is taken to have done so.
        if program.has_pipeline and not features.robustBufferAccess and not features.pipelineRobustness:
            yield from _within_range(used, of_uniform="uniformBuffers-06935", of_storage="storageBuffers-06936")
    elif texels := held.to(BufferView):
        yield from _texels(used, texels, 0, OF_BUFFERS)
        if used.variable.type == STORAGE_TEXELS:
            yield from _storage(used, texels, vk.VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT, OF_BUFFERS)
    elif tensor := held.to(TensorView):
        yield from suits_tensor(used, tensor)
    resource, commands = _resource_under(held), current.command_buffer
    if resource and resource.protected and not commands.protected and not limits.protectedNoFault:
        yield "commandBuffer-02707", f"{where(used)} leads to the protected {resource}, but {commands} is unprotected"


def is_in_bound_tiles(used: Used) -> Findings:
    """A secondary command buffer inherits its tile memory."""
    commands, resource = current.command_buffer, _resource_under(used.descriptor.resource)
    memory = resource.memory if resource and commands.primary and is_certain(commands.recording.bound) else None
    bound = commands.recording.descriptors.tile_memory
    if memory and memory.heap_flags & vk.VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM and memory is not bound:
        yield (
            "commandBuffer-10746",
            f"{where(used)} leads to the tile memory {memory}, but vkCmdBindTileMemoryQCOM has bound {bound or 'none'}",
        )


def _is_protected() -> bool:
    return current.command_buffer.protected and not limits.protectedNoFault


def _writes(point: int) -> Iterator[Used]:
    if (program := program_at(point)) and program.has_pipeline:
        _, numbers = sets_in_use(program, slots_at(point))
        for used in used_descriptors(program, slots_at(point), numbers):
            if used.uses & WRITTEN and is_usable(used):
                yield used


def _targets_are_protected(point: int) -> Findings:
    for used in _writes(point):
        if (resource := _resource_under(used.descriptor.resource)) and not resource.protected:
            yield "commandBuffer-02712", f"{where(used)} lets protected work write to the unprotected {resource}"


def _only_fragments_write(point: int) -> Findings:
    for used in _writes(point):
        if used.shader.stage != vk.VK_SHADER_STAGE_FRAGMENT_BIT:
            stage = named("VkShaderStageFlags", used.shader.stage)
            yield "commandBuffer-02713", f"{where(used)} is written by {stage}, which protected work does not allow"


@checks
def protected_targets(call: MayBeProtected) -> Findings:
    if _is_protected():
        yield from _targets_are_protected(point_of(call))


@checks
def protected_stages(call: DirectDraw) -> Findings:
    if _is_protected():
        yield from _only_fragments_write(point_of(call))
