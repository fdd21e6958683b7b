from concurrent.futures import ThreadPoolExecutor

from tests.support import row, rows, twin, valid, vk

RESET = "vkResetQueryPool"


@rows(
    row("None-02665", without="hostQueryReset"),
    row("firstQuery-09436", first=twin(3, 4)),
    row("firstQuery-09437", count=twin(3, 4), given={"first": 1}),
    owners=RESET,
)
def test_range(gpu, owner, first=0, count=1):
    gpu.vkResetQueryPool(gpu.query_pool(), first, count)


@rows(
    row("firstQuery-02741", query=twin(2, 1)),
    row("firstQuery-02741", proof=twin("fence", None)),
    row("firstQuery-02741", proof=twin("results", "results of other queries")),
    valid("one result speaks for its submission", proof="results", query=0),
    owners=RESET,
)
def test_pending(gpu, owner, query=1, proof=None):
    commands, pool = gpu.recording(), gpu.query_pool(queryType=vk.QUERY_TYPE_TIMESTAMP)
    gpu.vkResetQueryPool(pool, 0, 4)
    for written in range(2):
        gpu.vkCmdWriteTimestamp(commands, vk.PIPELINE_STAGE_TOP_OF_PIPE_BIT, pool, written)
    fence = gpu.held_submission(gpu.end(commands))
    if proof == "fence":
        gpu.finish(fence)
    elif proof:
        gpu.query_results(pool, first=1 if proof == "results" else 3)
    gpu.vkResetQueryPool(pool, query, 1)


@rows(row("firstQuery-02742", query=twin(2, 1)), owners=RESET)
def test_other_thread(gpu, owner, query):
    pool = gpu.query_pool()
    gpu.vkResetQueryPool(pool, 0, 4)
    gpu.driver.pause("vkGetQueryPoolResults")
    with ThreadPoolExecutor() as threads:
        reading = threads.submit(gpu.query_results, pool, count=2)
        try:
            gpu.driver.await_pause()
            gpu.vkResetQueryPool(pool, query, 1)
        finally:
            gpu.driver.resume()
    reading.result()
    gpu.vkResetQueryPool(pool, 0, 4)
