"""What a secondary inherits, and what its execution leaves undefined."""

from tests.support import row, rows, twin, valid, vk
from tests.vuids.descriptors import work
from tests.vuids.render_passes import scenes as passes

from . import settings
from .scenes import DEVICE, DRAWS, Scene
from .settings import SET, UNSET

IN_SECONDARIES = [owner for owner in DRAWS if owner != "vkCmdExecuteGeneratedCommandsEXT"]
LOST = "vkCmdExecuteCommands has left"
TAKES_SECONDARIES = vk.RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT


def execute_one(scene):
    """Between two render pass instances, if the scene is in one."""
    gpu, commands = scene.gpu, scene.commands
    if scene.owner in DRAWS:
        gpu.vkCmdEndRendering(commands)
    gpu.vkCmdExecuteCommands(commands, [gpu.executable(secondary=True)])
    if scene.owner in DRAWS:
        scene._begin(({},), None, None, {})


@rows(
    row("None-08606", again=twin(True, False), given={"without": "shaderObject"}, says=LOST),
    row("None-08684", again=twin(True, False), says=LOST, owners="vkCmdDraw"),
    row("None-10743", again=twin(True, False), says=LOST, owners="vkCmdDispatch"),
    owners=["vkCmdDraw", "vkCmdDispatch"],
    device=DEVICE,
)
def test_pipeline_is_lost(gpu, owner, again):
    scene = Scene(gpu, owner)
    execute_one(scene)
    scene.record(*[("vkCmdBindPipeline", scene.bind_point, scene.pipeline)] * again)
    scene.run()


@rows(valid("with commandBufferInheritance"))
def test_pipeline_may_be_inherited(gpu):
    scene = Scene(gpu, "vkCmdDraw")
    execute_one(scene)
    scene.run()


@rows(
    row("None-07840", culls=twin(SET, UNSET), says=LOST),
    row("None-07312", indexed=twin(True, False), given={"without": "maintenance6"}, says=LOST),
    owners="vkCmdDrawIndexed",
    device=DEVICE,
)
def test_state_is_lost(gpu, owner, culls=SET, indexed=True):
    scene = Scene(gpu, owner, CULL_MODE=SET)
    execute_one(scene)
    Scene(gpu, owner, commands=scene.commands, CULL_MODE=culls, indexed=indexed).run()


@rows(row("None-08600", again=twin(True, False), says=LOST), owners="vkCmdDispatch", device=DEVICE)
def test_sets_are_lost(gpu, owner, again):
    target = work.uniform_set(gpu)
    scene = work.prepared(gpu, owner, work.READ_UNIFORM, target)
    execute_one(scene)
    scene.record(("vkCmdBindPipeline", scene.bind_point, scene.pipeline))
    if again:
        work.bind(scene, scene.layout, target)
    scene.run()


def secondary(gpu, inherits=1):
    chain = [
        vk.CommandBufferInheritanceRenderingInfo(rasterizationSamples=1),
        vk.CommandBufferInheritanceViewportScissorInfoNV(
            viewportScissor2D=inherits, viewportDepthCount=1, pViewportDepths=[{"maxDepth": 1}]
        ),
    ]
    flags = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
    return gpu.recording(secondary=True, flags=flags, pInheritanceInfo={"pNext": chain})


NOT_SET = "VUID-vkCmdDraw-None-07850"
BOTH = {"VIEWPORT": SET, "SCISSOR": SET}
COUNTED = {"VIEWPORT_WITH_COUNT": UNSET, "SCISSOR_WITH_COUNT": UNSET}


@rows(
    row(NOT_SET, primary=twin(BOTH, {"SCISSOR": SET}), says="viewports"),
    row(NOT_SET, primary=twin(BOTH, {"VIEWPORT": SET}), says="scissors"),
    row(NOT_SET, earlier=twin(BOTH, {"VIEWPORT": SET}), given={"primary": {}}),
    row(NOT_SET, earlier=twin(None, {"VIEWPORT": SET})),
    device=DEVICE,
)
def test_inherited_state_is_set(gpu, primary=BOTH, earlier=None):
    executed = []
    if earlier:
        executed.append(Scene(gpu, "vkCmdDraw", commands=secondary(gpu, 0), colors=[], **earlier).commands)
    scene = Scene(gpu, "vkCmdDraw", commands=secondary(gpu), colors=[], VIEWPORT=UNSET, SCISSOR=UNSET)
    scene.run()
    executed.append(scene.commands)
    for each in executed:
        gpu.vkEndCommandBuffer(each)
    commands = gpu.recording()
    settings.apply(gpu, commands, primary)
    gpu.vkCmdExecuteCommands(passes.rendering(gpu, [], commands=commands, flags=TAKES_SECONDARIES), executed)


@rows(row("None-07850", between=twin(list(COUNTED), list(BOTH)), says="was lost"), owners=IN_SECONDARIES, device=DEVICE)
def test_inherited_state_is_kept(gpu, owner, between):
    scene = Scene(gpu, owner, commands=secondary(gpu), colors=[], **COUNTED)
    for pipeline in (scene.make_pipeline(dynamic=between), scene.pipeline):
        gpu.vkCmdBindPipeline(scene.commands, scene.bind_point, pipeline)
    scene.run()


@rows(valid("they are inherited with the viewports"), device=DEVICE)
def test_discard_rectangles(gpu):
    inherited = COUNTED | {f"DISCARD_RECTANGLE{each}_EXT": UNSET for each in ("", "_ENABLE", "_MODE")}
    Scene(gpu, "vkCmdDraw", commands=secondary(gpu), colors=[], **inherited).run()
