from tests.support import row, rows, twin, valid, vk
from tests.vuids.pipelines.scenes import GRAPHICS_INFO, graphics, render_pass

AMD, NV = "VK_AMD_mixed_attachment_samples", "VK_NV_framebuffer_mixed_samples"
UNMIXED = (AMD, NV, "multisampledRenderToSingleSampled")
REGION = {"flags": vk.SUBPASS_DESCRIPTION_FRAGMENT_REGION_BIT_EXT}
TO_SINGLE = vk.MultisampledRenderToSingleSampledInfoEXT(
    multisampledRenderToSingleSampledEnable=1, rasterizationSamples=4
)
MODULATION = "VkPipelineCoverageModulationStateCreateInfoNV-coverageModulationTableEnable-01405"
TO_COLOR = "VkPipelineCoverageToColorStateCreateInfoNV-coverageToColorEnable-01404"


def locations(samples=1, grid=(1, 1)):
    pattern = {"sampleLocationsPerPixel": samples, "sampleLocationGridSize": grid}
    pattern["pSampleLocations"] = [(0.5, 0.5)] * (samples * grid[0] * grid[1])
    return [vk.PipelineSampleLocationsStateCreateInfoEXT(sampleLocationsEnable=True, sampleLocationsInfo=pattern)]


def table(count):
    return [
        vk.PipelineCoverageModulationStateCreateInfoNV(
            coverageModulationTableEnable=1, pCoverageModulationTable=[1] * count
        )
    ]


def to_color(location):
    return [vk.PipelineCoverageToColorStateCreateInfoNV(coverageToColorEnable=1, coverageToColorLocation=location)]


def reduction(mode):
    return [vk.PipelineCoverageReductionStateCreateInfoNV(coverageReductionMode=mode)]


@rows(
    row("multisampledRenderToSingleSampled-06853", samples=4, given={"without": UNMIXED}),
    row(
        "multisampledRenderToSingleSampled-06853",
        samples=twin(4, 1),
        given={"without": UNMIXED, "subpass": {"color": 4}},
    ),
    valid("dynamic", samples=4, without=UNMIXED, dynamic=["RASTERIZATION_SAMPLES_EXT"]),
    row("subpass-01505", samples=twin(4, 2), given={"without": NV, "subpass": {"color": 4, "depth": 4}}),
    row(
        "subpass-01411",
        pDepthStencilState__depthTestEnable=True,
        given={"without": AMD, "samples": 4, "subpass": {"depth": 1}},
    ),
    row("subpass-01412", samples=twin(4, 1), given={"without": AMD, "subpass": {"color": 2}}),
    row(
        "renderPass-06854",
        samples=twin(4, 2),
        given={
            "without": UNMIXED,
            "subpass": {"color": 0, "pNext": [TO_SINGLE]},
        },
    ),
    row("subpass-00758", samples=twin(8, 16), given={"subpass": {"color": 0}}),
    row("coverageReductionMode-02722", chained=twin(reduction(0), reduction(1)), given={"subpass": {"depth": 1}}),
    row("rasterizationSamples-04899", subpass=twin(REGION | {"source": 1}, REGION | {"source": 2})),
    row("sampleShadingEnable-04900", shading=True, given={"subpass": REGION | {"source": 1}}),
    row("pDynamicStates-07610", chained=twin(locations(grid=(2, 1)), locations(grid=(3, 1)))),
    row("pDynamicStates-07611", chained=twin(locations(grid=(1, 2)), locations(grid=(1, 3)))),
    row("pDynamicStates-07612", chained=twin(locations(), locations(2))),
    row(
        "VkPipelineMultisampleStateCreateInfo-rasterizationSamples-01415",
        shading=True,
        given={"without": AMD, "samples": 4},
    ),
    row(MODULATION, chained=twin(table(4), table(2)), given={"without": AMD, "samples": 4}),
    row(TO_COLOR, chained=to_color(0)),
    row(TO_COLOR, chained=twin(to_color(0), to_color(1)), given={"subpass": {"color_format": vk.FORMAT_R8_UINT}}),
    owners=GRAPHICS_INFO,
)
def test_samples(gpu, owner, samples=1, shading=False, chained=(), subpass=None, **changes):
    state = {"rasterizationSamples": samples, "sampleShadingEnable": shading, "pNext": list(chained)}
    target = render_pass(gpu, **subpass or {})
    graphics(gpu, renderPass=target, pMultisampleState=state, pDepthStencilState={}, **changes)
