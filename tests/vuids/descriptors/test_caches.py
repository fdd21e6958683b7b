"""The verdicts that sets and recordings keep must never change what is found."""

import dataclasses
import random

import pytest

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import vk
from tests.support.findings import listener
from tests.vuids.copies.scenarios import transition

from .scenes import COMPUTE, pool_for, set_layout
from .work import DEVICE, GENERAL, compiled, everywhere, fill, whole

POINT = vk.PIPELINE_BIND_POINT_COMPUTE
DECLARATIONS = """
    layout(set = 0, binding = 0) uniform Light { float power; } light;
    layout(set = 0, binding = 1) uniform texture2D albedo;
    layout(set = 1, binding = 1) uniform utexture2D counts;
    layout(set = 1, binding = 2) uniform sampler how;
"""
BODIES = (
    "float x = light.power;",
    "textureLod(sampler2D(albedo, how), vec2(0), 0);",
    "float x = light.power; textureLod(usampler2D(counts, how), vec2(0), 0);",
)
UNFILTERED = vk.FORMAT_R8G8_SNORM
STEERED = dataclasses.replace(
    DEVICE,
    steer=lambda driver: driver.set_format_features(
        UNFILTERED, remove=vk.FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT
    ),
)
STEPS = 400


class Program:
    """Makes random calls, of which most dispatches are valid, so that there are verdicts to go stale."""

    def __init__(self, gpu, seed):
        self.gpu, self.random = gpu, random.Random(seed)
        flags = kinds.WHILE_PENDING * (seed % 2)  # an update then leaves the command buffer valid
        types = kinds.UNIFORM, kinds.SAMPLED_IMAGE, kinds.SAMPLER
        layout = set_layout(gpu, *(everywhere(kind, flags=flags) for kind in types))
        self.layout = gpu.pipeline_layout(layout, layout)
        self.pipelines = [self.pipeline(body) for body in BODIES]
        pool = pool_for(gpu, layout)
        self.sets = [[gpu.descriptor_set(layout, pool) for _ in range(2)] for _ in range(2)]
        self.held = {}
        for number in range(2):
            for target in self.sets[number]:
                for binding in range(3):
                    self.write(number, target, binding, False)
        self.begin()

    def pipeline(self, body):
        stage = self.gpu.shader_stage(COMPUTE, compiled(COMPUTE, f"{DECLARATIONS} void main() {{ {body} }}"))
        return self.gpu.vkCreateComputePipelines(0, [{"stage": stage, "layout": self.layout}])[0]

    def write(self, number, target, binding, is_odd):
        gpu = self.gpu
        if binding == 0:
            made = gpu.bound_buffer()
            fill(gpu, target, kinds.UNIFORM, whole(made))
        elif binding == 1:
            chosen = UNFILTERED if is_odd else (vk.FORMAT_R8G8B8A8_UNORM, vk.FORMAT_R32_UINT)[number]
            made = gpu.image_view(gpu.bound_image(format=chosen))
            fill(gpu, target, kinds.SAMPLED_IMAGE, {"imageView": made, "imageLayout": GENERAL}, dstBinding=1)
        else:
            made = gpu.sampler(magFilter=int(is_odd))
            fill(gpu, target, kinds.SAMPLER, {"sampler": made}, dstBinding=2)
        self.held[target, binding] = made

    def begin(self):
        self.commands = self.gpu.recording()
        self.bind_pipeline()
        for number in range(2):
            self.bind_set(number)

    def bind_pipeline(self):
        self.gpu.vkCmdBindPipeline(self.commands, POINT, self.random.choice(self.pipelines))

    def bind_set(self, number=None):
        number = self.random.randrange(2) if number is None else number
        self.gpu.vkCmdBindDescriptorSets(
            self.commands, POINT, self.layout, number, [self.random.choice(self.sets[number])], []
        )

    def update(self):
        number, choose = self.random.randrange(2), self.random
        self.write(number, choose.choice(self.sets[number]), choose.randrange(3), choose.random() < 0.3)

    def destroy(self):
        if self.held:
            self.gpu.destroy(self.held.pop(self.random.choice(list(self.held))))

    def move(self):
        views = [made for (_, binding), made in self.held.items() if binding == 1]
        if views:
            layout = self.random.choice([GENERAL, vk.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL])
            transition(self.gpu, self.commands, self.random.choice(views).info.image, layout)

    def dispatch(self):
        self.gpu.vkCmdDispatch(self.commands, 1, 1, 1)

    def step(self):
        weights = {self.dispatch: 40, self.bind_set: 15, self.bind_pipeline: 10, self.update: 10, self.begin: 8}
        weights |= {self.move: 4, self.destroy: 1}
        (act,) = self.random.choices(list(weights), list(weights.values()))
        with listener.collecting(forward=True) as findings:
            act()
        return act.__name__, sorted({each.identifier.rpartition("-")[2] for each in findings})


def outcome(gpu_pool, seed, guards):
    with gpu_pool.gpu(dataclasses.replace(STEERED, settings={"VK_PY_VALIDATION_GUARDS": guards})) as gpu:
        gpu.reusable = False
        program = Program(gpu, seed)
        return [program.step() for _ in range(STEPS)]


@pytest.mark.parametrize("seed", range(2))
def test_the_same_is_found_with_and_without_caches(gpu_pool, seed):
    cached, uncached = outcome(gpu_pool, seed, "on"), outcome(gpu_pool, seed, "off")
    assert cached == uncached
    verdicts = [found for name, found in cached if name == "dispatch"]
    assert verdicts.count([]) > 10
    assert len({number for found in verdicts for number in found}) > 2
