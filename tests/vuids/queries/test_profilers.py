from tests.support import fires, row, rows, twin, vk

CUMULATIVE, TRACE = vk.GPA_SAMPLE_TYPE_CUMULATIVE_AMD, vk.GPA_SAMPLE_TYPE_TRACE_AMD


@rows(
    row("vkCmdBeginGpaSessionAMD-gpaSession-12409", steps=twin("begin end reset begin", "begin end begin")),
    row("vkCmdBeginGpaSessionAMD-commandBuffer-12410", steps=twin("begin end another", "begin another")),
    row("vkCmdEndGpaSessionAMD-gpaSession-12411", steps=twin("begin end", "end")),
    row("VkGpaSessionCreateInfoAMD-secondaryCopySource-12461", steps=twin("begin end copy", "begin end reset copy")),
)
def test_session(gpu, steps):
    commands, session = gpu.recording(), gpu.vkCreateGpaSessionAMD({})
    actions = {
        "begin": lambda: gpu.vkCmdBeginGpaSessionAMD(commands, session),
        "end": lambda: gpu.vkCmdEndGpaSessionAMD(commands, session),
        "reset": lambda: gpu.vkResetGpaSessionAMD(session),
        "another": lambda: gpu.vkCmdBeginGpaSessionAMD(commands, gpu.vkCreateGpaSessionAMD({})),
        "copy": lambda: gpu.vkCreateGpaSessionAMD({"secondaryCopySource": session}),
    }
    for step in steps.split():
        actions[step]()


@fires("vkDestroyGpaSessionAMD-gpaSession-12408")
def test_session_in_use(gpu, broken):
    commands, session = gpu.recording(), gpu.vkCreateGpaSessionAMD({})
    gpu.vkCmdBeginGpaSessionAMD(commands, session)
    gpu.vkCmdEndGpaSessionAMD(commands, session)
    fence = gpu.held_submission(gpu.end(commands))
    if not broken:
        gpu.finish(fence)
    gpu.destroy(session)


@rows(
    row("sampleType-12412", without="perfCounters", given={"sampleType": CUMULATIVE}),
    row(
        "sampleType-12413",
        without=twin("sqThreadTracing", ("sqThreadTracing", "streamingPerfCounters")),
        given={"sampleType": TRACE},
    ),
    row("sqThreadTraceEnable-12414", without="sqThreadTracing", given={"sampleType": TRACE, "sqThreadTraceEnable": 1}),
    owners="VkGpaSampleBeginInfoAMD",
)
def test_sample(gpu, owner, **sample):
    commands, session = gpu.recording(), gpu.vkCreateGpaSessionAMD({})
    gpu.vkCmdBeginGpaSessionAMD(commands, session)
    gpu.vkCmdBeginGpaSampleAMD(commands, session, {"pPerfCounters": [{}], **sample})


@rows(row("vkSetGpaDeviceClockModeAMD-clockModes-12415", without="clockModes"))
def test_clock_mode(gpu):
    gpu.vkSetGpaDeviceClockModeAMD(pInfo={})


@rows(row("VkPerformanceStreamMarkerInfoINTEL-marker-02735", marker=twin(0xFFFF, 0x10000)))
def test_stream_marker(gpu, marker):
    gpu.vkInitializePerformanceApiINTEL({})
    gpu.vkCmdSetPerformanceStreamMarkerINTEL(gpu.recording(), {"marker": marker})
