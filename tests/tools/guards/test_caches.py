"""A tracker spoils the verdicts of the cached checks that read what it writes, and no others."""

import pytest

from pyvalidation.tools.guards.caches import Cached, Caches
from pyvalidation.tools.guards.rules import translate_rule
from pyvalidation.tools.guards.unit import Unit
from pyvalidation.vuids.api.caching import cached, recalls, remembers
from pyvalidation.vuids.api.registration import CHECK, TRACK, Rule


@cached
def width(call):
    if call.commandBuffer.recording.rendering.width:
        yield "a-00001", ""


@cached
def colors(call):
    if any(color.used for color in call.commandBuffer.recording.rendering.subpass.colors):
        yield "a-00001", ""


def sets_width(call):
    call.commandBuffer.recording.rendering.width = 1


def sets_height(call):
    call.commandBuffer.recording.rendering.height = 1


def adds_a_color(call):
    call.commandBuffer.recording.rendering.subpass.colors.add()


def changes_a_color(call):
    for color in call.commandBuffer.recording.rendering.subpass.colors:
        color.used = True


def copies_the_subpass(call):
    rendering = call.commandBuffer.recording.rendering
    rendering.subpass = rendering.render_pass.subpasses[0]


def resets(call):
    call.commandBuffer.recording.reset()


def translated(rule):
    return translate_rule(Unit("sample", None), rule.function, rule.owner, rule.symbol)


@pytest.mark.parametrize(
    ("function", "spoiled"),
    [
        (sets_width, {width}),
        (sets_height, set()),
        (adds_a_color, {colors}),
        (changes_a_color, {colors}),
        (copies_the_subpass, {colors}),
        (resets, {width, colors}),
    ],
)
def test_what_a_tracker_spoils(function, spoiled):
    tracker = Rule(function, "vkCmdSetLineWidth", TRACK)
    for check in (Rule(width, "vkCmdDraw", CHECK), Rule(colors, "vkCmdDraw", CHECK)):
        checks = {check.symbol: translated(check).cached}
        caches = Caches(checks, {tracker.symbol: translated(tracker).writes})
        assert bool(caches.spoiled_by([tracker])) == (check.function in spoiled)
        assert Caches(checks, {}).spoiled_by([tracker]), "one that runs in Python may write anything"


def test_a_cached_check_cannot_read_the_arguments():
    @cached
    def vertices(call):
        if call.vertexCount:
            yield "a-00001", ""

    with pytest.raises(ValueError, match="must not read the call's vertexCount"):
        translated(Rule(vertices, "vkCmdDraw", CHECK))


def test_too_many_cached_checks_stop_the_build():
    with pytest.raises(ValueError, match="1000 cached checks: add a field to Verdicts"):
        Caches({str(number): Cached(str(number), frozenset()) for number in range(1000)}, {})


@recalls
def key_of_width(call):
    call.commandBuffer.recording.bound.verdicts.pending = call.commandBuffer.recording.rendering.width
    yield from ()


@remembers
def keeps_the_key(call):
    yield from ()


def test_a_key_spares_only_the_checks_that_read_nothing_else():
    rules = [Rule(each, "vkCmdDraw", CHECK) for each in (width, colors, key_of_width, keeps_the_key)]
    caches = Caches({rule.symbol: translated(rule).cached for rule in rules}, {})
    lines = caches.checks(rules, lambda rule: [rule.function.__name__])
    order = [line.strip() for line in lines if line.strip().isidentifier()]
    assert order == ["colors", "key_of_width", "width", "keeps_the_key"]
