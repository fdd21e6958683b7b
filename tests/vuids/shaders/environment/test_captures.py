from tests.support import row, twin, valid
from tests.vuids.pipelines.scenes import GEOMETRY

from .scenes import STANDALONE, limited, shader_rows

FIRST = {"Offset": 0, "XfbBuffer": 0, "XfbStride": 32, "Stream": 0}


def _captured(second="%vec4", member="", output="OutputPoints", body="", both=(), **changes):
    """A vec4, and then a block whose decorations are changed. `member` is a decoration of that block's last member."""
    decorations = {"%a": FIRST | dict(both), "%b": FIRST | {"Offset": 16} | dict(both) | changes}
    offset = decorations["%b"].pop("Offset")
    lines = [
        f"OpDecorate {name} {kind} {value}"
        for name, own in decorations.items()
        for kind, value in own.items()
        if value is not None
    ]
    lines += [f"OpDecorate %block Block  OpMemberDecorate %block 0 Offset {offset}"]
    lines += [f"OpMemberDecorate %block 1 Offset 0  OpMemberDecorate %block 1 {member}"] * bool(member)
    return {
        "stage": GEOMETRY,
        "capabilities": ("TransformFeedback", "GeometryStreams", "Float64", "Float16"),
        "modes": ("Triangles", "Invocations 1", output, "OutputVertices 3", "Xfb"),
        "interface": "%a %b",
        "decorations": "OpDecorate %a Location 0  OpDecorate %b Location 1 " + " ".join(lines),
        "declarations": f"""%double = OpTypeFloat 64  %half = OpTypeFloat 16  %four = OpConstant %uint 4
            %block = OpTypeStruct {second} %float  %to_a = OpTypePointer Output %vec4
            %to_b = OpTypePointer Output %block
            %a = OpVariable %to_a Output  %b = OpVariable %to_b Output""",
        "body": body,
    }


TWO_STREAMS = {"body": "OpEmitStreamVertex %zero  OpEmitStreamVertex %one"}
test_captures = shader_rows(
    row("Offset-06308", device=limited(maxTransformFeedbackBufferDataSize=28), says="(32)"),
    row(
        "XfbBuffer-06309",
        XfbBuffer=1,
        given={"device": limited(maxTransformFeedbackStreamDataSize=32)},
        says="48 bytes",
    ),
    row("XfbStride-06313", both=twin({"XfbStride": 2048}, {"XfbStride": 2052})),
    row("Stream-06312", both=twin({"Stream": 3}, {"Stream": 4})),
    row("OpEmitStreamVertex-06310", body=twin("OpEndStreamPrimitive %one", "OpEndStreamPrimitive %four")),
    row(
        "transformFeedbackStreamsLinesTriangles-06311",
        output="OutputLineStrip",
        given=TWO_STREAMS | {"device": limited(transformFeedbackStreamsLinesTriangles=0)},
    ),
    row(STANDALONE + "Offset-04687", Offset=20, given={"second": "%double"}),
    row(STANDALONE + "Offset-04691", Offset=18, given={"second": "%float"}),
    row(STANDALONE + "Offset-04692", second="%half"),
    row(STANDALONE + "Offset-04716", XfbStride=None),
    row(STANDALONE + "XfbBuffer-04693", XfbStride=64),
    row(STANDALONE + "Stream-04694", Stream=1),
    row(STANDALONE + "XfbBuffer-04696", Offset=12),
    row(STANDALONE + "XfbBuffer-04697", member="XfbBuffer 1"),
    shape=_captured,
)

test_what_glslang_captures = shader_rows(
    valid(
        "blocks, built-ins and streams",
        stage=GEOMETRY,
        source="""layout(points) in; layout(points, max_vertices = 2) out;
            layout(xfb_buffer = 0) out gl_PerVertex { layout(xfb_offset = 0) vec4 gl_Position; };
            layout(location = 0, xfb_buffer = 0, xfb_offset = 16) out vec3 a;
            layout(location = 1, stream = 1, xfb_buffer = 1, xfb_offset = 0) out B { float b; dvec2 c; mat2 d; };
            layout(location = 8) out float e;
            void main() { gl_Position = vec4(0); a = vec3(1); EmitStreamVertex(0); b = 1; EmitStreamVertex(1); }""",
    )
)
