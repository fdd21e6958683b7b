"""The views and samplers that the operations of VK_QCOM_image_processing take."""

from ... import Findings, features, vk
from ...knowledge.texels import TEXELS_OF
from ...models.descriptor_resources import CLAMPS, PROCESSES, UNNORMALIZED
from ...models.used_descriptors import Used, where
from ...state import ImageView
from ...state.shaders import AS_WEIGHTS, BOX_FILTERED, MATCHED_AREA, MATCHED_SAD, MATCHED_SSD, WEIGHTED
from .accesses import has_feature, holds

_MATCHING = vk.VK_FORMAT_FEATURE_2_BLOCK_MATCHING_BIT_QCOM
_ANY_MATCHING = _MATCHING | vk.VK_FORMAT_FEATURE_2_BLOCK_MATCHING_SXD_BIT_QCOM
OPERATIONS = (
    ("OpImageSampleWeightedQCOM-06971", WEIGHTED, vk.VK_FORMAT_FEATURE_2_WEIGHT_SAMPLED_IMAGE_BIT_QCOM, "weighting"),
    ("OpImageSampleWeightedQCOM-06972", AS_WEIGHTS, vk.VK_FORMAT_FEATURE_2_WEIGHT_IMAGE_BIT_QCOM, "weights"),
    ("OpImageBoxFilterQCOM-06973", BOX_FILTERED, vk.VK_FORMAT_FEATURE_2_BOX_FILTER_SAMPLED_BIT_QCOM, "a box filter"),
    ("OpImageBlockMatchSSDQCOM-06974", MATCHED_SSD, _ANY_MATCHING, "a sum of squared differences"),
    ("OpImageBlockMatchSADQCOM-12420", MATCHED_SAD, _ANY_MATCHING, "a sum of absolute differences"),
    ("OpImageBlockMatchWindow-09215", MATCHED_AREA, _MATCHING, "a match in a window or a gather"),
)
NEED_TEXEL_COORDINATES = (
    ("VUID-RuntimeSpirv-OpImageBlockMatchSSDQCOM-06986", MATCHED_SSD | MATCHED_SAD),
    ("VUID-RuntimeSpirv-OpImageBlockMatchWindow-09223", MATCHED_AREA),
)


def processed(used: Used, view: ImageView, traits: int, uses: int) -> Findings:
    for identifier, operation, feature, doing in OPERATIONS:
        if uses & operation:
            yield from has_feature(identifier, used, view, feature, doing)
    if not traits & PROCESSES:
        yield (
            "OpImageSampleWeightedQCOM-06977",
            f"{where(used)} is processed with a sampler that lacks VK_SAMPLER_CREATE_IMAGE_PROCESSING_BIT_QCOM",
        )
    for identifier, operations in NEED_TEXEL_COORDINATES:
        if uses & operations and not traits & UNNORMALIZED:
            yield identifier, f"{where(used)} is matched in blocks, with a sampler that lacks unnormalizedCoordinates"
    if not uses & MATCHED_AREA:
        return
    subject = f"{where(used)} is matched in a window or a gather, with a sampler that clamps to the edge"
    if (texel := TEXELS_OF.get(view.format)) and texel.components > 1:
        yield "OpImageBlockMatchWindow-09216", f"{holds(used, view)}, but a window or a gather takes one component"
    if traits & CLAMPS and not features.blockMatchExtendedClampToEdge:
        yield "OpImageBlockMatchWindow-12421", f"{subject}, which needs the blockMatchExtendedClampToEdge feature"
    elif traits & CLAMPS not in (0, CLAMPS):
        yield "addressModeU-12422", f"{subject} in only one of U and V"
