"""The operations of a RangeMap in C, as vuids/api/ranges.py has them in Python."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from . import state
from .code import Code
from .values import BOOL, NONE, U64, Dynamic, Group, Static, Untranslatable, Value

LOOPS = ("parts", "gaps", "edit")


class Ranges(state.Elements):
    def __init__(self, code: Code, container: Dynamic) -> None:
        super().__init__(code, container)
        self.written, self.read = f"{self.container}, {self.shape}", f"*{self.container}, {self.shape}"

    def find(self, key: Value) -> str:
        return f"pv_range_at({self.read}, {self.code.word(key)})"

    def _point(self, value: Value, stem: str) -> str:
        return self.code.keep_dynamic(Dynamic(U64, self.code.word(value)), stem, copy=True).code

    def call(self, name: str, arguments: Sequence[Value]) -> Value:
        code = self.code
        if name != "get":
            self.change()
        match name, arguments:
            case "erase", [start, end]:
                return Dynamic(
                    NONE, f"(OR_SKIP(pv_range_erase({self.written}, {code.word(start)}, {code.word(end)})), 0)"
                )
            case "stretch", [start, end]:
                return code.keep(Dynamic(BOOL, f"pv_range_stretch({self.read}, {code.word(start)}, {code.word(end)})"))
            case "set", [start, end, value]:
                return code.inline(lambda: self._set(self._point(start, "start"), self._point(end, "end"), value))
            case "get" | "clear", _:
                return super().call(name, arguments)
        raise Untranslatable(f"`{name}` of a range map can only be used in a loop")

    def _set(self, start: str, end: str, value: Value) -> Value:
        code = self.code
        kept = code.keep(value)
        with code.captured() as lines:
            code.emit(f"OR_SKIP(pv_range_erase({self.written}, {start}, {end}));")
            state.store(code, self.place(f"OR_SKIP(pv_range_carve({self.written}, {start}, {end}))"), self.value, kept)
            code.emit(f"pv_range_merge({self.read}, {start});")
            code.emit(f"pv_range_merge({self.read}, {end});")
        code.emit_block(f"if ({start} < {end})", lines)
        return Static(None)

    def loop(self, name: str, arguments: Sequence[Value], body: Callable[[Value], None]) -> None:
        code = self.code
        start = arguments[0] if arguments else Static(0)
        end = arguments[1] if len(arguments) > 1 else Static(U64.high)
        if name == "edit":
            self.change()
        walk = code.fresh("walk")
        code.variables.append(f"pv_walk {walk};")
        code.emit(f"{walk} = pv_walk_over({code.word(start)}, {code.word(end)});")
        with code.captured() as lines:
            found: list[Value] = [Dynamic(U64, f"{walk}.start"), Dynamic(U64, f"{walk}.end")]
            if name != "gaps":
                found.append(state.load(code, self.place(f"OR_SKIP({walk}.range)"), self.value))
            body(Group(tuple(found)))
        code.emit_block(f"while (pv_walk_{name}(&{walk}, {self.written}))", lines)
