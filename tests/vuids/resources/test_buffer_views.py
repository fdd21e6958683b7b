from tests.support import Device, format_lacking, limits, row, rows, twin, valid, vk
from tests.vuids.resources.common import BINDING, R8, RGBA

UNIFORM, STORAGE = vk.BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT, vk.BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT
MOST = 4 * limits.maxTexelBufferElements
NO_STORAGE = format_lacking(RGBA, vk.FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT)
SINGLE_TEXEL = Device(limits={f"{kind}TexelBufferOffsetSingleTexelAlignment": 1 for kind in ("uniform", "storage")})


def own(usage):
    return [vk.BufferUsageFlags2CreateInfo(usage=usage)]


@rows(
    row("offset-00925", offset=twin(240, 256)),
    row("range-00928", range=twin(4, 0)),
    row("range-00929", range=twin(8, 6)),
    row("range-00930", range=twin(MOST, MOST + 4), given={"size": 2 * MOST}),
    row("range-04059", size=twin(MOST + 19, MOST + 20), given={"offset": 16}),
    row("offset-00931", range=twin(240, 244), given={"offset": 16}),
    row("buffer-00932", usage=vk.BUFFER_USAGE_UNIFORM_BUFFER_BIT),
    row("format-08778", device=format_lacking(RGBA, vk.FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT)),
    row("format-08779", device=NO_STORAGE),
    valid("narrowed usage", device=NO_STORAGE, pNext=own(UNIFORM)),
    row("buffer-00935", memory="none", says="not bound"),
    row("buffer-00935", memory="freed", says="freed"),
    valid("sparse", flags=BINDING, memory="none"),
    row("buffer-02750", offset=twin(16, 4), given={"usage": STORAGE}),
    row("buffer-02751", offset=twin(16, 4), given={"usage": UNIFORM}),
    row("buffer-02751", offset=twin(16, 4), given={"usage": UNIFORM, "device": Device(api=(1, 0), bare=True)}),
    row("buffer-02751", offset=twin(4, 2), given={"usage": UNIFORM, "device": SINGLE_TEXEL}),
    valid("one component of three", offset=4, format=vk.FORMAT_R32G32B32_SFLOAT, device=SINGLE_TEXEL),
    valid("one byte", offset=1, format=R8, device=SINGLE_TEXEL),
    row("pNext-08780", pNext=twin(own(UNIFORM), own(UNIFORM | 1)), given={"usage": UNIFORM | 1}),
    row("pNext-08781", pNext=twin(own(UNIFORM), own(STORAGE)), given={"usage": UNIFORM}),
    owners="VkBufferViewCreateInfo",
)
def test_buffer_view(gpu, owner, size=256, usage=UNIFORM | STORAGE, flags=0, memory="bound", **changes):
    buffer = gpu.buffer(size=size, usage=usage, flags=flags)
    if memory != "none":
        gpu.bind(buffer)
    if memory == "freed":
        gpu.destroy(buffer.memory)
    gpu.buffer_view(buffer, **changes)
