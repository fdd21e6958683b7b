from tests.support import row, valid
from tests.vuids.pipelines.scenes import FRAGMENT, MESH

from .scenes import limited, shader_rows, using

MESH_RATES = "primitiveFragmentShadingRateMeshShader"


def _mesh(member):
    source = using("EXT_mesh_shader", "EXT_fragment_shading_rate")
    source += "layout(triangles, max_vertices = 3, max_primitives = 1) out;"
    source += f"void main() {{ SetMeshOutputsEXT(3, 1); gl_MeshPrimitivesEXT[0].{member} = 1; }}"
    return {"stage": MESH, "source": source}


def _covered(layout):
    source = using("NV_conservative_raster_underestimation", "ARB_post_depth_coverage")
    source += f"layout({layout}) in; layout(location = 0) out float o;"
    return {"stage": FRAGMENT, "source": source + "void main() { o = float(gl_FragFullyCoveredNV); }"}


NO_LATE_COVERAGE = limited(conservativeRasterizationPostDepthCoverage=0)
test_built_ins = shader_rows(
    row(
        "VUID-PrimitiveShadingRateKHR-PrimitiveShadingRateKHR-12275",
        without=MESH_RATES,
        given=_mesh("gl_PrimitiveShadingRateEXT"),
    ),
    valid("a shading rate that is only declared", without=MESH_RATES, **_mesh("gl_PrimitiveID")),
    row(
        "VUID-FullyCoveredEXT-conservativeRasterizationPostDepthCoverage-04235",
        device=NO_LATE_COVERAGE,
        given=_covered("post_depth_coverage"),
    ),
    valid("full coverage before the depth test", device=NO_LATE_COVERAGE, **_covered("early_fragment_tests")),
)
