"""Random streams of commands: the layer agrees with model.py, and what it suggests mends each hazard."""

import random
import re

import pytest

from tests.support import vk
from tests.support.findings import listener

from . import model, scenes
from .model import Barrier, Command, HostWait, Semaphore
from .scenes import ALL, BLIT, CLEAR, COPY, FRAGMENT, GENERAL, READ, TRANSFER, UNDEFINED, VERTEX, WRITE

CELLS, CELL_SIZE, STEPS = 3, 64, 14
BUFFERS, IMAGES = (0, 1), (2, 3)
MASKS = (0, COPY, COPY, BLIT, CLEAR, TRANSFER, TRANSFER, ALL, VERTEX, FRAGMENT, COPY | VERTEX)


def cells(resource, first, count):
    return frozenset((resource, index) for index in range(first, first + count))


def random_step(rng, queues):
    queue, count, choice = rng.randrange(queues), rng.randint(1, CELLS), rng.random()

    def some(resource):
        return cells(resource, rng.randint(0, CELLS - count), count)

    def side():
        stages = rng.choice(MASKS)
        return stages, rng.choice((0, READ, WRITE, READ | WRITE)) if stages else 0

    if choice < 0.45:
        source, target = rng.sample(group := rng.choice((BUFFERS, IMAGES)), 2)
        stage = COPY if group == BUFFERS else rng.choice((COPY, BLIT, CLEAR))
        return Command(queue, stage, frozenset() if stage == CLEAR else some(source), some(target))
    if choice < 0.87:
        resource = rng.choice((None, None, *BUFFERS, *IMAGES))
        covered = None if resource is None else some(resource)
        return Barrier(queue, (*side(), *side()), covered, resource in IMAGES and rng.random() < 0.5)
    return (
        Semaphore(queue, rng.choice(MASKS[1:]), rng.randrange(queues), rng.choice(MASKS[1:]))
        if choice < 0.98
        else HostWait()
    )


def record(gpu, commands, resources, step):
    def located(part):
        (resource, first), count = min(part), len(part)
        return resources[resource], first, count

    if isinstance(step, Barrier) and step.cells is None:
        return scenes.barrier(gpu, commands, step.masks)
    target, first, count = located(step.cells if isinstance(step, Barrier) else step.writes)
    part = {"baseArrayLayer": first, "layerCount": count}
    if isinstance(step, Barrier) and target.type == "VkBuffer":
        return scenes.buffer_barrier(gpu, commands, target, step.masks, first * CELL_SIZE, count * CELL_SIZE)
    if isinstance(step, Barrier):
        return scenes.image_barrier(
            gpu, commands, target, step.masks, UNDEFINED if step.transitions else GENERAL, **part
        )
    if step.stage == CLEAR:
        return gpu.vkCmdClearColorImage(commands, target, GENERAL, {}, [gpu.subresource_range(target, **part)])
    source, start, _ = located(step.reads)
    if target.type == "VkBuffer":
        return gpu.vkCmdCopyBuffer(
            commands, source, target, [(start * CELL_SIZE, first * CELL_SIZE, count * CELL_SIZE)]
        )
    region = {"srcSubresource": scenes.layers(start, count), "dstSubresource": scenes.layers(first, count)}
    if step.stage == COPY:
        return gpu.vkCmdCopyImage(commands, source, GENERAL, target, GENERAL, [region | {"extent": (64, 64, 1)}])
    corners = dict.fromkeys(("srcOffsets", "dstOffsets"), ((0, 0, 0), (64, 64, 1)))
    return gpu.vkCmdBlitImage(commands, source, GENERAL, target, GENERAL, [region | corners], 0)


def findings_of(gpu, stream):
    """On new resources. Steps that follow each other on one queue share a command buffer."""
    resources = [gpu.bound_buffer() for _ in BUFFERS]
    resources += scenes.settle(gpu, *(gpu.bound_image(arrayLayers=CELLS) for _ in IMAGES))
    commands = None
    with listener.collecting(forward=True) as findings:
        for step, following in zip(stream, [*stream[1:], None], strict=True):
            if isinstance(step, HostWait):
                gpu.vkDeviceWaitIdle()
            elif isinstance(step, Semaphore):
                scenes.run(gpu, queue=step.queue, signal=[(semaphore := gpu.semaphore(), step.stages)])
                scenes.run(gpu, queue=step.later_queue, wait=[(semaphore, step.later_stages)])
            else:
                record(gpu, commands := commands or gpu.recording(), resources, step)
                if not (isinstance(following, Command | Barrier) and following.queue == step.queue):
                    scenes.run(gpu, commands, queue=step.queue)
                    commands = None
    return findings


def mend(stream, message):
    advice = message.partition("To mend it, ")[2].partition("\n")[0]
    *earlier, last = stream

    def mask(after):
        return getattr(vk, match[1]) if (match := re.search(rf"{after} VK_(\w+)", advice)) else 0

    masks = tuple(map(mask, ("srcStageMask", "srcAccessMask", "dstStageMask", "dstAccessMask")))

    def widened(step):
        return step._replace(masks=tuple(old | new for old, new in zip(step.masks, masks, strict=True)))

    if advice.startswith("wait for a semaphore"):
        return [*earlier, Semaphore(1 - last.queue, ALL, last.queue, mask("in") or last.masks[0] or ALL), last]
    if advice.startswith("put a barrier"):
        return [*earlier, Barrier(last.queue, masks), last]
    if masks[0]:
        return [*earlier, widened(last)]
    return [widened(step) if isinstance(step, Barrier) and step.transitions else step for step in stream]


def kind_of(finding):
    later, _, earlier = finding.identifier.removeprefix("SYNC-HAZARD-").split("-")
    return later == "WRITE", earlier == "WRITE"


@pytest.mark.device(settings=scenes.ON)
@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_the_model_and_mends_what_it_finds(gpu, seed):
    rng, stream, found = random.Random(seed), [], 0
    while len(stream) < STEPS or not found:
        stream.append(random_step(rng, queues=1 + seed % 2))
        mends = 0
        while expected := model.hazards_of_last(stream):
            findings = findings_of(gpu, stream)
            assert findings and set(map(kind_of, findings)) <= expected, (stream, findings)
            stream, before = mend(stream, findings[0].message), stream
            assert stream != before and mends < 4 * CELLS, (stream, findings)
            mends += 1
        found += mends
    assert findings_of(gpu, stream) == [], stream
