"""`python -m pyvalidation.tools.coverage.refresh validusage.json` brings identifiers.txt up to that file's version."""

from __future__ import annotations

import re
import sys
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from ..registry import Registry, load
from ..run.errors import Refusal
from ..run.specification import Statements
from . import identifiers, wordings
from .identifiers import RETIRED, Identifier
from .measure import measure

# validusage.json does not always name chapters. A new command or structure stays here until its line is moved.
UNSORTED = "unsorted"


def _is_core(registry: Registry, owner: str) -> bool:
    return any(provider in registry.versions for provider in registry.providers.get(owner, ()))


def refreshed(known: Mapping[str, Identifier], statements: Statements, registry: Registry) -> Iterator[Identifier]:
    """An identifier that is already known keeps its chapter and its scope."""
    tags = "|".join({name.split("_")[1] for name in registry.extensions})
    extension_symbol = re.compile(rf"\b(VK_({tags})_\w+|(VK_|[vV]k)\w+({tags}))\b")
    chapters = {each.owner: each.chapter for each in known.values()}
    yield from (each for each in known.values() if each.chapter == RETIRED)
    for vuid in statements.identifiers:
        _, owner, ending = vuid.split("-", 2)
        core_owner = _is_core(registry, owner)
        core = (
            known[vuid].core
            if vuid in known
            else core_owner and not extension_symbol.search(statements.quote(vuid) or "")
        )
        yield Identifier(owner, ending, chapters.get(owner, UNSORTED), core, core_owner)


def reworded(known: Mapping[str, Identifier], checked: Collection[str], statements: Statements) -> list[str]:
    """One identifier of each checked statement whose text, under any of its known owners, has changed or is gone."""
    before, now = wordings.load(), wordings.digests(known.values(), statements)
    examples = {known[vuid].kind: vuid for vuid in sorted(checked, reverse=True)}
    return [examples[number] for number, digest in now.items() if number in examples and digest != before.get(number)]


def refresh(validusage: Path) -> None:
    """Rewrite the list of identifiers from the specification's file, and name what is reworded."""
    registry, known, statements = load(), identifiers.load(), Statements(validusage)
    if statements.version != (pinned := ".".join(map(str, registry.version))):
        raise Refusal(f"{validusage} is of Vulkan {statements.version}, but vk.xml is of {pinned}")
    fresh = {each.vuid: each for each in refreshed(known, statements, registry)}
    for vuid in reworded(known, measure().checked, statements):
        print(f"checked, and reworded or removed: {vuid}")
    wordings.FILE.write_text(wordings.render(wordings.digests(fresh.values(), statements)), encoding="utf-8")
    identifiers.LIST.write_text(identifiers.render(fresh.values(), statements.version), encoding="utf-8")
    print(f"{len(fresh.keys() - known.keys())} identifiers added, {len(known.keys() - fresh.keys())} removed")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        refresh(Path(sys.argv[1]))
    except Refusal as refusal:
        sys.exit(str(refusal))
