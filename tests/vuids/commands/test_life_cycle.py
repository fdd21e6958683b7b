from tests.support import fires, row, rows, twin, valid, vk

ONE_TIME = vk.COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT
SIMULTANEOUS = vk.COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT


@rows(row("vkResetCommandBuffer-commandBuffer-00046", flags=0))
def test_reset(gpu, **pool):
    gpu.vkResetCommandBuffer(gpu.executable(pool=gpu.command_pool(**pool)))


@rows(
    valid("still recording", ended=False),
    row("commandBuffer-00050", flags=0, given={"ended": False}),
    row("commandBuffer-00050", flags=0),
    row("commandBuffer-00050", pool_reset=twin(True, False), given={"flags": 0}),
    valid("invalid while recording", ended=False, spoilt=True),
    owners="vkBeginCommandBuffer",
)
def test_begun_again(gpu, owner, ended=True, pool_reset=False, spoilt=False, **pool):
    commands, buffer = gpu.recording(pool=gpu.command_pool(**pool)), gpu.bound_buffer()
    gpu.vkCmdFillBuffer(commands, buffer, 0, 4, 0)
    if spoilt:
        gpu.destroy(buffer)
    if ended:
        gpu.end(commands)
    if pool_reset:
        gpu.vkResetCommandPool(commands.pool)
    gpu.vkBeginCommandBuffer(commands, {})


@rows(row("vkBeginCommandBuffer-commandBuffer-02840", secondary=twin(True, False)))
def test_usage(gpu, secondary):
    gpu.recording(secondary=secondary, flags=ONE_TIME | SIMULTANEOUS)


@rows(
    row("commandBuffer-00059", then=twin(None, "vkEndCommandBuffer"), says="has been ended"),
    row("commandBuffer-00059", then=twin(None, "vkResetCommandBuffer"), says="initial"),
    owners="vkEndCommandBuffer",
)
def test_end(gpu, owner, then):
    commands = gpu.recording()
    if then:
        gpu.call(then, commands)
    gpu.end(commands)


@fires("VUID-vkEndCommandBuffer-commandBuffer-00059", says="VkBuffer")
def test_destruction_while_recording(gpu, broken):
    commands, used = gpu.recording(), gpu.bound_buffer()
    gpu.vkCmdFillBuffer(commands, used, 0, 4, 0)
    gpu.destroy(used if broken else gpu.bound_buffer())
    gpu.end(commands)


def render_pass(gpu, commands):
    gpu.in_render_pass(commands)
    return lambda: gpu.vkCmdEndRenderPass(commands)


def rendering(gpu, commands):
    gpu.in_rendering(commands)
    return lambda: gpu.vkCmdEndRendering(commands)


def query(gpu, commands):
    pool = gpu.query_pool()
    gpu.vkCmdBeginQuery(commands, pool, 0)
    return lambda: gpu.vkCmdEndQuery(commands, pool, 0)


def condition(gpu, commands):
    buffer = gpu.bound_buffer(usage=vk.BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT)
    gpu.vkCmdBeginConditionalRenderingEXT(commands, {"buffer": buffer})
    return lambda: gpu.vkCmdEndConditionalRenderingEXT(commands)


def video(gpu, commands):
    gpu.in_video_coding(commands)
    return lambda: gpu.vkCmdEndVideoCodingKHR(commands, {})


def instrumentation(gpu, commands):
    gpu.vkCmdBeginShaderInstrumentationARM(commands, gpu.vkCreateShaderInstrumentationARM({}))
    return lambda: gpu.vkCmdEndShaderInstrumentationARM(commands)


def label(gpu, commands):
    gpu.vkCmdBeginDebugUtilsLabelEXT(commands, {"pLabelName": "shadows"})
    return lambda: gpu.vkCmdEndDebugUtilsLabelEXT(commands)


def marker(gpu, commands):
    gpu.vkCmdDebugMarkerBeginEXT(commands, {"pMarkerName": "shadows"})
    return lambda: gpu.vkCmdDebugMarkerEndEXT(commands)


SCOPES = {
    each.__name__: each for each in (render_pass, rendering, query, condition, video, instrumentation, label, marker)
}


@rows(
    row("commandBuffer-00060", closed=False, given={"scope": "render_pass"}),
    row("commandBuffer-00060", closed=False, given={"scope": "rendering"}),
    row("commandBuffer-00061", closed=False, given={"scope": "query"}),
    row("None-01978", closed=False, given={"scope": "condition"}),
    row("None-06991", closed=False, given={"scope": "video"}),
    row("commandBuffer-12372", closed=False, given={"scope": "instrumentation"}),
    row("commandBuffer-01815", closed=False, given={"scope": "label", "secondary": True}, says="shadows"),
    row("commandBuffer-00062", closed=False, given={"scope": "marker", "secondary": True}),
    valid("a primary's label goes on", scope="label", closed=False),
    valid("a primary's marker goes on", scope="marker", closed=False),
    owners="vkEndCommandBuffer",
)
def test_open_scope(gpu, owner, scope, closed=True, secondary=False):
    commands = gpu.recording(secondary=secondary)
    close = SCOPES[scope](gpu, commands)
    if closed:
        close()
    gpu.end(commands)
