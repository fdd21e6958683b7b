from tests.support import limits, row, rows, twin, valid, vk

FIRST, SECOND, THIRD = "vkCmdBindVertexBuffers", "vkCmdBindVertexBuffers2", "vkCmdBindVertexBuffers3KHR"
BINDINGS, STRIDE = limits.maxVertexInputBindings, limits.maxVertexInputBindingStride
ADDRESSED = vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT


def bound(gpu):
    return gpu.bound_buffer()


def unbound(gpu):
    return gpu.buffer()


def sparse(gpu):
    return gpu.buffer(flags=vk.BUFFER_CREATE_SPARSE_BINDING_BIT)


def uniform(gpu):
    return gpu.bound_buffer(usage=vk.BUFFER_USAGE_UNIFORM_BUFFER_BIT)


def both(first, second, /, **changes):
    return row(first, owners=FIRST, **changes), row(second, owners=SECOND, **changes)


@rows(
    row("firstBinding-00624", owners=FIRST, first=twin(BINDINGS - 2, BINDINGS), also="firstBinding-00625"),
    row("firstBinding-03355", first=twin(BINDINGS - 2, BINDINGS), also="firstBinding-03356"),
    *both("firstBinding-00625", "firstBinding-03356", first=twin(BINDINGS - 2, BINDINGS - 1)),
    row("pOffsets-00626", owners=FIRST, offset=twin(255, 256), says="pOffsets[1]"),
    row("pOffsets-03357", pSizes=[1, vk.WHOLE_SIZE], given={"offset": 256}),
    row("pSizes-03358", pSizes=twin([256, 252], [256, 253]), given={"offset": 4}),
    *both("pBuffers-00627", "pBuffers-03359", buffer=uniform),
    *both("pBuffers-00628", "pBuffers-03360", buffer=twin(sparse, unbound)),
    *both("pBuffers-04001", "pBuffers-04111", without="nullDescriptor", given={"buffer": 0}),
    *both("pBuffers-04002", "pBuffers-04112", offset=4, given={"buffer": 0}),
    row("pStrides-03362", pStrides=twin([0, STRIDE], [0, STRIDE + 1])),
    owners=SECOND,
    buffer=bound,
)
def test_vertex_buffers(gpu, owner, buffer, first=0, offset=0, **arrays):
    gpu.call(owner, gpu.recording(), first, [gpu.bound_buffer(), buffer], [0, offset], **arrays)


INFO = {THIRD: "VkBindVertexBuffer3InfoKHR"}


@rows(
    row("firstBinding-13070", owners=THIRD, first=twin(BINDINGS - 2, BINDINGS), also="firstBinding-13071"),
    row("firstBinding-13071", owners=THIRD, first=twin(BINDINGS - 2, BINDINGS - 1)),
    row("size-13072", without="nullDescriptor", given={"address": 0, "size": 0}),
    row("addressRange-13074", usage=vk.BUFFER_USAGE_INDEX_BUFFER_BIT),
    row("addressRange-13075", size=0),
    row("setStride-13126", stride=twin(STRIDE, STRIDE + 1), given={"setStride": True}),
    row("setStride-13127", stride=4),
    owners=INFO,
)
def test_vertex_ranges(gpu, owner, first=0, usage=vk.BUFFER_USAGE_VERTEX_BUFFER_BIT, setStride=False, **given):
    address = gpu.address(gpu.bound_buffer(size=4096, usage=usage | ADDRESSED))
    info = {"setStride": setStride, "addressRange": {"address": address, "size": 4096} | given}
    gpu.call(owner, gpu.recording(), first, [info] * 2)


SIZED = "vkCmdBindIndexBuffer2"


@rows(
    row("offset-08782", offset=twin(254, 256)),
    row("offset-08783", offset=twin(4, 2), given={"indexType": vk.INDEX_TYPE_UINT32}),
    valid("bytes", offset=1, indexType=vk.INDEX_TYPE_UINT8),
    row("buffer-08784", buffer=uniform),
    row("buffer-08785", buffer=twin(sparse, unbound)),
    row("indexType-08786", indexType=vk.INDEX_TYPE_NONE_KHR),
    row("indexType-08787", without="indexTypeUint8", given={"indexType": vk.INDEX_TYPE_UINT8}),
    row("None-09493", without="maintenance6", given={"buffer": 0}),
    row("buffer-09494", offset=2, given={"buffer": 0}),
    row("size-08767", owners=SIZED, size=twin(4, 3)),
    row("size-08768", owners=SIZED, size=twin(254, 256), given={"offset": 2}),
    owners=["vkCmdBindIndexBuffer", SIZED],
    buffer=bound,
)
def test_index_buffer(gpu, owner, **arguments):
    gpu.call(owner, gpu.recording(), **({"size": vk.WHOLE_SIZE} if owner == SIZED else {}) | arguments)
