"""What tracing rays needs of the command buffer: a pipeline, its stack size, and the mask of invocations."""

from ... import Findings, checks, features, named, show, tracks, vk
from ...knowledge import dynamic_states
from ...knowledge.bound import is_certain, why_unbound
from ...knowledge.comparisons import needs
from ...models.used_descriptors import Rays

STACK_SIZE = vk.VK_DYNAMIC_STATE_RAY_TRACING_PIPELINE_STACK_SIZE_KHR


@checks
def is_unprotected(call: Rays) -> Findings:
    if call.commandBuffer.protected:
        yield (
            "commandBuffer-04624" if isinstance(call, vk.vkCmdTraceRaysNV) else "commandBuffer-03635",
            f"{show(call).commandBuffer} is protected, and cannot trace rays",
        )


@checks
def pipeline_is_bound(call: Rays) -> Findings:
    """Shader objects cannot trace rays, but the statement is void where they are enabled."""
    commands, bound = call.commandBuffer, call.commandBuffer.recording.bound
    if not features.shaderObject and not bound.ray_tracing.has_pipeline and is_certain(bound):
        yield "None-08606", f"vkCmdBindPipeline has not bound a ray tracing pipeline in {commands}{why_unbound(bound)}"


@checks
def stack_size(call: Rays) -> Findings:
    recording = call.commandBuffer.recording
    pipeline = recording.bound.ray_tracing.pipeline
    if not pipeline or not pipeline.described or not is_certain(recording.bound):
        return
    if not dynamic_states.has(pipeline.dynamic, STACK_SIZE):
        if recording.rays.overrides_stack_size:
            yield "None-08608", f"the stack size was set after {pipeline} was bound, in which it is not dynamic"
    elif not recording.rays.has_stack_size:
        yield (
            "None-09458",
            f"{pipeline} has a dynamic stack size, but vkCmdSetRayTracingPipelineStackSizeKHR has not set it",
        )


@tracks
def stack_size_set(call: vk.vkCmdSetRayTracingPipelineStackSizeKHR) -> None:
    rays = call.commandBuffer.recording.rays
    rays.has_stack_size, rays.overrides_stack_size = True, True


@tracks
def pipeline_bound(call: vk.vkCmdBindPipeline) -> None:
    if call.raw.pipelineBindPoint == vk.VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR:
        call.commandBuffer.recording.rays.overrides_stack_size = False


# The mask of invocations


@checks
def mask(call: vk.vkCmdBindInvocationMaskHUAWEI) -> Findings:
    yield from needs("None-04976", True, "invocationMask", "this command")
    if not (view := call.imageView):
        return
    shown = show(call).imageView
    if view.type != vk.VK_IMAGE_VIEW_TYPE_2D:
        yield "imageView-04977", f"{shown} is of {named('VkImageViewType', view.type)}, not VK_IMAGE_VIEW_TYPE_2D"
    if not view.usage & vk.VK_IMAGE_USAGE_INVOCATION_MASK_BIT_HUAWEI:
        yield "imageView-04979", f"{shown} was created without VK_IMAGE_USAGE_INVOCATION_MASK_BIT_HUAWEI"
    if call.imageLayout != vk.VK_IMAGE_LAYOUT_GENERAL:
        yield "imageView-04980", f"{show(call).imageLayout} must be VK_IMAGE_LAYOUT_GENERAL"


@tracks
def mask_bound(call: vk.vkCmdBindInvocationMaskHUAWEI) -> None:
    call.commandBuffer.recording.rays.invocation_mask = call.imageView


@tracks
def mask_lost(call: vk.vkCmdExecuteCommands) -> None:
    call.commandBuffer.recording.rays.invocation_mask = None


@checks
def launch_fits_the_mask(call: vk.vkCmdTraceRaysKHR) -> Findings:
    if not (view := call.commandBuffer.recording.rays.invocation_mask):
        return
    if call.width != view.width or call.height != view.height:
        yield (
            "VUID-vkCmdBindInvocationMaskHUAWEI-width-04981",
            f"{show(call).width} by {show(call).height} differs from the mask {view} ({view.width} by {view.height})",
        )
    if call.depth != 1:
        yield "VUID-vkCmdBindInvocationMaskHUAWEI-depth-04983", f"{show(call).depth} must be 1 with the mask {view}"
