from tests.support import row, rows, twin, valid, vk
from tests.support.findings import listener
from tests.vuids.resources.common import PLANE_0, PLANE_1, PLANE_2

DEVICE, QUEUE, BUFFER, TEXTURE, SURFACE, EVENT = (
    getattr(vk, f"EXPORT_METAL_OBJECT_TYPE_METAL_{name}_BIT_EXT")
    for name in ("DEVICE", "COMMAND_QUEUE", "BUFFER", "TEXTURE", "IOSURFACE", "SHARED_EVENT")
)
TWO_PLANES, THREE_PLANES = vk.FORMAT_G8_B8R8_2PLANE_420_UNORM, vk.FORMAT_G8_B8_R8_3PLANE_420_UNORM
OWNER = "VkExportMetalObjectsInfoEXT"


def announce(*types):
    return [vk.ExportMetalObjectCreateInfoEXT(exportObjectType=each) for each in types]


def export(gpu, *requests, **changes):
    gpu.vkExportMetalObjectsEXT(pMetalObjectsInfo={"pNext": list(requests)}, **changes)


@rows(row("VkMemoryAllocateInfo-pNext-06780", kind=twin(BUFFER, TEXTURE)))
def test_memory(gpu, kind):
    gpu.memory(pNext=announce(kind))


@rows(row("pNext-06791", types=[QUEUE]), row("pNext-06792", types=[DEVICE]), owners=OWNER)
def test_instance(gpu, owner, types=(DEVICE, QUEUE)):
    instance = gpu.vkCreateInstance(gpu.instance_info(pNext=announce(*types)))
    gpu.vkCreateDebugUtilsMessengerEXT(listener.messenger_info(), instance=instance)
    physical_device = gpu.vkEnumeratePhysicalDevices(instance=instance)[0]
    gpu.vkGetPhysicalDeviceQueueFamilyProperties(physicalDevice=physical_device)
    device = gpu.vkCreateDevice(gpu.device_info(), physicalDevice=physical_device)
    queue = vk.ExportMetalCommandQueueInfoEXT(queue=gpu.vkGetDeviceQueue(0, 0, device=device))
    export(gpu, vk.ExportMetalDeviceInfoEXT(), queue, device=device)


def announced(identifier, structure, member, builder, *types):
    """The type that counts comes last, behind any others."""
    given = {"structure": structure, "member": member, "builder": builder}
    return row(identifier, types=twin(types, types[:-1]), given=given)


@rows(
    announced("pNext-06793", "Buffer", "memory", "memory", BUFFER),
    announced("pNext-06795", "Texture", "image", "image", SURFACE, TEXTURE),
    announced("pNext-06796", "Texture", "imageView", "image_view", TEXTURE),
    announced("pNext-06797", "Texture", "bufferView", "buffer_view", TEXTURE),
    announced("pNext-06803", "IOSurface", "image", "image", TEXTURE, SURFACE),
    announced("pNext-06805", "SharedEvent", "semaphore", "semaphore", EVENT),
    announced("pNext-06806", "SharedEvent", "event", "event", EVENT),
    owners=OWNER,
)
def test_announcement(gpu, owner, structure, member, builder, types):
    members = {member: getattr(gpu, builder)(pNext=announce(*types))}
    export(
        gpu,
        getattr(vk, f"ExportMetal{structure}InfoEXT")(
            **members, **{"plane": PLANE_0} if structure == "Texture" else {}
        ),
    )


@rows(
    row("pNext-06794", sources=[]),
    row("pNext-06794", sources=["image", "imageView"]),
    row("pNext-06798", plane=vk.IMAGE_ASPECT_COLOR_BIT),
    row("pNext-06799", plane=PLANE_1),
    row("pNext-06800", plane=twin(PLANE_1, PLANE_2), given={"format": TWO_PLANES}),
    row("pNext-06801", plane=PLANE_1, given={"sources": ["imageView"]}),
    row("pNext-06802", plane=twin(PLANE_1, PLANE_2), given={"format": TWO_PLANES, "sources": ["imageView"]}),
    valid("a third plane", plane=PLANE_2, format=THREE_PLANES),
    owners=OWNER,
)
def test_texture(gpu, owner, sources=("image",), plane=PLANE_0, **changes):
    image, chain = gpu.bound_image(pNext=announce(TEXTURE), **changes), announce(TEXTURE)
    if changes:
        conversion = gpu.vkCreateSamplerYcbcrConversion(**changes)
        chain.append(vk.SamplerYcbcrConversionInfo(conversion=conversion))
    objects = {"image": image, "imageView": gpu.image_view(image, pNext=chain)}
    first = vk.ExportMetalTextureInfoEXT(image=image, plane=PLANE_0)
    export(gpu, first, vk.ExportMetalTextureInfoEXT(plane=plane, **{name: objects[name] for name in sources}))


@rows(row("pNext-06804", kinds=[]), row("pNext-06804", kinds=["event", "semaphore"]), owners=OWNER)
def test_shared_event(gpu, owner, kinds=("event",)):
    export(gpu, vk.ExportMetalSharedEventInfoEXT(**{kind: getattr(gpu, kind)(pNext=announce(EVENT)) for kind in kinds}))
