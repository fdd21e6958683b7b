"""A command buffer is written as a word.

"S" is an instance that suspends, "R" one that resumes, "B" does both and "I" neither. "P" is a render pass object,
"a" an action and "w" sets state. "s", "r" and "x" execute a secondary that holds "S", "R" and "a".
"""

from tests.support import row, rows, twin, valid, vk

SUSPENDS, RESUMES = vk.RENDERING_SUSPENDING_BIT, vk.RENDERING_RESUMING_BIT
INSTANCES = {"S": SUSPENDS, "R": RESUMES, "B": SUSPENDS | RESUMES, "I": 0}
OLD, NEW = "vkQueueSubmit", "vkQueueSubmit2"


def record(gpu, word, secondary=False):
    commands = gpu.recording(secondary=secondary)
    for letter in word:
        if letter in INSTANCES:
            gpu.vkCmdEndRendering(gpu.in_rendering(commands, flags=INSTANCES[letter], pColorAttachments=[]))
        elif letter == "P":
            gpu.vkCmdEndRenderPass(gpu.in_render_pass(commands))
        elif letter == "a":
            gpu.vkCmdFillBuffer(commands, gpu.bound_buffer(), 0, 4, 0)
        elif letter == "w":
            gpu.vkCmdSetLineWidth(commands, 1.0)
        else:
            gpu.vkCmdExecuteCommands(commands, [record(gpu, "a" if letter == "x" else letter.upper(), True)])
    return gpu.end(commands)


def both(old, new, good, bad):
    return (
        row(f"VkSubmitInfo-pCommandBuffers-{old}", owners=OLD, batches=twin(good, bad)),
        row(f"VkSubmitInfo2-commandBuffer-{new}", owners=NEW, batches=twin(good, bad)),
    )


@rows(
    *both("06193", "06192", "S R", "I R"),
    *both("06193", "06192", "S BR", "S RR"),
    *both("06193", "06192", "s r", "r"),
    *both("06014", "06010", "S B R", "S B"),
    *both("06014", "06010", "SR", "s"),
    *both("06015", "06011", "aS w Ra", "S a R"),
    *both("06015", "06011", "S wR", "S aR"),
    *both("06015", "06011", "xs rx", "sx r"),
    *both("06016", "06012", "IS RI", "S I R"),
    *both("06016", "06012", "P S R", "S PR"),
    row(
        "VkSubmitInfo-pCommandBuffers-06014",
        batches=twin("S R", "S,R"),
        also="pCommandBuffers-06193",
        owners={OLD: "VkSubmitInfo"},
    ),
)
def test_batch(gpu, owner, batches):
    gpu.submit_batches(owner, *([record(gpu, word) for word in batch.split()] for batch in batches.split(",")))


@rows(
    row("pCommandBuffers-06021", words=twin("aS w R", "S a R")),
    row("pCommandBuffers-06022", words=twin("I S R", "S I R")),
    valid("the primary has the other ends", words="R a S"),
    owners="vkCmdExecuteCommands",
)
def test_secondaries(gpu, owner, words):
    gpu.vkCmdExecuteCommands(gpu.recording(), [record(gpu, word, True) for word in words.split()])
