from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import STAGES, spirv
from tests.vuids.render_passes.scenes import tiles

from .scenes import (
    COMPUTE,
    CONTROL,
    DEVICE,
    DISPATCHES,
    DRAWS,
    EVALUATION,
    FRAGMENT,
    GEOMETRY,
    MESH,
    MESH_DRAWS,
    MESH_NV,
    TASK,
    VERTEX,
    VERTEX_DRAWS,
    WITH_VERTICES,
    WORK,
    Scene,
    device,
    draw,
)  # fmt: skip

NO_TASK, INDEPENDENT = vk.SHADER_CREATE_NO_TASK_SHADER_BIT_EXT, vk.SHADER_CREATE_INDEPENDENT_SETS_BIT_KHR
MESHES, VERTICES = [MESH, FRAGMENT], [VERTEX, FRAGMENT]
TILED = {"pNext": [tiles()]}


def model(identifier, owner, other):
    return row(identifier, code={MESH: other}, owners=owner)


@rows(
    row("None-10743", bind=False, owners=[each for each in DISPATCHES if "2" not in each]),
    row("None-08684", bind=False, says="vkCmdBindPipeline", owners="vkCmdDraw"),
    row("stage-06481", stages=MESHES, owners=VERTEX_DRAWS),
    row("None-08885", stages=MESHES, given={"objects": True}, owners=VERTEX_DRAWS),
    row("stage-06480", stages=VERTICES, owners=MESH_DRAWS),
    row("pStages-10680", stages=VERTICES, given={"objects": True}, owners=MESH_DRAWS),
    model("MeshNV-07080", "vkCmdDrawMeshTasksNV", spirv(MESH)),
    model("MeshNV-07081", "vkCmdDrawMeshTasksIndirectNV", spirv(MESH)),
    model("MeshNV-07082", "vkCmdDrawMeshTasksIndirectCountNV", spirv(MESH)),
    model("MeshEXT-07087", "vkCmdDrawMeshTasksEXT", MESH_NV),
    model("MeshEXT-07091", "vkCmdDrawMeshTasksIndirectEXT", MESH_NV),
    model("MeshEXT-07100", "vkCmdDrawMeshTasksIndirectCountEXT", MESH_NV),
    row("ClusterCullingHUAWEI-07823", stages=MESHES, owners="vkCmdDrawClusterHUAWEI"),
    row("ClusterCullingHUAWEI-07824", stages=MESHES, owners="vkCmdDrawClusterIndirectHUAWEI"),
    row("None-10678", extra=[GEOMETRY], given={"instance": TILED}, owners=WITH_VERTICES),
    row("None-10678", instance=TILED, owners=MESH_DRAWS),
    row("None-08606", bind=False, given={"without": "shaderObject"}, owners=WORK),
    device=DEVICE,
)
def test_stages(gpu, owner, **changes):
    draw(gpu, owner, **changes)


@rows(
    row("None-10677", without="tileShadingPerTileDraw", owners=WITH_VERTICES),
    row(
        "None-10677",
        per_tile=twin(False, True),
        also="None-10678",
        given={"without": "tileShadingPerTileDraw"},
        owners=MESH_DRAWS,
    ),
    device=DEVICE,
)
def test_per_tile_execution(gpu, owner, per_tile=True):
    scene = Scene(gpu, owner, instance=TILED if per_tile else {})
    scene.record(*[("vkCmdBeginPerTileExecutionQCOM", {})] * per_tile)
    scene.run()


@rows(
    row("commandBuffer-04617", queries=True),
    owners=[
        "vkCmdDraw", "vkCmdDrawIndexed", "vkCmdDrawMultiEXT", "vkCmdDrawMultiIndexedEXT", "vkCmdDispatch",
        "vkCmdDispatchBase", "vkCmdDispatchTileQCOM",
    ],
    device=DEVICE,
)  # fmt: skip
def test_ray_queries(gpu, owner, queries=False):
    stage = FRAGMENT if owner in DRAWS else COMPUTE
    code = {stage: spirv(stage, capabilities="RayQueryKHR", extensions="SPV_KHR_ray_query")} if queries else {}
    draw(gpu, owner, protected=True, colors=[], code=code)


@rows(
    row("None-08684", unnamed=[VERTEX]),
    row("None-08685", unnamed=[CONTROL]),
    row("None-08686", unnamed=[EVALUATION]),
    row("None-08687", unnamed=[GEOMETRY]),
    row("None-08688", unnamed=[FRAGMENT]),
    row("None-08689", unnamed=[TASK]),
    row("None-08690", unnamed=[MESH]),
    valid("a device without the stage", unnamed=[GEOMETRY], without=("geometryShader",), owners="vkCmdDraw"),
    owners=DRAWS,
    device=DEVICE,
)
def test_every_stage_is_named(gpu, owner, unnamed=()):
    draw(gpu, owner, objects=True, unnamed=unnamed)


def constants(size):
    return {"pPushConstantRanges": [{"stageFlags": FRAGMENT, "size": size}]}


def tessellation(identifier, *modes):
    own = "Triangles", "SpacingEqual", "VertexOrderCw", "OutputVertices 3"
    other = [modes[0] if each == modes[1] else each for each in own]
    given = {"extra": [CONTROL, EVALUATION], "PRIMITIVE_TOPOLOGY": vk.PRIMITIVE_TOPOLOGY_PATCH_LIST}
    code = [{CONTROL: spirv(CONTROL, modes=own), EVALUATION: spirv(EVALUATION, modes=each)} for each in (own, other)]
    return row(identifier, code=twin(*code), given=given, owners=VERTEX_DRAWS)


@rows(
    row("None-08876", render_pass=lambda gpu: gpu.render_pass()),
    row("None-10772", instance={"viewMask": 1}),
    row("None-08693", stages=[FRAGMENT]),
    row("nextStage-10745", objects={VERTEX: {"nextStage": 0}, MESH: {"nextStage": 0}}),
    row("None-08878", objects={FRAGMENT: constants(4)}),
    row("None-08879", objects=lambda gpu: {FRAGMENT: {"pSetLayouts": [gpu.set_layout()]}}),
    row("flags-13361", objects={FRAGMENT: {"flags": INDEPENDENT}}),
    row("None-08694", objects={MESH: {"flags": 0}}, owners=MESH_DRAWS),
    row("None-08695", objects={MESH: {"flags": NO_TASK}}, given={"extra": [TASK]}, owners=MESH_DRAWS),
    tessellation("OpExecutionMode-12239", "Quads", "Triangles"),
    tessellation("OpExecutionMode-12240", "VertexOrderCcw", "VertexOrderCw"),
    tessellation("OpExecutionMode-12241", "SpacingFractionalOdd", "SpacingEqual"),
    tessellation("OpExecutionMode-12242", "OutputVertices 4", "OutputVertices 3"),
    owners=DRAWS,
    device=DEVICE,
    objects=True,
)
def test_shader_objects(gpu, owner, **changes):
    draw(gpu, owner, **changes)


@rows(row("None-08696", mixed=True), owners=DRAWS, device=DEVICE)
def test_vertices_and_meshes(gpu, owner, mixed=False):
    scene, other = Scene(gpu, owner, objects=True), VERTEX if owner in MESH_DRAWS else MESH
    if mixed:
        gpu.vkCmdBindShadersEXT(scene.commands, [other], gpu.vkCreateShadersEXT([scene.object_info(other)]))
    scene.run()


@rows(
    row("flags-13365", stages=[TASK, *MESHES], owners=MESH_DRAWS),
    row("flags-13365", stages=[TASK, *MESHES], also="None-08885", owners=VERTEX_DRAWS),
    row("flags-13365", stages=[TASK, *MESHES], owners="vkCmdExecuteGeneratedCommandsEXT"),
    device=DEVICE,
)
def test_independent_meshes(gpu, owner, **changes):
    objects = {stage: {"flags": INDEPENDENT | NO_TASK * (stage == MESH)} for stage in (VERTEX, TASK, *MESHES)}
    draw(gpu, owner, objects=objects, **changes)


@rows(
    row("None-08698", replaced=True),
    row("None-08699", between=True, also="nextStage-10745", owners=WITH_VERTICES),
    row("None-08699", between=True, also=["nextStage-10745", "pStages-10680"], owners=MESH_DRAWS),
    owners=DRAWS,
    device=DEVICE,
)
def test_links(gpu, owner, replaced=False, between=False):
    scene = Scene(gpu, owner, objects=True, stages=VERTICES if between else None)
    infos = [scene.object_info(stage) for stage in scene.stages]
    infos = [info | {"flags": info["flags"] | vk.SHADER_CREATE_LINK_STAGE_BIT_EXT} for info in infos]
    objects = dict(zip(scene.stages, gpu.vkCreateShadersEXT(infos), strict=True))
    if between:
        objects[GEOMETRY] = gpu.vkCreateShadersEXT([scene.object_info(GEOMETRY)])[0]
    scene.bind_objects(objects | ({FRAGMENT: scene.objects[FRAGMENT]} if replaced else {}))
    scene.run()


@rows(valid("pipeline", last=0), valid("shader objects", last=1), owners="vkCmdDraw", device=device())
def test_the_last_bind_counts(gpu, owner, last):
    scene = Scene(gpu, owner, stages=MESHES, objects=not last)
    Scene(gpu, owner, commands=scene.commands, objects=bool(last)).run()


def capturing(stage):
    return {stage: spirv(stage, capabilities="TransformFeedback", modes=[*STAGES[stage].modes, "Xfb"])}


@rows(
    row("None-04128", code=twin(capturing(VERTEX), {})),
    row("None-04128", code=twin(capturing(GEOMETRY), {}), given={"extra": [GEOMETRY]}),
    owners=["vkCmdBeginTransformFeedbackEXT", "vkCmdBeginTransformFeedback2EXT"],
    device=DEVICE,
)
def test_transform_feedback(gpu, owner, **changes):
    gpu.call(owner, Scene(gpu, "vkCmdDraw", **changes).commands)
