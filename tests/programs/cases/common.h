/* What the programs share. The device is never destroyed, unless a program does so itself. */
#pragma once
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vulkan.h"

#define S(name) .sType = VK_STRUCTURE_TYPE_##name
#define OK(call)                                                                                                       \
    do {                                                                                                               \
        VkResult r_ = (call);                                                                                          \
        if (r_ < 0) {                                                                                                  \
            fprintf(stderr, "%s:%d: result %d\n", __FILE__, __LINE__, r_);                                             \
            exit(70);                                                                                                  \
        }                                                                                                              \
    } while (0)
#define FOREVER UINT64_MAX
#define COLOR VK_IMAGE_ASPECT_COLOR_BIT
#define L(name) VK_IMAGE_LAYOUT_##name
#define COPYABLE (VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)

/* REFUSE: a callback keeps faulty calls from the driver, which would crash on them. */
enum { WSI = 1, REFUSE = 2 };
enum { UNSUPPORTED = 77 }; /* the exit status where the device lacks what a program needs */

static VkInstance instance;
static VkPhysicalDevice gpu;
static VkDevice device;
static VkQueue queue;
static VkCommandPool pool;
static VkSurfaceKHR surface;

static inline VkBool32 refuse(
    VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT type,
    const VkDebugUtilsMessengerCallbackDataEXT *data, void *user) {
    fprintf(stderr, "refused: %s\n", data->pMessageIdName);
    return VK_TRUE;
}

static inline void open_instance(uint32_t version, uint32_t extension_count, const char *const *extensions) {
    VkApplicationInfo app = {S(APPLICATION_INFO), .apiVersion = version};
    VkInstanceCreateInfo info = {
        S(INSTANCE_CREATE_INFO), .pApplicationInfo = &app, .enabledExtensionCount = extension_count, extensions};
    OK(vkCreateInstance(&info, NULL, &instance));
    OK(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &gpu));
}

static inline void require(const char *extension) {
    static VkExtensionProperties offered[1024];
    uint32_t count = sizeof offered / sizeof *offered;
    OK(vkEnumerateDeviceExtensionProperties(gpu, NULL, &count, offered));
    while (count && strcmp(offered[count - 1].extensionName, extension)) count--;
    if (!count) exit(UNSUPPORTED);
}

/* With one queue, and a command pool for it. */
static inline void
open_device(const void *chain, const VkPhysicalDeviceFeatures *features, uint32_t count, const char *const *extensions) {
    VkDeviceQueueCreateInfo queues = {S(DEVICE_QUEUE_CREATE_INFO), .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo info = {
        S(DEVICE_CREATE_INFO), chain, .queueCreateInfoCount = 1, &queues, .enabledExtensionCount = count, extensions,
        features};
    OK(vkCreateDevice(gpu, &info, NULL, &device));
    vkGetDeviceQueue(device, 0, 0, &queue);
    VkCommandPoolCreateInfo resettable = {
        S(COMMAND_POOL_CREATE_INFO), .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT};
    OK(vkCreateCommandPool(device, &resettable, NULL, &pool));
}

static inline void start(int wants) {
    const char *on_instance[] = {"VK_EXT_debug_utils", "VK_KHR_surface", "VK_EXT_headless_surface"};
    open_instance(VK_API_VERSION_1_3, wants & WSI ? 3 : 1, on_instance);
    if (wants & REFUSE) {
        VkDebugUtilsMessengerEXT messenger;
        VkDebugUtilsMessengerCreateInfoEXT mi = {
            S(DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT), .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
            .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT, .pfnUserCallback = refuse};
        OK(((PFN_vkCreateDebugUtilsMessengerEXT)vkGetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT"))(
            instance, &mi, NULL, &messenger));
    }
    VkPhysicalDeviceVulkan13Features f13 = {
        S(PHYSICAL_DEVICE_VULKAN_1_3_FEATURES), .synchronization2 = 1, .dynamicRendering = 1, .maintenance4 = 1};
    VkPhysicalDeviceVulkan12Features f12 = {
        S(PHYSICAL_DEVICE_VULKAN_1_2_FEATURES), .pNext = &f13, .timelineSemaphore = 1, .hostQueryReset = 1,
        .separateDepthStencilLayouts = 1};
    VkPhysicalDeviceFeatures f10 = {.textureCompressionBC = 1};
    open_device(&f12, &f10, !!(wants & WSI), (const char *[]){"VK_KHR_swapchain"});
    if (wants & WSI) {
        PFN_vkCreateHeadlessSurfaceEXT create =
            (PFN_vkCreateHeadlessSurfaceEXT)vkGetInstanceProcAddr(instance, "vkCreateHeadlessSurfaceEXT");
        OK(create(instance, &(VkHeadlessSurfaceCreateInfoEXT){S(HEADLESS_SURFACE_CREATE_INFO_EXT)}, NULL, &surface));
    }
}

static inline int finish(void) {
    OK(vkDeviceWaitIdle(device));
    return 0;
}

static inline uint32_t memory_type(uint32_t types, VkMemoryPropertyFlags flags) {
    VkPhysicalDeviceMemoryProperties p;
    vkGetPhysicalDeviceMemoryProperties(gpu, &p);
    uint32_t i = 0;
    while (!(types >> i & 1) || (p.memoryTypes[i].propertyFlags & flags) != flags) i++;
    return i;
}

static inline VkDeviceMemory allocate(VkDeviceSize size, uint32_t types, VkMemoryPropertyFlags flags) {
    VkDeviceMemory memory;
    VkMemoryAllocateInfo info = {S(MEMORY_ALLOCATE_INFO), NULL, size, memory_type(types, flags)};
    OK(vkAllocateMemory(device, &info, NULL, &memory));
    return memory;
}

typedef struct {
    VkBuffer buffer;
    VkDeviceMemory memory;
    VkDeviceAddress address;
    char *bytes; /* if it is mapped */
} Block;

/* A buffer with a device address and memory of its own, which is mapped if it is asked to be coherent. */
static inline Block addressed(VkBufferCreateInfo info, uint32_t types, VkMemoryPropertyFlags flags) {
    Block made = {0};
    VkMemoryRequirements needs;
    OK(vkCreateBuffer(device, &info, NULL, &made.buffer));
    vkGetBufferMemoryRequirements(device, made.buffer, &needs);
    VkMemoryAllocateFlagsInfo wish = {S(MEMORY_ALLOCATE_FLAGS_INFO), .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    uint32_t type = memory_type(types & needs.memoryTypeBits, flags);
    OK(vkAllocateMemory(
        device, &(VkMemoryAllocateInfo){S(MEMORY_ALLOCATE_INFO), &wish, needs.size, type}, NULL, &made.memory));
    OK(vkBindBufferMemory(device, made.buffer, made.memory, 0));
    if (flags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT)
        OK(vkMapMemory(device, made.memory, 0, VK_WHOLE_SIZE, 0, (void **)&made.bytes));
    made.address = vkGetBufferDeviceAddress(
        device, &(VkBufferDeviceAddressInfo){S(BUFFER_DEVICE_ADDRESS_INFO), .buffer = made.buffer});
    return made;
}

static inline Block mapped(VkDeviceSize size, VkBufferUsageFlags usage) {
    VkBufferCreateInfo info = {
        S(BUFFER_CREATE_INFO), .size = size, .usage = usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};
    return addressed(info, ~0u, VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
}

static inline VkBuffer bare_buffer(VkDeviceSize size) {
    VkBuffer b;
    OK(vkCreateBuffer(
        device,
        &(VkBufferCreateInfo){
            S(BUFFER_CREATE_INFO), .size = size,
            .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                     VK_BUFFER_USAGE_STORAGE_BUFFER_BIT},
        NULL, &b));
    return b;
}

static inline VkBuffer buffer(VkDeviceSize size) {
    VkBuffer b = bare_buffer(size);
    VkMemoryRequirements r;
    vkGetBufferMemoryRequirements(device, b, &r);
    OK(vkBindBufferMemory(device, b, allocate(r.size, r.memoryTypeBits, 0), 0));
    return b;
}

static inline VkImageCreateInfo image_info(VkFormat format, uint32_t side, uint32_t levels, VkImageUsageFlags usage) {
    return (VkImageCreateInfo){S(IMAGE_CREATE_INFO), .imageType = VK_IMAGE_TYPE_2D,
                               .format = format,     .extent = {side, side, 1},
                               .mipLevels = levels,  .arrayLayers = 1,
                               .samples = 1,         .usage = usage};
}

static inline VkImage image(VkImageCreateInfo info) {
    VkImage i;
    VkMemoryRequirements r;
    OK(vkCreateImage(device, &info, NULL, &i));
    vkGetImageMemoryRequirements(device, i, &r);
    OK(vkBindImageMemory(device, i, allocate(r.size, r.memoryTypeBits, 0), 0));
    return i;
}

static inline VkCommandBuffer begin(void) {
    VkCommandBuffer c;
    OK(vkAllocateCommandBuffers(
        device,
        &(VkCommandBufferAllocateInfo){S(COMMAND_BUFFER_ALLOCATE_INFO), .commandPool = pool, .commandBufferCount = 1},
        &c));
    OK(vkBeginCommandBuffer(c, &(VkCommandBufferBeginInfo){S(COMMAND_BUFFER_BEGIN_INFO)}));
    return c;
}

static inline void
transition(VkCommandBuffer c, VkImage i, VkImageAspectFlags aspect, VkImageLayout from, VkImageLayout to) {
    VkImageMemoryBarrier b = {
        S(IMAGE_MEMORY_BARRIER),
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
        .oldLayout = from,
        .newLayout = to,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = i,
        .subresourceRange = {aspect, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS}};
    vkCmdPipelineBarrier(
        c, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL, 1, &b);
}

static inline VkFence fence(void) {
    VkFence f;
    OK(vkCreateFence(device, &(VkFenceCreateInfo){S(FENCE_CREATE_INFO)}, NULL, &f));
    return f;
}

static inline void wait_and_reset(VkFence f) {
    OK(vkWaitForFences(device, 1, &f, 1, FOREVER));
    OK(vkResetFences(device, 1, &f));
}

static inline VkSemaphore semaphore(VkSemaphoreType type) {
    VkSemaphore s;
    VkSemaphoreTypeCreateInfo t = {S(SEMAPHORE_TYPE_CREATE_INFO), .semaphoreType = type};
    OK(vkCreateSemaphore(device, &(VkSemaphoreCreateInfo){S(SEMAPHORE_CREATE_INFO), .pNext = &t}, NULL, &s));
    return s;
}

static inline VkSemaphore binary(void) { return semaphore(VK_SEMAPHORE_TYPE_BINARY); }

typedef struct {
    VkCommandBuffer commands;
    VkSemaphore wait, signal;
    uint64_t wait_value, signal_value;
    VkFence fence;
} Batch;

#define SUBMIT(...) submit((Batch){__VA_ARGS__})

static inline void submit(Batch b) {
    VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    VkTimelineSemaphoreSubmitInfo values = {
        S(TIMELINE_SEMAPHORE_SUBMIT_INFO), NULL, !!b.wait, &b.wait_value, !!b.signal, &b.signal_value};
    VkSubmitInfo info = {S(SUBMIT_INFO), &values,     !!b.wait,   &b.wait,  &stage,
                         !!b.commands,   &b.commands, !!b.signal, &b.signal};
    OK(vkQueueSubmit(queue, 1, &info, b.fence));
}

static inline void run(VkCommandBuffer c) {
    OK(vkEndCommandBuffer(c));
    SUBMIT(c);
    OK(vkQueueWaitIdle(queue));
}
