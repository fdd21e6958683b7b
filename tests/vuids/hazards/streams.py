"""Makes random streams of the steps of model.py, and plays them on a device."""

from tests.support import vk
from tests.support.findings import listener
from tests.vuids.render_passes import scenes as passes

from . import scenes
from .model import NO_CELLS, Barrier, Command, HostWait, Pass, Semaphore
from .scenes import ALL, BLIT, CLEAR, COPY, FRAGMENT, GENERAL, OUTPUT, READ, TRANSFER, UNDEFINED, VERTEX, WRITE

CELLS, CELL_SIZE = 3, 64
BUFFERS, IMAGES = (0, 1), (2, 3)
MASKS = (0, COPY, COPY, BLIT, CLEAR, TRANSFER, TRANSFER, ALL, VERTEX, FRAGMENT, OUTPUT, OUTPUT, COPY | VERTEX)
SUBPASS_MASKS = (0, VERTEX, FRAGMENT, OUTPUT, OUTPUT, ALL)


def random_step(rng, queues, position):
    queue, count = rng.randrange(queues), rng.randint(1, CELLS)

    def some(resource):
        first = rng.randint(0, CELLS - count)
        return frozenset((resource, index) for index in range(first, first + count))

    def side(choices=MASKS):
        stages = rng.choice(choices)
        return stages, rng.choice((0, READ, WRITE, READ | WRITE)) if stages else 0

    def command():
        source, target = rng.sample(group := rng.choice((BUFFERS, IMAGES)), 2)
        stage = COPY if group == BUFFERS else rng.choice((COPY, BLIT, CLEAR))
        return Command(queue, stage, NO_CELLS if stage == CLEAR else some(source), some(target))

    def barrier():
        resource = rng.choice((None, None, *BUFFERS, *IMAGES))
        covered = None if resource is None else some(resource)
        transitions = covered if resource in IMAGES and rng.random() < 0.5 else NO_CELLS
        return Barrier(queue, (*side(), *side()), covered, transitions)

    def event():
        return barrier()._replace(set_at=max(position - rng.randrange(3), 0))

    def render_pass():
        """One that loads also writes: the layer takes the reads of two such passes for one."""
        load, draws = rng.choice(("LOAD", "CLEAR", "NONE")), rng.random() < 0.5
        stores = (load == "LOAD" and not draws) or rng.random() < 0.5
        transitions = rng.choice((0, 2) if load == "LOAD" else (0, 1, 2))
        into = rng.choice((None, (*side(), *side(SUBPASS_MASKS))))
        out_of = rng.choice((None, (*side(SUBPASS_MASKS), *side())))
        return Pass(queue, some(rng.choice(IMAGES)), load, draws, stores, transitions, into, out_of)

    def semaphore():
        return Semaphore(queue, rng.choice(MASKS[1:]), rng.randrange(queues), rng.choice(MASKS[1:]))

    weights = {command: 36, barrier: 24, event: 14, render_pass: 15, semaphore: 9, HostWait: 2}
    return rng.choices(list(weights), list(weights.values()))[0]()


class Player:
    """Has new resources. Steps that follow each other on one queue share a command buffer."""

    def __init__(self, gpu):
        self.gpu, self.commands, self.queue = gpu, None, 0
        self.resources = [gpu.bound_buffer() for _ in BUFFERS]
        self.resources += scenes.settle(gpu, *(gpu.bound_image(arrayLayers=CELLS) for _ in IMAGES))

    def findings_of(self, stream):
        gpu = self.gpu
        waits = {index: step for index, step in enumerate(stream) if getattr(step, "set_at", None) is not None}
        events = {index: gpu.event() for index in waits}
        with listener.collecting(forward=True) as findings:
            for position, step in enumerate(stream):
                for index in (index for index, wait in waits.items() if wait.set_at == position):
                    gpu.vkCmdSetEvent2(self._on(waits[index].queue), events[index], self._dependency(waits[index]))
                self._play(step, events.get(position))
            self._submit()
        return findings

    def _submit(self):
        if self.commands:
            scenes.run(self.gpu, self.commands, queue=self.queue)
        self.commands = None

    def _on(self, queue):
        if queue != self.queue:
            self._submit()
        self.commands, self.queue = self.commands or self.gpu.recording(), queue
        return self.commands

    def _located(self, cells):
        resource, first = min(cells)
        return self.resources[resource], first, len(cells)

    def _play(self, step, event):
        gpu = self.gpu
        if isinstance(step, HostWait):
            self._submit()
            gpu.vkDeviceWaitIdle()
        elif isinstance(step, Semaphore):
            self._submit()
            scenes.run(gpu, queue=step.queue, signal=[(semaphore := gpu.semaphore(), step.stages)])
            scenes.run(gpu, queue=step.later_queue, wait=[(semaphore, step.later_stages)])
        elif event:
            gpu.vkCmdWaitEvents2(self._on(step.queue), [event], [self._dependency(step)])
        elif isinstance(step, Barrier):
            gpu.vkCmdPipelineBarrier2(self._on(step.queue), self._dependency(step))
        else:
            (self._render if isinstance(step, Pass) else self._transfer)(self._on(step.queue), step)

    def _dependency(self, step):
        masks = scenes.masks(step.masks)
        if step.cells is None:
            return {"pMemoryBarriers": [masks]}
        target, first, count = self._located(step.cells)
        if target.type == "VkBuffer":
            part = {"buffer": target, "offset": first * CELL_SIZE, "size": count * CELL_SIZE}
            return {"pBufferMemoryBarriers": [masks | scenes.IGNORED | part]}
        part = {"image": target, "oldLayout": UNDEFINED if step.transitions else GENERAL, "newLayout": GENERAL}
        part["subresourceRange"] = self.gpu.subresource_range(target, baseArrayLayer=first, layerCount=count)
        return {"pImageMemoryBarriers": [masks | scenes.IGNORED | part]}

    def _transfer(self, commands, step):
        gpu, (target, first, count) = self.gpu, self._located(step.writes)
        if step.stage == CLEAR:
            part = gpu.subresource_range(target, baseArrayLayer=first, layerCount=count)
            return gpu.vkCmdClearColorImage(commands, target, GENERAL, {}, [part])
        source, start, _ = self._located(step.reads)
        if target.type == "VkBuffer":
            region = start * CELL_SIZE, first * CELL_SIZE, count * CELL_SIZE
            return gpu.vkCmdCopyBuffer(commands, source, target, [region])
        region = {"srcSubresource": scenes.layers(start, count), "dstSubresource": scenes.layers(first, count)}
        if step.stage == COPY:
            return gpu.vkCmdCopyImage(commands, source, GENERAL, target, GENERAL, [region | {"extent": (64, 64, 1)}])
        corners = dict.fromkeys(("srcOffsets", "dstOffsets"), ((0, 0, 0), (64, 64, 1)))
        return gpu.vkCmdBlitImage(commands, source, GENERAL, target, GENERAL, [region | corners], 0)

    def _render(self, commands, step):
        gpu, (image, first, count) = self.gpu, self._located(step.cells)
        described = passes.attachment(
            loadOp=getattr(vk, f"ATTACHMENT_LOAD_OP_{step.load}"),
            storeOp=vk.ATTACHMENT_STORE_OP_STORE if step.stores else vk.ATTACHMENT_STORE_OP_NONE,
            initialLayout=UNDEFINED if step.transitions == 1 else GENERAL,
        )
        layout = vk.IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL if step.transitions == 2 else GENERAL
        ends = (passes.EXTERNAL, 0, step.into), (0, passes.EXTERNAL, step.out_of)
        dependencies = [
            {"srcSubpass": source, "dstSubpass": target, "pNext": [vk.MemoryBarrier2(**scenes.masks(masks))]}
            for source, target, masks in ends
            if masks
        ]
        made = passes.render_pass(
            gpu, passes.CREATE2, [described], [passes.subpass([passes.ref(0, layout)])], dependencies
        )
        part = gpu.subresource_range(image, baseArrayLayer=first, layerCount=count)
        view = gpu.image_view(image, viewType=vk.IMAGE_VIEW_TYPE_2D_ARRAY, subresourceRange=part)
        framebuffer = gpu.framebuffer(made, pAttachments=[view], layers=count)
        gpu.in_render_pass(commands, framebuffer, pClearValues=[{}])
        if step.draws:
            gpu.vkCmdClearAttachments(commands, [{"aspectMask": 1}], [{"rect": passes.rect(), "layerCount": count}])
        gpu.vkCmdEndRenderPass(commands)
