"""Watches the layer's Python side, which runs in this very process."""

import contextlib
import re
import sys
import threading

from .structures import registry

# Commands whose valid calls must never wait for Python.
HOT = re.compile(
    r"vkCmd(?!BuildMicromaps).*"  # a build is judged by the sizes that the driver gives for it
    r"|vkUpdateDescriptorSet.*|vk(Map|Unmap)Memory2?|vk(Create|Destroy)Buffer|vk(Flush|Invalidate)MappedMemoryRanges"
    r"|vk(Begin|End|Reset)CommandBuffer|vkResetCommandPool|vk(Allocate|Free)(CommandBuffers|DescriptorSets)"
    r"|vkResetDescriptorPool|vkQueue(Submit2?|WaitIdle|PresentKHR)|vk(WaitFor|Reset)Fences|vkGetFenceStatus"
    r"|vkWaitSemaphores|vkGetSemaphoreCounterValue|vkAcquireNextImage2?KHR"
)


def _engine():
    return sys.modules.get("pyvalidation.layer.engine")


def visits():
    """How many jobs Python has run for the layer."""
    return _engine().jobs_run if _engine() else 0


def is_hot(command):
    return bool(HOT.fullmatch(registry.aliases.get(command, command)))


def take_faults():
    """What the layer has blamed itself for: a rule's exception, or a guard that passed a broken call."""
    if not _engine():
        return []
    bridge, checking = _engine().bridge, _engine().checking
    faults, bridge.recent_faults[:] = list(bridge.recent_faults), []
    checking.blamed.clear()
    return faults


class _Allowance:
    depth = 0


@contextlib.contextmanager
def may_enter_python():
    """For the rare valid call of a hot command that only Python can judge, such as a reserving unmap."""
    _Allowance.depth += 1
    try:
        yield
    finally:
        _Allowance.depth -= 1


def is_allowed():
    """With several threads, a visit may be another call's."""
    return _Allowance.depth > 0 or any(not thread.daemon for thread in threading.enumerate()[1:])
