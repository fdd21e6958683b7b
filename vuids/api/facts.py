"""What the current device has: features, limits and extensions, each a slot in one native array."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from ..generated import capabilities
from .context import thread
from .native import DOMAIN_FACTS, DOMAIN_INSTANCE, WORD, WORD_MASK, Skip, native

if TYPE_CHECKING:
    from .. import vk


def fact(slot: int) -> int:
    return native.words[thread.call.facts + slot]


def instance_fact(slot: int) -> int:
    return native.words[native.words[thread.call.domain_word(DOMAIN_INSTANCE) // WORD + DOMAIN_FACTS] // WORD + slot]


def set_fact(slot: int, value: float) -> None:
    if isinstance(value, int):
        native.words[thread.call.facts + slot] = value & WORD_MASK
    else:
        native.floats[thread.call.facts + slot] = value


class Switches:
    def __init__(self, what: str, slots: dict[str, int]) -> None:
        self._what, self._slots = what, slots

    def __getattr__(self, name: str) -> bool:
        if name not in self._slots:
            raise AttributeError(f"there is no {self._what} named {name}")
        return bool(fact(self._slots[name]))


class Limits:
    """A limit's first slot says whether the device reported it. A rule that reads one that it did not is skipped."""

    def __getattr__(self, name: str) -> Any:
        if name not in capabilities.LIMITS:
            raise AttributeError(f"there is no limit named {name}")
        slot, code, count = capabilities.LIMITS[name]
        if not fact(slot):
            raise Skip
        first = thread.call.facts + slot + 1
        values = _memory_for(code)[first : first + max(count, 1)]
        return tuple(values) if count else values[0]


def _memory_for(code: str) -> Any:
    return native.floats if code in "fd" else native.signed_words if code.islower() else native.words


features = cast("vk.Features", Switches("feature", capabilities.FEATURES))
"""The enabled features, whichever structure enabled them. A name that vendors share also exists with each suffix."""

limits = cast("vk.Limits", Limits())
"""The members of every property structure. Extents and arrays read as tuples."""

extensions = cast("vk.Extensions", Switches("extension or version", capabilities.EXTENSIONS))
"""The versions in use, and the extensions that are enabled or were promoted to something that is."""

listed_extensions = cast("vk.Extensions", Switches("extension or version", capabilities.LISTED_EXTENSIONS))
"""Only what the application listed by name."""
