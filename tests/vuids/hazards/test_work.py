"""What draws and dispatches read and write."""

from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import glsl
from tests.vuids.draws.scenes import Scene
from tests.vuids.render_passes import scenes as passes

from .scenes import (
    COMPUTE,
    COPY,
    DEVICE,
    FRAGMENT,
    GENERAL,
    OUTPUT,
    RAW,
    READ,
    WAR,
    WRITE,
    barrier,
    read,
    run,
    settle,
    write,
)  # fmt: skip
from .test_attachments import CLEARED, dependency, framebuffer_for

INDIRECT = vk.PIPELINE_STAGE_2_DRAW_INDIRECT_BIT
INDICES, VERTICES = vk.PIPELINE_STAGE_2_INDEX_INPUT_BIT, vk.PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT
STORAGE, UNIFORM = vk.DESCRIPTOR_TYPE_STORAGE_BUFFER, vk.DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
IN_COMPUTE, IN_FRAGMENT = vk.SHADER_STAGE_COMPUTE_BIT, vk.SHADER_STAGE_FRAGMENT_BIT
FETCHING = {
    "pVertexInputState": {
        "pVertexBindingDescriptions": [{"stride": 16}],
        "pVertexAttributeDescriptions": [{"format": vk.FORMAT_R32G32B32A32_SFLOAT}],
    }
}


def reads(owner, member, stage, **others):
    return row(RAW, stage=twin(stage, COPY), given={"command": owner, "member": member}, **others)


@rows(
    *(
        reads(f"vkCmd{name}", "buffer", INDIRECT)
        for name in ("DrawIndirect", "DrawIndexedIndirectCount", "DrawMeshTasksIndirectEXT", "DispatchIndirect")
    ),
    reads("vkCmdDrawIndirectCount", "countBuffer", INDIRECT),
    reads("vkCmdDrawIndexed", "indices", INDICES, says="bytes 0 to 5"),
    reads("vkCmdDrawIndexedIndirect", "indices", INDICES),
    reads("vkCmdDraw", "vertices", VERTICES, says="bytes 0 to 47"),
    reads("vkCmdDrawIndexed", "vertices", VERTICES),
    reads("vkCmdDispatch", "predicate", vk.PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT),
    valid("other vertices", command="vkCmdDraw", member="vertices", offset=48),
    valid("unknown vertices", command="vkCmdDrawIndexed", member="vertices", offset=48),
    device=DEVICE,
)
def test_fixed_functions(gpu, command, member, stage=COPY, offset=0):
    buffer = gpu.bound_buffer(usage=0x1FF | vk.BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT)
    barrier(gpu, first := write(gpu, gpu.recording(), buffer, offset, 256 - offset), (COPY, WRITE, stage, READ))
    vertex = vk.SHADER_STAGE_VERTEX_BIT
    code = {vertex: glsl(vertex, "layout(location = 0) in vec4 p; void main() { gl_Position = p; }")}
    scene = Scene(gpu, command, colors=(), **FETCHING | {"code": code} if member == "vertices" else {})
    if member == "vertices":
        gpu.vkCmdBindVertexBuffers(scene.commands, 0, [buffer], [0])
    elif member == "indices":
        gpu.vkCmdBindIndexBuffer(scene.commands, buffer, 0, vk.INDEX_TYPE_UINT16)
    elif member == "predicate":
        gpu.vkCmdBeginConditionalRenderingEXT(scene.commands, {"buffer": buffer})
    scene.run(**{member: buffer} if "uffer" in member else {})
    if member == "predicate":
        gpu.vkCmdEndConditionalRenderingEXT(scene.commands)
    elif "Draw" in command:
        gpu.vkCmdEndRendering(scene.commands)
    run(gpu, first, scene.commands)


def bound_scene(gpu, command, kind, stage, source, written, offsets=(), **changes):
    binding = {"descriptorType": kind, "descriptorCount": 1, "stageFlags": stage}
    chosen = gpu.descriptor_set(gpu.vkCreateDescriptorSetLayout({"pBindings": [binding]}))
    gpu.vkUpdateDescriptorSets([{"dstSet": chosen, "descriptorType": kind, "descriptorCount": 1} | written], [])
    layout = gpu.pipeline_layout(chosen.layout)
    scene = Scene(gpu, command, layout=layout, code={stage: glsl(stage, source)}, **changes)
    gpu.vkCmdBindDescriptorSets(scene.commands, scene.bind_point, layout, 0, [chosen], list(offsets))
    return scene


def dispatch(body, kind=STORAGE, offsets=()):
    def record(gpu, commands, buffer):
        block = f"layout(binding = 0) {'buffer' if kind == STORAGE else 'uniform'} B {{ uint a; }}; shared uint s;"
        written = {"pBufferInfo": [{"buffer": buffer, "range": 256}]}
        source = f"{block} void main() {{ {body}; }}"
        bound_scene(gpu, "vkCmdDispatch", kind, IN_COMPUTE, source, written, offsets, commands=commands).run()

    return record


def partly(gpu, commands, buffer):
    write(gpu, commands, buffer, 0, 16)


LOADS, STORES, COUNTS = dispatch("s = a"), dispatch("a = 1"), dispatch("atomicAdd(a, 1)")
TO_SHADER = (COPY, WRITE, COMPUTE, vk.ACCESS_2_SHADER_READ_BIT)
TO_UNIFORMS = (COPY, WRITE, COMPUTE, vk.ACCESS_2_UNIFORM_READ_BIT)


@rows(
    row(RAW, between=twin([TO_SHADER], []), given={"steps": [write, LOADS]}),
    row(RAW, between=twin([TO_UNIFORMS], [TO_SHADER]), given={"steps": [write, dispatch("s = a", UNIFORM, [0])]}),
    row(RAW, steps=twin([write, dispatch("s = a", UNIFORM, [256])], [write, dispatch("s = a", UNIFORM, [0])])),
    row(RAW, steps=twin([LOADS, read], [STORES, read]), says="SHADER_STORAGE_WRITE"),
    row(WAR, steps=twin([dispatch("s = 1"), write], [LOADS, write])),
    row(RAW, between=twin([(COMPUTE, WRITE, COMPUTE, READ)], []), given={"steps": [STORES, LOADS]}, warning=True),
    row(RAW, between=twin([TO_SHADER], []), given={"steps": [partly, LOADS]}, warning=True, says="Only the device"),
    valid("writes to unknown places", steps=[STORES, STORES]),
    valid("atomics", steps=[COUNTS, COUNTS]),
    device=DEVICE,
)
def test_buffers_of_shaders(gpu, steps, between=()):
    buffer, commands = gpu.bound_buffer(size=512), gpu.recording()
    steps[0](gpu, commands, buffer)
    barrier(gpu, commands, *between)
    steps[1](gpu, commands, buffer)
    run(gpu, commands)


@rows(row(RAW, body=twin("imageSize(i).x", "imageLoad(i, ivec2(0)).x")), device=DEVICE)
def test_an_image_that_is_read_or_only_measured(gpu, body):
    (image,), commands = settle(gpu, gpu.bound_image(usage=0xF)), gpu.recording()
    gpu.vkCmdClearColorImage(commands, image, GENERAL, {}, [gpu.subresource_range(image)])
    source = f"layout(binding = 0, rgba8) uniform image2D i; shared float s; void main() {{ s = {body}; }}"
    written = {"pImageInfo": [{"imageView": gpu.image_view(image), "imageLayout": GENERAL}]}
    kind = vk.DESCRIPTOR_TYPE_STORAGE_IMAGE
    bound_scene(gpu, "vkCmdDispatch", kind, IN_COMPUTE, source, written, commands=commands).run()
    run(gpu, commands)


@rows(row(RAW, stage=twin(FRAGMENT, OUTPUT), says="INPUT_ATTACHMENT_READ"), device=DEVICE)
def test_input_attachment(gpu, stage):
    described = [passes.attachment(initialLayout=GENERAL)]
    subpasses = [passes.subpass([0]), passes.subpass(inputs=[0])]
    framebuffer, _ = framebuffer_for(gpu, described, subpasses, [dependency(0, 1, (OUTPUT, WRITE, stage, READ))])
    commands = gpu.in_render_pass(None, framebuffer)
    gpu.vkCmdClearAttachments(commands, [CLEARED[0]], [CLEARED[1]])
    gpu.vkCmdNextSubpass(commands, 0)
    source = """layout(binding = 0, input_attachment_index = 0) uniform subpassInput i;
        void main() { if (subpassLoad(i).x > 0) discard; }"""
    written = {"pImageInfo": [{"imageView": framebuffer.info.pAttachments[0], "imageLayout": GENERAL}]}
    place = {"commands": commands, "render_pass": commands.render_pass, "subpass": 1, "colors": ()}
    bound_scene(gpu, "vkCmdDraw", vk.DESCRIPTOR_TYPE_INPUT_ATTACHMENT, IN_FRAGMENT, source, written, **place).run()
    gpu.vkCmdEndRenderPass(commands)
    run(gpu, commands)
