from tests.support import row, rows, twin, vk
from tests.vuids.memory.constraints import SLOTS, constrain
from tests.vuids.memory.sharing import dedicated_to

BUFFER_COUNT = 16  # of every collection of the null driver


def lacks(identifier, usage, feature, **image):
    given = {"kind": "image", "usage": getattr(vk, f"IMAGE_USAGE_{usage}"), **image}
    features = twin(getattr(vk, f"FORMAT_FEATURE_{feature}"), vk.FORMAT_FEATURE_TRANSFER_SRC_BIT)
    return row(f"VkImageConstraintsInfoFUCHSIA-{identifier}", features=features, given=given)


@rows(
    row("vkSetBufferCollectionBufferConstraintsFUCHSIA-collection-06403", times=2),
    row("vkSetBufferCollectionImageConstraintsFUCHSIA-collection-06394", times=2, given={"kind": "image"}),
    row("vkGetBufferCollectionPropertiesFUCHSIA-None-06405", times=0),
    row(
        "VkBufferConstraintsInfoFUCHSIA-requiredFormatFeatures-06404",
        features=twin(vk.FORMAT_FEATURE_VERTEX_BUFFER_BIT, vk.FORMAT_FEATURE_SAMPLED_IMAGE_BIT),
    ),
    lacks("pFormatConstraints-06396", "SAMPLED_BIT", "SAMPLED_IMAGE_BIT"),
    lacks("pFormatConstraints-06397", "STORAGE_BIT", "STORAGE_IMAGE_BIT"),
    lacks("pFormatConstraints-06398", "COLOR_ATTACHMENT_BIT", "COLOR_ATTACHMENT_BIT"),
    lacks("pFormatConstraints-06399", *["DEPTH_STENCIL_ATTACHMENT_BIT"] * 2, format=vk.FORMAT_D32_SFLOAT),
    lacks("pFormatConstraints-06400", "INPUT_ATTACHMENT_BIT", "COLOR_ATTACHMENT_BIT"),
    lacks("attachmentFragmentShadingRate-06401", *["FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR"] * 2),
)
def test_constraints(gpu, kind="buffer", times=1, **changes):
    collection = gpu.vkCreateBufferCollectionFUCHSIA(collectionToken=4)
    for _ in range(times):
        constrain(gpu, collection, kind, **changes)
    gpu.vkGetBufferCollectionPropertiesFUCHSIA(collection)


LAST = twin(BUFFER_COUNT - 1, BUFFER_COUNT)
IMAGE = {"kind": "image"}


@rows(
    row("VkBufferCollectionBufferCreateInfoFUCHSIA-index-06388", index=LAST),
    row("VkBufferCollectionImageCreateInfoFUCHSIA-index-06391", index=LAST, given=IMAGE),
    row("VkMemoryAllocateInfo-buffer-06380", imported=BUFFER_COUNT),
    row("vkCreateBuffer-pNext-06387", size=512),
    row("vkCreateImage-pNext-06389", mipLevels=2, given=IMAGE | {"extent": (32, 32, 1)}),
    row("vkBindBufferMemory-buffer-06408", plain=True),
    row("VkBindBufferMemoryInfo-buffer-06408", plain=True, given={"second_form": True}),
    row("vkBindImageMemory-image-06392", plain=True, given=IMAGE),
)
def test_member(gpu, kind="buffer", index=0, imported=None, plain=False, second_form=False, **changes):
    collection = gpu.vkCreateBufferCollectionFUCHSIA(collectionToken=4)
    constrain(gpu, collection, kind)
    gpu.vkGetBufferCollectionPropertiesFUCHSIA(collection)
    resource = getattr(gpu, kind)(pNext=[SLOTS[kind](collection=collection, index=index)], **changes)
    source = vk.ImportMemoryBufferCollectionFUCHSIA(collection=collection, index=imported or index)
    memory = gpu.memory(resource, pNext=[] if plain else [source, *dedicated_to(resource)])
    if second_form:
        gpu.vkBindBufferMemory2([{"buffer": resource, "memory": memory}])
    else:
        gpu.bind(resource, memory)
