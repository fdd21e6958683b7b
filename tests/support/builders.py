"""Builders of valid objects. Each takes the members of its create info as changes, paths like `extent__width` too."""

import contextlib

from pyvalidation.tools.null_driver.hardware import Family, MemoryType

from .findings import listener
from .shaders import spirv
from .structures import changed, vk
from .video import ENCODE_H264, bound_session, session_parameters

COLOR_FORMAT = vk.FORMAT_R8G8B8A8_UNORM
SIDE = 64  # of images, framebuffers and render areas
_AREA = {"extent": {"width": SIDE, "height": SIDE}}
_BUFFER_USAGE = 0x1FF  # every usage of Vulkan 1.0
_TRANSFER_AND_SAMPLED = vk.IMAGE_USAGE_TRANSFER_SRC_BIT | vk.IMAGE_USAGE_TRANSFER_DST_BIT | vk.IMAGE_USAGE_SAMPLED_BIT
_DEPTH_AND_STENCIL = vk.IMAGE_ASPECT_DEPTH_BIT | vk.IMAGE_ASPECT_STENCIL_BIT
_ASPECTS = {
    vk.FORMAT_D16_UNORM: vk.IMAGE_ASPECT_DEPTH_BIT,
    vk.FORMAT_X8_D24_UNORM_PACK32: vk.IMAGE_ASPECT_DEPTH_BIT,
    vk.FORMAT_D32_SFLOAT: vk.IMAGE_ASPECT_DEPTH_BIT,
    vk.FORMAT_S8_UINT: vk.IMAGE_ASPECT_STENCIL_BIT,
    vk.FORMAT_D16_UNORM_S8_UINT: _DEPTH_AND_STENCIL,
    vk.FORMAT_D24_UNORM_S8_UINT: _DEPTH_AND_STENCIL,
    vk.FORMAT_D32_SFLOAT_S8_UINT: _DEPTH_AND_STENCIL,
}


def encoding_profile():
    return ENCODE_H264.profile()


class Builders:
    # Memory and resources

    def requirements(self, resource):
        return self.call(f"vkGet{resource.type[2:]}MemoryRequirements", resource)

    def memory(self, resource=None, memory_type=MemoryType.HOST_COHERENT, **changes):
        """Enough for a buffer or image, or else 64 KiB."""
        info = {"allocationSize": self.requirements(resource).size if resource else 1 << 16}
        if resource and resource.type == "VkBuffer" and resource.info.usage & vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT:
            info["pNext"] = [vk.MemoryAllocateFlagsInfo(flags=vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT)]
        return self.vkAllocateMemory(info | {"memoryTypeIndex": memory_type}, **changes)

    def bind(self, resource, memory=None, offset=0):
        """Gives the resource back, with its `memory`."""
        resource.memory = memory or self.memory(resource)
        self.call(f"vkBind{resource.type[2:]}Memory", resource, resource.memory, offset)
        return resource

    def buffer(self, **changes):
        return self.vkCreateBuffer({"size": 256, "usage": _BUFFER_USAGE}, **changes)

    def bound_buffer(self, memory_type=MemoryType.HOST_COHERENT, **changes):
        buffer = self.buffer(**changes)
        return self.bind(buffer, self.memory(buffer, memory_type))

    def address(self, buffer):
        return self.vkGetBufferDeviceAddress(buffer=buffer)

    def buffer_view(self, buffer=None, **changes):
        info = {"buffer": buffer or self.bound_buffer(), "format": COLOR_FORMAT, "range": vk.WHOLE_SIZE}
        return self.vkCreateBufferView(info, **changes)

    def image_info(self, **changes):
        """64 by 64, for transfers and sampling, and an attachment too where the format is the default or has depth."""
        image_format = changes.get("format", COLOR_FORMAT)
        usage = _TRANSFER_AND_SAMPLED
        usage |= vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT if image_format == COLOR_FORMAT else 0
        usage |= vk.IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT if image_format in _ASPECTS else 0
        extent = {"width": SIDE, "height": 1 if changes.get("imageType") == vk.IMAGE_TYPE_1D else SIDE, "depth": 1}
        info = vk.ImageCreateInfo(imageType=vk.IMAGE_TYPE_2D, format=image_format, extent=extent, usage=usage)
        return changed(info, {"mipLevels": 1, "arrayLayers": 1, "samples": 1} | changes)

    def image(self, **changes):
        return self.vkCreateImage(self.image_info(**changes))

    def bound_image(self, memory_type=MemoryType.DEVICE_LOCAL, **changes):
        image = self.image(**changes)
        return self.bind(image, self.memory(image, memory_type))

    def subresource_range(self, image, **changes):
        """The first level and layer, with every aspect."""
        aspects = _ASPECTS.get(image.info.format, vk.IMAGE_ASPECT_COLOR_BIT)
        return {"aspectMask": aspects, "levelCount": 1, "layerCount": 1} | changes

    def image_view(self, image=None, **changes):
        image = image or self.bound_image()
        info = {"image": image, "viewType": image.info.imageType, "format": image.info.format}
        return self.vkCreateImageView(info | {"subresourceRange": self.subresource_range(image)}, **changes)

    def sampler(self, **changes):
        return self.vkCreateSampler(**changes)

    # Command buffers

    def command_pool(self, family=Family.UNIVERSAL, **changes):
        info = {"queueFamilyIndex": family, "flags": vk.COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT}
        return self.vkCreateCommandPool(info, **changes)

    def command_buffer(self, family=Family.UNIVERSAL, *, secondary=False, pool=None):
        """In the initial state, with its `pool`."""
        pool = pool or self.command_pool(family)
        (commands,) = self.vkAllocateCommandBuffers(commandPool=pool, level=int(secondary), commandBufferCount=1)
        commands.pool = pool
        return commands

    def recording(self, family=Family.UNIVERSAL, *, secondary=False, pool=None, **changes):
        """The changes are to VkCommandBufferBeginInfo."""
        commands = self.command_buffer(family, secondary=secondary, pool=pool)
        self.vkBeginCommandBuffer(commands, {"pInheritanceInfo": {}} if secondary else {}, **changes)
        return commands

    def end(self, commands):
        self.vkEndCommandBuffer(commands)
        return commands

    def executable(self, *arguments, **changes):
        return self.end(self.recording(*arguments, **changes))

    def submit(self, *commands, queue=None, fence=0, wait=(), signal=(), **changes):
        """`wait` and `signal` list semaphores; a timeline semaphore comes as (semaphore, value)."""
        waits, signals = ([each if isinstance(each, tuple) else (each, 0) for each in side] for side in (wait, signal))
        info = {
            "pCommandBuffers": commands,
            "pWaitSemaphores": [semaphore for semaphore, _ in waits],
            "pWaitDstStageMask": [vk.PIPELINE_STAGE_ALL_COMMANDS_BIT] * len(waits),
            "pSignalSemaphores": [semaphore for semaphore, _ in signals],
        }
        if any(isinstance(each, tuple) for each in (*wait, *signal)):
            info["pNext"] = vk.TimelineSemaphoreSubmitInfo(
                pWaitSemaphoreValues=[value for _, value in waits],
                pSignalSemaphoreValues=[value for _, value in signals],
            )
        return self.vkQueueSubmit(queue or self.queue(), info, fence, **changes)

    def submit_batches(self, command, *batches, queue=None, **members):
        """By either submission command. A batch is a list of command buffers, and each gets the members."""
        if command == "vkQueueSubmit":
            infos = [{"pCommandBuffers": batch} for batch in batches]
        else:
            infos = [{"pCommandBufferInfos": [{"commandBuffer": each} for each in batch]} for batch in batches]
        return self.call(command, queue or self.queue(), [info | members for info in infos])

    def held_submission(self, *commands, **changes):
        """Pending until `finish`. Gives its fence."""
        fence = self.fence()
        self.driver.hold()
        self.submit(*commands, fence=fence, **changes)
        return fence

    def finish(self, fence):
        self.driver.release()
        self.vkWaitForFences([fence], True, 10**9)

    # Render passes

    def render_pass(self, **changes):
        """One subpass with one colour attachment, in the general layout."""
        layout = vk.IMAGE_LAYOUT_GENERAL
        attachment = {"format": COLOR_FORMAT, "samples": 1, "finalLayout": layout}
        attachment |= {"loadOp": vk.ATTACHMENT_LOAD_OP_DONT_CARE, "stencilLoadOp": vk.ATTACHMENT_LOAD_OP_DONT_CARE}
        info = {"pAttachments": [attachment], "pSubpasses": [{"pColorAttachments": [{"layout": layout}]}]}
        return self.vkCreateRenderPass(info, **changes)

    def depth_render_pass(self, **changes):
        """One subpass with only a depth/stencil attachment."""
        subpass = {"pDepthStencilAttachment": {"layout": vk.IMAGE_LAYOUT_GENERAL}}
        return self.render_pass(pAttachments__0__format=vk.FORMAT_D24_UNORM_S8_UINT, pSubpasses=[subpass], **changes)

    def framebuffer(self, render_pass=None, **changes):
        """With a new image for each attachment of the render pass."""
        render_pass = render_pass or self.render_pass()
        if "pAttachments" not in changes:
            images = []
            for attachment in render_pass.info.get("pAttachments") or ():
                depth = attachment["format"] in _ASPECTS
                usage = vk.IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT if depth else vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                usage |= vk.IMAGE_USAGE_INPUT_ATTACHMENT_BIT | _TRANSFER_AND_SAMPLED
                images.append(self.bound_image(format=attachment["format"], samples=attachment["samples"], usage=usage))
            changes["pAttachments"] = [self.image_view(image) for image in images]
        info = {"renderPass": render_pass, "width": SIDE, "height": SIDE, "layers": 1}
        return self.vkCreateFramebuffer(info, **changes)

    def in_render_pass(self, commands=None, framebuffer=None, **changes):
        """A command buffer inside a render pass, with its `framebuffer` and `render_pass`."""
        commands = commands or self.recording()
        commands.framebuffer = framebuffer = framebuffer or self.framebuffer()
        commands.render_pass = framebuffer.info.renderPass
        info = {"renderPass": commands.render_pass, "framebuffer": framebuffer, "renderArea": _AREA}
        self.vkCmdBeginRenderPass(commands, info, **changes)
        return commands

    def in_rendering(self, commands=None, **changes):
        """A command buffer inside dynamic rendering to one colour attachment."""
        commands = commands or self.recording()
        attachment = {"imageView": self.image_view(), "imageLayout": vk.IMAGE_LAYOUT_GENERAL}
        info = {"renderArea": _AREA, "layerCount": 1, "pColorAttachments": [attachment]}
        self.call("vkCmdBeginRendering" if self.api >= (1, 3) else "vkCmdBeginRenderingKHR", commands, info, **changes)
        return commands

    def in_per_tile_execution(self, commands):
        tiles = vk.RenderPassTileShadingCreateInfoQCOM(flags=vk.TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM)
        self.vkCmdBeginPerTileExecutionQCOM(self.in_rendering(commands, pNext=[tiles]), {})
        return commands

    def in_video_coding(self, commands):
        session = bound_session(self, ENCODE_H264, queueFamilyIndex=commands.pool.info.queueFamilyIndex)
        parameters = session_parameters(self, ENCODE_H264, session)
        self.vkCmdBeginVideoCodingKHR(commands, {"videoSession": session, "videoSessionParameters": parameters})
        return commands

    # Descriptors and pipelines

    def set_layout(self, *types, **changes):
        """A binding of one descriptor for each type given; by default one uniform buffer."""
        bindings = [
            {"binding": index, "descriptorType": kind, "descriptorCount": 1, "stageFlags": vk.SHADER_STAGE_FRAGMENT_BIT}
            for index, kind in enumerate(types or [vk.DESCRIPTOR_TYPE_UNIFORM_BUFFER])
        ]
        return self.vkCreateDescriptorSetLayout({"pBindings": bindings}, **changes)

    def descriptor_pool(self, **changes):
        """Room for 16 sets and 64 descriptors of each type of Vulkan 1.0."""
        sizes = [{"type": kind, "descriptorCount": 64} for kind in range(vk.DESCRIPTOR_TYPE_INPUT_ATTACHMENT + 1)]
        info = {"flags": vk.DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT, "maxSets": 16, "pPoolSizes": sizes}
        return self.vkCreateDescriptorPool(info, **changes)

    def descriptor_set(self, layout=None, pool=None, **changes):
        """With its `layout` and `pool`."""
        layout, pool = layout or self.set_layout(), pool or self.descriptor_pool()
        (result,) = self.vkAllocateDescriptorSets({"descriptorPool": pool, "pSetLayouts": [layout]}, **changes)
        result.layout, result.pool = layout, pool
        return result

    def pipeline_layout(self, *set_layouts, **changes):
        return self.vkCreatePipelineLayout({"pSetLayouts": list(set_layouts)}, **changes)

    def shader_module(self, code, **changes):
        return self.vkCreateShaderModule({"pCode": code}, **changes)

    def shader_stage(self, stage, code=None, **changes):
        """With a module of that code, from shaders.py; by default one that does nothing."""
        # Where a test has taken the stage's feature away, it is about the pipeline and not about the module.
        with contextlib.nullcontext() if code else listener.collecting(forward=True):
            module = self.shader_module(code or spirv(stage))
        return changed({"stage": stage, "module": module, "pName": "main"}, changes)

    def shader_object(self, stage, code=None, **changes):
        info = {
            "stage": stage,
            "codeType": vk.SHADER_CODE_TYPE_SPIRV_EXT,
            "pCode": code or spirv(stage),
            "pName": "main",
        }
        return self.vkCreateShadersEXT([info], **changes)[0]

    def compute_pipeline(self, **changes):
        info = {"stage": self.shader_stage(vk.SHADER_STAGE_COMPUTE_BIT), "layout": self.pipeline_layout()}
        return self.vkCreateComputePipelines(0, [info], **changes)[0]

    def graphics_pipeline(self, dynamic=(), **changes):
        """Fits the default render pass. `dynamic` names dynamic states without their prefix."""
        info = {
            "pStages": [self.shader_stage(vk.SHADER_STAGE_VERTEX_BIT), self.shader_stage(vk.SHADER_STAGE_FRAGMENT_BIT)],
            "pVertexInputState": {},
            "pInputAssemblyState": {"topology": vk.PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
            "pViewportState": {"pViewports": [{"width": SIDE, "height": SIDE, "maxDepth": 1}], "pScissors": [_AREA]},
            "pRasterizationState": {"lineWidth": 1},
            "pMultisampleState": {"rasterizationSamples": 1},
            "pColorBlendState": {"pAttachments": [{}]},
            "layout": self.pipeline_layout(),
            "renderPass": self.render_pass(),
        }
        if changes.get("pRasterizationState__rasterizerDiscardEnable") and "RASTERIZER_DISCARD_ENABLE" not in dynamic:
            del info["pStages"][1]
        if dynamic:
            info["pDynamicState"] = {"pDynamicStates": [getattr(vk, f"DYNAMIC_STATE_{name}") for name in dynamic]}
        return self.vkCreateGraphicsPipelines(0, [info], **changes)[0]

    def capturing_pipeline(self, **changes):
        """A graphics pipeline with which transform feedback may begin."""
        vertex, fragment = vk.SHADER_STAGE_VERTEX_BIT, vk.SHADER_STAGE_FRAGMENT_BIT
        code = spirv(vertex, capabilities="TransformFeedback", modes="Xfb")
        stages = [self.shader_stage(vertex, code), self.shader_stage(fragment)]
        return self.graphics_pipeline(pStages=stages, **changes)

    # Queries, synchronization and presentation

    def query_pool(self, **changes):
        return self.vkCreateQueryPool({"queryType": vk.QUERY_TYPE_OCCLUSION, "queryCount": 4}, **changes)

    def query_results(
        self, pool, command="vkGetQueryPoolResults", commands=None, *, first=0, count=1, flags=0, stride=16, offset=0,
        size=128, buffer=None,
    ):  # fmt: skip
        """Reads them by any of the three commands, to `offset` in 256 bytes."""
        queries = {"queryPool": pool, "firstQuery": first, "queryCount": count}
        if command == "vkGetQueryPoolResults":
            target = {"pData": self.pin(bytes(256)) + offset, "dataSize": size}
            return self.call(command, **queries, **target, stride=stride, flags=flags)
        commands = commands or self.recording()
        if command == "vkCmdCopyQueryPoolResults":
            target = {"dstBuffer": buffer or self.bound_buffer(), "dstOffset": offset}
            return self.call(command, commands, **queries, **target, stride=stride, flags=flags)
        usage = vk.BUFFER_USAGE_TRANSFER_DST_BIT | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
        address = self.address(buffer or self.bound_buffer(usage=usage)) + offset
        target = {"address": address, "size": size, "stride": stride}
        return self.call(command, commands, **queries, pDstRange=target, queryResultFlags=flags)

    def fence(self, *, signaled=False, **changes):
        return self.vkCreateFence({"flags": int(signaled)}, **changes)

    def semaphore(self, **changes):
        return self.vkCreateSemaphore(**changes)

    def timeline(self, value=0, pNext=()):
        kind = vk.SemaphoreTypeCreateInfo(semaphoreType=vk.SEMAPHORE_TYPE_TIMELINE, initialValue=value)
        return self.semaphore(pNext=[kind, *pNext])

    def event(self, **changes):
        return self.vkCreateEvent(**changes)

    def surface(self):
        return self.vkCreateHeadlessSurfaceEXT()

    def swapchain(self, **changes):
        """With its `images`."""
        info = {
            "surface": changes.get("surface") or self.surface(),
            "minImageCount": 3,
            "imageFormat": COLOR_FORMAT,
            "imageExtent": {"width": 256, "height": 256},
            "imageArrayLayers": 1,
            "imageUsage": vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT | _TRANSFER_AND_SAMPLED,
            "preTransform": vk.SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
            "compositeAlpha": vk.COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
            "presentMode": vk.PRESENT_MODE_FIFO_KHR,
        }
        swapchain = self.vkCreateSwapchainKHR(info, **changes)
        swapchain.images = self.vkGetSwapchainImagesKHR(swapchain)
        for image in swapchain.images:
            image.info = self.image_info(format=swapchain.info.imageFormat)
        return swapchain
