"""Work that uses descriptors, by any command that runs shaders."""

import contextlib
import functools
from unittest import mock

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from pyvalidation.vuids.models import used_descriptors
from tests.support import vk
from tests.support.shaders import glsl, spirv
from tests.vuids.draws import scenes as draws
from tests.vuids.execution_graphs import scenes as graphs

from .scenes import COMPUTE, FRAGMENT, binding, pool_for, set_layout, write

ALL, RAYGEN = vk.SHADER_STAGE_ALL, vk.SHADER_STAGE_RAYGEN_BIT_KHR
GENERAL = vk.IMAGE_LAYOUT_GENERAL
RAYS = draws.names(used_descriptors.Rays)
RUNS = [*draws.WORK, *RAYS, *graphs.DISPATCHES]
DEVICE = draws.DEVICE

READ_UNIFORM = "layout(binding = 0) uniform Light { float power; } light; void main() { float x = light.power; }"


class Rays:
    def __init__(self, gpu, owner, code, layout, flags=0, **stage):
        self.gpu, self.owner, self.commands = gpu, owner, gpu.recording()
        self.bind_point = vk.PIPELINE_BIND_POINT_RAY_TRACING_KHR
        unused = dict.fromkeys(("closestHitShader", "anyHitShader", "intersectionShader"), vk.SHADER_UNUSED_KHR)
        info = {"pStages": [gpu.shader_stage(RAYGEN, code[RAYGEN], **stage)], "pGroups": [unused], "layout": layout}
        (pipeline,) = gpu.vkCreateRayTracingPipelinesKHR(0, 0, [info | draws.pipelines.flagged(flags)])
        gpu.vkCmdBindPipeline(self.commands, self.bind_point, pipeline)

    def run(self):
        gpu = self.gpu
        usage = vk.BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR | draws.INDIRECT
        buffer = gpu.bound_buffer(usage=usage | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT)
        address, size = gpu.address(buffer), {"width": 1, "height": 1, "depth": 1}
        tables = {f"p{each}ShaderBindingTable": {} for each in ("Miss", "Hit", "Callable")}
        tables["pRaygenShaderBindingTable"] = {"deviceAddress": address, "stride": 64, "size": 64}
        arguments = {
            "vkCmdTraceRaysKHR": tables | size,
            "vkCmdTraceRaysIndirectKHR": tables | {"indirectDeviceAddress": address},
            "vkCmdTraceRaysIndirect2KHR": {"indirectDeviceAddress": address},
            "vkCmdTraceRaysNV": {"raygenShaderBindingTableBuffer": buffer} | size,
        }
        gpu.call(self.owner, self.commands, **arguments[self.owner])


def stage_of(owner):
    return RAYGEN if owner in RAYS else FRAGMENT if owner in draws.DRAWS else COMPUTE


compiled = functools.cache(glsl)


def scene(gpu, owner, source, layout, **changes):
    """Ready for a command whose last stage is this GLSL, or has these keywords of `spirv`."""
    stage = stage_of(owner)
    kind = Rays if owner in RAYS else graphs.Graph if owner in graphs.DISPATCHES else draws.Scene
    if changes.get("objects"):
        changes |= {"set_layouts": layout.info.pSetLayouts, "push_ranges": layout.info.get("pPushConstantRanges", ())}
    code = spirv(stage, version=(1, 4), **source) if isinstance(source, dict) else compiled(stage, source)
    return kind(gpu, owner, code={stage: code}, layout=layout, **changes)


def everywhere(kind=kinds.UNIFORM, count=1, **members):
    return binding(kind, count, **{"stageFlags": ALL} | members)


def new_set(gpu, *bindings, **changes):
    layout = set_layout(gpu, *bindings)
    return gpu.descriptor_set(layout, pool_for(gpu, layout), **changes)


def fill(gpu, target, kind, held, **members):
    """Write one descriptor."""
    name = "pBufferInfo" if kind in kinds.BUFFERS else "pTexelBufferView" if kind in kinds.TEXELS else "pImageInfo"
    gpu.vkUpdateDescriptorSets([write(target, kind, **{name: [held]} | members)], [])


def whole(buffer):
    return {"buffer": buffer, "range": vk.WHOLE_SIZE}


def uniform_set(gpu, *more):
    result = new_set(gpu, everywhere(), *more)
    result.buffer = gpu.bound_buffer()
    fill(gpu, result, kinds.UNIFORM, whole(result.buffer))
    return result


def bind(work, layout, *sets, first=0, offsets=()):
    work.gpu.vkCmdBindDescriptorSets(work.commands, work.bind_point, layout, first, list(sets), list(offsets))


def prepared(gpu, owner, source, *sets, **changes):
    layout = gpu.pipeline_layout(*(each.layout for each in sets))
    work = scene(gpu, owner, source, layout, **changes)
    bind(work, layout, *sets)
    return work


def use(gpu, owner, source, kind, held, **changes):
    """Work whose one descriptor holds this."""
    target = new_set(gpu, everywhere(kind))
    fill(gpu, target, kind, held)
    work = prepared(gpu, owner, source, target, **changes)
    work.run()
    return work


@contextlib.contextmanager
def recorded_first(gpu, record):
    """Scenes begin their own command buffers, and go straight into a render pass instance."""
    begin = gpu.recording

    def begin_and_record(*arguments, **changes):
        commands = begin(*arguments, **changes)
        record(commands)
        return commands

    with mock.patch.object(gpu, "recording", begin_and_record):
        yield
