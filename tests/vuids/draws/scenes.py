"""A command buffer that is ready for any of the 32 commands that run shaders."""

import dataclasses
import typing

from pyvalidation.vuids.knowledge import work
from tests.support import Device, MemoryType, changed, vk
from tests.support.builders import COLOR_FORMAT
from tests.support.shaders import assemble, spirv
from tests.vuids.generated_commands import sequences
from tests.vuids.pipelines import scenes as pipelines
from tests.vuids.pipelines.scenes import COMPUTE, CONTROL, EVALUATION, FRAGMENT, GEOMETRY, MESH, TASK, VERTEX
from tests.vuids.render_passes import scenes as passes

from . import settings


def names(union):
    return [each.__name__ for each in typing.get_args(union)]


WORK, DRAWS, DISPATCHES = names(work.Work), names(work.Draw), names(work.Dispatch)
VERTEX_DRAWS, INDEXED_DRAWS, MESH_DRAWS = names(work.VertexDraw), names(work.IndexedDraw), names(work.MeshDraw)
CLUSTER_DRAWS, INSTANCED_DRAWS = names(work.ClusterDraw), names(work.InstancedDraw)
GENERATED = [sequences.EXECUTE, sequences.EXECUTE_NV]
WORK, DRAWS, VERTEX_DRAWS = [*WORK, *GENERATED], [*DRAWS, *GENERATED], [*VERTEX_DRAWS, sequences.EXECUTE_NV]
WITH_VERTICES = [*VERTEX_DRAWS, sequences.EXECUTE]  # for the statements of all draws that need a vertex shader
DENSITY_DRAWS = [owner for owner in DRAWS if owner != sequences.EXECUTE]  # the other takes no density map
SUBPASS_SHADING, TILE_DISPATCH = "vkCmdSubpassShadingHUAWEI", "vkCmdDispatchTileQCOM"

CLUSTER = vk.SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI
ORDER = (VERTEX, CONTROL, EVALUATION, GEOMETRY, TASK, MESH, FRAGMENT)
DEPTH_FORMAT = vk.FORMAT_D24_UNORM_S8_UINT
DEPTH = {"image": {"format": DEPTH_FORMAT}}
INDIRECT = vk.BUFFER_USAGE_INDIRECT_BUFFER_BIT

# With this feature, any state may come from another command buffer.
DEVICE = Device(without=("commandBufferInheritance",))


def mesh_nv(
    capabilities="Shader", extensions="SPV_NV_mesh_shader", interface="", decorations="", declarations="", body=""
):
    """As `spirv`, for the older execution model."""
    return assemble(
        f"""OpCapability MeshShadingNV  OpCapability {capabilities}  OpExtension "SPV_NV_mesh_shader"
        OpExtension "{extensions}"  OpMemoryModel Logical GLSL450  OpEntryPoint MeshNV %main "main" {interface}
        OpExecutionMode %main LocalSize 1 1 1  OpExecutionMode %main OutputVertices 3
        OpExecutionMode %main OutputPrimitivesNV 1  OpExecutionMode %main OutputTrianglesNV  {decorations}
        %void = OpTypeVoid  %type = OpTypeFunction %void  %int = OpTypeInt 32 1  %uint = OpTypeInt 32 0
        %zero = OpConstant %uint 0  %one = OpConstant %uint 1  {declarations}
        %main = OpFunction %void None %type  %entry = OpLabel  {body}  OpReturn  OpFunctionEnd"""
    )


MESH_NV = mesh_nv()


def device(*without, enable=(), **changes):
    """`DEVICE` without more, or with other limits."""
    steer = changes.pop("steer", None)
    return dataclasses.replace(DEVICE, without=(*DEVICE.without, *without), enable=enable, limits=changes, steer=steer)


def address_range(gpu, usage=INDIRECT, size=128, skip=0, protected=False, **members):
    memory, flags = (MemoryType.PROTECTED, vk.BUFFER_CREATE_PROTECTED_BIT) if protected else (0, 0)
    buffer = gpu.bound_buffer(memory, flags=flags, usage=usage | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT)
    return {"address": gpu.address(buffer) + skip, "size": size, **members}


def primitives(topology):
    return {"pInputAssemblyState__topology": topology}


def writing(location, components=4):
    """The `code` of a fragment shader with one output."""
    kind = "%vec4" if components == 4 else "%vector"
    declarations = f"%vector = OpTypeVector %float {components}" * (components != 4)
    declarations += f"  %pointer = OpTypePointer Output {kind}  %color = OpVariable %pointer Output"
    declarations += f"  %black = OpConstantNull {kind}"
    members = {"interface": "%color", "decorations": f"OpDecorate %color Location {location}"}
    return {FRAGMENT: spirv(FRAGMENT, declarations=declarations, body="OpStore %color %black", **members)}


def arguments_of(gpu, owner):
    """Valid ones, apart from the command buffer."""
    counts = {"maxDrawCount": 1} if "IndirectCount" in owner else {"drawCount": 1}
    if "ByteCount" in owner:
        source = {"pCounterInfo": {"addressRange": address_range(gpu)}} if "2" in owner else {}
        return {"instanceCount": 1, "vertexStride": 4} | (source or {"counterBuffer": gpu.bound_buffer()})
    if owner == "vkCmdDispatchIndirect2KHR":
        return {"pInfo": {"addressRange": address_range(gpu)}}
    if "2" in owner:
        count = {"countAddressRange": address_range(gpu)} if "Count" in owner else {}
        return {"pInfo": {"addressRange": address_range(gpu, stride=32)} | counts | count}
    if owner in ("vkCmdDispatchIndirect", "vkCmdDrawClusterIndirectHUAWEI"):
        return {"buffer": gpu.bound_buffer()}
    if "Indirect" in owner:
        buffer = gpu.bound_buffer()
        return {"buffer": buffer, "stride": 32} | counts | ({"countBuffer": buffer} if "Count" in owner else {})
    return {
        "vkCmdDraw": {"vertexCount": 3, "instanceCount": 1},
        "vkCmdDrawIndexed": {"indexCount": 3, "instanceCount": 1},
        "vkCmdDrawMultiEXT": {"pVertexInfo": [{"vertexCount": 3}], "instanceCount": 1, "stride": 8},
        "vkCmdDrawMultiIndexedEXT": {"pIndexInfo": [{"indexCount": 3}], "instanceCount": 1, "stride": 12},
        "vkCmdDrawMeshTasksNV": {"taskCount": 1},
        SUBPASS_SHADING: {},
        TILE_DISPATCH: {},
    }.get(owner, {"groupCountX": 1, "groupCountY": 1, "groupCountZ": 1})


def _stages_for(owner, objects):
    if owner not in DRAWS:
        return [COMPUTE]
    if owner in CLUSTER_DRAWS and not objects:
        return [CLUSTER, VERTEX, FRAGMENT]
    return [MESH if owner in MESH_DRAWS else VERTEX, FRAGMENT]


def _format(target):
    image = None if target is None else target.get("image", {})
    return vk.FORMAT_UNDEFINED if image is None else image.get("format", COLOR_FORMAT)


class Scene:
    """Record more on `commands`, then `run`. `stage` is one that the command runs, at `bind_point`.

    - `stages` replaces the usual ones, `extra` adds to them, and `code` gives the SPIR-V of any.
    - With `objects`, shader objects are bound and all state is set. It may hold changes to each, by stage.
      `set_layouts` and `push_ranges` are theirs, and `layout` a pipeline's.
    - `colors`, `depth`, `stencil` and `instance` are keywords of the dynamic rendering in render_passes/scenes.py.
      With `render_pass`, the instance is of that object instead. `formats` changes what the pipeline expects.
    - A keyword in upper case makes a state dynamic: see settings.py. The others change the pipeline's create info.
    """

    def __init__(
        self, gpu, owner, *, stages=None, extra=(), code=None, objects=False, layout=None, set_layouts=(),
        push_ranges=(), colors=({},), depth=None, stencil=None, instance=None, render_pass=None, formats=None,
        commands=None, protected=False, bind=True, indexed=True, unnamed=(), **changes,
    ):  # fmt: skip
        self.gpu, self.owner, self.code = gpu, owner, dict(code or {})
        self.stages = [*(_stages_for(owner, objects) if stages is None else stages), *extra]
        self.stage = self.stages[-1] if owner not in DRAWS else FRAGMENT
        self.bind_point = vk.PIPELINE_BIND_POINT_GRAPHICS if owner in DRAWS else vk.PIPELINE_BIND_POINT_COMPUTE
        flags = vk.COMMAND_POOL_CREATE_PROTECTED_BIT if protected else 0
        self.commands = commands or gpu.recording(pool=gpu.command_pool(flags=flags))
        self.layout, self.render_pass, self.pipeline, self.objects = layout, render_pass, 0, {}
        self.settings = {name: changes.pop(name) for name in list(changes) if name.isupper()}
        if owner == SUBPASS_SHADING:
            self.bind_point = vk.PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI
            self.render_pass = render_pass or pipelines.render_pass(gpu, 0, pipelineBindPoint=self.bind_point)
        if not commands:
            self._begin(colors, depth, stencil, instance or {})
        self.formats = {
            "pColorAttachmentFormats": [_format(each) for each in colors],
            "depthAttachmentFormat": _format(depth),
            "stencilAttachmentFormat": _format(stencil if "image" in (stencil or {}) or stencil is None else depth),
            "viewMask": (instance or {}).get("viewMask", 0),
        } | (formats or {})
        if bind and objects:
            shared = {"pSetLayouts": list(set_layouts), "pPushConstantRanges": list(push_ranges)}
            self.objects = self.make_objects(objects if isinstance(objects, dict) else {}, shared)
            self.bind_objects(self.objects, unnamed)
            self.settings = (settings.basic_settings(gpu) if owner in DRAWS else {}) | self.settings
        elif bind:
            self.pipeline = self.make_pipeline(**changes)
            gpu.vkCmdBindPipeline(self.commands, self.bind_point, self.pipeline)
        settings.apply(gpu, self.commands, self.settings)
        if indexed and owner in INDEXED_DRAWS:
            gpu.vkCmdBindIndexBuffer(self.commands, gpu.bound_buffer(), 0, vk.INDEX_TYPE_UINT16)

    def _begin(self, colors, depth, stencil, instance):
        gpu = self.gpu
        if self.render_pass:
            gpu.in_render_pass(self.commands, gpu.framebuffer(self.render_pass))
        elif self.owner == TILE_DISPATCH:
            gpu.in_per_tile_execution(self.commands)
        elif self.owner in DRAWS:
            passes.rendering(gpu, colors, depth, stencil, commands=self.commands, **instance)

    def _stage(self, stage):
        if stage == CLUSTER:  # SPIR-V has no model for it
            return self.gpu.shader_stage(stage, spirv(COMPUTE))
        is_old = stage == MESH and self.owner.endswith("NV") and self.owner not in GENERATED
        return self.gpu.shader_stage(stage, self.code.get(stage, MESH_NV if is_old else None))

    def make_pipeline(self, chain=(), flags=0, dynamic=None, **changes):
        gpu, layout = self.gpu, self.layout or self.gpu.pipeline_layout()
        if self.owner not in DRAWS:
            if self.owner == SUBPASS_SHADING:
                chain = [*chain, vk.SubpassShadingPipelineCreateInfoHUAWEI(renderPass=self.render_pass)]
            info = {"stage": self._stage(COMPUTE), "layout": layout} | pipelines.flagged(flags, chain)
            return gpu.vkCreateComputePipelines(0, [changed(info, changes)])[0]
        dynamic = list(self.settings) if dynamic is None else dynamic
        viewports = {} if "VIEWPORT_WITH_COUNT" in dynamic else {"pViewports": [settings.VIEWPORT]}
        viewports |= {} if "SCISSOR_WITH_COUNT" in dynamic else {"pScissors": [settings.SCISSOR]}
        conservative = vk.PipelineRasterizationConservativeStateCreateInfoEXT()
        is_tessellated = CONTROL in self.stages
        topology = vk.PRIMITIVE_TOPOLOGY_PATCH_LIST if is_tessellated else vk.PRIMITIVE_TOPOLOGY_TRIANGLE_LIST
        rendering = (
            [] if self.render_pass or changes.get("renderPass") else [vk.PipelineRenderingCreateInfo(**self.formats)]
        )
        info = {
            "pStages": [self._stage(stage) for stage in self.stages],
            "pVertexInputState": {},
            "pInputAssemblyState": {"topology": topology},
            "pTessellationState": {"patchControlPoints": 3} if is_tessellated else None,
            "pViewportState": viewports,
            "pRasterizationState": {
                "lineWidth": 1,
                "pNext": [conservative] * ("CONSERVATIVE_RASTERIZATION_MODE_EXT" in dynamic),
            },
            "pMultisampleState": {"rasterizationSamples": 1},
            "pDepthStencilState": {},
            "pColorBlendState": {
                "pAttachments": [{"colorWriteMask": 15}] * len(self.formats["pColorAttachmentFormats"])
            },
            "pDynamicState": {"pDynamicStates": [getattr(vk, f"DYNAMIC_STATE_{name}") for name in dynamic]},
            "layout": layout,
            "renderPass": self.render_pass or 0,
        }
        info |= pipelines.flagged(flags, [*rendering, *chain])
        return gpu.vkCreateGraphicsPipelines(0, [changed(info, changes)])[0]

    def object_info(self, stage, **changes):
        later = [each for each in ORDER[ORDER.index(stage) + 1 :] if each in self.stages] if stage in ORDER else []
        later = [each for each in later if stage == TASK or each not in (TASK, MESH)]
        alone = stage == MESH and TASK not in self.stages
        info = {
            "stage": stage,
            "nextStage": later[0] if later else 0,
            "flags": vk.SHADER_CREATE_NO_TASK_SHADER_BIT_EXT if alone else 0,
            "codeType": vk.SHADER_CODE_TYPE_SPIRV_EXT,
            "pCode": self.code.get(stage) or spirv(stage),
            "pName": "main",
        }
        return info | changes

    def make_objects(self, changes, shared=()):
        infos = {stage: self.object_info(stage, **dict(shared) | changes.get(stage, {})) for stage in self.stages}
        return {stage: self.gpu.vkCreateShadersEXT([info])[0] for stage, info in infos.items()}

    def bind_objects(self, objects, unnamed=()):
        enabled = self.gpu.selection.features
        needs = {CONTROL: "tessellationShader", EVALUATION: "tessellationShader", GEOMETRY: "geometryShader"}
        needs |= {TASK: "taskShader", MESH: "meshShader"}
        stages = [each for each in ORDER if needs.get(each, "shaderObject") in enabled and each not in unnamed]
        stages = stages if self.owner in DRAWS else [COMPUTE]
        self.gpu.vkCmdBindShadersEXT(self.commands, stages, [objects.get(stage, 0) for stage in stages])

    def record(self, *steps):
        """Each is a command and its arguments after the command buffer."""
        for command, *arguments in steps:
            self.gpu.call(command, self.commands, *arguments)

    def run(self, **changes):
        if self.owner in GENERATED:
            sequences.execute(self, self.owner, **changes)
            return
        self.gpu.call(self.owner, self.commands, **changed(arguments_of(self.gpu, self.owner), changes))


def draw(gpu, owner, then=(), call=(), **changes):
    """The scenario of most rows. `then` are steps before the command, and `call` changes its arguments."""
    scene = Scene(gpu, owner, **changes)
    scene.record(*then)
    scene.run(**dict(call))
