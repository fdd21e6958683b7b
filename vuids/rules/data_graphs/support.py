"""The engines and operations that a queue family offers, and the queries for them."""

from collections.abc import Iterator

from ... import Findings, checks, current, show, vk
from ...api.driver import ask, ask_all, blank
from ...state import PhysicalDevice

Engine = vk.VkPhysicalDeviceDataGraphProcessingEngineARM
Operation = vk.VkPhysicalDeviceDataGraphOperationSupportARM
Offer = vk.VkQueueFamilyDataGraphPropertiesARM

DATA_GRAPHS = vk.VK_QUEUE_DATA_GRAPH_BIT_ARM
OPTICAL_FLOW = "OpticalFlow"

# A set of engines is a mask. Each type has a bit, and another one `FOREIGN` places higher.
DEFAULT, NEURAL, COMPUTE, FOREIGN = 1, 2, 4, 8
ENGINE_BITS = {
    vk.VK_PHYSICAL_DEVICE_DATA_GRAPH_PROCESSING_ENGINE_TYPE_DEFAULT_ARM: DEFAULT,
    vk.VK_PHYSICAL_DEVICE_DATA_GRAPH_PROCESSING_ENGINE_TYPE_NEURAL_QCOM: NEURAL,
    vk.VK_PHYSICAL_DEVICE_DATA_GRAPH_PROCESSING_ENGINE_TYPE_COMPUTE_QCOM: COMPUTE,
}
FOR_MODELS = NEURAL | COMPUTE


def bit_of(engine: Engine) -> int:
    """0 for a type that is not known."""
    return ENGINE_BITS.get(engine.raw.type, 0) << (FOREIGN if engine.isForeign else 0)


def types_in(engines: int) -> int:
    """The mask as if none were foreign."""
    return engines & (1 << FOREIGN) - 1 | engines >> FOREIGN


def runs_graphs(gpu: PhysicalDevice, family: int) -> bool:
    return family < len(gpu.queue_families) and gpu.queue_families[family].capabilities & DATA_GRAPHS != 0


def offers_of(gpu: PhysicalDevice, family: int) -> Iterator[Offer]:
    if runs_graphs(gpu, family):
        yield from ask_all(vk.vkGetPhysicalDeviceQueueFamilyDataGraphPropertiesARM, gpu, family, element=Offer)


def all_offers() -> Iterator[tuple[int, Offer]]:
    """Each with its queue family."""
    gpu = current.device.physical_device
    for family in range(len(gpu.queue_families)):
        for offer in offers_of(gpu, family):
            yield family, offer


def engines_of(gpu: PhysicalDevice, family: int) -> int:
    engines = 0
    for offer in offers_of(gpu, family):
        engines |= bit_of(offer.engine)
    return engines


def all_engines() -> int:
    engines = 0
    for _, offer in all_offers():
        engines |= bit_of(offer.engine)
    return engines


def is_same(first: Operation, second: Operation) -> bool:
    is_alike = first.raw.operationType == second.raw.operationType and first.version == second.version
    return is_alike and first.name == second.name


def foreign_handle_types(family: int, foreign: int) -> tuple[int, int]:
    """Those of semaphores and of memory that all these foreign engines take."""
    semaphores = memory = 0xFFFFFFFF
    for kind, bit in ENGINE_BITS.items():
        if foreign & bit:
            answer = blank(vk.VkQueueFamilyDataGraphProcessingEnginePropertiesARM)
            ask(
                vk.vkGetPhysicalDeviceQueueFamilyDataGraphProcessingEnginePropertiesARM,
                current.device.physical_device,
                blank(
                    vk.VkPhysicalDeviceQueueFamilyDataGraphProcessingEngineInfoARM,
                    queueFamilyIndex=family,
                    engineType=kind,
                ),
                answer,
            )
            semaphores &= answer.foreignSemaphoreHandleTypes
            memory &= answer.foreignMemoryHandleTypes
    return semaphores, memory


@checks
def operation_is_offered(call: vk.vkGetPhysicalDeviceQueueFamilyDataGraphEngineOperationPropertiesARM) -> Findings:
    asked = call.pQueueFamilyDataGraphProperties
    for offer in offers_of(call.physicalDevice, call.queueFamilyIndex):
        if bit_of(offer.engine) == bit_of(asked.engine) and is_same(offer.operation, asked.operation):
            return
    yield (
        "pQueueFamilyDataGraphProperties-09957",
        f"{show(asked.operation).name} on {show(asked.engine).type} is not among what "
        f"vkGetPhysicalDeviceQueueFamilyDataGraphPropertiesARM gives for {show(call).queueFamilyIndex}",
    )


@checks
def answer_suits_operation(call: vk.vkGetPhysicalDeviceQueueFamilyDataGraphEngineOperationPropertiesARM) -> Findings:
    operation, answer = call.pQueueFamilyDataGraphProperties.operation, call.pProperties
    if not answer:
        return
    stype, shown = answer.raw.sType, show(answer).sType
    if operation.name == OPTICAL_FLOW:
        if stype != vk.VK_STRUCTURE_TYPE_QUEUE_FAMILY_DATA_GRAPH_OPTICAL_FLOW_PROPERTIES_ARM:
            yield "pProperties-09958", f"{shown} must be that of VkQueueFamilyDataGraphOpticalFlowPropertiesARM"
    elif (
        operation.name.startswith("TOSA.") and stype != vk.VK_STRUCTURE_TYPE_QUEUE_FAMILY_DATA_GRAPH_TOSA_PROPERTIES_ARM
    ):
        yield "pProperties-09958", f"{shown} must be that of VkQueueFamilyDataGraphTOSAPropertiesARM"


@checks
def formats_are_for_optical_flow(
    call: vk.vkGetPhysicalDeviceQueueFamilyDataGraphOpticalFlowImageFormatsARM,
) -> Findings:
    operation = call.pQueueFamilyDataGraphProperties.operation
    if operation.name != OPTICAL_FLOW:
        yield "pQueueFamilyDataGraphProperties-09965", f'{show(operation).name} must be "{OPTICAL_FLOW}"'
