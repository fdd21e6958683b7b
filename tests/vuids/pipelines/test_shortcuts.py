"""What a guard keeps of one pipeline must not pass another."""

from tests.support import row, rows, twin, vk
from tests.support.shaders import glsl
from tests.vuids.pipelines.scenes import FRAGMENT, GRAPHICS_INFO, VERTEX, graphics

LIT = "layout(binding = 0) uniform Light { float power; } light; void main() { float x = light.power; }"
TAKES = "layout(location = 0) in float v; void main() { float copy = v; }"
GIVES = "layout(location = 0) out float v; void main() { v = 0; }"


@rows(row("pDynamicStates-04130", state=vk.DYNAMIC_STATE_SCISSOR, says="pCreateInfos[1]"), owners=GRAPHICS_INFO)
def test_each_create_info_of_a_batch_has_its_own_dynamic_state(gpu, owner, state=vk.DYNAMIC_STATE_VIEWPORT):
    first = graphics(gpu, dynamic=["VIEWPORT"], pViewportState={"viewportCount": 1, "pScissors": [{}]}).info
    gpu.vkCreateGraphicsPipelines(0, [first, first | {"pDynamicState": {"pDynamicStates": [state]}}])


@rows(row("layout-07988", sets=0), owners=GRAPHICS_INFO)
def test_a_shader_that_suited_one_layout_is_held_against_the_next(gpu, owner, sets=1):
    stages = [gpu.shader_stage(VERTEX), gpu.shader_stage(FRAGMENT, glsl(FRAGMENT, LIT))]
    first = gpu.pipeline_layout(gpu.set_layout(), pPushConstantRanges=[(VERTEX, 0, 4)])
    graphics(gpu, pStages=stages, layout=first)
    gpu.destroy(first)
    graphics(gpu, pStages=stages, layout=gpu.pipeline_layout(*[gpu.set_layout()] * sets))


@rows(row("VUID-RuntimeSpirv-OpEntryPoint-08743", second=twin(GIVES, "void main() {}")))
def test_a_shader_that_matched_one_neighbour_is_held_against_the_next(gpu, second):
    fragment = gpu.shader_stage(FRAGMENT, glsl(FRAGMENT, TAKES))
    for code in (GIVES, second):
        graphics(gpu, pStages=[gpu.shader_stage(VERTEX, glsl(VERTEX, code)), fragment])
