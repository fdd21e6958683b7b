from tests.support import row, rows, twin, valid, vk

UNKNOWN, BUFFER, IMAGE = vk.OBJECT_TYPE_UNKNOWN, vk.OBJECT_TYPE_BUFFER, vk.OBJECT_TYPE_IMAGE
NAME, TAG = "vkSetDebugUtilsObjectNameEXT", "vkSetDebugUtilsObjectTagEXT"
MARK_NAME, MARK_TAG = "vkDebugMarkerSetObjectNameEXT", "vkDebugMarkerSetObjectTagEXT"
SURFACE = {"kind": vk.OBJECT_TYPE_SURFACE_KHR}
DISPLAY = {"kind": vk.OBJECT_TYPE_DISPLAY_KHR}
GPU = {"kind": vk.OBJECT_TYPE_PHYSICAL_DEVICE, "handle": lambda gpu: gpu.physical_device}


def buffer(gpu):
    return gpu.buffer()


def destroyed(gpu):
    gpu.destroy(doomed := gpu.buffer())
    return doomed


def display(gpu):
    return gpu.vkGetPhysicalDeviceDisplayPropertiesKHR()[0].display


def foreign(gpu):
    return gpu.another().buffer()


SURFACES = twin(lambda gpu: gpu.surface(), lambda gpu: gpu.another(new_instance=True).surface())
DISPLAYS = twin(display, lambda gpu: display(gpu.another(new_instance=True)))


@rows(
    row("pNameInfo-02587", kind=UNKNOWN, owners=NAME),
    row("pNameInfo-02588", handle=0, owners=NAME),
    row("VkDebugUtilsObjectNameInfoEXT-objectType-02590", handle=destroyed, owners=NAME),
    row("VkDebugUtilsObjectNameInfoEXT-objectType-02590", kind=IMAGE, owners=NAME),
    row("pNameInfo-07872", handle=SURFACES, given=SURFACE, owners=NAME),
    row("pNameInfo-07873", handle=DISPLAYS, given=DISPLAY, owners=NAME),
    row("pNameInfo-07874", handle=foreign, owners=NAME),
    row("VkDebugUtilsObjectTagInfoEXT-objectType-01908", kind=UNKNOWN, owners=TAG),
    row("VkDebugUtilsObjectTagInfoEXT-objectHandle-01910", handle=destroyed, owners=TAG),
    row("pNameInfo-07875", handle=SURFACES, given=SURFACE, owners=TAG),
    row("pNameInfo-07876", handle=DISPLAYS, given=DISPLAY, owners=TAG),
    row("pNameInfo-07877", handle=foreign, owners=TAG),
    valid("the instance", kind=vk.OBJECT_TYPE_INSTANCE, handle=lambda gpu: gpu.instance),
    valid("a handle of the loader", **GPU),
    valid("the device", kind=vk.OBJECT_TYPE_DEVICE, handle=lambda gpu: gpu.device),
    valid("a queue", kind=vk.OBJECT_TYPE_QUEUE, handle=lambda gpu: gpu.queue()),
    owners=(NAME, TAG),
    handle=buffer,
)
def test_annotation(gpu, owner, handle, kind=BUFFER):
    text = {"pObjectName": "it"} if owner == NAME else {"pTag": b"it"}
    gpu.call(owner, {"objectType": kind, "objectHandle": int(handle), **text})


@rows(row("VkDebugUtilsObjectNameInfoEXT-objectType-02589", kind=UNKNOWN, warning=True))
def test_name_of_a_stage(gpu, kind=vk.OBJECT_TYPE_SHADER_MODULE):
    gpu.compute_pipeline(stage__pNext=[vk.DebugUtilsObjectNameInfoEXT(objectType=kind, pObjectName="it")])


def markings(owner, structure, no_type, null, dead):
    owners = {owner: structure}
    yield row(no_type, kind=UNKNOWN, owners=owners)
    yield row(null, handle=0, owners=owners)
    yield row(dead, handle=destroyed, owners=owners)


@rows(
    *markings(MARK_NAME, "VkDebugMarkerObjectNameInfoEXT", "objectType-01490", "object-01491", "object-01492"),
    *markings(MARK_TAG, "VkDebugMarkerObjectTagInfoEXT", "objectType-01493", "object-01494", "object-01495"),
    valid("renumbered", kind=vk.DEBUG_REPORT_OBJECT_TYPE_SWAPCHAIN_KHR_EXT, handle=lambda gpu: gpu.swapchain()),
    valid("a handle of the loader", **GPU),
    owners=(MARK_NAME, MARK_TAG),
    handle=buffer,
)
def test_marking(gpu, owner, handle, kind=BUFFER):
    text = {"pObjectName": "it"} if owner == MARK_NAME else {"pTag": b"it"}
    gpu.call(owner, {"objectType": kind, "object": int(handle), **text})


@rows(
    row("objectType-02591", kind=UNKNOWN, owners="vkSubmitDebugUtilsMessageEXT"),
    row("objectType-01498", handle=destroyed, owners="vkDebugReportMessageEXT"),
    valid("a handle of the loader", **GPU),
    owners=("vkSubmitDebugUtilsMessageEXT", "vkDebugReportMessageEXT"),
    handle=buffer,
)
def test_message(gpu, owner, handle, kind=BUFFER):
    if owner == "vkDebugReportMessageEXT":
        gpu.call(owner, vk.DEBUG_REPORT_DEBUG_BIT_EXT, kind, int(handle), 0, 0, "test", "hello")
    else:
        data = {"pMessage": "hello", "pObjects": [{"objectType": kind, "objectHandle": int(handle)}]}
        severity, topic = vk.DEBUG_UTILS_MESSAGE_SEVERITY_VERBOSE_BIT_EXT, vk.DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT
        gpu.call(owner, severity, topic, data)


@rows(
    row("vkCreatePrivateDataSlot-privateData-04564", without="privateData", owners={"vkCreatePrivateDataSlot": ""}),
    row("objectHandle-04016", handle=foreign, owners="vkSetPrivateData"),
    row("objectHandle-04016", handle=SURFACES.valid, **SURFACE, owners="vkSetPrivateData"),
    row("objectHandle-04017", handle=destroyed, owners="vkSetPrivateData"),
    row("objectType-04018", handle=foreign, owners="vkGetPrivateData"),
    row("objectHandle-09498", kind=IMAGE, owners="vkGetPrivateData"),
    valid("the device", kind=vk.OBJECT_TYPE_DEVICE, handle=lambda gpu: gpu.device, owners="vkSetPrivateData"),
    handle=buffer,
)
def test_private_data(gpu, owner, handle, kind=BUFFER):
    slot = gpu.vkCreatePrivateDataSlot({})
    if owner != "vkCreatePrivateDataSlot":
        gpu.call(owner, objectType=kind, objectHandle=int(handle), privateDataSlot=slot)
