"""Each of the 64 bits, in each input of each 64-bit flags type."""

import pytest

from pyvalidation.tools.coverage import identifiers
from tests.support import Device, registry, row, rows, twin, vk
from tests.support.routes import route_to
from tests.support.specimens import members_in

WIDE = {name: flags.bits for name, flags in registry.flags.items() if flags.width == 64}
ALL_BITS = (1 << 64) - 1


def places(*, outputs):
    for owner in (*registry.structs, *registry.commands):
        members = [member for member in members_in(owner) if member.type in WIDE and not member.is_output]
        route = members and route_to(owner)
        if route and route.is_output == outputs:
            yield from (pytest.param(owner, member, id=f"{owner}-{member.name}") for member in members)


def defined_bits(flags_name):
    values = registry.enums[WIDE[flags_name]].values.values() if WIDE[flags_name] else ()
    return sum({value for value in values if value.bit_count() == 1})


def call_with(stage, owner, member, value):
    route = route_to(owner)
    call = stage.ready(route.command).call(route, full=True)
    call.target[member.name] = [value] if member.pointers else value
    return call


@pytest.mark.parametrize(("owner", "member"), list(places(outputs=False)))
def test_input(stage, owner, member):
    defined = defined_bits(member.type)
    stated = (f"VUID-{owner}-{member.name}-{kind}" for kind in ("parameter", "zerobitmask"))
    identifier = next((each for each in stated if each in identifiers.load()), "PY-bad-value")
    call = call_with(stage, owner, member, 0)
    for bit in (1 << position for position in range(64) if not defined >> position & 1):
        call.target[member.name] = [defined | bit] if member.pointers else defined | bit
        (finding,) = call.make()
        assert finding.identifier == identifier
        assert f"{bit:#x}" in finding.message
    assert call_with(stage, owner, member, defined).make() == []


@pytest.mark.parametrize(("owner", "member"), list(places(outputs=True)))
def test_an_output_is_never_judged(stage, owner, member):
    assert call_with(stage, owner, member, ALL_BITS).make() == []


def test_the_driver_gets_all_64_bits(gpu):
    commands, pool = gpu.recording(), gpu.query_pool(queryType=vk.QUERY_TYPE_TIMESTAMP)
    with gpu.expect("VUID-vkCmdWriteTimestamp2-stage-parameter", forward=True):
        gpu.vkCmdWriteTimestamp2(commands, 1 << 63, pool, 0)
    assert gpu.driver.arguments("vkCmdWriteTimestamp2")[1] == 1 << 63


@rows(
    row(
        "VkMemoryBarrier2-srcAccessMask-parameter",
        device=twin(Device(), Device(without="VK_KHR_video_queue")),
        says=["VK_ACCESS_2_VIDEO_DECODE_READ_BIT_KHR", "VK_KHR_video_decode_queue"],
    )
)
def test_a_high_bit_needs_its_extension(gpu):
    barrier = {
        "srcStageMask": vk.PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        "srcAccessMask": vk.ACCESS_2_VIDEO_DECODE_READ_BIT_KHR,
    }
    gpu.vkCmdPipelineBarrier2(gpu.recording(), pMemoryBarriers=[barrier])
