"""Generated commands of VK_EXT_device_generated_commands, ready to be measured, preprocessed and executed."""

from tests.support import vk
from tests.vuids.pipelines import scenes as pipelines

from . import sequences
from .sequences import BINDABLE, COMPUTE, EXPLICIT, FRAGMENT, RAYGEN, VERTEX

ACTIONS = {"DISPATCH": (COMPUTE, pipelines.COMPUTE_INFO), "TRACE_RAYS2": (RAYGEN, pipelines.RAYS_KHR)}


class Job:
    """By default it dispatches with one pipeline.

    With `chooses` it has an execution set, and with `objects` a compute shader object for its pipeline. `layout` and
    `pipeline` change those create infos.
    """

    def __init__(
        self, gpu, action="DISPATCH", tokens=(), chooses=False, objects=False, heaps=False, explicit=False, layout=(),
        pipeline=(),
    ):  # fmt: skip
        self.gpu, self.objects, self.heaps, self.changes = gpu, objects, heaps, dict(pipeline)
        self.stages, self.kind = ACTIONS.get(action, (VERTEX | FRAGMENT, None))
        self.point = {COMPUTE: 1, RAYGEN: vk.PIPELINE_BIND_POINT_RAY_TRACING_KHR}.get(self.stages, 0)
        self.chooses = chooses
        self.program = self.new_program()
        members = {"flags": EXPLICIT * explicit}
        if chooses:
            tokens = [sequences.choosing(self.stages, int(objects)), *tokens]
            members["pipelineLayout"] = 0 if heaps else self.changes.get("layout") or gpu.pipeline_layout()
        with sequences.despite_features(gpu):
            self.layout = sequences.layout(gpu, [*tokens, action], self.stages, **members | dict(layout))
        self.members = {"indirectExecutionSet": self.new_set()} if chooses else {"pNext": self.chain()}

    def new_program(self):
        gpu = self.gpu
        if self.objects:
            flags = vk.SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT | vk.SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT * self.heaps
            return gpu.shader_object(COMPUTE, flags=flags)
        flags = BINDABLE * self.chooses | pipelines.HEAPS * self.heaps
        if self.kind:
            return pipelines.create(gpu, self.kind, flags=flags, **self.changes)
        return pipelines.graphics(gpu, flags=flags, **self.changes)

    def new_set(self):
        if self.objects:
            return sequences.shader_set(self.gpu, [self.program])
        return sequences.pipeline_set(self.gpu, self.program)

    def chain(self):
        return sequences.naming(self.program, [self.program] * self.objects)

    def bind(self, commands=None, program=None):
        commands, program = commands or self.gpu.recording(), program or self.program
        if self.objects:
            self.gpu.vkCmdBindShadersEXT(commands, [COMPUTE], [program])
        else:
            self.gpu.vkCmdBindPipeline(commands, self.point, program)
        return commands

    def info(self, **changes):
        return sequences.info(self.gpu, self.layout, **self.members | changes)

    def measure(self, **changes):
        question = {"indirectCommandsLayout": self.layout, "maxSequenceCount": 1} | self.members | changes
        return self.gpu.vkGetGeneratedCommandsMemoryRequirementsEXT(question)

    def execute(self, commands=None, preprocessed=False, **changes):
        commands = commands or self.bind(None if self.kind else self.gpu.in_render_pass())
        self.gpu.vkCmdExecuteGeneratedCommandsEXT(commands, preprocessed, self.info(**changes))
        return commands
