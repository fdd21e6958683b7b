"""What each command needs a structure to hold by the time that it runs."""

from typing import NamedTuple

from ... import Findings, named, vk
from ...state.acceleration import Built
from .common import FLAGS, MICROMAP, TOP_LEVEL
from .updates import ALLOW_UPDATE

COMPACTION = vk.VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_COMPACTION_BIT_KHR


class Need(NamedTuple):
    """An identifier of "" asks nothing."""

    unconstructed: str = ""
    unflagged: str = ""
    flag: int = 0
    mistyped: str = ""
    type: int = 0


(
    NOTHING, TO_UPDATE, TO_COPY, TO_COMPACT, TO_SERIALIZE, TO_MEASURE, TO_MEASURE_COMPACTED, TO_COUNT_POINTERS,
    AS_MICROMAP, AS_MICROMAP_INDIRECTLY, NV_UPDATE, NV_COMPACT, NV_MEASURE,
    HOST_COPY, HOST_COMPACT, HOST_MEASURE, HOST_MEASURE_COMPACTED, HOST_COUNT_POINTERS,
) = range(18)  # fmt: skip

_COPIED = "VUID-vkCmdCopyAccelerationStructureKHR-src-11633"
_HOST_COPIED = "VUID-vkCopyAccelerationStructureKHR-src-11586"
_COMPACTED = "VUID-VkCopyAccelerationStructureInfoKHR-src-03411"
_MEASURED = "VUID-vkCmdWriteAccelerationStructuresPropertiesKHR-pAccelerationStructures-11684"
_HOST_MEASURED = "VUID-vkWriteAccelerationStructuresPropertiesKHR-pAccelerationStructures-11591"
_NV_UPDATED = "VUID-vkCmdBuildAccelerationStructureNV-update-02490"
_NV_COMPACTED = "VUID-vkCmdCopyAccelerationStructureNV-src-03411"
NEEDS = {
    NOTHING: Need(),
    TO_UPDATE: Need(),  # see updates.py
    TO_COPY: Need(unconstructed=_COPIED),
    TO_COMPACT: Need(unconstructed=_COPIED, unflagged=_COMPACTED, flag=COMPACTION),
    TO_SERIALIZE: Need(unconstructed="VUID-VkCopyAccelerationStructureToMemoryInfoKHR-src-04959"),
    TO_MEASURE: Need(unconstructed=_MEASURED),
    TO_MEASURE_COMPACTED: Need(
        unconstructed=_MEASURED,
        unflagged="VUID-vkCmdWriteAccelerationStructuresPropertiesKHR-accelerationStructures-03431",
        flag=COMPACTION,
    ),
    TO_COUNT_POINTERS: Need(
        unconstructed=_MEASURED,
        mistyped="VUID-vkCmdWriteAccelerationStructuresPropertiesKHR-pAccelerationStructures-12425",
        type=TOP_LEVEL,
    ),
    AS_MICROMAP: Need(
        unconstructed="VUID-vkCmdBuildAccelerationStructuresKHR-micromap-11701",
        mistyped="VUID-vkCmdBuildAccelerationStructuresKHR-micromap-11624",
        type=MICROMAP,
    ),
    AS_MICROMAP_INDIRECTLY: Need(
        unconstructed="VUID-vkCmdBuildAccelerationStructuresIndirectKHR-micromap-11701",
        mistyped="VUID-vkCmdBuildAccelerationStructuresIndirectKHR-micromap-11624",
        type=MICROMAP,
    ),
    NV_UPDATE: Need(unconstructed=_NV_UPDATED, unflagged=_NV_UPDATED, flag=ALLOW_UPDATE),
    NV_COMPACT: Need(unconstructed=_NV_COMPACTED, unflagged=_NV_COMPACTED, flag=COMPACTION),
    NV_MEASURE: Need(
        unconstructed="VUID-vkCmdWriteAccelerationStructuresPropertiesNV-pAccelerationStructures-11685",
        unflagged="VUID-vkCmdWriteAccelerationStructuresPropertiesNV-pAccelerationStructures-06215",
        flag=COMPACTION,
    ),
    HOST_COPY: Need(unconstructed=_HOST_COPIED),
    HOST_COMPACT: Need(unconstructed=_HOST_COPIED, unflagged=_COMPACTED, flag=COMPACTION),
    HOST_MEASURE: Need(unconstructed=_HOST_MEASURED),
    HOST_MEASURE_COMPACTED: Need(
        unconstructed=_HOST_MEASURED,
        unflagged="VUID-vkWriteAccelerationStructuresPropertiesKHR-accelerationStructures-03431",
        flag=COMPACTION,
    ),
    HOST_COUNT_POINTERS: Need(
        unconstructed=_HOST_MEASURED,
        mistyped="VUID-vkWriteAccelerationStructuresPropertiesKHR-pAccelerationStructures-12425",
        type=TOP_LEVEL,
    ),
}

UNCONSTRUCTED = "has not been the target of a build or a copy that has run by then"


def is_met(need: int, built: Built, shown: object) -> Findings:
    wanted = NEEDS[need]
    if wanted.unconstructed and not built.constructed:
        yield wanted.unconstructed, f"{shown} {UNCONSTRUCTED}"
    if wanted.unflagged and built.described and not built.flags & wanted.flag:
        yield wanted.unflagged, f"{shown} was built without {named(FLAGS, wanted.flag)}"
    if wanted.mistyped and built.described and built.type != wanted.type:
        kind = "VkAccelerationStructureTypeKHR"
        yield wanted.mistyped, f"{shown} was built as {named(kind, built.type)}, not {named(kind, wanted.type)}"
