"""Memory that is dedicated to one resource."""

from ... import Findings, checks, current, show, tracks, vk
from ...api.driver import ask, blank
from ...knowledge.allocations import (
    ANDROID_BUFFER,
    HOST_POINTERS,
    LAID_OUT_BY_IMPORT,
    METAL_TEXTURE,
    OHOS_BUFFER,
    SIZED_BY_PLATFORM,
    dedicated_image,
    export_types,
    import_type,
)
from ...knowledge.requirements import requirements_of
from ...state import DeviceMemory

Dedication = vk.VkMemoryDedicatedAllocateInfo | vk.VkDedicatedAllocationMemoryAllocateInfoNV

ONE_RESOURCE = {
    vk.VkMemoryDedicatedAllocateInfo: "image-01432",
    vk.VkDedicatedAllocationMemoryAllocateInfoNV: "image-00649",
}
# Of those that are laid out by an import, the ones that can be exported too.
NATIVE_BUFFERS = ANDROID_BUFFER | OHOS_BUFFER


def _about_size(info: vk.VkMemoryAllocateInfo, relation: str, size: int, resource: object) -> str:
    return f"{show(info).allocationSize} {relation} the {size} bytes that {resource} requires"


@checks
def one_resource(dedication: Dedication) -> Findings:
    if dedication.raw.image and dedication.raw.buffer:
        yield ONE_RESOURCE[type(dedication)], f"{show(dedication).image} and {show(dedication).buffer} are both set"


@checks
def resource_takes_one_allocation(dedication: vk.VkMemoryDedicatedAllocateInfo) -> Findings:
    image, buffer = dedication.image, dedication.buffer
    if image and image.flags & vk.VK_IMAGE_CREATE_SPARSE_BINDING_BIT:
        yield "image-01434", f"{show(dedication).image} was created with VK_IMAGE_CREATE_SPARSE_BINDING_BIT"
    if image and image.flags & vk.VK_IMAGE_CREATE_DISJOINT_BIT:
        yield "image-01797", f"{show(dedication).image} was created with VK_IMAGE_CREATE_DISJOINT_BIT"
    if buffer and buffer.flags & vk.VK_BUFFER_CREATE_SPARSE_BINDING_BIT:
        yield "buffer-01436", f"{show(dedication).buffer} was created with VK_BUFFER_CREATE_SPARSE_BINDING_BIT"


@checks
def resource_expects_dedication(dedication: vk.VkDedicatedAllocationMemoryAllocateInfoNV) -> Findings:
    if dedication.image and not dedication.image.dedicated_nv:
        yield "image-00650", f"{show(dedication).image} was not created with dedicatedAllocation set to VK_TRUE"
    if dedication.buffer and not dedication.buffer.dedicated_nv:
        yield "buffer-00651", f"{show(dedication).buffer} was not created with dedicatedAllocation set to VK_TRUE"


@checks
def room_for_the_resource(info: vk.VkMemoryAllocateInfo) -> Findings:
    dedication = info.find(vk.VkMemoryDedicatedAllocateInfo)
    if not dedication or import_type(info) & (LAID_OUT_BY_IMPORT | SIZED_BY_PLATFORM):
        return
    image, buffer = dedication.image, dedication.buffer
    if (
        image
        and not export_types(info) & NATIVE_BUFFERS
        and info.allocationSize < (size := requirements_of(image).size)
    ):
        yield "VUID-VkMemoryDedicatedAllocateInfo-image-02964", _about_size(info, "is less than", size, image)
    if buffer and info.allocationSize < (size := requirements_of(buffer).size):
        yield "VUID-VkMemoryDedicatedAllocateInfo-buffer-02965", _about_size(info, "is less than", size, buffer)


@checks
def exact_size_for_legacy_dedication(info: vk.VkMemoryAllocateInfo) -> Findings:
    dedication = info.find(vk.VkDedicatedAllocationMemoryAllocateInfoNV)
    if not dedication or import_type(info) & SIZED_BY_PLATFORM:
        return
    for identifier, resource in (
        ("VUID-VkDedicatedAllocationMemoryAllocateInfoNV-image-00652", dedication.image),
        ("VUID-VkDedicatedAllocationMemoryAllocateInfoNV-buffer-00653", dedication.buffer),
    ):
        if resource and (size := requirements_of(resource).size) and info.allocationSize != size:
            yield identifier, _about_size(info, "is not", size, resource)


@checks
def exact_size_for_a_tensor(info: vk.VkMemoryAllocateInfo) -> Findings:
    if dedication := info.find(vk.VkMemoryDedicatedAllocateInfoTensorARM):
        question = blank(vk.VkTensorMemoryRequirementsInfoARM, tensor=dedication.tensor)
        answer = blank(vk.VkMemoryRequirements2)
        ask(vk.vkGetTensorMemoryRequirementsARM, current.device, question, answer)
        if info.allocationSize != answer.memoryRequirements.size:
            yield (
                "VUID-VkMemoryDedicatedAllocateInfoTensorARM-allocationSize-09710",
                _about_size(info, "is not", answer.memoryRequirements.size, dedication.tensor),
            )


@checks
def host_pointer_is_not_dedicated(info: vk.VkMemoryAllocateInfo) -> Findings:
    if not import_type(info) & HOST_POINTERS:
        return
    if (legacy := info.find(vk.VkDedicatedAllocationMemoryAllocateInfoNV)) and (legacy.image or legacy.buffer):
        yield "pNext-02805", f"{show(legacy)} names a resource, but an imported host pointer cannot be dedicated"
    if (dedication := info.find(vk.VkMemoryDedicatedAllocateInfo)) and (dedication.image or dedication.buffer):
        yield "pNext-02806", f"{show(dedication)} names a resource, but an imported host pointer cannot be dedicated"


@checks
def metal_texture_is_dedicated(info: vk.VkMemoryAllocateInfo) -> Findings:
    if import_type(info) != METAL_TEXTURE:
        return
    if not dedicated_image(info):
        yield (
            "pNext-10395",
            f"{show(info)} imports an MTLTexture, so a VkMemoryDedicatedAllocateInfo must name an image",
        )
    elif info.allocationSize:
        yield "pNext-10397", f"{show(info).allocationSize} must be 0, as an imported MTLTexture has its own size"


def _dedicate(memory: DeviceMemory, dedication: Dedication) -> None:
    if dedication.raw.image:
        memory.dedicated_to_image = True
        memory.dedicated = dedication.image
    elif dedication.raw.buffer:
        memory.dedicated_to_buffer = True
        memory.dedicated = dedication.buffer


@tracks
def dedicated(call: vk.vkAllocateMemory) -> None:
    memory, info = call.pMemory[0], call.pAllocateInfo
    if dedication := info.find(vk.VkMemoryDedicatedAllocateInfo):
        _dedicate(memory, dedication)
    if legacy := info.find(vk.VkDedicatedAllocationMemoryAllocateInfoNV):
        memory.dedicated_nv = bool(legacy.raw.image or legacy.raw.buffer)
        _dedicate(memory, legacy)
    if for_tensor := info.find(vk.VkMemoryDedicatedAllocateInfoTensorARM):
        memory.dedicated_to_tensor = True
        memory.dedicated = for_tensor.tensor
