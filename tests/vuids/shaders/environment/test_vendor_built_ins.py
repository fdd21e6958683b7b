"""Each built-in as it should be, and then in another stage, in another storage class or of another type."""

from typing import NamedTuple

from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import assemble
from tests.vuids.pipelines import scenes
from tests.vuids.pipelines.scenes import COMPUTE, FRAGMENT, GEOMETRY, MESH, RAYGEN, VERTEX

from .scenes import shader_rows, using

CLOSEST_HIT = vk.SHADER_STAGE_CLOSEST_HIT_BIT_KHR
MESH_MODES = "LocalSize 1 1 1", "OutputVertices 3", "OutputPrimitivesNV 2"
MODELS = {
    "Vertex": (VERTEX, ()),
    "Geometry": (GEOMETRY, ("Triangles", "Invocations 1", "OutputTriangleStrip", "OutputVertices 3")),
    "Fragment": (FRAGMENT, ("OriginUpperLeft",)),
    "GLCompute": (COMPUTE, ("LocalSize 1 1 1",)),
    "TaskNV": (vk.SHADER_STAGE_TASK_BIT_EXT, ("LocalSize 1 1 1",)),
    "MeshNV": (MESH, MESH_MODES),
    "ClosestHitKHR": (CLOSEST_HIT, ()),
}
TYPES = """%void = OpTypeVoid  %function = OpTypeFunction %void  %bool = OpTypeBool  %uint = OpTypeInt 32 0
    %float = OpTypeFloat 32  %two = OpConstant %uint 2  %three = OpConstant %uint 3  %length = OpConstant %uint {}
    %uvec2 = OpTypeVector %uint 2  %uvec3 = OpTypeVector %uint 3  %vec2 = OpTypeVector %float 2
    %vec3 = OpTypeVector %float 3  %vec4 = OpTypeVector %float 4  %uints = OpTypeArray %uint %length
    %vec4s = OpTypeArray %vec4 %two  %floats = OpTypeArray %float %two  %distances = OpTypeArray %floats %three
    %ends = OpTypeArray %vec3 %two  %corners = OpTypeArray %vec3 %three"""


class Family(NamedTuple):
    """Built-ins that one extension brings, with a stage and a storage class that suit them."""

    capabilities: str
    extensions: str
    model: str
    storage: str = "Input"


AMD = Family("", "SPV_AMD_shader_explicit_vertex_parameter", "Fragment")
MESH_IN = Family("MeshShadingNV", "SPV_NV_mesh_shader", "MeshNV")
MESH_OUT = MESH_IN._replace(storage="Output")
PER_VIEW = Family("PerViewAttributesNV", "SPV_NVX_multiview_per_view_attributes", "Vertex", "Output")
MASKS = Family("ShaderViewportMaskNV", "SPV_NV_viewport_array2", "Vertex", "Output")
TILES = Family("TileShadingQCOM", "SPV_QCOM_tile_shading", "Fragment")
NODES = Family("ShaderEnqueueAMDX", "SPV_AMDX_shader_enqueue", "GLCompute")


def _hits(capabilities, extension):
    return Family(f"RayTracingKHR {capabilities}", f"SPV_KHR_ray_tracing {extension}", "ClosestHitKHR")


SPHERES = _hits("RayTracingSpheresGeometryNV", "SPV_NV_linear_swept_spheres")
SWEPT = _hits("RayTracingLinearSweptSpheresGeometryNV", "SPV_NV_linear_swept_spheres")
MOTION = _hits("RayTracingMotionBlurNV", "SPV_NV_ray_tracing_motion_blur")
POSITIONS = _hits("RayTracingPositionFetchKHR", "SPV_KHR_ray_tracing_position_fetch")
CLUSTERS = _hits("RayTracingClusterAccelerationStructureNV", "SPV_NV_cluster_acceleration_structure")

# With its type, and the statements on its stage, its storage class and its type.
BUILT_INS = {
    "BaryCoordNoPerspAMD": (AMD, "vec2", "04157", "04158", "04159"),
    "BaryCoordNoPerspCentroidAMD": (AMD, "vec2", "04163", "04164", None),
    "BaryCoordNoPerspSampleAMD": (AMD, "vec2", "04166", "04167", "04168"),
    "BaryCoordPullModelAMD": (AMD, "vec3", "04169", "04170", "04171"),
    "BaryCoordSmoothAMD": (AMD, "vec2", "04172", "04173", "04174"),
    "BaryCoordSmoothCentroidAMD": (AMD, "vec2", "04175", "04176", "04177"),
    "BaryCoordSmoothSampleAMD": (AMD, "vec2", "04178", "04179", "04180"),
    "ClipDistancePerViewNV": (MESH_OUT, "distances", "04192", "04193", "04195"),
    "ClusterIDNV": (CLUSTERS, "uint", "10531", "10532", "10533"),
    "CullDistancePerViewNV": (MESH_OUT, "distances", "04201", "04202", "04204"),
    "CurrentRayTimeNV": (MOTION, "float", "04942", "04943", "04944"),
    "HitIsLSSNV": (SWEPT, "bool", "10516", "10517", "10518"),
    "HitIsSphereNV": (SPHERES, "bool", "10513", "10514", "10515"),
    "HitLSSPositionsNV": (SWEPT, "ends", "10525", "10526", "10527"),
    "HitLSSRadiiNV": (SWEPT, "floats", "10528", "10529", "10530"),
    "HitSpherePositionNV": (SPHERES, "vec3", "10519", "10520", "10521"),
    "HitSphereRadiusNV": (SPHERES, "float", "10522", "10523", "10524"),
    "HitTriangleVertexPositionsKHR": (POSITIONS, "corners", "08747", "08748", "08749"),
    "LayerPerViewNV": (MESH_OUT, "uints", "04277", "04278", "04280"),
    "MeshViewCountNV": (MESH_IN, "uint", "04287", "04288", "04289"),
    "MeshViewIndicesNV": (MESH_IN, "uints", "04290", "04291", "04292"),
    "PositionPerViewNV": (PER_VIEW, "vec4s", "04322", "04323", "04325"),
    "PrimitiveCountNV": (MESH_OUT, "uint", "04327", "04328", "04329"),
    "PrimitiveIndicesNV": (MESH_OUT, "uints", "04338", "04339", "04340"),
    "ShaderIndexAMDX": (NODES, "uint", None, "09175", "09176"),
    "TaskCountNV": (MESH_OUT._replace(model="TaskNV"), "uint", "04384", "04385", "04386"),
    "TileApronSizeQCOM": (TILES, "uvec2", None, "10633", "10634"),
    "TileDimensionQCOM": (TILES, "uvec3", None, "10630", None),
    "TileOffsetQCOM": (TILES, "uvec2", None, "10627", "10628"),
    "ViewportMaskNV": (MASKS, "uints", "04409", "04410", "04411"),
    "ViewportMaskPerViewNV": (PER_VIEW, "uints", "04412", "04413", "04414"),
}


def _code(name, family, kind, length=6, primitive="OutputTrianglesNV", per_view=True, used=True):
    modes = (*MODELS[family.model][1], *[primitive] * (family.model == "MeshNV"))
    capabilities = ["Shader", *["Geometry"] * (family.model == "Geometry"), *family.capabilities.split()]
    lines = [
        *(f"OpCapability {each}" for each in capabilities),
        *(f'OpExtension "{each}"' for each in family.extensions.split()),
        f'OpMemoryModel Logical GLSL450  OpEntryPoint {family.model} %main "main" %it',
        *(f"OpExecutionMode %main {mode}" for mode in modes),
        f"OpDecorate %it BuiltIn {name}",
        "OpDecorate %it PerViewNV" * (per_view and "PerView" in name and "MeshShadingNV" in capabilities),
        "OpDecorate %it Flat" * (family.model == "Fragment" and family.storage == "Input" and kind[0] == "u"),
        TYPES.format(length),
        f"%pointer = OpTypePointer {family.storage} %{kind}  %it = OpVariable %pointer {family.storage}",
        "%main = OpFunction %void None %function  %entry = OpLabel",
        f"%read = OpLoad %{kind} %it" * used,
        "OpReturn  OpFunctionEnd",
    ]
    return assemble("\n".join(lines), (1, 4))


def _create(gpu, stage, code):
    if stage != CLOSEST_HIT:
        gpu.shader_object(stage, code)
        return
    hit = scenes.group(vk.RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR, closestHitShader=1)
    stages = [gpu.shader_stage(RAYGEN), gpu.shader_stage(stage, code)]
    scenes.create(gpu, scenes.RAYS_KHR, pStages=stages, pGroups=[scenes.group(generalShader=0), hit])


def _row(name, number, **changes):
    given = {"name": name} | changes.pop("given", {})
    return row(f"VUID-{name}-{number if '-' in number else f'{name}-{number}'}", given=given, **changes)


def _table():
    for name, (family, kind, stage, storage, form) in BUILT_INS.items():
        if stage:
            yield _row(name, stage, model="Vertex" if family.model == "Fragment" else "Fragment")
        yield _row(name, storage, storage="Input" if family.storage == "Output" else "Private")
        if form:
            yield _row(name, form, kind="ends" if kind == "corners" else "vec4")


def _indices(statement, primitive, length):
    return _row("PrimitiveIndicesNV", statement, length=twin(length, length + 1), given={"primitive": primitive})


@rows(
    *_table(),
    _row("ClipDistancePerViewNV", "04194", per_view=False),
    _row("CullDistancePerViewNV", "04203", per_view=False),
    _row("LayerPerViewNV", "04279", per_view=False),
    _row("PositionPerViewNV", "04324", storage=twin("Output", "Private"), given={"model": "Geometry"}),
    _row("ViewportMaskPerViewNV", "04415", length=twin(32, 33)),
    _indices("OutputPoints-04342", "OutputPoints", 2),
    _indices("OutputLinesNV-04343", "OutputLinesNV", 4),
    _indices("OutputTrianglesNV-04344", "OutputTrianglesNV", 6),
    valid("one that is only declared", name="BaryCoordSmoothAMD", model="Vertex", used=False),
)
def test_built_in(gpu, name, kind=None, model=None, storage=None, **changes):
    family, own_kind, *_ = BUILT_INS[name]
    family = family._replace(model=model or family.model, storage=storage or family.storage)
    _create(gpu, MODELS[family.model][0], _code(name, family, kind or own_kind, **changes))


@rows(
    _row("PositionPerViewNV", "04325", views=0b101),
    _row("ViewportMaskPerViewNV", "04416", views=0b101),
    without="multiviewPerViewViewports",
)
def test_views(gpu, name, views=0b11):
    code = _code(name, PER_VIEW, BUILT_INS[name][1], length=2)
    stages = [gpu.shader_stage(VERTEX, code), gpu.shader_stage(FRAGMENT)]
    gpu.graphics_pipeline(pStages=stages, renderPass=0, pNext=[vk.PipelineRenderingCreateInfo(viewMask=views)])


test_what_glslang_declares = shader_rows(
    valid(
        "barycentrics",
        stage=FRAGMENT,
        source=using("AMD_shader_explicit_vertex_parameter")
        + """layout(location = 0) out vec2 o;
        void main() { o = gl_BaryCoordNoPerspCentroidAMD + gl_BaryCoordSmoothAMD + gl_BaryCoordPullModelAMD.xy; }""",
    ),
    valid(
        "the blocks of a mesh shader",
        stage=MESH,
        source=using("NV_mesh_shader")
        + """layout(triangles, max_vertices = 3, max_primitives = 2) out;
        void main() {
            uint view = gl_MeshViewIndicesNV[gl_MeshViewCountNV - 1];
            gl_MeshVerticesNV[0].gl_PositionPerViewNV[view] = vec4(0);
            gl_MeshVerticesNV[0].gl_ClipDistancePerViewNV[view][0] = 1;
            gl_MeshVerticesNV[0].gl_CullDistancePerViewNV[view][0] = 1;
            gl_MeshPrimitivesNV[0].gl_LayerPerViewNV[view] = 0;
            gl_MeshPrimitivesNV[0].gl_ViewportMaskPerViewNV[view][0] = 1;
            gl_PrimitiveIndicesNV[0] = 0;
            gl_PrimitiveCountNV = 1;
        }""",
    ),
    valid(
        "positions for each view",
        stage=GEOMETRY,
        source=using("NVX_multiview_per_view_attributes")
        + """layout(points) in; layout(points, max_vertices = 1) out;
        void main() {
            gl_PositionPerViewNV[0] = gl_in[0].gl_PositionPerViewNV[0];
            gl_ViewportMaskPerViewNV[0] = 1;
            EmitVertex();
        }""",
    ),
)
