"""What is right and wrong. The names exported here are the rule API: see docs/rules.md."""

from . import vk
from .api.context import current
from .api.facts import extensions, features, limits
from .api.registration import Findings, checks, tracks, tracks_before
from .api.views import Array
from .api.wording import named, show, warning

__all__ = [
    "Array",
    "Findings",
    "checks",
    "current",
    "extensions",
    "features",
    "limits",
    "named",
    "show",
    "tracks",
    "tracks_before",
    "vk",
    "warning",
]
