"""Questions about what a pipeline was compiled to."""

from ... import Findings, checks, current, features, show, vk
from ...api.driver import ask_all, blank
from ...api.inspection import ignore, writable
from ...api.lifetime import FOREIGN, misuse
from ...generated.chains import SIZES
from ...knowledge.comparisons import needs
from ...knowledge.implicit import about_memory
from ...knowledge.pipeline_flags import was_created_with

OfExecutable = vk.vkGetPipelineExecutableStatisticsKHR | vk.vkGetPipelineExecutableInternalRepresentationsKHR
OfPipeline = vk.vkGetPipelineExecutablePropertiesKHR | vk.vkGetPipelinePropertiesEXT

FEATURES = {
    vk.vkGetPipelineExecutablePropertiesKHR: ("pipelineExecutableInfo-03270", "pipelineExecutableInfo"),
    vk.vkGetPipelineExecutableStatisticsKHR: ("pipelineExecutableInfo-03272", "pipelineExecutableInfo"),
    vk.vkGetPipelineExecutableInternalRepresentationsKHR: ("pipelineExecutableInfo-03276", "pipelineExecutableInfo"),
    vk.vkGetPipelinePropertiesEXT: ("None-06766", "pipelinePropertiesIdentifier"),
}
FOREIGN_PIPELINES = {
    vk.vkGetPipelineExecutablePropertiesKHR: ("pipeline-03271", "pPipelineInfo"),
    vk.vkGetPipelineExecutableStatisticsKHR: ("pipeline-03273", "pExecutableInfo"),
    vk.vkGetPipelineExecutableInternalRepresentationsKHR: ("pipeline-03277", "pExecutableInfo"),
    vk.vkGetPipelinePropertiesEXT: ("pipeline-06738", "pPipelineInfo"),
}
CAPTURES = {
    vk.vkGetPipelineExecutableStatisticsKHR: ("pipeline-03274", vk.VK_PIPELINE_CREATE_2_CAPTURE_STATISTICS_BIT_KHR),
    vk.vkGetPipelineExecutableInternalRepresentationsKHR: (
        "pipeline-03278",
        vk.VK_PIPELINE_CREATE_2_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR,
    ),
}
IDENTIFIER_SIZE = SIZES[vk.VK_STRUCTURE_TYPE_PIPELINE_PROPERTIES_IDENTIFIER_EXT]


@checks
def query_is_enabled(call: OfPipeline | OfExecutable) -> Findings:
    identifier, feature = FEATURES[type(call)]
    yield from needs(identifier, True, feature, "this command")


@checks
def pipeline_is_ours(call: OfPipeline | OfExecutable) -> Findings:
    """These statements take the place of PY-foreign-object."""
    identifier, member = FOREIGN_PIPELINES[type(call)]
    info = getattr(call, member)
    if misuse("VkPipeline", info.raw.pipeline, False) == FOREIGN:
        ignore(info, ("pipeline",))
        yield identifier, f"{show(info)} has a pipeline ({info.raw.pipeline:#x}) of another device"


@checks
def it_was_captured(call: OfExecutable) -> Findings:
    identifier, wanted = CAPTURES[type(call)]
    info = call.pExecutableInfo
    yield from was_created_with(identifier, info.pipeline, wanted, show(info).pipeline)


@checks
def executable_exists(info: vk.VkPipelineExecutableInfoKHR) -> Findings:
    if not features.pipelineExecutableInfo:
        return
    count = len(
        ask_all(
            vk.vkGetPipelineExecutablePropertiesKHR,
            current.device,
            blank(vk.VkPipelineInfoKHR, pipeline=info.pipeline),
            element=vk.VkPipelineExecutablePropertiesKHR,
        )
    )
    if info.executableIndex >= count:
        yield "executableIndex-03275", f"{show(info).executableIndex} is not below the {count} of {info.pipeline}"


@checks
def properties_are_an_identifier(call: vk.vkGetPipelinePropertiesEXT) -> Findings:
    address, shown = call.raw.pPipelineProperties, show(call).pPipelineProperties
    if not writable(address, IDENTIFIER_SIZE):
        yield "pPipelineProperties-06739", about_memory(shown, address, IDENTIFIER_SIZE, "writable")
