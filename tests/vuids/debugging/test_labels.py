"""A command buffer is written as its brackets. A space parts two in one submission, and a comma two submissions."""

from tests.support import Device, row, rows, twin

LABELS = ("vkCmdBeginDebugUtilsLabelEXT", {"pLabelName": "it"}, "vkCmdEndDebugUtilsLabelEXT")
MARKERS = ("vkCmdDebugMarkerBeginEXT", {"pMarkerName": "it"}, "vkCmdDebugMarkerEndEXT")


def record(gpu, kind, word, commands):
    begin, info, end = kind
    for bracket in word:
        gpu.call(begin, commands, info) if bracket == "(" else gpu.call(end, commands)
    return commands


def unmatched(identifier, kind):
    for good, bad in (("()", "())"), ("( )", ") ("), ("((,),)", "(,),)")):
        yield row(identifier, calls=twin(good, bad), given={"kind": kind})


@rows(
    *unmatched("vkCmdEndDebugUtilsLabelEXT-commandBuffer-01912", LABELS),
    *unmatched("vkCmdDebugMarkerEndEXT-commandBuffer-01239", MARKERS),
)
def test_across_submissions(gpu, kind, calls):
    gpu = gpu.another(Device())  # its queue has seen no labels
    for call in calls.split(","):
        gpu.submit(*(gpu.end(record(gpu, kind, word, gpu.recording())) for word in call.split()))


@rows(
    row("vkCmdEndDebugUtilsLabelEXT-commandBuffer-01913", word="())", given={"kind": LABELS}),
    row("vkCmdDebugMarkerEndEXT-commandBuffer-01240", word="())", given={"kind": MARKERS}),
)
def test_in_a_secondary(gpu, kind, word="(())"):
    record(gpu, kind, word, gpu.recording(secondary=True))


@rows(
    row("vkCmdDebugMarkerBeginEXT-None-10614", per_tile=True, given={"word": "("}),
    row("vkCmdDebugMarkerEndEXT-None-10615", per_tile=True, given={"word": ")"}),
)
def test_per_tile(gpu, word, per_tile=False):
    commands = record(gpu, MARKERS, "(", gpu.recording())
    record(gpu, MARKERS, word, gpu.in_per_tile_execution(commands) if per_tile else commands)


@rows(row("vkQueueEndDebugUtilsLabelEXT-None-01911", ends=twin(1, 2)))
def test_on_a_queue(gpu, ends):
    gpu.vkQueueBeginDebugUtilsLabelEXT(gpu.queue(), {"pLabelName": "it"})
    for _ in range(ends):
        gpu.vkQueueEndDebugUtilsLabelEXT(gpu.queue())
