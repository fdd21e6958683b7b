"""A custom border colour must be one that its format can hold."""

from ... import Findings, checks, show, vk
from ...api.tables import Component, Table
from ...knowledge.formats import FORMATS

FLOAT, INTEGER = vk.VK_BORDER_COLOR_FLOAT_CUSTOM_EXT, vk.VK_BORDER_COLOR_INT_CUSTOM_EXT
UNREPRESENTABLE = "borderColor-04442"


def _bounds(component: Component) -> tuple[int, int] | None:
    if component.numeric == "UINT":
        return 0, (1 << min(component.bits, 32)) - 1
    if component.numeric == "SINT":
        half = 1 << min(component.bits, 32) - 1
        return -half, half - 1
    return {"UNORM": (0, 1), "SRGB": (0, 1), "SNORM": (-1, 1)}.get(component.numeric)


# For each colour component that has bounds: its place in a colour, whether it is an integer, and those bounds.
BOUNDS = Table({
    number: tuple(
        ("RGBA".index(each.name), each.numeric.endswith("INT"), *bounds)
        for each in described.components
        if each.name in "RGBA" and (bounds := _bounds(each))
    )
    for number, described in FORMATS.items()
})  # fmt: skip


@checks
def is_representable(info: vk.VkSamplerCreateInfo) -> Findings:
    custom = info.find(vk.VkSamplerCustomBorderColorCreateInfoEXT)
    if not custom or info.borderColor not in (FLOAT, INTEGER) or custom.format == vk.VK_FORMAT_UNDEFINED:
        return
    color, shown = custom.customBorderColor, show(custom).customBorderColor
    for place, is_integer, least, most in BOUNDS[custom.format]:
        if is_integer != (info.borderColor == INTEGER):
            return
        wanted = f"must be between {least} and {most} for {show(custom).format}"
        if not is_integer and (color.float32[place] < least or color.float32[place] > most):
            yield UNREPRESENTABLE, f"{shown.float32[place]} {wanted}"
        if is_integer and least < 0 and not least <= color.int32[place] <= most:
            yield UNREPRESENTABLE, f"{shown.int32[place]} {wanted}"
        if is_integer and least == 0 and color.uint32[place] > most:
            yield UNREPRESENTABLE, f"{shown.uint32[place]} {wanted}"
