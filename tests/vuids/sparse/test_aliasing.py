import pytest

from tests.support import row, rows, twin, valid
from tests.vuids.sparse.scenes import (
    BLOCK,
    SIDE,
    after,
    bind,
    blocks_of_memory,
    opaque,
    sparse_buffer,
    sparse_image,
    texels,
)

ALIASED = "VkSparseImageMemoryBind-memory-01104"
WITHOUT = {"without": "sparseResidencyAliased"}


@rows(
    row(ALIASED, **WITHOUT),
    row(ALIASED, offset=twin(2 * BLOCK, BLOCK), given=WITHOUT),
    row(ALIASED, freed=twin(BLOCK, 0), given=WITHOUT | {"offset": BLOCK}),
    row(ALIASED, destroyed=twin(True, False), given=WITHOUT),
    valid("freed by the same call", freed=0, together=True, **WITHOUT),
    valid("it waits for a later unbinding", waits=True, **WITHOUT),
)
def test_with_a_buffer(gpu, offset=0, freed=None, together=False, destroyed=False, waits=False):
    buffer, memory = sparse_buffer(gpu), blocks_of_memory(gpu)
    bind(gpu, opaque(buffer, memory, resourceOffset=BLOCK, size=2 * BLOCK))
    unbinding = [] if freed is None else [opaque(buffer, 0, resourceOffset=BLOCK + freed)]
    if not together:
        bind(gpu, *unbinding)
    if destroyed:
        gpu.vkDeviceWaitIdle()
        gpu.destroy(buffer)
    batch = texels(sparse_image(gpu), memory, memoryOffset=offset) | (after(gpu.timeline(1), 1) if waits else {})
    bind(gpu, *unbinding * together, batch)


@rows(row(ALIASED, freed=twin((0, SIDE, 0), (SIDE, 0, 0)), given=WITHOUT))
def test_with_an_image(gpu, freed):
    """The third block of the memory holds the first of the second row."""
    image, memory = sparse_image(gpu), blocks_of_memory(gpu)
    bind(gpu, texels(image, memory, extent=(2 * SIDE, 2 * SIDE, 1)))
    bind(gpu, texels(image, 0, offset=freed))
    bind(gpu, texels(sparse_image(gpu), memory, memoryOffset=2 * BLOCK))


@pytest.mark.device(**WITHOUT)
def test_an_extent_of_garbage_binds_no_more_rows_than_the_image_has(gpu):
    memory = blocks_of_memory(gpu)
    with gpu.expect("VUID-VkSparseImageMemoryBind-memory-01105", forward=True):
        bind(gpu, texels(sparse_image(gpu), memory, extent=(SIDE, 1 << 30, 1)))
    bind(gpu, texels(sparse_image(gpu), memory, memoryOffset=3 * BLOCK))
    with gpu.expect(f"VUID-{ALIASED}"):
        bind(gpu, texels(sparse_image(gpu), memory, memoryOffset=2 * BLOCK))
