"""Reads DWARF's line tables, which stay in a module built with -gsplit-dwarf, where binutils often overlooks them."""

from __future__ import annotations

import bisect
import contextlib
import itertools
import os
from collections.abc import Iterator, Sequence
from typing import Any

from elftools.elf.elffile import ELFFile

from .text import encodable

_LARGEST_UNINDEXED = 4 << 20  # bytes of line tables: this reader is slow


def lines_at(module: str, addresses: Sequence[int]) -> dict[int, tuple[str, int]]:
    """The file and line of each address that has one."""
    found: dict[int, tuple[str, int]] = {}
    # Debug information comes in more forms than its reader knows, and an address does without a line.
    with contextlib.suppress(Exception), open(module, "rb") as file:
        elf: Any = ELFFile(file)
        if elf.get_section_by_name(".debug_addr"):  # which splitting always leaves
            dwarf = elf.get_dwarf_info(follow_links=False)
            for unit in _units(dwarf, addresses):
                found.update(_lines(dwarf.line_program_for_CU(unit), unit, sorted(addresses)))
    return found


def _units(dwarf: Any, addresses: Sequence[int]) -> Iterator[Any]:
    if index := dwarf.get_aranges():
        offsets = {index.cu_offset_at_addr(address) for address in addresses}
        yield from map(dwarf.get_CU_at, sorted(offsets - {None}))
    elif dwarf.debug_line_sec.size <= _LARGEST_UNINDEXED:
        yield from dwarf.iter_CUs()


def _lines(table: Any, unit: Any, addresses: Sequence[int]) -> Iterator[tuple[int, tuple[str, int]]]:
    rows = (entry.state for entry in table.get_entries() if entry.state)
    for row, following in itertools.pairwise(rows):
        if row.line and not row.end_sequence:
            start, end = (bisect.bisect_left(addresses, each.address) for each in (row, following))
            yield from ((address, (_file(table, unit, row.file), row.line)) for address in addresses[start:end])


def _file(table: Any, unit: Any, number: int) -> str:
    """Before DWARF 5, files count from 1 and folder 0 is not listed."""
    is_old = table["version"] < 5
    entry = table["file_entry"][number - is_old]
    folder = [*[b""] * is_old, *table["include_directory"]][entry.dir_index]
    working = getattr(unit.get_top_DIE().attributes.get("DW_AT_comp_dir"), "value", b"")
    return encodable(os.path.normpath(os.fsdecode(os.path.join(working, folder, entry.name))))
