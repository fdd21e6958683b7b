"""Data graphs from SPIR-V and for optical flow, with their sessions."""

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import Device, MemoryType, vk
from tests.support.shaders import assemble
from tests.vuids.descriptors.scenes import binding, pool_for, set_layout
from tests.vuids.pipelines.scenes import MUST_NOT_COMPILE

INFO = "VkDataGraphPipelineCreateInfoARM"
POINT = vk.PIPELINE_BIND_POINT_DATA_GRAPH_ARM
FOR_GRAPHS = vk.TENSOR_USAGE_DATA_GRAPH_BIT_ARM
TRANSIENT = vk.DATA_GRAPH_PIPELINE_SESSION_BIND_POINT_TRANSIENT_ARM
PROTECTED_SESSION = vk.DATA_GRAPH_PIPELINE_SESSION_CREATE_PROTECTED_BIT_ARM
GENERAL = vk.IMAGE_LAYOUT_GENERAL

DEFAULT = {"type": vk.PHYSICAL_DEVICE_DATA_GRAPH_PROCESSING_ENGINE_TYPE_DEFAULT_ARM}
NEURAL = {"type": vk.PHYSICAL_DEVICE_DATA_GRAPH_PROCESSING_ENGINE_TYPE_NEURAL_QCOM, "isForeign": True}
OTHER = {"type": vk.PHYSICAL_DEVICE_DATA_GRAPH_PROCESSING_ENGINE_TYPE_COMPUTE_QCOM, "isForeign": True}
FOREIGN = Device(steer=lambda driver: driver.set_data_graphs(foreign_engines=True))
STATISTICS = [vk.DataGraphPipelineNeuralStatisticsCreateInfoARM(allowNeuralStatistics=True)]
NO_DEFAULT = Device(steer=lambda driver: driver.set_data_graphs(foreign_engines=True, no_default_engine=True))

INPUT, REFERENCE, VECTORS, HINT = (
    getattr(vk, f"DATA_GRAPH_PIPELINE_NODE_CONNECTION_TYPE_OPTICAL_FLOW_{name}_ARM")
    for name in ("INPUT", "REFERENCE", "FLOW_VECTOR", "HINT")
)
GRID = vk.DATA_GRAPH_OPTICAL_FLOW_GRID_SIZE_4X4_BIT_ARM


def engines(*chosen):
    return [vk.DataGraphProcessingEngineCreateInfoARM(pProcessingEngines=list(chosen))] * bool(chosen)


def description(**changes):
    given = {
        "tiling": vk.TENSOR_TILING_LINEAR_ARM,
        "format": vk.FORMAT_R32_SINT,
        "pDimensions": [4],
        "usage": FOR_GRAPHS,
    }
    return vk.TensorDescriptionARM(**given | changes)


def constant(*chain):
    return {"pNext": list(chain), "pConstantData": bytes(64)}


def code(outputs=0, specialized=False, shape="%shape", constant="", input_index="%zero", output_index="%zero"):
    """Binding 0 is copied to binding 1, or to each element if that is an array of `outputs`.

    With the type of a `constant`, that is added on the way.
    """
    addition = "%sum = OpExtInst %tensor %tosa ADD %value %constant" * bool(constant)
    given = "%tensors" if outputs else "%tensor"
    array = f"%count = OpConstant %uint {outputs}  %tensors = OpTypeArray %tensor %count"
    return assemble(
        f"""OpCapability Shader  OpCapability TensorsARM  OpCapability GraphARM  OpCapability VulkanMemoryModel
        OpExtension "SPV_ARM_tensors"  OpExtension "SPV_ARM_graph"
        {'%tosa = OpExtInstImport "TOSA.001000.1"' * bool(constant)}  OpMemoryModel Logical Vulkan
        OpDecorate %in DescriptorSet 0  OpDecorate %in Binding 0
        OpDecorate %out DescriptorSet 0  OpDecorate %out Binding 1
        %uint = OpTypeInt 32 0  %zero = OpConstant %uint 0  %one = OpConstant %uint 1  %four = OpConstant %uint 4
        {"%knob = OpSpecConstant %uint 1" * specialized}
        %sides = OpTypeArray %uint %one  %shape = OpConstantComposite %sides %four
        %tensor = OpTypeTensorARM %uint %one {shape}  {array * bool(outputs)}  %undefined = OpUndef %uint
        {"%shapeless = OpTypeTensorARM %uint" * (constant == "%shapeless")}
        {f"%constant = OpGraphConstantARM {constant} 0" * bool(constant)}
        %to_in = OpTypePointer UniformConstant %tensor  %in = OpVariable %to_in UniformConstant
        %to_out = OpTypePointer UniformConstant {given}  %out = OpVariable %to_out UniformConstant
        %type = OpTypeGraphARM 1 %tensor {given}
        OpGraphEntryPointARM %graph "copy" %in %out
        %graph = OpGraphARM %type  %value = OpGraphInputARM %tensor {input_index}  {addition}
        OpGraphSetOutputARM {"%sum" if constant else "%value"} {output_index} {"%zero" * bool(outputs)}
        OpGraphEndARM""",
        (1, 6),
    )


def layout_of(gpu, *bindings, flags=0, **changes):
    given = [each | {"stageFlags": vk.SHADER_STAGE_ALL} for each in bindings or [binding(kinds.TENSOR)] * 2]
    return gpu.pipeline_layout(set_layout(gpu, *given, flags=flags), **changes)


def new_set(gpu, layout, chain=()):
    (own,) = layout.info.pSetLayouts
    pool = gpu.descriptor_pool(pPoolSizes=pool_for(gpu, own).info.pPoolSizes, pNext=list(chain))
    return gpu.descriptor_set(own, pool)


def from_module(gpu, **changes):
    given = {"module": gpu.shader_module(code()), "pName": "copy"} if "module" not in changes else {"pName": "copy"}
    return vk.DataGraphPipelineShaderModuleCreateInfoARM(**given | changes)


def resources():
    return [{"binding": number, "pNext": [description()]} for number in range(2)]


def create(gpu, source=None, chain=(), cache=0, deferred=0, **changes):
    info = {"pNext": [*(source if source is not None else [from_module(gpu)]), *chain], "pResourceInfos": resources()}
    info |= changes if "layout" in changes else changes | {"layout": layout_of(gpu)}
    (pipeline,) = gpu.vkCreateDataGraphPipelinesARM(deferred, cache, [info])
    pipeline.layout = info["layout"]
    return pipeline


def built_in(gpu, engine=NEURAL, name="upscaler", **changes):
    operation = {"operationType": vk.PHYSICAL_DEVICE_DATA_GRAPH_OPERATION_TYPE_BUILTIN_MODEL_QCOM, "version": 1}
    model = vk.DataGraphPipelineBuiltinModelCreateInfoQCOM(pOperation=operation | {"name": name})
    return create(gpu, [model], engines(engine), **{"flags": MUST_NOT_COMPILE, "pResourceInfos": None} | changes)


def optical_flow(gpu, connections=(INPUT, REFERENCE, VECTORS), described=True, layouts=True, **changes):
    node = vk.DataGraphPipelineSingleNodeCreateInfoARM(
        nodeType=vk.DATA_GRAPH_PIPELINE_NODE_TYPE_OPTICAL_FLOW_ARM,
        pConnections=[{"binding": number, "connection": each} for number, each in enumerate(connections)],
    )
    flow = {"width": 64, "height": 48, "imageFormat": vk.FORMAT_R8_UNORM, "outputGridSize": GRID}
    flow |= {"flowVectorFormat": vk.FORMAT_R16G16_SFLOAT, "costFormat": vk.FORMAT_R16_UINT}
    chain = [vk.DataGraphPipelineOpticalFlowCreateInfoARM(**flow | changes)] * described
    in_layout = [vk.DataGraphPipelineResourceInfoImageLayoutARM(layout=GENERAL)] * layouts
    images = [{"binding": number, "pNext": in_layout} for number in range(len(connections))]
    layout = layout_of(gpu, *[binding(kinds.STORAGE_IMAGE)] * len(connections))
    return create(gpu, [node], chain, layout=layout, pResourceInfos=images)


def session(gpu, pipeline=None, retrieves=True, **changes):
    created = gpu.vkCreateDataGraphPipelineSessionARM(dataGraphPipeline=pipeline or create(gpu), **changes)
    if retrieves:
        gpu.vkGetDataGraphPipelineSessionBindPointRequirementsARM(pInfo={"session": created})
    return created


def bind(gpu, target, **changes):
    kind = MemoryType.PROTECTED if target.info.get("flags", 0) & PROTECTED_SESSION else MemoryType.DEVICE_LOCAL
    info = {"session": target, "bindPoint": TRANSIENT, "memory": gpu.memory(memory_type=kind)}
    gpu.vkBindDataGraphPipelineSessionMemoryARM([info | changes])


def bound_session(gpu, pipeline, objects=2, memory=None, **changes):
    created = session(gpu, pipeline, **changes)
    for index in range(objects):
        bind(gpu, created, objectIndex=index, **({"memory": memory} if memory else {}))
    return created
