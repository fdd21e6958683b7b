from tests.support import row, rows, twin, valid, vk
from tests.vuids.pipelines import scenes as pipelines
from tests.vuids.pipelines.scenes import GRAPH_INFO, HEAPS, LIBRARY

from .scenes import IN_GRAPH, compute_library, graph, mesh_library, node, node_code


@rows(
    row("vkCreateExecutionGraphPipelinesAMDX-shaderEnqueue-09124", without="shaderEnqueue"),
    row(f"{GRAPH_INFO}-stage-09128", stages=[pipelines.VERTEX]),
    row(f"{GRAPH_INFO}-flags-12334", flags=pipelines.flag("NO_PROTECTED_ACCESS_BIT")),
    row(f"{GRAPH_INFO}-None-11363", layout=0),
)
def test_graph(gpu, **changes):
    graph(gpu, **changes)


def with_constants(gpu):
    return compute_library(gpu, layout=gpu.pipeline_layout(pPushConstantRanges=[{"stageFlags": 0x20, "size": 4}]))


def with_heaps(gpu):
    return compute_library(gpu, IN_GRAPH | HEAPS)


@rows(
    row("pLibraryInfo-09131", library=with_constants),
    row("pLibraryInfo-09133", library=lambda gpu: pipelines.create(gpu, pipelines.RAYS_KHR, flags=LIBRARY)),
    row("pLibraryInfo-10181", library=lambda gpu: compute_library(gpu, 0)),
    row("shaderMeshEnqueue-10182", without="shaderMeshEnqueue", given={"library": mesh_library}),
    row("pLibraryInfo-10183", library=twin(mesh_library, lambda gpu: mesh_library(gpu, subsets=pipelines.EARLY))),
    row("flags-11272", library=with_heaps),
    row("None-09134", library=lambda gpu: compute_library(gpu, stage=node(gpu, "main"))),
    row("None-09136", library=twin(mesh_library, lambda gpu: mesh_library(gpu, "main"))),
    valid("another graph", library=lambda gpu: graph(gpu, flags=LIBRARY, pStages=[node(gpu, "other")])),
    owners=GRAPH_INFO,
    library=compute_library,
)
def test_library(gpu, owner, library):
    graph(gpu, library)


@rows(
    row("None-09134", index=0),
    row("None-09135", second=twin({"takes": 2}, {"takes": 3}), given={"first": {"takes": 2}}, says="8 and 12 bytes"),
    row("CoalescedInputCountAMDX-09137", second={"modes": ["CoalescingAMDX"]}),
    row("StaticNumWorkgroupsAMDX-09138", second={"modes": ["StaticNumWorkgroupsAMDX %one %one %one"]}),
    owners=GRAPH_INFO,
)
def test_namesakes(gpu, owner, index=1, first=None, second=None):
    graph(
        gpu,
        pStages=[node(gpu, "cull", 0, node_code(**first or {})), node(gpu, "cull", index, node_code(**second or {}))],
    )


@rows(
    row("PayloadNodeNameAMDX-09139", gives=3),
    row("flags-10184", target="nobody"),
    valid("a sparse array", target="nobody", sparse=True),
    valid("a library", target="nobody", flags=LIBRARY),
    owners=GRAPH_INFO,
)
def test_output(gpu, owner, gives=2, flags=0, **changes):
    stages = [node(gpu, "first", 0, node_code(gives=gives, **changes)), node(gpu, "next", 0, node_code(takes=2))]
    graph(gpu, flags=flags, pStages=stages)


@rows(
    row("pNodeInfo-09140", pName=None),
    row("pNodeInfo-09141", index=vk.SHADER_INDEX_UNUSED_AMDX),
    row("executionGraph-09142", pName="main"),
    row("executionGraph-09142", index=0),
    valid("a linked node", pName="linked", index=0),
    owners="vkGetExecutionGraphPipelineNodeIndexAMDX",
)
def test_node_index(gpu, owner, **changes):
    pipeline = graph(gpu, compute_library(gpu), pStages=[node(gpu, "cull", 3)])
    gpu.call(owner, pipeline, {"pName": "cull", "index": 3} | changes)
