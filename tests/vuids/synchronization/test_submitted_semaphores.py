"""A script has a call on each line, as "queue: batch | batch".

`a?` waits and `a!` signals; `t` and `u` are timelines.
"""

from tests.support import Device, row, rows, twin, valid, vk
from tests.vuids.synchronization.transitions import make_presentable

ALL = vk.PIPELINE_STAGE_ALL_COMMANDS_BIT
NEAR = {"device": Device(limits={"maxTimelineSemaphoreValueDifference": 1 << 32})}
FAR = 10 + 2**32
COMMANDS = ("vkQueueSubmit", "vkQueueSubmit2", "vkQueueBindSparse")
BATCHES = ("VkSubmitInfo", "VkSubmitInfo2", "VkBindSparseInfo")


def batch(command, waits, signals):
    if command == "vkQueueSubmit2":
        infos = ([{"semaphore": s, "value": v, "stageMask": ALL} for s, v in side] for side in (waits, signals))
        return dict(zip(("pWaitSemaphoreInfos", "pSignalSemaphoreInfos"), infos, strict=True))
    values = vk.TimelineSemaphoreSubmitInfo(
        pWaitSemaphoreValues=[v for _, v in waits], pSignalSemaphoreValues=[v for _, v in signals]
    )
    info = {"pNext": [values], "pWaitSemaphores": [s for s, _ in waits], "pSignalSemaphores": [s for s, _ in signals]}
    return info | ({"pWaitDstStageMask": [ALL] * len(waits)} if command == "vkQueueSubmit" else {})


def each(identifiers, good, bad, names=COMMANDS, **given):
    for command, name, identifier in zip(COMMANDS, names, identifiers, strict=True):
        yield row(f"{name}-{identifier}", script=twin(good, bad), given=given, owners=command)


TWICE = "pSignalSemaphores-00067", "semaphore-03868", "pSignalSemaphores-01115"
RIVALS = "pWaitSemaphores-00068", "semaphore-03871", "pWaitSemaphores-01116"
NEVER = "pWaitSemaphores-03238", "semaphore-03873", "pWaitSemaphores-03245"
LOWER = "pSignalSemaphores-03242", "semaphore-03882", "pSignalSemaphores-03249"
FAR_WAIT = "pWaitSemaphores-03243", "semaphore-03884", "pWaitSemaphores-03250"
FAR_SIGNAL = "pSignalSemaphores-03244", "semaphore-03883", "pSignalSemaphores-03251"


@rows(
    *each(TWICE, "0: a!\n0: a? a!", "0: a!\n0: a!"),
    *each(TWICE, "0: a! | a? | a!", "0: a! | a!"),
    *each(RIVALS, "0: a!\n0: a? a!\n1: a?", "0: a!\n0: a?\n1: a?"),
    *each(NEVER, "0: a! | a?", "0: a? | a!"),
    *each(NEVER, "0: t?10 a!\n1: a?", "0: t?11 a!\n1: a?"),
    *each(LOWER, "0: t!11", "0: t!10", BATCHES),
    *each(LOWER, "0: t!11 | t!12", "0: t!12 | t!11", BATCHES),
    *each(LOWER, "0: t!12\n0: t!13", "0: t!13\n0: t!12", BATCHES),
    *each(LOWER, "0: t!12 | a!\n1: a? t!13", "0: t!13 a!\n1: a? t!12", BATCHES),
    *each(LOWER, "0: t!12 | u!1\n1: u?1 | t!13", "0: t!13 | u!1\n1: u?1 | t!12", BATCHES),
    *each(LOWER, "0: t!12 | u!2\n1: u?2\n1: t!13", "0: t!13 u!2\n1: u?2\n1: t!12", BATCHES),
    *each(FAR_WAIT, f"0: t?{FAR}", f"0: t?{FAR + 1}", BATCHES, **NEAR),
    *each(FAR_SIGNAL, f"0: t!{FAR}", f"0: t!{FAR + 1}", BATCHES, **NEAR),
    row(
        "VkSubmitInfo2-semaphore-03881",
        script=twin("0: t?11 t!12", "0: t?11 t!11"),
        also="VkSubmitInfo2-semaphore-03882",
        owners="vkQueueSubmit2",
    ),
    valid("the higher signal waits for the lower", script="0: t?12 t!13\n1: t!12"),
    valid("a race passes", script="0: t!13\n1: t!12"),
    valid("a race passes after a binary wait", script="0: a! | t!13\n1: a? t!12"),
    valid("a race passes after a timeline wait", script="0: u!1 | t!13\n1: u?1 | t!12"),
    valid("a race passes after a lower wait", script="0: t!13 u!2\n1: u?1\n1: t!12"),
    valid("second signal held back", script="0: a!\n1: t?11 a!\n0: a? t!11\n0: a?"),
    valid("unstuck by the same call", script="0: t?11 a!\n1: t!11 | a?"),
    owners=COMMANDS,
)
def test_order(gpu, owner, script):
    semaphores = {"a": gpu.semaphore(), "t": gpu.timeline(10), "u": gpu.timeline()}

    def operations(text, mark):
        return [(semaphores[word[0]], int(word[2:] or 0)) for word in text.split() if word[1] == mark]

    for line in script.splitlines():
        index, texts = line.split(":")
        batches = [batch(owner, operations(text, "?"), operations(text, "!")) for text in texts.split("|")]
        gpu.call(owner, gpu.queue(index=int(index)), batches, 0)


def counted(identifiers, **changes):
    for name, identifier in zip(("VkSubmitInfo", "VkBindSparseInfo"), identifiers, strict=True):
        yield row(identifier, **changes, owners=name)


def values(waits, signals):
    return [vk.TimelineSemaphoreSubmitInfo(pWaitSemaphoreValues=waits, pSignalSemaphoreValues=signals)]


def direct3d(waits, signals):
    given = vk.D3D12FenceSubmitInfoKHR(pWaitSemaphoreValues=waits, pSignalSemaphoreValues=signals)
    return [*values([0], [1]), given]


@rows(
    *counted(("pWaitSemaphores-03239", "pWaitSemaphores-03246"), pNext=[]),
    *counted(("pNext-03240", "pNext-03247"), pNext=values([0, 0], [1])),
    *counted(("pNext-03241", "pNext-03248"), pNext=values([0], [])),
    row(
        "VkD3D12FenceSubmitInfoKHR-waitSemaphoreValuesCount-00079",
        pNext=twin(direct3d([0], [1]), direct3d([], [1])),
    ),
    row(
        "VkD3D12FenceSubmitInfoKHR-signalSemaphoreValuesCount-00080",
        pNext=twin(direct3d([0], [1]), direct3d([0], [1, 2])),
    ),
    owners="VkSubmitInfo",
)
def test_values(gpu, owner, **changes):
    command, timeline = COMMANDS[BATCHES.index(owner)], gpu.timeline()
    gpu.call(command, gpu.queue(), [batch(command, [(timeline, 0)], [(timeline, 1)]) | changes], 0)


@rows(
    row("device-03888", index=twin(0, 1)),
    row("device-03889", index=twin(1, 2), given={"device": Device(group=True)}),
    owners="VkSemaphoreSubmitInfo",
)
def test_device_index(gpu, owner, index):
    signal = {"semaphore": gpu.semaphore(), "deviceIndex": index}
    gpu.vkQueueSubmit2(gpu.queue(), [{"pSignalSemaphoreInfos": [signal]}], 0)


@rows(row("semaphore-09447", timeline=twin(False, True)), owners="VkRenderPassStripeSubmitInfoARM")
def test_stripes(gpu, owner, timeline):
    semaphore = gpu.timeline() if timeline else gpu.semaphore()
    stripe = {"stripeArea": {"extent": (64, 64)}}
    commands = gpu.in_rendering(pNext=[vk.RenderPassStripeBeginInfoARM(pStripeInfos=[stripe])], pColorAttachments=[])
    gpu.vkCmdEndRendering(commands)
    stripes = vk.RenderPassStripeSubmitInfoARM(pStripeSemaphoreInfos=[{"semaphore": semaphore, "value": 1}])
    info = {"commandBuffer": gpu.end(commands), "pNext": [stripes]}
    gpu.vkQueueSubmit2(gpu.queue(), [{"pCommandBufferInfos": [info]}], 0)
    gpu.submit(wait=[semaphore])


@rows(
    row("pWaitSemaphores-03267", timeline=True),
    row("pWaitSemaphores-03268", signalled=False),
    row("pWaitSemaphores-01294", taken=True),
    owners="vkQueuePresentKHR",
)
def test_presentation(gpu, owner, timeline=False, signalled=True, taken=False):
    swapchain, semaphore, acquired = gpu.swapchain(), gpu.semaphore(), gpu.fence()
    index = gpu.vkAcquireNextImageKHR(swapchain, 10**9, semaphore if signalled else gpu.semaphore(), acquired)
    gpu.finish(acquired)
    make_presentable(gpu, swapchain.images[index], gpu.queue())
    gpu.submit(queue=gpu.queue(index=1), wait=[semaphore] * taken)
    waits = [gpu.timeline() if timeline else semaphore]
    gpu.vkQueuePresentKHR(gpu.queue(), {"pWaitSemaphores": waits, "pSwapchains": [swapchain], "pImageIndices": [index]})
