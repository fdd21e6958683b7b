from tests.support import row, twin, valid
from tests.vuids.pipelines.scenes import MESH, VERTEX

from .scenes import shader_rows, using

TYPES = {"Point": ("points", "uint"), "Line": ("lines", "uvec2"), "Triangle": ("triangles", "uvec3")}


def _mesh(primitive="Triangle", at=1, vertex=2, counts="3, 2", more=""):
    layout, kind = TYPES[primitive]
    source = using("EXT_mesh_shader", "EXT_fragment_shading_rate")
    source += f"""layout({layout}, max_vertices = 8, max_primitives = 8) out;
        layout(constant_id = 0) const uint few = 1;
        layout(location = 0) perprimitiveEXT out float shade[];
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
    valid("indices that the shader computes", at="gl_WorkGroupID.x", vertex="gl_WorkGroupID.y"),
    shape=_mesh,
)


def _vertex(rate):
    source = using("EXT_fragment_shading_rate") + f"void main() {{ gl_PrimitiveShadingRateEXT = {rate}; }}"
    return {"stage": VERTEX, "source": source}


test_rate = shader_rows(
    row(RATE + "04487", rate=twin(10, 3)),
    row(RATE + "04488", rate=twin(10, 12)),
    row(RATE + "04489", rate=twin(10, 16)),
    shape=_vertex,
)
