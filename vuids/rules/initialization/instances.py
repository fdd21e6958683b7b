"""Creating an instance."""

from ... import Findings, checks, show, tracks, vk
from ...api.inspection import readable
from ...knowledge.chains import each_chained
from ...knowledge.tolerance import tolerated

CHAINED_EXTENSIONS = (
    ("pNext-04925", vk.VkDebugReportCallbackCreateInfoEXT, "VK_EXT_debug_report"),
    ("pNext-04926", vk.VkDebugUtilsMessengerCreateInfoEXT, "VK_EXT_debug_utils"),
    ("pNext-09400", vk.VkDirectDriverLoadingListLUNARG, "VK_LUNARG_direct_driver_loading"),
    ("pNext-10242", vk.VkLayerSettingsCreateInfoEXT, "VK_EXT_layer_settings"),
    ("pNext-10243", vk.VkValidationFeaturesEXT, "VK_EXT_validation_features"),
    ("pNext-10244", vk.VkValidationFlagsEXT, "VK_EXT_validation_flags"),
)

METAL_EXPORTS = (
    vk.VK_EXPORT_METAL_OBJECT_TYPE_METAL_DEVICE_BIT_EXT,
    vk.VK_EXPORT_METAL_OBJECT_TYPE_METAL_COMMAND_QUEUE_BIT_EXT,
)

USERS_OF_THE_SLOT = (vk.VK_VALIDATION_FEATURE_ENABLE_GPU_ASSISTED_EXT, vk.VK_VALIDATION_FEATURE_ENABLE_DEBUG_PRINTF_EXT)

WIDE_SETTINGS = (
    vk.VK_LAYER_SETTING_TYPE_INT64_EXT,
    vk.VK_LAYER_SETTING_TYPE_UINT64_EXT,
    vk.VK_LAYER_SETTING_TYPE_FLOAT64_EXT,
    vk.VK_LAYER_SETTING_TYPE_STRING_EXT,
)


@checks
def api_version(info: vk.VkApplicationInfo) -> Findings:
    if 0 < info.apiVersion < vk.VK_API_VERSION_1_0:
        yield (
            "apiVersion-04010",
            f"{show(info).apiVersion} is below VK_API_VERSION_1_0. Was it made with VK_MAKE_API_VERSION?",
        )


@checks
def extensions_of_structures(info: vk.VkInstanceCreateInfo) -> Findings:
    enabled = info.ppEnabledExtensionNames
    portability = info.raw.flags & vk.VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR
    if portability and "VK_KHR_portability_enumeration" not in enabled:
        yield "flags-06559", f"{show(info).flags} needs VK_KHR_portability_enumeration in ppEnabledExtensionNames"
    for identifier, structure, extension in CHAINED_EXTENSIONS:
        if extension not in enabled and (chained := info.find(structure)):
            yield identifier, tolerated(identifier, f"{show(chained)} needs {extension} in ppEnabledExtensionNames")


@checks
def metal_exports(info: vk.VkInstanceCreateInfo) -> Findings:
    for export in each_chained(info, vk.VkExportMetalObjectCreateInfoEXT):
        if export.raw.exportObjectType not in METAL_EXPORTS:
            yield "pNext-06779", f"{show(export).exportObjectType} must be that of a Metal device or command queue"


@checks
def reserved_binding_slot(info: vk.VkValidationFeaturesEXT) -> Findings:
    enabled = info.pEnabledValidationFeatures
    is_used = any(feature in USERS_OF_THE_SLOT for feature in enabled)
    if vk.VK_VALIDATION_FEATURE_ENABLE_GPU_ASSISTED_RESERVE_BINDING_SLOT_EXT in enabled and not is_used:
        yield (
            "pEnabledValidationFeatures-02967",
            f"{show(info).pEnabledValidationFeatures!s} reserves a binding slot, but enables neither GPU-assisted "
            "validation nor debug printf",
        )


@checks
def setting_values(setting: vk.VkLayerSettingEXT) -> Findings:
    size = setting.valueCount * (8 if setting.type in WIDE_SETTINGS else 4)
    if size and not readable(setting.raw.pValues, size):
        yield (
            "valueCount-10070",
            f"{show(setting).pValues} does not point to {setting.valueCount} readable values of {show(setting).type}",
        )


@tracks
def instance_created(call: vk.vkCreateInstance) -> None:
    if application := call.pCreateInfo.pApplicationInfo:
        call.pInstance[0].api_version = application.apiVersion
