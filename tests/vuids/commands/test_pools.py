from tests.support import Family, fires, pages, row, rows, twin, vk

ENGINES = [vk.DataGraphProcessingEngineCreateInfoARM(pProcessingEngines=[{}])]


@rows(
    row("vkCreateCommandPool-queueFamilyIndex-01937", family=twin(len(Family) - 1, len(Family))),
    row("vkCreateCommandPool-queueFamilyIndex-01937", family=vk.QUEUE_FAMILY_IGNORED),
    row("flags-02860", without="protectedMemory", given={"flags": vk.COMMAND_POOL_CREATE_PROTECTED_BIT}),
    row("pNext-09908", family=twin(Family.DATA_GRAPH, Family.COMPUTE), given={"pNext": ENGINES}),
    owners="VkCommandPoolCreateInfo",
)
def test_creation(gpu, owner, **changes):
    gpu.command_pool(**changes)


@rows(
    row("vkResetCommandPool-commandPool-00040", waits=False, given={"action": "reset pool"}, says="pending"),
    row("vkDestroyCommandPool-commandPool-00041", waits=False, given={"action": "destroy pool"}),
    row("vkFreeCommandBuffers-pCommandBuffers-00047", waits=False, given={"action": "free"}),
    row("vkResetCommandBuffer-commandBuffer-00045", waits=False, given={"action": "reset"}),
    row("vkBeginCommandBuffer-commandBuffer-00049", waits=False, given={"action": "begin"}),
)
def test_pending(gpu, action, waits=True):
    commands = gpu.executable()
    fence = gpu.held_submission(commands)
    if waits:
        gpu.finish(fence)
    {
        "reset pool": lambda: gpu.vkResetCommandPool(commands.pool),
        "destroy pool": lambda: gpu.destroy(commands.pool),
        "free": lambda: gpu.vkFreeCommandBuffers(commands.pool, [commands]),
        "reset": lambda: gpu.vkResetCommandBuffer(commands),
        "begin": lambda: gpu.vkBeginCommandBuffer(commands, {}),
    }[action]()


@fires("VUID-vkFreeCommandBuffers-pCommandBuffers-00047")
def test_secondary_is_pending_with_its_primary(gpu, broken):
    primary, secondary = gpu.recording(), gpu.executable(secondary=True)
    gpu.vkCmdExecuteCommands(primary, [secondary])
    fence = gpu.held_submission(gpu.end(primary))
    if not broken:
        gpu.finish(fence)
    gpu.vkFreeCommandBuffers(secondary.pool, [secondary])


@fires("VUID-vkFreeCommandBuffers-pCommandBuffers-00048", says="freed")
def test_freed_twice(gpu, broken):
    commands = gpu.command_buffer()
    gpu.vkFreeCommandBuffers(commands.pool, [commands])
    gpu.vkFreeCommandBuffers(commands.pool, [commands if broken else 0])


@fires("VUID-vkFreeCommandBuffers-pCommandBuffers-00048", says="readable")
def test_unreadable_handles(gpu, broken):
    handles = pages.unreadable() if broken else gpu.pin(bytes(8))
    gpu.vkFreeCommandBuffers(gpu.command_pool(), commandBufferCount=1, pCommandBuffers=handles)


@fires("VUID-vkFreeCommandBuffers-pCommandBuffers-00048", says="elements 0 and 3")
def test_freed_twice_in_one_call(gpu, broken):
    first = gpu.command_buffer()
    gpu.vkFreeCommandBuffers(first.pool, [first, 0, 0, first if broken else gpu.command_buffer(pool=first.pool)])
