from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import glsl
from tests.vuids.pipelines import scenes
from tests.vuids.pipelines.scenes import CONTROL, EARLY, EVALUATION, FRAGMENT, GEOMETRY, MESH, SHADING, TASK, VERTEX

from .scenes import BUFFER, STANDALONE, compiled, limited, shader_rows, using

MESHES = using("EXT_mesh_shader")
TRIANGLE = "layout(triangles, max_vertices = 3, max_primitives = 1) out;"
PAYLOAD = "struct P { uint count; }; taskPayloadSharedEXT P payload;"


def _writes(declared="out vec4 color", where="location = 0"):
    return f"layout({where}) {declared}; void main() {{ gl_Position = vec4(0); }}"


def _reads(declared="in vec4 color", where="location = 0", value="color.x"):
    return f"layout({where}) {declared};\nlayout(location = 0) out float o;\nvoid main() {{ o = float({value}); }}"


def _link(gpu, way, sources, **changes):
    codes = {stage: compiled(stage, source, "-g") for stage, source in sources.items()}
    if way == "objects":
        common = {
            "flags": vk.SHADER_CREATE_LINK_STAGE_BIT_EXT,
            "codeType": vk.SHADER_CODE_TYPE_SPIRV_EXT,
            "pName": "main",
        }
        following = [*list(codes)[1:], 0]
        gpu.vkCreateShadersEXT(
            [
                common | {"stage": stage, "pCode": codes[stage], "nextStage": after}
                for stage, after in zip(codes, following, strict=True)
            ]
        )
        return
    stages = [gpu.shader_stage(stage, code) for stage, code in codes.items()]
    if way == "pipeline":
        scenes.graphics(gpu, pStages=stages, **changes)
        return
    shared = {"layout": gpu.pipeline_layout(), "renderPass": gpu.render_pass()}
    early = scenes.part(gpu, EARLY, pStages=stages[:-1], **shared)
    if way == "library and own stage":
        scenes.part(gpu, SHADING, [early], pStages=stages[-1:], **shared)
    else:
        scenes.part(gpu, 0, [early, scenes.part(gpu, SHADING, pStages=stages[-1:], **shared)], **shared)


@rows(
    row(
        "OpEntryPoint-08743",
        fragment=_reads(where="location = 1"),
        says='"color" in entry point "main" (shader.frag:3)',
    ),
    row("OpEntryPoint-08743", vertex=_writes("out vec3 color"), says="component 3 of location 0"),
    row("OpEntryPoint-08743", fragment=_reads(where="location = 1", value="1"), warning=True),
    row("OpEntryPoint-07754", vertex=_writes("out ivec4 color"), says="4 x int32"),
    row(
        "OpEntryPoint-07754",
        vertex=twin(_writes("out uvec4 color"), _writes("out ivec4 color")),
        given={"fragment": _reads("flat in uvec4 color")},
        warning=True,
    ),
    row("maintenance4-06817", without="maintenance4", given={"fragment": _reads("in vec2 color")}),
    valid("a block against a matrix", vertex=_writes("out mat2x4 m"), fragment=_reads("in B { vec4 a; vec4 color; }")),
    valid("an output that nobody reads", vertex=_writes("out vec4 color[3]")),
    owners=dict.fromkeys(("pipeline", "libraries", "library and own stage", "objects"), "RuntimeSpirv"),
)
def test_vertex_to_fragment(gpu, owner, **sources):
    _link(gpu, owner, {VERTEX: sources.get("vertex", _writes()), FRAGMENT: sources.get("fragment", _reads())})


@rows(
    row("OpVariable-08746", taken="patch in vec4 c", says="per patch"),
    row("OpEntryPoint-07754", taken="in ivec4 c[]", says="TessellationControl"),
    owners="RuntimeSpirv",
)
def test_tessellation(gpu, owner, taken="in vec4 c[]"):
    control = "layout(vertices = 3) out; layout(location = 0) in vec4 i[]; layout(location = 0) out vec4 o[];"
    sources = {
        VERTEX: _writes(),
        CONTROL: control + "void main() { o[gl_InvocationID] = i[0]; }",
        EVALUATION: f"layout(triangles) in; layout(location = 0) {taken}; void main() {{ gl_Position = vec4(c[0]); }}",
        FRAGMENT: "void main() {}",
    }
    _link(gpu, "pipeline", sources, **scenes.TESSELLATED)


@rows(
    row("OpVariable-08746", rate="perprimitiveEXT", says="per primitive"),
    row("MeshEXT-12380", task="void main() { EmitMeshTasksEXT(1, 1, 1); }"),
    row("MeshEXT-12380", task=None, owners={"pipeline": "RuntimeSpirv"}),
    owners=dict.fromkeys(("pipeline", "objects"), "RuntimeSpirv"),
)
def test_meshes(gpu, owner, rate="", task=PAYLOAD + "void main() { payload.count = 1; EmitMeshTasksEXT(1, 1, 1); }"):
    mesh = f"{MESHES}{TRIANGLE}{PAYLOAD} layout(location = 0) {rate} out vec4 c[];"
    mesh += "void main() { SetMeshOutputsEXT(3, payload.count); c[0] = vec4(1); }"
    _link(gpu, owner, ({TASK: MESHES + task} if task else {}) | {MESH: mesh, FRAGMENT: _reads()})


def test_a_stage_without_code_keeps_its_neighbours_apart(gpu):
    fragment = gpu.shader_stage(FRAGMENT, glsl(FRAGMENT, _reads()))
    stages = [gpu.shader_stage(VERTEX), scenes.identified(GEOMETRY), fragment]
    scenes.graphics(gpu, pStages=stages, flags=scenes.MUST_NOT_COMPILE)


def test_a_shader_that_does_not_suit_the_device_is_reported_each_time(gpu):
    stage = gpu.shader_stage(
        scenes.COMPUTE, glsl(scenes.COMPUTE, "layout(local_size_x = 64, local_size_y = 64) in; void main() {}")
    )
    for _ in range(3):
        with gpu.expect("VUID-RuntimeSpirv-x-06432", forward=True):
            gpu.compute_pipeline(stage=stage)


def _at(offset):
    return _reads(value=f"interpolateAtOffset(color, vec2({offset})).x")


NARROW = {
    "without": (
        "pipelineFragmentShadingRate",
        "primitiveFragmentShadingRate",
        "attachmentFragmentShadingRate",
        "primitiveFragmentShadingRateMeshShader",
    )
}
PACKED = "in B { layout(location = 0) flat float a; };" + _reads(
    "flat in float b", "location = 0, component = 1", "a + b"
)
STORING = "layout(location = 0) out float o; layout(binding = 0) buffer B { float f; }; void main() { o = 1; f = 1; }"

test_one_stage = shader_rows(
    row(
        "Location-06272",
        source=twin(_writes(where="location = 24"), _writes("out mat4 m", "location = 29")),
        given={"stage": VERTEX},
        says="maxVertexOutputComponents",
    ),
    row("Location-06272", source=twin(_reads(where="location = 24"), _reads(where="location = 32"))),
    row(
        "Location-06428",
        device=limited(maxFragmentCombinedOutputResources=1),
        given={"source": STORING, "bindings": [BUFFER]},
    ),
    row(
        STANDALONE + "Input-10604",
        interface="%a %b",
        given={
            "decorations": "OpDecorate %a Location 0  OpDecorate %b Location 0  OpDecorate %b Component 1  "
            "OpDecorate %b Flat",
            "declarations": "%in = OpTypePointer Input %float  %a = OpVariable %in Input  %b = OpVariable %in Input",
        },
    ),
    valid("a flat member of a block beside a flat variable", source=PACKED),
    row("Offset-06344", source=twin(_at("-0.5, 0"), _at("-0.6, 0")), given=NARROW),
    row("Offset-06345", source=twin(_at("0.5, 0"), _at("0.6, 0")), given=NARROW, says="0.6 in x"),
    row("Offset-06346", source=twin(_at("0, -0.5"), _at("0, -1")), given=NARROW),
    row("Offset-06347", source=twin(_at("0, 0.5"), _at("0, 1")), given=NARROW),
    valid("a fragment of several pixels", source=_at("1, 1")),
    stage=FRAGMENT,
)
