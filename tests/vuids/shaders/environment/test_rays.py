from tests.support import row, twin, valid, vk
from tests.vuids.pipelines.scenes import INTERSECTION, RAYGEN, flag

from .scenes import BOUND, STANDALONE, limited, shader_rows, using

INFINITY, NAN = "0x1p+128", "0x1.8p+128"
MOTION = flag("RAY_TRACING_ALLOW_MOTION_BIT_NV")
SKIP_TRIANGLES, SKIP_BOXES = 0x100, 0x200


def _trace(opcode, x=0, near=0, far=1, time=1, ray_flags=0, **rest):
    vendor, moves, is_query = "NV" if opcode.endswith("NV") else "EXT", "Motion" in opcode, "Query" in opcode
    ray = "%vector %near %up %far" + " %time" * moves
    held, declared = "%state", "OpTypeRayQueryKHR" if is_query else f"OpTypeHitObject{vendor}"
    needs = {"RayTraversalPrimitiveCullingKHR": ""}
    if is_query:
        needs |= {"RayQueryKHR": "SPV_KHR_ray_query"}
    elif "HitObject" in opcode:
        needs |= {f"ShaderInvocationReorder{vendor}": f"SPV_{vendor}_shader_invocation_reorder"}
    else:
        held = ""
    needs |= {"RayTracingMotionBlurNV": "SPV_NV_ray_tracing_motion_blur"} if moves else {}
    operands = ray if is_query else f"%zero %zero %zero {ray} %payload"
    body = f"Op{opcode} {held} %scene %flags %one {operands}"
    return {
        "stage": RAYGEN,
        "capabilities": list(needs),
        "extensions": (*needs.values(), *rest.pop("extensions", ())),
        "interface": "%var %payload",
        "decorations": BOUND,
        "declarations": f"""%structure = OpTypeAccelerationStructureKHR
        %to_scene = OpTypePointer UniformConstant %structure
            %var = OpVariable %to_scene UniformConstant  %to_payload = OpTypePointer RayPayloadKHR %vec4
            %payload = OpVariable %to_payload RayPayloadKHR  %flags = OpConstant %uint {ray_flags}
            %x = OpConstant %float {x}  %near = OpConstant %float {near}  %far = OpConstant %float {far}
            %time = OpConstant %float {time}  %unit = OpConstant %float 1  %vec3 = OpTypeVector %float 3
            %vector = OpConstantComposite %vec3 %unit %unit %x  %up = OpConstantComposite %vec3 %unit %unit %unit
            {f"%kind = {declared}  %to_state = OpTypePointer Function %kind" * bool(held)}""",
        "body": "%state = OpVariable %to_state Function " * bool(held)
        + "%scene = OpLoad %structure %var "
        + (f"Op{opcode} %state %flags" if "Set" in opcode else body),
        "bindings": [vk.DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR],
        "flags": MOTION * moves,
    } | rest


CHANGES = {
    "finite": {"x": INFINITY},
    "not_negative": {"near": twin("-0.0", -1)},
    "ordered": {"near": twin(1, 2)},
    "no_nan": {"far": twin(INFINITY, NAN)},
    "skips": {"ray_flags": twin(SKIP_BOXES, SKIP_BOXES | SKIP_TRIANGLES)},
    "faces": {"ray_flags": twin(0x10, 0x30)},
    "opacity": {"ray_flags": twin(0x1, 0x41)},
    "time": {"time": 1.5},
    "allows_motion": {"flags": 0},
    "keeps_boxes": {"ray_flags": SKIP_TRIANGLES},
    "keeps_triangles": {"ray_flags": SKIP_BOXES},
}
PIPELINE_FLAGS = {
    "keeps_boxes": {"flags": flag("RAY_TRACING_SKIP_AABBS_BIT_KHR")},
    "keeps_triangles": {"flags": flag("RAY_TRACING_SKIP_TRIANGLES_BIT_KHR")},
}


def _rows(opcode, named=None, **numbers):
    return [
        row(
            f"Op{named or opcode}-{number:05}", given={"opcode": opcode} | PIPELINE_FLAGS.get(kind, {}), **CHANGES[kind]
        )
        for kind, number in numbers.items()
    ]


test_traces = shader_rows(
    *_rows("RayQueryInitializeKHR", finite=6348, not_negative=6349, ordered=6350, no_nan=6351),
    *_rows("RayQueryInitializeKHR", skips=6889, faces=6890, opacity=6891),
    *_rows("TraceRayKHR", finite=6355, not_negative=6356, ordered=6357, no_nan=6358),
    *_rows("TraceRayKHR", skips=6552, faces=6892, opacity=6893, keeps_boxes=6553, keeps_triangles=6554),
    *_rows(
        "TraceRayMotionNV", finite=6361, not_negative=6362, ordered=6363, no_nan=6364, time=6366, allows_motion=6367
    ),
    *_rows("HitObjectTraceRayNV", finite=7705, not_negative=7706, ordered=7707, no_nan=7708),
    *_rows("HitObjectTraceRayNV", skips=7712, faces=7713, opacity=7714, keeps_boxes=7715, keeps_triangles=7716),
    *_rows("HitObjectTraceRayMotionNV", "HitObjectTraceRayNV", time=7710),
    *_rows("HitObjectTraceRayMotionNV", allows_motion=7711),
    *_rows("HitObjectTraceRayEXT", finite=11878, not_negative=11879, ordered=11880, no_nan=11881),
    *_rows("HitObjectTraceRayEXT", skips=11883, faces=11884, opacity=11885, keeps_boxes=11886, keeps_triangles=11887),
    *_rows("HitObjectTraceReorderExecuteEXT", "HitObjectTraceRayEXT", ordered=11880),
    *_rows("HitObjectTraceMotionReorderExecuteEXT", "HitObjectTraceRayEXT", time=11882),
    *_rows("HitObjectTraceRayMotionEXT", allows_motion=11877),
    row("RayTracingOpacityMicromapKHR-11542", ray_flags=0x400, given={"opcode": "TraceRayKHR"}),
    row(
        "maxShaderBindingTableRecordIndex-11888",
        ray_flags=twin(8, 9),
        given={
            "opcode": "HitObjectSetShaderBindingTableRecordIndexEXT",
            "device": limited(maxShaderBindingTableRecordIndex=8),
        },
    ),
    row(
        STANDALONE + "MaximallyReconvergesKHR-09565",
        modes="MaximallyReconvergesKHR",
        given={"opcode": "TraceRayKHR", "extensions": ["SPV_KHR_maximal_reconvergence"]},
    ),
    shape=_trace,
)

RAYS = using("EXT_ray_tracing")
REPORT = RAYS + "void main() {{ reportIntersectionEXT(1, {}); }}"
test_what_glslang_traces = shader_rows(
    row(
        "OpReportIntersectionKHR-06998",
        source=twin(REPORT.format(127), REPORT.format(128)),
        given={"stage": INTERSECTION},
    ),
    valid(
        "a camera ray",
        stage=RAYGEN,
        bindings=[vk.DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR],
        source=RAYS
        + """layout(binding = 0) uniform accelerationStructureEXT s; layout(location = 0) rayPayloadEXT vec3 p;
            void main() { traceRayEXT(s, gl_RayFlagsOpaqueEXT, 255, 0, 0, 0, vec3(0), 1e-3,
            vec3(gl_LaunchIDEXT), 1e38, 0); }""",
    ),
)
