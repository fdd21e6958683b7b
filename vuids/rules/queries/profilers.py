"""The interfaces of two vendors' profilers: AMD's sessions, and Intel's markers."""

from ... import Findings, checks, current, features, show, tracks, vk
from ...api.driver import ask, blank
from ...knowledge.comparisons import needs
from ...state.vendor_sessions import BEGUN, ENDED, FRESH


@checks
def source_is_complete(info: vk.VkGpaSessionCreateInfoAMD) -> Findings:
    if (source := info.secondaryCopySource) and source.stage != ENDED:
        yield (
            "secondaryCopySource-12461",
            f"{show(info).secondaryCopySource} has not been begun and ended since it was created or reset",
        )


@checks
def may_begin(call: vk.vkCmdBeginGpaSessionAMD) -> Findings:
    if call.gpaSession.stage == ENDED:
        yield "gpaSession-12409", f"{show(call).gpaSession} has been ended, and not reset since"
    if other := call.commandBuffer.recording.gpa_session:
        yield "commandBuffer-12410", f"{call.commandBuffer} has begun {other}, and not ended it"


@checks
def may_end(call: vk.vkCmdEndGpaSessionAMD) -> Findings:
    if call.gpaSession.stage == FRESH:
        yield "gpaSession-12411", f"{show(call).gpaSession} has not been begun since it was created or reset"


@tracks
def begun(call: vk.vkCmdBeginGpaSessionAMD) -> None:
    call.gpaSession.stage, call.commandBuffer.recording.gpa_session = BEGUN, call.gpaSession


@tracks
def ended(call: vk.vkCmdEndGpaSessionAMD) -> None:
    call.gpaSession.stage, call.commandBuffer.recording.gpa_session = ENDED, None


@tracks
def reset(call: vk.vkResetGpaSessionAMD) -> None:
    call.gpaSession.stage = FRESH


@checks
def sample_is_enabled(info: vk.VkGpaSampleBeginInfoAMD) -> Findings:
    kind, shown = info.sampleType, show(info).sampleType
    yield from needs("sampleType-12412", kind == vk.VK_GPA_SAMPLE_TYPE_CUMULATIVE_AMD, "perfCounters", shown)
    if kind == vk.VK_GPA_SAMPLE_TYPE_TRACE_AMD and not (features.streamingPerfCounters or features.sqThreadTracing):
        yield "sampleType-12413", f"{shown} needs the streamingPerfCounters or the sqThreadTracing feature"
    traces = info.sqThreadTraceEnable != 0
    yield from needs("sqThreadTraceEnable-12414", traces, "sqThreadTracing", show(info).sqThreadTraceEnable)


@checks
def clocks_are_enabled(call: vk.vkSetGpaDeviceClockModeAMD) -> Findings:
    yield from needs("clockModes-12415", True, "clockModes", "this command")


@checks
def stream_marker(info: vk.VkPerformanceStreamMarkerInfoINTEL) -> Findings:
    answer = blank(vk.VkPerformanceValueINTEL)
    parameter = vk.VK_PERFORMANCE_PARAMETER_TYPE_STREAM_MARKER_VALID_BITS_INTEL
    result = ask(vk.vkGetPerformanceParameterINTEL, current.device, parameter, answer)
    if result == vk.VK_SUCCESS and info.marker.bit_length() > (bits := answer.data.value32):
        yield "marker-02735", f"{show(info).marker} has more than the {bits} bits that a stream marker holds"
