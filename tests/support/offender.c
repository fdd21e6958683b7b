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

/* Only the Khronos layer compares regions that lie this far apart in their array. */
static void far_overlap(void) {
    enum { REGIONS = 20, SIZE = 16, HALF = REGIONS * SIZE };
    VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 2 * HALF,
                               .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkBuffer buffer;
    VkDeviceMemory memory;
    VkCommandPool pool;
    VkBufferCopy regions[REGIONS];
    vkCreateBuffer(device, &info, NULL, &buffer);
    vkAllocateMemory(device, &(VkMemoryAllocateInfo){VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = 4096}, NULL, &memory);
    vkBindBufferMemory(device, buffer, memory, 0);
    for (int i = 0; i < REGIONS; i++) regions[i] = (VkBufferCopy){i * SIZE, i < REGIONS - 1 ? HALF + i * SIZE : 0, SIZE};
    vkCmdCopyBuffer(new_command_buffer(&pool), buffer, buffer, REGIONS, regions); /* FAR_OVERLAP */
    vkDestroyCommandPool(device, pool, NULL);
    vkDestroyBuffer(device, buffer, NULL);
    vkFreeMemory(device, memory, NULL);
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
        else if (!strcmp(step, "far-overlap")) far_overlap();
        else if (!strcmp(step, "allocate")) allocate((VkDeviceSize)atoi(steps[++i]) << 20);
        else if (!strcmp(step, "die")) die_inside_a_call(atoi(steps[++i]));
        else if (!strcmp(step, "background")) go_to_background();
        else if (!strcmp(step, "exit")) exit(atoi(steps[++i]));
        else return 98;
    }
    stop();
    return 0;
}
