"""Transfers, and the barriers between them."""

from tests.support import Device, MemoryType, fires, row, rows, twin, valid, vk

from .scenes import (
    AFTER_COPY,
    ALL,
    BLIT,
    CLEAR,
    COMPUTE,
    COPY,
    DEVICE,
    FRAGMENT,
    FULL,
    GENERAL,
    ON,
    RAW,
    READ,
    TRANSFER,
    VERTEX,
    WAR,
    WAW,
    WRITE,
    barrier,
    buffer_barrier,
    clear,
    download,
    image_barrier,
    layers,
    masks,
    read,
    run,
    settle,
    texels,
    upload,
    write,
)

FLUSH = (COPY, WRITE, FRAGMENT, 0)


def mended(identifier, good, bad, **others):
    return row(identifier, between=twin(good, bad), **others)


@rows(
    mended(
        RAW, [AFTER_COPY], [], says=("bytes 0 to 255", "No barrier", "srcAccessMask VK_ACCESS_2_TRANSFER_WRITE_BIT")
    ),
    mended(RAW, [AFTER_COPY], [(BLIT, WRITE, COPY, READ)], says="does not wait for the write"),
    mended(RAW, [AFTER_COPY], [(COPY, 0, COPY, READ)], says="does not make it available"),
    mended(RAW, [AFTER_COPY], [(COPY, WRITE, BLIT, READ)], says="does not hold up the later read"),
    mended(RAW, [AFTER_COPY], [(COPY, WRITE, COPY, WRITE)], says="does not make the write visible"),
    mended(RAW, [FLUSH, (FRAGMENT, 0, COPY, READ)], [FLUSH, (VERTEX, 0, COPY, READ)]),
    mended(RAW, [FLUSH, (FRAGMENT, 0, COPY, READ)], [FLUSH, (COMPUTE, 0, COPY, READ)]),
    row(RAW, at_once=True, given={"between": [FLUSH, (FRAGMENT, 0, COPY, READ)]}),
    mended(WAR, [(COPY, 0, COPY, 0)], [(BLIT, 0, COPY, 0)], given={"steps": (read, write)}),
    mended(WAW, [(TRANSFER, WRITE, TRANSFER, 0)], [(COPY, 0, COPY, WRITE)], given={"steps": (write, write)}),
    row(RAW, offset=twin(128, 124), given={"size": 128}, says="bytes 124 to 127"),
    valid("two reads", steps=(read, read)),
    valid("switched off", device=Device()),
    device=DEVICE,
)
def test_memory_barriers(gpu, steps=(write, read), between=(), at_once=False, offset=0, size=256):
    first, then = steps
    commands, buffer = gpu.recording(), gpu.bound_buffer()
    first(gpu, commands, buffer, 0, size)
    for group in [between] if at_once else [[each] for each in between]:
        barrier(gpu, commands, *group)
    run(gpu, then(gpu, commands, buffer, offset, size))


@fires(RAW, device=Device(settings=ON | {"VK_PY_VALIDATION_VALIDATE_SYNC": "On"}))
def test_first_form_and_another_spelling_of_the_setting(gpu, broken):
    commands, buffer = gpu.recording(), gpu.bound_buffer()
    gpu.vkCmdFillBuffer(commands, buffer, 0, vk.WHOLE_SIZE, 0)
    given = [] if broken else [{"srcAccessMask": WRITE, "dstAccessMask": READ}]
    gpu.vkCmdPipelineBarrier(commands, TRANSFER, TRANSFER, pMemoryBarriers=given)
    gpu.submit(gpu.end(read(gpu, commands, buffer)))


@rows(
    row(RAW, parts=twin([(0, 128), (128, 128)], [(0, 128), (192, 64)]), says=("128 to 191", "covers other memory")),
    row(RAW, elsewhere=True),
    device=DEVICE,
)
def test_buffer_barriers(gpu, parts=((0, 256),), elsewhere=False):
    buffer = gpu.bind(gpu.buffer(), gpu.memory(), 1024)
    commands = write(gpu, gpu.recording(), buffer)
    for part in parts:
        buffer_barrier(gpu, commands, gpu.bound_buffer() if elsewhere else buffer, AFTER_COPY, *part)
    run(gpu, read(gpu, commands, buffer))


def _transfer(gpu, commands, command, buffer, image):
    if command == "vkCmdUpdateBuffer":
        return gpu.vkCmdUpdateBuffer(commands, buffer, 0, bytes(64))
    if "BufferToImage" in command:
        return gpu.call(
            command, commands, srcBuffer=buffer, dstImage=image, dstImageLayout=GENERAL, pRegions=[texels()]
        )
    if "ImageToBuffer" in command:
        return gpu.call(
            command, commands, srcImage=image, srcImageLayout=GENERAL, dstBuffer=buffer, pRegions=[texels()]
        )
    return gpu.call(command, commands, srcBuffer=buffer, dstBuffer=gpu.bound_buffer(), pRegions=[{"size": 64}])


TO_AND_FROM_BUFFERS = {
    "UpdateBuffer": WAW,
    "CopyBuffer2": WAR,
    "CopyBufferToImage": WAR,
    "CopyBufferToImage2": WAR,
    "CopyImageToBuffer2": WAW,
}


@rows(
    *(
        row(each, offset=twin(64, 60), given={"command": f"vkCmd{name}"}, says=name)
        for name, each in TO_AND_FROM_BUFFERS.items()
    ),
    device=DEVICE,
)
def test_to_and_from_buffers(gpu, command, offset):
    (image,), commands, buffer = settle(gpu, gpu.bound_image()), gpu.recording(), gpu.bound_buffer()
    _transfer(gpu, commands, command, buffer, image)
    run(gpu, write(gpu, commands, buffer, offset, 16))


def _copy(gpu, commands, source, target, command="vkCmdCopyImage"):
    region = {"srcSubresource": layers(), "dstSubresource": layers()}
    corners = [(0, 0, 0), (4, 4, 1)]
    region |= {"srcOffsets": corners, "dstOffsets": corners} if "Blit" in command else {"extent": (4, 4, 1)}
    images = {"srcImage": source, "dstImage": target, "srcImageLayout": GENERAL, "dstImageLayout": GENERAL}
    gpu.call(command, commands, pRegions=[region], **images)


@rows(
    *(
        row(identifier, between=twin([FULL], []), given={"command": command + form, "side": side}, says=command + form)
        for command in ("vkCmdCopyImage", "vkCmdBlitImage", "vkCmdResolveImage")
        for form in ("", "2")
        for side, identifier in enumerate((WAR, WAW))
    ),
    device=DEVICE,
)
def test_between_images(gpu, command, side, between):
    images = settle(gpu, gpu.bound_image(samples=4 if "Resolve" in command else 1), gpu.bound_image())
    commands = gpu.recording()
    _copy(gpu, commands, *images, command)
    barrier(gpu, commands, *between)
    run(gpu, clear(gpu, commands, images[side]))


@rows(
    row(WAW, x=twin(4, 3)),
    row(RAW, first=twin(0, 1), given={"reads": True, "written": 1}, says="layer 1 of VkImage"),
    device=DEVICE,
)
def test_parts_of_an_image(gpu, reads=False, written=0, **region):
    (image,), commands = settle(gpu, gpu.bound_image(arrayLayers=2)), gpu.recording()
    upload(gpu, commands, image, first=written)
    (download if reads else upload)(gpu, commands, image, **region)
    run(gpu, commands)


@rows(row(RAW, x=twin(4, 3)), device=DEVICE)
def test_a_read_of_one_part_does_not_answer_for_another(gpu, x):
    (image,), commands = settle(gpu, gpu.bound_image()), gpu.recording()
    upload(gpu, commands, image)
    download(gpu, commands, image, x=8)
    download(gpu, commands, image, x=x)
    run(gpu, commands)


@rows(row(RAW, offset=twin(64, 60)), valid("between the rows", offset=16, row_length=8), device=DEVICE)
def test_texels_in_a_buffer(gpu, offset, row_length=0):
    (image,), commands, buffer = settle(gpu, gpu.bound_image()), gpu.recording(), gpu.bound_buffer()
    gpu.vkCmdCopyImageToBuffer(commands, image, GENERAL, buffer, [texels() | {"bufferRowLength": row_length}])
    run(gpu, read(gpu, commands, buffer, offset, 16))


@rows(row(RAW, offset=twin(8, 4)), device=DEVICE)
def test_query_results(gpu, offset):
    commands, buffer = gpu.recording(), gpu.bound_buffer()
    pool = gpu.query_pool(queryType=vk.QUERY_TYPE_TIMESTAMP)
    gpu.vkCmdResetQueryPool(commands, pool, 0, 1)
    gpu.vkCmdWriteTimestamp2(commands, ALL, pool, 0)
    gpu.vkCmdCopyQueryPoolResults(commands, pool, 0, 1, buffer, 0, 8, vk.QUERY_RESULT_64_BIT | vk.QUERY_RESULT_WAIT_BIT)
    run(gpu, read(gpu, commands, buffer, offset, 4))


@rows(
    row(WAW, given_masks=(COPY, 0, COPY, READ), says="give the transition's dependency srcStageMask"),
    row(WAR, given_masks=twin((COPY, 0, COPY, READ), (CLEAR, 0, COPY, READ)), given={"reads": True}),
    row(RAW, given_masks=(COPY, WRITE, COPY, 0), says="give the transition's dependency dstStageMask"),
    device=DEVICE,
)
def test_transitions(gpu, reads=False, given_masks=AFTER_COPY):
    (image,), commands = settle(gpu, gpu.bound_image()), gpu.recording()
    (download if reads else upload)(gpu, commands, image)
    image_barrier(gpu, commands, image, given_masks)
    download(gpu, commands, image)
    run(gpu, commands)


@rows(row(RAW, offset=twin(256, 0), says="through VkBuffer"), device=DEVICE)
def test_buffers_that_share_memory(gpu, offset):
    memory = gpu.memory()
    first, second = gpu.bind(gpu.buffer(), memory), gpu.bind(gpu.buffer(), memory, offset)
    run(gpu, read(gpu, write(gpu, gpu.recording(), first), second))


@fires(WAW, says="through VkBuffer", device=DEVICE)
def test_an_image_that_takes_over_memory(gpu, broken):
    image = gpu.image()
    memory = gpu.memory(image, MemoryType.DEVICE_LOCAL)
    commands = write(gpu, gpu.recording(), gpu.bind(gpu.buffer(), memory))
    image_barrier(gpu, commands, gpu.bind(image, memory), (0, 0, ALL, 0) if broken else FULL)
    run(gpu, commands)


@rows(
    row(WAW, between=twin(FULL, (0, 0, ALL, 0)), says="through VkImage"),
    row(WAW, is_apart=twin(True, False)),
    device=DEVICE,
)
def test_an_image_that_takes_over_from_another(gpu, between=(0, 0, ALL, 0), is_apart=False):
    first, second = gpu.image(), gpu.image()
    size = gpu.vkGetImageMemoryRequirements(first).size
    memory = gpu.memory(first, MemoryType.DEVICE_LOCAL, allocationSize=2 * size)
    run(gpu, clear(gpu, gpu.recording(), *settle(gpu, gpu.bind(first, memory))))
    image_barrier(gpu, commands := gpu.recording(), gpu.bind(second, memory, size * is_apart), between)
    run(gpu, commands)


@rows(
    row(RAW, late=True),
    row(RAW, given_masks=(TRANSFER, 0, TRANSFER, READ)),
    valid("what the host has waited for is unknown", by_host=True, late=True),
    device=DEVICE,
)
def test_events(gpu, late=False, given_masks=(TRANSFER, WRITE, TRANSFER, READ), by_host=False):
    commands, buffer, event = gpu.recording(), gpu.bound_buffer(), gpu.event()
    info = {"pMemoryBarriers": [masks((vk.PIPELINE_STAGE_2_HOST_BIT, 0, ALL, 0) if by_host else given_masks)]}
    if not late:
        write(gpu, commands, buffer)
    gpu.vkSetEvent(event) if by_host else gpu.vkCmdSetEvent2(commands, event, info)
    if late:
        write(gpu, commands, buffer)
    gpu.vkCmdWaitEvents2(commands, [event], [info])
    run(gpu, read(gpu, commands, buffer))


@fires(RAW, device=DEVICE)
def test_an_event_that_is_set_again(gpu, broken):
    commands, buffer, event = gpu.recording(), gpu.bound_buffer(), gpu.event()
    info = {"pMemoryBarriers": [masks(AFTER_COPY)]}
    gpu.vkCmdSetEvent2(commands, event, info)
    run(gpu, commands)
    gpu.vkDeviceWaitIdle()
    if not broken:
        gpu.vkResetEvent(event)
    gpu.vkCmdSetEvent2(commands := write(gpu, gpu.recording(), buffer), event, info)
    gpu.vkCmdWaitEvents2(commands, [event], [info])
    run(gpu, read(gpu, commands, buffer))


@fires(RAW, device=DEVICE)
def test_events_of_the_first_form(gpu, broken):
    commands, buffer, event = gpu.recording(), gpu.bound_buffer(), gpu.event()
    stage = COMPUTE if broken else TRANSFER
    gpu.vkCmdSetEvent(write(gpu, commands, buffer), event, stage)
    given = [{"srcAccessMask": WRITE, "dstAccessMask": READ}]
    gpu.vkCmdWaitEvents(commands, [event], stage, TRANSFER, pMemoryBarriers=given)
    run(gpu, read(gpu, commands, buffer))
