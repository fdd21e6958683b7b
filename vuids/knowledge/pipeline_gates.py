"""What most graphics pipelines lack. Each is the gate of some checks, and is true for other kinds of pipeline."""

from .. import vk
from ..api.views import address_of
from .dynamic_states import masks
from .pipeline_state import (
    TESSELLATION,
    AnyInfo,
    Info,
    blend_state,
    depth_stencil_state,
    dynamic_fragments,
    dynamic_geometry,
    input_assembly_state,
    may_use_depth_or_stencil,
    multisample_state,
    own_stages,
    rasterization_state,
    vertex_input_state,
    viewport_state,
)

_FIRST_GEOMETRY, _FIRST_FRAGMENTS = masks(range(vk.VK_DYNAMIC_STATE_STENCIL_REFERENCE + 1))


def has_extras(info: AnyInfo) -> bool:
    """Flags, or more in its chain than the formats of dynamic rendering. Else it is whole, and links nothing."""
    if not isinstance(info, Info) or info.raw.flags:
        return True
    formats = info.find(vk.VkPipelineRenderingCreateInfo)
    return (formats.raw.pNext if formats and address_of(formats) == info.raw.pNext else info.raw.pNext) != 0


def has_chained_state(info: Info) -> bool:
    """A chain on a structure of its state, or on one that a library may have had."""
    if has_extras(info):
        return True
    return any(
        state is not None and state.raw.pNext != 0
        for state in (viewport_state(info), rasterization_state(info), multisample_state(info), blend_state(info))
    )


def has_newer_states(info: Info) -> bool:
    """Dynamic states that Vulkan 1.0 does not have."""
    return dynamic_geometry(info) & ~_FIRST_GEOMETRY != 0 or dynamic_fragments(info) & ~_FIRST_FRAGMENTS != 0


def may_lack_state(info: Info) -> bool:
    """False if it points to readable structures for all that a vertex and a fragment shader can need."""
    if not (vertex_input_state(info) and input_assembly_state(info) and rasterization_state(info)):
        return True
    if not (viewport_state(info) and multisample_state(info) and blend_state(info)):
        return True
    return own_stages(info) & TESSELLATION != 0 or (not depth_stencil_state(info) and may_use_depth_or_stencil(info))


def may_tessellate(info: Info) -> bool:
    """By its stages or by its topology."""
    if has_extras(info) or own_stages(info) & TESSELLATION:
        return True
    assembly = input_assembly_state(info)
    return assembly is not None and assembly.raw.topology == vk.VK_PRIMITIVE_TOPOLOGY_PATCH_LIST
