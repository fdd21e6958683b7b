from tests.support import Device, fires, row, rows, twin, valid, vk
from tests.vuids.generated_commands.object_tables import layout, process, table
from tests.vuids.generated_commands.sequences import ONE_INPUT, READS_INPUT, VERTEX


def buffer(gpu):
    return gpu.bound_buffer()


def not_indirect(gpu):
    return gpu.bound_buffer(usage=vk.BUFFER_USAGE_VERTEX_BUFFER_BIT)


@rows(
    row("VkIndirectCommandsTokenNVX-buffer-01345", pIndirectCommandsTokens__0__buffer=not_indirect),
    row("VkIndirectCommandsTokenNVX-offset-01346", pIndirectCommandsTokens__0__offset=twin(64, 32)),
    row("indirectCommandsTokenCount-01332", commands_layout=lambda gpu: layout(gpu, ["PIPELINE", "DRAW"])),
    row("tokenType-01333", commands_layout=lambda gpu: layout(gpu, ["DRAW_INDEXED"])),
    row("sequencesCountBuffer-01338", sequencesCountBuffer=twin(buffer, not_indirect)),
    row("sequencesCountBuffer-01339", sequencesCountOffset=twin(64, 32), given={"sequencesCountBuffer": buffer}),
    row("sequencesIndexBuffer-01340", sequencesIndexBuffer=twin(buffer, not_indirect)),
    row("sequencesIndexBuffer-01341", sequencesIndexOffset=twin(64, 32), given={"sequencesIndexBuffer": buffer}),
    valid("offsets without buffers", sequencesCountOffset=1, sequencesIndexOffset=1),
    owners="VkCmdProcessCommandsInfoNVX",
)
def test_processing(gpu, owner, **changes):
    process(gpu, table(gpu), **changes)


def begin_secondary(gpu, commands):
    flags = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
    gpu.vkBeginCommandBuffer(commands, flags=flags, pInheritanceInfo={"renderPass": gpu.render_pass()})
    return commands


def reserve(gpu, commands, objects, commands_layout):
    info = {"objectTable": objects, "indirectCommandsLayout": commands_layout, "maxSequencesCount": 4}
    gpu.vkCmdReserveSpaceForCommandsNVX(commands, info)


@rows(
    row("targetCommandBuffer-01334", reserves=False),
    row("targetCommandBuffer-01335", objectTable=table),
    row("targetCommandBuffer-01336", indirectCommandsLayout=layout),
    row("targetCommandBuffer-01337", maxSequencesCount=twin(4, 5)),
    owners="VkCmdProcessCommandsInfoNVX",
)
def test_target(gpu, owner, reserves=True, **changes):
    target, objects, commands_layout = begin_secondary(gpu, gpu.command_buffer(secondary=True)), table(gpu), layout(gpu)
    if reserves:
        reserve(gpu, target, objects, commands_layout)
    process(gpu, objects, commands_layout, targetCommandBuffer=gpu.end(target), **changes)


def test_target_is_executed_while_its_generation_is_pending(gpu):
    target, objects, commands_layout = gpu.command_buffer(secondary=True), table(gpu), layout(gpu)
    reserve(gpu, begin_secondary(gpu, target), objects, commands_layout)
    gpu.held_submission(process(gpu, objects, commands_layout, targetCommandBuffer=gpu.end(target)))
    contents = vk.SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS
    gpu.vkCmdExecuteCommands(gpu.in_render_pass(contents=contents), [target])


@fires("vkCmdReserveSpaceForCommandsNVX-commandBuffer-01329")
def test_second_reservation(gpu, broken):
    commands = begin_secondary(gpu, gpu.command_buffer(secondary=True))
    reserve(gpu, commands, table(gpu), layout(gpu))
    if not broken:
        begin_secondary(gpu, gpu.end(commands))
    reserve(gpu, commands, table(gpu), layout(gpu))


BOUND = ["pipeline", "vertices", "indices"]


@rows(
    row("commandBuffer-01330", bound=["vertices", "indices"], says="a pipeline"),
    row("commandBuffer-01330", bound=["pipeline", "indices"], says="a vertex buffer"),
    row("commandBuffer-01330", bound=["pipeline", "vertices"], says="an index buffer"),
    valid("the tokens bind the buffers", bound=["pipeline"], tokens=["INDEX_BUFFER", "VERTEX_BUFFER", "DRAW_INDEXED"]),
    valid("a token binds the pipeline", bound=[], tokens=["PIPELINE", "DRAW"]),
    owners="vkCmdReserveSpaceForCommandsNVX",
    device=Device(without=("commandBufferInheritance", "maintenance6")),
)
def test_state_for_the_sequence(gpu, owner, bound=BOUND, tokens=("DRAW_INDEXED",)):
    commands = begin_secondary(gpu, gpu.command_buffer(secondary=True))
    if "pipeline" in bound:
        pipeline = gpu.graphics_pipeline(pStages__0=gpu.shader_stage(VERTEX, READS_INPUT), pVertexInputState=ONE_INPUT)
        gpu.vkCmdBindPipeline(commands, vk.PIPELINE_BIND_POINT_GRAPHICS, pipeline)
    if "vertices" in bound:
        gpu.vkCmdBindVertexBuffers(commands, 0, [gpu.bound_buffer()], [0])
    if "indices" in bound:
        gpu.vkCmdBindIndexBuffer(commands, gpu.bound_buffer())
    reserve(gpu, commands, table(gpu), layout(gpu, tokens))
