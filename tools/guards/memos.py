"""The C around a function that is marked `@once`, which keeps its answer in the call."""

from __future__ import annotations

import zlib
from typing import Any

from ...vuids.api.caching import ONCE
from .effects import Effects
from .unit import ONCE_MARK, Helper, Unit
from .values import Dynamic, Int, Record, Structure, Type, Value, declare, digest

MEMO_COUNT = 16  # as PV_MAX_MEMOS


def _place_of(question: Any) -> tuple[int, int]:
    """Its slot, and a mark for its key. Modules share the slots, since each is translated without the others."""
    slot = [each for each in ONCE if each.__module__ == question.__module__].index(question)
    if slot >= MEMO_COUNT:
        raise ValueError(f"{question.__module__} has more than {MEMO_COUNT} functions that are marked @once")
    return slot, zlib.crc32(question.__module__.rpartition(".vuids.")[2].encode()) & 0xFFFF


def define(unit: Unit, question: Any, arguments: list[Value], body: str, result: Type, effects: Effects) -> str:
    """Returns the name of a function that calls `body` only if it has no answer yet."""
    structure = arguments[0].type if len(arguments) == 1 and isinstance(arguments[0], Dynamic) else None
    fits = isinstance(result, Record | Structure) or (isinstance(result, Int) and result.c != "pv_wide")
    if not isinstance(structure, Structure) or not fits or effects.writes or effects.uses_scratch:
        raise ValueError(f"{question.__name__} is marked @once, so it must map one structure to a word and do no more")
    slot, mark = _place_of(question)
    # A tracker must read for itself what may be in doubt.
    is_kept = "!pv_wary && " * unit.tracking + f"pv_has_memo(call, {slot}, key)"
    lines = f"""{{
    uint64_t key = (uintptr_t)structure ^ {mark:#x}ull << 48;
    if ({is_kept}) return ({result.c})call->memos[{slot}].answer;
    {declare(result.c, "answer")} = TRY({body}(call, structure));
    pv_keep_memo(call, {slot}, key, (uint64_t)answer);
    return answer;
stopped:
    return 0;
}}"""
    name = f"{question.__name__.strip('_')}_once_{digest(lines)}"
    prototype = declare(result.c, f"{name}(pv_call *call, {declare(structure.c, 'structure')})")
    unit.define(
        name, Helper(f"/* keeps what {body} gives */", f"{ONCE_MARK} {prototype}", lines, False), exported=False
    )
    return name
