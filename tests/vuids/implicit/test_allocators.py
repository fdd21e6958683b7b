"""Every object must be destroyed with allocation callbacks if, and only if, it was created with some."""

import pytest

from pyvalidation.tools.coverage import identifiers
from pyvalidation.vuids.rules.objects.allocators import DESTRUCTIONS
from tests.support import registry, vk
from tests.support.routes import Route
from tests.support.specimens import ALLOCATOR, Specimens, handle_members, member_of

from .stage import unheard

RELEASE = "vkReleaseCapturedPipelineDataKHR"
CAPTURES_DATA = vk.PIPELINE_CREATE_2_CAPTURE_DATA_BIT_KHR
PAIRS = {owner.__name__: row[1:] for owner, row in DESTRUCTIONS.items()} | {
    RELEASE: ("pipeline-09611", "pipeline-09612")
}


def case(command):
    missing, surplus = (f"VUID-{command}-{ending}" for ending in PAIRS[command])
    return pytest.param(command, missing, surplus, id=command, marks=pytest.mark.fires(missing, surplus))


def made_with(callbacks, gpu, handle_type, monkeypatch):
    def call(name, *arguments, **keywords):
        takes_callbacks = member_of(registry.aliases.get(name, name), "pAllocator")
        return type(gpu).call(
            gpu, name, *arguments, **keywords | ({"pAllocator": callbacks} if takes_callbacks else {})
        )

    with monkeypatch.context() as patch, unheard():
        patch.setattr(gpu, "call", call)
        if handle_type == "VkPipeline":  # only one that has captured data can release it
            return gpu.compute_pipeline(pNext=[vk.PipelineCreateFlags2CreateInfo(flags=CAPTURES_DATA)])
        return Specimens(gpu).create(handle_type)


@pytest.mark.parametrize(("command", "missing", "surplus"), [case(command) for command in PAIRS])
def test_callbacks_agree(stage, monkeypatch, command, missing, surplus):
    handle_type = "VkPipeline" if command == RELEASE else handle_members(command)[-1].type

    def findings(at_creation, at_destruction):
        victim = made_with(at_creation, stage.unfiltered.gpu, handle_type, monkeypatch)
        call = stage.unfiltered.having(**{handle_type: victim}).call(Route(command), full=True)
        call.target["pAllocator"] = at_destruction
        with unheard():
            return [each.identifier for each in call.make()]

    assert findings(None, None) == findings(ALLOCATOR, ALLOCATOR) == []
    assert findings(ALLOCATOR, None) == [missing]
    assert findings(None, ALLOCATOR) == [surplus]


def test_the_table_has_the_statements_in_their_order():
    """The specification numbers each pair in a row, the one about missing callbacks first."""
    for command, (missing, surplus) in PAIRS.items():
        first, second = (int(identifiers.load()[f"VUID-{command}-{ending}"].kind) for ending in (missing, surplus))
        assert second == first + 1
