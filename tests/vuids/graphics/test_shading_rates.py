from tests.support import Device, row, rows, twin, vk

SIZED, NAMED = "vkCmdSetFragmentShadingRateKHR", "vkCmdSetFragmentShadingRateEnumNV"
PIPELINE, PRIMITIVE, ATTACHMENT = ALL = [
    f"{kind}FragmentShadingRate" for kind in ("pipeline", "primitive", "attachment")
]
TRIVIAL = Device(limits={"fragmentShadingRateNonTrivialCombinerOps": 0})


def combiners(owner, *numbers):
    return (
        row(f"{PIPELINE}-{numbers[0]}", owners=owner, without=twin(ALL[1:], ALL)),
        row(f"{PRIMITIVE}-{numbers[1]}", owners=owner, without=PRIMITIVE, given={"combinerOps": [1, 0]}),
        row(f"{ATTACHMENT}-{numbers[2]}", owners=owner, without=ATTACHMENT, given={"combinerOps": [0, 1]}),
        row(
            f"fragmentSizeNonTrivialCombinerOps-{numbers[3]}",
            owners=owner,
            combinerOps=twin([1, 1], [1, 2]),
            given={"device": TRIVIAL},
        ),
    )


def side(name, *numbers):
    return (
        row(f"{PIPELINE}-{numbers[0]}", without=PIPELINE, given={name: 2}),
        *(
            row(f"pFragmentSize-{number}", **{name: twin(4, value)})
            for number, value in zip(numbers[1:], (0, 3, 8), strict=True)
        ),
    )


def rate(identifier, name):
    given = {"shadingRate": getattr(vk, f"FRAGMENT_SHADING_RATE_{name}_NV")}
    return row(identifier, owners=NAMED, without=identifier.partition("-")[0], given=given)


@rows(
    *combiners(SIZED, "04509", "04510", "04511", "04512"),
    *combiners(NAMED, "04580", "04581", "04582", "04583"),
    *side("width", "04507", "04513", "04515", "04517"),
    *side("height", "04508", "04514", "04516", "04518"),
    rate(f"{PIPELINE}-04576", "1_INVOCATION_PER_2X2_PIXELS"),
    rate("supersampleFragmentShadingRates-04577", "16_INVOCATIONS_PER_PIXEL"),
    rate("noInvocationFragmentShadingRates-04578", "NO_INVOCATIONS"),
    rate("fragmentShadingRateEnums-04579", "1_INVOCATION_PER_PIXEL"),
    owners=SIZED,
)
def test_rate(gpu, owner, combinerOps=(0, 0), **changes):
    size = {"pFragmentSize": {"width": 1, "height": 1}} if owner == SIZED else {}
    gpu.call(owner, gpu.recording(), combinerOps=combinerOps, **size, **changes)


IMAGES = Device(enable="shadingRateImage")


def view(**changes):
    info = {"format": vk.FORMAT_R8_UINT, "usage": vk.IMAGE_USAGE_SHADING_RATE_IMAGE_BIT_NV} | changes
    return lambda gpu: gpu.image_view(gpu.bound_image(**info))


@rows(
    row("None-02058", device=twin(IMAGES, Device()), given={"imageView": 0}),
    row(
        "imageView-02059",
        imageView=view(imageType=vk.IMAGE_TYPE_1D, usage=vk.IMAGE_USAGE_SAMPLED_BIT),
        also="imageView-02061",
    ),
    row(
        "imageView-02060",
        imageView=view(format=vk.FORMAT_R8_UNORM, usage=vk.IMAGE_USAGE_SAMPLED_BIT),
        also="imageView-02061",
    ),
    row("imageView-02061", imageView=view(usage=vk.IMAGE_USAGE_SAMPLED_BIT)),
    row("imageLayout-02063", imageLayout=vk.IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL),
    owners="vkCmdBindShadingRateImageNV",
    device=IMAGES,
    imageView=view(),
)
def test_image(gpu, owner, imageView, imageLayout=vk.IMAGE_LAYOUT_SHADING_RATE_OPTIMAL_NV):
    gpu.call(owner, gpu.recording(), imageView, imageLayout)


@rows(
    row("None-02064", device=twin(IMAGES, Device())),
    row("VkShadingRatePaletteNV-shadingRatePaletteEntryCount-02071", entries=twin(16, 17)),
    row("firstViewport-02067", first=twin(15, 16)),
    row("firstViewport-02068", without="multiViewport", given={"first": 1}),
    row("viewportCount-02069", without="multiViewport", given={"count": 2}),
    owners="vkCmdSetViewportShadingRatePaletteNV",
    device=IMAGES,
)
def test_palette(gpu, owner, first=0, count=1, entries=1):
    gpu.call(owner, gpu.recording(), first, [{"pShadingRatePaletteEntries": [0] * entries}] * count)
