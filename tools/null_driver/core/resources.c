/* Buffers and images: memory requirements, layouts and device addresses. */
#include "driver.h"

#define ALIGNMENT 256
#define MAX_LEVELS 32

static void require(VkMemoryRequirements *out, VkDeviceSize size, bool sparse, uint32_t extra_types) {
    out->alignment = controls.alignment ?: sparse ? SPARSE_BLOCK : ALIGNMENT;
    out->size = controls.size ?: MAX(size, ALIGN(size, out->alignment));
    out->memoryTypeBits = controls.memory_type_bits ?: ORDINARY_MEMORY_TYPES | extra_types;
}

static void complete(VkMemoryRequirements2 *out) {
    VkMemoryDedicatedRequirements *dedicated = CHAINED(out, MEMORY_DEDICATED_REQUIREMENTS);
    VkTileMemoryRequirementsQCOM *tile = CHAINED(out, TILE_MEMORY_REQUIREMENTS_QCOM);
    if (dedicated)
        dedicated->prefersDedicatedAllocation = dedicated->requiresDedicatedAllocation = controls.requires_dedicated;
    if (tile) tile->size = out->memoryRequirements.size, tile->alignment = out->memoryRequirements.alignment;
}

/* Buffers */

static void describe_buffer(Object *buffer, const VkBufferCreateInfo *info) {
    const VkBufferUsageFlags2CreateInfo *wide = CHAINED(info, BUFFER_USAGE_FLAGS_2_CREATE_INFO);
    buffer->buffer.size = info->size;
    buffer->buffer.flags = info->flags;
    buffer->buffer.usage = wide ? wide->usage : info->usage;
}

static void buffer_requirements(const Object *buffer, VkMemoryRequirements *out) {
    require(out, buffer->buffer.size, buffer->buffer.flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT,
            buffer->buffer.usage & VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM ? 1u << MEMORY_TYPE_TILE : 0);
}

VkResult null_vkCreateBuffer(VkDevice device, const VkBufferCreateInfo *info, const VkAllocationCallbacks *allocator,
                             VkBuffer *out) {
    Object *buffer = create(device, VK_OBJECT_TYPE_BUFFER);
    describe_buffer(buffer, info);
    *out = buffer->handle;
    return VK_SUCCESS;
}

void null_vkGetBufferMemoryRequirements(VkDevice device, VkBuffer buffer, VkMemoryRequirements *out) {
    buffer_requirements(find(buffer, VK_OBJECT_TYPE_BUFFER), out);
}

void null_vkGetBufferMemoryRequirements2(VkDevice device, const VkBufferMemoryRequirementsInfo2 *info,
                                         VkMemoryRequirements2 *out) {
    null_vkGetBufferMemoryRequirements(device, info->buffer, &out->memoryRequirements);
    complete(out);
}

void null_vkGetDeviceBufferMemoryRequirements(VkDevice device, const VkDeviceBufferMemoryRequirements *info,
                                              VkMemoryRequirements2 *out) {
    Object buffer = {};
    if (info->pCreateInfo) describe_buffer(&buffer, info->pCreateInfo);
    buffer_requirements(&buffer, &out->memoryRequirements);
    complete(out);
}

VkResult null_vkBindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) {
    VkDeviceAddress address = address_of(memory) + offset;
    find(buffer, VK_OBJECT_TYPE_BUFFER)->address = address;
    return VK_SUCCESS;
}

VkResult null_vkBindBufferMemory2(VkDevice device, uint32_t count, const VkBindBufferMemoryInfo *infos) {
    for (uint32_t i = 0; infos && i < count; i++) {
        const VkBindMemoryStatus *status = CHAINED(&infos[i], BIND_MEMORY_STATUS);
        null_vkBindBufferMemory(device, infos[i].buffer, infos[i].memory, infos[i].memoryOffset);
        if (status && status->pResult) *status->pResult = VK_SUCCESS;
    }
    return VK_SUCCESS;
}

VkResult null_vkCreateAccelerationStructureKHR(VkDevice device, const VkAccelerationStructureCreateInfoKHR *info,
                                               const VkAllocationCallbacks *allocator,
                                               VkAccelerationStructureKHR *out) {
    Object *structure = create(device, VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_KHR);
    structure->address = address_of(info->buffer) + info->offset;
    *out = structure->handle;
    return VK_SUCCESS;
}

void null_vkGetDeviceMicromapCompatibilityEXT(VkDevice device, const VkMicromapVersionInfoEXT *info,
                                              VkAccelerationStructureCompatibilityKHR *out) {
    *out = controls.foreign_micromaps ? VK_ACCELERATION_STRUCTURE_COMPATIBILITY_INCOMPATIBLE_KHR
                                      : VK_ACCELERATION_STRUCTURE_COMPATIBILITY_COMPATIBLE_KHR;
}

void null_vkGetDeviceAccelerationStructureCompatibilityKHR(VkDevice device,
                                                           const VkAccelerationStructureVersionInfoKHR *info,
                                                           VkAccelerationStructureCompatibilityKHR *out) {
    null_vkGetDeviceMicromapCompatibilityEXT(device, NULL, out);
}

/* An object that no binding gave an address gets a range of its own. No range is used twice. */
VkDeviceAddress address_of(void *handle) {
    static VkDeviceAddress next = 1ull << 32;
    Object *object = find(handle, VK_OBJECT_TYPE_UNKNOWN);
    if (object->handle && !object->address) {
        VkDeviceSize size = object->type == VK_OBJECT_TYPE_DEVICE_MEMORY ? object->memory.size
                            : object->type == VK_OBJECT_TYPE_BUFFER      ? object->buffer.size
                                                                         : 0;
        object->address = next;
        next += ALIGN(MIN(size, 1ull << 40), SPARSE_BLOCK) + SPARSE_BLOCK;
    }
    return object->address;
}

/* Images. Every plane is laid out at full size: its levels in turn, each with all its layers. */

static Shape shape_of(const VkImageCreateInfo *info) {
    if (!info) return (Shape){};
    return (Shape){info->flags,       info->format,  info->extent, info->mipLevels,
                   info->arrayLayers, info->samples, info->usage};
}

static VkSubresourceLayout level_layout(const Shape *image, uint32_t level) {
    const Format *format = format_info(image->format);
    VkSubresourceLayout layout = {};
    for (uint32_t i = 0; i <= MIN(level, MAX_LEVELS - 1); i++) {
        VkDeviceSize width = MAX(image->extent.width >> i, 1), height = MAX(image->extent.height >> i, 1);
        layout.offset += layout.arrayPitch * image->layers;
        layout.rowPitch = ALIGN(width, format->block_width) / format->block_width * format->block_size;
        layout.depthPitch = ALIGN(height, format->block_height) / format->block_height * layout.rowPitch;
        layout.size = layout.arrayPitch = layout.depthPitch * MAX(image->extent.depth >> i, 1) * image->samples;
    }
    return layout;
}

static VkDeviceSize plane_size(const Shape *image) {
    return ALIGN(level_layout(image, image->levels).offset, ALIGNMENT);
}

static void image_requirements(const Shape *image, bool one_plane, VkMemoryRequirements *out) {
    uint32_t planes = one_plane ? 1 : MAX(format_info(image->format)->planes, 1);
    uint32_t lazy = image->usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT ? 1u << MEMORY_TYPE_LAZILY_ALLOCATED : 0;
    uint32_t tile = image->usage & VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM ? 1u << MEMORY_TYPE_TILE : 0;
    require(out, plane_size(image) * planes, image->flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT, lazy | tile);
}

static void subresource_layout(const Shape *image, const VkImageSubresource *part, VkSubresourceLayout *out) {
    VkImageAspectFlags aspect = part->aspectMask;
    int plane = aspect & VK_IMAGE_ASPECT_PLANE_2_BIT ? 2 : aspect & VK_IMAGE_ASPECT_PLANE_1_BIT ? 1 : 0;
    *out = level_layout(image, part->mipLevel);
    out->offset += out->arrayPitch * part->arrayLayer;
    if (!(image->flags & VK_IMAGE_CREATE_DISJOINT_BIT)) out->offset += plane * plane_size(image);
}

static void subresource_layout2(const Shape *image, const VkImageSubresource2 *part, VkSubresourceLayout2 *out) {
    VkSubresourceHostMemcpySize *copy = CHAINED(out, SUBRESOURCE_HOST_MEMCPY_SIZE);
    answer(out->pNext);
    if (part) subresource_layout(image, &part->imageSubresource, &out->subresourceLayout);
    if (copy) copy->size = out->subresourceLayout.size;
}

/* No level is in a mip tail. A multisampled image has metadata, in its first block. */
static void sparse_requirements(const Shape *image, uint32_t *count, void *out, size_t stride) {
    VkSparseImageMemoryRequirements all[] = {
        {sparse_format(image->format), .imageMipTailFirstLod = image->levels},
        {{VK_IMAGE_ASPECT_METADATA_BIT, {}, VK_SPARSE_IMAGE_FORMAT_SINGLE_MIPTAIL_BIT}, 0, SPARSE_BLOCK, 0, 0},
    };
    if (image->extent.depth > 1) all[0].formatProperties.imageGranularity = (VkExtent3D){32, 32, 16};
    uint32_t aspects = image->flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT ? 1 + (image->samples > 1) : 0;
    enumerate(count, out, stride, all, sizeof *all, aspects);
}

static const Shape *shape(VkImage image) { return &find(image, VK_OBJECT_TYPE_IMAGE)->image; }

VkResult null_vkCreateImage(VkDevice device, const VkImageCreateInfo *info, const VkAllocationCallbacks *allocator,
                            VkImage *out) {
    Object *image = create(device, VK_OBJECT_TYPE_IMAGE);
    image->image = shape_of(info);
    *out = image->handle;
    return VK_SUCCESS;
}

void null_vkGetImageMemoryRequirements(VkDevice device, VkImage image, VkMemoryRequirements *out) {
    image_requirements(shape(image), false, out);
}

void null_vkGetImageMemoryRequirements2(VkDevice device, const VkImageMemoryRequirementsInfo2 *info,
                                        VkMemoryRequirements2 *out) {
    bool one_plane = CHAINED(info, IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO);
    image_requirements(shape(info->image), one_plane, &out->memoryRequirements);
    complete(out);
}

void null_vkGetDeviceImageMemoryRequirements(VkDevice device, const VkDeviceImageMemoryRequirements *info,
                                             VkMemoryRequirements2 *out) {
    Shape image = shape_of(info->pCreateInfo);
    image_requirements(&image, image.flags & VK_IMAGE_CREATE_DISJOINT_BIT, &out->memoryRequirements);
    complete(out);
}

void null_vkGetImageSubresourceLayout(VkDevice device, VkImage image, const VkImageSubresource *part,
                                      VkSubresourceLayout *out) {
    subresource_layout(shape(image), part, out);
}

void null_vkGetImageSubresourceLayout2(VkDevice device, VkImage image, const VkImageSubresource2 *part,
                                       VkSubresourceLayout2 *out) {
    subresource_layout2(shape(image), part, out);
}

void null_vkGetDeviceImageSubresourceLayout(VkDevice device, const VkDeviceImageSubresourceInfo *info,
                                            VkSubresourceLayout2 *out) {
    Shape image = shape_of(info->pCreateInfo);
    subresource_layout2(&image, info->pSubresource, out);
}

void null_vkGetImageSparseMemoryRequirements(VkDevice device, VkImage image, uint32_t *count,
                                             VkSparseImageMemoryRequirements *out) {
    sparse_requirements(shape(image), count, out, sizeof *out);
}

void null_vkGetImageSparseMemoryRequirements2(VkDevice device, const VkImageSparseMemoryRequirementsInfo2 *info,
                                              uint32_t *count, VkSparseImageMemoryRequirements2 *out) {
    sparse_requirements(shape(info->image), count, out, sizeof *out);
}

void null_vkGetDeviceImageSparseMemoryRequirements(VkDevice device, const VkDeviceImageMemoryRequirements *info,
                                                   uint32_t *count, VkSparseImageMemoryRequirements2 *out) {
    Shape image = shape_of(info->pCreateInfo);
    sparse_requirements(&image, count, out, sizeof *out);
}

/* Tensors */

static VkDeviceSize tensor_size(const VkTensorCreateInfoARM *info) {
    const VkTensorDescriptionARM *tensor = info ? info->pDescription : NULL;
    if (!tensor || !tensor->pDimensions || !tensor->dimensionCount) return 0;
    if (tensor->pStrides) return (VkDeviceSize)tensor->pStrides[0] * tensor->pDimensions[0];
    VkDeviceSize size = format_info(tensor->format)->block_size;
    for (uint32_t i = 0; i < tensor->dimensionCount; i++) size *= tensor->pDimensions[i];
    return size;
}

VkResult null_vkCreateTensorARM(VkDevice device, const VkTensorCreateInfoARM *info,
                                const VkAllocationCallbacks *allocator, VkTensorARM *out) {
    Object *tensor = create(device, VK_OBJECT_TYPE_TENSOR_ARM);
    tensor->value = tensor_size(info);
    *out = tensor->handle;
    return VK_SUCCESS;
}

void null_vkGetTensorMemoryRequirementsARM(VkDevice device, const VkTensorMemoryRequirementsInfoARM *info,
                                           VkMemoryRequirements2 *out) {
    require(&out->memoryRequirements, find(info->tensor, VK_OBJECT_TYPE_TENSOR_ARM)->value, false, 0);
    complete(out);
}

void null_vkGetDeviceTensorMemoryRequirementsARM(VkDevice device, const VkDeviceTensorMemoryRequirementsARM *info,
                                                 VkMemoryRequirements2 *out) {
    require(&out->memoryRequirements, tensor_size(info->pCreateInfo), false, 0);
    complete(out);
}

/* Descriptors */

#define MAX_SET_DESCRIPTORS (1 << 24)

void null_vkGetDescriptorSetLayoutSupport(VkDevice device, const VkDescriptorSetLayoutCreateInfo *info,
                                          VkDescriptorSetLayoutSupport *out) {
    VkDescriptorSetVariableDescriptorCountLayoutSupport *variable =
        CHAINED(out, DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_LAYOUT_SUPPORT);
    uint64_t total = 0;
    for (uint32_t i = 0; info->pBindings && i < info->bindingCount; i++) total += info->pBindings[i].descriptorCount;
    out->supported = total <= MAX_SET_DESCRIPTORS;
    if (variable) variable->maxVariableDescriptorCount = MAX_SET_DESCRIPTORS;
}
