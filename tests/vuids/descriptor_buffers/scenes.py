"""Addresses, layouts and acceleration structures for the tests of descriptor buffers and heaps."""

import ctypes
import struct

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import vk
from tests.vuids.descriptors.scenes import binding, plain_sampler, set_layout

ADDRESSED = vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
SAMPLERS = vk.BUFFER_USAGE_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT
RESOURCES = vk.BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT
PUSHES = vk.BUFFER_USAGE_PUSH_DESCRIPTORS_DESCRIPTOR_BUFFER_BIT_EXT
ANY_DATA = 0x3C  # the usages of uniform and storage buffers, with and without texels
SIZE = 32  # of every descriptor of the null driver


def address(gpu, usage=ANY_DATA, size=4096):
    if (
        usage < vk.BUFFER_USAGE_2_DATA_GRAPH_FOREIGN_DESCRIPTOR_BIT_ARM
    ):  # from there on, bits are only in the wide flags
        return gpu.address(gpu.bound_buffer(usage=usage | ADDRESSED, size=size))
    wide = vk.BufferUsageFlags2CreateInfo(usage=usage | ADDRESSED)
    return gpu.address(gpu.bound_buffer(usage=ADDRESSED, size=size, pNext=[wide]))


def layout(gpu, flags=kinds.BUFFER_LAYOUT, kind=kinds.UNIFORM):
    if flags & kinds.EMBEDDED_LAYOUT:
        return set_layout(gpu, binding(kinds.SAMPLER, immutable=plain_sampler), flags=flags)
    return set_layout(gpu, binding(kind), flags=flags)


def structure(gpu, **changes):
    usage = vk.BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR | ADDRESSED
    return gpu.vkCreateAccelerationStructureKHR(buffer=gpu.bound_buffer(usage=usage, size=4096), size=512, **changes)


def structure_address(gpu):
    return gpu.vkGetAccelerationStructureDeviceAddressKHR(accelerationStructure=structure(gpu))


def older_structure(gpu, flags=0):
    older = gpu.vkCreateAccelerationStructureNV(info={"instanceCount": 1, "flags": flags})
    gpu.vkGetAccelerationStructureMemoryRequirementsNV(accelerationStructure=older)
    gpu.vkBindAccelerationStructureMemoryNV([{"accelerationStructure": older, "memory": gpu.memory()}])
    return older


def older_handle(gpu):
    data = gpu.pin(bytes(8))
    gpu.vkGetAccelerationStructureHandleNV(accelerationStructure=older_structure(gpu), dataSize=8, pData=data)
    return struct.unpack("Q", ctypes.string_at(data, 8))[0]


def tensor(gpu, usage=vk.TENSOR_USAGE_SHADER_BIT_ARM, memory=None, **changes):
    description = {"format": vk.FORMAT_R32_SINT, "pDimensions": [4], "usage": usage}
    created = gpu.vkCreateTensorARM(pDescription=description, **changes)
    gpu.vkBindTensorMemoryARM([{"tensor": created, "memory": memory or gpu.memory()}])
    return created


def tensor_view(gpu, of=None, **changes):
    return gpu.vkCreateTensorViewARM(tensor=of or tensor(gpu), format=vk.FORMAT_R32_SINT, **changes)
