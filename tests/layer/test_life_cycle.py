"""Awkward moments in the life of a process. Each scenario of life_cycle.c makes a known number of mistakes."""

import pytest

from tests.support import VulkanError, vk
from tests.support.command_line import NAMED, WRONG_TYPE


@pytest.mark.parametrize(
    ("scenario", "guards", "mistakes"),
    [
        ("in_turn", "on", 100),
        ("at_once", "on", 80),
        ("small_stacks", "on", 2),
        ("fiber", "on", 1),
        ("misleading_frame", "on", 1),
        ("exit_while_busy", "on", 1),
        ("exit_while_busy", "off", 1),
        ("forks", "on", 11),
        ("forks", "off", 11),
        ("at_exit", "on", 2),
    ],
)
def test_every_mistake_is_found(run, program, scenario, guards, mistakes):
    result = run("--", program("life_cycle.c"), scenario, env={"VK_PY_VALIDATION_GUARDS": guards})
    assert (result.status, result.counts) == (1, {WRONG_TYPE: mistakes}), result.err


def test_eight_threads_lose_and_invent_nothing(run, program):
    result = run("--", program("life_cycle.c"), "crowd")
    assert (result.status, result.counts) == (1, {WRONG_TYPE: 800, NAMED: 800}), result.err


def test_a_million_findings_are_counted_in_one_short_entry(run, program):
    result = run("--", program("life_cycle.c"), "flood")
    assert result.counts == {NAMED: 1_000_000}
    assert run.report.stat().st_size < 10_000 and len(result.err) < 2_000


def test_a_handle_that_the_driver_gives_twice_lives_until_both_are_destroyed(gpu):
    first = gpu.buffer(size=64)
    gpu.driver.repeat_handle()
    assert gpu.buffer(size=4096) == first
    gpu.vkDestroyBuffer(first)
    gpu.vkGetBufferMemoryRequirements(first)
    gpu.vkDestroyBuffer(first)
    with gpu.expect("VUID-vkGetBufferMemoryRequirements-buffer-parameter"):
        gpu.vkGetBufferMemoryRequirements(first)


def test_a_failed_creation_leaves_no_object_behind(gpu):
    other = gpu.another()
    for command, create in (("vkCreateBuffer", other.buffer), ("vkAllocateCommandBuffers", other.command_buffer)):
        gpu.driver.fail(command, vk.ERROR_OUT_OF_HOST_MEMORY)
        with pytest.raises(VulkanError):
            create()
    assert other.clean_up() == []
    other.vkDestroyDevice()  # would report a leak


def test_after_a_device_is_lost_its_work_may_be_destroyed(gpu):
    lost = gpu.another()
    buffer, commands = lost.bound_buffer(), lost.recording()
    lost.vkCmdFillBuffer(commands, buffer, 0, 4, 0)
    fence = lost.held_submission(lost.end(commands))
    gpu.driver.lose_device()
    assert lost.vkWaitForFences([fence], True, 1 << 60, check=False) == vk.ERROR_DEVICE_LOST
    lost.destroy(buffer)
    lost.destroy(fence)
