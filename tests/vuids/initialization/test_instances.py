import ctypes

from pyvalidation.tools import null_driver
from tests.support import Device, fires, pages, row, rows, twin, valid, vk
from tests.support.findings import listener

UTILS = "VK_EXT_debug_utils"
RESERVE, ASSIST = (
    vk.VALIDATION_FEATURE_ENABLE_GPU_ASSISTED_RESERVE_BINDING_SLOT_EXT,
    vk.VALIDATION_FEATURE_ENABLE_GPU_ASSISTED_EXT,
)


def chained(number, extension, structure, warning=False):
    return row(
        f"VkInstanceCreateInfo-pNext-{number}",
        extensions=twin([extension], []),
        given={"chain": structure},
        warning=warning,
    )


def setting(values):
    name = {"pLayerName": "VK_LAYER_other", "pSettingName": "sizes"}
    one = name | {"type": vk.LAYER_SETTING_TYPE_UINT64_EXT, "valueCount": 2}
    return lambda gpu: vk.LayerSettingsCreateInfoEXT(pSettings=[one | {"pValues": pages.at_edge(values)}])


def reporter(gpu):
    """It asks for no message, so its callback is never called."""
    return vk.DebugReportCallbackCreateInfoEXT(pfnCallback=listener.messenger_info().pfnUserCallback)


def direct_driver(gpu):
    entry = ctypes.cast(ctypes.CDLL(null_driver.LIBRARY).vk_icdGetInstanceProcAddr, ctypes.c_void_p).value
    mode = vk.DIRECT_DRIVER_LOADING_MODE_INCLUSIVE_LUNARG
    return vk.DirectDriverLoadingListLUNARG(mode=mode, pDrivers=[{"pfnGetInstanceProcAddr": entry}])


def metal(kind):
    return vk.ExportMetalObjectCreateInfoEXT(
        exportObjectType=getattr(vk, f"EXPORT_METAL_OBJECT_TYPE_METAL_{kind}_BIT_EXT")
    )


@rows(
    row(
        "vkCreateInstance-ppEnabledExtensionNames-01388",
        extensions=twin(["VK_KHR_surface", "VK_KHR_display"], ["VK_KHR_display"]),
        says="not enabled: VK_KHR_surface",
    ),
    row(
        "vkCreateInstance-ppEnabledExtensionNames-01388",
        version=twin(1 << 22 | 1 << 12, 1 << 22),
        given={"extensions": ["VK_KHR_external_fence_capabilities"]},
    ),
    row("VkApplicationInfo-apiVersion-04010", version=twin(0, 1)),
    row(
        "VkInstanceCreateInfo-flags-06559",
        extensions=twin(["VK_KHR_portability_enumeration"], []),
        given={"flags": 1},
        also="flags-parameter",
    ),
    chained("04925", "VK_EXT_debug_report", reporter),
    chained("09400", "VK_LUNARG_direct_driver_loading", direct_driver),
    chained("10242", "VK_EXT_layer_settings", vk.LayerSettingsCreateInfoEXT(), warning=True),
    chained("10243", "VK_EXT_validation_features", vk.ValidationFeaturesEXT(), warning=True),
    chained("10244", "VK_EXT_validation_flags", vk.ValidationFlagsEXT(pDisabledValidationChecks=[1])),
    row("VkInstanceCreateInfo-pNext-04926", ppEnabledExtensionNames=[]),
    row("VkInstanceCreateInfo-pNext-06779", chain=twin(metal("DEVICE"), metal("BUFFER"))),
    row(
        "VkValidationFeaturesEXT-pEnabledValidationFeatures-02967",
        chain=twin(
            *(vk.ValidationFeaturesEXT(pEnabledValidationFeatures=each) for each in ([RESERVE, ASSIST], [RESERVE]))
        ),
        given={"extensions": ["VK_EXT_validation_features"]},
    ),
    row(
        "VkLayerSettingEXT-valueCount-10070",
        chain=twin(setting(16), setting(8)),
        given={"extensions": ["VK_EXT_layer_settings"]},
    ),
    valid("no application info", pApplicationInfo=None),
)
def test_creation(gpu, extensions=(), version=1 << 22, chain=None, **changes):
    info = gpu.instance_info(ppEnabledExtensionNames=[UTILS, *extensions], pApplicationInfo__apiVersion=version)
    info["pNext"] += [] if chain is None else [chain]
    gpu.vkCreateInstance(info, **changes)


def destroy_for_good(gpu, handle):
    """The loader frees its own part whatever a layer does, so this call must not be stopped."""
    listener.forward = True
    try:
        gpu.destroy(handle)
    finally:
        listener.forward = False


@fires("vkDestroyDevice-device-05137", says="2 VkBuffer", device=Device(bare=True))
def test_device_with_children(gpu, broken):
    other = gpu.another()
    buffers = other.buffer(), other.buffer()
    other.queue()
    for buffer in () if broken else buffers:
        other.destroy(buffer)
    destroy_for_good(other, other.device)


@fires("vkDestroyInstance-instance-00629", says="1 VkDebugUtilsMessengerEXT", device=Device(bare=True))
def test_instance_with_children(gpu, broken):
    other = gpu.another(new_instance=True)
    other.destroy(other.device)
    if not broken:
        other.destroy(other.messenger)
    destroy_for_good(other, other.instance)
