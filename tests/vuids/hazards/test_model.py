"""Random streams of commands: the layer agrees with model.py, and what it suggests mends each hazard."""

import random
import re

import pytest

from tests.support import vk

from . import model, scenes
from .model import Barrier, Pass, Semaphore
from .scenes import ALL, OUTPUT
from .streams import CELLS, Player, random_step

STEPS = 12


def widened(step, masks, side="masks"):
    """An implicit subpass dependency is first spelt out."""
    old = getattr(step, side) or {"into": model.IMPLICIT_INTO, "out_of": model.IMPLICIT_OUT_OF}[side]
    return step._replace(**{side: tuple(one | other for one, other in zip(old, masks, strict=True))})


def with_wider_destination(step, masks):
    if isinstance(step, Pass):
        step = widened(step, masks, "into") if step.transitions and masks[2] == OUTPUT else step
        return widened(step, masks, "out_of") if step.transitions == 2 else step
    return widened(step, masks) if isinstance(step, Barrier) and step.transitions else step


def mend(stream, message):
    problem, _, advice = message.partition("To mend it, ")
    *earlier, last = stream

    def mask(after):
        return getattr(vk, match[1]) if (match := re.search(rf"{after} VK_(\w+)", advice.partition("\n")[0])) else 0

    masks = tuple(map(mask, ("srcStageMask", "srcAccessMask", "dstStageMask", "dstAccessMask")))
    if advice.startswith("wait for a semaphore"):
        source = last.masks[0] if isinstance(last, Barrier) else 0
        return [*earlier, Semaphore(1 - last.queue, ALL, last.queue, mask("in") or source or ALL), last]
    if advice.startswith("put a barrier"):
        return [*earlier, Barrier(last.queue, masks), last]
    if not masks[0]:
        return [with_wider_destination(step, masks) for step in stream]
    if isinstance(last, Pass):
        return [*earlier, widened(last, masks, "out_of" if "vkCmdEndRenderPass()" in problem else "into")]
    return [*earlier, widened(last, masks)]


def kind_of(finding):
    later, _, earlier = finding.identifier.removeprefix("SYNC-HAZARD-").split("-")
    return later == "WRITE", earlier == "WRITE"


@pytest.mark.device(settings=scenes.ON)
@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_the_model_and_mends_what_it_finds(gpu, seed):
    rng, stream, found = random.Random(seed), [], 0
    while len(stream) < STEPS or not found:
        stream.append(random_step(rng, queues=1 + seed % 2, position=len(stream)))
        mends = 0
        while expected := model.hazards_of_last(stream):
            findings = Player(gpu).findings_of(stream)
            assert findings and set(map(kind_of, findings)) <= expected, (stream, findings)
            stream, before = mend(stream, findings[0].message), stream
            assert stream != before and mends < 4 * CELLS, (stream, findings)
            mends += 1
        found += mends
    assert Player(gpu).findings_of(stream) == [], stream
