"""Runs an interpreted tracker so that what it leaves incomplete is known to be. See layer/runtime/trust.c."""

from __future__ import annotations

import struct

from .context import thread
from .native import WORD, Skip, native
from .registration import Rule
from .views import View


def run_tracker(rule: Rule, arguments: View) -> None:
    call, finished = thread.call.address, False
    native.pv_begin_python_tracker(call)
    try:
        rule.function(arguments)
        finished = True
    except Skip:
        pass
    finally:
        if (native.pv_end_python_tracker(call) or not finished) and rule.is_built_in:
            from ..generated.writes import WRITES  # large, and rarely needed

            tokens = WRITES.get(rule.symbol, ())
            data, address = native.allocate(WORD * (len(tokens) + 1))
            struct.pack_into(f"{len(tokens)}Q", data, 0, *tokens)
            native.pv_distrust(call, address)
