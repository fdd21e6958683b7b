"""The objects of VK_NVX_device_generated_commands."""

from __future__ import annotations

from ..api.containers import List, Map
from ..api.records import Row
from .objects import Object


class TableEntry(Row):
    resource: Object | None  # the slot stays taken when its resource is destroyed


class TableSection(Row):
    """Each entry type numbers its own slots."""

    capacity: int
    entries: Map[int, TableEntry]


class ObjectTable(Object, handle="VkObjectTableNVX"):
    sections: Map[int, TableSection]  # by VkObjectEntryTypeNVX

    def holds(self, entry_type: int, index: int) -> bool:
        return entry_type in self.sections and index in self.sections[entry_type].entries


class IndirectCommandsLayout(Object, handle="VkIndirectCommandsLayoutNVX"):
    token_types: List[int]


class Reservation(Row):
    """Space in a secondary command buffer for commands that the device generates."""

    made: bool
    table: ObjectTable | None
    layout: IndirectCommandsLayout | None
    max_sequences: int
