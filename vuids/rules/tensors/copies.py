"""Copies between tensors, which are always of the whole."""

from typing import NamedTuple

from ... import Findings, checks, named, show, vk
from ...knowledge.tensors import tensor_has_memory
from ...state import Tensor


class Side(NamedTuple):
    usage: int
    feature: int
    lacks_usage: str
    lacks_feature: str
    unbound: str


SOURCE = Side(
    vk.VK_TENSOR_USAGE_TRANSFER_SRC_BIT_ARM,
    vk.VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT,
    lacks_usage="srcTensor-09691",
    lacks_feature="srcTensor-09690",
    unbound="srcTensor-09694",
)
TARGET = Side(
    vk.VK_TENSOR_USAGE_TRANSFER_DST_BIT_ARM,
    vk.VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT,
    lacks_usage="dstTensor-09693",
    lacks_feature="dstTensor-09692",
    unbound="dstTensor-09695",
)
OFFSETS = (("pRegions-09687", "pSrcOffset"), ("pRegions-09688", "pDstOffset"))


def _is_usable(side: Side, tensor: Tensor, shown: object) -> Findings:
    yield from tensor_has_memory(side.unbound, tensor, shown)
    if not tensor.usage & side.usage:
        yield side.lacks_usage, f"{shown} was created without {named('VkTensorUsageFlagsARM', side.usage)}"
    if not tensor.features & side.feature:
        yield (
            side.lacks_feature,
            f"{shown} has format {named('VkFormat', tensor.format)}, which lacks "
            f"{named('VkFormatFeatureFlags2', side.feature)} with {named('VkTensorTilingARM', tensor.tiling)}",
        )


@checks
def tensors(copy: vk.VkCopyTensorInfoARM) -> Findings:
    source, target, shown = copy.srcTensor, copy.dstTensor, show(copy).dstTensor
    yield from _is_usable(SOURCE, source, show(copy).srcTensor)
    yield from _is_usable(TARGET, target, shown)
    if source.rank != target.rank:
        yield "dimensionCount-09684", f"{shown} has {target.rank} dimension(s), but {source} has {source.rank}"
        return
    for axis, size in enumerate(target.dimensions):
        if size != (wanted := source.dimensions[axis]):
            yield "pDimensions-09685", f"dimension {axis} of {shown} is {size}, but that of {source} is {wanted}"


@checks
def regions(copy: vk.VkCopyTensorInfoARM) -> Findings:
    if copy.regionCount > 1:
        yield "regionCount-09686", f"{show(copy).regionCount} must be 1"
    rank = max(copy.srcTensor.rank, copy.dstTensor.rank)
    for region in copy.pRegions:
        if region.dimensionCount not in (0, rank):
            yield "pRegions-09954", f"{show(region).dimensionCount} must be 0, or that of the tensors ({rank})"
            continue
        for identifier, member in OFFSETS:
            for axis, offset in enumerate(getattr(region, member)):
                if offset:
                    yield identifier, f"{getattr(show(region), member)[axis]} must be 0"
        for axis, size in enumerate(region.pExtent):
            if size != (whole := copy.srcTensor.dimensions[axis]):
                yield "pRegions-09689", f"{show(region).pExtent[axis]} must be the whole dimension ({whole})"


@checks
def arrays_have_a_length(region: vk.VkTensorCopyARM) -> Findings:
    if not region.dimensionCount and (region.raw.pSrcOffset or region.raw.pDstOffset or region.raw.pExtent):
        yield "dimensionCount-09955", f"{show(region).dimensionCount} must not be 0, as an offset or extent is given"
