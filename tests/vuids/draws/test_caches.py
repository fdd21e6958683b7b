"""Random recordings give the same findings whether verdicts are kept or not."""

import random

import pytest

from tests.support import Device, vk
from tests.support.findings import listener

from . import settings
from .scenes import DEPTH, DEVICE, FRAGMENT, MESH, VERTEX, Scene
from .settings import BOTH, SCISSOR, SET, VIEWPORT
from .test_vertices import FLOATS, consuming

STEPS = 150
OFF = ("nullDescriptor", "robustBufferAccess", "maintenance6", "multisampledRenderToSingleSampled")
CHOICES = {
    "VIEWPORT_WITH_COUNT": [SET, ([VIEWPORT] * 2,)],
    "SCISSOR_WITH_COUNT": [SET, ([SCISSOR] * 2,)],
    "RASTERIZER_DISCARD_ENABLE": [0, 0, 1],
    "PRIMITIVE_TOPOLOGY": [SET, vk.PRIMITIVE_TOPOLOGY_LINE_LIST, vk.PRIMITIVE_TOPOLOGY_PATCH_LIST],
    "LINE_WIDTH": [SET],
    "DEPTH_TEST_ENABLE": [0, 1],
    "DEPTH_WRITE_ENABLE": [0, 1],
    "STENCIL_WRITE_MASK": [(BOTH, 1)],
    "COLOR_BLEND_ENABLE_EXT": [(0, [0]), (0, [1])],
    "COLOR_BLEND_EQUATION_EXT": [SET, (0, [{"srcColorBlendFactor": vk.BLEND_FACTOR_CONSTANT_COLOR}])],
    "BLEND_CONSTANTS": [SET],
    "RASTERIZATION_SAMPLES_EXT": [1, 1, 4],
    "VERTEX_INPUT_EXT": [([{"stride": 16, "divisor": 1}], [{"format": FLOATS}]), SET],
}
VERTEX_INPUT = {"pVertexBindingDescriptions": [{"stride": 16}], "pVertexAttributeDescriptions": [{"format": FLOATS}]}


def record(gpu, chance):
    """Gives what each step has brought."""
    scene = Scene(gpu, "vkCmdDraw", code={VERTEX: consuming()}, depth=DEPTH, bind=False)
    commands, queries = scene.commands, gpu.query_pool(queryType=vk.QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT)
    dynamic = [chance.sample(list(CHOICES), count) for count in (0, 2, 5, len(CHOICES))]
    pipelines = [scene.make_pipeline(dynamic=each, pVertexInputState=VERTEX_INPUT) for each in dynamic]
    objects = [scene.make_objects({}), {MESH: gpu.shader_object(MESH), FRAGMENT: gpu.shader_object(FRAGMENT)}]
    buffers = [gpu.bound_buffer(size=size) for size in (32, 256)]
    read_only = vk.IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL
    instances = [
        {"pColorAttachments": [{"imageView": gpu.image_view(), "imageLayout": vk.IMAGE_LAYOUT_GENERAL}]},
        {
            "pDepthAttachment": {
                "imageView": gpu.image_view(gpu.bound_image(**DEPTH["image"])),
                "imageLayout": read_only,
            }
        },
    ]

    def begin_rendering():
        gpu.vkCmdBeginRendering(commands, chance.choice(instances), renderArea=SCISSOR, layerCount=1)

    def set_state():
        name = chance.choice(list(CHOICES))
        settings.apply(gpu, commands, {name: chance.choice(CHOICES[name])})

    def draw():
        gpu.call(chance.choice(["vkCmdDraw", "vkCmdDraw", "vkCmdDrawIndexed"]), commands, 3, 1)

    actions = [
        *[draw] * 8,
        *[set_state] * 6,
        *[lambda: gpu.vkCmdBindPipeline(commands, scene.bind_point, chance.choice(pipelines))] * 2,
        lambda: scene.bind_objects(chance.choice(objects)),
        lambda: gpu.vkCmdBindVertexBuffers(commands, 0, [chance.choice(buffers)], [chance.choice([0, 0, 2])]),
        lambda: gpu.vkCmdBindIndexBuffer(commands, chance.choice(buffers), chance.choice([0, 30])),
        lambda: (gpu.vkCmdEndRendering(commands), begin_rendering()),
        lambda: (gpu.vkCmdBeginQuery(commands, queries, 0, 0), draw(), gpu.vkCmdEndQuery(commands, queries, 0)),
        lambda: chance.random() < 0.3 and (gpu.vkBeginCommandBuffer(commands), begin_rendering()),
    ]
    found = []
    for _ in range(STEPS):
        with listener.collecting(forward=True) as findings:
            chance.choice(actions)()
        found.append(sorted(each.identifier for each in findings))
    return found


@pytest.mark.parametrize("seed", range(4))
def test_verdicts_are_never_stale(gpu_pool, seed):
    found = {}
    for guards in ("on", "off"):
        device = Device(without=(*DEVICE.without, *OFF), settings={"VK_PY_VALIDATION_GUARDS": guards})
        with gpu_pool.gpu(device) as gpu:
            found[guards] = record(gpu, random.Random(seed))
    assert found["on"] == found["off"]
    assert len({identifier for step in found["on"] for identifier in step}) > 10
