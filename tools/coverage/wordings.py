"""A digest of each numbered statement's text, so that an upgrade can tell which rules to read again.

wordings.txt holds `number:digest` pairs, and none of the specification's words.
"""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..run.specification import Statements
from .identifiers import RETIRED, Identifier

FILE = Path(__file__).with_name("wordings.txt")
_PER_LINE = 8


def digests(listed: Iterable[Identifier], statements: Statements) -> dict[str, str]:
    """By number, of its texts under these owners. Spacing, commas and full stops do not count."""
    texts = defaultdict(set)
    for each in listed:
        if not each.is_implicit and each.chapter != RETIRED:
            text = (statements.quote(each.vuid) or "").removesuffix(f"(Vulkan {statements.version})")
            texts[each.kind].add("".join(filter(_has_meaning, text)))
    return {number: _digest(variants) for number, variants in sorted(texts.items())}


def _has_meaning(character: str) -> bool:
    return not character.isspace() and character not in ".,"


def _digest(variants: set[str]) -> str:
    return hashlib.sha256("\n".join(sorted(variants)).encode()).hexdigest()[:8]


def load() -> dict[str, str]:
    return dict(pair.split(":") for pair in FILE.read_text(encoding="utf-8").split())


def render(by_number: Mapping[str, str]) -> str:
    pairs = [f"{number}:{digest}" for number, digest in by_number.items()]
    return "".join(" ".join(pairs[start : start + _PER_LINE]) + "\n" for start in range(0, len(pairs), _PER_LINE))
