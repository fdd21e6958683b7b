"""Strings in C. One that is only known at run time is a checked pointer and a length."""

from __future__ import annotations

from collections.abc import Iterable

from .code import Code
from .values import BOOL, TEXT, Choice, Dynamic, Static, Untranslatable, Value, type_of

_ANY_OTHER = object()


def is_text(value: Value) -> bool:
    return isinstance(value, Dynamic) and value.type == TEXT


def among(code: Code, text: Value, candidates: Iterable[object]) -> Dynamic:
    """Which of some constants a text equals. Its last choice stands for all other texts."""
    known = sorted({each for each in candidates if isinstance(each, str)}, key=str.encode)
    position = f"pv_text_position({code.convert(text, TEXT)}, {code.unit.strings(known)}, {len(known)})"
    return Dynamic(Choice((*known, _ANY_OTHER)), position)


def equal(code: Code, left: Value, right: Value) -> Dynamic:
    return Dynamic(BOOL, f"pv_texts_equal({code.convert(left, TEXT)}, {code.convert(right, TEXT)})")


def starts_with(code: Code, text: Dynamic, prefix: Value) -> Dynamic:
    if not isinstance(prefix, Static) and type_of(prefix) != TEXT:
        raise Untranslatable("a prefix must be one string")
    return Dynamic(BOOL, f"pv_text_starts({text.code}, {code.convert(prefix, TEXT)})")
