from tests.support import Device, pages, row, rows, twin, vk

from .scenes import SIZE, older_structure, structure, tensor, tensor_view

STRUCTURE = "VkAccelerationStructureCaptureDescriptorDataInfoEXT"
STRUCTURE_FLAG = vk.ACCELERATION_STRUCTURE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
TENSOR_FLAG = vk.TENSOR_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_ARM
IMAGE_FLAG = vk.IMAGE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
GROUP = {"device": Device(group=True)}


def replayable(gpu, resource):
    flags = vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT | vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT
    return gpu.memory(resource, pNext=[vk.MemoryAllocateFlagsInfo(flags=flags)])


def bound(gpu, resource):
    return gpu.bind(resource, replayable(gpu, resource)) if resource.info.flags else gpu.bind(resource)


def made(gpu, kind, on):
    """The member of the command's structure, with an object that has the flag or not."""
    if kind == "Buffer":
        return {"buffer": gpu.buffer(flags=on * vk.BUFFER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT)}
    if kind == "Image":
        return {"image": gpu.image(flags=on * IMAGE_FLAG)}
    if kind == "ImageView":
        flags = on * vk.IMAGE_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
        return {"imageView": gpu.image_view(bound(gpu, gpu.image(flags=on * IMAGE_FLAG)), flags=flags)}
    if kind == "Sampler":
        return {"sampler": gpu.sampler(flags=on * vk.SAMPLER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT)}
    if kind == "AccelerationStructure":
        return {"accelerationStructure": structure(gpu, createFlags=on * STRUCTURE_FLAG)}
    whole = tensor(gpu, memory=replayable(gpu, None), flags=TENSOR_FLAG) if on else tensor(gpu)
    flags = on * vk.TENSOR_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_ARM
    return {"tensor": whole} if kind == "Tensor" else {"tensorView": tensor_view(gpu, whole, flags=flags)}


def of(kind, *, disabled, no_room, group, unflagged):
    vendor = "ARM" if "Tensor" in kind else "EXT"
    command, given = f"vkGet{kind}OpaqueCaptureDescriptorData{vendor}", {"kind": kind}
    return (
        row(disabled, without="descriptorBufferCaptureReplay", flagged=False, given=given, owners=command),
        row(no_room, room=SIZE - 1, given=given, owners=command),
        row(group, without="bufferDeviceAddressMultiDevice", given=given | GROUP, owners=command),
        row(unflagged, flagged=False, given=given, owners={command: f"Vk{kind}CaptureDescriptorDataInfo{vendor}"}),
    )


@rows(
    *of("Buffer", disabled="None-08072", no_room="pData-08073", group="device-08074", unflagged="buffer-08075"),
    *of("Image", disabled="None-08076", no_room="pData-08077", group="device-08078", unflagged="image-08079"),
    *of("ImageView", disabled="None-08080", no_room="pData-08081", group="device-08082", unflagged="imageView-08083"),
    *of("Sampler", disabled="None-08084", no_room="pData-08085", group="device-08086", unflagged="sampler-08087"),
    *of(
        "AccelerationStructure",
        disabled="None-08088",
        no_room="pData-08089",
        group="device-08090",
        unflagged="accelerationStructure-08091",
    ),
    *of(
        "Tensor",
        disabled="descriptorBufferCaptureReplay-09702",
        no_room="pData-09703",
        group="device-09704",
        unflagged="tensor-09705",
    ),
    *of(
        "TensorView",
        disabled="descriptorBufferCaptureReplay-09706",
        no_room="pData-09707",
        group="device-09708",
        unflagged="tensorView-09709",
    ),
)
def test_capture(gpu, owner, kind, flagged=True, room=SIZE):
    gpu.call(owner, pInfo=made(gpu, kind, flagged), pData=pages.at_edge(room))


@rows(
    row("accelerationStructureNV-08092", older=twin(STRUCTURE_FLAG, 0)),
    row("accelerationStructure-08093", newer=True, given={"older": STRUCTURE_FLAG}),
    owners=STRUCTURE,
)
def test_older_structure(gpu, owner, older, newer=False):
    info = made(gpu, "AccelerationStructure", True) if newer else {}
    info["accelerationStructureNV"] = older_structure(gpu, older)
    gpu.vkGetAccelerationStructureOpaqueCaptureDescriptorDataEXT(pInfo=info, pData=gpu.pin(bytes(SIZE)))


@rows(
    row("descriptorHeapCaptureReplay-11282", without="descriptorHeapCaptureReplay"),
    row("size-11283", size=SIZE + 1),
    row("device-11284", without="bufferDeviceAddressMultiDevice", given=GROUP),
    row("pImages-11285", flags=0),
    owners="vkGetImageOpaqueCaptureDataEXT",
)
def test_image_for_heaps(gpu, owner, size=SIZE, flags=vk.IMAGE_CREATE_DESCRIPTOR_HEAP_CAPTURE_REPLAY_BIT_EXT):
    data = {"address": gpu.pin(bytes(2 * SIZE)), "size": size}
    gpu.call(owner, pImages=[gpu.image(flags=flags)], pDatas=[data])
