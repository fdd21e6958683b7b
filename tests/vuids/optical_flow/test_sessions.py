from tests.support import Device, row, rows, twin, vk
from tests.vuids.resources.common import R8, RGBA

HINT, COST, GLOBAL, REGIONS, BOTH_DIRECTIONS = (1 << bit for bit in range(5))


def session(gpu, **changes):
    formats = dict.fromkeys(("imageFormat", "flowVectorFormat", "costFormat"), RGBA)
    return gpu.vkCreateOpticalFlowSessionNV(
        {"width": 64, "height": 64, "outputGridSize": 1, "hintGridSize": 1, **formats}, **changes
    )


def unsupported(identifier, flag, limit):
    return row(identifier, device=Device(limits={limit: 0}), given={"flags": flag})


@rows(
    row("width-07581", width=twin(32, 31)),
    row("height-07582", height=twin(4096, 4097)),
    row("imageFormat-07583", imageFormat=R8),
    row("flowVectorFormat-07584", flowVectorFormat=R8),
    row("costFormat-07585", flags=COST, given={"costFormat": R8}),
    row("outputGridSize-07586", outputGridSize=3),
    row("outputGridSize-07586", device=Device(limits={"supportedOutputGridSizes": 4})),
    row("hintGridSize-07587", flags=HINT, given={"hintGridSize": 0}),
    unsupported("flags-07588", HINT, "hintSupported"),
    unsupported("flags-07589", COST, "costSupported"),
    unsupported("flags-07590", GLOBAL, "globalFlowSupported"),
    unsupported("flags-07591", REGIONS, "maxNumRegionsOfInterest"),
    unsupported("flags-07592", BOTH_DIRECTIONS, "bidirectionalFlowSupported"),
    owners="VkOpticalFlowSessionCreateInfoNV",
)
def test_creation(gpu, owner, **changes):
    session(gpu, **changes)


@rows(
    row(
        "VkOpticalFlowExecuteInfoNV-regionCount-07593",
        flags=twin(vk.OPTICAL_FLOW_SESSION_CREATE_ALLOW_REGIONS_BIT_NV, 0),
    )
)
def test_regions(gpu, flags):
    gpu.vkCmdOpticalFlowExecuteNV(gpu.recording(), session(gpu, flags=flags), {"pRegions": [{"extent": (32, 32)}]})
