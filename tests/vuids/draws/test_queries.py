from tests.support import row, rows, twin, vk

from .scenes import CLUSTER_DRAWS, DEVICE, DRAWS, FRAGMENT, MESH, MESH_DRAWS, VERTEX, WITH_VERTICES, Scene, device

PRIMITIVES, MESHES = vk.QUERY_TYPE_PRIMITIVES_GENERATED_EXT, vk.QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT
TASK_DRAWS = [owner for owner in MESH_DRAWS if owner not in CLUSTER_DRAWS]
FRAGMENTS = vk.QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT
STATISTICS = {"kind": vk.QUERY_TYPE_PIPELINE_STATISTICS}
PLAIN = device("primitivesGeneratedQueryWithRasterizerDiscard", "primitivesGeneratedQueryWithNonZeroStreams")
SECOND_STREAM = [vk.PipelineRasterizationStateStreamCreateInfoEXT(rasterizationStream=1)]


def uncounted(identifier, **given):
    """Mesh draws cannot have that query at all."""
    given["device"] = PLAIN
    return (
        row(identifier, kind=PRIMITIVES, given=given, owners=WITH_VERTICES),
        row(identifier, kind=PRIMITIVES, given=given, owners=MESH_DRAWS, also="None-07075"),
    )


@rows(
    row("stage-07073", kind=MESHES, owners=WITH_VERTICES + CLUSTER_DRAWS),
    row(
        "stage-07073",
        stages=twin([MESH, FRAGMENT], [VERTEX, FRAGMENT]),
        given={"kind": MESHES},
        also="stage-06480",
        owners=TASK_DRAWS,
    ),
    row("None-07074", kind=vk.QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT, owners=MESH_DRAWS),
    row("None-07075", kind=PRIMITIVES, owners=MESH_DRAWS),
    row(
        "pipelineStatistics-07076",
        statistics=vk.QUERY_PIPELINE_STATISTIC_CLIPPING_PRIMITIVES_BIT,
        given=STATISTICS,
        owners=MESH_DRAWS,
    ),
    row(
        "None-07819",
        statistics=vk.QUERY_PIPELINE_STATISTIC_MESH_SHADER_INVOCATIONS_BIT_EXT,
        given=STATISTICS,
        owners="vkCmdDrawClusterHUAWEI",
    ),
    row(
        "primitivesGeneratedQueryWithRasterizerDiscard-06708",
        device=PLAIN,
        given={"kind": PRIMITIVES, "RASTERIZER_DISCARD_ENABLE": 1},
        owners="vkCmdDraw",
    ),
    *uncounted("primitivesGeneratedQueryWithRasterizerDiscard-06708", RASTERIZER_DISCARD_ENABLE=1),
    *uncounted("primitivesGeneratedQueryWithNonZeroStreams-06709", pRasterizationState__pNext=SECOND_STREAM),
    *uncounted("primitivesGeneratedQueryWithNonZeroStreams-07481", RASTERIZATION_STREAM_EXT=1),
    owners=DRAWS,
    device=DEVICE,
)
def test_active_query(gpu, owner, kind=vk.QUERY_TYPE_OCCLUSION, statistics=FRAGMENTS, **changes):
    scene = Scene(gpu, owner, **changes)
    gpu.vkCmdBeginQuery(scene.commands, gpu.query_pool(queryType=kind, pipelineStatistics=statistics), 0, 0)
    scene.run()
