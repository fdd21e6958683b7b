"""The usage counts of micromaps, which builds of micromaps and of acceleration structures give alike."""

from collections.abc import Iterator
from typing import NamedTuple

from .. import Findings, vk
from .comparisons import at_most

Counted = (
    vk.VkMicromapBuildInfoEXT
    | vk.VkAccelerationStructureGeometryMicromapDataKHR
    | vk.VkAccelerationStructureTrianglesOpacityMicromapEXT
    | vk.VkAccelerationStructureTrianglesDisplacementMicromapNV
)
Usage = vk.VkMicromapUsageEXT | vk.VkMicromapUsageKHR

DISPLACEMENT = vk.VK_MICROMAP_TYPE_DISPLACEMENT_MICROMAP_NV
TWO_STATES = vk.VK_OPACITY_MICROMAP_FORMAT_2_STATE_KHR
FOUR_STATES = vk.VK_OPACITY_MICROMAP_FORMAT_4_STATE_KHR
TRIANGLE_SIZE = 8  # dataOffset, subdivisionLevel and format

_DISPLACEMENT_FORMATS = (
    vk.VK_DISPLACEMENT_MICROMAP_FORMAT_64_TRIANGLES_64_BYTES_NV,
    vk.VK_DISPLACEMENT_MICROMAP_FORMAT_256_TRIANGLES_128_BYTES_NV,
    vk.VK_DISPLACEMENT_MICROMAP_FORMAT_1024_TRIANGLES_128_BYTES_NV,
)


class Statements(NamedTuple):
    opacity_format: str
    displacement_format: str
    two_state_level: str
    four_state_level: str
    displacement_level: str


def usages_of(counted: Counted) -> Iterator[Usage]:
    if counted.raw.pUsageCounts:
        yield from counted.pUsageCounts
    else:
        yield from counted.ppUsageCounts


def encoding_is_supported(statements: Statements, kind: int, encoding: int, level: int, shown: object) -> Findings:
    """`kind` is a VkMicromapTypeEXT."""
    at_level = f"the subdivisionLevel of {shown} ({level})"
    if kind == DISPLACEMENT:
        if encoding not in _DISPLACEMENT_FORMATS:
            yield statements.displacement_format, f"{shown} has format {encoding}, not a VkDisplacementMicromapFormatNV"
        yield from at_most(statements.displacement_level, level, "maxDisplacementMicromapSubdivisionLevel", at_level)
    elif encoding == TWO_STATES:
        yield from at_most(statements.two_state_level, level, "maxOpacity2StateSubdivisionLevelEXT", at_level)
    elif encoding == FOUR_STATES:
        yield from at_most(statements.four_state_level, level, "maxOpacity4StateSubdivisionLevelEXT", at_level)
    else:
        yield statements.opacity_format, f"{shown} has format {encoding}, not a VkOpacityMicromapFormatEXT"
