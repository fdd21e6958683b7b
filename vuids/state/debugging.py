"""Debug callbacks and labels."""

from __future__ import annotations

from ..api.records import Row
from .objects import Object


class Listener(Row):
    callback: int
    user_data: int
    severities: int
    types: int


class Messenger(Object, handle="VkDebugUtilsMessengerEXT"):
    listener: Listener


class Label(Row):
    name: str
