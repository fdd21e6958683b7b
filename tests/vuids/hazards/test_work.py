"""What draws and dispatches read and write."""

from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import glsl
from tests.vuids.draws.scenes import Scene

from .scenes import (
    CLEAR,
    COMPUTE,
    COPY,
    DEVICE,
    FRAGMENT,
    GENERAL,
    RAW,
    READ,
    VERTEX,
    WAR,
    WAW,
    WRITE,
    barrier,
    bound_scene,
    clear,
    read,
    run,
    settle,
    write,
)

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
        for name in (
            "DrawIndirect",
            "DrawIndexedIndirectCount",
            "DrawMeshTasksIndirectEXT",
            "DrawMeshTasksIndirectNV",
            "DispatchIndirect",
        )
    ),
    reads("vkCmdDrawIndirectCount", "countBuffer", INDIRECT),
    reads("vkCmdDrawIndirectByteCountEXT", "counterBuffer", INDIRECT),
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
    row(WAW, between=twin([(COPY, WRITE, COMPUTE, WRITE)], []), given={"steps": [write, STORES]}),
    row(RAW, between=twin([(COMPUTE, WRITE, COPY, READ)], []), given={"steps": [COUNTS, read]}),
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


STORAGE_IMAGE = vk.DESCRIPTOR_TYPE_STORAGE_IMAGE, "layout(rgba8) uniform image2D"
SAMPLED_IMAGE = vk.DESCRIPTOR_TYPE_SAMPLED_IMAGE, "uniform texture2D"
COMBINED = vk.DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, "uniform sampler2D"
UNIFORM_TEXELS = vk.DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, "uniform samplerBuffer"
STORAGE_TEXELS = vk.DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, "layout(rgba8) uniform imageBuffer"
SAMPLING, LOADING = vk.ACCESS_2_SHADER_SAMPLED_READ_BIT, vk.ACCESS_2_SHADER_STORAGE_READ_BIT
SAMPLED, LOADED = twin(SAMPLING, LOADING), twin(LOADING, SAMPLING)
SAMPLE, LOAD, STORE = (
    "s = textureLod(i, vec2(0), 0).x",
    "s = imageLoad(i, ivec2(0)).x",
    "imageStore(i, ivec2(0), vec4(0))",
)


def compute(gpu, commands, declared, body, written):
    kind, declaration = declared
    source = f"""#extension GL_EXT_samplerless_texture_functions : require
        layout(binding = 0) {declaration} i; shared float s; void main() {{ {body}; }}"""
    bound_scene(gpu, "vkCmdDispatch", kind, IN_COMPUTE, source, written, commands=commands).run()


@rows(
    row(RAW, access=SAMPLED, given={"declared": COMBINED, "body": SAMPLE}, says="SHADER_SAMPLED_READ"),
    row(RAW, access=SAMPLED, given={"declared": SAMPLED_IMAGE, "body": "s = texelFetch(i, ivec2(0), 0).x"}),
    row(RAW, access=LOADED),
    row(RAW, body=twin("s = imageSize(i).x", LOAD), given={"access": 0}),
    row(RAW, level=twin(1, 0), given={"access": 0, "declared": COMBINED, "body": SAMPLE}, says="level 0"),
    row(WAR, after=(COPY, 0, CLEAR, 0), given={"declared": COMBINED, "body": SAMPLE}),
    row(WAW, after=(COMPUTE, 0, CLEAR, 0), given={"body": STORE}, says="SHADER_STORAGE_WRITE"),
    device=DEVICE,
)
def test_images_of_shaders(
    gpu, declared=STORAGE_IMAGE, body=LOAD, access=READ, level=0, after=(COMPUTE, WRITE, CLEAR, WRITE)
):
    (image,), commands = settle(gpu, gpu.bound_image(usage=0xF, mipLevels=2)), gpu.recording()
    barrier(gpu, clear(gpu, commands, image), (CLEAR, WRITE, COMPUTE | CLEAR, access | WRITE))
    view = gpu.image_view(image, subresourceRange__baseMipLevel=level)
    written = {"pImageInfo": [{"sampler": gpu.sampler(), "imageView": view, "imageLayout": GENERAL}]}
    compute(gpu, commands, declared, body, written)
    barrier(gpu, commands, after)
    run(gpu, clear(gpu, commands, image))


@rows(
    row(RAW, access=SAMPLED, says="bytes 256 to 511"),
    row(RAW, access=LOADED, given={"declared": STORAGE_TEXELS, "body": "s = imageLoad(i, 0).x"}),
    row(RAW, body=twin("s = imageLoad(i, 0).x", "imageStore(i, 0, vec4(0))"), given={"declared": STORAGE_TEXELS}),
    valid("outside the view", access=0, offset=0),
    device=DEVICE,
)
def test_texel_buffers(gpu, declared=UNIFORM_TEXELS, body="s = texelFetch(i, 0).x", access=READ, offset=256):
    buffer, commands = gpu.bound_buffer(size=512), gpu.recording()
    barrier(
        gpu, write(gpu, commands, buffer, offset), (COPY, WRITE, COMPUTE, access | WRITE), (COPY, WRITE, COPY, READ)
    )
    compute(gpu, commands, declared, body, {"pTexelBufferView": [gpu.buffer_view(buffer, offset=256)]})
    run(gpu, read(gpu, commands, buffer, 256))


IN_VERTEX = vk.SHADER_STAGE_VERTEX_BIT
BODIES = {IN_VERTEX: "gl_Position = a", IN_FRAGMENT: "if (a.x > 0) discard"}


@rows(
    row(RAW, stage=twin(VERTEX, FRAGMENT), given={"shader": IN_VERTEX}, says="VERTEX_SHADER, UNIFORM_READ"),
    row(RAW, stage=twin(FRAGMENT, VERTEX), says="does not make the write visible"),
    row(RAW, stage=twin(FRAGMENT, VERTEX), given={"objects": True}),
    device=DEVICE,
)
def test_stages_of_a_draw(gpu, stage, shader=IN_FRAGMENT, **changes):
    buffer, kind = gpu.bound_buffer(), vk.DESCRIPTOR_TYPE_UNIFORM_BUFFER
    barrier(gpu, first := write(gpu, gpu.recording(), buffer), (COPY, WRITE, stage, READ))
    source = f"layout(binding = 0) uniform B {{ vec4 a; }}; void main() {{ {BODIES[shader]}; }}"
    scene = bound_scene(
        gpu,
        "vkCmdDraw",
        kind,
        shader,
        source,
        {"pBufferInfo": [{"buffer": buffer, "range": 256}]},
        colors=(),
        **changes,
    )
    scene.run()
    gpu.vkCmdEndRendering(scene.commands)
    run(gpu, first, scene.commands)


@rows(row(RAW, stage=twin(COMPUTE, COPY)), device=DEVICE)
def test_the_same_dispatch_before_and_after_a_write(gpu, stage):
    buffer = gpu.bound_buffer()
    source = "layout(binding = 0) buffer B { uint a; }; shared uint s; void main() { s = a; }"
    scene = bound_scene(
        gpu, "vkCmdDispatch", STORAGE, IN_COMPUTE, source, {"pBufferInfo": [{"buffer": buffer, "range": 256}]}
    )
    scene.run()
    barrier(gpu, scene.commands, (COMPUTE, 0, COPY, 0))
    barrier(gpu, write(gpu, scene.commands, buffer), (COPY, WRITE, stage, READ))
    scene.run()
    run(gpu, scene.commands)
