"""Moving on within a render pass instance, and ending it."""

from ... import Findings, checks, vk
from .rendering import CUSTOM_RESOLVE

NextSubpass = vk.vkCmdNextSubpass | vk.vkCmdNextSubpass2
EndRenderPass = vk.vkCmdEndRenderPass | vk.vkCmdEndRenderPass2
EndRendering = vk.vkCmdEndRendering | vk.vkCmdEndRendering2KHR

NO_NEXT = {vk.vkCmdNextSubpass: "None-00909", vk.vkCmdNextSubpass2: "None-03102"}
NOT_LAST = {vk.vkCmdEndRenderPass: "None-00910", vk.vkCmdEndRenderPass2: "None-03103"}
BEGUN_OTHERWISE = {
    vk.vkCmdEndRenderPass: "None-06170",
    vk.vkCmdEndRenderPass2: "None-06171",
    vk.vkCmdEndRendering: "None-06161",
    vk.vkCmdEndRendering2KHR: "None-10610",
}
BEGUN_ELSEWHERE = {vk.vkCmdEndRendering: "commandBuffer-06162", vk.vkCmdEndRendering2KHR: "commandBuffer-10611"}
IN_TRANSFORM_FEEDBACK = {
    vk.vkCmdNextSubpass: "None-02349",
    vk.vkCmdNextSubpass2: "None-02350",
    vk.vkCmdEndRenderPass: "None-02351",
    vk.vkCmdEndRenderPass2: "None-02352",
    vk.vkCmdEndRendering: "None-06781",
    vk.vkCmdEndRendering2KHR: "None-10612",
}
IN_QUERY = {
    vk.vkCmdEndRenderPass: "None-07004",
    vk.vkCmdEndRenderPass2: "None-07005",
    vk.vkCmdEndRendering: "None-06999",
    vk.vkCmdEndRendering2KHR: "None-10613",
}
IN_TILE = {vk.vkCmdEndRenderPass: "None-10653", vk.vkCmdEndRendering: "None-10645"}


@checks
def has_next_subpass(call: NextSubpass) -> Findings:
    commands, rendering = call.commandBuffer, call.commandBuffer.recording.rendering
    if not commands.recording.in_render_pass or rendering.inherited:
        return
    if rendering.dynamic:
        yield NO_NEXT[type(call)], f"{commands} is in dynamic rendering, which has no further subpass"
    elif 0 < rendering.signature.subpass_count <= rendering.subpass_index + 1:
        yield (
            NO_NEXT[type(call)],
            f"{commands} is already in subpass {rendering.subpass_index}, the last of {rendering.render_pass}",
        )


@checks
def render_pass_is_over(call: EndRenderPass) -> Findings:
    commands, rendering = call.commandBuffer, call.commandBuffer.recording.rendering
    if not commands.recording.in_render_pass or rendering.inherited:
        return
    if rendering.dynamic:
        yield BEGUN_OTHERWISE[type(call)], f"{commands} is in dynamic rendering, which vkCmdEndRendering must end"
    elif rendering.subpass_index + 1 < rendering.signature.subpass_count:
        yield (
            NOT_LAST[type(call)],
            f"{commands} is in subpass {rendering.subpass_index}, "
            f"but {rendering.render_pass} has {rendering.signature.subpass_count} to go through",
        )


@checks
def rendering_is_own(call: EndRendering) -> Findings:
    commands, rendering = call.commandBuffer, call.commandBuffer.recording.rendering
    if not commands.recording.in_render_pass:
        return
    if not rendering.dynamic:
        yield (
            BEGUN_OTHERWISE[type(call)],
            f"{commands} is in an instance of a render pass object, which vkCmdEndRenderPass must end",
        )
    elif rendering.inherited:
        yield BEGUN_ELSEWHERE[type(call)], f"{commands} only continues the instance, so its primary must end it"


@checks
def transform_feedback_has_ended(call: NextSubpass | EndRenderPass | EndRendering) -> Findings:
    if call.commandBuffer.recording.in_transform_feedback:
        yield IN_TRANSFORM_FEEDBACK[type(call)], f"{call.commandBuffer} has not ended transform feedback"


@checks
def queries_have_ended(call: EndRenderPass | EndRendering) -> Findings:
    recording = call.commandBuffer.recording
    for query in recording.queries.active:
        if query.subpass and query.subpass + recording.rendering.subpass_index >= recording.subpasses:
            yield IN_QUERY[type(call)], f"query {query.first} of {query.pool} began in this instance, and has not ended"


@checks
def tiles_have_ended(call: vk.vkCmdEndRenderPass | vk.vkCmdEndRendering) -> Findings:
    if call.commandBuffer.recording.in_per_tile_execution:
        yield IN_TILE[type(call)], f"{call.commandBuffer} has not ended per-tile execution"


@checks
def custom_resolve_is_due(call: vk.vkCmdBeginCustomResolveEXT) -> Findings:
    commands, rendering = call.commandBuffer, call.commandBuffer.recording.rendering
    if not commands.recording.in_render_pass:
        return
    if not rendering.dynamic or rendering.inherited:
        yield "commandBuffer-11517", f"{commands} did not itself begin the instance with vkCmdBeginRendering"
        return
    if rendering.custom_resolve_begun:
        yield "None-11518", f"{commands} has already begun the custom resolve of this instance"
    if not rendering.flags & CUSTOM_RESOLVE:
        yield "None-11519", f"{commands} began rendering without VK_RENDERING_CUSTOM_RESOLVE_BIT_EXT"
    if rendering.flags & vk.VK_RENDERING_SUSPENDING_BIT:
        yield "None-11520", f"{commands} began rendering with VK_RENDERING_SUSPENDING_BIT, so it is too soon to resolve"
