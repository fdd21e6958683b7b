"""The flags that each kind of pipeline may be created with."""

from ... import Findings, checks, named, show, vk
from ...api.caching import only_if
from ...generated.capabilities import MASKS
from ...knowledge.bits import Pair, exclude_others, need_others
from ...knowledge.gates import Gate, need_features
from ...knowledge.implicit import about_bits, stray_bits
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import LIBRARY, AnyInfo, GraphInfo, Info, NonGraphInfo
from .common import FLAGS, MUST_NOT_COMPILE, flag

Compute = vk.VkComputePipelineCreateInfo
RaysKHR = vk.VkRayTracingPipelineCreateInfoKHR
RaysNV = vk.VkRayTracingPipelineCreateInfoNV

ANY_HIT = flag("RAY_TRACING_NO_NULL_ANY_HIT_SHADERS_BIT_KHR")
CLOSEST_HIT = flag("RAY_TRACING_NO_NULL_CLOSEST_HIT_SHADERS_BIT_KHR")
MISS = flag("RAY_TRACING_NO_NULL_MISS_SHADERS_BIT_KHR")
INTERSECTION = flag("RAY_TRACING_NO_NULL_INTERSECTION_SHADERS_BIT_KHR")
SKIP_TRIANGLES, SKIP_BOXES = flag("RAY_TRACING_SKIP_TRIANGLES_BIT_KHR"), flag("RAY_TRACING_SKIP_AABBS_BIT_KHR")
REPLAY = flag("RAY_TRACING_SHADER_GROUP_HANDLE_CAPTURE_REPLAY_BIT_KHR")
MOTION = flag("RAY_TRACING_ALLOW_MOTION_BIT_NV")
OPACITY, DISPLACEMENT = flag("RAY_TRACING_OPACITY_MICROMAP_BIT_KHR"), flag("RAY_TRACING_DISPLACEMENT_MICROMAP_BIT_NV")
UNMIXED = flag("OPACITY_MICROMAP_DISALLOW_MIXED_SPECIAL_INDEX_BIT_KHR")
INDIRECT_NV, INDIRECT_EXT = flag("INDIRECT_BINDABLE_BIT_NV"), flag("INDIRECT_BINDABLE_BIT_EXT")
UNPROTECTED, PROTECTED = flag("NO_PROTECTED_ACCESS_BIT"), flag("PROTECTED_ACCESS_ONLY_BIT")
RETAIN = flag("RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT")

VALID_FLAGS_SLOT = MASKS["VkPipelineCreateFlagBits"][0]

_NOT_IN_COMPUTE = (
    ("flags-03365", ANY_HIT),
    ("flags-03366", CLOSEST_HIT),
    ("flags-03367", MISS),
    ("flags-03368", INTERSECTION),
    ("flags-03369", SKIP_TRIANGLES),
    ("flags-03370", SKIP_BOXES),
    ("flags-03576", REPLAY),
    ("flags-04945", MOTION),
)
FORBIDDEN = {
    GraphInfo: (*_NOT_IN_COMPUTE, ("flags-12334", UNPROTECTED | PROTECTED)),
    Compute: (
        *_NOT_IN_COMPUTE,
        ("flags-07367", OPACITY),
        ("flags-07996", DISPLACEMENT),
    ),
    Info: (
        ("flags-00764", flag("DISPATCH_BASE_BIT")),
        ("flags-03372", ANY_HIT),
        ("flags-03373", CLOSEST_HIT),
        ("flags-03374", MISS),
        ("flags-03375", INTERSECTION),
        ("flags-03376", SKIP_TRIANGLES),
        ("flags-03377", SKIP_BOXES),
        ("flags-03577", REPLAY),
        ("flags-04947", MOTION),
        ("flags-07401", OPACITY),
        ("flags-07997", DISPLACEMENT),
    ),
    RaysKHR: (("flags-02904", INDIRECT_NV), ("flags-12341", UNPROTECTED | PROTECTED)),
    RaysNV: (
        ("flags-02904", INDIRECT_NV),
        ("flags-12341", UNPROTECTED | PROTECTED),
        ("flags-03456", LIBRARY),
        ("flags-03458", ANY_HIT),
        ("flags-03459", CLOSEST_HIT),
        ("flags-03460", MISS),
        ("flags-03461", INTERSECTION),
        ("flags-03462", SKIP_BOXES),
        ("flags-03463", SKIP_TRIANGLES),
        ("flags-03588", REPLAY),
        ("flags-04948", MOTION),
        ("flags-07402", OPACITY),
        ("flags-11596", UNMIXED),
        ("flags-07998", DISPLACEMENT),
        ("flags-11008", INDIRECT_EXT),
    ),
}

_CACHE_CONTROL = Gate(
    "pipelineCreationCacheControl-02878",
    "pipelineCreationCacheControl",
    MUST_NOT_COMPILE | flag("EARLY_RETURN_ON_FAILURE_BIT"),
)
COMMON_GATES = (
    Gate("flags-11798", "shader64BitIndexing", flag("64_BIT_INDEXING_BIT_EXT")),
    _CACHE_CONTROL,
)
_PROTECTED_ACCESS = Gate("pipelineProtectedAccess-07368", "pipelineProtectedAccess", UNPROTECTED | PROTECTED)
_INDIRECT_COMPUTE = Gate("flags-09007", "deviceGeneratedComputePipelines", INDIRECT_NV)
GATES = {
    GraphInfo: (_CACHE_CONTROL, _INDIRECT_COMPUTE),
    Compute: (
        *COMMON_GATES,
        _PROTECTED_ACCESS,
        _INDIRECT_COMPUTE,
        Gate("flags-11007", "deviceGeneratedCommandsEXT", INDIRECT_EXT),
        Gate("shaderEnqueue-09177", "shaderEnqueue", LIBRARY),
        Gate("flags-11593", "micromapKHR", UNMIXED),
    ),
    Info: (
        *COMMON_GATES,
        _PROTECTED_ACCESS,
        Gate("flags-02877", "deviceGeneratedCommandsNV", INDIRECT_NV),
        Gate("flags-11000", "deviceGeneratedCommandsEXT", INDIRECT_EXT),
        Gate("graphicsPipelineLibrary-06606", "graphicsPipelineLibrary", LIBRARY, or_feature="shaderMeshEnqueue"),
        Gate("flags-11595", "micromapKHR", UNMIXED),
    ),
    RaysKHR: (
        *COMMON_GATES,
        Gate("rayTraversalPrimitiveCulling-03596", "rayTraversalPrimitiveCulling", SKIP_BOXES),
        Gate("rayTraversalPrimitiveCulling-03597", "rayTraversalPrimitiveCulling", SKIP_TRIANGLES),
        Gate("flags-03598", "rayTracingPipelineShaderGroupHandleCaptureReplay", REPLAY),
        Gate("flags-11597", "micromap", OPACITY),
        Gate("flags-11599", "micromapKHR", UNMIXED),
    ),
    RaysNV: COMMON_GATES,
}

_PROTECTION = Pair("flags-07369", UNPROTECTED, PROTECTED)
EXCLUSIONS = {
    GraphInfo: (),
    Compute: (_PROTECTION,),
    Info: (_PROTECTION,),
    RaysKHR: (
        Pair("flags-06546", SKIP_TRIANGLES, SKIP_BOXES),
        Pair("flags-10392", OPACITY, flag("DISALLOW_OPACITY_MICROMAP_BIT_ARM")),
    ),
    RaysNV: (Pair("flags-02957", flag("DEFER_COMPILE_BIT_NV"), MUST_NOT_COMPILE),),
}
NEEDS = {
    GraphInfo: (),
    Compute: (),
    Info: (Pair("flags-09245", RETAIN, LIBRARY),),
    RaysKHR: (Pair("flags-11599", UNMIXED, OPACITY),),
    RaysNV: (),
}

FEEDBACK = {
    Compute: "pipelineStageCreationFeedbackCount-06566",
    Info: "pipelineStageCreationFeedbackCount-06594",
    RaysKHR: "pipelineStageCreationFeedbackCount-06652",
    RaysNV: "pipelineStageCreationFeedbackCount-06651",
}


def _suit(info: AnyInfo, flags: int, shown: object) -> Findings:
    for identifier, bits in FORBIDDEN[type(info)]:
        if flags & bits:
            yield identifier, f"{shown!s} has {named(FLAGS, flags & bits)}, which is not for this kind of pipeline"
    yield from need_features(GATES[type(info)], flags, FLAGS, shown)
    yield from exclude_others(EXCLUSIONS[type(info)], flags, FLAGS, shown)
    yield from need_others(NEEDS[type(info)], flags, FLAGS, shown)


@checks
@only_if(has_extras)
def creation_flags(info: AnyInfo) -> Findings:
    if wide := info.find(vk.VkPipelineCreateFlags2CreateInfo):
        yield from _suit(info, wide.flags, show(wide).flags)
    elif stray_bits(info.flags, VALID_FLAGS_SLOT):
        yield "None-09497", about_bits(show(info).flags, "VkPipelineCreateFlagBits")
    elif info.flags:
        yield from _suit(info, info.flags, show(info).flags)


@checks
@only_if(has_extras)
def feedback_for_each_stage(info: NonGraphInfo) -> Findings:
    feedback = info.find(vk.VkPipelineCreationFeedbackCreateInfo)
    stages = 1 if isinstance(info, vk.VkComputePipelineCreateInfo) else info.stageCount
    if feedback and feedback.pipelineStageCreationFeedbackCount not in (0, stages):
        shown = show(feedback).pipelineStageCreationFeedbackCount
        yield FEEDBACK[type(info)], f"{shown} must be 0 or the number of stages ({stages})"
