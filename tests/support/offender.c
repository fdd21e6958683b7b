/* Misuses Vulkan to order: each argument is a step. A comment in capitals marks a line that tests look for. */
#include "setup.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void *wrong_type(void *unused) {
    VkBufferCreateInfo info = valid_buffer;
    VkBuffer buffer;
    info.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO;
    vkCreateBuffer(device, &info, NULL, &buffer); /* WRONG_TYPE */
    vkDestroyBuffer(device, buffer, NULL);
#ifdef TWICE
    vkCreateBuffer(device, &info, NULL, &buffer);
    vkDestroyBuffer(device, buffer, NULL);
#endif
    return unused;
}

static void *many_wrong_types(void *unused) {
    for (int i = 0; i < 25; i++) wrong_type(NULL);
    return unused;
}

static void threads(void) {
    pthread_t workers[4];
    for (int i = 0; i < 4; i++) pthread_create(&workers[i], NULL, many_wrong_types, NULL);
    for (int i = 0; i < 4; i++) pthread_join(workers[i], NULL);
}

static void promoted(void) {
    VkBufferMemoryRequirementsInfo2 info = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO};
    VkMemoryRequirements2 requirements = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    vkCreateBuffer(device, &valid_buffer, NULL, &info.buffer);
    vkGetBufferMemoryRequirements2(device, &info, &requirements); /* PROMOTED */
    vkDestroyBuffer(device, info.buffer, NULL);
}

static void named(const char *text) {
    VkCommandPool pool;
    VkCommandBuffer commands = new_command_buffer(&pool);
    VkDebugUtilsObjectNameInfoEXT name = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, .objectType = VK_OBJECT_TYPE_COMMAND_BUFFER,
        .objectHandle = (uintptr_t)commands, .pObjectName = text};
    ((PFN_vkSetDebugUtilsObjectNameEXT)vkGetInstanceProcAddr(instance, "vkSetDebugUtilsObjectNameEXT"))(device, &name);
    VkDebugUtilsLabelEXT label = {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = text};
    ((PFN_vkCmdBeginDebugUtilsLabelEXT)vkGetInstanceProcAddr(instance, "vkCmdBeginDebugUtilsLabelEXT"))(commands, &label);
    vkCmdSetStencilReference(commands, 0x40, 1); /* NAMED */
    vkDestroyCommandPool(device, pool, NULL);
}

/* Only the Khronos layer checks that a modifier comes with its tiling. */
static void bad_query(void) {
    VkPhysicalDeviceImageDrmFormatModifierInfoEXT modifier = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_DRM_FORMAT_MODIFIER_INFO_EXT};
    VkPhysicalDeviceImageFormatInfo2 info = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2, &modifier, VK_FORMAT_R8_UNORM,
                                             VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL, VK_IMAGE_USAGE_SAMPLED_BIT, 0};
    VkImageFormatProperties2 properties = {.sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2};
    VkPhysicalDevice gpu;
    vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &gpu);
    vkGetPhysicalDeviceImageFormatProperties2(gpu, &info, &properties); /* BAD_QUERY */
}

static void allocate(VkDeviceSize size) {
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = size};
    VkDeviceMemory memory = 0;
    vkAllocateMemory(device, &info, NULL, &memory); /* ALLOCATE */
    vkFreeMemory(device, memory, NULL);
}

static void *never_allocates(void *signal_number, size_t size, size_t alignment, VkSystemAllocationScope scope) {
    (void)size, (void)alignment, (void)scope;
    puts("inside");
    fflush(stdout);
    if (signal_number) raise((int)(intptr_t)signal_number);
    pause();
    return NULL;
}

/* Needs a driver that uses the application's allocator. With no signal it hangs. */
static void die_inside_a_call(intptr_t signal_number) {
    VkAllocationCallbacks allocator = {
        .pUserData = (void *)signal_number, .pfnAllocation = never_allocates,
        .pfnReallocation = (PFN_vkReallocationFunction)(void (*)(void))abort,
        .pfnFree = (PFN_vkFreeFunction)(void (*)(void))abort};
    VkSamplerCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO};
    VkSampler sampler;
    vkCreateSampler(device, &info, &allocator, &sampler);
}

/* The parent leaves at once, and the child goes on when it has. */
static void go_to_background(void) {
    int ends[2];
    char byte;
    if (pipe(ends) || fork()) _exit(0);
    close(ends[1]);
    if (read(ends[0], &byte, 1)) exit(99);
}

int main(int count, char **steps) {
    start();
    for (int i = 1; i < count; i++) {
        const char *step = steps[i];
        if (!strcmp(step, "wrong-type")) wrong_type(NULL);
        else if (!strcmp(step, "threads")) threads();
        else if (!strcmp(step, "promoted")) promoted();
        else if (!strcmp(step, "named")) named(steps[++i]);
        else if (!strcmp(step, "bad-query")) bad_query();
        else if (!strcmp(step, "allocate")) allocate((VkDeviceSize)atoi(steps[++i]) << 20);
        else if (!strcmp(step, "die")) die_inside_a_call(atoi(steps[++i]));
        else if (!strcmp(step, "background")) go_to_background();
        else if (!strcmp(step, "exit")) exit(atoi(steps[++i]));
        else return 98;
    }
    stop();
    return 0;
}
