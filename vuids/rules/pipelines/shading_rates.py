"""The fragment shading rate of a pipeline."""

from typing import NamedTuple

from ... import Findings, checks, limits, show, vk
from ...api.caching import only_if
from ...generated import enumerants
from ...knowledge.comparisons import needs
from ...knowledge.implicit import about_enumerant, unavailable
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import FRAGMENT_SHADER, Info, is_dynamic, shading_rate_state, subsets
from ...knowledge.rasterization import KEEP, REPLACE, FragmentSide, is_fragment_side

SUPERSAMPLED = frozenset(
    getattr(vk, f"VK_FRAGMENT_SHADING_RATE_{count}_INVOCATIONS_PER_PIXEL_NV") for count in (2, 4, 8, 16)
)


SIDES = (
    FragmentSide(
        "width",
        no_feature="pDynamicState-04500",
        zero="pDynamicState-04494",
        uneven="pDynamicState-04496",
        too_long="pDynamicState-04498",
    ),
    FragmentSide(
        "height",
        no_feature="pDynamicState-04500",
        zero="pDynamicState-04495",
        uneven="pDynamicState-04497",
        too_long="pDynamicState-04499",
    ),
)


class Combiner(NamedTuple):
    place: int
    feature: str
    invalid: str
    not_enabled: str
    not_trivial: str


SIZE_COMBINERS = (
    Combiner(
        0,
        "primitiveFragmentShadingRate",
        invalid="pDynamicState-06567",
        not_enabled="pDynamicState-04501",
        not_trivial="fragmentShadingRateNonTrivialCombinerOps-04506",
    ),
    Combiner(
        1,
        "attachmentFragmentShadingRate",
        invalid="pDynamicState-06568",
        not_enabled="pDynamicState-04502",
        not_trivial="fragmentShadingRateNonTrivialCombinerOps-04506",
    ),
)
ENUMERANT_COMBINERS = (
    Combiner(
        0,
        "primitiveFragmentShadingRate",
        invalid="pDynamicState-06571",
        not_enabled="pDynamicState-04571",
        not_trivial="fragmentShadingRateNonTrivialCombinerOps-04573",
    ),
    Combiner(
        1,
        "attachmentFragmentShadingRate",
        invalid="pDynamicState-06572",
        not_enabled="pDynamicState-04572",
        not_trivial="fragmentShadingRateNonTrivialCombinerOps-04573",
    ),
)


def _combiners(
    combiners: tuple[Combiner, ...],
    state: vk.VkPipelineFragmentShadingRateStateCreateInfoKHR | vk.VkPipelineFragmentShadingRateEnumStateCreateInfoNV,
) -> Findings:
    for combiner in combiners:
        operation, shown = state.combinerOps[combiner.place], show(state).combinerOps[combiner.place]
        if operation == KEEP:
            continue
        condition = enumerants.VkFragmentShadingRateCombinerOpKHR.get(operation, 0)
        if unavailable(condition):
            yield combiner.invalid, about_enumerant(shown, condition)
            continue
        yield from needs(combiner.not_enabled, True, combiner.feature, shown)
        if operation != REPLACE and not limits.fragmentShadingRateNonTrivialCombinerOps:
            yield (
                combiner.not_trivial,
                f"{shown} needs fragmentShadingRateNonTrivialCombinerOps, which the device lacks",
            )


@checks
@only_if(has_extras)
def rate_by_size(info: Info) -> Findings:
    state = shading_rate_state(info)
    if not state:
        return
    for side in SIDES:
        length, shown = getattr(state.fragmentSize, side.member), getattr(show(state).fragmentSize, side.member)
        yield from is_fragment_side(side, length, shown)
    yield from _combiners(SIZE_COMBINERS, state)


@checks
@only_if(has_extras)
def rate_by_enumerant(info: Info) -> Findings:
    state = info.find(vk.VkPipelineFragmentShadingRateEnumStateCreateInfoNV)
    if not state or not subsets(info) & FRAGMENT_SHADER:
        return
    if is_dynamic(info, vk.VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR):
        return
    kind, rate, shown = state.shadingRateType, state.shadingRate, show(state).shadingRate
    if unavailable(condition := enumerants.VkFragmentShadingRateTypeNV.get(kind, 0)):
        yield "None-06569", about_enumerant(show(state).shadingRateType, condition)
    by_enumerant = kind == vk.VK_FRAGMENT_SHADING_RATE_TYPE_ENUMS_NV
    yield from needs("pDynamicState-04569", by_enumerant, "fragmentShadingRateEnums", show(state).shadingRateType)
    if unavailable(condition := enumerants.VkFragmentShadingRateNV.get(rate, 0)):
        yield "pDynamicState-06570", about_enumerant(shown, condition)
    coarse = rate != vk.VK_FRAGMENT_SHADING_RATE_1_INVOCATION_PER_PIXEL_NV
    yield from needs("pDynamicState-04570", coarse, "pipelineFragmentShadingRate", shown)
    yield from needs("None-04574", rate in SUPERSAMPLED, "supersampleFragmentShadingRates", shown)
    none = rate == vk.VK_FRAGMENT_SHADING_RATE_NO_INVOCATIONS_NV
    yield from needs("None-04575", none, "noInvocationFragmentShadingRates", shown)
    yield from _combiners(ENUMERANT_COMBINERS, state)
