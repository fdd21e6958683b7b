from tests.support import Device, Family, row, rows, twin, vk

OLD, NEW = "vkCmdWriteTimestamp", "vkCmdWriteTimestamp2"

# Stage, its feature, and the statements of the two commands
GATED = (
    ("GEOMETRY_SHADER_BIT", "geometryShader", "pipelineStage-04075", "03929"),
    ("TESSELLATION_CONTROL_SHADER_BIT", "tessellationShader", "pipelineStage-04076", "03930"),
    ("CONDITIONAL_RENDERING_BIT_EXT", "conditionalRendering", "pipelineStage-04077", "03931"),
    ("TRANSFORM_FEEDBACK_BIT_EXT", "transformFeedback", "pipelineStage-04079", "03933"),
    ("MESH_SHADER_BIT_EXT", "meshShader", "pipelineStage-04080", "03934"),
    ("TASK_SHADER_BIT_EXT", "taskShader", "pipelineStage-07077", "03935"),
    ("FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR", "attachmentFragmentShadingRate", "shadingRateImage-07314", "07316"),
    ("RAY_TRACING_SHADER_BIT_KHR", ("rayTracingPipeline", "VK_NV_ray_tracing"), "rayTracingPipeline-07943", "07946"),
    ("ACCELERATION_STRUCTURE_BUILD_BIT_KHR", ("accelerationStructure", "VK_NV_ray_tracing"), None, "10751"),
    ("SUBPASS_SHADER_BIT_HUAWEI", "subpassShading", None, "04957"),
    ("INVOCATION_MASK_BIT_HUAWEI", "invocationMask", None, "04995"),
    ("ACCELERATION_STRUCTURE_COPY_BIT_KHR", "rayTracingMaintenance1", None, "10752"),
    ("MICROMAP_BUILD_BIT_EXT", "micromap", None, "11541"),
)
DENSITY = {
    "device": twin(Device(enable="fragmentDensityMap"), Device()),
    "given": {"stage": vk.PIPELINE_STAGE_FRAGMENT_DENSITY_PROCESS_BIT_EXT},
}


def both(old, new, **changes):
    return row(old, owners=OLD, **changes), row(new, owners=NEW, **changes)


@rows(
    *both("queryPool-01416", "queryPool-03861", query_type=vk.QUERY_TYPE_OCCLUSION),
    *both("timestampValidBits-00829", "timestampValidBits-03863", family=twin(Family.COMPUTE, Family.TRANSFER)),
    *both("query-04904", "query-04903", query=twin(3, 4)),
    *both("query-00831", "query-03865", query=twin(2, 3), given={"views": 0b11}),
    *both("None-10640", "None-10639", per_tile=True),
    *both(
        "pipelineStage-04074",
        "stage-03860",
        family=Family.COMPUTE,
        given={"stage": vk.PIPELINE_STAGE_VERTEX_SHADER_BIT},
    ),
    *both("pipelineStage-04078", "stage-03932", **DENSITY),
    row("synchronization2-06489", without="synchronization2", given={"stage": 0}, owners=OLD),
    row("synchronization2-03858", without="synchronization2", owners=NEW),
    row("stage-03859", stage=vk.PIPELINE_STAGE_2_COPY_BIT | vk.PIPELINE_STAGE_2_BLIT_BIT, owners=NEW),
    *(
        row(identifier, without=feature, given={"stage": getattr(vk, f"PIPELINE_STAGE_2_{stage}")}, owners=owner)
        for stage, feature, old, new in GATED
        for owner, identifier in ((OLD, old), (NEW, f"stage-{new}"))
        if identifier
    ),
)
def test_write(
    gpu, owner, query_type=vk.QUERY_TYPE_TIMESTAMP, family=Family.UNIVERSAL, stage=1, query=0, views=0, per_tile=False
):  # fmt: skip
    commands = gpu.recording(family)
    if views:
        gpu.in_rendering(commands, viewMask=views, pColorAttachments=[])
    if per_tile:
        gpu.in_per_tile_execution(commands)
    gpu.call(owner, commands, stage, gpu.query_pool(queryType=query_type), query)
