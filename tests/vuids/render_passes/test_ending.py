from tests.support import row, rows, twin, valid, vk

from . import scenes as s

NEXT, NEXT2, END, END2 = "vkCmdNextSubpass", "vkCmdNextSubpass2", "vkCmdEndRenderPass", "vkCmdEndRenderPass2"
END_RENDERING, END_RENDERING2 = "vkCmdEndRendering", "vkCmdEndRendering2KHR"
ARGUMENTS = {NEXT: (0,), NEXT2: ({}, {}), END: (), END2: ({},), END_RENDERING: (), END_RENDERING2: ({},)}
CUSTOM = vk.RENDERING_CUSTOM_RESOLVE_BIT_EXT


def instance(gpu, kind, subpasses=1, chain=(), flags=0, commands=None):
    if kind == "rendering":
        return s.rendering(gpu, (), pNext=chain, flags=flags, commands=commands)
    if kind == "inherited":
        formats = vk.CommandBufferInheritanceRenderingInfo(rasterizationSamples=1, flags=flags)
        continues = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
        return gpu.recording(secondary=True, flags=continues, pInheritanceInfo={"pNext": [formats]})
    render_pass = s.render_pass(gpu, attachments=[], subpasses=[s.subpass()] * subpasses, pNext=list(chain))
    return gpu.in_render_pass(commands, gpu.framebuffer(render_pass))


def each(statements, **changes):
    return [row(identifier, owners=command, **changes) for command, identifier in statements.items()]


@rows(
    *each({NEXT: "None-00909", NEXT2: "None-03102"}, subpasses=1),
    *each({END: "None-00910", END2: "None-03103"}, subpasses=2),
    *each({END: "None-06170", END2: "None-06171"}, kind="rendering"),
    *each({END_RENDERING: "None-06161", END_RENDERING2: "None-10610"}, kind="object"),
    *each({END_RENDERING: "commandBuffer-06162", END_RENDERING2: "commandBuffer-10611"}, kind="inherited"),
    *each({NEXT: "None-02349", NEXT2: "None-02350"}, ended=False, given={"scope": "feedback"}),
    *each({END: "None-02351", END2: "None-02352"}, ended=False, given={"scope": "feedback"}),
    *each({END_RENDERING: "None-06781", END_RENDERING2: "None-10612"}, ended=False, given={"scope": "feedback"}),
    *each({END: "None-07004", END2: "None-07005"}, ended=False, given={"scope": "query"}),
    *each({END_RENDERING: "None-06999", END_RENDERING2: "None-10613"}, ended=False, given={"scope": "query"}),
    *each({END: "None-10653", END_RENDERING: "None-10645"}, ended=False, given={"scope": "tiles"}),
    valid("a query around the instance", scope="outer query", owners=[END, END_RENDERING]),
)
def test_moving_on(gpu, owner, kind=None, subpasses=None, scope=None, ended=True):
    commands, pool = gpu.recording(), gpu.query_pool()
    gpu.vkCmdResetQueryPool(commands, pool, 0, 1)
    if scope == "outer query":
        gpu.vkCmdBeginQuery(commands, pool, 0, 0)
    kind = kind or ("rendering" if "Rendering" in owner else "object")
    chain = [s.tiles()] if scope == "tiles" else []
    commands = instance(gpu, kind, subpasses or 1 + ("Next" in owner), chain, commands=commands)
    steps = {
        "feedback": [(f"vkCmd{verb}TransformFeedbackEXT", 0) for verb in ("Begin", "End")],
        "query": [("vkCmdBeginQuery", pool, 0, 0), ("vkCmdEndQuery", pool, 0)],
        "tiles": [(f"vkCmd{verb}PerTileExecutionQCOM", {}) for verb in ("Begin", "End")],
    }
    for command, *arguments in steps.get(scope, [])[: 1 + ended]:
        gpu.call(command, commands, *arguments)
    gpu.call(owner, commands, *ARGUMENTS[owner])


@rows(
    row("commandBuffer-11517", kind="object"),
    row("commandBuffer-11517", kind="inherited"),
    row("None-11518", times=2),
    row("None-11519", flags=0),
    row("None-11520", flags=CUSTOM | vk.RENDERING_SUSPENDING_BIT),
    owners="vkCmdBeginCustomResolveEXT",
)
def test_custom_resolve(gpu, owner, kind="rendering", flags=CUSTOM, times=1):
    commands = instance(gpu, kind, flags=flags)
    for _ in range(times):
        gpu.call(owner, commands, {})


BEGIN_TILES, END_TILES = "vkCmdBeginPerTileExecutionQCOM", "vkCmdEndPerTileExecutionQCOM"
PER_TILE_FEATURES = ("tileShadingPerTileDispatch", "tileShadingPerTileDraw")


@rows(
    row("None-10664", flags=0, owners=BEGIN_TILES),
    row("None-10665", without=twin(PER_TILE_FEATURES[0], PER_TILE_FEATURES), owners=BEGIN_TILES),
    row("None-10666", begun=False, owners=END_TILES),
    row("None-10667", flags=0, begun=False, owners=END_TILES),
)
def test_per_tile_execution(gpu, owner, flags=s.TILES, begun=True):
    commands = instance(gpu, "object", chain=[s.tiles(flags)])
    if begun:
        gpu.call(BEGIN_TILES, commands, {})
    gpu.call(END_TILES, commands, {})


@rows(
    row("tileShading-10658", without="tileShading"),
    row("flags-10659", without="tileShadingApron", given={"apron": (1, 1)}),
    row("flags-10659", flags=0, given={"apron": (1, 1)}),
    row("flags-10660", without=PER_TILE_FEATURES, given={"flags": s.TILES | s.PER_TILE}),
    row("tileShadingAnisotropicApron-10661", without="tileShadingAnisotropicApron", given={"apron": (1, 2)}),
    row("tileApronSize-10662", apron=twin((4, 4), (5, 4))),
    row("tileApronSize-10663", apron=twin((4, 4), (4, 5))),
    owners="VkRenderPassTileShadingCreateInfoQCOM",
)
def test_tile_shading(gpu, owner, flags=s.TILES, apron=(0, 0)):
    render_pass = s.render_pass(gpu, pNext=[s.tiles(flags & s.TILES, apron)])
    inheritance = {"renderPass": render_pass, "pNext": [s.tiles(flags, apron)]}
    gpu.recording(secondary=True, flags=vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, pInheritanceInfo=inheritance)
