from tests.support import MemoryType, row, rows, twin, vk


@rows(row("vkCmdExecuteCommands-memory-10724", size=twin(4096, 8192)))
def test_inherited(gpu, size):
    bound, inherited = (gpu.memory(memory_type=MemoryType.TILE, allocationSize=each) for each in (4096, size))
    commands = gpu.recording()
    gpu.vkCmdBindTileMemoryQCOM(commands, {"memory": bound})
    gpu.in_render_pass(commands, contents=vk.SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS)
    secondary = gpu.executable(
        secondary=True,
        flags=vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT,
        pInheritanceInfo={"renderPass": commands.render_pass, "pNext": [vk.TileMemoryBindInfoQCOM(memory=inherited)]},
    )
    gpu.vkCmdExecuteCommands(commands, [secondary])
