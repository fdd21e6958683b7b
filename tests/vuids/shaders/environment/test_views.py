from tests.support import row, twin, valid
from tests.vuids.pipelines.scenes import MESH

from .scenes import STANDALONE, shader_rows, using

VIEW = twin("0", "gl_ViewIndex")


def _mesh(count="0", place="0", corner="0", slot="0", first=""):
    source = f"""{using("EXT_mesh_shader", "EXT_multiview")}
        layout(triangles, max_vertices = 3, max_primitives = 3) out;
        shared float depths[8];
        void main() {{
            uint view = gl_ViewIndex;
            {first}
            SetMeshOutputsEXT(3, 1 + {count});
            gl_PrimitiveTriangleIndicesEXT[{place}] = uvec3({corner}, 1, 2);
            gl_MeshVerticesEXT[0].gl_Position = vec4(view, 0, depths[{slot}], 1);
        }}"""
    return {"stage": MESH, "source": source}


test_views = shader_rows(
    row(f"{STANDALONE}MeshEXT-07108", count=VIEW),
    row(f"{STANDALONE}MeshEXT-07108", count=twin("0", "uint(view > 0 ? 1 : 0)")),
    row(f"{STANDALONE}MeshEXT-07109", place=VIEW),
    row(f"{STANDALONE}MeshEXT-07110", corner=VIEW),
    row(f"{STANDALONE}MeshEXT-07111", slot=twin("0", "2 * view + 1")),
    valid("a local that is assigned anew", first="view = 0;", count="view"),
    shape=_mesh,
)
