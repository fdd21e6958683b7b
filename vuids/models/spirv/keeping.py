"""Keeps a `Spirv`, and with it its `Shader`s, for as long as some object was made from it."""

from __future__ import annotations

from ... import tracks, tracks_before, vk
from ...api.lifetime import destroy, share
from ...api.native import Skip
from ...api.registration import tracks_failure
from ...knowledge.pipeline_state import Creation, Linking, libraries
from ...state import Pipeline, Shader
from ..pipelines import pipeline_of
from .questions import stages_with_code
from .stages import shader_of, spirv_at


@tracks
def module_created(call: vk.vkCreateShaderModule) -> None:
    created = call.pShaderModule[0]
    if module := spirv_at(call.pCreateInfo.raw.pCode, call.pCreateInfo.codeSize):
        created.spirv = module
        share(module)


@tracks_before
def module_destroyed(call: vk.vkDestroyShaderModule) -> None:
    if call.shaderModule and (module := call.shaderModule.spirv):
        destroy(module)


def _keep(pipeline: Pipeline, shader: Shader) -> None:
    pipeline.shaders.append(shader)
    share(shader.spirv)


def _keep_stage(pipeline: Pipeline, stage: vk.VkPipelineShaderStageCreateInfo) -> None:
    try:
        if shader := shader_of(stage):
            _keep(pipeline, shader)
    except Skip:
        return


@tracks
@tracks_failure
def pipelines_created(call: Creation) -> None:
    for index, handle in enumerate(call.pPipelines.raw):
        pipeline = pipeline_of(handle) if call.result != vk.VK_OPERATION_DEFERRED_KHR else None
        if not pipeline or not pipeline.described or pipeline.shaders:  # a driver may give one handle twice
            continue
        info = call.pCreateInfos[index]
        for stage in stages_with_code(info):
            _keep_stage(pipeline, stage)
        if isinstance(info, Linking):
            for library in libraries(info):
                for shader in library.shaders:
                    _keep(pipeline, shader)


@tracks_before
def pipeline_destroyed(call: vk.vkDestroyPipeline) -> None:
    if pipeline := call.pipeline:
        for shader in pipeline.shaders:
            destroy(shader.spirv)
