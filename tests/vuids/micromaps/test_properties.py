from tests.support import MemoryType, row, rows, twin, vk
from tests.vuids.micromaps.scene import SERIALIZATION_SIZE, built, measure, orphan
from tests.vuids.rays.scenes import GROUP, REPLICATED

HOST, DEVICE = "vkWriteMicromapsPropertiesEXT", "vkCmdWriteMicromapsPropertiesEXT"


@rows(
    row("queryType-07503", queryType=twin(SERIALIZATION_SIZE, vk.QUERY_TYPE_OCCLUSION), owners=[HOST, DEVICE]),
    row("queryType-10071", stride=twin(16, 12), given={"dataSize": 32}),
    row("queryType-10072", dataSize=twin(8, 7), given={"stride": 0}),
    row("dataSize-07576", dataSize=15),
    row("buffer-07577", second=lambda gpu: built(gpu, MemoryType.DEVICE_LOCAL), says="pMicromaps[1]"),
    row("micromapHostCommands-07578", without="micromapHostCommands"),
    row("buffer-07579", device=GROUP, given={"second": lambda gpu: built(gpu, REPLICATED)}),
    row("queryPool-07525", queryPool=lambda gpu: gpu.query_pool(queryType=SERIALIZATION_SIZE), owners=DEVICE),
    row("buffer-07527", second=orphan, owners=DEVICE),
    row("query-07528", firstQuery=twin(2, 3), owners=DEVICE),
    owners=HOST,
)
def test_query(gpu, owner, second=None, **changes):
    measure(gpu, owner, [built(gpu), second or built(gpu)], **changes)
