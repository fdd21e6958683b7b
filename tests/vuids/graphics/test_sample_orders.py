from tests.support import Device, changed, row, rows, twin, vk

STATE, COMMAND = "VkPipelineViewportCoarseSampleOrderStateCreateInfoNV", "vkCmdSetCoarseSampleOrderNV"
ORDER, LOCATION = "VkCoarseSampleOrderCustomNV", "VkCoarseSampleLocationNV"


def order(samples=1, width=2, height=1):
    rate = getattr(vk, f"SHADING_RATE_PALETTE_ENTRY_1_INVOCATION_PER_{width}X{height}_PIXELS_NV")
    locations = [(x, y, sample) for x in range(width) for y in range(height) for sample in range(samples)]
    return {"shadingRate": rate, "sampleCount": samples, "pSampleLocations": locations}


@rows(
    row("sampleOrderType-02072", kind=vk.COARSE_SAMPLE_ORDER_TYPE_DEFAULT_NV, owners=STATE),
    row("sampleOrderType-02081", kind=vk.COARSE_SAMPLE_ORDER_TYPE_DEFAULT_NV, owners=COMMAND),
    row("pCustomSampleOrders-02234", orders=twin([order(), order(2)], [order(), order()]), owners=STATE),
    row("pCustomSampleOrders-02235", orders=twin([order(), order(2)], [order(), order()]), owners=COMMAND),
    row(f"{ORDER}-shadingRate-02073", shadingRate=vk.SHADING_RATE_PALETTE_ENTRY_1_INVOCATION_PER_PIXEL_NV),
    row(f"{ORDER}-sampleCount-02074", orders=twin([order(4)], [order(3)])),
    row(f"{ORDER}-sampleLocationCount-02075", pSampleLocations=[(0, 0, 0)]),
    row(f"{ORDER}-sampleLocationCount-02076", orders=twin([order(1, 4, 4)], [order(2, 4, 4)])),
    row(f"{ORDER}-pSampleLocations-02077", pSampleLocations__1=(0, 0, 0)),
    row(f"{LOCATION}-pixelX-02078", pSampleLocations__1=(2, 0, 0)),
    row(f"{LOCATION}-pixelY-02079", pSampleLocations__1=(1, 1, 0)),
    row(f"{LOCATION}-sample-02080", pSampleLocations__1=(1, 0, 1)),
    owners=[STATE, COMMAND],
    device=Device(enable="shadingRateImage"),
)
def test_order(gpu, owner, kind=vk.COARSE_SAMPLE_ORDER_TYPE_CUSTOM_NV, orders=None, **changes):
    members = {"sampleOrderType": kind, "pCustomSampleOrders": orders or [changed(order(), changes)]}
    if owner == COMMAND:
        gpu.call(owner, gpu.recording(), **members)
    else:
        gpu.graphics_pipeline(pViewportState__pNext=[vk.PipelineViewportCoarseSampleOrderStateCreateInfoNV(**members)])
