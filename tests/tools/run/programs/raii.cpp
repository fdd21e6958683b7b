// With an argument it makes a second mistake, through the same line of the wrapper as the first.
#include <memory>
#include <vulkan/vulkan_raii.hpp>

static void old_mistake(const vk::raii::Device &device) {
    vk::raii::Buffer buffer(device, vk::BufferCreateInfo({}, 0, vk::BufferUsageFlagBits::eTransferSrc)); /* OLD */
}

static void new_mistake(const vk::raii::Device &device) {
    vk::BufferCreateInfo info({}, 0, vk::BufferUsageFlagBits::eTransferDst);
    std::make_unique<vk::raii::Buffer>(device, info); /* NEW */
}

int main(int argc, char **) {
    vk::raii::Context context;
    vk::raii::Instance instance(context, vk::InstanceCreateInfo());
    vk::raii::PhysicalDevices gpus(instance);
    float priority = 1;
    vk::DeviceQueueCreateInfo queue({}, 0, 1, &priority);
    vk::raii::Device device(gpus[0], vk::DeviceCreateInfo({}, 1, &queue));
    for (int i = 0; i < 30; i++) {
        old_mistake(device);
        if (argc > 1) new_mistake(device);
    }
}
