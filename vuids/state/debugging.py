"""Debug callbacks and labels."""

from __future__ import annotations

from ..api.records import Row
from .objects import Object


class Messenger(Object, handle="VkDebugUtilsMessengerEXT"):
    callback: int
    user_data: int
    severities: int
    types: int


class ReportCallback(Object, handle="VkDebugReportCallbackEXT"):
    callback: int
    user_data: int
    flags: int


class Label(Row):
    name: str


class StrayEnds(Row):
    """The commands of a recording that end what an earlier command buffer must have begun."""

    count: int
    site: int  # of the last
