from tests.support import Device, row, rows, twin, valid, vk
from tests.vuids.resources.common import (
    BGRA,
    D32,
    DENSITY_MAP,
    DEPTH_TESTED,
    DISJOINT,
    INPUT,
    MODIFIERS,
    MUTABLE,
    NV12,
    R8,
    RENDERED,
    RGBA,
    SAMPLED,
    SHADING_RATE,
    STORAGE,
    WITH_MODIFIER,
    view_formats,
)

AS_COLOR = vk.FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | vk.FORMAT_FEATURE_2_LINEAR_COLOR_ATTACHMENT_BIT_NV


def _poor(driver):
    driver.set_format_features(NV12, remove=vk.FORMAT_FEATURE_DISJOINT_BIT)
    driver.set_format_features(R8, remove=vk.FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT)
    driver.set_format_features(vk.FORMAT_R32_UINT, remove=(1 << 64) - 1)
    driver.set_format_features(vk.FORMAT_R32_SINT, remove=vk.FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT)
    rendered = vk.FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | vk.FORMAT_FEATURE_2_LINEAR_COLOR_ATTACHMENT_BIT_NV
    driver.set_format_features(vk.FORMAT_R32_SFLOAT, remove=rendered)
    driver.set_format_features(D32, remove=vk.FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT)
    shaded = vk.FORMAT_FEATURE_SAMPLED_IMAGE_BIT | vk.FORMAT_FEATURE_STORAGE_IMAGE_BIT
    rates = vk.FORMAT_FEATURE_FRAGMENT_DENSITY_MAP_BIT_EXT | vk.FORMAT_FEATURE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR
    driver.set_format_features(BGRA, remove=AS_COLOR | shaded | rates)


POOR = Device(steer=_poor)


@rows(
    row("imageCreateFormatFeatures-02260", flags=DISJOINT, given={"format": NV12}),
    row("imageCreateFormatFeatures-02260", flags=DISJOINT, given={"format": NV12} | WITH_MODIFIER),
    row("imageCreateFormatFeatures-09048", format=R8, given={"usage": vk.IMAGE_USAGE_HOST_TRANSFER_BIT}),
    owners="VkImageCreateInfo",
    device=POOR,
)
def test_image(gpu, owner, **changes):
    gpu.image(**changes)


@rows(
    row("None-02273", format=vk.FORMAT_R32_UINT),
    row("usage-02274", format=BGRA),
    row("usage-02274", format=BGRA, given={"image": WITH_MODIFIER | {"pNext": [MODIFIERS, view_formats(RGBA, BGRA)]}}),
    row("usage-02274", format=BGRA, given={"device": Device(api=(1, 0), bare=True, steer=_poor)}),
    row("usage-02275", format=BGRA, given={"usage": STORAGE}),
    row("usage-08931", format=BGRA, given={"usage": RENDERED}),
    row(
        "usage-08931",
        format=twin(vk.FORMAT_R32_SINT, vk.FORMAT_R32_SFLOAT),
        given={"usage": RENDERED, "without": "linearColorAttachment"},
    ),
    row("usage-08932", format=BGRA, given={"usage": INPUT}),
    row("usage-12488", format=BGRA, given={"usage": DENSITY_MAP}),
    row("usage-04550", format=BGRA, given={"usage": SHADING_RATE}),
    row("usage-02277", usage=twin(SAMPLED, DEPTH_TESTED), given={"image": {"format": D32}}),
    valid(
        "narrowed usage",
        usage=SAMPLED | RENDERED,
        image={"format": RGBA},
        format=vk.FORMAT_R32_SFLOAT,
        pNext=[vk.ImageViewUsageCreateInfo(usage=SAMPLED)],
    ),
    owners="VkImageViewCreateInfo",
    device=POOR,
)
def test_view(gpu, owner, usage=SAMPLED, image=(), **changes):
    gpu.image_view(gpu.bound_image(flags=MUTABLE, usage=usage, **dict(image)), **changes)
