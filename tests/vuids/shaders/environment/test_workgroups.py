from tests.support import row, twin, valid
from tests.vuids.pipelines.scenes import MESH, TASK

from .scenes import STANDALONE, limited, shader_rows, using

SIZED = "layout(local_size_x_id = 0, local_size_y_id = 1, local_size_z_id = 2) in;"
EMPTY = SIZED + "void main() {}"
SHARED = "layout(constant_id = 0) const int N = 1; shared vec4 s[N]; void main() { s[0].x = 1; }"
OVERLAPPING = (
    using("EXT_shared_memory_block")
    + "shared A {{ float a[8192]; }}; shared B {{ float b[{}]; }}; void main() {{ a[0] = b[0]; }}"
)
MESHES = using("EXT_mesh_shader")

test_compute = shader_rows(
    row("x-06429", values=twin((1024, 1, 1), (1025, 1, 1)), given={"source": EMPTY}, says="(1025)"),
    row("x-06429", values=twin((1024, 1, 1), (1025, 1, 1)), given={"source": EMPTY, "as_object": True}),
    row("y-06430", values=twin((1, 1024, 1), (1, 1025, 1)), given={"source": EMPTY}),
    row("z-06431", values=twin((1, 1, 64), (1, 1, 65)), given={"source": EMPTY}),
    row("x-06432", values=twin((32, 32, 1), (32, 32, 2)), given={"source": EMPTY}, says="32 x 32 x 2"),
    row("Workgroup-06530", values=twin([2048], [2049]), given={"source": SHARED}, says="32784 bytes"),
    row("Workgroup-06530", source=twin(OVERLAPPING.format(8192), OVERLAPPING.format(8193))),
    row("LocalSizeId-06434", without="maintenance4", given={"modes": "LocalSizeId %one %one %one"}),
    row(
        "shaderZeroInitializeWorkgroupMemory-06372",
        without="shaderZeroInitializeWorkgroupMemory",
        given={"source": using("EXT_null_initializer") + "shared uint s = {}; void main() { s++; }"},
    ),
)


def _task(groups="1, 1, 1", payload=1, shared=1, **rest):
    source = f"{MESHES}{SIZED} struct P {{ uint a[{payload}]; }}; taskPayloadSharedEXT P p; shared uint s[{shared}];"
    return {"stage": TASK, "source": source + f"void main() {{ p.a[0] = s[0]; EmitMeshTasksEXT({groups}); }}"} | rest


SMALL = {"maxTaskWorkGroupSize": (8, 8, 8), "maxMeshWorkGroupSize": (8, 8, 8)}
SMALL |= {"maxTaskWorkGroupInvocations": 64, "maxMeshWorkGroupInvocations": 64, "maxTaskPayloadSize": 16384}
SMALL |= {"maxTaskSharedMemorySize": 20000, "maxMeshSharedMemorySize": 20000, "maxMeshOutputComponents": 128}
SMALL |= {"maxMeshPayloadAndOutputMemorySize": 40000}


def _sizes(*identifiers):
    sizes = ((8, 1, 1), (9, 1, 1)), ((1, 8, 1), (1, 9, 1)), ((1, 1, 8), (1, 1, 9)), ((8, 8, 1), (8, 8, 2))
    return [row(identifier, values=twin(*pair)) for identifier, pair in zip(identifiers, sizes, strict=True)]


test_task = shader_rows(
    *_sizes("TaskEXT-07291", "TaskEXT-07292", "TaskEXT-07293", "TaskEXT-07294"),
    row("TaskEXT-07299", groups="65536, 1, 1"),
    row("TaskEXT-07300", groups="1, 65536, 1"),
    row("TaskEXT-07301", groups="1, 1, 65536"),
    row("TaskEXT-07302", groups=twin("2048, 2048, 1", "2048, 2048, 2")),
    row("maxTaskPayloadSize-08758", payload=twin(4096, 4097)),
    row("maxTaskSharedMemorySize-08759", shared=twin(5000, 5001)),
    row("maxTaskPayloadAndSharedMemorySize-08760", shared=twin(4096, 4097), given={"payload": 4096}),
    valid("a count that is computed", groups="s[0], 4096, 4096"),
    shape=_task,
    device=limited(**SMALL),
)


def _mesh(
    vertices=3, primitives=1, kind="triangles", start="SetMeshOutputsEXT(3, 1)", payload=1, shared=1, outputs=1, **rest
):
    source = f"{MESHES}{SIZED} layout({kind}, max_vertices = {vertices}, max_primitives = {primitives}) out;"
    source += f"struct P {{ uint a[{payload}]; }}; taskPayloadSharedEXT P p; shared uint s[{shared}];"
    source += f"layout(location = 0) out vec4 o[][{outputs}];"
    return {"stage": MESH, "source": source + f"void main() {{ {start}; o[0][0] = vec4(p.a[0] + s[0]); }}"} | rest


test_mesh = shader_rows(
    *_sizes("MeshEXT-07295", "MeshEXT-07296", "MeshEXT-07297", "MeshEXT-07298"),
    row("MeshEXT-07115", device=limited(maxMeshOutputVertices=2)),
    row("MeshEXT-07116", device=limited(maxMeshOutputPrimitives=1), given={"primitives": 2}),
    row("MeshEXT-07332", start="SetMeshOutputsEXT(4, 1)"),
    row("MeshEXT-07333", start="SetMeshOutputsEXT(3, 2)"),
    row("MeshEXT-09218", without="maintenance5", given={"kind": "points"}),
    valid(
        "sized points",
        without="maintenance5",
        kind="points",
        start="SetMeshOutputsEXT(1, 1); gl_MeshVerticesEXT[0].gl_PointSize = 1",
    ),
    row(STANDALONE + "MeshEXT-07106", start=""),
    row(STANDALONE + "MeshEXT-07107", start="SetMeshOutputsEXT(3, 1); o[1][0] += 1", warning=True),
    row("maxMeshSharedMemorySize-08754", shared=twin(5000, 5001)),
    row("maxMeshPayloadAndSharedMemorySize-08755", shared=twin(4096, 4097), given={"payload": 4096}),
    row("maxMeshOutputMemorySize-08756", outputs=twin(8, 9), given={"vertices": 250}),
    row("maxMeshPayloadAndOutputMemorySize-08757", payload=2048, given={"vertices": 256, "outputs": 8}),
    shape=_mesh,
    device=limited(**SMALL),
)

test_mesh_of_nv = shader_rows(
    row("MeshNV-07113", device=limited(maxMeshOutputVertices=2)),
    row("MeshNV-07114", device=limited(maxMeshOutputPrimitives=1)),
    stage=MESH,
    source=using("NV_mesh_shader") + "layout(triangles, max_vertices = 3, max_primitives = 2) out; void main() {}",
)
