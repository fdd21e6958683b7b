"""Emits the table of formats: sizes from the registry, and the features that a desktop GPU would have."""

from __future__ import annotations

from collections.abc import Iterator
from importlib.metadata import distribution

from lxml import etree

from ..registry import Registry
from .limits import braces

_BUFFER = ("TEXEL_BUFFER", "VERTEX_BUFFER", "RADIUS_BUFFER")
_YCBCR = ("CHROMA", "YCBCR", "DISJOINT", "VIDEO_DECODE", "ENCODE_INPUT", "ENCODE_DPB")
_DEPTH = ("DEPTH", "STENCIL")
_WRITTEN = ("COLOR_ATTACHMENT", "STORAGE", "BLIT_DST", "DENSITY_MAP", "SHADING_RATE", "OPTICAL_FLOW", "TENSOR")
_MAPS = ("DELTA_MAP", "EMPHASIS_MAP")


def _features(registry: Registry, *, only: tuple[str, ...] = ("",), but: tuple[str, ...] = ()) -> int:
    bits = registry.enums["VkFormatFeatureFlagBits2"].values
    return sum(bit for name, bit in bits.items() if any(w in name for w in only) and not any(w in name for w in but))


def _row(registry: Registry, element: etree._Element) -> str:
    name = element.get("name", "")
    components = {component.get("name") for component in element.iterfind("component")}
    planes = len(element.findall("plane"))
    aspects = ("D" in components) * 2 | ("S" in components) * 4 or 1
    lacks: tuple[str, ...]
    if aspects != 1:
        lacks = _YCBCR + _WRITTEN
    elif element.get("chroma"):
        lacks = _DEPTH + _WRITTEN + ("BLIT",) + (() if planes else ("DISJOINT",))
    else:
        lacks = _DEPTH + _YCBCR + (_WRITTEN if element.get("compressed") else ())
    if name.endswith(("_UINT", "_SINT")) and "D" not in components:
        lacks += ("FILTER_LINEAR", "FILTER_CUBIC", "BLEND")
    if name not in ("VK_FORMAT_R8_SINT", "VK_FORMAT_R8_UNORM"):
        lacks += _MAPS
    optimal = _features(registry, but=_BUFFER + lacks)
    linear = optimal if aspects == 1 else 0
    plain = aspects == 1 and not element.get("compressed") and not element.get("chroma")
    buffer = _features(registry, only=(*_BUFFER, "WITHOUT_FORMAT")) if plain else 0
    extent = element.get("blockExtent", "1,1,1").split(",")
    sizes = (element.get("blockSize"), extent[0], extent[1], planes, aspects, int(bool(element.get("chroma"))))
    return braces([name, *sizes, braces(f"{features:#x}" for features in (linear, optimal, buffer))])


def emit(registry: Registry) -> Iterator[str]:
    root = etree.parse(str(distribution("vulkan-object").locate_file("vulkan_object/vk.xml")))
    known = [element for element in root.iterfind("formats/format") if element.get("name") in registry.constants]
    yield "const Format formats[] = {"
    yield from (f"    {_row(registry, element)}," for element in known)
    yield "    {},\n};"
