from tests.support import Device, row, rows, twin, valid, vk

FIXED = Device(limits={"variableSampleLocations": 0})
SUSPENDS, RESUMES = vk.RENDERING_SUSPENDING_BIT, vk.RENDERING_RESUMING_BIT


def pattern(x):
    return {"sampleLocationsPerPixel": 1, "sampleLocationGridSize": (1, 1), "pSampleLocations": [(x, 0.5)]}


def pipeline_with(gpu, x, **changes):
    state = vk.PipelineSampleLocationsStateCreateInfoEXT(sampleLocationsEnable=1, sampleLocationsInfo=pattern(x))
    return gpu.graphics_pipeline(pMultisampleState__pNext=[state], **changes)


@rows(
    *(
        row(identifier, announced=twin(0.5, wrong), owners=owner)
        for identifier, owner in (
            ("variableSampleLocations-01525", "vkCmdBindPipeline"),
            ("variableSampleLocations-01530", "vkCmdSetSampleLocationsEXT"),
        )
        for wrong in (0.25, None)
    ),
    valid("they may vary", announced=None, device=Device(), owners="vkCmdBindPipeline"),
    device=FIXED,
)
def test_subpass(gpu, owner, announced):
    subpasses = [{"sampleLocationsInfo": pattern(announced)}] if announced else []
    commands = gpu.in_render_pass(
        pNext=[vk.RenderPassSampleLocationsBeginInfoEXT(pPostSubpassSampleLocations=subpasses)]
    )
    if owner == "vkCmdBindPipeline":
        gpu.vkCmdBindPipeline(commands, vk.PIPELINE_BIND_POINT_GRAPHICS, pipeline_with(gpu, 0.5))
    else:
        gpu.vkCmdSetSampleLocationsEXT(commands, pattern(0.5))


def part(gpu, flags, x, secondary):
    commands = gpu.in_rendering(gpu.recording(secondary=secondary), flags=flags, pColorAttachments=[])
    if x:
        pipeline = pipeline_with(gpu, x, renderPass=0, pColorBlendState=None)
        gpu.vkCmdBindPipeline(commands, vk.PIPELINE_BIND_POINT_GRAPHICS, pipeline)
    gpu.vkCmdEndRendering(commands)
    return gpu.end(commands)


@rows(
    row("variableSampleLocations-06017", x=0.25, owners={"vkQueueSubmit": "VkSubmitInfo"}),
    row("variableSampleLocations-06013", x=0.25, owners={"vkQueueSubmit2": "VkSubmitInfo2"}),
    row("variableSampleLocations-06023", x=0.25, owners="vkCmdExecuteCommands"),
    device=FIXED,
)
def test_suspension(gpu, owner, x=0.5):
    secondary = owner == "vkCmdExecuteCommands"
    parts = [part(gpu, *each, secondary) for each in ((SUSPENDS, 0.5), (SUSPENDS | RESUMES, None), (RESUMES, x))]
    if secondary:
        gpu.vkCmdExecuteCommands(gpu.recording(), parts)
    else:
        gpu.submit_batches(owner, parts)
