from tests.support import row, twin, valid
from tests.vuids.pipelines.scenes import MESH, VERTEX

from .scenes import shader_rows, using

TYPES = {"Point": ("points", "uint"), "Line": ("lines", "uvec2"), "Triangle": ("triangles", "uvec3")}


def _mesh(primitive="Triangle", at=1, vertex=2, counts="3, 2", more="", functions=""):
    layout, kind = TYPES[primitive]
    source = using("EXT_mesh_shader", "EXT_fragment_shading_rate")
    source += f"""layout({layout}, max_vertices = 8, max_primitives = 8) out;
        layout(constant_id = 0) const uint few = 1;
        layout(location = 0) perprimitiveEXT out float shade[];
        {functions}
        void main() {{
            SetMeshOutputsEXT({counts});
            gl_MeshVerticesEXT[0].gl_PointSize = 1;
            gl_Primitive{primitive}IndicesEXT[{at}] = {kind}({vertex});
            {more}
        }}"""
    return {"stage": MESH, "source": source}


def _indices(primitive, at, vertex):
    prefix = f"VUID-Primitive{primitive}IndicesEXT-Primitive{primitive}IndicesEXT-"
    yield row(prefix + at, at=2, given={"primitive": primitive}, says="primitive 2")
    yield row(prefix + vertex, vertex=3, given={"primitive": primitive}, says="vertex 3")


RATE = "VUID-PrimitiveShadingRateKHR-PrimitiveShadingRateKHR-"
EXTRA = "{ gl_PrimitiveTriangleIndicesEXT[2] = uvec3(1, 2, 3); shade[2] = 0; }"
SET_RATE = "gl_MeshPrimitivesEXT[1].gl_PrimitiveShadingRateEXT = {};"

test_mesh = shader_rows(
    *_indices("Point", "07045", "12335"),
    *_indices("Line", "07051", "12336"),
    *_indices("Triangle", "07057", "12337"),
    row("MeshEXT-12333", more=twin("shade[1] = 0;", "shade[2] = 0;")),
    row("MeshEXT-12333", more=twin(*(f"gl_MeshPrimitivesEXT[{at}].gl_PrimitiveID = 3;" for at in (1, 2)))),
    row(RATE + "04487", more=twin(SET_RATE.format(2), SET_RATE.format(3))),
    valid("counts that the shader computes", at=7, vertex=7, counts="gl_WorkGroupID.x, gl_WorkGroupID.y"),
    valid(
        "writes that a specialized count guards", at=0, counts="3, few", more="uint i = 1; if (i < few) shade[1] = 0;"
    ),
    row("MeshEXT-12333", counts=twin("3, few + 1", "3, few"), given={"at": 0, "more": "shade[1] = 0;"}),
    row("MeshEXT-12333", more=twin(*(f"if (gl_LocalInvocationIndex == 0) shade[{at}] = 0;" for at in (1, 2)))),
    row("MeshEXT-12333", more=twin(*(f"if (few == {count}) shade[2] = 0;" for count in (2, 1)))),
    valid("a write that a specialized flag guards", more=f"if (few > 1 && gl_LocalInvocationIndex == 0) {EXTRA}"),
    valid("a write that a constant guards", more=f"const bool wide = false; if (wide && gl_WorkGroupID.x > 0) {EXTRA}"),
    valid(
        "a write that an argument guards",
        functions=f"void emit(bool wide) {{ if (wide) {EXTRA} }}",
        more="emit(false);",
    ),
    valid("indices that the shader computes", at="gl_WorkGroupID.x", vertex="gl_WorkGroupID.y"),
    shape=_mesh,
)


def _vertex(rate, guard="true"):
    source = using("EXT_fragment_shading_rate") + "layout(constant_id = 0) const int chosen = -1;"
    source += f"void main() {{ if ({guard}) gl_PrimitiveShadingRateEXT = {rate}; }}"
    return {"stage": VERTEX, "source": source}


test_rate = shader_rows(
    row(RATE + "04487", rate=twin(10, 3)),
    row(RATE + "04488", rate=twin(10, 12)),
    row(RATE + "04489", rate=twin(10, 16)),
    row(RATE + "04487", rate=twin(10, 3), given={"guard": "gl_VertexIndex > 2"}),
    row(RATE + "04487", rate=twin("chosen + 3", "chosen + 4")),
    valid("a specialized rate that is turned off", rate="chosen", guard="chosen >= 0 && gl_VertexIndex > 2"),
    shape=_vertex,
)
