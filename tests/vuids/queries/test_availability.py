"""A history of one query is written as a sentence.

"r" resets it, "w" writes it and "c" copies it; in capitals they do so in a secondary. A space starts a new command
buffer, a comma a new submission, and "h" resets it on the host once the queue is idle.
"""

from tests.support import Device, row, rows, twin, valid, vk
from tests.vuids.micromaps.scene import built

QUERY, POOL_SIZE = 33, 70  # in the second block
WAIT, AVAILABILITY = vk.QUERY_RESULT_WAIT_BIT, vk.QUERY_RESULT_WITH_AVAILABILITY_BIT
TOP = vk.PIPELINE_STAGE_TOP_OF_PIPE_BIT
COPY, COPY_TO_MEMORY = "vkCmdCopyQueryPoolResults", "vkCmdCopyQueryPoolResultsToMemoryKHR"
MICROMAPS = "vkCmdWriteMicromapsPropertiesEXT"
WRITERS = {
    "vkCmdBeginQuery": ("None-00807", vk.QUERY_TYPE_OCCLUSION),
    "vkCmdBeginQueryIndexedEXT": ("None-00807", vk.QUERY_TYPE_OCCLUSION),
    "vkCmdWriteTimestamp": ("None-00830", vk.QUERY_TYPE_TIMESTAMP),
    "vkCmdWriteTimestamp2": ("None-03864", vk.QUERY_TYPE_TIMESTAMP),
    MICROMAPS: ("None-12417", vk.QUERY_TYPE_MICROMAP_COMPACTED_SIZE_EXT),
}
NOT_RESET = "VUID-vkCmdWriteTimestamp-None-00830"


def write(gpu, writer, commands, pool, query=QUERY):
    if writer == MICROMAPS:
        gpu.call(writer, commands, [built(gpu)], pool.info.queryType, pool, query)
    elif "Timestamp" in writer:
        gpu.call(writer, commands, TOP, pool, query)
    else:
        gpu.call(writer, commands, pool, query)
        gpu.vkCmdEndQuery(commands, pool, query)


def record(gpu, word, pool, writer, copy, secondary=False):
    commands = gpu.recording(secondary=secondary)
    for letter in word:
        if letter == "r":
            gpu.vkCmdResetQueryPool(commands, pool, 1, QUERY)
        elif letter == "w":
            write(gpu, writer, commands, pool)
        elif letter == "c":
            copy(commands)
        else:
            gpu.vkCmdExecuteCommands(commands, [record(gpu, letter.lower(), pool, writer, copy, True)])
    return gpu.end(commands)


def each_writer(history, **options):
    return [
        row(f"{writer}-{name}", history=history, given={"writer": writer}, **options)
        for writer, (name, _) in WRITERS.items()
    ]


@rows(
    *each_writer(twin("rwrw", "rww"), says="not reset since"),
    *each_writer(twin("r,w", "w"), says=("never been reset", f"query {QUERY}")),
    row(NOT_RESET, history=twin("rw,rw", "rw,w"), says="not reset since"),
    row(NOT_RESET, history=twin("r w", "w r")),
    row(NOT_RESET, history=twin("rw r w", "r w w")),
    row(NOT_RESET, history=twin("h,w,h,w", "h,w,w")),
    row(NOT_RESET, history=twin("RwrW", "r,wW")),
    row(NOT_RESET, history=twin("r,W", "r,WW")),
    row(NOT_RESET, history=twin("r,W", "W")),
    row(NOT_RESET, history=twin("rWrw", "rWw")),
    row(NOT_RESET, history=twin("r w", "w r"), given={"submit": "vkQueueSubmit2"}),
    row(NOT_RESET, pool_flags=twin(vk.QUERY_POOL_CREATE_RESET_BIT_KHR, 0), given={"history": "w"}),
    row(f"{COPY}-None-09402", history=twin("rw,c", "c")),
    row(f"{COPY}-None-09402", history=twin("r,c", "c"), given={"flags": AVAILABILITY}),
    row(f"{COPY}-None-08752", history=twin("rwc", "rc")),
    row(f"{COPY}-None-08752", history=twin("rw,C", "rw,r,C")),
    row(f"{COPY}-None-08752", flags=twin(AVAILABILITY, AVAILABILITY | WAIT), given={"history": "rc"}),
    row(f"{COPY_TO_MEMORY}-None-13076", history=twin("rw,c", "c"), given={"copier": COPY_TO_MEMORY}),
    row(f"{COPY_TO_MEMORY}-None-13084", history=twin("rwc", "rc"), given={"copier": COPY_TO_MEMORY}),
    valid("a group", history="rw,w", device=Device(group=True)),
)
def test_history(
    gpu, history, writer="vkCmdWriteTimestamp", copier=COPY, flags=WAIT, pool_flags=0, submit="vkQueueSubmit"
):  # fmt: skip
    pool = gpu.query_pool(queryType=WRITERS[writer][1], queryCount=POOL_SIZE, flags=pool_flags)

    def copy(commands):
        gpu.query_results(pool, copier, commands, first=QUERY, flags=flags)

    for submission in history.split(","):
        if submission == "h":
            gpu.vkQueueWaitIdle(gpu.queue())
            gpu.vkResetQueryPool(pool, 0, POOL_SIZE)
        else:
            gpu.submit_batches(submit, [record(gpu, word, pool, writer, copy) for word in submission.split()])


@rows(row(NOT_RESET, query=twin(33, 32), says="query 32"), row(NOT_RESET, query=twin(30, 31)))
def test_one_query_for_each_view(gpu, query):
    commands, pool = gpu.recording(), gpu.query_pool(queryType=vk.QUERY_TYPE_TIMESTAMP, queryCount=POOL_SIZE)
    gpu.vkCmdResetQueryPool(commands, pool, 0, POOL_SIZE)
    gpu.in_rendering(commands, viewMask=0b11, pColorAttachments=[])
    gpu.vkCmdWriteTimestamp(commands, TOP, pool, 31)
    gpu.vkCmdEndRendering(commands)
    gpu.vkCmdWriteTimestamp(commands, TOP, pool, query)


@rows(*(row(NOT_RESET, missed=query, says=f"query {query} ") for query in (30, 31, 32, 33)))
def test_each_query_of_a_run(gpu, missed=None):
    commands, pool = gpu.recording(), gpu.query_pool(queryType=vk.QUERY_TYPE_TIMESTAMP, queryCount=POOL_SIZE)
    for query in range(30, 34):
        gpu.vkCmdWriteTimestamp(commands, TOP, pool, query)
        if query != missed:
            gpu.vkResetQueryPool(pool, query, 1)
    gpu.submit(gpu.end(commands))


@rows(valid("the reset is submitted later, and runs first"))
def test_wait_before_signal(gpu):
    pool, order = gpu.query_pool(queryType=vk.QUERY_TYPE_TIMESTAMP, queryCount=POOL_SIZE), gpu.timeline()
    writing, resetting = (record(gpu, word, pool, "vkCmdWriteTimestamp", None) for word in "wr")
    gpu.submit(writing, wait=[(order, 1)])
    gpu.submit(resetting, signal=[(order, 1)], queue=gpu.queue(index=1))
    gpu.submit(record(gpu, "c", pool, None, lambda commands: gpu.query_results(pool, COPY, commands, first=QUERY)))


@rows(valid("a failed submission wrote nothing"))
def test_failed_submission(gpu):
    pool = gpu.query_pool(queryType=vk.QUERY_TYPE_TIMESTAMP, queryCount=POOL_SIZE)
    gpu.vkResetQueryPool(pool, 0, POOL_SIZE)
    commands = record(gpu, "w", pool, "vkCmdWriteTimestamp", None)
    gpu.driver.fail("vkQueueSubmit", vk.ERROR_OUT_OF_DEVICE_MEMORY)
    gpu.submit(commands, check=False)
    gpu.submit(commands)
