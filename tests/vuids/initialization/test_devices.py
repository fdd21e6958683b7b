from tests.support import Device, Family, limits, row, rows, twin, valid, vk

OLD = Device(api=(1, 0), bare=True)
VULKAN_1_0 = Device(bare=True, limits={"apiVersion": 1 << 22})
AMD_HEIGHT = "VK_AMD_negative_viewport_height"


def create(gpu, extensions=(), **changes):
    info = {"pQueueCreateInfos": [{"pQueuePriorities": [1.0]}], "ppEnabledExtensionNames": list(extensions)}
    gpu.vkGetPhysicalDeviceQueueFamilyProperties()
    return gpu.vkCreateDevice(info, **changes)


def having(name, **members):
    return getattr(vk, f"PhysicalDevice{name}")(**members)


def replaced(number, version, part):
    summary = having(f"Vulkan{version}Features")
    return row(f"pNext-{number}", pNext=twin([summary], [summary, having(f"{part}Features")]))


def promoted(number, extension, version, feature, **others):
    on, off = ([having(f"Vulkan{version}Features", **{feature: value}, **others)] for value in (1, 0))
    return row(f"ppEnabledExtensionNames-{number}", pNext=twin(on, off), given={"extensions": [extension]})


def exclusive(identifier, structure, rate):
    first = having(structure, **{identifier.partition("-")[0]: 1})
    second = having("FragmentShadingRateFeaturesKHR", **{f"{rate}FragmentShadingRate": 1})
    return row(identifier, pNext=twin([first], [first, second]))


def dependent(identifier, structure, feature, basis, elsewhere=None):
    alone = having(structure, **{feature: 1})
    both = [alone, having(elsewhere, **{basis: 1})] if elsewhere else [having(structure, **{feature: 1, basis: 1})]
    return row(identifier, pNext=twin(both, [alone]))


def lacking(name):
    return Device(bare=True, limits={name: 0})


REPLAY = "rayTracingPipelineShaderGroupHandleCaptureReplay"
ROBUST = {"pEnabledFeatures": {"robustBufferAccess": 1}}


@rows(
    row(
        "vkCreateDevice-ppEnabledExtensionNames-01387",
        extensions=twin(
            ["VK_KHR_pipeline_library", "VK_EXT_graphics_pipeline_library"], ["VK_EXT_graphics_pipeline_library"]
        ),
    ),
    row(
        "vkCreateDevice-ppEnabledExtensionNames-01387",
        device=twin(Device(bare=True, enable="VK_KHR_surface"), Device(bare=True)),
        given={"extensions": ["VK_KHR_swapchain"]},
    ),
    row("vkCreateDevice-ppEnabledExtensionNames-01387", device=OLD, given={"extensions": ["VK_KHR_multiview"]}),
    row(
        "vkCreateDevice-ppEnabledExtensionNames-01387",
        device=VULKAN_1_0,
        given={"extensions": ["VK_KHR_dedicated_allocation"]},
    ),
    valid("a version that only the instance has", device=VULKAN_1_0, extensions=["VK_KHR_multiview"]),
    row("pNext-00373", pEnabledFeatures={}, given={"pNext": [having("Features2")]}),
    replaced("02829", 11, "Multiview"),
    replaced("02830", 12, "TimelineSemaphore"),
    replaced("06532", 13, "Synchronization2"),
    replaced("10360", 14, "Maintenance5"),
    promoted("04476", "VK_KHR_shader_draw_parameters", 11, "shaderDrawParameters"),
    promoted("02831", "VK_KHR_draw_indirect_count", 12, "drawIndirectCount"),
    promoted("02832", "VK_KHR_sampler_mirror_clamp_to_edge", 12, "samplerMirrorClampToEdge"),
    promoted("02833", "VK_EXT_descriptor_indexing", 12, "descriptorIndexing"),
    promoted("02834", "VK_EXT_sampler_filter_minmax", 12, "samplerFilterMinmax"),
    promoted("02835", "VK_EXT_shader_viewport_index_layer", 12, "shaderOutputLayer", shaderOutputViewportIndex=1),
    promoted("02835", "VK_EXT_shader_viewport_index_layer", 12, "shaderOutputViewportIndex", shaderOutputLayer=1),
    promoted("10858", "VK_KHR_push_descriptor", 14, "pushDescriptor"),
    row(
        "ppEnabledExtensionNames-01840", device=twin(VULKAN_1_0, Device(bare=True)), given={"extensions": [AMD_HEIGHT]}
    ),
    row("ppEnabledExtensionNames-00374", extensions=[AMD_HEIGHT, "VK_KHR_maintenance1"], given={"device": VULKAN_1_0}),
    row("ppEnabledExtensionNames-03328", extensions=["VK_KHR_buffer_device_address", "VK_EXT_buffer_device_address"]),
    row(
        "pNext-04748",
        pNext=[having("Vulkan12Features", bufferDeviceAddress=1)],
        given={"extensions": ["VK_EXT_buffer_device_address"]},
    ),
    row(
        "pProperties-04451",
        extensions=twin(["VK_KHR_portability_subset"], []),
        given={"device": Device(bare=True, enable="VK_KHR_portability_subset")},
    ),
    row(
        "None-08095",
        pNext=[having("DescriptorBufferFeaturesEXT", descriptorBuffer=1)],
        given={"extensions": ["VK_AMD_shader_fragment_mask"]},
    ),
    exclusive("shadingRateImage-04478", "ShadingRateImageFeaturesNV", "pipeline"),
    exclusive("shadingRateImage-04479", "ShadingRateImageFeaturesNV", "primitive"),
    exclusive("shadingRateImage-04480", "ShadingRateImageFeaturesNV", "attachment"),
    exclusive("fragmentDensityMap-04481", "FragmentDensityMapFeaturesEXT", "pipeline"),
    exclusive("fragmentDensityMap-04482", "FragmentDensityMapFeaturesEXT", "primitive"),
    exclusive("fragmentDensityMap-04483", "FragmentDensityMapFeaturesEXT", "attachment"),
    dependent("None-04896", "ShaderImageAtomicInt64FeaturesEXT", "sparseImageInt64Atomics", "shaderImageInt64Atomics"),
    dependent("None-04897", "ShaderAtomicFloatFeaturesEXT", "sparseImageFloat32Atomics", "shaderImageFloat32Atomics"),
    dependent(
        "None-04898", "ShaderAtomicFloatFeaturesEXT", "sparseImageFloat32AtomicAdd", "shaderImageFloat32AtomicAdd"
    ),
    dependent(
        "sparseImageFloat32AtomicMinMax-04975",
        "ShaderAtomicFloat2FeaturesEXT",
        "sparseImageFloat32AtomicMinMax",
        "shaderImageFloat32AtomicMinMax",
    ),
    dependent(
        "VkPhysicalDeviceVariablePointersFeatures-variablePointers-01431",
        "VariablePointersFeatures",
        "variablePointers",
        "variablePointersStorageBuffer",
    ),
    dependent(
        "VkPhysicalDeviceMultiviewFeatures-multiviewGeometryShader-00580",
        "MultiviewFeatures",
        "multiviewGeometryShader",
        "multiview",
    ),
    dependent(
        "VkPhysicalDeviceMultiviewFeatures-multiviewTessellationShader-00581",
        "MultiviewFeatures",
        "multiviewTessellationShader",
        "multiview",
    ),
    dependent(
        "VkPhysicalDeviceMeshShaderFeaturesEXT-multiviewMeshShader-07032",
        "MeshShaderFeaturesEXT",
        "multiviewMeshShader",
        "multiview",
        "Vulkan11Features",
    ),
    dependent(
        "VkPhysicalDeviceMeshShaderFeaturesEXT-primitiveFragmentShadingRateMeshShader-07033",
        "MeshShaderFeaturesEXT",
        "primitiveFragmentShadingRateMeshShader",
        "primitiveFragmentShadingRate",
        "FragmentShadingRateFeaturesKHR",
    ),
    dependent(
        f"VkPhysicalDeviceRayTracingPipelineFeaturesKHR-{REPLAY}Mixed-03575",
        "RayTracingPipelineFeaturesKHR",
        f"{REPLAY}Mixed",
        REPLAY,
    ),
    row(
        "VkPhysicalDeviceRobustness2FeaturesKHR-robustBufferAccess2-04000",
        pEnabledFeatures=twin({"robustBufferAccess": 1}, {}),
        given={"pNext": [having("Robustness2FeaturesKHR", robustBufferAccess2=1)]},
    ),
    row(
        "robustBufferAccess-10247",
        device=lacking("robustBufferAccessUpdateAfterBind"),
        given=ROBUST | {"pNext": [having("Vulkan12Features", descriptorBindingStorageTexelBufferUpdateAfterBind=1)]},
    ),
    row("enabledLayerCount-12384", enabledLayerCount=1, warning=True),
    row(
        "ppEnabledLayerNames-12385",
        ppEnabledLayerNames=["VK_LAYER_any"],
        also="enabledLayerCount-12384",
        warning=True,
    ),
    valid("an empty array of layers passes", ppEnabledLayerNames=[]),
    row(
        "VkDevicePipelineBinaryInternalCacheControlKHR-disableInternalCache-09602",
        device=lacking("pipelineBinaryInternalCacheControl"),
        given={"pNext": [vk.DevicePipelineBinaryInternalCacheControlKHR(disableInternalCache=1)]},
    ),
    owners="VkDeviceCreateInfo",
    device=Device(bare=True),
)
def test_features_and_extensions(gpu, owner, **changes):
    create(gpu, **changes)


SPLIT = Device(bare=True, steer=lambda driver: driver.split_group())


@rows(
    row("pPhysicalDevices-00375", members=[0, 0]),
    row("pPhysicalDevices-00376", device=SPLIT),
    row("physicalDeviceCount-00377", members=twin([0], [1])),
    valid("no members", members=[]),
    owners="VkDeviceGroupDeviceCreateInfo",
    device=Device(bare=True),
)
def test_group(gpu, owner, members=(0, 1)):
    gpu.vkEnumeratePhysicalDeviceGroups()
    create(gpu, pNext=[vk.DeviceGroupDeviceCreateInfo(pPhysicalDevices=[gpu.physical_devices[i] for i in members])])


PROTECTED = vk.DEVICE_QUEUE_CREATE_PROTECTED_BIT
WITH_PROTECTION = [having("ProtectedMemoryFeatures", protectedMemory=1)]
HIGH = [vk.DeviceQueueGlobalPriorityCreateInfo(globalPriority=vk.QUEUE_GLOBAL_PRIORITY_HIGH)]
MEDIUM = [vk.DeviceQueueGlobalPriorityCreateInfo(globalPriority=vk.QUEUE_GLOBAL_PRIORITY_MEDIUM)]


def queues(count=1, **members):
    return {"pQueuePriorities": [0.5] * count} | members


def cores(count=1):
    return [vk.DeviceQueueShaderCoreControlCreateInfoARM(shaderCoreCount=count)]


@rows(
    row(
        "queueFamilyIndex-00381",
        first=twin(queues(queueFamilyIndex=len(Family) - 1), queues(queueFamilyIndex=len(Family))),
    ),
    row("queueCount-00382", first=twin(queues(4), queues(5))),
    row("pQueuePriorities-00383", first=twin({"pQueuePriorities": [0.0, 1.0]}, {"pQueuePriorities": [0.0, 1.5]})),
    row("pQueuePriorities-00383", first={"pQueuePriorities": [float("nan")]}),
    row("flags-02861", pNext=twin(WITH_PROTECTION, []), given={"first": queues(flags=PROTECTED)}),
    row("flags-06449", first=queues(flags=PROTECTED, queueFamilyIndex=Family.COMPUTE)),
    row(
        "internallySynchronizedQueues-12348",
        pNext=twin([having("InternallySynchronizedQueuesFeaturesKHR", internallySynchronizedQueues=1)], []),
        given={
            "first": queues(flags=vk.DEVICE_QUEUE_CREATE_INTERNALLY_SYNCHRONIZED_BIT_KHR),
            "extensions": ["VK_KHR_internally_synchronized_queues"],
        },
    ),
    row("VkDeviceCreateInfo-queueFamilyIndex-02802", second=twin(queues(flags=PROTECTED), queues())),
    row(
        "VkDeviceCreateInfo-pQueueCreateInfos-06755",
        second=twin(queues(3, flags=PROTECTED), queues(4, flags=PROTECTED)),
    ),
    row(
        "VkDeviceCreateInfo-pQueueCreateInfos-06654",
        second=twin(queues(flags=PROTECTED, pNext=MEDIUM), queues(flags=PROTECTED, pNext=HIGH)),
    ),
    row("VkDeviceCreateInfo-None-10778", device=lacking("maintenance9"), given={"first": {}}),
    row("VkDeviceCreateInfo-pNext-09396", first=queues(pNext=cores()), given={"pNext": cores()}),
    row("VkDeviceCreateInfo-pNext-09397", device=lacking("schedulingControlsFlags"), given={"pNext": cores()}),
    row("pNext-09398", device=lacking("schedulingControlsFlags"), given={"first": queues(pNext=cores())}),
    row("VkDeviceQueueShaderCoreControlCreateInfoARM-shaderCoreCount-09399", pNext=twin(cores(1), cores(0))),
    row(
        "VkDeviceQueueShaderCoreControlCreateInfoARM-shaderCoreCount-09399",
        pNext=twin(cores(limits.shaderCoreCount), cores(limits.shaderCoreCount + 1)),
    ),
    owners="VkDeviceQueueCreateInfo",
    device=Device(bare=True),
    first=queues(),
    pNext=WITH_PROTECTION,
)
def test_queue_requests(gpu, owner, first, pNext, second=None, extensions=()):
    create(gpu, extensions, pQueueCreateInfos=[each for each in (first, second) if each], pNext=pNext)


@rows(
    row("vkGetDeviceQueue-queueFamilyIndex-00384", queueFamilyIndex=Family.TRANSFER),
    row("vkGetDeviceQueue-queueIndex-00385", queueIndex=twin(1, 2)),
    row("vkGetDeviceQueue-flags-01841", queueFamilyIndex=twin(Family.COMPUTE, Family.UNIVERSAL)),
    row("VkDeviceQueueInfo2-queueFamilyIndex-01842", queueFamilyIndex=Family.TRANSFER, given={"flags": 0}),
    row("VkDeviceQueueInfo2-queueIndex-01843", queueIndex=twin(1, 2), given={"flags": 0}),
    row("VkDeviceQueueInfo2-flags-06225", flags=twin(PROTECTED, 0), given={"queueFamilyIndex": Family.UNIVERSAL}),
    device=Device(bare=True),
    queueFamilyIndex=Family.COMPUTE,
)
def test_retrieval(gpu, **wanted):
    requests = [queues(flags=PROTECTED), queues(2, queueFamilyIndex=Family.COMPUTE)]
    device = create(gpu, pQueueCreateInfos=requests, pNext=WITH_PROTECTION)
    gpu.call("vkGetDeviceQueue2" if "flags" in wanted else "vkGetDeviceQueue", device=device, **wanted)


@rows(
    row("vkQueueSetPerfHintQCOM-queuePerfHint-12387", without="queuePerfHint"),
    row(
        "vkQueueSetPerfHintQCOM-queue-12388",
        family=Family.COMPUTE,
        given={"device": Device(limits={"supportedQueues": vk.QUEUE_GRAPHICS_BIT})},
    ),
    row("VkPerfHintInfoQCOM-type-12389", scale=1),
    row(
        "VkPerfHintInfoQCOM-scale-12390", scale=twin(100, 101), given={"type": vk.PERF_HINT_TYPE_FREQUENCY_SCALED_QCOM}
    ),
)
def test_performance_hint(gpu, family=Family.UNIVERSAL, **info):
    gpu.vkQueueSetPerfHintQCOM(gpu.queue(family), info)
