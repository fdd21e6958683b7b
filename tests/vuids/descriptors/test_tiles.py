"""The images that work accesses in per-tile execution, and other ways into an attachment."""

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from pyvalidation.vuids.knowledge.work import TileableDispatch
from tests.support import row, rows, twin, vk
from tests.vuids.draws import scenes as draws
from tests.vuids.execution_graphs import scenes as graphs
from tests.vuids.render_passes import scenes as passes

from .scenes import FRAGMENT, SHADER_USAGE, binding, image_view
from .test_attachments import CLEAR, INPUT, LOAD, OWNERS
from .work import DEVICE, GENERAL, READ_UNIFORM, everywhere, fill, new_set, prepared

TILEABLE = draws.names(TileableDispatch)
TILES = {"pNext": [vk.RenderPassTileShadingCreateInfoQCOM(flags=vk.TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM)]}
ATTACHABLE = SHADER_USAGE | vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT
STORAGE_FEATURES = (
    vk.FORMAT_FEATURE_2_STORAGE_IMAGE_BIT
    | vk.FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT
    | vk.FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT
)
LOOPING = vk.IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT
FETCH = "layout(binding = 0) uniform sampler2D it; void main() { texelFetch(it, ivec2(0), 0); }"
STORES_DEPTH = draws.device(steer=lambda driver: driver.set_format_features(vk.FORMAT_D32_SFLOAT, add=STORAGE_FEATURES))
ACCESSES = {
    None: "",
    "read": "%{0}_image = OpLoad %image %{0}  %{0}_texel = OpImageRead %vec4 %{0}_image %origin",
    "write": "%{0}_image = OpLoad %image %{0}  OpImageWrite %{0}_image %origin %black",
}


def in_tiles(gpu, owner, source, target, **attachments):
    if owner == draws.SUBPASS_SHADING:
        point = vk.PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI
        render_pass = gpu.render_pass(pAttachments=[], pSubpasses=[{"pipelineBindPoint": point}], **TILES)
        scene = prepared(gpu, owner, source, target, render_pass=render_pass)
    elif owner in (*draws.DISPATCHES, *graphs.DISPATCHES):
        commands = passes.rendering(gpu, **attachments, **TILES)
        scene = prepared(gpu, owner, source, target, commands=commands)
    else:
        scene = prepared(gpu, owner, source, target, instance=TILES)
    scene.record(("vkCmdBeginPerTileExecutionQCOM", {}))
    scene.run()


@rows(
    row("None-10679", layout=LOOPING, owners=[*draws.WITH_VERTICES, *TILEABLE, *graphs.DISPATCHES]),
    row(
        "None-10679",
        tiled=twin(False, True),
        given={"layout": LOOPING},
        also="renderpass",
        owners="vkCmdDispatchIndirect2KHR",
    ),
    row(
        "None-10679",
        tiled=twin(False, True),
        given={"layout": LOOPING},
        also="None-10678",
        owners=[*draws.MESH_DRAWS, draws.SUBPASS_SHADING],
    ),
    device=DEVICE,
)
def test_feedback_layout(gpu, owner, layout=GENERAL, tiled=True):
    view = image_view(gpu, {"usage": ATTACHABLE | vk.IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT})
    target = new_set(gpu, everywhere(kinds.COMBINED))
    fill(gpu, target, kinds.COMBINED, {"sampler": gpu.sampler(), "imageView": view, "imageLayout": layout})
    if tiled:
        in_tiles(gpu, owner, FETCH, target)
    else:
        prepared(gpu, owner, FETCH, target).run()


@rows(row("None-10678", chain=TILES), owners=draws.SUBPASS_SHADING, device=DEVICE)
def test_subpass_shading(gpu, owner, chain=()):
    subpass = {"pipelineBindPoint": vk.PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI}
    draws.draw(gpu, owner, render_pass=gpu.render_pass(pAttachments=[], pSubpasses=[subpass], **dict(chain)))


def accessing(tile, plain):
    """Binding 0 is a tile attachment, and binding 1 a storage image."""
    return {
        "capabilities": ("TileShadingQCOM", "StorageImageReadWithoutFormat", "StorageImageWriteWithoutFormat"),
        "extensions": "SPV_QCOM_tile_shading",
        "interface": "%tile %plain",
        "decorations": """OpDecorate %tile DescriptorSet 0  OpDecorate %tile Binding 0
            OpDecorate %plain DescriptorSet 0  OpDecorate %plain Binding 1""",
        "declarations": """%image = OpTypeImage %float 2D 0 0 0 2 Unknown  %pair = OpTypeVector %int 2
            %origin = OpConstantNull %pair  %black = OpConstantNull %vec4
            %to_tile = OpTypePointer TileAttachmentQCOM %image  %tile = OpVariable %to_tile TileAttachmentQCOM
            %to_plain = OpTypePointer UniformConstant %image  %plain = OpVariable %to_plain UniformConstant""",
        "body": f"{ACCESSES[tile].format('tile')}  {ACCESSES[plain].format('plain')}",
    }


@rows(
    row("aspectMask-10673", tile="write", given={"is_depth": True, "device": STORES_DEPTH}),
    row("None-10675", plain=twin("read", "write")),
    row("None-10676", tile="write", given={"plain": "read"}),
    row("None-10675", level=twin(1, 0), given={"plain": "write"}, owners="vkCmdDispatch"),
    row("None-10676", levels=twin(2, 1), given={"tile": "write", "plain": "read"}, owners="vkCmdDispatch"),
    owners=TILEABLE,
    device=DEVICE,
)
def test_tile_attachments(gpu, owner, tile="read", plain=None, is_depth=False, level=0, levels=1):
    if is_depth:
        usage = vk.IMAGE_USAGE_STORAGE_BIT | vk.IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
        image = gpu.bound_image(format=vk.FORMAT_D32_SFLOAT, usage=usage)
    else:
        image = gpu.bound_image(usage=ATTACHABLE, mipLevels=2)
    view = gpu.image_view(image)
    other = gpu.image_view(image, subresourceRange__baseMipLevel=level, subresourceRange__levelCount=levels)
    target = new_set(gpu, everywhere(kinds.STORAGE_IMAGE), everywhere(kinds.STORAGE_IMAGE, binding=1))
    for number, held in enumerate((view, other)):
        fill(gpu, target, kinds.STORAGE_IMAGE, {"imageView": held, "imageLayout": GENERAL}, dstBinding=number)
    attachments = {"colors": [], "depth": {"imageView": view}} if is_depth else {"colors": [{"imageView": view}]}
    in_tiles(gpu, owner, accessing(tile, plain), target, **attachments)


FEEDBACK = vk.RENDERING_ATTACHMENT_INPUT_ATTACHMENT_FEEDBACK_BIT_KHR
CONTROL = vk.RENDERING_LOCAL_READ_CONCURRENT_ACCESS_CONTROL_BIT_KHR


@rows(
    row("dynamicRenderingLocalRead-11797", own=twin(FEEDBACK, 0), owners=OWNERS),
    row("dynamicRenderingLocalRead-11797", control=twin(0, CONTROL)),
    row("dynamicRenderingLocalRead-11797", mask=twin(0, 15)),
    owners="vkCmdDraw",
    device=DEVICE,
)
def test_feedback_is_declared(gpu, owner, own=0, control=CONTROL, mask=15):
    view = image_view(gpu, {"usage": ATTACHABLE})
    target = new_set(gpu, binding(kinds.INPUT_ATTACHMENT, stageFlags=FRAGMENT))
    fill(gpu, target, kinds.INPUT_ATTACHMENT, {"imageView": view, "imageLayout": GENERAL})
    colors = [{"imageView": view, "pNext": [vk.RenderingAttachmentFlagsInfoKHR(flags=own)]}]
    blending = {"pColorBlendState__pAttachments": [{"colorWriteMask": mask}]}
    prepared(gpu, owner, INPUT, target, colors=colors, instance={"flags": control}, **blending).run()


@rows(
    row("None-09003", offset=twin(1 << 19, 0), owners=OWNERS),
    row("None-09003", load=twin(LOAD, CLEAR)),
    row("None-09003", offset=twin(1 << 19, 0), given={"in_second_instance": True}),
    owners="vkCmdDraw",
    device=DEVICE,
)
def test_aliased_buffer(gpu, owner, offset=0, load=CLEAR, in_second_instance=False):
    memory = gpu.vkAllocateMemory(allocationSize=1 << 20)
    image, buffer = gpu.image(usage=ATTACHABLE), gpu.buffer()
    gpu.vkGetImageMemoryRequirements(image)
    gpu.vkBindImageMemory(image, memory, 0)
    gpu.vkBindBufferMemory(buffer, memory, offset)
    colors = [{"imageView": gpu.image_view(image), "loadOp": load, "storeOp": vk.ATTACHMENT_STORE_OP_NONE}]
    target = new_set(gpu, everywhere())
    fill(gpu, target, kinds.UNIFORM, {"buffer": buffer, "range": 16})
    work = prepared(gpu, owner, READ_UNIFORM, target, colors=[{}] if in_second_instance else colors)
    work.run()
    if in_second_instance:
        gpu.vkCmdEndRendering(work.commands)
        passes.rendering(gpu, colors, commands=work.commands)
        work.run()
