"""Transform feedback: the outputs that are captured, and vertex streams."""

from .... import Findings, limits
from ....api.containers import List, Map, Set, scratch
from ....api.ranges import RangeMap
from ....api.records import Row
from ....generated.spirv import Capability, Decoration, ExecutionMode, Op, StorageClass
from ....knowledge.comparisons import at_most, below
from ....models.spirv.index import decoration, is_decorated
from ....models.spirv.interface import interface_of
from ....models.spirv.measures import BITS_8, BITS_16, BITS_32, BITS_64, measure_types
from ....models.spirv.reach import reached
from ....models.spirv.types import member_count, member_type, type_of_variable, without_arrays
from ....models.spirv.wording import name_of
from ....state.shaders import UNKNOWN, Shader, Spirv
from .common import WORD, constant_at, fits, instruction, where

_ALIGNMENTS = (("VUID-StandaloneSpirv-Offset-04687", BITS_64), ("VUID-StandaloneSpirv-Offset-04691", BITS_32))


class DecoratedOutput(Row):
    """A variable or a member of a block. A decoration that it neither has nor inherits is UNKNOWN."""

    variable: int
    type: int
    offset: int
    buffer: int
    stride: int
    stream: int


class CapturedBuffer(Row):
    variable: int  # the first that is captured in it
    stride: int
    stream: int
    size: int


def _inherited(module: Spirv, variable: int, block: int, member: int, kind: int) -> int:
    own = decoration(module, block, kind, member)
    return decoration(module, variable, kind) if own == UNKNOWN else own


def _outputs(shader: Shader) -> List[DecoratedOutput]:
    module, outputs, seen = shader.spirv, scratch(List[DecoratedOutput]), scratch(Set[int])
    for variable in interface_of(shader):
        if variable in seen or module.variables.get(variable, StorageClass.Function) != StorageClass.Output:
            continue
        seen.add(variable)
        declared = type_of_variable(module, variable)
        block = without_arrays(module, declared)
        is_whole = is_decorated(module, variable, Decoration.Offset) or not member_count(module, block)
        for member in range(1 if is_whole else member_count(module, block)):
            output = outputs.add()
            output.variable, output.type = variable, declared if is_whole else member_type(module, block, member)
            output.offset = _inherited(module, variable, 0 if is_whole else block, member, Decoration.Offset)
            output.buffer = _inherited(module, variable, block, member, Decoration.XfbBuffer)
            output.stride = _inherited(module, variable, block, member, Decoration.XfbStride)
            output.stream = _inherited(module, variable, block, member, Decoration.Stream)
    return outputs


def captures(shader: Shader) -> Findings:
    if ExecutionMode.Xfb not in shader.modes:
        return
    measures, buffers, taken = measure_types(shader), scratch(Map[int, CapturedBuffer]), scratch(RangeMap[int])
    buffer_of, first_offsets = scratch(Map[int, int]), scratch(Map[int, int])
    for output in _outputs(shader):
        measure, shown = measures.get(output.type), f"{where(shader, output.variable)}"
        if output.offset == UNKNOWN or not measure:
            continue
        if UNKNOWN in (output.buffer, output.stride):
            yield "VUID-StandaloneSpirv-Offset-04716", f"{shown} has an Offset, but lacks XfbBuffer or XfbStride"
            continue
        if buffer_of.get(output.variable, output.buffer) != output.buffer:
            yield "VUID-StandaloneSpirv-XfbBuffer-04697", f"the members of {shown} are captured in different buffers"
        buffer_of[output.variable] = output.buffer
        if output.variable not in first_offsets:
            first_offsets[output.variable] = output.offset
        elif measure.widths & BITS_64 and (first := first_offsets[output.variable]) % BITS_64:
            yield (
                "VUID-StandaloneSpirv-Offset-04690",
                f"{shown} holds 64-bit numbers, but its first Offset ({first}) is not a multiple of {BITS_64}",
            )
        end = (output.offset & WORD) + min(measure.size, WORD)
        yield from _alignment(output.offset, measure.widths, shown)
        yield from at_most(
            "VUID-RuntimeSpirv-Offset-06308", end, "maxTransformFeedbackBufferDataSize", f"the end of {shown} ({end})"
        )
        yield from _in_buffer(shader, output, end, buffers.add(output.buffer))
        yield from _overlap(shader, output, end, taken)
    yield from _stream_sizes(shader, buffers)


def _alignment(offset: int, widths: int, shown: object) -> Findings:
    if widths & (BITS_8 | BITS_16):
        yield "VUID-StandaloneSpirv-Offset-04692", f"{shown} is captured, but holds numbers of fewer than 32 bits"
    for identifier, size in _ALIGNMENTS:
        if widths & size and offset % size:
            yield identifier, f"the Offset of {shown} ({offset}) is not a multiple of {size}"


def _in_buffer(shader: Shader, output: DecoratedOutput, end: int, buffer: CapturedBuffer) -> Findings:
    stream = 0 if output.stream == UNKNOWN else output.stream
    if not buffer.variable:
        buffer.variable, buffer.stride, buffer.stream = output.variable, output.stride, stream
        yield from fits(
            "VUID-RuntimeSpirv-XfbStride-06313",
            output.stride,
            "maxTransformFeedbackBufferDataStride",
            f"the XfbStride of {where(shader, output.variable)} ({output.stride})",
        )
    buffer.size = max(buffer.size, end)
    shown = (
        f"{where(shader, output.variable)} shares buffer {output.buffer} with {name_of(shader.spirv, buffer.variable)}"
    )
    if output.stride != buffer.stride:
        yield (
            "VUID-StandaloneSpirv-XfbBuffer-04693",
            f"{shown}, but has the stride {output.stride}, not {buffer.stride}",
        )
    if stream != buffer.stream:
        yield "VUID-StandaloneSpirv-Stream-04694", f"{shown}, but is in stream {stream}, not {buffer.stream}"


def _overlap(shader: Shader, output: DecoratedOutput, end: int, taken: RangeMap[int]) -> Findings:
    base = (output.buffer & 0xFFFF) << 40
    start, stop = base + (output.offset & WORD), base + (end & 0x1FFFFFFFF)
    for _, _, other in taken.parts(start, stop):
        yield (
            "VUID-StandaloneSpirv-XfbBuffer-04696",
            f"{where(shader, output.variable)}, at offset {output.offset} of buffer {output.buffer}, overlaps "
            f"{name_of(shader.spirv, other)}",
        )
        break
    taken.set(start, stop, output.variable)


def _stream_sizes(shader: Shader, buffers: Map[int, CapturedBuffer]) -> Findings:
    sizes = scratch(Map[int, int])
    for buffer in buffers.values():
        sizes[buffer.stream] = sizes.get(buffer.stream, 0) + buffer.size
    for stream, size in sizes.items():
        shown = f"what {where(shader)} captures of a vertex in stream {stream} ({size} bytes)"
        yield from at_most("VUID-RuntimeSpirv-XfbBuffer-06309", size, "maxTransformFeedbackStreamDataSize", shown)


def streams(shader: Shader) -> Findings:
    if Capability.GeometryStreams not in shader.spirv.capabilities:
        return
    for output in _outputs(shader):
        if output.stream != UNKNOWN:
            shown = f"the stream of {where(shader, output.variable)} ({output.stream})"
            yield from below("VUID-RuntimeSpirv-Stream-06312", output.stream, "maxTransformFeedbackStreams", shown)
    emitted = scratch(Set[int])
    for opcode in (Op.EmitStreamVertex, Op.EndStreamPrimitive):
        for place in reached(shader, opcode):
            stream = constant_at(shader, place, 1)
            if stream != UNKNOWN:
                shown = f"the stream of {instruction(shader, place)} ({stream})"
                yield from below(
                    "VUID-RuntimeSpirv-OpEmitStreamVertex-06310", stream, "maxTransformFeedbackStreams", shown
                )
                if opcode == Op.EmitStreamVertex:
                    emitted.add(stream)
    emits_points = ExecutionMode.OutputPoints in shader.modes
    if len(emitted) > 1 and not emits_points and not limits.transformFeedbackStreamsLinesTriangles:
        yield (
            "VUID-RuntimeSpirv-transformFeedbackStreamsLinesTriangles-06311",
            f"{where(shader)} emits lines or triangles to {len(emitted)} streams, but the device lacks "
            "transformFeedbackStreamsLinesTriangles",
        )
