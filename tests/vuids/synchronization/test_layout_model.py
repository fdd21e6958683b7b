"""Random programs, judged by the layer and by a model that keeps the layout of each subresource in a dictionary."""

import itertools
import random

import pytest

from tests.support import vk
from tests.support.findings import listener
from tests.vuids.copies.scenarios import transition
from tests.vuids.synchronization.layouts import GENERAL, SAMPLED, SOURCE, TARGET, UNDEFINED

LEVELS, LAYERS = 3, 4
DEPTH, STENCIL = vk.IMAGE_ASPECT_DEPTH_BIT, vk.IMAGE_ASPECT_STENCIL_BIT
LAYOUTS = GENERAL, TARGET, SOURCE, SAMPLED
CLEAR, BARRIER = "VUID-vkCmdClearDepthStencilImage-imageLayout-00011", "VUID-VkImageMemoryBarrier-oldLayout-01197"
EVERYTHING = list(itertools.product((DEPTH, STENCIL), range(LEVELS), range(LAYERS)))


def some(chance, count):
    """The first, the count as it is given, and all of them."""
    first = chance.choice([0, chance.randrange(count)])
    given = chance.choice([vk.REMAINING_ARRAY_LAYERS, chance.randint(1, count - first)])
    return first, given, range(first, min(first + given, count))


def random_part(chance):
    aspects = chance.choice([DEPTH, STENCIL, DEPTH | STENCIL, DEPTH | STENCIL])
    (level, levels, in_levels), (layer, layers, in_layers) = some(chance, LEVELS), some(chance, LAYERS)
    part = {"aspectMask": aspects, "baseMipLevel": level, "levelCount": levels, "baseArrayLayer": layer}
    members = [each for each in EVERYTHING if each[0] & aspects and each[1] in in_levels and each[2] in in_layers]
    return part | {"layerCount": layers}, members


class Program:
    """Records in the order of execution, so the model knows each command's verdict at once."""

    def __init__(self, gpu, chance):
        self.gpu, self.chance, self.pool = gpu, chance, gpu.command_pool()
        self.image = gpu.bound_image(format=vk.FORMAT_D24_UNORM_S8_UINT, mipLevels=LEVELS, arrayLayers=LAYERS)
        self.model, self.expected, self.may_err = dict.fromkeys(EVERYTHING, UNDEFINED), set(), False

    def command(self, commands):
        part, members = random_part(self.chance)
        layouts = {self.model[each] for each in members}
        claimed = self.model[self.chance.choice(members)]
        if self.may_err and self.chance.random() < 0.3:
            claimed = self.chance.choice(LAYOUTS)
        is_right = layouts == {claimed}
        if not is_right and not self.may_err:
            claimed = UNDEFINED
        clears = claimed in (GENERAL, TARGET) and self.chance.random() < 0.5
        if claimed != UNDEFINED and not is_right:
            self.expected.add(CLEAR if clears else BARRIER)
            self.may_err = False
        if clears:
            self.gpu.vkCmdClearDepthStencilImage(commands, self.image, claimed, {}, [part])
        else:
            new = self.chance.choice([each for each in LAYOUTS if each != claimed])
            transition(self.gpu, commands, self.image, new, claimed, **part)
            self.model.update(dict.fromkeys(members, new))

    def command_buffer(self, secondary=False):
        commands = self.gpu.recording(pool=self.pool, secondary=secondary)
        for _ in range(self.chance.randint(1, 3)):
            if secondary or self.chance.random() < 0.8:
                self.command(commands)
            else:
                self.gpu.vkCmdExecuteCommands(commands, [self.command_buffer(True) for _ in range(2)])
        return self.gpu.end(commands)

    def round(self):
        """Two batches, of which the later may be submitted first and wait for the earlier."""
        gpu, timeline = self.gpu, self.gpu.timeline()
        first, second = ([self.command_buffer() for _ in range(self.chance.randint(1, 2))] for _ in range(2))
        batches = [
            (first, {"signal": [(timeline, 1)]}),
            (second, {"wait": [(timeline, 1)], "queue": gpu.queue(index=1)}),
        ]
        self.chance.shuffle(batches)
        for commands, members in batches:
            gpu.submit(*commands, **members)
        gpu.vkDeviceWaitIdle()


@pytest.mark.parametrize("seed", range(4))
def test_the_layer_agrees_with_the_model(gpu, seed):
    program, mistakes = Program(gpu, random.Random(seed)), 0
    for number in range(30):
        program.expected, program.may_err = set(), number % 2 == 1
        with listener.collecting(forward=True) as findings:
            program.round()
        assert {each.identifier for each in findings} == program.expected, f"round {number}"
        mistakes += len(program.expected)
    assert mistakes >= 5
