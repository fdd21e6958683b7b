"""Holds each stage, of a pipeline or a shader object, against its device."""

from .... import Findings, checks, show, vk
from ....api.caching import may_use_cache, rare
from ....api.inspection import separately
from ....generated.spirv import Op
from ....models.spirv.reach import types_in_use
from ....models.spirv.stages import StageInfo, shader_of
from ....state.shaders import Shader
from . import forms
from .atomics import atomics, memory_scopes
from .built_ins import optional_built_ins
from .captures import captures, streams
from .common import where
from .cooperative_matrices import cooperative_matrices
from .cooperative_vectors import cooperative_vectors
from .floats import float_controls, fused_operations
from .images import image_variables, texel_offsets
from .locations import combined_outputs, interpolation, location_limits
from .meshes import mesh_shader, task_shader
from .modes import optional_instructions, optional_modes
from .nodes import node
from .rays import rays
from .storage import dynamic_indexing, narrow_storage, sized_copies, stores
from .subgroups import subgroup_operations
from .tensors import tensors
from .tiles import image_processing, tile_shading
from .vendor_built_ins import vendor_built_ins
from .views import mesh_views
from .workgroups import compute_shader, initializers
from .written_values import written_values

_SPIRV_1_6 = 0x10600
_WITH_WORKGROUPS = vk.VK_SHADER_STAGE_COMPUTE_BIT | vk.VK_SHADER_STAGE_TASK_BIT_EXT | vk.VK_SHADER_STAGE_MESH_BIT_EXT
_FULL_SUBGROUPS = {
    vk.VkPipelineShaderStageCreateInfo: (
        "VUID-RuntimeSpirv-OpTypeCooperativeMatrixKHR-10770",
        vk.VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT,
    ),
    vk.VkShaderCreateInfoEXT: (
        "VUID-RuntimeSpirv-OpTypeCooperativeMatrixKHR-10771",
        vk.VK_SHADER_CREATE_REQUIRE_FULL_SUBGROUPS_BIT_EXT,
    ),
}


@checks
def shader_suits_device(info: StageInfo) -> Findings:
    if not (shader := shader_of(info)):
        return
    if not (shader.suits_device and may_use_cache()):
        yield from _against_device(shader)
        if may_use_cache():
            shader.suits_device = True
    identifier, full_subgroups = _FULL_SUBGROUPS[type(info)]
    if not info.raw.flags & full_subgroups and _needs_full_subgroups(shader):
        yield (
            identifier,
            f"{show(info).flags} does not require full subgroups, but {where(shader)} uses cooperative matrices and "
            "is older than SPIR-V 1.6",
        )


def _needs_full_subgroups(shader: Shader) -> bool:
    if not shader.stage & _WITH_WORKGROUPS or shader.spirv.word(1) >= _SPIRV_1_6:
        return False
    return len(types_in_use(shader, Op.TypeCooperativeMatrixKHR)) > 0


@rare
def _against_device(shader: Shader) -> Findings:
    """A limit that the device does not report ends only the part that asks for it."""
    yield from separately(location_limits(shader))
    yield from separately(combined_outputs(shader))
    yield from separately(interpolation(shader))
    yield from separately(compute_shader(shader))
    yield from separately(task_shader(shader))
    yield from separately(mesh_shader(shader))
    yield from separately(mesh_views(shader))
    yield from separately(initializers(shader))
    yield from separately(stores(shader))
    yield from separately(narrow_storage(shader))
    yield from separately(sized_copies(shader))
    yield from separately(dynamic_indexing(shader))
    yield from separately(atomics(shader))
    yield from separately(memory_scopes(shader))
    yield from separately(subgroup_operations(shader))
    yield from separately(float_controls(shader))
    yield from separately(fused_operations(shader))
    yield from separately(optional_modes(shader))
    yield from separately(optional_instructions(shader))
    yield from separately(optional_built_ins(shader))
    yield from separately(texel_offsets(shader))
    yield from separately(image_variables(shader))
    yield from separately(image_processing(shader))
    yield from separately(tile_shading(shader))
    yield from separately(captures(shader))
    yield from separately(streams(shader))
    yield from separately(rays(shader))
    yield from separately(cooperative_matrices(shader))
    yield from separately(cooperative_vectors(shader))
    yield from separately(tensors(shader))
    yield from forms.images(shader)
    yield from forms.packed_arrays(shader)
    if Op.Extension in shader.spirv.places:
        yield from _with_extensions(shader)


def _with_extensions(shader: Shader) -> Findings:
    yield from vendor_built_ins(shader)
    yield from written_values(shader)
    yield from forms.viewports(shader)
    yield from separately(forms.tile_images(shader))
    yield from separately(node(shader))
