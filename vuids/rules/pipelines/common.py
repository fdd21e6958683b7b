"""Small things that the rules of all kinds of pipeline share."""

from typing import Any

from ... import Findings, show, vk
from ...api.inspection import readable
from ...knowledge.implicit import about_memory
from ...knowledge.pipeline_state import AnyInfo

FLAGS = "VkPipelineCreateFlags2"
MUST_NOT_COMPILE = vk.VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT
CAPTURES_DATA = vk.VK_PIPELINE_CREATE_2_CAPTURE_DATA_BIT_KHR


def flag(name: str) -> int:
    """For tables: a bit of VkPipelineCreateFlags2, by its name without the prefix."""
    return int(getattr(vk, f"VK_PIPELINE_CREATE_2_{name}"))


def flags_path(info: AnyInfo) -> str:
    """For a message: the member that holds the flags."""
    return str(show(info.find(vk.VkPipelineCreateFlags2CreateInfo) or info).flags)


def is_array(identifier: str, address: int, size: int, shown: Any) -> Findings:
    if size and not readable(address, size):
        yield identifier, about_memory(shown, address, size, "readable")
