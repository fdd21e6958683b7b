"""What Qualcomm's extensions add to samplers and conversions."""

from ... import Findings, checks, limits, show, vk
from ...knowledge.comparisons import needs
from ...knowledge.formats import FORMATS

DEGAMMA = (("pNext-09207", "enableYDegamma"), ("pNext-09208", "enableCbCrDegamma"))


@checks
def degamma(info: vk.VkSamplerYcbcrConversionCreateInfo) -> Findings:
    if not (chained := info.find(vk.VkSamplerYcbcrConversionYcbcrDegammaCreateInfoQCOM)):
        return
    for identifier, member in DEGAMMA:
        yield from needs(identifier, getattr(chained, member) != 0, "ycbcrDegamma", getattr(show(chained), member))
    if info.format == vk.VK_FORMAT_UNDEFINED:  # an external format does not tell its components
        return
    components = FORMATS[info.format].components
    if len(components) < 3 or any(each.bits != 8 for each in components):
        yield "pNext-09209", f"{show(info).format} must have R, G and B of 8 bits each, for {show(chained)}"


@checks
def block_match_window(info: vk.VkSamplerBlockMatchWindowCreateInfoQCOM) -> Findings:
    window, (widest, highest) = info.windowExtent, limits.maxBlockMatchWindow
    if window.width > widest or window.height > highest:
        yield (
            "WindowExtent-09210",
            f"{show(window)} ({window.width} by {window.height}) exceeds maxBlockMatchWindow ({widest} by {highest})",
        )
