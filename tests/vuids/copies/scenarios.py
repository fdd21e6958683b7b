"""The operands and regions that the tests of copies and clears share."""

import dataclasses

from tests.support import Device, Family, MemoryType, changed, format_lacking, row, twin, valid, vk
from tests.vuids.resources.common import version

COLOR, DEPTH, STENCIL = vk.IMAGE_ASPECT_COLOR_BIT, vk.IMAGE_ASPECT_DEPTH_BIT, vk.IMAGE_ASPECT_STENCIL_BIT
PLANE_0, PLANE_1 = vk.IMAGE_ASPECT_PLANE_0_BIT, vk.IMAGE_ASPECT_PLANE_1_BIT
SRC, DST, SAMPLED = vk.IMAGE_USAGE_TRANSFER_SRC_BIT, vk.IMAGE_USAGE_TRANSFER_DST_BIT, vk.IMAGE_USAGE_SAMPLED_BIT
GENERAL, READ_ONLY = vk.IMAGE_LAYOUT_GENERAL, vk.IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL
FOR_READING, FOR_WRITING = vk.IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, vk.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL
TRANSFERS = vk.BUFFER_USAGE_TRANSFER_SRC_BIT | vk.BUFFER_USAGE_TRANSFER_DST_BIT
HOST = vk.IMAGE_USAGE_HOST_TRANSFER_BIT
PATCH = {"width": 8, "height": 8, "depth": 1}
REMAINING = vk.REMAINING_ARRAY_LAYERS
RGBA = vk.FORMAT_R8G8B8A8_UNORM

# Kinds of image. Each is 64 texels wide.
LINE = {"imageType": vk.IMAGE_TYPE_1D}
VOLUME = {"imageType": vk.IMAGE_TYPE_3D, "extent__depth": 8}
LAYERED = {"arrayLayers": 4}
MULTISAMPLED = {"samples": 4}
BC1 = {"format": vk.FORMAT_BC1_RGB_UNORM_BLOCK}
PAIRS = {"format": vk.FORMAT_G8B8G8R8_422_UNORM}  # blocks of 2 x 1, which the registry counts as one texel
CUBES = VOLUME | {"format": vk.FORMAT_ASTC_4x4x4_UNORM_BLOCK_EXT}
PLANAR = {"format": vk.FORMAT_G8_B8R8_2PLANE_420_UNORM}
D32 = {"format": vk.FORMAT_D32_SFLOAT}
D24_S8 = {"format": vk.FORMAT_D24_UNORM_S8_UINT}
SUBSAMPLED = {"flags": vk.IMAGE_CREATE_SUBSAMPLED_BIT_EXT}
UNBOUND, PROTECTED = {"bound": False}, {"protected": True}

WITH_SUBSAMPLING = {"device": Device(enable="fragmentDensityMap")}
VULKAN_1_0 = Device(api=(1, 0), bare=True, enable="VK_KHR_copy_commands2", limits={"apiVersion": version(0)})
MAINTENANCE_1 = dataclasses.replace(VULKAN_1_0, enable=("VK_KHR_copy_commands2", "VK_KHR_maintenance1"))


def stencil_usage(usage):
    return {"pNext": [vk.ImageStencilUsageCreateInfo(stencilUsage=usage)]}


def make_image(gpu, bound=True, protected=False, memory=None, **changes):
    if protected:
        return gpu.bound_image(MemoryType.PROTECTED, flags=vk.IMAGE_CREATE_PROTECTED_BIT, **changes)
    image = gpu.image(**changes)
    return gpu.bind(image, memory or gpu.memory(image, MemoryType.DEVICE_LOCAL)) if bound else image


def make_buffer(gpu, bound=True, protected=False, **changes):
    if protected:
        return gpu.bound_buffer(MemoryType.PROTECTED, flags=vk.BUFFER_CREATE_PROTECTED_BIT, usage=TRANSFERS, **changes)
    return gpu.bound_buffer(**changes) if bound else gpu.buffer(**changes)


def address(gpu, usage=TRANSFERS, protected=False, freed=False, size=256):
    """The start of a new buffer."""
    memory_type, flags = (MemoryType.PROTECTED, vk.BUFFER_CREATE_PROTECTED_BIT) if protected else (0, 0)
    buffer = gpu.bound_buffer(
        memory_type, size=size, flags=flags, usage=usage | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
    )
    start = gpu.address(buffer)
    if freed:
        gpu.destroy(buffer.memory)
    return start


def recording(gpu, family=Family.UNIVERSAL, protected=False):
    flags = vk.COMMAND_POOL_CREATE_PROTECTED_BIT if protected else 0
    return gpu.recording(pool=gpu.command_pool(family, flags=flags))


def transition(gpu, commands, image, layout, old=vk.IMAGE_LAYOUT_UNDEFINED, **part):
    whole = gpu.subresource_range(image, levelCount=vk.REMAINING_MIP_LEVELS, layerCount=REMAINING)
    barrier = {"image": image, "oldLayout": old, "newLayout": layout, "subresourceRange": whole | part}
    every_stage = vk.PIPELINE_STAGE_ALL_COMMANDS_BIT
    gpu.vkCmdPipelineBarrier(commands, every_stage, every_stage, pImageMemoryBarriers=[barrier])


def host_image(gpu, bound=True, usage=HOST, **changes):
    """In the general layout, where the device has put it."""
    sparse = changes.get("flags", 0) & vk.IMAGE_CREATE_SPARSE_BINDING_BIT
    image, commands = make_image(gpu, not sparse, usage=usage, **changes), gpu.recording()
    transition(gpu, commands, image, GENERAL)
    gpu.submit(gpu.end(commands))
    gpu.vkDeviceWaitIdle()
    if not bound:
        gpu.destroy(image.memory)
    return image


def layers(aspects=COLOR):
    return {"aspectMask": aspects, "layerCount": 1}


def regions(default, changes, second):
    """One region, or with `second` a further one that differs from it by those changes."""
    first = changed(default, changes)
    return [first] if second is None else [first, changed(first, second)]


def between_images(gpu, owner, default, source=None, target=None, both=None, **changes):
    """A copy, blit or resolve. `target` may be "same", or "aliased" for another image in the source's memory."""
    both = both or {}
    commands = recording(gpu, changes.pop("family", Family.UNIVERSAL), changes.pop("protected", False))
    members = {"srcImage": make_image(gpu, **both | (source or {}))}
    if target == "same":
        members["dstImage"] = members["srcImage"]
    else:
        target = {"memory": members["srcImage"].memory} if target == "aliased" else target
        members["dstImage"] = make_image(gpu, **both | (target or {}))
    for name, layout in changes.pop("barriers", {}).items():
        transition(gpu, commands, members[name], layout)
    members |= {"srcImageLayout": GENERAL, "dstImageLayout": GENERAL} | changes.pop("call", {})
    aspects, second = changes.pop("aspects", COLOR), changes.pop("second", None)
    default = {"srcSubresource": layers(aspects), "dstSubresource": layers(aspects)} | default
    command = f"{owner}KHR" if owner.endswith("2") and gpu.api < (1, 3) else owner
    gpu.call(command, commands, pRegions=regions(default, changes, second), **members)


def owned(owners, *table):
    return [dataclasses.replace(each, owners=owners) for each in table]


def protection_rows(read, written, unprotected, source="source", target="target"):
    """`source` and `target` are the scenario's keywords for the two operands."""
    on_protected = {"protected": True}
    table = [
        row(written, **{target: PROTECTED}),
        row(unprotected, given=on_protected, **{target: twin(PROTECTED, {})}),
        valid("protectedNoFault", device=Device(limits={"protectedNoFault": 1}), **{target: PROTECTED}),
    ]
    if read:
        table.append(row(read, **{source: PROTECTED}))
    return table


def layout_rows(source_allowed, target_allowed, source_actual, target_actual):
    optimal = {"srcImageLayout": FOR_READING, "dstImageLayout": FOR_WRITING}
    return [
        row(source_allowed, call=twin(optimal, {"srcImageLayout": FOR_WRITING})),
        row(target_allowed, call=twin(optimal, {"dstImageLayout": FOR_READING})),
        row(source_actual, barriers=twin({"srcImage": GENERAL}, {"srcImage": FOR_READING})),
        row(target_actual, barriers=twin({"dstImage": GENERAL}, {"dstImage": FOR_WRITING})),
    ]


def depth_queue_rows(forbidden, by_feature, given):
    """`given(aspect, format)` sets up a copy of that aspect. The identifiers follow the order of the loops."""
    table = [row(forbidden, without="maintenance10", given={"family": Family.COMPUTE} | given(DEPTH, D32["format"]))]
    identifiers = iter(by_feature)
    for aspect, name, vk_format in ((DEPTH, "DEPTH", D32["format"]), (STENCIL, "STENCIL", vk.FORMAT_S8_UINT)):
        for family in (Family.COMPUTE, Family.TRANSFER):
            feature = getattr(vk, f"FORMAT_FEATURE_2_{name}_COPY_ON_{family.name}_QUEUE_BIT_KHR")
            setup = {"family": family} | given(aspect, vk_format)
            table.append(
                row(f"commandBuffer-{next(identifiers)}", device=format_lacking(vk_format, feature), given=setup)
            )
    return table


def turned(degrees):
    name = f"ROTATE_{degrees}" if degrees else "IDENTITY"
    return [vk.CopyCommandTransformInfoQCOM(transform=getattr(vk, f"SURFACE_TRANSFORM_{name}_BIT_KHR"))]


# A range of device addresses is given as the keywords of `address`, with its `flags`.
SECRET = {"protected": True, "flags": vk.ADDRESS_COMMAND_PROTECTED_BIT_KHR}


def address_range(gpu, changes=None, size=16):
    """The range and its flags."""
    changes = dict(changes or {})
    size, flags, offset = changes.pop("size", size), changes.pop("flags", 0), changes.pop("offset", 0)
    return {"address": address(gpu, size=size + 256, **changes) + offset, "size": size}, flags


def flag_rows(keyword, area, flags, others=None, also=((), ())):
    """`others` makes further operands protected, and `also` comes with a missing and with a stray protected flag."""

    def change(good, bad):
        return {keyword: twin(good, bad)}

    in_protected = PROTECTED | (others or {})
    table = [
        row("VkDeviceAddress-None-10894", **change({}, {"freed": True})),
        row(f"{area}-13098", **change({}, {"protected": True}), also=also[0]),
        row(f"{area}-13099", **change(SECRET, SECRET | {"protected": False}), given=in_protected, also=also[1]),
    ]
    for name, usage, both, undeclared, lacks in (
        ("STORAGE_BUFFER", vk.BUFFER_USAGE_STORAGE_BUFFER_BIT, 13100, 13122, 13123),
        ("TRANSFORM_FEEDBACK_BUFFER", vk.BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT, 13101, 13124, 13125),
    ):
        certain = getattr(vk, f"ADDRESS_COMMAND_{name}_USAGE_BIT_KHR")
        unknown = getattr(vk, f"ADDRESS_COMMAND_UNKNOWN_{name}_USAGE_BIT_KHR")
        declared = {"usage": TRANSFERS | usage, "flags": certain}
        table += [
            row(f"{flags}-{both}", **change({"flags": unknown}, {"flags": unknown | certain})),
            row(f"{area}-{undeclared}", **change(declared, declared | {"flags": 0})),
            row(f"{area}-{lacks}", **change(declared, {"flags": certain})),
        ]
    return table
