"""Asks the application's debug information what type it has declared for an address on its stack.

Nothing else can tell which structure a link of a pNext chain was meant to be, once its sType is wrong.
"""

from __future__ import annotations

import functools
import math
import os
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..vuids.generated.layouts import LAYOUTS
from .bridge import ffi, runtime

# The reader is written in Python, and the application waits for it.
LARGEST_FILE = 256 << 20
LARGEST_UNIT = 4 << 20

# DWARF's numbers for the stack pointer and the frame pointer.
_REGISTERS = {"x64": (7, 6), "AArch64": (31, 29)}
_SCOPES = ("DW_TAG_lexical_block", "DW_TAG_inlined_subroutine")
_SEE_THROUGH = ("DW_TAG_typedef", "DW_TAG_const_type", "DW_TAG_volatile_type")


class Frame(NamedTuple):  # as os_frame_holding fills it in
    return_address: int
    stack_pointer: int
    frame_pointer: int
    end: int  # the canonical frame address


class Declaration(NamedTuple):
    name: str  # of the variable, with the members and indices that lead to the address
    structure: str


def declaration_at(address: int) -> Declaration | None:
    """The Vulkan structure that starts at an address, if a local variable holds it and no other shares the place."""
    words, bias = ffi.new("uint64_t[4]"), ffi.new("uint64_t*")
    module = runtime.os_frame_holding(address, words) and runtime.os_module_of(words[0] - 1, bias)
    if not module:
        return None
    try:
        program = _program(os.fsdecode(ffi.string(module)))
        found = set(program.declarations(Frame(*words), bias[0], address)) if program else set()
    except Exception:  # debug information comes in more forms than its reader knows, and this only adds a finding
        return None
    return found.pop() if len(found) == 1 else None


@functools.cache
def _program(path: str) -> _Program | None:
    if os.path.getsize(path) > LARGEST_FILE:
        return None
    from elftools.elf.elffile import ELFFile

    with open(path, "rb") as file:
        elf: Any = ELFFile(file)
        if not elf.get_section_by_name(".debug_info"):
            return None
        return _Program(elf.get_dwarf_info(follow_links=False), _REGISTERS[elf.get_machine_arch()])


class _Program:
    def __init__(self, dwarf: Any, registers: tuple[int, int]) -> None:
        self.dwarf, self.registers = dwarf, registers
        self.units = [unit for unit in dwarf.iter_CUs() if unit.size <= LARGEST_UNIT]
        self.functions: dict[int, list[tuple[range, Any]]] = {}  # by the offset of their unit

    def declarations(self, frame: Frame, bias: int, address: int) -> Iterator[Declaration | None]:
        line = frame.return_address - 1 - bias
        function = self._function_at(line)
        for variable in self._variables(function, line) if function else ():
            start = self._place(variable, "DW_AT_location", function, frame)
            origin = _follow(variable, "DW_AT_abstract_origin") or variable
            kind = _follow(origin, "DW_AT_type")
            if start and 0 <= address - start < _size(kind):
                yield _structure_within(_name(origin), kind, address - start)

    def _function_at(self, line: int) -> Any:
        for unit in self.units:
            if any(line in span for span in self._spans(unit.get_top_DIE())):
                if unit.cu_offset not in self.functions:
                    self.functions[unit.cu_offset] = list(self._functions(unit.get_top_DIE()))
                return next((function for span, function in self.functions[unit.cu_offset] if line in span), None)
        return None

    def _functions(self, scope: Any) -> Iterator[tuple[range, Any]]:
        for entry in scope.iter_children():
            if entry.tag == "DW_TAG_subprogram":
                yield from ((span, entry) for span in self._spans(entry))
            elif entry.tag == "DW_TAG_namespace":
                yield from self._functions(entry)

    def _spans(self, entry: Any) -> Iterator[range]:
        """The code that belongs to an entry."""
        low, high, ranges = map(entry.attributes.get, ("DW_AT_low_pc", "DW_AT_high_pc", "DW_AT_ranges"))
        if low and high:
            yield range(low.value, high.value + (0 if high.form.startswith("DW_FORM_addr") else low.value))
        elif ranges:
            base = getattr(entry.cu.get_top_DIE().attributes.get("DW_AT_low_pc"), "value", 0)
            for row in self.dwarf.range_lists().get_range_list_at_offset(ranges.value, entry.cu):
                if hasattr(row, "base_address"):
                    base = row.base_address
                else:
                    shift = 0 if row.is_absolute else base
                    yield range(row.begin_offset + shift, row.end_offset + shift)

    def _variables(self, scope: Any, line: int) -> Iterator[Any]:
        for entry in scope.iter_children():
            if entry.tag == "DW_TAG_variable":
                yield entry
            elif entry.tag in _SCOPES and any(line in span for span in self._spans(entry)):
                yield from self._variables(entry, line)

    def _place(self, entry: Any, attribute: str, function: Any, frame: Frame) -> int:
        """The address that a location of one operation comes to, or 0."""
        from elftools.dwarf.dwarf_expr import DWARFExprParser

        location = entry.attributes.get(attribute)
        if not location or location.form != "DW_FORM_exprloc":
            return 0
        first, *rest = DWARFExprParser(entry.cu.structs).parse_expr(location.value)
        if first.op_name == "DW_OP_fbreg":
            base = self._place(function, "DW_AT_frame_base", function, frame)
        else:
            prefix = "DW_OP_reg" if entry is function else "DW_OP_breg"
            bases = dict(zip((f"{prefix}{number}" for number in self.registers), frame[1:], strict=False))
            base = (bases | {"DW_OP_call_frame_cfa": frame.end}).get(first.op_name, 0)
        return base + sum(first.args) if base and not rest else 0


def _follow(entry: Any, attribute: str) -> Any:
    return entry.get_DIE_from_attribute(attribute) if attribute in entry.attributes else None


def _number(entry: Any, attribute: str, default: int = 0) -> int:
    return int(entry.attributes[attribute].value) if attribute in entry.attributes else default


def _name(entry: Any) -> str:
    name = entry.attributes.get("DW_AT_name")
    return str(name.value.decode(errors="replace")) if name else ""


def _plain(kind: Any) -> Any:
    return _plain(_follow(kind, "DW_AT_type")) if kind.tag in _SEE_THROUGH else kind


def _size(kind: Any) -> int:
    kind = _plain(kind)
    if kind.tag != "DW_TAG_array_type":
        return _number(kind, "DW_AT_byte_size")
    lengths = (_number(each, "DW_AT_count", _number(each, "DW_AT_upper_bound") + 1) for each in kind.iter_children())
    return math.prod(lengths) * _size(_follow(kind, "DW_AT_type"))


def _structure_within(name: str, kind: Any, offset: int) -> Declaration | None:
    from ..vuids.generated.names import ALIASES

    kind = _plain(kind)
    if kind.tag == "DW_TAG_array_type":
        element = _follow(kind, "DW_AT_type")
        index, offset = divmod(offset, _size(element))
        return _structure_within(f"{name}[{index}]", element, offset)
    if kind.tag not in ("DW_TAG_structure_type", "DW_TAG_class_type"):
        return None
    structure = ALIASES.get(_name(kind), _name(kind))
    if not offset and structure in LAYOUTS and LAYOUTS[structure][1] is not None:
        return Declaration(name, structure)
    for member in kind.iter_children():
        if "DW_AT_data_member_location" in member.attributes:
            inner, rest = _follow(member, "DW_AT_type"), offset - _number(member, "DW_AT_data_member_location")
            if 0 <= rest < _size(inner):
                return _structure_within(f"{name}.{_name(member)}".rstrip("."), inner, rest)
    return None
