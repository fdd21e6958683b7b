from tests.support import fires, row, rows, twin, vk
from tests.vuids.micromaps import scene
from tests.vuids.rays import scenes as rays
from tests.vuids.synchronization.layouts import after_transitions


def push(gpu, commands, kind, **descriptor):
    layout = gpu.pipeline_layout(gpu.set_layout(kind, flags=vk.DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT))
    gpu.vkCmdPushDescriptorSetKHR(commands, 0, layout, 0, [{"descriptorType": kind, **descriptor}])


def texel_buffer(gpu, commands):
    view = gpu.buffer_view()
    push(gpu, commands, vk.DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, pTexelBufferView=[view])
    return {"bufferView": view, "buffer": view.info.buffer}


def filled(gpu, commands):
    buffer = gpu.bound_buffer()
    gpu.vkCmdFillBuffer(commands, buffer, 0, 4, 0)
    return {"buffer": buffer}


def attachment(gpu, commands):
    (view,) = gpu.in_render_pass(commands).framebuffer.info.pAttachments
    gpu.vkCmdEndRenderPass(commands)
    return {"imageView": view, "image": view.info.image}


def sampler(gpu, commands):
    made = gpu.sampler()
    push(gpu, commands, vk.DESCRIPTOR_TYPE_SAMPLER, pImageInfo=[{"sampler": made}])
    return {"sampler": made}


def structure(gpu, commands):
    source, target = rays.built(gpu), rays.structure(gpu)
    gpu.vkCmdCopyAccelerationStructureKHR(commands, src=source, dst=target)
    return {"accelerationStructure": target}


def micromap(gpu, commands):
    info = scene.build_info(gpu, "vkCmdBuildMicromapsEXT")
    gpu.vkCmdBuildMicromapsEXT(commands, [info])
    return {"micromap": info["dstMicromap"]}


def in_use(identifier, use):
    return row(identifier, finished=False, given={"use": lambda gpu: use, "doomed": identifier.split("-")[1]})


@rows(
    in_use("vkDestroyBuffer-buffer-00922", filled),
    in_use("vkDestroyBuffer-buffer-00922", texel_buffer),
    in_use("vkDestroyBufferView-bufferView-00936", texel_buffer),
    in_use("vkDestroyImage-image-01000", attachment),
    in_use("vkDestroyImageView-imageView-01026", attachment),
    in_use("vkDestroySampler-sampler-01082", sampler),
    in_use("vkDestroyAccelerationStructureKHR-accelerationStructure-02442", structure),
    in_use("vkDestroyMicromapEXT-micromap-07441", micromap),
)
def test_in_use(gpu, use, doomed, finished=True):
    commands = gpu.recording()
    objects = use(gpu, commands)
    fence = gpu.held_submission(gpu.end(commands))
    if finished:
        gpu.finish(fence)
    gpu.destroy(objects[doomed])


@rows(
    row("imageView-01026", mode=twin(vk.RESOLVE_MODE_NONE, vk.RESOLVE_MODE_AVERAGE_BIT)),
    row("imageView-01026", rendered=twin(False, True)),
    owners="vkDestroyImageView",
)
def test_ignored_resolve_view_is_not_in_use(gpu, owner, mode=vk.RESOLVE_MODE_AVERAGE_BIT, rendered=True):
    source, target = gpu.image_view(gpu.bound_image(samples=4)) if rendered else 0, gpu.image_view()
    layouts = dict.fromkeys(("imageLayout", "resolveImageLayout"), vk.IMAGE_LAYOUT_GENERAL)
    color = {"imageView": source, "resolveMode": mode, "resolveImageView": target, **layouts}
    general = [(view.info.image, vk.IMAGE_LAYOUT_GENERAL, {}) for view in (source, target) if view]
    commands = gpu.in_rendering(after_transitions(gpu, False, *general), pColorAttachments=[color])
    gpu.vkCmdEndRendering(commands)
    gpu.held_submission(gpu.end(commands))
    gpu.destroy(target)


@fires("vkDestroyImage-image-04882")
def test_presentable_image(gpu, broken):
    gpu.destroy(gpu.swapchain().images[0] if broken else gpu.image())
