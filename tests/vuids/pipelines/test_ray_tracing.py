from tests.support import limits, row, rows, twin, valid, vk
from tests.vuids.pipelines.scenes import (
    ANY_HIT,
    CLOSEST_HIT,
    COMPUTE,
    HEAPS,
    INTERFACE,
    INTERSECTION,
    LIBRARY,
    MISS,
    RAYGEN,
    RAYS_KHR,
    RAYS_NV,
    UNUSED,
    create,
    demanded,
    flag,
    group,
    inherited,
)

TRIANGLES = vk.RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR
PROCEDURAL = vk.RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR
REPLAY = flag("RAY_TRACING_SHADER_GROUP_HANDLE_CAPTURE_REPLAY_BIT_KHR")
BUFFERS, DEFERRED = flag("DESCRIPTOR_BUFFER_BIT_EXT"), flag("DEFER_COMPILE_BIT_NV")
STAGES = (RAYGEN, CLOSEST_HIT, ANY_HIT, INTERSECTION)
GROUPS = [
    group(generalShader=0),
    group(TRIANGLES, closestHitShader=1, anyHitShader=2),
    group(PROCEDURAL, intersectionShader=3),
]
KHR, NV = ({kind: kind.replace("Pipeline", "ShaderGroup")} for kind in (RAYS_KHR, RAYS_NV))


def never_null(stage):
    return flag(f"RAY_TRACING_NO_NULL_{stage}_SHADERS_BIT_KHR")


@rows(
    row("stage-06899", stages=[RAYGEN, COMPUTE]),
    row("stage-06898", stages=[RAYGEN, COMPUTE], owners=RAYS_NV),
    row("stage-03425", stages=[MISS]),
    row("stage-06232", stages=[MISS], owners=RAYS_NV),
    valid("a library of misses", stages=[MISS], flags=LIBRARY),
    row("maxPipelineRayRecursionDepth-03589", maxPipelineRayRecursionDepth=twin(limits.maxRayRecursionDepth, 32)),
    row("maxRecursionDepth-03457", maxRecursionDepth=twin(limits.maxRecursionDepth, 32), owners=RAYS_NV),
    row("flags-03465", pLibraryInterface=None, given={"flags": LIBRARY}),
    row(
        "pLibraryInfo-03595",
        without="VK_KHR_pipeline_library",
        given={"pLibraryInterface": INTERFACE},
    ),
    row("pLibraryInfo-07999", stages=[], given={"flags": LIBRARY, "pGroups": []}),
    row("flags-08700", pGroups=[]),
    row(
        "VkRayTracingPipelineInterfaceCreateInfoKHR-maxPipelineRayHitAttributeSize-03605",
        pLibraryInterface__maxPipelineRayHitAttributeSize=twin(32, 33),
        given={"flags": LIBRARY},
    ),
    row(
        "VkRayTracingPipelineClusterAccelerationStructureCreateInfoNV-clusterAccelerationStructure-10576",
        without="clusterAccelerationStructure",
        given={
            "chain": [
                vk.RayTracingPipelineClusterAccelerationStructureCreateInfoNV(allowClusterAccelerationStructure=1)
            ]
        },
    ),
    owners=RAYS_KHR,
)
def test_pipeline(gpu, owner, **changes):
    create(gpu, owner, **changes)


def of_both(khr, nv, **changes):
    return row(khr, **changes, owners=KHR), row(nv, **changes, owners=NV)


@rows(
    *of_both("type-03474", "type-02413", pGroups__0__generalShader=1),
    *of_both("type-03474", "type-02413", pGroups__0__generalShader=4),
    *of_both("type-03475", "type-02414", pGroups__0__closestHitShader=0),
    *of_both("type-03476", "type-02415", pGroups__2__intersectionShader=UNUSED),
    *of_both("type-03477", "type-02416", pGroups__1__intersectionShader=3),
    *of_both("closestHitShader-03478", "closestHitShader-02417", pGroups__1__closestHitShader=2),
    *of_both("anyHitShader-03479", "anyHitShader-02418", pGroups__1__anyHitShader=1),
    row("flags-03470", pGroups=twin(GROUPS[:2], GROUPS), given={"flags": never_null("ANY_HIT")}),
    row("flags-03471", pGroups=twin(GROUPS[:2], GROUPS), given={"flags": never_null("CLOSEST_HIT")}),
    row(
        "rayTracingPipelineShaderGroupHandleCaptureReplay-03599",
        flags=twin(REPLAY, 0),
        given={"pGroups__0__pShaderGroupCaptureReplayHandle": lambda gpu: gpu.pin(bytes(32))},
    ),
    owners=RAYS_KHR,
)
def test_groups(gpu, owner, **changes):
    create(gpu, owner, **{"stages": STAGES, "pGroups": GROUPS} | changes)


@rows(
    demanded("flags-03594", REPLAY),
    demanded("flags-04718", flag("RAY_TRACING_SKIP_AABBS_BIT_KHR")),
    demanded("flags-04719", flag("RAY_TRACING_SKIP_TRIANGLES_BIT_KHR")),
    demanded("flags-04720", never_null("ANY_HIT")),
    demanded("flags-04721", never_null("CLOSEST_HIT")),
    demanded("flags-04722", never_null("INTERSECTION")),
    demanded("flags-04723", never_null("MISS")),
    demanded("pLibraries-11598", flag("RAY_TRACING_OPACITY_MICROMAP_BIT_KHR")),
    demanded("flags-08701", flag("RAY_TRACING_DISPLACEMENT_MICROMAP_BIT_NV")),
    demanded("flags-11275", HEAPS),
    demanded("flags-12361", BUFFERS),
    inherited("flags-11276", HEAPS),
    inherited("flags-12362", BUFFERS),
    row("pLibraryInfo-03590", pLibraryInterface=None),
    row("pLibraries-03591", maxPipelineRayRecursionDepth=2),
    row("pLibraryInfo-03593", pLibraryInterface__maxPipelineRayPayloadSize=32),
    row("pLibraryInfo-03593", pLibraryInterface__maxPipelineRayHitAttributeSize=16),
    row("pLibraryInfo-03592", layout=lambda gpu: gpu.pipeline_layout(pPushConstantRanges=[(RAYGEN, 0, 4)])),
    valid("all from the library", stages=[], pGroups=[]),
    row("VkRayTracingShaderGroupCreateInfoKHR-type-03474", pGroups__0__generalShader=twin(1, 2)),
    owners=RAYS_KHR,
)
def test_link(gpu, owner, theirs=0, **changes):
    library = create(gpu, owner, flags=theirs | LIBRARY)
    linking = {"stages": [MISS], "pLibraryInfo": {"pLibraries": [library]}, "pLibraryInterface": INTERFACE}
    create(gpu, owner, **linking | changes)


HANDLES, CAPTURED = "vkGetRayTracingShaderGroupHandlesKHR", "vkGetRayTracingCaptureReplayShaderGroupHandlesKHR"


def for_handles(plain, captured, **changes):
    return row(plain, **changes, owners=HANDLES), row(captured, **changes, owners=CAPTURED)


@rows(
    *for_handles("pipeline-04619", "pipeline-04620", pipeline=lambda gpu: gpu.compute_pipeline()),
    *for_handles("firstGroup-04050", "firstGroup-04051", firstGroup=twin(3, 4)),
    *for_handles("firstGroup-02419", "firstGroup-03483", groupCount=twin(4, 5)),
    *for_handles("dataSize-02420", "dataSize-03484", dataSize=twin(32, 31)),
    *for_handles(
        "pipeline-07828", "pipeline-07829", without="pipelineLibraryGroupHandles", given={"flags": REPLAY | LIBRARY}
    ),
    row("pipeline-03607", flags=0),
    row(
        "rayTracingPipelineShaderGroupHandleCaptureReplay-03606",
        without="rayTracingPipelineShaderGroupHandleCaptureReplay",
        flags=0,
    ),
    owners=CAPTURED,
)
def test_handles(gpu, owner, flags=REPLAY, **arguments):
    """The pipeline has one group of its own, and three from a library."""
    library = create(gpu, RAYS_KHR, flags=flags | LIBRARY, stages=STAGES, pGroups=GROUPS)
    pipeline = create(gpu, RAYS_KHR, flags=flags, pLibraryInfo={"pLibraries": [library]}, pLibraryInterface=INTERFACE)
    gpu.call(
        owner, **{"pipeline": pipeline, "groupCount": 1, "dataSize": 256, "pData": gpu.pin(bytes(256))} | arguments
    )


@rows(
    row("pipeline-04622", pipeline=lambda gpu: gpu.compute_pipeline()),
    row("group-03608", group=3),
    row("groupShader-03609", group=1),
    owners="vkGetRayTracingShaderGroupStackSizeKHR",
)
def test_stack_size(gpu, owner, **arguments):
    pipeline = create(gpu, RAYS_KHR, stages=STAGES, pGroups=GROUPS)
    gpu.call(
        owner, **{"pipeline": pipeline, "group": 2, "groupShader": vk.SHADER_GROUP_SHADER_INTERSECTION_KHR} | arguments
    )


@rows(
    row("pipeline-04621", pipeline=lambda gpu: gpu.compute_pipeline()),
    row("pipeline-02237", flags=0),
    row("shader-02238", second=0),
    owners="vkCompileDeferredNV",
)
def test_deferred_compilation(gpu, owner, pipeline=None, flags=DEFERRED, second=1):
    pipeline = pipeline or create(gpu, RAYS_NV, flags=flags, stages=STAGES)
    gpu.call(owner, pipeline, 0)
    gpu.call(owner, pipeline, second)
