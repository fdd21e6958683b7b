"""What is right and wrong. The names exported here are the rule API: see docs/rules.md."""

from . import vk
from .api.context import current
from .api.driver import ask, ask_all, blank
from .api.facts import extensions, features, limits, listed_extensions
from .api.inspection import inspect, readable, writable
from .api.registration import Findings, checks, checks_result, tracks, tracks_before, tracks_failure
from .api.views import Array, array_at
from .api.wording import named, show, warning

__all__ = [
    "Array",
    "Findings",
    "array_at",
    "ask",
    "ask_all",
    "blank",
    "checks",
    "checks_result",
    "current",
    "extensions",
    "features",
    "inspect",
    "limits",
    "listed_extensions",
    "named",
    "readable",
    "show",
    "tracks",
    "tracks_before",
    "tracks_failure",
    "vk",
    "warning",
    "writable",
]
