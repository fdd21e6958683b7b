from tests.support import Device, Family, fires, limits, row, rows, twin, valid, vk

SIMULTANEOUS = vk.COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT
CONTINUES = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
PROTECTED = vk.COMMAND_POOL_CREATE_PROTECTED_BIT
PRECISE = vk.QUERY_CONTROL_PRECISE_BIT
NO_FAULT = Device(limits={"protectedNoFault": 1})
EXECUTE = "vkCmdExecuteCommands"


@rows(
    row("pCommandBuffers-00088", secondary=False),
    row("pCommandBuffers-00089", ended=False, says="still recording"),
    row("pCommandBuffers-00094", family=Family.COMPUTE),
    row("commandBuffer-01820", inner=twin(PROTECTED, 0), given={"outer": PROTECTED}),
    row("commandBuffer-01821", inner=PROTECTED),
    valid("protected in unprotected, without faults", inner=PROTECTED, device=NO_FAULT),
    valid("unprotected in protected, without faults", outer=PROTECTED, device=NO_FAULT),
    owners=EXECUTE,
)
def test_ready(gpu, owner, secondary=True, ended=True, family=Family.UNIVERSAL, outer=0, inner=0):
    executed = gpu.recording(secondary=secondary, pool=gpu.command_pool(family, flags=inner))
    if ended:
        gpu.end(executed)
    gpu.vkCmdExecuteCommands(gpu.recording(pool=gpu.command_pool(flags=outer)), [executed])


@rows(
    row("pCommandBuffers-00091", flags=0, given={"first_use": "pending"}),
    row("pCommandBuffers-00092", flags=0, given={"first_use": "earlier call"}),
    row("pCommandBuffers-00093", flags=0, given={"first_use": "same call"}, says="element 2"),
    owners=EXECUTE,
)
def test_used_twice(gpu, owner, first_use, flags=SIMULTANEOUS):
    primary, secondary = gpu.recording(), gpu.executable(secondary=True, flags=flags)
    if first_use != "same call":
        gpu.vkCmdExecuteCommands(primary, [secondary])
    if first_use == "pending":
        gpu.held_submission(gpu.end(primary))
        primary = gpu.recording()
    others = [gpu.executable(secondary=True), secondary] if first_use == "same call" else []
    gpu.vkCmdExecuteCommands(primary, [secondary, *others])


def test_two_that_execute_each_other_do_not_grow_without_bound(gpu):
    pair, event, image = [gpu.recording(), gpu.recording()], gpu.event(), gpu.bound_image()
    for commands in pair:
        gpu.vkCmdWaitEvents(commands, [event], vk.PIPELINE_STAGE_HOST_BIT, vk.PIPELINE_STAGE_TRANSFER_BIT)
        for layout in (vk.IMAGE_LAYOUT_GENERAL, vk.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL):
            gpu.vkCmdClearColorImage(commands, image, layout, {}, [gpu.subresource_range(image)])
    with gpu.expect(*(f"VUID-{EXECUTE}-pCommandBuffers-000{each}" for each in (88, 89, 92)), forward=True):
        for _ in range(40):
            gpu.vkCmdExecuteCommands(pair[0], pair[1:])
            pair.reverse()


def test_many_secondaries_stay_out_of_python(gpu):
    pool, primary = gpu.command_pool(), gpu.recording()
    gpu.vkCmdExecuteCommands(primary, [gpu.executable(secondary=True, pool=pool) for _ in range(80)])
    gpu.submit(gpu.end(primary))
    assert gpu.driver.calls("vkQueueSubmit") == 1


@fires("None-02286", owners=EXECUTE)
def test_transform_feedback(gpu, owner, broken):
    commands = gpu.in_render_pass(contents=vk.SUBPASS_CONTENTS_INLINE_AND_SECONDARY_COMMAND_BUFFERS_KHR)
    secondary = gpu.executable(secondary=True, flags=CONTINUES, pInheritanceInfo={"renderPass": commands.render_pass})
    gpu.vkCmdBindPipeline(commands, vk.PIPELINE_BIND_POINT_GRAPHICS, gpu.capturing_pipeline())
    gpu.vkCmdBeginTransformFeedbackEXT(commands)
    if not broken:
        gpu.vkCmdEndTransformFeedbackEXT(commands)
    gpu.vkCmdExecuteCommands(commands, [secondary])


@fires("commandBuffer-12373", owners=EXECUTE)
def test_instrumentation(gpu, owner, broken):
    commands = gpu.recording()
    gpu.vkCmdBeginShaderInstrumentationARM(commands, gpu.vkCreateShaderInstrumentationARM({}))
    if not broken:
        gpu.vkCmdEndShaderInstrumentationARM(commands)
    gpu.vkCmdExecuteCommands(commands, [gpu.executable(secondary=True)])


@rows(
    row("commandBuffer-09375", without="nestedCommandBuffer"),
    row(
        "nestedCommandBuffer-09376",
        depth=twin(limits.maxCommandBufferNestingLevel, limits.maxCommandBufferNestingLevel + 1),
    ),
    row("nestedCommandBufferRendering-09377", without="nestedCommandBufferRendering", given={"flags": CONTINUES}),
    row(
        "nestedCommandBufferSimultaneousUse-09378",
        without="nestedCommandBufferSimultaneousUse",
        given={"flags": SIMULTANEOUS},
    ),
    owners=EXECUTE,
)
def test_nesting(gpu, owner, depth=1, flags=0):
    begin = {"secondary": True, "flags": flags, "pInheritanceInfo": {"renderPass": gpu.render_pass()}}
    inner = gpu.executable(**begin)
    for _ in range(depth):
        outer = gpu.recording(**begin)
        gpu.vkCmdExecuteCommands(outer, [inner])
        inner = gpu.end(outer)


STATISTICS = {"queryType": vk.QUERY_TYPE_PIPELINE_STATISTICS, "pipelineStatistics": 0b11}


@rows(
    row("commandBuffer-00101", active=twin(False, True), given={"without": "inheritedQueries", "enable": 0}),
    row("commandBuffer-00102", enable=0),
    row("commandBuffer-00103", queryFlags=twin(PRECISE, 0), given={"control": PRECISE}),
    row("commandBuffer-00104", pipelineStatistics=twin(0b111, 0b101), given={"pool": STATISTICS}),
    row("pCommandBuffers-00105", inner=twin(STATISTICS, {"queryCount": 1})),
    row("commandBuffer-07594", pool={"queryType": vk.QUERY_TYPE_PRIMITIVES_GENERATED_EXT}),
    owners=EXECUTE,
)
def test_active_query(gpu, owner, active=True, pool=None, control=0, enable=1, inner=None, **inheritance):
    primary = gpu.recording()
    secondary = gpu.recording(secondary=True, pInheritanceInfo={"occlusionQueryEnable": enable} | inheritance)
    if inner:
        own = gpu.query_pool(**inner)
        gpu.vkCmdBeginQuery(secondary, own, 0)
        gpu.vkCmdEndQuery(secondary, own, 0)
    if active:
        gpu.vkCmdBeginQuery(primary, gpu.query_pool(**pool or {}), 0, control)
    gpu.vkCmdExecuteCommands(primary, [gpu.end(secondary)])
