"""What a build was given, and what an update of it must therefore repeat."""

from typing import NamedTuple

from ... import Findings, named, vk
from ...knowledge.micromap_usages import usages_of
from ...state.acceleration import NO_MICROMAP_INFO, NULL_MICROMAP, WITH_MICROMAP, Built, Geometry
from .common import DENSE, FLAGS, TRIANGLES, Build, Info, geometries, primitives
from .descriptions import MICROMAP_DATA_UPDATE, MICROMAP_UPDATE

ALLOW_UPDATE = vk.VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR


class Repeated(NamedTuple):
    identifier: str
    member: str
    kind: str = ""  # the type by which its values are named


REPEATED = (
    Repeated("pInfos-03762", "flags", "VkGeometryFlagsKHR"),
    Repeated("pInfos-03763", "vertexFormat", "VkFormat"),
    Repeated("pInfos-03764", "maxVertex"),
    Repeated("pInfos-03765", "indexType", "VkIndexType"),
)
REPEATED_WHEN_DENSE = (
    Repeated("pInfos-10898", "numTriangles"),
    Repeated("pInfos-10899", "numVertices"),
    Repeated("pInfos-10900", "maxPrimitiveIndex"),
    Repeated("pInfos-10901", "maxGeometryIndex"),
    Repeated("pInfos-10903", "dataSize"),
)
MICROMAP_USES = {
    NO_MICROMAP_INFO: ("micromap-11627", "no VkAccelerationStructureTrianglesOpacityMicromapKHR"),
    NULL_MICROMAP: ("micromap-11626", "special indices without a micromap"),
    WITH_MICROMAP: ("micromap-11625", "a micromap"),
}


def _describe_geometry(kept: Geometry, geometry: vk.VkAccelerationStructureGeometryKHR) -> None:
    kept.geometryType, kept.flags = geometry.raw.geometryType, geometry.raw.flags
    if kept.geometryType == TRIANGLES:
        data = geometry.geometry.triangles
        kept.vertexFormat, kept.maxVertex, kept.indexType = data.raw.vertexFormat, data.maxVertex, data.raw.indexType
        kept.has_transform = data.transformData.deviceAddress != 0
        if opacity := data.find(vk.VkAccelerationStructureTrianglesOpacityMicromapKHR):
            kept.micromap = opacity.raw.micromap
            kept.micromap_use = WITH_MICROMAP if kept.micromap else NULL_MICROMAP
    elif kept.geometryType == DENSE and (
        dense := geometry.find(vk.VkAccelerationStructureDenseGeometryFormatTrianglesDataAMDX)
    ):
        kept.numTriangles, kept.numVertices, kept.dataSize = dense.numTriangles, dense.numVertices, dense.dataSize
        kept.maxPrimitiveIndex, kept.maxGeometryIndex = dense.maxPrimitiveIndex, dense.maxGeometryIndex


def describe(built: Built, call: Build, index: int, info: Info) -> None:
    built.constructed, built.described, built.type, built.flags = True, True, info.raw.type, info.raw.flags
    built.geometries.resize(0)
    built.micromap_triangles = 0
    for position, geometry in enumerate(geometries(info)):
        kept = built.geometries.add()
        _describe_geometry(kept, geometry)
        if data := geometry.find(vk.VkAccelerationStructureGeometryMicromapDataKHR):
            built.micromap_triangles += sum(usage.count for usage in usages_of(data))
        kept.most_primitives = primitives(call, index, position) if kept.geometryType != DENSE else 0
        if not isinstance(call, vk.vkCmdBuildAccelerationStructuresIndirectKHR):
            kept.fewest_primitives = kept.most_primitives


def _changed(identifier: str, new: int, old: int, kind: str, shown: object, source: object) -> Findings:
    if new != old:
        yield (
            identifier,
            f"{shown} is {named(kind, new) if kind else new}, "
            f"but {source} was built with {named(kind, old) if kind else old}",
        )


def _about_count(geometry: Geometry) -> str:
    return f"{'at most ' * (geometry.fewest_primitives != geometry.most_primitives)}{geometry.most_primitives}"


def _same_members(table: tuple[Repeated, ...], new: Geometry, old: Geometry, shown: object, source: object) -> Findings:
    for each in table:
        now, then = getattr(new, each.member), getattr(old, each.member)
        yield from _changed(each.identifier, now, then, each.kind, f"{each.member} of {shown}", source)


def _same_geometry(new: Geometry, old: Geometry, shown: object, source: object) -> Findings:
    if new.geometryType != old.geometryType:
        kind = "VkGeometryTypeKHR"
        yield from _changed(
            "pInfos-03761", new.geometryType, old.geometryType, kind, f"geometryType of {shown}", source
        )
        return
    yield from _same_members(REPEATED, new, old, shown, source)
    if new.has_transform and not old.has_transform:
        yield "pInfos-03766", f"{shown} has transformData, but {source} was built without"
    if old.has_transform and not new.has_transform:
        yield "pInfos-03767", f"{shown} has no transformData, but {source} was built with some"
    if new.most_primitives < old.fewest_primitives or new.fewest_primitives > old.most_primitives:
        yield (
            "primitiveCount-03769",
            f"{shown} has {_about_count(new)} primitives, but {source} was built with {_about_count(old)}",
        )


def _same_micromap(new: Geometry, old: Geometry, flags: int, shown: object, source: object) -> Findings:
    if new.micromap_use != old.micromap_use:
        yield (
            MICROMAP_USES[old.micromap_use][0],
            f"{shown} has {MICROMAP_USES[new.micromap_use][1]}, "
            f"but {source} was built with {MICROMAP_USES[old.micromap_use][1]}",
        )
    elif new.micromap != old.micromap and not flags & (MICROMAP_UPDATE | MICROMAP_DATA_UPDATE):
        yield (
            "micromap-11629",
            f"{shown} has the micromap {new.micromap:#x}, but {source} was built with {old.micromap:#x}, "
            "and with no flag that allows another",
        )


def _comparable(new: Built, old: Built) -> int:
    """How many geometries."""
    is_alike = old.described and old.flags & ALLOW_UPDATE != 0 and new.type == old.type
    return min(len(new.geometries), len(old.geometries)) if is_alike else 0


def repeats(new: Built, old: Built, index: int, source: object) -> Findings:
    """`index` is the update's place in pInfos."""
    shown = f"pInfos[{index}]"
    if not old.constructed:
        yield "pInfos-03667", f"{shown} updates {source}, which has never been built"
    if not old.described:
        return
    if not old.flags & ALLOW_UPDATE:
        yield "pInfos-03667", f"{shown} updates {source}, which was built without {named(FLAGS, ALLOW_UPDATE)}"
        return
    yield from _changed("pInfos-03759", new.flags, old.flags, FLAGS, f"{shown}.flags", source)
    yield from _changed("pInfos-03760", new.type, old.type, "VkAccelerationStructureTypeKHR", f"{shown}.type", source)
    yield from _changed("pInfos-03758", len(new.geometries), len(old.geometries), "", f"{shown}.geometryCount", source)
    for position in range(_comparable(new, old)):
        geometry = f"geometry {position} of {shown}"
        yield from _same_geometry(new.geometries[position], old.geometries[position], geometry, source)


def repeats_on_the_device(new: Built, old: Built, index: int, source: object) -> Findings:
    """With what the host cannot build."""
    yield from repeats(new, old, index, source)
    for position in range(_comparable(new, old)):
        now, then, shown = new.geometries[position], old.geometries[position], f"geometry {position} of pInfos[{index}]"
        if now.geometryType == then.geometryType:
            yield from _same_members(REPEATED_WHEN_DENSE, now, then, shown, source)
            yield from _same_micromap(now, then, old.flags, shown, source)
