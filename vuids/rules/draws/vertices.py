"""The vertex shader gets its attributes, from buffers that are bound, aligned and long enough."""

from ... import Findings, checks, features, limits, named, show, vk
from ...api.caching import cached
from ...knowledge.bound import (
    ALL_BITS,
    MASK_BITS,
    VERTEX,
    bit,
    drawn_with,
    fetches_of,
    is_certain,
    is_dynamic_now,
    is_set,
    shader_at,
    why_unbound,
)
from ...knowledge.dynamic_states import has
from ...knowledge.fetches import buffer_of, stride_of
from ...knowledge.texels import TEXELS_OF
from ...knowledge.work import InstancedDraw, VertexDraw
from ...models.spirv.wording import in_shader
from ...state import CommandBuffer, Shader
from ...state.bound import Bound, VertexBuffer
from ...state.drawing import Fetch
from ...state.shaders import Varying
from .common import about

INPUT, STRIDE = vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE


def _about_fetch(bound: Bound, fetch: Fetch) -> str:
    return f"location {fetch.location} of {about(bound.graphics)} is read from binding {fetch.binding}"


def _is_aligned(bound: Bound, fetch: Fetch, buffer: VertexBuffer) -> Findings:
    unit, start = fetch.alignment, (buffer.start + fetch.offset) & ALL_BITS
    if unit < 2 or not start % unit or stride_of(bound, fetch, buffer) % unit:
        return
    if not features.legacyVertexAttributes or (unit == 8 and not fetch.is_packed):
        yield (
            "format-10389" if fetch.is_packed else "format-10390",
            f"{_about_fetch(bound, fetch)}, where its offsets add up to {start}, which is not a multiple of {unit}",
        )


def buffers_are_bound(commands: CommandBuffer, supplied: int) -> Findings:
    """`supplied` has a bit for each binding that the device binds for itself."""
    bound = commands.recording.bound  # not by `drawn_with`, so that the verdict outlasts a render pass instance
    if not bound.graphics.is_known:
        return
    needs_strides, judged = is_dynamic_now(bound, STRIDE) and not is_dynamic_now(bound, INPUT), supplied
    for fetch in fetches_of(bound):
        buffer, binding = buffer_of(bound, fetch), bit(fetch.binding)
        if fetch.binding >= MASK_BITS or judged & binding:
            continue
        if not buffer:
            judged |= binding
            if is_certain(bound):
                yield (
                    "None-04007",
                    f"{_about_fetch(bound, fetch)}, to which vkCmdBindVertexBuffers has bound nothing"
                    f"{why_unbound(bound)}",
                )
        elif buffer.is_null:
            judged |= binding
            if not features.nullDescriptor:
                yield "None-04008", f"{_about_fetch(bound, fetch)}, whose null buffer needs the nullDescriptor feature"
        elif needs_strides and not bound.strides & binding:
            judged |= binding
            if is_certain(bound):
                yield "pStrides-04913", f"{_about_fetch(bound, fetch)}, whose stride vkCmdBindVertexBuffers2 must set"
        elif needs_strides and 0 < buffer.stride < fetch.offset + fetch.size:
            yield (
                "VUID-vkCmdBindVertexBuffers3KHR-addressRange-13073"
                if buffer.is_addressed
                else "VUID-vkCmdBindVertexBuffers2-pStrides-06209",
                f"{_about_fetch(bound, fetch)} up to byte {fetch.offset + fetch.size}, "
                f"which exceeds the stride that was bound ({buffer.stride})",
            )
        else:
            yield from _is_aligned(bound, fetch, buffer)


@checks
@cached
def buffers(call: VertexDraw) -> Findings:
    yield from buffers_are_bound(call.commandBuffer, 0)


@checks
@cached
def static_strides(call: VertexDraw) -> Findings:
    bound = drawn_with(call.commandBuffer)
    pipeline = bound.graphics.pipeline if bound and has(bound.since_bind, STRIDE) else None
    if pipeline and has(pipeline.drawing.static, STRIDE):
        yield "None-13118", f"vkCmdBindVertexBuffers3KHR has set a stride, but those of {pipeline} are not dynamic"


def _about_input(shader: Shader, variable: Varying, attribute_format: int) -> str:
    return (
        f"{in_shader(shader, variable.variable)} at location {variable.location} is given "
        f"{named('VkFormat', attribute_format)} by vkCmdSetVertexInputEXT"
    )


def _suits(shader: Shader, variable: Varying, given: int) -> Findings:
    if not (texel := TEXELS_OF.get(given)):
        return
    is_wide, has_wide = variable.width == 64, texel.bits == 64
    if texel.numeric_type != variable.numeric_type:
        if is_wide or not features.legacyVertexAttributes:
            yield "Input-08734", f"{_about_input(shader, variable, given)}, whose numeric type is another"
    elif has_wide and not is_wide:
        yield "format-08936", f"{_about_input(shader, variable, given)}, but is not 64 bits wide"
    elif is_wide and not has_wide:
        yield "format-08937", f"{_about_input(shader, variable, given)}, but is 64 bits wide"
    elif is_wide and variable.vector_size > texel.components:
        yield "None-09203", f"{_about_input(shader, variable, given)}, but has {variable.vector_size} components"


@checks
@cached
def dynamic_attributes(call: VertexDraw) -> Findings:
    """A pipeline's own are compared with its shader when it is created."""
    bound = call.commandBuffer.recording.bound
    if not bound.graphics.is_known or not is_set(bound, INPUT) or not (shader := shader_at(bound.graphics, VERTEX)):
        return
    continues = False  # the last location held the first half of a wide vector
    for variable in shader.inputs:
        is_second_half, continues = continues, not continues and variable.width == 64 and variable.vector_size > 2
        if is_second_half or not variable.uses:
            continue
        if attribute := bound.vertex_input.attributes.get(variable.location):
            yield from _suits(shader, variable, attribute.format)
        elif not features.vertexAttributeRobustness and not features.maintenance9:
            yield (
                "Input-07939",
                f"vkCmdSetVertexInputEXT has given no attribute for {in_shader(shader, variable.variable)} at location "
                f"{variable.location}",
            )


# What depends on the parameters of the draw


def _within(first: int, count: int, held: int, things: str) -> Findings:
    """`held` comes plus one, and 0 is no bound."""
    if count and held and first + count >= held:
        yield (
            "None-02721",
            f"the draw reads {first + count} {things}, but a bound vertex buffer has room for {held - 1}",
        )


def _within_vertices(call: InstancedDraw, held: int) -> Findings:
    if isinstance(call, vk.vkCmdDraw):
        yield from _within(call.firstVertex, call.vertexCount, held, "vertices")
    elif isinstance(call, vk.vkCmdDrawMultiEXT) and held:
        for part in call.pVertexInfo:
            yield from _within(part.firstVertex, part.vertexCount, held, "vertices")


def _has_vertices(call: InstancedDraw) -> bool:
    if isinstance(call, vk.vkCmdDraw):
        return call.vertexCount != 0
    if isinstance(call, vk.vkCmdDrawIndexed):
        return call.indexCount != 0
    if isinstance(call, vk.vkCmdDrawMultiEXT):
        return any(part.vertexCount != 0 for part in call.pVertexInfo)
    if isinstance(call, vk.vkCmdDrawMultiIndexedEXT):
        return any(indexed.indexCount != 0 for indexed in call.pIndexInfo)
    return True


@checks
def buffers_are_long_enough(call: InstancedDraw) -> Findings:
    bound = call.commandBuffer.recording.bound
    if call.instanceCount and (bound.instances or bound.vertices) and _has_vertices(call):
        yield from _within(call.firstInstance, call.instanceCount, bound.instances, "instances")
        yield from _within_vertices(call, bound.vertices)


@checks
def first_instance(call: InstancedDraw) -> Findings:
    bound = drawn_with(call.commandBuffer) if call.firstInstance else None
    if not bound:
        return
    pipeline = bound.graphics.pipeline
    is_static = pipeline is not None and pipeline.drawing.has_divisors
    if (is_static or (bound.has_divisors and is_set(bound, INPUT))) and not limits.supportsNonZeroFirstInstance:
        yield (
            "pNext-09461" if is_static else "None-09462",
            f"{show(call).firstInstance} must be 0 on this device, as a vertex binding has a divisor other than 1",
        )


@checks
def instances_of_views(call: InstancedDraw) -> Findings:
    recording = call.commandBuffer.recording
    if not recording.rendering.subpass.view_mask or not recording.in_render_pass or not call.instanceCount:
        return
    if call.firstInstance + call.instanceCount - 1 > limits.maxMultiviewInstanceIndex:
        yield (
            "maxMultiviewInstanceIndex-02688",
            f"{show(call).instanceCount} from {show(call).firstInstance} goes past maxMultiviewInstanceIndex "
            f"({limits.maxMultiviewInstanceIndex})",
        )
