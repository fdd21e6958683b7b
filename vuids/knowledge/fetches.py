"""Which vertex attributes a draw fetches, and how many of them the bound buffers hold."""

from .. import features, vk
from ..api.containers import List
from ..state import Shader
from ..state.bound import Bound, VertexBuffer
from ..state.drawing import Fetch
from ..state.pipelines import VertexInputState
from .bound import ALL_BITS, VERTEX, bit, fetches_of, is_dynamic_now, is_set, shader_at
from .formats import FORMATS

_PACKED = frozenset(number for number, described in FORMATS.items() if "PACK" in described.name)
_SIZES = {number: described.block_size for number, described in FORMATS.items()}
_WIDTHS = {number: described.components[0].bits for number, described in FORMATS.items() if described.components}
_ALIGNMENTS = {number: size if number in _PACKED else _WIDTHS.get(number, 0) // 8 for number, size in _SIZES.items()}


def list_fetches(fetches: List[Fetch], state: VertexInputState, shader: Shader | None) -> None:
    fetches.clear()
    if not shader:
        return
    furthest = 0
    for variable in shader.inputs:
        attribute = state.attributes.get(variable.location)
        if variable.uses and attribute and (binding := state.bindings.get(attribute.binding)):
            fetch = fetches.add()
            fetch.location, fetch.binding, fetch.offset = variable.location, attribute.binding, attribute.offset
            fetch.size, fetch.alignment = _SIZES.get(attribute.format, 0), _ALIGNMENTS.get(attribute.format, 0)
            fetch.stride, fetch.is_packed = binding.stride, attribute.format in _PACKED
            fetch.by_vertex = binding.input_rate == vk.VK_VERTEX_INPUT_RATE_VERTEX
            fetch.by_instance = not fetch.by_vertex and binding.divisor == 1
            rival = fetches[furthest]
            if rival.binding != fetch.binding or rival.offset + rival.size <= fetch.offset + fetch.size:
                rival.reaches_furthest = rival.binding != fetch.binding
                fetch.reaches_furthest, furthest = True, len(fetches) - 1


def has_divisors(state: VertexInputState) -> bool:
    return any(binding.divisor != 1 for binding in state.bindings.values())


def buffer_of(bound: Bound, fetch: Fetch) -> VertexBuffer | None:
    if fetch.binding < len(bound.vertex_buffers) and bound.vertex_buffers[fetch.binding].is_bound:
        return bound.vertex_buffers[fetch.binding]
    return None


def stride_of(bound: Bound, fetch: Fetch, buffer: VertexBuffer) -> int:
    """0 if it is not known. Of two commands that have set it, either may count."""
    is_given = bound.strides & bit(fetch.binding) != 0
    if is_dynamic_now(bound, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT):
        return 0 if is_given and buffer.stride != fetch.stride else fetch.stride
    if is_dynamic_now(bound, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE):
        return buffer.stride if is_given else 0
    return fetch.stride


def _elements(bound: Bound, fetch: Fetch, buffer: VertexBuffer) -> int:
    """Plus one."""
    if buffer.size < fetch.offset + fetch.size:
        return 1
    stride = stride_of(bound, fetch, buffer)
    spare = (buffer.size - fetch.offset - fetch.size) & ALL_BITS
    return min(spare // stride + 2, ALL_BITS) if stride else ALL_BITS


def measure(bound: Bound) -> None:
    """Call it when buffers, vertex input or the program have changed, so that a draw only compares two numbers."""
    pipeline = bound.graphics.pipeline
    bound.vertices = bound.instances = 0
    if features.robustBufferAccess or (pipeline and pipeline.drawing.has_robust_vertices):
        return
    for fetch in fetches_of(bound):
        buffer = buffer_of(bound, fetch) if fetch.reaches_furthest else None
        if buffer and not buffer.is_null:
            elements = _elements(bound, fetch, buffer)
            if fetch.by_vertex:
                bound.vertices = min(bound.vertices or ALL_BITS, elements)
            elif fetch.by_instance:
                bound.instances = min(bound.instances or ALL_BITS, elements)


def follow_vertex_input(bound: Bound) -> None:
    """Call it when dynamic vertex input or the program has changed."""
    program = bound.graphics
    is_given = is_set(bound, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT)
    list_fetches(bound.fetches, bound.vertex_input, shader_at(program, VERTEX) if is_given else None)
    measure(bound)
