from tests.support import Device, interpreter, row, rows, twin, vk
from tests.vuids.resources.common import (
    BC1,
    BGRA,
    D32,
    DMA_BUF,
    FD,
    MUTABLE,
    RGBA,
    STORAGE,
    VOLUME,
    WITH_MODIFIER,
    external,
    view_formats,
)


def _small(driver):
    driver.set_image_format(RGBA, maxExtent=(100, 90, 80), maxMipLevels=3, maxArrayLayers=2, sampleCounts=5)
    driver.set_image_format(BGRA, supported=False)


SMALL = Device(steer=_small)


@rows(
    row("imageCreateMaxMipLevels-02251", format=BGRA, says="VK_FORMAT_B8G8R8A8_UNORM"),
    row("imageCreateMaxMipLevels-02251", usage=STORAGE, given={"format": BC1}),
    row("imageCreateMaxMipLevels-02251", format=D32, given=WITH_MODIFIER, says="modifier 0x0"),
    row(
        "imageCreateMaxMipLevels-02251", format=BGRA, given={"pNext": [external(FD), view_formats()]}, says="OPAQUE_FD"
    ),
    row("imageCreateMaxMipLevels-02251", format=BGRA, given={"device": Device(api=(1, 0), bare=True, steer=_small)}),
    row("extent-02252", extent__width=twin(100, 101), says="(100)"),
    row("extent-02253", extent__height=twin(90, 91)),
    row("extent-02254", extent__depth=twin(80, 81), given={"imageType": VOLUME}),
    row("mipLevels-02255", mipLevels=twin(3, 4)),
    row("arrayLayers-02256", arrayLayers=twin(2, 3)),
    row("samples-02258", samples=twin(4, 2)),
    row(
        "pNext-00990",
        pNext=twin([external(FD | DMA_BUF)], [external(FD | vk.EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_BIT)]),
    ),
    owners="VkImageCreateInfo",
    device=SMALL,
)
def test_image(gpu, owner, **changes):
    gpu.image(**changes)


def test_later_resources_of_a_kind_stay_out_of_python(gpu):
    def make(side):
        gpu.image_view(gpu.bound_image(extent=(side, side, 1), flags=MUTABLE, pNext=[view_formats(RGBA)]))
        gpu.buffer_view()
        gpu.sampler()
        gpu.bind(gpu.buffer(size=side), memory)  # without a query of its own

    memory = gpu.memory()
    make(64)
    visits = interpreter.visits()
    make(128)
    assert interpreter.visits() == visits or not gpu.must_stay_native("vkCreateBuffer")


@rows(
    row("VkImageCreateInfo-pNext-00990", other=twin(DMA_BUF, vk.EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_BIT)),
    device=Device(steer=lambda driver: driver.set_external_support(compatible=FD)),
)
def test_handle_types_that_only_one_answer_combines(gpu, other):
    gpu.image(pNext=[external(FD | other)])
