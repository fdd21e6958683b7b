from tests.support import Device, row, rows, twin, valid
from tests.vuids.pipelines.scenes import COMPUTE, LIBRARY, VERTEX

from .scenes import graph, node, node_code

SIZE = "maxExecutionGraphShaderPayloadSize-"
SMALL = {
    "maxExecutionGraphShaderPayloadSize": 16,
    "maxExecutionGraphShaderPayloadCount": 8,
    "maxExecutionGraphShaderOutputNodes": 2,
}


@rows(
    row(SIZE + "09193", takes=twin(4, 5), says="20 bytes"),
    row(SIZE + "09194", gives=twin(4, 5), says="20 bytes"),
    row(SIZE + "09195", gives=twin(2, 3), given={"takes": 2}, says="20 bytes"),
    row("maxExecutionGraphShaderPayloadCount-09196", count=twin(8, 9), given={"gives": 1}),
    row("maxExecutionGraphShaderOutputNodes-09197", indices=twin((0, 1), (0, 1, 2)), given={"gives": 1}),
    valid("one node several times", gives=4, indices=(1, 1, 1)),
    owners="RuntimeSpirv",
    device=Device(limits=SMALL),
)
def test_payloads(gpu, owner, **changes):
    graph(gpu, flags=LIBRARY, pStages=[node(gpu, "first", 0, node_code(**changes))])


@rows(
    row("ShaderEnqueueAMDX-09191", stage=VERTEX),
    row("NodePayloadAMDX-09192", stage=VERTEX, given={"takes": 1}),
    owners="RuntimeSpirv",
)
def test_stage(gpu, owner, stage=COMPUTE, takes=0):
    gpu.shader_object(stage, node_code(takes=takes, stage=stage))
