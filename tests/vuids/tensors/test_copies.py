from tests.support import format_lacking, row, rows, twin, vk
from tests.vuids.tensors.scenes import R32, SHADER, SOURCE, TARGET, bound_tensor


@rows(
    row("dimensionCount-09684", target={"pDimensions": [32]}),
    row("pDimensions-09685", target={"pDimensions": [4, 8]}),
    row("regionCount-09686", pRegions=[{}, {}]),
    row("pRegions-09687", pRegions=twin([{"pSrcOffset": [0, 0]}], [{"pSrcOffset": [0, 1]}])),
    row("pRegions-09688", pRegions=twin([{"pDstOffset": [0, 0]}], [{"pDstOffset": [1, 0]}])),
    row("pRegions-09689", pRegions=twin([{"pExtent": [8, 4]}], [{"pExtent": [8, 3]}])),
    row("pRegions-09954", pRegions=twin([{"dimensionCount": 2}], [{"dimensionCount": 1}])),
    row("VkTensorCopyARM-dimensionCount-09955", pRegions=[{"pExtent": [8, 4], "dimensionCount": 0}]),
    row("srcTensor-09690", device=format_lacking(R32, vk.FORMAT_FEATURE_TRANSFER_SRC_BIT)),
    row("srcTensor-09691", source={"usage": SHADER | TARGET}),
    row("dstTensor-09692", device=format_lacking(R32, vk.FORMAT_FEATURE_TRANSFER_DST_BIT)),
    row("dstTensor-09693", target={"usage": SHADER | SOURCE}),
    row("srcTensor-09694", source={"bound": False}),
    row("dstTensor-09695", target={"bound": False}),
    owners="VkCopyTensorInfoARM",
)
def test_copy(gpu, owner, source=(), target=(), **changes):
    tensors = {"srcTensor": bound_tensor(gpu, **dict(source)), "dstTensor": bound_tensor(gpu, **dict(target))}
    gpu.vkCmdCopyTensorARM(gpu.recording(), tensors | {"pRegions": [{}]}, **changes)
