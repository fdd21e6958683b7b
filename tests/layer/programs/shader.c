/* Creates a module from each file that it is given, and then says what has been loaded into the process. */
#define _GNU_SOURCE
#include "vulkan.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef OWN_SPIRV_TOOLS /* as a host that exports another version */
void spvBinaryParse(void) { abort(); }
void spvValidatorOptionsCreate(void) { abort(); }
#endif

static void tell_if_mapped(const char *name) {
    char line[4096];
    int found = 0;
    FILE *maps = fopen("/proc/self/maps", "r");
    while (fgets(line, sizeof line, maps)) found |= strstr(line, name) != NULL;
    fclose(maps);
    if (found) puts(name);
}

int main(int count, char **files) {
    VkInstance instance;
    VkPhysicalDevice gpu;
    VkDevice device;
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = 1 << 22};
    if (getenv("MINOR_VERSION")) application.apiVersion |= (uint32_t)atoi(getenv("MINOR_VERSION")) << 12;
    VkInstanceCreateInfo instance_info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
    VkDeviceQueueCreateInfo queue = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo device_info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue};
    if (vkCreateInstance(&instance_info, NULL, &instance)) return 2;
    vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &gpu);
    if (vkCreateDevice(gpu, &device_info, NULL, &device)) return 2;

    for (int i = 1; i < count; i++) {
        static uint32_t code[4 << 20];
        FILE *file = fopen(files[i], "rb");
        VkShaderModuleCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .pCode = code};
        info.codeSize = fread(code, 1, sizeof code, file);
        fclose(file);
        VkShaderModule module = 0;
        vkCreateShaderModule(device, &info, NULL, &module);
        vkDestroyShaderModule(device, module, NULL);
    }

    tell_if_mapped("libSPIRV-Tools");
    tell_if_mapped("libpython");
    if (dlsym(RTLD_DEFAULT, "spvValidateWithOptions")) puts("spvValidateWithOptions");
    vkDestroyDevice(device, NULL);
    vkDestroyInstance(instance, NULL);
}
