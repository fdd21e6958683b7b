from tests.support import row, rows, twin, vk
from tests.vuids.generated_commands import sequences


def bound_pipeline(gpu, commands):
    gpu.vkCmdBindPipeline(commands, vk.PIPELINE_BIND_POINT_GRAPHICS, pipeline := gpu.graphics_pipeline())
    return pipeline


def bound_shader(gpu, commands):
    stage = vk.SHADER_STAGE_COMPUTE_BIT
    shader = gpu.shader_object(stage)
    gpu.vkCmdBindShadersEXT(commands, [stage], [shader])
    return shader


def used_framebuffer(gpu, commands):
    gpu.vkCmdEndRenderPass(gpu.in_render_pass(commands))
    return commands.framebuffer


def used_render_pass(gpu, commands):
    return used_framebuffer(gpu, commands).info.renderPass


USES = {
    "pipeline": bound_pipeline,
    "shader": bound_shader,
    "framebuffer": used_framebuffer,
    "render_pass": used_render_pass,
}


@rows(
    row("vkDestroyPipeline-pipeline-00765", finished=twin(True, False), given={"kind": "pipeline"}),
    row("vkDestroyShaderEXT-shader-08482", finished=twin(True, False), given={"kind": "shader"}),
    row("vkDestroyFramebuffer-framebuffer-00892", finished=twin(True, False), given={"kind": "framebuffer"}),
    row("vkDestroyRenderPass-renderPass-00873", finished=twin(True, False), given={"kind": "render_pass"}),
)
def test_destruction(gpu, kind, finished):
    commands = gpu.recording()
    used = USES[kind](gpu, commands)
    fence = gpu.held_submission(gpu.end(commands))
    if finished:
        gpu.finish(fence)
    gpu.destroy(used)


def test_preprocessing_does_not_make_the_state_command_buffer_pending(gpu):
    stages, state, preprocessing = vk.SHADER_STAGE_COMPUTE_BIT, gpu.recording(), gpu.recording()
    layout = sequences.layout(gpu, ["DISPATCH"], stages, flags=sequences.EXPLICIT)
    info = sequences.info(gpu, layout, pNext=sequences.naming(gpu.compute_pipeline()))
    gpu.vkCmdPreprocessGeneratedCommandsEXT(preprocessing, info, state)
    gpu.held_submission(gpu.end(preprocessing))
    gpu.submit(gpu.end(state))
