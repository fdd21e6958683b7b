"""The operands of instructions that trace or query a ray, where they are constants."""

from typing import NamedTuple

from .... import Findings, named, vk
from ....generated.spirv import Capability, Op, RayFlags
from ....models.spirv.reach import reached
from ....models.spirv.wording import name_in
from ....state.shaders import UNKNOWN, Shader
from .common import (
    INFINITY,
    MAGNITUDE,
    ONE,
    component_at,
    constant_at,
    fits,
    float_text,
    instruction,
    is_number,
    rank_of,
)


class _Statements(NamedTuple):
    """Empty where the specification has none for an instruction."""

    finite: str
    not_negative: str
    ordered: str
    no_nan: str
    skips: str = ""
    faces: str = ""
    opacity: str = ""
    time: str = ""
    allows_motion: str = ""
    keeps_boxes: str = ""
    keeps_triangles: str = ""


class _Trace(NamedTuple):
    flags: int  # its word
    origin: int  # the word that the least distance, the direction and the greatest distance follow
    moves: bool  # the time follows those
    statements: _Statements


_QUERY = _Statements(
    finite="VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06348",
    not_negative="VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06349",
    ordered="VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06350",
    no_nan="VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06351",
    skips="VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06889",
    faces="VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06890",
    opacity="VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06891",
)
_TRACE = _Statements(
    finite="VUID-RuntimeSpirv-OpTraceRayKHR-06355",
    not_negative="VUID-RuntimeSpirv-OpTraceRayKHR-06356",
    ordered="VUID-RuntimeSpirv-OpTraceRayKHR-06357",
    no_nan="VUID-RuntimeSpirv-OpTraceRayKHR-06358",
    skips="VUID-RuntimeSpirv-OpTraceRayKHR-06552",
    faces="VUID-RuntimeSpirv-OpTraceRayKHR-06892",
    opacity="VUID-RuntimeSpirv-OpTraceRayKHR-06893",
    keeps_boxes="VUID-RuntimeSpirv-OpTraceRayKHR-06553",
    keeps_triangles="VUID-RuntimeSpirv-OpTraceRayKHR-06554",
)
_MOTION = _Statements(
    finite="VUID-RuntimeSpirv-OpTraceRayMotionNV-06361",
    not_negative="VUID-RuntimeSpirv-OpTraceRayMotionNV-06362",
    ordered="VUID-RuntimeSpirv-OpTraceRayMotionNV-06363",
    no_nan="VUID-RuntimeSpirv-OpTraceRayMotionNV-06364",
    time="VUID-RuntimeSpirv-OpTraceRayMotionNV-06366",
    allows_motion="VUID-RuntimeSpirv-OpTraceRayMotionNV-06367",
)
_HIT_OBJECT_NV = _Statements(
    finite="VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07705",
    not_negative="VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07706",
    ordered="VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07707",
    no_nan="VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07708",
    skips="VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07712",
    faces="VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07713",
    opacity="VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07714",
    time="VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07710",
    allows_motion="VUID-RuntimeSpirv-OpHitObjectTraceRayMotionNV-07711",
    keeps_boxes="VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07715",
    keeps_triangles="VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07716",
)
_HIT_OBJECT = _Statements(
    finite="VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11878",
    not_negative="VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11879",
    ordered="VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11880",
    no_nan="VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11881",
    skips="VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11883",
    faces="VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11884",
    opacity="VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11885",
    time="VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11882",
    allows_motion="VUID-RuntimeSpirv-OpHitObjectTraceRayMotionEXT-11877",
    keeps_boxes="VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11886",
    keeps_triangles="VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11887",
)
_TRACES = {
    Op.RayQueryInitializeKHR: _Trace(3, 5, False, _QUERY),
    Op.TraceRayKHR: _Trace(2, 7, False, _TRACE),
    Op.TraceRayMotionNV: _Trace(2, 7, True, _MOTION),
    Op.HitObjectTraceRayNV: _Trace(3, 8, False, _HIT_OBJECT_NV),
    Op.HitObjectTraceRayMotionNV: _Trace(3, 8, True, _HIT_OBJECT_NV),
    Op.HitObjectTraceRayEXT: _Trace(3, 8, False, _HIT_OBJECT),
    Op.HitObjectTraceReorderExecuteEXT: _Trace(3, 8, False, _HIT_OBJECT),
    Op.HitObjectTraceRayMotionEXT: _Trace(3, 8, True, _HIT_OBJECT),
    Op.HitObjectTraceMotionReorderExecuteEXT: _Trace(3, 8, True, _HIT_OBJECT),
}
_SKIPS = RayFlags.SkipTrianglesKHR | RayFlags.SkipAABBsKHR
_FACES = RayFlags.SkipTrianglesKHR | RayFlags.CullBackFacingTrianglesKHR | RayFlags.CullFrontFacingTrianglesKHR
_OPACITIES = RayFlags.OpaqueKHR | RayFlags.NoOpaqueKHR | RayFlags.CullOpaqueKHR | RayFlags.CullNoOpaqueKHR
_NO_BOXES = vk.VK_PIPELINE_CREATE_2_RAY_TRACING_SKIP_AABBS_BIT_KHR
_NO_TRIANGLES = vk.VK_PIPELINE_CREATE_2_RAY_TRACING_SKIP_TRIANGLES_BIT_KHR
_LAST_HIT_KIND = 127


def rays(shader: Shader) -> Findings:
    for opcode, trace in _TRACES.items():
        for place in reached(shader, opcode):
            yield from _flags(shader, place, constant_at(shader, place, trace.flags), trace.statements)
            yield from _vector(shader, place, trace.origin, trace.statements, "origin")
            yield from _vector(shader, place, trace.origin + 2, trace.statements, "direction")
            yield from _distances(shader, place, trace.origin, trace.statements)
            time = constant_at(shader, place, trace.origin + 4) if trace.moves else UNKNOWN
            if time != UNKNOWN and not 0 <= rank_of(time) <= ONE:
                yield (
                    trace.statements.time,
                    f"the time of {instruction(shader, place)} ({float_text(time)}) is not between 0 and 1",
                )
    for place in reached(shader, Op.ReportIntersectionKHR):
        kind = constant_at(shader, place, 4)
        if kind != UNKNOWN and kind > _LAST_HIT_KIND:
            yield (
                "VUID-RuntimeSpirv-OpReportIntersectionKHR-06998",
                f"the hit kind of {instruction(shader, place)} ({kind}) exceeds {_LAST_HIT_KIND}",
            )
    for place in reached(shader, Op.HitObjectSetShaderBindingTableRecordIndexEXT):
        yield from fits(
            "VUID-RuntimeSpirv-maxShaderBindingTableRecordIndex-11888",
            constant_at(shader, place, 2),
            "maxShaderBindingTableRecordIndex",
            f"the index of {instruction(shader, place)} ({constant_at(shader, place, 2)})",
        )


def _flags(shader: Shader, place: int, flags: int, statements: _Statements) -> Findings:
    if flags == UNKNOWN:
        return
    shown = f"the ray flags of {instruction(shader, place)}"
    yield from _at_most_one(statements.skips, flags & _SKIPS, shown)
    yield from _at_most_one(statements.faces, flags & _FACES, shown)
    yield from _at_most_one(statements.opacity, flags & _OPACITIES, shown)
    has_micromaps = Capability.RayTracingOpacityMicromapEXT in shader.spirv.capabilities
    if flags & RayFlags.ForceOpacityMicromap2StateEXT and not has_micromaps:
        yield (
            "VUID-RuntimeSpirv-RayTracingOpacityMicromapKHR-11542",
            f"{shown} have ForceOpacityMicromap2StateKHR, which needs the capability RayTracingOpacityMicromapKHR",
        )


def _at_most_one(identifier: str, flags: int, shown: object) -> Findings:
    if identifier and flags.bit_count() > 1:
        yield identifier, f"{shown} have {_flag_names(flags)}, which exclude each other"


def _flag_names(flags: int) -> str:
    return " and ".join(name_in(RayFlags, 1 << bit) for bit in range(flags.bit_length()) if flags >> bit & 1)


def _vector(shader: Shader, place: int, word: int, statements: _Statements, name: object) -> Findings:
    for axis in range(3):
        bits = component_at(shader, place, word, axis)
        if bits != UNKNOWN and bits & MAGNITUDE >= INFINITY:
            yield (
                statements.finite if is_number(bits) else statements.no_nan,
                f"the {name} of {instruction(shader, place)} has the component {float_text(bits)}",
            )
            return


def _distances(shader: Shader, place: int, origin: int, statements: _Statements) -> Findings:
    near, far = constant_at(shader, place, origin + 1), constant_at(shader, place, origin + 3)
    for bits in (near, far):
        if bits != UNKNOWN and (not is_number(bits) or rank_of(bits) < 0):
            yield (
                statements.not_negative if is_number(bits) else statements.no_nan,
                f"Tmin or Tmax of {instruction(shader, place)} is {float_text(bits)}",
            )
            return
    if UNKNOWN not in (near, far) and rank_of(near) > rank_of(far):
        yield (
            statements.ordered,
            f"Tmin of {instruction(shader, place)} ({float_text(near)}) exceeds Tmax ({float_text(far)})",
        )


def rays_suit_pipeline(shader: Shader, flags: int) -> Findings:
    for opcode, trace in _TRACES.items():
        if not (trace.moves or flags & (_NO_BOXES | _NO_TRIANGLES)):
            continue
        for place in reached(shader, opcode):
            own, statements = constant_at(shader, place, trace.flags), trace.statements
            if trace.moves and not flags & vk.VK_PIPELINE_CREATE_2_RAY_TRACING_ALLOW_MOTION_BIT_NV:
                yield (
                    statements.allows_motion,
                    f"{instruction(shader, place)} needs VK_PIPELINE_CREATE_RAY_TRACING_ALLOW_MOTION_BIT_NV",
                )
            if own == UNKNOWN or not statements.keeps_boxes:
                continue
            shown = f"{instruction(shader, place)} skips the only geometry that the pipeline's flags leave"
            if own & RayFlags.SkipTrianglesKHR and flags & _NO_BOXES:
                yield statements.keeps_boxes, f"{shown} ({named('VkPipelineCreateFlags2', _NO_BOXES)})"
            if own & RayFlags.SkipAABBsKHR and flags & _NO_TRIANGLES:
                yield statements.keeps_triangles, f"{shown} ({named('VkPipelineCreateFlags2', _NO_TRIANGLES)})"
