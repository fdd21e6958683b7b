"""The code of a graphics pipeline's stages, against its state. GLSL is given as text, and assembly as bytes."""

from tests.support import Device, row, rows, twin, valid, vk
from tests.support.shaders import glsl, spirv

from .scenes import (
    COMPUTE,
    COMPUTE_INFO,
    CONTROL,
    DEPTH_FORMAT,
    EARLY,
    EVALUATION,
    EXTERNAL,
    FRAGMENT,
    GEOMETRY,
    GRAPHICS_INFO,
    INPUT,
    LIBRARY,
    MESH,
    OUTPUT,
    SHADING,
    TASK,
    VERTEX,
    flag,
    graphics,
    link,
    multiview_pass,
    part,
    render_pass,
    resolving_pass,
)

STAGES = {"vertex": VERTEX, "control": CONTROL, "evaluation": EVALUATION, "geometry": GEOMETRY}
STAGES |= {"task": TASK, "mesh": MESH, "fragment": FRAGMENT}
PLAIN = b""  # the stage's own code, which does nothing


def stage_of(gpu, stage, code):
    return gpu.shader_stage(stage, glsl(stage, code, "-g") if isinstance(code, str) else code)


def pipeline(gpu, linked=False, topology=vk.PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, **changes):
    """The keywords of `STAGES` give code. If it is `linked`, each subset comes from a library of its own."""
    code = {bit: changes.pop(name) for name, bit in STAGES.items() if name in changes}
    if code.keys() & {CONTROL, EVALUATION}:
        code = {CONTROL: PLAIN, EVALUATION: PLAIN} | code
        topology, changes["pTessellationState"] = vk.PRIMITIVE_TOPOLOGY_PATCH_LIST, {"patchControlPoints": 3}
    code = {FRAGMENT: PLAIN, VERTEX if MESH not in code else MESH: PLAIN} | code
    fragment, *early = (stage_of(gpu, *each) for each in code.items())
    changes["pInputAssemblyState__topology"] = topology
    if not linked:
        return graphics(gpu, pStages=[*early, fragment], **changes)
    stages = {INPUT: [], EARLY: early, SHADING: [fragment], OUTPUT: []}
    layout = changes.setdefault("layout", gpu.pipeline_layout())
    return link(gpu, *(part(gpu, subset, pStages=own, **changes) for subset, own in stages.items()), layout=layout)


def either_way(identifier, given=None, **changes):
    for linked in (False, True):
        yield row(identifier, given={"linked": linked} | (given or {}), **changes)


def takes(kind):
    return f"layout(location = 0) in {kind} position;\nvoid main() {{ {kind} copy = position; }}"


VEC4, DVEC2, DVEC4 = vk.FORMAT_R32G32B32A32_SFLOAT, vk.FORMAT_R64G64_SFLOAT, vk.FORMAT_R64G64B64A64_SFLOAT
STRICT = ("maintenance9", "vertexAttributeRobustness")


@rows(
    *either_way(
        "Input-07904",
        formats=[],
        given={"without": STRICT},
        says='"position" in entry point "main" (shader.vert:2) at location 0',
    ),
    row("Input-07904", formats=twin([VEC4] * 2, [VEC4]), given={"without": STRICT, "kind": "mat2"}, says="location 1"),
    valid("a missing attribute with maintenance9", formats=[]),
    valid("dynamic vertex input", formats=[], dynamic=["VERTEX_INPUT_EXT"], without=STRICT),
    *either_way("Input-08733", formats=twin([vk.FORMAT_R8G8B8A8_UNORM], [vk.FORMAT_R8G8B8A8_UINT])),
    row("pVertexInputState-08929", formats=[DVEC2]),
    row("pVertexInputState-08930", formats=twin([DVEC4], [VEC4]), given={"kind": "dvec4", "without": STRICT}),
    row("pVertexInputState-09198", formats=twin([DVEC4], [DVEC2]), given={"kind": "dvec4"}),
    owners=GRAPHICS_INFO,
)
def test_vertex_input(gpu, owner, kind="vec4", formats=(VEC4,), **changes):
    attributes = [{"location": location, "format": each} for location, each in enumerate(formats)]
    state = {"pVertexBindingDescriptions": [{"stride": 32}], "pVertexAttributeDescriptions": attributes}
    pipeline(gpu, vertex=takes(kind), pVertexInputState=state, **changes)


def with_built_ins(stage, *names, storage="Output", kind="int", decorations="", **more):
    """Writes or reads each."""
    access = "OpStore %{0} %null" if storage == "Output" else "%read_{0} = OpLoad %{1} %{0}"
    flat = "OpDecorate %{0} Flat" * (storage == "Input" and stage == FRAGMENT)
    return spirv(
        stage,
        interface=" ".join(f"%{name}" for name in names),
        decorations=" ".join(f"OpDecorate %{name} BuiltIn {name} {flat.format(name)}" for name in names) + decorations,
        declarations=f"%pointer = OpTypePointer {storage} %{kind}  %null = OpConstantNull %{kind} "
        + " ".join(f"%{name} = OpVariable %pointer {storage}" for name in names),
        body=" ".join(access.format(name, kind) for name in names),
        **more,
    )


def geometry(given="Triangles", output="OutputTriangleStrip"):
    return [given, output, "Invocations 1", "OutputVertices 3"]


def moded(stage, *modes, **more):
    return spirv(stage, modes=modes, **more)


def sized(stage, modes, capabilities=()):
    return with_built_ins(stage, "PointSize", kind="float", modes=modes, capabilities=capabilities)


POINTS, LINES = vk.PRIMITIVE_TOPOLOGY_POINT_LIST, vk.PRIMITIVE_TOPOLOGY_LINE_LIST
EMITS_POINTS, POINT_MODE = geometry(output="OutputPoints"), ["Triangles", "PointMode"]
OLD = {"without": "maintenance5"}
NO_SIZES = {"without": "shaderTessellationAndGeometryPointSize"}
ADJACENT = moded(GEOMETRY, *geometry("InputTrianglesAdjacency"))
READS_ID = with_built_ins(FRAGMENT, "PrimitiveId", storage="Input", capabilities="Geometry")
MESH_ID = """#version 460
#extension GL_EXT_mesh_shader : require
layout(triangles, max_vertices = 3, max_primitives = 1) out;
void main() { SetMeshOutputsEXT(3, 1); gl_MeshPrimitivesEXT[0].gl_PrimitiveID = 7; }"""
OLD_TASK = """#version 460
#extension GL_NV_mesh_shader : require
void main() { gl_TaskCountNV = 1; }"""
DRAW_INDEX = with_built_ins(MESH, "DrawIndex", storage="Input", capabilities="DrawParameters")


@rows(
    row("pStages-00732", evaluation=twin(PLAIN, moded(EVALUATION, "SpacingEqual"))),
    row("pStages-00733", control=twin(PLAIN, moded(CONTROL, "OutputVertices 3", "Quads"))),
    row("pStages-00734", control=twin(PLAIN, moded(CONTROL, "Triangles"))),
    row("pStages-00735", evaluation=twin(*(moded(EVALUATION, "Triangles", f"OutputVertices {n}") for n in (3, 4)))),
    *either_way("pStages-00738", topology=LINES, given={"geometry": PLAIN}),
    row("pStages-00738", geometry=twin(PLAIN, ADJACENT)),
    valid(
        "adjacency may come with a dynamic topology",
        geometry=ADJACENT,
        dynamic=["PRIMITIVE_TOPOLOGY"],
        device=Device(limits={"dynamicPrimitiveTopologyUnrestricted": 0}),
    ),
    row("pStages-00739", evaluation=twin(PLAIN, moded(EVALUATION, "Isolines")), given={"geometry": PLAIN}),
    *either_way(
        "topology-08773",
        vertex=twin("void main() { gl_PointSize = 1; }", "void main() { gl_Position = vec4(0); }"),
        given=OLD | {"topology": POINTS},
    ),
    valid("points have a size with maintenance5", topology=POINTS),
    row(
        "TessellationEvaluation-07723",
        evaluation=twin(sized(EVALUATION, POINT_MODE, "TessellationPointSize"), moded(EVALUATION, *POINT_MODE)),
        given=OLD,
    ),
    row(
        "TessellationEvaluation-07724",
        evaluation=twin(moded(EVALUATION, *POINT_MODE), sized(EVALUATION, POINT_MODE)),
        given=NO_SIZES,
    ),
    row(
        "shaderTessellationAndGeometryPointSize-08776",
        geometry=twin(sized(GEOMETRY, EMITS_POINTS, "GeometryPointSize"), moded(GEOMETRY, *EMITS_POINTS)),
        given=OLD,
    ),
    row("Geometry-07726", geometry=twin(moded(GEOMETRY, *EMITS_POINTS), sized(GEOMETRY, EMITS_POINTS)), given=NO_SIZES),
    *either_way(
        "pStages-00740", geometry=twin(with_built_ins(GEOMETRY, "PrimitiveId"), PLAIN), given={"fragment": READS_ID}
    ),
    row("PrimitiveId-06264", mesh=twin(MESH_ID, PLAIN), given={"fragment": READS_ID}),
    row("TaskNV-07063", task=twin(PLAIN, OLD_TASK), given={"mesh": PLAIN}),
    row("pStages-09631", task=PLAIN, given={"mesh": DRAW_INDEX}),
    owners=GRAPHICS_INFO,
)
def test_primitives(gpu, owner, **changes):
    pipeline(gpu, **changes)


def rating(*others, capabilities=(), extensions=()):
    capabilities, extensions = ("FragmentShadingRateKHR", *capabilities), ("SPV_KHR_fragment_shading_rate", *extensions)
    return with_built_ins(GEOMETRY, RATE, *others, capabilities=capabilities, extensions=extensions)


def streaming(stream):
    decorations = f" OpDecorate %Position Stream {stream}"
    more = {"capabilities": "GeometryStreams", "modes": EMITS_POINTS, "decorations": decorations}
    return with_built_ins(GEOMETRY, "Position", kind="vec4", **more)


def enqueuing(stage):
    return spirv(stage, capabilities="ShaderEnqueueAMDX", extensions="SPV_AMDX_shader_enqueue", version=(1, 4))


RATE = "PrimitiveShadingRateKHR"
FEEDBACK = moded(VERTEX, "Xfb", capabilities="TransformFeedback")
MESH_MODES = "LocalSize 1 1 1", "OutputVertices 3", "OutputPrimitivesEXT 1", "OutputTrianglesEXT"
LAYER = with_built_ins(GEOMETRY, "Layer")
ONE_VIEWPORT = {"device": Device(limits={"primitiveFragmentShadingRateWithMultipleViewports": 0})}
MASKED = """#version 460
#extension GL_EXT_fragment_shading_rate : require
#extension GL_NV_viewport_array2 : require
void main() { gl_PrimitiveShadingRateEXT = 0; gl_ViewportMask[0] = 1; }"""
TWO_VIEWPORTS = {"viewportCount": 2, "scissorCount": 2}
STREAM_ONE = {"pRasterizationState__pNext": [vk.PipelineRasterizationStateStreamCreateInfoEXT(rasterizationStream=1)]}
IN_GRAPH = LIBRARY | flag("EXECUTION_GRAPH_BIT_AMDX")
ALL_PARTS = [vk.GraphicsPipelineLibraryCreateInfoEXT(flags=EARLY | SHADING | OUTPUT)]
ENQUEUES = {"mesh": enqueuing(MESH), "flags": IN_GRAPH, "chain": ALL_PARTS}
MANY = "primitiveFragmentShadingRateWithMultipleViewports"


@rows(
    row("pStages-02318", geometry=PLAIN, given={"vertex": FEEDBACK}),
    row("None-02322", mesh=twin(PLAIN, moded(MESH, *MESH_MODES, "Xfb", capabilities="TransformFeedback"))),
    row("flags-02966", vertex=FEEDBACK, given={"flags": flag("INDIRECT_BINDABLE_BIT_NV")}),
    row("flags-11001", vertex=FEEDBACK, given={"flags": flag("INDIRECT_BINDABLE_BIT_EXT")}),
    row("renderPass-06050", renderPass=lambda gpu: multiview_pass(gpu, 1), given={"geometry": LAYER}),
    row("renderPass-06059", formats=twin({}, {"viewMask": 1}), given={"geometry": LAYER}),
    row(
        f"{MANY}-04503",
        pViewportState=TWO_VIEWPORTS,
        given=ONE_VIEWPORT | {"geometry": rating(), "dynamic": ["VIEWPORT", "SCISSOR"]},
    ),
    row(
        f"{MANY}-04504",
        geometry=twin(rating(), rating("ViewportIndex", capabilities=["MultiViewport"])),
        given=ONE_VIEWPORT,
    ),
    row(f"{MANY}-04505", vertex=MASKED, given=ONE_VIEWPORT),
    row("rasterizationStream-02319", geometry=twin(streaming(1), streaming(0)), given=STREAM_ONE),
    row("rasterizationStream-02320", geometry=twin(streaming(0), streaming(1))),
    row("shaderMeshEnqueue-10187", without="shaderMeshEnqueue", given=ENQUEUES),
    row("pStages-10189", flags=LIBRARY, given=ENQUEUES),
    row("externalFormatResolve-09308", geometry=rating(), given={"formats": {}, "chain": [EXTERNAL]}),
    row(
        "externalFormatResolve-09317",
        geometry=rating(),
        given={
            "renderPass": resolving_pass,
            "device": Device(limits={"nullColorAttachmentWithExternalFormatResolve": 0}),
        },
    ),
    owners=GRAPHICS_INFO,
)
def test_outputs(gpu, owner, **changes):
    pipeline(gpu, **changes)


@rows(row("flags-09178", flags=twin(LIBRARY, 0)), owners=COMPUTE_INFO)
def test_enqueuing(gpu, owner, flags):
    gpu.compute_pipeline(stage=gpu.shader_stage(COMPUTE, enqueuing(COMPUTE)), flags=flags)


def puts_out(kind):
    return f"layout(location = 0) out {kind} color; void main() {{ color = {kind}(0); }}"


def loads(index=0, prefix=""):
    declaration = f"layout(input_attachment_index = {index}, binding = 0) uniform {prefix}subpassInput source;"
    return f"{declaration}\nvoid main() {{ {prefix}vec4 texel = subpassLoad(source); }}"


def tile_read(aspect, early=True):
    kind = "%float" if aspect == "Depth" else "%uint"
    return moded(
        FRAGMENT,
        "OriginUpperLeft",
        *["EarlyFragmentTests"] * early,
        capabilities=f"TileImage{aspect}ReadAccessEXT",
        extensions="SPV_EXT_shader_tile_image",
        body=f"%value = Op{aspect}AttachmentReadEXT {kind}",
    )


def depth_input(gpu):
    general = vk.IMAGE_LAYOUT_GENERAL
    attachment = {"format": DEPTH_FORMAT, "samples": 1, "initialLayout": general, "finalLayout": general}
    reference = {"layout": general, "aspectMask": vk.IMAGE_ASPECT_DEPTH_BIT}
    return gpu.vkCreateRenderPass2({"pAttachments": [attachment], "pSubpasses": [{"pInputAttachments": [reference]}]})


AT_SAMPLE = "layout(location = 0) in float v; void main() { float at = interpolateAtSample(v, 0); }"
LOCATIONS = vk.PipelineSampleLocationsStateCreateInfoEXT(sampleLocationsEnable=True)
LOCATED = {
    "vertex": "layout(location = 0) out float v; void main() { v = 0; }",
    "pMultisampleState__pNext": [LOCATIONS],
    "dynamic": ["SAMPLE_LOCATIONS_EXT"],
}
WITH_DEPTH = {"formats": {"depthAttachmentFormat": DEPTH_FORMAT, "stencilAttachmentFormat": DEPTH_FORMAT}}
ORDERED = vk.PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT


@rows(
    *either_way(
        "alphaToCoverageEnable-08891",
        fragment=twin(puts_out("vec4"), puts_out("vec3")),
        given={"pMultisampleState__alphaToCoverageEnable": True},
    ),
    row("sampleLocationsEnable-01524", fragment=AT_SAMPLE, given=LOCATED),
    row(
        "renderPass-06038",
        renderPass=twin(lambda gpu: render_pass(gpu, source=1), render_pass),
        given={"fragment": loads()},
    ),
    row("pStages-01565", fragment=twin(loads(), loads(prefix="u")), given={"renderPass": depth_input}),
    row("renderPass-06061", without="dynamicRenderingLocalRead", given={"fragment": loads(), "formats": {}}),
    row("renderPass-09652", fragment=twin(loads(), loads(1)), given={"formats": {}}, says="shader.frag:2"),
    row("renderPass-08710", formats=twin({}, None), given={"fragment": tile_read("Depth", early=False)}),
    row(
        "flags-06591",
        fragment=moded(FRAGMENT, "OriginUpperLeft", "EarlyFragmentTests"),
        given=WITH_DEPTH | {"pDepthStencilState": {"flags": ORDERED}},
    ),
    row(
        "pStages-08711",
        pDepthStencilState=twin({}, {"depthWriteEnable": True}),
        given=WITH_DEPTH | {"fragment": tile_read("Depth")},
    ),
    row(
        "pStages-08712",
        pDepthStencilState=twin({}, {"back": {"writeMask": 1}}),
        given=WITH_DEPTH | {"fragment": tile_read("Stencil")},
    ),
    row(
        "externalFormatResolve-09310",
        fragment=moded(FRAGMENT, "OriginUpperLeft", "DepthReplacing"),
        given={"formats": {}, "chain": [EXTERNAL]},
    ),
    owners=GRAPHICS_INFO,
)
def test_fragments(gpu, owner, **changes):
    pipeline(gpu, layout=gpu.pipeline_layout(gpu.set_layout(vk.DESCRIPTOR_TYPE_INPUT_ATTACHMENT)), **changes)


@rows(
    row("Input-06632", code=with_built_ins(FRAGMENT, "SampleId", storage="Input", capabilities="SampleRateShading")),
    owners=GRAPHICS_INFO,
)
def test_sample_shading_in_a_library(gpu, owner, code=PLAIN):
    part(gpu, SHADING, pStages=[gpu.shader_stage(FRAGMENT, code)], formats={}, pMultisampleState=None)
