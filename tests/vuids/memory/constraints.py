"""Constraints on a buffer collection of Fuchsia."""

from tests.support import changed, vk

SLOTS = {"image": vk.BufferCollectionImageCreateInfoFUCHSIA, "buffer": vk.BufferCollectionBufferCreateInfoFUCHSIA}
FEATURES = (
    sum(
        getattr(vk, f"FORMAT_FEATURE_{name}")
        for name in ("SAMPLED_IMAGE_BIT", "STORAGE_IMAGE_BIT", "COLOR_ATTACHMENT_BIT", "DEPTH_STENCIL_ATTACHMENT_BIT")
    )
    | vk.FORMAT_FEATURE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR
)


def constrain(gpu, collection, kind, features=None, **changes):
    """To the default buffer or image."""
    if kind == "buffer":
        info = {"createInfo": {"size": 256, "usage": 0x1FF}, "requiredFormatFeatures": features or 0}
        gpu.vkSetBufferCollectionBufferConstraintsFUCHSIA(collection, changed(info, changes))
    else:
        choice = {"imageCreateInfo": gpu.image_info(**changes), "requiredFormatFeatures": features or FEATURES}
        choice["pColorSpaces"] = [{"colorSpace": 1}]
        gpu.vkSetBufferCollectionImageConstraintsFUCHSIA(collection, {"pFormatConstraints": [choice]})
