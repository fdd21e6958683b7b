from tests.support import Device, limits, row, rows, twin, valid, vk
from tests.vuids.pipelines.scenes import EARLY, GRAPHICS_INFO, INPUT, OUTPUT, SHADING, graphics, link, part, render_pass


def lines(mode=vk.LINE_RASTERIZATION_MODE_BRESENHAM, **members):
    return [vk.PipelineRasterizationLineStateCreateInfo(lineRasterizationMode=mode, **members)]


def layers(count):
    return [vk.PipelineFragmentDensityMapLayeredCreateInfoVALVE(maxFragmentDensityMapLayers=count)]


BOUNDED = {
    "renderPass": lambda gpu: render_pass(gpu, depth=1),
    "pDepthStencilState": {"depthBoundsTestEnable": True, "maxDepthBounds": 1},
}
CLAMPED_BIAS = {"pRasterizationState__depthBiasEnable": True, "pRasterizationState__depthBiasClamp": 1}
CONSERVATIVE = {
    "pRasterizationState__pNext": [
        vk.PipelineRasterizationConservativeStateCreateInfoEXT(conservativeRasterizationMode=1)
    ],
    "device": Device(limits={"conservativePointAndLineRasterization": 0}),
}


@rows(
    row("pDynamicStates-00749", without="wideLines", given={"pRasterizationState__lineWidth": 2}),
    row(
        "pDynamicStates-00749",
        dynamic=twin(["LINE_WIDTH"], []),
        given={"without": "wideLines", "pRasterizationState": {}},
    ),
    row("pDynamicStates-00754", dynamic=twin(["DEPTH_BIAS"], []), given={"without": "depthBiasClamp"} | CLAMPED_BIAS),
    row(
        "pDynamicStates-02510",
        without="VK_EXT_depth_range_unrestricted",
        given=BOUNDED | {"pDepthStencilState__maxDepthBounds": 2},
    ),
    row(
        "pDynamicStates-10913",
        pDepthStencilState__maxDepthBounds=0.25,
        given=BOUNDED | {"pDepthStencilState__minDepthBounds": 0.5},
    ),
    row(
        "stippledLineEnable-02767",
        pRasterizationState__pNext=twin(
            lines(stippledLineEnable=1, lineStippleFactor=256), lines(stippledLineEnable=1)
        ),
    ),
    row(
        "lineRasterizationMode-02766",
        pMultisampleState__sampleShadingEnable=True,
        given={"pRasterizationState__pNext": lines()},
    ),
    valid(
        "dynamic line mode",
        pRasterizationState__pNext=lines(),
        pMultisampleState__sampleShadingEnable=True,
        dynamic=["LINE_RASTERIZATION_MODE_EXT"],
    ),
    row(
        "conservativePointAndLineRasterization-08892",
        pInputAssemblyState__topology=vk.PRIMITIVE_TOPOLOGY_LINE_LIST,
        given=CONSERVATIVE,
    ),
    owners=GRAPHICS_INFO,
)
def test_value(gpu, owner, **changes):
    graphics(gpu, **changes)


@rows(
    row("maxFragmentDensityMapLayers-10825", count=twin(limits.maxFragmentDensityMapLayers, 5)),
    owners="VkPipelineFragmentDensityMapLayeredCreateInfoVALVE",
)
def test_density_map_layers(gpu, owner, count):
    graphics(gpu, chain=layers(count))


@rows(row("lineRasterizationMode-02766", to_one=True), owners=GRAPHICS_INFO)
def test_lines_of_another_library(gpu, owner, to_one=False):
    early = part(gpu, INPUT | EARLY, pRasterizationState__pNext=lines())
    link(gpu, early, part(gpu, SHADING | OUTPUT, pMultisampleState__alphaToOneEnable=to_one))


REPLACE, MINIMUM = vk.FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR, vk.FRAGMENT_SHADING_RATE_COMBINER_OP_MIN_KHR
TRIVIAL = {"device": Device(limits={"fragmentShadingRateNonTrivialCombinerOps": 0})}


@rows(
    row("pDynamicState-04494", fragmentSize=(0, 1)),
    row("pDynamicState-04495", fragmentSize=(1, 0)),
    row("pDynamicState-04496", fragmentSize=(3, 1)),
    row("pDynamicState-04497", fragmentSize=(1, 3)),
    row("pDynamicState-04498", fragmentSize=twin((4, 1), (8, 1))),
    row("pDynamicState-04499", fragmentSize=twin((1, 4), (1, 8))),
    row("pDynamicState-04500", without="pipelineFragmentShadingRate", given={"fragmentSize": (2, 2)}),
    row("pDynamicState-06567", combinerOps=[9, 0]),
    row("pDynamicState-06568", combinerOps=[0, 9]),
    row("pDynamicState-04501", without="primitiveFragmentShadingRate", given={"combinerOps": [REPLACE, 0]}),
    row("pDynamicState-04502", without="attachmentFragmentShadingRate", given={"combinerOps": [0, REPLACE]}),
    row("fragmentShadingRateNonTrivialCombinerOps-04506", combinerOps=twin([0, REPLACE], [0, MINIMUM]), given=TRIVIAL),
    valid("dynamic", fragmentSize=(0, 0), combinerOps=[9, 9], dynamic=["FRAGMENT_SHADING_RATE_KHR"]),
    owners=GRAPHICS_INFO,
)
def test_shading_rate(gpu, owner, dynamic=(), **members):
    rate = vk.PipelineFragmentShadingRateStateCreateInfoKHR(**{"fragmentSize": (1, 1)} | members)
    graphics(gpu, chain=[rate], dynamic=dynamic)


def rate(name):
    return {"shadingRate": getattr(vk, f"FRAGMENT_SHADING_RATE_{name}_NV")}


@rows(
    row("None-06569", shadingRateType=9),
    row("pDynamicState-06570", shadingRate=99),
    row("pDynamicState-06571", combinerOps=[9, 0]),
    row("pDynamicState-06572", combinerOps=[0, 9]),
    row("pDynamicState-04569", without="fragmentShadingRateEnums", given={"shadingRateType": 1}),
    row("pDynamicState-04570", without="pipelineFragmentShadingRate", given=rate("1_INVOCATION_PER_2X2_PIXELS")),
    row("pDynamicState-04571", without="primitiveFragmentShadingRate", given={"combinerOps": [REPLACE, 0]}),
    row("pDynamicState-04572", without="attachmentFragmentShadingRate", given={"combinerOps": [0, REPLACE]}),
    row("fragmentShadingRateNonTrivialCombinerOps-04573", combinerOps=twin([REPLACE, 0], [MINIMUM, 0]), given=TRIVIAL),
    row("None-04574", without="supersampleFragmentShadingRates", given=rate("2_INVOCATIONS_PER_PIXEL")),
    row("None-04575", without="noInvocationFragmentShadingRates", given=rate("NO_INVOCATIONS")),
    owners=GRAPHICS_INFO,
)
def test_shading_rate_by_enumerant(gpu, owner, **members):
    graphics(gpu, chain=[vk.PipelineFragmentShadingRateEnumStateCreateInfoNV(**members)])
