"""Fragment shading rates, and the shading rate images that came before them."""

from typing import NamedTuple

from ... import Findings, checks, features, limits, named, show, vk
from ...knowledge.comparisons import at_most, needs
from ...knowledge.rasterization import KEEP, REPLACE, FragmentSide, is_fragment_side

Rate = vk.vkCmdSetFragmentShadingRateKHR | vk.vkCmdSetFragmentShadingRateEnumNV


class Combiners(NamedTuple):
    no_feature: str
    primitive: str
    attachment: str
    not_trivial: str


COMBINERS = {
    vk.vkCmdSetFragmentShadingRateKHR: Combiners(
        no_feature="pipelineFragmentShadingRate-04509",
        primitive="primitiveFragmentShadingRate-04510",
        attachment="attachmentFragmentShadingRate-04511",
        not_trivial="fragmentSizeNonTrivialCombinerOps-04512",
    ),
    vk.vkCmdSetFragmentShadingRateEnumNV: Combiners(
        no_feature="pipelineFragmentShadingRate-04580",
        primitive="primitiveFragmentShadingRate-04581",
        attachment="attachmentFragmentShadingRate-04582",
        not_trivial="fragmentSizeNonTrivialCombinerOps-04583",
    ),
}


SIDES = (
    FragmentSide(
        "width",
        no_feature="pipelineFragmentShadingRate-04507",
        zero="pFragmentSize-04513",
        uneven="pFragmentSize-04515",
        too_long="pFragmentSize-04517",
    ),
    FragmentSide(
        "height",
        no_feature="pipelineFragmentShadingRate-04508",
        zero="pFragmentSize-04514",
        uneven="pFragmentSize-04516",
        too_long="pFragmentSize-04518",
    ),
)


@checks
def combiners(call: Rate) -> Findings:
    no_feature, primitive, attachment, not_trivial = COMBINERS[type(call)]
    if not (
        features.pipelineFragmentShadingRate
        or features.primitiveFragmentShadingRate
        or features.attachmentFragmentShadingRate
    ):
        yield no_feature, "this command needs the pipeline, primitive or attachment fragment shading rate feature"
    operations, shown = call.combinerOps, show(call).combinerOps
    yield from needs(primitive, operations[0] != KEEP, "primitiveFragmentShadingRate", shown[0])
    yield from needs(attachment, operations[1] != KEEP, "attachmentFragmentShadingRate", shown[1])
    for i, operation in enumerate(operations):
        if operation not in (KEEP, REPLACE) and not limits.fragmentShadingRateNonTrivialCombinerOps:
            yield not_trivial, f"{shown[i]} needs fragmentShadingRateNonTrivialCombinerOps, which the device lacks"


@checks
def fragment_size(call: vk.vkCmdSetFragmentShadingRateKHR) -> Findings:
    for side in SIDES:
        length, shown = getattr(call.pFragmentSize, side.member), getattr(show(call).pFragmentSize, side.member)
        yield from is_fragment_side(side, length, shown)


@checks
def rate_image(call: vk.vkCmdBindShadingRateImageNV) -> Findings:
    view, shown = call.imageView, show(call).imageView
    if not view:
        return
    if view.type not in (vk.VK_IMAGE_VIEW_TYPE_2D, vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY):
        yield "imageView-02059", f"{shown} is a {named('VkImageViewType', view.type)}, but must be 2D or a 2D array"
    if view.format != vk.VK_FORMAT_R8_UINT:
        yield "imageView-02060", f"{shown} has {named('VkFormat', view.format)}, but needs VK_FORMAT_R8_UINT"
    if not view.usage & vk.VK_IMAGE_USAGE_SHADING_RATE_IMAGE_BIT_NV:
        yield "imageView-02061", f"{shown} was created without VK_IMAGE_USAGE_SHADING_RATE_IMAGE_BIT_NV"
    if call.imageLayout not in (vk.VK_IMAGE_LAYOUT_SHADING_RATE_OPTIMAL_NV, vk.VK_IMAGE_LAYOUT_GENERAL):
        yield "imageLayout-02063", f"{show(call).imageLayout} must be the shading rate layout or the general one"


@checks
def palette_size(palette: vk.VkShadingRatePaletteNV) -> Findings:
    count, shown = palette.shadingRatePaletteEntryCount, show(palette).shadingRatePaletteEntryCount
    yield from at_most("shadingRatePaletteEntryCount-02071", count, "shadingRatePaletteSize", shown)
