"""A device that looks for hazards, and short ways to record and submit."""

from tests.support import Device, vk
from tests.support.shaders import glsl
from tests.vuids.draws.scenes import Scene
from tests.vuids.render_passes import scenes as passes

KHRONOS_SWITCHES = ("VALIDATE_SYNC", "SYNCVAL_SHADER_ACCESSES_HEURISTIC", "SYNCVAL_LOAD_OP_AFTER_STORE_OP_VALIDATION")
ON = {"VK_PY_VALIDATION_VALIDATE_SYNC": "true"} | {f"VK_KHRONOS_VALIDATION_{each}": "true" for each in KHRONOS_SWITCHES}
DEVICE = Device(without=("commandBufferInheritance",), settings=ON)
RAW, WAR, WAW = (f"SYNC-HAZARD-{each}" for each in ("READ-AFTER-WRITE", "WRITE-AFTER-READ", "WRITE-AFTER-WRITE"))
RRW, WRR, WRW = (f"SYNC-HAZARD-{each}" for each in ("READ-RACING-WRITE", "WRITE-RACING-READ", "WRITE-RACING-WRITE"))
UNDEFINED, GENERAL = vk.IMAGE_LAYOUT_UNDEFINED, vk.IMAGE_LAYOUT_GENERAL

ALL, COPY = vk.PIPELINE_STAGE_2_ALL_COMMANDS_BIT, vk.PIPELINE_STAGE_2_COPY_BIT
CLEAR, BLIT = vk.PIPELINE_STAGE_2_CLEAR_BIT, vk.PIPELINE_STAGE_2_BLIT_BIT
TRANSFER, COMPUTE = vk.PIPELINE_STAGE_2_ALL_TRANSFER_BIT, vk.PIPELINE_STAGE_2_COMPUTE_SHADER_BIT
VERTEX, FRAGMENT = vk.PIPELINE_STAGE_2_VERTEX_SHADER_BIT, vk.PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT
OUTPUT = vk.PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT
EARLY, LATE = vk.PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT, vk.PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT
READ, WRITE = vk.ACCESS_2_MEMORY_READ_BIT, vk.ACCESS_2_MEMORY_WRITE_BIT
FULL = (ALL, WRITE, ALL, READ | WRITE)
AFTER_COPY = (COPY, WRITE, COPY, READ)
STORED, LOADED = (OUTPUT, WRITE, TRANSFER, READ), (TRANSFER, WRITE, OUTPUT, READ | WRITE)
IGNORED = dict.fromkeys(("srcQueueFamilyIndex", "dstQueueFamilyIndex"), vk.QUEUE_FAMILY_IGNORED)


def masks(given):
    return dict(zip(("srcStageMask", "srcAccessMask", "dstStageMask", "dstAccessMask"), given, strict=True))


def dependency(source, destination, given, flags=0):
    return {"srcSubpass": source, "dstSubpass": destination, "dependencyFlags": flags} | masks(given)


def barrier(gpu, commands, *each):
    """One command, with a memory barrier for each four masks."""
    gpu.vkCmdPipelineBarrier2(commands, {"pMemoryBarriers": [masks(given) for given in each]})


def buffer_barrier(gpu, commands, buffer, given, offset=0, size=vk.WHOLE_SIZE, **changes):
    members = masks(given) | IGNORED | {"buffer": buffer, "offset": offset, "size": size} | changes
    gpu.vkCmdPipelineBarrier2(commands, {"pBufferMemoryBarriers": [members]})


def image_barrier(gpu, commands, image, given, old=UNDEFINED, new=GENERAL, **part):
    members = {"image": image, "oldLayout": old, "newLayout": new}
    members["subresourceRange"] = gpu.subresource_range(image, **part)
    gpu.vkCmdPipelineBarrier2(commands, {"pImageMemoryBarriers": [masks(given) | IGNORED | members]})


def bound_scene(gpu, command, kind, stage, source, written, offsets=(), **changes):
    """Its shader of one stage has one descriptor."""
    binding = {"descriptorType": kind, "descriptorCount": 1, "stageFlags": stage}
    chosen = gpu.descriptor_set(gpu.vkCreateDescriptorSetLayout({"pBindings": [binding]}))
    gpu.vkUpdateDescriptorSets([{"dstSet": chosen, "descriptorType": kind, "descriptorCount": 1} | written], [])
    layout = gpu.pipeline_layout(chosen.layout)
    scene = Scene(
        gpu, command, layout=layout, set_layouts=[chosen.layout], code={stage: glsl(stage, source)}, **changes
    )
    gpu.vkCmdBindDescriptorSets(scene.commands, scene.bind_point, layout, 0, [chosen], list(offsets))
    return scene


def settle(gpu, *images):
    """Into the general layout, with nothing left under way."""
    commands = gpu.recording()
    for image in images:
        image_barrier(
            gpu, commands, image, FULL, levelCount=vk.REMAINING_MIP_LEVELS, layerCount=vk.REMAINING_ARRAY_LAYERS
        )
    run(gpu, commands)
    gpu.vkDeviceWaitIdle()
    return images


def framebuffer_for(gpu, attachments, subpasses, dependencies=()):
    """With its images, which are settled."""
    made = gpu.framebuffer(passes.render_pass(gpu, passes.CREATE, attachments, subpasses, dependencies))
    return made, settle(gpu, *(view.info.image for view in made.info.pAttachments))


def clear_attachment(gpu, commands, aspect=vk.IMAGE_ASPECT_COLOR_BIT):
    gpu.vkCmdClearAttachments(commands, [{"aspectMask": aspect}], [{"rect": passes.rect(), "layerCount": 1}])


def write(gpu, commands, buffer, offset=0, size=256):
    gpu.vkCmdCopyBuffer(commands, gpu.bound_buffer(), buffer, [{"dstOffset": offset, "size": size}])
    return commands


def read(gpu, commands, buffer, offset=0, size=256):
    gpu.vkCmdCopyBuffer(commands, buffer, gpu.bound_buffer(), [{"srcOffset": offset, "size": size}])
    return commands


def layers(first=0, count=1, aspect=vk.IMAGE_ASPECT_COLOR_BIT):
    return {"aspectMask": aspect, "baseArrayLayer": first, "layerCount": count}


def texels(x=0, width=4, **part):
    return {"imageSubresource": layers(**part), "imageOffset": (x, 0, 0), "imageExtent": (width, 4, 1)}


def download(gpu, commands, image, **region):
    gpu.vkCmdCopyImageToBuffer(commands, image, GENERAL, gpu.bound_buffer(), [texels(**region)])


def upload(gpu, commands, image, **region):
    gpu.vkCmdCopyBufferToImage(commands, gpu.bound_buffer(), image, GENERAL, [texels(**region)])


def clear(gpu, commands, image, **part):
    command = (
        gpu.vkCmdClearColorImage if gpu.subresource_range(image)["aspectMask"] == 1 else gpu.vkCmdClearDepthStencilImage
    )
    command(commands, image, GENERAL, {}, [gpu.subresource_range(image, **part)])
    return commands


def _semaphores(given):
    return [{"semaphore": each[0], "stageMask": each[1], "value": each[2] if each[2:] else 0} for each in given]


def run(gpu, *commands, queue=0, wait=(), signal=(), fence=0):
    """Ends and submits. A semaphore comes as (semaphore, stages) or (semaphore, stages, value)."""
    info = {"pCommandBufferInfos": [{"commandBuffer": gpu.end(each)} for each in commands]}
    info |= {"pWaitSemaphoreInfos": _semaphores(wait), "pSignalSemaphoreInfos": _semaphores(signal)}
    gpu.vkQueueSubmit2(gpu.queue(index=queue) if queue in (0, 1) else queue, [info], fence)
