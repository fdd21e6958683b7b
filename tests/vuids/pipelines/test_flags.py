from tests.support import Device, row, rows, twin, valid, vk
from tests.vuids.pipelines.scenes import (
    COMMANDS,
    COMPUTE_INFO,
    GRAPH_INFO,
    GRAPHICS_INFO,
    HEAPS,
    LIBRARY,
    MUST_NOT_COMPILE,
    RAYS_KHR,
    RAYS_NV,
    WIDE,
    create,
    create_all,
    flag,
    info_of,
)

ANY_HIT, CLOSEST_HIT, MISS, INTERSECTION = (
    flag(f"RAY_TRACING_NO_NULL_{stage}_SHADERS_BIT_KHR") for stage in ("ANY_HIT", "CLOSEST_HIT", "MISS", "INTERSECTION")
)
TRIANGLES, BOXES = flag("RAY_TRACING_SKIP_TRIANGLES_BIT_KHR"), flag("RAY_TRACING_SKIP_AABBS_BIT_KHR")
REPLAY = flag("RAY_TRACING_SHADER_GROUP_HANDLE_CAPTURE_REPLAY_BIT_KHR")
MOTION = flag("RAY_TRACING_ALLOW_MOTION_BIT_NV")
OPACITY, DISPLACEMENT = flag("RAY_TRACING_OPACITY_MICROMAP_BIT_KHR"), flag("RAY_TRACING_DISPLACEMENT_MICROMAP_BIT_NV")
UNMIXED = flag("OPACITY_MICROMAP_DISALLOW_MIXED_SPECIAL_INDEX_BIT_KHR")
INDIRECT_NV, INDIRECT_EXT = flag("INDIRECT_BINDABLE_BIT_NV"), flag("INDIRECT_BINDABLE_BIT_EXT")
UNPROTECTED, PROTECTED = flag("NO_PROTECTED_ACCESS_BIT"), flag("PROTECTED_ACCESS_ONLY_BIT")
RAYS, OTHERS = [RAYS_KHR, RAYS_NV], [GRAPHICS_INFO, COMPUTE_INFO]


def gated(identifier, flags, without, **more):
    return row(identifier, without=without, given={"flags": flags}, **more)


def feedback(count):
    return [
        vk.PipelineCreationFeedbackCreateInfo(
            pPipelineCreationFeedback={}, pPipelineStageCreationFeedbacks=[{}] * count
        )
    ]


@rows(
    row("None-09497", flags=1 << 31),
    valid(
        "the old flags are ignored", chain=[vk.PipelineCreateFlags2CreateInfo()], flags=ANY_HIT | 1 << 31, owners=WIDE
    ),
    owners=list(COMMANDS),
)
def test_undefined_flags(gpu, owner, flags=0, chain=()):
    create_all(gpu, owner, [info_of(gpu, owner, chain=chain) | {"flags": flags}])


@rows(
    gated("flags-11798", flag("64_BIT_INDEXING_BIT_EXT"), "shader64BitIndexing", owners=WIDE),
    gated("pipelineCreationCacheControl-02878", MUST_NOT_COMPILE, "pipelineCreationCacheControl"),
    gated("pipelineProtectedAccess-07368", PROTECTED, "pipelineProtectedAccess", owners=OTHERS),
    row("flags-07369", flags=twin(PROTECTED, PROTECTED | UNPROTECTED), owners=OTHERS),
    row("flags-12341", flags=PROTECTED, owners=RAYS),
    row("flags-02904", flags=INDIRECT_NV, owners=RAYS),
    row("flags-11311", layout=lambda gpu: gpu.pipeline_layout(), given={"flags": HEAPS}, owners=WIDE),
    row("layout-12402", layout=lambda gpu: gpu.pipeline_layout(flags=2), owners=RAYS),
    owners=list(COMMANDS),
)
def test_every_kind(gpu, owner, **changes):
    create(gpu, owner, **changes)


@rows(
    row("flags-03365", flags=ANY_HIT),
    row("flags-03366", flags=CLOSEST_HIT),
    row("flags-03367", flags=MISS),
    row("flags-03368", flags=INTERSECTION),
    row("flags-03369", flags=TRIANGLES),
    row("flags-03370", flags=BOXES),
    row("flags-03576", flags=REPLAY),
    row("flags-04945", flags=MOTION),
    gated("flags-11007", INDIRECT_EXT, "deviceGeneratedCommands", owners=COMPUTE_INFO),
    row("flags-09007", flags=INDIRECT_NV, given={"without": "deviceGeneratedComputePipelines"}),
    owners=[COMPUTE_INFO, GRAPH_INFO],
)
def test_compute_and_graphs(gpu, owner, **changes):
    create(gpu, owner, **changes)


@rows(
    row("flags-07367", flags=OPACITY),
    row("flags-07996", flags=DISPLACEMENT),
    gated("shaderEnqueue-09177", LIBRARY, "shaderEnqueue"),
    gated("flags-11593", UNMIXED, "micromap"),
    row("pipelineStageCreationFeedbackCount-06566", chain=twin(feedback(1), feedback(2))),
    row("None-11367", layout=0),
    row("layout-12396", layout=lambda gpu: gpu.pipeline_layout(flags=2)),
    owners=COMPUTE_INFO,
)
def test_compute(gpu, owner, **changes):
    create(gpu, owner, **changes)


@rows(
    row("flags-00764", flags=flag("DISPATCH_BASE_BIT")),
    row("flags-03372", flags=ANY_HIT),
    row("flags-03373", flags=CLOSEST_HIT),
    row("flags-03374", flags=MISS),
    row("flags-03375", flags=INTERSECTION),
    row("flags-03376", flags=TRIANGLES),
    row("flags-03377", flags=BOXES),
    row("flags-03577", flags=REPLAY),
    row("flags-04947", flags=MOTION),
    row("flags-07401", flags=OPACITY),
    row("flags-07997", flags=DISPLACEMENT),
    gated("flags-02877", INDIRECT_NV, "deviceGeneratedCommands"),
    gated("flags-11000", INDIRECT_EXT, "deviceGeneratedCommands"),
    gated("flags-11595", UNMIXED, "micromap"),
    row("flags-09245", flags=flag("RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT")),
    row("pipelineStageCreationFeedbackCount-06594", chain=twin(feedback(2), feedback(1))),
    valid("no feedback on stages", chain=feedback(0)),
    owners=GRAPHICS_INFO,
)
def test_graphics(gpu, owner, **changes):
    create(gpu, owner, **changes)


@rows(
    gated("rayTraversalPrimitiveCulling-03596", BOXES, "rayTraversalPrimitiveCulling"),
    gated("rayTraversalPrimitiveCulling-03597", TRIANGLES, "rayTraversalPrimitiveCulling"),
    gated("flags-03598", REPLAY, "rayTracingPipelineShaderGroupHandleCaptureReplay"),
    gated("flags-11597", OPACITY, "micromap"),
    row("flags-11599", flags=twin(UNMIXED | OPACITY, UNMIXED)),
    row("flags-06546", flags=twin(BOXES, BOXES | TRIANGLES)),
    row("flags-10392", flags=twin(OPACITY, OPACITY | flag("DISALLOW_OPACITY_MICROMAP_BIT_ARM"))),
    row("pipelineStageCreationFeedbackCount-06652", chain=twin(feedback(1), feedback(2))),
    row("None-11369", layout=0),
    owners=RAYS_KHR,
)
def test_ray_tracing(gpu, owner, **changes):
    create(gpu, owner, **changes)


@rows(
    row("flags-03456", flags=LIBRARY),
    row("flags-03458", flags=ANY_HIT),
    row("flags-03459", flags=CLOSEST_HIT),
    row("flags-03460", flags=MISS),
    row("flags-03461", flags=INTERSECTION),
    row("flags-03462", flags=BOXES),
    row("flags-03463", flags=TRIANGLES),
    row("flags-03588", flags=REPLAY),
    row("flags-04948", flags=MOTION),
    row("flags-07402", flags=OPACITY),
    row("flags-11596", flags=UNMIXED),
    row("flags-07998", flags=DISPLACEMENT),
    row("flags-11008", flags=INDIRECT_EXT),
    row("flags-02957", flags=twin(MUST_NOT_COMPILE, MUST_NOT_COMPILE | flag("DEFER_COMPILE_BIT_NV"))),
    row("pipelineStageCreationFeedbackCount-06651", chain=twin(feedback(1), feedback(2))),
    row("None-11368", layout=0),
    owners=RAYS_NV,
)
def test_older_ray_tracing(gpu, owner, **changes):
    create(gpu, owner, **changes)


@rows(
    row("layout-01687", count=twin(7, 8), owners=COMPUTE_INFO, says="9 resources"),
    row("layout-09132", count=twin(7, 8), owners=GRAPH_INFO),
    row("layout-01688", count=twin(7, 8), owners=GRAPHICS_INFO),
    row("layout-03428", count=twin(7, 8), owners=RAYS),
    valid("updated after binding", count=8, flags=vk.DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT),
    owners=COMPUTE_INFO,
    device=Device(limits={"maxPerStageResources": 8}),
)
def test_resources_of_a_stage(gpu, owner, count, flags=0):
    seen = vk.SHADER_STAGE_VERTEX_BIT | vk.SHADER_STAGE_COMPUTE_BIT | vk.SHADER_STAGE_RAYGEN_BIT_KHR
    counts = {
        vk.DESCRIPTOR_TYPE_UNIFORM_BUFFER: count,
        vk.DESCRIPTOR_TYPE_SAMPLED_IMAGE: 1,
        vk.DESCRIPTOR_TYPE_SAMPLER: 4,
    }
    bindings = [
        {"binding": kind, "descriptorType": kind, "descriptorCount": each, "stageFlags": seen}
        for kind, each in counts.items()
    ]
    create(gpu, owner, layout=gpu.pipeline_layout(gpu.set_layout(pBindings=bindings, flags=flags)))
