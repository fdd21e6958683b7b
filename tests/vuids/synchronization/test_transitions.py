from tests.support import row, rows, twin, valid, vk
from tests.support.builders import encoding_profile
from tests.vuids.synchronization.barriers import GENERAL, IMAGE_BARRIERS
from tests.vuids.synchronization.transitions import ON_HOST, UNDEFINED, image_for, transition

# A layout, the usage that is given and then taken away, any other that it needs, and its statement
NEEDS = """
    COLOR_ATTACHMENT_OPTIMAL COLOR_ATTACHMENT_BIT - oldLayout-01208
    DEPTH_STENCIL_ATTACHMENT_OPTIMAL DEPTH_STENCIL_ATTACHMENT_BIT - oldLayout-01209
    DEPTH_STENCIL_READ_ONLY_OPTIMAL DEPTH_STENCIL_ATTACHMENT_BIT - oldLayout-01210
    SHADER_READ_ONLY_OPTIMAL INPUT_ATTACHMENT_BIT - oldLayout-01211
    TRANSFER_SRC_OPTIMAL TRANSFER_SRC_BIT - oldLayout-01212
    TRANSFER_DST_OPTIMAL TRANSFER_DST_BIT - oldLayout-01213
    DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL DEPTH_STENCIL_ATTACHMENT_BIT - oldLayout-01658
    DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL DEPTH_STENCIL_ATTACHMENT_BIT - oldLayout-01659
    DEPTH_READ_ONLY_OPTIMAL SAMPLED_BIT - srcQueueFamilyIndex-04065
    DEPTH_ATTACHMENT_OPTIMAL DEPTH_STENCIL_ATTACHMENT_BIT - srcQueueFamilyIndex-04066
    STENCIL_READ_ONLY_OPTIMAL INPUT_ATTACHMENT_BIT - srcQueueFamilyIndex-04067
    STENCIL_ATTACHMENT_OPTIMAL DEPTH_STENCIL_ATTACHMENT_BIT - srcQueueFamilyIndex-04068
    ATTACHMENT_OPTIMAL COLOR_ATTACHMENT_BIT - srcQueueFamilyIndex-03938
    READ_ONLY_OPTIMAL SAMPLED_BIT - srcQueueFamilyIndex-03939
    FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR - oldLayout-02088
    VIDEO_DECODE_SRC_KHR VIDEO_DECODE_SRC_BIT_KHR - srcQueueFamilyIndex-07120
    VIDEO_DECODE_DST_KHR VIDEO_DECODE_DST_BIT_KHR - srcQueueFamilyIndex-07121
    VIDEO_DECODE_DPB_KHR VIDEO_DECODE_DPB_BIT_KHR VIDEO_DECODE_DST_BIT_KHR srcQueueFamilyIndex-07122
    VIDEO_ENCODE_SRC_KHR VIDEO_ENCODE_SRC_BIT_KHR - srcQueueFamilyIndex-07123
    VIDEO_ENCODE_DST_KHR VIDEO_ENCODE_DST_BIT_KHR - srcQueueFamilyIndex-07124
    VIDEO_ENCODE_DPB_KHR VIDEO_ENCODE_DPB_BIT_KHR - srcQueueFamilyIndex-07125
    VIDEO_ENCODE_QUANTIZATION_MAP_KHR VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR - srcQueueFamilyIndex-10287
    ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT ATTACHMENT_FEEDBACK_LOOP_BIT_EXT COLOR_ATTACHMENT_BIT,SAMPLED_BIT \
        srcQueueFamilyIndex-07006
    RENDERING_LOCAL_READ INPUT_ATTACHMENT_BIT COLOR_ATTACHMENT_BIT srcQueueFamilyIndex-09550
"""
# Those that the null driver can give on the host
ON_HOST_LAYOUTS = ("01208", "01209", "01211", "01212", "01213")
UNLISTED = "newLayout-09057"
ZEROED, LOCAL_READ = vk.IMAGE_LAYOUT_ZERO_INITIALIZED_EXT, vk.IMAGE_LAYOUT_RENDERING_LOCAL_READ
TARGET = vk.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL
FEEDBACK_LOOP = vk.IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT
EVERY_USE = 0x1F | vk.IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT
DEPTH, STENCIL = vk.IMAGE_ASPECT_DEPTH_BIT, vk.IMAGE_ASPECT_STENCIL_BIT
DEPTH_STENCIL = {"format": vk.FORMAT_D24_UNORM_S8_UINT, "usage": vk.IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT}


def usage_rows(name, usage, further, identifier):
    layout, needed = getattr(vk, f"IMAGE_LAYOUT_{name}"), getattr(vk, f"IMAGE_USAGE_{usage}")
    base = sum(getattr(vk, f"IMAGE_USAGE_{each}") for each in further.split(",") if each != "-")
    base = base or (vk.IMAGE_USAGE_SAMPLED_BIT if "TRANSFER" in name else vk.IMAGE_USAGE_TRANSFER_DST_BIT)
    given = {"newLayout": layout}
    if "DEPTH" in name or "STENCIL" in name:
        given["format"] = vk.FORMAT_S8_UINT if name.startswith("STENCIL") else vk.FORMAT_D16_UNORM
    on_device = IMAGE_BARRIERS + [ON_HOST] * identifier.endswith(ON_HOST_LAYOUTS)
    yield row(identifier, usage=twin(base | needed, base), given=given, owners=on_device)
    if ON_HOST not in on_device:
        given = given | {"usage": base, "newLayout": GENERAL}
        yield row(identifier, newLayout=layout, given=given, also=UNLISTED, owners=ON_HOST)


@rows(*(each for line in NEEDS.strip().splitlines() for each in usage_rows(*line.split())))
def test_usage(gpu, owner, newLayout, **image):
    is_map = image["usage"] & vk.IMAGE_USAGE_VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR
    if is_map or image["usage"] & vk.IMAGE_USAGE_VIDEO_ENCODE_DPB_BIT_KHR:
        image["pNext"] = [vk.VideoProfileListInfoKHR(pProfiles=[encoding_profile()])]
        image["format"] = vk.FORMAT_R8_UNORM if is_map else vk.FORMAT_G8_B8R8_2PLANE_420_UNORM
    elif image["usage"] & 0xFC00:
        image["flags"] = vk.IMAGE_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR
    transition(gpu, owner, image_for(gpu, owner, **image), newLayout=newLayout)


def gated(identifier, feature, member, layout):
    """Where a device without the feature also lacks the command or the layout, those are reported too."""
    yield row(identifier, without=feature, given={member: layout}, owners="VkImageMemoryBarrier")
    if feature != "synchronization2":
        yield row(identifier, without=feature, given={member: layout}, owners="VkImageMemoryBarrier2")
    else:
        also = "vkCmdPipelineBarrier2-synchronization2-03848"
        yield row(identifier, without=feature, given={member: layout}, also=also, owners="VkImageMemoryBarrier2")
    if layout != ZEROED:
        also = UNLISTED if member == "newLayout" else "oldLayout-09230"
        yield row(identifier, **{member: layout}, given={"without": feature, "used": True}, also=also, owners=ON_HOST)


ALL_OWNERS = [*IMAGE_BARRIERS, ON_HOST]
ZEROED_IMAGE = {"initialLayout": ZEROED, "mipLevels": 2}
DIRECT3D = {"pNext": [vk.ExternalMemoryImageCreateInfo(handleTypes=vk.EXTERNAL_MEMORY_HANDLE_TYPE_D3D11_TEXTURE_BIT)]}
RELEASED = {"image": DIRECT3D, "srcQueueFamilyIndex": 0, "dstQueueFamilyIndex": vk.QUEUE_FAMILY_EXTERNAL}
ACQUIRED = {"image": DIRECT3D, "srcQueueFamilyIndex": vk.QUEUE_FAMILY_EXTERNAL, "dstQueueFamilyIndex": 0}
UNUSABLE = {"oldLayout": vk.IMAGE_LAYOUT_VIDEO_DECODE_SRC_KHR, "newLayout": vk.IMAGE_LAYOUT_VIDEO_DECODE_SRC_KHR}


def one_aspect(identifier, layout, valid_aspect, broken_aspect):
    given = {"image": DEPTH_STENCIL, "newLayout": layout}
    part = twin({"aspectMask": valid_aspect}, {"aspectMask": broken_aspect})
    yield row(identifier, part=part, given=given, owners=IMAGE_BARRIERS)
    given = {"image": DEPTH_STENCIL, "part": part.broken}
    yield row(identifier, newLayout=layout, given=given, also=UNLISTED, owners=ON_HOST)


@rows(
    *gated("synchronization2-07793", "synchronization2", "oldLayout", vk.IMAGE_LAYOUT_ATTACHMENT_OPTIMAL),
    *gated("synchronization2-07794", "synchronization2", "newLayout", vk.IMAGE_LAYOUT_READ_ONLY_OPTIMAL),
    *gated("dynamicRenderingLocalRead-09551", "dynamicRenderingLocalRead", "oldLayout", LOCAL_READ),
    *gated("dynamicRenderingLocalRead-09552", "dynamicRenderingLocalRead", "newLayout", LOCAL_READ),
    *gated("attachmentFeedbackLoopLayout-07313", "attachmentFeedbackLoopLayout", "newLayout", FEEDBACK_LOOP),
    row("oldLayout-10767", oldLayout=ZEROED, given={"without": "zeroInitializeDeviceMemory", "used": True}),
    row("oldLayout-10768", part=twin({"levelCount": 2}, {}), given={"image": ZEROED_IMAGE, "oldLayout": ZEROED}),
    *one_aspect("aspectMask-08702", vk.IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL, STENCIL, DEPTH),
    *one_aspect("aspectMask-08703", vk.IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL, DEPTH, DEPTH | STENCIL),
    row("newLayout-01198", newLayout=vk.IMAGE_LAYOUT_PREINITIALIZED, owners=IMAGE_BARRIERS),
    row("newLayout-01198", without="synchronization2", given={"newLayout": UNDEFINED}, owners="VkImageMemoryBarrier"),
    valid("ignored", **UNUSABLE, owners=IMAGE_BARRIERS),
    row(
        "srcStageMask-03855",
        oldLayout=TARGET,
        given={"srcStageMask": vk.PIPELINE_STAGE_HOST_BIT},
        owners="VkImageMemoryBarrier2",
    ),
    row("dstQueueFamilyIndex-12331", newLayout=TARGET, given=RELEASED, owners="VkImageMemoryBarrier"),
    row("srcQueueFamilyIndex-12332", oldLayout=TARGET, given=ACQUIRED, owners="VkImageMemoryBarrier"),
    row("image-09055", image={"owner": ""}, owners=ON_HOST),
    row("oldLayout-09230", oldLayout=twin(TARGET, LOCAL_READ), given={"used": True}, owners=ON_HOST),
    row("newLayout-09057", newLayout=twin(TARGET, LOCAL_READ), owners=ON_HOST),
    owners=ALL_OWNERS,
)
def test_layouts(gpu, owner, image=None, used=False, **changes):
    info = {"owner": owner, "usage": EVERY_USE} | (image or {})
    if used:  # so that the layer cannot tell which layout it is in
        info["flags"] = vk.IMAGE_CREATE_ALIAS_BIT
    image = image_for(gpu, bound="pNext" not in info, **info)
    if "pNext" in info:
        export = vk.ExportMemoryAllocateInfo(handleTypes=vk.EXTERNAL_MEMORY_HANDLE_TYPE_D3D11_TEXTURE_BIT)
        gpu.bind(image, gpu.memory(image, pNext=[export, vk.MemoryDedicatedAllocateInfo(image=image)]))
    if used:
        transition(gpu, owner, image, newLayout=TARGET)
    transition(gpu, owner, image, **changes)
