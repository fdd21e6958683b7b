"""Execution graphs, their nodes, and a dispatch by any of the three commands."""

import struct

from pyvalidation.vuids.knowledge import work
from tests.support import vk
from tests.support.shaders import spirv
from tests.vuids.descriptor_buffers.scenes import address
from tests.vuids.draws import scenes as draws
from tests.vuids.pipelines import scenes as pipelines

DISPATCHES = draws.names(work.GraphDispatch)
DIRECT, INDIRECT, COUNTED = (f"vkCmdDispatchGraph{each}AMDX" for each in ("", "Indirect", "IndirectCount"))
POINT = vk.PIPELINE_BIND_POINT_EXECUTION_GRAPH_AMDX
IN_GRAPH = pipelines.flag("EXECUTION_GRAPH_BIT_AMDX")
SCRATCH, INDIRECT_USAGE = vk.BUFFER_USAGE_EXECUTION_GRAPH_SCRATCH_BIT_AMDX, vk.BUFFER_USAGE_INDIRECT_BUFFER_BIT
LEAST_SCRATCH = 8  # of the null driver
COMPUTE = pipelines.COMPUTE


def named(name=None, index=0):
    return [vk.PipelineShaderStageNodeCreateInfoAMDX(pName=name, index=index)]


def node(gpu, name=None, index=0, code=None):
    return gpu.shader_stage(COMPUTE, code, pNext=named(name, index))


def _payload(name, words):
    """Its decorations and its declarations."""
    offsets = "  ".join(f"OpMemberDecorate %{name} {member} Offset {4 * member}" for member in range(words))
    return (
        offsets,
        f"""%{name} = OpTypeStruct {"%uint " * words}  %{name}s = OpTypeNodePayloadArrayAMDX %{name}
        %to_{name}s = OpTypePointer NodePayloadAMDX %{name}s""",
    )


def node_code(modes=(), takes=0, gives=0, target="next", sparse=False, count=1, indices=(0,), stage=COMPUTE):
    """A node that takes and gives payloads of so many words."""
    parts = {"decorations": "", "declarations": "%four = OpConstant %uint 4", "body": "", "interface": ""}
    if takes:
        decorations, declarations = _payload("input", takes)
        parts["decorations"] += f" {decorations}"
        parts["declarations"] += f" {declarations}  %taken = OpVariable %to_inputs NodePayloadAMDX"
        parts["declarations"] += "  %to_word = OpTypePointer NodePayloadAMDX %uint"
        parts["body"] += " %word = OpAccessChain %to_word %taken %zero %zero  %read = OpLoad %uint %word"
        parts["interface"] = "%taken"
    if gives:
        decorations, declarations = _payload("output", gives)
        parts["decorations"] += f" {decorations}  OpDecorateId %outputs PayloadNodeNameAMDX %target"
        parts["decorations"] += " OpDecorate %outputs PayloadNodeSparseArrayAMDX" * sparse
        parts["declarations"] += f' %target = OpConstantStringAMDX "{target}" {declarations}'
        parts["declarations"] += f" %count = OpConstant %uint {count}"
        for n, index in enumerate(indices):
            parts["declarations"] += f" %index{n} = OpConstant %uint {index}"
            parts["body"] += f" %given{n} = OpAllocateNodePayloadsAMDX %to_outputs %four %count %index{n}"
            parts["body"] += f" OpEnqueueNodePayloadsAMDX %given{n}"
    modes = ("LocalSize 1 1 1", *modes) if stage == COMPUTE else None
    return spirv(
        stage,
        capabilities="ShaderEnqueueAMDX",
        extensions="SPV_AMDX_shader_enqueue",
        modes=modes,
        version=(1, 4),
        **parts,
    )


def graph(gpu, *libraries, **changes):
    if libraries:
        changes["pLibraryInfo"] = {"pLibraries": list(libraries)}
    return pipelines.create(gpu, pipelines.GRAPH_INFO, **changes)


def compute_library(gpu, flags=IN_GRAPH, **changes):
    changes.setdefault("stage", node(gpu, "linked"))
    return pipelines.create(gpu, pipelines.COMPUTE_INFO, flags=pipelines.LIBRARY | flags, **changes)


def mesh_library(gpu, name="drawn", subsets=pipelines.EARLY | pipelines.SHADING | pipelines.OUTPUT):
    stages = [gpu.shader_stage(pipelines.MESH, spirv(pipelines.MESH), pNext=named(name, 1))]
    stages += [gpu.shader_stage(pipelines.FRAGMENT)] * bool(subsets & pipelines.SHADING)
    return pipelines.part(gpu, subsets, flags=IN_GRAPH, pStages=stages)


class Graph:
    """One node that is bound, like the scenes of other commands."""

    def __init__(self, gpu, owner, code=None, layout=None, flags=0, commands=None, libraries=(), bind=True, **stage):
        self.gpu, self.owner, self.commands, self.bind_point = gpu, owner, commands or gpu.recording(), POINT
        stages = [gpu.shader_stage(COMPUTE, code and code[COMPUTE], **stage)]
        given = {} if layout is None else {"layout": layout}
        self.pipeline = graph(gpu, *libraries, flags=flags, pStages=stages, **given)
        self.scratch = address(gpu, SCRATCH)
        if bind:
            gpu.vkCmdBindPipeline(self.commands, POINT, self.pipeline)

    def record(self, *calls):
        for command, *arguments in calls:
            self.gpu.call(command, self.commands, *arguments)

    def start(self, skip=0, payloads=1, data=None):
        """A VkDispatchGraphInfoAMDX on the host."""
        index = self.gpu.vkGetExecutionGraphPipelineNodeIndexAMDX(self.pipeline, {"pName": "main"})
        return struct.pack("IIQQ", index + skip, payloads, data or self.gpu.pin(bytes(4 * payloads)), 4)

    def run(self, infos=None, count=1, **changes):
        gpu = self.gpu
        infos = infos or (gpu.pin(self.start()) if self.owner == DIRECT else address(gpu, INDIRECT_USAGE))
        counted = {"count": count, "infos": {"deviceAddress": infos}, "stride": 24}
        arguments = {"countInfo": infos} if self.owner == COUNTED else {"pCountInfo": counted}
        gpu.call(self.owner, self.commands, **{"scratch": self.scratch, "scratchSize": 4096} | arguments | changes)
