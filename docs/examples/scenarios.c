/* `scenarios NAME VARIANT` makes the few calls that one rule is about. Leaving without clean-up is valid. */
#include <string.h>
#include <vulkan/vulkan.h>

static VkPhysicalDevice gpu;
static VkDevice device;

static VkDeviceMemory allocate(VkDeviceSize size, VkMemoryPropertyFlags with, VkMemoryPropertyFlags without) {
    VkPhysicalDeviceMemoryProperties properties;
    vkGetPhysicalDeviceMemoryProperties(gpu, &properties);
    VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = size};
    while ((properties.memoryTypes[info.memoryTypeIndex].propertyFlags & (with | without)) != with) info.memoryTypeIndex++;
    VkDeviceMemory memory;
    vkAllocateMemory(device, &info, NULL, &memory);
    return memory;
}

static VkImage create_image(VkFormat format, VkImageUsageFlags usage) {
    VkImageCreateInfo info = {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, .imageType = VK_IMAGE_TYPE_2D, .format = format,
                              .extent = {2048, 2048, 1}, .mipLevels = 1, .arrayLayers = 1, .samples = 1, .usage = usage};
    VkImage image;
    vkCreateImage(device, &info, NULL, &image);
    return image;
}

static VkBuffer create_buffer(VkBufferUsageFlags usage, VkMemoryPropertyFlags with, VkMemoryPropertyFlags without) {
    VkBuffer buffer;
    vkCreateBuffer(device, &(VkBufferCreateInfo){VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 64, .usage = usage}, NULL, &buffer);
    vkBindBufferMemory(device, buffer, allocate(1 << 16, with, without), 0);
    return buffer;
}

static void texture(int compressed) {
    create_image(compressed ? VK_FORMAT_BC7_SRGB_BLOCK : VK_FORMAT_R8G8B8A8_SRGB,
                 VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
}

static void target(int named) {
    VkImage image = create_image(VK_FORMAT_R8G8B8A8_SRGB, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    vkBindImageMemory(device, image, allocate(32 << 20, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0), 0);
    VkDebugUtilsObjectNameInfoEXT name = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, NULL, VK_OBJECT_TYPE_IMAGE,
                                          (uint64_t)image, "albedo"};
    if (named) ((PFN_vkSetDebugUtilsObjectNameEXT)vkGetDeviceProcAddr(device, "vkSetDebugUtilsObjectNameEXT"))(device, &name);
    VkImageViewCreateInfo info = {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, .image = image, .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                  .format = VK_FORMAT_R8G8B8A8_SRGB, .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    VkImageView view;
    vkCreateImageView(device, &info, NULL, &view);
}

static void readback(int cached) {
    VkFlags visible = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT, cache = VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    VkBuffer source = create_buffer(VK_BUFFER_USAGE_TRANSFER_SRC_BIT, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0);
    VkBuffer result = create_buffer(VK_BUFFER_USAGE_TRANSFER_DST_BIT, cached ? visible | cache : visible, cached ? 0 : cache);
    VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 1};
    VkCommandBuffer commands;
    vkCreateCommandPool(device, &(VkCommandPoolCreateInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}, NULL, &info.commandPool);
    vkAllocateCommandBuffers(device, &info, &commands);
    vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO});
    vkCmdCopyBuffer(commands, source, result, 1, &(VkBufferCopy){.size = 64});
}

static void budget(int freed) {
    VkDeviceMemory first = allocate(300 << 20, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0);
    if (freed) vkFreeMemory(device, first, NULL);
    allocate(300 << 20, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0);
}

int main(int count, char **arguments) {
    const char *extension = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
    VkInstance instance;
    VkInstanceCreateInfo instance_info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .enabledExtensionCount = 1,
                                          .ppEnabledExtensionNames = &extension};
    if (count != 3 || vkCreateInstance(&instance_info, NULL, &instance)) return 2;
    vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &gpu);
    VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo device_info = {VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue};
    if (vkCreateDevice(gpu, &device_info, NULL, &device)) return 2;

    const char *name = arguments[1], *variant = arguments[2];
    if (!strcmp(name, "texture")) texture(!strcmp(variant, "compressed"));
    else if (!strcmp(name, "target")) target(!strcmp(variant, "named"));
    else if (!strcmp(name, "readback")) readback(!strcmp(variant, "cached"));
    else if (!strcmp(name, "budget")) budget(!strcmp(variant, "freed"));
    else return 2;
    return 0;
}
