"""What the tokens supply, and what a layout that does not draw leaves alone, is never asked of the command buffer."""

from tests.support import row, rows, twin, valid, vk
from tests.vuids.descriptors import work
from tests.vuids.draws import scenes as draws
from tests.vuids.draws.settings import SET, UNSET

from . import sequences
from .jobs import Job
from .sequences import COMPUTE, EXECUTE, EXECUTE_NV, FRAGMENT, ONE_INPUT, READS_INPUT, VERTEX, token_nv

FRONT_FACE = token_nv("STATE_FLAGS", indirectStateFlags=vk.INDIRECT_STATE_FLAG_FRONTFACE_BIT_NV)
WITH_INPUT = {"code": {VERTEX: READS_INPUT}, "pVertexInputState": ONE_INPUT}
KNOBS = "layout(push_constant) uniform Knobs { float a, b; } knobs; void main() { float x = knobs.b; }"


@rows(
    row("None-07841", tokens=twin([FRONT_FACE], []), given={"FRONT_FACE": UNSET}),
    row("None-07840", CULL_MODE=twin(SET, UNSET), given={"tokens": [FRONT_FACE]}),
    row(
        "None-04007",
        tokens=twin([token_nv("VERTEX_BUFFER")], [token_nv("VERTEX_BUFFER", vertexBindingUnit=1)]),
        given=WITH_INPUT,
    ),
    valid("meshes", stages=[draws.MESH, FRAGMENT], action="DRAW_MESH_TASKS"),
    owners=EXECUTE_NV,
    device=draws.DEVICE,
)
def test_state(gpu, owner, tokens=(), action="DRAW", **changes):
    draws.Scene(gpu, owner, **changes).run(tokens=tokens, action=action)


@rows(row("None-08601", offset=twin(4, 0), warning=True), owners=draws.GENERATED, device=draws.DEVICE)
def test_push_constants(gpu, owner, offset):
    layout = sequences.constants(gpu, stages=FRAGMENT)
    scene = work.scene(gpu, owner, KNOBS, layout)
    if owner == EXECUTE:
        scene.run(tokens=[sequences.pushing(offset=offset)], pipelineLayout=layout)
        return
    members = {"pushconstantPipelineLayout": layout, "pushconstantShaderStageFlags": FRAGMENT, "pushconstantSize": 4}
    scene.run(tokens=[token_nv("PUSH_CONSTANT", pushconstantOffset=offset, **members)])


@rows(row("None-08600", chooses=twin(True, False)), owners=EXECUTE, device=draws.DEVICE)
def test_the_initial_pipeline_may_never_run(gpu, owner, chooses):
    stage = gpu.shader_stage(COMPUTE, work.compiled(COMPUTE, work.READ_UNIFORM))
    layout = gpu.pipeline_layout(work.uniform_set(gpu).layout)
    Job(gpu, chooses=chooses, pipeline={"stage": stage, "layout": layout}).execute()


@rows(row("None-07840", action=twin("DISPATCH", "DRAW")), owners=EXECUTE_NV, device=draws.DEVICE)
def test_a_dispatch_needs_no_graphics_state(gpu, owner, action):
    scene = draws.Scene(gpu, owner, CULL_MODE=UNSET)
    if action == "DISPATCH":
        scene.pipeline = gpu.compute_pipeline()
        scene.record(("vkCmdBindPipeline", vk.PIPELINE_BIND_POINT_COMPUTE, scene.pipeline))
    scene.run(action=action)


@rows(valid("rays", action="TRACE_RAYS2"), valid("a dispatch", action="DISPATCH"), device=draws.DEVICE)
def test_no_graphics_pipeline_is_needed(gpu, action):
    Job(gpu, action).execute()


@rows(row("vkCmdDraw-None-07840", tokens=twin([sequences.indices()], [])), device=draws.DEVICE)
def test_state_is_followed_past_tokens_that_bind_nothing(gpu, tokens):
    scene = draws.Scene(gpu, EXECUTE)
    scene.run(tokens=tokens, action="DRAW_INDEXED")
    draws.Scene(gpu, "vkCmdDraw", commands=scene.commands, CULL_MODE=UNSET).run()
