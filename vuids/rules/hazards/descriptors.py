"""What shaders read and write through their descriptors."""

from ... import current, features, vk
from ...api.containers import List
from ...knowledge import descriptor_kinds as kinds
from ...knowledge.bound import bit
from ...knowledge.digests import mixed
from ...knowledge.spans import part_in
from ...models.bound_sets import contents_of
from ...models.used_descriptors import Used, dynamic_offset, is_usable, used_descriptors, view_in
from ...state import Buffer, BufferView, shaders
from ...state.bound import Program
from ...state.bound_sets import BoundSet
from ...state.hazards import ATTACHMENT, SHIELDED, VAGUE, WRITES, Log
from .log import Use, is_new, key_of, touch_bytes_once, touch_part

_STAGES = {
    vk.VK_SHADER_STAGE_VERTEX_BIT: vk.VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT,
    vk.VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: vk.VK_PIPELINE_STAGE_2_TESSELLATION_CONTROL_SHADER_BIT,
    vk.VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: vk.VK_PIPELINE_STAGE_2_TESSELLATION_EVALUATION_SHADER_BIT,
    vk.VK_SHADER_STAGE_GEOMETRY_BIT: vk.VK_PIPELINE_STAGE_2_GEOMETRY_SHADER_BIT,
    vk.VK_SHADER_STAGE_FRAGMENT_BIT: vk.VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT,
    vk.VK_SHADER_STAGE_COMPUTE_BIT: vk.VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT,
    vk.VK_SHADER_STAGE_TASK_BIT_EXT: vk.VK_PIPELINE_STAGE_2_TASK_SHADER_BIT_EXT,
    vk.VK_SHADER_STAGE_MESH_BIT_EXT: vk.VK_PIPELINE_STAGE_2_MESH_SHADER_BIT_EXT,
    vk.VK_SHADER_STAGE_RAYGEN_BIT_KHR: vk.VK_PIPELINE_STAGE_2_RAY_TRACING_SHADER_BIT_KHR,
}
# By the type that a shader declares.
_READS = {
    kinds.UNIFORM: vk.VK_ACCESS_2_UNIFORM_READ_BIT,
    kinds.INPUT_ATTACHMENT: vk.VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT,
    **dict.fromkeys(
        (kinds.COMBINED, kinds.SAMPLED_IMAGE, kinds.UNIFORM_TEXELS), vk.VK_ACCESS_2_SHADER_SAMPLED_READ_BIT
    ),
    **dict.fromkeys((kinds.STORAGE, kinds.STORAGE_IMAGE, kinds.STORAGE_TEXELS), vk.VK_ACCESS_2_SHADER_STORAGE_READ_BIT),
}
_IN_RASTERIZATION_ORDER = (
    vk.VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_COLOR_ACCESS_BIT_EXT
    | vk.VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT
    | vk.VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT
)


def _touch(log: Log, use: Use, used: Used) -> None:
    resource = used.descriptor.resource
    if not resource:
        return
    if buffer := resource.to(Buffer):
        start = used.descriptor.detail + dynamic_offset(used)
        touch_bytes_once(log, use, buffer, start, used.descriptor.extent or vk.VK_WHOLE_SIZE)
    elif texels := resource.to(BufferView):
        basis = texels.basis
        if basis and (viewed := basis.to(Buffer)):
            touch_bytes_once(log, use, viewed, texels.offset, texels.size)
    elif (view := view_in(used)) and (use.traits & WRITES or is_new(log, key_of(use, view))):
        touch_part(log, use, view.image, part_in(view, view.aspects))


def _inputs_may_be_in_order() -> bool:
    """Whether a pipeline can ask that its input attachments be read in rasterization order."""
    rendering = current.command_buffer.recording.rendering
    if not rendering.dynamic:
        return rendering.subpass.flags & _IN_RASTERIZATION_ORDER != 0
    return bool(
        features.rasterizationOrderColorAttachmentAccess
        or features.rasterizationOrderDepthAttachmentAccess
        or features.rasterizationOrderStencilAttachmentAccess
    )


def _stage_of(used: Used) -> int:
    """0 for an access that is not followed."""
    return _STAGES.get(used.shader.stage, 0) if used.variable.type in _READS and is_usable(used) else 0


def _read(log: Log, used: Used) -> None:
    """Atomics do not race with each other, so their reads are left out."""
    if used.uses & shaders.READ and not used.uses & shaders.ATOMIC and (stage := _stage_of(used)):
        traits = VAGUE
        if used.variable.type == kinds.INPUT_ATTACHMENT:
            traits = SHIELDED | (ATTACHMENT if _inputs_may_be_in_order() else 0)
        _touch(log, Use(stage, _READS[used.variable.type], traits), used)


def use_descriptors(log: Log, program: Program, slots: List[BoundSet], numbers: int) -> bool:
    """Returns whether any is written. The writes come last, as they are what a later command has to wait for."""
    writes = False
    for used in used_descriptors(program, slots, numbers):
        _read(log, used)
        writes |= used.uses & shaders.WRITTEN != 0
    if writes:
        for used in used_descriptors(program, slots, numbers):
            if used.uses & shaders.WRITTEN and (stage := _stage_of(used)):
                _touch(log, Use(stage, vk.VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT, VAGUE | WRITES), used)
    return writes


def key_of_sets(key: int, slots: List[BoundSet], numbers: int) -> int:
    for number in range(min(len(slots), numbers.bit_length())):
        if numbers & bit(number) and (contents := contents_of(slots[number])):
            key = mixed(key, contents.version)
            for offset in slots[number].offsets:
                key = mixed(key, offset)
    return key
