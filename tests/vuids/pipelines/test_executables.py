from tests.support import pages, row, rows, vk
from tests.vuids.pipelines.scenes import flag

PROPERTIES, STATISTICS = "vkGetPipelineExecutablePropertiesKHR", "vkGetPipelineExecutableStatisticsKHR"
REPRESENTATIONS, IDENTIFIER = "vkGetPipelineExecutableInternalRepresentationsKHR", "vkGetPipelinePropertiesEXT"
COUNTS, LISTINGS = flag("CAPTURE_STATISTICS_BIT_KHR"), flag("CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR")


@rows(
    row("pipelineExecutableInfo-03270", without="pipelineExecutableInfo", owners=PROPERTIES),
    row("pipelineExecutableInfo-03272", without="pipelineExecutableInfo", owners=STATISTICS),
    row("pipelineExecutableInfo-03276", without="pipelineExecutableInfo", owners=REPRESENTATIONS),
    row("pipeline-03271", foreign=True, owners=PROPERTIES),
    row("pipeline-03273", foreign=True, owners=STATISTICS),
    row("pipeline-03277", foreign=True, owners=REPRESENTATIONS),
    row("pipeline-03274", flags=LISTINGS, owners=STATISTICS),
    row("pipeline-03278", flags=COUNTS, owners=REPRESENTATIONS),
    row("VkPipelineExecutableInfoKHR-executableIndex-03275", executableIndex=1, owners=[STATISTICS, REPRESENTATIONS]),
)
def test_executables(gpu, owner, foreign=False, flags=COUNTS | LISTINGS, **members):
    pipeline = (gpu.another() if foreign else gpu).compute_pipeline(flags=flags)
    gpu.call(owner, {"pipeline": pipeline} | members)


@rows(
    row("None-06766", without="pipelinePropertiesIdentifier"),
    row("pipeline-06738", foreign=True),
    row("pPipelineProperties-06739", output=lambda _: pages.unreadable()),
    owners=IDENTIFIER,
)
def test_identifier(gpu, owner, foreign=False, output=None):
    pipeline = (gpu.another() if foreign else gpu).compute_pipeline()
    gpu.call(owner, {"pipeline": pipeline}, pPipelineProperties=output or gpu.pin(vk.PipelinePropertiesIdentifierEXT()))
