"""A pipeline that has passed in one situation is judged again in each that differs, be it by one value."""

import random

import pytest

from tests.support import Device, vk
from tests.support.findings import listener
from tests.vuids.pipelines import scenes as pipelines
from tests.vuids.render_passes import scenes as passes

from . import settings
from .scenes import DEPTH, DEVICE, VERTEX, Scene
from .settings import SCISSOR, SET, VIEWPORT
from .test_caches import OFF, VERTEX_INPUT
from .test_vertices import consuming

RANDOM_FRAMES = 30
READ_ONLY = vk.IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL
USUAL = {
    "VIEWPORT_WITH_COUNT": SET,
    "SCISSOR_WITH_COUNT": SET,
    "PRIMITIVE_TOPOLOGY": SET,
    "DEPTH_TEST_ENABLE": 1,
    "DEPTH_WRITE_ENABLE": 1,
    "RASTERIZATION_SAMPLES_EXT": 1,
    "COLOR_BLEND_ENABLE_EXT": (0, [1]),
    "COLOR_BLEND_EQUATION_EXT": SET,
}
ODD_SETTINGS = [
    {"VIEWPORT_WITH_COUNT": ([VIEWPORT] * 2,)},
    {"SCISSOR_WITH_COUNT": ([SCISSOR] * 2,)},
    {"PRIMITIVE_TOPOLOGY": vk.PRIMITIVE_TOPOLOGY_PATCH_LIST},
    {"RASTERIZATION_SAMPLES_EXT": 4},
    {"COLOR_BLEND_ENABLE_EXT": (1, [1])},
    {"COLOR_BLEND_EQUATION_EXT": (0, [{"srcColorBlendFactor": vk.BLEND_FACTOR_CONSTANT_COLOR}])},
    {"LINE_WIDTH": SET},
]
ODD_INSTANCES = [
    {"colors": [{"image": {"format": vk.FORMAT_B8G8R8A8_UNORM}}]},
    {"colors": [{}, {}]},
    {"colors": [{"image": {"samples": 4}}], "depth": {"image": DEPTH["image"] | {"samples": 4}}},
    {"depth": DEPTH | {"imageLayout": READ_ONLY}},
    {"depth": {"image": {"format": vk.FORMAT_D32_SFLOAT}}},
    {"viewMask": 1},
    {"flags": vk.RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT},
    {"flags": vk.RENDERING_ENABLE_LEGACY_DITHERING_BIT_EXT},
]
ODD_STEPS = [
    ("vkCmdSetRenderingAttachmentLocations", {"pColorAttachmentLocations": [1]}),
    ("vkCmdSetRenderingInputAttachmentIndices", {"pColorAttachmentInputIndices": [1]}),
    ("vkCmdEndRendering",),
]


def frames(gpu, chance):
    """Most differ in one thing from the usual frame, which is valid. Gives what each draw has brought."""
    scene = Scene(gpu, "vkCmdDraw", code={VERTEX: consuming()}, depth=DEPTH, bind=False)
    own, other = gpu.render_pass(), pipelines.render_pass(gpu, 2)
    made = {"dynamic": list(USUAL), "pVertexInputState": VERTEX_INPUT}
    for_rendering, for_pass = scene.make_pipeline(**made), scene.make_pipeline(renderPass=own, **made)
    framebuffers, buffer = [gpu.framebuffer(own), gpu.framebuffer(other)], gpu.bound_buffer()
    oddities = [
        *[{}] * 8,
        *({"states": each} for each in ODD_SETTINGS),
        *({"missing": name} for name in USUAL),
        *({"instance": each} for each in ODD_INSTANCES),
        *({"steps": [each]} for each in ODD_STEPS),
        *({"framebuffer": each, "pipeline": for_pass} for each in framebuffers),
        {"framebuffer": framebuffers[0]},
        {"pipeline": for_pass},
        {"steps": [("vkCmdBeginQuery", gpu.query_pool(queryType=vk.QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT), 0, 0)]},
        {"command": "vkCmdDrawMeshTasksEXT"},
    ]

    def frame(states=(), missing="", instance=(), steps=(), framebuffer=None, pipeline=for_rendering, command=""):
        gpu.vkBeginCommandBuffer(commands := scene.commands)
        if framebuffer:
            gpu.in_render_pass(commands, framebuffer)
        else:
            passes.rendering(gpu, commands=commands, **{"colors": [{}], "depth": DEPTH} | dict(instance))
        gpu.vkCmdBindPipeline(commands, scene.bind_point, pipeline)
        gpu.vkCmdBindVertexBuffers(commands, 0, [buffer], [0])
        settings.apply(gpu, commands, {name: each for name, each in (USUAL | dict(states)).items() if name != missing})
        scene.record(*steps)
        with listener.collecting(forward=True) as findings:
            gpu.call(command or "vkCmdDraw", commands, 3, 1, 1)
        return sorted(each.identifier for each in findings)

    with listener.collecting(forward=True):
        return [frame(**each) for each in [{}, *chance.choices(oddities, k=RANDOM_FRAMES), *oddities]]


@pytest.mark.parametrize("guards", ["on", "verify"])
def test_a_kept_situation_stands_for_no_other(gpu_pool, guards):
    found = {}
    for mode in (guards, "off"):
        without = (*DEVICE.without, *OFF, "dynamicRenderingUnusedAttachments")
        with gpu_pool.gpu(Device(without=without, settings={"VK_PY_VALIDATION_GUARDS": mode})) as gpu:
            found[mode] = frames(gpu, random.Random(guards))
    assert found[guards] == found["off"]
    assert found["off"][0] == []
    assert len({identifier for draw in found["off"] for identifier in draw}) > 20
