from tests.support import Family, row, rows, twin, vk
from tests.vuids.descriptor_buffers.scenes import RESOURCES, address

from .scenes import DEFAULT, FOREIGN, NEURAL, NO_DEFAULT, OTHER, POINT, create, engines, layout_of, new_set

CHOICE = "VkDataGraphProcessingEngineCreateInfoARM"
BINDS = {"vkCmdBindDescriptorSets": "vkCmdBindDescriptorSets", "vkCmdBindDescriptorSets2": "VkBindDescriptorSetsInfo"}


@rows(
    row(f"{CHOICE}-dataGraph-09953", without="dataGraph"),
    row(f"{CHOICE}-pProcessingEngines-09918", chosen=[DEFAULT, DEFAULT]),
    row(f"{CHOICE}-pProcessingEngines-09956", chosen=[{"type": 77}]),
    row(f"{CHOICE}-pProcessingEngines-11843", chosen=twin([NEURAL], [NEURAL, OTHER])),
    row(f"{CHOICE}-pProcessingEngines-11844", without="dataGraphModel", given={"chosen": [NEURAL]}),
    row("VkDescriptorPoolCreateInfo-pNext-09946", chosen=[DEFAULT | {"isForeign": True}]),
)
def test_descriptor_pool(gpu, chosen=(DEFAULT,)):
    gpu.driver.set_data_graphs(foreign_engines=True)
    gpu.descriptor_pool(pNext=engines(*chosen))


@rows(
    row("pNext-09909", family=Family.UNIVERSAL),
    row("queueFamilyIndex-11830", chosen=[]),
    owners="VkCommandPoolCreateInfo",
    device=FOREIGN,
)
def test_command_pool(gpu, owner, family=Family.DATA_GRAPH, chosen=(NEURAL,)):
    gpu.command_pool(family, pNext=engines(*chosen))


@rows(row("queueFamilyIndex-11831", enabled=False), owners="VkDeviceCreateInfo", device=FOREIGN)
def test_device(gpu, owner, enabled=True):
    queues = [{"queueFamilyIndex": Family.DATA_GRAPH, "pQueuePriorities": [1]}]
    chain = [vk.PhysicalDeviceDataGraphModelFeaturesQCOM(dataGraphModel=enabled)]
    names = ["VK_QCOM_data_graph_model", "VK_ARM_data_graph", "VK_ARM_tensors", "VK_KHR_deferred_host_operations"]
    gpu.vkCreateDevice(gpu.device_info(pQueueCreateInfos=queues, pNext=chain, ppEnabledExtensionNames=names))


def recording(gpu, family=Family.DATA_GRAPH):
    return gpu.recording(pool=gpu.command_pool(family, pNext=engines(NEURAL)))


@rows(
    row("pipeline-09912", chosen=[OTHER]), row("pipeline-09913", chosen=[]), owners="vkCmdBindPipeline", device=FOREIGN
)
def test_pipeline(gpu, owner, chosen=(NEURAL,)):
    gpu.call(owner, recording(gpu), POINT, create(gpu, chain=engines(*chosen)))


@rows(
    row("pDescriptorSets-09914", chosen=[OTHER]),
    row("pDescriptorSets-09915", chosen=[]),
    owners=BINDS,
    device=NO_DEFAULT,
)
def test_sets(gpu, owner, chosen=(NEURAL,)):
    layout = layout_of(gpu)
    where = {"stageFlags": vk.SHADER_STAGE_ALL} if owner.endswith("2") else {"pipelineBindPoint": POINT}
    gpu.call(
        owner,
        recording(gpu, Family.UNIVERSAL),
        layout=layout,
        pDescriptorSets=[new_set(gpu, layout, engines(*chosen))],
        **where,
    )


@rows(row("pBindingInfos-09947", usage=0), owners="vkCmdBindDescriptorBuffersEXT", device=FOREIGN)
def test_descriptor_buffer(gpu, owner, usage=vk.BUFFER_USAGE_2_DATA_GRAPH_FOREIGN_DESCRIPTOR_BIT_ARM):
    gpu.call(owner, recording(gpu), [{"address": address(gpu, RESOURCES | usage), "usage": RESOURCES}])


@rows(
    row("pCommandBufferInfos-09942", exported=False, owners={"vkQueueSubmit": "VkSubmitInfo"}),
    row("pCommandBufferInfos-09933", exported=False, owners={"vkQueueSubmit2": "VkSubmitInfo2"}),
    device=FOREIGN,
)
def test_semaphore(gpu, owner, exported=True):
    export = vk.ExportSemaphoreCreateInfo(handleTypes=vk.EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT)
    semaphore, queue = gpu.semaphore(pNext=[export] * exported), gpu.queue(Family.DATA_GRAPH)
    signal = {"pSignalSemaphores": [semaphore]}
    if owner.endswith("2"):
        signal = {"pSignalSemaphoreInfos": [{"semaphore": semaphore}]}
    gpu.submit_batches(owner, [gpu.end(recording(gpu))], queue=queue, **signal)
    gpu.vkQueueWaitIdle(queue)


def offer(gpu, position):
    return gpu.vkGetPhysicalDeviceQueueFamilyDataGraphPropertiesARM(queueFamilyIndex=Family.UNIVERSAL)[position]


TOSA, FLOW = 0, 1


@rows(
    row("pQueueFamilyDataGraphProperties-09957", family=Family.DATA_GRAPH),
    row("pProperties-09958", position=TOSA),
    owners="vkGetPhysicalDeviceQueueFamilyDataGraphEngineOperationPropertiesARM",
)
def test_operation(gpu, owner, family=Family.UNIVERSAL, position=FLOW):
    answer = gpu.pin(vk.QueueFamilyDataGraphOpticalFlowPropertiesARM())
    gpu.call(owner, queueFamilyIndex=family, pQueueFamilyDataGraphProperties=offer(gpu, position), pProperties=answer)


@rows(
    row("pQueueFamilyDataGraphProperties-09965", position=TOSA),
    owners="vkGetPhysicalDeviceQueueFamilyDataGraphOpticalFlowImageFormatsARM",
)
def test_formats(gpu, owner, position=FLOW):
    usage = {"usage": vk.DATA_GRAPH_OPTICAL_FLOW_IMAGE_USAGE_INPUT_BIT_ARM}
    gpu.call(owner, pQueueFamilyDataGraphProperties=offer(gpu, position), pOpticalFlowImageFormatInfo=usage)
