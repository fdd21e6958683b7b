from tests.support import limits, row, rows, twin
from tests.vuids.descriptors.scenes import (
    COMPUTE,
    FRAGMENT,
    VERTEX,
)

MOST = limits.maxPushConstantsSize


@rows(
    row("offset-00294", offset=twin(MOST - 4, MOST)),
    row("offset-00295", offset=twin(4, 2)),
    row("size-00296", size=0),
    row("size-00297", size=6),
    row("size-00298", size=twin(MOST - 4, MOST), given={"offset": 4}),
    row("size-00298", size=2**32 - 4, given={"offset": 4}),
    owners="VkPushConstantRange",
)
def test_range(gpu, owner, **members):
    gpu.pipeline_layout(pPushConstantRanges=[{"stageFlags": VERTEX, "size": 4} | members])


@rows(
    row("offset-00368", offset=twin(4, 2)),
    row("size-00369", size=6),
    row("offset-00370", offset=twin(MOST - 4, MOST), given={"stages": FRAGMENT}, also="offset-01795"),
    row("size-00371", size=twin(4, 8), given={"offset": MOST - 4, "stages": FRAGMENT}, also="offset-01795"),
    row("offset-01795", stages=VERTEX | COMPUTE, says="COMPUTE"),
    row("offset-01795", size=twin(16, 20), given={"offset": 16, "stages": VERTEX | FRAGMENT}, says="VERTEX"),
    row("offset-01796", size=twin(16, 20), says="FRAGMENT"),
    row("offset-01796", offset=twin(32, 28), given={"stages": FRAGMENT}, says="VERTEX"),
    owners={"vkCmdPushConstants": "vkCmdPushConstants", "vkCmdPushConstants2": "VkPushConstantsInfo"},
)
def test_push(gpu, owner, stages=VERTEX, offset=0, size=4):
    ranges = [{"stageFlags": VERTEX, "size": 32}, {"stageFlags": FRAGMENT, "offset": 16, "size": MOST - 16}]
    layout = gpu.pipeline_layout(pPushConstantRanges=ranges)
    gpu.call(owner, gpu.recording(), layout=layout, stageFlags=stages, offset=offset, pValues=bytes(size))
