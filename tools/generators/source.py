"""Small pieces that the emitters of Python share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping


def module(description: str, *parts: str) -> str:
    return "\n\n".join([f'"""{description} Generated: do not edit."""', *parts]) + "\n"


def table(name: str, annotation: str, rows: Mapping[str, object] | Mapping[int, object], wrapper: str = "") -> str:
    body = "{\n" + "".join(f"    {key!r}: {value!r},\n" for key, value in rows.items()) + "}"
    return f"{name}: {annotation} = {f'{wrapper}({body})' if wrapper else body}"


def sequence(name: str, annotation: str, items: Iterable[object], wrapper: str = "") -> str:
    body = "(\n" + "".join(f"    {item!r},\n" for item in items) + ")"
    return f"{name}: {annotation} = {wrapper}{f'({body})' if wrapper else body}"


def indent(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def block(head: str, body: Iterable[str]) -> list[str]:
    """A compound statement, or nothing if it would be empty."""
    lines = indent(body)
    return [f"{head}:", *lines] if lines else []
